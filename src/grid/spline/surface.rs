//! A surface as a spline.

use super::coefficients::{CHUNK, Place, SplineGrid, add_multiple};
use super::family::{Family, MAX_SUPPORT, RATIO, TaylorTable};
use crate::engine::Engine;
use crate::error::Result;
use crate::grid::band::Band;
use crate::grid::monomial::{MAX_DEGREE, index};
use crate::grid::uniform::Grid;
use crate::memory::{collect, grow, zeros};
use crate::simd::{Lanes, vectorised};
use crate::vector::{Point, axpy, cross, norm, scale, sub};

/// The nodes that are fitted together: enough for many threads, and a small share of a large grid.
const NODES_AT_ONCE: usize = 1 << 16;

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
    /// Those of the first period. The copies at the end of a row are of the next.
    coefficients: Vec<Point>,
    /// Of each row.
    starts: Vec<usize>,
    shifts: [Point; 2],
}

/// A row of coefficients from some column on.
#[derive(Clone, Copy)]
pub struct Cursor {
    column: usize,
    row: usize,
    /// What to subtract from them: the origin, moved back by the periods of a sheet or pipe that they lie away.
    pub origin: Point,
}

impl SplineSurface {
    /// Only the rows of a `band` may be read.
    pub fn new(engine: Engine, base: &Grid, families: [Family; 2], points: &[Point], band: &Band) -> Result<Self> {
        let grid = SplineGrid::of_shape(base, families)?;
        let mut rows = Vec::new();
        for row in band.rows(grid.size[1]) {
            grow(&mut rows, 1)?;
            rows.push(row);
        }
        let halfway = fit_columns(engine, &grid, base.size(), &base.periodic_part(points)?, &rows)?;
        let mut coefficients = zeros::<Point>(rows.len() * grid.stride)?;
        let height = lines_at_once(base.nu);
        for (old, new) in halfway.chunks(height * base.nu).zip(coefficients.chunks_mut(height * grid.stride)) {
            let fitted = grid.resampler.0[0].map_rows(engine, old.as_flattened(), 3, false)?;
            for (line, padded) in fitted.as_chunks().0.chunks(grid.size[0]).zip(new.chunks_mut(grid.stride)) {
                padded.iter_mut().zip(line.iter().cycle()).for_each(|(slot, point)| *slot = *point);
            }
        }
        if base.repeats() {
            // Along an open direction there is no drift.
            let [along_u, along_v] = base.drift().map(|step| scale(step, 1.0 / RATIO as f64));
            for (k, point) in coefficients.iter_mut().enumerate() {
                *point = axpy(along_u, (k % grid.stride) as f64, axpy(along_v, rows[k / grid.stride] as f64, *point));
            }
        }
        Ok(Self { starts: band.starts(grid.size[1], grid.stride)?, grid, coefficients, shifts: base.shifts() })
    }

    /// At the first coefficient that reaches a cell, for the surface less `origin`.
    #[inline(always)]
    pub fn cursor(&self, cell: [i64; 2], origin: Point) -> Cursor {
        let back =
            |axis: usize, origin| axpy(self.shifts[axis], -self.grid.period_of_first(axis, cell[axis]) as f64, origin);
        Cursor {
            column: self.grid.first(0, cell[0]),
            row: self.grid.first(1, cell[1]),
            origin: back(0, back(1, origin)),
        }
    }

    #[inline(always)]
    pub fn row(&self, cursor: Cursor) -> &[Point] {
        &self.coefficients[self.starts[cursor.row] + cursor.column..]
    }

    #[inline(always)]
    pub fn next_row(&self, cursor: Cursor) -> Cursor {
        let row = self.grid.next_row(cursor.row);
        Cursor { row, origin: if row == 0 { sub(cursor.origin, self.shifts[1]) } else { cursor.origin }, ..cursor }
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
            let mut cursor = self.cursor(place.cell, origin);
            for l in 0..grid.support()[1] {
                let mut line = [[0.0; PADDED]; 3];
                for (point, basis) in self.row(cursor)[..grid.support()[0]].iter().zip(&along_u) {
                    for c in 0..3 {
                        add_multiple::<V>(point[c] - cursor.origin[c], basis, &mut line[c]);
                    }
                }
                for b in 0..=degree {
                    for c in 0..3 {
                        add_multiple::<V>(tables[1].rows[b][l], &line[c], &mut sums[b][c]);
                    }
                }
                cursor = self.next_row(cursor);
            }
            for b in 0..=degree {
                for a in 0..=degree - b {
                    out[index(a, b)] = [sums[b][0][a], sums[b][1][a], sums[b][2][a]];
                }
            }
        });
    }
}

/// An even number, since lines are transformed in pairs: their rounding then depends on no band.
fn lines_at_once(length: usize) -> usize {
    NODES_AT_ONCE.div_ceil(length).next_multiple_of(2)
}

/// Some `rows` of the fit along v alone.
fn fit_columns(
    engine: Engine,
    grid: &SplineGrid,
    [nu, nv]: [usize; 2],
    points: &[Point],
    rows: &[usize],
) -> Result<Vec<Point>> {
    let mut kept = zeros::<Point>(rows.len() * nu)?;
    for first in (0..nu).step_by(lines_at_once(nv)).filter(|_| !rows.is_empty()) {
        let width = lines_at_once(nv).min(nu - first);
        let columns = collect((0..width * nv).map(|k| points[first + k / nv + nu * (k % nv)]))?;
        let fitted = grid.resampler.0[1].map_rows(engine, columns.as_flattened(), 3, false)?;
        for (&row, line) in rows.iter().zip(kept.chunks_mut(nu)) {
            let in_row = fitted.as_chunks().0.chunks(grid.size[1]).map(|column| column[row]);
            line[first..].iter_mut().zip(in_row).for_each(|(slot, point)| *slot = point);
        }
    }
    Ok(kept)
}
