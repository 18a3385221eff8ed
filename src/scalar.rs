//! Real and complex arrays. Inside the library both are plain doubles, complex ones interleaved.

use crate::error::{Result, ensure};
use crate::kernel::Integrand;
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

pub(crate) fn check_type<T: Scalar>(integrand: &Integrand) -> Result<()> {
    let wanted = if integrand.kappa.is_some() {
        "with a wavenumber, arrays are complex"
    } else {
        "without a wavenumber, arrays are real"
    };
    ensure!(size_of::<T>() == 8 * integrand.width(), InvalidArgument, "{wanted}; convert them");
    Ok(())
}

pub(crate) fn doubles<'a, T: Scalar>(integrand: &Integrand, values: &'a [T]) -> Result<&'a [f64]> {
    check_type::<T>(integrand)?;
    Ok(bytemuck::cast_slice(values))
}

pub(crate) fn doubles_mut<'a, T: Scalar>(integrand: &Integrand, values: &'a mut [T]) -> Result<&'a mut [f64]> {
    check_type::<T>(integrand)?;
    Ok(bytemuck::cast_slice_mut(values))
}

pub(crate) fn typed<T: Scalar>(values: Vec<f64>) -> Result<Vec<T>> {
    bytemuck::try_cast_vec(values).or_else(|(_, values)| crate::memory::copy(bytemuck::cast_slice(&values)))
}

/// A value of one or two doubles.
pub(crate) fn complex(value: &[f64]) -> Complex64 {
    Complex64::new(value[0], value.get(1).copied().unwrap_or(0.0))
}
