//! The solver and its solutions.

use crate::arrays::{Input, Output, items, output, typed};
use crate::call::run;
use crate::names;
use crate::options::Options;
use crate::sum::fast_sum;
use crate::surface::Surface;
use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use zetatrap::Complex64;

#[pyclass(frozen, module = "zetatrap._core")]
pub struct Solver {
    inner: zetatrap::Solver,
    is_complex: bool,
}

#[pymethods]
impl Solver {
    #[new]
    fn new(
        py: Python,
        surface: &Surface,
        problem: &str,
        kappa: Option<Complex64>,
        options: &Options,
    ) -> PyResult<Self> {
        let inner = run(py, |_| zetatrap::Solver::new(&surface.0, names::problem(problem)?, kappa, &options.0))?;
        Ok(Self { inner, is_complex: kappa.is_some() })
    }

    /// `listener` hears the iteration and the residual.
    fn solve(
        &self,
        py: Python,
        data: Input,
        guess: Option<&Solution>,
        sum: Option<Py<PyAny>>,
        listener: Py<PyAny>,
    ) -> PyResult<Solution> {
        let guess = guess.map(|guess| &guess.inner);
        let inner = typed!(self.is_complex, T => {
            let data = items::<T>(&data)?;
            run(py, |interpreter| {
                let mut sum = sum.as_ref().map(|function| fast_sum(interpreter, function));
                let mut hear = |iteration, residual| interpreter.tell(|py| listener.call1(py, (iteration, residual)).map(drop));
                self.inner.solve_with(data, guess, sum.as_deref_mut(), Some(&mut hear))
            })?
        });
        Ok(Solution { inner, is_complex: self.is_complex })
    }
}

#[pyclass(frozen, module = "zetatrap._core")]
pub struct Solution {
    inner: zetatrap::Solution,
    is_complex: bool,
}

#[pymethods]
impl Solution {
    /// The iterations, the residual and the density's tail.
    fn report(&self) -> (usize, f64, f64) {
        (self.inner.iterations(), self.inner.residual(), self.inner.density_tail())
    }

    fn evaluate<'py>(&self, py: Python<'py>, points: Input) -> PyResult<Output<'py>> {
        typed!(self.is_complex, T => self.at::<T>(py, &points, zetatrap::Solution::evaluate))
    }

    fn gradient<'py>(&self, py: Python<'py>, points: Input) -> PyResult<Output<'py>> {
        typed!(self.is_complex, T => self.at::<T>(py, &points, zetatrap::Solution::gradient))
    }

    fn far_field<'py>(&self, py: Python<'py>, directions: Input) -> PyResult<Output<'py>> {
        typed!(self.is_complex, T => self.at::<T>(py, &directions, zetatrap::Solution::far_field))
    }

    fn contains<'py>(&self, py: Python<'py>, points: Input) -> PyResult<Bound<'py, PyArray1<bool>>> {
        let points = items(&points)?;
        Ok(run(py, |_| self.inner.contains(points))?.into_pyarray(py))
    }

    fn fluxes<'py>(&self, py: Python<'py>) -> PyResult<Output<'py>> {
        typed!(self.is_complex, T => Ok(output(py, run(py, |_| self.inner.fluxes::<T>())?)))
    }

    /// The values, the normal derivatives and the gradients.
    fn boundary<'py>(&self, py: Python<'py>) -> PyResult<[Output<'py>; 3]> {
        typed!(self.is_complex, T => {
            let found = run(py, |_| self.inner.boundary::<T>())?;
            Ok([found.values, found.normal_derivatives, found.gradients].map(|field| output(py, field)))
        })
    }
}

type AtPoints<T> = fn(&zetatrap::Solution, &[[f64; 3]]) -> zetatrap::Result<Vec<T>>;

impl Solution {
    fn at<'py, T: bytemuck::Pod + Send>(
        &self,
        py: Python<'py>,
        points: &Input,
        method: AtPoints<T>,
    ) -> PyResult<Output<'py>> {
        let points = items(points)?;
        Ok(output(py, run(py, |_| method(&self.inner, points))?))
    }
}
