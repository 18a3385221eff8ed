//! Fields on a closed grid as B-splines on a finer one.
//!
//! The spline passes through the trigonometric interpolant at the finer nodes. With q times the nodes and
//! splines of `width` points, a mode at the Nyquist limit is off by 2 (2q - 1)^-width, and smoother modes by far
//! less. So a few coefficients give the interpolant anywhere, with its derivatives.

use super::fourier::{LineResampler, Resampler};
use super::taylor::{MAX_DEGREE, index};
use crate::engine::Engine;
use crate::error::Result;
use crate::memory::zeros;
use crate::simd::{Lanes, vectorised};
use crate::vector::Point;
use num_complex::Complex64;
use std::f64::consts::TAU;

pub const MAX_WIDTH: usize = 32;
/// Coefficients come in aligned chunks of this many.
pub const CHUNK: usize = 8;
/// The most coefficients of a row that a vector of points can touch, counted from the start of a chunk.
pub const MAX_SPAN: usize = MAX_WIDTH + 3 * CHUNK;

pub type Basis = [f64; MAX_WIDTH];

/// Raises the B-splines at `t` in a cell from `width` points to one more.
fn raise(values: &mut Basis, width: usize, t: f64) {
    let (scale, mut before) = (1.0 / width as f64, 0.0);
    for (k, value) in values[..=width].iter_mut().enumerate() {
        let own = *value;
        *value = ((t + (width - k) as f64) * before + ((k + 1) as f64 - t) * own) * scale;
        before = own;
    }
}

/// `table[d][k]` is the Taylor coefficient of degree d, at `t` in a cell, of the spline number k of those
/// that reach the cell. The first belongs to the coefficient `width`/2 - 1 before the cell.
pub fn taylor_basis(width: usize, t: f64, table: &mut [Basis]) {
    let mut values = [0.0; MAX_WIDTH];
    values[0] = 1.0;
    table.fill([0.0; MAX_WIDTH]);
    for lower in 1..=width {
        if let Some(row) = table.get_mut(width - lower) {
            *row = values;
            for d in 1..=width - lower {
                for k in (0..lower + d).rev() {
                    row[k] = (if k > 0 { row[k - 1] } else { 0.0 } - row[k]) / d as f64;
                }
            }
        }
        if lower < width {
            raise(&mut values, lower, t);
        }
    }
}

/// The grid of coefficients. Its rows go on past their ends with copies of their starts.
pub struct SplineGrid {
    pub size: [usize; 2],
    /// Its nodes to each cell of the surface's grid.
    pub ratio: [usize; 2],
    /// The points of a spline, an even number.
    pub width: [usize; 2],
    /// The length of a row, with its copies.
    pub stride: usize,
    resampler: Resampler,
}

impl SplineGrid {
    pub fn new(base: [usize; 2], ratio: [usize; 2], width: [usize; 2]) -> Result<Self> {
        let size = [0, 1].map(|a| base[a] * ratio[a]);
        let line = |a: usize| {
            let mut at_nodes = [[0.0; MAX_WIDTH]];
            taylor_basis(width[a], 0.0, &mut at_nodes);
            LineResampler::new(base[a], size[a], |mode| {
                let phase = |k: usize| TAU * mode * (k as f64 + 1.0 - (width[a] / 2) as f64) / size[a] as f64;
                Complex64::from(1.0 / (0..width[a]).map(|k| at_nodes[0][k] * phase(k).cos()).sum::<f64>())
            })
        };
        let stride = (size[0] + MAX_SPAN).next_multiple_of(CHUNK);
        Ok(Self { size, ratio, width, stride, resampler: Resampler([line(0)?, line(1)?]) })
    }

    /// The doubles in the coefficients of one component.
    pub fn plane(&self) -> usize {
        self.stride * self.size[1]
    }

    /// The first coefficient along an axis that reaches the cell `cell`.
    #[inline(always)]
    pub fn first(&self, axis: usize, cell: i64) -> usize {
        (cell + 1 - (self.width[axis] / 2) as i64).rem_euclid(self.size[axis] as i64) as usize
    }

    /// Each padded place of a plane, with the place of its coefficient in an unpadded one.
    fn places(&self) -> impl Iterator<Item = (usize, usize)> {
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
    pub fn moved(self, by: [f64; 2]) -> Self {
        let sum = [0, 1].map(|a| self.fraction[a] + by[a]);
        Self { cell: [0, 1].map(|a| self.cell[a] + sum[a].floor() as i64), fraction: sum.map(|x| x - x.floor()) }
    }
}

/// The Taylor coefficients of the splines of one direction, kept for the fraction last used.
pub struct TaylorTable {
    key: (usize, f64),
    pub rows: Vec<Basis>,
}

impl TaylorTable {
    pub fn new(degree: usize) -> Self {
        Self { key: (0, 0.0), rows: vec![[0.0; MAX_WIDTH]; degree + 1] }
    }

    pub fn update(&mut self, width: usize, fraction: f64) {
        if self.key != (width, fraction) {
            self.key = (width, fraction);
            taylor_basis(width, fraction, &mut self.rows);
        }
    }
}

/// A surface as a spline.
pub struct SplineSurface {
    pub grid: SplineGrid,
    pub coefficients: Vec<Point>,
}

impl SplineSurface {
    pub fn new(engine: Engine, grid: SplineGrid, points: &[Point]) -> Result<Self> {
        let fine = grid.resampler.forward(engine, points.as_flattened(), 3)?;
        let mut coefficients = zeros::<Point>(grid.plane())?;
        grid.places().for_each(|(padded, own)| coefficients[padded] = fine.as_chunks().0[own]);
        Ok(Self { grid, coefficients })
    }

    /// The Taylor coefficients at a place of the surface less `origin`, to the degree of the tables.
    pub fn taylor<V: Lanes>(&self, place: Place, origin: Point, tables: &mut [TaylorTable; 2], out: &mut [Point]) {
        const PADDED: usize = (MAX_DEGREE + 1).next_multiple_of(CHUNK);
        let (grid, degree) = (&self.grid, tables[0].rows.len() - 1);
        (0..2).for_each(|a| tables[a].update(grid.width[a], place.fraction[a]));
        vectorised!(V, {
            let mut along_u = [[0.0; PADDED]; MAX_WIDTH];
            for (a, row) in tables[0].rows.iter().enumerate() {
                (0..grid.width[0]).for_each(|k| along_u[k][a] = row[k]);
            }
            let mut sums = [[[0.0; PADDED]; 3]; MAX_DEGREE + 1];
            let (first, mut row) = (grid.first(0, place.cell[0]), grid.first(1, place.cell[1]));
            for l in 0..grid.width[1] {
                let mut line = [[0.0; PADDED]; 3];
                for (point, basis) in
                    self.coefficients[row * grid.stride + first..][..grid.width[0]].iter().zip(&along_u)
                {
                    for c in 0..3 {
                        add_multiple::<V>(point[c] - origin[c], basis, &mut line[c]);
                    }
                }
                for b in 0..=degree {
                    for c in 0..3 {
                        add_multiple::<V>(tables[1].rows[b][l], &line[c], &mut sums[b][c]);
                    }
                }
                row = if row + 1 == grid.size[1] { 0 } else { row + 1 };
            }
            for b in 0..=degree {
                for a in 0..=degree - b {
                    out[index(a, b)] = [sums[b][0][a], sums[b][1][a], sums[b][2][a]];
                }
            }
        });
    }
}

/// `sum += factor * values`, for a whole number of chunks.
#[inline(always)]
pub fn add_multiple<V: Lanes>(factor: f64, values: &[f64], sum: &mut [f64]) {
    for (values, sum) in values.chunks_exact(V::N).zip(sum.chunks_exact_mut(V::N)) {
        V::load(values).fma(V::splat(factor), V::load(sum)).store(sum);
    }
}
