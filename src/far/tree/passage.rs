//! The way from shell to shell: many cubes' rows are turned into one standard position, and share one product.

use super::basis::Basis;
use super::fields::Face;
use super::level::Level;
use super::map::Chain;
use super::shell::Symmetry;
use crate::error::Result;
use crate::memory::grow;
use crate::vector::Point;

/// The rows of one product, which stay in the second cache.
const ROWS_AT_ONCE: usize = 96;

/// One cube's rows on their way to another's.
pub struct Passage<'a> {
    pub rows: &'a [f64],
    /// The other's place in its batch.
    pub to: usize,
    pub symmetry: Symmetry,
    /// From the other's centre to this one's.
    pub shift: Point,
}

/// A matrix between two shells, in its standard position.
pub struct Step<'a> {
    chain: &'a Chain,
    /// Whose rows it takes, and whose it adds to.
    bases: [&'a Basis; 2],
    transposed: bool,
    factor: f64,
}

impl<'a> Step<'a> {
    pub fn up(children: &'a Level, parents: &'a Level) -> Self {
        let chain =
            children.to_parent.as_ref().expect("a level whose holders are joined to their parents has that matrix");
        Self { chain, bases: [&children.basis, &parents.basis], transposed: false, factor: 1.0 }
    }

    /// Values are times a cube's half width, and a child's is half its parent's.
    pub fn down(parents: &'a Level, children: &'a Level) -> Self {
        Self { bases: [&parents.basis, &children.basis], transposed: true, factor: 0.5, ..Self::up(children, parents) }
    }

    pub fn across(chain: &'a Chain, basis: &'a Basis, transposed: bool) -> Self {
        Self { chain, bases: [basis; 2], transposed, factor: 1.0 }
    }

    /// Adds the images of the passages' rows, which a face has sent, to the rows of a batch.
    pub fn take(
        &self,
        face: &Face,
        passages: &[Passage],
        [rows, spare]: &mut [Vec<f64>; 2],
        batch: &mut [f64],
    ) -> Result<()> {
        let [from, to] = self.bases.map(Basis::count);
        let each = face.rows();
        let pieces = (passages.len() * each).div_ceil(ROWS_AT_ONCE);
        for passages in passages.chunks(passages.len().div_ceil(pieces)) {
            rows.clear();
            grow(rows, passages.len() * each * from)?;
            for passage in passages {
                let images = &self.bases[0].images[usize::from(passage.symmetry.0)];
                let start = rows.len();
                for row in passage.rows.chunks_exact(from) {
                    rows.extend(images.iter().map(|&image| row[usize::from(image)]));
                }
                face.move_origin(passage.shift, &mut rows[start..]);
            }
            self.chain.apply(self.transposed, rows, spare)?;
            for (passage, values) in passages.iter().zip(rows.chunks_exact(each * to)) {
                let images = &self.bases[1].images[usize::from(passage.symmetry.0)];
                for (sums, values) in batch[passage.to * each * to..].chunks_exact_mut(to).zip(values.chunks_exact(to))
                {
                    images
                        .iter()
                        .zip(values)
                        .for_each(|(&image, value)| sums[usize::from(image)] += self.factor * value);
                }
            }
        }
        Ok(())
    }
}
