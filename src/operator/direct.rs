//! Direct sums over all sources: targets in the lanes, sources broadcast one at a time.

use crate::engine::Engine;
use crate::error::Result;
use crate::kernel::point::{PointPair, static_radial, wave_radial};
use crate::kernel::{Formula, Integrand, Layers, MAX_CHANNELS, with_formula};
use crate::memory::zeros;
use crate::simd::{Lanes, dispatch, vectorised};
use crate::surface::Nodes;
use crate::vector::{Point, dot, sub};
use num_complex::Complex64;
use std::f64::consts::PI;
use std::ops::Range;

/// Sources are summed in blocks of this many, which slows the growth of round-off.
const BLOCK: usize = 128;
/// The most vectors of targets that go through the sources together.
const MAX_GROUP: usize = 4;
/// The most doubles that a result has at a target.
const MAX_DOUBLES: usize = 6;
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

/// One vector of the points in the lanes.
#[derive(Clone, Copy)]
struct Bundle<V> {
    point: [V; 3],
    normal: [V; 3],
    /// The index of the source that must not pair with them; in a transposed pass, their own.
    key: V,
}

type Bundles<V> = [Bundle<V>; MAX_GROUP];

/// The inner loops of one kernel, so that the code around them is compiled once.
struct Loops<V> {
    group: usize,
    /// The doubles of a density and of a result.
    doubles: [usize; 2],
    quick: fn(&Pass, &Bundles<V>, Range<usize>, &mut [V]),
    general: fn(&Pass, &Bundles<V>, Range<usize>, [&mut [V]; 2]),
}

impl Pass<'_> {
    fn start<F: Formula>(&self, engine: Engine, width: usize, sums: &mut [f64]) -> Result<()> {
        if const { F::SHAPE.waves } && width == 2 {
            dispatch!(engine.level, V => self.run(engine, &Self::loops::<V, F, 2>(), sums))
        } else {
            dispatch!(engine.level, V => self.run(engine, &Self::loops::<V, F, 1>(), sums))
        }
    }

    fn loops<V: Lanes, F: Formula, const WIDTH: usize>() -> Loops<V> {
        Loops {
            group: Self::group::<V, F, WIDTH>(),
            doubles: [F::SHAPE.inputs * WIDTH, F::SHAPE.outputs * WIDTH],
            quick: |pass, bundles, block, total| pass.quick::<V, F, WIDTH>(bundles, block, total),
            general: |pass, bundles, block, [partial, total]| {
                pass.general::<V, F, WIDTH>(bundles, block, partial, total)
            },
        }
    }

    /// The vectors of targets whose sums and coordinates fit in the registers.
    const fn group<V: Lanes, F: Formula, const WIDTH: usize>() -> usize {
        let light = WIDTH == 1 && F::SHAPE.outputs == 1;
        if light || (V::REGISTERS > 16 && F::SHAPE.outputs == 1) { MAX_GROUP } else { 2 }
    }

    #[inline(never)]
    fn run<V: Lanes>(&self, engine: Engine, loops: &Loops<V>, sums: &mut [f64]) -> Result<()> {
        let (group, per_point) = (loops.group, self.count * loops.doubles[usize::from(!self.transpose)]);
        let cost = 0.4 * sums.len() as f64 * self.stream.points.len() as f64;
        let chunks = sums.chunks_mut(group * V::N * per_point).enumerate();
        let scratch = || Ok([zeros::<V>(group * per_point)?, zeros::<V>(group * per_point)?]);
        engine.run(cost, chunks, scratch, |[total, partial], (chunk, sums)| {
            let points = chunk * group * V::N..chunk * group * V::N + sums.len() / per_point;
            let bundles = self.bundles::<V>(points.clone());
            let partners = self.partners.get(points).unwrap_or(&[]);
            let next_careful =
                |from: usize| partners.iter().copied().filter(|&partner| partner >= from).min().unwrap_or(NO_PARTNER);
            let mut careful = next_careful(0);
            total.fill(V::zero());
            for first in (0..self.stream.points.len()).step_by(BLOCK) {
                let block = first..(first + BLOCK).min(self.stream.points.len());
                if careful < block.end || self.transpose || self.count > 1 {
                    careful = next_careful(block.end);
                    (loops.general)(self, &bundles, block, [partial, total]);
                } else {
                    (loops.quick)(self, &bundles, block, total);
                }
            }
            for (k, sums) in sums.chunks_mut(per_point).enumerate() {
                let totals = &total[k / V::N * per_point..];
                sums.iter_mut().zip(totals).for_each(|(sum, total)| *sum = total.lanes()[k % V::N]);
            }
            Ok(())
        })
    }

    /// Spare lanes repeat the last point.
    fn bundles<V: Lanes>(&self, points: Range<usize>) -> Bundles<V> {
        let mut bundles = [Bundle { point: [V::zero(); 3], normal: [V::zero(); 3], key: V::zero() }; MAX_GROUP];
        for k in 0..MAX_GROUP * V::N {
            let (bundle, lane, index) = (&mut bundles[k / V::N], k % V::N, (points.start + k).min(points.end - 1));
            for c in 0..3 {
                bundle.point[c].lanes_mut()[lane] = self.lanes.points[index][c];
                bundle.normal[c].lanes_mut()[lane] = self.lanes.normals.get(index).map_or(0.0, |normal| normal[c]);
            }
            bundle.key.lanes_mut()[lane] = if self.transpose { index } else { self.partners[index] } as f64;
        }
        bundles
    }

    /// One density, and no pair to leave out.
    fn quick<V: Lanes, F: Formula, const WIDTH: usize>(
        &self,
        bundles: &Bundles<V>,
        block: Range<usize>,
        total: &mut [V],
    ) {
        vectorised!(V, {
            let (group, inputs, outputs) =
                (Self::group::<V, F, WIDTH>(), F::SHAPE.inputs * WIDTH, F::SHAPE.outputs * WIDTH);
            let sources = self.stream.points[block.clone()].iter().zip(&self.stream.normals[block.clone()]);
            let mut sums = [[V::zero(); MAX_DOUBLES]; MAX_GROUP];
            for ((&point, &normal), values) in sources.zip(self.values[block.start * inputs..].chunks_exact(inputs)) {
                macro_rules! unrolled {
                    ($($k:literal)*) => {$(if $k < group {
                        let offset = sub(bundles[$k].point, V::splat3(point));
                        let normals = [V::splat3(normal), bundles[$k].normal];
                        let channels = channels::<V, F, WIDTH>(self.kappa, offset, dot(offset, offset), normals);
                        couple::<V, F, WIDTH, false>(&channels, values, &mut sums[$k]);
                    })*};
                }
                unrolled!(0 1 2 3);
            }
            for k in 0..group {
                for c in 0..outputs {
                    total[k * outputs + c] = total[k * outputs + c] + sums[k][c];
                }
            }
        });
    }

    /// Any number of densities, either way round, leaving out the partners.
    fn general<V: Lanes, F: Formula, const WIDTH: usize>(
        &self,
        bundles: &[Bundle<V>],
        block: Range<usize>,
        partial: &mut [V],
        total: &mut [V],
    ) {
        vectorised!(V, {
            let (inputs, outputs) = (F::SHAPE.inputs * WIDTH, F::SHAPE.outputs * WIDTH);
            let (read, written) = if self.transpose { (outputs, inputs) } else { (inputs, outputs) };
            partial.fill(V::zero());
            for j in block {
                let (point, normal) = (V::splat3(self.stream.points[j]), V::splat3(self.stream.normals[j]));
                let key = V::splat(if self.transpose { self.partners[j] } else { j } as f64);
                let values = &self.values[j * self.count * read..][..self.count * read];
                for k in 0..Self::group::<V, F, WIDTH>() {
                    let (bundle, sums) =
                        (&bundles[k], &mut partial[k * self.count * written..][..self.count * written]);
                    let (offset, normals) = match self.transpose {
                        true => (sub(point, bundle.point), [bundle.normal, normal]),
                        false => (sub(bundle.point, point), [normal, bundle.normal]),
                    };
                    let mut channels = channels::<V, F, WIDTH>(self.kappa, offset, dot(offset, offset), normals);
                    let partners = (bundle.key - key).magnitude().below(V::splat(0.5));
                    for c in 0..F::SHAPE.channels {
                        for part in 0..WIDTH {
                            channels[c][part] = V::select(partners, V::zero(), channels[c][part]);
                        }
                    }
                    for density in 0..self.count {
                        let (values, sums) = (&values[density * read..], &mut sums[density * written..]);
                        match self.transpose {
                            true => couple::<V, F, WIDTH, true>(&channels, &values[..outputs], &mut sums[..inputs]),
                            false => couple::<V, F, WIDTH, false>(&channels, &values[..inputs], &mut sums[..outputs]),
                        }
                    }
                }
            }
            for (total, &partial) in total.iter_mut().zip(&*partial) {
                *total = *total + partial;
            }
        });
    }
}

/// The channels of a kernel, real and imaginary, given the normals of source and target.
#[inline(always)]
fn channels<V: Lanes, F: Formula, const WIDTH: usize>(
    kappa: Complex64,
    offset: [V; 3],
    square: V,
    [source_normal, target_normal]: [[V; 3]; 2],
) -> [[V; WIDTH]; MAX_CHANNELS] {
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
