//! Local refinement: the correction that meets a tolerance, on the surface and off it.
//!
//! Let P_l be a smooth step in the distance r from the target, of width δ/2^l, for which the kernel K times P_l
//! is smooth. Let T_l be the trapezoidal sum on a grid just fine enough for K P_l times any density that the
//! samples can hold. Then
//!
//! ∫ K σ = T_0\[K P_0 σ\] + Σ_(0<l<L) T_l\[K (P_l - P_(l-1)) σ\] + T_L\[K (1 - P_(L-1)) σ\].
//!
//! The first term is the caller's punctured sum less a local one. Every other term reaches a few δ/2^l, so all
//! levels cost alike, and they find other sheets and other bodies because the split goes by distance in space.
//! For a target on the surface the last sum gets the zeta correction, and L is the first level at which that
//! converges. For any other, L is the first level that resolves the kernel as it is.
//!
//! The density enters through its spline coefficients, so the correction of a target is a sparse row.

mod budget;
mod centre;
mod mesh;
mod partner;
mod phases;
mod probe;
mod region;
mod row;
mod singular;
mod survey;
mod tile;
mod walker;
mod window;

pub use mesh::Refinement;
pub use probe::Aim;
pub use row::{Layout, Row};
pub use walker::{Outcome, Target, Walker};
