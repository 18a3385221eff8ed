//! AVX-512 and AVX2 with FMA.

use super::intrinsics::{arithmetic, simd};
use super::lanes::{Lanes, Units};
use super::math::polynomial;
use crate::vector::Ring;
use std::arch::x86_64::*;

/// Improves an estimate y of 1/sqrt(x) by the series of (1 - e)^(-1/2) in e = 1 - x y^2, highest power first.
#[inline(always)]
fn refine<V: Lanes, const TERMS: usize>(x: V, y: V, series: &[f64; TERMS]) -> V {
    let e = (x * y).fnma(y, V::splat(1.0));
    (y * e).fma(polynomial(e, series), y)
}

#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Avx512(__m512d);

arithmetic!(Avx512: Add add _mm512_add_pd, Sub sub _mm512_sub_pd, Mul mul _mm512_mul_pd, Div div _mm512_div_pd);

impl Ring for Avx512 {
    #[inline(always)]
    fn fma(self, b: Self, c: Self) -> Self {
        Self(simd!(_mm512_fmadd_pd(self.0, b.0, c.0)))
    }
    #[inline(always)]
    fn fnma(self, b: Self, c: Self) -> Self {
        Self(simd!(_mm512_fnmadd_pd(self.0, b.0, c.0)))
    }
}

impl Lanes for Avx512 {
    const N: usize = 8;
    const REGISTERS: usize = 32;
    const DIVIDES: bool = false;
    type Mask = __mmask8;

    #[inline(always)]
    fn enter<R>(body: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx512f,avx512dq,avx2,fma")]
        #[inline(never)]
        fn enabled<R>(body: impl FnOnce() -> R) -> R {
            body()
        }
        simd!(enabled(body))
    }
    #[inline(always)]
    fn splat(x: f64) -> Self {
        Self(simd!(_mm512_set1_pd(x)))
    }
    #[inline(always)]
    fn root(self) -> Self {
        Self(simd!(_mm512_sqrt_pd(self.0)))
    }
    #[inline(always)]
    fn inverse_root(self) -> Self {
        // The estimate has 14 bits.
        refine(self, Self(simd!(_mm512_rsqrt14_pd(self.0))), &[0.3125, 0.375, 0.5])
    }
    #[inline(always)]
    fn lesser(self, other: Self) -> Self {
        Self(simd!(_mm512_min_pd(self.0, other.0)))
    }
    #[inline(always)]
    fn greater(self, other: Self) -> Self {
        Self(simd!(_mm512_max_pd(self.0, other.0)))
    }
    #[inline(always)]
    fn below(self, other: Self) -> Self::Mask {
        simd!(_mm512_cmp_pd_mask::<_CMP_LT_OQ>(self.0, other.0))
    }
    #[inline(always)]
    fn select(mask: Self::Mask, yes: Self, no: Self) -> Self {
        Self(simd!(_mm512_mask_blend_pd(mask, no.0, yes.0)))
    }
    #[inline(always)]
    fn any(mask: Self::Mask) -> bool {
        mask != 0
    }
    #[inline(always)]
    fn split_power(self) -> Self {
        Self(simd!(_mm512_reduce_pd::<_MM_FROUND_NO_EXC>(self.0)))
    }
    #[inline(always)]
    fn scale_by_power(self, power: Self) -> Self {
        Self(simd!(_mm512_scalef_pd(self.0, (power - power.split_power()).0)))
    }
    #[inline(always)]
    fn low_bits_to_exponent(self) -> Self {
        Self(simd!(_mm512_castsi512_pd(_mm512_slli_epi64::<52>(_mm512_castpd_si512(self.0)))))
    }
    #[inline(always)]
    fn negate_where_odd(self, parity: Self) -> Self {
        let sign = simd!(_mm512_castsi512_pd(_mm512_slli_epi64::<63>(_mm512_castpd_si512(parity.0))));
        Self(simd!(_mm512_xor_pd(self.0, sign)))
    }
}

#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Avx2(__m256d);

arithmetic!(Avx2: Add add _mm256_add_pd, Sub sub _mm256_sub_pd, Mul mul _mm256_mul_pd, Div div _mm256_div_pd);

impl Ring for Avx2 {
    #[inline(always)]
    fn fma(self, b: Self, c: Self) -> Self {
        Self(simd!(_mm256_fmadd_pd(self.0, b.0, c.0)))
    }
    #[inline(always)]
    fn fnma(self, b: Self, c: Self) -> Self {
        Self(simd!(_mm256_fnmadd_pd(self.0, b.0, c.0)))
    }
}

impl Avx2 {
    /// The processor's estimate is of single precision, whose range is too small. So with x = m 4^k and m in [1/2, 2),
    /// it gets m, and 2^-k goes into the exponent afterwards. It has 11 bits, and at 0 it is some 2^511.
    /// The result is that estimate times 2^`doublings`.
    #[inline(always)]
    fn rough_inverse_root(self, doublings: i64) -> Self {
        /// A float's exponent has so many bits fewer. Shifted by them, a double's upper half has a float's layout.
        const NARROWER: i32 = 3;
        /// In that half: the mantissa with the exponent's lowest bit, and the exponent of 1/2.
        const MANTISSA: i64 = 0x00ff_ffff << 32;
        const HALF: i64 = 0x3f00_0000 << 32;
        /// The other bits of a double's exponent, which hold k + 511.
        const POWER_OF_FOUR: i64 = 0x7fe << 52;
        /// That 511, and a double's bias in place of a float's.
        const BIAS: i64 = (511 + 1023 - 127) << 52;
        Self(simd!({
            let bits = _mm256_castpd_si256(self.0);
            let mantissa = _mm256_and_si256(_mm256_slli_epi64::<NARROWER>(bits), _mm256_set1_epi64x(MANTISSA));
            let float = _mm256_castsi256_ps(_mm256_or_si256(mantissa, _mm256_set1_epi64x(HALF)));
            let estimate = _mm256_srli_epi64::<NARROWER>(_mm256_castps_si256(_mm256_rsqrt_ps(float)));
            let power = _mm256_srli_epi64::<1>(_mm256_and_si256(bits, _mm256_set1_epi64x(POWER_OF_FOUR)));
            let exponent = _mm256_sub_epi64(_mm256_set1_epi64x(BIAS + (doublings << 52)), power);
            _mm256_castsi256_pd(_mm256_add_epi64(estimate, exponent))
        }))
    }

    /// x^(-1/2) by the series of `refine`, but from twice the estimate. Its square overflows at 0, so the result there is
    /// not a number without a test for 0, which would cost the single layer 5%.
    #[inline(always)]
    fn inverse_root_by_series(self) -> Self {
        /// Half the series of (1 - e)^(-1/2), in powers of 4e.
        const SERIES: [f64; 5] = [0.2734375 / 512.0, 0.3125 / 128.0, 0.375 / 32.0, 0.5 / 8.0, 0.5];
        let twice = self.rough_inverse_root(1);
        twice * polynomial(self.fnma(twice * twice, Self::splat(4.0)), &SERIES)
    }

    /// x^(-3/2) by the series of (1 - e)^(-3/2), as in `refine`. At 0 it overflows.
    #[inline(always)]
    fn inverse_cube_by_series(self) -> Self {
        /// The square of the largest e that the instruction's bound of 1.5 / 2^12 allows.
        const REACH: f64 = (3.0 / 4096.0) * (3.0 / 4096.0);
        /// The term in e^5 would be up to 6e-16. Chebyshev's polynomial moves all but a sixteenth of it to e³ and e.
        const FIFTH: f64 = 2.70703125;
        const SERIES: [f64; 5] =
            [2.4609375, 2.1875 + FIFTH * 1.25 * REACH, 1.875, 1.5 - FIFTH * 0.3125 * REACH * REACH, 1.0];
        let estimate = self.rough_inverse_root(0);
        let square = estimate * estimate;
        square * estimate * polynomial(self.fnma(square, Self::splat(1.0)), &SERIES)
    }
}

impl Lanes for Avx2 {
    const N: usize = 4;
    const REGISTERS: usize = 16;
    const DIVIDES: bool = true;
    type Mask = __m256d;

    #[inline(always)]
    fn enter<R>(body: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx2,fma")]
        #[inline(never)]
        fn enabled<R>(body: impl FnOnce() -> R) -> R {
            body()
        }
        simd!(enabled(body))
    }
    #[inline(always)]
    fn splat(x: f64) -> Self {
        Self(simd!(_mm256_set1_pd(x)))
    }
    #[inline(always)]
    fn root(self) -> Self {
        Self(simd!(_mm256_sqrt_pd(self.0)))
    }
    #[inline(always)]
    fn inverse_root(self) -> Self {
        Self::splat(1.0) / self.root()
    }
    #[inline(always)]
    fn inverse_power<const POWER: usize>(self, units: Units) -> Self {
        match (POWER, units) {
            (1, Units::Multipliers) => self.inverse_root_by_series(),
            (1, _) => self.inverse_root(),
            (_, Units::Multipliers) => self.inverse_cube_by_series(),
            _ => Self::splat(1.0) / (self * self.root()),
        }
    }
    #[inline(always)]
    fn lesser(self, other: Self) -> Self {
        Self(simd!(_mm256_min_pd(self.0, other.0)))
    }
    #[inline(always)]
    fn greater(self, other: Self) -> Self {
        Self(simd!(_mm256_max_pd(self.0, other.0)))
    }
    #[inline(always)]
    fn below(self, other: Self) -> Self::Mask {
        simd!(_mm256_cmp_pd::<_CMP_LT_OQ>(self.0, other.0))
    }
    #[inline(always)]
    fn select(mask: Self::Mask, yes: Self, no: Self) -> Self {
        Self(simd!(_mm256_blendv_pd(no.0, yes.0, mask)))
    }
    #[inline(always)]
    fn any(mask: Self::Mask) -> bool {
        simd!(_mm256_movemask_pd(mask)) != 0
    }
    #[inline(always)]
    fn low_bits_to_exponent(self) -> Self {
        Self(simd!(_mm256_castsi256_pd(_mm256_slli_epi64::<52>(_mm256_castpd_si256(self.0)))))
    }
    #[inline(always)]
    fn negate_where_odd(self, parity: Self) -> Self {
        let sign = simd!(_mm256_castsi256_pd(_mm256_slli_epi64::<63>(_mm256_castpd_si256(parity.0))));
        Self(simd!(_mm256_xor_pd(self.0, sign)))
    }
}
