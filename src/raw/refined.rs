//! The plain rule's weights, replaced by a fit to the refined row at each node where the series misses a tolerance.

use crate::compress::{Compression, Compressor, Demand, Fitted, StencilFit};
use crate::engine::Engine;
use crate::error::Result;
use crate::estimate::crowding;
use crate::grid::decay::Decay;
use crate::grid::fourier::some_amplitudes;
use crate::kernel::Integrand;
use crate::memory::{collect, grow, zeros};
use crate::refine::{Aim, BATCH, ROW_COST, Refinement, StoredLattices, Target, Walker, typical_result};
use crate::rows::Layout;
use crate::series::convergence::Gauge;
use crate::series::weights::PlainRule;
use crate::simd::{Lanes, dispatch};
use crate::surface::Surface;
use crate::vector::{Point, add, axpy, distance, dot, max_abs, scale, sub};
use std::sync::Arc;

/// The stencil is fitted to densities whose modes fall as those of an example do, down to this size, which is about
/// where a stencil's error lies.
const TELLING_SIZE: f64 = 1e-8;
/// The first modes, which count most, fall about this much faster than all do.
const EARLY_RATE: f64 = 1.15;
/// A caller's density may be rougher than that example. So none is taken to be resolved to better than round-off, or on a
/// fine grid than the field of a source that is a tube's radius away.
const ROUND_OFF_DIGITS: f64 = 34.5;
const DIGITS_PER_NODE: f64 = 0.25;
/// A fit to still rougher densities would lose more on the smooth ones than it gains.
const LEAST_DIGITS: f64 = 14.0;
/// The lines on which the example's modes are measured.
const SAMPLED_LINES: usize = 23;
/// The four neighbours of a node.
const AROUND: [[i32; 2]; 4] = [[1, 0], [-1, 0], [0, 1], [0, -1]];
/// From the centre of a body to the source whose field stands for the caller's densities, in diameters. It lies on no
/// plane of symmetry, and near enough to be as rough as the fields of coils.
const SOURCE: Point = [0.5, 0.17, 0.23];

/// What the errors count for, of smooth densities and of fluxes, which are smooth when times the area.
struct Importance {
    values: f64,
    fluxes: f64,
}

impl Importance {
    fn of(integrand: &Integrand) -> Self {
        match integrand.signature() {
            // In Green's formula a single layer acts on a flux, and its stencil has room for both. Fluxes are the
            // harder to fit, by a digit.
            signature if signature.dimension == 1 => Self { values: 0.1, fluxes: 1.0 },
            // A fit of any other kernel to both would lose a digit on the values.
            _ => Self { values: 1.0, fluxes: 0.0 },
        }
    }
}

/// The weights of one whole closed body.
pub fn refined_weights(engine: Engine, rule: &PlainRule, surface: &Surface, tolerance: f64) -> Result<Vec<f64>> {
    let grid = &surface.bodies[0].grid;
    let size = grid.size();
    let decays = decays(surface, Importance::of(&rule.integrand).fluxes > 0.0)?;
    let mut weights = zeros::<f64>(surface.node_count() * rule.per_node())?;
    let series_errors =
        rule.write_gauged(engine, surface, 0..surface.node_count(), Gauge::Error(decays), &mut weights)?;
    let sheet_errors = crowding(engine, surface, rule.integrand.signature().dimension)?;
    let unit = typical_result(&rule.integrand, surface.diameter());

    let mut missing = Vec::new();
    for (node, own) in weights.chunks_mut(rule.per_node()).enumerate() {
        // The last terms pass through zero along lines on which the next ones do not.
        let around = AROUND.iter().filter_map(|&step| grid.neighbour(node % grid.nu, node / grid.nu, step));
        let is_met = around.map(|other| series_errors[other]).fold(series_errors[node], f64::max) + sheet_errors[node]
            <= tolerance * unit;
        if !is_met {
            grow(&mut missing, 1)?;
            missing.push(Slot { node, weights: own });
        }
    }
    if !missing.is_empty() {
        let families = families(engine, surface, &rule.integrand, tolerance)?;
        let fit = StencilFit::new(&rule.stencil, size, families[0].refinement.layout.slots, decays)?;
        let stencil = dispatch!(engine.isa, V => refit::<V>(engine, surface, &families, &fit, &mut missing))?;
        let far = families.iter().map(|family| family.importance * family.refinement.far_error()).fold(0.0, f64::max);
        warn_of_shortfall(engine, tolerance, stencil / unit, far);
    }
    Ok(weights)
}

/// The weights of a node.
struct Slot<'a> {
    node: usize,
    weights: &'a mut [f64],
}

/// Smooth densities, or fluxes.
struct DensityFamily {
    refinement: Arc<Refinement>,
    importance: f64,
    /// One of them, of size 1.
    example: Vec<f64>,
}

fn families(engine: Engine, surface: &Surface, integrand: &Integrand, tolerance: f64) -> Result<Vec<DensityFamily>> {
    let Importance { values, fluxes } = Importance::of(integrand);
    let family = |(flux, importance): (bool, f64)| {
        let integrand = Integrand { flux, ..integrand.clone() };
        // Where round-off forbids the tolerance, so does the stencil.
        let tolerance = tolerance.max(Refinement::reachable(engine, surface, &integrand)?);
        Ok(DensityFamily {
            refinement: Refinement::shared(engine, surface, &integrand, tolerance, Aim::Nodes)?,
            example: example(surface, flux)?,
            importance,
        })
    };
    [(false, values), (true, fluxes)].into_iter().filter(|family| family.1 > 0.0).map(family).collect()
}

/// How the modes of the densities are taken to fall along u and along v.
fn decays(surface: &Surface, is_flux: bool) -> Result<[Decay; 2]> {
    let size = surface.bodies[0].grid.size();
    let example = example(surface, is_flux)?;
    let smooth = surface.smooth_form(&example, is_flux)?;
    let along = |axis: usize| {
        let modes = some_amplitudes(size, axis, &smooth, 1, SAMPLED_LINES)?;
        let largest = max_abs(&modes);
        let last = modes.iter().rposition(|&mode| mode >= TELLING_SIZE * largest).unwrap_or(0).max(1);
        let measured = (largest / modes[last]).ln() * size[axis] as f64 / (2 * last) as f64;
        let most = ROUND_OFF_DIGITS.max(DIGITS_PER_NODE * size[axis] as f64);
        Ok(Decay { plateau: 0.0, digits: (EARLY_RATE * measured).min(most).max(LEAST_DIGITS) })
    };
    Ok([along(0)?, along(1)?])
}

/// The field of a source outside the body, or its normal derivative.
fn example(surface: &Surface, is_flux: bool) -> Result<Vec<f64>> {
    let grid = &surface.bodies[0].grid;
    let source = axpy(SOURCE, grid.diameter(), scale(add(grid.corners[0], grid.corners[1]), 0.5));
    let value = |(&point, &normal): (&Point, &Point)| match is_flux {
        true => dot(sub(source, point), normal) / distance(source, point).powi(3),
        false => 1.0 / distance(source, point),
    };
    let values = collect(surface.points().iter().zip(surface.normals()).map(value))?;
    let largest = max_abs(&values);
    collect(values.iter().map(|value| value / largest))
}

/// Replaces the weights of some nodes, and returns the largest error of a fit.
fn refit<V: Lanes>(
    engine: Engine,
    surface: &Surface,
    families: &[DensityFamily],
    fit: &StencilFit,
    slots: &mut [Slot],
) -> Result<f64> {
    let shared = |family| share(engine, surface, family);
    let shared = families.iter().map(shared).collect::<Result<Vec<_>>>()?;
    let scratch = || {
        let makers = families.iter().zip(&shared).map(|(family, (lattices, compression))| {
            Ok((Walker::<V>::with_lattices(&family.refinement, Some(lattices))?, Compressor::new(compression)))
        });
        makers.collect::<Result<Vec<_>>>()
    };
    let Refinement { integrand, layout, .. } = &*families[0].refinement;
    let mut errors = zeros::<f64>(slots.len())?;
    let cost = ROW_COST * (families.len() * slots.len()) as f64;
    engine.run(cost, slots.chunks_mut(BATCH).zip(errors.chunks_mut(BATCH)), scratch, |makers, (slots, errors)| {
        for (family, (walker, compressor)) in families.iter().zip(makers.iter_mut()) {
            let targets = collect(slots.iter().map(|slot| Target::at_node(&family.refinement, 0, slot.node)))?;
            compressor.compress(walker, &targets)?;
        }
        for (index, slot) in slots.iter_mut().enumerate() {
            let demands = collect(families.iter().zip(makers.iter()).map(|(family, (_, compressor))| Demand {
                row: compressor.rows.row(index, layout.slots),
                divisors: family.refinement.integrand.flux.then_some(&surface.nodes.areas[..]),
                importance: family.importance,
                example: &family.example,
            }))?;
            let fitted = fit.fit(slot.node, &demands);
            write_matrices(integrand, layout, &fitted, slot.weights);
            errors[index] = fitted.error;
        }
        Ok(())
    })?;
    Ok(max_abs(&errors))
}

/// What the threads share for a family.
fn share<'a>(
    engine: Engine,
    surface: &'a Surface,
    family: &'a DensityFamily,
) -> Result<(StoredLattices, Compression<'a>)> {
    Ok((StoredLattices::new(engine, &family.refinement)?, Compression::new(surface, &family.refinement)?))
}

/// From the slots of each stencil point to its matrix of outputs by inputs.
fn write_matrices(integrand: &Integrand, layout: &Layout, fitted: &Fitted, out: &mut [f64]) {
    let doubles = layout.numbers.doubles();
    let inputs = integrand.signature().inputs;
    out.fill(0.0);
    for (point, matrix) in out.chunks_mut(inputs * integrand.output_doubles()).enumerate() {
        // What a slot makes of a real density is the real or the imaginary part of an entry.
        for entry in layout.entries.iter().filter(|entry| entry.input % doubles == 0) {
            let place = entry.output / doubles * inputs + entry.input / doubles;
            matrix[place * doubles + entry.output % doubles] += entry.factor * fitted.weights[(point, entry.slot)];
        }
    }
}

fn warn_of_shortfall(engine: Engine, tolerance: f64, stencil: f64, far: f64) {
    if stencil.max(far) > tolerance {
        let [cause, mend] = match stencil >= far {
            true => ["stencil", "raise the order, use a finer grid,"],
            false => ["grid's punctured sum", "use a finer grid,"],
        };
        engine.warn(format!(
            "the {cause} cannot carry a tolerance of {tolerance:e}: the likely error is {:.0e}; {mend} or use an \
             operator with the compact option",
            stencil.max(far)
        ));
    }
}
