//! Divides all pairs of a source and a target among pairs of cubes, each with its cheapest way.

use super::model::Model;
use super::octree::{Cube, Octree};
use super::shell::Symmetry;
use crate::engine::Engine;
use crate::error::Result;
use crate::memory::{copy, grow, zeros};
use crate::vector::{max_abs, sub};

/// The most widths that a translation spans. Only the top level of a scene of many wavelengths has more than three, and
/// each kind takes memory.
const MAX_SPAN: f64 = 11.0;

/// Which of two cubes stand for their points by their shells.
#[derive(Clone, Copy, PartialEq)]
pub struct Link {
    /// That of the sources and that of the targets.
    pub cubes: [usize; 2],
    pub by_shell: [bool; 2],
}

/// A kind of translation: the widths between two cubes along each axis, most first.
pub type Span = [u8; 3];

/// The kind of the translation between cubes of one level, and the symmetry that takes that kind to them.
pub fn span(sources: &Cube, targets: &Cube) -> (Span, Symmetry) {
    let (sizes, symmetry) = Symmetry::of_offset(sub(targets.centre, sources.centre));
    (sizes.map(|size| (size / (2.0 * sources.half_width)).round() as u8), symmetry)
}

pub struct Pairing<'a> {
    tree: &'a Octree,
    model: Model,
    /// For each level, unless it has no shells.
    pub orders: Vec<Option<usize>>,
    pub links: Vec<Link>,
    /// The nanoseconds of all links.
    pub cost: f64,
}

impl<'a> Pairing<'a> {
    pub fn new(engine: Engine, tree: &'a Octree, model: Model) -> Result<Self> {
        let levels = tree.cubes.chunk_by(|a, b| a.level == b.level);
        let orders = levels.map(|cubes| model.order(cubes[0].half_width)).collect();
        let mut pairing = Self { tree, model, orders, links: Vec::new(), cost: 0.0 };
        let mut pending = vec![[0, 0]];
        while let Some(cubes) = pending.pop() {
            engine.checkpoint()?;
            pairing.visit(cubes, &mut pending)?;
        }
        Ok(pairing)
    }

    /// Links two cubes, or leaves it to their children. So if their sizes differ, the larger is a leaf.
    fn visit(&mut self, cubes: [usize; 2], pending: &mut Vec<[usize; 2]>) -> Result<()> {
        let pair = cubes.map(|cube| &self.tree.cubes[cube]);
        let gap = pair[0].gap(pair[1]);
        let is_clear = gap > pair[0].clearance.max(pair[1].clearance);
        if (0..2).any(|set| pair[set].points[set].is_empty()) || (is_clear && self.model.is_damped(gap)) {
            return Ok(());
        }
        // A shell serves from its cube's own width on. Gaps are whole numbers of the smaller width.
        let orders = pair.map(|cube| self.orders[cube.level].filter(|_| is_clear && gap > 1.99 * cube.half_width));
        if orders == [None; 2] && pair.iter().any(|cube| !cube.is_leaf()) {
            let parts = |k: usize| if pair[k].is_leaf() { cubes[k]..cubes[k] + 1 } else { pair[k].children.clone() };
            pending.extend(parts(0).flat_map(|sources| parts(1).map(move |targets| [sources, targets])));
            return Ok(());
        }
        let (by_shell, cost) = self.cheapest(pair, orders);
        self.cost += cost;
        grow(&mut self.links, 1)?;
        self.links.push(Link { cubes, by_shell });
        Ok(())
    }

    /// `orders` are those of the shells that may be used.
    fn cheapest(&self, pair: [&Cube; 2], orders: [Option<usize>; 2]) -> ([bool; 2], f64) {
        let [sources, targets] = [0, 1].map(|set| pair[set].points[set].len() as f64);
        let reach = 2.0 * MAX_SPAN * pair[0].half_width;
        let translates = pair[0].level == pair[1].level && max_abs(&sub(pair[0].centre, pair[1].centre)) <= reach;
        let ways = [
            orders[0].map(|order| ([true, false], targets * self.model.shell_cost(order))),
            orders[1].map(|order| ([false, true], sources * self.model.shell_cost(order))),
            orders[0].filter(|_| translates).map(|order| ([true; 2], self.model.translation_cost(order))),
        ];
        let direct = ([false; 2], sources * targets * self.model.pair);
        ways.into_iter().flatten().fold(direct, |best, way| if way.1 < best.1 { way } else { best })
    }
}

/// Whether each cube has a shell for its sources, or for its targets: if a link uses it, or it joins two that do.
pub fn holders(tree: &Octree, links: &[Link], set: usize) -> Result<Vec<bool>> {
    let mut holds = zeros::<bool>(tree.cubes.len())?;
    links.iter().filter(|link| link.by_shell[set]).for_each(|link| holds[link.cubes[set]] = true);
    let mut leads = copy(&holds)?;
    for (index, cube) in tree.cubes.iter().enumerate().rev() {
        leads[cube.parent] |= leads[index] && cube.is_joined();
    }
    for (index, cube) in tree.cubes.iter().enumerate() {
        holds[index] |= holds[cube.parent] && leads[index] && cube.is_joined();
    }
    Ok(holds)
}
