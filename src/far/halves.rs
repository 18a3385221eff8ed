//! The pairs among the sources themselves, each taken once for both of its targets.
//!
//! Two blocks may then add to the same point. So each writes its sums apart, and they are added in the blocks' order,
//! which keeps the result the same on any number of threads.

use super::pairs::{Block, DOUBLE_COST, pieces};
use crate::engine::Engine;
use crate::error::Result;
use crate::memory::{collect, extend_to, grow, reserved};
use crate::numbers::accumulate;
use std::iter::once;
use std::ops::Range;

/// The doubles of the sums that wait to be added. They stay in the last cache, and for one density fill some 30 ms.
const WAITING: usize = 1 << 19;
/// So many blocks wait even if their sums are longer, or threads would lack work.
const LEAST_BATCH: usize = 32;
/// The most points that a block of a tree streams, which bounds those sums: to some 60 MB for the most densities.
const LONGEST_STREAM: usize = 3072;
/// A direct sum is cut into so many blocks each way, since the pairs within a block serve one target only.
const CUTS: usize = 24;
/// The least and the most points in a side of such a block. The first is a whole number of any bundle.
const SIDES: [usize; 2] = [96, 1536];

/// Blocks whose pairs come in both orders, as those within each block's lanes and one order of the others.
pub struct Halves {
    pub within: Vec<Block>,
    /// Each streams points that come after its lanes.
    across: Vec<Block>,
}

impl Halves {
    pub fn of(blocks: &[Block]) -> Result<Self> {
        let mut halves = Self { within: reserved(blocks.len())?, across: reserved(blocks.len())? };
        for block in blocks {
            let mut stream = reserved(clipped(block, block.lanes.clone()).count())?;
            stream.extend(clipped(block, block.lanes.clone()));
            halves.within.push(Block { lanes: block.lanes.clone(), stream });
            halves.add_later_stream(block)?;
        }
        let pairs = |blocks: &[Block]| blocks.iter().map(Block::pairs).sum::<f64>();
        assert!(pairs(&halves.within) + 2.0 * pairs(&halves.across) == pairs(blocks), "pairs must come in both orders");
        Ok(halves)
    }

    /// Adds the pairs of a block's lanes with later points to those across. A long stream makes several blocks: with short
    /// waves it may be half of the surface.
    fn add_later_stream(&mut self, block: &Block) -> Result<()> {
        let mut room = 0;
        for range in clipped(block, block.lanes.end..usize::MAX).flat_map(|range| pieces(&range, LONGEST_STREAM)) {
            if range.len() > room {
                grow(&mut self.across, 1)?;
                self.across.push(Block { lanes: block.lanes.clone(), stream: Vec::new() });
                room = LONGEST_STREAM;
            }
            room -= range.len();
            let stream = &mut self.across.last_mut().expect("the first range starts a block").stream;
            grow(stream, 1)?;
            stream.push(range);
        }
        Ok(())
    }

    /// Of all pairs among so many points.
    pub fn of_all(count: usize) -> Result<Self> {
        let side = (count / CUTS).next_multiple_of(SIDES[0]).clamp(SIDES[0], SIDES[1]);
        let sides = |from: usize| pieces(&(from..count), side);
        let mut halves = Self { within: reserved(count.div_ceil(side))?, across: Vec::new() };
        for lanes in sides(0) {
            let against = |stream| collect(once(stream)).map(|stream| Block { lanes: lanes.clone(), stream });
            halves.within.push(against(lanes.clone())?);
            grow(&mut halves.across, sides(lanes.end).len())?;
            for later in sides(lanes.end) {
                halves.across.push(against(later)?);
            }
        }
        Ok(halves)
    }

    /// Adds the pairs across blocks to `sums`, of which a point has `doubles`. `sum_block` writes those of a block's
    /// lanes, and after them those of its stream.
    pub fn add_across<S: Send>(
        &self,
        engine: Engine,
        doubles: usize,
        sums: &mut [f64],
        scratch: impl Fn() -> Result<S> + Sync,
        sum_block: impl Fn(&mut S, &Block, &mut [f64]) -> Result<()> + Sync,
    ) -> Result<()> {
        let length = |block: &Block| (block.lanes.len() + block.streamed()) * doubles;
        let cost = |blocks: &[Block]| DOUBLE_COST * doubles as f64 * blocks.iter().map(Block::pairs).sum::<f64>();
        let whole = cost(&self.across);
        let mut done = 0.0;
        let mut waiting = Vec::new();
        let mut rest = &self.across[..];
        while !rest.is_empty() {
            let batch;
            (batch, rest) = rest.split_at(batch_size(rest.iter().map(length)));
            extend_to(&mut waiting, batch.iter().map(length).sum(), 0.0)?;
            let mut room = &mut waiting[..];
            let items = batch.iter().map(|block| (block, room.split_off_mut(..length(block)).unwrap_or_default()));
            let work = |space: &mut S, (block, own)| sum_block(space, block, own);
            engine.part_of(done, whole).run(cost(batch), items, &scratch, work)?;
            done += cost(batch);

            let mut own = &waiting[..];
            for range in batch.iter().flat_map(|block| once(&block.lanes).chain(&block.stream)) {
                accumulate(&mut sums[range.start * doubles..range.end * doubles], own);
                own = &own[range.len() * doubles..];
            }
        }
        Ok(())
    }
}

/// That part of a block's stream which lies in a range.
fn clipped(block: &Block, to: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    let ranges = block.stream.iter().map(move |range| range.start.max(to.start)..range.end.min(to.end));
    ranges.filter(|range| !range.is_empty())
}

/// How many blocks, whose sums have these lengths, wait together.
fn batch_size(lengths: impl Iterator<Item = usize>) -> usize {
    let mut filled = 0;
    let has_room = |&(earlier, length): &(usize, usize)| {
        let before = filled;
        filled += length;
        before < WAITING || earlier < LEAST_BATCH
    };
    lengths.enumerate().take_while(has_room).count()
}
