//! The correction of an operator, in whichever form its rule gives.

use super::kept::KeptRows;
use crate::engine::Engine;
use crate::error::{Result, fail};
use crate::memory::zeros;
use crate::rows::{Grids, StencilRows};
use crate::series::weights::PlainRule;
use crate::surface::Surface;
use std::borrow::Cow;
use std::ops::Range;

pub enum Correction {
    Plain(PlainWeights),
    Refined(KeptRows),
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
        match self {
            Self::Plain(plain) => {
                let results = out.chunks_mut(out.len() / densities.len());
                densities.iter().zip(results).try_for_each(|(density, out)| plain.rows().apply(engine, density, out))
            }
            Self::Refined(kept) => kept.apply(engine, densities, out),
        }
    }

    /// Adds the transposed correction of `values`, one for each target, to a field on the whole surface.
    pub fn add_transposed(&self, engine: Engine, values: &[f64], field: &mut [f64]) -> Result<()> {
        match self {
            Self::Plain(plain) => {
                plain.rows().add_transposed(values, field);
                Ok(())
            }
            Self::Refined(kept) => kept.add_transposed(engine, values, field),
        }
    }

    /// Refuses a result that the rule cannot vouch for, given its largest magnitude and the density's.
    pub fn check_sizes(&self, density: f64, result: f64) -> Result<()> {
        match self {
            Self::Plain(_) => Ok(()),
            Self::Refined(kept) => kept.refinement.check_sizes(density, result),
        }
    }

    /// The correction as weights on the nodes of the whole surface.
    pub fn on_nodes(&self) -> Result<StencilRows<'_>> {
        match self {
            Self::Plain(plain) => Ok(plain.rows()),
            Self::Refined(_) => {
                fail!(
                    Unsupported,
                    "with a tolerance the correction is no sparse matrix; apply it, or set an order instead"
                )
            }
        }
    }
}
