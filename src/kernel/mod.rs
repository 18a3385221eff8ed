//! The kernels. Each is written once, and serves as a value in sums and as a series in corrections.
//!
//! With d = x - y from source to target and r = |d|, a kernel is 1/4π times a sum of geometric factors and the
//! radial functions g0 = e^(iκr)/r, g1 = -g0'/r and g2 = -g1'/r. For Laplace and Stokes these are 1/r, 1/r³
//! and 3/r⁵. A matrix kernel has a few distinct entries, its channels, and a list of where they stand.

mod curl_curl;
mod dlp;
mod dlpn;
mod elastic_dlp;
mod elastic_slp;
mod elastic_traction;
pub(crate) mod factor;
mod formula;
mod gradient;
mod integrand;
pub(crate) mod list;
mod magnetic;
mod matrix;
mod papkovich;
pub(crate) mod point;
mod side_by_side;
mod slp;
mod slpn;
mod stokes;

pub(crate) use formula::{Coupling, Formula, MAX_CHANNELS, Pair, Signature};
pub(crate) use integrand::{Integrand, Term};
pub use list::Kernel;
pub(crate) use list::with_formula;
pub(crate) use side_by_side::{SIDE_BY_SIDE, SideBySide};
