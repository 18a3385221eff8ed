//! The gradient of the single layer at the target: 4π ∇G = -g1 d.

use super::factor::GRADIENT;
use super::formula::{Formula, Pair, Signature, couple};

pub struct SlpGradient;

impl Formula for SlpGradient {
    const SIGNATURE: Signature = Signature {
        outputs: 3,
        channels: 3,
        couplings: &[couple(0, 0, 0, -1.0), couple(1, 0, 1, -1.0), couple(2, 0, 2, -1.0)],
        lowest: -2,
        harmonics: 1,
        at_target: &GRADIENT,
        ..Signature::BASE
    };

    #[inline(always)]
    fn channel<P: Pair>(pair: &P, c: usize) -> P::Value {
        pair.radial(1) * pair.offset(c)
    }
}
