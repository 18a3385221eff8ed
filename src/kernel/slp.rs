//! The single layer: 4πG = g0.

use super::{Formula, Pair, Shape};

pub struct Slp;

impl Formula for Slp {
    const SHAPE: Shape = Shape { radial: [true, false, false], harmonics: 0, dimension: 1, ..Shape::BASE };

    #[inline(always)]
    fn channel<P: Pair>(pair: &P, _: usize) -> P::Value {
        pair.radial(0)
    }
}
