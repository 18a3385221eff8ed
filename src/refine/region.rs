//! The part of a grid that a level must visit, as strips one vector wide.

use crate::error::Result;
use crate::grid::Edge;
use crate::memory::grow;
use crate::sphere::{Latitudes, Rings};
use std::ops::Range;

/// The most rows of a strip that are handled at once, so that a strip's samples stay in the first cache.
pub const MAX_ROWS: usize = 96;
/// A point this share of a spacing outside a rectangle counts as inside, so that rounding loses none on its edge.
const EDGE_SLACK: f64 = 0.01;
/// The same where the rows are rings, whose even spacing is only approximate.
const RING_SLACK: f64 = 0.05;

/// A rectangle of parameters, counted in cells of the caller's grid. It may lie in any period.
#[derive(Clone, Copy)]
pub struct Rectangle {
    pub low: [f64; 2],
    pub high: [f64; 2],
}

impl Rectangle {
    pub fn centre(&self) -> [f64; 2] {
        [0, 1].map(|axis| self.low[axis].midpoint(self.high[axis]))
    }
}

/// How far a lattice goes in one direction.
#[derive(Clone, Copy, PartialEq)]
pub enum Extent {
    /// One period, after which its points repeat.
    Closed,
    /// From the first node of a patch up to a cell past its last, as the sources do.
    Open,
    /// Through all images of a sheet or pipe.
    Endless,
    /// From pole to pole of a sphere-like body.
    Polar,
}

impl Extent {
    pub fn of(edge: Edge) -> Self {
        match edge {
            Edge::Open => Self::Open,
            _ if edge == Edge::CLOSED => Self::Closed,
            Edge::Periodic(_) => Self::Endless,
        }
    }
}

/// The points of one level: point (i, j) has the parameters `anchor` + (i, j)/`parts`.
#[derive(Clone, Copy)]
pub struct Lattice {
    pub anchor: [f64; 2],
    pub parts: [i64; 2],
    /// The cells of the caller's grid in a period.
    pub cells: [i64; 2],
    pub extents: [Extent; 2],
    /// On a sphere-like body its rows may be these instead, so that its sum is right across a pole. The anchor is then
    /// about at the first of them.
    pub rings: Option<Rings>,
}

/// The rows from `first` up to `end` of the columns from `column` on, of which `lanes` belong to the period.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Strip {
    pub column: i64,
    pub first: i64,
    pub end: i64,
    pub lanes: usize,
}

impl Strip {
    pub fn is_empty(&self) -> bool {
        self.first == self.end
    }

    /// The strip in pieces of at most `MAX_ROWS`.
    pub fn pieces(self) -> impl Iterator<Item = Self> {
        let firsts = (self.first..self.end).step_by(MAX_ROWS);
        firsts.map(move |first| Self { first, end: self.end.min(first + MAX_ROWS as i64), ..self })
    }

    /// The row and the lane, within the strip, of a point of the lattice.
    pub fn find(&self, [column, row]: [i64; 2]) -> Option<(usize, usize)> {
        let is_inside =
            (0..self.lanes as i64).contains(&(column - self.column)) && (self.first..self.end).contains(&row);
        is_inside.then(|| ((row - self.first) as usize, (column - self.column) as usize))
    }

    /// Takes in another strip of the same columns, if their rows overlap or adjoin.
    fn absorb(&mut self, other: &Self) -> bool {
        let touches = self.column == other.column && other.first <= self.end && other.end >= self.first;
        if touches {
            self.first = self.first.min(other.first);
            self.end = self.end.max(other.end);
        }
        touches
    }
}

impl Lattice {
    /// The same with its rows on rings.
    pub fn on_rings(self, rings: Rings) -> Self {
        let first = rings.offset() * self.cells[1] as f64 / rings.intervals() - 0.5;
        Self { anchor: [self.anchor[0], first], rings: Some(rings), ..self }
    }

    /// For a first level, the index of its point 0 on the grid of the sources.
    pub fn anchor_among_sources(&self, axis: usize) -> i64 {
        if axis == 1 && self.rings.is_some() { 0 } else { floor(self.anchor[axis]) * self.parts[axis] }
    }

    /// The points to a cell.
    #[inline(always)]
    fn density(&self, axis: usize) -> f64 {
        match self.rings {
            Some(rings) if axis == 1 => rings.intervals() / self.cells[1] as f64,
            _ => self.parts[axis] as f64,
        }
    }

    /// The indices of all its points. On a closed line they are the period around the anchor.
    fn period(&self, axis: usize) -> Range<i64> {
        let total = self.parts[axis] * self.cells[axis];
        let first = match self.extents[axis] {
            Extent::Closed => -total / 2,
            Extent::Open => -floor(self.anchor[axis] * self.parts[axis] as f64),
            // A pole that has no weight is no part of the sum.
            Extent::Polar => match self.rings {
                Some(rings) => return i64::from(rings.latitudes == Latitudes::OnePole)..rings.count as i64,
                None => -floor((self.anchor[axis] + 0.5) * self.parts[axis] as f64),
            },
            Extent::Endless => return i64::MIN / 4..i64::MAX / 4,
        };
        first..first + total
    }

    /// The index within that period of the same point.
    pub fn wrap(&self, axis: usize, index: i64) -> i64 {
        let period = self.period(axis);
        if period.contains(&index) || self.extents[axis] != Extent::Closed {
            index
        } else {
            period.start + (index - period.start).rem_euclid(period.end - period.start)
        }
    }

    /// The indices within that period of a rectangle's points: one range, or two if it wraps round.
    fn ranges(&self, rectangle: &Rectangle, axis: usize) -> impl Iterator<Item = Range<i64>> + use<> {
        let index = |parameter: f64| (parameter - self.anchor[axis]) * self.density(axis);
        let slack = if self.rings.is_some() { RING_SLACK } else { EDGE_SLACK };
        let period = self.period(axis);
        let first = -floor(slack - index(rectangle.low[axis]));
        let last = floor(index(rectangle.high[axis]) + slack);
        let start = self.wrap(axis, first);
        let end = start + last + 1 - first;
        let wrapped = if self.extents[axis] == Extent::Closed {
            (period.start + end - period.end).min(start)
        } else {
            period.start
        };
        [start.max(period.start)..end.min(period.end), period.start..wrapped]
            .into_iter()
            .filter(|range| !range.is_empty())
    }

    /// The rectangle of the points from a first to a last column, and from a first to a last row, with a border.
    #[inline(always)]
    pub fn rectangle(&self, columns: [f64; 2], rows: [f64; 2], border: f64) -> Rectangle {
        let at = |axis: usize, index: f64| self.anchor[axis] + index / self.density(axis);
        let mut low = [at(0, columns[0] - border), at(1, rows[0] - border)];
        let mut high = [at(0, columns[1] + border), at(1, rows[1] + border)];
        if self.rings.is_some() {
            // Within the ring next to a pole, all longitudes are neighbours.
            let own = self.period(1);
            let [north, south] = [rows[0] <= own.start as f64, rows[1] + 1.0 >= own.end as f64];
            if north || south {
                let half = self.cells[0] as f64 / 2.0;
                low = [self.anchor[0] - half, if north { -0.5 } else { low[1] }];
                high = [self.anchor[0] + half, if south { self.cells[1] as f64 - 0.5 } else { high[1] }];
            }
        }
        Rectangle { low, high }
    }

    /// Replaces `strips` by ones that cover each point of the rectangles once.
    pub fn cover(&self, rectangles: &[Rectangle], lanes: usize, strips: &mut Vec<Strip>) -> Result<()> {
        // All strips start a whole number of vectors from the leftmost column, so that two never overlap in part.
        let columns = rectangles.iter().flat_map(|rectangle| self.ranges(rectangle, 0));
        let left = columns.map(|range| range.start).min().unwrap_or(0);
        strips.clear();
        for rectangle in rectangles {
            for columns in self.ranges(rectangle, 0) {
                let start = columns.start - (columns.start - left) % lanes as i64;
                for rows in self.ranges(rectangle, 1) {
                    for column in (start..columns.end).step_by(lanes) {
                        let lanes = lanes.min((self.period(0).end - column) as usize);
                        add_strip(strips, Strip { column, first: rows.start, end: rows.end, lanes })?;
                    }
                }
            }
        }
        strips.sort_unstable();
        strips.dedup_by(|next, kept| kept.absorb(next));
        Ok(())
    }
}

/// Most rectangles lie in the strip of the one before, which keeps the list short for its sort.
fn add_strip(strips: &mut Vec<Strip>, strip: Strip) -> Result<()> {
    if !strips.last_mut().is_some_and(|last| last.absorb(&strip)) {
        grow(strips, 1)?;
        strips.push(strip);
    }
    Ok(())
}

/// `f64::floor` is a call into the C library where the processor's baseline has no instruction for it.
fn floor(x: f64) -> i64 {
    let truncated = x as i64;
    truncated - i64::from(truncated as f64 > x)
}
