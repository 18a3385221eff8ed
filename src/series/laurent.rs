//! Truncated Laurent series in one variable.

use crate::simd::Lanes;
use crate::vector::Ring;
use std::ops::{Add, Mul, Sub};

/// Σ terms\[n\] t^(lowest + n). After inlining, `lowest` is a constant and the loops unroll.
#[derive(Clone, Copy)]
pub struct Series<V, const N: usize> {
    pub terms: [V; N],
    pub lowest: i32,
}

impl<V: Lanes, const N: usize> Series<V, N> {
    #[inline(always)]
    pub fn new(terms: [V; N], lowest: i32) -> Self {
        Self { terms, lowest }
    }

    #[inline(always)]
    pub fn scaled(mut self, factor: V) -> Self {
        for n in 0..N {
            self.terms[n] = self.terms[n] * factor;
        }
        self
    }

    /// The same series written from the power `lowest`. Terms that drop off the front must be zero.
    #[inline(always)]
    pub fn starting_at(self, lowest: i32) -> Self {
        let mut terms = [V::zero(); N];
        for n in 0..N {
            let old = n as i32 + lowest - self.lowest;
            if (0..N as i32).contains(&old) {
                terms[n] = self.terms[old as usize];
            }
        }
        Self { terms, lowest }
    }

    /// The series to the power `halves`/2, given that power of its first term and that term's reciprocal.
    #[inline(always)]
    pub fn power(self, halves: i32, first: V, reciprocal: V) -> Self {
        // From a f' = (halves/2) a' f.
        let mut terms = [first; N];
        for n in 1..N {
            let mut sum = V::zero();
            for k in 1..N {
                if k <= n {
                    let weight = (f64::from(halves) / 2.0 * k as f64 - (n - k) as f64) / n as f64;
                    sum = self.terms[k].times(weight).fma(terms[n - k], sum);
                }
            }
            terms[n] = sum * reciprocal;
        }
        Self { terms, lowest: self.lowest * halves / 2 }
    }

    /// `self * other * sign + sum`, where `sum` starts at the power of the product.
    #[inline(always)]
    fn product_onto<const NEGATE: bool>(self, other: Self, mut sum: Self) -> Self {
        debug_assert_eq!(self.lowest + other.lowest, sum.lowest);
        for k in 0..N {
            for n in 0..N {
                if n >= k {
                    let a = self.terms[k];
                    let b = other.terms[n - k];
                    sum.terms[n] = if NEGATE { a.fnma(b, sum.terms[n]) } else { a.fma(b, sum.terms[n]) };
                }
            }
        }
        sum
    }
}

impl<V: Lanes, const N: usize> Add for Series<V, N> {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let lowest = self.lowest.min(other.lowest);
        let mut sum = self.starting_at(lowest);
        let other = other.starting_at(lowest);
        for n in 0..N {
            sum.terms[n] = sum.terms[n] + other.terms[n];
        }
        sum
    }
}

impl<V: Lanes, const N: usize> Sub for Series<V, N> {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self.add(other.scaled(V::splat(-1.0)))
    }
}

impl<V: Lanes, const N: usize> Mul for Series<V, N> {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        self.product_onto::<false>(other, Self::new([V::zero(); N], self.lowest.add(other.lowest)))
    }
}

impl<V: Lanes, const N: usize> Ring for Series<V, N> {
    #[inline(always)]
    fn fma(self, b: Self, c: Self) -> Self {
        self.product_onto::<false>(b, c)
    }

    #[inline(always)]
    fn fnma(self, b: Self, c: Self) -> Self {
        self.product_onto::<true>(b, c)
    }
}
