//! The library as a whole.

use super::arguments;
use super::boundary::{guard, last_error, last_warning, refuse};
use super::constants;
use crate::Status;
use crate::call::WARNING;
use std::ffi::c_char;

/// The version, as "major.minor.patch".
#[unsafe(no_mangle)]
pub extern "C" fn zt_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// The message of this thread's last failed call, or "". It stays valid until the thread's next call.
#[unsafe(no_mangle)]
pub extern "C" fn zt_last_error() -> *const c_char {
    last_error(0)
}

/// zt_last_error with its indices counting from base: 1 for Fortran and MATLAB, and otherwise 0.
#[unsafe(no_mangle)]
pub extern "C" fn zt_last_error_from(base: i32) -> *const c_char {
    last_error(usize::from(base == 1))
}

/// What this thread's last successful call has to say about its result, or "". A warning means that the result is
/// doubtful, and names the mend. Every function that returns a status renews it, but for zt_progress.
#[unsafe(no_mangle)]
pub extern "C" fn zt_last_warning() -> *const c_char {
    last_warning()
}

/// Stops the calls that are running, on all threads, with ZT_ERROR_CANCELLED. Later calls are not affected.
/// It is safe in a signal handler.
#[unsafe(no_mangle)]
pub extern "C" fn zt_cancel() {
    crate::cancel();
}

/// How much of the latest long step of any call is done, from 0 to 1. A call may have several such steps. It is for
/// another thread, a callback or a signal handler to ask.
///
/// share: 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_progress(share: *mut f64) -> i32 {
    if share.is_null() {
        return refuse(Status::NullPointer, "share is NULL; pass room for a double");
    }
    // SAFETY: the caller passes room for a double.
    unsafe { share.write_unaligned(crate::progress()) };
    0
}

/// The instruction set in use: "avx512", "avx2", "neon" or "scalar"; "" if ZT_SIMD names one that is not there.
#[unsafe(no_mangle)]
pub extern "C" fn zt_simd_level() -> *const c_char {
    let mut name = "";
    let warning = WARNING.with_borrow(Clone::clone);
    guard(|_| crate::simd_level().map(|level| name = level));
    WARNING.set(warning);
    [c"avx512", c"avx2", c"neon", c"scalar"]
        .into_iter()
        .find(|known| known.to_bytes() == name.as_bytes())
        .unwrap_or(c"")
        .as_ptr()
}

/// Sets the thread count, at most 1024, of calls whose options set none. With 0 it comes from ZT_NUM_THREADS,
/// else OMP_NUM_THREADS, else the CPUs allowed.
#[unsafe(no_mangle)]
pub extern "C" fn zt_set_threads(count: i32) -> i32 {
    guard(|_| crate::set_threads(arguments::count("count", count)?))
}

/// The number of values that a kernel's density has at a node, and that its result has at a target.
///
/// inputs: 1, or NULL. outputs: 1, or NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_kernel_size(kernel: i32, inputs: *mut i32, outputs: *mut i32) -> i32 {
    guard(|a| {
        let kernel = constants::kernel(kernel)?;
        let slots =
            [unsafe { a.optional_output("inputs", inputs, 1) }?, unsafe { a.optional_output("outputs", outputs, 1) }?];
        slots[0].write(&[kernel.inputs() as i32]);
        slots[1].write(&[kernel.outputs() as i32]);
        Ok(())
    })
}
