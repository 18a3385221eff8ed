//! The spectrum, along a grid line, of a model kernel times the first step.

use super::lines::{Line, Station, curves};
use crate::body::{Chart, Cuts};
use crate::engine::Engine;
use crate::error::Result;
use crate::grid::fourier::{Transform, smooth_length};
use crate::grid::spline::{LineSampler, SplineGrid};
use crate::grid::tree::{Patch, sides_near};
use crate::kernel::Integrand;
use crate::memory::{collect, zeros};
use crate::refine::budget::Budget;
use crate::refine::region::Extent;
use crate::refine::steps::Steps;
use crate::simd::math::half_turns;
use crate::simd::{Isa, Lanes, MAX_LANES, dispatch, vectorised};
use crate::sphere::Latitudes;
use crate::vector::{Point, axpy, cross, dot, norm, scale, sub};
use num_complex::Complex64;
use std::f64::consts::{PI, TAU};

/// The samples to each of the far sum's. The first alias then lies at two thirds of the highest frequency seen.
const SAMPLES: usize = 3;
/// The round-off of the transform of the model, in units of the last place.
const TRANSFORM_NOISE: f64 = 8.0;
/// Any share of the tangent would do that is near neither 0 nor a multiple of the normal's.
const TILT: f64 = 0.5;
/// At this share of a width from the target the model has its limit to round-off.
const AT_TARGET: f64 = 1e-10;
/// The images on either side of a sheet or pipe, which keep the taper above a half on its first period.
const IMAGES: usize = 3;
/// The cells that make the taper's spectrum narrow beside the kernel's.
const LEAST_CELLS: usize = 128;
/// The nanoseconds of one sample for one target.
const SAMPLE_COST: f64 = 10.0;

/// What the probe looks at.
#[derive(Clone, Copy)]
pub struct Subject<'a> {
    pub chart: &'a Chart,
    /// Those that give it to round-off.
    pub splines: &'a SplineGrid,
    pub integrand: &'a Integrand,
    pub budget: &'a Budget,
    pub steps: Steps,
    /// The largest coordinate of the surface.
    pub extent: f64,
}

/// The worst of the spectra along some lines.
#[derive(Clone, Copy, Default)]
pub struct Reading {
    /// The highest frequency that matters, in radians to a cell.
    pub frequency: f64,
    /// By how much it passes that of a flat surface.
    pub excess: f64,
    /// The largest amplitude that the far sum would alias.
    pub alias: f64,
}

impl Reading {
    fn worse(self, other: Self) -> Self {
        Self {
            frequency: self.frequency.max(other.frequency),
            excess: self.excess.max(other.excess),
            alias: self.alias.max(other.alias),
        }
    }
}

/// The width of the first step at a point, with the leaves that it reaches in `near`; 0 if it reaches none.
pub fn first_step(chart: &Chart, steps: &Steps, parts: [usize; 2], point: Point, near: &mut Vec<Patch>) -> Result<f64> {
    /// Each round narrows the step less than the one before, and a third gains almost nothing.
    const ROUNDS: usize = 2;
    let mut width = steps.first_width(chart.tree.sides(), parts);
    chart.tree.near(point, steps.radius(0, width), near)?;
    for _ in 0..ROUNDS {
        // Smaller cells near the point allow a narrower step, which still reaches no larger cell.
        width = steps.first_width(sides_near(near, point, steps.radius(0, width)), parts);
    }
    let radius = steps.radius(0, width);
    near.retain(|patch| width > 0.0 && patch.reaches(point, radius));
    Ok(width)
}

/// Measures along `lines`, which run along `axis`, for a far sum on cut cells.
pub fn measure(engine: Engine, subject: Subject, axis: usize, cuts: Cuts, lines: &[Line]) -> Result<Reading> {
    let span = Span::new(subject, axis);
    let length = smooth_length(SAMPLES * cuts.parts[axis] * span.cells);
    let poles = subject.chart.poles.as_ref();
    // The poles lie half way between two samples.
    let start = if poles.is_some() && axis == 1 { (span.cells as f64 / length as f64 - 1.0) / 2.0 } else { span.start };
    let place = |k: usize| start + (k * span.cells) as f64 / length as f64;
    let sampler = LineSampler::new(curves(subject.chart, subject.splines, axis), (0..length).map(place))?;
    let taper = collect((0..if span.digits > 0.0 { length } else { 0 }).map(|k| span.taper(k as f64 / length as f64)))?;
    let meter = Meter { subject, isa: engine.isa, axis, cuts, span, taper, transform: Transform::new(length)? };
    let mut readings = collect(lines.iter().map(|_| Reading::default()))?;
    let cost = SAMPLE_COST * (length * lines.iter().map(|line| line.targets.len()).sum::<usize>()) as f64;
    let scratch = || Workspace::new(&meter.transform);
    engine.run(cost, lines.iter().zip(&mut readings), scratch, |space, (line, reading)| {
        // On a sphere-like body it is the integrand over sin θ that is smooth, and that a ring's rule must carry.
        let sine = |v: f64| poles.map_or(1.0, |poles| poles.sine(v));
        let on_line = |k: usize| sine(if axis == 0 { line.index as f64 } else { place(k) });
        sampler.sample(&line.curve, |k, point, normal| space.line.set(k, point, scale(normal, on_line(k).recip())))?;
        for &target in &line.targets {
            *reading = reading.worse(meter.read(target, if axis == 0 { on_line(0) } else { 1.0 }, space)?);
        }
        Ok(())
    })?;
    Ok(readings.into_iter().fold(Reading::default(), Reading::worse))
}

/// The part of a line that is transformed. If it does not close, a Gaussian tapers it.
#[derive(Clone, Copy)]
struct Span {
    start: f64,
    cells: usize,
    /// Minus the logarithm of the taper at its ends.
    digits: f64,
}

impl Span {
    fn new(subject: Subject, axis: usize) -> Self {
        let nodes = subject.chart.grid.size()[axis];
        let digits = -subject.budget.alias_error().ln();
        match Extent::of(subject.chart.grid.edges[axis]) {
            Extent::Closed | Extent::Polar => Self { start: 0.0, cells: nodes, digits: 0.0 },
            Extent::Open => Self { start: 0.0, cells: nodes, digits },
            Extent::Endless => {
                let images = IMAGES.max(LEAST_CELLS.div_ceil(2 * nodes));
                Self { start: -((images * nodes) as f64), cells: (2 * images + 1) * nodes, digits }
            }
        }
    }

    fn taper(self, share: f64) -> f64 {
        (-self.digits * (2.0 * share - 1.0).powi(2)).exp()
    }

    /// A frequency that was read, without the taper's own, which adds to it in quadrature.
    fn untapered(self, frequency: f64) -> f64 {
        (frequency.powi(2) - (4.0 * self.digits / self.cells as f64).powi(2)).max(0.0).sqrt()
    }
}

/// One grid line, finely sampled and padded to whole vectors.
struct FineLine {
    points: [Vec<f64>; 3],
    /// r_u × r_v, and its length.
    normals: [Vec<f64>; 3],
    areas: Vec<f64>,
}

impl FineLine {
    fn set(&mut self, k: usize, point: Point, normal: Point) {
        for c in 0..3 {
            self.points[c][k] = point[c];
            self.normals[c][k] = normal[c];
        }
        self.areas[k] = norm(normal);
    }
}

struct Workspace {
    line: FineLine,
    /// Two models along the line, as the parts of complex numbers, and then their transform.
    models: Vec<Complex64>,
    transform_scratch: Vec<Complex64>,
    near: Vec<Patch>,
}

impl Workspace {
    fn new(transform: &Transform) -> Result<Self> {
        let padded = transform.length().next_multiple_of(MAX_LANES);
        let vectors = || Ok([zeros(padded)?, zeros(padded)?, zeros(padded)?]);
        let line = FineLine { points: vectors()?, normals: vectors()?, areas: zeros(padded)? };
        Ok(Self { line, models: zeros(padded)?, transform_scratch: transform.scratch()?, near: Vec::new() })
    }
}

struct Meter<'a> {
    subject: Subject<'a>,
    isa: Isa,
    axis: usize,
    cuts: Cuts,
    span: Span,
    /// At each sample; empty on a closed line.
    taper: Vec<f64>,
    transform: Transform,
}

impl Meter<'_> {
    /// `share` is the line's weight beside the largest.
    fn read(&self, mut target: Station, share: f64, space: &mut Workspace) -> Result<Reading> {
        let Subject { chart, budget, steps, extent, .. } = self.subject;
        let nodes = self.span.cells as f64;
        let length = self.transform.length();
        let mut width = first_step(chart, &steps, self.cuts.parts, target.point, &mut space.near)?;
        if target.lift != 0.0 {
            target.point = axpy(target.normal(), target.lift * steps.radius(0, width), target.point);
            width = first_step(chart, &steps, self.cuts.parts, target.point, &mut space.near)?;
        }
        dispatch!(self.isa, V => self.write_models::<V>(&space.line, target, width, &mut space.models));
        space.models.iter_mut().zip(&self.taper).for_each(|(model, taper)| *model *= taper);
        self.transform.forward(&mut space.models[..length], &mut space.transform_scratch);

        // The lines within a width on either side of this one add about as much each.
        let spacing = norm(cross(target.tangents[0], target.tangents[1])) / norm(target.tangents[self.axis]);
        let lines = 2.0 * width / spacing;
        let weight = share * lines / (4.0 * PI) * nodes / length as f64;
        let amplitude =
            |k: usize| weight * space.models[k].norm_sqr().max(space.models[(length - k) % length].norm_sqr()).sqrt();
        // The rounding of the points changes the model by its size over the width.
        let noise = f64::EPSILON * (TRANSFORM_NOISE + extent / width);
        let allowed = budget.alias_error().max(noise);
        let highest = (1..=length / 2).rev().find(|&k| amplitude(k) > allowed).unwrap_or(0);

        // A mode above what is allowed matters even with the smaller modes of a resolved density, which shift it further.
        let digits = -budget.relative.ln();
        let shift = |k: usize| budget.decay.frequency((amplitude(k) / allowed).ln() / digits) - budget.decay.plateau;
        let lowest = highest.saturating_sub(((PI - budget.decay.plateau) * nodes / TAU) as usize).max(1);
        let shifted = (lowest..=highest).filter(|&k| amplitude(k) > allowed).map(|k| TAU * k as f64 / nodes + shift(k));
        let frequency = self.span.untapered(shifted.fold(0.0, f64::max));
        let side = sides_near(&space.near, target.point, steps.radius(0, width))[self.axis];
        let first_aliased = (steps.room(self.cuts.parts[self.axis]) * nodes / TAU).ceil() as usize;
        let is_equiangular = chart.rings(self.cuts).is_some_and(|rings| rings.latitudes != Latitudes::Gauss);
        let at_poles = |k: usize| amplitude(k) * chart.cells[0] as f64 / lines * self.equiangular_error(k);
        let misses_poles = is_equiangular && self.axis == 1 && (0..=highest).any(|k| at_poles(k) > allowed);
        Ok(Reading {
            frequency: if misses_poles { f64::INFINITY } else { frequency },
            excess: frequency - steps.bandwidth(0, width, side),
            alias: (first_aliased..=highest).map(amplitude).fold(0.0, f64::max),
        })
    }

    /// The error of an equiangular rule for mode k of the kernel times the worst wave of a density. With n rings it is exact
    /// below the degree n, and from there on misses about 4/(2n - degree)², all round the poles.
    fn equiangular_error(&self, k: usize) -> f64 {
        let rings = self.subject.chart.cells[1];
        let wave = |degree: usize| self.subject.budget.decay.size(PI * degree as f64 / rings as f64);
        let missed = |degree: usize| (4.0 / ((2 * rings).saturating_sub(k + degree) as f64).powi(2)).min(1.0);
        let least = (rings - 1).saturating_sub(k);
        let plateau = (self.subject.budget.decay.plateau / PI * rings as f64) as usize;
        [least, least.max(plateau)].into_iter().map(|degree| wave(degree) * missed(degree)).fold(0.0, f64::max)
    }

    /// The models are P/r³ times the factors that the kernels have: d·t for a gradient, and for the layers
    /// δ/2 + d·n. Each has the area element or a component of the source's normal times it, over the area element for a
    /// flux. Where the kernels differ, the model has whichever of the two keeps the root, which is the rougher.
    fn write_models<V: Lanes>(&self, line: &FineLine, target: Station, width: f64, out: &mut [Complex64]) {
        let unit = |vector: Point| scale(vector, 1.0 / norm(vector));
        let tangent = unit(target.tangents[self.axis]);
        let normal = target.normal();
        // A direction that neither the normal nor its change along the line is perpendicular to.
        let tilted = axpy(tangent, TILT, normal);
        let is_flux = self.subject.integrand.flux;
        let mut has_normal = self.subject.integrand.signatures().map(|signature| signature.source_normal);
        let uses_area = if is_flux { !has_normal.any(|has| has) } else { !has_normal.all(|has| has) };
        let target_area = norm(cross(target.tangents[0], target.tangents[1]));
        let step = self.subject.steps.step;
        let half_turns_per_length = self.subject.integrand.wavenumber().re / PI;
        vectorised!(V, {
            for (start, out) in (0..).step_by(V::N).zip(out.chunks_exact_mut(V::N)) {
                let offset = sub(V::splat3(target.point), load3(&line.points, start));
                let source_normal = load3(&line.normals, start);
                // The line passes through the target, where P/r³ has a limit.
                let square = dot(offset, offset).greater(V::splat((AT_TARGET * width).powi(2)));
                let inverse = square.inverse_root();
                let r = square * inverse;
                let mut size = step.at(r.times(1.0 / width)) * inverse * inverse * inverse;
                if half_turns_per_length != 0.0 {
                    size = half_turns(r.times(half_turns_per_length), size)[0];
                }
                let area = V::load(&line.areas[start..]);
                if is_flux {
                    size = size * V::splat(target_area) / area.greater(V::splat(f64::EPSILON * target_area));
                }
                let element = if uses_area { area } else { dot(source_normal, V::splat3(tilted)) };
                let facing =
                    if uses_area { element * dot(offset, V::splat3(normal)) } else { dot(offset, source_normal) };
                let gradient = size * element * dot(offset, V::splat3(tangent));
                let layers = size * (element.times(width / 2.0) + facing);
                for lane in 0..V::N {
                    out[lane] = Complex64::new(gradient.lanes()[lane], layers.lanes()[lane]);
                }
            }
        });
    }
}

#[inline(always)]
fn load3<V: Lanes>(lines: &[Vec<f64>; 3], start: usize) -> [V; 3] {
    [V::load(&lines[0][start..]), V::load(&lines[1][start..]), V::load(&lines[2][start..])]
}
