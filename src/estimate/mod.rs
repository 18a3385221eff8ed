//! How far the plain rule is from the truth, before one trusts a high order.
//!
//! The change in the correction from one order to the next ranks the nodes at little cost. It misleads where
//! the series diverges and is blind to nearby sheets, so the worst nodes by that rank, the nodes nearest to
//! another sheet and an even spread of others are measured against the refined rule, and the rest is scaled to them.

mod crowding;
mod errors;

pub(crate) use crowding::crowding;
pub use errors::{Estimate, estimate};
