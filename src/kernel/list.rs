//! The kernels by name.

use super::formula::{Formula, Signature};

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
        self.signature().inputs
    }

    /// The number of values that a result has at a target.
    pub fn outputs(self) -> usize {
        self.signature().outputs
    }

    pub(crate) fn signature(self) -> &'static Signature {
        with_formula!(self, F => &F::SIGNATURE)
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
                type $formula = $crate::kernel::list::formulas::$name;
                $body
            })*
        }
    };
}
pub(crate) use with_formula;

pub(crate) mod formulas {
    pub use crate::kernel::{dlp::*, dlpn::*, gradient::*, magnetic::*, slp::*, slpn::*, stokes::*};
}
