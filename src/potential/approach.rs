//! A target next to the surface, reached along the normal at its foot.

use crate::grid::spline::RATIO;
use crate::refine::{Foot, Nearest, Refinement};
use crate::vector::{Point, axpy, dot, norm, scale};
use std::f64::consts::PI;

/// The first length of the normal that is sampled, in cells. The potential of a density at the Nyquist limit falls by
/// e^-0.8 over it, which a dozen samples follow to round-off.
pub const SEGMENT: f64 = 0.25;
/// The least height, in cells, of the witness. The levels reach it with two to spare, and the splines keep it on its side.
const LEAST_WITNESS: f64 = 1e-6;
/// The same in the body's longest sides, from which the levels start. It counts where cells are over fifty times thinner.
const LEAST_BY_LONGEST: f64 = 2e-8;
/// A sheet lies ahead if the way to it makes an angle with the normal whose cosine is above this. One that is more to the
/// side crosses the normal ten times as far away, if at all.
const AHEAD: f64 = 0.1;
/// The share of a gap that is sampled. The rest keeps the samples off the sheet across it.
const GAP_SHARE: f64 = 0.9;

/// The side from which a target that lies on the surface takes its limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// The side that the normals point to.
    Outside,
    /// The other side.
    Inside,
}

#[derive(Clone, Copy)]
pub struct Approach {
    /// The number of the target, and of the body.
    pub target: usize,
    pub body: usize,
    pub foot: Point,
    /// The surface's unit normal there.
    normal: Point,
    /// That on the target's side, and the target's distance along it.
    direction: Point,
    distance: f64,
    /// The length of the normal that is sampled.
    length: f64,
    /// The least height at which a sample can be made.
    least: f64,
    /// The distance from the foot to the next sheet ahead; infinite if none is known.
    gap: f64,
}

impl Approach {
    /// `near` is the place nearest to `point`. A target within `slack` of the surface takes `side`.
    pub fn new(target: usize, point: Point, refinement: &Refinement, near: Foot, side: Side, slack: f64) -> Self {
        let mesh = &refinement.meshes[near.body];
        let frame = mesh.frame(near.place, point);
        let height = -dot(frame.point, frame.normal);
        let is_outside = if height.abs() <= slack.max(mesh.chart.slack) { side == Side::Outside } else { height > 0.0 };
        let sign = if is_outside { 1.0 } else { -1.0 };
        let cell = mesh.cell(frame.tangents.map(|tangent| RATIO as f64 * norm(tangent)));
        Self {
            target,
            body: near.body,
            // Along the normal through the target itself, whatever is left of the search.
            foot: axpy(frame.normal, -height, point),
            normal: frame.normal,
            direction: scale(frame.normal, sign),
            distance: (sign * height).max(0.0),
            length: (SEGMENT * cell.min(mesh.steps.wave_scale())).max(2.0 * height.abs()),
            least: (LEAST_WITNESS * cell).max(LEAST_BY_LONGEST * mesh.chart.longest),
            gap: f64::INFINITY,
        }
    }

    /// Whether the target and another of the sheets near the foot are both below the least height. No sample then tells
    /// on which side of that sheet the target lies.
    pub fn is_pinched(&self, sheets: &[Nearest]) -> bool {
        let is_other = |sheet: &&Nearest| sheet.foot.body != self.body || dot(sheet.normal, self.normal) < 0.0;
        self.distance <= self.least && sheets.iter().filter(is_other).any(|sheet| norm(sheet.offset) <= self.least)
    }

    /// Finds the gap among the sheets near the foot.
    pub fn note_sheets(&mut self, sheets: &[Nearest]) {
        let ahead = sheets.iter().filter(|sheet| dot(sheet.offset, self.direction) > AHEAD * norm(sheet.offset));
        let distances = ahead.map(|sheet| norm(sheet.offset)).filter(|&distance| distance > self.least);
        self.gap = distances.fold(f64::INFINITY, f64::min);
    }

    /// Whether another sheet crosses the length that is sampled.
    pub fn is_crossed(&self) -> bool {
        self.gap <= self.length
    }

    /// The same approach, stopping short of any other sheet.
    pub fn within_gap(self) -> Self {
        Self { length: self.length.min(GAP_SHARE * self.gap), ..self }
    }

    /// The same approach on a quarter of the length, which gains 0.6 digits for each sample, or on what just fits the gap.
    pub fn shortened(self) -> Self {
        let fitting = if self.is_crossed() { self.within_gap().length } else { 0.0 };
        Self { length: fitting.max(self.length / 4.0), ..self }
    }

    /// The height of one sample beyond the `count` of the series. Those may all lie beyond another sheet and still make a
    /// smooth series, which then misses this one. It is at the target, or as near it as can be. Where a sheet is known to
    /// cross, it rises out of the round-off, but stays well below that sheet and the lowest sample.
    pub fn witness(&self, count: usize) -> f64 {
        let raised = if self.is_crossed() { (self.gap / 2.0).min(self.lowest(count) / 4.0) } else { 0.0 };
        self.distance.max(self.least).max(raised)
    }

    /// Whether the target and the witness lie within the length that is sampled.
    pub fn holds_target(&self) -> bool {
        self.distance.max(self.least) <= self.length
    }

    /// Whether the target lies beyond that length, and the witness at it.
    pub fn has_passed_target(&self) -> bool {
        !self.holds_target() && self.distance >= self.least
    }

    /// The height of the lowest of so many samples.
    pub fn lowest(&self, count: usize) -> f64 {
        self.height(count - 1, count)
    }

    /// The distance of Chebyshev point number `index` of `count`, which fall towards the surface.
    fn height(&self, index: usize, count: usize) -> f64 {
        self.length * (PI * (index as f64 + 0.5) / (2 * count) as f64).cos().powi(2)
    }

    /// The Chebyshev points, and after them the witness.
    pub fn sample_point(&self, index: usize, count: usize) -> Point {
        axpy(self.direction, if index < count { self.height(index, count) } else { self.witness(count) }, self.foot)
    }

    /// The Chebyshev series of one double's samples at the target.
    pub fn interpolate(&self, samples: impl ExactSizeIterator<Item = f64> + Clone) -> Interpolated {
        let count = samples.len();
        let coefficient = |degree: usize| {
            let terms = samples
                .clone()
                .enumerate()
                .map(|(k, x)| x * (PI * degree as f64 * (k as f64 + 0.5) / count as f64).cos());
            terms.sum::<f64>() * 2.0 / count as f64
        };
        let at = |height: f64| {
            let angle = (2.0 * height / self.length - 1.0).clamp(-1.0, 1.0).acos();
            coefficient(0) / 2.0
                + (1..count).map(|degree| coefficient(degree) * (degree as f64 * angle).cos()).sum::<f64>()
        };
        // The last coefficient may vanish by chance. A series that is worth keeping falls fourfold from the one before.
        let tail = coefficient(count - 1).abs().max(coefficient(count - 2).abs() / 4.0);
        Interpolated { value: at(self.distance), at_witness: at(self.witness(count)), tail }
    }
}

pub struct Interpolated {
    pub value: f64,
    pub at_witness: f64,
    /// The size of the series' last terms.
    pub tail: f64,
}
