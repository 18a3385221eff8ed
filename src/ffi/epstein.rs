//! The Epstein zeta function.

use super::arguments;
use super::boundary::guard;
use crate::error::ensure;
use crate::lattice::epstein::MAX_DEGREE;
use num_complex::Complex64;

/// Z(s) = sum over (i, j) != (0, 0) of (E i^2 + 2 F i j + G j^2)^(-s/2), continued to every s != 2 with |s| <= 100.
///
/// forms: 3 count, as (E, F, G). values: count.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_epstein(s: f64, count: i64, forms: *const f64, values: *mut f64) -> i32 {
    // SAFETY: the buffers are those of degree 0.
    unsafe { zt_epstein_derivatives(s, 0, count, forms, values) }
}

/// Z(s) at s = s_re + i s_im, with |s_re| <= 100 and |s_im| <= 500.
///
/// forms: 3 count. values: 2 count.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_epstein_complex(
    s_re: f64,
    s_im: f64,
    count: i64,
    forms: *const f64,
    values: *mut f64,
) -> i32 {
    guard(|a| {
        let count = arguments::count("count", count)?;
        let forms = unsafe { a.points("forms", forms, count) }?;
        let values = unsafe { a.output("values", values, 2 * count) }?;
        values.write(bytemuck::cast_slice(&crate::epstein_complex(Complex64::new(s_re, s_im), forms)?));
        Ok(())
    })
}

/// The derivatives of Z(s) of degree d = degree <= 10, for s >= -12: (d/dE)^(d-l) (d/dF / 2)^l Z for l <= d,
/// then (d/dF / 2)^(2d-l) (d/dG)^(l-d) Z for l <= 2d.
///
/// forms: 3 count. values: (2 degree + 1) count.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_epstein_derivatives(
    s: f64,
    degree: i32,
    count: i64,
    forms: *const f64,
    values: *mut f64,
) -> i32 {
    guard(|a| {
        ensure!(degree as usize <= MAX_DEGREE, InvalidArgument, "degree = {degree}; pass 0 to {MAX_DEGREE}");
        let count = arguments::count("count", count)?;
        let degree = degree as usize;
        let forms = unsafe { a.points("forms", forms, count) }?;
        let values = unsafe { a.output("values", values, (2 * degree + 1) * count) }?;
        values.write(&crate::epstein_derivatives(s, degree, forms)?);
        Ok(())
    })
}
