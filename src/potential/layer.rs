//! A density that is ready to be evaluated at any points.

use super::approach::{Approach, Side};
use crate::density::check_result;
use crate::engine::Engine;
use crate::error::{Result, fail, nth};
use crate::kernel::Integrand;
use crate::memory::{collect, grow, zeros};
use crate::numbers::accumulate;
use crate::refine::{Aim, BATCH, Foot, Mesh, Outcome, ROW_COST, Refinement, Search, Target, Walker};
use crate::simd::{Lanes, dispatch};
use crate::surface::Surface;
use crate::vector::{Point, max_abs, sub};
use std::sync::Arc;

/// The tolerance when the options set none, if round-off allows it.
const DEFAULT_TOLERANCE: f64 = 1e-10;
/// Targets within this share of a cell are interpolated. It is about where the samples of a normal come nearest.
const CLOSE: f64 = 4e-3;
/// How often a normal may be shortened. Its nearest sample is then 1e-7 of a cell from the surface.
const MAX_SHORTENINGS: usize = 7;
/// The normals that are sampled together, which bounds the memory of their samples.
const APPROACHES_AT_ONCE: usize = 4096;
/// The samples of a normal: so many, and so many more for each digit.
const SAMPLES: f64 = 4.0;
const SAMPLES_PER_DIGIT: f64 = 0.6;
/// The share of the error allowed that goes to the interpolation along a normal.
const INTERPOLATION_SHARE: f64 = 0.5;
/// A point that was computed to lie on the surface is within this many roundings of its largest coordinate.
const ON_SURFACE: f64 = 16.0;
/// A kernel of r^-2 turns the rounding of a point, over its distance, into this share of that in the potential: the
/// 1/4π, rounded up.
const NOISE_GAIN: f64 = 0.1;

pub struct Potential {
    refinement: Arc<Refinement>,
    strengths: Vec<f64>,
    /// The density's spline coefficients.
    planes: Vec<f64>,
    /// Its largest magnitude.
    largest: f64,
    /// Whether the tolerance is the caller's, so that falling short of it is an error.
    promised: bool,
}

/// The potential at some points, but for those that are too close to the surface.
struct Sums {
    values: Vec<f64>,
    /// For each point that is, a place near it.
    close: Vec<Option<Foot>>,
}

impl Potential {
    /// `density` covers the whole surface.
    pub fn new(
        engine: Engine,
        surface: &Surface,
        integrand: &Integrand,
        tolerance: Option<f64>,
        density: &[f64],
    ) -> Result<Self> {
        let aimed = match tolerance {
            Some(tolerance) => tolerance,
            None => DEFAULT_TOLERANCE.max(2.0 * Refinement::reachable(engine, surface, integrand)?),
        };
        let refinement = Refinement::shared(engine, surface, integrand, aimed, Aim::Speed)?;
        Ok(Self {
            strengths: refinement.sources.strengths(engine, density, integrand.input_doubles())?,
            planes: refinement.planes.fit(engine, density, integrand.input_doubles())?,
            largest: max_abs(density),
            promised: tolerance.is_some(),
            refinement,
        })
    }

    /// Targets within `slack` of the surface, or within round-off of it, count as lying on it. `normals` are empty if
    /// no kernel needs them.
    pub fn evaluate(
        &self,
        engine: Engine,
        points: &[Point],
        normals: &[Point],
        side: Side,
        slack: f64,
    ) -> Result<Vec<f64>> {
        let atlas = &self.refinement.atlas;
        let points = collect(points.iter().map(|&point| sub(point, atlas.origin)))?;
        let Sums { mut values, close } = self.sum(engine, &points, normals, CLOSE)?;
        let slack = slack.max(f64::EPSILON * (ON_SURFACE * atlas.extent + 2.0 * max_abs(&atlas.origin)));
        let mut pending = Vec::new();
        for (target, foot) in close.iter().enumerate() {
            let Some(Foot { body, place }) = *foot else { continue };
            grow(&mut pending, 1)?;
            pending.push(Approach::new(
                [target, body],
                points[target],
                &self.refinement.meshes[body],
                place,
                side,
                slack,
            ));
        }
        for _ in 0..=MAX_SHORTENINGS {
            pending = self.interpolate(engine, &pending, normals, &mut values)?;
        }
        if let Some(approach) = pending.first() {
            fail!(
                Tolerance,
                "no tolerance can be reached at target {}: the surface is too sharp or too thin there; move the target away from it",
                nth(approach.target)
            );
        }
        check_result(&values)?;
        Ok(values)
    }

    /// The far sum plus each point's row, but for points within the share `close` of a cell from the surface.
    fn sum(&self, engine: Engine, points: &[Point], normals: &[Point], close: f64) -> Result<Sums> {
        let mut targets =
            collect(points.iter().enumerate().map(|(k, &point)| Target::unpaired(point, normals.get(k))))?;
        let mut sums = dispatch!(engine.isa, V => self.corrections::<V>(engine, &mut targets, close))?;
        accumulate(&mut sums.values, &self.refinement.far_sum(&targets)?.apply(engine, &self.strengths)?);
        Ok(sums)
    }

    /// Finds each target's partner, and applies its row.
    fn corrections<V: Lanes>(&self, engine: Engine, targets: &mut [Target], close: f64) -> Result<Sums> {
        let refinement = &*self.refinement;
        let outputs = refinement.integrand.output_doubles();
        let mut sums = Sums { values: zeros(targets.len() * outputs)?, close: collect(targets.iter().map(|_| None))? };
        let cost = ROW_COST * targets.len() as f64;
        let results = sums.values.chunks_mut(BATCH * outputs).zip(sums.close.chunks_mut(BATCH));
        let scratch = || Ok((Walker::<V>::new(refinement)?, Search::default()));
        engine.run(
            cost,
            targets.chunks_mut(BATCH).zip(results),
            scratch,
            |(walker, search), (targets, (values, feet))| {
                targets.iter_mut().try_for_each(|target| target.find_partner(refinement, search))?;
                walker.walk(targets, close, |k, outcome| {
                    match outcome {
                        Outcome::Row(row) => {
                            row.apply::<V>(
                                &refinement.layout,
                                &self.planes,
                                refinement.planes.length,
                                &mut values[k * outputs..],
                            );
                        }
                        Outcome::Close(foot) => feet[k] = Some(foot),
                    }
                    Ok(())
                })
            },
        )?;
        Ok(sums)
    }

    /// Writes the values of close targets, and returns a shorter approach for each whose series has not converged.
    fn interpolate(
        &self,
        engine: Engine,
        approaches: &[Approach],
        normals: &[Point],
        values: &mut [f64],
    ) -> Result<Vec<Approach>> {
        let outputs = self.refinement.integrand.output_doubles();
        let mut unsettled = Vec::new();
        for batch in approaches.chunks(APPROACHES_AT_ONCE) {
            let count =
                batch.iter().map(|approach| sample_count(&self.refinement.meshes[approach.body])).max().unwrap_or(0);
            let points = collect((0..batch.len() * count).map(|k| batch[k / count].sample_point(k % count, count)))?;
            let normals =
                collect((0..points.len()).map(|k| normals.get(batch[k / count].target).copied().unwrap_or_default()))?;
            let samples = self.sum(engine, &points, &normals, 0.0)?.values;
            for (approach, samples) in batch.iter().zip(samples.chunks(count * outputs)) {
                if !self.settle(approach, samples, &mut values[approach.target * outputs..][..outputs])? {
                    grow(&mut unsettled, 1)?;
                    unsettled.push(approach.shortened());
                }
            }
        }
        Ok(unsettled)
    }

    /// Interpolates one target's samples, and tells whether their series has converged.
    fn settle(&self, approach: &Approach, samples: &[f64], values: &mut [f64]) -> Result<bool> {
        let Mesh { budget, chart, .. } = &self.refinement.meshes[approach.body];
        let outputs = values.len();
        let mut tail = 0f64;
        for (double, value) in values.iter_mut().enumerate() {
            let own = approach.interpolate(samples.iter().copied().skip(double).step_by(outputs));
            *value = own.value;
            tail = tail.max(own.tail);
        }
        // The nearest sample sees the rounding of the cell around it, and a hypersingular kernel divides that once more.
        let count = samples.len() / outputs;
        let nearest = approach.height(count - 1, count);
        let noise =
            self.largest * f64::EPSILON * chart.longest / nearest * (NOISE_GAIN + budget.hypersingular / nearest);
        let size = (budget.unit * self.largest).max(max_abs(values));
        if self.promised && size > 0.0 {
            let cause = format!("round-off is too large at target {}, so near the surface", nth(approach.target));
            budget.check(noise / size, &cause)?;
        }
        Ok(tail <= (INTERPOLATION_SHARE * budget.tolerance * size).max(noise) && approach.holds_target())
    }
}

fn sample_count(mesh: &Mesh) -> usize {
    (SAMPLES - SAMPLES_PER_DIGIT * mesh.budget.relative.log10()) as usize
}
