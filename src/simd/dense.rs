//! Products of dense matrices that lie in slices.
//!
//! They go straight to `matrixmultiply`, which picks its own instruction set. nalgebra 0.35 reads and writes out of bounds
//! when a strided matrix has a side of five or less.

use matrixmultiply::dgemm;

/// A matrix in a slice, row after row or column after column.
#[derive(Clone, Copy)]
pub struct Matrix<'a> {
    values: &'a [f64],
    /// The rows and the columns, and the step from one to the next.
    size: [usize; 2],
    strides: [usize; 2],
}

impl<'a> Matrix<'a> {
    /// All of `values`, as rows of a length.
    pub fn by_rows(values: &'a [f64], length: usize) -> Self {
        Self { values, size: [values.len() / length, length], strides: [length, 1] }
    }

    pub fn transposed(self) -> Self {
        Self { size: [self.size[1], self.size[0]], strides: [self.strides[1], self.strides[0]], ..self }
    }
}

/// `sum += left * right`, where `sum` lies row after row.
pub fn add_product(left: Matrix, right: Matrix, sum: &mut [f64]) {
    multiply(left, right, 1.0, sum);
}

/// `product = left * right`, likewise.
pub fn write_product(left: Matrix, right: Matrix, product: &mut [f64]) {
    multiply(left, right, 0.0, product);
}

/// `sum = left * right + kept * sum`.
fn multiply(left: Matrix, right: Matrix, kept: f64, sum: &mut [f64]) {
    let [rows, inner] = left.size;
    let columns = right.size[1];
    assert!(right.size[0] == inner && sum.len() == rows * columns, "the sizes of a product must agree");
    let [a, b] = [left, right].map(|matrix| matrix.strides.map(|stride| stride as isize));
    let [left, right] = [left, right].map(|matrix| matrix.values.as_ptr());
    let sum = sum.as_mut_ptr();
    // SAFETY: a `Matrix` spans no more than its slice, and `sum`, which overlaps neither, has the product's size.
    unsafe { dgemm(rows, inner, columns, 1.0, left, a[0], a[1], right, b[0], b[1], kept, sum, columns as isize, 1) }
}
