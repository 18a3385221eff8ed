//! Several vectors used as one, so that long chains of dependent operations overlap.

use super::lanes::{Lanes, Units};
use crate::vector::Ring;
use std::ops::{Add, Div, Mul, Neg, Sub};

#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Wide<V, const K: usize>(pub [V; K]);

// SAFETY: the type is a transparent array of plain data.
unsafe impl<V: Lanes, const K: usize> bytemuck::Zeroable for Wide<V, K> {}
// SAFETY: likewise.
unsafe impl<V: Lanes, const K: usize> bytemuck::Pod for Wide<V, K> {}

/// The value whose part `$k` is `$part`.
macro_rules! parts {
    ($k:ident => $part:expr) => {{
        let mut parts = [V::zero(); K];
        for $k in 0..K {
            parts[$k] = $part;
        }
        Wide(parts)
    }};
}

macro_rules! operators {
    ($($operator:ident $method:ident),*) => {$(
        impl<V: Lanes, const K: usize> $operator for Wide<V, K> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                parts!(k => self.0[k].$method(other.0[k]))
            }
        }
    )*};
}
operators!(Add add, Sub sub, Mul mul, Div div);

macro_rules! methods {
    ($($method:ident($($argument:ident),*)),*) => {$(
        #[inline(always)]
        fn $method(self, $($argument: Self),*) -> Self {
            parts!(k => self.0[k].$method($($argument.0[k]),*))
        }
    )*};
}

impl<V: Lanes, const K: usize> Neg for Wide<V, K> {
    type Output = Self;
    methods!(neg());
}

impl<V: Lanes, const K: usize> Ring for Wide<V, K> {
    methods!(fma(b, c), fnma(b, c));
}

impl<V: Lanes, const K: usize> Lanes for Wide<V, K> {
    const N: usize = K * V::N;
    const REGISTERS: usize = V::REGISTERS / K;
    const DIVIDES: bool = V::DIVIDES;
    type Mask = [V::Mask; K];

    methods!(
        root(),
        inverse_root(),
        lesser(other),
        greater(other),
        low_bits_to_exponent(),
        split_power(),
        scale_by_power(power),
        negate_where_odd(parity)
    );

    #[inline(always)]
    fn inverse_power<const POWER: usize>(self, units: Units) -> Self {
        let turns = if units == Units::All { [Units::Divider, Units::Multipliers] } else { [units; 2] };
        parts!(k => self.0[k].inverse_power::<POWER>(turns[k % 2]))
    }
    #[inline(always)]
    fn enter<R>(body: impl FnOnce() -> R) -> R {
        V::enter(body)
    }
    #[inline(always)]
    fn splat(x: f64) -> Self {
        Self([V::splat(x); K])
    }
    #[inline(always)]
    fn below(self, other: Self) -> Self::Mask {
        let mut mask = [self.0[0].below(other.0[0]); K];
        for k in 1..K {
            mask[k] = self.0[k].below(other.0[k]);
        }
        mask
    }
    #[inline(always)]
    fn select(mask: Self::Mask, yes: Self, no: Self) -> Self {
        parts!(k => V::select(mask[k], yes.0[k], no.0[k]))
    }
    #[inline(always)]
    fn any(mask: Self::Mask) -> bool {
        let mut any = false;
        for k in 0..K {
            any |= V::any(mask[k]);
        }
        any
    }
}
