//! The steps and the sixth differences along the lines of a grid, which show how smooth it is.

use super::uniform::Edge;
use crate::error::Result;
use crate::memory::zeros;
use crate::vector::{Point, add, axpy, dot, sub};

/// Mistakes that affect a whole grid show on this many of its lines.
const SAMPLED_LINES: usize = 32;
/// The nodes on either side of a sixth difference.
const REACH: usize = 3;

/// A sixth difference of more than `steps` steps, and more than `contrast` times its values just out of reach.
#[derive(Clone, Copy)]
pub struct Spike {
    pub steps: f64,
    pub contrast: f64,
}

/// Squared differences at each position along some lines, summed over the lines.
pub struct Profile {
    /// One line with `REACH` more nodes at either end.
    line: Vec<Point>,
    /// From node i to node i + 1.
    steps: Vec<f64>,
    sixth: Vec<f64>,
}

impl Profile {
    /// The fewest nodes of an open line that has a sixth difference.
    pub const LEAST_OPEN: usize = 2 * REACH + 1;

    pub fn new(n: usize) -> Result<Self> {
        Ok(Self { line: zeros(n + 2 * REACH)?, steps: zeros(n)?, sixth: zeros(n)? })
    }

    /// The profiles along u and along v of a grid whose node number k is at `point(k)`.
    pub fn of_grid(size: [usize; 2], edges: [Edge; 2], point: &dyn Fn(usize) -> Point) -> Result<[Self; 2]> {
        let strides = [1, size[0]];
        let along = |axis: usize| {
            let mut profile = Self::new(size[axis])?;
            let lines = size[1 - axis];
            let taken = lines.min(SAMPLED_LINES);
            for line in (0..taken).map(|k| k * lines / taken) {
                profile.add_line(edges[axis], |i| point(i * strides[axis] + line * strides[1 - axis]));
            }
            Ok(profile)
        };
        Ok([along(0)?, along(1)?])
    }

    pub fn clear(&mut self) {
        self.steps.fill(0.0);
        self.sixth.fill(0.0);
    }

    pub fn add_line(&mut self, edge: Edge, point: impl Fn(usize) -> Point) {
        let n = self.steps.len();
        for i in 0..n {
            self.line[i + REACH] = point(i);
        }
        for i in 0..REACH {
            self.line[i] = sub(self.line[n + i], edge.shift());
            self.line[n + REACH + i] = add(self.line[REACH + i], edge.shift());
        }
        for (i, p) in self.line.windows(2 * REACH + 1).enumerate() {
            let pair = |k: usize| add(sub(p[REACH - k], p[REACH]), sub(p[REACH + k], p[REACH]));
            let step = sub(p[REACH + 1], p[REACH]);
            let sixth = axpy(pair(1), 15.0, axpy(pair(2), -6.0, pair(3)));
            self.steps[i] += dot(step, step);
            self.sixth[i] += dot(sixth, sixth);
        }
        if edge == Edge::Open {
            self.steps[n - 1] = self.steps[n - 2];
            let inner = |i: usize| if n >= Self::LEAST_OPEN { self.sixth[i] } else { 0.0 };
            let first = inner(REACH);
            let last = inner(n - 1 - REACH);
            self.sixth[..REACH].fill(first);
            self.sixth[n - REACH..].fill(last);
        }
    }

    /// The sixth difference over the step, in the mean.
    pub fn roughness(&self) -> f64 {
        (self.sixth.iter().sum::<f64>() / self.steps.iter().sum::<f64>()).sqrt()
    }

    /// The position of the largest such spike.
    pub fn spike(&self, Spike { steps, contrast }: Spike) -> Option<usize> {
        let n = self.steps.len();
        let candidates = (0..n).filter(|&i| n >= 4 * REACH && self.sixth[i] > steps * steps * self.steps[i]);
        let isolated = |&i: &usize| {
            let mut nearby = (REACH + 1..=REACH + 2).flat_map(|k| [(i + k) % n, (i + n - k) % n]);
            nearby.all(|k| self.sixth[i] > contrast * contrast * self.sixth[k])
        };
        candidates.filter(isolated).max_by(|&a, &b| self.sixth[a].total_cmp(&self.sixth[b]))
    }

    pub fn is_end(&self, index: usize) -> bool {
        index == 0 || index + 1 == self.steps.len()
    }

    /// The step from the last node to the first, over the steps beside it.
    pub fn seam_ratio(&self) -> f64 {
        let n = self.steps.len();
        (self.steps[n - 1] / self.steps[0].max(self.steps[n - 2])).sqrt()
    }
}
