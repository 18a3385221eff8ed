//! High-order singular surface integrals by the corrected trapezoidal rules of Wu and Martinsson.
//!
//! On a surface sampled on a uniform grid, a layer potential is the sum of its kernel over all other nodes plus
//! a few local weights that come from the Epstein zeta function. Ask for an order, or for a tolerance:
//!
//! ```
//! use std::f64::consts::TAU;
//! use zetatrap::{Kernel, Operator, Options, Surface};
//!
//! let (nu, nv) = (40, 24);
//! let point = |k: usize| {
//!     let (u, v) = (TAU * (k % nu) as f64 / nu as f64, TAU * (k / nu) as f64 / nv as f64);
//!     [(2.0 + v.cos()) * u.cos(), (2.0 + v.cos()) * u.sin(), v.sin()]
//! };
//! let torus = Surface::new(nu, nv, &(0..nu * nv).map(point).collect::<Vec<_>>())?;
//! let double_layer = Operator::new(&torus, Kernel::Dlp, None, &Options::default().tolerance(1e-9)?)?;
//! let values = double_layer.apply(&vec![1.0; nu * nv])?;
//! assert!(values.iter().all(|value| (value + 0.5).abs() < 1e-9));
//! # Ok::<(), zetatrap::Error>(())
//! ```
//!
//! - [`Surface`], [`Operator`], [`potential`] and [`solve`] cover every shape, reuse, and boundary value problems.
//! - [`raw`] has the plain rule in the caller's own buffers, and [`estimate`] tells how far to trust it.
//! - [`epstein`] and its relatives give the zeta function itself.
//!
//! Values on the surface are direct values, without a jump term, and normals of closed surfaces point outward.
//! Results do not depend on the number of threads. [`last_warning`] tells when one is doubtful.

// In the order of the data: a module uses only those before it.
mod error;

mod host;

mod cache;
mod call;
mod memory;
mod vector;

mod numbers;
mod pool;
mod simd;

mod engine;

mod grid;
mod kernel;
mod lattice;

mod sphere;

mod body;

mod surface;

mod far;
mod series;

mod options;
mod rows;

mod refine;

mod compress;
mod density;

mod operator;
mod potential;

mod estimate;
pub mod raw;
mod solve;

mod ffi;

pub use body::Domain;
pub use call::{cancel, last_warning, progress, watched};
pub use engine::{set_threads, simd_level};
pub use error::{Error, Result, Status};
pub use estimate::{Estimate, estimate};
pub use far::{FastSum, Sum, SumRequest};
pub use grid::Edge;
pub use kernel::Kernel;
pub use lattice::epstein::{epstein, epstein_complex, epstein_derivatives};
pub use num_complex::Complex64;
pub use numbers::Scalar;
pub use operator::{Csr, Operator};
pub use options::{Options, Parity};
pub use potential::{Side, Targets, potential, potential_with};
pub use solve::{BoundaryValues, Problem, Progress, Solution, Solver, solve, solve_with};
pub use sphere::Latitudes;
pub use surface::{FourierMode, HarmonicConvention, Surface};
