//! Elementary functions on vector lanes.

use super::coefficients;
use super::lanes::{Lanes, ROUNDER};
use std::f64::consts::LOG2_E;

/// Horner's rule, highest power first.
#[inline(always)]
pub fn polynomial<V: Lanes, const TERMS: usize>(x: V, coefficients: &[f64; TERMS]) -> V {
    let mut sum = V::splat(coefficients[0]);
    for k in 1..TERMS {
        sum = sum.fma(x, V::splat(coefficients[k]));
    }
    sum
}

/// 2^t.
#[inline(always)]
pub fn exp2<V: Lanes>(t: V) -> V {
    polynomial(t.split_power(), &coefficients::EXP2).scale_by_power(t)
}

/// e^-x.
#[inline(always)]
pub fn decay<V: Lanes>(x: V) -> V {
    exp2(x.times(-LOG2_E))
}

/// `amplitude` times (cos, sin) of pi t, for |t| below 2^51.
#[inline(always)]
pub fn half_turns<V: Lanes>(t: V, amplitude: V) -> [V; 2] {
    let shifted = t + V::splat(ROUNDER);
    let fraction = t - (shifted - V::splat(ROUNDER));
    let square = fraction * fraction;
    let signed = amplitude.negate_where_odd(shifted);
    [polynomial(square, &coefficients::COS) * signed, polynomial(square, &coefficients::SIN) * (fraction * signed)]
}

/// e^(s^2) erfc(s) for s >= 0. Beyond s = 9 it loses digits, which no product with e^(-s^2) shows.
#[inline(always)]
pub fn erfcx<V: Lanes>(s: V) -> V {
    let inverse = V::splat(1.0) / (s + V::splat(3.0));
    polynomial(inverse.fma(V::splat(6.0), V::splat(-1.25)), &coefficients::ERFCX) * inverse
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::{Isa, Units, Wide, dispatch};
    use std::f64::consts::PI;

    fn check<V: Lanes>() {
        for k in 0..4000 {
            let x = f64::from(k) / 512.0;
            let close = |got: V, want: f64, scale: f64| {
                assert!(got.lanes().iter().all(|g| (g - want).abs() <= 1e-15 * scale), "{x}: {:?}", got.lanes());
            };
            let t = 100.0 * x - 400.0;
            let y = 10f64.powf(70.0 * x - 280.0);
            close(exp2(V::splat(t)), t.exp2(), t.exp2());
            close(V::splat(y).inverse_root(), 1.0 / y.sqrt(), 0.5 / y.sqrt());
            let [cos, sin] = half_turns(V::splat(t), V::splat(1.0));
            close(cos, (PI * (t % 2.0)).cos(), 1.0);
            close(sin, (PI * (t % 2.0)).sin(), 1.0);
            let scaled = libm::erfc(x) * (x * x).exp();
            close(erfcx(V::splat(x)), scaled, scaled);
        }
        assert_eq!(exp2(V::splat(-1e300)).largest(), 0.0);
        assert_eq!(exp2(V::splat(1e300)).largest(), f64::INFINITY);
        assert!(!V::zero().inverse_root().lanes()[0].is_finite());
    }

    fn check_powers<V: Lanes>(units: Units) {
        let is_close = |got: V, want: f64, bound: f64| got.lanes().iter().all(|g| (g - want).abs() <= bound * want);
        for k in 0..40_000 {
            let x = 10f64.powf(f64::from(k) / 100.0 - 200.0);
            assert!(is_close(V::splat(x).inverse_power::<1>(units), 1.0 / x.sqrt(), 5e-16), "{x}");
            assert!(is_close(V::splat(x).inverse_power::<3>(units), x.powf(-1.5), 1e-15), "{x}");
        }
        for at_zero in [V::zero().inverse_power::<1>(units), V::zero().inverse_power::<3>(units)] {
            assert!(at_zero.lanes().iter().all(|lane| !lane.is_finite()));
        }
    }

    #[test]
    fn inverse_powers_match_libm_on_all_units() {
        for level in Isa::available() {
            dispatch!(level, V => check_powers::<Wide<V, 2>>(Units::All));
        }
    }

    #[test]
    fn every_level_matches_libm() {
        for level in Isa::available() {
            dispatch!(level, V => check::<V>());
        }
    }
}
