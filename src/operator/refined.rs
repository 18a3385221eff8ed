//! Keeps and applies the rows of a refined correction.

use crate::correction::refine::{Layout, Outcome, Refinement, Row, Target, Walker};
use crate::engine::Engine;
use crate::error::Result;
use crate::memory::{Allowance, collect, zeros};
use crate::simd::{Lanes, dispatch};
use std::borrow::Cow;

/// The targets in one work item.
pub const BATCH: usize = 32;
/// A rough cost of making a row, in nanoseconds.
pub const ROW_COST: f64 = 5e4;

pub struct Refined {
    pub refinement: Refinement,
    targets: Vec<Target>,
    /// The rows of each batch, or nothing if they found no room and are remade at each use.
    batches: Vec<Vec<Row>>,
}

impl Refined {
    pub fn new(engine: Engine, refinement: Refinement, targets: Vec<Target>, memory: Option<usize>) -> Result<Self> {
        let mut batches = collect(targets.chunks(BATCH).map(|_| Vec::new()))?;
        let cost = ROW_COST * targets.len() as f64;
        let allowance = Allowance::new(memory);
        dispatch!(engine.level, V => {
            engine.run(cost, targets.chunks(BATCH).zip(&mut batches), || Walker::<V>::new(&refinement), |walker, (targets, rows)| {
                if allowance.is_spent() {
                    return Ok(());
                }
                walker.walk(targets, 0.0, |_, _, outcome| {
                    if let Outcome::Row(row) = outcome && allowance.take(row.bytes()) {
                        rows.push(row.try_clone()?);
                    }
                    Ok(())
                })?;
                if rows.len() < targets.len() {
                    *rows = Vec::new();
                }
                Ok(())
            })
        })?;
        Ok(Self { refinement, targets, batches })
    }

    /// Calls `take` with each row of a batch.
    fn visit<'a, V: Lanes>(
        &'a self,
        batch: usize,
        walker: &mut Option<Walker<'a, V>>,
        mut take: impl FnMut(usize, &Row),
    ) -> Result<()> {
        if !self.batches[batch].is_empty() {
            self.batches[batch].iter().enumerate().for_each(|(k, row)| take(k, row));
            return Ok(());
        }
        let walker = match walker {
            Some(walker) => walker,
            None => walker.insert(Walker::new(&self.refinement)?),
        };
        walker.walk(&self.targets[batch * BATCH..self.targets.len().min((batch + 1) * BATCH)], 0.0, |k, _, outcome| {
            if let Outcome::Row(row) = outcome {
                take(k, row);
            }
            Ok(())
        })
    }

    /// Adds the correction of each density on the whole surface to its part of `out`.
    pub fn apply(&self, engine: Engine, densities: &[Cow<[f64]>], out: &mut [f64]) -> Result<()> {
        let (refinement, count) = (&self.refinement, densities.len());
        let (layout, outputs) = (Layout::new(&refinement.integrand), refinement.integrand.doubles()[1]);
        let planes = densities.iter().map(|density| refinement.fit(engine, density)).collect::<Result<Vec<_>>>()?;
        let mut sums = zeros::<f64>(out.len())?;
        let (cost, batches) = (2e3 * sums.len() as f64, sums.chunks_mut(BATCH * count * outputs).enumerate());
        dispatch!(engine.level, V => engine.run(cost, batches, || Ok(None), |walker, (batch, sums)| {
            self.visit::<V>(batch, walker, |k, row| {
                for (planes, sum) in planes.iter().zip(sums[k * count * outputs..].chunks_mut(outputs)) {
                    row.apply::<V>(&layout, planes, refinement.plane, sum);
                }
            })
        }))?;
        for (k, sum) in sums.chunks(outputs).enumerate() {
            let slots = &mut out[(k % count * self.targets.len() + k / count) * outputs..];
            slots.iter_mut().zip(sum).for_each(|(slot, value)| *slot += value);
        }
        Ok(())
    }

    /// The transposed operator on the whole surface, given its transposed sum at the sources.
    pub fn apply_transposed(&self, engine: Engine, values: &[f64], sum: &[f64]) -> Result<Vec<f64>> {
        let refinement = &self.refinement;
        let (layout, [inputs, outputs]) = (Layout::new(&refinement.integrand), refinement.integrand.doubles());
        let mut planes = zeros::<f64>(inputs * refinement.plane)?;
        // Rows overlap, so one thread adds them in a fixed order.
        dispatch!(engine.level, V => {
            let mut walker = None;
            for (batch, values) in values.chunks(BATCH * outputs).enumerate() {
                engine.checkpoint()?;
                self.visit::<V>(batch, &mut walker, |k, row| {
                    row.apply_transposed::<V>(&layout, &values[k * outputs..], &mut planes, refinement.plane);
                })?;
            }
        });
        let mut whole = refinement.upsample(engine, sum, true)?;
        refinement.add_fit_transposed(engine, &planes, &mut whole)?;
        Ok(whole)
    }
}
