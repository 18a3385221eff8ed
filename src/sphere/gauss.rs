//! One node of a Gauss-Legendre rule of any size, as an angle.

use std::f64::consts::PI;

/// From this many nodes on, the asymptotic series is good to round-off. Its first missing term is about ν⁻⁶/20.
const ASYMPTOTIC: usize = 300;
/// The series starts either iteration with three digits or more, and each step doubles them.
const NEWTON_STEPS: usize = 3;

/// A node x = cos(angle), and its weight in a rule on (-1, 1).
pub struct GaussNode {
    pub angle: f64,
    pub weight: f64,
}

/// Node number `index` from x = 1, which must not be past the middle, of a rule of `count` nodes.
pub fn gauss_node(count: usize, index: usize) -> GaussNode {
    debug_assert!(2 * index < count);
    let mut node = from_series(count, index);
    for _ in 0..if count < ASYMPTOTIC { NEWTON_STEPS } else { 0 } {
        let [value, slope] = legendre(count, node.angle);
        // At a zero the slope changes by -cot θ times itself, which carries it through the last step.
        let step = -value / slope;
        node = GaussNode { angle: node.angle + step, weight: 2.0 / (slope * (1.0 - step / node.angle.tan())).powi(2) };
    }
    node
}

/// θ = α + F1/ν² + F2/ν⁴, for ν = count + 1/2 and a zero να of J0 (Bogaert, SIAM J. Sci. Comput. 36, 2014). The weight is
/// 2 sin θ dθ/dα / (ν² α J1²).
fn from_series(count: usize, index: usize) -> GaussNode {
    let nu = count as f64 + 0.5;
    let zero = bessel_zero(index);
    let alpha = zero / nu;
    let cot = 1.0 / alpha.tan();
    let csc2 = 1.0 + cot * cot;
    let first = (cot - 1.0 / alpha) / 8.0;
    let second = (6.0 * csc2 / alpha + 25.0 / alpha.powi(3) - cot * (31.0 * cot * cot + 33.0)) / 384.0;
    let first_slope = (1.0 / (alpha * alpha) - csc2) / 8.0;
    let second_slope =
        (csc2 * (93.0 * cot * cot + 33.0 - 12.0 * cot / alpha - 6.0 / (alpha * alpha)) - 75.0 / alpha.powi(4)) / 384.0;
    let angle = alpha + (first + second / (nu * nu)) / (nu * nu);
    let slope = 1.0 + (first_slope + second_slope / (nu * nu)) / (nu * nu);
    GaussNode { angle, weight: 2.0 * angle.sin() * slope / (nu * zero * libm::j1(zero).powi(2)) }
}

/// Zero number `index` of J0, from McMahon's first two terms.
fn bessel_zero(index: usize) -> f64 {
    let leading = PI * (index as f64 + 0.75);
    (0..NEWTON_STEPS).fold(leading + 0.125 / leading, |x, _| x + libm::j0(x) / libm::j1(x))
}

/// P_n(cos θ) and its derivative in θ. The recurrence is on differences, which keeps the digits of a small angle.
fn legendre(degree: usize, angle: f64) -> [f64; 2] {
    let versine = 2.0 * (angle / 2.0).sin().powi(2);
    let mut value = 1.0;
    let mut difference = 0.0;
    for k in (0..degree).map(|k| k as f64) {
        difference = (k * difference - (2.0 * k + 1.0) * versine * value) / (k + 1.0);
        value += difference;
    }
    [value, degree as f64 * (difference - versine * value) / angle.sin()]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rules_of_any_size_integrate_their_highest_cosine() {
        for count in [2, 6, 40, ASYMPTOTIC - 2, ASYMPTOTIC, 5000] {
            for frequency in [0.0, 2.0, 2.0 * count as f64 - 2.0] {
                let term = |node: GaussNode| 2.0 * node.weight * (frequency * node.angle).cos();
                let sum: f64 = (0..count / 2).map(|index| term(gauss_node(count, index))).sum();
                let error = sum - 2.0 / (1.0 - frequency * frequency);
                assert!(error.abs() < 4e-15 + 2e-16 * frequency, "{count} nodes, frequency {frequency}: {error:e}");
            }
        }
    }
}
