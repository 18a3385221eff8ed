//! The normal derivative of the single layer: 4π ∂G/∂n_x = -g1 d·n_x.

use super::factor::NORMAL_SLOPE;
use super::formula::{Formula, Pair, Signature, couple};

pub struct Slpn;

impl Formula for Slpn {
    const SIGNATURE: Signature = Signature {
        couplings: &[couple(0, 0, 0, -1.0)],
        target_normal: true,
        at_target: &NORMAL_SLOPE,
        ..Signature::BASE
    };

    #[inline(always)]
    fn channel<P: Pair>(pair: &P, _: usize) -> P::Value {
        pair.radial(1) * pair.along_target_normal()
    }
}
