//! The far-field pattern of a single or a double layer.

use crate::engine::Engine;
use crate::error::Result;
use crate::far::Sources;
use crate::kernel::{Integrand, Kernel};
use crate::memory::zeros;
use crate::vector::{Point, add, dot};
use num_complex::Complex64;
use std::f64::consts::PI;

/// The nanoseconds of one source in one direction.
const PAIR_COST: f64 = 30.0;

/// F, where the layer tends to F exp(iκr)/r along each unit direction d: the integral of exp(-iκ d·y)/(4π), or of its
/// normal derivative, times the density.
pub fn far_field(
    engine: Engine,
    integrand: &Integrand,
    sources: &Sources,
    strengths: &[f64],
    directions: &[Point],
) -> Result<Vec<f64>> {
    let numbers = integrand.numbers();
    let is_double = integrand.terms[..] == [(Kernel::Dlp, Complex64::ONE)];
    assert!(is_double || integrand.terms[..] == [(Kernel::Slp, Complex64::ONE)], "only these two have a pattern here");
    let rate = -Complex64::I * integrand.wavenumber();
    let mut values = zeros::<f64>(directions.len() * numbers.doubles())?;
    let cost = PAIR_COST * (directions.len() * sources.count()) as f64;
    engine.each(cost, values.chunks_mut(numbers.doubles()).zip(directions), |(value, &direction)| {
        let term = |source: usize| {
            let wave = (rate * dot(direction, add(sources.nodes.points[source], sources.origin))).exp();
            let kernel = if is_double { wave * rate * dot(direction, sources.nodes.normals[source]) } else { wave };
            kernel * numbers.get(strengths, source)
        };
        numbers.add(value, 0, (0..sources.count()).map(term).sum::<Complex64>() / (4.0 * PI));
        Ok(())
    })?;
    Ok(values)
}
