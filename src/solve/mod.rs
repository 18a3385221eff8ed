//! Boundary value problems.
//!
//! A `problem` on the bodies of a surface has a `region`. Its `equation` is that of `dirichlet` or of `neumann`, whose
//! `products` `gmres` calls for, with `blocks` as the preconditioner. The `solver` repeats that on finer grids until
//! `adapt` is content, and with tighter operators until `conditioning` is. The field is then a sum of `layers`, which a
//! `solution` evaluates anywhere, and `boundary` at the nodes.

mod adapt;
mod blocks;
mod boundary;
mod conditioning;
mod dirichlet;
mod equation;
mod gmres;
mod layers;
mod neumann;
mod problem;
mod products;
mod region;
mod solution;
mod solver;
mod watch;

pub use boundary::BoundaryValues;
pub use problem::Problem;
pub use solution::Solution;
pub use solver::{Solver, solve, solve_with};
pub use watch::Progress;
