//! The calls that solve a problem, on finer and finer grids if a tolerance asks for it.

use super::adapt::{Adapter, warn_of_limits};
use super::conditioning::{first_share, limits, tighter_share, warn_of_conditioning};
use super::equation::{Equation, Solved};
use super::layers::Density;
use super::neumann::check_net_flux;
use super::problem::Problem;
use super::products::{Products, Setting};
use super::region::Region;
use super::solution::{Question, Solution};
use super::watch::{Progress, Watch};
use crate::body::FieldKind;
use crate::density::NO_PARITY;
use crate::engine::Engine;
use crate::error::{Result, check_finite, check_length, ensure};
use crate::far::{FastSum, SumRequest};
use crate::kernel::{Integrand, Kernel};
use crate::memory::copy;
use crate::numbers::{Numbers, Scalar};
use crate::options::Options;
use crate::surface::doubts::ParityVerdict;
use crate::surface::{Member, Surface};
use num_complex::Complex64;
use std::iter::zip;
use std::sync::{Arc, Mutex, PoisonError};

/// Solves Laplace's equation, or with `kappa` Helmholtz's, for boundary data at the nodes.
///
/// Neumann data is the derivative along each body's outward normal. With a tolerance, the solver also refines its own
/// grid until the density is resolved to that tolerance, or as well as the data are. Where the data or the grid limit the
/// result, [`last_warning`](crate::last_warning) gives the likely error.
pub fn solve<T: Scalar>(
    surface: &Surface,
    problem: Problem,
    kappa: Option<Complex64>,
    options: &Options,
    data: &[T],
) -> Result<Solution> {
    solve_with(surface, problem, kappa, options, data, None, None)
}

/// [`solve`] with the caller's fast sum, or a watch on the progress, or both.
pub fn solve_with<T: Scalar>(
    surface: &Surface,
    problem: Problem,
    kappa: Option<Complex64>,
    options: &Options,
    data: &[T],
    sum: Option<&mut FastSum<T>>,
    progress: Option<&mut Progress>,
) -> Result<Solution> {
    watched(options.threads, sum, progress, |engine, host| {
        let data = check_data(surface, Numbers::of(kappa), data)?;
        Solver::prepare(engine, surface, problem, kappa, options)?.run(engine, data, None, host)
    })
}

/// A problem that is set up once, and solved for any number of data.
///
/// It keeps the finest grid that any data have needed, so a result depends on the solves before it, within the tolerance.
pub struct Solver {
    problem: Problem,
    /// On the caller's grid.
    given: Setting,
    /// That of the finest grid so far.
    latest: Mutex<Option<Arc<Equation>>>,
}

/// The caller's functions.
struct Callbacks<'a, 'b, T> {
    sum: Option<&'a mut FastSum<'a, T>>,
    watch: &'a Watch<'b>,
}

impl Solver {
    /// Sets the problem up on the caller's grid.
    pub fn new(surface: &Surface, problem: Problem, kappa: Option<Complex64>, options: &Options) -> Result<Self> {
        Engine::call(options.threads, |engine| {
            let solver = Self::prepare(engine, surface, problem, kappa, options)?;
            solver.equation(engine)?;
            Ok(solver)
        })
    }

    /// [`solve`] for these data. GMRES starts from `guess`: a solution of the same kind of problem on as many bodies,
    /// with the same symmetry. Their shapes, their grids and κ may differ.
    pub fn solve<T: Scalar>(&self, data: &[T], guess: Option<&Solution>) -> Result<Solution> {
        self.solve_with(data, guess, None, None)
    }

    /// [`solve`](Self::solve) with the caller's fast sum, or a watch on the progress, or both.
    pub fn solve_with<T: Scalar>(
        &self,
        data: &[T],
        guess: Option<&Solution>,
        sum: Option<&mut FastSum<T>>,
        progress: Option<&mut Progress>,
    ) -> Result<Solution> {
        let data = check_data(self.surface(), self.numbers(), data)?;
        guess.map_or(Ok(()), |guess| self.check_guess(guess))?;
        watched(self.given.options.threads, sum, progress, |engine, host| self.run(engine, data, guess, host))
    }

    pub(crate) fn numbers(&self) -> Numbers {
        self.given.numbers()
    }

    pub(crate) fn surface(&self) -> &Surface {
        &self.given.surface
    }

    /// All but the operators.
    fn prepare(
        engine: Engine,
        surface: &Surface,
        problem: Problem,
        kappa: Option<Complex64>,
        options: &Options,
    ) -> Result<Self> {
        let wavenumber = Integrand::single(Kernel::Slp, kappa)?.wavenumber();
        ensure!(
            surface.is_closed(),
            Unsupported,
            "the solver needs closed bodies; for a patch, sheet or pipe use the operators"
        );
        ensure!(
            options.rows.is_none() && options.target_grid.is_none(),
            Unsupported,
            "the solver needs all nodes as targets; set no rows and no target grid"
        );
        ensure!(
            !problem.is_exterior() || wavenumber.im >= 0.0,
            InvalidArgument,
            "kappa = {wavenumber} makes the exterior field grow; pass Im(kappa) >= 0"
        );
        let given = Setting {
            surface: surface.clone(),
            region: Arc::new(Region::new(engine, surface, problem.is_exterior())?),
            // An interior problem depends on κ² alone.
            kappa: kappa.map(|kappa| if kappa.im < 0.0 { -kappa } else { kappa }),
            options: Options { tolerance: options.tolerance_on(surface), ..options.clone().compact(true) },
            share: 1.0,
        };
        let given = Setting { share: first_share(&given, problem), ..given };
        Ok(Self { problem, given, latest: Mutex::new(None) })
    }

    fn check_guess(&self, guess: &Solution) -> Result<()> {
        let bodies = self.surface().bodies.len();
        let is_same_kind = |(a, b): (&Member, &Member)| a.sphere.is_some() == b.sphere.is_some();
        let is_alike = guess.question.problem == self.problem
            && guess.numbers() == self.numbers()
            && guess.surface().bodies.len() == bodies
            && zip(self.surface().bodies.iter(), guess.surface().bodies.iter()).all(is_same_kind)
            && self.surface().symmetry().check_same(guess.surface().symmetry()).is_ok();
        ensure!(
            is_alike,
            InvalidArgument,
            "the guess is of another problem; pass a solution of {:?} on {bodies} bodies of the same kinds and symmetry, real or \
             complex as the data are, or none",
            self.problem
        );
        Ok(())
    }

    fn run<T: Scalar>(
        &self,
        engine: Engine,
        data: &[f64],
        guess: Option<&Solution>,
        host: Callbacks<T>,
    ) -> Result<Solution> {
        let question = self.question(engine, data)?;
        let adapter = |tolerance| Adapter::new(engine, &question, tolerance, limits(&self.given).residual);
        let mut adapter = self.given.options.tolerance.map(adapter).transpose()?;
        let mut products = Products { engine, kind: question.kind, sum: host.sum };

        let mut equation = self.equation(engine)?;
        let onto = |grid: &Surface, from: &Surface, unknown: &[f64]| from.resample_field(engine, grid, unknown);
        let mut guess =
            guess.map(|own| onto(&equation.setting.surface, &own.setting.surface, &own.solved.unknown)).transpose()?;
        let mut iterations = 0;
        let mut magnification = 1f64;
        loop {
            let setting = equation.setting.clone();
            let data = question.data.resampled(engine, &question.surface, &setting.surface)?;
            let solved = equation.solve(&mut products, &data, guess.as_deref(), limits(&setting), host.watch)?;
            iterations += solved.iterations;
            magnification = magnification.max(solved.magnification);
            let share = tighter_share(&setting, magnification);
            // Modes that are the magnified errors of loose operators say nothing of the grid.
            let finer = adapter
                .as_mut()
                .filter(|_| share.is_none())
                .map(|own| own.finer_sizes(engine, &setting.surface, &solved.unknown));
            let sizes = finer.transpose()?.flatten();
            if sizes.is_none() && share.is_none() {
                warn_of_limits(engine, &question, &setting, &solved.unknown)?;
                warn_of_conditioning(engine, &setting, magnification)?;
                return Solution::new(engine, question, setting, Solved { iterations, ..solved });
            }
            // The old rows go before the new ones come.
            drop(equation);
            self.keep(None);
            let surface = match sizes {
                Some(sizes) => self.surface().resample_bodies(engine, &sizes)?,
                None => setting.surface.clone(),
            };
            guess = Some(onto(&surface, &setting.surface, &solved.unknown)?);
            equation = Arc::new(Equation::new(
                engine,
                Setting { surface, share: share.unwrap_or(setting.share), ..setting },
                self.problem,
            )?);
            self.keep(Some(equation.clone()));
        }
    }

    /// The equation of the finest grid so far.
    fn equation(&self, engine: Engine) -> Result<Arc<Equation>> {
        if let Some(latest) = self.latest.lock().unwrap_or_else(PoisonError::into_inner).clone() {
            return Ok(latest);
        }
        let equation = Arc::new(Equation::new(engine, self.given.clone(), self.problem)?);
        self.keep(Some(equation.clone()));
        Ok(equation)
    }

    fn keep(&self, equation: Option<Arc<Equation>>) {
        *self.latest.lock().unwrap_or_else(PoisonError::into_inner) = equation;
    }

    /// Reads the data: their parity, and whether the grid resolves them better as they are or times the area.
    fn question(&self, engine: Engine, data: &[f64]) -> Result<Question> {
        let surface = self.surface();
        let kind = self.kind_of(engine, data)?;
        let mut data = Density { values: copy(&surface.unfold(kind, data)?)?, is_flux: false };
        if self.problem.is_neumann() {
            let as_values = data.tail(engine, surface)?;
            data.is_flux = true;
            data.is_flux = data.tail(engine, surface)? <= as_values;
            check_net_flux(engine, &self.given, &Density { values: self.given.signed(&data.values)?, ..data })?;
        }
        Ok(Question { problem: self.problem, surface: surface.clone(), data, kind })
    }

    /// With the parity that the data plainly have, unless the options set one.
    fn kind_of(&self, engine: Engine, data: &[f64]) -> Result<FieldKind> {
        let kind = self.given.options.density_kind(&Integrand::single(Kernel::Slp, self.given.kappa)?);
        if self.given.options.parity.is_none() {
            match self.surface().judge_parity(kind, data) {
                ParityVerdict::Plausible => {}
                ParityVerdict::Opposite => return Ok(FieldKind { parity: -kind.parity, ..kind }),
                ParityVerdict::Neither => engine.warn(NO_PARITY.into()),
            }
        }
        Ok(kind)
    }
}

fn check_data<'a, T: Scalar>(surface: &Surface, numbers: Numbers, data: &'a [T]) -> Result<&'a [f64]> {
    let data = numbers.flatten(data)?;
    check_length("data", data.len(), surface.node_count() * numbers.doubles())?;
    check_finite("data", data, numbers.doubles())?;
    Ok(data)
}

/// Runs a job as one call, whose every long step the caller's watch hears.
fn watched<T: Scalar>(
    threads: usize,
    sum: Option<&mut FastSum<T>>,
    progress: Option<&mut Progress>,
    job: impl FnOnce(Engine, Callbacks<T>) -> Result<Solution>,
) -> Result<Solution> {
    Engine::call(threads, |engine| {
        let mut progress =
            progress.map(|progress| |iteration, residual| engine.call_back(|| progress(iteration, residual)));
        let watch = Watch::new(progress.as_mut().map(|progress| progress as &mut Progress));
        let heartbeat = || watch.heartbeat();
        let mut sum = sum.map(|sum| |request: &SumRequest<T>, out: &mut [T]| watch.excusing(|| sum(request, out)));
        job(
            engine.watched(&heartbeat),
            Callbacks { sum: sum.as_mut().map(|sum| sum as &mut FastSum<T>), watch: &watch },
        )
    })
}
