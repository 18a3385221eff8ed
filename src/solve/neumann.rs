//! The Neumann problem, by Green's formula u = S\[e g\] - D\[e u\] with u itself as the unknown.
//!
//! Beyond the region that formula gives 0. Its limit there is the equation u/2 + D\[e u\] = S\[e g\], which is singular
//! where a hole has a Dirichlet eigenvalue. Adding β R times its normal derivative there cures that (Burton and Miller),
//! and keeps the equation of the second kind, for the single layer R at an imaginary wavenumber.

use super::layers::{Density, Layers};
use super::products::{Products, Setting};
use crate::cache::cached;
use crate::engine::Engine;
use crate::error::{Result, ensure, nth};
use crate::kernel::Kernel;
use crate::memory::{collect, zeros};
use crate::numbers::{Scalar, accumulate};
use crate::operator::Operator;
use crate::options::{LOOSEST_TOLERANCE, Options};
use crate::surface::doubles_of;
use num_complex::Complex64;
use std::f64::consts::PI;
use std::sync::OnceLock;

/// The share of the lowest possible resonance from which the equation is near enough to singular to need the cure.
const NEAR_RESONANCE: f64 = 0.8;
/// Im κ times the holes' thickness from which damping keeps the resonances as far away.
const SAFE_DAMPING: f64 = 0.25;
/// The net flux that sampling can account for is at most this many times the tail of the flux, within these bounds.
const NET_PER_TAIL: f64 = 10.0;
const NET_BOUNDS: [f64; 2] = [1e-7, 1e-2];

pub struct Neumann {
    double: Operator,
    single: ForData,
    cure: Option<Cure>,
}

/// An operator on the data, as smooth values and as a flux. Each is made when the first such data come.
#[derive(Default)]
struct ForData {
    values: OnceLock<Operator>,
    flux: OnceLock<Operator>,
}

impl ForData {
    fn apply<T: Scalar>(
        &self,
        kernel: Kernel,
        setting: &Setting,
        products: &mut Products<T>,
        data: &Density,
    ) -> Result<Vec<f64>> {
        let cache = if data.is_flux { &self.flux } else { &self.values };
        let operator = cached(cache, || setting.layer(products.engine, kernel, data.is_flux))?;
        products.apply(operator, &data.values)
    }
}

struct Cure {
    beta: Complex64,
    smoother: Operator,
    hypersingular: Operator,
    adjoint: ForData,
}

impl Cure {
    fn new(engine: Engine, setting: &Setting) -> Result<Self> {
        let kappa = setting.wavenumber();
        // It acts on a residual that vanishes, so it need only be about positive.
        let options =
            Options { tolerance: setting.options.tolerance.map(|_| LOOSEST_TOLERANCE), ..setting.options.clone() };
        let damped = Setting { kappa: Some(Complex64::new(0.0, kappa.norm())), options, ..setting.clone() };
        Ok(Self {
            beta: Complex64::new(0.0, -kappa.re.signum()),
            smoother: damped.layer(engine.unheeded(), Kernel::Slp, true)?,
            hypersingular: setting.layer(engine, Kernel::Dlpn, false)?,
            adjoint: ForData::default(),
        })
    }

    /// Adds β R\[flux\], for a flux on the whole surface.
    fn add<T: Scalar>(
        &self,
        setting: &Setting,
        products: &mut Products<T>,
        flux: &[f64],
        sum: &mut [f64],
    ) -> Result<()> {
        setting.numbers().add_scaled(self.beta, &products.apply(&self.smoother, flux)?, sum);
        Ok(())
    }
}

impl Neumann {
    pub fn new(engine: Engine, setting: &Setting) -> Result<Self> {
        let kappa = setting.wavenumber();
        // No hole resonates below the ball of its volume (Faber and Krahn).
        let largest = setting.region.holes().map(|body| setting.surface.bodies[body].grid.volume).fold(0.0, f64::max);
        let lowest = PI / (0.75 * largest / PI).cbrt();
        let may_resonate = kappa.re.abs() > NEAR_RESONANCE * lowest && kappa.im * setting.thickness() < SAFE_DAMPING;
        Ok(Self {
            double: setting.layer(engine, Kernel::Dlp, false)?,
            single: ForData::default(),
            cure: may_resonate.then(|| Cure::new(engine, setting)).transpose()?,
        })
    }

    /// S\[e g\] + β R\[e S′\[e g\] - e g/2\], given e g.
    pub fn right_side<T: Scalar>(
        &self,
        setting: &Setting,
        products: &mut Products<T>,
        charges: &Density,
    ) -> Result<Vec<f64>> {
        let mut result = self.single.apply(Kernel::Slp, setting, products, charges)?;
        if let Some(cure) = &self.cure {
            let derivative = cure.adjoint.apply(Kernel::Slpn, setting, products, charges)?;
            let mut flux = setting.signed(&products.whole(&setting.surface, &derivative)?)?;
            setting.numbers().add_scaled((-0.5).into(), &charges.values, &mut flux);
            cure.add(setting, products, &flux, &mut result)?;
        }
        Ok(result)
    }

    /// u/2 + D\[e u\] + β R\[e D′\[e u\]\], plus the means of u that the data leave free.
    pub fn apply<T: Scalar>(&self, setting: &Setting, products: &mut Products<T>, values: &[f64]) -> Result<Vec<f64>> {
        let whole = products.whole(&setting.surface, values)?;
        let signed = setting.signed(&whole)?;
        let mut result = products.apply(&self.double, &signed)?;
        setting.numbers().add_scaled(0.5.into(), values, &mut result);
        if let Some(cure) = &self.cure {
            let derivative = products.apply(&cure.hypersingular, &signed)?;
            let flux = setting.signed(&products.whole(&setting.surface, &derivative)?)?;
            cure.add(setting, products, &flux, &mut result)?;
        }
        accumulate(&mut result, &setting.surface.part_of(&free_means(setting, &whole)?)?);
        Ok(result)
    }
}

/// The layers of a solution on the whole surface, whose free means are taken out of it.
pub fn layers(setting: &Setting, values: &mut [f64], charges: Density) -> Result<Layers> {
    setting.numbers().add_scaled(-Complex64::ONE, &free_means(setting, values)?, values);
    Ok(Layers { dipoles: setting.region.signed(&setting.surface, -1.0, values)?, charges: Some(charges) })
}

/// For each body that is the outer wall of a bounded part of the region, the integral over that part's boundary of a
/// function of the nodes' numbers.
fn over_boundaries(setting: &Setting, value: impl Fn(usize) -> Complex64) -> Result<Vec<Complex64>> {
    let surface = &setting.surface;
    let mut integrals = zeros::<Complex64>(surface.bodies.len())?;
    for (body, member) in surface.bodies.iter().enumerate() {
        if let Some(wall) = setting.region.wall(body) {
            integrals[wall] +=
                member.whole.clone().map(|node| value(node) * surface.nodes.areas[node]).sum::<Complex64>();
        }
    }
    Ok(integrals)
}

/// At each node of the whole surface, the mean of a field over the boundary of that node's part of the region, if a
/// constant there solves the problem without data; otherwise 0.
fn free_means(setting: &Setting, field: &[f64]) -> Result<Vec<f64>> {
    let numbers = setting.numbers();
    let mut means = zeros::<f64>(field.len())?;
    if setting.wavenumber() != Complex64::ZERO {
        return Ok(means);
    }
    let integrals = over_boundaries(setting, |node| numbers.get(field, node))?;
    let areas = over_boundaries(setting, |_| Complex64::ONE)?;
    for (body, member) in setting.surface.bodies.iter().enumerate() {
        if let Some(wall) = setting.region.wall(body) {
            let own = &mut means[doubles_of(&member.whole, numbers.doubles())];
            (0..member.whole.len()).for_each(|node| numbers.add(own, node, integrals[wall] / areas[wall].re));
        }
    }
    Ok(means)
}

/// Refuses e g if more of it leaves a bounded part of the region at κ = 0 than its sampling accounts for.
pub fn check_net_flux(engine: Engine, setting: &Setting, charges: &Density) -> Result<()> {
    if setting.wavenumber() != Complex64::ZERO {
        return Ok(());
    }
    let value = |node: usize| setting.numbers().get(&charges.values, node);
    let tail = setting.surface.tail(engine, &setting.surface.smooth_form(&charges.values, true)?)?;
    let allowed =
        (NET_PER_TAIL * tail).clamp(setting.options.tolerance.unwrap_or(0.0).max(NET_BOUNDS[0]), NET_BOUNDS[1]);
    let nets = over_boundaries(setting, value)?;
    let totals = over_boundaries(setting, |node| value(node).norm().into())?;
    for (wall, (net, total)) in nets.iter().zip(totals).enumerate() {
        let within = if setting.region.is_nested() { ", less that through the bodies within it," } else { "" };
        ensure!(
            net.norm() <= allowed * total.re,
            IncompatibleData,
            "the data's net flux through body {}{within} is {:.1e} of its total, but an interior Neumann problem \
             needs none; subtract its mean",
            nth(wall),
            net.norm() / total.re
        );
    }
    Ok(())
}

/// e g without the net flux that its sampling has left.
pub fn balanced(setting: &Setting, charges: Density) -> Result<Density> {
    let means = free_means(setting, &charges.values)?;
    Ok(Density { values: collect(charges.values.iter().zip(means).map(|(value, mean)| value - mean))?, ..charges })
}
