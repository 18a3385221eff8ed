//! The loops of a pass in which only the points in the lanes get sums.

use super::coupling::{MAX_DOUBLES, Spread, channels, couple, opposite};
use super::pairs::{Block, Bundle, DOUBLE_COST, Line, Pass, pieces};
use super::radial::Radial;
use crate::engine::Engine;
use crate::error::Result;
use crate::kernel::{Formula, MAX_CHANNELS};
use crate::memory::{reserved, zeros};
use crate::numbers::{Numbers, accumulate};
use crate::simd::{Aligned, Lanes, MAX_LANES, Wide, dispatch, prefetch, vectorised};
use std::ops::Range;

/// Sources are summed in runs of this many, which slows the growth of round-off.
const RUN: usize = 256;
/// The doubles of the channels that are kept while each density in turn is summed over them. They fit the first cache.
const KEPT: usize = 2048;
/// Densities go side by side until they have so many sums. With fewer, each addition waits for the last.
const SUMS_AT_ONCE: usize = 4;

/// The inner loops of one kernel, so that the code around them is compiled once.
pub struct Loops {
    lanes: usize,
    /// The doubles of a density and of a result.
    doubles: [usize; 2],
    quick: fn(&Pass, &mut Workspace, Range<usize>),
    general: fn(&Pass, &mut Workspace, Range<usize>),
}

struct Workspace {
    bundle: Bundle,
    /// The sums of the bundle as [density][double], in all and of one run.
    total: Vec<Line>,
    partial: Vec<Line>,
    kept: Vec<Aligned>,
}

impl Loops {
    pub fn new<F: Formula>(engine: Engine, numbers: Numbers) -> Self {
        if const { F::SIGNATURE.waves } && numbers == Numbers::Complex {
            dispatch!(engine.isa, V => Self::of::<V, F, 2>())
        } else {
            dispatch!(engine.isa, V => Self::of::<V, F, 1>())
        }
    }

    /// As many vectors of targets as the registers hold, with their sums.
    fn of<V: Lanes, F: Formula, const DOUBLES: usize>() -> Self {
        if const { F::SIGNATURE.outputs == 1 && V::REGISTERS > 16 } {
            Self::with::<Wide<V, 4>, F, DOUBLES>()
        } else {
            Self::with::<Wide<V, 2>, F, DOUBLES>()
        }
    }

    fn with<V: Lanes, F: Formula, const DOUBLES: usize>() -> Self {
        Self {
            lanes: V::N,
            doubles: [F::SIGNATURE.inputs * DOUBLES, F::SIGNATURE.outputs * DOUBLES],
            quick: quick::<V, F, DOUBLES>,
            general: general::<V, F, DOUBLES>,
        }
    }

    /// Writes the sums as [point of the lanes][density][double]. The lanes of the blocks cover all points, in order.
    pub fn run(&self, engine: Engine, pass: &Pass, blocks: &[Block], sums: &mut [f64]) -> Result<()> {
        let per_point = pass.count * self.doubles[usize::from(!pass.transpose)];
        let mut items = reserved(blocks.len() + pass.lanes.points.len() / self.lanes)?;
        let mut rest = sums;
        for block in blocks {
            for points in pieces(&block.lanes, self.lanes) {
                let own;
                (own, rest) = rest.split_at_mut(points.len() * per_point);
                items.push((points, &block.stream[..], own));
            }
        }
        let cost = DOUBLE_COST * per_point as f64 * blocks.iter().map(Block::pairs).sum::<f64>();
        let scratch = || {
            let kept = zeros(KEPT / MAX_LANES)?;
            Ok(Workspace { bundle: Bundle::default(), total: zeros(per_point)?, partial: zeros(per_point)?, kept })
        };
        engine.run(cost, items.into_iter(), scratch, |space, (points, stream, sums)| {
            pass.fill(&mut space.bundle, points.clone(), self.lanes);
            space.total.as_flattened_mut().fill(0.0);
            for range in stream {
                self.add_range(pass, space, points.clone(), range.clone());
            }
            for (lane, sums) in sums.chunks_mut(per_point).enumerate() {
                sums.iter_mut().zip(&space.total).for_each(|(sum, total)| *sum = total[lane]);
            }
            Ok(())
        })
    }

    /// Adds a range of the stream to the bundle of some points, by the quick loop wherever that serves.
    fn add_range(&self, pass: &Pass, space: &mut Workspace, points: Range<usize>, range: Range<usize>) {
        let next_careful = |from| if pass.transpose { from } else { pass.exclusions.next(points.clone(), from) };
        let mut first = range.start;
        let mut careful = next_careful(first);
        while first < range.end {
            let mut run = first..(first + RUN).min(range.end);
            if pass.transpose || pass.count > 1 {
                (self.general)(pass, space, run.clone());
            } else if careful == first {
                run.end = run.end.min(first + self.lanes);
                (self.general)(pass, space, run.clone());
                careful = next_careful(run.end);
            } else {
                run.end = run.end.min(careful);
                (self.quick)(pass, space, run.clone());
            }
            first = run.end;
        }
    }
}

/// One density, and no pair to leave out.
fn quick<V: Lanes, F: Formula, const DOUBLES: usize>(pass: &Pass, space: &mut Workspace, run: Range<usize>) {
    vectorised!(V, {
        let inputs = F::SIGNATURE.inputs * DOUBLES;
        let points = &pass.stream.points[run.clone()];
        let normals = &pass.stream.normals[run.clone()];
        let [target, target_normal] = space.bundle.load();
        let values = &pass.values[run.start * inputs..];
        let mut sums = [V::zero(); MAX_DOUBLES];
        Radial::<V, DOUBLES>::of::<F>(pass.kappa).along(
            target,
            points,
            #[inline(always)]
            |j, offset, radial| {
                let channels = channels::<V, F, DOUBLES>(pass, offset, radial, [V::splat3(normals[j]), target_normal]);
                couple::<V, F, DOUBLES, false>(&channels, Spread(&values[j * inputs..][..inputs]), &mut sums);
            },
        );
        for c in 0..F::SIGNATURE.outputs * DOUBLES {
            (V::load(&space.total[c]) + sums[c]).store(&mut space.total[c]);
        }
    });
}

/// Any number of densities, either way round, leaving out the partners.
fn general<V: Lanes, F: Formula, const DOUBLES: usize>(pass: &Pass, space: &mut Workspace, run: Range<usize>) {
    let Workspace { bundle, total, partial, kept } = space;
    partial.as_flattened_mut().fill(0.0);
    vectorised!(V, {
        let per_pair = F::SIGNATURE.channels * DOUBLES * V::N;
        let [own, own_normal] = bundle.load();
        let per_point = pass.values.len() / pass.stream.points.len();
        let mut radial = Radial::<V, DOUBLES>::of::<F>(pass.kappa);
        for piece in pieces(&run, KEPT / per_pair) {
            let first = piece.start;
            let kept = &mut bytemuck::cast_slice_mut::<Aligned, f64>(kept)[..piece.len() * per_pair];
            radial.along(
                own,
                &pass.stream.points[piece],
                #[inline(always)]
                |k, offset, radial| {
                    let j = first + k;
                    let slot = &mut kept[k * per_pair..][..per_pair];
                    // Many densities do not stay in the caches, and this loop has the time to fetch them.
                    for line in (0..per_point).step_by(MAX_LANES) {
                        prefetch(pass.values.as_ptr().wrapping_add(j * per_point + line).cast());
                    }
                    let normal = V::splat3(pass.stream.normals[j]);
                    let (offset, normals) = if pass.transpose {
                        (opposite(offset), [own_normal, normal])
                    } else {
                        (offset, [normal, own_normal])
                    };
                    let channels = channels::<V, F, DOUBLES>(pass, offset, radial, normals);
                    let partners =
                        (V::load(&bundle.key) - V::splat(pass.key(j, pass.transpose))).magnitude().below(V::splat(0.5));
                    for c in 0..F::SIGNATURE.channels {
                        for part in 0..DOUBLES {
                            V::select(partners, V::zero(), channels[c][part])
                                .store(&mut slot[(c * DOUBLES + part) * V::N..]);
                        }
                    }
                },
            );
            match pass.transpose {
                true => couple_kept::<V, F, DOUBLES, true>(pass, kept, first, partial),
                false => couple_kept::<V, F, DOUBLES, false>(pass, kept, first, partial),
            }
        }
    });
    accumulate(total.as_flattened_mut(), partial.as_flattened());
}

/// Adds the `kept` channels of the stream's points from `first` on, times each density, to its lines.
#[inline(always)]
fn couple_kept<V: Lanes, F: Formula, const DOUBLES: usize, const TRANSPOSE: bool>(
    pass: &Pass,
    kept: &[f64],
    first: usize,
    lines: &mut [Line],
) {
    let written = DOUBLES * if TRANSPOSE { F::SIGNATURE.inputs } else { F::SIGNATURE.outputs };
    let together = (SUMS_AT_ONCE / written).max(1);
    let grouped = if together > 1 { pass.count - pass.count % together } else { 0 };
    for density in (0..grouped).step_by(together) {
        couple_some::<V, F, DOUBLES, TRANSPOSE>(pass, kept, first, density, together, lines);
    }
    for density in grouped..pass.count {
        couple_some::<V, F, DOUBLES, TRANSPOSE>(pass, kept, first, density, 1, lines);
    }
}

/// `couple_kept` for so many densities `together`, from one on.
#[inline(always)]
fn couple_some<V: Lanes, F: Formula, const DOUBLES: usize, const TRANSPOSE: bool>(
    pass: &Pass,
    kept: &[f64],
    first: usize,
    density: usize,
    together: usize,
    lines: &mut [Line],
) {
    let read = DOUBLES * if TRANSPOSE { F::SIGNATURE.outputs } else { F::SIGNATURE.inputs };
    let written = DOUBLES * if TRANSPOSE { F::SIGNATURE.inputs } else { F::SIGNATURE.outputs };
    let mut sums = [V::zero(); MAX_DOUBLES];
    for (j, slot) in (first..).zip(kept.chunks_exact(F::SIGNATURE.channels * DOUBLES * V::N)) {
        let mut channels = [[V::zero(); DOUBLES]; MAX_CHANNELS];
        for k in 0..F::SIGNATURE.channels * DOUBLES {
            channels[k / DOUBLES][k % DOUBLES] = V::load(&slot[k * V::N..]);
        }
        let values = &pass.values[(j * pass.count + density) * read..][..together * read];
        for k in 0..together {
            couple::<V, F, DOUBLES, TRANSPOSE>(&channels, Spread(&values[k * read..]), &mut sums[k * written..]);
        }
    }
    let lines = &mut lines[density * written..][..together * written];
    for c in 0..together * written {
        (V::load(&lines[c]) + sums[c]).store(&mut lines[c]);
    }
}
