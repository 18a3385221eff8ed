//! Local refinement: from a target and a body to the row that meets a tolerance, on the surface and off it.
//!
//! Let P_l be a smooth step in the distance r from the target, of width δ/2^l, for which the kernel K times P_l
//! is smooth. Let T_l be the trapezoidal sum on a lattice just fine enough for K P_l times the density. Then
//!
//! ∫ K σ = T_0\[K P_0 σ\] + Σ_(0<l<L) T_l\[K (P_l - P_(l-1)) σ\] + T_L\[K (1 - P_(L-1)) σ\].
//!
//! The first term is the far sum less a local one. Every other term reaches a few δ/2^l, so all levels cost alike,
//! and they find other sheets and other bodies because the split goes by distance in space. For a target on the
//! surface the last sum gets the zeta correction, and L is the first level at which that converges. For any other, L
//! is the first level that resolves the kernel as it is.
//!
//! Once for each body, `budget` shares the tolerance out, `steps` turns a share into widths and radii, and `probe`
//! finds how fine the far sum must be; `refinement` keeps the results as a `mesh`. Then, for each `target`:
//!
//! 1. `walker` finds the bodies near it, and on each a `plan` lays the levels out.
//! 2. `descent` goes down the levels, and decides which is the last. A target too close for that gets its `nearest` places.
//! 3. `level_sum` sums one level. `region` cuts its lattice into strips. For each strip, `samples` finds the points,
//!    `tile` evaluates the kernel times the `window`, and `deposit` turns those values into weights on the density's
//!    spline coefficients. `survey` notes where the next level must go.
//! 4. `singular` adds the zeta correction at the last level.
//!
//! A sphere-like body's chart has two poles. A level that reaches one has Gauss's rings for rows, and the zeta correction
//! waits for a level that reaches none. A target at a `pole` ends with a rule of its own.

mod budget;
mod centre;
mod cover;
mod deposit;
mod descent;
mod level_sum;
mod mesh;
mod near_pairs;
mod nearest;
mod phases;
mod plan;
mod pole;
mod probe;
mod refinement;
mod region;
mod samples;
mod singular;
mod source_lines;
mod step;
mod steps;
mod stored;
mod survey;
mod target;
mod tile;
mod walker;
mod window;

#[cfg(test)]
mod tests;

pub use budget::{CANCELLING_NOISE, noise_near_surface, typical_result};
pub use mesh::Mesh;
pub use nearest::Nearest;
pub use probe::Aim;
pub use refinement::Refinement;
pub use stored::StoredLattices;
pub use target::{Finds, Foot, Target};
pub use walker::{BATCH, Outcome, ROW_COST, Walker};
