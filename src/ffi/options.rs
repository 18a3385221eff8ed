//! Options.

use super::arguments::{self, Handle};
use super::boundary::guard;
use super::constants;
use crate::Options;
use crate::error::{Result, ensure};

/// Choices for operators and the solver. NULL in its place means the defaults: the plain rule of order 5,
/// or with a sphere-like body a tolerance of 1e-8.
pub struct zt_options;

impl Handle for zt_options {
    type Inner = Options;
    const NAME: &str = "zt_options";
    const TAG: u64 = u64::from_le_bytes(*b"ztOption");
}

/// # Safety
/// `options` is NULL or a live handle.
pub unsafe fn read(options: *const zt_options) -> Result<Options> {
    // SAFETY: passed on to the caller.
    if options.is_null() { Ok(Options::default()) } else { unsafe { arguments::handle("options", options) }.cloned() }
}

/// # Safety
/// `options` is NULL or a live handle that nobody else is using.
unsafe fn change(options: *mut zt_options, edit: impl FnOnce(Options) -> Result<Options>) -> Result<()> {
    // SAFETY: passed on to the caller.
    let options = unsafe { arguments::handle_mut("options", options) }?;
    *options = edit(options.clone())?;
    Ok(())
}

/// Makes options with the defaults.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_options_create(options: *mut *mut zt_options) -> i32 {
    guard(|a| unsafe { a.output("options", options, 1) }.map(|slot| slot.give(Options::default())))
}

/// The order of the plain rule: 3, 5, 7, 9 or 11. A tolerance overrides it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_options_set_order(options: *mut zt_options, order: i32) -> i32 {
    guard(|_| unsafe { change(options, |old| old.order(arguments::count("order", order)?)) })
}

/// The largest error of the quadrature, from 1e-12 to 1e-3, relative to the larger of max |density| and
/// max |result|. The library then picks the order, the refinement at each node and any oversampling.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_options_set_tolerance(options: *mut zt_options, tolerance: f64) -> i32 {
    guard(|_| unsafe { change(options, |old| old.tolerance(tolerance)) })
}

/// With a tolerance and a nonzero on: the grid resolves the densities, so the correction is a small sparse matrix on
/// the nodes. The error is then at most the tolerance plus a few times the size of the density's highest modes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_options_set_compact(options: *mut zt_options, on: i32) -> i32 {
    guard(|_| unsafe { change(options, |old| Ok(old.compact(on != 0))) })
}

/// With a nonzero on, densities are fluxes or currents, such as du/dn or n x B: the density times the area is
/// interpolated, and not the density. It serves operators, potentials and the estimate.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_options_set_flux(options: *mut zt_options, on: i32) -> i32 {
    guard(|_| unsafe { change(options, |old| Ok(old.flux(on != 0))) })
}

/// Poisson's ratio, above -1 and at most 1/2. The elastic kernels need it, and the others ignore it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_options_set_poisson(options: *mut zt_options, ratio: f64) -> i32 {
    guard(|_| unsafe { change(options, |old| old.poisson(ratio)) })
}

/// The zt_sum by which operators, potentials and solutions sum over all sources. The default is ZT_SUM_AUTOMATIC.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_options_set_sum(options: *mut zt_options, sum: i32) -> i32 {
    guard(|_| unsafe { change(options, |old| Ok(old.sum(constants::sum(sum)?))) })
}

/// The most threads to use; 0 leaves it to zt_set_threads.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_options_set_threads(options: *mut zt_options, count: i32) -> i32 {
    guard(|_| unsafe { change(options, |old| old.threads(arguments::count("count", count)?)) })
}

/// Makes operators for the targets first to first + count - 1 alone, counting from 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_options_set_rows(options: *mut zt_options, first: i64, count: i64) -> i32 {
    guard(|_| unsafe {
        change(options, |old| {
            let first = arguments::count("first", first)?;
            old.rows(first..first + arguments::count("count", count)?)
        })
    })
}

/// Puts the targets of operators on a grid of another size over the same domain. It needs a tolerance.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_options_set_target_grid(options: *mut zt_options, nu: i64, nv: i64) -> i32 {
    guard(|_| unsafe {
        change(options, |old| old.target_grid(arguments::count("nu", nu)?, arguments::count("nv", nv)?))
    })
}

/// The zt_parity of densities on a half period. The default is odd for the magnetic kernels and curl curl S, else
/// even. Without it, a density that is plainly of the other parity gets a warning, and the solver takes that parity.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_options_set_parity(options: *mut zt_options, parity: i32) -> i32 {
    guard(|_| unsafe { change(options, |old| Ok(old.parity(constants::parity(parity)?))) })
}

/// The most bytes of refined weights that an operator keeps. It remakes the rest at each use.
/// The default is 4 GiB, or less where that would fill over half of a control group's limit (SLURM, Docker).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_options_set_memory(options: *mut zt_options, bytes: i64) -> i32 {
    guard(|_| unsafe {
        change(options, |old| {
            ensure!(bytes >= 0, InvalidArgument, "bytes = {bytes} is negative; pass 0 or more");
            Ok(old.memory(usize::try_from(bytes).unwrap_or(usize::MAX)))
        })
    })
}

/// The relative residual at which GMRES stops: by default 1e-12, or a tenth of the tolerance.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_options_set_residual(options: *mut zt_options, residual: f64) -> i32 {
    guard(|_| unsafe { change(options, |old| old.residual(residual)) })
}

/// The most iterations of GMRES, 500 by default.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_options_set_iterations(options: *mut zt_options, iterations: i32) -> i32 {
    guard(|_| unsafe { change(options, |old| old.iterations(arguments::count("iterations", iterations)?)) })
}

/// Frees the handle. NULL does nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_options_destroy(options: *mut zt_options) {
    // SAFETY: the caller gives the handle up.
    unsafe { arguments::destroy(options) }
}
