//! The kernel times the window, at the samples of one strip.

use super::region::MAX_ROWS;
use super::samples::Sample;
use super::step::SMALL;
use super::window::{Filter, Radial};
use crate::error::Result;
use crate::kernel::point::PointPair;
use crate::kernel::{Formula, Integrand, with_formula};
use crate::memory::zeros;
use crate::numbers::Numbers;
use crate::rows::Layout;
use crate::simd::{Lanes, Wide, vectorised};
use crate::vector::{Point, axpy, dot, scale};
use num_complex::Complex64;

/// The rows whose windows are computed together, so that their long chains of operations overlap.
const GROUP: usize = 3;

pub struct Tile<V> {
    /// The windowed radial functions at each sample.
    radial: Vec<Radial<V>>,
    /// The kernel, as [slot][sample].
    values: Vec<V>,
}

impl<V: Lanes> Tile<V> {
    pub fn new(slots: usize) -> Result<Self> {
        Ok(Self { radial: zeros(MAX_ROWS + GROUP)?, values: zeros(slots * MAX_ROWS)? })
    }

    /// Fills in the radial functions. Only the first `lanes` lanes count.
    pub fn window(&mut self, samples: &[Sample<V>], lanes: usize, filter: &Filter, kappa: Option<Complex64>) {
        // One copy of the loop has no wavenumber, and none of its work.
        match kappa {
            None => vectorised!(V, self.fill_radial(samples, lanes, filter, None)),
            Some(kappa) => vectorised!(V, self.fill_radial(samples, lanes, filter, Some(kappa))),
        }
    }

    #[inline(always)]
    fn fill_radial(&mut self, samples: &[Sample<V>], lanes: usize, filter: &Filter, kappa: Option<Complex64>) {
        let mut mask = V::zero();
        mask.lanes_mut()[..lanes].fill(1.0);
        let mask = Wide([mask; GROUP]);
        let parts = Numbers::of(kappa).doubles();
        let last = samples.len() - 1;
        for first in (0..=last).step_by(GROUP) {
            let mut square = mask;
            for k in 0..GROUP {
                square.0[k] = samples[last.min(first + k)].square;
            }
            // A spare lane may sit on the target, and a lane beyond twice the radius may overflow.
            let is_used = square.below(mask.times((2.0 * filter.radius).powi(2)));
            let inverse = Wide::select(is_used, square.inverse_root(), Wide::zero());
            let radial = filter.radial(kappa, square * inverse, inverse, mask);
            let slots = &mut self.radial[first..][..GROUP];
            for k in 0..GROUP {
                for part in 0..parts {
                    slots[k][part] = [radial[part][0].0[k], radial[part][1].0[k], radial[part][2].0[k]];
                }
            }
        }
    }

    /// Sets the radial functions of one point.
    pub fn set_radial(&mut self, row: usize, lane: usize, radial: Radial<f64>) {
        for (all, own) in self.radial[row].as_flattened_mut().iter_mut().zip(radial.as_flattened()) {
            all.lanes_mut()[lane] = *own;
        }
    }

    /// Multiplies the radial functions of each of the first `rows` by a factor.
    pub fn scale_rows(&mut self, rows: usize, factor: impl Fn(usize) -> f64) {
        vectorised!(V, {
            for (row, radial) in self.radial[..rows].iter_mut().enumerate() {
                let factor = V::splat(factor(row));
                *radial = [scale(radial[0], factor), scale(radial[1], factor)];
            }
        });
    }

    /// Takes `Window::Outer` from its series where its two terms would cancel.
    pub fn mend_outer(&mut self, samples: &[Sample<V>], lanes: usize, filter: &Filter, kappa: Complex64) {
        let near = (SMALL * filter.width).min(1.0 / kappa.norm());
        for (row, sample) in samples.iter().enumerate() {
            for (lane, &square) in
                sample.square.lanes()[..lanes].iter().enumerate().filter(|lane| *lane.1 < near * near)
            {
                self.set_radial(row, lane, filter.smooth_radial(kappa, square.sqrt()));
            }
        }
    }

    /// The kernel times the areas, as [slot][sample]. A flux has the area of a cell in it, of which a sample has a `share`.
    pub fn evaluate(
        &mut self,
        samples: &[Sample<V>],
        integrand: &Integrand,
        layout: &Layout,
        target_normal: Point,
        share: f64,
    ) -> &[V] {
        let length = layout.slots * samples.len();
        let flux_share = integrand.flux.then_some(share);
        self.values[..length].fill(V::zero());
        for (term, &factor) in integrand.terms.iter().zip(&layout.factors) {
            with_formula!(term.0, F => self.add_kernel::<F>(samples, integrand, factor, target_normal, flux_share));
        }
        &self.values[..length]
    }

    fn add_kernel<F: Formula>(
        &mut self,
        samples: &[Sample<V>],
        integrand: &Integrand,
        factor: Complex64,
        target_normal: Point,
        flux_share: Option<f64>,
    ) {
        let numbers = integrand.numbers();
        let poisson = integrand.poisson;
        vectorised!(V, {
            for (row, sample) in samples.iter().enumerate() {
                // A kernel with the source's normal has the area in that.
                let area = match (flux_share, F::SIGNATURE.source_normal) {
                    (None, true) => V::splat(1.0),
                    (None, false) => dot(sample.normal, sample.normal).root(),
                    (Some(share), true) => dot(sample.normal, sample.normal).inverse_root().times(share),
                    (Some(share), false) => V::splat(share),
                };
                let re = area.times(factor.re);
                let im = area.times(factor.im);
                let [real, imaginary] = &self.radial[row];
                for part in 0..numbers.doubles() {
                    // A kernel is linear in the radial functions, so they can carry the factor.
                    let radial = match (numbers, part) {
                        (Numbers::Real, _) => scale(*real, re),
                        (Numbers::Complex, 0) => axpy(*imaginary, -im, scale(*real, re)),
                        (Numbers::Complex, _) => axpy(*imaginary, re, scale(*real, im)),
                    };
                    let target_normal = V::splat3(target_normal);
                    let pair = PointPair {
                        offset: sample.offset,
                        source_normal: sample.normal,
                        target_normal,
                        radial,
                        poisson,
                    };
                    for channel in 0..F::SIGNATURE.channels {
                        let value = &mut self.values[(channel * numbers.doubles() + part) * samples.len() + row];
                        *value = *value + F::channel(&pair, channel);
                    }
                }
            }
        });
    }
}
