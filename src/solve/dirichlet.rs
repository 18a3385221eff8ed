//! The Dirichlet problem: u = D\[-e σ\] + α S\[w σ\], whose limit on the surface is σ/2 more than its direct value.
//!
//! The double layer alone fails where a hole of the region has a Neumann eigenvalue, as every hole has at κ = 0. The
//! single layer mends that for any positive weight w, if α has a positive part or radiates.

use super::layers::{Density, Layers};
use super::products::{Products, Setting};
use crate::engine::Engine;
use crate::error::Result;
use crate::kernel::Kernel;
use crate::memory::{collect, zeros};
use crate::numbers::{Scalar, accumulate};
use crate::operator::Operator;
use num_complex::Complex64;

/// α times the holes' thickness at κ = 0. On a ball, it gives the constant the eigenvalue of the shortest waves.
const STATIC_COUPLING: f64 = 0.5;

pub struct Dirichlet {
    alpha: Complex64,
    /// D, which acts on -e σ; with αS in it, if `single` is none and α is not 0.
    double: Operator,
    /// S for fluxes. Then w is a body's mean area over a node's, which keeps σ as smooth as the data; otherwise it is 1.
    single: Option<Operator>,
}

impl Dirichlet {
    pub fn new(engine: Engine, setting: &Setting) -> Result<Self> {
        if setting.region.holes().next().is_none() {
            return Ok(Self {
                alpha: Complex64::ZERO,
                double: setting.layer(engine, Kernel::Dlp, false)?,
                single: None,
            });
        }
        let frequency = setting.wavenumber().re;
        let alpha = Complex64::new((STATIC_COUPLING / setting.thickness() - frequency.abs()).max(0.0), -frequency);
        let surface = &setting.surface;
        let is_smooth = match setting.options.tolerance {
            Some(tolerance) => surface.tail(engine, surface.nodes.elements())? <= tolerance,
            None => true,
        };
        if is_smooth && !setting.region.is_nested() {
            let terms = [(Kernel::Dlp, Complex64::ONE), (Kernel::Slp, alpha)];
            return Ok(Self { alpha, double: setting.operator(engine, &terms, false)?, single: None });
        }
        let single = setting.layer(engine, Kernel::Slp, true)?;
        Ok(Self { alpha, double: setting.layer(engine, Kernel::Dlp, false)?, single: Some(single) })
    }

    pub fn apply<T: Scalar>(&self, setting: &Setting, products: &mut Products<T>, density: &[f64]) -> Result<Vec<f64>> {
        let layers = self.layers(setting, &products.whole(&setting.surface, density)?)?;
        let mut result = products.apply(&self.double, &layers.dipoles)?;
        if let Some((single, charges)) = self.single.as_ref().zip(layers.charges) {
            accumulate(&mut result, &products.apply(single, &charges.values)?);
        }
        setting.numbers().add_scaled(0.5.into(), density, &mut result);
        Ok(result)
    }

    /// `density` covers the whole surface.
    pub fn layers(&self, setting: &Setting, density: &[f64]) -> Result<Layers> {
        let dipoles = setting.region.signed(&setting.surface, -1.0, density)?;
        if self.alpha == Complex64::ZERO {
            return Ok(Layers { dipoles, charges: None });
        }
        let mut values = zeros::<f64>(density.len())?;
        setting.numbers().add_scaled(self.alpha, density, &mut values);
        if self.single.is_some() {
            let weights = weights(setting)?;
            let doubles = setting.numbers().doubles();
            values.iter_mut().enumerate().for_each(|(k, value)| *value *= weights[k / doubles]);
        }
        Ok(Layers { dipoles, charges: Some(Density { values, is_flux: self.single.is_some() }) })
    }
}

/// w.
fn weights(setting: &Setting) -> Result<Vec<f64>> {
    let mut weights = collect(setting.surface.nodes.elements().iter().map(|element| element.recip()))?;
    for body in setting.surface.bodies.iter() {
        let mean = body.nodes.elements().iter().sum::<f64>() / body.whole.len() as f64;
        weights[body.whole.clone()].iter_mut().for_each(|weight| *weight *= mean);
    }
    Ok(weights)
}
