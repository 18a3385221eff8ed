//! Tori from the Fourier coefficients that VMEC writes.

use super::{Domain, Surface, Symmetry};
use crate::error::{Result, check_finite, ensure};
use crate::memory::{collect, zeros};
use crate::vector::Point;
use num_complex::Complex64;
use std::f64::consts::TAU;

/// One term of R and Z in the angle mθ - nφ. As in VMEC's output, n includes the number of field periods.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct FourierMode {
    /// VMEC's `xm`.
    pub m: i32,
    /// VMEC's `xn`.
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
    pub fn from_fourier(nu: usize, nv: usize, modes: &[FourierMode], periods: usize, domain: Domain) -> Result<Self> {
        Symmetry::check_size(nu, nv, periods, domain)?;
        let mut points = zeros::<Point>(nu * nv)?;
        let coefficients = collect(modes.iter().map(|mode| [mode.r_cos, mode.z_sin, mode.r_sin, mode.z_cos]))?;
        check_finite("coefficients", coefficients.as_flattened(), 4)?;
        for (k, mode) in modes.iter().enumerate() {
            ensure!(
                mode.n % periods as i32 == 0,
                InvalidArgument,
                "xn[{k}] = {} is no multiple of periods = {periods}; multiply the n of a VMEC input file by the periods",
                mode.n
            );
            ensure!(
                domain != Domain::HalfPeriod || (mode.r_sin == 0.0 && mode.z_cos == 0.0),
                InvalidArgument,
                "mode {k} has rmns or zmnc, which break stellarator symmetry; use a whole period"
            );
        }
        // Angles as whole fractions of a turn keep high modes accurate.
        let turn = |steps: i64, of: usize| Complex64::cis(TAU * steps.rem_euclid(of as i64) as f64 / of as f64);
        let (toroidal, stride, first) = match domain {
            Domain::Whole => (nv, 1, 0),
            Domain::Period => (nv * periods, 1, 0),
            Domain::HalfPeriod => (4 * nv * periods, 2, 1),
        };
        for mode in modes {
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
        Self::from_period(nu, nv, &points, periods, domain)
    }
}
