//! Fields on a grid as splines on a finer one.
//!
//! The spline passes through the trigonometric interpolant at the nodes of a grid twice as fine, so a few of its
//! coefficients give that interpolant anywhere, with its derivatives. With a support of w coefficients:
//!
//! - B-splines miss a mode at the Nyquist limit by 2·3^-w, and smoother modes by far less. They are smooth and keep
//!   constants, as a shape needs.
//! - Kaiser-Bessel functions miss every mode by up to 24 exp(-π w/√2), so half the support serves a density, whose
//!   spectrum is not known.

mod coefficients;
mod family;
mod lines;
mod open;
mod surface;

pub use coefficients::{CHUNK, MAX_SPAN, Place, SplineGrid, add_multiple};
pub use family::{Basis, Family, MAX_SUPPORT, RATIO, TaylorTable};
pub use lines::{Curve, Curves, LineSampler};
pub use open::open_family;
pub use surface::{Frame, SplineSurface};
