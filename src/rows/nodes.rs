//! Corrections as weights on any nodes of the whole surface.

use super::layout::Layout;
use crate::error::Result;
use crate::memory::{copy, grow};
use num_complex::Complex64;

/// The rows of some targets.
#[derive(Default)]
pub struct NodeRows {
    /// Where each row's nodes end.
    ends: Vec<usize>,
    /// A row may have a node more than once.
    nodes: Vec<u32>,
    /// As [node][slot].
    weights: Vec<f64>,
}

#[derive(Clone, Copy)]
pub struct NodeRow<'a> {
    pub nodes: &'a [u32],
    /// As [node][slot].
    pub weights: &'a [f64],
}

impl NodeRows {
    pub fn clear(&mut self) {
        self.ends.clear();
        self.nodes.clear();
        self.weights.clear();
    }

    /// A copy with no room to spare.
    pub fn try_clone(&self) -> Result<Self> {
        Ok(Self { ends: copy(&self.ends)?, nodes: copy(&self.nodes)?, weights: copy(&self.weights)? })
    }

    /// Adds a node, with a weight for each slot, to the row that is being made.
    pub fn push(&mut self, node: usize, weights: impl ExactSizeIterator<Item = f64>) -> Result<()> {
        grow(&mut self.nodes, 1)?;
        grow(&mut self.weights, weights.len())?;
        self.nodes.push(node as u32);
        self.weights.extend(weights);
        Ok(())
    }

    pub fn weights(&self) -> usize {
        self.weights.len()
    }

    pub fn end_row(&mut self) -> Result<()> {
        grow(&mut self.ends, 1)?;
        self.ends.push(self.nodes.len());
        Ok(())
    }

    pub fn row(&self, index: usize, slots: usize) -> NodeRow<'_> {
        let start = if index == 0 { 0 } else { self.ends[index - 1] };
        let end = self.ends[index];
        NodeRow { nodes: &self.nodes[start..end], weights: &self.weights[start * slots..end * slots] }
    }
}

impl NodeRow<'_> {
    /// Each node with its weights.
    pub fn iter(&self, slots: usize) -> impl Iterator<Item = (usize, &[f64])> {
        self.nodes.iter().map(|&node| node as usize).zip(self.weights.chunks_exact(slots))
    }

    /// Calls `visit(column, weight)` for each entry in the matrix row of one component of the result. A density has
    /// `inputs` components.
    pub fn visit(&self, layout: &Layout, output: usize, inputs: usize, mut visit: impl FnMut(usize, Complex64)) {
        let doubles = layout.numbers.doubles();
        // The entries that take a real part to a real part stand for the couplings.
        for entry in
            layout.entries.iter().filter(|entry| entry.output == output * doubles && entry.input % doubles == 0)
        {
            for (node, own) in self.iter(layout.slots) {
                visit(
                    node * inputs + entry.input / doubles,
                    layout.numbers.get(own, entry.slot / doubles) * entry.factor,
                );
            }
        }
    }
}
