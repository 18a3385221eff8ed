//! Fields on a closed grid as splines on a finer one.
//!
//! The spline passes through the trigonometric interpolant at the finer nodes, so a few of its coefficients give
//! that interpolant anywhere, with its derivatives. With q times the nodes and splines of w points:
//!
//! - B-splines miss a mode at the Nyquist limit by 2 (2q - 1)^-w, and smoother modes by far less. They are smooth
//!   and keep constants, as a shape needs.
//! - Kaiser-Bessel functions miss every mode by up to 24 exp(-π w sqrt(1 - 1/q)), so half the points serve a
//!   density, whose spectrum is not known.

use super::fourier::{LineResampler, Resampler};
use super::taylor::{MAX_DEGREE, index};
use crate::engine::Engine;
use crate::error::Result;
use crate::memory::zeros;
use crate::simd::{Lanes, vectorised};
use crate::vector::Point;
use num_complex::Complex64;
use std::f64::consts::{PI, TAU};

pub const MAX_WIDTH: usize = 32;
/// Coefficients come in aligned chunks of this many.
pub const CHUNK: usize = 8;
/// The most coefficients of a row that a vector of points can touch, counted from the start of a chunk.
pub const MAX_SPAN: usize = MAX_WIDTH + 3 * CHUNK;

/// The factor before the exponential in the error of Kaiser-Bessel functions. The tests measure it.
const KAISER_ERROR: f64 = 24.0;
/// Narrows their spectrum, which lowers the error at the Nyquist limit threefold (Beatty, Nishimura and Pauly, 2005).
const KAISER_NARROWING: f64 = 0.8;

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

/// The splines of one direction.
#[derive(Clone, Copy, PartialEq)]
pub struct Family {
    /// The points of a spline, an even number.
    pub width: usize,
    /// The nodes of the finer grid to each cell of the surface's.
    pub ratio: usize,
    kaiser: bool,
}

impl Family {
    pub fn b_spline(ratio: usize, width: usize) -> Self {
        Self { width, ratio, kaiser: false }
    }

    /// Kaiser-Bessel functions that reach a relative error.
    pub fn kaiser(ratio: usize, error: f64) -> Self {
        let width = (KAISER_ERROR / error).ln() / (PI * (1.0 - 1.0 / ratio as f64).sqrt());
        Self { width: (width.ceil() as usize).clamp(4, 18).next_multiple_of(2), ratio, kaiser: true }
    }

    /// `table[d][k]` is the Taylor coefficient of degree d, at `t` in a cell, of the spline number k of those
    /// that reach the cell. The first belongs to the coefficient `width`/2 - 1 before the cell. Kaiser-Bessel
    /// functions are cut off at their ends, so they give values only.
    pub fn taylor(self, t: f64, table: &mut [Basis]) {
        table.fill([0.0; MAX_WIDTH]);
        if self.kaiser { self.kaiser_values(t, &mut table[0]) } else { b_spline_taylor(self.width, t, table) }
    }

    /// I_0(2 sqrt(y)) = Σ y^n/n!², at y = c (half² - x²).
    fn kaiser_values(self, t: f64, values: &mut Basis) {
        let half = (self.width / 2) as f64;
        let c = PI * PI * ((1.0 - 0.5 / self.ratio as f64).powi(2) - KAISER_NARROWING / (4.0 * half * half));
        let y: Basis = std::array::from_fn(|k| c * (k as f64 + 1.0 - t) * (2.0 * half - 1.0 - k as f64 + t));
        let scale = (-2.0 * half * c.sqrt()).exp();
        for n in (1..=14 + 2 * self.width + self.width / 2).rev() {
            let factor = 1.0 / (n * n) as f64;
            values[..self.width].iter_mut().zip(y).for_each(|(sum, y)| *sum = scale + *sum * (y * factor));
        }
    }
}

fn b_spline_taylor(width: usize, t: f64, table: &mut [Basis]) {
    let mut values = [0.0; MAX_WIDTH];
    values[0] = 1.0;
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
    pub families: [Family; 2],
    /// The length of a row, with its copies.
    pub stride: usize,
    resampler: Resampler,
}

impl SplineGrid {
    pub fn new(base: [usize; 2], families: [Family; 2]) -> Result<Self> {
        let (size, width) = ([0, 1].map(|a| base[a] * families[a].ratio), families.map(|family| family.width));
        let line = |a: usize| {
            let mut at_nodes = [[0.0; MAX_WIDTH]];
            families[a].taylor(0.0, &mut at_nodes);
            LineResampler::new(base[a], size[a], |mode| {
                let phase = |k: usize| TAU * mode * (k as f64 + 1.0 - (width[a] / 2) as f64) / size[a] as f64;
                (0..width[a]).map(|k| Complex64::from_polar(at_nodes[0][k], phase(k))).sum::<Complex64>().finv()
            })
        };
        let stride = (size[0] + MAX_SPAN).next_multiple_of(CHUNK);
        Ok(Self { size, families, stride, resampler: Resampler([line(0)?, line(1)?]) })
    }

    #[inline(always)]
    pub fn width(&self) -> [usize; 2] {
        [self.families[0].width, self.families[1].width]
    }

    #[inline(always)]
    pub fn ratio(&self) -> [usize; 2] {
        [self.families[0].ratio, self.families[1].ratio]
    }

    /// The doubles in the coefficients of one component.
    pub fn plane(&self) -> usize {
        self.stride * self.size[1]
    }

    /// The first coefficient along an axis that reaches the cell `cell`.
    #[inline(always)]
    pub fn first(&self, axis: usize, cell: i64) -> usize {
        let (first, size) = (cell + 1 - (self.families[axis].width / 2) as i64, self.size[axis] as i64);
        (if (0..size).contains(&first) { first } else { first.rem_euclid(size) }) as usize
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
    /// Its parameters, in cells of the surface's grid.
    pub fn parameters(self, ratio: [usize; 2]) -> [f64; 2] {
        [0, 1].map(|a| (self.cell[a] as f64 + self.fraction[a]) / ratio[a] as f64)
    }

    pub fn moved(self, by: [f64; 2]) -> Self {
        let sum = [0, 1].map(|a| self.fraction[a] + by[a]);
        Self { cell: [0, 1].map(|a| self.cell[a] + sum[a].floor() as i64), fraction: sum.map(|x| x - x.floor()) }
    }
}

/// The Taylor coefficients of the splines of one direction, kept for the fraction last used.
pub struct TaylorTable {
    key: Option<(Family, f64)>,
    pub rows: Vec<Basis>,
}

impl TaylorTable {
    pub fn new(degree: usize) -> Self {
        Self { key: None, rows: vec![[0.0; MAX_WIDTH]; degree + 1] }
    }

    pub fn update(&mut self, family: Family, fraction: f64) {
        if self.key.replace((family, fraction)) != Some((family, fraction)) {
            family.taylor(fraction, &mut self.rows);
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
        (0..2).for_each(|a| tables[a].update(grid.families[a], place.fraction[a]));
        vectorised!(V, {
            let mut along_u = [[0.0; PADDED]; MAX_WIDTH];
            for (a, row) in tables[0].rows.iter().enumerate() {
                (0..grid.width()[0]).for_each(|k| along_u[k][a] = row[k]);
            }
            let mut sums = [[[0.0; PADDED]; 3]; MAX_DEGREE + 1];
            let (first, mut row) = (grid.first(0, place.cell[0]), grid.first(1, place.cell[1]));
            for l in 0..grid.width()[1] {
                let mut line = [[0.0; PADDED]; 3];
                for (point, basis) in
                    self.coefficients[row * grid.stride + first..][..grid.width()[0]].iter().zip(&along_u)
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn kaiser_functions_follow_every_mode_to_about_the_error_asked() {
        for (ratio, digits) in
            [2, 3, 4, 8].into_iter().flat_map(|ratio| (6..24).map(move |k| (ratio, f64::from(k) / 2.0)))
        {
            let asked = 10f64.powf(-digits);
            let family = Family::kaiser(ratio, asked);
            let spline = |frequency: f64, t: f64| {
                let mut values = [[0.0; MAX_WIDTH]];
                family.taylor(t, &mut values);
                (0..family.width).map(|k| Complex64::from_polar(values[0][k], frequency * k as f64)).sum::<Complex64>()
            };
            for (mode, place) in (0..=20).flat_map(|mode| (0..10).map(move |place| (mode, place))) {
                let (frequency, t) = (PI * f64::from(mode) / (20 * ratio) as f64, f64::from(place) / 10.0);
                let error = (spline(frequency, t) / spline(frequency, 0.0) - Complex64::cis(frequency * t)).norm();
                assert!(error < 1.6 * asked, "ratio {ratio}, {asked:e}: {error:e}");
            }
        }
    }
}
