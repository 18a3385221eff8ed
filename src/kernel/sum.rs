//! Linear combinations of kernels at one wavenumber.

use super::formulas::{Dlp, Dlpn, Slp, Slpn};
use super::{Coupling, Formula, Kernel, Pair, Shape, couple};
use crate::error::{Result, ensure};
use num_complex::Complex64;

/// The largest |κ| times the size of the scene; beyond it the phase has few correct digits.
const MAX_PHASE: f64 = 1e8;

pub type Term = (Kernel, Complex64);

/// What an operator integrates: kernels of one shape, each once, with their coefficients.
#[derive(Clone)]
pub struct Integrand {
    pub terms: Vec<Term>,
    /// `None` means Laplace or Stokes, and real arrays.
    pub kappa: Option<Complex64>,
}

impl Integrand {
    pub fn new(given: &[Term], kappa: Option<Complex64>) -> Result<Self> {
        ensure!(!given.is_empty(), InvalidArgument, "count = 0; combine at least one kernel");
        let wavenumber = kappa.unwrap_or_default();
        ensure!(wavenumber.is_finite(), NotFinite, "kappa = {wavenumber}; pass a finite wavenumber");
        let (first, mut terms) = (given[0].0, Vec::<Term>::new());
        for &(kernel, coefficient) in given {
            ensure!(
                coefficient.is_finite(),
                NotFinite,
                "the coefficient of {kernel:?} is {coefficient}; pass a finite one"
            );
            ensure!(
                kappa.is_some() || coefficient.im == 0.0,
                InvalidArgument,
                "the coefficient of {kernel:?} is complex but the arrays are real; pass kappa = 0 for complex Laplace"
            );
            ensure!(
                kappa.is_none() || kernel.shape().waves,
                Unsupported,
                "{kernel:?} has no wavenumber; pass no kappa"
            );
            ensure!(
                (kernel.inputs(), kernel.outputs(), kernel.shape().parity)
                    == (first.inputs(), first.outputs(), first.shape().parity),
                Unsupported,
                "{first:?} and {kernel:?} act on different kinds of field; make an operator for each"
            );
            match terms.iter_mut().find(|term| term.0 == kernel) {
                Some(term) => term.1 += coefficient,
                None => terms.push((kernel, coefficient)),
            }
        }
        Ok(Self { terms, kappa })
    }

    pub fn single(kernel: Kernel, kappa: Option<Complex64>) -> Result<Self> {
        Self::new(&[(kernel, Complex64::ONE)], kappa)
    }

    /// Checks the wavenumber against the largest distance that will occur.
    pub fn check_reach(&self, distance: f64) -> Result<()> {
        let kappa = self.wavenumber();
        ensure!(
            kappa.norm() * distance <= MAX_PHASE && -kappa.im * distance <= 600.0,
            Limit,
            "kappa = {kappa:e} is too large for distances of {distance:.3e}; keep |kappa| r <= {MAX_PHASE:e} and Im(kappa) r >= -600"
        );
        Ok(())
    }

    pub fn wavenumber(&self) -> Complex64 {
        self.kappa.unwrap_or_default()
    }

    /// The doubles in a value: 1 if real, 2 if complex.
    pub fn width(&self) -> usize {
        1 + usize::from(self.kappa.is_some())
    }

    /// The shape of the first term, which has the inputs and outputs of all.
    pub fn shape(&self) -> &'static Shape {
        self.terms[0].0.shape()
    }

    pub fn shapes(&self) -> impl Iterator<Item = &'static Shape> + '_ {
        self.terms.iter().map(|term| term.0.shape())
    }

    /// Whether any term uses g_m.
    pub fn uses(&self, m: usize) -> bool {
        self.shapes().any(|shape| shape.radial[m])
    }

    /// The doubles of a density at a node, and of a result at a target.
    pub fn doubles(&self) -> [usize; 2] {
        [self.shape().inputs * self.width(), self.shape().outputs * self.width()]
    }
}

/// The first `COUNT` scalar kernels side by side, each with an input of its own, for summing them in one pass.
pub struct Layers<const COUNT: usize>;

const SIDE_BY_SIDE: [Coupling; 4] =
    [couple(0, 0, 0, 1.0), couple(0, 1, 1, 1.0), couple(0, 2, 2, -1.0), couple(0, 3, 3, 1.0)];

impl<const COUNT: usize> Formula for Layers<COUNT> {
    const SHAPE: Shape = Shape {
        inputs: COUNT,
        channels: COUNT,
        couplings: SIDE_BY_SIDE.split_at(COUNT).0,
        source_normal: true,
        target_normal: COUNT > 2,
        ..Shape::BASE
    };

    #[inline(always)]
    fn channel<P: Pair>(pair: &P, c: usize) -> P::Value {
        match c {
            0 => Slp::channel(pair, 0),
            1 => Dlp::channel(pair, 0),
            2 => Slpn::channel(pair, 0),
            _ => Dlpn::channel(pair, 0),
        }
    }
}
