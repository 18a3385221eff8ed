//! Kelvin's displacement, for unit shear modulus: 4πU = ((3 - 4ν) g0 I + g1 d dᵀ)/(4 - 4ν).

use super::formula::{Formula, Pair, Signature};
use super::matrix::{MATRIX, outer_plus};
use super::papkovich::{DISPLACEMENT, FORCE};

pub struct ElasticSlp;

impl Formula for ElasticSlp {
    const SIGNATURE: Signature = Signature {
        elastic: true,
        radial: [true, true, false],
        dimension: 1,
        at_source: &FORCE,
        at_target: &DISPLACEMENT,
        ..MATRIX
    };

    #[inline(always)]
    fn channel<P: Pair>(pair: &P, c: usize) -> P::Value {
        let share = 0.25 / (1.0 - pair.poisson());
        let diagonal = pair.times(pair.radial(0), (3.0 - 4.0 * pair.poisson()) * share);
        outer_plus(pair, pair.times(pair.radial(1), share), diagonal, c)
    }
}
