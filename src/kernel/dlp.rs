//! The double layer: 4π ∂G/∂n_y = g1 d·n_y.

use super::{Formula, Pair, Shape};

pub struct Dlp;

impl Formula for Dlp {
    const SHAPE: Shape = Shape { source_normal: true, ..Shape::BASE };

    #[inline(always)]
    fn channel<P: Pair>(pair: &P, _: usize) -> P::Value {
        pair.radial(1) * pair.along_source_normal()
    }
}
