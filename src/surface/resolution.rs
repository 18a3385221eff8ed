//! How well the grids of a closed surface resolve its shape and the fields on it.

use super::members::{Surface, doubles_of};
use crate::body::Body;
use crate::engine::Engine;
use crate::error::Result;
use crate::grid::decay::Decay;
use crate::grid::fourier::{amplitudes, some_amplitudes, tail_of, tails};
use crate::vector::max_abs;
use std::borrow::Cow;
use std::f64::consts::TAU;

/// Short waves that fill a grid show on this many of its lines.
const SAMPLED_LINES: usize = 11;
/// The bound on the error of compact rows for one wave is this many times the error that is found.
const UNFORESEEN: f64 = 10.0;

impl Surface {
    /// The size of the highest modes of the shape, relative to its diameter.
    pub(crate) fn shape_tail(&self, engine: Engine) -> Result<f64> {
        self.bodies.iter().try_fold(0f64, |worst, body| {
            let tails = body_tails(engine, body, body.grid.centred(&body.nodes.points)?.as_flattened())?;
            Ok(worst.max(max_abs(&tails) / body.grid.diameter()))
        })
    }

    /// The size of the caller's modes that the grids could not hold, likewise.
    pub(crate) fn aliasing(&self) -> f64 {
        self.bodies.iter().map(|body| body.aliasing / body.grid.diameter()).fold(0.0, f64::max)
    }

    /// For each body and direction, the size of the highest modes of a field on the whole surface, relative to
    /// its largest value.
    pub(crate) fn tails(&self, engine: Engine, field: &[f64]) -> Result<Vec<[f64; 2]>> {
        let doubles = field.len() / self.nodes.points.len();
        let largest = max_abs(field).max(f64::MIN_POSITIVE);
        let tails = self.bodies.iter().map(|body| body_tails(engine, body, &field[doubles_of(&body.whole, doubles)]));
        tails.map(|tails| Ok(tails?.map(|tail| tail / largest))).collect()
    }

    /// What is interpolated of a field on the whole surface: itself, or if it is a flux, itself times the areas.
    pub(crate) fn smooth_form<'a>(&self, field: &'a [f64], is_flux: bool) -> Result<Cow<'a, [f64]>> {
        self.nodes.smooth_form(is_flux, field)
    }

    /// The error that compact rows of a tolerance may make of a field on the whole surface, if that is well above both
    /// the tolerance and the field's tail. Its modes then fall later than those of a resolved field, and faster.
    pub(crate) fn unforeseen_error(
        &self,
        engine: Engine,
        field: &[f64],
        tolerance: f64,
        wavenumber: f64,
    ) -> Result<Option<f64>> {
        let doubles = field.len() / self.nodes.count();
        let largest = max_abs(field).max(f64::MIN_POSITIVE);
        let mut error = 0f64;
        let mut foreseen = tolerance;
        for (body, chart) in self.bodies.iter().zip(&self.atlas(engine)?.charts) {
            let decay = Decay::resolved(tolerance, wavenumber * chart.longest);
            let size = body.periodic_size();
            let own = body.periodic_field(engine, &field[doubles_of(&body.whole, doubles)])?;
            for axis in 0..2 {
                let modes = some_amplitudes(size, axis, &own, doubles, SAMPLED_LINES)?;
                let share = |k: usize| tolerance / decay.size(TAU * k as f64 / size[axis] as f64);
                error =
                    modes.iter().enumerate().map(|(k, amplitude)| amplitude / largest * share(k)).fold(error, f64::max);
                foreseen = foreseen.max(tail_of(&modes) / largest);
            }
        }
        Ok((error > UNFORESEEN * foreseen).then_some(error))
    }

    /// The size of the last two modes of a field on the whole surface, relative to its largest value. That is about what
    /// its interpolant misses, where a tail bounds it.
    pub(crate) fn last_modes(&self, engine: Engine, field: &[f64]) -> Result<f64> {
        let doubles = field.len() / self.nodes.count();
        let mut worst = 0f64;
        for body in self.bodies.iter() {
            let own = body.periodic_field(engine, &field[doubles_of(&body.whole, doubles)])?;
            for axis in 0..2 {
                let modes = amplitudes(body.periodic_size(), axis, &own, doubles)?;
                // Field periods leave all modes but their multiples empty.
                let period = if axis == 1 && !body.symmetry.is_swept() { body.symmetry.periods() } else { 1 };
                worst = modes.iter().skip(1).rev().take(2 * period).copied().fold(worst, f64::max);
            }
        }
        Ok(worst / max_abs(field).max(f64::MIN_POSITIVE))
    }

    /// The largest of the `tails`.
    pub(crate) fn tail(&self, engine: Engine, field: &[f64]) -> Result<f64> {
        Ok(max_abs(self.tails(engine, field)?.as_flattened()))
    }
}

/// In each direction, the size of the highest modes of a field on the whole of a closed body.
fn body_tails(engine: Engine, body: &Body, field: &[f64]) -> Result<[f64; 2]> {
    tails(body.periodic_size(), &body.periodic_field(engine, field)?, field.len() / body.grid.count())
}
