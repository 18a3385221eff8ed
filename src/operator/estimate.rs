//! How far the plain rule is from the truth, before one trusts a high order.
//!
//! The change in the correction from one order to the next ranks the nodes at little cost. It misleads where
//! the series diverges and is blind to nearby sheets, so the worst nodes by that rank, the nodes nearest to
//! another sheet and an even spread of others are measured against the refined rule, and the rest is scaled to them.

use super::build::node_target;
use super::direct::{Cloud, Sum};
use super::{Far, Operator, Scrutiny, check_result, weigh};
use crate::correction::refine::{Aim, Refinement};
use crate::correction::stencil::{ORDERS, Stencil, check_order};
use crate::engine::Engine;
use crate::error::{Result, check_length, ensure};
use crate::kernel::{Integrand, Kernel};
use crate::memory::{collect, copy, zeros};
use crate::options::Options;
use crate::scalar::{Scalar, doubles};
use crate::surface::Surface;

use crate::surface::tree::{Patch, Tree};
use crate::vector::{dot, max_abs, norm, sub};
use num_complex::Complex64;
use std::f64::consts::{PI, TAU};

/// The nodes that are measured for each reason.
const MEASURED: usize = 24;

/// The likely error of the plain rule.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Estimate {
    /// The absolute error at each node, at the order of the options.
    pub errors: Vec<f64>,
    /// The order whose largest error is least.
    pub best_order: usize,
    /// The size of the surface's highest Fourier modes, or of those that its grid could not hold, relative to its diameter.
    pub surface_tail: f64,
    /// The size of the density's highest Fourier modes, relative to its largest value.
    pub density_tail: f64,
}

/// Estimates the error of the plain rule for one density on a closed surface, at a cost proportional to the nodes.
pub fn estimate<T: Scalar>(
    surface: &Surface,
    kernel: Kernel,
    kappa: Option<Complex64>,
    options: &Options,
    density: &[T],
) -> Result<Estimate> {
    Engine::call(options.threads, |engine| {
        let integrand = Integrand::single(kernel, kappa)?;
        let ([inputs, outputs], nodes) = (integrand.doubles(), surface.node_count());
        check_length("density", doubles(&integrand, density)?.len(), nodes * inputs)?;
        ensure!(
            surface.is_closed(),
            Unsupported,
            "the estimate needs a closed surface; on any other, compare two grids"
        );
        check_order(options.order)?;
        let fits = |order: usize| {
            surface.bodies.iter().try_for_each(|body| Stencil::of_kernel(kernel.shape(), order).check_fits(body.view()))
        };
        fits(options.order)?;
        let orders: Vec<usize> = ORDERS.into_iter().filter(|&order| fits(order).is_ok()).collect();
        let plain = Options { tolerance: None, rows: None, target_grid: None, ..options.clone() };
        let correction =
            |&order: &usize| {
                copy(bytemuck::cast_slice(
                    &Operator::build(engine, surface, integrand.clone(), &Options { order, ..plain.clone() })?
                        .apply_far(engine, density, Far::None)?,
                ))
            };
        let corrections: Vec<Vec<f64>> = orders.iter().map(correction).collect::<Result<_>>()?;
        let gap = |a: &[f64], b: &[f64]| a.iter().zip(b).take(outputs).fold(0.0, |sum: f64, (a, b)| sum.hypot(a - b));
        let change = |k: usize, node: usize| {
            gap(&corrections[k][node * outputs..], &corrections[(k + 1).min(orders.len() - 1)][node * outputs..])
        };
        let indicator = |k: usize, node: usize| {
            if k + 1 < orders.len() { change(k, node) } else { change(k.saturating_sub(1), node) }
        };

        let mut sample = collect(
            (0..MEASURED.min(nodes)).map(|k| (k as f64 * 0.618_033_988_749_895 % 1.0 * nodes as f64) as usize),
        )?;
        for k in 0..orders.len() {
            sample.extend(worst(collect((0..nodes).map(|node| indicator(k, node)))?)?);
        }
        let crowding = crowding(engine, surface, kernel.shape().dimension)?;
        sample.extend(worst(copy(&crowding)?)?);
        sample.sort_unstable();
        sample.dedup();

        let whole = surface.unfold(options.density_kind(&integrand), doubles(&integrand, density)?)?;
        Scrutiny::new(options, &integrand).warn(engine, surface, doubles(&integrand, density)?);
        let missed = missed_at(engine, surface, &integrand, &plain, density, &whole, &sample)?;
        let measured = |k: usize, at: usize| gap(&corrections[k][sample[at] * outputs..], &missed[at * outputs..]);
        let largest = |k: usize| (0..sample.len()).map(|at| measured(k, at)).fold(0.0, f64::max);
        let best = (0..orders.len()).min_by(|&a, &b| largest(a).total_cmp(&largest(b))).unwrap_or(0);

        let own = orders.iter().position(|&order| order == options.order).unwrap_or(0);
        let rough = |node: usize| {
            indicator(own, node) + crowding[node] * max_abs(&whole[surface.whole_index(node) * inputs..][..inputs])
        };
        let scale = largest(own) / sample.iter().map(|&node| rough(node)).fold(f64::MIN_POSITIVE, f64::max);
        let mut errors = collect((0..nodes).map(|node| (scale * rough(node)).min(largest(own))))?;
        sample.iter().enumerate().for_each(|(at, &node)| errors[node] = measured(own, at));
        check_result(&errors)?;
        Ok(Estimate {
            errors,
            best_order: orders[best],
            surface_tail: surface.shape_tail()?.max(surface.aliasing()),
            density_tail: surface.tail(&whole)?,
        })
    })
}

/// The nodes with the largest scores. Of nodes that symmetry makes equal, one is enough.
fn worst(scores: Vec<f64>) -> Result<Vec<usize>> {
    let mut nodes = collect(0..scores.len())?;
    nodes.sort_unstable_by(|&a, &b| scores[b].total_cmp(&scores[a]).then(a.cmp(&b)));
    nodes.dedup_by(|next, kept| scores[*next] >= (1.0 - 1e-6) * scores[*kept]);
    nodes.truncate(MEASURED);
    Ok(nodes)
}

/// For each node, the rough error that other sheets and bodies cause in a kernel of this `dimension`, for a
/// unit density: exp(-2π d/h) for a sheet at the distance d, and the terms of nodes much nearer than a cell.
fn crowding(engine: Engine, surface: &Surface, dimension: i32) -> Result<Vec<f64>> {
    let nodes = &surface.nodes;
    let mut scores = zeros::<f64>(surface.node_count())?;
    for body in surface.bodies.iter() {
        let grid = &body.grid;
        let tree = Tree::new(grid.size(), &body.nodes.points)?;
        let reach = 4.0 * tree.sides()[0].max(tree.sides()[1]);
        let score_of = |node: usize, patch: &Patch| {
            let at = |iu: usize, iv: usize| body.whole.start + iu + grid.nu * iv;
            let middle = at(patch.first[0].midpoint(patch.end[0]), patch.first[1].midpoint(patch.end[1]));
            if dot(nodes.normals[node], nodes.normals[middle]) > -0.5 && body.whole.contains(&node) {
                return 0.0;
            }
            let side = patch.sides[0].max(patch.sides[1]);
            let others =
                (patch.first[1]..patch.end[1]).flat_map(|iv| (patch.first[0]..patch.end[0]).map(move |iu| at(iu, iv)));
            let of = |other: usize| {
                let offset = sub(nodes.points[node], nodes.points[other]);
                let (r, gap) = (norm(offset), dot(offset, nodes.normals[other]).abs());
                let term = nodes.areas[other] / (4.0 * PI) * r.powi(dimension - 2) * (-TAU * r / side).exp();
                term + (side / TAU).powi(dimension) * (-TAU * gap.max(r - side) / side).exp()
            };
            others.filter(|&other| other != node).map(of).fold(0.0, f64::max)
        };
        engine.run(
            2e3 * scores.len() as f64,
            scores.chunks_mut(256).enumerate(),
            || Ok(Vec::new()),
            |near, (chunk, scores)| {
                for (node, score) in (256 * chunk..).zip(scores) {
                    let node = surface.whole_index(node);
                    tree.near(nodes.points[node], reach, near)?;
                    *score = near.iter().map(|patch| score_of(node, patch)).fold(*score, f64::max);
                }
                Ok(())
            },
        )?;
    }
    Ok(scores)
}

/// What the punctured sum truly misses at some nodes.
fn missed_at<T: Scalar>(
    engine: Engine,
    surface: &Surface,
    integrand: &Integrand,
    options: &Options,
    density: &[T],
    whole: &[f64],
    sample: &[usize],
) -> Result<Vec<f64>> {
    let tolerance = 1e-12f64.max(2.0 * Refinement::reachable(surface, integrand));
    let refinement = Refinement::new(engine, surface, integrand, tolerance, Aim::Speed)?;
    let targets = collect(sample.iter().map(|&node| node_target(surface, &refinement, node)))?;
    let truth = Operator::refined(engine, surface, refinement, &options.clone().memory(usize::MAX), targets)?
        .apply_far(engine, density, Far::Direct)?;
    let pick = |all: &[[f64; 3]]| collect(sample.iter().map(|&node| all[node]));
    let (points, normals, mut strengths) = (pick(surface.points())?, pick(surface.normals())?, copy(whole)?);
    weigh(&surface.nodes.areas, &mut strengths);
    let sum = Sum {
        integrand,
        sources: (&*surface.nodes).into(),
        targets: Cloud { points: &points, normals: &normals },
        partners: &collect(sample.iter().map(|&node| surface.whole_index(node)))?,
    };
    collect(
        bytemuck::cast_slice::<T, f64>(&truth)
            .iter()
            .zip(sum.run(engine, 1, &strengths, false)?)
            .map(|(truth, sum)| truth - sum),
    )
}
