//! How well the grids of a closed surface resolve its shape and the fields on it.

use super::members::{Surface, doubles_of};
use crate::error::Result;
use crate::vector::max_abs;

impl Surface {
    /// The size of the highest modes of the shape, relative to its diameter.
    pub(crate) fn shape_tail(&self) -> Result<f64> {
        self.bodies.iter().try_fold(0f64, |worst, body| Ok(worst.max(body.shape_tail()? / body.grid.diameter())))
    }

    /// The size of the caller's modes that the grids could not hold, likewise.
    pub(crate) fn aliasing(&self) -> f64 {
        self.bodies.iter().map(|body| body.aliasing / body.grid.diameter()).fold(0.0, f64::max)
    }

    /// For each body and direction, the size of the highest modes of a field on the whole surface, relative to
    /// its largest value.
    pub(crate) fn tails(&self, field: &[f64]) -> Result<Vec<[f64; 2]>> {
        let doubles = field.len() / self.nodes.points.len();
        let largest = max_abs(field).max(f64::MIN_POSITIVE);
        let tails = self.bodies.iter().map(|body| body.tails(&field[doubles_of(&body.whole, doubles)]));
        tails.map(|tails| Ok(tails?.map(|tail| tail / largest))).collect()
    }

    /// The largest of the `tails`.
    pub(crate) fn tail(&self, field: &[f64]) -> Result<f64> {
        Ok(max_abs(self.tails(field)?.as_flattened()))
    }
}
