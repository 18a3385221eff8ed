//! Fields as sums of spherical harmonics: f = Σ Re(c_lm exp(imφ)) P_l^m(cos θ) over 0 ≤ m ≤ l.

use super::interpolate::RingResampler;
use super::legendre::Legendre;
use super::rings::{Latitudes, Ring, Rings};
use crate::engine::Engine;
use crate::error::Result;
use crate::grid::fourier::Transform;
use crate::memory::{collect, copy, zeros};
use num_complex::Complex64;

/// The highest degree of a body. Transforms cost its cube.
pub const MAX_HARMONIC_DEGREE: usize = 512;
/// The nanoseconds of one harmonic of one double on one ring.
const TERM_COST: f64 = 2.0;

/// The nodes of a ring.
#[derive(Clone, Copy)]
pub struct Longitudes {
    pub count: usize,
    /// The angle of the first.
    pub start: f64,
}

impl Longitudes {
    pub fn from_zero(count: usize) -> Self {
        Self { count, start: 0.0 }
    }
}

/// A field on a grid, with its slopes.
pub struct Samples {
    pub values: Vec<f64>,
    /// ∂f/∂φ over sin θ, and ∂f/∂θ.
    pub slopes: [Vec<f64>; 2],
}

#[derive(Clone)]
pub struct Harmonics {
    /// The doubles of the field at a point.
    pub doubles: usize,
    /// For each order m, the coefficients as [l - m][double]. An order may end early, or be empty.
    pub orders: Vec<Vec<Complex64>>,
}

impl Harmonics {
    /// The projection of a field on a grid onto the harmonics that the grid determines.
    pub fn analyse(engine: Engine, nu: usize, rings: Rings, field: &[f64]) -> Result<Self> {
        let doubles = field.len() / (nu * rings.count);
        let gauss = Rings::gauss(rings.count).all()?;
        let field = match rings.latitudes {
            Latitudes::Gauss => copy(field)?,
            _ => RingResampler::new(nu, rings, nu, 0.0, &gauss)?.forward(engine, field, doubles)?,
        };
        let spectra = ring_spectra(nu, doubles, &field)?;
        let degree = rings.degree().min(MAX_HARMONIC_DEGREE);
        let mut orders = collect((0..degree.min(nu / 2) + 1).map(|_| Vec::new()))?;
        let cost = TERM_COST * (orders.len() * degree * doubles * rings.count) as f64;
        engine.each(cost, orders.iter_mut().enumerate(), |(order, coefficients)| {
            let legendre = Legendre::new(order, degree)?;
            *coefficients = zeros((degree + 1 - order) * doubles)?;
            // The highest order of an even ring is a cosine that shows at twice its mean square.
            let share = if 2 * order == nu { 0.25 } else { 0.5 } / nu as f64;
            for (&ring, spectrum) in gauss.iter().zip(spectra.chunks(nu * doubles)) {
                let weight = share * ring.weight * legendre.factor(ring);
                legendre.visit(ring, |k, value, _| {
                    for (double, sum) in coefficients[k * doubles..][..doubles].iter_mut().enumerate() {
                        *sum += spectrum[double * nu + order] * (weight * value);
                    }
                });
            }
            Ok(())
        })?;
        Ok(Self { doubles, orders })
    }

    pub fn degree(&self) -> usize {
        let ends = self.orders.iter().enumerate().filter(|entry| !entry.1.is_empty());
        ends.map(|(order, own)| order + own.len() / self.doubles - 1).max().unwrap_or(0)
    }

    /// Each coefficient with its degree and its order.
    pub fn terms(&self) -> impl Iterator<Item = (usize, usize, Complex64)> {
        self.orders.iter().enumerate().flat_map(move |(order, own)| {
            own.iter().enumerate().map(move |(k, &coefficient)| (order + k / self.doubles, order, coefficient))
        })
    }

    /// Replaces each coefficient by `change(degree, order, coefficient)`, and ends each order after its last that is not 0.
    pub fn change(&mut self, change: impl Fn(usize, usize, Complex64) -> Complex64) {
        for (order, own) in self.orders.iter_mut().enumerate() {
            own.iter_mut().enumerate().for_each(|(k, slot)| *slot = change(order + k / self.doubles, order, *slot));
            let used = own.iter().rposition(|&coefficient| coefficient != Complex64::ZERO).map_or(0, |last| last + 1);
            own.truncate(used.next_multiple_of(self.doubles));
        }
    }

    /// Adds other harmonics, which end no later in any order.
    pub fn add(&mut self, other: &Self) {
        for (own, other) in self.orders.iter_mut().zip(&other.orders) {
            own.iter_mut().zip(other).for_each(|(sum, term)| *sum += term);
        }
    }

    pub fn synthesise(&self, engine: Engine, longitudes: Longitudes, rings: &[Ring]) -> Result<Samples> {
        let length = longitudes.count * self.doubles;
        let synthesis = Synthesis::new(self, longitudes)?;
        let [mut values, mut along_u, mut along_v] = [Vec::new(), Vec::new(), Vec::new()];
        for field in [&mut values, &mut along_u, &mut along_v] {
            *field = zeros::<f64>(length * rings.len())?;
        }
        let terms = self.orders.iter().map(Vec::len).sum::<usize>() + 10 * length;
        let slots = values.chunks_mut(length).zip(along_u.chunks_mut(length)).zip(along_v.chunks_mut(length));
        let scratch = || Ok([zeros(3 * length)?, synthesis.transform.scratch()?]);
        let cost = TERM_COST * (terms * rings.len()) as f64;
        engine.run(
            cost,
            rings.iter().zip(slots),
            scratch,
            |[spectra, scratch], (&ring, ((values, along_u), along_v))| {
                synthesis.spectra(ring, spectra);
                synthesis.transform.inverse(spectra, scratch);
                for (out, lines) in [values, along_u, along_v].into_iter().zip(spectra.chunks(length)) {
                    for (double, line) in lines.chunks(longitudes.count).enumerate() {
                        out[double..].iter_mut().step_by(self.doubles).zip(line).for_each(|(slot, z)| *slot = z.re);
                    }
                }
                Ok(())
            },
        )?;
        Ok(Samples { values, slopes: [along_u, along_v] })
    }
}

/// The transform of each ring, as [ring][double][mode].
fn ring_spectra(nu: usize, doubles: usize, field: &[f64]) -> Result<Vec<Complex64>> {
    let transform = Transform::new(nu)?;
    let value = |k: usize| field[(k / (nu * doubles) * nu + k % nu) * doubles + k / nu % doubles].into();
    let mut spectra = collect((0..field.len()).map(value))?;
    transform.forward(&mut spectra, &mut transform.scratch()?);
    Ok(spectra)
}

/// What the rings of one synthesis share.
struct Synthesis<'a> {
    harmonics: &'a Harmonics,
    longitudes: Longitudes,
    transform: Transform,
    /// For each order that has coefficients.
    functions: Vec<Option<Legendre>>,
    /// Those of order 1, as far as order 0 goes. They give its slopes.
    zonal_slopes: Legendre,
}

impl<'a> Synthesis<'a> {
    fn new(harmonics: &'a Harmonics, longitudes: Longitudes) -> Result<Self> {
        let count = |order: usize| harmonics.orders[order].len() / harmonics.doubles;
        let of_order = |order: usize| (count(order) > 0).then(|| Legendre::new(order, order + count(order) - 1));
        Ok(Self {
            harmonics,
            longitudes,
            transform: Transform::new(longitudes.count)?,
            functions: (0..harmonics.orders.len()).map(|order| of_order(order).transpose()).collect::<Result<_>>()?,
            zonal_slopes: Legendre::new(1, count(0).saturating_sub(1))?,
        })
    }

    /// Fills in the modes of the values and of both slopes on a ring, as [kind][double][mode].
    fn spectra(&self, ring: Ring, spectra: &mut [Complex64]) {
        let Harmonics { doubles, orders } = self.harmonics;
        let nu = self.longitudes.count;
        let slot = |kind: usize, double: usize, order: usize| (kind * doubles + double) * nu + order % nu;
        spectra.fill(Complex64::ZERO);
        for (order, legendre) in self.functions.iter().enumerate() {
            let Some(legendre) = legendre else { continue };
            let phase = Complex64::cis(order as f64 * self.longitudes.start);
            for double in 0..*doubles {
                let mut sum = Complex64::ZERO;
                let mut slope_sum = Complex64::ZERO;
                legendre.visit(ring, |k, value, slope| {
                    sum += orders[order][k * doubles + double] * value;
                    slope_sum += orders[order][k * doubles + double] * slope;
                });
                spectra[slot(0, double, order)] += sum * phase * legendre.factor(ring);
                spectra[slot(1, double, order)] += sum * phase * Complex64::new(0.0, order as f64);
                if order > 0 {
                    spectra[slot(2, double, order)] += slope_sum * phase;
                }
            }
        }
        // dP_l^0/dθ = -sqrt(l (l + 1)/2) P_l^1.
        self.zonal_slopes.visit(ring, |k, value, _| {
            let slope = -(((k + 1) * (k + 2)) as f64 / 2.0).sqrt() * value * ring.sine;
            (0..*doubles)
                .for_each(|double| spectra[slot(2, double, 0)] += orders[0][(k + 1) * doubles + double] * slope);
        });
    }
}
