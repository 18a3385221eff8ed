//! The smooth step P(a, s²), the regularised incomplete gamma function, with a = 3/2 or, if steep, 5/2.
//!
//! It is odd in s and starts as s^2a, so a kernel's singular part times it is smooth.

use crate::simd::Lanes;
use crate::simd::math::{erfcx, polynomial};
use std::f64::consts::FRAC_2_SQRT_PI;

/// 1/Γ(7/2 + k) for k = 11 down to 0.
const SERIES: [f64; 12] = {
    let (mut series, mut k) = ([FRAC_2_SQRT_PI / 3.75; 12], 1);
    while k < 12 {
        series[11 - k] = series[12 - k] / (2.5 + k as f64);
        k += 1;
    }
    series
};
/// Below this s the step is so small that one minus its complement has too few digits.
pub const SMALL: f64 = 0.5;

/// 1 - P, given `gaussian` = exp(-s²).
#[inline(always)]
pub fn complement<V: Lanes>(s: V, gaussian: V, steep: bool) -> V {
    let linear = if steep {
        (s * s).fma(V::splat(FRAC_2_SQRT_PI / 1.5), V::splat(FRAC_2_SQRT_PI))
    } else {
        V::splat(FRAC_2_SQRT_PI)
    };
    s.fma(linear, erfcx(s)) * gaussian
}

/// P, to full relative accuracy, given its complement.
#[inline(always)]
pub fn step<V: Lanes>(s: V, gaussian: V, complement: V, steep: bool) -> V {
    let square = s * s;
    let rest = polynomial(square, &SERIES) * square;
    let series = if steep { rest } else { rest + V::splat(FRAC_2_SQRT_PI / 1.5) };
    V::select(s.below(V::splat(SMALL)), series * square * s * gaussian, V::splat(1.0) - complement)
}
