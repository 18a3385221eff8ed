//! The surface at the points of one strip, as seen from the target.

use super::mesh::Mesh;
use super::phases::Stops;
use super::plan::Level;
use super::region::{MAX_ROWS, Strip};
use super::source_lines::SourceLines;
use crate::error::Result;
use crate::grid::spline::{MAX_SPAN, MAX_SUPPORT, Place, RATIO, SplineSurface};
use crate::memory::{reserved, zeros};
use crate::simd::{Lanes, vectorised};
use crate::vector::{Point, axpy, cross, distance, dot, scale, sub};

/// A row of a strip.
#[derive(Clone, Copy)]
pub struct Sample<V> {
    /// d, from the point to the target, and its squared length.
    pub offset: [V; 3],
    pub square: V,
    /// The normal times the area of the point.
    pub normal: [V; 3],
}

/// Where a spline's samples are seen from.
#[derive(Clone, Copy)]
pub struct Viewpoint {
    pub point: Point,
    /// For a target on this surface, the spline there less `point`: tiny, but not so beside the distances of a deep level.
    pub residue: Point,
    pub seal: Option<Seal>,
}

/// The spline's pole is a loop of the size of its rounding, which a target next to it would see as a hole. So for that
/// target, each meridian is moved by the little that closes it.
#[derive(Clone, Copy)]
pub struct Seal {
    /// The pole's row of coefficients, and its true place.
    pub row: i64,
    pub point: Point,
}

impl Seal {
    /// The least and the most cells from a pole at which its rounding shows: for any tolerance, and for the tightest.
    const REACH: [f64; 2] = [0.25, 6.0];

    pub fn near(mesh: &Mesh, point: Point) -> Option<Self> {
        let poles = mesh.chart.poles.as_ref()?;
        let [north, south] = poles.both.each_ref().map(|pole| distance(pole.point, point));
        let pole = usize::from(south < north);
        let reach = Self::REACH[usize::from(!mesh.budget.is_lenient())] * mesh.chart.longest;
        (north.min(south) < reach).then(|| Self { row: poles.pole_place(pole).cell[1], point: poles.both[pole].point })
    }

    /// The pole's place on the meridian of another.
    pub fn place(self, on_meridian: Place) -> Place {
        Place { cell: [on_meridian.cell[0], self.row], fraction: [on_meridian.fraction[0], 0.0] }
    }
}

pub struct Sampler<V> {
    pub samples: Vec<Sample<V>>,
    /// The splines of the columns and their slopes, for each coefficient that they span.
    across: Vec<[V; 2]>,
    /// The surface and its slope in u, at the columns, for each row of coefficients.
    lines: Vec<[[V; 3]; 2]>,
}

impl<V: Lanes> Sampler<V> {
    pub fn new() -> Result<Self> {
        Ok(Self {
            samples: reserved(MAX_ROWS)?,
            across: zeros(MAX_SPAN)?,
            lines: zeros(RATIO * MAX_ROWS + MAX_SUPPORT)?,
        })
    }

    /// Takes the samples from stored points: the far sum's own sources, so that they cancel its terms exactly, or a
    /// stored lattice. The level's anchor is a node. The strip loses
    /// the rows at its ends that are out of reach.
    pub fn read_lines(&mut self, lines: &SourceLines, level: &Level, target: Point, strip: &mut Strip) {
        let lattice = &level.lattice;
        let size = |axis: usize| lattice.parts[axis] * lattice.cells[axis];
        let first = [strip.column, strip.first];
        let unwrapped = |axis: usize| lattice.anchor_among_sources(axis) + first[axis];
        let column = unwrapped(0).rem_euclid(size(0)) as usize;
        let mut row = unwrapped(1).rem_euclid(size(1)) as usize;
        let rows = size(1) as usize;
        // An image of a sheet or pipe is the first period seen from a target that is moved back.
        let back =
            |target, axis: usize| axpy(lines.shifts[axis], -unwrapped(axis).div_euclid(size(axis)) as f64, target);
        let mut target = (0..2).fold(target, back);
        vectorised!(V, {
            let reach = V::splat(level.filter.radius * level.filter.radius);
            let mut kept = 0;
            self.samples.clear();
            for _ in strip.first..strip.end {
                let offset = sub(V::splat3(target), lines.points(row, column));
                let square = dot(offset, offset);
                let is_reached = V::any(square.below(reach));
                if is_reached || kept > 0 {
                    self.samples.push(Sample { offset, square, normal: lines.normals(row, column) });
                    kept = if is_reached { self.samples.len() } else { kept };
                } else {
                    strip.first += 1;
                }
                row += 1;
                if row == rows {
                    row = 0;
                    target = sub(target, lines.shifts[1]);
                }
            }
            self.samples.truncate(kept);
            strip.end = strip.first + kept as i64;
        });
    }

    /// Makes the samples from a spline, as a product of two banded maps: along the strip's width, and then down its
    /// rows. `area` is a point's share of a coefficient's cell, with the sign of the orientation.
    pub fn interpolate(&mut self, spline: &SplineSurface, stops: &Stops, area: f64, viewpoint: Viewpoint) {
        vectorised!(V, {
            let span = self.gather_columns(stops, spline.grid.support()[0]);
            let support = spline.grid.support()[1];
            let mut gap = [[V::zero(); 3]; 2];
            if let Some(seal) = viewpoint.seal {
                self.sum_across(spline, [stops.columns[0].cell, seal.row], [span, support], seal.point);
                for (line, &value) in self.lines[..support].iter().zip(&stops.phases[stops.at_pole].values) {
                    gap = [axpy(line[0], V::splat(value), gap[0]), axpy(line[1], V::splat(value), gap[1])];
                }
            }
            let height = stops.height(support);
            self.sum_across(spline, [stops.columns[0].cell, stops.rows[0].cell], [span, height], viewpoint.point);
            if viewpoint.seal.is_some() {
                for line in &mut self.lines[..height] {
                    *line = [sub(line[0], gap[0]), sub(line[1], gap[1])];
                }
            }
            self.sum_down(stops, support, area, viewpoint.residue);
        });
    }

    /// Fills `across`, and returns the number of coefficients that the columns span.
    #[inline(always)]
    fn gather_columns(&mut self, stops: &Stops, support: usize) -> usize {
        let left = stops.columns[0].cell;
        let span = (stops.columns[V::N - 1].cell - left) as usize + support;
        let across = &mut self.across[..span];
        across.fill([V::zero(); 2]);
        for (lane, stop) in stops.columns[..V::N].iter().enumerate() {
            let phase = &stops.phases[stop.phase];
            for (k, slot) in across[(stop.cell - left) as usize..][..support].iter_mut().enumerate() {
                slot[0].lanes_mut()[lane] = phase.values[k];
                slot[1].lanes_mut()[lane] = phase.slopes[k];
            }
        }
        span
    }

    /// Fills `lines`, for the surface less `origin`, from a cell on.
    #[inline(always)]
    fn sum_across(&mut self, spline: &SplineSurface, cell: [i64; 2], [span, height]: [usize; 2], origin: Point) {
        let mut cursor = spline.cursor(cell, origin);
        for line in &mut self.lines[..height] {
            let origin = V::splat3(cursor.origin);
            let mut sums = [[V::zero(); 3]; 2];
            for (&coefficient, splines) in spline.row(cursor).iter().zip(&self.across[..span]) {
                let coefficient = sub(V::splat3(coefficient), origin);
                sums = [axpy(coefficient, splines[0], sums[0]), axpy(coefficient, splines[1], sums[1])];
            }
            *line = sums;
            cursor = spline.next_row(cursor);
        }
    }

    #[inline(always)]
    fn sum_down(&mut self, stops: &Stops, support: usize, area: f64, residue: Point) {
        let top = stops.rows[0].cell;
        self.samples.clear();
        for stop in &stops.rows {
            let phase = &stops.phases[stop.phase];
            let lines = &self.lines[(stop.cell - top) as usize..][..support];
            let [mut point, mut along_u, mut along_v] = [[V::zero(); 3]; 3];
            for ((line, &value), &slope) in lines.iter().zip(&phase.values).zip(&phase.slopes) {
                point = axpy(line[0], V::splat(value), point);
                along_u = axpy(line[1], V::splat(value), along_u);
                along_v = axpy(line[0], V::splat(slope), along_v);
            }
            let offset = sub(V::splat3(residue), point);
            let normal = scale(cross(along_u, along_v), V::splat(area));
            self.samples.push(Sample { offset, square: dot(offset, offset), normal });
        }
    }
}
