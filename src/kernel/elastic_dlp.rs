//! The elastic double layer: 4πD = (g2 (d·n) d dᵀ + (1 - 2ν) g1 (d·n I + n dᵀ - d nᵀ))/(2 - 2ν), with n = n_y.

use super::formula::{Formula, Pair, Signature};
use super::matrix::{ENTRIES, MATRIX, SYMMETRIC, general, outer_plus};
use super::papkovich::{DISPLACEMENT, STRESS};

pub struct ElasticDlp;

impl Formula for ElasticDlp {
    const SIGNATURE: Signature = Signature {
        channels: 9,
        couplings: &general(1.0),
        elastic: true,
        radial: [false, true, true],
        source_normal: true,
        lowest: -2,
        harmonics: 1,
        at_source: &STRESS,
        at_target: &DISPLACEMENT,
        ..MATRIX
    };

    #[inline(always)]
    fn channel<P: Pair>(pair: &P, c: usize) -> P::Value {
        let [a, b] = ENTRIES[c];
        let twist = pair.source_normal(a) * pair.offset(b) - pair.source_normal(b) * pair.offset(a);
        stress(pair, pair.along_source_normal(), twist, c)
    }
}

/// Channel `c` of that formula, given d·n and the channel's entry of n dᵀ - d nᵀ.
#[inline(always)]
pub fn stress<P: Pair>(pair: &P, along_normal: P::Value, twist: P::Value, c: usize) -> P::Value {
    let share = 0.5 / (1.0 - pair.poisson());
    let compression = pair.times(pair.radial(1), (1.0 - 2.0 * pair.poisson()) * share);
    if c >= SYMMETRIC {
        return compression * twist;
    }
    outer_plus(pair, pair.times(pair.radial(2), share) * along_normal, compression * along_normal, c)
}
