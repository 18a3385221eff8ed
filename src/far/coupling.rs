//! A kernel between two vectors of points, and its product with a density.

use super::pairs::{Line, Pass};
use crate::kernel::point::PointPair;
use crate::kernel::{Coupling, Formula, MAX_CHANNELS};
use crate::simd::Lanes;

/// The most doubles that a density or a result has at a point.
pub const MAX_DOUBLES: usize = 8;
/// The compiler unrolls a loop over so many couplings. One that it does not unroll is three times slower.
const UNROLLED: usize = 9;

/// The real and the imaginary part of each channel.
pub type Channels<V, const DOUBLES: usize> = [[V; DOUBLES]; MAX_CHANNELS];

/// A kernel's channels, given the radial functions and the normals of source and target.
#[inline(always)]
pub fn channels<V: Lanes, F: Formula, const DOUBLES: usize>(
    &Pass { poisson, .. }: &Pass,
    offset: [V; 3],
    radial: [[V; 3]; 2],
    [source_normal, target_normal]: [[V; 3]; 2],
) -> Channels<V, DOUBLES> {
    let mut channels = [[V::zero(); DOUBLES]; MAX_CHANNELS];
    for part in 0..DOUBLES {
        let pair = PointPair { offset, source_normal, target_normal, radial: radial[part], poisson };
        for c in 0..F::SIGNATURE.channels {
            channels[c][part] = F::channel(&pair, c);
        }
    }
    channels
}

/// The normals of source and target that give a scalar kernel's entry in the other direction, at the same offset.
///
/// Such a kernel is the same with the offset and both normals reversed, and normals are cheaper to reverse. One with a
/// cross product would not be, and the table of kernels in the tests would show it.
#[inline(always)]
pub fn reversed<V: Lanes>([source, target]: [[V; 3]; 2]) -> [[V; 3]; 2] {
    [opposite(target), opposite(source)]
}

#[inline(always)]
pub fn opposite<V: Lanes>([x, y, z]: [V; 3]) -> [V; 3] {
    [-x, -y, -z]
}

/// The doubles of a density, for each lane.
pub trait Density<V>: Copy {
    fn scaled(self, double: usize, factor: f64) -> V;
}

/// One point's, in all lanes.
#[derive(Clone, Copy)]
pub struct Spread<'a>(pub &'a [f64]);

impl<V: Lanes> Density<V> for Spread<'_> {
    #[inline(always)]
    fn scaled(self, double: usize, factor: f64) -> V {
        V::splat(self.0[double] * factor)
    }
}

/// A line for each double, from a lane on.
#[derive(Clone, Copy)]
pub struct InLanes<'a>(pub &'a [Line], pub usize);

impl<V: Lanes> Density<V> for InLanes<'_> {
    #[inline(always)]
    fn scaled(self, double: usize, factor: f64) -> V {
        V::load(&self.0[double][self.1..]).times(factor)
    }
}

/// Adds the kernel's matrix, or its transpose, times `values` to `sums`.
#[inline(always)]
pub fn couple<V: Lanes, F: Formula, const DOUBLES: usize, const TRANSPOSE: bool>(
    channels: &Channels<V, DOUBLES>,
    values: impl Density<V>,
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
    channels: &Channels<V, DOUBLES>,
    values: impl Density<V>,
    sums: &mut [V],
) {
    let (from, to) = if TRANSPOSE { (coupling.output, coupling.input) } else { (coupling.input, coupling.output) };
    for part in 0..DOUBLES {
        for other in 0..DOUBLES {
            let channel = channels[coupling.channel][part];
            let sum = &mut sums[to * DOUBLES + (part ^ other)];
            let value = values.scaled(from * DOUBLES + other, coupling.factor.abs());
            let negative = (coupling.factor < 0.0) != (part + other == 2);
            *sum = if negative { channel.fnma(value, *sum) } else { channel.fma(value, *sum) };
        }
    }
}
