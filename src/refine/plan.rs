//! The levels of one target on one body: their steps, their reach and their lattices.

use super::mesh::Mesh;
use super::probe::first_step;
use super::region::{Extent, Lattice, Rectangle};
use super::window::{Filter, Window};
use crate::error::Result;
use crate::grid::spline::Place;
use crate::grid::tree::{Patch, sides_near};
use crate::vector::Point;

/// The cap on the levels, each of which halves the cells. Beyond it a lattice is finer than 1e-8 of a cell, where the
/// points' own rounding decides what is inside.
pub const MAX_DEPTH: usize = 28;

pub struct Level {
    pub lattice: Lattice,
    /// The lattice's anchor on the grid of coefficients.
    pub anchor: Place,
    pub filter: Filter,
}

#[derive(Default)]
pub struct Plan {
    point: Point,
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
    /// Plans anew, for a target at a point.
    pub fn make(&mut self, mesh: &Mesh, point: Point) -> Result<()> {
        self.point = point;
        self.sides.clear();
        if !mesh.sampling.confined {
            self.split = 0;
            self.first_width = first_step(&mesh.chart, &mesh.steps, mesh.sampling.parts, point, &mut self.leaves)?;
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
            self.sides.push(sides_near(&self.leaves, self.point, self.reach(mesh, self.sides.len())));
        }
        self.sides[depth]
    }

    /// The points to a cell that carry a level. After the first, they are those of its two steps, each as far as it reaches, of the
    /// surface's own bending, and of the density.
    pub fn parts(&mut self, mesh: &Mesh, depth: usize) -> [usize; 2] {
        if depth == 0 {
            return mesh.sampling.parts;
        }
        let steps = if depth < self.split { mesh.steps.without_waves() } else { mesh.steps };
        let [inner, outer] = [depth, depth - 1]
            .map(|own| self.sides(mesh, own).map(|side| steps.bandwidth(depth, self.width(own), side)));
        [0, 1].map(|axis| {
            let bandwidth = inner[axis].max(outer[axis]) + mesh.sampling.excess[axis];
            steps.parts_for(bandwidth).max(mesh.sampling.carrier[axis])
        })
    }

    /// A level, whose lattice has a point at `anchor`. The first keeps to the sources of the far sum instead.
    pub fn level(&mut self, mesh: &Mesh, anchor: Place, depth: usize, is_last: bool) -> Level {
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
        let filter =
            Filter { window, step: mesh.steps.step, width, radius: mesh.steps.radius(depth, width).max(range) };
        let anchor = if depth == 0 { Place::at(anchor.parameters().map(f64::round)) } else { anchor };
        let parts = self.parts(mesh, depth);
        let lattice = Lattice {
            anchor: anchor.parameters(),
            parts: parts.map(|parts| parts as i64),
            extents: mesh.chart.grid.edges.map(Extent::of),
            cells: mesh.chart.grid.size().map(|cells| cells as i64),
        };
        Level { lattice, anchor, filter }
    }
}
