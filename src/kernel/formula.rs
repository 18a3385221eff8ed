//! What a kernel's file states: its signature, and its channels in terms of a pair of points.

use super::factor::{Factor, VALUE};
use crate::vector::Ring;

pub const MAX_CHANNELS: usize = 9;

/// Entry (output, input) of a kernel's matrix is `factor` times a channel.
#[derive(Clone, Copy)]
pub struct Coupling {
    pub output: usize,
    pub input: usize,
    pub channel: usize,
    pub factor: f64,
}

pub const fn couple(output: usize, input: usize, channel: usize, factor: f64) -> Coupling {
    Coupling { output, input, channel, factor }
}

/// What the generic code must know of a kernel.
pub struct Signature {
    pub inputs: usize,
    pub outputs: usize,
    pub channels: usize,
    pub couplings: &'static [Coupling],
    /// Whether it has a Helmholtz form.
    pub waves: bool,
    /// Whether it needs Poisson's ratio.
    pub elastic: bool,
    /// Which of g0, g1 and g2 it uses. A sum may pass any number for the others.
    pub radial: [bool; 3],
    /// Whether it is linear in the source's normal, which then carries the area element.
    pub source_normal: bool,
    pub target_normal: bool,
    /// Along a ray of the surface it is Σ t^(lowest + n) c_n, with c_n of trigonometric degree 3n + `harmonics`.
    pub lowest: i32,
    pub harmonics: usize,
    /// Its integral has the unit of the density times length to this power.
    pub dimension: i32,
    /// The multiple of the density that is added on the surface.
    pub jump: f64,
    /// The sign that its usual density takes under stellarator symmetry.
    pub parity: f64,
    /// The same kernel for a tree sum.
    pub at_source: &'static Factor,
    pub at_target: &'static Factor,
}

impl Signature {
    /// A scalar, weakly singular kernel made of g1, from which the others state their differences.
    pub const BASE: Self = Self {
        inputs: 1,
        outputs: 1,
        channels: 1,
        couplings: &[couple(0, 0, 0, 1.0)],
        waves: true,
        elastic: false,
        radial: [false, true, false],
        source_normal: false,
        target_normal: false,
        lowest: -1,
        harmonics: 2,
        dimension: 0,
        jump: 0.0,
        parity: 1.0,
        at_source: &VALUE,
        at_target: &VALUE,
    };
}

/// A source and a target, as numbers or as series along a ray.
pub trait Pair {
    type Value: Ring;
    /// Component `c` of d.
    fn offset(&self, c: usize) -> Self::Value;
    /// Component `c` of n_y.
    fn source_normal(&self, c: usize) -> Self::Value;
    /// Component `c` of n_x.
    fn target_normal(&self, c: usize) -> Self::Value;
    /// d·n_y. On the surface it vanishes to second order, which a series must know.
    fn along_source_normal(&self) -> Self::Value;
    /// d·n_x, likewise.
    fn along_target_normal(&self) -> Self::Value;
    /// n_x·n_y.
    fn normals(&self) -> Self::Value;
    /// The real or the imaginary part of g0, g1 or g2.
    fn radial(&self, m: usize) -> Self::Value;
    /// Poisson's ratio, ν.
    fn poisson(&self) -> f64;
    fn times(&self, value: Self::Value, factor: f64) -> Self::Value;
}

pub trait Formula {
    const SIGNATURE: Signature;
    /// 4π times channel `c`. It must be linear in the radial functions.
    fn channel<P: Pair>(pair: &P, c: usize) -> P::Value;
}
