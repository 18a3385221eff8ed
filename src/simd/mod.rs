//! Vector lanes, and the choice of an instruction set at run time.
//!
//! Algorithms are generic over [`Lanes`]. [`dispatch!`] picks the type, and a hot function wraps its body in
//! [`Lanes::enter`], which compiles it with that type's instructions. Whatever it calls must be inlined, so
//! such code uses `#[inline(always)]` and plain loops rather than closures.
//!
//! The lanes are the project's own because the portable crates lack the approximate reciprocal root, on
//! which the direct sums rest.
#![allow(unsafe_code)]

mod coefficients;
pub mod dense;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod intrinsics;
mod isa;
mod lanes;
pub mod math;
#[cfg(target_arch = "aarch64")]
pub mod neon;
mod scalar;
mod wide;
#[cfg(target_arch = "x86_64")]
pub mod x86;

pub use isa::Isa;
pub(crate) use isa::dispatch;
pub(crate) use lanes::vectorised;
pub use lanes::{Aligned, Lanes, MAX_LANES, Units, prefetch};
pub use wide::Wide;
