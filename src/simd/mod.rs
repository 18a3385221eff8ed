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
pub mod math;
#[cfg(target_arch = "aarch64")]
pub mod neon;
mod scalar;
mod wide;
#[cfg(target_arch = "x86_64")]
pub mod x86;

pub use wide::Wide;

use crate::error::{Result, fail};
use crate::vector::Ring;
use std::ops::{Div, Neg};

/// The most lanes that any level has.
pub const MAX_LANES: usize = 8;
/// Adding this rounds to an integer, which then stands in the low bits.
const ROUNDER: f64 = 6_755_399_441_055_744.0;

/// `N` doubles that move together. Only [`dispatch!`] may name an implementation other than `f64`.
pub trait Lanes: Ring + Div<Output = Self> + Neg<Output = Self> + bytemuck::Pod + Send + Sync {
    const N: usize;
    /// The number of vector registers.
    const REGISTERS: usize;
    type Mask: Copy;

    /// Runs `body`, which must be `#[inline(always)]`, with this type's instructions enabled.
    fn enter<R>(body: impl FnOnce() -> R) -> R;
    fn splat(x: f64) -> Self;
    fn root(self) -> Self;
    /// 1/sqrt, to within an ulp or two; not finite at 0.
    fn inverse_root(self) -> Self;
    fn lesser(self, other: Self) -> Self;
    fn greater(self, other: Self) -> Self;
    fn below(self, other: Self) -> Self::Mask;
    fn select(mask: Self::Mask, yes: Self, no: Self) -> Self;
    fn any(mask: Self::Mask) -> bool;
    /// The lowest bits moved up by 52, to where the exponent is.
    fn low_bits_to_exponent(self) -> Self;
    /// Negates the lanes in which the lowest bit of `parity` is set.
    fn negate_where_odd(self, parity: Self) -> Self;

    /// t less the nearest integer, for the t of `scale_by_power`.
    #[inline(always)]
    fn split_power(self) -> Self {
        let t = self.greater(Self::splat(-1023.0)).lesser(Self::splat(1024.0));
        t - ((t + Self::splat(ROUNDER + 1023.0)) - Self::splat(ROUNDER + 1023.0))
    }

    /// `self` times 2 to the integer nearest `power`. It underflows to 0 and overflows to infinity.
    #[inline(always)]
    fn scale_by_power(self, power: Self) -> Self {
        let t = power.greater(Self::splat(-1023.0)).lesser(Self::splat(1024.0));
        self * (t + Self::splat(ROUNDER + 1023.0)).low_bits_to_exponent()
    }

    #[inline(always)]
    fn zero() -> Self {
        Self::splat(0.0)
    }

    #[inline(always)]
    fn splat3(x: [f64; 3]) -> [Self; 3] {
        [Self::splat(x[0]), Self::splat(x[1]), Self::splat(x[2])]
    }

    #[inline(always)]
    fn times(self, factor: f64) -> Self {
        self * Self::splat(factor)
    }

    #[inline(always)]
    fn magnitude(self) -> Self {
        self.greater(-self)
    }

    /// The nearest integer, for magnitudes below 2^51.
    #[inline(always)]
    fn nearest(self) -> Self {
        (self + Self::splat(ROUNDER)) - Self::splat(ROUNDER)
    }

    #[inline(always)]
    fn lanes(&self) -> &[f64] {
        bytemuck::cast_slice(std::slice::from_ref(self))
    }

    #[inline(always)]
    fn lanes_mut(&mut self) -> &mut [f64] {
        bytemuck::cast_slice_mut(std::slice::from_mut(self))
    }

    #[inline(always)]
    fn load(from: &[f64]) -> Self {
        bytemuck::pod_read_unaligned(bytemuck::cast_slice(&from[..Self::N]))
    }

    #[inline(always)]
    fn store(self, to: &mut [f64]) {
        to[..Self::N].copy_from_slice(self.lanes());
    }

    #[inline(always)]
    fn largest(self) -> f64 {
        self.lanes().iter().fold(f64::NEG_INFINITY, |a, &b| if b > a { b } else { a })
    }

    #[inline(always)]
    fn total(self) -> f64 {
        self.lanes().iter().sum()
    }
}

/// Implements an operator of a vector type by an intrinsic.
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
macro_rules! arithmetic {
    ($lanes:ident: $($operator:ident $method:ident $intrinsic:ident),*) => {
        $(impl std::ops::$operator for $lanes {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(simd!($intrinsic(self.0, other.0)))
            }
        })*
        impl std::ops::Neg for $lanes {
            type Output = Self;
            #[inline(always)]
            fn neg(self) -> Self {
                self * Self::splat(-1.0)
            }
        }
        // SAFETY: the type is a transparent array of doubles, for which zero bits are a value.
        unsafe impl bytemuck::Zeroable for $lanes {}
        // SAFETY: it has no padding, and every bit pattern is a value.
        unsafe impl bytemuck::Pod for $lanes {}
    };
}

/// Calls intrinsics that touch no memory.
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
macro_rules! simd {
    ($call:expr) => {{
        // SAFETY: a vector type is named only by `dispatch!`, for a level that the processor was found to have.
        unsafe { $call }
    }};
}
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
use {arithmetic, simd};

/// Asks for the cache line of an address, which need not be valid.
#[inline(always)]
pub fn prefetch(_address: *const u8) {
    // SAFETY: a prefetch reads nothing that the program sees, and every x86-64 processor has it.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(_address.cast());
    }
}

/// An instruction set that this processor has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    Scalar,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
    #[cfg(target_arch = "aarch64")]
    Neon,
}

impl Level {
    /// The levels of this processor, slowest first.
    pub fn available() -> Vec<Self> {
        #[allow(unused_mut)]
        let mut levels = vec![Self::Scalar];
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma") {
            levels.push(Self::Avx2);
            if is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512dq") {
                levels.push(Self::Avx512);
            }
        }
        #[cfg(target_arch = "aarch64")]
        levels.push(Self::Neon);
        levels
    }

    /// The level that `ZT_SIMD` names, else the fastest.
    pub fn select() -> Result<Self> {
        let levels = Self::available();
        let Some(wanted) = std::env::var_os("ZT_SIMD").filter(|name| !name.is_empty()) else {
            return Ok(levels[levels.len() - 1]);
        };
        if let Some(&level) = levels.iter().find(|level| wanted.eq_ignore_ascii_case(level.name())) {
            return Ok(level);
        }
        let names: Vec<_> = levels.iter().map(|level| level.name()).collect();
        fail!(InvalidArgument, "ZT_SIMD = {wanted:?}; on this processor set it to one of {}", names.join(", "))
    }

    /// This level, or AVX2 in place of AVX-512, for work on a few numbers at a time.
    pub fn narrow(self) -> Self {
        #[cfg(target_arch = "x86_64")]
        if self == Self::Avx512 {
            return Self::Avx2;
        }
        self
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Scalar => "scalar",
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => "avx2",
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => "avx512",
            #[cfg(target_arch = "aarch64")]
            Self::Neon => "neon",
        }
    }
}

/// Evaluates an expression with `$lanes` naming the vector type of a level.
macro_rules! dispatch {
    ($level:expr, $lanes:ident => $body:expr) => {
        match $level {
            $crate::simd::Level::Scalar => {
                type $lanes = f64;
                $body
            }
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Level::Avx2 => {
                type $lanes = $crate::simd::x86::Avx2;
                $body
            }
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Level::Avx512 => {
                type $lanes = $crate::simd::x86::Avx512;
                $body
            }
            #[cfg(target_arch = "aarch64")]
            $crate::simd::Level::Neon => {
                type $lanes = $crate::simd::neon::Neon;
                $body
            }
        }
    };
}

/// Compiles a block with the instructions of `$lanes`.
macro_rules! vectorised {
    ($lanes:ty, $body:expr) => {
        <$lanes as $crate::simd::Lanes>::enter(
            #[inline(always)]
            || $body,
        )
    };
}
pub(crate) use {dispatch, vectorised};
