//! One body: its nodes and smooth rule, its basis, its symmetry, and its chart. It knows no kernel and no other body.

mod chart;
mod gridded;
mod symmetry;

pub(crate) use chart::{Chart, ROUNDING};
pub(crate) use gridded::Body;
pub use symmetry::Domain;
pub(crate) use symmetry::{FieldKind, Symmetry};
