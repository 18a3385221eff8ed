//! The single layer: 4πG = g0.

use super::formula::{Formula, Pair, Signature};

pub struct Slp;

impl Formula for Slp {
    const SIGNATURE: Signature =
        Signature { radial: [true, false, false], harmonics: 0, dimension: 1, ..Signature::BASE };

    #[inline(always)]
    fn channel<P: Pair>(pair: &P, _: usize) -> P::Value {
        pair.radial(0)
    }
}
