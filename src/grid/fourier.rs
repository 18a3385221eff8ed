//! Fourier transforms along the lines of a periodic grid, and the sizes of its modes.

use crate::error::Result;
use crate::memory::{HEADROOM, check_room, zeros};
use crate::vector::max_abs;
use num_complex::Complex64;
use rustfft::{Fft, FftPlanner};
use std::sync::Arc;

/// Unnormalised transforms of one length.
pub struct Transform {
    forward: Arc<dyn Fft<f64>>,
    inverse: Arc<dyn Fft<f64>>,
}

impl Transform {
    pub fn new(n: usize) -> Result<Self> {
        // The planner aborts if its tables find no room.
        check_room(HEADROOM + 512 * n)?;
        let mut planner = FftPlanner::new();
        Ok(Self { forward: planner.plan_fft_forward(n), inverse: planner.plan_fft_inverse(n) })
    }

    pub fn length(&self) -> usize {
        self.forward.len()
    }

    pub fn scratch(&self) -> Result<Vec<Complex64>> {
        zeros(self.forward.get_inplace_scratch_len().max(self.inverse.get_inplace_scratch_len()))
    }

    pub fn forward(&self, line: &mut [Complex64], scratch: &mut [Complex64]) {
        self.forward.process_with_scratch(line, scratch);
    }

    pub fn inverse(&self, line: &mut [Complex64], scratch: &mut [Complex64]) {
        self.inverse.process_with_scratch(line, scratch);
    }
}

/// A length from `least` on whose transforms are fast.
pub fn smooth_length(least: usize) -> usize {
    [4, 5, 6].map(|odd| odd * least.div_ceil(odd).next_power_of_two()).into_iter().min().unwrap_or(least)
}

/// The signed mode number of entry k of a transform of length n; positive for the highest of an even one.
pub fn mode(k: usize, n: usize) -> f64 {
    if 2 * k <= n { k as f64 } else { k as f64 - n as f64 }
}

/// The largest amplitude of each mode 0 to n/2 along `axis`, over all lines and components.
pub fn amplitudes(size: [usize; 2], axis: usize, values: &[f64], doubles: usize) -> Result<Vec<f64>> {
    some_amplitudes(size, axis, values, doubles, usize::MAX)
}

/// `amplitudes` over an even spread of at most so many lines.
pub fn some_amplitudes(size: [usize; 2], axis: usize, values: &[f64], doubles: usize, most: usize) -> Result<Vec<f64>> {
    let n = size[axis];
    let taken = size[1 - axis].min(most);
    let lines = (0..taken).map(|k| k * size[1 - axis] / taken);
    let strides = [doubles, doubles * size[0]];
    let transform = Transform::new(n)?;
    let mut line = zeros::<Complex64>(n)?;
    let mut scratch = transform.scratch()?;
    // Data of any size are squared at size 1.
    let scale = max_abs(&values[..n * size[1 - axis] * doubles]).max(f64::MIN_POSITIVE);
    let mut largest = zeros::<f64>(n / 2 + 1)?;
    for start in lines.flat_map(|l| (0..doubles).map(move |c| l * strides[1 - axis] + c)) {
        for (i, slot) in line.iter_mut().enumerate() {
            *slot = (values[start + i * strides[axis]] / scale).into();
        }
        transform.forward(&mut line, &mut scratch);
        for (slot, value) in largest.iter_mut().zip(&line) {
            *slot = slot.max(value.norm_sqr());
        }
    }
    for (k, slot) in largest.iter_mut().enumerate() {
        *slot = slot.sqrt() / n as f64 * scale * if k == 0 || 2 * k == n { 1.0 } else { 2.0 };
    }
    Ok(largest)
}

/// The summed amplitudes of the top eighth of the modes, and at least of the top two. A local feature spreads over many
/// modes, so no one of them shows its size.
pub fn tail_of(modes: &[f64]) -> f64 {
    modes.iter().rev().take((modes.len() / 8).max(2)).sum()
}

/// The tail in each direction.
pub fn tails(size: [usize; 2], values: &[f64], doubles: usize) -> Result<[f64; 2]> {
    Ok([tail_of(&amplitudes(size, 0, values, doubles)?), tail_of(&amplitudes(size, 1, values, doubles)?)])
}
