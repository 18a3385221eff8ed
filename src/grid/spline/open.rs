//! Splines along an open direction, which follow the polynomial through the nearest nodes.

use super::family::{Family, RATIO};
use crate::error::Result;
use crate::grid::resample::LineResampler;

/// The support of those splines. They reproduce the polynomial that the finite differences use, so that the surface at
/// a node is the plain rule's.
const SUPPORT: usize = 16;
/// The coefficients past each end: half a support, and two cells for the points beyond the last node.
pub const PADDING: usize = SUPPORT / 2 + 2 * RATIO;

pub fn open_family() -> Family {
    Family::following(&[], 0, SUPPORT, 1.0)
}

/// From the nodes of an open line to its coefficients. Those before its start stand at the end, as on a closed line.
///
/// A B-spline multiplies the wave of frequency ω by (sin(ω/2)/(ω/2))^support. For a polynomial, dividing by that is a
/// finite sum of derivatives.
pub fn open_fit(nodes: usize) -> Result<LineResampler> {
    let length = RATIO * nodes + 2 * PADDING;
    let place = |index: usize| ((index + PADDING) % length) as f64 - PADDING as f64;
    LineResampler::local(nodes, (0..length).map(|index| place(index) / RATIO as f64), &inverse_symbol())
}

/// The factor of each Taylor coefficient, for a parameter that counts nodes: that of x^d in (x/2 / sinh(x/2))^support,
/// times d!/RATIO^d.
fn inverse_symbol() -> [f64; SUPPORT] {
    let factorial = |n: usize| (1..=n).map(|k| k as f64).product::<f64>();
    let sinh = |n: usize| if n.is_multiple_of(2) { 0.5f64.powi(n as i32) / factorial(n + 1) } else { 0.0 };
    // From a f′ = -support a′ f.
    let mut series = [1.0; SUPPORT];
    for n in 1..SUPPORT {
        let terms = (1..=n).map(|k| ((SUPPORT * k + n - k) as f64) * sinh(k) * series[n - k]);
        series[n] = -terms.sum::<f64>() / n as f64;
    }
    std::array::from_fn(|degree| series[degree] * factorial(degree) / (RATIO as f64).powi(degree as i32))
}
