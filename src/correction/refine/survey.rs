//! Reads off the samples of one level where the next must go, and whether another sheet is near.

use super::region::{Lattice, Rectangle, Strip};
use super::tile::Tile;
use crate::error::Result;
use crate::memory::grow;
use crate::simd::{Lanes, vectorised};
use crate::vector::{Point, axpy, dot, scale};

/// What a level looks for on behalf of the next.
pub struct Survey {
    /// The parameters of a target on this surface, and r_u and r_v there.
    pub anchor: [f64; 2],
    pub tangents: Option<[Point; 2]>,
    /// The squared distance that the next level must reach.
    pub reach: f64,
}

impl Survey {
    /// Adds the rectangles within reach, and returns the least squared distance to a foreign sample: one much
    /// nearer to the target than the tangent plane would put it.
    pub fn look<V: Lanes>(
        &self,
        tile: &Tile<V>,
        lattice: &Lattice,
        strip: &Strip,
        rectangles: &mut Vec<Rectangle>,
    ) -> Result<f64> {
        vectorised!(V, {
            let parameter =
                |a: usize, index: i64| lattice.anchor[a] - self.anchor[a] + index as f64 / lattice.parts[a] as f64;
            let mut u = V::zero();
            (0..V::N).for_each(|lane| u.lanes_mut()[lane] = parameter(0, strip.column + lane as i64));
            let (far, unset) = (V::splat(f64::INFINITY), [V::splat(f64::INFINITY), V::splat(f64::NEG_INFINITY)]);
            let (mut nearest, mut span, mut open) = (far, unset, false);
            for (j, sample) in (strip.first..).zip(&tile.samples) {
                let foreign = match self.tangents {
                    Some([along_u, along_v]) => {
                        let flat = axpy(V::splat3(along_u), u, V::splat3(scale(along_v, parameter(1, j))));
                        V::select(
                            (sample.square + V::splat(1e-12 * self.reach)).below(dot(flat, flat).times(0.4)),
                            sample.square,
                            far,
                        )
                    }
                    None => sample.square,
                };
                nearest = nearest.lesser(foreign);
                let (within, row) = (sample.square.below(V::splat(self.reach)), V::splat(j as f64));
                span = [V::select(within, span[0].lesser(row), span[0]), V::select(within, row, span[1])];
                open |= V::any(within);
                if open && (!V::any(within) || j + 1 == strip.end) {
                    grow(rectangles, V::N)?;
                    for lane in (0..strip.lanes).filter(|&lane| span[0].lanes()[lane] <= span[1].lanes()[lane]) {
                        rectangles.push(lattice.rectangle(
                            strip.column + lane as i64,
                            span[0].lanes()[lane],
                            span[1].lanes()[lane],
                        ));
                    }
                    (span, open) = (unset, false);
                }
            }
            Ok(-(-nearest).largest())
        })
    }
}
