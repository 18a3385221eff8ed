//! The grid of spline coefficients, and the fit of a field to it.

use super::family::{Family, MAX_SUPPORT, RATIO};
use super::open::{PADDING, open_fit};
use crate::engine::Engine;
use crate::error::Result;
use crate::grid::resample::{LineResampler, Resampler};
use crate::grid::uniform::{Edge, Grid};
use crate::memory::zeros;
use crate::simd::Lanes;
use std::f64::consts::TAU;

/// Coefficients come in aligned chunks of this many.
pub const CHUNK: usize = 8;
/// The most coefficients of a row that a vector of points can touch, counted from the start of a chunk.
pub const MAX_SPAN: usize = MAX_SUPPORT + 3 * CHUNK;

/// The grid of coefficients. Its rows go on past their ends with copies of their starts.
pub struct SplineGrid {
    pub size: [usize; 2],
    pub families: [Family; 2],
    /// The length of a row, with its copies.
    pub stride: usize,
    pub resampler: Resampler,
}

impl SplineGrid {
    /// For a periodic field. A density that vanishes at the edges of a patch is one.
    pub fn new(base: [usize; 2], families: [Family; 2]) -> Result<Self> {
        Self::with_ends(base, families, [false; 2])
    }

    /// For the points of a grid.
    pub fn of_shape(base: &Grid, families: [Family; 2]) -> Result<Self> {
        Self::with_ends(base.size(), families, base.edges.map(|edge| edge == Edge::Open))
    }

    fn with_ends(base: [usize; 2], families: [Family; 2], is_open: [bool; 2]) -> Result<Self> {
        let size = [0, 1].map(|axis| base[axis] * RATIO + if is_open[axis] { 2 * PADDING } else { 0 });
        let line = |axis: usize| {
            if is_open[axis] {
                return open_fit(base[axis]);
            }
            let symbol = families[axis].symbol();
            LineResampler::new(base[axis], size[axis], |mode| symbol(TAU * mode / size[axis] as f64).recip().into())
        };
        let stride = (size[0] + MAX_SPAN).next_multiple_of(CHUNK);
        Ok(Self { size, families, stride, resampler: Resampler([line(0)?, line(1)?]) })
    }

    #[inline(always)]
    pub fn support(&self) -> [usize; 2] {
        [self.families[0].support, self.families[1].support]
    }

    /// The row of coefficients after one.
    #[inline(always)]
    pub fn next_row(&self, row: usize) -> usize {
        if row + 1 == self.size[1] { 0 } else { row + 1 }
    }

    /// The doubles in the coefficients of one component.
    pub fn plane(&self) -> usize {
        self.stride * self.size[1]
    }

    /// The first coefficient along an axis that reaches the cell `cell`.
    #[inline(always)]
    pub fn first(&self, axis: usize, cell: i64) -> usize {
        let first = cell + 1 - (self.families[axis].support / 2) as i64;
        let size = self.size[axis] as i64;
        (if (0..size).contains(&first) { first } else { first.rem_euclid(size) }) as usize
    }

    /// The period that holds that coefficient.
    #[inline(always)]
    pub fn period_of_first(&self, axis: usize, cell: i64) -> i64 {
        let first = cell + 1 - (self.families[axis].support / 2) as i64;
        if (0..self.size[axis] as i64).contains(&first) { 0 } else { first.div_euclid(self.size[axis] as i64) }
    }

    /// Each padded place of a plane, with the place of its coefficient in an unpadded one.
    pub fn places(&self) -> impl Iterator<Item = (usize, usize)> {
        let row = move |j: usize| {
            (0..self.size[0])
                .cycle()
                .take(self.stride)
                .enumerate()
                .map(move |(to, i)| (j * self.stride + to, j * self.size[0] + i))
        };
        (0..self.size[1]).flat_map(row)
    }

    /// Writes the coefficients of a field of `components` doubles a node, each into a plane `spacing` after the last.
    pub fn fit(
        &self,
        engine: Engine,
        values: &[f64],
        components: usize,
        planes: &mut [f64],
        spacing: usize,
    ) -> Result<()> {
        let fine = self.resampler.forward(engine, values, components)?;
        for c in 0..components {
            self.places().for_each(|(padded, own)| planes[c * spacing + padded] = fine[own * components + c]);
        }
        Ok(())
    }

    /// The transpose of `fit`.
    pub fn fit_transposed(
        &self,
        engine: Engine,
        planes: &[f64],
        spacing: usize,
        components: usize,
    ) -> Result<Vec<f64>> {
        let mut fine = zeros::<f64>(self.size[0] * self.size[1] * components)?;
        for c in 0..components {
            self.places().for_each(|(padded, own)| fine[own * components + c] += planes[c * spacing + padded]);
        }
        self.resampler.transpose(engine, &fine, components)
    }
}

/// A place on the grid of coefficients: a cell and the fraction of it, in each direction.
#[derive(Clone, Copy, Default)]
pub struct Place {
    pub cell: [i64; 2],
    pub fraction: [f64; 2],
}

impl Place {
    pub fn of_node(node: [usize; 2]) -> Self {
        Self { cell: node.map(|index| (index * RATIO) as i64), fraction: [0.0; 2] }
    }

    /// The place of parameters that count the cells of the surface's grid.
    pub fn at(parameters: [f64; 2]) -> Self {
        Self::default().moved(parameters.map(|parameter| parameter * RATIO as f64))
    }

    /// The reverse of `at`.
    pub fn parameters(self) -> [f64; 2] {
        [0, 1].map(|axis| (self.cell[axis] as f64 + self.fraction[axis]) / RATIO as f64)
    }

    /// `by` counts coefficients.
    pub fn moved(self, by: [f64; 2]) -> Self {
        let sum = [0, 1].map(|a| self.fraction[a] + by[a]);
        Self { cell: [0, 1].map(|a| self.cell[a] + sum[a].floor() as i64), fraction: sum.map(|x| x - x.floor()) }
    }
}

/// `sum += factor * values`, for a whole number of chunks.
#[inline(always)]
pub fn add_multiple<V: Lanes>(factor: f64, values: &[f64], sum: &mut [f64]) {
    for (values, sum) in values.chunks_exact(V::N).zip(sum.chunks_exact_mut(V::N)) {
        V::load(values).fma(V::splat(factor), V::load(sum)).store(sum);
    }
}
