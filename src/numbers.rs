//! Real and complex arrays. Inside the library both are plain doubles, complex ones interleaved.

use crate::error::{Result, ensure};
use num_complex::Complex64;

mod sealed {
    pub trait Sealed: bytemuck::Pod {}
    impl Sealed for f64 {}
    impl Sealed for super::Complex64 {}
}

/// The element of an array: `f64` without a wavenumber, [`Complex64`] with one.
pub trait Scalar: sealed::Sealed {}
impl Scalar for f64 {}
impl Scalar for Complex64 {}

/// What the values of an array are.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Numbers {
    Real,
    Complex,
}

impl Numbers {
    /// Arrays are complex if there is a wavenumber.
    pub fn of(kappa: Option<Complex64>) -> Self {
        if kappa.is_some() { Self::Complex } else { Self::Real }
    }

    /// The doubles in a value.
    pub fn doubles(self) -> usize {
        match self {
            Self::Real => 1,
            Self::Complex => 2,
        }
    }

    pub fn check<T: Scalar>(self) -> Result<()> {
        let wanted = match self {
            Self::Real => "without a wavenumber, arrays are real",
            Self::Complex => "with a wavenumber, arrays are complex",
        };
        ensure!(size_of::<T>() == size_of::<f64>() * self.doubles(), InvalidArgument, "{wanted}; convert them");
        Ok(())
    }

    /// The caller's array as doubles, if it is of this kind.
    pub fn flatten<T: Scalar>(self, values: &[T]) -> Result<&[f64]> {
        self.check::<T>()?;
        Ok(bytemuck::cast_slice(values))
    }

    pub fn flatten_mut<T: Scalar>(self, values: &mut [T]) -> Result<&mut [f64]> {
        self.check::<T>()?;
        Ok(bytemuck::cast_slice_mut(values))
    }

    /// Value number `index` of an array.
    #[inline]
    pub fn get(self, values: &[f64], index: usize) -> Complex64 {
        match self {
            Self::Real => values[index].into(),
            Self::Complex => Complex64::new(values[2 * index], values[2 * index + 1]),
        }
    }

    /// The doubles of a value.
    pub fn parts(self, value: Complex64) -> impl Iterator<Item = f64> {
        [value.re, value.im].into_iter().take(self.doubles())
    }

    /// Adds to value number `index` of an array.
    #[inline]
    pub fn add(self, values: &mut [f64], index: usize, term: Complex64) {
        values[index * self.doubles()] += term.re;
        if self == Self::Complex {
            values[2 * index + 1] += term.im;
        }
    }

    /// `sum += factor * values`.
    #[inline]
    pub fn add_scaled(self, factor: Complex64, values: &[f64], sum: &mut [f64]) {
        match self {
            Self::Real => sum.iter_mut().zip(values).for_each(|(slot, value)| *slot += factor.re * value),
            Self::Complex => {
                let slots = bytemuck::cast_slice_mut::<_, Complex64>(sum).iter_mut();
                slots
                    .zip(bytemuck::cast_slice::<_, Complex64>(values))
                    .for_each(|(slot, value)| *slot += factor * value);
            }
        }
    }
}

/// Doubles as the caller's kind of array.
pub(crate) fn typed<T: Scalar>(values: Vec<f64>) -> Result<Vec<T>> {
    bytemuck::try_cast_vec(values).or_else(|(_, values)| crate::memory::copy(bytemuck::cast_slice(&values)))
}

/// `sum += values`.
pub(crate) fn accumulate(sum: &mut [f64], values: &[f64]) {
    sum.iter_mut().zip(values).for_each(|(slot, value)| *slot += value);
}
