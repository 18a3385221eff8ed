//! Tells the grid of a sphere-like body from that of a torus, by the caps at its ends.

use crate::error::{Result, ensure};
use crate::vector::{Point, distance};

/// Round a pole, the first ring is at most half as long as the second, and the third gains no more than the second did.
/// Round the hole of a torus, lengths grow as the square. These two bounds leave room for a curved cap.
const FIRST_RING: f64 = 0.6;
const THIRD_GAIN: f64 = 1.25;
/// With fewer rings than this, the square can pass for a straight line.
const TELLING_RINGS: usize = 8;

/// Refuses a closed grid whose lines in one direction shrink to a pole at both ends. A very coarse one must be `faulty` too.
pub fn check_not_a_sphere(size: [usize; 2], points: &[Point], faulty: bool) -> Result<()> {
    let strides = [1, size[0]];
    for axis in 0..2 {
        let rings = size[1 - axis];
        let length = |ring: usize| {
            let at = |k: usize| points[k % size[axis] * strides[axis] + ring * strides[1 - axis]];
            (0..size[axis]).map(|k| distance(at(k), at(k + 1))).sum::<f64>()
        };
        let is_cap = |rings: [usize; 3]| {
            let [first, second, third] = rings.map(length);
            first < FIRST_RING * second && third - second < THIRD_GAIN * (second - first)
        };
        ensure!(
            !((faulty || rings >= TELLING_RINGS) && is_cap([0, 1, 2]) && is_cap([1, 2, 3].map(|back| rings - back))),
            Geometry,
            "the grid runs from pole to pole in {}, where it is degenerate: this is a sphere-like body, and no torus; make it with \
             zt_surface_create_sphere and use an operator, since the stencils of the raw calls do not apply to it",
            ["v", "u"][axis]
        );
    }
    Ok(())
}
