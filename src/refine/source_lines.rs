//! A body's sources again, laid out for vector loads.

use crate::error::Result;
use crate::grid::Nodes;
use crate::memory::zeros;
use crate::simd::{Lanes, MAX_LANES};
use crate::vector::{Point, axpy, scale};

/// x, y and z, and the normal times the area.
const LINES: usize = 6;

/// For each row of sources, its `LINES` lines. A line goes on past its end with the start of the next period.
pub struct SourceLines {
    values: Vec<f64>,
    length: usize,
    /// The translation of a period in u and in v.
    pub shifts: [Point; 2],
}

impl SourceLines {
    /// The sources from `first` on make a grid of `size`.
    pub fn new(sources: &Nodes, first: usize, [nu, nv]: [usize; 2], shifts: [Point; 2]) -> Result<Self> {
        let length = nu + MAX_LANES;
        let mut values = zeros::<f64>(LINES * length * nv)?;
        for (iv, lines) in values.chunks_mut(LINES * length).enumerate() {
            for column in 0..length {
                let source = first + iv * nu + column % nu;
                let point = axpy(shifts[0], (column / nu) as f64, sources.points[source]);
                let own = [point, scale(sources.normals[source], sources.areas[source])];
                own.as_flattened().iter().enumerate().for_each(|(line, &value)| lines[line * length + column] = value);
            }
        }
        Ok(Self { values, length, shifts })
    }

    /// The points of a row from a column on.
    #[inline(always)]
    pub fn points<V: Lanes>(&self, row: usize, column: usize) -> [V; 3] {
        self.load(LINES * row, column)
    }

    /// Their normals times their areas.
    #[inline(always)]
    pub fn normals<V: Lanes>(&self, row: usize, column: usize) -> [V; 3] {
        self.load(LINES * row + 3, column)
    }

    #[inline(always)]
    fn load<V: Lanes>(&self, line: usize, column: usize) -> [V; 3] {
        let values = &self.values[line * self.length + column..];
        [V::load(values), V::load(&values[self.length..]), V::load(&values[2 * self.length..])]
    }
}
