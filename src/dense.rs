//! Products of dense matrices that lie in slices.

use nalgebra::{DMatrixView, DMatrixViewMut, Dyn};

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

    fn view(self) -> DMatrixView<'a, f64, Dyn, Dyn> {
        DMatrixView::from_slice_with_strides(self.values, self.size[0], self.size[1], self.strides[0], self.strides[1])
    }
}

/// `sum += left * right`, where `sum` lies row after row.
pub fn add_product(left: Matrix, right: Matrix, sum: &mut [f64]) {
    if sum.is_empty() || left.size[1] == 0 {
        return;
    }
    // nalgebra's matrices lie column after column, so it makes the transpose.
    let mut sum = DMatrixViewMut::from_slice(sum, right.size[1], left.size[0]);
    sum.gemm(1.0, &right.transposed().view(), &left.transposed().view(), 1.0);
}
