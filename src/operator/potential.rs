//! Layer potentials at any points, to a tolerance.
//!
//! Refinement reaches any target down to a small share of a cell from the surface. Nearer than that, round-off
//! and the number of levels would grow without bound, but the potential is smooth up to the surface along its
//! normal. So it is sampled at Chebyshev points on that normal and interpolated, which also gives the one-sided
//! limit without any jump formula.

use super::direct::{Cloud, NO_PARTNER, Sum};
use super::refined::{BATCH, ROW_COST};
use super::{Scrutiny, check_result, check_support, weigh};
use crate::correction::refine::{Aim, Outcome, Refinement, Target, Walker};
use crate::engine::Engine;
use crate::error::{Result, check_finite, check_length, ensure, fail, nth};
use crate::kernel::{Integrand, Kernel, Term};
use crate::memory::{collect, copy, grow, zeros};
use crate::options::Options;
use crate::scalar::{Scalar, doubles, typed};
use crate::simd::dispatch;
use crate::surface::spline::Place;
use crate::surface::{Edge, Surface};
use crate::vector::{Point, axpy, distance, dot, max_abs, norm, sub};
use num_complex::Complex64;
use std::f64::consts::PI;

/// The tolerance off the surface when the options set none, if round-off allows it.
const DEFAULT_TOLERANCE: f64 = 1e-10;
/// Targets within this share of a cell are interpolated.
const CLOSE: f64 = 4e-3;
/// The first length of the normal that is sampled, in cells, and how often it may shrink by 4.
const SEGMENT: f64 = 0.25;
const MAX_SHRINKS: usize = 7;
/// The cells that a target must keep from a patch.
const PATCH_CLEARANCE: f64 = 5.0;

/// The side from which a target that lies on the surface takes its limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// The side that the normals point to.
    Outside,
    /// The other side.
    Inside,
}

/// Points at which a potential is wanted.
#[derive(Clone, Copy, Debug)]
pub struct Targets<'a> {
    /// The points.
    pub points: &'a [[f64; 3]],
    /// n_x at each point, for the kernels that have it; the others ignore this.
    pub normals: &'a [[f64; 3]],
    /// The side of those points that lie on the surface.
    pub side: Side,
}

/// The layer potential of one density at points anywhere in space.
///
/// The tolerance is that of the options, else 1e-10 or the best that round-off allows. A patch has only the plain sum, and refuses
/// targets within five cells. Off the surface, [`Kernel::VirtualCasing`] gives the field of the outer currents at
/// points inside, and minus the field of the inner currents at points outside.
pub fn potential<T: Scalar>(
    surface: &Surface,
    kernel: Kernel,
    kappa: Option<Complex64>,
    options: &Options,
    density: &[T],
    targets: Targets,
) -> Result<Vec<T>> {
    Engine::call(options.threads, |engine| {
        let Targets { points: targets, normals, side } = targets;
        let integrand = Integrand::single(kernel, kappa)?;
        let (density, inputs) = (doubles(&integrand, density)?, integrand.doubles()[0]);
        check_length("density", density.len(), surface.node_count() * inputs)?;
        check_finite("density", density, inputs)?;
        let normals = if kernel.shape().target_normal { normals } else { &[] };
        if kernel.shape().target_normal {
            check_length("normals", 3 * normals.len(), 3 * targets.len())?;
            check_finite("normals", normals.as_flattened(), 3)?;
        }
        check_targets(surface, &integrand, targets)?;
        Scrutiny::new(options, &integrand).warn(engine, surface, density);
        let (whole, targets) =
            (surface.unfold(options.density_kind(&integrand), density)?, Cloud { points: targets, normals });
        if surface.is_closed() || options.tolerance.is_some() {
            return typed(
                Potential::new(engine, surface, &integrand.terms, kappa, options.tolerance, &whole)?
                    .evaluate(engine, targets, side, 0.0)?,
            );
        }
        check_support(surface, &whole)?;
        typed(beside_patch(engine, surface, &integrand, &whole, targets)?)
    })
}

pub(crate) fn check_targets(surface: &Surface, integrand: &Integrand, targets: &[Point]) -> Result<()> {
    check_finite("targets", targets.as_flattened(), 3)?;
    let farthest = targets.iter().map(|&target| max_abs(&sub(target, surface.nodes.points[0]))).fold(0.0, f64::max);
    ensure!(
        farthest <= 1e30 * surface.diameter(),
        Limit,
        "a target is {farthest:e} from the surface; keep within 1e30 of its diameters"
    );
    integrand.check_reach(farthest + surface.diameter())
}

fn beside_patch(
    engine: Engine,
    surface: &Surface,
    integrand: &Integrand,
    density: &[f64],
    targets: Cloud,
) -> Result<Vec<f64>> {
    let (grid, points) = (&surface.bodies[0].grid, &surface.nodes.points);
    let repeats = grid.edges.iter().any(|&edge| edge != Edge::Open && edge != Edge::CLOSED);
    ensure!(
        !repeats,
        Unsupported,
        "the potential of a sheet or pipe needs its periodic images; sum it with your own code"
    );
    let side = |k: usize, step: [i32; 2]| {
        distance(points[k], points[grid.neighbour(k % grid.nu, k / grid.nu, step).unwrap_or(k)])
    };
    let cells = collect((0..points.len()).map(|k| side(k, [1, 0]).max(side(k, [0, 1]))))?;
    for (index, &target) in targets.points.iter().enumerate() {
        let clear = points.iter().zip(&cells).all(|(&point, cell)| distance(point, target) >= PATCH_CLEARANCE * cell);
        ensure!(
            clear,
            Target,
            "target {} is within {PATCH_CLEARANCE} cells of an open surface; move it away, or use a finer grid",
            nth(index)
        );
    }
    let (mut strengths, partners) = (copy(density)?, collect(targets.points.iter().map(|_| NO_PARTNER))?);
    weigh(&surface.nodes.areas, &mut strengths);
    let values = Sum { integrand, sources: (&*surface.nodes).into(), targets, partners: &partners }
        .run(engine, 1, &strengths, false)?;
    check_result(&values)?;
    Ok(values)
}

/// A target that is reached along the normal at its foot.
#[derive(Clone, Copy)]
struct Approach {
    index: usize,
    foot: Point,
    /// The unit normal on the target's side, the target's distance along it, and the length that is sampled.
    direction: Point,
    distance: f64,
    length: f64,
}

/// A density on a closed surface, ready to be evaluated.
pub(crate) struct Potential {
    refinement: Refinement,
    strengths: Vec<f64>,
    planes: Vec<f64>,
    largest: f64,
    /// Whether the tolerance is the caller's, so that falling short of it is an error.
    promised: bool,
}

impl Potential {
    /// `density` covers the whole surface.
    pub fn new(
        engine: Engine,
        surface: &Surface,
        terms: &[Term],
        kappa: Option<Complex64>,
        tolerance: Option<f64>,
        density: &[f64],
    ) -> Result<Self> {
        let integrand = Integrand::new(terms, kappa)?;
        let fallback = || DEFAULT_TOLERANCE.max(2.0 * Refinement::reachable(surface, &integrand));
        let refinement = Refinement::new(engine, surface, &integrand, tolerance.unwrap_or_else(fallback), Aim::Speed)?;
        let mut strengths = refinement.upsample(engine, density, false)?;
        weigh(&refinement.sources.areas, &mut strengths);
        let planes = refinement.fit(engine, density)?;
        Ok(Self { refinement, strengths, planes, largest: max_abs(density), promised: tolerance.is_some() })
    }

    /// Targets within `slack` of the surface, or within round-off of it, count as lying on it.
    pub fn evaluate(&self, engine: Engine, targets: Cloud, side: Side, slack: f64) -> Result<Vec<f64>> {
        let (refinement, outputs) = (&self.refinement, self.refinement.integrand.doubles()[1]);
        let points = collect(targets.points.iter().map(|&point| sub(point, refinement.origin)))?;
        let (mut values, close) = self.sum(engine, Cloud { points: &points, ..targets }, CLOSE)?;
        let slack = slack.max(
            16.0 * f64::EPSILON * refinement.budget.scales.extent + 2.0 * f64::EPSILON * max_abs(&refinement.origin),
        );
        let mut pending = Vec::new();
        for (index, (body, place)) in close.iter().enumerate().filter_map(|(index, close)| Some((index, (*close)?))) {
            grow(&mut pending, 1)?;
            pending.push(self.approach(index, points[index], body, place, side, slack));
        }
        for _ in 0..=MAX_SHRINKS {
            let mut unsettled = Vec::new();
            for batch in pending.chunks(4096) {
                let samples = self.sample(engine, batch, targets.normals)?;
                for (approach, samples) in batch.iter().zip(samples.chunks(samples.len() / batch.len())) {
                    if !self.interpolate(approach, samples, &mut values[approach.index * outputs..][..outputs])? {
                        grow(&mut unsettled, 1)?;
                        unsettled.push(Approach { length: approach.length / 4.0, ..*approach });
                    }
                }
            }
            pending = unsettled;
        }
        if let Some(Approach { index, .. }) = pending.first() {
            fail!(
                Tolerance,
                "no tolerance can be reached at target {}: the surface is too sharp or too thin there; move the target away from it",
                nth(*index)
            );
        }
        check_result(&values)?;
        Ok(values)
    }

    /// The values at points relative to the origin, but for those that are `close`, whose places come instead.
    #[allow(clippy::type_complexity)]
    fn sum(&self, engine: Engine, targets: Cloud, close: f64) -> Result<(Vec<f64>, Vec<Option<(usize, Place)>>)> {
        let (refinement, count) = (&self.refinement, targets.points.len());
        let (integrand, outputs) = (&refinement.integrand, refinement.integrand.doubles()[1]);
        let (mut partners, mut places) = (zeros::<usize>(count)?, collect((0..count).map(|_| None))?);
        let mut values = zeros::<f64>(count * outputs)?;
        let batches = values
            .chunks_mut(BATCH * outputs)
            .zip(partners.chunks_mut(BATCH).zip(places.chunks_mut(BATCH)))
            .enumerate();
        dispatch!(engine.level, V => {
            let scratch = || Ok((Walker::<V>::new(refinement)?, Vec::new()));
            engine.run(ROW_COST * count as f64, batches, scratch, |(walker, near), (batch, (values, (partners, places)))| {
                let mut own = Vec::with_capacity(BATCH);
                for (k, partner) in (batch * BATCH..).zip(partners) {
                    let (point, normal) = (targets.points[k], targets.normals.get(k).copied().unwrap_or_default());
                    *partner = refinement.partner(point, near)?.unwrap_or(NO_PARTNER);
                    own.push(Target { point, normal, foot: None, partner: *partner });
                }
                walker.walk(&own, close, |k, layout, outcome| {
                    match outcome {
                        Outcome::Row(row) => row.apply::<V>(layout, &self.planes, refinement.plane, &mut values[k * outputs..]),
                        Outcome::Close(body, place) => places[k] = Some((body, place)),
                    }
                    Ok(())
                })
            })
        })?;
        let far = Sum { integrand, sources: (&refinement.sources).into(), targets, partners: &partners }.run(
            engine,
            1,
            &self.strengths,
            false,
        )?;
        values.iter_mut().zip(far).for_each(|(value, far)| *value += far);
        Ok((values, places))
    }

    /// Finds the foot of a target by Gauss-Newton steps, which converge fast so near the surface.
    fn approach(&self, index: usize, point: Point, body: usize, mut place: Place, side: Side, slack: f64) -> Approach {
        let mesh = &self.refinement.meshes[body];
        let mut frame = mesh.frame(place, point);
        for _ in 0..30 {
            let [u, v] = frame.tangents;
            let (e, f, g, along) = (dot(u, u), dot(u, v), dot(v, v), [dot(u, frame.point), dot(v, frame.point)]);
            let step =
                [(f * along[1] - g * along[0]) / (e * g - f * f), (f * along[0] - e * along[1]) / (e * g - f * f)];
            if max_abs(&step) < 1e-15 {
                break;
            }
            place = place.moved(step.map(|x| x.clamp(-0.1, 0.1)));
            frame = mesh.frame(place, point);
        }
        let height = -dot(frame.point, frame.normal);
        let outside = if height.abs() <= slack { side == Side::Outside } else { height > 0.0 };
        let cell = [0, 1].map(|a| norm(frame.tangents[a]) * mesh.density.ratio()[a] as f64);
        Approach {
            index,
            // Along the normal through the target itself, whatever is left of the search.
            foot: axpy(frame.normal, -height, point),
            direction: frame.normal.map(|x| if outside { x } else { -x }),
            distance: if outside { height } else { -height }.max(0.0),
            length: (SEGMENT * cell[0].min(cell[1]).min(self.refinement.budget.wave_scale())).max(2.0 * height.abs()),
        }
    }

    /// The number of Chebyshev points on a normal.
    fn nodes(&self) -> usize {
        (4.0 - 0.6 * self.refinement.budget.relative.log10()) as usize
    }

    fn sample(&self, engine: Engine, batch: &[Approach], normals: &[Point]) -> Result<Vec<f64>> {
        let n = self.nodes();
        let along = |k: usize| (PI * ((k % n) as f64 + 0.5) / (2 * n) as f64).cos().powi(2) * batch[k / n].length;
        let points = collect((0..batch.len() * n).map(|k| axpy(batch[k / n].direction, along(k), batch[k / n].foot)))?;
        let normals =
            collect((0..batch.len() * n).map(|k| normals.get(batch[k / n].index).copied().unwrap_or_default()))?;
        Ok(self.sum(engine, Cloud { points: &points, normals: &normals }, 0.0)?.0)
    }

    /// Interpolates the samples at the target, and tells whether their series has converged.
    fn interpolate(&self, approach: &Approach, samples: &[f64], values: &mut [f64]) -> Result<bool> {
        let (n, budget) = (self.nodes(), &self.refinement.budget);
        let angle = (2.0 * approach.distance / approach.length - 1.0).clamp(-1.0, 1.0).acos();
        let mut tail = 0f64;
        for (c, value) in values.iter_mut().enumerate() {
            let own = || samples.iter().skip(c).step_by(samples.len() / n).enumerate();
            let coefficient = |d: usize| {
                own().map(|(k, x)| x * (PI * d as f64 * (k as f64 + 0.5) / n as f64).cos()).sum::<f64>() * 2.0
                    / n as f64
            };
            *value = coefficient(0) / 2.0 + (1..n).map(|d| coefficient(d) * (d as f64 * angle).cos()).sum::<f64>();
            tail = tail.max(coefficient(n - 1).abs()).max(coefficient(n - 2).abs() / 4.0);
        }
        let size = (budget.unit * self.largest).max(max_abs(values));
        // The nearest sample sees the rounding of the cell around it, and a hypersingular kernel magnifies that.
        let nearest = approach.length * (PI / (4 * n) as f64).powi(2);
        let noise =
            f64::EPSILON * budget.scales.longest / nearest * self.largest * (0.1 + budget.hypersingular / nearest);
        if self.promised && size > 0.0 {
            budget.check(
                noise / size,
                &format!("round-off is too large at target {}, so near the surface", nth(approach.index)),
            )?;
        }
        Ok(tail <= (0.5 * budget.tolerance * size).max(noise) && approach.distance <= approach.length)
    }
}
