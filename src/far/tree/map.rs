//! Real or complex matrices that act on many vectors at once.
//!
//! A vector is a row of doubles. A complex one is two: its real parts, and then its imaginary parts.

use crate::error::Result;
use crate::memory::{collect, extend_to};
use crate::simd::dense::{Matrix, add_product, write_product};
use crate::vector::{Point, distance};
use nalgebra::ComplexField;
use num_complex::Complex64;

/// The numbers in which matrices are made.
pub trait Number: ComplexField<RealField = f64> + Copy {
    const PARTS: usize;
    /// g0.
    fn green(kappa: Complex64, x: Point, y: Point) -> Self;
}

impl Number for f64 {
    const PARTS: usize = 1;
    fn green(_: Complex64, x: Point, y: Point) -> Self {
        distance(x, y).recip()
    }
}

impl Number for Complex64 {
    const PARTS: usize = 2;
    fn green(kappa: Complex64, x: Point, y: Point) -> Self {
        let r = distance(x, y);
        (Complex64::I * kappa * r).exp() / r
    }
}

pub struct Map {
    inputs: usize,
    outputs: usize,
    /// As [real or imaginary][input][output].
    parts: Vec<Vec<f64>>,
}

impl Map {
    /// From `entry(input, output)`.
    pub fn new<T: Number>([inputs, outputs]: [usize; 2], entry: impl Fn(usize, usize) -> T) -> Result<Self> {
        let entries = collect((0..inputs * outputs).map(|k| entry(k / outputs, k % outputs)))?;
        let part = |part: usize| collect(entries.iter().map(|z| if part == 0 { z.real() } else { z.imaginary() }));
        Ok(Self { inputs, outputs, parts: (0..T::PARTS).map(part).collect::<Result<_>>()? })
    }

    /// The length of a row that it takes, and of one that it makes.
    fn lengths(&self, transposed: bool) -> [usize; 2] {
        if transposed { [self.outputs, self.inputs] } else { [self.inputs, self.outputs] }
    }

    /// Replaces `images` by those of `rows`, which it spoils.
    fn apply(&self, transposed: bool, rows: &mut [f64], images: &mut Vec<f64>) -> Result<()> {
        let [from, to] = self.lengths(transposed);
        extend_to(images, rows.len() / from * to, 0.0)?;
        images.truncate(rows.len() / from * to);
        for (index, part) in self.parts.iter().enumerate() {
            if index == 1 {
                times_i(rows, from);
            }
            let matrix = Matrix::by_rows(part, self.outputs);
            let product = if index == 0 { write_product } else { add_product };
            product(Matrix::by_rows(rows, from), if transposed { matrix.transposed() } else { matrix }, images);
        }
        Ok(())
    }
}

fn times_i(rows: &mut [f64], length: usize) {
    for vector in rows.chunks_exact_mut(2 * length) {
        let (real, imaginary) = vector.split_at_mut(length);
        real.iter_mut().zip(imaginary).for_each(|(re, im)| (*re, *im) = (-*im, *re));
    }
}

/// Maps that are applied one after another: the factors of a matrix of low rank, or of an ill-conditioned one.
pub struct Chain(pub Vec<Map>);

impl Chain {
    /// Replaces `rows` by their images under it, or under its transpose.
    pub fn apply(&self, transposed: bool, rows: &mut Vec<f64>, spare: &mut Vec<f64>) -> Result<()> {
        for step in 0..self.0.len() {
            self.0[if transposed { self.0.len() - 1 - step } else { step }].apply(transposed, rows, spare)?;
            std::mem::swap(rows, spare);
        }
        Ok(())
    }
}
