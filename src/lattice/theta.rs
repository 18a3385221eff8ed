//! The Epstein zeta function at any s, as the Mellin transform of the theta function.
//!
//! With a = s/2 and θ(t) = Σ' exp(-π t |z|²), π^-a Γ(a) Z(s) = ∫ t^a θ(t) du along t = exp(u + iφ). The
//! trapezoidal rule in u converges geometrically. Poisson's formula folds u < 0 onto u > 0 and leaves two
//! geometric series, whose closed forms continue the result to every s. No value of s is special, and
//! turning the ray by φ to the saddle of the integrand removes the cancellation at large |Im s|.

use super::form::Reduced;
use crate::simd::math::{decay, half_turns};
use crate::simd::{Lanes, vectorised};
use num_complex::Complex64;
use std::f64::consts::{FRAC_PI_2, PI};

/// The natural logarithm of the accuracy aimed at.
const DEPTH: f64 = 42.0;

/// 1/Γ(x).
pub fn reciprocal_gamma(x: f64) -> f64 {
    if x <= 0.0 && x == x.round() { 0.0 } else { 1.0 / libm::tgamma(x) }
}

/// 1/Γ(z), by Stirling's series at a shifted argument.
fn reciprocal_gamma_complex(mut z: Complex64) -> Complex64 {
    if z.im == 0.0 {
        return reciprocal_gamma(z.re).into();
    }
    let mut factor = Complex64::ONE;
    while z.re < 0.0 || z.norm() < 15.0 {
        factor *= z;
        z += 1.0;
    }
    let bernoulli = [-691.0 / 360_360.0, 1.0 / 1188.0, -1.0 / 1680.0, 1.0 / 1260.0, -1.0 / 360.0, 1.0 / 12.0];
    let series = bernoulli.iter().fold(Complex64::ZERO, |sum, b| sum / (z * z) + b) / z;
    factor * (z - (z - 0.5) * z.ln() - series).exp() / (2.0 * PI).sqrt()
}

/// The trapezoidal rule for one s.
pub struct Mellin {
    a: Complex64,
    /// exp(iφ).
    ray: Complex64,
    step: f64,
    /// Terms with Re(t) π |z|² beyond this add nothing.
    cutoff: f64,
    /// What multiplies the sum over the nodes, and what the geometric series add.
    factor: Complex64,
    tails: Complex64,
}

impl Mellin {
    pub fn new(s: Complex64) -> Self {
        let a = s / 2.0;
        let growth = a.re.max(1.0 - a.re);
        let angle = a.im.atan2(growth.max(4.0));
        let strip = FRAC_PI_2 - angle.abs();
        let size = growth.hypot(a.im).max(1.0);
        let frequency = (0..8).fold(0.0, |w: f64, _| (DEPTH + 4.0 + growth * (1.0 + (w / size).ln_1p())) / strip);
        // A step of few bits makes the nodes exact.
        let step = (2.0 * PI / frequency * 65536.0).floor() / 65536.0;
        let cutoff = (0..8).fold(DEPTH, |x: f64, _| DEPTH + growth * (1.0 + (x / growth).ln()));
        let ray = Complex64::cis(angle);
        // b times the sum of step exp(-b u) over the nodes.
        let geometric = |b: Complex64| {
            let half = b * step / 2.0;
            if half.norm() < 1e-8 { Complex64::ONE } else { half / half.sinh() }
        };
        let common = power(PI, a) * (Complex64::I * angle * a).exp();
        let factor = common * reciprocal_gamma_complex(a);
        let at_pole = factor * geometric(a - 1.0) / (a - 1.0) / ray;
        let tails = at_pole - common * reciprocal_gamma_complex(a + 1.0) * geometric(a);
        Self { a, ray, step, cutoff, factor: factor * step, tails }
    }

    /// Z(s) of one form. `norms` is scratch space.
    pub fn zeta<V: Lanes>(&self, form: &Reduced, norms: &mut Vec<f64>) -> Complex64 {
        let limit = self.cutoff / self.ray.re;
        list_norms(form, limit, norms);
        let mut active = norms.len();
        norms.resize(active + V::N, 1e6 * limit);
        let mut sum = Complex64::ZERO;
        for node in 0.. {
            let t = ((f64::from(node) + 0.5) * self.step).exp();
            active = norms[..active].partition_point(|x| x * t < limit);
            if active == 0 {
                break;
            }
            let theta = 2.0 * half_theta::<V>(&norms[..active.next_multiple_of(V::N)], self.ray * t);
            let weight = power(t, self.a);
            sum += weight * theta + t * weight.finv() * (theta * self.ray).conj();
        }
        (self.factor * sum + self.tails) * power(form.area(), -self.a)
    }
}

/// x^a for positive x, with the modulus rounded once.
fn power(x: f64, a: Complex64) -> Complex64 {
    if a.im == 0.0 { x.powf(a.re).into() } else { Complex64::from_polar(x.powf(a.re), a.im * x.ln()) }
}

/// π|z|² in rising order, for one of each z and -z, up to `limit`.
fn list_norms(form: &Reduced, limit: f64, norms: &mut Vec<f64>) {
    let [length, shift] = form.unit_basis();
    norms.clear();
    for j in 0..=((limit / PI).sqrt() * length) as i32 {
        let offset = f64::from(j) * shift;
        let height = f64::from(j) / length;
        let width = (limit / PI - height * height).max(0.0).sqrt();
        let first = if j == 0 { 1 } else { ((-width - offset) / length).ceil() as i32 };
        let row = first..=((width - offset) / length).floor() as i32;
        norms.extend(row.map(|i| PI * ((f64::from(i) * length + offset).powi(2) + height * height)));
    }
    norms.sort_unstable_by(f64::total_cmp);
}

/// Σ exp(-t x), smallest terms first.
fn half_theta<V: Lanes>(norms: &[f64], t: Complex64) -> Complex64 {
    vectorised!(V, {
        let mut sum = [V::zero(); 2];
        for chunk in norms.chunks_exact(V::N).rev() {
            let x = V::load(chunk);
            let size = decay(x.times(t.re));
            let term = if t.im == 0.0 { [size, V::zero()] } else { half_turns(x.times(-t.im / PI), size) };
            sum = [sum[0] + term[0], sum[1] + term[1]];
        }
        Complex64::new(sum[0].total(), sum[1].total())
    })
}
