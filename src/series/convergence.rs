//! What the last terms of the plain rule's series say of its error.

use super::bending::{area_rate, bending_at};
use super::moments::{Moments, TermMoments};
use crate::body::Body;
use crate::grid::decay::Decay;
use crate::grid::monomial::{MAX_DEGREE, count, monomials};
use crate::kernel::{Integrand, Signature};
use crate::simd::Lanes;
use crate::vector::{cross, dot};

/// From this bending on, the double layer's error has been 2% or more on every shape tried, and grown with the order.
const MAX_BENDING: f64 = 2.0;
/// Last terms above this share of a cell's own size, for each channel, are no smaller than those before them.
const MAX_LAST_TERMS: f64 = 0.01;
/// The next terms are at most this times the squared bending times the last, and this floor for the density's waves.
const GROWTH: f64 = 8.0;
const LEAST_GROWTH: f64 = 0.05;

/// What is to be measured at each node.
#[derive(Clone, Copy)]
pub enum Gauge {
    /// A figure that is above 1 where the series diverges.
    Divergence,
    /// The likely error for densities of size 1 that have this decay along u and along v.
    Error([Decay; 2]),
}

impl Gauge {
    /// The highest degree of a monomial whose last terms it reads.
    pub fn degree(self) -> usize {
        if matches!(self, Self::Divergence) { 0 } else { MAX_DEGREE }
    }
}

/// How fast the surface changes at some nodes; see the file `bending`.
#[derive(Clone, Copy)]
pub struct Rates<V> {
    pub bending: V,
    pub area: V,
}

pub struct Convergence {
    gauge: Gauge,
    /// At order 3 the last terms are the first, and say nothing.
    has_earlier_terms: bool,
    /// For each direction, the largest Taylor coefficients of the densities.
    taylor: [[f64; MAX_DEGREE + 1]; 2],
}

impl Convergence {
    pub fn new(gauge: Gauge, order: usize) -> Self {
        let coefficients = |decay: Decay| {
            std::array::from_fn(|degree| decay.largest_derivative(degree) / (1..=degree).product::<usize>() as f64)
        };
        let decays = if let Gauge::Error(decays) = gauge { decays } else { [Decay::NONE; 2] };
        Self { gauge, has_earlier_terms: order > 3, taylor: decays.map(coefficients) }
    }

    /// The rates that the gauge needs, at `count` nodes of a row from one on.
    #[inline(always)]
    pub fn rates<V: Lanes>(&self, body: &Body, [first, iv]: [usize; 2], count: usize) -> Rates<V> {
        let bending = bending_at(&body.grid, &body.nodes.points, [first, iv], count);
        let mut rates = Rates { bending, area: V::zero() };
        if matches!(self.gauge, Gauge::Error(_)) {
            for lane in 0..count {
                rates.area.lanes_mut()[lane] = area_rate(&body.grid, &body.nodes.areas, [first + lane, iv]);
            }
        }
        rates
    }

    /// The gauge at the nodes in the lanes, which have these tangents.
    #[inline(always)]
    pub fn read<V: Lanes>(
        &self,
        integrand: &Integrand,
        moments: &Moments<V>,
        tangents: [[V; 3]; 2],
        rates: Rates<V>,
    ) -> V {
        let bending = rates.bending;
        let normal = cross(tangents[0], tangents[1]);
        let area = dot(normal, normal).root();
        let side = dot(tangents[0], tangents[0]).greater(dot(tangents[1], tangents[1])).root();
        let mut figure =
            if matches!(self.gauge, Gauge::Divergence) { bending.times(1.0 / MAX_BENDING) } else { V::zero() };
        for (term, &(kernel, coefficient)) in moments.terms.iter().zip(&integrand.terms) {
            let signature = kernel.signature();
            // These weights are for the density times the area, whose Taylor coefficients go as powers of its rate.
            let has_area = !signature.source_normal || integrand.flux;
            let last = match has_area {
                true => self.last_terms(term, rates.area) * area,
                false => self.last_terms(term, V::zero()),
            };
            figure = match self.gauge {
                Gauge::Divergence if self.has_earlier_terms => {
                    figure.greater(last / own_size(signature, side).times(MAX_LAST_TERMS * signature.channels as f64))
                }
                Gauge::Divergence => figure,
                Gauge::Error(_) => {
                    let growth = (bending * bending).fma(V::splat(GROWTH), V::splat(LEAST_GROWTH));
                    (last * growth).fma(V::splat(coefficient.norm()), figure)
                }
            };
        }
        figure
    }

    /// The sum of the magnitudes of a kernel's last terms, for the worst density, or one with the Taylor coefficients
    /// `rate`^degree if that is worse.
    #[inline(always)]
    fn last_terms<V: Lanes>(&self, term: &TermMoments<V>, rate: V) -> V {
        let top = term.degree.min(self.gauge.degree());
        let mut powers = [V::splat(1.0); MAX_DEGREE + 1];
        for degree in 1..=top {
            powers[degree] = powers[degree - 1] * rate;
        }
        let mut size = V::zero();
        for own in term.last.chunks(count(term.degree)) {
            for (k, (a, b)) in monomials(top).enumerate() {
                size = own[k]
                    .magnitude()
                    .fma(powers[a + b].greater(V::splat(self.taylor[0][a] * self.taylor[1][b])), size);
            }
        }
        size.times(1.0 / (4.0 * std::f64::consts::PI))
    }
}

/// A cell's side to the power of a kernel's dimension.
#[inline(always)]
fn own_size<V: Lanes>(signature: &Signature, side: V) -> V {
    match signature.dimension {
        1 => side,
        -1 => V::splat(1.0) / side,
        _ => V::splat(1.0),
    }
}
