//! How accurate an equation's operators must be, given how much its inverse magnifies their errors.

use super::gmres::Limits;
use super::problem::Problem;
use super::products::{ROUND_OFF_MARGIN, Setting};
use crate::engine::Engine;
use crate::error::Result;
use crate::kernel::Kernel;
use crate::refine::Refinement;
use num_complex::Complex64;

/// The share of the tolerance for each operator of a well-conditioned equation, which has two.
const USUAL_SHARE: f64 = 0.3;
/// No operator is asked for less than this, which round-off allows on few grids.
const TIGHTEST: f64 = 1e-13;
/// An operator's error is typically under half of its tolerance, so a share times the magnification may be this much.
const ALLOWED_EXCESS: f64 = 1.5;
/// The interior Neumann problem on a tube magnifies by about this times the square of its box's diagonal over its radius.
const SLENDERNESS: f64 = 0.05;
/// The residual of a solve without a tolerance, and its share of an operator's tolerance.
const DEFAULT_RESIDUAL: f64 = 1e-12;
const RESIDUAL_SHARE: f64 = 1.0 / 3.0;
/// The least residual that round-off allows, over the magnification.
const RESIDUAL_NOISE: f64 = 1e-14;
/// Without a tolerance, a magnification above this is worth a warning.
const GROSS_MAGNIFICATION: f64 = 1e3;

/// The share that the shapes alone suggest.
pub fn first_share(setting: &Setting, problem: Problem) -> f64 {
    let magnifications = setting.surface.bodies.iter().filter(|_| problem == Problem::InteriorNeumann).map(|body| {
        let radius = 2.0 * body.grid.volume / body.nodes.areas.iter().sum::<f64>();
        SLENDERNESS * (body.grid.diameter() / radius).powi(2)
    });
    magnifications
        .fold(USUAL_SHARE, |share, magnification| share.min(USUAL_SHARE / magnification))
        .max(least_share(setting))
}

fn least_share(setting: &Setting) -> f64 {
    setting.options.tolerance.map_or(USUAL_SHARE, |tolerance| TIGHTEST / tolerance)
}

/// A smaller share, if the present one is too large for the magnification that was found and is not the least.
pub fn tighter_share(setting: &Setting, magnification: f64) -> Option<f64> {
    let share = (USUAL_SHARE / magnification).max(least_share(setting));
    let is_too_large = setting.options.tolerance.is_some() && setting.share * magnification > ALLOWED_EXCESS;
    (is_too_large && share < setting.share).then_some(share)
}

pub fn limits(setting: &Setting) -> Limits {
    let for_tolerance = |tolerance: f64| {
        let [usual, own] = [USUAL_SHARE, setting.share].map(|share| RESIDUAL_SHARE * share * tolerance);
        own.max(usual.min(RESIDUAL_NOISE / setting.share))
    };
    let options = &setting.options;
    let residual = options.residual.unwrap_or(options.tolerance.map_or(DEFAULT_RESIDUAL, for_tolerance));
    Limits { residual, iterations: options.iterations }
}

/// Warns if even the best operators leave an error above the tolerance.
pub fn warn_of_conditioning(engine: Engine, setting: &Setting, magnification: f64) -> Result<()> {
    let cause = format!("the problem is nearly singular, and magnifies errors {magnification:.0e} times");
    let mend = "it is near a resonance, or its region is very slender or thin";
    let Some(tolerance) = setting.options.tolerance else {
        if magnification > GROSS_MAGNIFICATION {
            engine.warn(format!("{cause}; {mend}, so set a tolerance"));
        }
        return Ok(());
    };
    let double = setting.integrand(&[(Kernel::Dlp, Complex64::ONE)], false)?;
    let round_off = ROUND_OFF_MARGIN * Refinement::reachable(engine, &setting.surface, &double)?;
    let likely = magnification * round_off.max(setting.share * tolerance) / ALLOWED_EXCESS;
    if likely > tolerance {
        engine.warn(format!("{cause}: the likely error is {likely:.0e} of the field's size; {mend}"));
    }
    Ok(())
}
