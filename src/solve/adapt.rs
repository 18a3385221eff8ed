//! Chooses finer grids for the solver until they resolve the density to a tolerance, and says what limits the result.

use super::products::Setting;
use super::solution::Question;
use crate::engine::Engine;
use crate::error::{Result, ensure};
use crate::surface::{Member, Surface};
use crate::vector::max_abs;

/// The nodes that the solver may refine to, or this many times the caller's if that is more.
const MAX_UNKNOWNS: usize = 1 << 18;
const MAX_GROWTH: usize = 4;
/// The density's highest modes should fall to this share of the tolerance, but cannot fall below so many times the
/// residual of GMRES, or the highest modes of the data, by which their samples are uncertain.
const TOLERANCE_SHARE: f64 = 0.5;
const PER_RESIDUAL: f64 = 5.0;
const PER_DATA_TAIL: f64 = 10.0;
/// Modes within this factor of the goal that keep this share of their size on a finer grid are the quadrature's own
/// error, which is noise to a transform.
const NEAR_GOAL: f64 = 10.0;
const STALLED: f64 = 0.7;
/// Modes fall geometrically, but the rate of a coarse grid is a poor guide. So the next grid aims this far below the
/// goal, and grows within these bounds.
const OVERSHOOT: f64 = 3.0;
const GROWTH: [f64; 2] = [1.2, 3.0];
/// Without a tolerance, a likely error above this is worth a warning.
const GROSS_ERROR: f64 = 1e-2;

pub struct Adapter {
    /// The size that the density's highest modes should fall to, and their size on the grid before.
    goal: f64,
    before: f64,
    most_nodes: usize,
}

impl Adapter {
    pub fn new(engine: Engine, question: &Question, tolerance: f64, residual: f64) -> Result<Self> {
        let data_tail = question.data.tail(engine, &question.surface)?;
        let goal = (TOLERANCE_SHARE * tolerance).max(PER_RESIDUAL * residual).max(PER_DATA_TAIL * data_tail);
        Ok(Self {
            goal,
            before: f64::INFINITY,
            most_nodes: MAX_UNKNOWNS.max(MAX_GROWTH * question.surface.node_count()),
        })
    }

    /// The next grids, unless these resolve the density.
    pub fn finer_sizes(
        &mut self,
        engine: Engine,
        surface: &Surface,
        density: &[f64],
    ) -> Result<Option<Vec<[usize; 2]>>> {
        let tails = surface.tails(engine, density)?;
        let goal = self.goal;
        let most = self.most_nodes;
        let reached = max_abs(tails.as_flattened());
        let stalled = reached > STALLED * std::mem::replace(&mut self.before, reached) && reached <= NEAR_GOAL * goal;
        if reached <= goal || stalled {
            return Ok(None);
        }
        let growth = |tail: f64| ((goal / OVERSHOOT).ln() / tail.min(0.5).ln()).clamp(GROWTH[0], GROWTH[1]);
        let grown = |n: usize, tail: f64| if tail <= goal { n } else { (n as f64 * growth(tail)) as usize + 1 };
        let size = |(body, tails): (&Member, &[f64; 2])| {
            let own = body.part_size();
            let wanted = [0, 1].map(|axis| grown(own[axis], tails[axis]));
            [0, 1].map(|axis| {
                if body.copy.is_some() && wanted[axis] > own[axis] { common(wanted[axis]) } else { wanted[axis] }
            })
        };
        let sizes: Vec<_> = surface.bodies.iter().zip(&tails).map(size).collect();
        let reachable = 10f64.powf((reached / TOLERANCE_SHARE).log10().ceil());
        ensure!(
            sizes.iter().map(|[nu, nv]| nu * nv).sum::<usize>() <= most,
            Tolerance,
            "the tolerance is out of reach: the density would need more than {most} nodes; {reachable:.0e} can be reached"
        );
        ensure!(
            sizes.iter().zip(surface.bodies.iter()).all(|(size, body)| size[1] <= body.most_rows()),
            Tolerance,
            "the tolerance is out of reach: the density would need too high a degree; {reachable:.0e} can be reached"
        );
        Ok(Some(sizes))
    }
}

/// The next of few sizes, eight to an octave, so that many copies still share one.
fn common(size: usize) -> usize {
    size.next_multiple_of((size.next_power_of_two() / 16).max(2))
}

/// Warns if what the caller's grid misses, of the data or the shape, or the solver's of the density, passes the tolerance.
pub fn warn_of_limits(engine: Engine, question: &Question, setting: &Setting, unknown: &[f64]) -> Result<()> {
    let Question { surface, data, problem, .. } = question;
    let mut of_data = surface.last_modes(engine, &surface.smooth_form(&data.values, data.is_flux)?)?;
    if problem.is_neumann() {
        // A flux at the Nyquist limit makes a field of a third of a cell, and its aliases, which are longer, of about one.
        let cell = max_abs(&surface.nodes.areas).sqrt();
        of_data *= (cell * max_abs(&data.values) / max_abs(unknown).max(f64::MIN_POSITIVE)).min(1.0);
    }
    let of_grid = setting.surface.last_modes(engine, unknown)?.max(surface.aliasing());
    let likely = of_data.max(of_grid);
    if likely > setting.options.tolerance.unwrap_or(GROSS_ERROR) {
        engine.warn(format!(
            "the grid does not resolve the {}: near the surface the field's likely error is {likely:.0e} of its size, and \
             its gradient's is more; give the data on a finer grid",
            if of_data >= of_grid { "data" } else { "field" }
        ));
    }
    Ok(())
}
