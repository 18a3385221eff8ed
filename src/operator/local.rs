//! Applies the weights of the plain rule.

use super::direct::add_scaled;
use crate::correction::weights::Rule;
use crate::engine::Engine;
use crate::error::{Result, all_finite};
use crate::memory::reserved;
use crate::scalar::complex;
use crate::simd::{Lanes, MAX_LANES, Wide, dispatch, prefetch, vectorised};
use crate::surface::{Grid, Surface};
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};

/// The nodes that one work item covers.
const CHUNK: usize = 1024;
/// The most rows of a stencil.
const MAX_SPAN: usize = 11;

/// The weights of a range of nodes.
pub struct Local<'a> {
    pub rule: &'a Rule,
    /// The surface, or else the one grid that the nodes are on.
    pub bodies: Option<&'a Surface>,
    pub grid: &'a Grid,
    pub nodes: Range<usize>,
    pub weights: &'a [f64],
}

/// Adds the correction of consecutive nodes, given their weights and where each row of the first one's stencil begins.
type Run = fn(&[f64], &[&[f64]; MAX_SPAN], &mut [f64]);

impl Local<'_> {
    /// Adds the correction of a density on the whole surface to `out`.
    pub fn apply(&self, engine: Engine, density: &[f64], out: &mut [f64]) -> Result<()> {
        let (run, outputs) = (self.run(engine), self.rule.integrand.doubles()[1]);
        engine.each(0.4 * self.weights.len() as f64, out.chunks_mut(CHUNK * outputs).enumerate(), |(chunk, out)| {
            self.add_chunk(run, chunk * CHUNK, density, out);
            Ok(())
        })
    }

    /// Sets `out` to `base`, if there is one, and adds the correction. If the result is not finite it puts back
    /// what `out` held and returns false: looking at the weights first would double the time.
    pub fn apply_or_undo(
        &self,
        engine: Engine,
        density: &[f64],
        base: Option<&[f64]>,
        out: &mut [f64],
    ) -> Result<bool> {
        let (run, length) = (self.run(engine), CHUNK * self.rule.integrand.doubles()[1]);
        let finite = AtomicBool::new(true);
        // Room that is not filled costs no pass of its own.
        let mut pieces: Vec<Vec<f64>> = reserved(out.len().div_ceil(length))?;
        for chunk in out.chunks(length) {
            pieces.push(reserved(chunk.len())?);
        }
        engine.each(
            0.4 * self.weights.len() as f64,
            out.chunks_mut(length).zip(&mut pieces).enumerate(),
            |(chunk, (out, undo))| {
                undo.extend_from_slice(out);
                if let Some(base) = base {
                    out.copy_from_slice(&base[chunk * length..][..out.len()]);
                    base.iter()
                        .skip((chunk + 1) * length)
                        .take(length)
                        .step_by(8)
                        .for_each(|next| prefetch(std::ptr::from_ref(next).cast()));
                }
                self.add_chunk(run, chunk * CHUNK, density, out);
                finite.fetch_and(all_finite(out), Ordering::Relaxed);
                Ok(())
            },
        )?;
        let finite = finite.into_inner();
        if !finite {
            out.chunks_mut(length).zip(&mut pieces).for_each(|(out, undo)| out.copy_from_slice(undo));
        }
        Ok(finite)
    }

    fn run(&self, engine: Engine) -> Run {
        fn of_reach<V: Lanes, const WIDTH: usize>(reach: usize) -> Run {
            [
                add_run::<V, WIDTH, 0>,
                add_run::<V, WIDTH, 1>,
                add_run::<V, WIDTH, 2>,
                add_run::<V, WIDTH, 3>,
                add_run::<V, WIDTH, 4>,
                add_run::<V, WIDTH, 5>,
            ][reach]
        }
        let reach = self.rule.stencil.reach;
        dispatch!(engine.level.narrow(), V => match self.rule.integrand.width() {
            1 => of_reach::<V, 1>(reach),
            _ if const { V::N == 1 } => of_reach::<Wide<V, 2>, 2>(reach),
            _ => of_reach::<V, 2>(reach),
        })
    }

    /// `out` belongs to the nodes from number `first` of the range on.
    fn add_chunk(&self, run: Run, mut first: usize, density: &[f64], mut out: &mut [f64]) {
        let (width, [inputs, outputs]) = (self.rule.integrand.width(), self.rule.integrand.doubles());
        let (reach, per_node) = (self.rule.stencil.reach, self.rule.per_node());
        while !out.is_empty() {
            let (grid, start, iu, iv) = self.place(self.nodes.start + first);
            let weights = &self.weights[first * per_node..];
            // Away from the ends of a row, neighbours keep their distances in memory. Vectors read past the last one.
            let mut length =
                if inputs * outputs == width * width && iu >= reach { (grid.nu - iu).saturating_sub(reach) } else { 0 };
            length = length.min(out.len() / outputs).min(weights.len().saturating_sub(MAX_LANES) / per_node);
            let mut rows: [&[f64]; MAX_SPAN] = [&[]; MAX_SPAN];
            for (row, dv) in rows.iter_mut().zip(-(reach as i32)..=reach as i32) {
                *row = grid
                    .neighbour(iu, iv, [-(reach as i32), dv])
                    .map_or(&[], |node| &density[(start + node) * inputs..]);
                length = length.min((row.len() / inputs).saturating_sub(2 * reach + MAX_LANES));
            }
            let now;
            (now, out) = out.split_at_mut(length.max(1) * outputs);
            if length > 0 {
                run(weights, &rows, now);
            } else {
                for (row, sum) in (first * outputs / width..).zip(now.chunks_mut(width)) {
                    self.visit_row(row, |column, weight| {
                        add_scaled(width, complex(weight), &density[column * width..][..width], sum)
                    });
                }
            }
            first += length.max(1);
        }
    }

    /// A node's grid, the number of that grid's first node in the whole surface, and the node's indices.
    fn place(&self, node: usize) -> (&Grid, usize, usize, usize) {
        let (grid, start, index) = self.bodies.map_or((self.grid, 0, node), |surface| {
            let (body, index) = surface.locate(node);
            (&surface.bodies[body].grid, surface.bodies[body].whole.start, index)
        });
        (grid, start, index % grid.nu, index / grid.nu)
    }

    /// Calls `visit(column, weight)` for each entry in one row of the correction's matrix.
    pub fn visit_row(&self, row: usize, mut visit: impl FnMut(usize, &[f64])) {
        let (shape, width, block) = (self.rule.integrand.shape(), self.rule.integrand.width(), self.rule.block());
        let (node, output) = (row / shape.outputs, row % shape.outputs);
        let (grid, start, iu, iv) = self.place(self.nodes.start + node);
        let weights = &self.weights[node * self.rule.per_node() + output * shape.inputs * width..];
        for (k, &offset) in self.rule.stencil.offsets.iter().enumerate() {
            let Some(neighbour) = grid.neighbour(iu, iv, offset) else { continue };
            for input in 0..shape.inputs {
                visit((start + neighbour) * shape.inputs + input, &weights[k * block + input * width..][..width]);
            }
        }
    }

    /// Adds the transposed correction of `values`, one for each row, to a field on the whole surface.
    pub fn add_transposed(&self, values: &[f64], out: &mut [f64]) {
        let width = self.rule.integrand.width();
        for (row, value) in values.chunks(width).enumerate() {
            self.visit_row(row, |column, weight| {
                add_scaled(width, complex(value), weight, &mut out[column * width..][..width])
            });
        }
    }
}

/// A `Run` for a scalar kernel. Each row of the stencil is a short dot product, taken in whole vectors.
fn add_run<V: Lanes, const WIDTH: usize, const REACH: usize>(
    weights: &[f64],
    rows: &[&[f64]; MAX_SPAN],
    out: &mut [f64],
) {
    /// How many doubles ahead the weights, which are read once, are fetched from memory.
    const AHEAD: usize = 1280;
    vectorised!(V, {
        let (span, size) = (2 * REACH + 1, WIDTH * (2 * (REACH + 1) * (REACH + 2) - 3));
        let (lanes, used) = (V::load(&[0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]), V::N.min(WIDTH * span));
        let (nodes, mut rows, mut rest) = (out.len() / WIDTH, *rows, weights);
        for row in &mut rows[..span] {
            *row = &row[..WIDTH * (nodes + span - 1) + MAX_LANES];
        }
        for i in 0..nodes {
            let (slot, weights, mut k, mut sums) =
                (&mut out[WIDTH * i..][..WIDTH], &rest[..size + MAX_LANES], 0, [V::zero(); 2]);
            rest = &rest[size..];
            (0..size).step_by(9).for_each(|k| prefetch(weights.as_ptr().wrapping_add(AHEAD + k).cast()));
            if i % 8 == 0 {
                // What the next work item will first touch.
                prefetch(slot.as_ptr().wrapping_add(WIDTH * CHUNK).cast());
                prefetch(rows[span - 1].as_ptr().wrapping_add(WIDTH * (i + CHUNK + 8)).cast());
            }
            for row in 0..span {
                let skipped = WIDTH * row.abs_diff(REACH).saturating_sub(1);
                let length = WIDTH * span - 2 * skipped;
                let values = &rows[row][WIDTH * i + skipped..WIDTH * i + skipped + length + MAX_LANES];
                for n in (0..length.div_ceil(V::N)).map(|vector| vector * V::N) {
                    let (weight, value, within) =
                        (V::load(&weights[k + n..]), V::load(&values[n..]), lanes.below(V::splat((length - n) as f64)));
                    let (whole, direct) = (length - n >= used, weight.fma(value, sums[0]));
                    sums[0] = if whole { direct } else { V::select(within, direct, sums[0]) };
                    if WIDTH == 2 {
                        let crossed =
                            weight.fma(V::load(&values[n + 1..]), V::load(&weights[k + n + 1..]).fma(value, sums[1]));
                        sums[1] = if whole { crossed } else { V::select(within, crossed, sums[1]) };
                    }
                }
                k += length;
            }
            // Even lanes hold the products of real parts, and the imaginary part of the result.
            let [mut direct, mut crossed] = [-0.0; 2];
            for lane in 0..used {
                direct += if WIDTH == 2 && lane % 2 == 1 { -sums[0].lanes()[lane] } else { sums[0].lanes()[lane] };
                crossed += if lane % 2 == 0 { sums[1].lanes()[lane] } else { 0.0 };
            }
            slot[0] += direct;
            if WIDTH == 2 {
                slot[1] += crossed;
            }
        }
    });
}
