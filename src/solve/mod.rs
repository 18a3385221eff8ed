//! Boundary value problems: their integral equations, GMRES, and the field of a solution.

mod adapt;
mod driver;
mod formulation;
mod gmres;
mod sides;
mod solution;
mod watch;

pub use driver::{solve, solve_with};
pub use formulation::Problem;
pub use solution::Solution;
pub use watch::Progress;
