//! The tree sum: a kernel-independent fast multipole method, after Ying, Biros and Zorin (2004).
//!
//! Near pairs go through the direct loops. For the others a kernel is a few scalar fields of G (`kernel/factor.rs`), and a
//! cube stands for its points by charges on a shell round it. `docs/method.md` has the steps.

mod basis;
mod cross;
mod fields;
mod level;
mod loops;
mod map;
mod model;
mod octree;
mod pairing;
mod party;
mod passage;
mod plan;
mod route;
mod shell;
mod sweep;

pub use model::cost_per_point;
pub use plan::{Job, Outline, Tree};
