//! Surfaces: bodies, shared and not copied, with one numbering of their nodes and one tree over them all.

mod atlas;
mod copies;
mod create;
pub(crate) mod doubts;
mod fields;
mod joining;
mod members;
mod resolution;
mod spheres;
mod vmec;

pub(crate) use atlas::Atlas;
pub(crate) use copies::Family;
pub(crate) use joining::Joining;
pub use members::Surface;
pub(crate) use members::{Member, doubles_of};
pub use spheres::HarmonicConvention;
pub use vmec::FourierMode;
