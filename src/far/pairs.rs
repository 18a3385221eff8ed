//! The inner loops of a direct sum: one cloud of points in the lanes, and the other streamed past them.

use crate::engine::Engine;
use crate::error::Result;
use crate::kernel::point::{PointPair, radial_at};
use crate::kernel::{Coupling, Formula, MAX_CHANNELS};
use crate::memory::{reserved, zeros};
use crate::numbers::{Numbers, accumulate};
use crate::simd::{Lanes, MAX_LANES, Wide, dispatch, vectorised};
use crate::vector::{Point, sub};
use num_complex::Complex64;
use std::ops::Range;

/// Sources are summed in runs of this many, which slows the growth of round-off.
const RUN: usize = 256;
/// The nanoseconds of a pair for each double of its result, roughly.
const DOUBLE_COST: f64 = 0.4;
/// The pairs whose channels are kept while each density in turn is summed over them in registers. They fit the first cache.
const KEPT: usize = 16;
/// The most doubles that a density or a result has at a point.
const MAX_DOUBLES: usize = 8;
/// The compiler unrolls a loop over so many couplings. One that it does not unroll is three times slower.
const UNROLLED: usize = 9;
/// For a point that has no partner to leave out.
pub const NO_PARTNER: usize = usize::MAX;

/// Points with their unit normals. Targets may have none if no kernel needs them.
#[derive(Clone, Copy)]
pub struct Cloud<'a> {
    pub points: &'a [Point],
    pub normals: &'a [Point],
}

/// The sources that each target leaves out: its partner, and any others at that point.
#[derive(Clone, Copy)]
pub struct Exclusions<'a> {
    pub partners: &'a [usize],
    /// See `Sources::twins`.
    pub twins: &'a [usize],
}

impl Exclusions<'_> {
    /// The first source at the point of one, or `NO_PARTNER` for that.
    #[inline(always)]
    pub fn of_source(self, source: usize) -> usize {
        self.twins.get(source).copied().unwrap_or(source)
    }

    #[inline(always)]
    pub fn of_target(self, target: usize) -> usize {
        self.of_source(self.partners[target])
    }

    /// The first source from `from` on that any of these targets leaves out.
    fn next(self, targets: Range<usize>, from: usize) -> usize {
        let first = self.of_source(from);
        let keys = targets.map(|target| self.of_target(target));
        keys.filter(|&key| key >= first).min().map_or(NO_PARTNER, |key| key.max(from))
    }
}

/// Some points of the lanes, and the points that are streamed past them.
pub struct Block {
    pub lanes: Range<usize>,
    pub stream: Vec<Range<usize>>,
}

/// One kernel through the pairs of some blocks. In a transposed pass the sources are in the lanes.
pub struct Pass<'a> {
    pub kappa: Complex64,
    pub poisson: f64,
    pub transpose: bool,
    pub lanes: Cloud<'a>,
    pub stream: Cloud<'a>,
    /// Their lanes cover all points, in order.
    pub blocks: &'a [Block],
    pub exclusions: Exclusions<'a>,
    /// The number of densities, and their values as [point of the stream][density][double].
    pub count: usize,
    pub values: &'a [f64],
}

/// The points in the lanes of one work item.
struct Bundle {
    point: [Line; 3],
    normal: [Line; 3],
    key: Line,
}

/// A value for each lane.
type Line = [f64; 4 * MAX_LANES];

/// The inner loops of one kernel, so that the code around them is compiled once.
struct Loops {
    lanes: usize,
    /// The doubles of a density and of a result.
    doubles: [usize; 2],
    quick: fn(&Pass, &Bundle, Range<usize>, &mut [Line]),
    general: fn(&Pass, &Bundle, Range<usize>, [&mut [Line]; 2]),
}

impl Loops {
    fn new<V: Lanes, F: Formula, const DOUBLES: usize>() -> Self {
        // As many vectors of targets as the registers hold, with their sums.
        if const { F::SIGNATURE.outputs == 1 && V::REGISTERS > 16 } {
            Self::with::<V, F, DOUBLES, 4>()
        } else {
            Self::with::<V, F, DOUBLES, 2>()
        }
    }

    fn with<V: Lanes, F: Formula, const DOUBLES: usize, const K: usize>() -> Self {
        Self {
            lanes: K * V::N,
            doubles: [F::SIGNATURE.inputs * DOUBLES, F::SIGNATURE.outputs * DOUBLES],
            quick: |pass, bundle, run, total| pass.quick::<Wide<V, K>, F, DOUBLES>(bundle, run, total),
            general: |pass, bundle, run, [partial, total]| {
                pass.general::<V, F, DOUBLES>(K, bundle, run, partial, total)
            },
        }
    }
}

#[inline(always)]
fn load3<V: Lanes>(lines: &[Line; 3], lane: usize) -> [V; 3] {
    [V::load(&lines[0][lane..]), V::load(&lines[1][lane..]), V::load(&lines[2][lane..])]
}

impl Pass<'_> {
    /// Writes the sums as [point of the lanes][density][double].
    pub fn start<F: Formula>(&self, engine: Engine, numbers: Numbers, sums: &mut [f64]) -> Result<()> {
        let loops = if const { F::SIGNATURE.waves } && numbers == Numbers::Complex {
            dispatch!(engine.isa, V => Loops::new::<V, F, 2>())
        } else {
            dispatch!(engine.isa, V => Loops::new::<V, F, 1>())
        };
        self.run(engine, &loops, sums)
    }

    fn run(&self, engine: Engine, loops: &Loops, sums: &mut [f64]) -> Result<()> {
        let per_point = self.count * loops.doubles[usize::from(!self.transpose)];
        let mut items = reserved(self.blocks.len() + self.lanes.points.len() / loops.lanes)?;
        let mut rest = sums;
        let mut pairs = 0.0;
        for block in self.blocks {
            pairs += block.lanes.len() as f64 * block.stream.iter().map(Range::len).sum::<usize>() as f64;
            for first in block.lanes.clone().step_by(loops.lanes) {
                let points = first..block.lanes.end.min(first + loops.lanes);
                let own;
                (own, rest) = rest.split_at_mut(points.len() * per_point);
                items.push((points, &block.stream[..], own));
            }
        }
        let cost = DOUBLE_COST * per_point as f64 * pairs;
        let scratch = || Ok([zeros::<Line>(per_point)?, zeros::<Line>(per_point)?]);
        engine.run(cost, items.into_iter(), scratch, |[total, partial], (points, stream, sums)| {
            let bundle = self.bundle(points.clone());
            total.as_flattened_mut().fill(0.0);
            for range in stream {
                self.add_range(loops, &bundle, [points.clone(), range.clone()], [partial, total]);
            }
            for (lane, sums) in sums.chunks_mut(per_point).enumerate() {
                sums.iter_mut().zip(&*total).for_each(|(sum, total)| *sum = total[lane]);
            }
            Ok(())
        })
    }

    /// Adds a range of the stream to the bundle of some points, by the quick loop wherever that serves.
    fn add_range(
        &self,
        loops: &Loops,
        bundle: &Bundle,
        [points, range]: [Range<usize>; 2],
        [partial, total]: [&mut [Line]; 2],
    ) {
        let next_careful = |from| if self.transpose { from } else { self.exclusions.next(points.clone(), from) };
        let mut first = range.start;
        let mut careful = next_careful(first);
        while first < range.end {
            let mut run = first..(first + RUN).min(range.end);
            if self.transpose || self.count > 1 {
                (loops.general)(self, bundle, run.clone(), [partial, total]);
            } else if careful == first {
                run.end = run.end.min(first + loops.lanes);
                (loops.general)(self, bundle, run.clone(), [partial, total]);
                careful = next_careful(run.end);
            } else {
                run.end = run.end.min(careful);
                (loops.quick)(self, bundle, run.clone(), total);
            }
            first = run.end;
        }
    }

    /// A pair is left out if its two keys are equal.
    #[inline(always)]
    fn key(&self, index: usize, is_target: bool) -> f64 {
        (if is_target { self.exclusions.of_target(index) } else { self.exclusions.of_source(index) }) as f64
    }

    /// Spare lanes repeat the last point.
    fn bundle(&self, points: Range<usize>) -> Bundle {
        let line =
            |value: &dyn Fn(usize) -> f64| std::array::from_fn(|lane| value((points.start + lane).min(points.end - 1)));
        Bundle {
            point: [0, 1, 2].map(|c| line(&|index| self.lanes.points[index][c])),
            normal: [0, 1, 2].map(|c| line(&|index| self.lanes.normals.get(index).map_or(0.0, |normal| normal[c]))),
            key: line(&|index| self.key(index, !self.transpose)),
        }
    }

    /// One density, and no pair to leave out.
    fn quick<V: Lanes, F: Formula, const DOUBLES: usize>(
        &self,
        bundle: &Bundle,
        run: Range<usize>,
        total: &mut [Line],
    ) {
        vectorised!(V, {
            let inputs = F::SIGNATURE.inputs * DOUBLES;
            let outputs = F::SIGNATURE.outputs * DOUBLES;
            let points = &self.stream.points[run.clone()];
            let normals = &self.stream.normals[run.clone()];
            let target = load3(&bundle.point, 0);
            let target_normal = load3(&bundle.normal, 0);
            let values = &self.values[run.start * inputs..];
            let mut sums = [V::zero(); MAX_DOUBLES];
            for j in 0..points.len() {
                let offset = sub(target, V::splat3(points[j]));
                let channels = channels::<V, F, DOUBLES>(self, offset, [V::splat3(normals[j]), target_normal]);
                couple::<V, F, DOUBLES, false>(&channels, &values[j * inputs..][..inputs], &mut sums);
            }
            for c in 0..outputs {
                (V::load(&total[c]) + sums[c]).store(&mut total[c]);
            }
        });
    }

    /// Any number of densities, either way round, leaving out the partners.
    fn general<V: Lanes, F: Formula, const DOUBLES: usize>(
        &self,
        vectors: usize,
        bundle: &Bundle,
        run: Range<usize>,
        partial: &mut [Line],
        total: &mut [Line],
    ) {
        vectorised!(V, {
            partial.as_flattened_mut().fill(0.0);
            let mut kept = [[[V::zero(); DOUBLES]; MAX_CHANNELS]; KEPT];
            for lane in (0..vectors).map(|k| k * V::N) {
                let own = load3(&bundle.point, lane);
                let own_normal = load3(&bundle.normal, lane);
                for first in run.clone().step_by(KEPT) {
                    let kept = &mut kept[..KEPT.min(run.end - first)];
                    for (j, slot) in (first..).zip(kept.iter_mut()) {
                        let point = V::splat3(self.stream.points[j]);
                        let normal = V::splat3(self.stream.normals[j]);
                        let (offset, normals) = if self.transpose {
                            (sub(point, own), [own_normal, normal])
                        } else {
                            (sub(own, point), [normal, own_normal])
                        };
                        let channels = channels::<V, F, DOUBLES>(self, offset, normals);
                        let key = V::splat(self.key(j, self.transpose));
                        let partners = (V::load(&bundle.key[lane..]) - key).magnitude().below(V::splat(0.5));
                        for c in 0..F::SIGNATURE.channels {
                            for part in 0..DOUBLES {
                                slot[c][part] = V::select(partners, V::zero(), channels[c][part]);
                            }
                        }
                    }
                    match self.transpose {
                        true => self.couple_kept::<V, F, DOUBLES, true>(kept, first, partial, lane),
                        false => self.couple_kept::<V, F, DOUBLES, false>(kept, first, partial, lane),
                    }
                }
            }
        });
        accumulate(total.as_flattened_mut(), partial.as_flattened());
    }

    /// Adds the channels of the stream's points from `first` on, times each density, to a vector of the lines.
    #[inline(always)]
    fn couple_kept<V: Lanes, F: Formula, const DOUBLES: usize, const TRANSPOSE: bool>(
        &self,
        kept: &[[[V; DOUBLES]; MAX_CHANNELS]],
        first: usize,
        lines: &mut [Line],
        lane: usize,
    ) {
        let read = DOUBLES * if TRANSPOSE { F::SIGNATURE.outputs } else { F::SIGNATURE.inputs };
        let written = DOUBLES * if TRANSPOSE { F::SIGNATURE.inputs } else { F::SIGNATURE.outputs };
        let values = &self.values[first * self.count * read..];
        for (density, lines) in lines.chunks_exact_mut(written).enumerate() {
            let mut sums = [V::zero(); MAX_DOUBLES];
            for (channels, all) in kept.iter().zip(values.chunks_exact(self.count * read)) {
                couple::<V, F, DOUBLES, TRANSPOSE>(channels, &all[density * read..][..read], &mut sums);
            }
            for c in 0..written {
                (V::load(&lines[c][lane..]) + sums[c]).store(&mut lines[c][lane..]);
            }
        }
    }
}

/// The channels of a kernel, real and imaginary, given the normals of source and target.
#[inline(always)]
fn channels<V: Lanes, F: Formula, const DOUBLES: usize>(
    &Pass { kappa, poisson, .. }: &Pass,
    offset: [V; 3],
    [source_normal, target_normal]: [[V; 3]; 2],
) -> [[V; DOUBLES]; MAX_CHANNELS] {
    let radial = radial_at::<V, DOUBLES>(kappa, offset);
    let mut channels = [[V::zero(); DOUBLES]; MAX_CHANNELS];
    for part in 0..DOUBLES {
        let pair = PointPair { offset, source_normal, target_normal, radial: radial[part], poisson };
        for c in 0..F::SIGNATURE.channels {
            channels[c][part] = F::channel(&pair, c);
        }
    }
    channels
}

/// Adds the kernel's matrix, or its transpose, times `values` to `sums`.
#[inline(always)]
fn couple<V: Lanes, F: Formula, const DOUBLES: usize, const TRANSPOSE: bool>(
    channels: &[[V; DOUBLES]; MAX_CHANNELS],
    values: &[f64],
    sums: &mut [V],
) {
    let couplings = F::SIGNATURE.couplings;
    for k in 0..couplings.len().min(UNROLLED) {
        add_coupling::<V, DOUBLES, TRANSPOSE>(couplings[k], channels, values, sums);
    }
    for k in UNROLLED..couplings.len() {
        add_coupling::<V, DOUBLES, TRANSPOSE>(couplings[k], channels, values, sums);
    }
}

#[inline(always)]
fn add_coupling<V: Lanes, const DOUBLES: usize, const TRANSPOSE: bool>(
    coupling: Coupling,
    channels: &[[V; DOUBLES]; MAX_CHANNELS],
    values: &[f64],
    sums: &mut [V],
) {
    let (from, to) = if TRANSPOSE { (coupling.output, coupling.input) } else { (coupling.input, coupling.output) };
    for part in 0..DOUBLES {
        for other in 0..DOUBLES {
            let channel = channels[coupling.channel][part];
            let sum = &mut sums[to * DOUBLES + (part ^ other)];
            let value = V::splat(values[from * DOUBLES + other] * coupling.factor.abs());
            let negative = (coupling.factor < 0.0) != (part + other == 2);
            *sum = if negative { channel.fnma(value, *sum) } else { channel.fma(value, *sum) };
        }
    }
}
