//! Makes the rows of targets, body by body.

use super::descent::{Descent, End};
use super::nearest::{Nearest, add_nearest};
use super::refinement::Refinement;
use super::stored::StoredLattices;
use super::target::Target;
use crate::error::Result;
use crate::rows::SplineRow;
use crate::simd::Lanes;

/// The targets in one work item: a few vectors of them, and a few milliseconds.
pub const BATCH: usize = 32;
/// A rough cost of making a row, in nanoseconds.
pub const ROW_COST: f64 = 5e4;

pub enum Outcome<'a> {
    Row(&'a SplineRow),
    /// The target is too close to the surface for a row. These are its nearest places on the sheets that are so close.
    Close(&'a [Nearest]),
}

/// One thread's state while it makes rows.
pub struct Walker<'a, V> {
    refinement: &'a Refinement,
    descent: Descent<'a, V>,
    bodies: Vec<usize>,
    close: Vec<Nearest>,
}

impl<'a, V: Lanes> Walker<'a, V> {
    pub fn new(refinement: &'a Refinement) -> Result<Self> {
        Self::with_lattices(refinement, None)
    }

    pub fn with_lattices(refinement: &'a Refinement, stored: Option<&'a StoredLattices>) -> Result<Self> {
        Ok(Self { refinement, descent: Descent::new(refinement, stored)?, bodies: Vec::new(), close: Vec::new() })
    }

    /// Hands `take` the index and the row of each target, all of which lie on the surface.
    pub fn rows(&mut self, targets: &[Target], mut take: impl FnMut(usize, &SplineRow) -> Result<()>) -> Result<()> {
        self.walk(targets, 0.0, |index, outcome| match outcome {
            Outcome::Row(row) => take(index, row),
            Outcome::Close(_) => unreachable!("no target is within no distance"),
        })
    }

    /// Hands `take` the index and the outcome of each target. They are all on the surface or all off it, and one that is
    /// nearer to a body than the share `close` of a cell gets no row.
    pub fn walk(
        &mut self,
        targets: &[Target],
        close: f64,
        mut take: impl FnMut(usize, Outcome) -> Result<()>,
    ) -> Result<()> {
        for (number, batch) in targets.chunks(V::N).enumerate() {
            self.descent.begin_batch(batch)?;
            for (lane, target) in batch.iter().enumerate() {
                take(number * V::N + lane, self.visit_bodies(lane, target, close)?)?;
            }
        }
        Ok(())
    }

    fn visit_bodies(&mut self, lane: usize, target: &Target, close: f64) -> Result<Outcome<'_>> {
        self.refinement.atlas.bodies_near(target.point, self.refinement.reach_in_cells, &mut self.bodies)?;
        self.descent.begin_row();
        self.close.clear();
        for &body in self.bodies.iter().filter(|&&body| !target.skips(body)) {
            if let End::Close(region) = self.descent.descend(lane, body, close)? {
                add_nearest(&self.refinement.meshes[body], body, region, target.point, &mut self.close)?;
            }
        }
        Ok(if self.close.is_empty() { Outcome::Row(self.descent.row()) } else { Outcome::Close(&self.close) })
    }
}
