//! The error that other sheets and bodies cause in the plain rule, whose series knows nothing of them.

use crate::engine::Engine;
use crate::error::Result;
use crate::grid::tree::Patch;
use crate::memory::zeros;
use crate::surface::{Atlas, Surface};
use crate::vector::{dot, max_abs, norm, sub};
use std::f64::consts::{PI, TAU};

/// The cells beyond which a sheet adds less than exp(-8π) = 1e-11.
const REACH: f64 = 4.0;
/// A leaf of a node's own body is another sheet if its normal has turned by more than 120 degrees.
const FACING: f64 = -0.5;
/// The nodes in one work item, and the nanoseconds of each.
const CHUNK: usize = 256;
const NODE_COST: f64 = 2e3;

/// For each of the caller's nodes, the rough error for a unit density and a kernel of this `dimension`.
pub fn crowding(engine: Engine, surface: &Surface, dimension: i32) -> Result<Vec<f64>> {
    let crowd = Crowd { surface, atlas: surface.atlas(engine)?, dimension };
    let mut scores = zeros::<f64>(surface.node_count())?;
    let cost = NODE_COST * scores.len() as f64;
    let scratch = || Ok((Vec::new(), Vec::new()));
    engine.run(cost, scores.chunks_mut(CHUNK).enumerate(), scratch, |(bodies, leaves), (chunk, scores)| {
        for (node, score) in (CHUNK * chunk..).zip(scores) {
            *score = crowd.at(surface.whole_index(node), bodies, leaves)?;
        }
        Ok(())
    })?;
    Ok(scores)
}

struct Crowd<'a> {
    surface: &'a Surface,
    atlas: &'a Atlas,
    dimension: i32,
}

impl Crowd<'_> {
    /// `node` counts in the whole surface.
    fn at(&self, node: usize, bodies: &mut Vec<usize>, leaves: &mut Vec<Patch>) -> Result<f64> {
        let point = sub(self.surface.nodes.points[node], self.atlas.origin);
        let mut worst = 0.0;
        self.atlas.bodies_near(point, REACH, bodies)?;
        for &body in bodies.iter() {
            let tree = &self.atlas.charts[body].tree;
            tree.near(point, REACH * max_abs(&tree.sides()), leaves)?;
            worst = leaves.iter().map(|leaf| self.of_leaf(node, body, leaf)).fold(worst, f64::max);
        }
        Ok(worst)
    }

    /// exp(-2π d/h) for a sheet at the distance d, plus the terms of nodes that are much nearer than a cell.
    fn of_leaf(&self, node: usize, body: usize, leaf: &Patch) -> f64 {
        let nodes = &self.surface.nodes;
        let member = &self.surface.bodies[body];
        let number = |[iu, iv]: [usize; 2]| member.whole.start + iu + member.grid.nu * iv;
        let middle = number([0, 1].map(|axis| leaf.first[axis].midpoint(leaf.end[axis])));
        if member.whole.contains(&node) && dot(nodes.normals[node], nodes.normals[middle]) > FACING {
            return 0.0;
        }
        let side = max_abs(&leaf.sides);
        let error_from = |other: usize| {
            let offset = sub(nodes.points[node], nodes.points[other]);
            let r = norm(offset);
            let gap = dot(offset, nodes.normals[other]).abs().max(r - side);
            let term = nodes.areas[other] / (4.0 * PI) * r.powi(self.dimension - 2) * (-TAU * r / side).exp();
            term + (side / TAU).powi(self.dimension) * (-TAU * gap / side).exp()
        };
        leaf.nodes().map(number).filter(|&other| other != node).map(error_from).fold(0.0, f64::max)
    }
}
