//! The blocks that rigid copies share: the correction of a body on itself, made once for its original.

use super::correction::Correction;
use crate::body::Rotation;
use crate::engine::Engine;
use crate::error::Result;
use crate::kernel::Integrand;
use crate::memory::{copy, zeros};
use crate::numbers::accumulate;
use crate::surface::doubles_of;
use num_complex::Complex64;
use std::borrow::Cow;
use std::ops::Range;

/// The copies that go through a block together, which bounds the memory of their densities.
const TOGETHER: usize = 64;

/// A copy that has targets.
pub struct Sharer {
    /// Its nodes in the whole surface.
    pub nodes: Range<usize>,
    /// Those of its own nodes that are targets, and the number of the first among the targets.
    pub own: Range<usize>,
    pub first_target: usize,
    pub rotation: Rotation,
}

impl Sharer {
    fn targets(&self) -> Range<usize> {
        self.first_target..self.first_target + self.own.len()
    }
}

pub struct SharedBlock {
    pub integrand: Integrand,
    /// At all nodes of the original.
    pub correction: Correction,
    /// In the order of their targets.
    pub sharers: Vec<Sharer>,
}

impl SharedBlock {
    /// Adds the correction of one density on the whole surface to `out`.
    pub fn apply(&self, engine: Engine, density: &[f64], out: &mut [f64]) -> Result<()> {
        let [inputs, outputs] = [self.integrand.input_doubles(), self.integrand.output_doubles()];
        for sharers in self.sharers.chunks(TOGETHER) {
            let in_original = |sharer: &Sharer| {
                let mut own = copy(&density[doubles_of(&sharer.nodes, inputs)])?;
                self.turn(&sharer.rotation.inverse(), &mut own, inputs);
                Ok(Cow::Owned(own))
            };
            let densities = sharers.iter().map(in_original).collect::<Result<Vec<_>>>()?;
            let length = sharers[0].nodes.len() * outputs;
            let mut results = zeros::<f64>(sharers.len() * length)?;
            self.correction.apply(engine, &densities, &mut results)?;
            for (sharer, result) in sharers.iter().zip(results.chunks_mut(length)) {
                self.turn(&sharer.rotation, result, outputs);
                accumulate(&mut out[doubles_of(&sharer.targets(), outputs)], &result[doubles_of(&sharer.own, outputs)]);
            }
        }
        Ok(())
    }

    /// Adds the transposed correction of `values`, one for each target, to a field on the whole surface.
    pub fn add_transposed(&self, engine: Engine, values: &[f64], field: &mut [f64]) -> Result<()> {
        let [inputs, outputs] = [self.integrand.input_doubles(), self.integrand.output_doubles()];
        for sharer in &self.sharers {
            engine.checkpoint()?;
            let mut own = zeros::<f64>(sharer.nodes.len() * outputs)?;
            own[doubles_of(&sharer.own, outputs)].copy_from_slice(&values[doubles_of(&sharer.targets(), outputs)]);
            self.turn(&sharer.rotation.inverse(), &mut own, outputs);
            let mut result = zeros::<f64>(sharer.nodes.len() * inputs)?;
            self.correction.add_transposed(engine, &own, &mut result)?;
            self.turn(&sharer.rotation, &mut result, inputs);
            accumulate(&mut field[doubles_of(&sharer.nodes, inputs)], &result);
        }
        Ok(())
    }

    /// Calls `visit(column, weight)` for each term of one row of the matrix, R B Rᵀ for a block B between vectors.
    pub fn visit_row(&self, row: usize, visit: &mut impl FnMut(usize, Complex64)) {
        let signature = self.integrand.signature();
        let target = row / signature.outputs;
        let found = self.sharers.get(self.sharers.partition_point(|sharer| sharer.targets().end <= target));
        let Some(sharer) = found.filter(|sharer| sharer.first_target <= target) else { return };
        let node = sharer.own.start + target - sharer.first_target;
        let factor =
            |components: usize, to: usize, from: usize| if components == 1 { 1.0 } else { sharer.rotation.0[from][to] };
        for output in 0..signature.outputs {
            let left = factor(signature.outputs, row % signature.outputs, output);
            self.correction.visit_row(node * signature.outputs + output, |column, weight| {
                let first = (sharer.nodes.start + column / signature.inputs) * signature.inputs;
                for input in 0..signature.inputs {
                    visit(first + input, weight * left * factor(signature.inputs, input, column % signature.inputs));
                }
            });
        }
    }

    /// Turns a field that has `doubles` a node, if it is one of vectors.
    fn turn(&self, rotation: &Rotation, field: &mut [f64], doubles: usize) {
        let each = self.integrand.numbers().doubles();
        if doubles > each {
            rotation.turn_field(field, each);
        }
    }
}
