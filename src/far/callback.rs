//! The caller's own far sum.

use super::pairs::NO_PARTNER;
use super::sum::FarSum;
use crate::engine::Engine;
use crate::error::{Result, check_finite};
use crate::kernel::Kernel;
use crate::memory::{copy, extend_to, grow, reserved, zeros};
use crate::numbers::Scalar;
use crate::vector::{Point, add};
use num_complex::Complex64;

/// What the caller's fast sum must compute: for each k, at the source i = `targets[k]`,
/// Σ over j ≠ i and over the terms of coefficient × kernel(i, j) × `strengths[j]`. Where a pole's sources share one point, all
/// of them count as i.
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

/// The sources as the caller sees them. A target that is no source joins them at the end, as a *guest* without strength.
pub struct Listing {
    /// The source that each target is.
    pub indices: Vec<usize>,
    /// The target that each guest is.
    guests: Vec<usize>,
}

impl Listing {
    pub const EMPTY: Self = Self { indices: Vec::new(), guests: Vec::new() };
}

impl FarSum {
    /// Each target must be its partner, or have none.
    pub fn listing(&self) -> Result<Listing> {
        let points = &self.targets.points;
        let mut listing = Listing { indices: copy(&self.targets.partners)?, guests: Vec::new() };
        for (target, index) in listing.indices.iter_mut().enumerate().filter(|entry| *entry.1 == NO_PARTNER) {
            // The targets of a pole are one guest.
            if listing.guests.last().is_none_or(|&last| points[last] != points[target]) {
                grow(&mut listing.guests, 1)?;
                listing.guests.push(target);
            }
            *index = self.sources.count() + listing.guests.len() - 1;
        }
        Ok(listing)
    }

    pub fn listed_count(&self, listing: &Listing) -> usize {
        self.sources.count() + listing.guests.len()
    }

    /// The points, in the caller's coordinates, and the normals.
    pub fn listed_sources(&self, listing: &Listing) -> Result<[Vec<Point>; 2]> {
        let list = |sources: &[Point], targets: &[Point], origin: Point| {
            let mut all = reserved(self.listed_count(listing))?;
            let guests = listing.guests.iter().map(|&target| &targets[target]);
            all.extend(sources.iter().chain(guests).map(|&vector| add(vector, origin)));
            Ok(all)
        };
        let nodes = &self.sources.nodes;
        Ok([
            list(&nodes.points, &self.targets.points, self.sources.origin)?,
            list(&nodes.normals, &self.targets.normals, [0.0; 3])?,
        ])
    }

    /// One vector of strengths, with the guests'.
    pub fn listed_strengths(&self, listing: &Listing, mut strengths: Vec<f64>) -> Result<Vec<f64>> {
        extend_to(&mut strengths, self.listed_count(listing) * self.integrand.input_doubles(), 0.0)?;
        Ok(strengths)
    }

    /// `apply` by the caller's sum, once for each vector.
    pub fn apply_with<T: Scalar>(
        &self,
        engine: Engine,
        listing: &Listing,
        sum: &mut FastSum<T>,
        strengths: &[f64],
    ) -> Result<Vec<f64>> {
        let [points, normals] = self.listed_sources(listing)?;
        let vectors = strengths.chunks(self.sources.count() * self.integrand.input_doubles());
        let length = self.targets.points.len() * self.integrand.output_doubles();
        let mut results = zeros::<f64>(vectors.len() * length)?;
        for (strengths, out) in vectors.zip(results.chunks_mut(length.max(1))) {
            let strengths = self.listed_strengths(listing, copy(strengths)?)?;
            let request = SumRequest {
                terms: &self.integrand.terms,
                kappa: self.integrand.kappa,
                points: &points,
                normals: &normals,
                strengths: bytemuck::cast_slice(&strengths),
                targets: &listing.indices,
            };
            engine.call_back(|| sum(&request, bytemuck::cast_slice_mut(out)))?;
            check_finite("the result of the caller's sum: out", out, self.integrand.output_doubles())?;
        }
        Ok(results)
    }
}
