//! The sparse forms that a correction is kept in, with their products and transposes. They do not know how they
//! were made.

mod layout;
mod planes;
mod spline;
mod stencil;
mod stencil_run;

pub use layout::Layout;
pub use planes::{Placed, Planes};
pub use spline::{RowBuilder, SplineRow};
pub use stencil::{Grids, StencilRows};
