//! From a row on spline coefficients to a few weights on the nodes, for densities that the grid resolves.
//!
//! A row c turns the wave exp(ik·x) into a number ĉ(k). If the density's modes have the size W(k_u) W(k_v), the best
//! weights s on a set of nodes are those with the least mean square of W (ĉ - ŝ).
//!
//! Along one direction, take the nodes in the order 0, 1, -1, 2, ... from a centre, and make their waves times W
//! orthonormal: that is the `basis`. The row has a coefficient for each pair of them. A staircase of pairs spans the same
//! waves as the nodes of that staircase. So the best weights on those nodes have the row's own coefficients there, and
//! their error is the norm of the others. The `compressor` keeps the least staircase that leaves little enough.
//!
//! Sheets that are near in space and far in the parameters are `islands`, with a centre and a staircase each. The
//! paper's stencil is a staircase too, and `stencil_fit` takes a compressed row on to that.
//!
//! On a sphere-like body the second direction goes along the `meridians` and over the poles, and the `merger` adds up what
//! falls on one node twice. For any density, all waves have the same size, and the whole staircase is the exact row.

mod basis;
mod compressor;
mod islands;
mod merger;
mod meridians;
mod plan;
mod stencil_fit;

pub use compressor::Compressor;
pub use plan::Compression;
pub use stencil_fit::{Demand, Fitted, StencilFit};
