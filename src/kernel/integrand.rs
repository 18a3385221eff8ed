//! Linear combinations of kernels at one wavenumber.

use super::formula::{Coupling, Signature};
use super::list::Kernel;
use super::papkovich::INCOMPRESSIBLE;
use crate::error::{Result, ensure};
use crate::numbers::Numbers;
use num_complex::Complex64;

/// The largest |κ| times the size of the scene; beyond it the phase has few correct digits.
const MAX_PHASE: f64 = 1e8;

pub type Term = (Kernel, Complex64);

/// What an operator integrates: kernels that share their channels, each once, with their coefficients.
#[derive(Clone, PartialEq)]
pub struct Integrand {
    pub terms: Vec<Term>,
    /// `None` means Laplace or Stokes, and real arrays.
    pub kappa: Option<Complex64>,
    /// Whether the density times the area is what is smooth between the nodes, and not the density itself.
    pub flux: bool,
    /// Poisson's ratio, for the elastic kernels.
    pub poisson: f64,
}

impl Integrand {
    pub fn new(given: &[Term], kappa: Option<Complex64>) -> Result<Self> {
        ensure!(!given.is_empty(), InvalidArgument, "count = 0; combine at least one kernel");
        let wavenumber = kappa.unwrap_or_default();
        ensure!(wavenumber.is_finite(), NotFinite, "kappa = {wavenumber}; pass a finite wavenumber");
        let widest = widest(given);
        let mut terms = Vec::<Term>::new();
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
                kappa.is_none() || kernel.signature().waves,
                Unsupported,
                "{kernel:?} has no wavenumber; pass no kappa"
            );
            ensure!(
                couplings_agree(kernel.signature(), widest.signature()),
                Unsupported,
                "{kernel:?} and {widest:?} cannot be combined; make an operator for each"
            );
            match terms.iter_mut().find(|term| term.0 == kernel) {
                Some(term) => term.1 += coefficient,
                None => terms.push((kernel, coefficient)),
            }
        }
        Ok(Self { terms, kappa, flux: false, poisson: INCOMPRESSIBLE })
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

    pub fn numbers(&self) -> Numbers {
        Numbers::of(self.kappa)
    }

    /// The term with the most channels, which has the inputs, outputs and couplings of all.
    pub fn widest(&self) -> Kernel {
        widest(&self.terms)
    }

    /// That term's.
    pub fn signature(&self) -> &'static Signature {
        self.widest().signature()
    }

    pub fn signatures(&self) -> impl Iterator<Item = &'static Signature> + '_ {
        self.terms.iter().map(|term| term.0.signature())
    }

    pub fn is_elastic(&self) -> bool {
        self.signatures().any(|signature| signature.elastic)
    }

    /// Whether any term uses g_m.
    pub fn uses(&self, m: usize) -> bool {
        self.signatures().any(|signature| signature.radial[m])
    }

    /// The doubles of a density at a node.
    pub fn input_doubles(&self) -> usize {
        self.terms[0].0.inputs() * self.numbers().doubles()
    }

    /// The doubles of a result at a target.
    pub fn output_doubles(&self) -> usize {
        self.terms[0].0.outputs() * self.numbers().doubles()
    }
}

fn widest(terms: &[Term]) -> Kernel {
    terms.iter().map(|term| term.0).max_by_key(|kernel| kernel.signature().channels).unwrap_or(terms[0].0)
}

/// Whether one kernel's couplings are the first of another's, times one factor. Only then can they share channels.
fn couplings_agree(narrow: &Signature, wide: &Signature) -> bool {
    let ratio = narrow.couplings[0].factor / wide.couplings[0].factor;
    let agree = |(a, b): (&Coupling, &Coupling)| {
        (a.output, a.input, a.channel) == (b.output, b.input, b.channel) && a.factor == ratio * b.factor
    };
    let rest_is_apart = wide.couplings.iter().skip(narrow.couplings.len()).all(|rest| rest.channel >= narrow.channels);
    (narrow.inputs, narrow.outputs, narrow.parity) == (wide.inputs, wide.outputs, wide.parity)
        && narrow.couplings.len() <= wide.couplings.len()
        && narrow.couplings.iter().zip(wide.couplings).all(agree)
        && rest_is_apart
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn kernels_of_one_size_need_not_share_channels() {
        let stokes = Kernel::StokesSlp.signature();
        let crossed = Signature { parity: stokes.parity, ..*Kernel::BiotSavart.signature() };
        assert!(couplings_agree(Kernel::StokesTraction.signature(), stokes) && !couplings_agree(&crossed, stokes));
    }
}
