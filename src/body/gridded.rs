//! A body: a grid of nodes with their smooth rule.

use super::motion::Motion;
use super::sphere_checks::most_rings;
use super::spherelike::{Shape, SphereLike};
use super::symmetry::Symmetry;
use crate::engine::Engine;
use crate::error::Result;
use crate::grid::checks::{self, Trust};
use crate::grid::{Edge, Grid, Nodes, View, check_volume};
use crate::memory::{collect, copy};
use crate::sphere::{Longitudes, Rings};
use crate::vector::Point;
use std::sync::Arc;

/// A torus, patch, sheet or pipe on a uniform grid, or a sphere-like body on rings.
pub struct Body {
    /// The grid of the whole body, of which the caller's nodes are the first rows. That of a sphere-like body counts as closed.
    pub grid: Grid,
    pub nodes: Arc<Nodes>,
    pub symmetry: Symmetry,
    /// How far it may stray from the shape that the caller described, for want of nodes to hold its modes.
    pub aliasing: f64,
    pub sphere: Option<SphereLike>,
    pub copy: Option<CopyOf>,
}

/// Where a rigid copy comes from. The original is no copy itself.
pub struct CopyOf {
    pub original: Arc<Body>,
    pub motion: Motion,
}

impl Body {
    /// `points` cover the whole grid.
    pub fn new(engine: Engine, mut grid: Grid, points: Vec<Point>, symmetry: Symmetry, trust: Trust) -> Result<Self> {
        grid.locate(&points)?;
        let caller = symmetry.view(grid.size());
        let checked = checks::check_grid(engine, &grid, &points, caller, trust);
        let nodes = checked.and_then(|()| Nodes::measure(engine, &mut grid, points, caller));
        let nodes = Arc::new(nodes.map_err(|error| symmetry.explain(error))?);
        Ok(Self { grid, nodes, symmetry, aliasing: 0.0, sphere: None, copy: None })
    }

    /// A shape, which the grid must hold, on that grid.
    pub fn sphere_like(engine: Engine, shape: Shape, nu: usize, rings: Rings) -> Result<Self> {
        let volume = shape.signed_volume(engine)?;
        let sphere = SphereLike { shape, rings, orientation: volume.signum() };
        let nodes = sphere.rule(engine, Longitudes::from_zero(nu), rings)?;
        let mut grid = Grid::new(nu, rings.count, [Edge::CLOSED; 2])?;
        grid.locate(&nodes.points)?;
        check_volume(volume, nodes.areas.iter().sum(), grid.diameter())?;
        grid.volume = volume.abs();
        grid.orientation = sphere.orientation;
        Ok(Self {
            grid,
            nodes: Arc::new(nodes),
            symmetry: Symmetry::NONE,
            aliasing: 0.0,
            sphere: Some(sphere),
            copy: None,
        })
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

    /// The largest number of rows that the caller's part can be resampled to.
    pub fn most_rows(&self) -> usize {
        self.sphere.as_ref().map_or(usize::MAX, |sphere| most_rings(sphere.rings.latitudes))
    }

    /// A rigid copy of a whole, closed body.
    pub fn moved(self: &Arc<Self>, motion: &Motion) -> Result<Self> {
        if let Some(copy) = &self.copy {
            return copy.original.moved(&motion.after(&copy.motion));
        }
        let turn = |vector: Point| motion.rotation.apply(vector);
        let nodes = Nodes {
            points: collect(self.nodes.points.iter().map(|&point| motion.apply(point)))?,
            normals: collect(self.nodes.normals.iter().map(|&normal| turn(normal)))?,
            areas: copy(&self.nodes.areas)?,
            elements: copy(&self.nodes.elements)?,
        };
        let given = self.grid.given.as_ref().map(|given| given.map(turn).map(Arc::new)).transpose()?;
        let mut grid = Grid { given, ..self.grid.clone() };
        grid.locate(&nodes.points)?;
        Ok(Self {
            grid,
            nodes: Arc::new(nodes),
            sphere: self.sphere.as_ref().map(|own| SphereLike { shape: own.shape.moved(motion), ..*own }),
            copy: Some(CopyOf { original: self.clone(), motion: *motion }),
            ..**self
        })
    }
}
