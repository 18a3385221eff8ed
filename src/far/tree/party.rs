//! The senders or the receivers of one sweep, and the way between their vectors and a shell.

use super::fields::{Face, Quartet};
use super::loops::{Loops, Meeting};
use super::octree::Cube;
use crate::error::Result;
use crate::far::pairs::{Cloud, pieces};
use crate::kernel::factor::Site;
use crate::memory::{extend_to, grow};
use crate::vector::{Point, scale, sub};
use num_complex::Complex64;
use std::ops::Range;

/// The points that meet a shell together. They stay in the second cache, and fill any number of lanes.
const POINTS_AT_ONCE: usize = 240;

pub struct Party<'a> {
    /// In the tree's order.
    pub cloud: Cloud<'a>,
    pub face: &'a Face,
    pub loops: Loops,
    pub kappa: Complex64,
    pub poisson: f64,
}

/// A shell, in the half widths of its cube.
#[derive(Clone, Copy)]
pub struct Shell<'a> {
    pub cube: &'a Cube,
    pub points: &'a [Point],
}

/// Some points in those units, and their poles or readings.
#[derive(Default)]
pub struct Visitors {
    points: Vec<Point>,
    quartets: Vec<Quartet>,
}

impl Party<'_> {
    /// Adds the field of some senders to `values` on a shell. `input` is the vector of all.
    pub fn emit(
        &self,
        room: &mut Visitors,
        all: Range<usize>,
        input: &[f64],
        shell: Shell,
        values: &mut [f64],
    ) -> Result<()> {
        let Shell { cube, .. } = shell;
        let inverse = cube.half_width.recip();
        for points in pieces(&all, POINTS_AT_ONCE) {
            self.place(room, points.clone(), cube)?;
            for (point, poles) in points.zip(room.quartets.chunks_exact_mut(self.face.rows())) {
                self.face.send(&self.site(point, cube), inverse, &input[point * self.face.doubles()..], poles);
            }
            (self.loops.emit)(&self.meeting(&room.points, shell), &room.quartets, values);
        }
        Ok(())
    }

    /// Adds the field of `charges` on a shell to the `output` of some receivers, which is theirs alone.
    pub fn read(
        &self,
        room: &mut Visitors,
        all: Range<usize>,
        shell: Shell,
        charges: &[f64],
        output: &mut [f64],
    ) -> Result<()> {
        let Shell { cube, .. } = shell;
        let inverse = cube.half_width.recip();
        for points in pieces(&all, POINTS_AT_ONCE) {
            self.place(room, points.clone(), cube)?;
            (self.loops.read)(&self.meeting(&room.points, shell), charges, &mut room.quartets);
            for (point, readings) in points.zip(room.quartets.chunks_exact(self.face.rows())) {
                let vector = &mut output[(point - all.start) * self.face.doubles()..];
                self.face.receive(&self.site(point, cube), inverse, readings, vector);
            }
        }
        Ok(())
    }

    fn meeting<'b>(&self, points: &'b [Point], shell: Shell<'b>) -> Meeting<'b> {
        Meeting { kappa: self.kappa * shell.cube.half_width, points, shell: shell.points }
    }

    /// A point as a cube sees it.
    fn site(&self, point: usize, cube: &Cube) -> Site {
        let normal = self.cloud.normals.get(point).copied().unwrap_or_default();
        Site { point: sub(self.cloud.points[point], cube.centre), normal, poisson: self.poisson }
    }

    /// Fills `room` with some points, and empty quartets.
    fn place(&self, room: &mut Visitors, points: Range<usize>, cube: &Cube) -> Result<()> {
        let inverse = cube.half_width.recip();
        let scaled = |&point: &Point| scale(sub(point, cube.centre), inverse);
        room.points.clear();
        grow(&mut room.points, points.len())?;
        room.points.extend(self.cloud.points[points.clone()].iter().map(scaled));
        room.quartets.clear();
        extend_to(&mut room.quartets, points.len() * self.face.rows(), [0.0; 4])
    }
}
