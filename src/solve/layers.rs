//! A field as a single and a double layer: its values, its gradient and its far field.

use super::products::Setting;
use crate::engine::Engine;
use crate::error::Result;
use crate::kernel::Kernel;
use crate::memory::{append, collect, copy, zeros};
use crate::numbers::accumulate;
use crate::potential::{Potential, Side};
use crate::surface::Surface;
use crate::vector::{Point, cross, scale};
use num_complex::Complex64;

/// A scalar field on the whole surface.
pub struct Density {
    pub values: Vec<f64>,
    /// Whether it is smooth only when times the area.
    pub is_flux: bool,
}

impl Density {
    /// The same field on the whole of `other`, which has the same bodies on other grids.
    pub fn resampled(&self, engine: Engine, surface: &Surface, other: &Surface) -> Result<Self> {
        let values = match self.is_flux {
            true => surface.resample_flux(engine, other, &self.values)?,
            false => surface.resample_field(engine, other, &self.values)?,
        };
        Ok(Self { values, ..*self })
    }

    /// The size of its highest modes, relative to its largest value, in the form that is interpolated.
    pub fn tail(&self, engine: Engine, surface: &Surface) -> Result<f64> {
        surface.tail(engine, &surface.smooth_form(&self.values, self.is_flux)?)
    }
}

/// The field D\[dipoles\] + S\[charges\].
pub struct Layers {
    pub dipoles: Vec<f64>,
    pub charges: Option<Density>,
}

/// Where a solution's potentials are wanted.
pub struct Places<'a> {
    pub points: &'a [Point],
    /// The side of each body that points on it take, and how near they must be to count as on it.
    pub sides: &'a dyn Fn(usize) -> Side,
    pub slack: f64,
}

impl Places<'_> {
    pub fn evaluate(&self, engine: Engine, potential: &Potential) -> Result<Vec<f64>> {
        potential.evaluate(engine, self.points, &[], self.sides, self.slack)
    }
}

fn potential(engine: Engine, setting: &Setting, kernel: Kernel, flux: bool, densities: &[f64]) -> Result<Potential> {
    let integrand = setting.integrand(&[(kernel, Complex64::ONE)], flux)?;
    Potential::new(engine, &setting.surface, &integrand, &setting.options, densities)
}

/// The potentials that add up to the field.
pub struct Values {
    double: Potential,
    single: Option<Potential>,
}

impl Values {
    pub fn new(engine: Engine, setting: &Setting, layers: &Layers) -> Result<Self> {
        let single = |charges: &Density| potential(engine, setting, Kernel::Slp, charges.is_flux, &charges.values);
        Ok(Self {
            double: potential(engine, setting, Kernel::Dlp, false, &layers.dipoles)?,
            single: layers.charges.as_ref().map(single).transpose()?,
        })
    }

    pub fn at(&self, engine: Engine, places: &Places) -> Result<Vec<f64>> {
        let mut values = places.evaluate(engine, &self.double)?;
        if let Some(single) = &self.single {
            accumulate(&mut values, &places.evaluate(engine, single)?);
        }
        Ok(values)
    }

    /// F in u = F exp(iκr)/r, for unit directions.
    pub fn far_field(&self, engine: Engine, directions: &[Point]) -> Result<Vec<f64>> {
        let mut values = self.double.far_field(engine, directions)?;
        if let Some(single) = &self.single {
            accumulate(&mut values, &single.far_field(engine, directions)?);
        }
        Ok(values)
    }
}

/// The potentials that make up the gradient. By Stokes's theorem ∇D\[μ\] = -∇ × S\[∇μ × n\] + κ² S\[μ n\], which needs no
/// hypersingular kernel, and all of whose densities are fluxes.
pub struct Slopes {
    /// ∇S of the three components of ∇μ × n, and then of the charges if they are a flux.
    fluxes: Potential,
    /// ∇S of charges that are not.
    charges: Option<Potential>,
    /// S of the three components of κ² μ n.
    waves: Option<Potential>,
}

impl Slopes {
    pub fn new(engine: Engine, setting: &Setting, layers: &Layers) -> Result<Self> {
        let numbers = setting.numbers();
        let surface = &setting.surface;
        let doubles = numbers.doubles();
        let normals = &surface.nodes.normals;
        let gradients = surface.tangential_gradients(engine, surface, &layers.dipoles)?;
        let currents = |k: usize| cross(gradients[k], normals[k / doubles]);
        let mut densities = components(layers.dipoles.len(), currents)?;
        let mut charges = None;
        match &layers.charges {
            Some(own) if own.is_flux => append(&mut densities, copy(&own.values)?)?,
            Some(own) => charges = Some(potential(engine, setting, Kernel::SlpGradient, false, &own.values)?),
            None => {}
        }
        let waves = (setting.wavenumber() != Complex64::ZERO).then(|| {
            let mut scaled = zeros::<f64>(layers.dipoles.len())?;
            numbers.add_scaled(setting.wavenumber().powi(2), &layers.dipoles, &mut scaled);
            let densities = components(scaled.len(), |k| scale(normals[k / doubles], scaled[k]))?;
            potential(engine, setting, Kernel::Slp, true, &densities)
        });
        Ok(Self {
            fluxes: potential(engine, setting, Kernel::SlpGradient, true, &densities)?,
            charges,
            waves: waves.transpose()?,
        })
    }

    /// Three numbers a point, of `doubles` each.
    pub fn at(&self, engine: Engine, places: &Places, doubles: usize) -> Result<Vec<f64>> {
        let mut gradients = zeros::<f64>(3 * doubles * places.points.len())?;
        let all = places.evaluate(engine, &self.fluxes)?;
        let densities = all.len() / gradients.len().max(1);
        for (gradient, own) in gradients.chunks_mut(3 * doubles).zip(all.chunks(3 * doubles * densities.max(1))) {
            for (k, slot) in gradient.iter_mut().enumerate() {
                let slope = |density: usize, along: usize| own[(3 * density + along) * doubles + k % doubles];
                let [c, next, last] = [0, 1, 2].map(|step| (k / doubles + step) % 3);
                *slot = slope(next, last) - slope(last, next) + if densities > 3 { slope(3, c) } else { 0.0 };
            }
        }
        for potential in self.charges.iter().chain(&self.waves) {
            accumulate(&mut gradients, &places.evaluate(engine, potential)?);
        }
        Ok(gradients)
    }
}

/// The three components of a vector for each double of a field, as three fields one after another.
fn components(length: usize, vector: impl Fn(usize) -> Point) -> Result<Vec<f64>> {
    collect((0..3 * length).map(|k| vector(k % length)[k / length]))
}
