//! The vector loops for a row of weights on nodes. Each takes one pass, whatever the kernel's channels.

use super::layout::Layout;
use super::nodes::NodeRow;
use crate::kernel::{Formula, Integrand, MAX_CHANNELS, with_formula};
use crate::numbers::Numbers;
use crate::simd::{Isa, Lanes, dispatch, vectorised};

/// The most doubles of a density at a node, and the most slots.
const MAX_INPUTS: usize = 6;
const MAX_SLOTS: usize = 2 * MAX_CHANNELS;

/// Each takes a row, what it reads, and what it adds to.
#[derive(Clone, Copy)]
pub struct NodeLoops {
    /// From a density to the row's target.
    pub forward: fn(&Layout, NodeRow, &[f64], &mut [f64]),
    /// From the target's values to a field.
    pub transposed: fn(&Layout, NodeRow, &[f64], &mut [f64]),
}

impl NodeLoops {
    pub fn new(isa: Isa, integrand: &Integrand) -> Self {
        with_formula!(integrand.widest(), F => dispatch!(isa.narrow(), V => {
            if const { F::SIGNATURE.waves } && integrand.numbers() == Numbers::Complex {
                Self { forward: forward::<V, F, 2>, transposed: transposed::<V, F, 2> }
            } else {
                Self { forward: forward::<V, F, 1>, transposed: transposed::<V, F, 1> }
            }
        }))
    }
}

/// The sums of every slot times every double of the density come first, and the kernel's couplings then pick from them.
fn forward<V: Lanes, F: Formula, const PARTS: usize>(layout: &Layout, row: NodeRow, density: &[f64], out: &mut [f64]) {
    vectorised!(V, {
        let slots = F::SIGNATURE.channels * PARTS;
        let inputs = F::SIGNATURE.inputs * PARTS;
        let mut sums = [[0.0; MAX_SLOTS]; MAX_INPUTS];
        for (&node, weights) in row.nodes.iter().zip(row.weights.chunks_exact(slots)) {
            let values = &density[node as usize * inputs..][..inputs];
            for input in 0..inputs {
                for slot in 0..slots {
                    sums[input][slot] += weights[slot] * values[input];
                }
            }
        }
        // Indexing by an entry would keep the sums in memory.
        let mut kept = [[0.0; MAX_SLOTS]; MAX_INPUTS];
        for input in 0..inputs {
            kept[input][..slots].copy_from_slice(&sums[input][..slots]);
        }
        for entry in &layout.entries {
            out[entry.output] += entry.factor * kept[entry.input][entry.slot];
        }
    });
}

fn transposed<V: Lanes, F: Formula, const PARTS: usize>(
    layout: &Layout,
    row: NodeRow,
    values: &[f64],
    field: &mut [f64],
) {
    vectorised!(V, {
        let slots = F::SIGNATURE.channels * PARTS;
        let inputs = F::SIGNATURE.inputs * PARTS;
        let mut factors = [[0.0; MAX_INPUTS]; MAX_SLOTS];
        for entry in &layout.entries {
            factors[entry.slot][entry.input] += values[entry.output] * entry.transposed_factor;
        }
        for (&node, weights) in row.nodes.iter().zip(row.weights.chunks_exact(slots)) {
            let mut sums = [0.0; MAX_INPUTS];
            for slot in 0..slots {
                for input in 0..inputs {
                    sums[input] += weights[slot] * factors[slot][input];
                }
            }
            let own = &mut field[node as usize * inputs..][..inputs];
            for input in 0..inputs {
                own[input] += sums[input];
            }
        }
    });
}
