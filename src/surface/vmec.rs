//! Tori from the Fourier coefficients that VMEC writes.

use super::create::torus;
use super::members::Surface;
use crate::body::{Body, Domain, Symmetry};
use crate::engine::Engine;
use crate::error::{Result, check_finite, ensure, item, nth};
use crate::grid::checks::Trust;
use crate::memory::{collect, zeros};
use crate::vector::Point;
use num_complex::Complex64;
use std::f64::consts::TAU;
use std::fmt;

/// Lost modes below this share of the diameter are below the tightest tolerance too.
const NEGLIGIBLE: f64 = 1e-14;

/// One term of R and Z in the angle mθ - nφ. As in VMEC's output, n includes the number of field periods.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct FourierMode {
    /// VMEC's `xm`.
    pub m: i32,
    /// VMEC's `xn`, with the sign that the wout file has. matlabVMEC's reader negates it, which gives the mirror image.
    pub n: i32,
    /// The cosine's share of R, `rmnc`.
    pub r_cos: f64,
    /// The sine's share of Z, `zmns`.
    pub z_sin: f64,
    /// The sine's share of R, `rmns`; zero with stellarator symmetry.
    pub r_sin: f64,
    /// The cosine's share of Z, `zmnc`; zero with stellarator symmetry.
    pub z_cos: f64,
}

impl Surface {
    /// The torus (R cos φ, R sin φ, Z), sampled with `nu` poloidal and `nv` toroidal nodes on `domain`.
    ///
    /// If the grid cannot hold all the modes, [`last_warning`](crate::last_warning) says what is lost.
    pub fn from_fourier(nu: usize, nv: usize, modes: &[FourierMode], periods: usize, domain: Domain) -> Result<Self> {
        Symmetry::check_size(nu, nv, periods, domain)?;
        let coefficients = collect(modes.iter().map(|mode| [mode.r_cos, mode.z_sin, mode.r_sin, mode.z_cos]))?;
        check_finite("coefficients", coefficients.as_flattened(), 4)?;
        for (k, mode) in modes.iter().enumerate() {
            ensure!(
                mode.n % periods as i32 == 0,
                InvalidArgument,
                "{} = {} is no multiple of periods = {periods}; multiply the n of a VMEC input file by the periods",
                item("xn", k),
                mode.n
            );
            ensure!(
                domain != Domain::HalfPeriod || (mode.r_sin == 0.0 && mode.z_cos == 0.0),
                InvalidArgument,
                "mode {} has rmns or zmnc, which break stellarator symmetry; use a whole period",
                nth(k)
            );
        }
        let loss = Loss::new([nu, nv], modes, periods, domain);
        Engine::call(0, |engine| {
            let points = sum_modes(engine, [nu, nv], modes, periods, domain)?;
            let made = torus(engine, [nu, nv], &points, periods, domain, Trust::Smooth);
            let body = made
                .map_err(|error| if loss.size > 0.0 { error.after(&format!("{loss}. As it is, ")) } else { error })?;
            if loss.size > NEGLIGIBLE * body.grid.diameter() {
                engine.warn(loss.to_string());
            }
            Self::of_body(Body { aliasing: loss.size, ..body })
        })
    }
}

fn sum_modes(
    engine: Engine,
    [nu, nv]: [usize; 2],
    modes: &[FourierMode],
    periods: usize,
    domain: Domain,
) -> Result<Vec<Point>> {
    let mut points = zeros::<Point>(nu * nv)?;
    // Angles as whole fractions of a turn keep high modes accurate.
    let turn = |steps: i64, of: usize| Complex64::cis(TAU * steps.rem_euclid(of as i64) as f64 / of as f64);
    let (toroidal, stride, first) = match domain {
        Domain::Whole => (nv, 1, 0),
        Domain::Period => (nv * periods, 1, 0),
        Domain::HalfPeriod => (4 * nv * periods, 2, 1),
    };
    for mode in modes {
        engine.checkpoint()?;
        let poloidal = collect((0..nu).map(|iu| turn(i64::from(mode.m) * iu as i64, nu)))?;
        for (iv, row) in points.chunks_mut(nu).enumerate() {
            let twist = turn(-i64::from(mode.n) * (stride * iv as i64 + first), toroidal);
            for (point, phase) in row.iter_mut().zip(poloidal.iter().map(|phase| phase * twist)) {
                point[0] += mode.r_cos * phase.re + mode.r_sin * phase.im;
                point[2] += mode.z_cos * phase.re + mode.z_sin * phase.im;
            }
        }
    }
    for (iv, row) in points.chunks_mut(nu).enumerate() {
        let phi = turn(stride * iv as i64 + first, toroidal);
        row.iter_mut().for_each(|point| *point = [point[0] * phi.re, point[0] * phi.im, point[2]]);
    }
    check_finite("the sum of the modes", points.as_flattened(), 3)?;
    Ok(points)
}

/// The modes that a grid cannot hold. Its nodes still lie on the surface, but their interpolant does not.
struct Loss {
    given: [usize; 2],
    /// The sum of their amplitudes.
    size: f64,
    /// The least grid that holds all modes.
    needed: [usize; 2],
}

impl Loss {
    fn new(given: [usize; 2], modes: &[FourierMode], periods: usize, domain: Domain) -> Self {
        let copies = domain.copies(periods);
        let mut loss = Self { given, size: 0.0, needed: given };
        for mode in modes {
            let radial = mode.r_cos.hypot(mode.r_sin);
            let size = radial.hypot(mode.z_sin.hypot(mode.z_cos));
            // A grid holds the modes below half its nodes, and R cos φ has one toroidal mode more than R.
            let toroidal = mode.n.unsigned_abs() as usize + usize::from(radial > 0.0);
            let rows = if mode.n == 0 { 1 } else { (2 * toroidal + 1).div_ceil(copies).max(2) };
            let needed = [2 * mode.m.unsigned_abs() as usize + 1, rows];
            if size > 0.0 && (needed[0] > given[0] || needed[1] > given[1]) {
                loss.size += size;
                loss.needed = [0, 1].map(|axis| loss.needed[axis].max(needed[axis]));
            }
        }
        loss
    }
}

impl fmt::Display for Loss {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self { given: [nu, nv], size, needed } = self;
        write!(
            out,
            "a grid of {nu} x {nv} cannot hold all the modes: those that it aliases add up to a length of {size:.1e}, and \
             the surface is off by about that between its nodes; nu = {} and nv = {} hold them all",
            needed[0], needed[1]
        )
    }
}
