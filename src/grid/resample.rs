//! Interpolation from one grid to another: trigonometric along a periodic line, and by polynomials along an open one.
//!
//! On an even grid the highest mode is a cosine. Every operator here maps real data to real data, so one
//! complex line carries two real ones.

use super::differentiator::{DIFFERENCE_NODES, expand_lagrange};
use super::fourier::Transform;
use super::uniform::{Edge, Grid};
use crate::engine::Engine;
use crate::error::Result;
use crate::memory::{collect, reserved, zeros};
use crate::vector::{Point, axpy};
use num_complex::Complex64;
use std::f64::consts::TAU;

/// Interpolation along one direction.
pub struct LineResampler {
    sizes: [usize; 2],
    method: Method,
}

enum Method {
    Fourier {
        transforms: [Transform; 2],
        /// Each mode as its entry in the two spectra and its factor.
        modes: Vec<([usize; 2], Complex64)>,
    },
    /// For each new sample.
    Local(Vec<Formula>),
}

/// Weights on the old samples from `first` on.
struct Formula {
    first: usize,
    weights: [f64; DIFFERENCE_NODES],
}

/// The two lines and the scratch of a `LineResampler`.
struct LineBuffers {
    lines: [Vec<Complex64>; 2],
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
        let transforms = [Transform::new(from)?, Transform::new(to)?];
        Ok(Self { sizes: [from, to], method: Method::Fourier { transforms, modes } })
    }

    /// From the `nodes` samples of an open line to some places on it, or near its ends. A new sample is the sum of the
    /// Taylor coefficients there, each times its factor, of the polynomial through the nearest nodes.
    pub fn local(nodes: usize, places: impl ExactSizeIterator<Item = f64>, factors: &[f64]) -> Result<Self> {
        let span = nodes.min(DIFFERENCE_NODES);
        let mut formulas = reserved(places.len())?;
        for place in places {
            let first = (place.round() as usize).saturating_sub(span / 2).min(nodes - span);
            let mut weights = [0.0; DIFFERENCE_NODES];
            for (node, weight) in weights[..span].iter_mut().enumerate() {
                let mut taylor = [0.0; DIFFERENCE_NODES];
                expand_lagrange(node, place - first as f64, &mut taylor[..span]);
                *weight = taylor.iter().zip(factors).map(|(coefficient, factor)| coefficient * factor).sum();
            }
            formulas.push(Formula { first, weights });
        }
        Ok(Self { sizes: [nodes, formulas.len()], method: Method::Local(formulas) })
    }

    fn buffers(&self) -> Result<LineBuffers> {
        let scratch = match &self.method {
            Method::Fourier { transforms, .. } => [transforms[0].scratch()?, transforms[1].scratch()?],
            Method::Local(_) => Default::default(),
        };
        Ok(LineBuffers { lines: [zeros(self.sizes[0])?, zeros(self.sizes[1])?], scratch })
    }

    /// Maps line 0 to line 1, or by the transpose line 1 to line 0.
    fn run(&self, buffers: &mut LineBuffers, transpose: bool) {
        let from = usize::from(transpose);
        let to = usize::from(!transpose);
        match &self.method {
            Method::Fourier { transforms, modes } => {
                transforms[from].forward(&mut buffers.lines[from], &mut buffers.scratch[from]);
                buffers.lines[to].fill(Complex64::ZERO);
                for &(at, factor) in modes {
                    let value = buffers.lines[from][at[from]];
                    buffers.lines[to][at[to]] += value * if transpose { factor.conj() } else { factor };
                }
                transforms[to].inverse(&mut buffers.lines[to], &mut buffers.scratch[to]);
            }
            Method::Local(formulas) => {
                assert!(!transpose, "only shapes are interpolated locally, and they need no transpose");
                let [old, new] = &mut buffers.lines;
                for (slot, Formula { first, weights }) in new.iter_mut().zip(formulas) {
                    // The weights add up to 1, and differences round less than values.
                    let base = old[*first];
                    *slot = base
                        + old[*first..].iter().zip(weights).map(|(z, weight)| (z - base) * weight).sum::<Complex64>();
                }
            }
        }
    }

    /// Resamples each row of `values`, which has `doubles` a node.
    pub fn map_rows(&self, engine: Engine, values: &[f64], doubles: usize, transpose: bool) -> Result<Vec<f64>> {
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
        Ok(mapped)
    }

    /// `map_rows`, with the rows returned as columns.
    fn pass(&self, engine: Engine, values: &[f64], doubles: usize, transpose: bool) -> Result<Vec<f64>> {
        let mapped = self.map_rows(engine, values, doubles, transpose)?;
        let m = self.sizes[usize::from(!transpose)];
        let rows = mapped.len() / (m * doubles);
        let mut turned = zeros::<f64>(mapped.len())?;
        engine.each(
            2.0 * mapped.len() as f64,
            turned.chunks_mut(8 * rows * doubles).enumerate(),
            |(block, columns)| {
                for (row, line) in mapped.chunks(m * doubles).enumerate() {
                    for (column, node) in
                        columns.chunks_mut(rows * doubles).zip(line[8 * block * doubles..].chunks(doubles))
                    {
                        column[row * doubles..][..doubles]
                            .iter_mut()
                            .zip(node)
                            .for_each(|(slot, value)| *slot = *value);
                    }
                }
                Ok(())
            },
        )?;
        Ok(turned)
    }
}

/// Interpolation from one grid to another.
pub struct Resampler(pub [LineResampler; 2]);

impl Resampler {
    /// The new grid's first node is at the parameters `shift`, counted in old nodes.
    pub fn shifted(from: [usize; 2], to: [usize; 2], shift: [f64; 2]) -> Result<Self> {
        Self::filtered(from, to, shift, None)
    }

    /// The same for the derivative along an axis, to an old node.
    pub fn of_slopes(from: [usize; 2], to: [usize; 2], shift: [f64; 2], axis: usize) -> Result<Self> {
        Self::filtered(from, to, shift, Some(axis))
    }

    fn filtered(from: [usize; 2], to: [usize; 2], shift: [f64; 2], derived: Option<usize>) -> Result<Self> {
        let line = |axis: usize| {
            LineResampler::new(from[axis], to[axis], |mode| {
                let frequency = TAU * mode / from[axis] as f64;
                Complex64::cis(frequency * shift[axis])
                    * if derived == Some(axis) { Complex64::I * frequency } else { Complex64::ONE }
            })
        };
        Ok(Self([line(0)?, line(1)?]))
    }

    /// `values` has `doubles` a node.
    pub fn forward(&self, engine: Engine, values: &[f64], doubles: usize) -> Result<Vec<f64>> {
        self.0[1].pass(engine, &self.0[0].pass(engine, values, doubles, false)?, doubles, false)
    }

    pub fn transpose(&self, engine: Engine, values: &[f64], doubles: usize) -> Result<Vec<f64>> {
        self.0[1].pass(engine, &self.0[0].pass(engine, values, doubles, true)?, doubles, true)
    }
}

/// The points of a grid whose cells are cut into `parts`.
pub fn finer_points(engine: Engine, grid: &Grid, points: &[Point], parts: [usize; 2]) -> Result<Vec<Point>> {
    let size = [0, 1].map(|axis| grid.size()[axis] * parts[axis]);
    let line = |axis: usize| match grid.edges[axis] {
        Edge::Open => {
            LineResampler::local(grid.size()[axis], (0..size[axis]).map(|k| k as f64 / parts[axis] as f64), &[1.0])
        }
        Edge::Periodic(_) => LineResampler::new(grid.size()[axis], size[axis], |_| Complex64::ONE),
    };
    let periodic = Resampler([line(0)?, line(1)?]).forward(engine, grid.periodic_part(points)?.as_flattened(), 3)?;
    let [along_u, along_v] = grid.drift();
    let drifted = |(k, &point): (usize, &Point)| {
        axpy(
            along_u,
            (k % size[0]) as f64 / parts[0] as f64,
            axpy(along_v, (k / size[0]) as f64 / parts[1] as f64, point),
        )
    };
    collect(periodic.as_chunks().0.iter().enumerate().map(drifted))
}
