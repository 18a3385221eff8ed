//! Surfaces from the caller's points, and from other surfaces.

use super::members::Surface;
use crate::body::{Body, Domain, Symmetry};
use crate::engine::Engine;
use crate::error::{Result, check_finite, check_length, ensure};
use crate::grid::checks::{self, Trust};
use crate::grid::given::Given;
use crate::grid::{Edge, Grid, check_size, monomial};
use crate::memory::collect;
use crate::vector::Point;
use std::sync::Arc;

impl Surface {
    /// A closed surface from `nu * nv` points that do not repeat their seams.
    ///
    /// With nv = 1 it is the surface of revolution of those points about the z axis.
    pub fn new(nu: usize, nv: usize, xyz: &[[f64; 3]]) -> Result<Self> {
        Self::from_period(nu, nv, xyz, 1, Domain::Whole)
    }

    /// A patch, sheet or pipe: `edges` says how the grid goes on past its ends in u and in v.
    pub fn open(nu: usize, nv: usize, xyz: &[[f64; 3]], edges: [Edge; 2]) -> Result<Self> {
        Engine::call(0, |engine| Self::of_grid(engine, [nu, nv], xyz, edges))
    }

    /// A surface from the caller's derivatives with respect to parameters that step by `spacing`.
    ///
    /// Each node has (degree + 1)(degree + 2)/2 vectors: r, r_u, r_v, r_uu, r_uv, r_vv, r_uuu and so on.
    /// A rule of order q needs degree q - 1, or q for the hypersingular kernel and curl curl S.
    pub fn from_derivatives(
        [nu, nv]: [usize; 2],
        degree: usize,
        derivatives: &[[f64; 3]],
        spacing: [f64; 2],
        edges: [Edge; 2],
    ) -> Result<Self> {
        let mut grid = Grid::new(nu, nv, edges)?;
        let given = Given::new(nu * nv, degree, derivatives, spacing)?;
        let points = collect(derivatives.iter().step_by(monomial::count(degree)).copied())?;
        checks::check_derivatives(&grid, &points, &given)?;
        grid.given = Some(Arc::new(given));
        Engine::call(0, |engine| Self::of_body(Body::new(engine, grid, points, Symmetry::NONE, Trust::Nothing)?))
    }

    /// A torus with `periods` field periods about the z axis, from the part of it that `domain` names.
    ///
    /// u is the poloidal index and v the toroidal one. Densities and results live on the same part. A tokamak needs
    /// only one plane, nv = 1; densities on it are then axisymmetric too.
    pub fn from_period(nu: usize, nv: usize, xyz: &[[f64; 3]], periods: usize, domain: Domain) -> Result<Self> {
        check_points([nu, nv], xyz)?;
        Engine::call(0, |engine| Self::of_body(torus(engine, [nu, nv], xyz, periods, domain, Trust::Nothing)?))
    }

    /// The same closed body on another grid, by interpolation. A sphere-like body keeps its kind of latitudes.
    pub fn resample(&self, nu: usize, nv: usize) -> Result<Self> {
        ensure!(self.is_closed() && self.bodies.len() == 1, Unsupported, "only one closed body can be resampled");
        check_size(nu, nv)?;
        Engine::call(0, |engine| self.resample_bodies(engine, &[[nu, nv]]))
    }

    /// One grid without symmetry.
    pub(crate) fn of_grid(engine: Engine, size: [usize; 2], xyz: &[Point], edges: [Edge; 2]) -> Result<Self> {
        check_points(size, xyz)?;
        let grid = Grid::new(size[0], size[1], edges)?;
        Self::of_body(Body::new(engine, grid, copy_on_threads(engine, xyz)?, Symmetry::NONE, Trust::Nothing)?)
    }
}

/// The torus of which `xyz` is a part.
pub fn torus(
    engine: Engine,
    size: [usize; 2],
    xyz: &[Point],
    periods: usize,
    domain: Domain,
    trust: Trust,
) -> Result<Body> {
    let symmetry = Symmetry::new(periods, domain, size, xyz)?;
    let grid = Grid::new(size[0], size[1] * symmetry.copies(), [Edge::CLOSED; 2])?;
    let points = if symmetry.copies() == 1 { copy_on_threads(engine, xyz)? } else { symmetry.unfold(size, xyz)? };
    Body::new(engine, grid, points, symmetry, trust)
}

/// Most of a copy's time goes to the first touch of its pages, which threads can share.
fn copy_on_threads(engine: Engine, xyz: &[Point]) -> Result<Vec<Point>> {
    const CHUNK: usize = 8192;
    let mut points = engine.zeros::<Point>(xyz.len())?;
    engine.each(10.0 * xyz.len() as f64, points.chunks_mut(CHUNK).zip(xyz.chunks(CHUNK)), |(to, from)| {
        to.copy_from_slice(from);
        Ok(())
    })?;
    Ok(points)
}

pub fn check_points([nu, nv]: [usize; 2], xyz: &[Point]) -> Result<()> {
    check_length("xyz", 3 * xyz.len(), 3 * check_size(nu, nv)?)?;
    check_finite("xyz", xyz.as_flattened(), 3)
}
