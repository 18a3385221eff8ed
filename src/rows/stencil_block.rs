//! The vector loops for one node's stencil weights, which are a small matrix for each neighbour.
//!
//! Sizes are constants and each entry has a sum of its own, so the compiler keeps a matrix in vector registers.

use crate::kernel::Integrand;
use crate::numbers::Numbers;
use crate::simd::{Isa, Lanes, dispatch, vectorised};

/// For a neighbour that is past an open edge.
pub const NO_NEIGHBOUR: usize = usize::MAX;

/// It takes a node's weights, its neighbours, what it reads, and what it adds to.
type Loop = fn(&[f64], &[usize], &[f64], &mut [f64]);

#[derive(Clone, Copy)]
pub struct BlockLoops {
    pub forward: Loop,
    pub transposed: Loop,
}

impl BlockLoops {
    pub fn new(isa: Isa, integrand: &Integrand) -> Self {
        let signature = integrand.signature();
        dispatch!(isa.narrow(), V => match (signature.outputs, signature.inputs, integrand.numbers()) {
            (1, 1, Numbers::Real) => Self::of::<V, 1, 1, 1>(),
            (1, 1, Numbers::Complex) => Self::of::<V, 1, 2, 2>(),
            (3, 1, Numbers::Real) => Self::of::<V, 3, 1, 1>(),
            (3, 1, Numbers::Complex) => Self::of::<V, 3, 2, 2>(),
            (3, 3, Numbers::Real) => Self::of::<V, 3, 3, 1>(),
            (3, 3, Numbers::Complex) => Self::of::<V, 3, 6, 2>(),
            _ => unreachable!("a kernel takes a scalar or a vector, and a vector to a vector"),
        })
    }

    /// A matrix has `ROWS` rows of `LENGTH` doubles, and a number has `PARTS`.
    fn of<V: Lanes, const ROWS: usize, const LENGTH: usize, const PARTS: usize>() -> Self {
        Self { forward: forward::<V, ROWS, LENGTH, PARTS>, transposed: transposed::<V, ROWS, LENGTH, PARTS> }
    }
}

#[inline(always)]
fn matrices<const ROWS: usize, const LENGTH: usize>(weights: &[f64]) -> &[[[f64; LENGTH]; ROWS]] {
    weights.as_chunks::<LENGTH>().0.as_chunks::<ROWS>().0
}

fn forward<V: Lanes, const ROWS: usize, const LENGTH: usize, const PARTS: usize>(
    weights: &[f64],
    neighbours: &[usize],
    density: &[f64],
    out: &mut [f64],
) {
    vectorised!(V, {
        let density = density.as_chunks::<LENGTH>().0;
        // Each weight times the same part of the value, and for complex numbers times the other part.
        let mut sums = [[[0.0; LENGTH]; ROWS]; PARTS];
        for (matrix, &neighbour) in matrices::<ROWS, LENGTH>(weights).iter().zip(neighbours) {
            let Some(value) = density.get(neighbour) else { continue };
            for other in 0..PARTS {
                for row in 0..ROWS {
                    for k in 0..LENGTH {
                        sums[other][row][k] += matrix[row][k] * value[k ^ other];
                    }
                }
            }
        }
        for other in 0..PARTS {
            for row in 0..ROWS {
                for k in 0..LENGTH {
                    let is_negative = other == 0 && k % PARTS == 1;
                    out[row * PARTS + other] += if is_negative { -sums[other][row][k] } else { sums[other][row][k] };
                }
            }
        }
    });
}

fn transposed<V: Lanes, const ROWS: usize, const LENGTH: usize, const PARTS: usize>(
    weights: &[f64],
    neighbours: &[usize],
    values: &[f64],
    field: &mut [f64],
) {
    vectorised!(V, {
        let field = field.as_chunks_mut::<LENGTH>().0;
        // What multiplies each weight, and for complex numbers its other part.
        let mut factors = [[[0.0; LENGTH]; ROWS]; PARTS];
        for other in 0..PARTS {
            for row in 0..ROWS {
                for k in 0..LENGTH {
                    let value = values[row * PARTS + other];
                    factors[other][row][k] = if other == 1 && k % PARTS == 0 { -value } else { value };
                }
            }
        }
        for (matrix, &neighbour) in matrices::<ROWS, LENGTH>(weights).iter().zip(neighbours) {
            let Some(slot) = field.get_mut(neighbour) else { continue };
            let mut sum = *slot;
            for other in 0..PARTS {
                for row in 0..ROWS {
                    for k in 0..LENGTH {
                        sum[k] += matrix[row][k ^ other] * factors[other][row][k];
                    }
                }
            }
            *slot = sum;
        }
    });
}
