//! The traction of Kelvin's displacement at the target: minus the transpose of the double layer's formula, with n = n_x.

use super::elastic_dlp::{ElasticDlp, stress};
use super::formula::{Formula, Pair, Signature};
use super::matrix::{ENTRIES, general};
use super::papkovich::{DISPLACEMENT, STRESS};

pub struct ElasticTraction;

impl Formula for ElasticTraction {
    const SIGNATURE: Signature = Signature {
        couplings: &general(-1.0),
        source_normal: false,
        target_normal: true,
        at_source: &DISPLACEMENT,
        at_target: &STRESS,
        ..ElasticDlp::SIGNATURE
    };

    #[inline(always)]
    fn channel<P: Pair>(pair: &P, c: usize) -> P::Value {
        let [a, b] = ENTRIES[c];
        let twist = pair.target_normal(b) * pair.offset(a) - pair.target_normal(a) * pair.offset(b);
        stress(pair, pair.along_target_normal(), twist, c)
    }
}
