//! The links of a tree, sorted for one direction. The *senders* have the vectors, and the *receivers* get the sums.

use super::octree::Octree;
use super::pairing::{Link, holders};
use crate::error::Result;
use crate::far::direct::Direction;
use crate::far::halves::Halves;
use crate::far::pairs::Block;
use crate::memory::{collect, grow, reserved};
use std::ops::Range;

/// The cubes of one side that have shells.
pub struct Holders {
    /// Whether they are the sources, 0, or the targets.
    pub set: usize,
    /// For each level.
    pub cubes: Vec<Vec<usize>>,
    /// Each cube's place among its level's.
    pub slots: Vec<Option<usize>>,
}

impl Holders {
    fn new(tree: &Octree, links: &[Link], set: usize) -> Result<Self> {
        let mut cubes = vec![Vec::new(); tree.cubes.last().map_or(0, |cube| cube.level + 1)];
        let mut slots = reserved(tree.cubes.len())?;
        for (index, holds) in holders(tree, links, set)?.into_iter().enumerate() {
            let level = &mut cubes[tree.cubes[index].level];
            slots.push(holds.then_some(level.len()));
            grow(level, 1)?;
            level.extend(holds.then_some(index));
        }
        Ok(Self { set, cubes, slots })
    }

    /// The slots of a cube and of its parent, if their shells exchange fields.
    pub fn joint(&self, tree: &Octree, cube: usize) -> Option<[usize; 2]> {
        let own = &tree.cubes[cube];
        own.is_joined().then_some([self.slots[cube]?, self.slots[own.parent]?])
    }
}

/// For each receiving cube, some sending ones.
pub struct Lists {
    starts: Vec<usize>,
    senders: Vec<u32>,
}

impl Lists {
    /// Of the links that use the shells of the senders and of the receivers, or not.
    fn new(tree: &Octree, links: &[Link], direction: Direction, by_shell: [bool; 2]) -> Result<Self> {
        let mut pairs = Vec::new();
        for link in links.iter().filter(|link| direction.order(link.by_shell) == by_shell) {
            let [sender, receiver] = direction.order(link.cubes);
            grow(&mut pairs, 1)?;
            pairs.push([receiver as u32, sender as u32]);
        }
        pairs.sort_unstable();
        let start = |cube: usize| pairs.partition_point(|pair| (pair[0] as usize) < cube);
        Ok(Self {
            starts: collect((0..tree.cubes.len() + 1).map(start))?,
            senders: collect(pairs.iter().map(|pair| pair[1]))?,
        })
    }

    pub fn of(&self, receiver: usize) -> impl Iterator<Item = usize> {
        self.senders[self.starts[receiver]..self.starts[receiver + 1]].iter().map(|&sender| sender as usize)
    }
}

pub struct Route {
    pub direction: Direction,
    pub senders: Holders,
    pub receivers: Holders,
    /// From shells to shells, from shells to points, and from points to shells.
    pub translations: Lists,
    pub from_shells: Lists,
    pub onto_shells: Lists,
    /// The leaves that have receivers, in the order of those, and the senders that each sums directly.
    pub leaves: Vec<usize>,
    pub near: Vec<Block>,
    /// The same pairs, if the targets are the sources. `Pairing` treats both sides alike, so they then come in both orders.
    pub halves: Option<Halves>,
}

impl Route {
    pub fn new(tree: &Octree, links: &[Link], direction: Direction, is_mutual: bool) -> Result<Self> {
        let [from, to] = direction.order([0, 1]);
        let lists = |by_shell| Lists::new(tree, links, direction, by_shell);
        let mut leaves = collect(0..tree.cubes.len())?;
        leaves.retain(|&cube| tree.cubes[cube].is_leaf() && !tree.cubes[cube].points[to].is_empty());
        leaves.sort_unstable_by_key(|&leaf| tree.cubes[leaf].points[to].start);
        let direct = lists([false; 2])?;
        let mut near = reserved(leaves.len())?;
        for &leaf in &leaves {
            let mut stream = Vec::new();
            for sender in tree.lineage(leaf).flat_map(|cube| direct.of(cube)) {
                grow(&mut stream, 1)?;
                stream.push(tree.cubes[sender].points[from].clone());
            }
            near.push(Block { lanes: tree.cubes[leaf].points[to].clone(), stream: joined(stream) });
        }
        Ok(Self {
            direction,
            senders: Holders::new(tree, links, from)?,
            receivers: Holders::new(tree, links, to)?,
            translations: lists([true; 2])?,
            from_shells: lists([true, false])?,
            onto_shells: lists([false, true])?,
            leaves,
            halves: is_mutual.then(|| Halves::of(&near)).transpose()?,
            near,
        })
    }
}

/// In order, with those that adjoin as one.
fn joined(mut ranges: Vec<Range<usize>>) -> Vec<Range<usize>> {
    ranges.sort_unstable_by_key(|range| range.start);
    ranges.dedup_by(|next, kept| {
        let adjoins = next.start == kept.end;
        if adjoins {
            kept.end = next.end;
        }
        adjoins
    });
    ranges.shrink_to_fit();
    ranges
}
