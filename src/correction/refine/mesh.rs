//! What the refinement keeps for a surface: the sources of the far sum, and splines for shape and density.

use super::budget::{Budget, Scales};
use super::probe::{Aim, Probe, Sampling};
use crate::correction::moments::taylor_degree;
use crate::engine::Engine;
use crate::error::{Result, ensure};
use crate::kernel::Integrand;
use crate::memory::{collect, copy, grow, zeros};
use crate::simd::MAX_LANES;
use crate::surface::fourier::{Resampler, amplitudes};
use crate::surface::spline::{CHUNK, Family, MAX_WIDTH, Place, SplineGrid, SplineSurface, TaylorTable};
use crate::surface::tree::Tree;
use crate::surface::{Grid, Nodes, Surface};
use crate::vector::{Point, bounds, cross, distance, max_abs, norm, scale, sub};
use std::ops::Range;

/// One closed body.
pub struct Mesh {
    /// The caller's grid.
    pub grid: Grid,
    pub sampling: Sampling,
    /// The numbers of its sources, and their count in each direction.
    pub sources: Range<usize>,
    pub source_size: [usize; 2],
    /// The sources again, for vector loads: for each row, lines of x, y, z and of the normal times the area.
    pub source_lines: Vec<f64>,
    pub tree: Tree,
    /// The surface to round-off, and with narrower splines to the tolerance alone.
    pub shape: SplineSurface,
    pub outline: SplineSurface,
    /// The density with narrow splines for the sums, and with smooth ones for the derivatives that the zeta
    /// correction takes. Each has its place in a plane of coefficients of the whole surface.
    pub density: SplineGrid,
    pub offset: usize,
    pub smooth: SplineGrid,
    pub smooth_offset: usize,
    upsampler: Option<Resampler>,
}

/// The surface at a place: its point less an origin, r_u and r_v to a step of the coefficients, and its normal.
pub struct Frame {
    pub point: Point,
    pub tangents: [Point; 2],
    pub normal: Point,
}

impl Mesh {
    fn densities(&self) -> [(&SplineGrid, usize); 2] {
        [(&self.density, self.offset), (&self.smooth, self.smooth_offset)]
    }

    pub fn frame(&self, place: Place, origin: Point) -> Frame {
        let mut taylor = [[0.0; 3]; 3];
        self.shape.taylor::<f64>(place, origin, &mut [TaylorTable::new(1), TaylorTable::new(1)], &mut taylor);
        let normal = cross(taylor[1], taylor[2]);
        Frame {
            point: taylor[0],
            tangents: [taylor[1], taylor[2]],
            normal: scale(normal, self.grid.orientation / norm(normal)),
        }
    }

    /// The length of one of the `source_lines`, which goes on past its end with its start.
    pub fn line_length(&self) -> usize {
        self.source_size[0] + MAX_LANES
    }
}

pub struct Refinement {
    pub integrand: Integrand,
    pub budget: Budget,
    /// All coordinates here are relative to this point.
    pub origin: Point,
    pub sources: Nodes,
    pub meshes: Vec<Mesh>,
    /// The doubles in the spline coefficients of one component of a density.
    pub plane: usize,
}

/// The origin that the refinement works from, and the sizes of the surface as seen from there.
fn measure(surface: &Surface) -> (Point, Scales) {
    let corners = bounds(surface.grids.iter().flat_map(|grid| grid.corners));
    let origin = Grid { corners, ..surface.grids[0].clone() }.origin();
    let extent = max_abs(corners.map(|corner| sub(corner, origin)).as_flattened());
    let mut scales = Scales { diameter: surface.diameter(), extent, longest: 0.0, thinnest: f64::INFINITY };
    for grid in surface.grids.iter() {
        let (points, areas) = (&surface.nodes.points[grid.range()], &surface.nodes.areas[grid.range()]);
        for (k, (&point, area)) in points.iter().zip(areas).enumerate() {
            let side =
                |step: [i32; 2]| distance(point, points[grid.neighbour(k % grid.nu, k / grid.nu, step).unwrap_or(k)]);
            let longer = side([1, 0]).max(side([0, 1]));
            (scales.longest, scales.thinnest) = (scales.longest.max(longer), scales.thinnest.min(area / longer));
        }
    }
    (origin, scales)
}

/// The narrowest B-splines, of `least` points or more, that follow modes of these amplitudes to within `error`.
fn shape_family(modes: &[f64], nodes: usize, ratio: usize, least: usize, error: f64) -> Family {
    let alias = |k: usize| k as f64 / (ratio * nodes - k) as f64;
    let miss = |width: usize| modes.iter().enumerate().map(|(k, size)| size * alias(k).powi(width as i32)).sum::<f64>();
    Family::b_spline(
        ratio,
        (least.next_multiple_of(2)..MAX_WIDTH).step_by(2).find(|&width| miss(width) < error).unwrap_or(MAX_WIDTH),
    )
}

impl Refinement {
    /// The least tolerance that round-off allows.
    pub fn reachable(surface: &Surface, integrand: &Integrand) -> f64 {
        Budget::new(integrand, 1.0, measure(surface).1).reachable
    }

    pub fn new(engine: Engine, surface: &Surface, integrand: &Integrand, tolerance: f64, aim: Aim) -> Result<Self> {
        ensure!(
            surface.is_closed(),
            Unsupported,
            "a tolerance needs a closed surface; on a patch, sheet or pipe set an order instead"
        );
        integrand.check_reach(surface.diameter())?;
        let (origin, scales) = measure(surface);
        let budget = Budget::new(integrand, tolerance, scales);
        budget.check(budget.reachable, "round-off in the points is too large beside the cells")?;
        let mut this = Self {
            integrand: integrand.clone(),
            budget,
            origin,
            sources: Nodes::default(),
            meshes: Vec::new(),
            plane: 0,
        };
        for grid in surface.grids.iter() {
            let points = collect(surface.nodes.points[grid.range()].iter().map(|&point| sub(point, origin)))?;
            let mut grid = Grid { given: None, ..grid.clone() };
            grid.locate(&points)?;
            this.add_body(engine, grid, &points, aim)?;
        }
        ensure!(
            this.plane / CHUNK < u32::MAX as usize,
            Limit,
            "the surface has too many nodes for a tolerance; set an order instead"
        );
        Ok(this)
    }

    fn add_body(&mut self, engine: Engine, grid: Grid, points: &[Point], aim: Aim) -> Result<()> {
        let (size, budget) = (grid.size(), &self.budget);
        let tree = Tree::new(size, points)?;
        let sampling = Probe::new(engine, budget, &self.integrand, &grid, points, &tree)?.sampling(engine, aim)?;
        let source_size = [0, 1].map(|a| size[a] * sampling.parts[a]);
        let upsampler = (source_size != size).then(|| Resampler::shifted(size, source_size, [0.0; 2])).transpose()?;
        let fine = match &upsampler {
            Some(upsampler) => copy(upsampler.forward(engine, points.as_flattened(), 3)?.as_chunks().0)?,
            None => copy(points)?,
        };
        let nodes = Grid { nu: source_size[0], nv: source_size[1], ..grid.clone() }.measure(engine, fine, false)?;

        let ratio = sampling.parts.map(|parts| parts.max(2));
        let modes = [amplitudes(size, 0, points.as_flattened(), 3)?, amplitudes(size, 1, points.as_flattened(), 3)?];
        let spline = |least: usize, error: f64| {
            let error = error.max(0.25 * f64::EPSILON * budget.scales.extent);
            let families = [0, 1].map(|a| shape_family(&modes[a], size[a], ratio[a], least, error));
            SplineSurface::new(engine, SplineGrid::new(size, families)?, points)
        };
        let shape = spline(taylor_degree(&self.integrand, budget.order) + 2, 0.0)?;
        let outline = spline(
            if budget.outline_error() == 0.0 { shape.grid.width()[0].min(shape.grid.width()[1]) } else { 6 },
            budget.outline_error(),
        )?;
        let density = SplineGrid::new(size, ratio.map(|q| Family::kaiser(q, budget.interpolation())))?;

        let width = |q: usize| ((2.0 / budget.interpolation()).ln() / ((2 * q - 1) as f64).ln()).ceil() as usize;
        let smooth = SplineGrid::new(
            size,
            ratio.map(|q| Family::b_spline(q, width(q).clamp(budget.order + 1, MAX_WIDTH).next_multiple_of(2))),
        )?;

        let length = source_size[0] + MAX_LANES;
        let mut source_lines = zeros::<f64>(6 * length * source_size[1])?;
        for (iv, lines) in source_lines.chunks_mut(6 * length).enumerate() {
            for i in 0..length {
                let node = iv * source_size[0] + i % source_size[0];
                let values = [nodes.points[node], scale(nodes.normals[node], nodes.areas[node])];
                values.as_flattened().iter().enumerate().for_each(|(line, &value)| lines[line * length + i] = value);
            }
        }
        let sources = self.sources.areas.len()..self.sources.areas.len() + nodes.areas.len();
        self.sources.append(&nodes)?;
        let (offset, smooth_offset) = (self.plane, self.plane + density.plane());
        self.plane = smooth_offset + smooth.plane();
        self.meshes.push(Mesh {
            grid,
            sampling,
            sources,
            source_size,
            source_lines,
            tree,
            shape,
            outline,
            density,
            offset,
            smooth,
            smooth_offset,
            upsampler,
        });
        Ok(())
    }

    /// The source that a node of the surface coincides with.
    pub fn source_of(&self, body: usize, node: usize) -> usize {
        let Mesh { grid, sampling, sources, source_size, .. } = &self.meshes[body];
        let (iu, iv) = ((node - grid.start) % grid.nu, (node - grid.start) / grid.nu);
        sources.start + iu * sampling.parts[0] + source_size[0] * iv * sampling.parts[1]
    }

    /// A density at the sources, from its values at the nodes; or the transpose of that map.
    pub fn upsample(&self, engine: Engine, field: &[f64], transpose: bool) -> Result<Vec<f64>> {
        let (doubles, mut result) = (self.integrand.doubles()[0], Vec::new());
        for mesh in &self.meshes {
            let range = if transpose { mesh.sources.clone() } else { mesh.grid.range() };
            let own = &field[range.start * doubles..range.end * doubles];
            let mapped = match &mesh.upsampler {
                None => copy(own)?,
                Some(upsampler) if transpose => upsampler.transpose(engine, own, doubles)?,
                Some(upsampler) => upsampler.forward(engine, own, doubles)?,
            };
            grow(&mut result, mapped.len())?;
            result.extend(mapped);
        }
        Ok(result)
    }

    /// The spline coefficients of a density, a plane for each double of a node.
    pub fn fit(&self, engine: Engine, density: &[f64]) -> Result<Vec<f64>> {
        let doubles = self.integrand.doubles()[0];
        let mut planes = zeros::<f64>(doubles * self.plane)?;
        for mesh in &self.meshes {
            let own = &density[mesh.grid.start * doubles..mesh.grid.range().end * doubles];
            for (grid, offset) in mesh.densities() {
                grid.fit(engine, own, doubles, &mut planes[offset..], self.plane)?;
            }
        }
        Ok(planes)
    }

    /// Adds the transpose of `fit` to a field at the nodes.
    pub fn add_fit_transposed(&self, engine: Engine, planes: &[f64], field: &mut [f64]) -> Result<()> {
        let doubles = self.integrand.doubles()[0];
        for mesh in &self.meshes {
            for (grid, offset) in mesh.densities() {
                let own = grid.fit_transposed(engine, &planes[offset..], self.plane, doubles)?;
                field[mesh.grid.start * doubles..].iter_mut().zip(own).for_each(|(slot, value)| *slot += value);
            }
        }
        Ok(())
    }
}
