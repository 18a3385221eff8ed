//! Rigid motions.

use crate::error::{Result, ensure, nth};
use crate::vector::{Point, add, axpy, cross, dot, scale, sub};

/// How far the columns of a rotation may be from orthonormal: as far as ten digits leave them.
const SLACK: f64 = 1e-9;

/// By its columns.
#[derive(Clone, Copy)]
pub struct Rotation(pub [Point; 3]);

impl Rotation {
    /// The rotation nearest to the caller's matrix, which is number `index` of theirs.
    pub fn new(columns: [Point; 3], index: usize) -> Result<Self> {
        let excess = |a: usize, b: usize| dot(columns[a], columns[b]) - if a == b { 1.0 } else { 0.0 };
        let worst = (0..9).map(|k| excess(k / 3, k % 3).abs()).fold(0.0, f64::max);
        ensure!(
            worst <= SLACK,
            InvalidArgument,
            "the columns of rotation {} are {worst:.1e} from orthonormal; copies are rigid, so pass a rotation in double \
             precision, and make a scaled body as a surface of its own",
            nth(index)
        );
        ensure!(
            dot(cross(columns[0], columns[1]), columns[2]) > 0.0,
            InvalidArgument,
            "rotation {} is a reflection; negate one column, or make the mirror image as a surface of its own",
            nth(index)
        );
        // One step of Newton and Schulz squares the excess.
        Ok(Self([0, 1, 2].map(|b| (0..3).fold(columns[b], |sum, a| axpy(columns[a], -excess(a, b) / 2.0, sum)))))
    }

    pub fn apply(&self, vector: Point) -> Point {
        axpy(self.0[2], vector[2], axpy(self.0[1], vector[1], scale(self.0[0], vector[0])))
    }

    pub fn inverse(&self) -> Self {
        Self([0, 1, 2].map(|row| self.0.map(|column| column[row])))
    }

    /// Turns each vector of a field whose components have so many `doubles`.
    pub fn turn_field(&self, field: &mut [f64], doubles: usize) {
        for node in field.chunks_mut(3 * doubles) {
            for part in 0..doubles {
                let turned = self.apply([0, 1, 2].map(|c| node[c * doubles + part]));
                (0..3).for_each(|c| node[c * doubles + part] = turned[c]);
            }
        }
    }
}

/// x goes to `rotation` x + `shift`.
#[derive(Clone, Copy)]
pub struct Motion {
    pub rotation: Rotation,
    pub shift: Point,
}

impl Motion {
    pub fn apply(&self, point: Point) -> Point {
        add(self.rotation.apply(point), self.shift)
    }

    pub fn undo(&self, point: Point) -> Point {
        self.rotation.inverse().apply(sub(point, self.shift))
    }

    /// This motion after another.
    pub fn after(&self, first: &Self) -> Self {
        let rotation = Rotation(first.rotation.0.map(|column| self.rotation.apply(column)));
        Self { rotation, shift: self.apply(first.shift) }
    }
}
