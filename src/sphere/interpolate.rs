//! Interpolation from one grid on the sphere to another.
//!
//! A field is a trigonometric polynomial along each ring, and along each great circle through the poles. That holds
//! every harmonic up to the grid's degree, and passes through all values, as the interpolant on a torus does. A pole
//! has one value, the mean of its nodes'.

use super::rings::{Latitudes, Ring, Rings};
use crate::engine::Engine;
use crate::error::Result;
use crate::grid::resample::LineResampler;
use crate::memory::{collect, copy, zeros};
use crate::numbers::accumulate;
use crate::simd::dense::{Matrix, add_product};
use num_complex::Complex64;
use std::f64::consts::PI;

pub struct RingResampler {
    /// The longitudes and the rings that it starts from.
    size: [usize; 2],
    /// Whether the first and the last of those are poles.
    poles: [bool; 2],
    /// As [new ring][old ring]: the weights on the same meridian, and on the opposite one.
    near: Vec<f64>,
    opposite: Vec<f64>,
    /// The half turn of a ring, where that does not take nodes to nodes.
    half_turn: Option<LineResampler>,
    along_rings: Option<LineResampler>,
}

impl RingResampler {
    /// To so many `longitudes`, of which the first is at the angle `start`, on `new` rings.
    pub fn new(nu: usize, rings: Rings, longitudes: usize, start: f64, new: &[Ring]) -> Result<Self> {
        let old = rings.all()?;
        let [even, odd] = [false, true].map(|is_odd| Barycentric::new(rings.latitudes, &old, is_odd));
        let [even, odd] = [even?.matrix(new)?, odd?.matrix(new)?];
        let mix = |sign: f64| collect(even.iter().zip(&odd).map(|(even, odd)| (even + sign * odd) / 2.0));
        let turn = |to: usize, angle: f64| LineResampler::new(nu, to, move |mode| Complex64::cis(mode * angle));
        Ok(Self {
            size: [nu, rings.count],
            poles: rings.poles(),
            near: mix(1.0)?,
            opposite: mix(-1.0)?,
            half_turn: (nu % 2 == 1).then(|| turn(nu, PI)).transpose()?,
            along_rings: (longitudes != nu || start != 0.0).then(|| turn(longitudes, start)).transpose()?,
        })
    }

    /// To the doubly periodic grid that has the midpoints of as many rings, and goes on round the far side.
    pub fn to_periodic(nu: usize, rings: Rings) -> Result<Self> {
        Self::new(nu, rings, nu, 0.0, &Rings { latitudes: Latitudes::Midpoint, ..rings }.round()?)
    }

    /// `values` has `doubles` a node.
    pub fn forward(&self, engine: Engine, values: &[f64], doubles: usize) -> Result<Vec<f64>> {
        let [nu, count] = self.size;
        let mut values = copy(values)?;
        self.average_poles(&mut values, doubles);
        let mut result = zeros::<f64>(self.near.len() / count * nu * doubles)?;
        for (weights, field) in [(&self.near, &values), (&self.opposite, &self.turned(engine, &values, doubles)?)] {
            add_product(Matrix::by_rows(weights, count), Matrix::by_rows(field, nu * doubles), &mut result);
        }
        match &self.along_rings {
            Some(along) => along.map_rows(engine, &result, doubles, false),
            None => Ok(result),
        }
    }

    pub fn transpose(&self, engine: Engine, values: &[f64], doubles: usize) -> Result<Vec<f64>> {
        let [nu, count] = self.size;
        let along = |along: &LineResampler| along.map_rows(engine, values, doubles, true);
        let values = self.along_rings.as_ref().map_or_else(|| copy(values), along)?;
        let product = |weights: &[f64]| {
            let mut sum = zeros::<f64>(count * nu * doubles)?;
            add_product(Matrix::by_rows(weights, count).transposed(), Matrix::by_rows(&values, nu * doubles), &mut sum);
            Ok(sum)
        };
        let mut result = product(&self.near)?;
        accumulate(&mut result, &self.turned(engine, &product(&self.opposite)?, doubles)?);
        self.average_poles(&mut result, doubles);
        Ok(result)
    }

    /// That map is its own transpose.
    fn average_poles(&self, values: &mut [f64], doubles: usize) {
        let [nu, count] = self.size;
        for (ring, _) in [0, count - 1].into_iter().zip(self.poles).filter(|end| end.1) {
            let pole = &mut values[ring * nu * doubles..][..nu * doubles];
            for part in 0..doubles {
                let mean = pole[part..].iter().step_by(doubles).sum::<f64>() / nu as f64;
                pole[part..].iter_mut().step_by(doubles).for_each(|value| *value = mean);
            }
        }
    }

    /// The field at φ + π. That map is its own transpose.
    fn turned(&self, engine: Engine, values: &[f64], doubles: usize) -> Result<Vec<f64>> {
        if let Some(half_turn) = &self.half_turn {
            return half_turn.map_rows(engine, values, doubles, false);
        }
        let length = self.size[0] * doubles;
        let mut turned = copy(values)?;
        turned.chunks_mut(length).for_each(|ring| ring.rotate_left(length / 2));
        Ok(turned)
    }
}

/// The weights, on the nodes 0, 1, ... of a ring of an odd number of them, that give the value at φ = π.
pub fn half_turn_weights(nu: usize) -> Result<Vec<f64>> {
    let weight = |node: usize| {
        let half_angle = PI * (node as f64 / nu as f64 - 0.5);
        (nu as f64 * half_angle).sin() / (nu as f64 * half_angle.sin())
    };
    collect((0..nu).map(weight))
}

/// The part of a field that is even under the half turn is a polynomial in cos θ, and the odd part is one times sin θ.
struct Barycentric<'a> {
    rings: &'a [Ring],
    is_odd: bool,
    weights: Vec<f64>,
}

impl<'a> Barycentric<'a> {
    fn new(latitudes: Latitudes, rings: &'a [Ring], is_odd: bool) -> Result<Self> {
        let size = |ring: &Ring| match latitudes {
            Latitudes::Gauss => ring.sine * ring.weight.sqrt(),
            Latitudes::Midpoint => ring.sine,
            _ if is_odd => ring.sine * ring.sine,
            _ => {
                let end = if ring.is_pole() { 0.5 } else { 1.0 };
                let plus_cosine = 2.0 * (ring.colatitude() / 2.0).cos().powi(2);
                end * if latitudes == Latitudes::OnePole { plus_cosine } else { 1.0 }
            }
        };
        let weights =
            collect(rings.iter().enumerate().map(|(k, ring)| if k % 2 == 0 { size(ring) } else { -size(ring) }))?;
        Ok(Self { rings, is_odd, weights })
    }

    /// As [new ring][old ring].
    fn matrix(&self, new: &[Ring]) -> Result<Vec<f64>> {
        let mut matrix = zeros::<f64>(new.len() * self.rings.len())?;
        for (row, ring) in matrix.chunks_mut(self.rings.len()).zip(new) {
            self.cardinal_functions(*ring, row);
            if self.is_odd {
                let inner = row.iter_mut().zip(self.rings).filter(|entry| !entry.1.is_pole());
                inner.for_each(|(value, old)| *value *= ring.sine / old.sine);
            }
        }
        Ok(matrix)
    }

    fn cardinal_functions(&self, at: Ring, row: &mut [f64]) {
        for (k, &weight) in self.weights.iter().enumerate().filter(|entry| *entry.1 != 0.0) {
            let gap = cosine_difference(at, self.rings[k]);
            if gap == 0.0 {
                row.fill(0.0);
                row[k] = 1.0;
                return;
            }
            row[k] = weight / gap;
        }
        let sum: f64 = row.iter().sum();
        row.iter_mut().for_each(|value| *value /= sum);
    }
}

/// To full relative accuracy, also beside a pole.
fn cosine_difference(a: Ring, b: Ring) -> f64 {
    if a.is_southern != b.is_southern {
        return a.cosine - b.cosine;
    }
    let northern = 2.0 * ((a.from_pole + b.from_pole) / 2.0).sin() * ((b.from_pole - a.from_pole) / 2.0).sin();
    if a.is_southern { -northern } else { northern }
}
