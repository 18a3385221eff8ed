//! Three-vectors of anything with a sum and a product: numbers, vector lanes or series.

use std::ops::{Add, Mul, Sub};

pub type Point = [f64; 3];

/// The arithmetic that geometry and kernels are written in.
pub trait Ring: Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> {
    /// `self * b + c`.
    #[inline(always)]
    fn fma(self, b: Self, c: Self) -> Self {
        self * b + c
    }

    /// `c - self * b`.
    #[inline(always)]
    fn fnma(self, b: Self, c: Self) -> Self {
        c - self * b
    }
}

impl Ring for f64 {}

#[inline(always)]
pub fn dot<T: Ring>(a: [T; 3], b: [T; 3]) -> T {
    a[2].fma(b[2], a[1].fma(b[1], a[0] * b[0]))
}

#[inline(always)]
pub fn cross<T: Ring>(a: [T; 3], b: [T; 3]) -> [T; 3] {
    [a[2].fnma(b[1], a[1] * b[2]), a[0].fnma(b[2], a[2] * b[0]), a[1].fnma(b[0], a[0] * b[1])]
}

#[inline(always)]
pub fn add<T: Ring>(a: [T; 3], b: [T; 3]) -> [T; 3] {
    [a[0] + b[0], a[1] + b[1], a[2] + b[2]]
}

#[inline(always)]
pub fn sub<T: Ring>(a: [T; 3], b: [T; 3]) -> [T; 3] {
    [a[0] - b[0], a[1] - b[1], a[2] - b[2]]
}

#[inline(always)]
pub fn scale<T: Ring>(a: [T; 3], factor: T) -> [T; 3] {
    [a[0] * factor, a[1] * factor, a[2] * factor]
}

/// `a * factor + b`.
#[inline(always)]
pub fn axpy<T: Ring>(a: [T; 3], factor: T, b: [T; 3]) -> [T; 3] {
    [a[0].fma(factor, b[0]), a[1].fma(factor, b[1]), a[2].fma(factor, b[2])]
}

#[inline(always)]
pub fn norm(a: Point) -> f64 {
    dot(a, a).sqrt()
}

#[inline(always)]
pub fn distance(a: Point, b: Point) -> f64 {
    norm(sub(a, b))
}

/// The largest magnitude in a list.
pub fn max_abs(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |largest, x| x.abs().max(largest))
}

/// The smallest box, as its two corners, that holds the points.
pub fn bounds(points: impl IntoIterator<Item = Point>) -> [Point; 2] {
    let mut low = [f64::INFINITY; 3];
    let mut high = [f64::NEG_INFINITY; 3];
    for point in points {
        for c in 0..3 {
            low[c] = if point[c] < low[c] { point[c] } else { low[c] };
            high[c] = if point[c] > high[c] { point[c] } else { high[c] };
        }
    }
    [low, high]
}
