//! Trigonometric interpolation on periodic grids.
//!
//! On an even grid the highest mode is a cosine. Every operator here maps real data to real data, so one
//! complex transform carries two real lines.

use crate::engine::Engine;
use crate::error::Result;
use crate::memory::{HEADROOM, check_room, collect, zeros};
use crate::vector::max_abs;
use num_complex::Complex64;
use rustfft::{Fft, FftPlanner};
use std::f64::consts::TAU;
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

/// Interpolation along one direction.
pub struct LineResampler {
    sizes: [usize; 2],
    transforms: [Transform; 2],
    /// Each mode as its entry in the two spectra and its factor.
    modes: Vec<([usize; 2], Complex64)>,
}

/// The two lines and the scratch of a `LineResampler`.
pub struct LineBuffers {
    pub lines: [Vec<Complex64>; 2],
    scratch: [Vec<Complex64>; 2],
}

impl LineResampler {
    /// From `from` samples to `to`, multiplying mode k by `filter(k)`.
    pub fn new(from: usize, to: usize, filter: impl Fn(f64) -> Complex64) -> Result<Self> {
        let half = from as i64 / 2;
        let modes = collect((0..2 * half as usize + 1).map(|index| {
            let k = index as i64 - half;
            let share = if 2 * k.abs() == from as i64 { 0.5 } else { 1.0 };
            ([from, to].map(|n| k.rem_euclid(n as i64) as usize), filter(k as f64) * share / from as f64)
        }))?;
        Ok(Self { sizes: [from, to], transforms: [Transform::new(from)?, Transform::new(to)?], modes })
    }

    pub fn buffers(&self) -> Result<LineBuffers> {
        let scratch = [self.transforms[0].scratch()?, self.transforms[1].scratch()?];
        Ok(LineBuffers { lines: [zeros(self.sizes[0])?, zeros(self.sizes[1])?], scratch })
    }

    /// Maps line 0 to line 1, or by the transpose line 1 to line 0.
    pub fn run(&self, buffers: &mut LineBuffers, transpose: bool) {
        let (from, to) = (usize::from(transpose), usize::from(!transpose));
        self.transforms[from].forward(&mut buffers.lines[from], &mut buffers.scratch[from]);
        buffers.lines[to].fill(Complex64::ZERO);
        for &(at, factor) in &self.modes {
            let value = buffers.lines[from][at[from]];
            buffers.lines[to][at[to]] += value * if transpose { factor.conj() } else { factor };
        }
        self.transforms[to].inverse(&mut buffers.lines[to], &mut buffers.scratch[to]);
    }

    /// Resamples each row of `values`, which has `doubles` a node, and returns the rows as columns.
    fn pass(&self, engine: Engine, values: &[f64], doubles: usize, transpose: bool) -> Result<Vec<f64>> {
        let (from, to) = (usize::from(transpose), usize::from(!transpose));
        let n = self.sizes[from];
        let m = self.sizes[to];
        let rows = values.len() / (n * doubles);
        let mut mapped = zeros::<f64>(rows * m * doubles)?;
        let cost = 10.0 * (mapped.len() + values.len()) as f64;
        let pairs = values.chunks(2 * n * doubles).zip(mapped.chunks_mut(2 * m * doubles));
        engine.run(
            cost,
            pairs,
            || self.buffers(),
            |buffers, (input, output)| {
                for c in 0..doubles {
                    for (i, slot) in buffers.lines[from].iter_mut().enumerate() {
                        *slot =
                            Complex64::new(input[i * doubles + c], *input.get((n + i) * doubles + c).unwrap_or(&0.0));
                    }
                    self.run(buffers, transpose);
                    for (i, value) in buffers.lines[to].iter().enumerate() {
                        output[i * doubles + c] = value.re;
                        if let Some(slot) = output.get_mut((m + i) * doubles + c) {
                            *slot = value.im;
                        }
                    }
                }
                Ok(())
            },
        )?;
        let mut turned = zeros::<f64>(mapped.len())?;
        engine.each(cost / 10.0, turned.chunks_mut(8 * rows * doubles).enumerate(), |(block, columns)| {
            for (row, line) in mapped.chunks(m * doubles).enumerate() {
                for (column, node) in
                    columns.chunks_mut(rows * doubles).zip(line[8 * block * doubles..].chunks(doubles))
                {
                    column[row * doubles..][..doubles].iter_mut().zip(node).for_each(|(slot, value)| *slot = *value);
                }
            }
            Ok(())
        })?;
        Ok(turned)
    }
}

/// Interpolation from one grid to another.
pub struct Resampler(pub [LineResampler; 2]);

impl Resampler {
    /// The new grid's first node is at the parameters `shift`, counted in old nodes.
    pub fn shifted(from: [usize; 2], to: [usize; 2], shift: [f64; 2]) -> Result<Self> {
        let line =
            |a: usize| LineResampler::new(from[a], to[a], |k| Complex64::cis(TAU * k * shift[a] / from[a] as f64));
        Ok(Self([line(0)?, line(1)?]))
    }

    /// The size of the new grid.
    pub fn size(&self) -> [usize; 2] {
        [self.0[0].sizes[1], self.0[1].sizes[1]]
    }

    /// `values` has `doubles` a node.
    pub fn forward(&self, engine: Engine, values: &[f64], doubles: usize) -> Result<Vec<f64>> {
        self.0[1].pass(engine, &self.0[0].pass(engine, values, doubles, false)?, doubles, false)
    }

    pub fn transpose(&self, engine: Engine, values: &[f64], doubles: usize) -> Result<Vec<f64>> {
        self.0[1].pass(engine, &self.0[0].pass(engine, values, doubles, true)?, doubles, true)
    }
}

/// The largest amplitude of each mode 0 to n/2 along `axis`, over all lines and components.
pub fn amplitudes(size: [usize; 2], axis: usize, values: &[f64], doubles: usize) -> Result<Vec<f64>> {
    let n = size[axis];
    let strides = [doubles, doubles * size[0]];
    let transform = Transform::new(n)?;
    let mut line = zeros::<Complex64>(n)?;
    let mut scratch = transform.scratch()?;
    // Data of any size are squared at size 1.
    let scale = max_abs(&values[..n * size[1 - axis] * doubles]).max(f64::MIN_POSITIVE);
    let mut largest = zeros::<f64>(n / 2 + 1)?;
    for start in (0..size[1 - axis]).flat_map(|l| (0..doubles).map(move |c| l * strides[1 - axis] + c)) {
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

/// In each direction, the summed amplitudes of the top eighth of the modes, and at least of the top two.
/// A local feature spreads over many modes, so no one of them shows its size.
pub fn tails(size: [usize; 2], values: &[f64], doubles: usize) -> Result<[f64; 2]> {
    let tail = |modes: Vec<f64>| modes.iter().rev().take((modes.len() / 8).max(2)).sum::<f64>();
    Ok([tail(amplitudes(size, 0, values, doubles)?), tail(amplitudes(size, 1, values, doubles)?)])
}
