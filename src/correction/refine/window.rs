//! The smooth step P(a, s²), the regularised incomplete gamma function, with a = 3/2 or, if steep, 5/2.
//!
//! It is odd in s and starts as s^2a, so a kernel's singular part times it is smooth.

use crate::kernel::point::wave_radial;
use crate::simd::Lanes;
use crate::simd::math::{decay, erfcx, polynomial};
use crate::vector::{add, scale};
use num_complex::Complex64;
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
const SMALL: f64 = 0.5;

/// 1 - P, given `gaussian` = exp(-s²).
#[inline(always)]
fn complement<V: Lanes>(s: V, gaussian: V, steep: bool) -> V {
    let linear = if steep {
        (s * s).fma(V::splat(FRAC_2_SQRT_PI / 1.5), V::splat(FRAC_2_SQRT_PI))
    } else {
        V::splat(FRAC_2_SQRT_PI)
    };
    s.fma(linear, erfcx(s)) * gaussian
}

/// P, to full relative accuracy, given its complement.
#[inline(always)]
fn accurate_step<V: Lanes>(s: V, gaussian: V, complement: V, steep: bool) -> V {
    let square = s * s;
    let rest = polynomial(square, &SERIES) * square;
    let series = if steep { rest } else { rest + V::splat(FRAC_2_SQRT_PI / 1.5) };
    V::select(s.below(V::splat(SMALL)), series * square * s * gaussian, V::splat(1.0) - complement)
}

/// P.
#[inline(always)]
pub fn step<V: Lanes>(s: V, steep: bool) -> V {
    let gaussian = decay(s * s);
    accurate_step(s, gaussian, complement(s, gaussian, steep), steep)
}

/// What a level multiplies the kernel by, for the width δ of the step of the level before.
#[derive(Clone, Copy, PartialEq)]
pub enum Window {
    /// P_0 - 1, on the sources of the far sum.
    First,
    /// In its place for a confined kernel: minus all of the kernel.
    Cancel,
    /// Nothing, while the step is too wide to split a confined kernel. The level only finds the surface for the next.
    Search,
    /// The confined kernel, less its singular part times 1 - P(δ), for the level's own δ.
    Outer,
    /// P(δ/2) - P(δ).
    Between,
    /// 1 - P(δ).
    Last,
}

impl Window {
    /// Whether its points are the sources of the far sum.
    pub fn is_on_sources(self) -> bool {
        matches!(self, Self::First | Self::Cancel)
    }

    /// Its magnitude at s = r/δ. A step is complete at `reach` of its own widths.
    #[inline(always)]
    pub fn at<V: Lanes>(self, s: V, reach: f64, steep: bool) -> V {
        let gaussian = decay(s * s);
        let outer = complement(s, gaussian, steep);
        if self != Self::Between || !V::any(s.below(V::splat(reach / 2.0))) {
            return outer;
        }
        let (twice, narrow) = (s.times(2.0), (gaussian * gaussian) * (gaussian * gaussian));
        let inner = complement(twice, narrow, steep);
        match V::any(twice.below(V::splat(SMALL))) {
            true => accurate_step(twice, narrow, inner, steep) - accurate_step(s, gaussian, outer, steep),
            false => outer - inner,
        }
    }
}

/// `weight` times the parts of the radial functions that are even in κ, real and imaginary.
#[inline(always)]
pub fn singular_radial<V: Lanes>(kappa: Complex64, r: V, inverse: V, weight: V) -> [[V; 3]; 2] {
    let (outgoing, incoming, half) =
        (wave_radial(kappa, r, inverse), wave_radial(-kappa, r, inverse), weight.times(0.5));
    [scale(add(outgoing[0], incoming[0]), half), scale(add(outgoing[1], incoming[1]), half)]
}
