//! Parts the chunks of a row into islands: groups that lie together on one body's grid.

use super::basis::Basis;
use crate::grid::spline::{CHUNK, RATIO};
use crate::rows::ChunkPlace;

/// Offsets are told apart in slots of a chunk's width, and an empty slot parts two islands. This is the slot of offset 0.
const MIDDLE_SLOT: i64 = 32;

/// A chunk of a row.
#[derive(Clone, Copy)]
pub struct Piece {
    /// Its place in the row.
    pub index: usize,
    pub place: ChunkPlace,
    /// From the centre of its island to its first coefficient.
    pub offset: [i64; 2],
    /// The sum of the magnitudes of its weights, and how many nodes past it are needed to stand in for them.
    pub size: f64,
    pub margin: usize,
}

impl Piece {
    /// The offset of its middle.
    fn middle(&self, axis: usize) -> i64 {
        self.offset[axis] + half_width(axis)
    }

    /// The farthest of its coefficients from the centre.
    #[inline(always)]
    pub fn distance(&self, axis: usize) -> usize {
        (self.middle(axis).abs() + half_width(axis)) as usize
    }
}

fn half_width(axis: usize) -> i64 {
    if axis == 0 { CHUNK as i64 / 2 } else { 0 }
}

/// A node of a body's chart.
#[derive(Clone, Copy)]
pub struct Hub {
    pub body: usize,
    pub node: [usize; 2],
}

/// Moves the island around a centre to the front of `pieces`, and returns its length. `size` counts the chart's nodes.
pub fn gather(pieces: &mut [Piece], centre: Hub, size: [usize; 2], bases: [&Basis; 2]) -> usize {
    let mut length = move_to_front(pieces, |piece| piece.place.body == centre.body);
    for axis in [1, 0] {
        let period = (size[axis] * RATIO) as i64;
        let limit = bases[axis].reach().map_or(period, |reach| reach as i64);
        let slot = |piece: &Piece| MIDDLE_SLOT + piece.middle(axis).div_euclid(CHUNK as i64);

        let mut occupied = 0b11u64 << (MIDDLE_SLOT - 1);
        for piece in &mut pieces[..length] {
            let middle = piece.place.first[axis] as i64 + half_width(axis) - (centre.node[axis] * RATIO) as i64;
            piece.offset[axis] = nearest_image(middle, period) - half_width(axis);
            if piece.middle(axis).abs() <= limit {
                occupied |= 1 << slot(piece);
            }
        }
        let low = MIDDLE_SLOT - i64::from((occupied as u32).leading_ones());
        let high = MIDDLE_SLOT + i64::from((occupied >> MIDDLE_SLOT).trailing_ones());
        let is_inside = |piece: &Piece| piece.middle(axis).abs() <= limit && (low..high).contains(&slot(piece));
        length = move_to_front(&mut pieces[..length], is_inside);
    }
    length
}

/// The offsets are within a few periods, so this is faster than a division.
fn nearest_image(mut offset: i64, period: i64) -> i64 {
    while 2 * offset > period {
        offset -= period;
    }
    while 2 * offset <= -period {
        offset += period;
    }
    offset
}

/// Returns the number of pieces that were chosen.
fn move_to_front(pieces: &mut [Piece], is_chosen: impl Fn(&Piece) -> bool) -> usize {
    let mut length = 0;
    for index in 0..pieces.len() {
        if is_chosen(&pieces[index]) {
            if index != length {
                pieces.swap(length, index);
            }
            length += 1;
        }
    }
    length
}
