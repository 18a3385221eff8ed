//! `zetatrap._core`: the library for the package in `python/zetatrap`, which gives it shapes, defaults and documents.
//!
//! Every array here is flat and of doubles. A complex one is interleaved, and the package views it as complex.

mod arrays;
mod call;
mod exit;
mod functions;
mod names;
mod operator;
mod options;
mod solver;
mod sum;
mod surface;

#[pyo3::pymodule]
mod _core {
    #[pymodule_export]
    use crate::functions::{
        apply_corrected, epstein, epstein_complex, epstein_derivatives, estimate, kernels, potential, set_threads,
        simd_level, stencil, version, weights,
    };
    #[pymodule_export]
    use crate::{
        exit::forget_visits, exit::prepare_exit, operator::Operator, options::Options, solver::Solution,
        solver::Solver, surface::Surface,
    };
}
