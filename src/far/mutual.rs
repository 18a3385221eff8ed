//! Sums of a scalar kernel among the sources themselves, in which each pair's distance serves both of its targets.
//!
//! Two blocks may then add to the same point. So each writes its sums apart, and they are added in the blocks' order,
//! which keeps the result the same on any number of threads.

use super::coupling::{InLanes, MAX_DOUBLES, Spread, channels, couple};
use super::pairs::{Block, Bundle, DOUBLE_COST, Line, Pass};
use crate::engine::Engine;
use crate::error::Result;
use crate::kernel::point::radial_at;
use crate::kernel::{Formula, MAX_CHANNELS};
use crate::memory::{extend_to, grow, reserved, zeros};
use crate::numbers::{Numbers, accumulate};
use crate::simd::{Aligned, Lanes, Wide, dispatch, vectorised};
use crate::vector::sub;
use std::ops::Range;

/// What a pair costs beside one that serves a single target: about 0.55 for a single layer, and 0.7 for a double one.
pub const MUTUAL_COST: f64 = 0.65;
/// The streamed points whose sums stay in vectors, in the first cache, while all bundles of a block meet them.
const RUN: usize = 128;
/// The doubles of the sums that wait to be added. They stay in the last cache, and fill some 30 ms.
const WAITING: usize = 1 << 19;
/// A direct sum is cut into so many blocks each way, since the pairs within a block serve one target only.
const CUTS: usize = 24;
/// The least and the most points in a side of such a block. The first is a whole number of any bundle.
const SIDES: [usize; 2] = [96, 1536];

/// Blocks whose pairs come in both orders, as those within each block's lanes and one order of the others.
pub struct Halves {
    pub within: Vec<Block>,
    /// Each streams points that come after its lanes.
    pub across: Vec<Block>,
}

impl Halves {
    pub fn of(blocks: &[Block]) -> Result<Self> {
        let mut halves = Self { within: reserved(blocks.len())?, across: reserved(blocks.len())? };
        for block in blocks {
            let clipped = |to: Range<usize>| {
                let ranges = block.stream.iter().map(|range| range.start.max(to.start)..range.end.min(to.end));
                Block { lanes: block.lanes.clone(), stream: ranges.filter(|range| !range.is_empty()).collect() }
            };
            halves.within.push(clipped(block.lanes.clone()));
            halves.across.push(clipped(block.lanes.end..usize::MAX));
        }
        let pairs = |blocks: &[Block]| blocks.iter().map(Block::pairs).sum::<f64>();
        assert!(pairs(&halves.within) + 2.0 * pairs(&halves.across) == pairs(blocks), "pairs must come in both orders");
        Ok(halves)
    }

    /// Of all pairs among so many points.
    pub fn of_all(count: usize) -> Result<Self> {
        let side = (count / CUTS).next_multiple_of(SIDES[0]).clamp(SIDES[0], SIDES[1]);
        let sides = |from: usize| (from..count).step_by(side).map(move |first| first..count.min(first + side));
        let mut halves = Self { within: reserved(count.div_ceil(side))?, across: Vec::new() };
        for lanes in sides(0) {
            grow(&mut halves.across, sides(lanes.end).len())?;
            halves.across.extend(sides(lanes.end).map(|later| Block { lanes: lanes.clone(), stream: vec![later] }));
            halves.within.push(Block { lanes: lanes.clone(), stream: vec![lanes] });
        }
        Ok(halves)
    }
}

/// A bundle with its own density, which is 0 in the spare lanes, and its sums.
#[derive(Clone, Default)]
struct Member {
    bundle: Bundle,
    values: [Line; MAX_DOUBLES],
    sums: [Line; 2],
}

struct Workspace {
    members: Vec<Member>,
    /// The sums of a run of the stream, as [point][double], each still spread over a vector.
    returned: Vec<Aligned>,
}

type Meet = fn(&Pass, &mut [Member], Range<usize>, &mut [Aligned], &mut [f64]);

/// The inner loop of one kernel.
pub struct Loops {
    lanes: usize,
    /// The doubles of a density and of a result.
    doubles: [usize; 2],
    meet: Meet,
}

impl Loops {
    /// `None` unless the kernel is scalar. The others have too many sums for the registers.
    pub fn new<F: Formula>(engine: Engine, numbers: Numbers) -> Option<Self> {
        if const { F::SIGNATURE.outputs > 1 } {
            None
        } else if numbers == Numbers::Complex {
            Some(dispatch!(engine.isa, V => Self::of::<V, F, 2>()))
        } else {
            Some(dispatch!(engine.isa, V => Self::of::<V, F, 1>()))
        }
    }

    fn of<V: Lanes, F: Formula, const DOUBLES: usize>() -> Self {
        let doubles = [F::SIGNATURE.inputs * DOUBLES, DOUBLES];
        if const { V::REGISTERS > 16 } {
            Self { lanes: 4 * V::N, doubles, meet: meet::<V, F, DOUBLES, 4> }
        } else {
            Self { lanes: 2 * V::N, doubles, meet: meet::<V, F, DOUBLES, 2> }
        }
    }

    /// Adds both orders of the blocks' pairs to the sums of one density.
    pub fn run(&self, engine: Engine, pass: &Pass, blocks: &[Block], sums: &mut [f64]) -> Result<()> {
        let doubles = self.doubles[1];
        let length = |block: &Block| (block.lanes.len() + block.streamed()) * doubles;
        let cost = |blocks: &[Block]| DOUBLE_COST * doubles as f64 * blocks.iter().map(Block::pairs).sum::<f64>();
        let scratch = || Ok(Workspace { members: Vec::new(), returned: zeros(RUN * doubles)? });
        let whole = cost(blocks);
        let mut done = 0.0;
        let mut waiting = Vec::new();
        let mut rest = blocks;
        while !rest.is_empty() {
            let batch;
            (batch, rest) = rest.split_at(batch_size(rest.iter().map(length)));
            extend_to(&mut waiting, batch.iter().map(length).sum(), 0.0)?;
            let mut room = &mut waiting[..];
            let items = batch.iter().map(|block| (block, room.split_off_mut(..length(block)).unwrap_or_default()));
            let work = |space: &mut Workspace, (block, own)| self.sum_block(pass, block, space, own);
            engine.part_of(done, whole).run(cost(batch), items, scratch, work)?;
            done += cost(batch);

            let mut own = &waiting[..];
            for range in batch.iter().flat_map(|block| std::iter::once(&block.lanes).chain(&block.stream)) {
                accumulate(&mut sums[range.start * doubles..range.end * doubles], own);
                own = &own[range.len() * doubles..];
            }
        }
        Ok(())
    }

    /// Writes the sums of a block's lanes, and after them those of its stream.
    fn sum_block(&self, pass: &Pass, block: &Block, space: &mut Workspace, sums: &mut [f64]) -> Result<()> {
        let [inputs, doubles] = self.doubles;
        let count = block.lanes.len().div_ceil(self.lanes);
        extend_to(&mut space.members, count, Member::default())?;
        let members = &mut space.members[..count];
        for (member, first) in members.iter_mut().zip(block.lanes.clone().step_by(self.lanes)) {
            let points = first..block.lanes.end.min(first + self.lanes);
            pass.fill(&mut member.bundle, points.clone(), self.lanes);
            member.sums.iter_mut().chain(&mut member.values[..inputs]).for_each(|line| line.fill(0.0));
            for (lane, values) in pass.values[points.start * inputs..points.end * inputs].chunks(inputs).enumerate() {
                member.values.iter_mut().zip(values).for_each(|(line, value)| line[lane] = *value);
            }
        }
        let (of_lanes, mut of_stream) = sums.split_at_mut(block.lanes.len() * doubles);
        for range in &block.stream {
            for run in range.clone().step_by(RUN).map(|first| first..range.end.min(first + RUN)) {
                let own;
                (own, of_stream) = of_stream.split_at_mut(run.len() * doubles);
                (self.meet)(pass, members, run, &mut space.returned, own);
            }
        }
        for (point, sums) in of_lanes.chunks_mut(doubles).enumerate() {
            let lines = &members[point / self.lanes].sums;
            sums.iter_mut().zip(lines).for_each(|(sum, line)| *sum = line[point % self.lanes]);
        }
        Ok(())
    }
}

/// How many blocks, whose sums have these lengths, fill the room for waiting.
fn batch_size(lengths: impl Iterator<Item = usize>) -> usize {
    let mut filled = 0;
    let has_room = |length: &usize| {
        let before = filled;
        filled += length;
        before < WAITING
    };
    lengths.take_while(has_room).count()
}

/// Adds a run of the stream to the sums of all members, and writes their sums at the run's points.
fn meet<V: Lanes, F: Formula, const DOUBLES: usize, const K: usize>(
    pass: &Pass,
    members: &mut [Member],
    run: Range<usize>,
    returned: &mut [Aligned],
    of_stream: &mut [f64],
) {
    vectorised!(V, {
        let returned = &mut bytemuck::cast_slice_mut::<Aligned, V>(returned).as_chunks_mut::<DOUBLES>().0[..run.len()];
        returned.fill([V::zero(); DOUBLES]);
        for member in members {
            meet_member::<V, F, DOUBLES, K>(pass, member, run.clone(), returned);
        }
        for (sum, lanes) in of_stream.iter_mut().zip(returned.as_flattened()) {
            *sum = lanes.total();
        }
    });
}

#[inline(always)]
fn meet_member<V: Lanes, F: Formula, const DOUBLES: usize, const K: usize>(
    pass: &Pass,
    member: &mut Member,
    run: Range<usize>,
    returned: &mut [[V; DOUBLES]],
) {
    let inputs = F::SIGNATURE.inputs * DOUBLES;
    let points = &pass.stream.points[run.clone()];
    let normals = &pass.stream.normals[run.clone()];
    let values = &pass.values[run.start * inputs..];
    let [own, own_normal] = member.bundle.load::<Wide<V, K>>();
    let mut sums = [Wide::zero(); MAX_DOUBLES];
    for j in 0..points.len() {
        let offset = sub(own, Wide::splat3(points[j]));
        let radial = radial_at::<_, DOUBLES>(pass.kappa, offset, true);
        let normal = Wide::splat3(normals[j]);
        let forth = channels::<_, F, DOUBLES>(pass, offset, radial, [normal, own_normal]);
        couple::<_, F, DOUBLES, false>(&forth, Spread(&values[j * inputs..][..inputs]), &mut sums);

        // A scalar kernel is the same with the offset and both normals reversed, and normals are cheaper to reverse. One with
        // a cross product would not be, and the table of kernels in the tests would show it.
        let back = channels::<_, F, DOUBLES>(pass, offset, radial, [reversed(own_normal), reversed(normal)]);
        let mut sum = returned[j];
        for k in 0..K {
            let mut part = [[V::zero(); DOUBLES]; MAX_CHANNELS];
            for c in 0..inputs {
                part[c / DOUBLES][c % DOUBLES] = back[c / DOUBLES][c % DOUBLES].0[k];
            }
            couple::<V, F, DOUBLES, false>(&part, InLanes(&member.values, k * V::N), &mut sum);
        }
        returned[j] = sum;
    }
    for c in 0..DOUBLES {
        (Wide::load(&member.sums[c]) + sums[c]).store(&mut member.sums[c]);
    }
}

#[inline(always)]
fn reversed<V: Lanes>([x, y, z]: [V; 3]) -> [V; 3] {
    [-x, -y, -z]
}
