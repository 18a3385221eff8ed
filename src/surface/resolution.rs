//! How well the grids of a closed surface resolve its shape and the fields on it.

use super::Surface;
use super::fourier::tails;
use crate::error::Result;
use crate::vector::max_abs;

impl Surface {
    /// The size of the highest modes of the shape, relative to its diameter.
    pub(crate) fn shape_tail(&self) -> Result<f64> {
        self.grids.iter().try_fold(0f64, |worst, grid| {
            let centred = grid.centred(&self.nodes.points[grid.range()])?;
            Ok(worst.max(max_abs(&tails(grid.size(), centred.as_flattened(), 3)?) / grid.diameter()))
        })
    }

    /// For each body and direction, the size of the highest modes of a field on the whole surface, relative to
    /// its largest value.
    pub(crate) fn tails(&self, field: &[f64]) -> Result<Vec<[f64; 2]>> {
        let (doubles, largest) = (field.len() / self.nodes.points.len(), max_abs(field).max(f64::MIN_POSITIVE));
        self.grids
            .iter()
            .map(|grid| Ok(tails(grid.size(), &field[grid.start * doubles..], doubles)?.map(|tail| tail / largest)))
            .collect()
    }

    /// The largest of the `tails`.
    pub(crate) fn tail(&self, field: &[f64]) -> Result<f64> {
        Ok(max_abs(self.tails(field)?.as_flattened()))
    }
}
