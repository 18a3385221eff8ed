//! Products of a small real matrix, or of its transpose, with a table of densities, which lie in the lanes.
//!
//! A general matrix product would first copy the matrix, which costs much beside so few densities.

use crate::error::Result;
use crate::memory::extend_to;
use crate::simd::{Aligned, Isa, Lanes, MAX_LANES, Wide, dispatch, vectorised};
use bytemuck::{cast_slice, cast_slice_mut};
use std::ops::Range;

/// A product sums so many rows at once. With two vectors each, they fill sixteen registers.
const ROWS: usize = 6;
/// The points of a plane, from a block's lanes and from its stream. Six planes stay in the second cache, and
/// their densities in the first.
pub const SIDE: usize = 96;
pub const RUN: usize = 48;
const _: () = assert!(SIDE.is_multiple_of(ROWS) && RUN.is_multiple_of(ROWS) && SIDE.is_multiple_of(4 * MAX_LANES));
/// An odd number of cache lines keeps the rows of a plane apart in the cache.
const STRIDE: usize = SIDE + MAX_LANES;

/// Entries as [point of the stream][point of the lanes].
pub type Plane = [[f64; STRIDE]; RUN];

/// Rows of doubles, a row for each point, that start on whole vectors.
#[derive(Default)]
pub struct Table {
    lines: Vec<Aligned>,
    width: usize,
}

impl Table {
    /// Makes it zeros, with spare rows up to a whole number of `ROWS`.
    pub fn reset(&mut self, rows: usize, width: usize) -> Result<()> {
        self.width = width;
        self.lines.clear();
        extend_to(&mut self.lines, (rows.next_multiple_of(ROWS) * width).div_ceil(MAX_LANES), Aligned::default())
    }

    pub fn rows(&self, rows: Range<usize>) -> &[f64] {
        &cast_slice(&self.lines)[rows.start * self.width..rows.end * self.width]
    }

    /// A row and all after it.
    pub fn onwards(&mut self, row: usize) -> &mut [f64] {
        &mut cast_slice_mut(&mut self.lines)[row * self.width..]
    }
}

type Product = fn(plane: &Plane, densities: &[f64], sums: &mut [f64], rows: usize, width: usize);

pub struct Products {
    /// That of the tables: the densities, in whole vectors.
    pub width: usize,
    to_lanes: Product,
    to_stream: Product,
}

impl Products {
    /// For so many densities, which should not leave half of a vector empty.
    pub fn new(isa: Isa, count: usize) -> Self {
        let isa = if count <= MAX_LANES / 2 { isa.narrow() } else { isa };
        dispatch!(isa, V => Self {
            width: count.next_multiple_of(V::N),
            to_lanes: add_product::<V, true>,
            to_stream: add_product::<V, false>,
        })
    }

    /// Adds the densities of the stream, times a plane, to the sums at so many points of the lanes.
    pub fn add_to_lanes(&self, plane: &Plane, densities: &[f64], sums: &mut [f64], points: usize) {
        (self.to_lanes)(plane, densities, sums, points, self.width);
    }

    /// The other way round.
    pub fn add_to_stream(&self, plane: &Plane, densities: &[f64], sums: &mut [f64], points: usize) {
        (self.to_stream)(plane, densities, sums, points, self.width);
    }
}

/// Adds a plane, transposed if it goes `TO_LANES`, times the densities to so many rows of sums. Spare rows get values too.
fn add_product<V: Lanes, const TO_LANES: bool>(
    plane: &Plane,
    densities: &[f64],
    sums: &mut [f64],
    rows: usize,
    width: usize,
) {
    vectorised!(V, {
        for (first, sums) in (0..rows).step_by(ROWS).zip(sums.chunks_exact_mut(ROWS * width)) {
            for column in (0..width).step_by(2 * V::N) {
                if column + V::N < width {
                    add_rows::<Wide<V, 2>, TO_LANES>(plane, first, densities, column, sums);
                } else {
                    add_rows::<V, TO_LANES>(plane, first, densities, column, sums);
                }
            }
        }
    });
}

/// That part of a product which has `ROWS` rows from `first` on, and the lanes of `V` from `column` on.
#[inline(always)]
fn add_rows<V: Lanes, const TO_LANES: bool>(
    plane: &Plane,
    first: usize,
    densities: &[f64],
    column: usize,
    sums: &mut [f64],
) {
    let width = sums.len() / ROWS;
    let [inner, outer] = if TO_LANES { [RUN, SIDE] } else { [SIDE, RUN] };
    assert!(first <= outer - ROWS && column + V::N <= width);
    let mut own = [V::zero(); ROWS];
    for (k, density) in (0..inner).zip(densities.chunks_exact(width)) {
        let density = V::load(&density[column..]);
        for row in 0..ROWS {
            let entry = if TO_LANES { plane[k][first + row] } else { plane[first + row][k] };
            own[row] = density.fma(V::splat(entry), own[row]);
        }
    }
    for row in 0..ROWS {
        let slot = &mut sums[row * width + column..];
        (V::load(slot) + own[row]).store(slot);
    }
}
