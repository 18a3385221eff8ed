//! The calls that solve a problem, on finer and finer grids if a tolerance asks for it.

use super::adapt::Adapter;
use super::formulation::{Equation, Problem};
use super::gmres;
use super::sides::check_apart;
use super::solution::Solution;
use super::watch::{Progress, Watch};
use crate::density::NO_PARITY;
use crate::engine::Engine;
use crate::error::{Result, check_finite, check_length, ensure};
use crate::far::{FastSum, SumRequest};
use crate::kernel::{Integrand, Kernel};
use crate::memory::copy;
use crate::numbers::Scalar;
use crate::options::{Options, Parity};
use crate::surface::Surface;
use crate::surface::doubts::ParityVerdict;
use num_complex::Complex64;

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
    sum: Option<&mut FastSum<T>>,
    progress: Option<&mut Progress>,
) -> Result<Solution> {
    Engine::call(options.threads, |engine| {
        let mut progress =
            progress.map(|progress| |iteration, residual| engine.call_back(|| progress(iteration, residual)));
        let watch = Watch::new(progress.as_mut().map(|progress| progress as &mut Progress));
        let heartbeat = || watch.heartbeat();
        let mut sum = sum.map(|sum| |request: &SumRequest<T>, out: &mut [T]| watch.excusing(|| sum(request, out)));
        let host = Callbacks { sum: sum.as_mut().map(|sum| sum as &mut FastSum<T>), watch: &watch };
        solve_on_finer_grids(engine.watched(&heartbeat), surface, problem, kappa, options, data, host)
    })
}

/// The caller's functions.
struct Callbacks<'a, 'b, T> {
    sum: Option<&'a mut FastSum<'a, T>>,
    watch: &'a Watch<'b>,
}

fn solve_on_finer_grids<T: Scalar>(
    engine: Engine,
    surface: &Surface,
    problem: Problem,
    kappa: Option<Complex64>,
    options: &Options,
    data: &[T],
    Callbacks { mut sum, watch }: Callbacks<T>,
) -> Result<Solution> {
    let scalar = Integrand::single(Kernel::Slp, kappa)?;
    let data = scalar.numbers().flatten(data)?;
    check_length("data", data.len(), surface.node_count() * scalar.numbers().doubles())?;
    check_finite("data", data, scalar.numbers().doubles())?;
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
    check_apart(engine, surface)?;
    let options = &with_parity_of_data(engine, surface, options, &scalar, data);
    let whole = surface.unfold(options.density_kind(&scalar), data)?;
    let residual = options.residual.unwrap_or(options.tolerance.map_or(1e-12, |tolerance| tolerance / 10.0));
    let limits = gmres::Limits { residual, iterations: options.iterations };
    let mut adapter =
        options.tolerance.map(|tolerance| Adapter::new(surface, &whole, tolerance, residual)).transpose()?;
    let mut current = surface.clone();
    let mut data = copy(data)?;
    loop {
        let equation = Equation::new(engine, &current, problem, kappa, options)?;
        equation.make_compatible(&mut data, current.node_count() == surface.node_count())?;
        let apply = |density: &[f64]| equation.apply(density, sum.as_deref_mut());
        let outcome = gmres::solve(scalar.numbers(), &data, limits, apply, watch)?;
        let finer = adapter.as_mut().map(|adapter| adapter.finer_sizes(&current, &equation.whole(&outcome.solution)?));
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
        current = surface.resample_bodies(engine, &sizes)?;
        data = surface.resample_field(engine, &current, &whole)?;
    }
}

/// The options with the parity that the data plainly have, unless they set one.
fn with_parity_of_data(
    engine: Engine,
    surface: &Surface,
    options: &Options,
    scalar: &Integrand,
    data: &[f64],
) -> Options {
    if options.parity.is_none() {
        match surface.judge_parity(options.density_kind(scalar), data) {
            ParityVerdict::Plausible => {}
            ParityVerdict::Opposite => return options.clone().parity(Parity::Odd),
            ParityVerdict::Neither => engine.warn(NO_PARITY.into()),
        }
    }
    options.clone()
}
