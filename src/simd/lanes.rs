//! Doubles that move together, as a trait.

use crate::vector::Ring;
use std::ops::{Div, Neg};

/// The most lanes that any instruction set has.
pub const MAX_LANES: usize = 8;
/// Adding this rounds to an integer, which then stands in the low bits.
pub const ROUNDER: f64 = 6_755_399_441_055_744.0;

/// The parts of a processor that find a root, where an instruction set has a choice.
#[derive(Clone, Copy, PartialEq)]
pub enum Units {
    Divider,
    /// They improve an estimate by a series.
    Multipliers,
    /// They take turns, which suits a loop that has so little else to do that it would wait for the divider.
    All,
}

/// `N` doubles that move together. Only `dispatch!` may name an implementation other than `f64`.
pub trait Lanes: Ring + Div<Output = Self> + Neg<Output = Self> + bytemuck::Pod + Send + Sync {
    const N: usize;
    /// The number of vector registers.
    const REGISTERS: usize;
    /// Whether `inverse_root` is a root and a division, which keep the divider busy and leave the other units idle.
    const DIVIDES: bool;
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

    /// 1/r^`POWER` from r², for a power of 1 or 3; not finite at 0.
    #[inline(always)]
    fn inverse_power<const POWER: usize>(self, _: Units) -> Self {
        let inverse = self.inverse_root();
        if POWER == 1 { inverse } else { inverse * inverse * inverse }
    }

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

/// Asks for the cache line of an address, which need not be valid.
#[inline(always)]
pub fn prefetch(_address: *const u8) {
    // SAFETY: a prefetch reads nothing that the program sees, and every x86-64 processor has it.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(_address.cast());
    }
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
pub(crate) use vectorised;

/// Doubles that fill one cache line, so that no vector of them straddles two.
#[derive(Clone, Copy, Default)]
#[repr(C, align(64))]
pub struct Aligned(pub [f64; MAX_LANES]);

// SAFETY: it is 64 bytes of doubles without padding, and any bits are a double.
unsafe impl bytemuck::Zeroable for Aligned {}
// SAFETY: likewise.
unsafe impl bytemuck::Pod for Aligned {}
