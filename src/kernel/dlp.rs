//! The double layer: 4π ∂G/∂n_y = g1 d·n_y.

use super::factor::NORMAL_SLOPE;
use super::formula::{Formula, Pair, Signature};

pub struct Dlp;

impl Formula for Dlp {
    const SIGNATURE: Signature = Signature { source_normal: true, at_source: &NORMAL_SLOPE, ..Signature::BASE };

    #[inline(always)]
    fn channel<P: Pair>(pair: &P, _: usize) -> P::Value {
        pair.radial(1) * pair.along_source_normal()
    }
}
