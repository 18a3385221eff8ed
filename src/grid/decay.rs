//! What is known of the spectrum of a field on a grid.

use std::f64::consts::PI;

/// Waves of sixteen cells are long, and no grid resolves a field whose waves have fewer than four.
const LONG_WAVE: f64 = PI / 8.0;
const SHORTEST_WAVE: f64 = PI / 2.0;

/// A bound on the size of each mode along a grid line: 1 up to a frequency, and falling geometrically from there to the
/// Nyquist limit. Frequencies are in radians to a cell.
#[derive(Clone, Copy, PartialEq)]
pub struct Decay {
    pub plateau: f64,
    /// Minus the logarithm of the size at the Nyquist limit.
    pub digits: f64,
}

impl Decay {
    /// Any field that the samples can hold.
    pub const NONE: Self = Self { plateau: PI, digits: 0.0 };

    /// A field that the grid resolves to a relative error. Its long waves may have any size, and so may those that are no
    /// shorter than the kernel's own, which has `wave` radians to a cell.
    pub fn resolved(error: f64, wave: f64) -> Self {
        Self { plateau: wave.abs().clamp(LONG_WAVE, SHORTEST_WAVE), digits: -error.ln() }
    }

    pub fn size(self, frequency: f64) -> f64 {
        if frequency.min(PI) <= self.plateau {
            return 1.0;
        }
        (-self.digits * (frequency - self.plateau) / (PI - self.plateau)).exp()
    }

    /// The largest derivative of a degree that any mode has.
    pub fn largest_derivative(self, degree: usize) -> f64 {
        let peak = (degree as f64 * (PI - self.plateau) / self.digits).max(self.plateau).min(PI);
        peak.powi(degree as i32) * self.size(peak)
    }

    /// The frequency at which the modes have fallen by this share of their digits.
    pub fn frequency(self, share: f64) -> f64 {
        self.plateau + (PI - self.plateau) * share.min(1.0)
    }
}
