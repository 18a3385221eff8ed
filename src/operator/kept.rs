//! The spline rows of an operator: kept while they fit, and otherwise remade at each use.

use crate::engine::Engine;
use crate::error::Result;
use crate::memory::{Allowance, collect, reserved, zeros};
use crate::numbers::accumulate;
use crate::refine::{BATCH, ROW_COST, Refinement, Target, Walker};
use crate::rows::SplineRow;
use crate::simd::{Lanes, dispatch};
use std::borrow::Cow;
use std::sync::Arc;

/// The nanoseconds of applying one slot of a kept row.
const APPLY_COST: f64 = 2e3;

pub struct KeptRows {
    pub refinement: Arc<Refinement>,
    targets: Vec<Target>,
    /// The rows of each batch of targets; none if they found no room.
    batches: Vec<Vec<SplineRow>>,
}

impl KeptRows {
    /// `memory` is the option of that name.
    pub fn new(
        engine: Engine,
        refinement: Arc<Refinement>,
        targets: Vec<Target>,
        memory: Option<usize>,
    ) -> Result<Self> {
        let mut batches = collect(targets.chunks(BATCH).map(|_| Vec::new()))?;
        let allowance = Allowance::new(memory);
        let cost = ROW_COST * targets.len() as f64;
        let items = targets.chunks(BATCH).zip(&mut batches);
        dispatch!(engine.isa, V => {
            engine.run(cost, items, || Walker::<V>::new(&refinement), |walker, (targets, rows)| {
                *rows = make_batch(walker, targets, &allowance)?;
                Ok(())
            })
        })?;
        Ok(Self { refinement, targets, batches })
    }

    /// Adds the correction of each density on the whole surface to its part of `out`.
    pub fn apply(&self, engine: Engine, densities: &[Cow<[f64]>], out: &mut [f64]) -> Result<()> {
        let Refinement { integrand, layout, planes, .. } = &*self.refinement;
        let outputs = integrand.output_doubles();
        let fit = |density: &Cow<[f64]>| self.refinement.fit(engine, density);
        let coefficients = densities.iter().map(fit).collect::<Result<Vec<_>>>()?;
        // As [target][density], so that a row is read once.
        let mut sums = zeros::<f64>(out.len())?;
        let per_target = densities.len() * outputs;
        let remade = self.batches.iter().filter(|rows| rows.is_empty()).count() * BATCH;
        let cost = APPLY_COST * sums.len() as f64 + ROW_COST * remade as f64;
        let batches = sums.chunks_mut(BATCH * per_target).enumerate();
        dispatch!(engine.isa, V => engine.run(cost, batches, || Ok(None), |walker, (batch, sums)| {
            self.visit::<V>(batch, walker, |index, row| {
                for (coefficients, sum) in coefficients.iter().zip(sums[index * per_target..].chunks_mut(outputs)) {
                    row.apply::<V>(layout, coefficients, planes.length, sum);
                }
            })
        }))?;
        for (density, out) in out.chunks_mut(self.targets.len() * outputs).enumerate() {
            for (slot, sums) in out.chunks_mut(outputs).zip(sums.chunks(per_target)) {
                accumulate(slot, &sums[density * outputs..]);
            }
        }
        Ok(())
    }

    /// Adds the transposed correction of `values`, one for each target, to a field on the whole surface.
    pub fn add_transposed(&self, engine: Engine, values: &[f64], field: &mut [f64]) -> Result<()> {
        let Refinement { integrand, layout, planes, .. } = &*self.refinement;
        let outputs = integrand.output_doubles();
        let mut coefficients = zeros::<f64>(integrand.input_doubles() * planes.length)?;
        // Rows overlap, so one thread adds them in a fixed order.
        dispatch!(engine.isa, V => {
            let mut walker = None;
            for (batch, values) in values.chunks(BATCH * outputs).enumerate() {
                engine.checkpoint()?;
                self.visit::<V>(batch, &mut walker, |index, row| {
                    row.apply_transposed::<V>(layout, &values[index * outputs..], &mut coefficients, planes.length);
                })?;
            }
        });
        self.refinement.add_fit_transposed(engine, &coefficients, field)
    }

    /// Calls `take` with the index and the row of each target of a batch. The walker is made if it is needed.
    fn visit<'a, V: Lanes>(
        &'a self,
        batch: usize,
        walker: &mut Option<Walker<'a, V>>,
        mut take: impl FnMut(usize, &SplineRow),
    ) -> Result<()> {
        if !self.batches[batch].is_empty() {
            self.batches[batch].iter().enumerate().for_each(|(index, row)| take(index, row));
            return Ok(());
        }
        let walker = match walker {
            Some(walker) => walker,
            None => walker.insert(Walker::new(&self.refinement)?),
        };
        walker.rows(&self.targets[batch * BATCH..self.targets.len().min((batch + 1) * BATCH)], |index, row| {
            take(index, row);
            Ok(())
        })
    }
}

/// The rows of some targets, if all of them fit. Once one has not, no more are made.
fn make_batch<V: Lanes>(walker: &mut Walker<V>, targets: &[Target], allowance: &Allowance) -> Result<Vec<SplineRow>> {
    if allowance.is_spent() {
        return Ok(Vec::new());
    }
    let mut rows = reserved(targets.len())?;
    walker.rows(targets, |_, row| {
        if allowance.take(row.bytes()) {
            rows.push(row.try_clone()?);
        }
        Ok(())
    })?;
    Ok(if rows.len() == targets.len() { rows } else { Vec::new() })
}
