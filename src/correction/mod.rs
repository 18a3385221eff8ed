//! What the punctured trapezoidal rule misses: series, moments, stencil weights and local refinement.

mod moments;
mod ray;
pub mod refine;
mod series;
pub mod stencil;
pub mod weights;
