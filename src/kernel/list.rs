//! The kernels by name. A kernel's line here is all that the library, and the header, need to know of it.

use super::formula::{Formula, Signature};

/// Makes the enum, its list, and `with_formula!`. `$d` is a dollar sign, for the inner macro.
macro_rules! kernels {
    ($d:tt $($(#[$doc:meta])+ $name:ident = $number:literal in $file:ident,)*) => {
        /// A kernel, with target x, source y, d = x - y and r = |d|.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Kernel {
            $($(#[$doc])+ $name = $number,)*
        }

        impl Kernel {
            pub(crate) const ALL: [Self; [$($number),*].len()] = [$(Self::$name),*];
        }

        pub(crate) mod formulas {
            $(pub use crate::kernel::$file::$name;)*
        }

        /// Evaluates an expression with `formula` naming the type of a kernel.
        macro_rules! with_formula {
            ($d kernel:expr, $d formula:ident => $d body:expr) => {
                match $d kernel {
                    $($crate::kernel::Kernel::$name => {
                        type $d formula = $crate::kernel::list::formulas::$name;
                        $d body
                    })*
                }
            };
        }
        pub(crate) use with_formula;
    };
}

kernels! { $
    /// The single layer, `G = exp(i kappa r)/(4 pi r)`.
    Slp = 1 in slp,
    /// The double layer, `dG/dn_y`.
    Dlp = 2 in dlp,
    /// `dG/dn_x`.
    Slpn = 3 in slpn,
    /// `d2G/(dn_x dn_y)`, as a finite part.
    Dlpn = 4 in dlpn,
    /// `grad_x G`, as a principal value: 1 value in, 3 out.
    SlpGradient = 5 in gradient,
    /// The Stokeslet `(I/r + d d^T/r^3)/(8 pi)`: 3 values in, 3 out, as for all that follow.
    StokesSlp = 6 in stokes,
    /// The stresslet `3 (d.n_y) d d^T/(4 pi r^5)`.
    StokesDlp = 7 in stokes,
    /// The Stokeslet's traction, `-3 (d.n_x) d d^T/(4 pi r^5)`.
    StokesTraction = 8 in stokes,
    /// `grad_x G x j`, or curl S: the magnetic field of a surface current j, as a principal value. It may have a kappa.
    BiotSavart = 9 in magnetic,
    /// `B/2 + grad S[n.B] - curl S[n x B]`: the part of a magnetic field B that is due to currents outside.
    VirtualCasing = 10 in magnetic,
    /// `(grad_x grad_x + kappa^2) G j`, or curl curl S: the electric-field operator, as a finite part.
    CurlCurl = 11 in curl_curl,
    /// Kelvin's `((3 - 4 nu) I/r + d d^T/r^3)/(16 pi (1 - nu))`, for unit shear modulus and the options' Poisson's ratio.
    ElasticSlp = 12 in elastic_slp,
    /// Its traction at y, as a principal value, with the stresslet's sign.
    ElasticDlp = 13 in elastic_dlp,
    /// Its traction at x, as a principal value.
    ElasticTraction = 14 in elastic_traction,
}

impl Kernel {
    /// Every kernel. Later releases may have more.
    pub fn all() -> &'static [Self] {
        &Self::ALL
    }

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
