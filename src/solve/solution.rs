//! The field of a solved problem.

use super::boundary::{self, BoundaryValues};
use super::equation::Solved;
use super::layers::{Density, Places, Slopes, Values};
use super::problem::Problem;
use super::products::Setting;
use super::region::{boxed, winding};
use crate::body::FieldKind;
use crate::cache::cached;
use crate::engine::Engine;
use crate::error::{Result, check_finite, ensure, nth};
use crate::kernel::Kernel;
use crate::memory::{collect, copy};
use crate::numbers::{Numbers, Scalar, typed};
use crate::potential::{Potential, check_targets};
use crate::surface::Surface;
use crate::vector::{Point, max_abs, norm, scale};
use num_complex::Complex64;
use std::sync::OnceLock;

/// The samples leave the surface uncertain by about this many times its highest modes.
const SLACK_PER_TAIL: f64 = 4.0;

/// What the caller asked.
pub(super) struct Question {
    pub problem: Problem,
    pub surface: Surface,
    /// On the whole of that surface.
    pub data: Density,
    pub kind: FieldKind,
}

/// The solution of a boundary value problem.
pub struct Solution {
    pub(super) question: Question,
    /// On the caller's grid, or a finer one.
    pub(super) setting: Setting,
    pub(super) solved: Solved,
    density_tail: f64,
    /// How far the samples leave the surface uncertain; targets that near count as lying on it.
    slack: f64,
    /// These are made when they are first needed.
    winding: OnceLock<Potential>,
    values: OnceLock<Values>,
    slopes: OnceLock<Slopes>,
    dirichlet_derivatives: OnceLock<Density>,
}

impl Solution {
    pub(super) fn new(engine: Engine, question: Question, setting: Setting, solved: Solved) -> Result<Self> {
        Ok(Self {
            density_tail: setting.surface.tail(engine, &solved.unknown)?,
            slack: SLACK_PER_TAIL * question.surface.shape_tail(engine)? * question.surface.diameter(),
            question,
            setting,
            solved,
            winding: OnceLock::new(),
            values: OnceLock::new(),
            slopes: OnceLock::new(),
            dirichlet_derivatives: OnceLock::new(),
        })
    }

    /// The iterations that GMRES took, on all grids.
    pub fn iterations(&self) -> usize {
        self.solved.iterations
    }

    /// The residual of the integral equation, relative to its right-hand side, in the 2-norm.
    pub fn residual(&self) -> f64 {
        self.solved.residual
    }

    /// The size of the density's highest Fourier modes, relative to its largest value. The field next to the
    /// surface is no more accurate than this, so with a tolerance the solver refines its grid to lower it.
    pub fn density_tail(&self) -> f64 {
        self.density_tail
    }

    /// The field at points of the problem's domain, however near the surface, and on it.
    pub fn evaluate<T: Scalar>(&self, targets: &[[f64; 3]]) -> Result<Vec<T>> {
        self.call(|engine| {
            self.check_within(engine, targets)?;
            self.at(targets, |places| self.values(engine)?.at(engine, places))
        })
    }

    /// The gradient of the field at such points, three values a point. At the nodes, [`boundary`](Self::boundary) is faster.
    pub fn gradient<T: Scalar>(&self, targets: &[[f64; 3]]) -> Result<Vec<T>> {
        self.call(|engine| {
            self.check_within(engine, targets)?;
            let slopes = cached(&self.slopes, || Slopes::new(engine, &self.setting, &self.solved.layers))?;
            self.at(targets, |places| slopes.at(engine, places, self.numbers().doubles()))
        })
    }

    /// Whether each point lies in the problem's domain or on its boundary, so that the field can be evaluated there.
    pub fn contains(&self, points: &[[f64; 3]]) -> Result<Vec<bool>> {
        self.with_engine(|engine| self.within(engine, points))
    }

    /// The field, its normal derivative and its gradient at the caller's nodes.
    pub fn boundary<T: Scalar>(&self) -> Result<BoundaryValues<T>> {
        self.numbers().check::<T>()?;
        self.with_engine(|engine| {
            let derivatives = self.derivatives_at_nodes(engine)?;
            Ok(BoundaryValues {
                values: typed(self.values_at_nodes(engine)?)?,
                gradients: typed(self.gradients_at_nodes(engine, &derivatives)?)?,
                normal_derivatives: typed(derivatives)?,
            })
        })
    }

    /// The integral of the outward normal derivative over each whole body. For a conductor at the potential 1 among
    /// others at 0, that is minus a column of the capacitance matrix.
    pub fn fluxes<T: Scalar>(&self) -> Result<Vec<T>> {
        self.call(|engine| {
            let Self { setting, solved, .. } = self;
            let fluxes = match &solved.layers.charges {
                Some(charges) if self.question.problem.is_neumann() => {
                    boundary::integrals(setting, &setting.signed(&charges.values)?)?
                }
                _ if setting.wavenumber() == Complex64::ZERO => boundary::static_fluxes(setting, &solved.layers)?,
                _ => boundary::integrals(setting, &self.dirichlet_derivatives(engine)?.values)?,
            };
            Ok(fluxes.into_iter().flat_map(|flux| self.numbers().parts(flux)).collect())
        })
    }

    /// The far-field pattern F of an exterior problem, where the field tends to F exp(iκr)/r in each direction. The
    /// directions may have any length but 0.
    pub fn far_field<T: Scalar>(&self, directions: &[[f64; 3]]) -> Result<Vec<T>> {
        ensure!(
            self.question.problem.is_exterior(),
            Unsupported,
            "an interior problem has no far field; solve an exterior one"
        );
        check_finite("directions", directions.as_flattened(), 3)?;
        let null = directions.iter().position(|direction| max_abs(direction) == 0.0);
        ensure!(
            null.is_none(),
            InvalidArgument,
            "direction {} is 0; pass one of any other length",
            nth(null.unwrap_or(0))
        );
        let unit = |direction: &Point| {
            let moderate = direction.map(|x| x / max_abs(direction));
            scale(moderate, 1.0 / norm(moderate))
        };
        self.call(|engine| self.values(engine)?.far_field(engine, &collect(directions.iter().map(unit))?))
    }

    pub(crate) fn numbers(&self) -> Numbers {
        self.setting.numbers()
    }

    /// The caller's surface.
    pub(crate) fn surface(&self) -> &Surface {
        &self.question.surface
    }

    /// Runs `job` with the threads of the options.
    pub(crate) fn with_engine<R>(&self, job: impl FnOnce(Engine) -> Result<R>) -> Result<R> {
        Engine::call(self.setting.options.threads, job)
    }

    pub(crate) fn values_at_nodes(&self, engine: Engine) -> Result<Vec<f64>> {
        let (grid, values) = self.boundary_values();
        self.surface().part_of(&grid.resample_field(engine, self.surface(), values)?)
    }

    pub(crate) fn derivatives_at_nodes(&self, engine: Engine) -> Result<Vec<f64>> {
        let whole = match self.question.problem.is_neumann() {
            true => copy(&self.question.data.values)?,
            false => {
                self.dirichlet_derivatives(engine)?.resampled(engine, &self.setting.surface, self.surface())?.values
            }
        };
        self.surface().part_of(&whole)
    }

    /// `derivatives` are those of `derivatives_at_nodes`.
    pub(crate) fn gradients_at_nodes(&self, engine: Engine, derivatives: &[f64]) -> Result<Vec<f64>> {
        let (grid, values) = self.boundary_values();
        boundary::gradients(engine, self.surface(), grid, values, derivatives)
    }

    /// The field on a whole surface, with that surface.
    fn boundary_values(&self) -> (&Surface, &[f64]) {
        match self.question.problem.is_neumann() {
            true => (&self.setting.surface, &self.solved.unknown),
            false => (self.surface(), &self.question.data.values),
        }
    }

    fn dirichlet_derivatives(&self, engine: Engine) -> Result<&Density> {
        let make = || boundary::normal_derivatives(engine, &self.setting, self.question.kind, &self.solved.layers);
        cached(&self.dirichlet_derivatives, make)
    }

    fn values(&self, engine: Engine) -> Result<&Values> {
        cached(&self.values, || Values::new(engine, &self.setting, &self.solved.layers))
    }

    fn call<T: Scalar>(&self, job: impl FnOnce(Engine) -> Result<Vec<f64>>) -> Result<Vec<T>> {
        self.numbers().check::<T>()?;
        self.with_engine(|engine| typed(job(engine)?))
    }

    fn at<R>(&self, points: &[Point], job: impl FnOnce(&Places) -> R) -> R {
        job(&Places { points, sides: &|body| self.setting.region.side(body), slack: self.slack })
    }

    fn within(&self, engine: Engine, points: &[Point]) -> Result<Vec<bool>> {
        let surface = &self.setting.surface;
        check_targets(surface, &self.setting.integrand(&[(Kernel::Slp, Complex64::ONE)], false)?, points)?;
        let is_exterior = self.question.problem.is_exterior();
        let mut within = collect(points.iter().map(|_| is_exterior))?;
        let boxed = boxed(engine, surface, points)?;
        if !boxed.is_empty() {
            let winding = cached(&self.winding, || winding(engine, surface))?;
            let values = self
                .at(&collect(boxed.iter().map(|&index| points[index]))?, |places| places.evaluate(engine, winding))?;
            for (&index, value) in boxed.iter().zip(values) {
                within[index] = ((-value).round() as usize).is_multiple_of(2) == is_exterior;
            }
        }
        Ok(within)
    }

    fn check_within(&self, engine: Engine, targets: &[Point]) -> Result<()> {
        let wrong = self.within(engine, targets)?.iter().position(|within| !within);
        let [lies, needed] =
            if self.question.problem.is_exterior() { ["inside", "exterior"] } else { ["outside", "interior"] };
        ensure!(
            wrong.is_none(),
            Target,
            "target {} lies {lies} the surface, where the {needed} problem has no field; leave it out, as \
             zt_solution_contains would tell",
            nth(wrong.unwrap_or(0))
        );
        Ok(())
    }
}
