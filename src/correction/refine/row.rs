//! The correction of one target, as weights on chunks of the density's spline coefficients.

use crate::error::Result;
use crate::kernel::{Integrand, Shape};
use crate::memory::{copy, extend_to, grow, zeros};
use crate::simd::{Lanes, vectorised};
use crate::surface::spline::{CHUNK, add_multiple};
use num_complex::Complex64;
use std::f64::consts::PI;

/// How the channels of all terms share the slots of a row, a slot for each real channel.
pub struct Layout {
    pub slots: usize,
    /// Whether slots, inputs and outputs come in pairs of a real and an imaginary part.
    pub complex: bool,
    /// What multiplies each term's channels, with the 1/4π.
    pub factors: Vec<Complex64>,
    /// The real matrix: (output, input, slot, factor).
    entries: Vec<(usize, usize, usize, f64)>,
    /// The slot and the weight, on the density at the target itself, of the jump term.
    pub jump: (usize, f64),
}

impl Layout {
    pub fn new(integrand: &Integrand) -> Self {
        // Kernels that can be combined have the same couplings up to a factor, or a part of them.
        let shape: &Shape = integrand.shapes().max_by_key(|shape| shape.channels).unwrap_or(integrand.shape());
        let width = integrand.width();
        let mut entries = Vec::new();
        for coupling in shape.couplings {
            for (part, other) in (0..width * width).map(|k| (k / width, k % width)) {
                let factor = if part + other == 2 { -coupling.factor } else { coupling.factor };
                entries.push((
                    coupling.output * width + (part ^ other),
                    coupling.input * width + other,
                    coupling.channel * width + part,
                    factor,
                ));
            }
        }
        let relative = |own: &Shape| own.couplings[0].factor / shape.couplings[0].factor / (4.0 * PI);
        let diagonal = entries.iter().find(|entry| entry.0 == entry.1).map_or((0, 1.0), |entry| (entry.2, entry.3));
        let jump: f64 = integrand.terms.iter().map(|term| term.0.shape().jump * term.1.re).sum();
        Self {
            slots: shape.channels * width,
            complex: integrand.kappa.is_some(),
            factors: integrand.terms.iter().map(|term| term.1 * relative(term.0.shape())).collect(),
            entries,
            jump: (diagonal.0, jump / diagonal.1),
        }
    }
}

#[derive(Default)]
pub struct Row {
    chunks: Vec<u32>,
    /// As [chunk][slot].
    weights: Vec<[f64; CHUNK]>,
}

impl Row {
    pub fn bytes(&self) -> usize {
        size_of_val(&self.chunks[..]) + size_of_val(&self.weights[..])
    }

    pub fn try_clone(&self) -> Result<Self> {
        Ok(Self { chunks: copy(&self.chunks)?, weights: copy(&self.weights)? })
    }

    /// Adds the correction of the density whose coefficients are `planes`, each `plane` doubles long.
    pub fn apply<V: Lanes>(&self, layout: &Layout, planes: &[f64], plane: usize, out: &mut [f64]) {
        vectorised!(V, {
            for &(output, input, slot, factor) in &layout.entries {
                let values = planes[input * plane..][..plane].as_chunks::<CHUNK>().0;
                let mut sums = [V::zero(); CHUNK];
                for (&chunk, weights) in self.chunks.iter().zip(self.weights.chunks_exact(layout.slots)) {
                    let (weights, values) = (&weights[slot], &values[chunk as usize]);
                    for k in 0..CHUNK / V::N {
                        sums[k] = V::load(&weights[k * V::N..]).fma(V::load(&values[k * V::N..]), sums[k]);
                    }
                }
                for k in 0..CHUNK / V::N {
                    out[output] += factor * sums[k].total();
                }
            }
        });
    }

    /// Adds the transpose of `apply`, times the target's `values`, to `planes`.
    pub fn apply_transposed<V: Lanes>(&self, layout: &Layout, values: &[f64], planes: &mut [f64], plane: usize) {
        // The real form of a complex matrix transposes to its conjugate transpose, so conjugate on both sides.
        vectorised!(V, {
            for &(output, input, slot, factor) in &layout.entries {
                let value = values[output] * if layout.complex && input % 2 != output % 2 { -factor } else { factor };
                for (&chunk, weights) in self.chunks.iter().zip(self.weights.chunks_exact(layout.slots)) {
                    add_multiple::<V>(
                        value,
                        &weights[slot],
                        &mut planes[input * plane + chunk as usize * CHUNK..][..CHUNK],
                    );
                }
            }
        });
    }
}

/// A row under construction.
pub struct RowBuilder {
    pub row: Row,
    slots: usize,
    /// For each chunk of a plane, one more than its place in the row, or 0.
    places: Vec<u32>,
}

impl RowBuilder {
    pub fn new(plane: usize, slots: usize) -> Result<Self> {
        Ok(Self { row: Row::default(), slots, places: zeros(plane / CHUNK)? })
    }

    pub fn clear(&mut self) {
        self.row.chunks.drain(..).for_each(|chunk| self.places[chunk as usize] = 0);
        self.row.weights.clear();
    }

    /// The weights of a chunk, a line for each slot.
    #[inline(always)]
    pub fn chunk(&mut self, chunk: usize) -> Result<&mut [[f64; CHUNK]]> {
        if self.places[chunk] == 0 {
            self.open(chunk)?;
        }
        Ok(&mut self.row.weights[(self.places[chunk] as usize - 1) * self.slots..][..self.slots])
    }

    fn open(&mut self, chunk: usize) -> Result<()> {
        let Row { chunks, weights } = &mut self.row;
        grow(chunks, 1)?;
        extend_to(weights, (chunks.len() + 1) * self.slots, [0.0; CHUNK])?;
        chunks.push(chunk as u32);
        self.places[chunk] = chunks.len() as u32;
        Ok(())
    }
}
