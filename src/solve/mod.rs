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
use crate::operator::FastSum;
use crate::options::Options;
use crate::scalar::{Scalar, doubles};
use crate::surface::Surface;
use formulation::Equation;
use num_complex::Complex64;

/// Hears the iteration and the relative residual after each step of GMRES, and returns whether to go on.
pub type Progress<'a> = dyn FnMut(usize, f64) -> bool + 'a;

/// Solves Laplace's equation, or with `kappa` Helmholtz's, for boundary data at the nodes.
///
/// Neumann data is the derivative along the outward normal.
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
    progress: Option<&mut Progress>,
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
    solution::check_apart(Engine::new(options.threads)?, surface)?;
    let equation = Equation::new(surface, problem, kappa, options)?;
    let mut data = copy(data)?;
    equation.make_compatible(&mut data)?;
    let residual = options.residual.unwrap_or(options.tolerance.map_or(1e-12, |tolerance| tolerance / 10.0));
    let limits = gmres::Limits { residual, iterations: options.iterations };
    let outcome =
        gmres::solve(scalar.width(), &data, limits, |density| equation.apply(density, sum.as_deref_mut()), progress)?;
    let layers = equation.layers(&outcome.solution, sum)?;
    Solution::new(surface, problem, options, layers, outcome)
}
