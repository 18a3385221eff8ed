//! Sums of a scalar kernel among the sources themselves, for one density. Each pair's distance serves both of its targets.

use super::coupling::{InLanes, MAX_DOUBLES, Spread, channels, couple, reversed};
use super::halves::Halves;
use super::pairs::{Block, Bundle, Line, Pass, pieces};
use super::radial::Radial;
use crate::engine::Engine;
use crate::error::Result;
use crate::kernel::{Formula, MAX_CHANNELS};
use crate::memory::{extend_to, zeros};
use crate::numbers::Numbers;
use crate::simd::{Aligned, Lanes, Wide, dispatch, vectorised};
use std::ops::Range;

/// What a pair costs beside one that serves a single target: about 0.55 for a single layer, and 0.7 for a double one.
pub const MUTUAL_COST: f64 = 0.65;
/// The streamed points whose sums stay in vectors, in the first cache, while all bundles of a block meet them.
const RUN: usize = 128;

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
    pub fn new<F: Formula>(engine: Engine, numbers: Numbers) -> Self {
        if numbers == Numbers::Complex {
            dispatch!(engine.isa, V => Self::of::<V, F, 2>())
        } else {
            dispatch!(engine.isa, V => Self::of::<V, F, 1>())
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

    /// Adds the pairs across blocks to the sums.
    pub fn run(&self, engine: Engine, pass: &Pass, halves: &Halves, sums: &mut [f64]) -> Result<()> {
        let doubles = self.doubles[1];
        let scratch = || Ok(Workspace { members: Vec::new(), returned: zeros(RUN * doubles)? });
        halves.add_across(engine, doubles, sums, scratch, |space, block, own| self.sum_block(pass, block, space, own))
    }

    /// Writes the sums of a block's lanes, and after them those of its stream.
    fn sum_block(&self, pass: &Pass, block: &Block, space: &mut Workspace, sums: &mut [f64]) -> Result<()> {
        let [inputs, doubles] = self.doubles;
        let count = block.lanes.len().div_ceil(self.lanes);
        extend_to(&mut space.members, count, Member::default())?;
        let members = &mut space.members[..count];
        for (member, points) in members.iter_mut().zip(pieces(&block.lanes, self.lanes)) {
            pass.fill(&mut member.bundle, points.clone(), self.lanes);
            member.sums.iter_mut().chain(&mut member.values[..inputs]).for_each(|line| line.fill(0.0));
            for (lane, values) in pass.values[points.start * inputs..points.end * inputs].chunks(inputs).enumerate() {
                member.values.iter_mut().zip(values).for_each(|(line, value)| line[lane] = *value);
            }
        }
        let (of_lanes, mut of_stream) = sums.split_at_mut(block.lanes.len() * doubles);
        for run in block.stream.iter().flat_map(|range| pieces(range, RUN)) {
            let own;
            (own, of_stream) = of_stream.split_at_mut(run.len() * doubles);
            (self.meet)(pass, members, run, &mut space.returned, own);
        }
        for (point, sums) in of_lanes.chunks_mut(doubles).enumerate() {
            let lines = &members[point / self.lanes].sums;
            sums.iter_mut().zip(lines).for_each(|(sum, line)| *sum = line[point % self.lanes]);
        }
        Ok(())
    }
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
        let mut radial = Radial::of::<F>(pass.kappa);
        for member in members {
            meet_member::<V, F, DOUBLES, K>(pass, member, run.clone(), &mut radial, returned);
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
    radial: &mut Radial<Wide<V, K>, DOUBLES>,
    returned: &mut [[V; DOUBLES]],
) {
    let inputs = F::SIGNATURE.inputs * DOUBLES;
    let points = &pass.stream.points[run.clone()];
    let normals = &pass.stream.normals[run.clone()];
    let values = &pass.values[run.start * inputs..];
    let [own, own_normal] = member.bundle.load::<Wide<V, K>>();
    let mut sums = [Wide::zero(); MAX_DOUBLES];
    radial.along(
        own,
        points,
        #[inline(always)]
        |j, offset, radial| {
            let normals = [Wide::splat3(normals[j]), own_normal];
            let forth = channels::<_, F, DOUBLES>(pass, offset, radial, normals);
            couple::<_, F, DOUBLES, false>(&forth, Spread(&values[j * inputs..][..inputs]), &mut sums);

            let back = channels::<_, F, DOUBLES>(pass, offset, radial, reversed(normals));
            let mut sum = returned[j];
            for k in 0..K {
                let mut part = [[V::zero(); DOUBLES]; MAX_CHANNELS];
                for c in 0..inputs {
                    part[c / DOUBLES][c % DOUBLES] = back[c / DOUBLES][c % DOUBLES].0[k];
                }
                couple::<V, F, DOUBLES, false>(&part, InLanes(&member.values, k * V::N), &mut sum);
            }
            returned[j] = sum;
        },
    );
    for c in 0..DOUBLES {
        (Wide::load(&member.sums[c]) + sums[c]).store(&mut member.sums[c]);
    }
}
