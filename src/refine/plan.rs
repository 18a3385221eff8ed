//! The levels of one target on one body: their steps, their reach and their lattices.

use super::mesh::Mesh;
use super::pole::{OVERSAMPLING, RingFactors, ring_bandwidth};
use super::probe::first_step;
use super::region::{Extent, Lattice, Rectangle};
use super::window::{Filter, Window};
use crate::body::Poles;
use crate::error::Result;
use crate::grid::spline::{Place, RATIO};
use crate::grid::tree::{Patch, sides_near};
use crate::sphere::Rings;
use crate::vector::Point;

/// The cap on the levels, each of which halves the cells. Beyond it a lattice is finer than 1e-8 of a cell, where the
/// points' own rounding decides what is inside.
pub const MAX_DEPTH: usize = 28;
/// The probe measures the excess of the first step. For a target off a convex bend, that of a narrower step can be larger,
/// up to keeping its share of a bandwidth that is twice as wide.
const OUTSIDERS_EXCESS: f64 = 2.0;

pub struct Level {
    pub lattice: Lattice,
    /// The lattice's anchor on the grid of coefficients.
    pub anchor: Place,
    pub filter: Filter,
    /// For the last sums of a target at a pole.
    pub ring_factors: Option<RingFactors>,
}

impl Level {
    /// Whether a target on the body is the point (0, 0) of the lattice.
    pub fn is_centred(&self) -> bool {
        self.lattice.rings.is_none() && self.ring_factors.is_none()
    }
}

#[derive(Default)]
pub struct Plan {
    point: Point,
    /// What the probe's excess is multiplied by.
    excess_factor: f64,
    /// The leaves within the first level's reach.
    leaves: Vec<Patch>,
    /// δ.
    first_width: f64,
    /// The first level whose step splits the kernel: 0, unless the kernel is confined.
    pub split: usize,
    /// The results of `sides` so far.
    sides: Vec<[f64; 2]>,
}

impl Plan {
    /// Plans anew, for a target at a point off the body.
    pub fn make_for_outsider(&mut self, mesh: &Mesh, point: Point) -> Result<()> {
        self.make(mesh, point)?;
        self.excess_factor = OUTSIDERS_EXCESS;
        Ok(())
    }

    /// The same for a point on it.
    pub fn make(&mut self, mesh: &Mesh, point: Point) -> Result<()> {
        self.point = point;
        self.excess_factor = 1.0;
        self.sides.clear();
        if !mesh.sampling.confined {
            self.split = 0;
            self.first_width = first_step(&mesh.chart, &mesh.steps, mesh.sampling.cuts.parts, point, &mut self.leaves)?;
            return Ok(());
        }
        self.first_width = mesh.widest_step();
        self.split = (1..MAX_DEPTH).find(|&depth| mesh.steps.can_split(self.width(depth))).unwrap_or(MAX_DEPTH);
        mesh.chart.tree.near(point, self.reach(mesh, 0), &mut self.leaves)
    }

    /// A node within the first level's reach, unless the body is too far away to need a correction.
    pub fn near_node(&self) -> Option<[usize; 2]> {
        self.leaves.first().map(|leaf| leaf.first)
    }

    /// What the first level must cover.
    pub fn first_region(&self, mesh: &Mesh) -> impl ExactSizeIterator<Item = Rectangle> {
        let size = mesh.chart.grid.size();
        self.leaves.iter().map(move |leaf| {
            let edge = |node: [usize; 2]| {
                [0, 1].map(|axis| node[axis] as f64 - 0.5 + f64::from(leaf.periods[axis]) * size[axis] as f64)
            };
            Rectangle { low: edge(leaf.first), high: edge(leaf.end) }
        })
    }

    /// δ/2^depth.
    fn width(&self, depth: usize) -> f64 {
        self.first_width / (1u64 << depth) as f64
    }

    /// How far the kernel reaches once the levels down to this one have taken their parts of it.
    pub fn reach(&self, mesh: &Mesh, depth: usize) -> f64 {
        let radius = mesh.steps.radius(depth, self.width(depth));
        if depth < self.split { radius.max(mesh.steps.range()) } else { radius }
    }

    /// The longest sides of the cells within that reach.
    pub fn sides(&mut self, mesh: &Mesh, depth: usize) -> [f64; 2] {
        while self.sides.len() <= depth {
            let reach = self.reach(mesh, self.sides.len());
            let mut sides = sides_near(&self.leaves, self.point, reach);
            if let Some(poles) = &mesh.chart.poles {
                sides[0] = poles.ring_side(sides[0], mesh.chart.longest, self.point, reach);
            }
            self.sides.push(sides);
        }
        self.sides[depth]
    }

    /// The points to a cell that carry a level. After the first, they are those of its two steps, each as far as it reaches, of the
    /// surface's own bending, and of the density.
    pub fn parts(&mut self, mesh: &Mesh, depth: usize) -> [usize; 2] {
        if depth == 0 {
            return mesh.sampling.cuts.parts;
        }
        let steps = if depth < self.split { mesh.steps.without_waves() } else { mesh.steps };
        let [inner, outer] = [depth, depth - 1]
            .map(|own| self.sides(mesh, own).map(|side| steps.bandwidth(depth, self.width(own), side)));
        [0, 1].map(|axis| {
            let bandwidth = inner[axis].max(outer[axis]) + self.excess_factor * mesh.sampling.excess[axis];
            steps.parts_for(bandwidth).max(mesh.sampling.carrier[axis])
        })
    }

    /// Which poles a level from the second on reaches.
    pub fn poles_reached(&self, mesh: &Mesh, depth: usize) -> [bool; 2] {
        let radius = mesh.steps.radius(depth, self.width(depth - 1));
        mesh.chart.poles.as_ref().map_or([false; 2], |poles| poles.reached(self.point, radius))
    }

    /// A level, whose lattice has a point at `anchor` unless it reaches a pole. The first keeps to the sources of the far sum.
    pub fn level(&mut self, mesh: &Mesh, anchor: Place, depth: usize, is_last: bool) -> Level {
        let filter = self.filter(mesh, depth, is_last);
        let parts = self.parts(mesh, depth);
        if depth == 0 {
            let node = Place::at(anchor.parameters().map(f64::round));
            let cuts = mesh.sampling.cuts;
            let first = if cuts.keeps_nodes { node } else { half_step_on(node, parts) };
            return level_on(mesh, first, parts, mesh.chart.rings(cuts), filter);
        }
        if mesh.chart.poles.as_ref().is_none_or(|poles| poles.reached(self.point, filter.radius) == [false; 2]) {
            return level_on(mesh, anchor, parts, None, filter);
        }
        // Few sizes let targets share their rings: 1, 2, 3, 4, 6, 8, 12 and so on.
        let power = parts[1].next_power_of_two();
        let parts = [parts[0], if 4 * parts[1] <= 3 * power { 3 * power / 4 } else { power }];
        level_on(mesh, half_step_on(anchor, parts), parts, Some(Rings::gauss(mesh.chart.cells[1] * parts[1])), filter)
    }

    /// The two sums that end the levels of a target at a pole.
    pub fn levels_at_pole(&mut self, mesh: &Mesh, poles: &Poles, pole: usize, depth: usize) -> [Level; 2] {
        let [along_u, along_v] = self.parts(mesh, depth);
        let more = mesh.steps.parts_for(ring_bandwidth(mesh, poles.both[pole].stretches));
        // Opposite points cancel the kernel's odd terms.
        let parts = [(along_u + more).next_multiple_of(2), OVERSAMPLING * along_v];
        let inward = if pole == 0 { 0.5 } else { -0.5 };
        let anchor = poles.pole_place(pole).moved([0.0, inward * RATIO as f64 / parts[1] as f64]);
        let with_step = self.filter(mesh, depth, true);
        let filters = [with_step, Filter { width: f64::INFINITY, ..with_step }];
        let factors = RingFactors::new(pole == 1, mesh.budget.hypersingular > 0.0);
        [0, 1]
            .map(|sum| Level { ring_factors: Some(factors[sum]), ..level_on(mesh, anchor, parts, None, filters[sum]) })
    }

    fn filter(&self, mesh: &Mesh, depth: usize, is_last: bool) -> Filter {
        debug_assert!(!is_last || depth > self.split, "the last level has the singular part alone");
        let window = match depth {
            0 if self.split == 0 => Window::First,
            0 => Window::Cancel,
            _ if depth < self.split => Window::Search,
            _ if depth == self.split => Window::Outer,
            _ if is_last => Window::Last,
            _ => Window::Between,
        };
        let width = self.width(if depth > self.split { depth - 1 } else { depth });
        let range = if mesh.sampling.confined && depth <= self.split { mesh.steps.range() } else { 0.0 };
        Filter { window, step: mesh.steps.step, width, radius: mesh.steps.radius(depth, width).max(range) }
    }
}

fn level_on(mesh: &Mesh, anchor: Place, parts: [usize; 2], rings: Option<Rings>, filter: Filter) -> Level {
    let [along_u, along_v] = mesh.chart.grid.edges.map(Extent::of);
    let lattice = Lattice {
        anchor: anchor.parameters(),
        parts: parts.map(|parts| parts as i64),
        extents: [along_u, if mesh.chart.poles.is_some() { Extent::Polar } else { along_v }],
        cells: mesh.chart.cells.map(|cells| cells as i64),
        rings: None,
    };
    Level { lattice: rings.map_or(lattice, |rings| lattice.on_rings(rings)), anchor, filter, ring_factors: None }
}

/// Rings pass a target at any distance, so their points keep half a step from its longitude.
fn half_step_on(anchor: Place, parts: [usize; 2]) -> Place {
    anchor.moved([0.5 * RATIO as f64 / parts[0] as f64, 0.0])
}
