//! Setting an operator up: its targets, its far sum and its correction.

use super::compact::CompactRows;
use super::correction::{Correction, PlainWeights};
use super::kept::KeptRows;
use super::products::Operator;
use crate::density::Scrutiny;
use crate::engine::Engine;
use crate::error::{Result, ensure, nth};
use crate::far::{FarSum, Sources, TargetSet};
use crate::grid::spline::{Place, RATIO};
use crate::kernel::{Integrand, Kernel};
use crate::memory::{collect, reserved};
use crate::options::Options;
use crate::refine::{Aim, Finds, Foot, Refinement, Target};
use crate::series::weights::PlainRule;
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
        let grid = target_grid(surface, options)?;
        let rows = target_rows(options, grid.map_or(surface.node_count(), |[nu, nv]| nu * nv))?;
        let Some(tolerance) = options.tolerance else { return Self::plain(engine, surface, integrand, options, rows) };
        let aim = match (options.compact, grid) {
            (true, _) => Aim::Compact,
            (false, None) => Aim::FewSources,
            (false, Some(_)) => Aim::Speed,
        };
        let refinement = Refinement::shared(engine, surface, &integrand, tolerance, aim)?;
        let Some(grid) = grid else { return Self::refined_at_nodes(engine, surface, refinement, options, rows) };
        let mut finds = Finds::default();
        let mut targets = reserved(rows.len())?;
        for row in rows {
            let foot = Foot { body: 0, place: place_on_grid(surface, grid, row) };
            targets.push(Target::on_surface(&refinement, foot, &mut finds)?);
        }
        Ok(Self { on_sources: false, ..Self::refined(engine, surface, refinement, options, targets)? })
    }

    /// A refined operator whose targets are some of the caller's nodes.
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
        Ok(Self::assemble(surface, options, FarSum { integrand, sources, targets }, Correction::Plain(weights)))
    }

    fn refined(
        engine: Engine,
        surface: &Surface,
        refinement: Arc<Refinement>,
        options: &Options,
        targets: Vec<Target>,
    ) -> Result<Self> {
        let far = refinement.far_sum(&targets)?;
        let correction = match options.compact {
            true => Correction::Compact(CompactRows::new(engine, surface, refinement, &targets)?),
            false => Correction::Refined(KeptRows::new(engine, refinement, targets, options.memory)?),
        };
        Ok(Self::assemble(surface, options, far, correction))
    }

    fn assemble(surface: &Surface, options: &Options, far: FarSum, correction: Correction) -> Self {
        let densities = Scrutiny::new(options, &far.integrand);
        Self { surface: surface.clone(), threads: options.threads, densities, far, on_sources: true, correction }
    }
}

/// The size of the targets' grid, unless they are the nodes.
fn target_grid(surface: &Surface, options: &Options) -> Result<Option<[usize; 2]>> {
    let is_one_body = surface.bodies.len() == 1;
    let grid = options.target_grid.filter(|&size| !is_one_body || size != surface.bodies[0].part_size());
    ensure!(
        grid.is_none() || (options.tolerance.is_some() && is_one_body && surface.is_closed()),
        Unsupported,
        "a target grid needs one closed body and a tolerance; set a tolerance, or leave the targets at the nodes"
    );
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

/// Where a target of a grid of `size` over the caller's domain lies on the only body.
fn place_on_grid(surface: &Surface, size: [usize; 2], target: usize) -> Place {
    let body = &surface.bodies[0];
    let along_u = ((target % size[0] * body.grid.nu) as i64, size[0] as i64);
    let along_v = body.symmetry.place_of_row(target / size[0], size[1], body.grid.nv);
    let mut place = Place::default();
    for (axis, (numerator, denominator)) in [along_u, along_v].into_iter().enumerate() {
        let numerator = numerator * RATIO as i64;
        place.cell[axis] = numerator.div_euclid(denominator);
        place.fraction[axis] = numerator.rem_euclid(denominator) as f64 / denominator as f64;
    }
    place
}
