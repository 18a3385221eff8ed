//! A Python function as the far sum.

use crate::arrays::{Input, copied, indices, items};
use crate::call::Interpreter;
use crate::names::name;
use bytemuck::Pod;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use zetatrap::{FastSum, SumRequest};

/// The function gets copies, since it may keep them.
pub fn fast_sum<'a, T: Pod>(interpreter: &'a Interpreter, function: &'a Py<PyAny>) -> Box<FastSum<'a, T>> {
    Box::new(move |request: &SumRequest<T>, out: &mut [T]| {
        interpreter.ask(|py| {
            let terms: Vec<_> =
                request.terms.iter().map(|&(kernel, coefficient)| (name(kernel), coefficient)).collect();
            let arguments = (
                terms,
                request.kappa,
                request.poisson,
                copied(py, request.points)?,
                copied(py, request.normals)?,
                copied(py, request.strengths)?,
                indices(py, request.targets)?,
            );
            let sums: Input = function.bind(py).call1(arguments)?.extract()?;
            let sums = items(&sums)?;
            if sums.len() != out.len() {
                return Err(PyValueError::new_err("the sum has the wrong length"));
            }
            out.copy_from_slice(sums);
            Ok(())
        })
    })
}
