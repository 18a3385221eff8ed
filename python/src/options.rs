//! The library's options, from the package's.

use crate::call::OrRaise;
use crate::names;
use pyo3::prelude::*;

/// The items of a dict, in which `None` leaves the library's default.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Choices {
    order: Option<usize>,
    tolerance: Option<f64>,
    compact: bool,
    flux: bool,
    poisson: Option<f64>,
    sum: String,
    threads: Option<usize>,
    rows: Option<[usize; 2]>,
    target_grid: Option<[usize; 2]>,
    parity: Option<String>,
    memory: Option<usize>,
    residual: Option<f64>,
    iterations: Option<usize>,
}

impl Choices {
    fn options(self) -> zetatrap::Result<zetatrap::Options> {
        use zetatrap::Options as Set;
        let mut options = Set::default().compact(self.compact).flux(self.flux).sum(names::sum(&self.sum)?);
        options = self.order.into_iter().try_fold(options, Set::order)?;
        options = self.tolerance.into_iter().try_fold(options, Set::tolerance)?;
        options = self.poisson.into_iter().try_fold(options, Set::poisson)?;
        options = self.threads.into_iter().try_fold(options, Set::threads)?;
        options = self.rows.into_iter().try_fold(options, |set, [first, end]| set.rows(first..end))?;
        options = self.target_grid.into_iter().try_fold(options, |set, [nu, nv]| set.target_grid(nu, nv))?;
        options = self.parity.as_deref().map(names::parity).transpose()?.into_iter().fold(options, Set::parity);
        options = self.memory.into_iter().fold(options, Set::memory);
        options = self.residual.into_iter().try_fold(options, Set::residual)?;
        self.iterations.into_iter().try_fold(options, Set::iterations)
    }
}

#[pyclass(frozen, module = "zetatrap._core")]
pub struct Options(pub zetatrap::Options);

#[pymethods]
impl Options {
    #[new]
    fn new(py: Python, choices: Choices) -> PyResult<Self> {
        choices.options().map(Self).or_raise(py)
    }
}
