//! A pass of a direct sum: one cloud of points in the lanes, and the other streamed past them.

use crate::simd::{Lanes, MAX_LANES};
use crate::vector::Point;
use num_complex::Complex64;
use std::ops::Range;

/// For a point that has no partner to leave out.
pub const NO_PARTNER: usize = usize::MAX;
/// The nanoseconds of a pair for each double of its result, roughly.
pub const DOUBLE_COST: f64 = 0.4;

/// Points with their unit normals. Targets may have none if no kernel needs them.
#[derive(Clone, Copy)]
pub struct Cloud<'a> {
    pub points: &'a [Point],
    pub normals: &'a [Point],
}

/// The sources that each target leaves out: its partner, and any others at that point.
#[derive(Clone, Copy)]
pub struct Exclusions<'a> {
    pub partners: &'a [usize],
    /// See `Sources::twins`.
    pub twins: &'a [usize],
}

impl Exclusions<'_> {
    /// The first source at the point of one, or `NO_PARTNER` for that.
    #[inline(always)]
    pub fn of_source(self, source: usize) -> usize {
        self.twins.get(source).copied().unwrap_or(source)
    }

    #[inline(always)]
    pub fn of_target(self, target: usize) -> usize {
        self.of_source(self.partners[target])
    }

    /// The first source from `from` on that any of these targets leaves out.
    pub fn next(self, targets: Range<usize>, from: usize) -> usize {
        let first = self.of_source(from);
        let keys = targets.map(|target| self.of_target(target));
        keys.filter(|&key| key >= first).min().map_or(NO_PARTNER, |key| key.max(from))
    }
}

/// Some points of the lanes, and the points that are streamed past them, in order.
pub struct Block {
    pub lanes: Range<usize>,
    pub stream: Vec<Range<usize>>,
}

impl Block {
    pub fn streamed(&self) -> usize {
        self.stream.iter().map(Range::len).sum()
    }

    pub fn pairs(&self) -> f64 {
        self.lanes.len() as f64 * self.streamed() as f64
    }
}

/// A range in pieces of a length, of which the last may be shorter.
pub fn pieces(range: &Range<usize>, length: usize) -> impl ExactSizeIterator<Item = Range<usize>> + use<> {
    let end = range.end;
    range.clone().step_by(length).map(move |first| first..end.min(first + length))
}

/// One kernel through the pairs of some blocks. In a transposed pass the sources are in the lanes.
#[derive(Clone, Copy)]
pub struct Pass<'a> {
    pub kappa: Complex64,
    pub poisson: f64,
    pub transpose: bool,
    pub lanes: Cloud<'a>,
    pub stream: Cloud<'a>,
    pub exclusions: Exclusions<'a>,
    /// The number of densities, and their values as [point of the stream][density][double].
    pub count: usize,
    pub values: &'a [f64],
}

/// A value for each lane of up to four vectors.
pub type Line = [f64; 4 * MAX_LANES];

/// The points in the lanes of one loop.
#[derive(Clone, Copy, Default)]
pub struct Bundle {
    point: [Line; 3],
    normal: [Line; 3],
    pub key: Line,
}

impl Bundle {
    /// The points and the normals.
    #[inline(always)]
    pub fn load<V: Lanes>(&self) -> [[V; 3]; 2] {
        let [x, y, z] = &self.point;
        let [a, b, c] = &self.normal;
        [[V::load(x), V::load(y), V::load(z)], [V::load(a), V::load(b), V::load(c)]]
    }
}

impl Pass<'_> {
    /// A pair is left out if its two keys are equal.
    #[inline(always)]
    pub fn key(&self, index: usize, is_target: bool) -> f64 {
        (if is_target { self.exclusions.of_target(index) } else { self.exclusions.of_source(index) }) as f64
    }

    /// Puts some points into so many `lanes` of a bundle. Spare lanes repeat the last point.
    pub fn fill(&self, bundle: &mut Bundle, points: Range<usize>, lanes: usize) {
        for lane in 0..lanes {
            let index = (points.start + lane).min(points.end - 1);
            let normal = self.lanes.normals.get(index).copied().unwrap_or_default();
            for c in 0..3 {
                bundle.point[c][lane] = self.lanes.points[index][c];
                bundle.normal[c][lane] = normal[c];
            }
            bundle.key[lane] = self.key(index, !self.transpose);
        }
    }
}
