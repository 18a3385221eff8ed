//! The basis in which a closed body and the fields on it are interpolated: resampling, slopes and tails.

use super::gridded::Body;
use super::sphere_checks::check_sphere_size;
use super::symmetry::Symmetry;
use crate::engine::Engine;
use crate::error::{Result, ensure};
use crate::grid::checks::Trust;
use crate::grid::resample::Resampler;
use crate::grid::{Edge, Grid};
use crate::memory::{collect, copy};
use crate::sphere::{Harmonics, Longitudes, RingResampler, Rings};
use crate::vector::{Point, add, axpy, cross, dot, scale};
use std::borrow::Cow;

/// From the nodes of a body to other points of it.
pub enum Interpolator {
    Uniform(Box<Resampler>),
    Rings(Box<RingResampler>),
}

impl Interpolator {
    /// `values` has `doubles` a node.
    pub fn forward(&self, engine: Engine, values: &[f64], doubles: usize) -> Result<Vec<f64>> {
        match self {
            Self::Uniform(resampler) => resampler.forward(engine, values, doubles),
            Self::Rings(resampler) => resampler.forward(engine, values, doubles),
        }
    }

    pub fn transpose(&self, engine: Engine, values: &[f64], doubles: usize) -> Result<Vec<f64>> {
        match self {
            Self::Uniform(resampler) => resampler.transpose(engine, values, doubles),
            Self::Rings(resampler) => resampler.transpose(engine, values, doubles),
        }
    }
}

impl Body {
    /// The same closed body with the caller's part on a grid of `size`. It is no longer a copy of anything.
    pub fn resample(&self, engine: Engine, size: [usize; 2]) -> Result<Self> {
        if let Some(sphere) = &self.sphere {
            let rings = Rings { count: size[1], ..sphere.rings };
            check_sphere_size(size[0], rings)?;
            let (shape, lost) = sphere.shape.within(size[0], rings);
            return Ok(Self { aliasing: self.aliasing + lost, ..Self::sphere_like(engine, shape, size[0], rings)? });
        }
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

    /// A field on the whole body, on the whole of `other`, which is of the same kind and has the same symmetry.
    pub fn resample_field(&self, engine: Engine, other: &Self, field: &[f64]) -> Result<Vec<f64>> {
        let doubles = field.len() / self.grid.count();
        if self.grid.size() == other.grid.size() && self.rings() == other.rings() {
            return copy(field);
        }
        match self.rings().zip(other.rings()) {
            Some((from, to)) => {
                RingResampler::new(self.grid.nu, from, other.grid.nu, 0.0, &to.all()?)?.forward(engine, field, doubles)
            }
            None => self.resampler(&other.grid, other.symmetry)?.forward(engine, field, doubles),
        }
    }

    /// The gradient along the surface of each double of a field on the whole body, at the nodes of the whole of `other`,
    /// which is the same body on any grid: (f_u r_v - f_v r_u) × N/|N|², where N = r_u × r_v.
    pub fn tangential_gradients(&self, engine: Engine, other: &Self, field: &[f64]) -> Result<Vec<Point>> {
        let doubles = field.len() / self.grid.count();
        let [field_u, field_v] = self.slopes(engine, other, field)?;
        let [points_u, points_v] = self.slopes(engine, other, self.grid.centred(&self.nodes.points)?.as_flattened())?;
        collect((0..field_u.len()).map(|k| {
            let along_u: Point = points_u.as_chunks().0[k / doubles];
            let along_v: Point = points_v.as_chunks().0[k / doubles];
            let normal = cross(along_u, along_v);
            scale(cross(axpy(along_u, -field_v[k], scale(along_v, field_u[k])), normal), 1.0 / dot(normal, normal))
        }))
    }

    /// The slopes of a field along u and v, at the nodes of `other`, in any units that are the same for all fields.
    fn slopes(&self, engine: Engine, other: &Self, field: &[f64]) -> Result<[Vec<f64>; 2]> {
        if let Some((from, to)) = self.rings().zip(other.rings()) {
            let harmonics = Harmonics::analyse(engine, self.grid.nu, from, field)?;
            return Ok(harmonics.synthesise(engine, Longitudes::from_zero(other.grid.nu), &to.all()?)?.slopes);
        }
        let shift = self.shift(&other.grid, other.symmetry);
        let along = |axis: usize| {
            let resampler = Resampler::of_slopes(self.grid.size(), other.grid.size(), shift, axis)?;
            resampler.forward(engine, field, field.len() / self.grid.count())
        };
        Ok([along(0)?, along(1)?])
    }

    pub fn rings(&self) -> Option<Rings> {
        self.sphere.as_ref().map(|sphere| sphere.rings)
    }

    fn resampler(&self, grid: &Grid, symmetry: Symmetry) -> Result<Resampler> {
        Resampler::shifted(self.grid.size(), grid.size(), self.shift(grid, symmetry))
    }

    /// The parameters of another grid's first node.
    fn shift(&self, grid: &Grid, symmetry: Symmetry) -> [f64; 2] {
        let turns = symmetry.first_row(grid.nv) - self.symmetry.first_row(self.grid.nv);
        [0.0, turns * self.grid.nv as f64]
    }

    /// The size of the doubly periodic grid on which the body's fields have their modes.
    pub fn periodic_size(&self) -> [usize; 2] {
        [self.grid.nu, self.grid.nv * if self.sphere.is_some() { 2 } else { 1 }]
    }

    /// From the nodes to that grid, unless they are it.
    pub fn to_periodic(&self) -> Result<Option<RingResampler>> {
        self.rings().map(|rings| RingResampler::to_periodic(self.grid.nu, rings)).transpose()
    }

    /// A field on the whole body, on that grid.
    pub fn periodic_field<'a>(&self, engine: Engine, field: &'a [f64]) -> Result<Cow<'a, [f64]>> {
        let Some(resampler) = self.to_periodic()? else { return Ok(field.into()) };
        Ok(resampler.forward(engine, field, field.len() / self.grid.count())?.into())
    }
}
