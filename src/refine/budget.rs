//! From a tolerance to the accuracy that each part of the refinement must have on one body.
//!
//! `docs/method.md` derives it, and `scripts/sweep.sh` measures the margin that is left.

use super::near_pairs::NearPair;
use crate::body::{Chart, ROUNDING};
use crate::engine::Engine;
use crate::error::{Result, ensure};
use crate::grid::decay::Decay;
use crate::kernel::{Integrand, Signature};
use std::f64::consts::PI;

/// The share of the error allowed that goes to the density's splines, and to aliasing in the far sum.
const SPLINE_SHARE: f64 = 0.25;
const ALIAS_SHARE: f64 = 0.5;
/// The share for the tree sum.
const TREE_SHARE: f64 = 0.25;
/// The share for one corner of a compressed row. A staircase has several, and its error at the worst wave is several
/// times the root mean square.
const COMPRESSION_SHARE: f64 = 0.015;
/// The share for the splines of the surface. Their error tilts a normal by a few times its size over a cell's height.
const OUTLINE_SHARE: f64 = 0.01;
/// The most that they may stray at any tolerance, in cell heights. A target may be 1e-5 of a cell from the surface,
/// and must stay on its side of it.
const MAX_OUTLINE_ERROR: f64 = 1e-7;
/// Below this relative error, the round-off of a spline of the surface shows at deep levels with any kernel.
const ROUND_OFF_SHOWS: f64 = 1e-10;
/// What is left of the splines' share under a hypersingular kernel. The splines' error is not smooth, so that kernel
/// divides it by the last level's cell, and ten levels are about the most that a real shape takes.
const HYPERSINGULAR_SPLINE_SHARE: f64 = 1e-3;
/// The error of D′\[1\] over (rounding of a point)/(height of a cell)², as measured with a margin: a normal comes
/// from a derivative at the Nyquist limit, and the levels have several points to a cell.
const HYPERSINGULAR_NOISE: f64 = 600.0;
const NOISE_MARGIN: f64 = 2.0;
/// The share of the error allowed that this round-off may take.
const NOISE_SHARE: f64 = 0.5;
/// A kernel of r^-2 turns the rounding of a point, over its distance, into this share of that in the potential: the
/// 1/4π, rounded up.
const NOISE_GAIN: f64 = 0.1;
/// What round-off leaves of a term of the far sum that a row takes back. Across gaps it measures up to 6e-15.
pub const CANCELLING_NOISE: f64 = 1e-14;
/// Typical results for a unit density on a body of unit diameter, whose tube then has a radius near 1/8: half that
/// radius for a single layer, and half its reciprocal for a hypersingular one.
const TYPICAL: Sizes = Sizes { single: 1.0 / 16.0, hypersingular: 4.0 };
/// The single layer of a unit density at the Nyquist limit, over a cell's height: 1/(2π) rounded up.
const ROUGH_SINGLE_LAYER: f64 = 0.25;
/// The ring beside a pole has all the longitudes within one cell, and a hypersingular kernel divides the error that a
/// resolved density is allowed by their spacing. So that error shrinks beyond so many, as measured up to 1024 of them.
const SHORT_RING: f64 = 2.0;
/// A target on the axis, just off a pole, sees the same error all round each ring. A hypersingular kernel there
/// has up to this many times its error elsewhere, as measured on spheres. Resolved densities have `SHORT_RING` instead.
const ON_AXIS: f64 = 8.0;
/// A traction on another sheet, or round a sharp bend, is this many times the scalar kernel that the shares are set for.
const TRACTION: f64 = 3.0;
/// Relative errors below this are lost in round-off.
const FLOOR: f64 = 1e-15;
/// A single layer this many times below its assured size has cancelled, as the Stokeslet of the normal does.
const CANCELLED: f64 = 4.0;
/// From this relative error up, order 11 stops at the same level as order 13, and costs less.
const LOOSE: f64 = 1e-4;
/// The same for resolved densities, whose higher derivatives are small.
const LOOSE_IF_RESOLVED: f64 = 1e-8;
/// From here up, the further levels that order 9 takes on a sharp shape cost them less than order 11 does.
const VERY_LOOSE_IF_RESOLVED: f64 = 1e-6;

/// The sizes of a single layer and of a hypersingular one. Every other kernel has no dimension, and the size 1.
#[derive(Clone, Copy)]
struct Sizes {
    single: f64,
    hypersingular: f64,
}

/// The size of a typical result for a smooth density of size 1, on a body of a diameter.
pub fn typical_result(integrand: &Integrand, diameter: f64) -> f64 {
    Sizes::typical(diameter).of(integrand)
}

/// The typical round-off in the potential of a unit density, at a height over a cell. It comes from the rounding of that
/// cell's points, which a single layer does not divide by the height, and a hypersingular one divides twice.
pub fn noise_near_surface(integrand: &Integrand, cell: f64, height: f64) -> f64 {
    let beside_double_layer = Sizes { single: height, hypersingular: 1.0 / (NOISE_GAIN * height) };
    NOISE_GAIN * f64::EPSILON * cell / height * beside_double_layer.of(integrand)
}

/// The most that a source with a unit density adds to a far sum at a distance.
pub fn term_of_source(integrand: &Integrand, NearPair { area, distance }: NearPair) -> f64 {
    area / (4.0 * PI * distance * distance) * Sizes { single: distance, hypersingular: 2.0 / distance }.of(integrand)
}

impl Sizes {
    fn typical(diameter: f64) -> Self {
        Self { single: TYPICAL.single * diameter, hypersingular: TYPICAL.hypersingular / diameter }
    }

    /// The size of a sum of kernels. It is never 0, so that it can be divided by.
    fn of(self, integrand: &Integrand) -> f64 {
        let size = |signature: &Signature| match signature.dimension {
            1 => self.single,
            -1 => self.hypersingular,
            _ => 1.0,
        };
        integrand.terms.iter().map(|term| term.1.norm() * size(term.0.signature())).sum::<f64>().max(1e-200)
    }
}

/// What a budget is for.
#[derive(Clone, Copy)]
pub struct Goal {
    pub tolerance: f64,
    /// Whether the grid resolves the densities.
    pub is_resolved: bool,
    /// Whether some targets may lie off the body: in space, or on other bodies.
    pub has_outsiders: bool,
}

#[derive(Clone, Copy)]
pub struct Budget {
    pub tolerance: f64,
    /// The densities that it must hold for.
    pub decay: Decay,
    /// See `Goal`.
    pub has_outsiders: bool,
    /// The least tolerance that round-off allows on the surface.
    pub reachable: f64,
    /// The size of result, for a unit density, that the tolerance is relative to.
    pub unit: f64,
    /// The error allowed in the near field, relative to its own size.
    pub relative: f64,
    /// By how many times `FLOOR` raised that; 1 if it did not.
    pub shortfall: f64,
    /// The sum of the magnitudes of the coefficients of hypersingular terms.
    pub hypersingular: f64,
    /// The least height of a cell.
    thinnest: f64,
}

impl Budget {
    /// `extent` is the largest coordinate of the surface, which sets the rounding of its points.
    pub fn new(integrand: &Integrand, goal: Goal, chart: &Chart, extent: f64) -> Self {
        let Goal { tolerance, is_resolved, has_outsiders } = goal;
        let diameter = chart.grid.diameter();
        let is_hypersingular = |signature: &Signature| signature.lowest < -2;
        let terms = integrand.terms.iter().filter(|term| is_hypersingular(term.0.signature()));
        let hypersingular: f64 = terms.map(|term| term.1.norm()).sum();

        let tilt = ROUNDING * extent / chart.thinnest;
        let noise = HYPERSINGULAR_NOISE * ROUNDING * extent * hypersingular / chart.noisy_height().powi(2);
        let typical = Sizes::typical(diameter);

        // The promise is relative to the larger of the density, which is 1, and the result, which on a large body is
        // at least that of the roughest density. On a small body round-off may leave a hypersingular term only the scale
        // of its result; `check_sizes` sees to that. And a small single layer deserves its own scale.
        let assured = Sizes { single: ROUGH_SINGLE_LAYER * chart.thinnest, hypersingular: 0.0 }.of(integrand).max(1.0);
        let unit = assured.max(noise / (NOISE_SHARE * tolerance)).min(typical.of(integrand));

        let near_field = Sizes { single: chart.longest.max(typical.single), hypersingular: 1.0 / chart.thinnest };
        let of_poles = match (hypersingular > 0.0 && chart.poles.is_some(), is_resolved) {
            (true, true) => chart.cells[0] as f64 / SHORT_RING,
            (true, false) => ON_AXIS,
            (false, _) => 1.0,
        };
        let has_traction = integrand.signatures().any(|signature| signature.target_normal && signature.inputs > 1);
        let of_kernel = if has_traction { TRACTION } else { 1.0 };
        let wanted = tolerance * (unit / near_field.of(integrand)).min(1.0) / (of_poles * of_kernel);
        let wave = integrand.wavenumber().re * chart.longest;
        Self {
            tolerance,
            decay: if is_resolved { Decay::resolved(wanted.max(FLOOR), wave) } else { Decay::NONE },
            has_outsiders,
            reachable: tilt + noise / typical.of(integrand),
            unit,
            relative: wanted.max(FLOOR),
            shortfall: (FLOOR / wanted).max(1.0),
            hypersingular,
            thinnest: chart.thinnest,
        }
    }

    /// The same for a copy of the body, whose `own` budget has the round-off of its place.
    pub fn with_round_off_of(self, own: Self) -> Self {
        Self { unit: if self.hypersingular > 0.0 { self.unit.max(own.unit) } else { self.unit }, ..self }
    }

    /// The order of the zeta correction. At order 13, the more singular kernels would need more than `MAX_DEGREE`.
    pub fn order(&self) -> usize {
        if self.decay != Decay::NONE && self.relative >= VERY_LOOSE_IF_RESOLVED && self.hypersingular == 0.0 {
            return 9;
        }
        let loose = if self.decay == Decay::NONE { LOOSE } else { LOOSE_IF_RESOLVED };
        if self.relative >= loose || self.hypersingular > 0.0 { 11 } else { 13 }
    }

    /// The relative error allowed in the density between its samples.
    pub fn interpolation_error(&self) -> f64 {
        SPLINE_SHARE * self.relative * if self.hypersingular > 0.0 { HYPERSINGULAR_SPLINE_SHARE } else { 1.0 }
    }

    /// The same where the rows take back a term of a `NearPair`. A target may lie half way between the two.
    pub fn interpolation_error_beside(&self, integrand: &Integrand, pair: NearPair) -> f64 {
        let term = term_of_source(integrand, NearPair { distance: pair.distance / 2.0, ..pair });
        (SPLINE_SHARE * self.tolerance * self.unit / term).max(f64::EPSILON).min(self.interpolation_error())
    }

    /// Relative to `unit`, the root mean square over all waves of what compression may leave out beyond one corner of a staircase.
    pub fn compression_error(&self) -> f64 {
        COMPRESSION_SHARE * self.tolerance
    }

    /// The error allowed in the far sum from one alias, for a kernel of size 1.
    pub fn alias_error(&self) -> f64 {
        ALIAS_SHARE * self.relative
    }

    /// The error allowed in a tree sum, relative to the near field.
    pub fn tree_error(&self) -> f64 {
        TREE_SHARE * self.relative
    }

    /// Whether the round-off of the surface's points is well below what is allowed.
    pub fn is_lenient(&self) -> bool {
        self.hypersingular == 0.0 && self.relative >= ROUND_OFF_SHOWS
    }

    /// How far the splines that the levels sample may stray from the surface; `None` asks for round-off.
    ///
    /// The last level's sum and its correction must see the same surface. A hypersingular kernel divides any
    /// difference by that level's cell, whose size is not known beforehand.
    pub fn outline_error(&self) -> Option<f64> {
        self.is_lenient().then(|| (OUTLINE_SHARE * self.relative).min(MAX_OUTLINE_ERROR) * self.thinnest)
    }

    /// Refuses a result that is too small to be the scale of its own round-off, given the largest magnitudes, and warns of
    /// one that is smaller than the unit assumes.
    pub fn check_sizes(&self, engine: Engine, density: f64, result: f64) -> Result<()> {
        if self.hypersingular == 0.0 || density == 0.0 {
            let size = density.max(result);
            if self.unit * density > CANCELLED * size {
                engine.warn(format!(
                    "the result is small beside a cell times the density, and its error may be {:.0e} of the density or \
                     the result; tighten the tolerance, or use units in which the body is about 1",
                    self.tolerance * self.unit * density / size
                ));
            }
            return Ok(());
        }
        // This is the round-off as measured, where that sets `unit`.
        let noise = NOISE_SHARE * self.tolerance * self.unit * density / NOISE_MARGIN;
        self.check(noise / density.max(result), "the result is small beside the hypersingular kernel's round-off")
    }

    /// Refuses a tolerance below `reachable`, for a cause.
    pub fn check(&self, reachable: f64, cause: &str) -> Result<()> {
        ensure!(
            self.tolerance >= reachable,
            Tolerance,
            "tolerance = {:e} is out of reach: {cause}; {:.0e} can be reached",
            self.tolerance,
            10f64.powf(reachable.log10().ceil())
        );
        Ok(())
    }
}
