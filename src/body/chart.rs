//! A body as a smooth map of its parameters: where its parts lie, and its points anywhere between the nodes.
//!
//! The refinement sees the shape of a body through its chart alone.

use super::gridded::Body;
use crate::cache::Cache;
use crate::engine::Engine;
use crate::error::Result;
use crate::grid::fourier::amplitudes;
use crate::grid::monomial::MAX_DEGREE;
use crate::grid::resample::finer_points;
use crate::grid::spline::{Family, SplineSurface, open_family};
use crate::grid::tree::Tree;
use crate::grid::{Edge, Grid, Nodes, View};
use crate::memory::{collect, copy};
use crate::vector::{Point, max_abs, sub};
use std::sync::{Arc, OnceLock};

/// A spline of this support has continuous derivatives to the highest degree that a rule uses.
const EXACT_SUPPORT: usize = MAX_DEGREE + 2;
/// The least support of any spline of the surface: its normals are then smooth to the third derivative.
const LEAST_SUPPORT: usize = 6;
/// The typical rounding of a coordinate, over the largest one.
pub const ROUNDING: f64 = 0.25 * f64::EPSILON;

pub struct Chart {
    /// The body's grid, moved by the origin.
    pub grid: Grid,
    /// Its nodes, less the origin.
    pub points: Vec<Point>,
    pub tree: Tree,
    /// The longest side and the least height of any cell.
    pub longest: f64,
    pub thinnest: f64,
    /// The amplitude of each mode of the points, along u and along v.
    modes: OnceLock<[Vec<f64>; 2]>,
    splines: Cache,
}

impl Chart {
    pub fn new(body: &Body, origin: Point) -> Result<Self> {
        let points = collect(body.nodes.points.iter().map(|&point| sub(point, origin)))?;
        // The tolerance is for the interpolant of the points, so the caller's derivatives have no part in it.
        let mut grid = Grid { given: None, ..body.grid.clone() };
        grid.locate(&points)?;
        let mut longest = 0f64;
        let mut thinnest = f64::INFINITY;
        for (k, area) in body.nodes.areas.iter().enumerate() {
            let longer = grid.longer_side(&points, [k % grid.nu, k / grid.nu]);
            longest = longest.max(longer);
            thinnest = thinnest.min(area / longer);
        }
        let tree = Tree::new(&grid, &points)?;
        Ok(Self { grid, points, tree, longest, thinnest, modes: OnceLock::new(), splines: Cache::default() })
    }

    /// The surface to round-off, with all the derivatives that a rule needs.
    pub fn exact_spline(&self, engine: Engine) -> Result<Arc<SplineSurface>> {
        self.spline(engine, EXACT_SUPPORT, 0.0)
    }

    /// The surface to within a distance, in splines as narrow as that allows.
    pub fn spline_within(&self, engine: Engine, error: f64) -> Result<Arc<SplineSurface>> {
        self.spline(engine, LEAST_SUPPORT, error)
    }

    fn spline(&self, engine: Engine, least: usize, error: f64) -> Result<Arc<SplineSurface>> {
        let error = error.max(ROUNDING * max_abs(self.grid.corners.as_flattened()));
        let modes = self.modes()?;
        let families = [0, 1].map(|axis| match self.grid.edges[axis] {
            Edge::Open => open_family(),
            Edge::Periodic(_) => Family::following(&modes[axis], self.grid.size()[axis], least, error),
        });
        let make = || SplineSurface::new(engine, &self.grid, families, &self.points);
        self.splines.share(families, make)
    }

    fn modes(&self) -> Result<&[Vec<f64>; 2]> {
        if let Some(known) = self.modes.get() {
            return Ok(known);
        }
        let periodic = self.grid.periodic_part(&self.points)?;
        let along = |axis| amplitudes(self.grid.size(), axis, periodic.as_flattened(), 3);
        let modes = [along(0)?, along(1)?];
        Ok(self.modes.get_or_init(|| modes))
    }

    /// The smooth rule on the grid whose cells are cut into `parts`.
    pub fn rule(&self, engine: Engine, parts: [usize; 2]) -> Result<Nodes> {
        let [nu, nv] = [0, 1].map(|axis| self.grid.size()[axis] * parts[axis]);
        let points =
            if parts == [1; 2] { copy(&self.points)? } else { finer_points(engine, &self.grid, &self.points, parts)? };
        Nodes::measure(engine, &mut Grid { nu, nv, ..self.grid.clone() }, points, View::whole([nu, nv]))
    }
}
