//! NEON, which every 64-bit ARM processor has.

use super::intrinsics::{arithmetic, simd};
use super::lanes::Lanes;
use crate::vector::Ring;
use std::arch::aarch64::*;

#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Neon(float64x2_t);

arithmetic!(Neon: Add add vaddq_f64, Sub sub vsubq_f64, Mul mul vmulq_f64, Div div vdivq_f64);

impl Ring for Neon {
    #[inline(always)]
    fn fma(self, b: Self, c: Self) -> Self {
        Self(simd!(vfmaq_f64(c.0, self.0, b.0)))
    }
    #[inline(always)]
    fn fnma(self, b: Self, c: Self) -> Self {
        Self(simd!(vfmsq_f64(c.0, self.0, b.0)))
    }
}

impl Lanes for Neon {
    const N: usize = 2;
    const REGISTERS: usize = 32;
    const DIVIDES: bool = true;
    type Mask = uint64x2_t;

    #[inline(never)]
    fn enter<R>(body: impl FnOnce() -> R) -> R {
        body()
    }
    #[inline(always)]
    fn splat(x: f64) -> Self {
        Self(simd!(vdupq_n_f64(x)))
    }
    #[inline(always)]
    fn root(self) -> Self {
        Self(simd!(vsqrtq_f64(self.0)))
    }
    #[inline(always)]
    fn inverse_root(self) -> Self {
        Self::splat(1.0) / self.root()
    }
    #[inline(always)]
    fn lesser(self, other: Self) -> Self {
        Self(simd!(vminnmq_f64(self.0, other.0)))
    }
    #[inline(always)]
    fn greater(self, other: Self) -> Self {
        Self(simd!(vmaxnmq_f64(self.0, other.0)))
    }
    #[inline(always)]
    fn below(self, other: Self) -> Self::Mask {
        simd!(vcltq_f64(self.0, other.0))
    }
    #[inline(always)]
    fn select(mask: Self::Mask, yes: Self, no: Self) -> Self {
        Self(simd!(vbslq_f64(mask, yes.0, no.0)))
    }
    #[inline(always)]
    fn any(mask: Self::Mask) -> bool {
        simd!(vmaxvq_u32(vreinterpretq_u32_u64(mask))) != 0
    }
    #[inline(always)]
    fn low_bits_to_exponent(self) -> Self {
        Self(simd!(vreinterpretq_f64_u64(vshlq_n_u64::<52>(vreinterpretq_u64_f64(self.0)))))
    }
    #[inline(always)]
    fn negate_where_odd(self, parity: Self) -> Self {
        let sign = simd!(vshlq_n_u64::<63>(vreinterpretq_u64_f64(parity.0)));
        Self(simd!(vreinterpretq_f64_u64(veorq_u64(vreinterpretq_u64_f64(self.0), sign))))
    }
}
