//! Densities that are ready to be evaluated at any points.

use super::approach::{Approach, SEGMENT, Side};
use super::far_field::far_field;
use crate::density::check_result;
use crate::engine::Engine;
use crate::error::{Result, fail, nth};
use crate::far::{Sum, Summer};
use crate::kernel::Integrand;
use crate::memory::{append, collect, grow, zeros};
use crate::numbers::accumulate;
use crate::options::Options;
use crate::refine::{Aim, BATCH, Finds, Foot, Mesh, Outcome, ROW_COST, Refinement, Target, Walker, noise_near_surface};
use crate::simd::{Lanes, dispatch};
use crate::surface::Surface;
use crate::vector::{Point, max_abs, norm, sub};
use std::sync::Arc;

/// The refinements that a surface keeps for later calls: enough for the potentials of Green's formula and its gradient.
const KEPT: usize = 4;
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
/// The most by which the round-off at one point passes its typical size.
const WITNESS_MARGIN: f64 = 300.0;
/// Without a tolerance, an error of so many times the aim gets a warning. Round-off grows fourfold at each
/// shortening, or sixteenfold for a hypersingular kernel, and a sharp shape may take two.
const DOUBTFUL: f64 = 1e3;

pub struct Potential {
    refinement: Arc<Refinement>,
    strengths: Vec<f64>,
    /// Each density's spline coefficients.
    planes: Vec<Vec<f64>>,
    /// Their largest magnitude.
    largest: f64,
    /// Whether the tolerance is the caller's, so that falling short of it is an error.
    promised: bool,
    sum: Sum,
}

/// The potential at some points, but for those that are too close to the surface.
struct Sums {
    values: Vec<f64>,
    /// For each point that is, the place nearest to it.
    close: Vec<Option<Foot>>,
}

impl Potential {
    /// Each of the `densities` covers the whole surface. A point gets the values of all, one after another.
    pub fn new(
        engine: Engine,
        surface: &Surface,
        integrand: &Integrand,
        &Options { tolerance, sum, .. }: &Options,
        densities: &[f64],
    ) -> Result<Self> {
        let aimed = match tolerance {
            Some(tolerance) => tolerance,
            None => DEFAULT_TOLERANCE.max(2.0 * Refinement::reachable(engine, surface, integrand)?),
        };
        let refinement = Refinement::shared(engine, surface, integrand, aimed, Aim::Speed)?;
        surface.cache().keep(refinement.clone(), KEPT);
        let mut strengths = Vec::new();
        let mut planes = Vec::new();
        for density in densities.chunks(surface.nodes.count() * integrand.input_doubles()) {
            append(&mut strengths, refinement.sources.strengths(engine, density, integrand)?)?;
            planes.push(refinement.fit(engine, density)?);
        }
        Ok(Self { strengths, planes, largest: max_abs(densities), promised: tolerance.is_some(), sum, refinement })
    }

    /// Targets within `slack` of the surface, or within round-off of it, count as lying on it, on their body's side.
    /// `normals` are empty if no kernel needs them.
    pub fn evaluate(
        &self,
        engine: Engine,
        points: &[Point],
        normals: &[Point],
        sides: &dyn Fn(usize) -> Side,
        slack: f64,
    ) -> Result<Vec<f64>> {
        self.evaluate_by(engine, &mut |far, strengths| far.apply(engine, strengths), [points, normals], sides, slack)
    }

    /// The same with any far sum.
    pub fn evaluate_by(
        &self,
        engine: Engine,
        summer: &mut Summer,
        [points, normals]: [&[Point]; 2],
        sides: &dyn Fn(usize) -> Side,
        slack: f64,
    ) -> Result<Vec<f64>> {
        let atlas = &self.refinement.atlas;
        let points = collect(points.iter().map(|&point| sub(point, atlas.origin)))?;
        let Sums { mut values, close } = self.sum(engine, summer, &points, normals, CLOSE)?;
        let slack = slack.max(f64::EPSILON * (ON_SURFACE * atlas.extent + 2.0 * max_abs(&atlas.origin)));
        let mut pending = Vec::new();
        for (target, foot) in close.iter().enumerate() {
            let Some(foot) = *foot else { continue };
            grow(&mut pending, 1)?;
            pending.push(Approach::new(target, points[target], &self.refinement, foot, sides(foot.body), slack));
        }
        dispatch!(engine.isa, V => self.find_gaps::<V>(engine, &mut pending))?;
        let mut worst = 0.0;
        for _ in 0..=MAX_SHORTENINGS {
            pending = self.interpolate(engine, summer, &pending, normals, &mut values, &mut worst)?;
        }
        if let Some(approach) = pending.first() {
            fail!(
                Tolerance,
                "no tolerance can be reached at target {}: the surface is too sharp, or a gap too narrow, there; \
                 move the target away from it",
                nth(approach.target)
            );
        }
        if worst > DOUBTFUL * self.refinement.meshes[0].budget.tolerance {
            engine.warn(format!(
                "round-off leaves an error of about {worst:.0e} at a target in a narrow gap, or beside a sharp bend; \
                 move it away from the surface"
            ));
        }
        check_result(&values)?;
        Ok(values)
    }

    /// The far-field pattern of one single or double layer, for unit directions.
    pub fn far_field(&self, engine: Engine, directions: &[Point]) -> Result<Vec<f64>> {
        let values =
            far_field(engine, &self.refinement.integrand, &self.refinement.sources, &self.strengths, directions)?;
        check_result(&values)?;
        Ok(values)
    }

    /// The doubles of the values at a point.
    fn outputs(&self) -> usize {
        self.planes.len() * self.refinement.integrand.output_doubles()
    }

    /// The far sum plus each point's row, but for points within the share `close` of a cell from the surface.
    fn sum(
        &self,
        engine: Engine,
        summer: &mut Summer,
        points: &[Point],
        normals: &[Point],
        close: f64,
    ) -> Result<Sums> {
        let mut targets =
            collect(points.iter().enumerate().map(|(k, &point)| Target::unpaired(point, normals.get(k))))?;
        let mut sums = dispatch!(engine.isa, V => self.corrections::<V>(engine, &mut targets, close))?;
        let far = summer(&self.refinement.far_sum(&targets, self.sum, self.planes.len() as f64)?, &self.strengths)?;
        let each = self.refinement.integrand.output_doubles();
        for (density, far) in far.chunks((targets.len() * each).max(1)).enumerate() {
            for (values, far) in sums.values.chunks_mut(self.outputs()).zip(far.chunks(each)) {
                accumulate(&mut values[density * each..], far);
            }
        }
        Ok(sums)
    }

    /// Finds each target's partner, and applies its row.
    fn corrections<V: Lanes>(&self, engine: Engine, targets: &mut [Target], close: f64) -> Result<Sums> {
        let refinement = &*self.refinement;
        let outputs = self.outputs();
        let each = refinement.integrand.output_doubles();
        let mut sums = Sums { values: zeros(targets.len() * outputs)?, close: collect(targets.iter().map(|_| None))? };
        let cost = ROW_COST * targets.len() as f64;
        let results = sums.values.chunks_mut(BATCH * outputs).zip(sums.close.chunks_mut(BATCH));
        let scratch = || Ok((Walker::<V>::new(refinement)?, Finds::default()));
        engine.run(
            cost,
            targets.chunks_mut(BATCH).zip(results),
            scratch,
            |(walker, finds), (targets, (values, feet))| {
                targets.iter_mut().try_for_each(|target| target.find_partner(refinement, finds))?;
                walker.walk(targets, close, |k, outcome| {
                    match outcome {
                        Outcome::Row(row) => {
                            for (planes, values) in self.planes.iter().zip(values[k * outputs..].chunks_mut(each)) {
                                row.apply::<V>(&refinement.layout, planes, refinement.planes.length, values);
                            }
                        }
                        Outcome::Close(sheets) => {
                            let nearest = sheets.iter().min_by(|a, b| norm(a.offset).total_cmp(&norm(b.offset)));
                            feet[k] = nearest.map(|sheet| sheet.foot);
                        }
                    }
                    Ok(())
                })
            },
        )?;
        Ok(sums)
    }

    /// Tells each approach of the sheets near its foot. One that is too far to be found has several samples on either side,
    /// and so shows in the series.
    fn find_gaps<V: Lanes>(&self, engine: Engine, approaches: &mut [Approach]) -> Result<()> {
        let cost = ROW_COST * approaches.len() as f64;
        let scratch = || Walker::<V>::new(&self.refinement);
        engine.run(cost, approaches.chunks_mut(BATCH), scratch, |walker, batch| {
            let mut feet = collect(batch.iter().map(|approach| Target::unpaired(approach.foot, None)))?;
            let mut finds = Finds::default();
            feet.iter_mut().try_for_each(|foot| foot.find_partner(&self.refinement, &mut finds))?;
            walker.walk(&feet, SEGMENT, |k, outcome| {
                if let Outcome::Close(sheets) = outcome {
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
        let is_direct = !approach.holds_target() && approach.witness_is_target();
        if is_direct {
            values.copy_from_slice(witness);
        }
        let noise_at = |height| self.largest * noise_near_surface(&self.refinement.integrand, chart.longest, height);
        let noise = noise_at(if is_direct { approach.witness() } else { approach.height(count - 1, count) });
        let size = (budget.unit * self.largest).max(max_abs(values));
        if self.promised && size > 0.0 {
            let cause = format!("round-off is too large at target {}, so near the surface", nth(approach.target));
            budget.check(noise / size, &cause)?;
        }
        let allowed = budget.tolerance * size;
        let has_converged = tail <= (INTERPOLATION_SHARE * allowed).max(noise);
        let (agrees, error) = if approach.is_crossed() && !is_direct {
            // A kink at the other sheet leaves twice the error at the foot that it leaves in the middle of the gap.
            let error = 2.0 * miss + noise_at(approach.witness());
            let noise_in_gap = noise_at(approach.within_gap().height(count - 1, count));
            (error <= INTERPOLATION_SHARE * allowed || (!self.promised && error <= noise_in_gap), error)
        } else {
            (miss <= allowed + WITNESS_MARGIN * noise.max(noise_at(approach.witness())), noise)
        };
        let is_settled = is_direct || (has_converged && agrees && approach.holds_target());
        Ok(is_settled.then(|| if size > 0.0 { error / size } else { 0.0 }))
    }
}

fn sample_count(mesh: &Mesh) -> usize {
    (SAMPLES - SAMPLES_PER_DIGIT * mesh.budget.relative.log10()) as usize
}
