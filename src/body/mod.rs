//! One body: its nodes and smooth rule, its basis, its symmetry, and its chart. It knows no kernel and no other body.

mod basis;
mod chart;
mod gridded;
mod motion;
mod poles;
mod sphere_checks;
mod spherelike;
mod symmetry;

pub(crate) use basis::Interpolator;
pub(crate) use chart::{Chart, Cuts, ROUNDING, SMALL_SPHERE};
pub(crate) use gridded::Body;
pub(crate) use motion::{Motion, Rotation};
pub(crate) use poles::Poles;
pub(crate) use sphere_checks::{check_sphere_size, fit_points};
pub(crate) use spherelike::Shape;
pub use symmetry::Domain;
pub(crate) use symmetry::{FieldKind, Symmetry};
