//! The kernels. Each is written once, and serves as a value in sums and as a series in corrections.
//!
//! With d = x - y from source to target and r = |d|, a kernel is 1/4π times a sum of geometric factors and the
//! radial functions g0 = e^(iκr)/r, g1 = -g0'/r and g2 = -g1'/r. For Laplace and Stokes these are 1/r, 1/r³
//! and 3/r⁵. A matrix kernel has a few distinct entries, its channels, and a list of where they stand.

mod dlp;
mod dlpn;
mod gradient;
mod magnetic;
pub(crate) mod point;
mod slp;
mod slpn;
mod stokes;
mod sum;

pub(crate) use sum::{Integrand, Layers, Term};

use crate::vector::Ring;

/// A kernel, with G = e^(iκr)/(4πr), target x, source y and d = x - y.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kernel {
    /// The single layer, G.
    Slp = 1,
    /// The double layer, ∂G/∂n_y.
    Dlp = 2,
    /// The normal derivative of the single layer, ∂G/∂n_x.
    Slpn = 3,
    /// The normal derivative of the double layer, ∂²G/∂n_x∂n_y, as a finite part.
    Dlpn = 4,
    /// ∇_x G, as a principal value: three values for each scalar density.
    SlpGradient = 5,
    /// The Stokeslet (I/r + d dᵀ/r³)/8π, for unit viscosity.
    StokesSlp = 6,
    /// The stresslet 3 (d·n_y) d dᵀ/(4πr⁵).
    StokesDlp = 7,
    /// The traction of the Stokeslet, -3 (d·n_x) d dᵀ/(4πr⁵).
    StokesTraction = 8,
    /// The field ∇_x G × j of a surface current j, as a principal value.
    BiotSavart = 9,
    /// From a total magnetic field B, the part due to currents outside: B/2 + ∇S\[n·B\] - ∇×S\[n×B\].
    VirtualCasing = 10,
}

impl Kernel {
    pub(crate) const ALL: [Self; 10] = [
        Self::Slp,
        Self::Dlp,
        Self::Slpn,
        Self::Dlpn,
        Self::SlpGradient,
        Self::StokesSlp,
        Self::StokesDlp,
        Self::StokesTraction,
        Self::BiotSavart,
        Self::VirtualCasing,
    ];

    /// The number of values that a density has at a node.
    pub fn inputs(self) -> usize {
        self.shape().inputs
    }

    /// The number of values that a result has at a target.
    pub fn outputs(self) -> usize {
        self.shape().outputs
    }

    pub(crate) fn shape(self) -> &'static Shape {
        with_formula!(self, F => &F::SHAPE)
    }
}

/// Evaluates an expression with `$formula` naming the type of a kernel.
macro_rules! with_formula {
    ($kernel:expr, $formula:ident => $body:expr) => {
        $crate::kernel::with_formula!(@ $kernel, $formula, $body,
            Slp Dlp Slpn Dlpn SlpGradient StokesSlp StokesDlp StokesTraction BiotSavart VirtualCasing)
    };
    (@ $kernel:expr, $formula:ident, $body:expr, $($name:ident)*) => {
        match $kernel {
            $($crate::kernel::Kernel::$name => {
                type $formula = $crate::kernel::formulas::$name;
                $body
            })*
        }
    };
}
pub(crate) use with_formula;

pub(crate) mod formulas {
    pub use super::{dlp::*, dlpn::*, gradient::*, magnetic::*, slp::*, slpn::*, stokes::*};
}

pub(crate) const MAX_CHANNELS: usize = 6;

/// Entry (output, input) of a kernel's matrix is `factor` times a channel.
#[derive(Clone, Copy)]
pub(crate) struct Coupling {
    pub output: usize,
    pub input: usize,
    pub channel: usize,
    pub factor: f64,
}

const fn couple(output: usize, input: usize, channel: usize, factor: f64) -> Coupling {
    Coupling { output, input, channel, factor }
}

/// What the generic code must know of a kernel.
pub(crate) struct Shape {
    pub inputs: usize,
    pub outputs: usize,
    pub channels: usize,
    pub couplings: &'static [Coupling],
    /// Whether it has a Helmholtz form.
    pub waves: bool,
    /// Which of g0, g1 and g2 it uses.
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
}

impl Shape {
    /// A scalar, weakly singular kernel made of g1, from which the others state their differences.
    const BASE: Self = Self {
        inputs: 1,
        outputs: 1,
        channels: 1,
        couplings: &[couple(0, 0, 0, 1.0)],
        waves: true,
        radial: [false, true, false],
        source_normal: false,
        target_normal: false,
        lowest: -1,
        harmonics: 2,
        dimension: 0,
        jump: 0.0,
        parity: 1.0,
    };
}

/// A source and a target, as numbers or as series along a ray.
pub(crate) trait Pair {
    type Value: Ring;
    /// Component `c` of d.
    fn offset(&self, c: usize) -> Self::Value;
    /// Component `c` of n_y.
    fn source_normal(&self, c: usize) -> Self::Value;
    /// d·n_y. On the surface it vanishes to second order, which a series must know.
    fn along_source_normal(&self) -> Self::Value;
    /// d·n_x, likewise.
    fn along_target_normal(&self) -> Self::Value;
    /// n_x·n_y.
    fn normals(&self) -> Self::Value;
    /// The real or the imaginary part of g0, g1 or g2.
    fn radial(&self, m: usize) -> Self::Value;
}

pub(crate) trait Formula {
    const SHAPE: Shape;
    /// 4π times channel `c`. It must be linear in the radial functions.
    fn channel<P: Pair>(pair: &P, c: usize) -> P::Value;
}
