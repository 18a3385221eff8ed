//! Numerics on grids of longitudes and latitudes: their rings, interpolation between them, and spherical harmonics.
//!
//! The colatitude θ runs from the pole of the first row, which is called north, and φ is the longitude. Beyond a pole
//! the point (θ, φ) goes on as (-θ, φ + π), so a smooth field is periodic in both angles.

mod gauss;
mod harmonics;
mod interpolate;
mod legendre;
mod rings;

pub(crate) use harmonics::{Harmonics, Longitudes, MAX_HARMONIC_DEGREE, Samples};
pub(crate) use interpolate::{RingResampler, half_turn_weights};
pub use rings::Latitudes;
pub(crate) use rings::{Ring, Rings};
