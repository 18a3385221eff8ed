//! The Stokes kernels, for unit viscosity. Each is a symmetric matrix, with six channels.

use super::factor::Factor;
use super::formula::{Formula, Pair, Signature};
use super::matrix::{MATRIX, outer, outer_plus, symmetric};
use super::papkovich::{self, FORCE, INCOMPRESSIBLE};

static STRESS: Factor = Factor { poles: |site, c| papkovich::stress(site, INCOMPRESSIBLE, c), ..papkovich::STRESS };
static VELOCITY: Factor =
    Factor { poles: |site, c| papkovich::displacement(site, INCOMPRESSIBLE, c), ..papkovich::DISPLACEMENT };

const STRESSLET: Signature =
    Signature { radial: [false, false, true], harmonics: 4, at_source: &STRESS, at_target: &VELOCITY, ..MATRIX };

/// (g0 I + g1 d dᵀ)/2.
pub struct StokesSlp;

impl Formula for StokesSlp {
    const SIGNATURE: Signature = Signature {
        couplings: &symmetric(0.5),
        radial: [true, true, false],
        harmonics: 2,
        dimension: 1,
        at_source: &FORCE,
        ..STRESSLET
    };

    #[inline(always)]
    fn channel<P: Pair>(pair: &P, c: usize) -> P::Value {
        outer_plus(pair, pair.radial(1), pair.radial(0), c)
    }
}

/// g2 (d·n_y) d dᵀ.
pub struct StokesDlp;

impl Formula for StokesDlp {
    const SIGNATURE: Signature = Signature { source_normal: true, ..STRESSLET };

    #[inline(always)]
    fn channel<P: Pair>(pair: &P, c: usize) -> P::Value {
        outer(pair, pair.radial(2) * pair.along_source_normal(), c)
    }
}

/// -g2 (d·n_x) d dᵀ.
pub struct StokesTraction;

impl Formula for StokesTraction {
    const SIGNATURE: Signature = Signature {
        couplings: &symmetric(-1.0),
        target_normal: true,
        at_source: &VELOCITY,
        at_target: &STRESS,
        ..STRESSLET
    };

    #[inline(always)]
    fn channel<P: Pair>(pair: &P, c: usize) -> P::Value {
        outer(pair, pair.radial(2) * pair.along_target_normal(), c)
    }
}
