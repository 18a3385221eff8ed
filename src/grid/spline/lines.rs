//! A surface along one of its grid lines, from the nodes of that line alone.

use super::coefficients::{Place, SplineGrid};
use super::family::{MAX_SUPPORT, RATIO};
use crate::engine::Engine;
use crate::error::Result;
use crate::memory::{collect, reserved};
use crate::vector::{Point, axpy, cross, scale};

/// The spline coefficients of a line's points, less their drift, and of the surface's slope across it.
pub struct Curve(Vec<[Point; 2]>);

/// The grid lines along one axis.
#[derive(Clone, Copy)]
pub struct Curves<'a> {
    pub grid: &'a SplineGrid,
    pub axis: usize,
    /// The mean step from node to node, on a sheet or pipe.
    pub drift: Point,
}

impl Curves<'_> {
    /// From the point and the slope across, to a cell, at each node of a line.
    pub fn fit(self, engine: Engine, nodes: impl ExactSizeIterator<Item = [Point; 2]>) -> Result<Curve> {
        let periodic =
            collect(nodes.enumerate().map(|(k, [point, slope])| [axpy(self.drift, -(k as f64), point), slope]))?;
        let fitted =
            self.grid.resampler.0[self.axis].map_rows(engine, periodic.as_flattened().as_flattened(), 6, false)?;
        Ok(Curve(bytemuck::cast_vec(fitted)))
    }

    /// The first coefficients of a curve that reach a cell, in any period.
    fn coefficient(self, curve: &Curve, cell: i64) -> [Point; 2] {
        let first = self.grid.first(self.axis, cell);
        let unwrapped = first as i64 + self.grid.period_of_first(self.axis, cell) * self.grid.size[self.axis] as i64;
        let [point, slope] = curve.0[first];
        [axpy(self.drift, unwrapped as f64 / RATIO as f64, point), slope]
    }
}

/// Samples such lines, all at the same places.
pub struct LineSampler<'a> {
    curves: Curves<'a>,
    /// For each place, its cell of the grid of coefficients. They rise.
    cells: Vec<i64>,
    /// The splines and their slopes, as [place][coefficient].
    splines: Vec<[f64; 2]>,
}

impl<'a> LineSampler<'a> {
    /// `places` count the cells of the surface's grid.
    pub fn new(curves: Curves<'a>, places: impl ExactSizeIterator<Item = f64>) -> Result<Self> {
        let family = curves.grid.families[curves.axis];
        let mut cells = reserved(places.len())?;
        let mut splines = reserved(places.len() * family.support)?;
        for place in places.map(|parameter| Place::at([parameter; 2])) {
            let mut table = [[0.0; MAX_SUPPORT]; 2];
            family.taylor(place.fraction[0], &mut table);
            cells.push(place.cell[0]);
            splines.extend((0..family.support).map(|k| [table[0][k], table[1][k]]));
        }
        Ok(Self { curves, cells, splines })
    }

    /// Hands `take` the number, the point and r_u × r_v to a cell of each place on a line.
    pub fn sample(&self, curve: &Curve, mut take: impl FnMut(usize, Point, Point)) -> Result<()> {
        let Curves { grid, axis, .. } = self.curves;
        let support = grid.support()[axis];
        let span = (self.cells[self.cells.len() - 1] - self.cells[0]) as usize + support;
        let reached = collect((0..span).map(|k| self.curves.coefficient(curve, self.cells[0] + k as i64)))?;
        for (number, (&cell, splines)) in self.cells.iter().zip(self.splines.chunks(support)).enumerate() {
            let [mut point, mut along, mut across] = [[0.0; 3]; 3];
            for (&[own, slope_across], &[value, slope]) in
                reached[(cell - self.cells[0]) as usize..].iter().zip(splines)
            {
                point = axpy(own, value, point);
                along = axpy(own, slope, along);
                across = axpy(slope_across, value, across);
            }
            let normal = if axis == 0 { cross(along, across) } else { cross(across, along) };
            take(number, point, scale(normal, RATIO as f64));
        }
        Ok(())
    }
}
