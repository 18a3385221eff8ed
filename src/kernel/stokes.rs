//! The Stokes kernels, for unit viscosity. Each is a symmetric matrix, with six channels.

use super::formula::{Coupling, Formula, Pair, Signature, couple};
use super::papkovich::{DISPLACEMENT, FORCE, STRESS};

/// The row and column of each channel.
const ENTRIES: [[usize; 2]; 6] = [[0, 0], [1, 1], [2, 2], [0, 1], [0, 2], [1, 2]];

const fn symmetric(factor: f64) -> [Coupling; 9] {
    let mut couplings = [couple(0, 0, 0, factor); 9];
    let mut c = 0;
    while c < 6 {
        let [a, b] = ENTRIES[c];
        couplings[3 * a + b] = couple(a, b, c, factor);
        couplings[3 * b + a] = couple(b, a, c, factor);
        c += 1;
    }
    couplings
}

/// Channel `c` of `factor` d dᵀ.
#[inline(always)]
fn outer<P: Pair>(pair: &P, factor: P::Value, c: usize) -> P::Value {
    factor * pair.offset(ENTRIES[c][0]) * pair.offset(ENTRIES[c][1])
}

const STRESSLET: Signature = Signature {
    inputs: 3,
    outputs: 3,
    channels: 6,
    waves: false,
    radial: [false, false, true],
    harmonics: 4,
    at_source: &STRESS,
    at_target: &DISPLACEMENT,
    ..Signature::BASE
};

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
        let outer = outer(pair, pair.radial(1), c);
        if c < 3 { outer + pair.radial(0) } else { outer }
    }
}

/// g2 (d·n_y) d dᵀ.
pub struct StokesDlp;

impl Formula for StokesDlp {
    const SIGNATURE: Signature = Signature { couplings: &symmetric(1.0), source_normal: true, ..STRESSLET };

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
        at_source: &DISPLACEMENT,
        at_target: &STRESS,
        ..STRESSLET
    };

    #[inline(always)]
    fn channel<P: Pair>(pair: &P, c: usize) -> P::Value {
        outer(pair, pair.radial(2) * pair.along_target_normal(), c)
    }
}
