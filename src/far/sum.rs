//! A far sum, planned once for its sources and targets.

use super::direct::{Direction, Pairs, gains_by_halves, sum_directly};
use super::halves::Halves;
use super::method::Method;
use super::pairs::{Block, Cloud, Exclusions, NO_PARTNER};
use super::sources::Sources;
use super::tree::{Job, Tree};
use crate::cache::cached;
use crate::engine::Engine;
use crate::error::Result;
use crate::kernel::point::{PointPair, wave_radial};
use crate::kernel::{Formula, Integrand, with_formula};
use crate::memory::collect;
use crate::vector::{Point, norm, sub};
use num_complex::Complex64;
use std::f64::consts::PI;
use std::sync::{Arc, OnceLock};

/// Targets, in the coordinates of the sources.
pub struct TargetSet {
    pub points: Vec<Point>,
    /// Empty if no kernel needs them.
    pub normals: Vec<Point>,
    /// The source that each leaves out, or `NO_PARTNER`.
    pub partners: Vec<usize>,
}

impl TargetSet {
    /// Targets that are sources, and leave themselves out.
    pub fn of_sources(sources: &Sources, indices: Vec<usize>) -> Result<Self> {
        let pick = |all: &[Point]| collect(indices.iter().map(|&index| all[index]));
        Ok(Self { points: pick(&sources.nodes.points)?, normals: pick(&sources.nodes.normals)?, partners: indices })
    }

    /// Whether they are all the sources, in order, and each leaves out itself alone.
    fn are(&self, sources: &Sources) -> bool {
        let are_own_partners = sources.twins.is_empty() && self.partners.iter().copied().eq(0..sources.count());
        are_own_partners && self.points == sources.nodes.points && self.normals == sources.nodes.normals
    }

    /// Targets that leave no source out.
    pub fn apart(points: Vec<Point>, normals: Vec<Point>) -> Result<Self> {
        Ok(Self { partners: collect(points.iter().map(|_| NO_PARTNER))?, points, normals })
    }
}

/// The matrix whose entry (i, j) is the kernel between target i and source j, or 0 if j is at the partner of i.
pub struct FarSum {
    pub integrand: Integrand,
    pub sources: Arc<Sources>,
    pub targets: TargetSet,
    pub method: Method,
    /// See `Job::is_mutual`.
    is_mutual: bool,
    /// It is planned at the first sum, which a caller with a sum of its own never asks for.
    tree: OnceLock<Option<Tree>>,
}

/// A way to find the sums of vectors of strengths: `FarSum::apply`, or one that asks the caller.
pub type Summer<'a> = dyn FnMut(&FarSum, &[f64]) -> Result<Vec<f64>> + 'a;

impl FarSum {
    pub fn new(integrand: Integrand, sources: Arc<Sources>, targets: TargetSet, method: Method) -> Self {
        let is_mutual = integrand.signature().outputs == 1 && targets.are(&sources);
        Self { integrand, sources, targets, method, is_mutual, tree: OnceLock::new() }
    }

    /// The sums of several vectors of strengths, each after the other.
    pub fn apply(&self, engine: Engine, strengths: &[f64]) -> Result<Vec<f64>> {
        self.sum(engine, strengths, Direction::Forward)
    }

    /// The transpose times several vectors of values at the targets.
    pub fn apply_transposed(&self, engine: Engine, values: &[f64]) -> Result<Vec<f64>> {
        self.sum(engine, values, Direction::Transposed)
    }

    fn sum(&self, engine: Engine, input: &[f64], direction: Direction) -> Result<Vec<f64>> {
        let sources = Cloud { points: &self.sources.nodes.points, normals: &self.sources.nodes.normals };
        let targets = Cloud { points: &self.targets.points, normals: &self.targets.normals };
        let clouds = [sources, targets];
        let &Self { ref integrand, method, is_mutual, .. } = self;
        let exclusions = self.exclusions();
        let job = Job {
            integrand,
            clouds,
            areas: &self.sources.nodes.areas,
            exclusions,
            accuracy: method.accuracy,
            is_mutual,
        };
        if let Some(tree) = cached(&self.tree, || method.plan(engine, job, &self.sources.cache))? {
            method.warn_of_excess(engine, tree);
            return tree.sum(engine, integrand, input, direction);
        }
        let [stream, lanes] = direction.order(clouds.map(|cloud| 0..cloud.points.len()));
        let blocks = &[Block { lanes, stream: vec![stream] }];
        let is_halved = is_mutual && gains_by_halves(integrand, self.sources.count(), input, direction);
        let halves = is_halved.then(|| Halves::of_all(self.sources.count())).transpose()?;
        sum_directly(engine, integrand, Pairs { clouds, exclusions, blocks, halves: halves.as_ref() }, input, direction)
    }

    pub(super) fn exclusions(&self) -> Exclusions<'_> {
        Exclusions { partners: &self.targets.partners, twins: &self.sources.twins }
    }

    /// One entry. A row counts the components of targets, and a column those of sources.
    pub fn entry(&self, row: usize, column: usize) -> Complex64 {
        let signature = self.integrand.signature();
        let target = row / signature.outputs;
        let source = column / signature.inputs;
        if self.exclusions().of_target(target) == self.exclusions().of_source(source) {
            return Complex64::ZERO;
        }
        let nodes = &self.sources.nodes;
        let offset = sub(self.targets.points[target], nodes.points[source]);
        let pair = |radial| PointPair {
            offset,
            source_normal: nodes.normals[source],
            target_normal: self.targets.normals[target],
            radial,
            poisson: self.integrand.poisson,
        };
        let [re, im] = wave_radial(self.integrand.wavenumber(), norm(offset), 1.0 / norm(offset)).map(pair);
        let place = (row % signature.outputs, column % signature.inputs);
        let mut entry = Complex64::ZERO;
        for &(kernel, coefficient) in &self.integrand.terms {
            for coupling in kernel.signature().couplings.iter().filter(|c| (c.output, c.input) == place) {
                let channel = |pair| with_formula!(kernel, F => F::channel(pair, coupling.channel));
                entry += coefficient * coupling.factor * Complex64::new(channel(&re), channel(&im));
            }
        }
        entry / (4.0 * PI)
    }
}
