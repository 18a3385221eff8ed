//! Numerics on one uniform grid: transforms, Taylor coefficients, splines, a search tree, and the checks of the input.

mod band;
mod caps;
pub mod checks;
pub mod decay;
mod differentiator;
pub mod fourier;
pub mod given;
pub mod jets;
pub mod monomial;
mod nodes;
mod profile;
pub mod resample;
pub mod spline;
pub mod tree;
mod uniform;

pub use band::Band;
pub use nodes::{Nodes, check_cell, check_volume, weigh};
pub use uniform::{Edge, Grid, MAX_NODES, MIN_SIDE, View, check_size, exact_origin};
