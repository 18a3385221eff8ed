//! The compact rows of an operator.

use crate::compress::{Compression, Compressor};
use crate::engine::Engine;
use crate::error::Result;
use crate::memory::collect;
use crate::refine::{BATCH, ROW_COST, Refinement, StoredLattices, Target, Walker};
use crate::rows::{NodeRow, NodeRows};
use crate::simd::dispatch;
use crate::surface::Surface;
use num_complex::Complex64;
use std::sync::Arc;

/// The nanoseconds of one double of a result.
const APPLY_COST: f64 = 100.0;

pub struct CompactRows {
    pub refinement: Arc<Refinement>,
    /// The rows of each batch of targets.
    batches: Vec<NodeRows>,
}

impl CompactRows {
    pub fn new(engine: Engine, surface: &Surface, refinement: Arc<Refinement>, targets: &[Target]) -> Result<Self> {
        let compression = Compression::new(surface, &refinement)?;
        let at_nodes = targets.first().is_some_and(|target| target.is_source);
        let stored = at_nodes.then(|| StoredLattices::new(engine, &refinement)).transpose()?;
        let mut batches = collect(targets.chunks(BATCH).map(|_| NodeRows::default()))?;
        let items = targets.chunks(BATCH).zip(&mut batches);
        dispatch!(engine.isa, V => {
            let scratch = || Ok((Walker::<V>::with_lattices(&refinement, stored.as_ref())?, Compressor::new(&compression)));
            engine.run(ROW_COST * targets.len() as f64, items, scratch, |(walker, compressor), (targets, rows)| {
                compressor.compress(walker, targets)?;
                *rows = compressor.rows.try_clone()?;
                Ok(())
            })
        })?;

        Ok(Self { refinement, batches })
    }

    /// Adds the correction of a density on the whole surface to `out`.
    pub fn apply(&self, engine: Engine, density: &[f64], out: &mut [f64]) -> Result<()> {
        let Refinement { integrand, layout, .. } = &*self.refinement;
        let outputs = integrand.output_doubles();
        let inputs = integrand.input_doubles();
        engine.each(APPLY_COST * out.len() as f64, out.chunks_mut(BATCH * outputs).zip(&self.batches), |(out, rows)| {
            for (index, out) in out.chunks_mut(outputs).enumerate() {
                rows.row(index, layout.slots).apply(layout, density, inputs, out);
            }
            Ok(())
        })
    }

    /// Adds the transposed correction of `values`, one for each target, to a field on the whole surface.
    pub fn add_transposed(&self, values: &[f64], field: &mut [f64]) {
        let Refinement { integrand, layout, .. } = &*self.refinement;
        for (target, values) in values.chunks(integrand.output_doubles()).enumerate() {
            self.row(target).apply_transposed(layout, values, field, integrand.input_doubles());
        }
    }

    /// Calls `visit(column, weight)` for each entry in one row of the correction's matrix.
    pub fn visit_row(&self, row: usize, visit: impl FnMut(usize, Complex64)) {
        let signature = self.refinement.integrand.signature();
        let output = row % signature.outputs;
        self.row(row / signature.outputs).visit(&self.refinement.layout, output, signature.inputs, visit);
    }

    fn row(&self, target: usize) -> NodeRow<'_> {
        self.batches[target / BATCH].row(target % BATCH, self.refinement.layout.slots)
    }
}
