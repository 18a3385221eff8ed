//! The paper's rule at a point: series along rays, the moments of the punctured sum's error, and stencil weights.

mod laurent;
pub mod moments;
mod ray;
pub mod stencil;
pub mod weights;
