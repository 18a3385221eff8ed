//! The correction of one target, as weights on chunks of the density's spline coefficients.

use super::layout::Layout;
use crate::error::Result;
use crate::grid::spline::{CHUNK, add_multiple};
use crate::memory::{copy, extend_to, grow, zeros};
use crate::simd::{Aligned, Lanes, vectorised};

#[derive(Default)]
pub struct SplineRow {
    /// The number of each chunk in a plane.
    chunks: Vec<u32>,
    /// As [chunk][slot].
    weights: Vec<Aligned>,
}

impl SplineRow {
    pub fn bytes(&self) -> usize {
        size_of_val(&self.chunks[..]) + size_of_val(&self.weights[..])
    }

    pub fn chunks(&self) -> &[u32] {
        &self.chunks
    }

    /// The weights of the chunk at an index of `chunks`, a line for each slot.
    #[inline(always)]
    pub fn weights(&self, index: usize, slots: usize) -> &[[f64; CHUNK]] {
        bytemuck::cast_slice(&self.weights[index * slots..][..slots])
    }

    pub fn try_clone(&self) -> Result<Self> {
        Ok(Self { chunks: copy(&self.chunks)?, weights: copy(&self.weights)? })
    }

    /// Adds the correction of the density whose coefficients are `planes`, each `length` doubles long.
    pub fn apply<V: Lanes>(&self, layout: &Layout, planes: &[f64], length: usize, out: &mut [f64]) {
        vectorised!(V, {
            for entry in &layout.entries {
                let plane = planes[entry.input * length..][..length].as_chunks::<CHUNK>().0;
                let mut sums = [V::zero(); CHUNK];
                for (&chunk, slots) in self.chunks.iter().zip(self.weights.chunks_exact(layout.slots)) {
                    let weights = &slots[entry.slot].0;
                    let values = &plane[chunk as usize];
                    for k in 0..CHUNK / V::N {
                        sums[k] = V::load(&weights[k * V::N..]).fma(V::load(&values[k * V::N..]), sums[k]);
                    }
                }
                for k in 0..CHUNK / V::N {
                    out[entry.output] += entry.factor * sums[k].total();
                }
            }
        });
    }

    /// Adds the transpose of `apply`, times the target's `values`, to `planes`.
    pub fn apply_transposed<V: Lanes>(&self, layout: &Layout, values: &[f64], planes: &mut [f64], length: usize) {
        vectorised!(V, {
            for entry in &layout.entries {
                let plane = planes[entry.input * length..][..length].as_chunks_mut::<CHUNK>().0;
                let value = values[entry.output] * entry.transposed_factor;
                for (&chunk, slots) in self.chunks.iter().zip(self.weights.chunks_exact(layout.slots)) {
                    add_multiple::<V>(value, &slots[entry.slot].0, &mut plane[chunk as usize]);
                }
            }
        });
    }
}

/// A row under construction.
pub struct RowBuilder {
    pub row: SplineRow,
    slots: usize,
    /// For each chunk of a plane, one more than its place in the row, or 0.
    places: Vec<u32>,
}

impl RowBuilder {
    /// `length` is that of a plane.
    pub fn new(length: usize, slots: usize) -> Result<Self> {
        Ok(Self { row: SplineRow::default(), slots, places: zeros(length / CHUNK)? })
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
        Ok(bytemuck::cast_slice_mut(
            &mut self.row.weights[(self.places[chunk] as usize - 1) * self.slots..][..self.slots],
        ))
    }

    fn open(&mut self, chunk: usize) -> Result<()> {
        let SplineRow { chunks, weights } = &mut self.row;
        grow(chunks, 1)?;
        extend_to(weights, (chunks.len() + 1) * self.slots, Aligned::default())?;
        chunks.push(chunk as u32);
        self.places[chunk] = chunks.len() as u32;
        Ok(())
    }
}
