//! The caller's own far sum.

use super::sum::FarSum;
use crate::engine::Engine;
use crate::error::{Result, check_finite};
use crate::kernel::Kernel;
use crate::memory::zeros;
use crate::numbers::Scalar;
use num_complex::Complex64;

/// What the caller's fast sum must compute: for each k, at the source i = `targets[k]`,
/// Σ over j ≠ i and over the terms of coefficient × kernel(i, j) × `strengths[j]`.
#[non_exhaustive]
pub struct SumRequest<'a, T> {
    /// The kernels and their coefficients.
    pub terms: &'a [(Kernel, Complex64)],
    /// The wavenumber, if there is one.
    pub kappa: Option<Complex64>,
    /// The sources.
    pub points: &'a [[f64; 3]],
    /// Their unit normals.
    pub normals: &'a [[f64; 3]],
    /// The density times the area at each source.
    pub strengths: &'a [T],
    /// The sources at which the sum is wanted.
    pub targets: &'a [usize],
}

/// The caller's fast sum, which writes its results into the second argument.
pub type FastSum<'a, T> = dyn FnMut(&SumRequest<T>, &mut [T]) -> Result<()> + 'a;

impl FarSum {
    /// `apply` by the caller's sum, once for each vector. Every target must be its partner.
    pub fn apply_with<T: Scalar>(&self, engine: Engine, sum: &mut FastSum<T>, strengths: &[f64]) -> Result<Vec<f64>> {
        let points = self.sources.points_for_caller()?;
        let vectors = strengths.chunks(points.len() * self.integrand.input_doubles());
        let length = self.targets.points.len() * self.integrand.output_doubles();
        let mut results = zeros::<f64>(vectors.len() * length)?;
        for (strengths, out) in vectors.zip(results.chunks_mut(length.max(1))) {
            let request = SumRequest {
                terms: &self.integrand.terms,
                kappa: self.integrand.kappa,
                points: &points,
                normals: &self.sources.nodes.normals,
                strengths: bytemuck::cast_slice(strengths),
                targets: &self.targets.partners,
            };
            engine.call_back(|| sum(&request, bytemuck::cast_slice_mut(out)))?;
            check_finite("the result of the caller's sum: out", out, self.integrand.output_doubles())?;
        }
        Ok(results)
    }
}
