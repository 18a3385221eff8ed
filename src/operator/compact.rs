//! The rows of an operator as weights on the nodes: compact ones, or the exact ones of small sphere-like bodies.

use crate::compress::{Compression, Compressor};
use crate::engine::Engine;
use crate::error::Result;
use crate::memory::{collect, reserved};
use crate::refine::{BATCH, ROW_COST, Refinement, StoredLattices, Target, Walker};
use crate::rows::{NodeLoops, NodeRow, NodeRows};
use crate::simd::dispatch;
use crate::surface::Surface;
use num_complex::Complex64;
use std::borrow::Cow;
use std::sync::Arc;

/// The nanoseconds of one weight on one double.
const WEIGHT_COST: f64 = 1.0;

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

    /// Adds the correction of each density on the whole surface to its part of `out`.
    pub fn apply(&self, engine: Engine, densities: &[Cow<[f64]>], out: &mut [f64]) -> Result<()> {
        let Refinement { integrand, layout, .. } = &*self.refinement;
        let outputs = integrand.output_doubles();
        let inputs = integrand.input_doubles();
        let forward = NodeLoops::new(engine.isa, integrand).forward;
        let weights: usize = self.batches.iter().map(NodeRows::weights).sum();
        let cost = WEIGHT_COST * (weights * inputs * densities.len()) as f64;
        let mut items = reserved(densities.len() * self.batches.len())?;
        for (density, out) in densities.iter().zip(out.chunks_mut(out.len() / densities.len())) {
            items.extend(out.chunks_mut(BATCH * outputs).zip(&self.batches).map(|(out, rows)| (density, rows, out)));
        }
        engine.each(cost, items.into_iter(), |(density, rows, out)| {
            for (index, out) in out.chunks_mut(outputs).enumerate() {
                forward(layout, rows.row(index, layout.slots), density, out);
            }
            Ok(())
        })
    }

    /// Adds the transposed correction of `values`, one for each target, to a field on the whole surface.
    pub fn add_transposed(&self, engine: Engine, values: &[f64], field: &mut [f64]) {
        let Refinement { integrand, layout, .. } = &*self.refinement;
        let transposed = NodeLoops::new(engine.isa, integrand).transposed;
        for (target, values) in values.chunks(integrand.output_doubles()).enumerate() {
            transposed(layout, self.row(target), values, field);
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
