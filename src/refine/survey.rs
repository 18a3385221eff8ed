//! Reads off the samples of one level where the next must go, and whether another sheet is near.

use super::phases::RingStop;
use super::region::{Lattice, Rectangle, Strip};
use super::samples::Sample;
use crate::error::Result;
use crate::memory::grow;
use crate::simd::{Lanes, vectorised};
use crate::vector::{Point, axpy, dot, scale};

/// A sample is foreign if its squared distance is below this share of the one that the tangent plane gives it. That
/// is where a circle has turned by half a turn, (2/π)², and so comes back towards the target.
const FOREIGN: f64 = 0.4;
/// The share of the squared reach that keeps the target itself from seeming foreign through round-off.
const SELF_SLACK: f64 = 1e-12;

/// A target on the surface that is surveyed.
#[derive(Clone, Copy)]
pub struct TangentPlane {
    pub parameters: [f64; 2],
    /// r_u and r_v, to a cell.
    pub tangents: [Point; 2],
}

/// What a level looks for on behalf of the next.
pub struct Survey {
    /// Without one, every sample is foreign: one that the zeta correction does not know of.
    pub plane: Option<TangentPlane>,
    /// The distance that the next level must reach.
    pub reach: f64,
    /// How many spacings around a sample within that reach are marked.
    pub border: f64,
}

/// The rows, in each column, of a run of samples within reach.
struct Streak<V> {
    first: V,
    last: V,
}

impl<V: Lanes> Streak<V> {
    #[inline(always)]
    fn empty() -> Self {
        Self { first: V::splat(f64::INFINITY), last: V::splat(f64::NEG_INFINITY) }
    }

    #[inline(always)]
    fn extend(&mut self, within: V::Mask, row: V) {
        self.first = V::select(within, self.first.lesser(row), self.first);
        self.last = V::select(within, row, self.last);
    }

    #[inline(always)]
    fn add_rectangles(&self, lattice: &Lattice, strip: &Strip, border: f64, region: &mut Vec<Rectangle>) -> Result<()> {
        grow(region, V::N)?;
        // The next level has about twice the columns, so half a strip is one of its strips.
        let half = V::N.div_ceil(2);
        for start in (0..strip.lanes).step_by(half) {
            let mut columns = [f64::INFINITY, f64::NEG_INFINITY];
            let mut rows = columns;
            for lane in start..strip.lanes.min(start + half) {
                if self.first.lanes()[lane] <= self.last.lanes()[lane] {
                    let column = (strip.column + lane as i64) as f64;
                    columns = [columns[0].min(column), column];
                    rows = [rows[0].min(self.first.lanes()[lane]), rows[1].max(self.last.lanes()[lane])];
                }
            }
            if rows[0] <= rows[1] {
                region.push(lattice.rectangle(columns, rows, border));
            }
        }
        Ok(())
    }
}

impl Survey {
    /// Adds the rectangles of the samples within reach to `region`.
    pub fn mark<V: Lanes>(
        &self,
        samples: &[Sample<V>],
        lattice: &Lattice,
        strip: &Strip,
        region: &mut Vec<Rectangle>,
    ) -> Result<()> {
        vectorised!(V, {
            let reach = V::splat(self.reach * self.reach);
            let mut run = Streak::empty();
            let mut is_open = false;
            for (row, sample) in (strip.first..).zip(samples) {
                let within = sample.square.below(reach);
                run.extend(within, V::splat(row as f64));
                is_open |= V::any(within);
                if is_open && (!V::any(within) || row + 1 == strip.end) {
                    run.add_rectangles(lattice, strip, self.border, region)?;
                    run = Streak::empty();
                    is_open = false;
                }
            }
            Ok(())
        })
    }

    /// The least squared distance of a foreign sample.
    pub fn nearest_foreign<V: Lanes>(
        &self,
        samples: &[Sample<V>],
        lattice: &Lattice,
        strip: &Strip,
        rings: &[RingStop],
    ) -> f64 {
        vectorised!(V, {
            let far = V::splat(f64::INFINITY);
            let mut nearest = far;
            let Some(TangentPlane { parameters, tangents }) = self.plane else {
                for sample in samples {
                    nearest = nearest.lesser(sample.square);
                }
                return -(-nearest).largest();
            };
            let from_target = |axis: usize, index: i64| {
                lattice.anchor[axis] - parameters[axis] + index as f64 / lattice.parts[axis] as f64
            };
            let mut u = V::zero();
            (0..V::N).for_each(|lane| u.lanes_mut()[lane] = from_target(0, strip.column + lane as i64));
            let slack = V::splat(SELF_SLACK * self.reach * self.reach);
            for (row, sample) in samples.iter().enumerate() {
                let v = match lattice.rings {
                    Some(_) => rings[row].place.parameters()[1] - parameters[1],
                    None => from_target(1, strip.first + row as i64),
                };
                let flat = axpy(V::splat3(tangents[0]), u, V::splat3(scale(tangents[1], v)));
                let is_foreign = (sample.square + slack).below(dot(flat, flat).times(FOREIGN));
                nearest = nearest.lesser(V::select(is_foreign, sample.square, far));
            }
            -(-nearest).largest()
        })
    }
}
