//! From a tolerance to the accuracy that each part of the refinement must have.

use crate::error::{Result, ensure};
use crate::kernel::{Integrand, Shape};
use std::f64::consts::{PI, TAU};

/// The share of the error allowed that goes to the density's splines, and to aliasing in the far sum.
const SPLINE_SHARE: f64 = 0.25;
pub const ALIAS_SHARE: f64 = 0.5;
/// How much wider the steps are than a flat surface would need.
const MARGIN: f64 = 1.05;
/// The most that the exponent of a split kernel's parts may grow over the width of the step. They then pass the kernel
/// by e times at most.
const MAX_GROWTH: f64 = 2.0;
/// The e-folds of damping beyond the tolerance's, for the powers of κr that multiply the exponential.
const RANGE_MARGIN: f64 = 5.0;
/// The longest range, in cells, of a kernel that the levels take whole. At the tightest tolerance, this is the range of
/// the weakest damping that four sources a node cannot carry.
const MAX_RANGE: f64 = 28.0;
/// Relative errors below this are lost in round-off.
const FLOOR: f64 = 1e-15;

/// The sizes that turn relative errors into absolute ones.
#[derive(Clone, Copy)]
pub struct Scales {
    pub diameter: f64,
    /// The largest coordinate, which sets the round-off in the points.
    pub extent: f64,
    /// The longest side and the least height of any cell.
    pub longest: f64,
    pub thinnest: f64,
}

#[derive(Clone, Copy)]
pub struct Budget {
    pub tolerance: f64,
    /// The least tolerance that round-off allows on the surface.
    pub reachable: f64,
    /// The size of result, for a unit density, that the tolerance is relative to at least.
    pub unit: f64,
    /// The error allowed in the near field, relative to its own size.
    pub relative: f64,
    /// The order of the zeta correction at the last level.
    pub order: usize,
    /// Whether the kernel has r^-5, and needs the flatter step.
    pub steep: bool,
    /// The sum of the magnitudes of the coefficients of hypersingular terms.
    pub hypersingular: f64,
    /// Whether the kernel is r^-2 along the surface, as a gradient is, so that every level cuts off a tail of one size.
    /// With a target's normal that happens off the surface, where the normal may point along it.
    scale_free: bool,
    pub scales: Scales,
    /// |κ| and Im κ.
    kappa: f64,
    decay: f64,
}

impl Budget {
    pub fn new(integrand: &Integrand, tolerance: f64, scales: Scales) -> Self {
        let Scales { diameter, extent, longest, thinnest } = scales;
        // The size of a term, given that of a single layer and of a hypersingular one.
        let size = |single: f64, hypersingular: f64| -> f64 {
            let of = |shape: &Shape| [hypersingular, 1.0, single][(shape.dimension + 1) as usize];
            integrand.terms.iter().map(|term| term.1.norm() * of(term.0.shape())).sum::<f64>().max(1e-200)
        };
        let hypersingular: f64 =
            integrand.terms.iter().filter(|term| term.0.shape().lowest < -2).map(|term| term.1.norm()).sum();
        let noise = 0.25 * f64::EPSILON * extent / thinnest;
        let (magnified, natural) = (600.0 * noise * hypersingular / thinnest, size(diameter / 16.0, 4.0 / diameter));
        // The promise is relative to the density, but a small single layer deserves its own scale. On a small
        // surface, round-off may leave a hypersingular term only the scale of its result; `check_sizes` sees to that.
        let unit = natural.min(size(thinnest / 4.0, 0.0).max(1.0).max(2.0 * magnified / tolerance));
        let relative = (tolerance * (unit / size(longest.max(diameter / 16.0), 1.0 / thinnest)).min(1.0)).max(FLOOR);
        let order = match relative {
            1e-4.. => 11,
            _ if integrand.shapes().any(|shape| shape.lowest < -2) => 11,
            _ => 13,
        };
        let kappa = integrand.wavenumber();
        Self {
            tolerance,
            reachable: noise + magnified / natural,
            unit,
            relative,
            order,
            steep: integrand.uses(2),
            hypersingular,
            scale_free: integrand
                .shapes()
                .any(|shape| shape.lowest == -2 || (shape.lowest == -1 && shape.target_normal)),
            scales,
            kappa: kappa.norm(),
            decay: kappa.im,
        }
    }

    /// Refuses a result that is too small to be the scale of its own round-off, given the largest magnitudes.
    pub fn check_sizes(&self, density: f64, result: f64) -> Result<()> {
        if self.hypersingular == 0.0 || density == 0.0 {
            return Ok(());
        }
        self.check(
            0.25 * self.tolerance * self.unit * density / density.max(result),
            "the result is small beside the hypersingular kernel's round-off",
        )
    }

    /// Refuses a tolerance below `reachable`.
    pub fn check(&self, reachable: f64, limit: &str) -> Result<()> {
        let (tolerance, rounded) = (self.tolerance, 10f64.powf(reachable.log10().ceil()));
        ensure!(
            tolerance >= reachable,
            Tolerance,
            "tolerance = {tolerance:e} is out of reach: {limit}; {rounded:.0e} can be reached"
        );
        Ok(())
    }

    /// The relative error allowed in the density between its samples. It is not smooth, so a hypersingular kernel
    /// magnifies it at every level.
    pub fn interpolation(&self) -> f64 {
        SPLINE_SHARE * self.relative * if self.hypersingular > 0.0 { 1e-3 } else { 1.0 }
    }

    /// How far the splines that the levels sample may stray from the surface; 0 asks for round-off.
    ///
    /// The last level's sum and its correction must see the same surface. A hypersingular kernel divides any
    /// difference by that level's cell, whose size is not known beforehand.
    pub fn outline_error(&self) -> f64 {
        let exact = self.hypersingular > 0.0 || self.relative < 1e-10;
        if exact { 0.0 } else { (0.01 * self.relative).min(1e-7) * self.scales.thinnest }
    }

    /// How many widths a step must reach at a level. Its spectrum dies out at twice as many inverse widths.
    pub fn widths(&self, level: usize) -> f64 {
        let growth = if self.hypersingular > 0.0 { level as f64 * 2f64.ln() } else { 0.0 };
        (-self.relative.ln() + growth + if self.steep { 3.0 } else { 0.0 }).sqrt()
    }

    /// The distance beyond which the step of this width leaves nothing of the kernel.
    pub fn radius(&self, level: usize, width: f64) -> f64 {
        // Tails of (1 + level)^-2 of the share add up to less than two, at any depth.
        let shrink = if self.scale_free { 2.0 * (level as f64).ln_1p() } else { 0.0 };
        width * ((self.widths(level).powi(2) + shrink).sqrt() + self.growth(width) / 2.0)
    }

    /// Whether a step of this width can split the kernel. Where it decays, its singular and smooth parts each grow,
    /// and would cancel.
    pub fn can_split(&self, width: f64) -> bool {
        self.decay.abs() * width <= MAX_GROWTH
    }

    /// The exponent by which those parts grow over a step's width. A step that is too wide is not used for them.
    fn growth(&self, width: f64) -> f64 {
        (self.decay.abs() * width).min(MAX_GROWTH)
    }

    /// The distance beyond which damping leaves nothing of the kernel; infinite without damping.
    pub fn range(&self) -> f64 {
        (RANGE_MARGIN - self.relative.ln()) / if self.decay > 0.0 { self.decay } else { 0.0 }
    }

    /// Whether cells of this side would need more than four sources each for a kernel that dies out within a few of them.
    pub fn confines(&self, side: f64) -> bool {
        !self.carries_waves(side, 2) && self.range() <= MAX_RANGE * side
    }

    /// The length over which the kernel's exponential changes.
    pub fn wave_scale(&self) -> f64 {
        1.0 / self.kappa
    }

    /// The budget for the shape alone.
    pub fn without_waves(self) -> Self {
        Self { kappa: 0.0, decay: 0.0, ..self }
    }

    /// The highest frequency, in radians to a cell of this side, of the kernel times a step on a flat surface.
    pub fn bandwidth(&self, level: usize, width: f64, side: f64) -> f64 {
        (2.0 * self.widths(level) / width + self.kappa) * side
    }

    /// The width of the first step, for cells of these sides that are cut into `parts`.
    pub fn first_width(&self, sides: [f64; 2], parts: [usize; 2]) -> f64 {
        let width = |a: usize| sides[a] / (TAU * parts[a] as f64 - PI - self.kappa * sides[a]);
        MARGIN * 2.0 * self.widths(0) * width(0).max(width(1))
    }

    /// Whether cells of this side, cut into `parts`, are fine enough for the wavenumber.
    pub fn carries_waves(&self, side: f64, parts: usize) -> bool {
        let room = TAU * parts as f64 - PI;
        self.kappa * side <= room / 2.0 && self.can_split(self.first_width([side; 2], [parts; 2]))
    }
}
