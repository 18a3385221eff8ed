//! The points round a cube that stand for it, and the cube's 48 symmetries. Lengths are in half widths.
//!
//! Points are numbered as [octant][face][row][column], and none lies on a plane of symmetry.

use crate::vector::Point;
use num_complex::Complex64;
use std::f64::consts::PI;

/// The half width of the inner shell. With less, the charges for a point in a corner are large.
const INNER: f64 = 1.05;
/// Those of the two shells add up to the distance of the nearest cube that is apart.
const NEAREST: f64 = 4.0;
/// The inner points crowd towards the edges, where the sources can be farthest out, and the outer ones towards the middle
/// of each face, which is nearest. The two together gain a factor of 30 over even spacing.
const INNER_CROWDING: f64 = 0.9;
const OUTER_CROWDING: f64 = 1.05;
/// A cube of side s resonates where (κs/π)² is an integer from 3 on, and charges on it then miss a wave. The inner shell
/// grows to keep this far from those.
const DETUNING: f64 = 0.15;

/// An exchange of axes and then reflections. Axis k goes to `axes[k]`.
#[derive(Clone, Copy)]
pub struct Symmetry(pub u8);

const AXES: [[usize; 3]; 6] = [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];

impl Symmetry {
    pub const COUNT: u8 = 48;

    /// The sizes of an offset's components, largest first, and the symmetry that takes those to the offset.
    pub fn of_offset(offset: Point) -> (Point, Self) {
        let descends = |axes: &[usize; 3]| axes.map(|axis| -offset[axis].abs()).is_sorted();
        let exchange = AXES.iter().position(descends).unwrap_or(0);
        let reflections: u8 = (0..3).map(|c| u8::from(offset[c] < 0.0) << c).sum();
        (AXES[exchange].map(|axis| offset[axis].abs()), Self(8 * exchange as u8 + reflections))
    }

    /// The number of the image of each point of a shell.
    pub fn images(self, order: usize) -> Vec<u16> {
        let axes = AXES[usize::from(self.0 / 8)];
        let side = order / 2;
        let image = |(octant, steps): (usize, [usize; 3])| {
            let mut moved = [0; 3];
            let mut moved_octant = usize::from(self.0 % 8);
            for k in 0..3 {
                moved[axes[k]] = steps[k];
                moved_octant ^= (octant >> k & 1) << axes[k];
            }
            let face = moved.iter().position(|&step| step == side).unwrap_or(0);
            (((3 * moved_octant + face) * side + moved[(face + 1) % 3]) * side + moved[(face + 2) % 3]) as u16
        };
        places(order).map(image).collect()
    }
}

/// The number of points of a shell that has an even `order` of them along each side.
pub fn count(order: usize) -> usize {
    6 * order * order
}

/// Each point's octant, whose bits say which coordinates are negative, and its steps from the planes of symmetry.
fn places(order: usize) -> impl Iterator<Item = (usize, [usize; 3])> {
    let side = order / 2;
    (0..count(order)).map(move |index| {
        let mut steps = [side, index / side % side, index % side];
        steps.rotate_right(index / (side * side) % 3);
        (index / (3 * side * side), steps)
    })
}

/// The inner shell holds the charges that stand for a cube's sources, and they are fitted to the field on the outer one.
/// For a cube's targets, the two change places.
pub struct Shells {
    pub order: usize,
    pub inner: Vec<Point>,
    pub outer: Vec<Point>,
}

impl Shells {
    pub fn new(order: usize, kappa: Complex64) -> Self {
        let modes = (2.0 * INNER * kappa.re / PI).powi(2);
        let resonates = modes.round() >= 3.0 && (modes - modes.round()).abs() < DETUNING;
        let inner = if resonates { INNER * ((modes.round() + DETUNING) / modes).sqrt() } else { INNER };
        Self {
            order,
            inner: shell(order, inner, |t| (INNER_CROWDING * t).sin()),
            outer: shell(order, NEAREST - inner, |t| (OUTER_CROWDING * t).tan()),
        }
    }
}

/// `spread` takes even steps from 0 to 1 to places along a face.
fn shell(order: usize, half_width: f64, spread: impl Fn(f64) -> f64) -> Vec<Point> {
    let size = |step: usize| half_width * spread(((2 * step + 1) as f64 / order as f64).min(1.0)) / spread(1.0);
    let point = |(octant, steps): (usize, [usize; 3])| {
        [0, 1, 2].map(|c| if octant >> c & 1 == 1 { -size(steps[c]) } else { size(steps[c]) })
    };
    places(order).map(point).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_symmetry_moves_the_points_as_it_moves_its_offset() {
        let Shells { inner, .. } = Shells::new(6, Complex64::ZERO);
        let sorted = inner.iter().position(|&[x, y, z]| x > y && y > z && z > 0.0).unwrap();
        for symmetry in (0..Symmetry::COUNT).map(Symmetry) {
            let image = inner[usize::from(symmetry.images(6)[sorted])];
            let (sizes, found) = Symmetry::of_offset(image);
            assert_eq!((sizes, found.0), (inner[sorted], symmetry.0));
        }
    }
}
