//! Taylor coefficients of a grid at its nodes, in parameters that count nodes.
//!
//! Periodic directions are differentiated by FFT and open ones by finite differences. Only the derivatives in
//! v are kept for the whole grid; those in u are made a row at a time, so memory grows with the degree and not
//! with its square.

use super::fourier::{Transform, mode, smooth_length};
use super::{Edge, Grid};
use crate::engine::Engine;
use crate::error::{Result, check_finite, check_length, ensure};
use crate::memory::{collect, zeros};
use crate::simd::MAX_LANES;
use crate::vector::{Point, scale};
use num_complex::Complex64;
use std::f64::consts::TAU;
use std::ops::Range;

/// The highest degree that any rule uses.
pub const MAX_DEGREE: usize = 12;
/// The nodes in a finite difference.
const DIFFERENCE_WIDTH: usize = 15;
/// The columns that are differentiated together.
const BLOCK: usize = 16;

/// The number of monomials up to a degree.
pub const fn count(degree: usize) -> usize {
    (degree + 1) * (degree + 2) / 2
}

/// The place of u^a v^b: by degree, then by b.
#[inline(always)]
pub const fn index(a: usize, b: usize) -> usize {
    (a + b) * (a + b + 1) / 2 + b
}

/// (a, b) of each monomial up to a degree, in the order of `index`.
pub fn monomials(degree: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..=degree).flat_map(|k| (0..=k).map(move |b| (k - b, b)))
}

pub fn factorial(n: usize) -> f64 {
    (1..=n).map(|k| k as f64).product()
}

/// Coefficients from the caller's own derivatives.
pub struct Given {
    degree: usize,
    coefficients: Vec<Point>,
}

impl Given {
    pub fn check_degree(degree: usize) -> Result<()> {
        ensure!((2..=MAX_DEGREE).contains(&degree), InvalidArgument, "degree = {degree}; pass 2 to {MAX_DEGREE}");
        Ok(())
    }

    pub fn new(nodes: usize, degree: usize, derivatives: &[Point], [hu, hv]: [f64; 2]) -> Result<Self> {
        Self::check_degree(degree)?;
        check_length("derivatives", 3 * derivatives.len(), 3 * nodes * count(degree))?;
        ensure!(
            hu.is_normal() && hv.is_normal(),
            InvalidArgument,
            "hu = {hu}, hv = {hv}; pass finite, nonzero spacings"
        );
        check_finite("derivatives", derivatives.as_flattened(), 3 * count(degree))?;
        let factor = |(a, b)| hu.powi(a as i32) * hv.powi(b as i32) / (factorial(a) * factorial(b));
        let factors: Vec<f64> = monomials(degree).map(factor).collect();
        let coefficients = collect(derivatives.iter().enumerate().map(|(k, &d)| scale(d, factors[k % factors.len()])))?;
        Ok(Self { degree, coefficients })
    }

    pub fn of_node(&self, node: usize) -> &[Point] {
        &self.coefficients[node * count(self.degree)..][..count(self.degree)]
    }
}

/// Taylor coefficients along one direction, for two real lines at once.
enum Differentiator {
    /// The factors of each mode, for degree 1, 2, ... A factor is real, and times i for an odd degree.
    Fourier(Transform, Vec<f64>),
    /// `weights[(place * width + node) * width + degree]`, for each place of the centre in the window.
    Differences { width: usize, weights: Vec<f64> },
}

struct Lines {
    /// The nodes of a line. The buffers are longer where the transform is padded.
    n: usize,
    input: Vec<Complex64>,
    output: Vec<Complex64>,
    scratch: Vec<Complex64>,
}

impl Differentiator {
    fn new(n: usize, edge: Edge, degree: usize) -> Result<Self> {
        if edge != Edge::Open {
            let mut factors = zeros(degree * n)?;
            for k in 0..n {
                let mut factor = 1.0 / n as f64;
                for d in 1..=degree {
                    factor *= TAU * mode(k, n) / (n * d) as f64 * if d % 2 == 0 { -1.0 } else { 1.0 };
                    factors[(d - 1) * n + k] = if d % 2 == 1 && 2 * k == n { 0.0 } else { factor };
                }
            }
            let rough =
                [2, 3, 5, 7, 11].iter().fold(n, |n, p| (0..20).fold(n, |n, _| if n % p == 0 { n / p } else { n }));
            return if rough > 64 { Self::padded(n, &factors) } else { Ok(Self::Fourier(Transform::new(n)?, factors)) };
        }
        ensure!(
            n > degree,
            InvalidArgument,
            "{n} nodes across a patch are too few for this order; use at least {}",
            degree + 1
        );
        let width = n.min(DIFFERENCE_WIDTH);
        let mut weights = zeros::<f64>(width.pow(3))?;
        for (slot, lagrange) in weights.chunks_mut(width).enumerate() {
            let (place, node) = ((slot / width) as f64, (slot % width) as f64);
            lagrange[0] = 1.0;
            for other in (0..width).map(|k| k as f64).filter(|&other| other != node) {
                for d in (0..width).rev() {
                    lagrange[d] =
                        (lagrange[d] * (place - other) + if d > 0 { lagrange[d - 1] } else { 0.0 }) / (node - other);
                }
            }
        }
        Ok(Self::Differences { width, weights })
    }

    /// The same circular convolutions by transforms of a smooth length, over twice n. At a length with a large
    /// prime factor, each transform would take two of those.
    fn padded(n: usize, factors: &[f64]) -> Result<Self> {
        let length = smooth_length(2 * n);
        let (own, long) = (Transform::new(n)?, Transform::new(length)?);
        let (mut padded, mut line) = (zeros::<f64>(factors.len() / n * length)?, zeros::<Complex64>(length)?);
        for (d, (factors, padded)) in (1..).zip(factors.chunks(n).zip(padded.chunks_mut(length))) {
            let unit = if d % 2 == 1 { Complex64::I } else { Complex64::ONE };
            let mut kernel = collect(factors.iter().map(|factor| unit * factor))?;
            own.inverse(&mut kernel, &mut own.scratch()?);
            line[..n].copy_from_slice(&kernel);
            line[n..].fill(Complex64::ZERO);
            line[length - n + 1..].copy_from_slice(&kernel[1..]);
            long.forward(&mut line, &mut long.scratch()?);
            padded.iter_mut().zip(&line).for_each(|(slot, z)| *slot = (z * unit.conj()).re / length as f64);
        }
        Ok(Self::Fourier(long, padded))
    }

    fn lines(&self, n: usize) -> Result<Lines> {
        let (length, scratch) = match self {
            Self::Fourier(transform, _) => (transform.length(), transform.scratch()?),
            Self::Differences { .. } => (n, Vec::new()),
        };
        Ok(Lines { n, input: zeros(length)?, output: zeros(length)?, scratch })
    }

    /// Hands `emit` the coefficients of degree 0 to `degree` along `lines.input`, which is overwritten.
    fn run(&self, lines: &mut Lines, degree: usize, mut emit: impl FnMut(usize, &[Complex64])) {
        let Lines { n, ref mut input, ref mut output, ref mut scratch } = *lines;
        emit(0, &input[..n]);
        for d in 1..=degree {
            match self {
                Self::Fourier(transform, factors) => {
                    if d == 1 {
                        input[n..].fill(Complex64::ZERO);
                        transform.forward(input, scratch);
                    }
                    let modes = output.iter_mut().zip(&*input).zip(&factors[(d - 1) * input.len()..]);
                    if d % 2 == 0 {
                        modes.for_each(|((slot, z), f)| *slot = z * f);
                    } else {
                        modes.for_each(|((slot, z), f)| *slot = Complex64::new(-z.im * f, z.re * f));
                    }
                    transform.inverse(output, scratch);
                }
                Self::Differences { width, weights } => {
                    for (i, slot) in output.iter_mut().enumerate() {
                        let first = i.saturating_sub(width / 2).min(n - width);
                        let weights = weights[(i - first) * width * width + d..].iter().step_by(*width);
                        *slot = input[first..first + width].iter().zip(weights).map(|(z, w)| (z - input[i]) * w).sum();
                    }
                }
            }
            emit(d, &output[..n]);
        }
    }
}

/// The coefficients of one row of nodes.
pub struct Row {
    /// A line for each monomial and coordinate, padded with copies of its last node.
    values: Vec<f64>,
    stride: usize,
    lines: Lines,
}

impl Row {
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

/// The source of `Row`s for a range of rows. The coefficient of degree 0 is not meaningful.
pub struct Jets<'a> {
    grid: &'a Grid,
    degree: usize,
    rows: Range<usize>,
    along_u: Differentiator,
    /// The coefficients in v, as [block of columns][row][degree][coordinate][column].
    along_v: Vec<f64>,
}

impl<'a> Jets<'a> {
    pub fn new(engine: Engine, grid: &'a Grid, points: &[Point], degree: usize, rows: Range<usize>) -> Result<Self> {
        let (nu, nv) = (grid.nu, grid.nv);
        if let Some(given) = &grid.given {
            let has = given.degree;
            ensure!(
                has >= degree,
                Unsupported,
                "this order needs derivatives of degree {degree}, but the surface has {has}; give more, or lower the order"
            );
            let along_u = Differentiator::Differences { width: 0, weights: Vec::new() };
            return Ok(Self { grid, degree, rows, along_u, along_v: Vec::new() });
        }
        let (along_u, vertical) =
            (Differentiator::new(nu, grid.edges[0], degree)?, Differentiator::new(nv, grid.edges[1], degree)?);
        let per_row = 3 * (degree + 1) * BLOCK;
        let mut along_v = zeros::<f64>(nu.div_ceil(BLOCK) * rows.len() * per_row)?;
        // What is left after the origin and the drift of a periodic sheet is periodic.
        let (origin, drift) = (grid.origin(), Self::drift(grid));
        let blocks = along_v.chunks_mut(rows.len() * per_row).enumerate();
        // A line of scratch for each coordinate and pair of columns lets whole cache lines move at once.
        let stride = nv + 4;
        let scratch = || Ok((vertical.lines(nv)?, zeros::<Complex64>((3 + degree + 1) * BLOCK / 2 * stride)?));
        engine.run((10 * (degree + 1) * nu * nv) as f64, blocks, scratch, |(lines, staged), (block, kept)| {
            let (inputs, outputs) = staged.split_at_mut(3 * BLOCK / 2 * stride);
            let pairs = (nu - block * BLOCK).min(BLOCK).div_ceil(2);
            for iv in 0..nv {
                for pair in 0..pairs {
                    let columns = [0, 1].map(|k| (block * BLOCK + 2 * pair + k).min(nu - 1));
                    for c in 0..3 {
                        let at = |iu: usize| {
                            points[iu + nu * iv][c] - origin[c] - drift[0][c] * iu as f64 - drift[1][c] * iv as f64
                        };
                        inputs[(c * BLOCK / 2 + pair) * stride + iv] = Complex64::new(at(columns[0]), at(columns[1]));
                    }
                }
            }
            for c in 0..3 {
                for pair in 0..pairs {
                    lines.input[..nv].copy_from_slice(&inputs[(c * BLOCK / 2 + pair) * stride..][..nv]);
                    vertical.run(lines, degree, |b, line| {
                        outputs[(b * BLOCK / 2 + pair) * stride..][..nv].copy_from_slice(line)
                    });
                }
                for (row, iv) in kept.chunks_mut(per_row).zip(rows.clone()) {
                    for b in 0..=degree {
                        let slots: &mut [Complex64] =
                            bytemuck::cast_slice_mut(&mut row[(3 * b + c) * BLOCK..][..BLOCK]);
                        for (pair, slot) in slots.iter_mut().enumerate() {
                            *slot = outputs[(b * BLOCK / 2 + pair) * stride + iv];
                        }
                    }
                }
            }
            Ok(())
        })?;
        Ok(Self { grid, degree, rows, along_u, along_v })
    }

    /// The mean step in u and in v that the translations of a periodic sheet bring.
    fn drift(grid: &Grid) -> [Point; 2] {
        [0, 1].map(|axis| scale(grid.edges[axis].shift(), 1.0 / grid.size()[axis] as f64))
    }

    /// Space for a row.
    pub fn row(&self) -> Result<Row> {
        // An odd number of cache lines keeps the lines of a node apart in the cache.
        let stride = ((self.grid.nu.div_ceil(MAX_LANES) + 1) | 1) * MAX_LANES;
        Ok(Row { values: zeros(3 * count(self.degree) * stride)?, stride, lines: self.along_u.lines(self.grid.nu)? })
    }

    pub fn fill(&self, iv: usize, row: &mut Row) {
        let (nu, stride) = (self.grid.nu, row.stride);
        if let Some(given) = &self.grid.given {
            for (slot, line) in row.values.chunks_mut(stride).enumerate() {
                for iu in 0..nu {
                    line[iu] = given.of_node(iu + nu * iv)[slot / 3][slot % 3];
                }
            }
        } else {
            self.differentiate(iv, row);
        }
        for line in row.values.chunks_mut(stride) {
            let last = line[nu - 1];
            line[nu..].fill(last);
        }
    }

    fn differentiate(&self, iv: usize, Row { values, stride, lines }: &mut Row) {
        let kept = 3 * (self.degree + 1);
        for first in (0..kept).step_by(2) {
            let pair = [first, (first + 1).min(kept - 1)];
            for (block, slots) in lines.input[..lines.n].chunks_mut(BLOCK).enumerate() {
                let start = (block * self.rows.len() + iv - self.rows.start) * kept;
                let [re, im] = pair.map(|line| &self.along_v[(start + line) * BLOCK..][..BLOCK]);
                slots.iter_mut().zip(re.iter().zip(im)).for_each(|(slot, (&re, &im))| *slot = Complex64::new(re, im));
            }
            self.along_u.run(lines, self.degree - first / 3, |a, result| {
                let start = |line: usize| (3 * index(a, line / 3) + line % 3) * *stride;
                if a + pair[1] / 3 <= self.degree {
                    values[start(pair[1])..].iter_mut().zip(result).for_each(|(slot, z)| *slot = z.im);
                }
                values[start(pair[0])..].iter_mut().zip(result).for_each(|(slot, z)| *slot = z.re);
            });
        }
        for (line, &step) in values.chunks_mut(*stride).skip(3).zip(Self::drift(self.grid).as_flattened()) {
            if step != 0.0 {
                line.iter_mut().for_each(|x| *x += step);
            }
        }
    }
}
