//! The associated Legendre functions P_l^m(cos θ), scaled so that P_l^m cos mφ has a mean square of 1 on the sphere, and
//! without the sign of Condon and Shortley.

use super::rings::Ring;
use crate::error::Result;
use crate::memory::collect;

/// The functions of one order, from the degree m on. Unless m = 0 they are divided by sin θ, which keeps their slopes
/// regular at the poles.
pub struct Legendre {
    order: usize,
    /// The first over its power of the sine.
    seed: f64,
    /// For each degree l, sqrt((l² - m²)/(4l² - 1)), so that cos θ P_l = step_(l+1) P_(l+1) + step_l P_(l-1).
    steps: Vec<f64>,
    reciprocals: Vec<f64>,
}

impl Legendre {
    /// Up to a degree.
    pub fn new(order: usize, degree: usize) -> Result<Self> {
        let square: f64 = (1..=order).map(|k| (2 * k + 1) as f64 / (2 * k) as f64).product();
        let step = |l: usize| ((l * l - order * order) as f64 / (4.0 * (l * l) as f64 - 1.0).abs()).sqrt();
        let steps = collect((order..degree + 2).map(step))?;
        let reciprocals = collect(steps[1..].iter().map(|step| step.recip()))?;
        Ok(Self { order, seed: (square * if order == 0 { 1.0 } else { 2.0 }).sqrt(), steps, reciprocals })
    }

    /// What the values of `visit` must be multiplied by.
    pub fn factor(&self, ring: Ring) -> f64 {
        if self.order == 0 { 1.0 } else { ring.sine }
    }

    /// Calls `visit(l - m, value, slope)` for each degree, where the slope is the derivative in θ of P_l^m itself. For
    /// m = 0 it is that times sin θ.
    #[inline(always)]
    pub fn visit(&self, ring: Ring, mut visit: impl FnMut(usize, f64, f64)) {
        let mut before = 0.0;
        let mut value = self.seed * ring.sine.powi(self.order.saturating_sub(1) as i32);
        for (k, (step, reciprocal)) in self.steps.iter().zip(&self.reciprocals).enumerate() {
            let degree = (self.order + k) as f64;
            visit(k, value, degree * ring.cosine * value - (2.0 * degree + 1.0) * step * before);
            (before, value) = (value, (ring.cosine * value - step * before) * reciprocal);
        }
    }
}
