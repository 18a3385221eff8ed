//! Setting an operator up: its targets, its far sum and its correction.

use super::correction::{Correction, PlainWeights};
use super::products::Operator;
use super::refined::{aim, correction, grid_targets, node_targets, share_blocks};
use crate::body::check_sphere_size;
use crate::density::Scrutiny;
use crate::engine::Engine;
use crate::error::{Result, ensure, nth};
use crate::far::{FarSum, Method, OPERATOR_USES, Sources, TargetSet};
use crate::kernel::{Integrand, Kernel};
use crate::memory::collect;
use crate::options::Options;
use crate::refine::{Refinement, Target};
use crate::series::weights::PlainRule;
use crate::sphere::Rings;
use crate::surface::Surface;
use num_complex::Complex64;
use std::ops::Range;
use std::sync::Arc;

impl Operator {
    /// The operator of one kernel. Without `kappa` it is Laplace's, or Stokes's, and real.
    pub fn new(surface: &Surface, kernel: Kernel, kappa: Option<Complex64>, options: &Options) -> Result<Self> {
        Self::combination(surface, &[(kernel, Complex64::ONE)], kappa, options)
    }

    /// A sum of kernels with coefficients, such as D - iηS. It has one set of weights, and scalar kernels share one pass.
    pub fn combination(
        surface: &Surface,
        terms: &[(Kernel, Complex64)],
        kappa: Option<Complex64>,
        options: &Options,
    ) -> Result<Self> {
        Engine::call(options.threads, |engine| Self::build(engine, surface, options.integrand(terms, kappa)?, options))
    }

    pub(crate) fn build(engine: Engine, surface: &Surface, integrand: Integrand, options: &Options) -> Result<Self> {
        let options = &Options { tolerance: options.tolerance_on(surface), ..options.clone() };
        let grid = target_grid(surface, options)?;
        let rows = target_rows(options, grid.map_or(surface.node_count(), |[nu, nv]| nu * nv))?;
        let Some(tolerance) = options.tolerance else { return Self::plain(engine, surface, integrand, options, rows) };
        let nodes = (grid.is_none() && rows.len() < surface.node_count()).then(|| rows.clone());
        let aim = aim(surface, options, grid.is_some());
        let refinement = Refinement::for_nodes(engine, surface, &integrand, tolerance, aim, nodes)?;
        if let Some(grid) = grid {
            let targets = grid_targets(engine, surface, &refinement, grid, rows)?;
            refinement.doubt_near_pairs(engine, &targets)?;
            return Ok(Self { has_own_grid: true, ..Self::refined(engine, surface, refinement, options, targets)? });
        }
        let mut targets = node_targets(engine, surface, &refinement, &rows)?;
        refinement.doubt_near_pairs(engine, &targets)?;
        let shared = share_blocks(engine, surface, &refinement, options, &rows, &mut targets)?;
        Ok(Self { shared, ..Self::refined(engine, surface, refinement, options, targets)? })
    }

    /// A refined operator whose targets are any of the caller's nodes on uniform grids.
    pub(crate) fn refined_at_nodes(
        engine: Engine,
        surface: &Surface,
        refinement: Arc<Refinement>,
        options: &Options,
        nodes: impl ExactSizeIterator<Item = usize>,
    ) -> Result<Self> {
        let targets = collect(
            nodes.map(|node| surface.locate(node)).map(|(body, node)| Target::at_node(&refinement, body, node)),
        )?;
        Self::refined(engine, surface, refinement, options, targets)
    }

    fn plain(
        engine: Engine,
        surface: &Surface,
        integrand: Integrand,
        options: &Options,
        nodes: Range<usize>,
    ) -> Result<Self> {
        let weights =
            PlainWeights::new(engine, surface, PlainRule::new(integrand.clone(), options.order)?, nodes.clone())?;
        let sources = Sources::of_nodes(surface);
        let targets = TargetSet::of_sources(&sources, collect(nodes.map(|node| surface.whole_index(node)))?)?;
        let method = Method { uses: OPERATOR_USES, ..Method::plain(options.sum) };
        Self::assemble(surface, options, FarSum::new(integrand, sources, targets, method), Correction::Plain(weights))
    }

    fn refined(
        engine: Engine,
        surface: &Surface,
        refinement: Arc<Refinement>,
        options: &Options,
        targets: Vec<Target>,
    ) -> Result<Self> {
        let far = refinement.far_sum(&targets, options.sum, OPERATOR_USES)?;
        Self::assemble(surface, options, far, correction(engine, surface, refinement, options, targets)?)
    }

    fn assemble(surface: &Surface, options: &Options, far: FarSum, correction: Correction) -> Result<Self> {
        Ok(Self {
            surface: surface.clone(),
            threads: options.threads,
            densities: Scrutiny::new(options, &far.integrand),
            listing: far.listing()?,
            has_own_grid: false,
            far,
            is_sparse: options.compact || options.tolerance.is_none(),
            correction,
            shared: Vec::new(),
        })
    }
}

/// The size of the targets' grid, unless they are the nodes.
fn target_grid(surface: &Surface, options: &Options) -> Result<Option<[usize; 2]>> {
    let is_one_body = surface.bodies.len() == 1;
    let grid = options.target_grid.filter(|&size| !is_one_body || size != surface.bodies[0].part_size());
    ensure!(
        grid.is_none() || (is_one_body && surface.is_closed()),
        Unsupported,
        "a target grid needs one closed body; leave the targets at the nodes, or take a potential at the grid's points"
    );
    ensure!(
        grid.is_none() || options.tolerance.is_some(),
        Unsupported,
        "a target grid needs a tolerance; set a tolerance, or leave the targets at the nodes"
    );
    if let Some(([nu, count], rings)) = grid.zip(surface.bodies[0].rings()) {
        check_sphere_size(nu, Rings { count, ..rings }).map_err(|error| error.after("target_grid: "))?;
    }
    Ok(grid)
}

fn target_rows(options: &Options, total: usize) -> Result<Range<usize>> {
    let rows = options.rows.clone().unwrap_or(0..total);
    ensure!(
        rows.end <= total,
        InvalidArgument,
        "the rows {} to {} pass the last target; there are {total}",
        nth(rows.start),
        nth(rows.end - 1)
    );
    Ok(rows)
}
