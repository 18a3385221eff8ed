//! A body on a uniform grid: its nodes with their smooth rule, and the basis in which fields on it are interpolated.

use super::symmetry::Symmetry;
use crate::engine::Engine;
use crate::error::{Result, ensure};
use crate::grid::checks::{self, Trust};
use crate::grid::fourier::tails;
use crate::grid::resample::Resampler;
use crate::grid::{Edge, Grid, Nodes, View};
use crate::memory::{collect, copy};
use crate::vector::{Point, add, axpy, cross, dot, max_abs, scale};
use std::sync::Arc;

/// A torus, patch, sheet or pipe on one uniform grid.
pub struct Body {
    /// The grid of the whole body, of which the caller's nodes are the first rows.
    pub grid: Grid,
    pub nodes: Arc<Nodes>,
    pub symmetry: Symmetry,
    /// How far it may stray from the shape that the caller described, for want of nodes to hold its modes.
    pub aliasing: f64,
}

impl Body {
    /// `points` cover the whole grid.
    pub fn new(engine: Engine, mut grid: Grid, points: Vec<Point>, symmetry: Symmetry, trust: Trust) -> Result<Self> {
        grid.locate(&points)?;
        let caller = symmetry.view(grid.size());
        let checked = checks::check_grid(engine, &grid, &points, caller, trust);
        let nodes = checked.and_then(|()| Nodes::measure(engine, &mut grid, points, caller));
        let nodes = Arc::new(nodes.map_err(|error| symmetry.explain(error))?);
        Ok(Self { grid, nodes, symmetry, aliasing: 0.0 })
    }

    pub fn view(&self) -> View {
        self.symmetry.view(self.grid.size())
    }

    /// The size of the caller's part of the grid.
    pub fn part_size(&self) -> [usize; 2] {
        [self.grid.nu, self.grid.nv / self.symmetry.copies()]
    }

    /// The number of the caller's nodes.
    pub fn part_count(&self) -> usize {
        self.grid.count() / self.symmetry.copies()
    }

    /// The same closed body with the caller's part on a grid of `size`.
    pub fn resample(&self, engine: Engine, size: [usize; 2]) -> Result<Self> {
        let symmetry = self.symmetry.for_rows(size, &self.nodes.points[..self.grid.nu])?;
        ensure!(
            self.symmetry.is_swept() || !symmetry.is_swept(),
            InvalidArgument,
            "nv = 1 is for a tokamak that was given on one plane; pass more rows"
        );
        let grid = Grid::new(size[0], size[1] * symmetry.copies(), [Edge::CLOSED; 2])?;
        let centred = self.grid.centred(&self.nodes.points)?;
        let values = self.resampler(&grid, symmetry)?.forward(engine, centred.as_flattened(), 3)?;
        let origin = self.grid.origin();
        let points = collect(values.as_chunks().0.iter().map(|&point| add(point, origin)))?;
        Ok(Self { aliasing: self.aliasing, ..Self::new(engine, grid, points, symmetry, Trust::Smooth)? })
    }

    /// A field on the whole body, on the whole of `other`, which has the same symmetry.
    pub fn resample_field(&self, engine: Engine, other: &Self, field: &[f64]) -> Result<Vec<f64>> {
        if self.grid.size() == other.grid.size() {
            return copy(field);
        }
        self.resampler(&other.grid, other.symmetry)?.forward(engine, field, field.len() / self.grid.count())
    }

    /// The gradient along the surface of each double of a field on the whole body, at the nodes of the whole of `other`,
    /// which is the same body on any grid: (f_u r_v - f_v r_u) × N/|N|², where N = r_u × r_v.
    pub fn tangential_gradients(&self, engine: Engine, other: &Self, field: &[f64]) -> Result<Vec<Point>> {
        let doubles = field.len() / self.grid.count();
        let points = self.grid.centred(&self.nodes.points)?;
        let slopes = |axis: usize| {
            let resampler = Resampler::of_slopes(
                self.grid.size(),
                other.grid.size(),
                self.shift(&other.grid, other.symmetry),
                axis,
            )?;
            Ok([resampler.forward(engine, field, doubles)?, resampler.forward(engine, points.as_flattened(), 3)?])
        };
        let [field_u, points_u] = slopes(0)?;
        let [field_v, points_v] = slopes(1)?;
        collect((0..field_u.len()).map(|k| {
            let along_u: Point = points_u.as_chunks().0[k / doubles];
            let along_v: Point = points_v.as_chunks().0[k / doubles];
            let normal = cross(along_u, along_v);
            scale(cross(axpy(along_u, -field_v[k], scale(along_v, field_u[k])), normal), 1.0 / dot(normal, normal))
        }))
    }

    fn resampler(&self, grid: &Grid, symmetry: Symmetry) -> Result<Resampler> {
        Resampler::shifted(self.grid.size(), grid.size(), self.shift(grid, symmetry))
    }

    /// The parameters of another grid's first node.
    fn shift(&self, grid: &Grid, symmetry: Symmetry) -> [f64; 2] {
        let turns = symmetry.first_row(grid.nv) - self.symmetry.first_row(self.grid.nv);
        [0.0, turns * self.grid.nv as f64]
    }

    /// In each direction, the size of the highest modes of a field on the whole of a closed body.
    pub fn tails(&self, field: &[f64]) -> Result<[f64; 2]> {
        tails(self.grid.size(), field, field.len() / self.grid.count())
    }

    /// The size of the highest modes of the shape.
    pub fn shape_tail(&self) -> Result<f64> {
        Ok(max_abs(&self.tails(self.grid.centred(&self.nodes.points)?.as_flattened())?))
    }
}
