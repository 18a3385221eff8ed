//! The channels of a 3 × 3 kernel: six for its symmetric part, and for some three more for the rest.

use super::formula::{Coupling, Pair, Signature, couple};

/// The row and column of each channel. Those from `SYMMETRIC` on have the opposite sign across the diagonal.
pub const ENTRIES: [[usize; 2]; 9] = [[0, 0], [1, 1], [2, 2], [0, 1], [0, 2], [1, 2], [0, 1], [0, 2], [1, 2]];
pub const SYMMETRIC: usize = 6;

/// A symmetric kernel without a wavenumber, from which the others state their differences.
pub const MATRIX: Signature = Signature {
    inputs: 3,
    outputs: 3,
    channels: SYMMETRIC,
    couplings: &symmetric(1.0),
    waves: false,
    ..Signature::BASE
};

pub const fn symmetric(factor: f64) -> [Coupling; 9] {
    let mut couplings = [couple(0, 0, 0, factor); 9];
    let mut c = 0;
    while c < SYMMETRIC {
        let [a, b] = ENTRIES[c];
        couplings[3 * a + b] = couple(a, b, c, factor);
        couplings[3 * b + a] = couple(b, a, c, factor);
        c += 1;
    }
    couplings
}

/// Those of all nine channels.
pub const fn general(factor: f64) -> [Coupling; 15] {
    let mut couplings = [couple(0, 0, 0, factor); 15];
    let (first, rest) = couplings.split_at_mut(9);
    first.copy_from_slice(&symmetric(factor));
    let mut k = 0;
    while k < 3 {
        let [a, b] = ENTRIES[SYMMETRIC + k];
        rest[2 * k] = couple(a, b, SYMMETRIC + k, factor);
        rest[2 * k + 1] = couple(b, a, SYMMETRIC + k, -factor);
        k += 1;
    }
    couplings
}

/// Symmetric channel `c` of `factor` d dᵀ.
#[inline(always)]
pub fn outer<P: Pair>(pair: &P, factor: P::Value, c: usize) -> P::Value {
    factor * pair.offset(ENTRIES[c][0]) * pair.offset(ENTRIES[c][1])
}

/// Symmetric channel `c` of `factor` d dᵀ + `diagonal` I.
#[inline(always)]
pub fn outer_plus<P: Pair>(pair: &P, factor: P::Value, diagonal: P::Value, c: usize) -> P::Value {
    if c < 3 { outer(pair, factor, c) + diagonal } else { outer(pair, factor, c) }
}
