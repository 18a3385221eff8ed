//! A solution on the surface itself.

use super::layers::{Density, Layers};
use super::products::{Products, ROUND_OFF_MARGIN, Setting};
use crate::body::FieldKind;
use crate::engine::Engine;
use crate::error::Result;
use crate::kernel::Kernel;
use crate::memory::{collect, zeros};
use crate::numbers::accumulate;
use crate::options::{LOOSEST_TOLERANCE, Options};
use crate::refine::Refinement;
use crate::surface::Surface;
use crate::vector::axpy;
use num_complex::Complex64;

/// A solution at the caller's nodes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BoundaryValues<T> {
    /// The field.
    pub values: Vec<T>,
    /// Its derivative along each body's outward normal.
    pub normal_derivatives: Vec<T>,
    /// Its gradient, three values a node.
    pub gradients: Vec<T>,
}

/// ∂u/∂n on the region's side of the whole surface: D′\[dipoles\] + S′\[charges\] + e charges/2.
pub fn normal_derivatives(engine: Engine, setting: &Setting, kind: FieldKind, layers: &Layers) -> Result<Density> {
    let surface = &setting.surface;
    let hypersingular = setting.integrand(&[(Kernel::Dlpn, Complex64::ONE)], false)?;
    let within_reach = |tolerance: f64| {
        Ok(tolerance
            .max(ROUND_OFF_MARGIN * Refinement::reachable(engine, surface, &hypersingular)?)
            .min(LOOSEST_TOLERANCE))
    };
    let options =
        Options { tolerance: setting.options.tolerance.map(within_reach).transpose()?, ..setting.options.clone() };
    let setting = &Setting { options, ..setting.clone() };
    let mut products = Products::<f64> { engine, kind, sum: None };
    let mut direct = products.apply(&setting.layer(engine, Kernel::Dlpn, false)?, &layers.dipoles)?;
    let Some(charges) = &layers.charges else {
        return Ok(Density { values: products.whole(surface, &direct)?, is_flux: true });
    };
    accumulate(&mut direct, &products.apply(&setting.layer(engine, Kernel::Slpn, charges.is_flux)?, &charges.values)?);
    let mut values = products.whole(surface, &direct)?;
    accumulate(&mut values, &setting.region.signed(surface, 0.5, &charges.values)?);
    Ok(Density { values, is_flux: true })
}

/// The gradient at the caller's nodes of `given`: the derivative along the surface of `values`, which cover the whole of
/// `grid`, plus the normal derivatives at those nodes times the normals.
pub fn gradients(
    engine: Engine,
    given: &Surface,
    grid: &Surface,
    values: &[f64],
    derivatives: &[f64],
) -> Result<Vec<f64>> {
    let doubles = derivatives.len() / given.node_count();
    let tangential = grid.tangential_gradients(engine, given, values)?;
    let mut gradients = zeros::<f64>(3 * derivatives.len())?;
    for (k, &derivative) in derivatives.iter().enumerate() {
        let node = k / doubles;
        let gradient =
            axpy(given.normals()[node], derivative, tangential[given.whole_index(node) * doubles + k % doubles]);
        (0..3).for_each(|c| gradients[(3 * node + c) * doubles + k % doubles] = gradient[c]);
    }
    Ok(gradients)
}

/// The integral of a field over each whole body.
pub fn integrals(setting: &Setting, field: &[f64]) -> Result<Vec<Complex64>> {
    let surface = &setting.surface;
    let term = |node: usize| setting.numbers().get(field, node) * surface.nodes.areas[node];
    collect(surface.bodies.iter().map(|body| body.whole.clone().map(term).sum()))
}

/// The flux through each body at κ = 0. By Gauss's law it is minus the charge within, which on the region's side of a
/// hole includes the body's own.
pub fn static_fluxes(setting: &Setting, layers: &Layers) -> Result<Vec<Complex64>> {
    let mut fluxes = zeros::<Complex64>(setting.surface.bodies.len())?;
    let Some(charges) = &layers.charges else { return Ok(fluxes) };
    for (body, charge) in integrals(setting, &charges.values)?.into_iter().enumerate() {
        let own = (setting.region.sign(body) < 0.0).then_some(body);
        own.into_iter().chain(setting.region.ancestors(body)).for_each(|around| fluxes[around] -= charge);
    }
    Ok(fluxes)
}
