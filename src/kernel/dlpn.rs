//! The hypersingular kernel: 4π ∂²G/∂n_x∂n_y = g1 n_x·n_y - g2 (d·n_x)(d·n_y).

use super::factor::NORMAL_SLOPE;
use super::formula::{Formula, Pair, Signature};

pub struct Dlpn;

impl Formula for Dlpn {
    const SIGNATURE: Signature = Signature {
        radial: [false, true, true],
        source_normal: true,
        target_normal: true,
        lowest: -3,
        harmonics: 0,
        dimension: -1,
        at_source: &NORMAL_SLOPE,
        at_target: &NORMAL_SLOPE,
        ..Signature::BASE
    };

    #[inline(always)]
    fn channel<P: Pair>(pair: &P, _: usize) -> P::Value {
        pair.radial(1) * pair.normals() - pair.radial(2) * (pair.along_target_normal() * pair.along_source_normal())
    }
}
