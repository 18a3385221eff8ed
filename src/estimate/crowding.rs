//! The error that other sheets and bodies cause in the plain rule, whose series knows nothing of them.

use crate::engine::Engine;
use crate::error::Result;
use crate::grid::Nodes;
use crate::grid::tree::Patch;
use crate::memory::zeros;
use crate::surface::{Atlas, Surface};
use crate::vector::{Point, distance, dot, max_abs, norm, sub};
use std::f64::consts::{PI, TAU};

/// The cells beyond which a sheet adds less than exp(-8π) = 1e-11.
const REACH: f64 = 4.0;
/// A leaf of a node's own body is another sheet if its normal has turned by more than 120 degrees.
const FACING: f64 = -0.5;
/// The nodes in one work item, and the nanoseconds of each.
const CHUNK: usize = 256;
const NODE_COST: f64 = 500.0;
/// The neighbouring nodes that share one search.
const GROUP: usize = 8;

/// For each of the caller's nodes, the rough error for a unit density and a kernel of this `dimension`.
pub fn crowding(engine: Engine, surface: &Surface, dimension: i32) -> Result<Vec<f64>> {
    let crowd = Crowd { surface, atlas: surface.atlas(engine)?, dimension };
    let mut scores = zeros::<f64>(surface.node_count())?;
    let cost = NODE_COST * scores.len() as f64;
    let scratch = || Ok((Vec::new(), Vec::new()));
    engine.run(cost, scores.chunks_mut(CHUNK).enumerate(), scratch, |(bodies, leaves), (chunk, scores)| {
        for (first, scores) in (CHUNK * chunk..).step_by(GROUP).zip(scores.chunks_mut(GROUP)) {
            let nodes: [usize; GROUP] = std::array::from_fn(|k| surface.whole_index(first + k.min(scores.len() - 1)));
            crowd.score(nodes, bodies, leaves, scores)?;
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
    /// Raises the scores of a group of nodes, which count in the whole surface.
    fn score(
        &self,
        group: [usize; GROUP],
        bodies: &mut Vec<usize>,
        leaves: &mut Vec<Patch>,
        scores: &mut [f64],
    ) -> Result<()> {
        let Nodes { points, normals, .. } = &*self.surface.nodes;
        let middle = group[GROUP / 2];
        let spread = |all: &[Point]| group.iter().map(|&node| distance(all[node], all[middle])).fold(0.0, f64::max);
        let own = self.surface.bodies.partition_point(|member| member.whole.end <= middle);
        // Other bodies are found from one point, so among several each node goes alone.
        if self.surface.bodies.len() > 1 && group != [middle; GROUP] {
            return scores
                .chunks_mut(1)
                .zip(group)
                .try_for_each(|(score, node)| self.score([node; GROUP], bodies, leaves, score));
        }
        let point = sub(points[middle], self.atlas.origin);
        let facing = FACING + spread(normals);
        self.atlas.bodies_near(point, REACH, bodies)?;
        for &body in bodies.iter() {
            let tree = &self.atlas.charts[body].tree;
            tree.near(point, REACH * max_abs(&tree.sides()) + spread(points), leaves)?;
            leaves.retain(|leaf| body != own || dot(normals[middle], self.normal_of(body, leaf)) <= facing);
            for (score, node) in scores.iter_mut().zip(group) {
                *score = leaves.iter().map(|leaf| self.of_leaf(node, body, leaf)).fold(*score, f64::max);
            }
        }
        Ok(())
    }

    fn normal_of(&self, body: usize, leaf: &Patch) -> Point {
        let member = &self.surface.bodies[body];
        let [iu, iv] = [0, 1].map(|axis| leaf.first[axis].midpoint(leaf.end[axis]));
        member.nodes.normals[iu + member.grid.nu * iv]
    }

    /// exp(-2π d/h) for a sheet at the distance d, plus the terms of nodes that are much nearer than a cell.
    fn of_leaf(&self, node: usize, body: usize, leaf: &Patch) -> f64 {
        let nodes = &self.surface.nodes;
        let member = &self.surface.bodies[body];
        let number = |[iu, iv]: [usize; 2]| member.whole.start + iu + member.grid.nu * iv;
        let is_own_sheet =
            member.whole.contains(&node) && dot(nodes.normals[node], self.normal_of(body, leaf)) > FACING;
        if is_own_sheet || !leaf.reaches(sub(nodes.points[node], self.atlas.origin), REACH * max_abs(&leaf.sides)) {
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
