//! Layer potentials at any points, to a tolerance.
//!
//! Refinement reaches any target down to a small share of a cell from the surface. Nearer than that, round-off
//! and the number of levels would grow without bound, but the potential is smooth up to the surface along its
//! normal. So it is sampled at Chebyshev points on that normal and interpolated, which also gives the one-sided
//! limit without any jump formula.

mod approach;
mod close;
mod far_field;
mod layer;
mod patch;
mod request;

pub use approach::Side;
pub(crate) use layer::Potential;
pub(crate) use request::check_targets;
pub use request::{Targets, potential, potential_with};
