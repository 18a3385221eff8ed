//! Setting an operator up: its targets and its correction.

use super::direct::NO_PARTNER;
use super::refined::Refined;
use super::{Correction, Operator, Scrutiny};
use crate::correction::refine::{Aim, Refinement, Target};
use crate::correction::weights::Rule;
use crate::engine::Engine;
use crate::error::{Result, ensure, nth};
use crate::kernel::{Integrand, Kernel};
use crate::memory::{collect, copy, reserved, zeros};
use crate::options::Options;
use crate::surface::Surface;
use crate::surface::spline::Place;
use num_complex::Complex64;
use std::ops::Range;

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
        Engine::call(options.threads, |engine| Self::build(engine, surface, Integrand::new(terms, kappa)?, options))
    }

    pub(crate) fn build(engine: Engine, surface: &Surface, integrand: Integrand, options: &Options) -> Result<Self> {
        let own_grid =
            options.target_grid.filter(|&size| size != surface.bodies[0].part_size() || surface.bodies.len() > 1);
        ensure!(
            own_grid.is_none() || (options.tolerance.is_some() && surface.bodies.len() == 1),
            Unsupported,
            "a target grid needs one body and a tolerance; set a tolerance, or leave the targets at the nodes"
        );
        let total = own_grid.map_or(surface.node_count(), |[nu, nv]| nu * nv);
        let rows = options.rows.clone().unwrap_or(0..total);
        ensure!(
            rows.end <= total,
            InvalidArgument,
            "the rows {} to {} pass the last target; there are {total}",
            nth(rows.start),
            nth(rows.end.saturating_sub(1))
        );
        let Some(tolerance) = options.tolerance else { return Self::plain(engine, surface, integrand, options, rows) };
        let refinement = Refinement::new(
            engine,
            surface,
            &integrand,
            tolerance,
            if own_grid.is_some() { Aim::Speed } else { Aim::FewSources },
        )?;
        let targets = match own_grid {
            None => collect(rows.map(|node| node_target(surface, &refinement, node)))?,
            Some(size) => grid_targets(surface, &refinement, size, rows)?,
        };
        Ok(Self { on_sources: own_grid.is_none(), ..Self::refined(engine, surface, refinement, options, targets)? })
    }

    fn plain(
        engine: Engine,
        surface: &Surface,
        integrand: Integrand,
        options: &Options,
        nodes: Range<usize>,
    ) -> Result<Self> {
        let rule = Rule::new(integrand.clone(), options.order)?;
        let mut weights = zeros(nodes.len() * rule.per_node())?;
        rule.write_weights(engine, surface, nodes.clone(), &mut weights)?;
        Ok(Self {
            surface: surface.clone(),
            threads: options.threads,
            densities: Scrutiny::new(options, &integrand),
            points: copy(&surface.points()[nodes.clone()])?,
            normals: copy(&surface.normals()[nodes.clone()])?,
            partners: collect(nodes.clone().map(|node| surface.whole_index(node)))?,
            on_sources: true,
            correction: Correction::Plain { rule, nodes, weights },
            integrand,
        })
    }

    /// A refined operator whose targets are sources.
    pub(super) fn refined(
        engine: Engine,
        surface: &Surface,
        refinement: Refinement,
        options: &Options,
        targets: Vec<Target>,
    ) -> Result<Self> {
        Ok(Self {
            surface: surface.clone(),
            integrand: refinement.integrand.clone(),
            threads: options.threads,
            densities: Scrutiny::new(options, &refinement.integrand),
            points: collect(targets.iter().map(|target| target.point))?,
            normals: collect(targets.iter().map(|target| target.normal))?,
            partners: collect(targets.iter().map(|target| target.partner))?,
            on_sources: true,
            correction: Correction::Refined(Box::new(Refined::new(engine, refinement, targets, options.memory)?)),
        })
    }
}

pub(super) fn node_target(surface: &Surface, refinement: &Refinement, node: usize) -> Target {
    let (body, node) = surface.locate(node);
    let (mesh, partner) = (&refinement.meshes[body], refinement.source_of(body, node));
    let index = [node % mesh.grid.nu, node / mesh.grid.nu];
    let place = Place { cell: [0, 1].map(|a| (index[a] * mesh.density.ratio()[a]) as i64), fraction: [0.0; 2] };
    Target {
        point: refinement.sources.points[partner],
        normal: refinement.sources.normals[partner],
        foot: Some((body, place)),
        partner,
    }
}

/// Targets on a grid of `size` over the caller's part of the surface.
fn grid_targets(
    surface: &Surface,
    refinement: &Refinement,
    size: [usize; 2],
    rows: Range<usize>,
) -> Result<Vec<Target>> {
    let (mesh, mut near, mut targets) = (&refinement.meshes[0], Vec::new(), reserved(rows.len())?);
    let ratio = mesh.density.ratio();
    for row in rows {
        let mut place = Place::default();
        let along_u = ((row % size[0] * mesh.grid.nu) as i64, size[0] as i64);
        let along_v = surface.symmetry().place_of_row(row / size[0], size[1], mesh.grid.nv);
        for (a, (numerator, denominator)) in [along_u, along_v].into_iter().enumerate() {
            let numerator = numerator * ratio[a] as i64;
            place.cell[a] = numerator.div_euclid(denominator);
            place.fraction[a] = numerator.rem_euclid(denominator) as f64 / denominator as f64;
        }
        let frame = mesh.frame(place, [0.0; 3]);
        let partner = refinement.partner(frame.point, &mut near)?.unwrap_or(NO_PARTNER);
        targets.push(Target { point: frame.point, normal: frame.normal, foot: Some((0, place)), partner });
    }
    Ok(targets)
}
