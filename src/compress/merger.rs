//! Adds up the weights that one row has on the same node.

use crate::error::Result;
use crate::memory::{extend_to, grow};
use crate::rows::NodeRows;

#[derive(Default)]
pub struct Merger {
    /// For each node, one more than its place among `nodes`, or 0.
    places: Vec<u32>,
    nodes: Vec<usize>,
    /// As [place][slot].
    weights: Vec<f64>,
}

impl Merger {
    #[inline]
    pub fn add(&mut self, node: usize, weights: impl ExactSizeIterator<Item = f64>) -> Result<()> {
        let slots = weights.len();
        extend_to(&mut self.places, node + 1, 0)?;
        if self.places[node] == 0 {
            grow(&mut self.nodes, 1)?;
            self.nodes.push(node);
            self.places[node] = self.nodes.len() as u32;
            extend_to(&mut self.weights, self.nodes.len() * slots, 0.0)?;
        }
        let sums = &mut self.weights[(self.places[node] as usize - 1) * slots..];
        sums.iter_mut().zip(weights).for_each(|(sum, weight)| *sum += weight);
        Ok(())
    }

    /// Moves the sums to the row that is being made.
    pub fn flush(&mut self, rows: &mut NodeRows, slots: usize) -> Result<()> {
        for (node, weights) in self.nodes.drain(..).zip(self.weights.chunks(slots)) {
            self.places[node] = 0;
            rows.push(node, weights.iter().copied())?;
        }
        self.weights.clear();
        Ok(())
    }
}
