//! The smooth steps. Each is odd in s = r/δ and starts as s^2a, so a kernel's singular part times it is smooth.

use crate::simd::Lanes;
use crate::simd::math::{decay, erfcx, polynomial};
use std::f64::consts::FRAC_2_SQRT_PI;

/// 1/Γ(5/2) and 1/Γ(7/2).
const RECIPROCAL_GAMMAS: [f64; 2] = [FRAC_2_SQRT_PI / 1.5, FRAC_2_SQRT_PI / 3.75];
/// 1/Γ(7/2 + k) for k = 11 down to 0, which reach round-off below `SMALL`.
const SERIES: [f64; 12] = {
    let mut series = [RECIPROCAL_GAMMAS[1]; 12];
    let mut k = 1;
    while k < 12 {
        series[11 - k] = series[12 - k] / (2.5 + k as f64);
        k += 1;
    }
    series
};
/// Below this s the step is so small that one minus its complement has too few digits.
pub const SMALL: f64 = 0.5;
/// The largest c of a Kaiser step, and the terms that it has. They fall below exp(-c) of their sum at about e c/2.
pub const MAX_SHAPE: usize = 40;
const MAX_TERMS: usize = 60;
static KAISER_STEPS: [[Kaiser; MAX_SHAPE + 1]; 2] = [Kaiser::all(Onset::Gentle), Kaiser::all(Onset::Steep)];

#[derive(Clone, Copy)]
pub enum Step {
    /// It can be cut off at any radius, so that a deep level or a growing kernel can take more of it.
    Gaussian(Onset),
    /// It ends at its radius, which for the same bandwidth is half the Gaussian's.
    Kaiser(&'static Kaiser),
}

impl Step {
    /// The step that leaves about exp(-`shape`) beyond its bandwidth.
    pub fn kaiser(onset: Onset, shape: usize) -> Self {
        Self::Kaiser(&KAISER_STEPS[usize::from(onset == Onset::Steep)][shape])
    }

    /// How many spacings past the last sample within its radius the step may still matter. A Kaiser step rises so
    /// fast from its end that every point short of the next sample does.
    pub fn border(self) -> f64 {
        if matches!(self, Self::Kaiser(_)) { 0.95 } else { 0.5 }
    }

    /// P(s), to full relative accuracy.
    #[inline(always)]
    pub fn at<V: Lanes>(self, s: V) -> V {
        match self {
            Self::Gaussian(onset) => onset.at(s),
            Self::Kaiser(kaiser) => kaiser.at(s),
        }
    }

    /// 1 - P(s).
    #[inline(always)]
    pub fn complement<V: Lanes>(self, s: V) -> V {
        match self {
            Self::Gaussian(onset) => onset.complement(s, decay(s * s)),
            Self::Kaiser(kaiser) => V::splat(1.0) - kaiser.at(s),
        }
    }

    /// P(2s) - P(s). Beyond s = `done`, P(2s) is 1.
    #[inline(always)]
    pub fn difference<V: Lanes>(self, s: V, done: f64) -> V {
        match self {
            Self::Gaussian(onset) => onset.difference(s, done),
            Self::Kaiser(kaiser) if V::any(s.below(V::splat(done))) => kaiser.at(s.times(2.0)) - kaiser.at(s),
            Self::Kaiser(_) => self.complement(s),
        }
    }
}

/// The step whose slope is x^(2a - 1) ψ(1 - x²) up to x = 1, where x = s sqrt(2/c) and ψ(y) is derivative a - 1/2 of the
/// Kaiser-Bessel function I_0(c sqrt(y)). For small s it is the Gaussian step.
///
/// It is x^2a Q(1 - x²) with a Q - (1 - y) Q′ = ψ. All terms of Q are positive, so nothing cancels.
pub struct Kaiser {
    onset: Onset,
    /// c.
    pub shape: f64,
    /// The `count` coefficients of Q, from the lowest on.
    terms: [f64; MAX_TERMS],
    count: usize,
}

impl Kaiser {
    const fn all(onset: Onset) -> [Self; MAX_SHAPE + 1] {
        let mut all = [const { Self::new(Onset::Gentle, 0) }; MAX_SHAPE + 1];
        let mut shape = 0;
        while shape <= MAX_SHAPE {
            all[shape] = Self::new(onset, shape);
            shape += 1;
        }
        all
    }

    const fn new(onset: Onset, shape: usize) -> Self {
        let derivative = if matches!(onset, Onset::Steep) { 2 } else { 1 };
        let mut terms = [1.0; MAX_TERMS];
        // The series of ψ, until a term is less than its first.
        let mut count = 1;
        while terms[count - 1] >= 1.0 {
            terms[count] = terms[count - 1] * (shape * shape) as f64 / (4 * count * (count + derivative)) as f64;
            count += 1;
        }
        let mut power = count;
        let mut higher = 0.0;
        while power > 0 {
            power -= 1;
            terms[power] = (terms[power] + (power + 1) as f64 * higher) / ((derivative + power) as f64 + 0.5);
            higher = terms[power];
        }
        while power < count {
            terms[power] /= higher;
            power += 1;
        }
        Self { onset, shape: shape as f64, terms, count }
    }

    #[inline(always)]
    fn at<V: Lanes>(&self, s: V) -> V {
        let x = s.times((2.0 / self.shape).sqrt()).lesser(V::splat(1.0));
        let square = x * x;
        let y = V::splat(1.0) - square;
        let mut sum = V::zero();
        for &term in self.terms[..self.count].iter().rev() {
            sum = sum.fma(y, V::splat(term));
        }
        sum * square * if self.onset == Onset::Steep { x * square } else { x }
    }
}

/// How a step starts. Its methods give the Gaussian step P(a, s²), the regularised incomplete gamma function.
#[derive(Clone, Copy, PartialEq)]
pub enum Onset {
    /// a = 3/2, for kernels up to r^-3.
    Gentle,
    /// a = 5/2, for r^-5.
    Steep,
}

impl Onset {
    #[inline(always)]
    fn at<V: Lanes>(self, s: V) -> V {
        let gaussian = decay(s * s);
        self.accurately(s, gaussian, self.complement(s, gaussian))
    }

    /// 1 - P = erfc(s) + exp(-s²) (s/Γ(3/2) + s³/Γ(5/2) if steep), given `gaussian` = exp(-s²).
    #[inline(always)]
    fn complement<V: Lanes>(self, s: V, gaussian: V) -> V {
        let slope = match self {
            Self::Gentle => V::splat(FRAC_2_SQRT_PI),
            Self::Steep => (s * s).fma(V::splat(RECIPROCAL_GAMMAS[0]), V::splat(FRAC_2_SQRT_PI)),
        };
        s.fma(slope, erfcx(s)) * gaussian
    }

    /// P to full relative accuracy. For small s it is exp(-s²) Σ s^(2a + 2k)/Γ(a + 1 + k).
    #[inline(always)]
    fn accurately<V: Lanes>(self, s: V, gaussian: V, complement: V) -> V {
        let square = s * s;
        let later = polynomial(square, &SERIES) * square;
        let series = if self == Self::Steep { later } else { later + V::splat(RECIPROCAL_GAMMAS[0]) };
        V::select(s.below(V::splat(SMALL)), series * square * s * gaussian, V::splat(1.0) - complement)
    }

    /// P(2s) - P(s). Beyond s = `done`, P(2s) is 1.
    #[inline(always)]
    fn difference<V: Lanes>(self, s: V, done: f64) -> V {
        let gaussian = decay(s * s);
        let outer = self.complement(s, gaussian);
        if !V::any(s.below(V::splat(done))) {
            return outer;
        }
        let twice = s.times(2.0);
        let narrow = (gaussian * gaussian) * (gaussian * gaussian);
        let inner = self.complement(twice, narrow);
        match V::any(twice.below(V::splat(SMALL))) {
            true => self.accurately(twice, narrow, inner) - self.accurately(s, gaussian, outer),
            false => outer - inner,
        }
    }
}
