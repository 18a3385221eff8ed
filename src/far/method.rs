//! The choice between the direct sum and the tree.

use super::direct::pair_cost;
use super::tree::{Job, Outline, Tree, cost_per_point};
use crate::cache::Cache;
use crate::engine::Engine;
use crate::error::Result;
use crate::kernel::Integrand;

/// Without a tolerance, the tree is this near the direct sum.
pub const PLAIN_ACCURACY: f64 = 1e-12;
/// A tree whose shells miss their aim by more than this is not taken unasked, and otherwise gets a warning. Their aim
/// has this much to spare.
const TOLERABLE_EXCESS: f64 = 3.0;
/// A tree's short loops and its bookkeeping take so many times what its model says, beside a direct sum's.
const OVERHEAD: f64 = 2.5;
/// Far apart, two sets cost a tree up to so many times less than on one surface.
const GAIN_IF_APART: f64 = 8.0;
/// The products over which an operator's plan must pay for itself. One that is made for a single product loses little.
pub const OPERATOR_USES: f64 = 4.0;

/// How the sum over all sources is done.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Sum {
    /// By the faster of the other two.
    Automatic = 1,
    /// Pair by pair, in a time that grows as the sources times the targets.
    Direct = 2,
    /// By a fast multipole method, within the tolerance, or without one within 1e-12 of the direct sum.
    Tree = 3,
}

impl Sum {
    pub(crate) const ALL: [Self; 3] = [Self::Automatic, Self::Direct, Self::Tree];
}

#[derive(Clone, Copy)]
pub struct Method {
    pub sum: Sum,
    /// The error allowed, relative to the sum of a smooth density.
    pub accuracy: f64,
    /// The products that it is likely to serve.
    pub uses: f64,
}

impl Method {
    /// For one product with the plain rule.
    pub fn plain(sum: Sum) -> Self {
        Self { sum, accuracy: PLAIN_ACCURACY, uses: 1.0 }
    }

    /// The tree, unless the sum is to be direct.
    pub fn plan(self, engine: Engine, job: Job, cache: &Cache) -> Result<Option<Tree>> {
        let [sources, targets] = job.clouds.map(|cloud| cloud.points.len() as f64);
        let direct = pair_cost(job.integrand, job.is_mutual) * sources * targets;
        let is_automatic = self.sum == Sum::Automatic;
        let is_small = direct < cost_per_point(job.integrand, self.accuracy) * (sources + targets) / GAIN_IF_APART;
        if self.sum == Sum::Direct || direct == 0.0 || (is_automatic && is_small) {
            return Ok(None);
        }
        let outline = Outline::new(engine, job)?;
        if is_automatic && OVERHEAD * outline.cost + outline.planning_cost() / self.uses >= direct {
            return Ok(None);
        }
        let tree = Tree::new(engine, job, outline, cache)?;
        Ok((!is_automatic || tree.excess() <= TOLERABLE_EXCESS).then_some(tree))
    }

    pub fn warn_of_excess(self, engine: Engine, tree: &Tree) {
        if tree.excess() > TOLERABLE_EXCESS {
            engine.warn(format!(
                "the tree sum may miss its accuracy by {:.0} times at this kappa; set the sum to automatic or direct",
                tree.excess() / TOLERABLE_EXCESS
            ));
        }
    }
}

/// The nanoseconds of one target's far sum, if there are `targets` and `sources` on one surface.
pub fn cost_per_target(integrand: &Integrand, accuracy: f64, [sources, targets]: [f64; 2]) -> f64 {
    (pair_cost(integrand, false) * sources).min(cost_per_point(integrand, accuracy) * (sources / targets).max(1.0))
}
