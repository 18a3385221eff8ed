//! The estimate at every node, from the changes between orders and a few measurements.

use super::crowding::crowding;
use crate::density::{Scrutiny, check_result};
use crate::engine::Engine;
use crate::error::{Result, check_finite, check_length, ensure};
use crate::far::{FarSum, Method, Sources, TargetSet};
use crate::kernel::{Integrand, Kernel};
use crate::memory::{collect, copy};
use crate::numbers::Scalar;
use crate::operator::{Far, Operator};
use crate::options::{Options, TIGHTEST_TOLERANCE};
use crate::refine::{Aim, Refinement};
use crate::series::stencil::{ORDERS, Stencil};
use crate::surface::Surface;
use crate::vector::max_abs;
use num_complex::Complex64;

/// The nodes that are measured for each reason.
const MEASURED: usize = 24;
/// Its multiples spread over any range without falling on a grid line.
const GOLDEN_SECTION: f64 = 0.618_033_988_749_895;
/// Scores this close are those of nodes that a symmetry makes equal.
const SAME_SCORE: f64 = 1e-6;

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
    let integrand = options.integrand(&[(kernel, Complex64::ONE)], kappa)?;
    let density = integrand.numbers().flatten(density)?;
    check_length("density", density.len(), surface.node_count() * integrand.input_doubles())?;
    check_finite("density", density, integrand.input_doubles())?;
    ensure!(surface.is_closed(), Unsupported, "the estimate needs a closed surface; on any other, compare two grids");
    ensure!(
        !surface.has_spheres(),
        Unsupported,
        "the estimate is for the plain rule, whose stencils do not apply to a sphere-like body; its operators meet a tolerance"
    );
    let options = Options { tolerance: None, compact: false, rows: None, target_grid: None, ..options.clone() };
    Engine::call(options.threads, |engine| {
        let scrutiny = Scrutiny::new(&options, &integrand);
        scrutiny.warn(engine, surface, density);
        let whole = &surface.unfold(scrutiny.kind, density)?;
        Estimator { engine, surface, integrand: &integrand, options: &options, density, whole }.estimate()
    })
}

struct Estimator<'a> {
    engine: Engine<'a>,
    surface: &'a Surface,
    integrand: &'a Integrand,
    options: &'a Options,
    /// On the caller's nodes, and on the whole surface.
    density: &'a [f64],
    whole: &'a [f64],
}

/// The corrections of all orders that the grids have room for. A rank counts those orders.
struct Ladder {
    orders: Vec<usize>,
    corrections: Vec<Vec<f64>>,
    /// The doubles of a result at a node.
    doubles: usize,
}

impl Ladder {
    fn at(&self, rank: usize, node: usize) -> &[f64] {
        &self.corrections[rank][node * self.doubles..][..self.doubles]
    }

    /// The change to the next order, or for the highest from the one before.
    fn change(&self, rank: usize, node: usize) -> f64 {
        let higher = (rank + 1).min(self.orders.len() - 1);
        gap(self.at(higher.saturating_sub(1), node), self.at(higher, node))
    }
}

impl Estimator<'_> {
    fn estimate(&self) -> Result<Estimate> {
        let ladder = self.ladder()?;
        let crowding = crowding(self.engine, self.surface, self.integrand.signature().dimension)?;
        let sample = choose_sample(&ladder, &crowding)?;
        let missed = self.missed_at(&sample)?;
        let measured = |rank: usize| {
            let ladder = &ladder;
            sample
                .iter()
                .zip(missed.chunks(ladder.doubles))
                .map(move |(&node, missed)| gap(ladder.at(rank, node), missed))
        };
        let largest = |rank: usize| measured(rank).fold(0.0, f64::max);
        let best = (0..ladder.orders.len()).min_by(|&a, &b| largest(a).total_cmp(&largest(b))).unwrap_or(0);

        let own = ladder.orders.iter().position(|&order| order == self.options.order).unwrap_or(0);
        let inputs = self.integrand.input_doubles();
        let rough =
            |node: usize| ladder.change(own, node) + crowding[node] * max_abs(&self.density[node * inputs..][..inputs]);
        let worst_error = largest(own);
        let scale = worst_error / sample.iter().map(|&node| rough(node)).fold(f64::MIN_POSITIVE, f64::max);
        let mut errors = collect((0..crowding.len()).map(|node| (scale * rough(node)).min(worst_error)))?;
        sample.iter().zip(measured(own)).for_each(|(&node, error)| errors[node] = error);
        check_result(&errors)?;
        Ok(Estimate {
            errors,
            best_order: ladder.orders[best],
            surface_tail: self.surface.shape_tail(self.engine)?.max(self.surface.aliasing()),
            density_tail: self
                .surface
                .tail(self.engine, &self.surface.smooth_form(self.whole, self.integrand.flux)?)?,
        })
    }

    fn ladder(&self) -> Result<Ladder> {
        let fits = |order: usize| {
            let stencil = Stencil::new(self.integrand, order)?;
            self.surface.bodies.iter().try_for_each(|body| stencil.check_fits(body.view()))
        };
        fits(self.options.order)?;
        let orders: Vec<usize> = ORDERS.into_iter().filter(|&order| fits(order).is_ok()).collect();
        let correction = |&order: &usize| {
            let options = Options { order, ..self.options.clone() };
            Operator::build(self.engine.unheeded(), self.surface, self.integrand.clone(), &options)?.product::<f64>(
                self.engine,
                self.density,
                Far::None,
            )
        };
        let corrections = orders.iter().map(correction).collect::<Result<_>>()?;
        Ok(Ladder { orders, corrections, doubles: self.integrand.output_doubles() })
    }

    /// What the punctured sum truly misses at some nodes.
    fn missed_at(&self, nodes: &[usize]) -> Result<Vec<f64>> {
        let Self { engine, surface, integrand, .. } = *self;
        let tolerance = TIGHTEST_TOLERANCE.max(2.0 * Refinement::reachable(engine, surface, integrand)?);
        let refinement = Refinement::shared(engine, surface, integrand, tolerance, Aim::Speed)?;
        let refined = Operator::refined_at_nodes(engine, surface, refinement, self.options, nodes.iter().copied())?;
        let truth = refined.product::<f64>(engine, self.density, Far::BuiltIn)?;

        let sources = Sources::of_nodes(surface);
        let strengths = sources.strengths(engine, self.whole, integrand)?;
        let targets = TargetSet::of_sources(&sources, collect(nodes.iter().map(|&node| surface.whole_index(node)))?)?;
        let far = FarSum::new(integrand.clone(), sources, targets, Method::plain(self.options.sum));
        let sums = far.apply(engine, &strengths)?;
        collect(truth.iter().zip(sums).map(|(truth, sum)| truth - sum))
    }
}

/// The nodes to measure: a spread, the worst at each order, and the most crowded.
fn choose_sample(ladder: &Ladder, crowding: &[f64]) -> Result<Vec<usize>> {
    let nodes = crowding.len();
    let mut sample =
        collect((0..MEASURED.min(nodes)).map(|k| (k as f64 * GOLDEN_SECTION % 1.0 * nodes as f64) as usize))?;
    for rank in 0..ladder.orders.len() {
        sample.extend(worst(collect((0..nodes).map(|node| ladder.change(rank, node)))?)?);
    }
    sample.extend(worst(copy(crowding)?)?);
    sample.sort_unstable();
    sample.dedup();
    Ok(sample)
}

/// The nodes with the largest scores. Of nodes that symmetry makes equal, one is enough.
fn worst(scores: Vec<f64>) -> Result<Vec<usize>> {
    let mut nodes = collect(0..scores.len())?;
    nodes.sort_unstable_by(|&a, &b| scores[b].total_cmp(&scores[a]).then(a.cmp(&b)));
    nodes.dedup_by(|next, kept| scores[*next] >= (1.0 - SAME_SCORE) * scores[*kept]);
    nodes.truncate(MEASURED);
    Ok(nodes)
}

/// The length of the difference of two values.
fn gap(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).fold(0.0, |sum: f64, (a, b)| sum.hypot(a - b))
}
