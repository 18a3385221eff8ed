//! The sparse forms that a correction is kept in, with their products and transposes. They do not know how they
//! were made.

mod layout;
mod node_loops;
mod nodes;
mod planes;
mod spline;
mod stencil;
mod stencil_block;
mod stencil_run;

pub use layout::Layout;
pub use node_loops::NodeLoops;
pub use nodes::{NodeRow, NodeRows};
pub use planes::{ChunkPlace, Placed, Planes};
pub use spline::{RowBuilder, SplineRow};
pub use stencil::{Grids, StencilRows};
