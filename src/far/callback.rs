//! The caller's own far sum.

use super::method::Method;
use super::pairs::NO_PARTNER;
use super::sum::{FarSum, TargetSet};
use crate::engine::Engine;
use crate::error::{Result, check_finite};
use crate::kernel::Kernel;
use crate::memory::{collect, copy, extend_to, grow, reserved, zeros};
use crate::numbers::{Scalar, accumulate};
use crate::vector::{Point, add, distance, max_abs};
use num_complex::Complex64;

/// What the caller's fast sum must compute: for each k, at the source i = `targets[k]`,
/// Σ over j ≠ i and over the terms of coefficient × kernel(i, j) × `strengths[j]`. Where sources share one point, as at a
/// pole, all of them count as i.
#[non_exhaustive]
pub struct SumRequest<'a, T> {
    /// The kernels and their coefficients.
    pub terms: &'a [(Kernel, Complex64)],
    /// The wavenumber, if there is one.
    pub kappa: Option<Complex64>,
    /// Poisson's ratio, for the elastic kernels. It means nothing for the others.
    pub poisson: f64,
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

/// A target within this many roundings of its partner is that source.
const SAME_POINT: f64 = 16.0;

/// The sources as the caller sees them. A target that is no source joins them at the end, as a *guest* without strength.
pub struct Listing {
    /// The source that each target is.
    pub indices: Vec<usize>,
    /// The target that each guest is.
    guests: Vec<usize>,
    /// The partners of guests, in order. No sum of the caller's can leave one out, so they have no strength in it.
    shy: Vec<usize>,
}

impl Listing {
    pub const EMPTY: Self = Self { indices: Vec::new(), guests: Vec::new(), shy: Vec::new() };
}

impl FarSum {
    pub fn listing(&self) -> Result<Listing> {
        let TargetSet { points, normals, partners } = &self.targets;
        let sources = &self.sources.nodes.points;
        let rounding = SAME_POINT * f64::EPSILON * max_abs(sources.as_flattened());
        let mut is_shy = zeros::<bool>(sources.len())?;
        let mut listing = Listing { indices: copy(partners)?, ..Listing::EMPTY };
        for (target, index) in listing.indices.iter_mut().enumerate() {
            if *index != NO_PARTNER {
                if distance(sources[*index], points[target]) <= rounding {
                    continue;
                }
                is_shy[self.exclusions().of_source(*index)] = true;
            }
            // The targets of a pole are one guest.
            let is_new = |&last: &usize| (points[last], normals.get(last)) != (points[target], normals.get(target));
            if listing.guests.last().is_none_or(is_new) {
                grow(&mut listing.guests, 1)?;
                listing.guests.push(target);
            }
            *index = sources.len() + listing.guests.len() - 1;
        }
        for source in (0..sources.len()).filter(|&source| is_shy[self.exclusions().of_source(source)]) {
            grow(&mut listing.shy, 1)?;
            listing.shy.push(source);
        }
        Ok(listing)
    }

    /// The part of this sum that is over the shy sources.
    fn of_shy(&self, shy: &[usize]) -> Result<Self> {
        let TargetSet { points, normals, partners } = &self.targets;
        let place = |partner: &usize| shy.binary_search(partner).unwrap_or(NO_PARTNER);
        let targets = TargetSet {
            points: copy(points)?,
            normals: copy(normals)?,
            partners: collect(partners.iter().map(place))?,
        };
        Ok(Self::new(self.integrand.clone(), self.sources.subset(shy)?, targets, Method { uses: 1.0, ..self.method }))
    }

    pub fn listed_count(&self, listing: &Listing) -> usize {
        self.sources.count() + listing.guests.len()
    }

    /// The points, in the caller's coordinates, and the normals.
    pub fn listed_sources(&self, listing: &Listing) -> Result<[Vec<Point>; 2]> {
        let list = |sources: &[Point], targets: &[Point], origin: Point| {
            let mut all = reserved(self.listed_count(listing))?;
            let guests = listing.guests.iter().map(|&target| targets.get(target).unwrap_or(&[0.0; 3]));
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
        let doubles = self.integrand.input_doubles();
        let vectors = strengths.chunks(self.sources.count() * doubles);
        let length = self.targets.points.len() * self.integrand.output_doubles();
        let mut results = zeros::<f64>(vectors.len() * length)?;
        let shy_sum = (!listing.shy.is_empty()).then(|| self.of_shy(&listing.shy)).transpose()?;
        for (strengths, out) in vectors.zip(results.chunks_mut(length.max(1))) {
            let mut strengths = self.listed_strengths(listing, copy(strengths)?)?;
            let taken = |k: usize| std::mem::take(&mut strengths[listing.shy[k / doubles] * doubles + k % doubles]);
            let of_shy = collect((0..listing.shy.len() * doubles).map(taken))?;
            let request = SumRequest {
                terms: &self.integrand.terms,
                kappa: self.integrand.kappa,
                poisson: self.integrand.poisson,
                points: &points,
                normals: &normals,
                strengths: bytemuck::cast_slice(&strengths),
                targets: &listing.indices,
            };
            engine.call_back(|| sum(&request, bytemuck::cast_slice_mut(out)))?;
            check_finite("the result of the caller's sum: out", out, self.integrand.output_doubles())?;
            if let Some(shy_sum) = &shy_sum {
                accumulate(out, &shy_sum.apply(engine, &of_shy)?);
            }
        }
        Ok(results)
    }
}
