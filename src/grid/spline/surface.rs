//! A surface as a spline.

use super::coefficients::{CHUNK, Place, SplineGrid, add_multiple};
use super::family::{MAX_SUPPORT, TaylorTable};
use crate::engine::Engine;
use crate::error::Result;
use crate::grid::monomial::{MAX_DEGREE, index};
use crate::memory::zeros;
use crate::simd::{Lanes, vectorised};
use crate::vector::{Point, cross, norm, scale};

/// The surface at a place.
pub struct Frame {
    pub point: Point,
    /// r_u and r_v, to a step of the coefficients.
    pub tangents: [Point; 2],
    /// The unit vector along r_u × r_v, times an orientation.
    pub normal: Point,
}

pub struct SplineSurface {
    pub grid: SplineGrid,
    pub coefficients: Vec<Point>,
}

impl SplineSurface {
    pub fn new(engine: Engine, grid: SplineGrid, points: &[Point]) -> Result<Self> {
        let fine = grid.resampler.forward(engine, points.as_flattened(), 3)?;
        let mut coefficients = zeros::<Point>(grid.plane())?;
        grid.places().for_each(|(padded, own)| coefficients[padded] = fine.as_chunks().0[own]);
        Ok(Self { grid, coefficients })
    }

    /// The frame at a place of the surface less `origin`.
    pub fn frame(&self, place: Place, origin: Point, orientation: f64) -> Frame {
        let mut taylor = [[0.0; 3]; 3];
        self.taylor::<f64>(place, origin, &mut [TaylorTable::new(1), TaylorTable::new(1)], &mut taylor);
        let [point, along_u, along_v] = taylor;
        let normal = cross(along_u, along_v);
        Frame { point, tangents: [along_u, along_v], normal: scale(normal, orientation / norm(normal)) }
    }

    /// The Taylor coefficients at a place of the surface less `origin`, to the degree of the tables.
    pub fn taylor<V: Lanes>(&self, place: Place, origin: Point, tables: &mut [TaylorTable; 2], out: &mut [Point]) {
        const PADDED: usize = (MAX_DEGREE + 1).next_multiple_of(CHUNK);
        let grid = &self.grid;
        let degree = tables[0].rows.len() - 1;
        (0..2).for_each(|a| tables[a].update(grid.families[a], place.fraction[a]));
        vectorised!(V, {
            let mut along_u = [[0.0; PADDED]; MAX_SUPPORT];
            for (a, row) in tables[0].rows.iter().enumerate() {
                (0..grid.support()[0]).for_each(|k| along_u[k][a] = row[k]);
            }
            let mut sums = [[[0.0; PADDED]; 3]; MAX_DEGREE + 1];
            let first = grid.first(0, place.cell[0]);
            let mut row = grid.first(1, place.cell[1]);
            for l in 0..grid.support()[1] {
                let mut line = [[0.0; PADDED]; 3];
                for (point, basis) in
                    self.coefficients[row * grid.stride + first..][..grid.support()[0]].iter().zip(&along_u)
                {
                    for c in 0..3 {
                        add_multiple::<V>(point[c] - origin[c], basis, &mut line[c]);
                    }
                }
                for b in 0..=degree {
                    for c in 0..3 {
                        add_multiple::<V>(tables[1].rows[b][l], &line[c], &mut sums[b][c]);
                    }
                }
                row = grid.next_row(row);
            }
            for b in 0..=degree {
                for a in 0..=degree - b {
                    out[index(a, b)] = [sums[b][0][a], sums[b][1][a], sums[b][2][a]];
                }
            }
        });
    }
}
