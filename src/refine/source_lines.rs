//! A body's sources again, laid out for vector loads.

use super::mesh::Mesh;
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
    /// Of each row.
    starts: Vec<usize>,
    length: usize,
    /// The translation of a period in u and in v.
    pub shifts: [Point; 2],
}

impl SourceLines {
    /// The sources from `first` on make a grid of `size` on a mesh, of which its band is kept.
    pub fn new(sources: &Nodes, first: usize, [nu, nv]: [usize; 2], mesh: &Mesh) -> Result<Self> {
        let shifts = mesh.chart.grid.shifts();
        let length = nu + MAX_LANES;
        let mut values = zeros::<f64>(LINES * length * mesh.band.rows(nv).count())?;
        for (iv, lines) in mesh.band.rows(nv).zip(values.chunks_mut(LINES * length)) {
            for column in 0..length {
                let source = first + iv * nu + column % nu;
                let point = axpy(shifts[0], (column / nu) as f64, sources.points[source]);
                let own = [point, scale(sources.normals[source], sources.areas[source])];
                own.as_flattened().iter().enumerate().for_each(|(line, &value)| lines[line * length + column] = value);
            }
        }
        Ok(Self { values, starts: mesh.band.starts(nv, LINES * length)?, length, shifts })
    }

    /// The points of a row from a column on.
    #[inline(always)]
    pub fn points<V: Lanes>(&self, row: usize, column: usize) -> [V; 3] {
        self.load(self.starts[row] + column)
    }

    /// Their normals times their areas.
    #[inline(always)]
    pub fn normals<V: Lanes>(&self, row: usize, column: usize) -> [V; 3] {
        self.load(self.starts[row] + 3 * self.length + column)
    }

    #[inline(always)]
    fn load<V: Lanes>(&self, start: usize) -> [V; 3] {
        let values = &self.values[start..];
        [V::load(values), V::load(&values[self.length..]), V::load(&values[2 * self.length..])]
    }
}
