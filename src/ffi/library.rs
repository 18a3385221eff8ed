//! The library as a whole.

use super::arguments::{self, entry};
use super::boundary::{guard, last_error};
use super::constants;
use std::ffi::c_char;

/// The version, as "major.minor.patch".
#[unsafe(no_mangle)]
pub extern "C" fn zt_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// The message of this thread's last failed call, or "". It stays valid until the thread's next call.
#[unsafe(no_mangle)]
pub extern "C" fn zt_last_error() -> *const c_char {
    last_error()
}

/// The instruction set in use: "avx512", "avx2", "neon" or "scalar"; "" if ZT_SIMD names one that is not there.
#[unsafe(no_mangle)]
pub extern "C" fn zt_simd_level() -> *const c_char {
    let mut name = "";
    guard(|_| crate::simd_level().map(|level| name = level));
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
    entry!(|a| {
        let kernel = constants::kernel(kernel)?;
        let slots = [a.optional_output("inputs", inputs, 1)?, a.optional_output("outputs", outputs, 1)?];
        slots[0].write(&[kernel.inputs() as i32]);
        slots[1].write(&[kernel.outputs() as i32]);
        Ok(())
    })
}
