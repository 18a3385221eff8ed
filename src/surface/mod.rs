//! Surfaces: grids of points, their derivatives and normals, and the checks of the input.

mod checks;
pub(crate) mod fourier;
mod grid;
mod resolution;
pub(crate) mod spline;
mod symmetry;
pub(crate) mod taylor;
pub(crate) mod tree;
mod vmec;

pub use grid::Edge;
pub(crate) use grid::{Grid, Nodes, check_size};
pub use symmetry::Domain;
pub(crate) use symmetry::Symmetry;
pub use vmec::FourierMode;

use crate::engine::Engine;
use crate::error::{Result, check_finite, check_length, ensure};
use crate::memory::{collect, grow, zeros};
use crate::vector::{Point, add, bounds, distance};
use fourier::Resampler;
use std::sync::Arc;

/// The most nodes that a surface may have, its symmetric copies included.
pub(crate) const MAX_NODES: usize = 1 << 30;

/// A surface sampled on uniform grids. Node `iu + nu * iv` is at `xyz[iu + nu * iv]`.
///
/// It is immutable, and cloning it copies no data.
#[derive(Clone)]
pub struct Surface {
    pub(crate) grids: Arc<[Grid]>,
    /// The nodes of the whole surface, grid after grid. The caller's own come first.
    pub(crate) nodes: Arc<Nodes>,
    pub(crate) symmetry: Symmetry,
}

impl Surface {
    /// A closed surface from `nu * nv` points that do not repeat their seams.
    pub fn new(nu: usize, nv: usize, xyz: &[[f64; 3]]) -> Result<Self> {
        Self::open(nu, nv, xyz, [Edge::CLOSED; 2])
    }

    /// A patch, sheet or pipe: `edges` says how the grid goes on past its ends in u and in v.
    pub fn open(nu: usize, nv: usize, xyz: &[[f64; 3]], edges: [Edge; 2]) -> Result<Self> {
        Engine::call(0, |engine| Self::with_edges(engine, nu, nv, xyz, edges))
    }

    pub(crate) fn closed(engine: Engine, nu: usize, nv: usize, xyz: &[Point]) -> Result<Self> {
        Self::with_edges(engine, nu, nv, xyz, [Edge::CLOSED; 2])
    }

    fn with_edges(engine: Engine, nu: usize, nv: usize, xyz: &[Point], edges: [Edge; 2]) -> Result<Self> {
        check_points(nu, nv, xyz)?;
        // Most of a copy's time goes to the first touch of its pages, which threads can share.
        let mut points = zeros::<Point>(xyz.len())?;
        engine.each(10.0 * xyz.len() as f64, points.chunks_mut(8192).zip(xyz.chunks(8192)), |(to, from)| {
            to.copy_from_slice(from);
            Ok(())
        })?;
        Self::from_points(engine, Grid::new(nu, nv, edges)?, points)
    }

    /// A surface from the caller's derivatives with respect to parameters that step by `spacing`.
    ///
    /// Each node has (degree + 1)(degree + 2)/2 vectors: r, r_u, r_v, r_uu, r_uv, r_vv, r_uuu and so on.
    /// A rule of order q needs degree q - 1, or q for the hypersingular kernel.
    pub fn from_derivatives(
        [nu, nv]: [usize; 2],
        degree: usize,
        derivatives: &[[f64; 3]],
        spacing: [f64; 2],
        edges: [Edge; 2],
    ) -> Result<Self> {
        Engine::call(0, |engine| {
            let mut grid = Grid::new(nu, nv, edges)?;
            let given = taylor::Given::new(nu * nv, degree, derivatives, spacing)?;
            let points = collect(derivatives.iter().step_by(taylor::count(degree)).copied())?;
            checks::check_derivatives(&grid, &points, &given)?;
            grid.given = Some(Arc::new(given));
            Self::from_points(engine, grid, points)
        })
    }

    /// A torus with `periods` field periods about the z axis, from the part of it that `domain` names.
    ///
    /// u is the poloidal index and v the toroidal one. Densities and results live on the same part.
    pub fn from_period(nu: usize, nv: usize, xyz: &[[f64; 3]], periods: usize, domain: Domain) -> Result<Self> {
        Engine::call(0, |engine| {
            check_points(nu, nv, xyz)?;
            let symmetry = Symmetry::new(periods, domain, nu, xyz)?;
            let grid = Grid::new(nu, nv.saturating_mul(symmetry.copies()), [Edge::CLOSED; 2])?;
            let points = symmetry.unfold_points(nu, xyz)?;
            let whole = Self::from_points(engine, grid, points).map_err(|error| symmetry.explain(error))?;
            Ok(Self { symmetry, ..whole })
        })
    }

    /// Several closed bodies as one surface, their nodes one body after another.
    pub fn join(bodies: &[&Self]) -> Result<Self> {
        ensure!(!bodies.is_empty(), InvalidArgument, "count = 0; join at least one surface");
        let total: usize = bodies.iter().map(|body| body.nodes.points.len()).sum();
        ensure!(total <= MAX_NODES, Limit, "the bodies have {total} nodes; the limit is {MAX_NODES}");
        let (mut grids, mut nodes) = (Vec::new(), Nodes::default());
        for (index, body) in bodies.iter().enumerate() {
            ensure!(
                body.is_closed() && body.symmetry.copies() == 1,
                Unsupported,
                "surfaces[{index}] is open or covers field periods only; join whole closed bodies"
            );
            grids.extend(body.grids.iter().map(|grid| Grid { start: grid.start + nodes.areas.len(), ..grid.clone() }));
            nodes.append(&body.nodes)?;
        }
        Ok(Self { grids: grids.into(), nodes: Arc::new(nodes), symmetry: Symmetry::NONE })
    }

    /// The same closed body on another grid, by trigonometric interpolation.
    pub fn resample(&self, nu: usize, nv: usize) -> Result<Self> {
        ensure!(self.is_closed() && self.grids.len() == 1, Unsupported, "only one closed body can be resampled");
        check_size(nu, nv)?;
        Engine::call(0, |engine| self.resample_bodies(engine, &[[nu, nv]]))
    }

    /// The size of each grid's share of the caller's nodes.
    pub(crate) fn sizes(&self) -> Vec<[usize; 2]> {
        self.grids.iter().map(|grid| [grid.nu, grid.nv / self.symmetry.copies()]).collect()
    }

    /// Closed bodies on grids of other `sizes`.
    pub(crate) fn resample_bodies(&self, engine: Engine, sizes: &[[usize; 2]]) -> Result<Self> {
        let resample = |(old, &size): (&Grid, &[usize; 2])| {
            let new = Grid::new(size[0], size[1] * self.symmetry.copies(), [Edge::CLOSED; 2])?;
            let centred = old.centred(&self.nodes.points[old.range()])?;
            let (values, origin) =
                (self.resampler(old, size)?.forward(engine, centred.as_flattened(), 3)?, old.origin());
            Self::from_points(engine, new, collect(values.as_chunks().0.iter().map(|&point| add(point, origin)))?)
        };
        let bodies = self.grids.iter().zip(sizes).map(resample).collect::<Result<Vec<_>>>()?;
        Ok(Self { symmetry: self.symmetry, ..Self::join(&bodies.iter().collect::<Vec<_>>())? })
    }

    /// A scalar field on the whole surface, at the caller's nodes of `resample_bodies`.
    pub(crate) fn resample_field(&self, engine: Engine, sizes: &[[usize; 2]], field: &[f64]) -> Result<Vec<f64>> {
        let (width, mut result) = (field.len() / self.nodes.areas.len(), Vec::new());
        for (grid, &size) in self.grids.iter().zip(sizes) {
            let values = self.resampler(grid, size)?.forward(
                engine,
                &field[width * grid.start..width * grid.range().end],
                width,
            )?;
            grow(&mut result, values.len())?;
            result.extend_from_slice(&values[..width * size[0] * size[1]]);
        }
        Ok(result)
    }

    fn resampler(&self, grid: &Grid, [nu, nv]: [usize; 2]) -> Result<Resampler> {
        let rows = nv * self.symmetry.copies();
        Resampler::shifted(grid.size(), [nu, rows], [0.0, self.symmetry.first_row(grid.nv, rows)])
    }

    fn from_points(engine: Engine, mut grid: Grid, points: Vec<Point>) -> Result<Self> {
        grid.locate(&points)?;
        checks::check_lines(&grid, &points)?;
        let nodes = grid.measure(engine, points, true)?;
        Ok(Self { grids: Arc::new([grid]), nodes: Arc::new(nodes), symmetry: Symmetry::NONE })
    }

    /// The number of nodes that a density has values at.
    pub fn node_count(&self) -> usize {
        self.nodes.points.len() / self.symmetry.copies()
    }

    /// The nodes.
    pub fn points(&self) -> &[[f64; 3]] {
        &self.nodes.points[..self.node_count()]
    }

    /// Unit normals: outward on a closed surface, along r_u × r_v on any other.
    pub fn normals(&self) -> &[[f64; 3]] {
        &self.nodes.normals[..self.node_count()]
    }

    /// The weights of the trapezoidal rule.
    pub fn areas(&self) -> &[f64] {
        &self.nodes.areas[..self.node_count()]
    }

    pub(crate) fn is_closed(&self) -> bool {
        self.grids.iter().all(Grid::is_closed)
    }

    /// The diagonal of the box around all bodies.
    pub(crate) fn diameter(&self) -> f64 {
        let [low, high] = bounds(self.grids.iter().flat_map(|grid| grid.corners));
        distance(low, high)
    }

    /// The index of the grid that holds a node.
    pub(crate) fn body_of(&self, node: usize) -> usize {
        self.grids.partition_point(|grid| grid.start <= node) - 1
    }
}

fn check_points(nu: usize, nv: usize, xyz: &[Point]) -> Result<()> {
    check_length("xyz", 3 * xyz.len(), 3 * check_size(nu, nv)?)?;
    check_finite("xyz", xyz.as_flattened(), 3)
}
