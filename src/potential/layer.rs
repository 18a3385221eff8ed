//! Densities that are ready to be evaluated at any points.

use super::approach::{Approach, Side};
use super::far_field::far_field;
use crate::density::check_result;
use crate::engine::Engine;
use crate::error::Result;
use crate::far::{Sum, Summer};
use crate::kernel::Integrand;
use crate::memory::{append, collect, grow, zeros};
use crate::numbers::accumulate;
use crate::options::Options;
use crate::refine::{Aim, BATCH, CANCELLING_NOISE, Finds, Foot, Outcome, ROW_COST, Refinement, Target, Walker};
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
/// A point that was computed to lie on the surface is within this many roundings of its largest coordinate.
const ON_SURFACE: f64 = 16.0;
/// Without a tolerance, an error of so many times the aim gets a warning. Round-off grows fourfold at each
/// shortening of a normal, or sixteenfold for a hypersingular kernel, and a sharp shape may take two.
const DOUBTFUL: f64 = 1e3;

pub struct Potential {
    pub(super) refinement: Arc<Refinement>,
    strengths: Vec<f64>,
    /// Each density's spline coefficients.
    planes: Vec<Vec<f64>>,
    /// Their largest magnitude.
    pub(super) largest: f64,
    /// Whether the tolerance is the caller's, so that falling short of it is an error.
    pub(super) promised: bool,
    sum: Sum,
}

/// The potential at some points, but for those that are too close to the surface.
pub(super) struct Sums {
    pub(super) values: Vec<f64>,
    /// For each point that is, the place nearest to it.
    close: Vec<Option<Foot>>,
    /// The largest magnitude in the far sum.
    largest_far: f64,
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
        let Sums { mut values, close, largest_far } = self.sum(engine, summer, &points, normals, CLOSE)?;
        let slack = slack.max(f64::EPSILON * (ON_SURFACE * atlas.extent + 2.0 * max_abs(&atlas.origin)));
        let mut approaches = Vec::new();
        for (target, foot) in close.iter().enumerate() {
            let Some(foot) = *foot else { continue };
            grow(&mut approaches, 1)?;
            approaches.push(Approach::new(target, points[target], &self.refinement, foot, sides(foot.body), slack));
        }
        let close_error = self.write_close_values(engine, summer, approaches, normals, &mut values)?;
        check_result(&values)?;
        self.doubt_round_off(engine, close_error, largest_far, &values);
        Ok(values)
    }

    /// Warns if close targets may miss the tolerance, or if the rows took back so much of the far sum that any may.
    fn doubt_round_off(&self, engine: Engine, close_error: f64, largest_far: f64, values: &[f64]) {
        let budget = &self.refinement.meshes[0].budget;
        let size = (budget.unit * self.largest).max(max_abs(values)).max(f64::MIN_POSITIVE);
        let error = close_error.max(CANCELLING_NOISE * largest_far / size);
        let margin = if self.promised { 1.0 } else { DOUBTFUL };
        if error > margin * budget.tolerance {
            engine.warn(format!(
                "round-off may leave an error of {error:.0e} at a target in a narrow gap, or beside a sharp bend; \
                 move it away from the surface"
            ));
        }
    }

    /// The far-field pattern of one single or double layer, for unit directions.
    pub fn far_field(&self, engine: Engine, directions: &[Point]) -> Result<Vec<f64>> {
        let values =
            far_field(engine, &self.refinement.integrand, &self.refinement.sources, &self.strengths, directions)?;
        check_result(&values)?;
        Ok(values)
    }

    /// The doubles of the values at a point.
    pub(super) fn outputs(&self) -> usize {
        self.planes.len() * self.refinement.integrand.output_doubles()
    }

    /// The far sum plus each point's row, but for points within the share `close` of a cell from the surface.
    pub(super) fn sum(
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
        sums.largest_far = max_abs(&far);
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
        let feet = collect(targets.iter().map(|_| None))?;
        let mut sums = Sums { values: zeros(targets.len() * outputs)?, close: feet, largest_far: 0.0 };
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
}
