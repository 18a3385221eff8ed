//! Potentials at any points.

use super::arguments::{self, handle, with_scalar};
use super::boundary::guard;
use super::callbacks::{call_sum, zt_sum_callback};
use super::constants;
use super::options::{self, zt_options};
use super::surface::zt_surface;
use crate::kernel::Integrand;
use crate::numbers::Numbers;
use crate::{FastSum, SumRequest, potential_with};
use bytemuck::cast_slice;
use std::ffi::c_void;
use std::ptr::null_mut;

/// The layer potential of a density at count points anywhere, to the tolerance of the options, else 1e-10. A
/// point on the surface gets the limit from the zt_side. Only kernels with n_x read normals. Off the surface,
/// ZT_KERNEL_VIRTUAL_CASING gives the field of the outer currents inside, and minus that of the inner ones outside.
/// Without a tolerance, a patch has only the plain sum, and refuses targets within five cells.
///
/// kappa: 2, or NULL. options: a handle, or NULL. density: inputs nodes. targets: 3 count.
/// normals: 3 count, or NULL. values: outputs count. With kappa, density and values are twice as long.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_potential(
    surface: *const zt_surface,
    kernel: i32,
    kappa: *const f64,
    options: *const zt_options,
    density: *const f64,
    side: i32,
    count: i64,
    targets: *const f64,
    normals: *const f64,
    values: *mut f64,
) -> i32 {
    unsafe {
        zt_potential_with(
            surface,
            kernel,
            kappa,
            options,
            density,
            side,
            count,
            targets,
            normals,
            None,
            null_mut(),
            values,
        )
    }
}

/// zt_potential with the caller's sum in place of the built-in one. It is called once, and a few times more for points
/// that are very near the surface. The points follow the sources, with no strength.
///
/// kappa: 2, or NULL. options: a handle, or NULL. density: inputs nodes. targets: 3 count.
/// normals: 3 count, or NULL. sum: a function, or NULL. context: anything, or NULL.
/// values: outputs count. With kappa, density and values are twice as long.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_potential_with(
    surface: *const zt_surface,
    kernel: i32,
    kappa: *const f64,
    options: *const zt_options,
    density: *const f64,
    side: i32,
    count: i64,
    targets: *const f64,
    normals: *const f64,
    sum: zt_sum_callback,
    context: *mut c_void,
    values: *mut f64,
) -> i32 {
    guard(|a| {
        let surface = unsafe { handle("surface", surface) }?.surface()?;
        let kernel = constants::kernel(kernel)?;
        let kappa = unsafe { a.kappa(kappa) }?;
        let options = unsafe { options::read(options) }?;
        let integrand = Integrand::single(kernel, kappa)?;
        let inputs = integrand.input_doubles();
        let outputs = integrand.output_doubles();
        let side = constants::side(side)?;
        let count = arguments::count("count", count)?;
        let density = unsafe { a.input("density", density, inputs * surface.node_count()) }?;
        let targets = unsafe { a.points("targets", targets, count) }?;
        let normals =
            unsafe { a.points("normals", normals, if kernel.signature().target_normal { count } else { 0 }) }?;
        let values = unsafe { a.output("values", values, outputs * count) }?;
        let targets = crate::Targets { points: targets, normals, side };
        with_scalar!(Numbers::of(kappa), T => {
            let mut own = |request: &SumRequest<T>, out: &mut [T]| unsafe { call_sum(a.host, sum, context, request, out) };
            let own = sum.map(|_| &mut own as &mut FastSum<T>);
            values.write(cast_slice(&potential_with(surface, kernel, kappa, &options, cast_slice(density), targets, own)?))
        });
        Ok(())
    })
}
