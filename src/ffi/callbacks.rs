//! The caller's functions.

use super::host::Host;
use crate::error::{Result, ensure};
use crate::memory::collect;
use crate::{Scalar, SumRequest};
use std::ffi::c_void;

/// The caller's fast sum, called on the caller's thread. For each k < target_count, with i = targets[k], it sets
/// out[k] = sum over t < terms and j != i of coefficients[t] kernels[t](i, j) strengths[j], and returns 0.
/// The strengths include the areas, the sum includes the 1/(4 pi), and targets count from 0. Where sources share one
/// point, as at a pole, all of them count as i.
///
/// kernels, coefficients: terms. kappa: 2, or NULL. points, normals: 3 count. strengths: inputs count.
/// targets: target_count. out: outputs target_count. With kappa, coefficients, strengths and out are complex.
pub type zt_sum_callback = Option<
    unsafe extern "C" fn(
        context: *mut c_void,
        terms: i32,
        kernels: *const i32,
        coefficients: *const f64,
        kappa: *const f64,
        count: i64,
        points: *const f64,
        normals: *const f64,
        strengths: *const f64,
        target_count: i64,
        targets: *const i64,
        out: *mut f64,
    ) -> i32,
>;

/// Hears the relative residual after each iteration of GMRES. It returns 0 to go on, and anything else to cancel.
/// During set-up and any other long step it hears the last figures again, two or three times a second; before the
/// first iteration those are 1 and 1.0.
pub type zt_progress_callback =
    Option<unsafe extern "C" fn(context: *mut c_void, iteration: i32, residual: f64) -> i32>;

/// # Safety
/// `sum` keeps to the sizes of its type's comment.
pub unsafe fn call_sum<T: Scalar>(
    host: &Host,
    sum: zt_sum_callback,
    context: *mut c_void,
    request: &SumRequest<T>,
    out: &mut [T],
) -> Result<()> {
    let Some(sum) = sum else { crate::error::fail!(NullPointer, "sum is NULL; pass a function") };
    let kernels: Vec<i32> = request.terms.iter().map(|term| term.0 as i32).collect();
    let coefficients: Vec<f64> =
        request.terms.iter().flat_map(|term| [term.1.re, term.1.im].into_iter().take(size_of::<T>() / 8)).collect();
    let targets = collect(request.targets.iter().map(|&target| target as i64))?;
    let kappa = request.kappa.as_ref().map_or(std::ptr::null(), std::ptr::from_ref);
    let points = request.points.as_ptr().cast();
    let normals = request.normals.as_ptr().cast();
    let strengths = request.strengths.as_ptr().cast();
    let terms = kernels.len() as i32;
    let count = request.points.len() as i64;
    let target_count = targets.len() as i64;
    // SAFETY: every array has the size that the callback's type states.
    let status = host.call_back(|| unsafe {
        sum(
            context,
            terms,
            kernels.as_ptr(),
            coefficients.as_ptr(),
            kappa.cast(),
            count,
            points,
            normals,
            strengths,
            target_count,
            targets.as_ptr(),
            out.as_mut_ptr().cast(),
        )
    });
    ensure!(status == 0, Callback, "the caller's sum returned {status}; it must return 0 when it succeeds");
    Ok(())
}
