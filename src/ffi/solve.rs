//! The solver.

use super::arguments::{self, Handle, handle, with_scalar};
use super::boundary::guard;
use super::callbacks::{call_sum, zt_progress_callback, zt_sum_callback};
use super::constants;
use super::host::Host;
use super::options::{self, zt_options};
use super::solution::zt_solution;
use super::surface::zt_surface;
use crate::error::Result;
use crate::numbers::Numbers;
use crate::{FastSum, Progress, Scalar, Solution, Solver, solve_with};
use bytemuck::cast_slice;
use std::ffi::c_void;

/// A boundary value problem that is set up once, and solved for any number of data.
pub struct zt_solver;

impl Handle for zt_solver {
    type Inner = Solver;
    const NAME: &str = "zt_solver";
    const TAG: u64 = u64::from_le_bytes(*b"ztSolver");
}

/// The caller's functions, and what they are handed.
#[derive(Clone, Copy)]
struct Callbacks {
    sum: zt_sum_callback,
    progress: zt_progress_callback,
    context: *mut c_void,
}

impl Callbacks {
    /// Runs a solve with them as Rust's.
    ///
    /// # Safety
    /// They keep to the comments of their types.
    unsafe fn around<T: Scalar>(
        self,
        host: &Host,
        solve: impl FnOnce(Option<&mut FastSum<T>>, Option<&mut Progress>) -> Result<Solution>,
    ) -> Result<Solution> {
        let Self { sum, progress, context } = self;
        let mut watch = |iteration: usize, residual: f64| {
            progress
                .is_none_or(|progress| host.call_back(|| unsafe { progress(context, iteration as i32, residual) }) == 0)
        };
        let call: &mut FastSum<T> = &mut |request, out| unsafe { call_sum(host, sum, context, request, out) };
        solve(sum.map(|_| call), Some(&mut watch))
    }
}

/// Solves a zt_problem for Laplace's equation, or with kappa Helmholtz's, by GMRES. Neumann data is the derivative
/// along each body's outward normal. With a tolerance, the solver refines its own grid until the density is resolved to
/// that tolerance, or as well as the data are; where they limit it, zt_last_warning gives the likely error. Bodies
/// may lie inside bodies: a point is then inside if an odd number of surfaces surround it.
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
/// it meets ZT_KERNEL_DLPN only in a Neumann problem whose field lies outside a body, at a nearly real kappa,
/// and then also ZT_KERNEL_SLP at the wavenumber i |kappa|.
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
        let callbacks = Callbacks { sum, progress, context };
        with_scalar!(Numbers::of(kappa), T => {
            let data = cast_slice(data);
            slot.give(unsafe {
                callbacks.around::<T>(a.host, |sum, watch| solve_with(surface, problem, kappa, &options, data, sum, watch))
            }?);
        });
        Ok(())
    })
}

/// Sets a zt_problem up once, for zt_solver_solve. The solver keeps the finest grid that any data have needed, so a
/// result depends on the solves before it, within the tolerance.
///
/// kappa: 2, or NULL. options: a handle, or NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_solver_create(
    surface: *const zt_surface,
    problem: i32,
    kappa: *const f64,
    options: *const zt_options,
    solver: *mut *mut zt_solver,
) -> i32 {
    guard(|a| {
        let surface = unsafe { handle("surface", surface) }?.surface()?;
        let problem = constants::problem(problem)?;
        let kappa = unsafe { a.kappa(kappa) }?;
        let options = unsafe { options::read(options) }?;
        unsafe { a.output("solver", solver, 1) }?.give(Solver::new(surface, problem, kappa, &options)?);
        Ok(())
    })
}

/// zt_solve for a problem that is set up. GMRES starts from the guess: a solution of the same kind of problem on
/// as many bodies, with the same symmetry. Their shapes, their grids and kappa may differ.
///
/// data: nodes, twice that if the problem has a kappa. guess: a handle, or NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_solver_solve(
    solver: *const zt_solver,
    data: *const f64,
    guess: *const zt_solution,
    solution: *mut *mut zt_solution,
) -> i32 {
    // SAFETY: the buffers are the same.
    unsafe { zt_solver_solve_with(solver, data, guess, None, None, std::ptr::null_mut(), solution) }
}

/// zt_solver_solve with the callbacks of zt_solve_with.
///
/// data: nodes, twice that if the problem has a kappa. guess: a handle, or NULL.
/// sum: a function, or NULL. progress: a function, or NULL. context: anything, or NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_solver_solve_with(
    solver: *const zt_solver,
    data: *const f64,
    guess: *const zt_solution,
    sum: zt_sum_callback,
    progress: zt_progress_callback,
    context: *mut c_void,
    solution: *mut *mut zt_solution,
) -> i32 {
    guard(|a| {
        let solver = unsafe { handle("solver", solver) }?;
        let data = unsafe { a.input("data", data, solver.surface().node_count() * solver.numbers().doubles()) }?;
        let guess = (!guess.is_null()).then(|| unsafe { handle("guess", guess) }).transpose()?;
        let slot = unsafe { a.output("solution", solution, 1) }?;
        let callbacks = Callbacks { sum, progress, context };
        with_scalar!(solver.numbers(), T => {
            let data = cast_slice(data);
            slot.give(unsafe { callbacks.around::<T>(a.host, |sum, watch| solver.solve_with(data, guess, sum, watch)) }?);
        });
        Ok(())
    })
}

/// Frees the handle. NULL does nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_solver_destroy(solver: *mut zt_solver) {
    // SAFETY: the caller gives the handle up.
    unsafe { arguments::destroy(solver) }
}
