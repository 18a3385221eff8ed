//! A body as a smooth map of its parameters: where its parts lie, and its points anywhere between the nodes.
//!
//! The refinement sees the shape of a body through its chart alone.

use super::basis::Interpolator;
use super::gridded::Body;
use super::poles::Poles;
use super::spherelike::{Shape, SphereLike};
use crate::cache::Cache;
use crate::engine::Engine;
use crate::error::Result;
use crate::grid::fourier::amplitudes;
use crate::grid::monomial::MAX_DEGREE;
use crate::grid::resample::{Resampler, finer_points};
use crate::grid::spline::{Family, SplineSurface, open_family};
use crate::grid::tree::Tree;
use crate::grid::{Band, Edge, Grid, Nodes, View};
use crate::memory::{collect, copy};
use crate::sphere::{Latitudes, Longitudes, RingResampler, Rings};
use crate::vector::{Point, add, cross, max_abs, norm, scale, sub};
use std::f64::consts::{PI, TAU};
use std::sync::{Arc, OnceLock};

/// A spline of this support has continuous derivatives to the highest degree that a rule uses.
const EXACT_SUPPORT: usize = MAX_DEGREE + 2;
/// The least support of any spline of the surface: its normals are then smooth to the third derivative.
const LEAST_SUPPORT: usize = 6;
/// The most longitudes and rings of a body whose rows are best kept as weights on all its nodes.
pub const SMALL_SPHERE: [usize; 2] = [128, 40];
/// The typical rounding of a coordinate, over the largest one.
pub const ROUNDING: f64 = 0.25 * f64::EPSILON;

/// How the cells of a body are cut for a finer smooth rule.
#[derive(Clone, Copy, PartialEq)]
pub struct Cuts {
    pub parts: [usize; 2],
    /// Whether the body's nodes are among the rule's. If not, it has Gauss's rings, and its longitudes start half a step
    /// on, so that it has no point at a node.
    pub keeps_nodes: bool,
}

impl Cuts {
    pub const NONE: Self = Self { parts: [1; 2], keeps_nodes: true };
}

pub struct Chart {
    /// The body's doubly periodic grid, moved by the origin.
    pub grid: Grid,
    /// Its nodes, less the origin.
    pub points: Vec<Point>,
    /// The cells of that grid that are the body, and a tree over them.
    pub cells: [usize; 2],
    pub tree: Tree,
    /// The longest side and the least height of any cell. Cells count as keeping their width towards a pole.
    pub longest: f64,
    pub thinnest: f64,
    /// How far from it the caller's own points may lie, apart from their rounding.
    pub slack: f64,
    /// For a sphere-like body: the body, less the origin, and its poles.
    pub sphere: Option<SphereLike>,
    pub poles: Option<Poles>,
    /// The amplitude of each mode of the points, along u and along v.
    modes: OnceLock<[Vec<f64>; 2]>,
    splines: Cache,
}

impl Chart {
    pub fn new(engine: Engine, body: &Body, origin: Point) -> Result<Self> {
        if let Some(sphere) = &body.sphere {
            let shape = Shape { centre: sub(sphere.shape.centre, origin), ..sphere.shape.clone() };
            return Self::of_sphere(engine, body, SphereLike { shape, ..*sphere });
        }
        let mut chart = Self::of_points(body, collect(body.nodes.points.iter().map(|&point| sub(point, origin)))?)?;
        for (k, &area) in body.nodes.areas.iter().enumerate() {
            chart.count_cell(chart.grid.longer_side(&chart.points, [k % body.grid.nu, k / body.grid.nu]), area);
        }
        Ok(chart)
    }

    fn of_sphere(engine: Engine, body: &Body, sphere: SphereLike) -> Result<Self> {
        let [nu, nv] = body.grid.size();
        let rings = Rings { latitudes: Latitudes::Midpoint, count: nv }.round()?;
        let samples = sphere.shape.harmonics.synthesise(engine, Longitudes::from_zero(nu), &rings)?;
        let points = collect(samples.values.as_chunks().0.iter().map(|&point| add(point, sphere.shape.centre)))?;
        let [along_u, along_v] = samples.slopes.each_ref().map(|slopes| &slopes.as_chunks().0[..nu * nv]);
        let poles = Poles::new(engine, &sphere, nu, &points[..nu * nv], along_u)?;
        // Beside a pole, the rounding of a normal grows with the longitudes.
        let slack = 2.0 * body.aliasing + nu as f64 * f64::EPSILON * max_abs(points.as_flattened());
        let mut chart = Self { slack, sphere: Some(sphere), poles: Some(poles), ..Self::of_points(body, points)? };
        for (&along_u, &along_v) in along_u.iter().zip(along_v) {
            let sides = [scale(along_u, TAU / nu as f64), scale(along_v, PI / nv as f64)];
            chart.count_cell(norm(sides[0]).max(norm(sides[1])), norm(cross(sides[0], sides[1])));
        }
        Ok(chart)
    }

    /// All but the sizes of the cells.
    fn of_points(body: &Body, points: Vec<Point>) -> Result<Self> {
        // The tolerance is for the interpolant of the points, so the caller's derivatives have no part in it.
        let mut grid = Grid { nv: body.periodic_size()[1], given: None, ..body.grid.clone() };
        grid.locate(&points)?;
        Ok(Self {
            tree: Tree::new(&grid, &points, body.grid.nv)?,
            grid,
            points,
            cells: body.grid.size(),
            longest: 0.0,
            thinnest: f64::INFINITY,
            slack: 0.0,
            sphere: None,
            poles: None,
            modes: OnceLock::new(),
            splines: Cache::default(),
        })
    }

    fn count_cell(&mut self, longer_side: f64, area: f64) {
        self.longest = self.longest.max(longer_side);
        self.thinnest = self.thinnest.min(area / longer_side);
    }

    /// The least height of a cell, as far as the round-off of a hypersingular kernel goes.
    pub fn noisy_height(&self) -> f64 {
        let are_targets = self.sphere.as_ref().is_some_and(|sphere| sphere.rings.poles()[0]);
        self.poles.as_ref().map_or(self.thinnest, |poles| poles.noisy_height(self.thinnest, are_targets))
    }

    /// The number of the body's nodes.
    pub fn count(&self) -> usize {
        self.cells[0] * self.cells[1]
    }

    /// Whether it is sphere-like, and so small that a target's near field is about all of it.
    pub fn is_small_sphere(&self) -> bool {
        self.sphere.is_some() && self.cells[0] <= SMALL_SPHERE[0] && self.cells[1] <= SMALL_SPHERE[1]
    }

    /// The rings of a rule, on a sphere-like body.
    pub fn rings(&self, cuts: Cuts) -> Option<Rings> {
        let own = self.sphere.as_ref()?.rings;
        Some(if cuts.keeps_nodes { own } else { Rings::gauss(own.count * cuts.parts[1]) })
    }

    fn longitudes(&self, cuts: Cuts) -> Longitudes {
        let count = self.cells[0] * cuts.parts[0];
        Longitudes { count, start: if cuts.keeps_nodes { 0.0 } else { PI / count as f64 } }
    }

    /// The splines that give the surface to round-off, with all the derivatives that a rule needs.
    pub fn exact_families(&self) -> Result<[Family; 2]> {
        self.families(EXACT_SUPPORT, 0.0)
    }

    /// The narrowest splines that give it to within a distance.
    pub fn families_within(&self, error: f64) -> Result<[Family; 2]> {
        self.families(LEAST_SUPPORT, error)
    }

    fn families(&self, least: usize, error: f64) -> Result<[Family; 2]> {
        let error = error.max(ROUNDING * max_abs(self.grid.corners.as_flattened()));
        let modes = self.modes()?;
        Ok([0, 1].map(|axis| match self.grid.edges[axis] {
            Edge::Open => open_family(),
            Edge::Periodic(_) => Family::following(&modes[axis], self.grid.size()[axis], least, error),
        }))
    }

    pub fn spline(&self, engine: Engine, families: [Family; 2], band: &Band) -> Result<Arc<SplineSurface>> {
        let make = || SplineSurface::new(engine, &self.grid, families, &self.points, band);
        self.splines.share((families, band.clone()), make)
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

    /// The smooth rule on cut cells.
    pub fn rule(&self, engine: Engine, cuts: Cuts) -> Result<Nodes> {
        if let Some((sphere, rings)) = self.sphere.as_ref().zip(self.rings(cuts)) {
            return sphere.rule(engine, self.longitudes(cuts), rings);
        }
        let [nu, nv] = [0, 1].map(|axis| self.cells[axis] * cuts.parts[axis]);
        let points = match cuts {
            Cuts::NONE => copy(&self.points)?,
            _ => finer_points(engine, &self.grid, &self.points, cuts.parts)?,
        };
        Nodes::measure(engine, &mut Grid { nu, nv, ..self.grid.clone() }, points, View::whole([nu, nv]))
    }

    /// From the nodes to that rule's, unless they are the same.
    pub fn interpolator(&self, cuts: Cuts) -> Result<Option<Interpolator>> {
        if cuts == Cuts::NONE {
            return Ok(None);
        }
        let Some((sphere, rings)) = self.sphere.as_ref().zip(self.rings(cuts)) else {
            let size = [0, 1].map(|axis| self.cells[axis] * cuts.parts[axis]);
            return Ok(Some(Interpolator::Uniform(Box::new(Resampler::shifted(self.cells, size, [0.0; 2])?))));
        };
        let Longitudes { count, start } = self.longitudes(cuts);
        let resampler = RingResampler::new(self.cells[0], sphere.rings, count, start, &rings.all()?)?;
        Ok(Some(Interpolator::Rings(Box::new(resampler))))
    }
}
