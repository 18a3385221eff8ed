//! Adaptive cross approximation: a matrix of low rank from a few of its rows and columns.

use super::map::{Chain, Map, Number};
use crate::error::Result;
use crate::memory::{collect, grow};

/// It stops when so many rows in turn have nothing left above the threshold.
const WITNESSES: usize = 6;
/// Entries fall tenfold within a few dozen crosses, until they are round-off. If so many crosses bring no new low, and it is
/// near the threshold, that is all there is.
const PATIENCE: usize = 24;
const NEAR: f64 = 10.0;
/// Those rows are this share of all apart, which never repeats a pattern of the shell.
const GOLDEN: f64 = 0.618_033_988_749_895;

/// Σ_k left[k] right[k]ᵀ.
struct Crosses<T, E> {
    size: usize,
    entry: E,
    left: Vec<Vec<T>>,
    right: Vec<Vec<T>>,
}

impl<T: Number, E: Fn(usize, usize) -> T> Crosses<T, E> {
    /// What they leave of a row, or of a column.
    fn rest(&self, index: usize, is_row: bool) -> Result<Vec<T>> {
        let entry = |k: usize| if is_row { (self.entry)(index, k) } else { (self.entry)(k, index) };
        let mut rest = collect((0..self.size).map(entry))?;
        let (across, along) = if is_row { (&self.left, &self.right) } else { (&self.right, &self.left) };
        for (across, along) in across.iter().zip(along) {
            let factor = across[index];
            rest.iter_mut().zip(along).for_each(|(value, &term)| *value -= factor * term);
        }
        Ok(rest)
    }
}

/// The place and the size of the largest value.
fn peak<T: Number>(values: &[T]) -> (usize, f64) {
    let squares = values.iter().map(|value| value.modulus_squared()).enumerate();
    let (place, square) = squares.fold((0, 0.0), |best, next| if next.1 > best.1 { next } else { best });
    (place, square.sqrt())
}

/// The square matrix of `entry(input, output)`, but for entries of about `threshold`. Its rank is at least 1.
pub fn approximate<T: Number>(size: usize, threshold: f64, entry: impl Fn(usize, usize) -> T) -> Result<Chain> {
    let mut crosses = Crosses { size, entry, left: Vec::new(), right: Vec::new() };
    let mut quiet = 0;
    let mut trial = 0.0;
    // The least pivot so far, and the crosses since.
    let mut lowest = f64::INFINITY;
    let mut since = 0;
    while quiet < WITNESSES && crosses.left.len() < size && (since < PATIENCE || lowest > NEAR * threshold) {
        // A rook's moves from a trial row lead to an entry that is nearly the largest left.
        trial += GOLDEN;
        let first = peak(&crosses.rest((trial * size as f64) as usize % size, true)?).0;
        let mut column = crosses.rest(first, false)?;
        let row = crosses.rest(peak(&column).0, true)?;
        let (best, largest) = peak(&row);
        if largest <= threshold && !crosses.left.is_empty() || largest == 0.0 {
            quiet += 1;
            continue;
        }
        if best != first {
            column = crosses.rest(best, false)?;
        }
        quiet = 0;
        since = if largest < lowest { 0 } else { since + 1 };
        lowest = lowest.min(largest);
        grow(&mut crosses.left, 1)?;
        grow(&mut crosses.right, 1)?;
        crosses.left.push(column);
        crosses.right.push(collect(row.iter().map(|&value| value.unscale(largest) / row[best].unscale(largest)))?);
    }
    let Crosses { left, right, .. } = crosses;
    let rank = left.len().max(1);
    let factor = |factors: &[Vec<T>], k: usize, index: usize| factors.get(k).map_or(T::zero(), |own| own[index]);
    Ok(Chain(vec![
        Map::new([size, rank], |input, k| factor(&left, k, input))?,
        Map::new([rank, size], |k, output| factor(&right, k, output))?,
    ]))
}
