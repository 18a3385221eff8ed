//! Between NumPy's flat arrays of doubles and the library's slices.

use bytemuck::Pod;
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::exceptions::{PyMemoryError, PyValueError};
use pyo3::prelude::*;

pub type Input<'py> = PyReadonlyArray1<'py, f64>;
pub type Output<'py> = Bound<'py, PyArray1<f64>>;

/// An array as points, matrices, or real or complex numbers.
pub fn items<'a, T: Pod>(array: &'a Input) -> PyResult<&'a [T]> {
    bytemuck::try_cast_slice(array.as_slice()?).map_err(|_| PyValueError::new_err("an array ends within an item"))
}

/// An array that takes a vector of such items over.
pub fn output<T: Pod>(py: Python, items: Vec<T>) -> Output {
    bytemuck::cast_vec(items).into_pyarray(py)
}

/// A vector that fails with Python's error where Rust's would end the process.
pub fn gather<T>(items: impl ExactSizeIterator<Item = T>) -> PyResult<Vec<T>> {
    let mut vector = Vec::new();
    vector.try_reserve_exact(items.len()).map_err(|error| PyMemoryError::new_err(error.to_string()))?;
    vector.extend(items);
    Ok(vector)
}

pub fn copied<'py, T: Pod>(py: Python<'py>, items: &[T]) -> PyResult<Output<'py>> {
    Ok(output(py, gather(items.iter().copied())?))
}

pub fn indices<'py>(py: Python<'py>, indices: &[usize]) -> PyResult<Bound<'py, PyArray1<i64>>> {
    Ok(gather(indices.iter().map(|&index| index as i64))?.into_pyarray(py))
}

/// Evaluates an expression with `$number` naming the element of the library's arrays.
macro_rules! typed {
    ($is_complex:expr, $number:ident => $body:expr) => {
        if $is_complex {
            type $number = zetatrap::Complex64;
            $body
        } else {
            type $number = f64;
            $body
        }
    };
}
pub(crate) use typed;
