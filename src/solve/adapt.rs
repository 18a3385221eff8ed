//! Chooses finer grids for the solver until they resolve the density to a tolerance.

use crate::error::{Result, ensure};
use crate::surface::Surface;
use crate::vector::max_abs;

/// The nodes that the solver may refine to, or four times the caller's if that is more.
const MAX_UNKNOWNS: usize = 1 << 18;

pub struct Adapter {
    /// The size that the density's highest modes should fall to, and their size on the grid before.
    goal: f64,
    before: f64,
    most_nodes: usize,
}

impl Adapter {
    /// `data` covers the whole surface.
    pub fn new(surface: &Surface, data: &[f64], tolerance: f64, residual: f64) -> Result<Self> {
        // The samples of the data are uncertain by their own highest modes, so no more is asked of the density.
        let goal = (0.5 * tolerance).max(5.0 * residual).max(10.0 * surface.tail(data)?);
        Ok(Self { goal, before: f64::INFINITY, most_nodes: MAX_UNKNOWNS.max(4 * surface.node_count()) })
    }

    /// The next grids, unless these resolve the density.
    pub fn finer_sizes(&mut self, surface: &Surface, density: &[f64]) -> Result<Option<Vec<[usize; 2]>>> {
        let tails = surface.tails(density)?;
        let goal = self.goal;
        let most = self.most_nodes;
        let reached = max_abs(tails.as_flattened());
        // Modes near the goal that no longer fall are the quadrature's own error, which is noise to a transform.
        let stalled = reached > 0.7 * std::mem::replace(&mut self.before, reached) && reached <= 10.0 * goal;
        if reached <= goal || stalled {
            return Ok(None);
        }
        // Modes fall geometrically, but the rate of a coarse grid is a poor guide.
        let growth = |tail: f64| ((goal / 3.0).ln() / tail.min(0.5).ln()).clamp(1.2, 3.0);
        let grown = |n: usize, tail: f64| if tail <= goal { n } else { (n as f64 * growth(tail)) as usize + 1 };
        let sizes: Vec<_> = surface
            .bodies
            .iter()
            .map(|body| body.part_size())
            .zip(&tails)
            .map(|(size, tails)| [0, 1].map(|a| grown(size[a], tails[a])))
            .collect();
        let reachable = 10f64.powf((2.0 * reached).log10().ceil());
        ensure!(
            sizes.iter().map(|[nu, nv]| nu * nv).sum::<usize>() <= most,
            Tolerance,
            "the tolerance is out of reach: the density would need more than {most} nodes; {reachable:.0e} can be reached"
        );
        Ok(Some(sizes))
    }
}
