//! Taylor coefficients of a grid at its nodes, in parameters that count nodes.
//!
//! Only the derivatives in v are kept for the whole grid; those in u are made a row at a time, so memory grows with
//! the degree and not with its square.

use super::differentiator::{Differentiator, Lines};
use super::given::Given;
use super::monomial::{count, index};
use super::uniform::Grid;
use crate::engine::Engine;
use crate::error::{Result, ensure};
use crate::memory::zeros;
use crate::simd::MAX_LANES;
use crate::vector::Point;
use num_complex::Complex64;
use std::ops::Range;

/// The columns that are differentiated together, so that whole cache lines move at once.
const BLOCK: usize = 16;
/// A complex line carries two columns.
const PAIRS: usize = BLOCK / 2;
/// The nanoseconds of one degree at one node.
const COST: f64 = 10.0;

/// The coefficients of one row of nodes.
pub struct JetRow {
    /// A line for each monomial and coordinate, padded with copies of its last node.
    values: Vec<f64>,
    stride: usize,
    lines: Option<Lines>,
}

impl JetRow {
    /// Coordinate c of the coefficient of a monomial, from node iu on.
    #[inline(always)]
    pub fn line(&self, monomial: usize, c: usize, iu: usize) -> &[f64] {
        &self.values[(3 * monomial + c) * self.stride + iu..]
    }

    #[inline(always)]
    pub fn vector(&self, monomial: usize, iu: usize) -> Point {
        [self.line(monomial, 0, iu)[0], self.line(monomial, 1, iu)[0], self.line(monomial, 2, iu)[0]]
    }
}

/// The source of `JetRow`s for a range of rows. The coefficient of degree 0 is not meaningful.
pub struct Jets<'a> {
    grid: &'a Grid,
    degree: usize,
    origin: Origin<'a>,
}

enum Origin<'a> {
    Given(&'a Given),
    Points { along_u: Differentiator, along_v: Columns },
}

impl<'a> Jets<'a> {
    pub fn new(engine: Engine, grid: &'a Grid, points: &[Point], degree: usize, rows: Range<usize>) -> Result<Self> {
        let Some(given) = &grid.given else {
            let along_u = Differentiator::new(grid.nu, grid.edges[0], degree)?;
            let along_v = Columns::new(engine, grid, points, degree, rows)?;
            return Ok(Self { grid, degree, origin: Origin::Points { along_u, along_v } });
        };
        ensure!(
            given.degree >= degree,
            Unsupported,
            "this order needs derivatives of degree {degree}, but the surface has {}; give more, or lower the order",
            given.degree
        );
        Ok(Self { grid, degree, origin: Origin::Given(given) })
    }

    /// Space for a row.
    pub fn row(&self) -> Result<JetRow> {
        // An odd number of cache lines keeps the lines of a node apart in the cache.
        let stride = ((self.grid.nu.div_ceil(MAX_LANES) + 1) | 1) * MAX_LANES;
        let lines = match &self.origin {
            Origin::Given(_) => None,
            Origin::Points { along_u, .. } => Some(along_u.lines(self.grid.nu)?),
        };
        Ok(JetRow { values: zeros(3 * count(self.degree) * stride)?, stride, lines })
    }

    pub fn fill(&self, iv: usize, row: &mut JetRow) {
        let nu = self.grid.nu;
        match &self.origin {
            Origin::Given(given) => {
                for (slot, line) in row.values.chunks_mut(row.stride).enumerate() {
                    (0..nu).for_each(|iu| line[iu] = given.of_node(iu + nu * iv)[slot / 3][slot % 3]);
                }
            }
            Origin::Points { along_u, along_v } => {
                self.differentiate(along_u, along_v, iv, row);
                self.add_drift(row);
            }
        }
        for line in row.values.chunks_mut(row.stride) {
            let last = line[nu - 1];
            line[nu..].fill(last);
        }
    }

    /// Differentiates each line in v along u, to the degree that is left for it. Line 3b + c holds coordinate c of
    /// the coefficient of v^b.
    fn differentiate(&self, along_u: &Differentiator, along_v: &Columns, iv: usize, row: &mut JetRow) {
        let JetRow { values, stride, lines: Some(lines) } = row else { unreachable!("`row` made the lines") };
        let last = 3 * (self.degree + 1) - 1;
        for real in (0..=last).step_by(2) {
            let imaginary = (real + 1).min(last);
            along_v.read(iv, [real, imaginary], lines.input());
            along_u.run(lines, self.degree - real / 3, |a, result| {
                let start = |line: usize| (3 * index(a, line / 3) + line % 3) * *stride;
                if a + imaginary / 3 <= self.degree {
                    values[start(imaginary)..].iter_mut().zip(result).for_each(|(slot, z)| *slot = z.im);
                }
                values[start(real)..].iter_mut().zip(result).for_each(|(slot, z)| *slot = z.re);
            });
        }
    }

    /// Gives r_u and r_v back the drift that `Columns` took out.
    fn add_drift(&self, row: &mut JetRow) {
        let tangents = row.values.chunks_mut(row.stride).skip(3 * index(1, 0));
        for (line, &step) in tangents.zip(self.grid.drift().as_flattened()).filter(|pair| *pair.1 != 0.0) {
            line.iter_mut().for_each(|x| *x += step);
        }
    }
}

/// The coefficients in v alone, of the periodic part of the points.
struct Columns {
    rows: Range<usize>,
    /// The doubles of one row of a block.
    per_row: usize,
    /// As [block of columns][row][degree][coordinate][column].
    values: Vec<f64>,
}

/// One thread's buffers for a block: a line for each pair of columns.
struct Staging {
    lines: Lines,
    /// As [coordinate][pair][row].
    inputs: Vec<Complex64>,
    /// For one coordinate, as [degree][pair][row].
    outputs: Vec<Complex64>,
    stride: usize,
}

impl Columns {
    fn new(engine: Engine, grid: &Grid, points: &[Point], degree: usize, rows: Range<usize>) -> Result<Self> {
        let differentiator = Differentiator::new(grid.nv, grid.edges[1], degree)?;
        let per_row = 3 * (degree + 1) * BLOCK;
        let mut values = engine.zeros::<f64>(grid.nu.div_ceil(BLOCK) * rows.len() * per_row)?;
        // A cache line of padding keeps the lines apart in the cache when nv is a power of 2.
        let stride = grid.nv + 4;
        let staging = || {
            let inputs = zeros(3 * PAIRS * stride)?;
            let outputs = zeros((degree + 1) * PAIRS * stride)?;
            Ok(Staging { lines: differentiator.lines(grid.nv)?, inputs, outputs, stride })
        };
        let blocks = values.chunks_mut(rows.len() * per_row).enumerate();
        engine.run(COST * ((degree + 1) * grid.count()) as f64, blocks, staging, |staging, (block, kept)| {
            let columns = block * BLOCK..grid.nu.min((block + 1) * BLOCK);
            staging.load(grid, points, columns.clone());
            for c in 0..3 {
                staging.differentiate(&differentiator, c, columns.len().div_ceil(2), degree);
                kept.chunks_mut(per_row).zip(rows.clone()).for_each(|(row, iv)| staging.store(c, iv, row));
            }
            Ok(())
        })?;
        Ok(Self { rows, per_row, values })
    }

    /// Two lines of row `iv`, as the parts of a complex one.
    fn read(&self, iv: usize, lines: [usize; 2], out: &mut [Complex64]) {
        for (block, slots) in out.chunks_mut(BLOCK).enumerate() {
            let row = &self.values[(block * self.rows.len() + iv - self.rows.start) * self.per_row..];
            let [re, im] = lines.map(|line| &row[line * BLOCK..][..BLOCK]);
            slots.iter_mut().zip(re.iter().zip(im)).for_each(|(slot, (&re, &im))| *slot = Complex64::new(re, im));
        }
    }
}

impl Staging {
    /// Takes some columns, less the origin and the drift of a sheet, which leaves them periodic.
    fn load(&mut self, grid: &Grid, points: &[Point], columns: Range<usize>) {
        let origin = grid.origin();
        let drift = grid.drift();
        for iv in 0..grid.nv {
            for (pair, left) in columns.clone().step_by(2).enumerate() {
                let right = (left + 1).min(columns.end - 1);
                for c in 0..3 {
                    let at = |iu: usize| {
                        points[iu + grid.nu * iv][c] - origin[c] - drift[0][c] * iu as f64 - drift[1][c] * iv as f64
                    };
                    self.inputs[(c * PAIRS + pair) * self.stride + iv] = Complex64::new(at(left), at(right));
                }
            }
        }
    }

    fn differentiate(&mut self, differentiator: &Differentiator, c: usize, pairs: usize, top: usize) {
        for pair in 0..pairs {
            let line = self.lines.input();
            line.copy_from_slice(&self.inputs[(c * PAIRS + pair) * self.stride..][..line.len()]);
            differentiator.run(&mut self.lines, top, |degree, line| {
                self.outputs[(degree * PAIRS + pair) * self.stride..][..line.len()].copy_from_slice(line);
            });
        }
    }

    /// Writes coordinate `c` of row `iv` into its place in a block.
    fn store(&self, c: usize, iv: usize, row: &mut [f64]) {
        for (degree, lines) in row.chunks_mut(3 * BLOCK).enumerate() {
            let slots: &mut [Complex64] = bytemuck::cast_slice_mut(&mut lines[c * BLOCK..][..BLOCK]);
            for (pair, slot) in slots.iter_mut().enumerate() {
                *slot = self.outputs[(degree * PAIRS + pair) * self.stride + iv];
            }
        }
    }
}
