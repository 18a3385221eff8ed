//! The correction of an operator, in whichever form its rule gives.

use super::compact::CompactRows;
use super::kept::KeptRows;
use crate::engine::Engine;
use crate::error::Result;
use crate::memory::zeros;
use crate::rows::{Grids, StencilRows};
use crate::series::weights::PlainRule;
use crate::surface::Surface;
use num_complex::Complex64;
use std::borrow::Cow;
use std::iter::zip;
use std::ops::Range;

pub enum Correction {
    Plain(PlainWeights),
    Refined(KeptRows),
    Compact(CompactRows),
}

/// The paper's weights at a range of the caller's nodes.
pub struct PlainWeights {
    surface: Surface,
    rule: PlainRule,
    nodes: Range<usize>,
    weights: Vec<f64>,
}

impl PlainWeights {
    pub fn new(engine: Engine, surface: &Surface, rule: PlainRule, nodes: Range<usize>) -> Result<Self> {
        let mut weights = zeros(nodes.len() * rule.per_node())?;
        rule.write_weights(engine, surface, nodes.clone(), &mut weights)?;
        Ok(Self { surface: surface.clone(), rule, nodes, weights })
    }

    fn rows(&self) -> StencilRows<'_> {
        StencilRows {
            rule: &self.rule,
            grids: Grids::Of(&self.surface),
            nodes: self.nodes.clone(),
            weights: &self.weights,
        }
    }
}

impl Correction {
    /// Adds the correction of each density on the whole surface to its part of `out`, which is not empty.
    pub fn apply(&self, engine: Engine, densities: &[Cow<[f64]>], out: &mut [f64]) -> Result<()> {
        let length = out.len() / densities.len();
        match self {
            Self::Plain(plain) => {
                zip(densities, out.chunks_mut(length)).try_for_each(|(own, out)| plain.rows().apply(engine, own, out))
            }
            Self::Compact(rows) => rows.apply(engine, densities, out),
            Self::Refined(kept) => kept.apply(engine, densities, out),
        }
    }

    /// Adds the transposed correction of `values`, one for each target, to a field on the whole surface.
    pub fn add_transposed(&self, engine: Engine, values: &[f64], field: &mut [f64]) -> Result<()> {
        match self {
            Self::Plain(plain) => plain.rows().add_transposed(engine, values, field),
            Self::Compact(rows) => rows.add_transposed(engine, values, field),
            Self::Refined(kept) => kept.add_transposed(engine, values, field)?,
        }
        Ok(())
    }

    /// Refuses a result that the rule cannot vouch for, given its largest magnitude and the density's.
    pub fn check_sizes(&self, engine: Engine, density: f64, result: f64) -> Result<()> {
        match self {
            Self::Plain(_) => Ok(()),
            Self::Compact(rows) => rows.refinement.check_sizes(engine, density, result),
            Self::Refined(kept) => kept.refinement.check_sizes(engine, density, result),
        }
    }

    /// Calls `visit(column, weight)` for each entry in one row of its matrix on the nodes of the whole surface.
    pub fn visit_row(&self, row: usize, visit: impl FnMut(usize, Complex64)) {
        match self {
            Self::Plain(plain) => plain.rows().visit_row(row, visit),
            Self::Compact(rows) => rows.visit_row(row, visit),
            Self::Refined(_) => unreachable!("rows on splines are never asked to be sparse"),
        }
    }
}
