//! Choices for operators and the solver.

use crate::body::FieldKind;
use crate::engine::check_threads;
use crate::error::{Result, ensure, fail};
use crate::far::Sum;
use crate::grid::check_size;
use crate::kernel::{Integrand, Term};
use crate::series::stencil::check_order;
use crate::surface::Surface;
use num_complex::Complex64;
use std::ops::Range;

pub(crate) const TIGHTEST_TOLERANCE: f64 = 1e-12;
pub(crate) const LOOSEST_TOLERANCE: f64 = 1e-3;
const SPHERE_TOLERANCE: f64 = 1e-8;

/// How a field behaves under stellarator symmetry, the half turn R about the x axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Parity {
    /// f(Rx) = R f(x), or f(Rx) = f(x) for a scalar.
    Even,
    /// f(Rx) = -R f(x), as for a stellarator's magnetic field and current.
    Odd,
}

/// Choices for operators and the solver. The default is the plain rule of order 5, or on a surface with a sphere-like body
/// a tolerance of 1e-8.
#[derive(Clone, Debug)]
pub struct Options {
    pub(crate) order: usize,
    pub(crate) tolerance: Option<f64>,
    pub(crate) compact: bool,
    pub(crate) flux: bool,
    pub(crate) poisson: Option<f64>,
    pub(crate) sum: Sum,
    pub(crate) threads: usize,
    pub(crate) rows: Option<Range<usize>>,
    pub(crate) target_grid: Option<[usize; 2]>,
    pub(crate) parity: Option<Parity>,
    pub(crate) memory: Option<usize>,
    pub(crate) residual: Option<f64>,
    pub(crate) iterations: usize,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            order: 5,
            tolerance: None,
            compact: false,
            flux: false,
            poisson: None,
            sum: Sum::Automatic,
            threads: 0,
            rows: None,
            target_grid: None,
            parity: None,
            memory: None,
            residual: None,
            iterations: 500,
        }
    }
}

impl Options {
    /// The order of the plain rule: 3, 5, 7, 9 or 11. A tolerance overrides it.
    pub fn order(self, order: usize) -> Result<Self> {
        check_order(order)?;
        Ok(Self { order, ..self })
    }

    /// The largest error, from 1e-12 to 1e-3, relative to the larger of max |density| and max |result|.
    pub fn tolerance(self, tolerance: f64) -> Result<Self> {
        ensure!(
            !(tolerance > 0.0 && tolerance < TIGHTEST_TOLERANCE),
            Tolerance,
            "tolerance = {tolerance:e} is lost in round-off; 1e-12 can be reached at best"
        );
        ensure!(
            (TIGHTEST_TOLERANCE..=LOOSEST_TOLERANCE).contains(&tolerance),
            InvalidArgument,
            "tolerance = {tolerance:e}; pass 1e-12 to 1e-3"
        );
        Ok(Self { tolerance: Some(tolerance), ..self })
    }

    /// With a tolerance: the grid resolves the densities, so the correction is a small sparse matrix on the nodes.
    ///
    /// The error is then at most the tolerance plus a few times the size of the density's highest modes.
    pub fn compact(self, compact: bool) -> Self {
        Self { compact, ..self }
    }

    /// Densities are fluxes or currents, such as ∂u/∂n or n × B: the density times the area is interpolated, and not the
    /// density. It serves operators, potentials and the estimate.
    pub fn flux(self, flux: bool) -> Self {
        Self { flux, ..self }
    }

    /// Poisson's ratio, above -1 and at most 1/2. The elastic kernels need it, and the others ignore it.
    pub fn poisson(self, ratio: f64) -> Result<Self> {
        ensure!(
            ratio > -1.0 && ratio <= 0.5,
            InvalidArgument,
            "Poisson's ratio = {ratio}; pass more than -1 and at most 0.5"
        );
        Ok(Self { poisson: Some(ratio), ..self })
    }

    /// How operators, potentials and solutions sum over all sources. The default is the faster way.
    pub fn sum(self, sum: Sum) -> Self {
        Self { sum, ..self }
    }

    /// The most threads to use; 0 leaves it to [`set_threads`](crate::set_threads).
    pub fn threads(self, threads: usize) -> Result<Self> {
        check_threads(threads)?;
        Ok(Self { threads, ..self })
    }

    /// Makes an operator for these targets alone.
    pub fn rows(self, rows: Range<usize>) -> Result<Self> {
        ensure!(rows.start <= rows.end, InvalidArgument, "rows = {rows:?}; the range must not run backwards");
        Ok(Self { rows: Some(rows), ..self })
    }

    /// Puts an operator's targets on a grid of another size over the same domain. It needs a tolerance.
    pub fn target_grid(self, nu: usize, nv: usize) -> Result<Self> {
        check_size(nu, nv).map_err(|error| error.after("target_grid: "))?;
        Ok(Self { target_grid: Some([nu, nv]), ..self })
    }

    /// The parity of densities on a half period. The default is odd for the magnetic kernels and curl curl S, else even.
    ///
    /// Without it, a density that is plainly of the other parity gets a warning, and the solver takes that parity.
    pub fn parity(self, parity: Parity) -> Self {
        Self { parity: Some(parity), ..self }
    }

    /// The most bytes of refined weights that an operator keeps. It remakes the rest at each use.
    ///
    /// The default is 4 GiB, or less where that would fill over half of a control group's limit (SLURM, Docker).
    pub fn memory(self, bytes: usize) -> Self {
        Self { memory: Some(bytes), ..self }
    }

    /// The relative residual at which GMRES stops: by default 1e-12, or a tenth of the tolerance.
    pub fn residual(self, residual: f64) -> Result<Self> {
        ensure!(
            (1e-15..1.0).contains(&residual),
            InvalidArgument,
            "residual = {residual:e}; pass at least 1e-15 and less than 1"
        );
        Ok(Self { residual: Some(residual), ..self })
    }

    /// The most iterations of GMRES, 500 by default.
    pub fn iterations(self, iterations: usize) -> Result<Self> {
        ensure!((1..=100_000).contains(&iterations), InvalidArgument, "iterations = {iterations}; pass 1 to 100000");
        Ok(Self { iterations, ..self })
    }

    /// The tolerance in force on a surface. The plain rule has no stencil on a sphere-like body.
    pub(crate) fn tolerance_on(&self, surface: &Surface) -> Option<f64> {
        self.tolerance.or(surface.has_spheres().then_some(SPHERE_TOLERANCE))
    }

    /// The integrand of these kernels for the caller's densities.
    pub(crate) fn integrand(&self, terms: &[Term], kappa: Option<Complex64>) -> Result<Integrand> {
        let mut integrand = Integrand { flux: self.flux, ..Integrand::new(terms, kappa)? };
        if integrand.is_elastic() {
            let Some(ratio) = self.poisson else {
                fail!(
                    InvalidArgument,
                    "an elastic kernel needs Poisson's ratio; set the poisson option (zt_options_set_poisson)"
                )
            };
            integrand.poisson = ratio;
        }
        Ok(integrand)
    }

    /// The kind of field that an integrand acts on.
    pub(crate) fn density_kind(&self, integrand: &Integrand) -> FieldKind {
        let sign = |parity| if parity == Parity::Even { 1.0 } else { -1.0 };
        let parity = self.parity.map_or(integrand.signature().parity, sign);
        FieldKind { components: integrand.signature().inputs, value_doubles: integrand.numbers().doubles(), parity }
    }
}
