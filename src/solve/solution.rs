//! The field of a solved problem.

use super::formulation::{Layers, Problem};
use super::gmres::Converged;
use super::sides::bodies_around;
use crate::engine::Engine;
use crate::error::{Result, ensure, nth};
use crate::kernel::{Integrand, Kernel, Term};
use crate::memory::{collect, zeros};
use crate::numbers::{Numbers, Scalar, accumulate, typed};
use crate::options::Options;
use crate::potential::{Potential, Side, check_targets};
use crate::surface::Surface;
use crate::vector::Point;
use std::sync::OnceLock;

/// The solution of a boundary value problem.
pub struct Solution {
    surface: Surface,
    side: Side,
    threads: usize,
    tolerance: Option<f64>,
    layers: Layers,
    iterations: usize,
    residual: f64,
    density_tail: f64,
    /// How far the samples leave the surface uncertain; targets that near count as lying on it.
    slack: f64,
    /// The potentials are prepared when they are first needed.
    values: OnceLock<Vec<Potential>>,
    slopes: OnceLock<Vec<Potential>>,
}

impl Solution {
    /// `surface` is the caller's, `given`, or that on a finer grid.
    pub(super) fn new(
        [given, surface]: [&Surface; 2],
        problem: Problem,
        options: &Options,
        layers: Layers,
        outcome: Converged,
    ) -> Result<Self> {
        Ok(Self {
            surface: surface.clone(),
            side: if problem.is_exterior() { Side::Outside } else { Side::Inside },
            threads: options.threads,
            tolerance: options.tolerance,
            iterations: outcome.iterations,
            residual: outcome.residual,
            density_tail: surface.tail(&layers.parts[0].1)?,
            slack: 4.0 * given.shape_tail()? * given.diameter(),
            layers,
            values: OnceLock::new(),
            slopes: OnceLock::new(),
        })
    }

    /// The iterations that GMRES took.
    pub fn iterations(&self) -> usize {
        self.iterations
    }

    /// The residual of the integral equation, relative to the data, in the 2-norm.
    pub fn residual(&self) -> f64 {
        self.residual
    }

    /// The size of the density's highest Fourier modes, relative to its largest value. The field next to the
    /// surface is no more accurate than this, so with a tolerance the solver refines its grid to lower it.
    pub fn density_tail(&self) -> f64 {
        self.density_tail
    }

    /// The field at points of the problem's domain, however near the surface, and on it.
    pub fn evaluate<T: Scalar>(&self, targets: &[[f64; 3]]) -> Result<Vec<T>> {
        Engine::call(self.threads, |engine| {
            self.check::<T>(engine, targets)?;
            let potentials = self.prepare(engine, &self.values, self.tolerance, |term| term)?;
            typed(self.sum(engine, potentials, targets, &[])?)
        })
    }

    /// The gradient of the field, three values a point. Its quadrature aims at 1e-10 whatever the options say,
    /// and next to the surface round-off limits it to about 1e-8.
    pub fn gradient<T: Scalar>(&self, targets: &[[f64; 3]]) -> Result<Vec<T>> {
        Engine::call(self.threads, |engine| {
            self.check::<T>(engine, targets)?;
            let derivative =
                |(kernel, coefficient)| (if kernel == Kernel::Slp { Kernel::Slpn } else { Kernel::Dlpn }, coefficient);
            let potentials = self.prepare(engine, &self.slopes, None, derivative)?;
            let points = collect((0..3 * targets.len()).map(|k| targets[k / 3]))?;
            let axes = collect((0..points.len()).map(|k| std::array::from_fn(|c| f64::from(u8::from(c == k % 3)))))?;
            typed(self.sum(engine, potentials, &points, &axes)?)
        })
    }

    pub(crate) fn numbers(&self) -> Numbers {
        Numbers::of(self.layers.kappa)
    }

    fn check<T: Scalar>(&self, engine: Engine, targets: &[Point]) -> Result<()> {
        let scalar = Integrand::single(Kernel::Slp, self.layers.kappa)?;
        scalar.numbers().check::<T>()?;
        check_targets(&self.surface, &scalar, targets)?;
        let counts = bodies_around(engine, &self.surface, targets, self.side, self.slack)?;
        let wrong = counts.iter().position(|&count| (count > 0) == (self.side == Side::Outside));
        let [lies, needed] = if self.side == Side::Outside { ["inside", "exterior"] } else { ["outside", "interior"] };
        ensure!(
            wrong.is_none(),
            Target,
            "target {} lies {lies} the surface, where the {needed} problem has no field; leave it out",
            nth(wrong.unwrap_or(0))
        );
        Ok(())
    }

    fn prepare<'a>(
        &self,
        engine: Engine,
        cache: &'a OnceLock<Vec<Potential>>,
        tolerance: Option<f64>,
        map: fn(Term) -> Term,
    ) -> Result<&'a [Potential]> {
        let one = |(terms, density): &(Vec<Term>, Vec<f64>)| {
            let terms: Vec<Term> = terms.iter().copied().map(map).collect();
            Potential::new(engine, &self.surface, &Integrand::new(&terms, self.layers.kappa)?, tolerance, density)
        };
        cached(cache, || self.layers.parts.iter().map(one).collect())
    }

    fn sum(&self, engine: Engine, potentials: &[Potential], points: &[Point], normals: &[Point]) -> Result<Vec<f64>> {
        let mut total = zeros::<f64>(points.len() * self.numbers().doubles())?;
        for potential in potentials {
            accumulate(&mut total, &potential.evaluate(engine, points, normals, self.side, self.slack)?);
        }
        Ok(total)
    }
}

/// A failure is not kept, and no lock is held while the value is made.
fn cached(cache: &OnceLock<Vec<Potential>>, make: impl FnOnce() -> Result<Vec<Potential>>) -> Result<&[Potential]> {
    if let Some(known) = cache.get() {
        return Ok(known);
    }
    let made = make()?;
    Ok(cache.get_or_init(|| made))
}
