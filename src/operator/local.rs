//! Applies the weights of the plain rule.

use crate::correction::weights::Rule;
use crate::engine::Engine;
use crate::error::{Result, all_finite};
use crate::surface::Grid;
use num_complex::Complex64;
use std::ops::{AddAssign, Mul, Range};
use std::sync::atomic::{AtomicBool, Ordering};

/// The nodes that one work item covers.
const CHUNK: usize = 8192;

/// The weights of a range of nodes.
pub struct Local<'a> {
    pub rule: &'a Rule,
    pub grids: &'a [Grid],
    pub nodes: Range<usize>,
    pub weights: &'a [f64],
}

trait Value: bytemuck::Pod + AddAssign + Mul<Output = Self> + Send + Sync {}
impl Value for f64 {}
impl Value for Complex64 {}

impl Local<'_> {
    /// Adds the correction of a density on the whole surface to `out`, and tells whether all of that is finite.
    pub fn apply(&self, engine: Engine, density: &[f64], out: &mut [f64]) -> Result<bool> {
        let finite = AtomicBool::new(true);
        let (per_node, outputs) = (self.rule.per_node(), self.rule.integrand.doubles()[1]);
        let cost = 0.4 * self.weights.len() as f64;
        engine.each(cost, out.chunks_mut(CHUNK * outputs).enumerate(), |(chunk, out)| {
            let (first, weights) = (self.nodes.start + chunk * CHUNK, &self.weights[chunk * CHUNK * per_node..]);
            match self.rule.integrand.width() {
                1 => self.add_chunk(first, weights, density, out),
                _ => self.add_chunk::<Complex64>(
                    first,
                    bytemuck::cast_slice(weights),
                    bytemuck::cast_slice(density),
                    bytemuck::cast_slice_mut(out),
                ),
            }
            finite.fetch_and(all_finite(out), Ordering::Relaxed);
            Ok(())
        })?;
        Ok(finite.into_inner())
    }

    fn add_chunk<T: Value>(&self, mut node: usize, mut weights: &[T], density: &[T], mut out: &mut [T]) {
        let (shape, stencil) = (self.rule.integrand.shape(), &self.rule.stencil);
        let (block, reach) = (shape.inputs * shape.outputs, stencil.reach);
        while !out.is_empty() {
            let (grid, iu, iv) = self.place(node);
            // Away from the ends of a row, neighbours keep their distances in memory.
            let inner = block == 1 && iu >= reach && iu + reach < grid.nu;
            let run = if inner && self.neighbours(node).count() == stencil.offsets.len() {
                (grid.nu - reach - iu).min(out.len())
            } else {
                0
            };
            let (now, own);
            (now, out) = out.split_at_mut(run.max(1) * shape.outputs);
            (own, weights) = weights.split_at(run.max(1) * stencil.offsets.len() * block);
            let starts = stencil.offsets.iter().map(|&offset| grid.start + grid.neighbour(iu, iv, offset).unwrap_or(0));
            match if run > 0 { stencil.reach } else { usize::MAX } {
                0 => add_run::<T, 1>(own, density, starts, now),
                1 => add_run::<T, 9>(own, density, starts, now),
                2 => add_run::<T, 21>(own, density, starts, now),
                3 => add_run::<T, 37>(own, density, starts, now),
                4 => add_run::<T, 57>(own, density, starts, now),
                5 => add_run::<T, 81>(own, density, starts, now),
                _ => {
                    for (k, neighbour) in self.neighbours(node) {
                        let values = &density[neighbour * shape.inputs..][..shape.inputs];
                        for (sum, row) in now.iter_mut().zip(own[k * block..].chunks(shape.inputs)) {
                            row.iter().zip(values).for_each(|(&weight, &value)| *sum += weight * value);
                        }
                    }
                }
            }
            node += run.max(1);
        }
    }

    fn place(&self, node: usize) -> (&Grid, usize, usize) {
        let grid = &self.grids[self.grids.partition_point(|grid| grid.start <= node) - 1];
        (grid, (node - grid.start) % grid.nu, (node - grid.start) / grid.nu)
    }

    /// Each point of the stencil that lies on the grid, and its node.
    fn neighbours(&self, node: usize) -> impl Iterator<Item = (usize, usize)> {
        let (grid, iu, iv) = self.place(node);
        let offsets = self.rule.stencil.offsets.iter().enumerate();
        offsets.filter_map(move |(k, &offset)| Some((k, grid.start + grid.neighbour(iu, iv, offset)?)))
    }

    /// Calls `visit(column, weight)` for each entry in one row of the correction's matrix.
    pub fn visit_row(&self, row: usize, mut visit: impl FnMut(usize, &[f64])) {
        let (shape, width) = (self.rule.integrand.shape(), self.rule.integrand.width());
        let (node, output) = (row / shape.outputs, row % shape.outputs);
        for (k, neighbour) in self.neighbours(self.nodes.start + node) {
            let weights =
                &self.weights[node * self.rule.per_node() + k * self.rule.block() + output * shape.inputs * width..];
            for (input, weight) in weights.chunks(width).take(shape.inputs).enumerate() {
                visit(neighbour * shape.inputs + input, weight);
            }
        }
    }

    /// Adds the transposed correction of `values`, one for each row, to a field on the whole surface.
    pub fn add_transposed(&self, values: &[f64], out: &mut [f64]) {
        let width = self.rule.integrand.width();
        for (row, value) in values.chunks(width).enumerate() {
            let value = crate::scalar::complex(value);
            self.visit_row(row, |column, weight| {
                super::direct::add_scaled(width, value, weight, &mut out[column * width..][..width])
            });
        }
    }
}

/// The correction of consecutive nodes, whose k-th neighbours are consecutive from `starts[k]`.
fn add_run<T: Value, const SIZE: usize>(
    weights: &[T],
    density: &[T],
    mut starts: impl Iterator<Item = usize>,
    out: &mut [T],
) {
    let lines: [&[T]; SIZE] = std::array::from_fn(|_| &density[starts.next().unwrap_or(0)..][..out.len()]);
    for (i, (slot, weights)) in out.iter_mut().zip(weights.as_chunks::<SIZE>().0).enumerate() {
        // Three partial sums hide the latency of the additions.
        let mut sums = [T::zeroed(); 3];
        for k in 0..SIZE {
            sums[k % 3] += weights[k] * lines[k][i];
        }
        sums.into_iter().for_each(|sum| *slot += sum);
    }
}
