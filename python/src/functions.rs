//! What has no state: potentials, the estimate, the two calls, and the zeta function.

use crate::arrays::{Input, Output, gather, items, output, typed};
use crate::call::{OrRaise, run};
use crate::names;
use crate::options::Options;
use crate::sum::fast_sum;
use crate::surface::Surface;
use pyo3::prelude::*;
use zetatrap::raw::Rule;
use zetatrap::{Complex64, Targets};

/// A kernel's name, and its wavenumber if it has one.
type Kind = (String, Option<Complex64>);

#[pyfunction]
pub fn version() -> &'static str {
    env!("CARGO_PKG_VERSION")
}

#[pyfunction]
pub fn simd_level(py: Python) -> PyResult<&'static str> {
    zetatrap::simd_level().or_raise(py)
}

#[pyfunction]
pub fn set_threads(py: Python, count: usize) -> PyResult<()> {
    zetatrap::set_threads(count).or_raise(py)
}

/// Each one's name, and the components of its density and of its result.
#[pyfunction]
pub fn kernels() -> Vec<(String, usize, usize)> {
    zetatrap::Kernel::all().iter().map(|&kernel| (names::name(kernel), kernel.inputs(), kernel.outputs())).collect()
}

/// `targets` are the points, their normals and their side.
#[pyfunction]
pub fn potential<'py>(
    py: Python<'py>,
    surface: &Surface,
    kind: Kind,
    options: &Options,
    density: Input,
    targets: (Input, Input, String),
    sum: Option<Py<PyAny>>,
) -> PyResult<Output<'py>> {
    let (kernel, kappa) = kind;
    let (points, normals, side) = targets;
    let targets =
        Targets { points: items(&points)?, normals: items(&normals)?, side: names::side(&side).or_raise(py)? };
    typed!(kappa.is_some(), T => {
        let density = items::<T>(&density)?;
        let values = run(py, |interpreter| {
            let mut sum = sum.as_ref().map(|function| fast_sum(interpreter, function));
            let kernel = names::kernel(&kernel)?;
            zetatrap::potential_with(&surface.0, kernel, kappa, &options.0, density, targets, sum.as_deref_mut())
        })?;
        Ok(output(py, values))
    })
}

/// The errors, the best order, and the tails of the surface and of the density.
#[pyfunction]
pub fn estimate<'py>(
    py: Python<'py>,
    surface: &Surface,
    kind: Kind,
    options: &Options,
    density: Input,
) -> PyResult<(Output<'py>, usize, f64, f64)> {
    let (kernel, kappa) = kind;
    let found = typed!(kappa.is_some(), T => {
        let density = items::<T>(&density)?;
        run(py, |_| zetatrap::estimate(&surface.0, names::kernel(&kernel)?, kappa, &options.0, density))?
    });
    Ok((output(py, found.errors), found.best_order, found.surface_tail, found.density_tail))
}

fn rule(py: Python, (kernel, kappa): &Kind, order: usize) -> PyResult<Rule> {
    names::kernel(kernel).and_then(|kernel| Rule::new(kernel, order, *kappa)).or_raise(py)
}

#[pyfunction]
pub fn stencil(py: Python, kernel: String, order: usize) -> PyResult<Vec<[i32; 2]>> {
    Ok(rule(py, &(kernel, None), order)?.stencil().to_vec())
}

/// Refined to a tolerance, or without one the paper's.
#[pyfunction]
pub fn weights<'py>(
    py: Python<'py>,
    surface: &Surface,
    kind: Kind,
    order: usize,
    tolerance: Option<f64>,
) -> PyResult<Output<'py>> {
    let rule = rule(py, &kind, order)?;
    typed!(kind.1.is_some(), T => {
        let mut weights = gather(std::iter::repeat_n(T::default(), surface.0.node_count() * rule.weights_per_node()))?;
        run(py, |_| match tolerance {
            Some(tolerance) => rule.weights_refined(&surface.0, tolerance, &mut weights),
            None => rule.weights(&surface.0, &mut weights),
        })?;
        Ok(output(py, weights))
    })
}

/// The correction, alone or with the punctured sum. `grid` is a surface and its size, and `weights` come with their order.
#[pyfunction]
pub fn apply_corrected<'py>(
    py: Python<'py>,
    grid: (Py<Surface>, [usize; 2]),
    kind: Kind,
    weights: (Input, usize),
    density: Input,
    with_sum: bool,
) -> PyResult<Output<'py>> {
    let (surface, size) = grid;
    let (weights, order) = weights;
    let rule = rule(py, &kind, order)?;
    let outputs = names::kernel(&kind.0).or_raise(py)?.outputs();
    typed!(kind.1.is_some(), T => {
        let weights = items::<T>(&weights)?;
        let density = items::<T>(&density)?;
        let mut values = match with_sum {
            false => gather(std::iter::repeat_n(T::default(), surface.get().0.node_count() * outputs))?,
            true => run(py, |_| rule.punctured_sum(&surface.get().0, density))?,
        };
        run(py, |_| rule.correct(size, weights, density, &mut values))?;
        Ok(output(py, values))
    })
}

#[pyfunction]
pub fn epstein<'py>(py: Python<'py>, s: f64, forms: Input) -> PyResult<Output<'py>> {
    let forms = items(&forms)?;
    Ok(output(py, run(py, |_| zetatrap::epstein(s, forms))?))
}

#[pyfunction]
pub fn epstein_complex<'py>(py: Python<'py>, s: Complex64, forms: Input) -> PyResult<Output<'py>> {
    let forms = items(&forms)?;
    Ok(output(py, run(py, |_| zetatrap::epstein_complex(s, forms))?))
}

#[pyfunction]
pub fn epstein_derivatives<'py>(py: Python<'py>, s: f64, degree: usize, forms: Input) -> PyResult<Output<'py>> {
    let forms = items(&forms)?;
    Ok(output(py, run(py, |_| zetatrap::epstein_derivatives(s, degree, forms))?))
}
