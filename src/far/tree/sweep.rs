//! One vector through the shells of a tree: up the senders' cubes, across, and down the receivers'.
//!
//! A cube's rows are charges on a shell, or values on one times the cube's half width. Batches of cubes do not depend
//! on the threads, so sums do not either.

use super::level::Level;
use super::octree::{Cube, Octree};
use super::pairing::span;
use super::party::{Party, Shell, Visitors};
use super::passage::{Passage, Step};
use super::route::{Holders, Route};
use super::shell::{Shells, Symmetry};
use crate::engine::Engine;
use crate::error::Result;
use crate::far::direct::Direction;
use crate::memory::{grow, reserved, zeros};
use crate::vector::{Point, sub};
use std::ops::Range;

/// The cubes of one item of work. Fewer would leave the products too thin, and more would idle threads on a small tree.
const BATCH: usize = 32;

pub struct Sweep<'a> {
    pub tree: &'a Octree,
    pub levels: &'a [Option<Level>],
    pub route: &'a Route,
    pub sending: &'a Party<'a>,
    pub receiving: &'a Party<'a>,
    /// The senders' vector, in the tree's order.
    pub input: &'a [f64],
    /// The nanoseconds of one cube, roughly.
    pub cube_cost: f64,
}

/// The rows of each level, as [holder][row][point of the shell].
type Rows = Vec<Vec<f64>>;

/// Some holders of one level, and their rows.
struct Batch<'a> {
    level: &'a Level,
    cubes: &'a [usize],
    rows: &'a mut [f64],
}

#[derive(Default)]
struct Scratch {
    rows: [Vec<f64>; 2],
    visitors: Visitors,
}

impl<'a> Sweep<'a> {
    /// Adds the sums of all links that use a shell to `output`, which is in the tree's order.
    pub fn run(&self, engine: Engine, output: &mut [f64]) -> Result<()> {
        let sent = self.go_up(engine)?;
        let mut received = self.go_across(engine, &sent)?;
        self.go_down(engine, &mut received)?;
        self.read_leaves(engine, [&sent, &received], output)
    }

    fn level(&self, level: usize) -> &'a Level {
        self.levels[level].as_ref().expect("a level with holders has its matrices")
    }

    /// The doubles of a cube's rows.
    fn length(&self, level: usize) -> usize {
        self.levels[level].as_ref().map_or(0, |own| self.sending.face.rows() * own.basis.count())
    }

    fn no_rows(&self, holders: &[Vec<usize>]) -> Result<Rows> {
        holders.iter().enumerate().map(|(level, cubes)| zeros(cubes.len() * self.length(level))).collect()
    }

    fn rows_of<'b>(&self, rows: &'b [f64], slot: usize, cube: &Cube) -> &'b [f64] {
        &rows[slot * self.length(cube.level)..][..self.length(cube.level)]
    }

    fn batches<'b>(&'b self, level: usize, cubes: &'b [usize], rows: &'b mut [f64]) -> impl Iterator<Item = Batch<'b>> {
        let rows = rows.chunks_mut(BATCH * self.length(level).max(1));
        cubes.chunks(BATCH).zip(rows).map(move |(cubes, rows)| Batch { level: self.level(level), cubes, rows })
    }

    fn for_each<'b>(
        &self,
        engine: Engine,
        batches: impl Iterator<Item = Batch<'b>>,
        work: impl Fn(&mut Scratch, Batch) -> Result<()> + Sync,
    ) -> Result<()> {
        let batches: Vec<_> = batches.collect();
        let cost = self.cube_cost * (BATCH * batches.len()) as f64;
        engine.run(cost, batches.into_iter(), || Ok(Scratch::default()), work)
    }

    /// Charges on each sender's inner shell, fitted to the field of its children's charges and of its other points.
    fn go_up(&self, engine: Engine) -> Result<Rows> {
        let holders = &self.route.senders;
        let mut sent = self.no_rows(&holders.cubes)?;
        for level in (0..sent.len()).rev() {
            let (own, deeper) = sent[level..].split_at_mut(1);
            self.for_each(engine, self.batches(level, &holders.cubes[level], &mut own[0]), |scratch, batch| {
                let mut passages = Vec::new();
                for (to, &index) in batch.cubes.iter().enumerate() {
                    let cube = &self.tree.cubes[index];
                    for part in if cube.is_leaf() { index..index + 1 } else { cube.children.clone() } {
                        let child = &self.tree.cubes[part];
                        let Some([slot, _]) = holders.joint(self.tree, part).filter(|_| part != index) else {
                            let values = &mut batch.rows[to * self.length(level)..];
                            self.emit(scratch, child, Shell { cube, points: &batch.level.basis.shells.outer }, values)?;
                            continue;
                        };
                        let shift = sub(child.centre, cube.centre);
                        let rows = self.rows_of(&deeper[0], slot, child);
                        passages.push(Passage { rows, to, symmetry: Symmetry::of_offset(shift).1, shift });
                    }
                }
                if !passages.is_empty() {
                    let step = Step::up(self.level(level + 1), batch.level);
                    step.take(self.sending.face, &passages, &mut scratch.rows, batch.rows)?;
                }
                batch.level.basis.fit(false, batch.rows, &mut scratch.rows)
            })?;
        }
        Ok(sent)
    }

    /// Values on each receiver's inner shell, from the senders that are linked to it.
    fn go_across(&self, engine: Engine, sent: &Rows) -> Result<Rows> {
        let Route { direction, senders, receivers, translations, onto_shells, .. } = self.route;
        let mut received = self.no_rows(&receivers.cubes)?;
        let levels = receivers.cubes.iter().zip(&mut received).enumerate();
        let batches = levels.flat_map(|(level, (cubes, rows))| self.batches(level, cubes, rows));
        self.for_each(engine, batches, |scratch, batch| {
            let basis = &*batch.level.basis;
            let mut passages = Vec::new();
            for (to, &index) in batch.cubes.iter().enumerate() {
                let cube = &self.tree.cubes[index];
                for sender in onto_shells.of(index) {
                    let values = &mut batch.rows[to * self.length(cube.level)..];
                    self.emit(scratch, &self.tree.cubes[sender], Shell { cube, points: &basis.shells.inner }, values)?;
                }
                for (slot, sender) in
                    translations.of(index).filter_map(|k| Some((senders.slots[k]?, &self.tree.cubes[k])))
                {
                    let [sources, targets] = direction.order([sender, cube]);
                    let (span, symmetry) = span(sources, targets);
                    let rows = self.rows_of(&sent[cube.level], slot, sender);
                    grow(&mut passages, 1)?;
                    passages.push((span, Passage { rows, to, symmetry, shift: sub(sender.centre, cube.centre) }));
                }
            }
            passages.sort_by_key(|&([x, y, z], _)| u32::from_be_bytes([0, x, y, z]));
            let (spans, passages): (Vec<_>, Vec<_>) = passages.into_iter().unzip();
            let mut rest = &passages[..];
            for alike in spans.chunk_by(|a, b| a == b) {
                let chain = &batch.level.translations[&alike[0]];
                let step = Step::across(chain, basis, *direction == Direction::Transposed);
                step.take(self.sending.face, &rest[..alike.len()], &mut scratch.rows, batch.rows)?;
                rest = &rest[alike.len()..];
            }
            Ok(())
        })?;
        Ok(received)
    }

    /// Adds the field of each receiver's parent to its values, and fits charges on its outer shell to them.
    fn go_down(&self, engine: Engine, received: &mut Rows) -> Result<()> {
        let holders = &self.route.receivers;
        for level in 1..received.len() {
            let (above, own) = received.split_at_mut(level);
            self.for_each(engine, self.batches(level, &holders.cubes[level], &mut own[0]), |scratch, batch| {
                let from_parent = |(to, &index): (usize, &usize)| {
                    let cube = &self.tree.cubes[index];
                    let parent = &self.tree.cubes[cube.parent];
                    let rows = self.rows_of(&above[level - 1], holders.joint(self.tree, index)?[1], parent);
                    let symmetry = Symmetry::of_offset(sub(cube.centre, parent.centre)).1;
                    Some(Passage { rows, to, symmetry, shift: sub(parent.centre, cube.centre) })
                };
                let passages: Vec<_> = batch.cubes.iter().enumerate().filter_map(from_parent).collect();
                if !passages.is_empty() {
                    let step = Step::down(self.level(level - 1), batch.level);
                    step.take(self.sending.face, &passages, &mut scratch.rows, batch.rows)?;
                }
                batch.level.basis.fit(true, batch.rows, &mut scratch.rows)
            })?;
        }
        Ok(())
    }

    /// Reads two kinds of shell at each leaf's points: the senders' that are linked to a cube round them, and the receivers'
    /// round them, unless a smaller one has taken its field over.
    fn read_leaves(&self, engine: Engine, [sent, received]: [&Rows; 2], output: &mut [f64]) -> Result<()> {
        let Route { senders, receivers, from_shells, leaves, .. } = self.route;
        let mut items = reserved(leaves.len())?;
        let mut rest = output;
        for &leaf in leaves {
            let points = self.tree.cubes[leaf].points[receivers.set].clone();
            let own;
            (own, rest) = rest.split_at_mut(points.len() * self.receiving.face.doubles());
            items.push((leaf, points, own));
        }
        let cost = self.cube_cost * leaves.len() as f64;
        let read_leaf = |scratch: &mut Scratch, (leaf, points, output): (usize, Range<usize>, &mut [f64])| {
            let mut read = |holders: &Holders, rows: &Rows, index: usize, shell: fn(&Shells) -> &[Point]| {
                let cube = &self.tree.cubes[index];
                let Some(slot) = holders.slots[index] else { return Ok(()) };
                let shell = Shell { cube, points: shell(&self.level(cube.level).basis.shells) };
                let charges = self.rows_of(&rows[cube.level], slot, cube);
                self.receiving.read(&mut scratch.visitors, points.clone(), shell, charges, output)
            };
            let mut is_handed_on = false;
            for cube in self.tree.lineage(leaf) {
                from_shells.of(cube).try_for_each(|sender| read(senders, sent, sender, |shells| &shells.inner))?;
                if !is_handed_on {
                    read(receivers, received, cube, |shells| &shells.outer)?;
                }
                is_handed_on = receivers.joint(self.tree, cube).is_some();
            }
            Ok(())
        };
        engine.run(cost, items.into_iter(), || Ok(Scratch::default()), read_leaf)
    }

    /// Adds the field of the senders in a cube to values on a shell.
    fn emit(&self, scratch: &mut Scratch, from: &Cube, shell: Shell, values: &mut [f64]) -> Result<()> {
        self.sending.emit(&mut scratch.visitors, from.points[self.route.senders.set].clone(), self.input, shell, values)
    }
}
