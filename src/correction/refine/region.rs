//! The part of a grid that a level must visit, as strips one vector wide.

use crate::error::Result;
use crate::memory::grow;

/// A rectangle of parameters, counted in cells of the caller's grid. It may lie in any period.
#[derive(Clone, Copy)]
pub struct Rectangle {
    pub low: [f64; 2],
    pub high: [f64; 2],
}

/// The grid of one level: point (i, j) has the parameters `anchor` + (i, j)/`parts`.
#[derive(Clone, Copy)]
pub struct Lattice {
    pub anchor: [f64; 2],
    pub parts: [i64; 2],
    /// The cells of the caller's grid in a period.
    pub cells: [i64; 2],
}

/// The rows from `first` up to `end` of the columns from `column` on, of which `lanes` belong to the period.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Strip {
    pub column: i64,
    pub first: i64,
    pub end: i64,
    pub lanes: usize,
}

impl Lattice {
    /// The first index of the period around the anchor, and the index after its last.
    fn period(&self, axis: usize) -> [i64; 2] {
        let total = self.parts[axis] * self.cells[axis];
        [-total / 2, total - total / 2]
    }

    /// The indices within that period of the points from `low` to `high`, as two ranges that may be empty.
    fn ranges(&self, axis: usize, low: f64, high: f64) -> [[i64; 2]; 2] {
        let index = |x: f64| (x - self.anchor[axis]) * self.parts[axis] as f64;
        let (first, [start, end]) = ((index(low) - 0.01).ceil() as i64, self.period(axis));
        let length = ((index(high) + 0.01).floor() as i64 + 1 - first).min(end - start);
        let first = if (start..end).contains(&first) { first } else { start + (first - start).rem_euclid(end - start) };
        [[first, end.min(first + length)], [start, start + first + length - end]]
    }

    /// The rectangle of the points in one column from row `first` to row `last`.
    pub fn rectangle(&self, column: i64, first: f64, last: f64) -> Rectangle {
        let at = |a: usize, index: f64| self.anchor[a] + index / self.parts[a] as f64;
        Rectangle {
            low: [at(0, column as f64 - 0.5), at(1, first - 0.5)],
            high: [at(0, column as f64 + 0.5), at(1, last + 0.5)],
        }
    }

    /// Replaces `strips` by ones that cover each point of the rectangles once.
    pub fn cover(&self, rectangles: &[Rectangle], lanes: usize, strips: &mut Vec<Strip>) -> Result<()> {
        let ranges = |r: &Rectangle, a: usize| {
            self.ranges(a, r.low[a], r.high[a]).into_iter().filter(|range| range[0] < range[1])
        };
        let left = rectangles.iter().flat_map(|r| ranges(r, 0)).map(|range| range[0]).min().unwrap_or(0);
        strips.clear();
        for rectangle in rectangles {
            for ([from, to], [first, end]) in
                ranges(rectangle, 0).flat_map(|columns| ranges(rectangle, 1).map(move |rows| (columns, rows)))
            {
                for column in (from - (from - left) % lanes as i64..to).step_by(lanes) {
                    match strips.last_mut() {
                        Some(last) if last.column == column && first <= last.end && end >= last.first => {
                            (last.first, last.end) = (last.first.min(first), last.end.max(end));
                        }
                        _ => {
                            grow(strips, 1)?;
                            strips.push(Strip {
                                column,
                                first,
                                end,
                                lanes: lanes.min((self.period(0)[1] - column) as usize),
                            });
                        }
                    }
                }
            }
        }
        strips.sort_unstable();
        strips.dedup_by(|next, kept| {
            let joined = next.column == kept.column && next.first <= kept.end;
            if joined {
                kept.end = kept.end.max(next.end);
            }
            joined
        });
        Ok(())
    }
}
