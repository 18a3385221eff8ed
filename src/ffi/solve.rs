//! The solver.

use super::arguments::{self, Handle, handle, with_scalar};
use super::boundary::guard;
use super::callbacks::{call_sum, zt_progress_callback, zt_sum_callback};
use super::constants;
use super::options::{self, zt_options};
use super::surface::zt_surface;
use crate::numbers::Numbers;
use crate::{FastSum, Solution};
use bytemuck::cast_slice;
use std::ffi::c_void;

/// The solution of a boundary value problem.
pub struct zt_solution;

impl Handle for zt_solution {
    type Inner = Solution;
    const NAME: &str = "zt_solution";
    const TAG: u64 = u64::from_le_bytes(*b"ztSoluti");
}

/// Solves a zt_problem for Laplace's equation, or with kappa Helmholtz's, by GMRES. Neumann data is the derivative
/// along the outward normal. With a tolerance, the solver refines its own grid until the density is resolved to
/// that tolerance, or as well as the data are.
///
/// kappa: 2, or NULL. options: a handle, or NULL. data: nodes, twice that with kappa.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_solve(
    surface: *const zt_surface,
    problem: i32,
    kappa: *const f64,
    options: *const zt_options,
    data: *const f64,
    solution: *mut *mut zt_solution,
) -> i32 {
    // SAFETY: the buffers are the same.
    unsafe { zt_solve_with(surface, problem, kappa, options, data, None, None, std::ptr::null_mut(), solution) }
}

/// zt_solve with the caller's sum, or a watch on the progress, or both. The sum must know the scalar kernels;
/// it meets ZT_KERNEL_DLPN only in the exterior Neumann problem at a nearly real kappa.
///
/// kappa: 2, or NULL. options: a handle, or NULL. data: nodes, twice that with kappa.
/// sum: a function, or NULL. progress: a function, or NULL. context: anything, or NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_solve_with(
    surface: *const zt_surface,
    problem: i32,
    kappa: *const f64,
    options: *const zt_options,
    data: *const f64,
    sum: zt_sum_callback,
    progress: zt_progress_callback,
    context: *mut c_void,
    solution: *mut *mut zt_solution,
) -> i32 {
    guard(|a| {
        let surface = unsafe { handle("surface", surface) }?.surface()?;
        let problem = constants::problem(problem)?;
        let kappa = unsafe { a.kappa(kappa) }?;
        let options = unsafe { options::read(options) }?;
        let data = unsafe { a.input("data", data, surface.node_count() * Numbers::of(kappa).doubles()) }?;
        let slot = unsafe { a.output("solution", solution, 1) }?;
        let mut watch = |iteration: usize, residual: f64| {
            progress.is_none_or(|progress| {
                a.host.call_back(|| unsafe { progress(context, iteration as i32, residual) }) == 0
            })
        };
        with_scalar!(Numbers::of(kappa), T => {
            let call: &mut FastSum<T> = &mut |request, out| unsafe { call_sum(a.host, sum, context, request, out) };
            let (data, sum) = (cast_slice(data), sum.map(|_| call));
            slot.give(crate::solve_with(surface, problem, kappa, &options, data, sum, Some(&mut watch))?);
        });
        Ok(())
    })
}

/// The field at points of the problem's domain, however near the surface, and on it. A point on the other side
/// is refused.
///
/// targets: 3 count. values: count, twice that if the problem has a kappa.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_solution_evaluate(
    solution: *const zt_solution,
    count: i64,
    targets: *const f64,
    values: *mut f64,
) -> i32 {
    guard(|a| {
        let solution = unsafe { handle("solution", solution) }?;
        let count = arguments::count("count", count)?;
        let targets = unsafe { a.points("targets", targets, count) }?;
        let out = unsafe { a.output("values", values, count * solution.numbers().doubles()) }?;
        with_scalar!(solution.numbers(), T => out.write(cast_slice(&solution.evaluate::<T>(targets)?)));
        Ok(())
    })
}

/// The gradient of the field at such points. Next to the surface, round-off limits it to about 1e-8.
///
/// targets: 3 count. gradients: 3 count, twice that if the problem has a kappa.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_solution_gradient(
    solution: *const zt_solution,
    count: i64,
    targets: *const f64,
    gradients: *mut f64,
) -> i32 {
    guard(|a| {
        let solution = unsafe { handle("solution", solution) }?;
        let count = arguments::count("count", count)?;
        let targets = unsafe { a.points("targets", targets, count) }?;
        let out = unsafe { a.output("gradients", gradients, 3 * count * solution.numbers().doubles()) }?;
        with_scalar!(solution.numbers(), T => out.write(cast_slice(&solution.gradient::<T>(targets)?)));
        Ok(())
    })
}

/// The iterations of GMRES, its relative residual, and the relative size of the density's highest Fourier modes.
/// The field next to the surface is no more accurate than that last figure; a finer grid lowers it.
///
/// iterations: 1, or NULL. residual: 1, or NULL. density_tail: 1, or NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_solution_report(
    solution: *const zt_solution,
    iterations: *mut i32,
    residual: *mut f64,
    density_tail: *mut f64,
) -> i32 {
    guard(|a| {
        let solution = unsafe { handle("solution", solution) }?;
        let iterations = unsafe { a.optional_output("iterations", iterations, 1) }?;
        let figures = unsafe {
            [a.optional_output("residual", residual, 1)?, a.optional_output("density_tail", density_tail, 1)?]
        };
        iterations.write(&[solution.iterations() as i32]);
        figures[0].write(&[solution.residual()]);
        figures[1].write(&[solution.density_tail()]);
        Ok(())
    })
}

/// Frees the handle. NULL does nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_solution_destroy(solution: *mut zt_solution) {
    // SAFETY: the caller gives the handle up.
    unsafe { arguments::destroy(solution) }
}
