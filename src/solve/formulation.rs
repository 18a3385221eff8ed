//! The second-kind integral equation of each problem, as `docs/method.md` tabulates them. None has a spurious
//! resonance or needs an interior point.

use crate::engine::Engine;
use crate::error::{Result, ensure, nth};
use crate::kernel::{Integrand, Kernel, Term};
use crate::memory::{collect, copy, zeros};

use crate::far::FastSum;
use crate::numbers::Scalar;
use crate::operator::{Far, Operator};
use crate::options::Options;
use crate::surface::Surface;
use num_complex::Complex64;
use std::f64::consts::PI;

/// A boundary value problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Problem {
    /// The values are given, and the field outside decays or radiates.
    ExteriorDirichlet = 1,
    /// The normal derivative is given, and the field outside decays or radiates.
    ExteriorNeumann = 2,
    /// The values are given, for the field inside.
    InteriorDirichlet = 3,
    /// The normal derivative is given, for the field inside. With κ = 0 its mean over each body's surface is zero.
    InteriorNeumann = 4,
}

impl Problem {
    pub(crate) const ALL: [Self; 4] =
        [Self::ExteriorDirichlet, Self::ExteriorNeumann, Self::InteriorDirichlet, Self::InteriorNeumann];

    pub(crate) fn is_exterior(self) -> bool {
        matches!(self, Self::ExteriorDirichlet | Self::ExteriorNeumann)
    }
}

/// The field of a solution: a sum of layer potentials, each with its density on the whole surface.
pub struct Layers {
    pub kappa: Option<Complex64>,
    pub parts: Vec<(Vec<Term>, Vec<f64>)>,
}

pub struct Equation<'a> {
    engine: Engine<'a>,
    surface: &'a Surface,
    options: &'a Options,
    scalar: Integrand,
    jump: f64,
    main: Operator,
    /// The kernels that make the field of the density.
    field: Vec<Term>,
    /// For the exterior Neumann field Sσ + βDRσ: β, the single layer R at an imaginary wavenumber, and βD'.
    regulariser: Option<(Complex64, Operator, Operator)>,
    /// Whether constants solve the homogeneous problem.
    floating: bool,
}

impl<'a> Equation<'a> {
    pub fn new(
        engine: Engine<'a>,
        surface: &'a Surface,
        problem: Problem,
        kappa: Option<Complex64>,
        options: &'a Options,
    ) -> Result<Self> {
        let given = kappa.unwrap_or_default();
        ensure!(
            !problem.is_exterior() || given.im >= 0.0,
            InvalidArgument,
            "kappa = {given} makes the exterior field grow; pass Im(kappa) >= 0"
        );
        // An interior problem depends on κ² alone.
        let kappa = kappa.map(|kappa| if kappa.im < 0.0 { -kappa } else { kappa });
        let k = kappa.unwrap_or_default();
        let one = Complex64::ONE;
        let volumes = || surface.bodies.iter().map(|body| body.grid.volume);
        let thickness = 3.0 * volumes().sum::<f64>() / surface.nodes.areas.iter().sum::<f64>();
        let (jump, operator, field) = match problem {
            Problem::ExteriorDirichlet => {
                let terms = vec![
                    (Kernel::Dlp, one),
                    (Kernel::Slp, Complex64::new((0.5 / thickness - k.re.abs()).max(0.0), -k.re)),
                ];
                (0.5, terms.clone(), terms)
            }
            Problem::InteriorDirichlet => (-0.5, vec![(Kernel::Dlp, one)], vec![(Kernel::Dlp, one)]),
            Problem::ExteriorNeumann => (-0.5, vec![(Kernel::Slpn, one)], vec![(Kernel::Slp, one)]),
            Problem::InteriorNeumann => (0.5, vec![(Kernel::Slpn, one)], vec![(Kernel::Slp, one)]),
        };
        // No body resonates below the ball of its volume (Faber and Krahn), and damping keeps resonances away.
        let lowest = PI / (0.75 * volumes().fold(0.0, f64::max) / PI).cbrt();
        let resonant = problem == Problem::ExteriorNeumann && k.re.abs() > 0.8 * lowest && k.im * thickness < 0.25;
        let build = |terms: &[Term], kappa| Operator::build(engine, surface, Integrand::new(terms, kappa)?, options);
        let regulariser = resonant.then(|| {
            let beta = Complex64::new(0.0, k.re.signum());
            let smoother = build(&[(Kernel::Slp, one)], Some(Complex64::new(0.0, k.norm())))?;
            Ok((beta, smoother, build(&[(Kernel::Dlpn, beta)], kappa)?))
        });
        Ok(Self {
            scalar: Integrand::single(Kernel::Slp, kappa)?,
            main: build(&operator, kappa)?,
            regulariser: regulariser.transpose()?,
            floating: problem == Problem::InteriorNeumann && k == Complex64::ZERO,
            engine,
            surface,
            options,
            jump,
            field,
        })
    }

    /// A field on the caller's part carried to the whole surface.
    pub fn whole(&self, field: &[f64]) -> Result<Vec<f64>> {
        copy(&self.surface.unfold(self.options.density_kind(&self.scalar), field)?)
    }

    /// At each node of the caller's part, the mean of a field over the node's body.
    fn means(&self, field: &[f64]) -> Result<Vec<f64>> {
        let whole = self.whole(field)?;
        let doubles = self.scalar.numbers().doubles();
        let areas = &self.surface.nodes.areas;
        let mut means = zeros::<f64>(field.len())?;
        for grid in self.surface.bodies.iter() {
            let integral: Complex64 =
                grid.whole.clone().map(|node| self.scalar.numbers().get(&whole, node) * areas[node]).sum();
            let mean = integral / areas[grid.whole.clone()].iter().sum::<f64>();
            means
                .chunks_mut(doubles)
                .skip(grid.part.start)
                .take(grid.part.len())
                .for_each(|slot| slot.copy_from_slice(&[mean.re, mean.im][..doubles]));
        }
        Ok(means)
    }

    /// Removes the net flux of Neumann data. With `check`, it refuses more than their sampling accounts for.
    pub fn make_compatible(&self, data: &mut [f64], check: bool) -> Result<()> {
        if !self.floating {
            return Ok(());
        }
        let doubles = self.scalar.numbers().doubles();
        let means = self.means(data)?;
        let whole = self.whole(data)?;
        let sizes = collect(
            whole
                .chunks(doubles)
                .zip(&self.surface.nodes.areas)
                .map(|(value, area)| self.scalar.numbers().get(value, 0).norm() * area),
        )?;
        let flux = collect(whole.iter().enumerate().map(|(k, value)| value * self.surface.nodes.areas[k / doubles]))?;
        let allowed = (10.0 * self.surface.tail(&flux)?).clamp(self.options.tolerance.unwrap_or(0.0).max(1e-7), 1e-2);
        for (body, grid) in self.surface.bodies.iter().enumerate() {
            let net = self.scalar.numbers().get(&means, grid.part.start).norm()
                * self.surface.nodes.areas[grid.whole.clone()].iter().sum::<f64>();
            let gross: f64 = sizes[grid.whole.clone()].iter().sum();
            ensure!(
                !check || net <= allowed * gross,
                IncompatibleData,
                "the data's net flux through body {} is {:.1e} of its total, but an interior Neumann problem needs none; subtract its mean",
                nth(body),
                net / gross
            );
        }
        self.scalar.numbers().add_scaled(-Complex64::ONE, &means, data);
        Ok(())
    }

    pub fn apply<T: Scalar>(&self, density: &[f64], mut sum: Option<&mut FastSum<T>>) -> Result<Vec<f64>> {
        let mut result = apply(self.engine, &self.main, density, sum.as_deref_mut())?;
        self.scalar.numbers().add_scaled(self.jump.into(), density, &mut result);
        if let Some((_, smoother, hypersingular)) = &self.regulariser {
            let smooth = apply(self.engine, smoother, density, sum.as_deref_mut())?;
            self.scalar.numbers().add_scaled(
                Complex64::ONE,
                &apply(self.engine, hypersingular, &smooth, sum)?,
                &mut result,
            );
        }
        if self.floating {
            self.scalar.numbers().add_scaled(Complex64::ONE, &self.means(density)?, &mut result);
        }
        Ok(result)
    }

    pub fn layers<T: Scalar>(&self, density: &[f64], sum: Option<&mut FastSum<T>>) -> Result<Layers> {
        let mut parts = vec![(self.field.clone(), self.whole(density)?)];
        if let Some((beta, smoother, _)) = &self.regulariser {
            parts.push((vec![(Kernel::Dlp, *beta)], self.whole(&apply(self.engine, smoother, density, sum)?)?));
        } else if self.floating {
            // The double layer of a constant is minus that constant inside its own body, and zero in the others.
            let values = apply(
                self.engine,
                &Operator::build(self.engine, self.surface, self.scalar.clone(), self.options)?,
                density,
                sum,
            )?;
            parts.push((vec![(Kernel::Dlp, Complex64::ONE)], self.whole(&self.means(&values)?)?));
        }
        Ok(Layers { kappa: self.scalar.kappa, parts })
    }
}

fn apply<T: Scalar>(
    engine: Engine,
    operator: &Operator,
    density: &[f64],
    sum: Option<&mut FastSum<T>>,
) -> Result<Vec<f64>> {
    // The vectors of GMRES are rough by design.
    operator.product(engine.unheeded(), density, sum.map_or(Far::Direct, Far::Callback))
}
