//! Points along the grid lines of a spline.

use super::coefficients::Place;
use super::family::{MAX_SUPPORT, RATIO};
use super::surface::SplineSurface;
use crate::error::Result;
use crate::memory::{reserved, zeros};
use crate::vector::{Point, axpy, cross, scale};

/// Samples the grid lines of a spline along one axis, all at the same places.
pub struct LineSampler<'a> {
    spline: &'a SplineSurface,
    axis: usize,
    /// For each place, its cell of the grid of coefficients. They rise.
    cells: Vec<i64>,
    /// The splines and their slopes, as [place][coefficient].
    splines: Vec<[f64; 2]>,
}

impl<'a> LineSampler<'a> {
    /// `places` count the cells of the surface's grid.
    pub fn new(spline: &'a SplineSurface, axis: usize, places: impl ExactSizeIterator<Item = f64>) -> Result<Self> {
        let family = spline.grid.families[axis];
        let mut cells = reserved(places.len())?;
        let mut splines = reserved(places.len() * family.support)?;
        for place in places.map(|parameter| Place::at([parameter; 2])) {
            let mut table = [[0.0; MAX_SUPPORT]; 2];
            family.taylor(place.fraction[axis], &mut table);
            cells.push(place.cell[axis]);
            splines.extend((0..family.support).map(|k| [table[0][k], table[1][k]]));
        }
        Ok(Self { spline, axis, cells, splines })
    }

    /// Hands `take` the number, the point and r_u × r_v to a cell of each place on the line through a node.
    pub fn sample(&self, line: usize, mut take: impl FnMut(usize, Point, Point)) -> Result<()> {
        let support = self.spline.grid.support()[self.axis];
        let curve = self.curve(line)?;
        for (number, (&cell, splines)) in self.cells.iter().zip(self.splines.chunks(support)).enumerate() {
            let [mut point, mut along, mut across] = [[0.0; 3]; 3];
            for (&[own, slope_across], &[value, slope]) in curve[(cell - self.cells[0]) as usize..].iter().zip(splines)
            {
                point = axpy(own, value, point);
                along = axpy(own, slope, along);
                across = axpy(slope_across, value, across);
            }
            let normal = if self.axis == 0 { cross(along, across) } else { cross(across, along) };
            take(number, point, scale(normal, (RATIO * RATIO) as f64));
        }
        Ok(())
    }

    /// The coefficients of a line and of its slope across, from the first that reaches the first place on.
    fn curve(&self, line: usize) -> Result<Vec<[Point; 2]>> {
        let grid = &self.spline.grid;
        let other = 1 - self.axis;
        let mut table = [[0.0; MAX_SUPPORT]; 2];
        grid.families[other].taylor(0.0, &mut table);
        let span = (self.cells[self.cells.len() - 1] - self.cells[0]) as usize + grid.support()[self.axis];
        let mut curve = zeros::<[Point; 2]>(span)?;
        for l in 0..grid.support()[other] {
            let mut steps = [(line * RATIO + l) as i64; 2];
            for (sums, along) in curve.iter_mut().zip(self.cells[0]..) {
                steps[self.axis] = along;
                let coefficient = self.spline.coefficient(steps);
                *sums = [axpy(coefficient, table[0][l], sums[0]), axpy(coefficient, table[1][l], sums[1])];
            }
        }
        Ok(curve)
    }
}
