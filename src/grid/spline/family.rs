//! The splines of one direction.

use crate::grid::decay::Decay;
use std::f64::consts::{FRAC_1_SQRT_2, PI};

/// The coefficients to a cell, in each direction. More would allow narrower splines, but make rows longer.
pub const RATIO: usize = 2;
/// B-splines of this support follow every mode to round-off, so the cap costs no accuracy.
pub const MAX_SUPPORT: usize = 32;
/// The factor before the exponential in the error of Kaiser-Bessel functions. The tests measure it.
const KAISER_ERROR: f64 = 24.0;
/// Narrows their spectrum, which lowers the error at the Nyquist limit threefold (Beatty, Nishimura and Pauly, 2005).
const KAISER_NARROWING: f64 = 0.8;

/// Kaiser-Bessel functions of the second support reach round-off, so that cap costs no accuracy either.
const KAISER_SUPPORTS: [usize; 2] = [4, 18];

pub type Basis = [f64; MAX_SUPPORT];

/// Raises the B-splines at `t` in a cell from `support` points to one more.
fn raise(values: &mut Basis, support: usize, t: f64) {
    let scale = 1.0 / support as f64;
    let mut before = 0.0;
    for (k, value) in values[..=support].iter_mut().enumerate() {
        let own = *value;
        *value = ((t + (support - k) as f64) * before + ((k + 1) as f64 - t) * own) * scale;
        before = own;
    }
}

#[derive(Clone, Copy, PartialEq)]
pub struct Family {
    /// The coefficients that a point depends on, an even number.
    pub support: usize,
    kaiser: bool,
}

impl Family {
    /// The narrowest B-splines, of a support of `least` or more, that follow modes 0, 1, ... of these amplitudes on a
    /// line of `nodes` to within `error`.
    pub fn following(modes: &[f64], nodes: usize, least: usize, error: f64) -> Self {
        let alias = |k: usize| k as f64 / (RATIO * nodes - k) as f64;
        let miss = |support: usize| (0..).zip(modes).map(|(k, size)| size * alias(k).powi(support as i32)).sum::<f64>();
        let mut supports = (least.next_multiple_of(2)..MAX_SUPPORT).step_by(2);
        Self { support: supports.find(|&support| miss(support) < error).unwrap_or(MAX_SUPPORT), kaiser: false }
    }

    /// B-splines of a support of `least` or more that follow the modes of a field to a relative error.
    pub fn b_spline(least: usize, decay: Decay, error: f64) -> Self {
        /// The modes that stand for all. A support's worst one spans about two of these.
        const MODES: usize = 8;
        if decay == Decay::NONE {
            // On a line of two nodes, mode 1 is at the Nyquist limit. It has an alias on either side.
            return Self::following(&[0.0, 2.0], 2, least, error);
        }
        let sizes: [f64; MODES + 1] = std::array::from_fn(|k| decay.size(PI * k as f64 / MODES as f64));
        Self::following(&sizes, 2 * MODES, least, error)
    }

    /// The narrower of the two kinds, for values alone.
    pub fn narrowest(decay: Decay, error: f64) -> Self {
        let [smooth, kaiser] = [Self::b_spline(KAISER_SUPPORTS[0], decay, error), Self::kaiser(error)];
        if decay != Decay::NONE && smooth.support <= kaiser.support { smooth } else { kaiser }
    }

    /// Kaiser-Bessel functions that follow any mode to a relative error.
    fn kaiser(error: f64) -> Self {
        let support = ((KAISER_ERROR / error).ln() / (PI * FRAC_1_SQRT_2)).ceil() as usize;
        Self { support: support.clamp(KAISER_SUPPORTS[0], KAISER_SUPPORTS[1]).next_multiple_of(2), kaiser: true }
    }

    /// What the splines make of the coefficients exp(i frequency k), at a coefficient's own place. It is real.
    pub fn symbol(self) -> impl Fn(f64) -> f64 {
        let mut values = [[0.0; MAX_SUPPORT]];
        self.taylor(0.0, &mut values);
        let place = move |k: usize| k as f64 + 1.0 - (self.support / 2) as f64;
        move |frequency| (0..self.support).map(|k| values[0][k] * (frequency * place(k)).cos()).sum()
    }

    /// `table[d][k]` is the Taylor coefficient of degree d, at `t` in a cell, of the spline number k of those
    /// that reach the cell. The first belongs to the coefficient `support`/2 - 1 before the cell. Kaiser-Bessel
    /// functions are cut off at their ends, so they give values only.
    pub fn taylor(self, t: f64, table: &mut [Basis]) {
        table.fill([0.0; MAX_SUPPORT]);
        if self.kaiser { self.kaiser_values(t, &mut table[0]) } else { b_spline_taylor(self.support, t, table) }
    }

    /// I_0(2 sqrt(y)) = Σ y^n/n!², at y = c (half² - x²).
    fn kaiser_values(self, t: f64, values: &mut Basis) {
        let half = (self.support / 2) as f64;
        let c = PI * PI * ((1.0 - 0.5 / RATIO as f64).powi(2) - KAISER_NARROWING / (4.0 * half * half));
        let y: Basis = std::array::from_fn(|k| c * (k as f64 + 1.0 - t) * (2.0 * half - 1.0 - k as f64 + t));
        let scale = (-2.0 * half * c.sqrt()).exp();
        for n in (1..=14 + 2 * self.support + self.support / 2).rev() {
            let factor = 1.0 / (n * n) as f64;
            values[..self.support].iter_mut().zip(y).for_each(|(sum, y)| *sum = scale + *sum * (y * factor));
        }
    }
}

fn b_spline_taylor(support: usize, t: f64, table: &mut [Basis]) {
    let mut values = [0.0; MAX_SUPPORT];
    values[0] = 1.0;
    for lower in 1..=support {
        if let Some(row) = table.get_mut(support - lower) {
            *row = values;
            for d in 1..=support - lower {
                for k in (0..lower + d).rev() {
                    row[k] = (if k > 0 { row[k - 1] } else { 0.0 } - row[k]) / d as f64;
                }
            }
        }
        if lower < support {
            raise(&mut values, lower, t);
        }
    }
}

/// The Taylor coefficients of the splines of one direction, kept for the fraction last used.
pub struct TaylorTable {
    key: Option<(Family, f64)>,
    pub rows: Vec<Basis>,
}

impl TaylorTable {
    pub fn new(degree: usize) -> Self {
        Self { key: None, rows: vec![[0.0; MAX_SUPPORT]; degree + 1] }
    }

    pub fn update(&mut self, family: Family, fraction: f64) {
        if self.key.replace((family, fraction)) != Some((family, fraction)) {
            family.taylor(fraction, &mut self.rows);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use num_complex::Complex64;

    #[test]
    fn kaiser_functions_follow_every_mode_to_about_the_error_asked() {
        for asked in (6..28).map(|k| 10f64.powf(-f64::from(k) / 2.0)) {
            let family = Family::kaiser(asked);
            let spline = |frequency: f64, t: f64| {
                let mut values = [[0.0; MAX_SUPPORT]];
                family.taylor(t, &mut values);
                (0..family.support)
                    .map(|k| Complex64::from_polar(values[0][k], frequency * k as f64))
                    .sum::<Complex64>()
            };
            for (mode, place) in (0..=20).flat_map(|mode| (0..10).map(move |place| (mode, place))) {
                let frequency = PI * f64::from(mode) / (20 * RATIO) as f64;
                let t = f64::from(place) / 10.0;
                let error = (spline(frequency, t) / spline(frequency, 0.0) - Complex64::cis(frequency * t)).norm();
                assert!(error < 1.6 * asked, "{asked:e}: {error:e}");
            }
        }
    }
}
