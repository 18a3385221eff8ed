//! A source and a target as numbers, and the radial functions of their distance.

use super::formula::Pair;
use crate::simd::Lanes;
use crate::simd::math::{exp2, half_turns};
use crate::vector::dot;
use num_complex::Complex64;
use std::f64::consts::{LOG2_E, PI};

#[derive(Clone, Copy)]
pub struct PointPair<V> {
    pub offset: [V; 3],
    pub source_normal: [V; 3],
    pub target_normal: [V; 3],
    pub radial: [V; 3],
    pub poisson: f64,
}

impl<V: Lanes> Pair for PointPair<V> {
    type Value = V;
    #[inline(always)]
    fn offset(&self, c: usize) -> V {
        self.offset[c]
    }
    #[inline(always)]
    fn source_normal(&self, c: usize) -> V {
        self.source_normal[c]
    }
    #[inline(always)]
    fn target_normal(&self, c: usize) -> V {
        self.target_normal[c]
    }
    #[inline(always)]
    fn along_source_normal(&self) -> V {
        dot(self.offset, self.source_normal)
    }
    #[inline(always)]
    fn along_target_normal(&self) -> V {
        dot(self.offset, self.target_normal)
    }
    #[inline(always)]
    fn normals(&self) -> V {
        dot(self.source_normal, self.target_normal)
    }
    #[inline(always)]
    fn radial(&self, m: usize) -> V {
        self.radial[m]
    }
    #[inline(always)]
    fn poisson(&self) -> f64 {
        self.poisson
    }
    #[inline(always)]
    fn times(&self, value: V, factor: f64) -> V {
        value.times(factor)
    }
}

/// g0, g1 and g2 for κ = 0, from 1/r.
#[inline(always)]
pub fn static_radial<V: Lanes>(inverse: V) -> [V; 3] {
    let square = inverse * inverse;
    let cube = square * inverse;
    [inverse, cube, cube * square.times(3.0)]
}

/// The real and the imaginary parts of g0, g1 and g2, from r and 1/r.
#[inline(always)]
pub fn wave_radial<V: Lanes>(kappa: Complex64, r: V, inverse: V) -> [[V; 3]; 2] {
    let size = if kappa.im == 0.0 { inverse } else { damping(kappa, r) * inverse };
    from_wave(kappa, turned(kappa, r, size), inverse)
}

/// e^(-Im κ r).
#[inline(always)]
pub fn damping<V: Lanes>(kappa: Complex64, r: V) -> V {
    exp2(r.times(-kappa.im * LOG2_E))
}

/// The real and the imaginary part of `size` times e^(i Re κ r).
#[inline(always)]
pub fn turned<V: Lanes>(kappa: Complex64, r: V, size: V) -> [V; 2] {
    half_turns(r.times(kappa.re / PI), size)
}

/// `wave_radial` from the parts of g0.
#[inline(always)]
pub fn from_wave<V: Lanes>(kappa: Complex64, g0: [V; 2], inverse: V) -> [[V; 3]; 2] {
    // g1 = g0 (1/r - iκ)/r and g2 = (3 g1 - κ² g0)/r².
    let factor = [inverse.fma(inverse, inverse.times(kappa.im)), inverse.times(-kappa.re)];
    let g1 = [g0[1].fnma(factor[1], g0[0] * factor[0]), g0[1].fma(factor[0], g0[0] * factor[1])];
    let square = inverse * inverse;
    let k2 = kappa * kappa;
    let g2 = [
        (g1[0].times(3.0) - g0[0].times(k2.re) + g0[1].times(k2.im)) * square,
        (g1[1].times(3.0) - g0[1].times(k2.re) - g0[0].times(k2.im)) * square,
    ];
    [[g0[0], g1[0], g2[0]], [g0[1], g1[1], g2[1]]]
}

/// The coefficient of r^(n - 2m - 1) in g_m. Even n make the singular part, and odd n the smooth one.
pub fn radial_coefficient(kappa: Complex64, m: usize, n: usize) -> Complex64 {
    let exponential: Complex64 = (1..=n).map(|k| Complex64::I * kappa / k as f64).product();
    exponential * (0..m).map(|k| (2 * k + 1) as f64 - n as f64).product::<f64>()
}
