//! The paper's rule at a point: series along rays, the moments of the punctured sum's error, and stencil weights.

pub mod bending;
pub mod convergence;
mod laurent;
pub mod moments;
mod ray;
pub mod stencil;
pub mod weights;
