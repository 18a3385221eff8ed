//! Numbers of about 32 digits, as the sum of two doubles.

use std::ops::{Add, Div, Mul, Neg, Sub};

#[derive(Clone, Copy, Debug, Default)]
pub struct Double {
    pub high: f64,
    low: f64,
}

impl From<f64> for Double {
    fn from(high: f64) -> Self {
        Self { high, low: 0.0 }
    }
}

impl Double {
    pub const PI: Self = Self { high: std::f64::consts::PI, low: 1.224_646_799_147_353_2e-16 };
    const LN_2: Self = Self { high: std::f64::consts::LN_2, low: 2.319_046_813_846_299_6e-17 };

    fn exact_sum(a: f64, b: f64) -> Self {
        let high = a + b;
        let part = high - a;
        Self { high, low: (a - (high - part)) + (b - part) }
    }

    fn normalised(large: f64, small: f64) -> Self {
        let high = large + small;
        Self { high, low: small - (high - large) }
    }

    pub fn sqrt(self) -> Self {
        let root = Self::from(self.high.sqrt());
        root + (self - root * root) / (root * 2.0)
    }

    pub fn exp(self) -> Self {
        let twos = (self.high / Self::LN_2.high).round();
        let small = (self - Self::LN_2 * twos) * (1.0 / 512.0);
        // 9! (e^small - 1) has whole coefficients.
        let mut sum = small;
        let mut coefficient = 1.0;
        for k in (2..=9).rev() {
            coefficient *= f64::from(k);
            sum = (sum + coefficient) * small;
        }
        let excess = (0..9).fold(sum / coefficient, |excess, _| excess * (excess + 2.0));
        (excess + 1.0) * twos.exp2()
    }
}

impl<T: Into<Double>> Add<T> for Double {
    type Output = Self;
    fn add(self, other: T) -> Self {
        let other = other.into();
        let high = Self::exact_sum(self.high, other.high);
        let low = Self::exact_sum(self.low, other.low);
        let sum = Self::normalised(high.high, high.low + low.high);
        Self::normalised(sum.high, sum.low + low.low)
    }
}

impl Neg for Double {
    type Output = Self;
    fn neg(self) -> Self {
        Self { high: -self.high, low: -self.low }
    }
}

impl<T: Into<Double>> Sub<T> for Double {
    type Output = Self;
    fn sub(self, other: T) -> Self {
        self.add(-other.into())
    }
}

impl<T: Into<Double>> Mul<T> for Double {
    type Output = Self;
    fn mul(self, other: T) -> Self {
        let other = other.into();
        let high = self.high * other.high;
        Self::normalised(high, self.high.mul_add(other.high, -high) + (self.high * other.low + self.low * other.high))
    }
}

impl<T: Into<Double>> Div<T> for Double {
    type Output = Self;
    fn div(self, other: T) -> Self {
        let other = other.into();
        let first = self.high / other.high;
        Self::normalised(first, (self - other * first).high / other.high)
    }
}
