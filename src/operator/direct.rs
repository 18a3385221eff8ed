//! Direct sums over all sources: targets in the lanes, sources broadcast one at a time.

use crate::engine::Engine;
use crate::error::Result;
use crate::kernel::point::{PointPair, static_radial, wave_radial};
use crate::kernel::{Formula, Integrand, Layers, MAX_CHANNELS, with_formula};
use crate::memory::zeros;
use crate::simd::{Lanes, MAX_LANES, Wide, dispatch, vectorised};
use crate::surface::Nodes;
use crate::vector::{Point, dot, sub};
use num_complex::Complex64;
use std::f64::consts::PI;
use std::ops::Range;

/// Sources are summed in blocks of this many, which slows the growth of round-off.
const BLOCK: usize = 256;
/// The most doubles that a density or a result has at a point.
const MAX_DOUBLES: usize = 8;
/// For a point that has no partner to leave out.
pub const NO_PARTNER: usize = usize::MAX;

/// Points with their unit normals. Targets may have none if no kernel needs them.
#[derive(Clone, Copy)]
pub struct Cloud<'a> {
    pub points: &'a [Point],
    pub normals: &'a [Point],
}

impl<'a> From<&'a Nodes> for Cloud<'a> {
    fn from(nodes: &'a Nodes) -> Self {
        Self { points: &nodes.points, normals: &nodes.normals }
    }
}

/// The sum over `sources` at `targets`, in which each target leaves out one source.
pub struct Sum<'a> {
    pub integrand: &'a Integrand,
    pub sources: Cloud<'a>,
    pub targets: Cloud<'a>,
    /// The source that each target leaves out, or `NO_PARTNER`.
    pub partners: &'a [usize],
}

/// One kernel through all pairs. In a transposed pass the sources are in the lanes.
struct Pass<'a> {
    kappa: Complex64,
    transpose: bool,
    lanes: Cloud<'a>,
    stream: Cloud<'a>,
    partners: &'a [usize],
    /// The number of densities, and their values as [point of the stream][density][double].
    count: usize,
    values: &'a [f64],
}

impl Sum<'_> {
    /// The sums for `count` vectors of strengths, each after the other; or the transposed sums.
    pub fn run(&self, engine: Engine, count: usize, input: &[f64], transpose: bool) -> Result<Vec<f64>> {
        let (terms, width) = (&self.integrand.terms, self.integrand.width());
        let (from, to) = (usize::from(transpose), usize::from(!transpose));
        let (clouds, doubles) = ([self.sources, self.targets], self.integrand.doubles());
        let sizes = clouds.map(|cloud| cloud.points.len());
        let mut result = zeros::<f64>(count * sizes[to] * doubles[to])?;
        if result.is_empty() || input.is_empty() {
            return Ok(result);
        }
        // Scalar kernels share a pass, each as an input of its own that carries its coefficient.
        let fused = terms.len() > 1 && doubles == [width; 2];
        let layers = if terms.iter().all(|term| term.0 as usize <= 2) { 2 } else { 4 };
        for group in terms.chunks(if fused { terms.len() } else { 1 }) {
            let mut factors = vec![Complex64::ZERO; if fused { layers } else { 1 }];
            for &(kernel, coefficient) in group {
                factors[if fused { kernel as usize - 1 } else { 0 }] = coefficient / (4.0 * PI);
            }
            let factors = [&factors[..], &[Complex64::ONE]];
            let wide = [0, 1].map(|side| doubles[side] * factors[side].len());
            let mut values = zeros::<f64>(count * sizes[from] * wide[from])?;
            for (density, input) in input.chunks(sizes[from] * doubles[from]).enumerate() {
                for (value, slots) in input.chunks(doubles[from]).zip(values.chunks_mut(count * wide[from])) {
                    for (&factor, slot) in
                        factors[from].iter().zip(slots[density * wide[from]..].chunks_mut(doubles[from]))
                    {
                        add_scaled(width, factor, value, slot);
                    }
                }
            }
            let mut sums = zeros::<f64>(count * sizes[to] * wide[to])?;
            let (lanes, stream, kappa) = (clouds[to], clouds[from], self.integrand.wavenumber());
            let pass = Pass { kappa, transpose, lanes, stream, partners: self.partners, count, values: &values };
            match (fused, layers) {
                (true, 2) => pass.start::<Layers<2>>(engine, width, &mut sums)?,
                (true, _) => pass.start::<Layers<4>>(engine, width, &mut sums)?,
                _ => with_formula!(group[0].0, F => pass.start::<F>(engine, width, &mut sums))?,
            }
            for (density, result) in result.chunks_mut(sizes[to] * doubles[to]).enumerate() {
                for (slot, sums) in result.chunks_mut(doubles[to]).zip(sums.chunks(count * wide[to])) {
                    for (&factor, sum) in factors[to].iter().zip(sums[density * wide[to]..].chunks(doubles[to])) {
                        add_scaled(width, factor, sum, slot);
                    }
                }
            }
        }
        Ok(result)
    }
}

/// `sum += factor * values`, for real values (`width` 1) or complex ones.
#[inline]
pub fn add_scaled(width: usize, factor: Complex64, values: &[f64], sum: &mut [f64]) {
    if width == 1 {
        sum.iter_mut().zip(values).for_each(|(slot, value)| *slot += factor.re * value);
    } else {
        let pairs =
            bytemuck::cast_slice_mut::<_, Complex64>(sum).iter_mut().zip(bytemuck::cast_slice::<_, Complex64>(values));
        pairs.for_each(|(slot, value)| *slot += factor * value);
    }
}

/// The points in the lanes of one work item.
struct Bundle {
    point: [Line; 3],
    normal: [Line; 3],
    /// The index of the source that must not pair with each; in a transposed pass, their own.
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
    fn new<V: Lanes, F: Formula, const WIDTH: usize>() -> Self {
        // As many vectors of targets as the registers hold, with their sums.
        if const { F::SHAPE.outputs == 1 && V::REGISTERS > 16 } {
            Self::with::<V, F, WIDTH, 4>()
        } else {
            Self::with::<V, F, WIDTH, 2>()
        }
    }

    fn with<V: Lanes, F: Formula, const WIDTH: usize, const K: usize>() -> Self {
        Self {
            lanes: K * V::N,
            doubles: [F::SHAPE.inputs * WIDTH, F::SHAPE.outputs * WIDTH],
            quick: |pass, bundle, block, total| pass.quick::<Wide<V, K>, F, WIDTH>(bundle, block, total),
            general: |pass, bundle, block, [partial, total]| {
                pass.general::<V, F, WIDTH>(K, bundle, block, partial, total)
            },
        }
    }
}

#[inline(always)]
fn load3<V: Lanes>(lines: &[Line; 3], lane: usize) -> [V; 3] {
    [V::load(&lines[0][lane..]), V::load(&lines[1][lane..]), V::load(&lines[2][lane..])]
}

impl Pass<'_> {
    fn start<F: Formula>(&self, engine: Engine, width: usize, sums: &mut [f64]) -> Result<()> {
        let loops = if const { F::SHAPE.waves } && width == 2 {
            dispatch!(engine.level, V => Loops::new::<V, F, 2>())
        } else {
            dispatch!(engine.level, V => Loops::new::<V, F, 1>())
        };
        self.run(engine, &loops, sums)
    }

    fn run(&self, engine: Engine, loops: &Loops, sums: &mut [f64]) -> Result<()> {
        let per_point = self.count * loops.doubles[usize::from(!self.transpose)];
        let cost = 0.4 * sums.len() as f64 * self.stream.points.len() as f64;
        let chunks = sums.chunks_mut(loops.lanes * per_point).enumerate();
        let scratch = || Ok([zeros::<Line>(per_point)?, zeros::<Line>(per_point)?]);
        engine.run(cost, chunks, scratch, |[total, partial], (chunk, sums)| {
            let points = chunk * loops.lanes..chunk * loops.lanes + sums.len() / per_point;
            let (bundle, partners) = (self.bundle(points.clone()), self.partners.get(points).unwrap_or(&[]));
            let next_careful =
                |from: usize| partners.iter().copied().filter(|&partner| partner >= from).min().unwrap_or(NO_PARTNER);
            let (mut careful, mut first, end) = (next_careful(0), 0, self.stream.points.len());
            total.as_flattened_mut().fill(0.0);
            while first < end {
                let mut block = first..(first + BLOCK).min(end);
                if self.transpose || self.count > 1 {
                    (loops.general)(self, &bundle, block.clone(), [partial, total]);
                } else if careful == first {
                    block.end = block.end.min(first + loops.lanes);
                    (loops.general)(self, &bundle, block.clone(), [partial, total]);
                    careful = next_careful(block.end);
                } else {
                    block.end = block.end.min(careful);
                    (loops.quick)(self, &bundle, block.clone(), total);
                }
                first = block.end;
            }
            for (lane, sums) in sums.chunks_mut(per_point).enumerate() {
                sums.iter_mut().zip(&*total).for_each(|(sum, total)| *sum = total[lane]);
            }
            Ok(())
        })
    }

    /// Spare lanes repeat the last point.
    fn bundle(&self, points: Range<usize>) -> Bundle {
        let line =
            |value: &dyn Fn(usize) -> f64| std::array::from_fn(|lane| value((points.start + lane).min(points.end - 1)));
        Bundle {
            point: [0, 1, 2].map(|c| line(&|index| self.lanes.points[index][c])),
            normal: [0, 1, 2].map(|c| line(&|index| self.lanes.normals.get(index).map_or(0.0, |normal| normal[c]))),
            key: line(&|index| if self.transpose { index } else { self.partners[index] } as f64),
        }
    }

    /// One density, and no pair to leave out.
    fn quick<V: Lanes, F: Formula, const WIDTH: usize>(
        &self,
        bundle: &Bundle,
        block: Range<usize>,
        total: &mut [Line],
    ) {
        vectorised!(V, {
            let (inputs, outputs) = (F::SHAPE.inputs * WIDTH, F::SHAPE.outputs * WIDTH);
            let (points, normals) = (&self.stream.points[block.clone()], &self.stream.normals[block.clone()]);
            let (target, target_normal, values) =
                (load3(&bundle.point, 0), load3(&bundle.normal, 0), &self.values[block.start * inputs..]);
            let mut sums = [V::zero(); MAX_DOUBLES];
            for j in 0..points.len() {
                let offset = sub(target, V::splat3(points[j]));
                let channels = channels::<V, F, WIDTH>(self.kappa, offset, [V::splat3(normals[j]), target_normal]);
                couple::<V, F, WIDTH, false>(&channels, &values[j * inputs..][..inputs], &mut sums);
            }
            for c in 0..outputs {
                (V::load(&total[c]) + sums[c]).store(&mut total[c]);
            }
        });
    }

    /// Any number of densities, either way round, leaving out the partners.
    fn general<V: Lanes, F: Formula, const WIDTH: usize>(
        &self,
        vectors: usize,
        bundle: &Bundle,
        block: Range<usize>,
        partial: &mut [Line],
        total: &mut [Line],
    ) {
        vectorised!(V, {
            let (inputs, outputs) = (F::SHAPE.inputs * WIDTH, F::SHAPE.outputs * WIDTH);
            let (read, written) = if self.transpose { (outputs, inputs) } else { (inputs, outputs) };
            partial.as_flattened_mut().fill(0.0);
            for j in block {
                let (point, normal) = (V::splat3(self.stream.points[j]), V::splat3(self.stream.normals[j]));
                let key = V::splat(if self.transpose { self.partners[j] } else { j } as f64);
                for lane in (0..vectors).map(|k| k * V::N) {
                    let (own, own_normal) = (load3(&bundle.point, lane), load3(&bundle.normal, lane));
                    let (offset, normals) = if self.transpose {
                        (sub(point, own), [own_normal, normal])
                    } else {
                        (sub(own, point), [normal, own_normal])
                    };
                    let mut channels = channels::<V, F, WIDTH>(self.kappa, offset, normals);
                    let partners = (V::load(&bundle.key[lane..]) - key).magnitude().below(V::splat(0.5));
                    for c in 0..F::SHAPE.channels {
                        for part in 0..WIDTH {
                            channels[c][part] = V::select(partners, V::zero(), channels[c][part]);
                        }
                    }
                    for density in 0..self.count {
                        let (values, lines) =
                            (&self.values[(j * self.count + density) * read..], &mut partial[density * written..]);
                        match self.transpose {
                            true => couple_lines::<V, F, WIDTH, true>(
                                &channels,
                                &values[..outputs],
                                &mut lines[..inputs],
                                lane,
                            ),
                            false => couple_lines::<V, F, WIDTH, false>(
                                &channels,
                                &values[..inputs],
                                &mut lines[..outputs],
                                lane,
                            ),
                        }
                    }
                }
            }
        });
        add_scaled(1, Complex64::ONE, partial.as_flattened(), total.as_flattened_mut());
    }
}

/// `couple` onto sums in memory.
#[inline(always)]
fn couple_lines<V: Lanes, F: Formula, const WIDTH: usize, const TRANSPOSE: bool>(
    channels: &[[V; WIDTH]; MAX_CHANNELS],
    values: &[f64],
    lines: &mut [Line],
    lane: usize,
) {
    let mut sums = [V::zero(); MAX_DOUBLES];
    for c in 0..lines.len() {
        sums[c] = V::load(&lines[c][lane..]);
    }
    couple::<V, F, WIDTH, TRANSPOSE>(channels, values, &mut sums);
    for c in 0..lines.len() {
        sums[c].store(&mut lines[c][lane..]);
    }
}

/// The channels of a kernel, real and imaginary, given the normals of source and target.
#[inline(always)]
fn channels<V: Lanes, F: Formula, const WIDTH: usize>(
    kappa: Complex64,
    offset: [V; 3],
    [source_normal, target_normal]: [[V; 3]; 2],
) -> [[V; WIDTH]; MAX_CHANNELS] {
    let square = dot(offset, offset);
    let inverse = square.inverse_root();
    let radial = if WIDTH == 2 { wave_radial(kappa, square * inverse, inverse) } else { [static_radial(inverse); 2] };
    let mut channels = [[V::zero(); WIDTH]; MAX_CHANNELS];
    for part in 0..WIDTH {
        let pair = PointPair { offset, source_normal, target_normal, radial: radial[part] };
        for c in 0..F::SHAPE.channels {
            channels[c][part] = F::channel(&pair, c);
        }
    }
    channels
}

/// Adds the kernel's matrix, or its transpose, times `values` to `sums`.
#[inline(always)]
fn couple<V: Lanes, F: Formula, const WIDTH: usize, const TRANSPOSE: bool>(
    channels: &[[V; WIDTH]; MAX_CHANNELS],
    values: &[f64],
    sums: &mut [V],
) {
    for k in 0..F::SHAPE.couplings.len() {
        let coupling = F::SHAPE.couplings[k];
        let (from, to) = if TRANSPOSE { (coupling.output, coupling.input) } else { (coupling.input, coupling.output) };
        for part in 0..WIDTH {
            for other in 0..WIDTH {
                let (channel, sum) = (channels[coupling.channel][part], &mut sums[to * WIDTH + (part ^ other)]);
                let value = V::splat(values[from * WIDTH + other] * coupling.factor.abs());
                let negative = (coupling.factor < 0.0) != (part + other == 2);
                *sum = if negative { channel.fnma(value, *sum) } else { channel.fma(value, *sum) };
            }
        }
    }
}
