//! Some of a grid's rows, so that a job on a part of a surface holds its large tables for that part alone.

use crate::error::Result;
use crate::memory::collect;

/// The start of a row that is not held. It is past the end of any table, so that to read there is an error, and never a number.
const ABSENT: usize = usize::MAX / 2;

/// Whether each row of the grid is held, or one answer for all. A finer table has several rows to each.
#[derive(Clone, PartialEq)]
pub struct Band(pub Vec<bool>);

impl Band {
    /// All rows, or none.
    pub fn uniform(is_held: bool) -> Self {
        Self(vec![is_held])
    }

    pub fn is_whole(&self) -> bool {
        !self.0.contains(&false)
    }

    /// Those of a table of `count` rows.
    pub fn rows(&self, count: usize) -> impl Iterator<Item = usize> + Clone {
        (0..count).filter(move |row| self.0[row * self.0.len() / count])
    }

    /// Where each row of such a table starts, if those that are held follow each other at a stride.
    pub fn starts(&self, count: usize, stride: usize) -> Result<Vec<usize>> {
        let mut starts = collect((0..count).map(|_| ABSENT))?;
        self.rows(count).enumerate().for_each(|(place, row)| starts[row] = place * stride);
        Ok(starts)
    }
}
