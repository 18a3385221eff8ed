//! Operators.

use crate::arrays::{Input, Output, gather, indices, items, output, typed};
use crate::call::{OrRaise, run};
use crate::names;
use crate::options::Options;
use crate::sum::fast_sum;
use crate::surface::Surface;
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use zetatrap::Complex64;

type Indices<'py> = Bound<'py, PyArray1<i64>>;

#[pyclass(frozen, module = "zetatrap._core")]
pub struct Operator {
    inner: zetatrap::Operator,
    is_complex: bool,
}

#[pymethods]
impl Operator {
    #[new]
    fn new(
        py: Python,
        surface: &Surface,
        terms: Vec<(String, Complex64)>,
        kappa: Option<Complex64>,
        options: &Options,
    ) -> PyResult<Self> {
        let terms = terms.iter().map(|(name, coefficient)| Ok((names::kernel(name)?, *coefficient)));
        let terms = terms.collect::<zetatrap::Result<Vec<_>>>().or_raise(py)?;
        let inner = run(py, |_| zetatrap::Operator::combination(&surface.0, &terms, kappa, &options.0))?;
        Ok(Self { inner, is_complex: kappa.is_some() })
    }

    fn apply<'py>(&self, py: Python<'py>, densities: Input, sum: Option<Py<PyAny>>) -> PyResult<Output<'py>> {
        typed!(self.is_complex, T => {
            let densities = items::<T>(&densities)?;
            let values = run(py, |interpreter| match &sum {
                Some(function) => self.inner.apply_with(densities, &mut *fast_sum(interpreter, function)),
                None => self.inner.apply(densities),
            })?;
            Ok(output(py, values))
        })
    }

    fn apply_transpose<'py>(&self, py: Python<'py>, values: Input) -> PyResult<Output<'py>> {
        typed!(self.is_complex, T => self.map::<T>(py, &values, zetatrap::Operator::apply_transpose))
    }

    fn apply_correction<'py>(&self, py: Python<'py>, densities: Input) -> PyResult<Output<'py>> {
        typed!(self.is_complex, T => self.map::<T>(py, &densities, zetatrap::Operator::apply_correction))
    }

    fn strengths<'py>(&self, py: Python<'py>, densities: Input) -> PyResult<Output<'py>> {
        typed!(self.is_complex, T => self.map::<T>(py, &densities, zetatrap::Operator::strengths))
    }

    /// The points, the normals, and the source that each target is.
    fn sources<'py>(&self, py: Python<'py>) -> PyResult<(Output<'py>, Output<'py>, Indices<'py>)> {
        let targets = indices(py, self.inner.target_sources().or_raise(py)?)?;
        let [points, normals] = run(py, |_| self.inner.sources())?;
        Ok((output(py, points), output(py, normals), targets))
    }

    /// The values, the columns, and the starts of the rows.
    fn correction_matrix<'py>(&self, py: Python<'py>) -> PyResult<(Output<'py>, Indices<'py>, Indices<'py>)> {
        typed!(self.is_complex, T => {
            let matrix = run(py, |_| self.inner.correction_matrix::<T>())?;
            Ok((output(py, matrix.values), indices(py, &matrix.columns)?, indices(py, &matrix.starts)?))
        })
    }

    /// Column after column.
    fn entries<'py>(
        &self,
        py: Python<'py>,
        rows: PyReadonlyArray1<i64>,
        columns: PyReadonlyArray1<i64>,
    ) -> PyResult<Output<'py>> {
        let unsigned = |all: &[i64]| gather(all.iter().map(|&index| index as usize));
        let rows = unsigned(rows.as_slice()?)?;
        let columns = unsigned(columns.as_slice()?)?;
        typed!(self.is_complex, T => Ok(output(py, run(py, |_| self.inner.entries::<T>(&rows, &columns))?)))
    }
}

impl Operator {
    fn map<'py, T: bytemuck::Pod + Send + Sync>(
        &self,
        py: Python<'py>,
        vectors: &Input,
        method: fn(&zetatrap::Operator, &[T]) -> zetatrap::Result<Vec<T>>,
    ) -> PyResult<Output<'py>> {
        let vectors = items(vectors)?;
        Ok(output(py, run(py, |_| method(&self.inner, vectors))?))
    }
}
