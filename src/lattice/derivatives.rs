//! Derivatives of the Epstein zeta function with respect to its form Q.
//!
//! Value l of degree d is (-1)^d (s/2)_d Σ' i^(2d-l) j^l Q^(-s/2-d). These values cancel heavily and differ by
//! many orders of magnitude, so the quick route, from the angular sums, bounds its own round-off and hands over
//! to a sum in extended precision when that bound is too large.

use super::double::Double;
use super::form::Reduced;
use super::theta::reciprocal_gamma;
use num_complex::Complex64;
use std::ops::{Add, Mul};

/// The coefficients of (a[0] + a[1] x)^m (b[0] + b[1] x)^n.
fn expand<T: Copy + From<f64> + Add<Output = T> + Mul<Output = T>>(a: [T; 2], m: usize, b: [T; 2], n: usize) -> Vec<T> {
    let mut product = vec![T::from(0.0); m + n + 1];
    product[0] = T::from(1.0);
    for done in 0..m + n {
        let factor = if done < m { a } else { b };
        for k in (1..=done + 1).rev() {
            product[k] = product[k] * factor[0] + product[k - 1] * factor[1];
        }
        product[0] = product[0] * factor[0];
    }
    product
}

/// Fills `values` from S(0, -s), S(2, -s), ... of the reduced form's unit lattice, unless round-off forbids it.
pub fn from_angular_sums(s: f64, form: &Reduced, sums: &[Complex64], values: &mut [f64]) -> bool {
    let degree = sums.len() - 1;
    let [length, shift] = form.unit_basis();
    // The caller's i and j, each as c conj(z) + conj(c) z.
    let [i, j] = [0, 1].map(|axis| {
        let first = form.basis[0][axis];
        let second = form.basis[1][axis];
        let c = Complex64::new(first / length, second * length - first * shift) / 2.0;
        [c, c.conj()]
    });
    let rising: f64 = (0..degree).map(|k| -(s / 2.0 + k as f64)).product();
    let factor = rising * form.area().powf(-s / 2.0 - degree as f64);
    let largest = sums.iter().fold(1.0, |largest: f64, sum| largest.max(sum.l1_norm()));
    values.iter_mut().enumerate().all(|(l, value)| {
        let harmonics = &expand(i, 2 * degree - l, j, l)[degree..];
        let sum: f64 = harmonics.iter().zip(sums).map(|(c, sum)| 2.0 * (c * sum).re).sum();
        *value = factor * (sum - (harmonics[0] * sums[0]).re);
        let size = (4.0 * i[0].norm_sqr()).powi((2 * degree - l) as i32) * (4.0 * j[0].norm_sqr()).powi(l as i32);
        let round_off = (8.0 + s.abs() + 4.0 * degree as f64) * f64::EPSILON * largest * size.sqrt() * factor.abs();
        round_off <= 1e-13 * value.abs().max(1.0)
    })
}

/// Fills `values` from (-1)^d/Γ(s/2) ∫ t^(s/2+d) Σ i^(2d-l) j^l exp(-t Q) du, t = e^u, by the trapezoidal rule.
///
/// The degree is at least 1. For small t the sum over the lattice equals its integral, so the rest of the rule
/// is a geometric series, whose closed form continues the result to s < 2.
pub fn in_extended_precision(s: f64, form: &Reduced, values: &mut [f64]) {
    let top = values.len() - 1;
    let a = s / 2.0;
    let exponent = Double::from(a) + (top / 2) as f64;
    let cutoff = 85.0 + 4.0 * top as f64 / 2.0 + 3.0 * a.max(0.0);
    let step = if exponent.high > 25.0 { 0.0625 } else { 0.093_75 };
    let first = ((std::f64::consts::PI.powi(2) / (cutoff * form.g.high)).ln() / step).floor() as i32;
    let last = ((cutoff / form.e.high).ln() / step).ceil() as i32;
    let mut moments = vec![Double::default(); top + 1];
    for node in first..=last {
        let u = Double::from(f64::from(node) * step);
        let mut weight = (exponent * u).exp();
        if node == first {
            let ratio = (Double::from(1.0) - a) * step;
            weight = weight / (Double::from(1.0) - ratio.exp());
        }
        add_gaussian_moments(form, u.exp(), cutoff, weight, &mut moments);
    }
    let sign = if top.is_multiple_of(4) { 1.0 } else { -1.0 };
    // Two halves of the power of the scale, lest it overflow where the product does not.
    let half = form.scale.powf(-a / 2.0) * form.scale.sqrt().powi(-(top as i32) / 2);
    let [i, j] = [0, 1].map(|axis| [form.basis[0][axis].into(), form.basis[1][axis].into()]);
    for (l, value) in values.iter_mut().enumerate() {
        let terms = expand::<Double>(i, top - l, j, l).into_iter().zip(&moments);
        let sum = terms.fold(Double::default(), |sum, (coefficient, &moment)| sum + coefficient * moment);
        *value = sign * step * reciprocal_gamma(a) * sum.high * half * half;
    }
}

/// Adds `weight` Σ i^(top-l) j^l exp(-t Q) to `moments[l]`, in the reduced basis.
fn add_gaussian_moments(form: &Reduced, t: Double, cutoff: f64, weight: Double, moments: &mut [Double]) {
    let top = moments.len() - 1;
    // t Q = along (i - centre)^2 + across j^2.
    let along = t * form.e;
    let across = t * form.determinant / form.e;
    let mut row = vec![Double::default(); top + 1];
    for j in (0..=(cutoff / across.high).sqrt() as i32).map(f64::from) {
        row_moments(along, -form.f / form.e * j, cutoff - across.high * j * j, cutoff, &mut row);
        let mut factor = (-across * (j * j)).exp() * weight * if j == 0.0 { 1.0 } else { 2.0 };
        for l in 0..=top {
            moments[l] = moments[l] + row[top - l] * factor;
            factor = factor * j;
        }
    }
}

/// `row[n]` = Σ i^n exp(-along (i - centre)^2) over the terms whose exponent is within `room`.
fn row_moments(along: Double, centre: Double, room: f64, cutoff: f64, row: &mut [Double]) {
    if along.high * cutoff < std::f64::consts::PI.powi(2) {
        // So wide a Gaussian has the same sum as integral.
        row[0] = (Double::PI / along).sqrt();
        row[1] = row[0] * centre;
        for n in 2..row.len() {
            row[n] = row[n - 1] * centre + row[n - 2] * (n - 1) as f64 / (along * 2.0);
        }
        return;
    }
    row.fill(Double::default());
    let middle = centre.high.round();
    let reach = (room.max(0.0) / along.high).sqrt() + 1.0;
    let offset = Double::from(middle) - centre;
    let peak = (-along * offset * offset).exp();
    let shrink = (-along * 2.0).exp();
    // Outward from the peak on both sides at once, so that a symmetric row cancels exactly.
    let mut ratios = [1.0, -1.0].map(|side| (-along * (offset * (2.0 * side) + 1.0)).exp());
    let mut values = [peak; 2];
    for k in (0..=reach as i32).map(f64::from) {
        let mut terms = if k == 0.0 { [peak, Double::default()] } else { values };
        for moment in row.iter_mut() {
            *moment = *moment + (terms[0] + terms[1]);
            terms = [terms[0] * (middle + k), terms[1] * (middle - k)];
        }
        values = [values[0] * ratios[0], values[1] * ratios[1]];
        ratios = ratios.map(|ratio| ratio * shrink);
    }
}
