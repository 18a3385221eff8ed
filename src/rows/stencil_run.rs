//! The vector loop that applies a scalar kernel's stencil weights along a row of the grid.
//!
//! It is bound by memory, since each weight is read once. Each row of the stencil is a short dot product, taken in whole
//! vectors, so it reads up to a vector past the end of the weights and of the density.

use crate::numbers::Numbers;
use crate::simd::{Isa, Lanes, MAX_LANES, Wide, dispatch, prefetch, vectorised};

/// The nodes that one work item covers.
pub const BLOCK: usize = 1024;
/// The most rows of a stencil.
pub const MAX_SPAN: usize = 11;
/// How many doubles ahead the weights are fetched: about a memory access's time at full speed.
const AHEAD: usize = 1280;
/// The doubles in a cache line.
pub const CACHE_LINE: usize = 8;

/// Adds the correction of consecutive nodes, given their weights and where each row of the first one's stencil begins.
pub type Run = fn(&[f64], &[&[f64]; MAX_SPAN], &mut [f64]);

pub fn choose_run(isa: Isa, numbers: Numbers, reach: usize) -> Run {
    fn of_reach<V: Lanes, const DOUBLES: usize>(reach: usize) -> Run {
        match reach {
            0 => add_run::<V, DOUBLES, 0>,
            1 => add_run::<V, DOUBLES, 1>,
            2 => add_run::<V, DOUBLES, 2>,
            3 => add_run::<V, DOUBLES, 3>,
            4 => add_run::<V, DOUBLES, 4>,
            _ => add_run::<V, DOUBLES, 5>,
        }
    }
    debug_assert!(2 * reach < MAX_SPAN);
    dispatch!(isa.narrow(), V => match numbers {
        Numbers::Real => of_reach::<V, 1>(reach),
        // A vector must hold both parts of a value.
        Numbers::Complex if const { V::N == 1 } => of_reach::<Wide<V, 2>, 2>(reach),
        Numbers::Complex => of_reach::<V, 2>(reach),
    })
}

fn add_run<V: Lanes, const DOUBLES: usize, const REACH: usize>(
    weights: &[f64],
    rows: &[&[f64]; MAX_SPAN],
    out: &mut [f64],
) {
    vectorised!(V, {
        let span = 2 * REACH + 1;
        let per_node = DOUBLES * (2 * (REACH + 1) * (REACH + 2) - 3);
        let nodes = out.len() / DOUBLES;
        // With the lengths known here, the loop below needs no checks of its own.
        let mut rows = *rows;
        for row in &mut rows[..span] {
            *row = &row[..DOUBLES * (nodes + span - 1) + MAX_LANES];
        }
        let mut rest = weights;
        for i in 0..nodes {
            let slot = &mut out[DOUBLES * i..][..DOUBLES];
            let weights = &rest[..per_node + MAX_LANES];
            rest = &rest[per_node..];
            (0..per_node)
                .step_by(CACHE_LINE + 1)
                .for_each(|k| prefetch(weights.as_ptr().wrapping_add(AHEAD + k).cast()));
            if i % CACHE_LINE == 0 {
                // What the next work item will first touch.
                prefetch(slot.as_ptr().wrapping_add(DOUBLES * BLOCK).cast());
                prefetch(rows[span - 1].as_ptr().wrapping_add(DOUBLES * (i + BLOCK + CACHE_LINE)).cast());
            }
            add_node::<V, DOUBLES, REACH>(weights, &rows, DOUBLES * i, slot);
        }
    });
}

/// One node, whose stencil begins at `start` in each of the rows.
#[inline(always)]
fn add_node<V: Lanes, const DOUBLES: usize, const REACH: usize>(
    weights: &[f64],
    rows: &[&[f64]; MAX_SPAN],
    start: usize,
    slot: &mut [f64],
) {
    let span = 2 * REACH + 1;
    let lane_numbers = V::load(&[0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]);
    let lanes = V::N.min(DOUBLES * span);
    // Lane by lane, weight times value; and for complex numbers, each times the other's next part.
    let mut straight = V::zero();
    let mut crossed = V::zero();
    let mut taken = 0;
    for row in 0..span {
        let skipped = DOUBLES * row.abs_diff(REACH).saturating_sub(1);
        let length = DOUBLES * span - 2 * skipped;
        let values = &rows[row][start + skipped..start + skipped + length + MAX_LANES];
        for n in (0..length.div_ceil(V::N)).map(|vector| vector * V::N) {
            let weight = V::load(&weights[taken + n..]);
            let value = V::load(&values[n..]);
            let is_full = length - n >= lanes;
            let within = lane_numbers.below(V::splat((length - n) as f64));
            let sum = weight.fma(value, straight);
            straight = if is_full { sum } else { V::select(within, sum, straight) };
            if DOUBLES == 2 {
                let sum = weight.fma(V::load(&values[n + 1..]), V::load(&weights[taken + n + 1..]).fma(value, crossed));
                crossed = if is_full { sum } else { V::select(within, sum, crossed) };
            }
        }
        taken += length;
    }
    // Even lanes hold the products of real parts, and the imaginary part of the result. Adding to -0 costs nothing.
    let [mut re, mut im] = [-0.0; 2];
    for lane in 0..lanes {
        re += if DOUBLES == 2 && lane % 2 == 1 { -straight.lanes()[lane] } else { straight.lanes()[lane] };
        im += if lane % 2 == 0 { crossed.lanes()[lane] } else { 0.0 };
    }
    slot[0] += re;
    if DOUBLES == 2 {
        slot[1] += im;
    }
}
