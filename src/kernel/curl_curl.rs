//! The electric-field operator: 4π (∇∇ + κ²) G = g2 (d dᵀ - r² I) + 2 g1 I, since κ² g0 = 3 g1 - r² g2.

use super::factor::CURL;
use super::formula::{Formula, Pair, Signature};
use super::matrix::{MATRIX, outer};

pub struct CurlCurl;

impl Formula for CurlCurl {
    const SIGNATURE: Signature = Signature {
        waves: true,
        radial: [false, true, true],
        lowest: -3,
        dimension: -1,
        parity: -1.0,
        at_source: &CURL,
        at_target: &CURL,
        ..MATRIX
    };

    #[inline(always)]
    fn channel<P: Pair>(pair: &P, c: usize) -> P::Value {
        if c >= 3 {
            return outer(pair, pair.radial(2), c);
        }
        let others = outer(pair, pair.radial(2), (c + 1) % 3) + outer(pair, pair.radial(2), (c + 2) % 3);
        pair.times(pair.radial(1), 2.0) - others
    }
}
