//! The values at targets that are too close to the surface for a row. They are interpolated along a normal, which is
//! shortened until its series can be trusted.

use super::approach::{Approach, SEGMENT};
use super::layer::Potential;
use crate::engine::Engine;
use crate::error::{Result, fail, nth};
use crate::far::Summer;
use crate::memory::{collect, grow};
use crate::refine::{BATCH, Mesh, Outcome, ROW_COST, Target, Walker, noise_near_surface};
use crate::simd::{Lanes, dispatch};
use crate::vector::{Point, max_abs};

/// How often a normal may be shortened. Its nearest sample is then 1e-7 of a cell from the surface.
const MAX_SHORTENINGS: usize = 7;
/// The normals that are sampled together, which bounds the memory of their samples.
const APPROACHES_AT_ONCE: usize = 4096;
/// The samples of a normal: so many, and so many more for each digit.
const SAMPLES: f64 = 4.0;
const SAMPLES_PER_DIGIT: f64 = 0.6;
/// The share of the error allowed that goes to the interpolation along a normal.
const INTERPOLATION_SHARE: f64 = 0.5;
/// The most by which the round-off at one point passes its typical size.
const WITNESS_MARGIN: f64 = 300.0;

impl Potential {
    /// Writes the values of the targets of some approaches, and returns their largest relative error from round-off or a gap.
    pub(super) fn write_close_values(
        &self,
        engine: Engine,
        summer: &mut Summer,
        mut pending: Vec<Approach>,
        normals: &[Point],
        values: &mut [f64],
    ) -> Result<f64> {
        dispatch!(engine.isa, V => self.find_gaps::<V>(engine, &mut pending))?;
        let mut worst = 0.0;
        for _ in 0..=MAX_SHORTENINGS {
            pending = self.interpolate(engine, summer, &pending, normals, values, &mut worst)?;
        }
        pending.first().map_or(Ok(worst), refuse)
    }

    /// Tells each approach of the sheets near its foot. One that is too far to be found has several samples on either side,
    /// and so shows in the series.
    fn find_gaps<V: Lanes>(&self, engine: Engine, approaches: &mut [Approach]) -> Result<()> {
        let cost = ROW_COST * approaches.len() as f64;
        let scratch = || Walker::<V>::new(&self.refinement);
        engine.run(cost, approaches.chunks_mut(BATCH), scratch, |walker, batch| {
            // Their rows are not used, so they need no partners.
            let feet = collect(batch.iter().map(|approach| Target::unpaired(approach.foot, None)))?;
            walker.walk(&feet, SEGMENT, |k, outcome| {
                if let Outcome::Close(sheets) = outcome {
                    if batch[k].is_pinched(sheets) {
                        return refuse(&batch[k]);
                    }
                    batch[k].note_sheets(sheets);
                }
                Ok(())
            })
        })
    }

    /// Writes the values of close targets, and returns a shorter approach for each whose series has not converged. It
    /// raises `worst` to the largest relative error of the others.
    fn interpolate(
        &self,
        engine: Engine,
        summer: &mut Summer,
        approaches: &[Approach],
        normals: &[Point],
        values: &mut [f64],
        worst: &mut f64,
    ) -> Result<Vec<Approach>> {
        let outputs = self.outputs();
        let mut unsettled = Vec::new();
        for batch in approaches.chunks(APPROACHES_AT_ONCE) {
            let count =
                batch.iter().map(|approach| sample_count(&self.refinement.meshes[approach.body])).max().unwrap_or(0);
            let each = count + 1;
            let points = collect((0..batch.len() * each).map(|k| batch[k / each].sample_point(k % each, count)))?;
            let normals =
                collect((0..points.len()).map(|k| normals.get(batch[k / each].target).copied().unwrap_or_default()))?;
            let samples = self.sum(engine, summer, &points, &normals, 0.0)?.values;
            for (approach, samples) in batch.iter().zip(samples.chunks(each * outputs)) {
                match self.settle(approach, samples, &mut values[approach.target * outputs..][..outputs])? {
                    Some(error) => *worst = worst.max(error),
                    None => {
                        grow(&mut unsettled, 1)?;
                        unsettled.push(approach.shortened());
                    }
                }
            }
        }
        Ok(unsettled)
    }

    /// Writes one target's values from its samples. Returns their relative error from round-off or a gap, or `None` if a
    /// shorter approach is needed.
    fn settle(&self, approach: &Approach, samples: &[f64], values: &mut [f64]) -> Result<Option<f64>> {
        let Mesh { budget, chart, .. } = &self.refinement.meshes[approach.body];
        let outputs = values.len();
        let count = samples.len() / outputs - 1;
        let (samples, witness) = samples.split_at(count * outputs);
        let mut tail = 0f64;
        let mut miss = 0f64;
        for (double, value) in values.iter_mut().enumerate() {
            let own = approach.interpolate(samples.iter().copied().skip(double).step_by(outputs));
            *value = own.value;
            tail = tail.max(own.tail);
            miss = miss.max((own.at_witness - witness[double]).abs());
        }
        // Something else is nearer than the surface, and the target must do without a series.
        let is_direct = approach.has_passed_target();
        if is_direct {
            values.copy_from_slice(witness);
        }
        let size = (budget.unit * self.largest).max(max_abs(values));
        let relative = |error: f64| if size > 0.0 { error / size } else { 0.0 };
        let check = |noise: f64| {
            let cause = format!("round-off is too large at target {}, so near the surface", nth(approach.target));
            if self.promised { budget.check(relative(noise), &cause) } else { Ok(()) }
        };
        let noise_at = |height| self.largest * noise_near_surface(&self.refinement.integrand, chart.longest, height);
        let witness_noise = noise_at(approach.witness(count));
        if is_direct {
            return check(witness_noise).map(|()| Some(relative(witness_noise)));
        }

        let noise = noise_at(approach.lowest(count));
        let allowed = budget.tolerance * size;
        let has_converged = tail <= (INTERPOLATION_SHARE * allowed).max(noise) && approach.holds_target();
        if !approach.is_crossed() {
            check(noise)?;
            let agrees = miss <= allowed + WITNESS_MARGIN * noise.max(witness_noise);
            return Ok((has_converged && agrees).then_some(relative(noise)));
        }

        // A kink at the other sheet leaves up to twice the error at the foot that it leaves at the witness. The samples'
        // own errors take the other share, and may hide as much.
        let error = (2.0 * miss + witness_noise) / INTERPOLATION_SHARE;
        let noise_in_gap = noise_at(approach.within_gap().lowest(count));
        // Where a shorter normal could do no better, the series stands, unless it is known to break a promise.
        let shows_kink = miss > WITNESS_MARGIN * witness_noise;
        let is_best = error <= noise_in_gap && !(self.promised && shows_kink);
        if has_converged && (error <= allowed || is_best) {
            return check(noise).map(|()| Some(relative(error)));
        }
        check(noise_in_gap).map(|()| None)
    }
}

fn refuse<T>(approach: &Approach) -> Result<T> {
    fail!(
        Tolerance,
        "no tolerance can be reached at target {}: the surface is too sharp, or a gap too narrow, there; \
         move the target away from it",
        nth(approach.target)
    )
}

fn sample_count(mesh: &Mesh) -> usize {
    (SAMPLES - SAMPLES_PER_DIGIT * mesh.budget.relative.log10()) as usize
}
