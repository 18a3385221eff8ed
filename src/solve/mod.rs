//! Boundary value problems: their integral equations, GMRES, and the field of a solution.

mod formulation;
mod gmres;
mod solution;

pub use formulation::Problem;
pub use solution::Solution;

use crate::engine::Engine;
use crate::error::{Result, check_finite, check_length, ensure};
use crate::kernel::{Integrand, Kernel};
use crate::memory::copy;
use crate::operator::{FastSum, unfold};
use crate::options::Options;
use crate::scalar::{Scalar, doubles};
use crate::surface::Surface;
use crate::vector::max_abs;
use formulation::Equation;
use num_complex::Complex64;

/// The nodes that the solver may refine to for a tolerance, or four times the caller's if that is more.
const MAX_UNKNOWNS: usize = 1 << 18;

/// Hears the iteration and the relative residual after each step of GMRES, and returns whether to go on.
pub type Progress<'a> = dyn FnMut(usize, f64) -> bool + 'a;

/// Solves Laplace's equation, or with `kappa` Helmholtz's, for boundary data at the nodes.
///
/// Neumann data is the derivative along the outward normal. With a tolerance, the solver also refines its own grid
/// until the density is resolved to that tolerance, or as well as the data are.
pub fn solve<T: Scalar>(
    surface: &Surface,
    problem: Problem,
    kappa: Option<Complex64>,
    options: &Options,
    data: &[T],
) -> Result<Solution> {
    solve_with(surface, problem, kappa, options, data, None, None)
}

/// [`solve`] with the caller's fast sum, or a watch on the progress, or both.
pub fn solve_with<T: Scalar>(
    surface: &Surface,
    problem: Problem,
    kappa: Option<Complex64>,
    options: &Options,
    data: &[T],
    mut sum: Option<&mut FastSum<T>>,
    mut progress: Option<&mut Progress>,
) -> Result<Solution> {
    let scalar = Integrand::single(Kernel::Slp, kappa)?;
    let data = doubles(&scalar, data)?;
    check_length("data", data.len(), surface.node_count() * scalar.width())?;
    check_finite("data", data, scalar.width())?;
    ensure!(
        surface.is_closed(),
        Unsupported,
        "the solver needs closed bodies; for a patch, sheet or pipe use the operators"
    );
    ensure!(
        options.rows.is_none() && options.target_grid.is_none(),
        Unsupported,
        "the solver needs all nodes as targets; set no rows and no target grid"
    );
    let engine = Engine::new(options.threads)?;
    solution::check_apart(engine, surface)?;
    let whole = unfold(surface, &scalar, options.sign(1.0), false, data)?;
    let residual = options.residual.unwrap_or(options.tolerance.map_or(1e-12, |tolerance| tolerance / 10.0));
    let limits = gmres::Limits { residual, iterations: options.iterations };
    let (mut current, mut data) = (surface.clone(), copy(data)?);
    loop {
        let equation = Equation::new(&current, problem, kappa, options)?;
        equation.make_compatible(&mut data, current.node_count() == surface.node_count())?;
        let apply = |density: &[f64]| equation.apply(density, sum.as_deref_mut());
        let outcome = gmres::solve(scalar.width(), &data, limits, apply, progress.as_deref_mut())?;
        // The samples of the data are uncertain by their own highest modes, so no more is asked of the density.
        let goal = options
            .tolerance
            .map(|tolerance| Ok(tolerance.max(residual).max(10.0 * surface.tail(&whole)?)))
            .transpose()?;
        let finer =
            goal.map(|goal| finer_sizes(&current, &equation.whole(&outcome.solution)?, goal, surface.node_count()));
        let Some(sizes) = finer.transpose()?.flatten() else {
            return Solution::new(
                [surface, &current],
                problem,
                options,
                equation.layers(&outcome.solution, sum)?,
                outcome,
            );
        };
        drop(equation);
        (current, data) = (surface.resample_bodies(engine, &sizes)?, surface.resample_field(engine, &sizes, &whole)?);
    }
}

/// The grids on which a density's highest modes should fall to `goal`, unless they have already.
fn finer_sizes(surface: &Surface, density: &[f64], goal: f64, given: usize) -> Result<Option<Vec<[usize; 2]>>> {
    let tails = surface.tails(density)?;
    let reached = max_abs(tails.as_flattened());
    if reached <= goal {
        return Ok(None);
    }
    // Modes fall geometrically, but the rate of a coarse grid is a poor guide.
    let grown = |n: usize, tail: f64| {
        if tail <= goal {
            n
        } else {
            (n as f64 * ((goal / 3.0).ln() / tail.min(0.5).ln()).clamp(1.2, 3.0)) as usize + 1
        }
    };
    let sizes: Vec<_> =
        surface.sizes().iter().zip(&tails).map(|(size, tails)| [0, 1].map(|a| grown(size[a], tails[a]))).collect();
    let (nodes, most) = (sizes.iter().map(|[nu, nv]| nu * nv).sum::<usize>(), MAX_UNKNOWNS.max(4 * given));
    let reachable = 10f64.powf(reached.log10().ceil());
    ensure!(
        nodes <= most,
        Tolerance,
        "the tolerance is out of reach: the density would need more than {most} nodes; {reachable:.0e} can be reached"
    );
    Ok(Some(sizes))
}
