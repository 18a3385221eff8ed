//! The widths of the steps, how far each reaches, and how fine a lattice it needs.
//!
//! A step of width δ leaves exp(-r²/δ²) of the kernel beyond r, and the kernel times the step has the spectrum
//! exp(-k²δ²/4). For a relative error exp(-w²), it therefore reaches to r = wδ and to k = 2w/δ. A Kaiser
//! step with c = w² reaches 1/√2 times as far in both.

use super::budget::Budget;
use super::step::{MAX_SHAPE, Onset, Step};
use crate::grid::decay::Decay;
use crate::kernel::Integrand;
use std::f64::consts::{LN_2, PI, TAU};

/// How much wider the first step is than a flat surface would need, so that gentle bending needs no oversampling.
const MARGIN: f64 = 1.05;
/// The steep step's tail has 2w²/3 times the gentle one's, which is about e³ at the tightest tolerance.
const STEEP_TAIL: f64 = 3.0;
/// The e-folds that a gentle and a steep Kaiser step add, since they end with a kink of c² or c⁴ times exp(-c).
const KAISER_EDGES: [f64; 2] = [1.0, 3.5];
/// The e-folds that a Kaiser step adds where the errors of some seven levels add up.
const KAISER_LEVELS: f64 = 2.0;
/// A level resolves the kernel of a sheet that is this share of its step's radius away. Its lattice has the frequency
/// 2w/δ, at which the kernel's spectrum is exp(-2w d/δ); so d = wδ/2 would just do, and this leaves a margin.
const CLEARANCE: f64 = 0.6;
/// A Kaiser step has half the radius, but on a lattice with a fifth more than its bandwidth.
const KAISER_CLEARANCE: f64 = 1.7;
/// The most that the exponent of a split kernel's parts may grow over the width of the step. They then pass the kernel
/// by e times at most.
const MAX_GROWTH: f64 = 2.0;
/// The share of a lattice's room that waves may take. With more, the step would be over twice as wide as without them.
const WAVE_SHARE: f64 = 0.5;
/// The e-folds of damping beyond the tolerance's, for the powers of κr that multiply the exponential.
const RANGE_MARGIN: f64 = 5.0;
/// The longest range, in cells, of a kernel that the levels take whole. At the tightest tolerance, this is the range of
/// the weakest damping that four sources a node cannot carry.
const MAX_RANGE: f64 = 28.0;

/// How the error that a level leaves changes with its depth.
#[derive(Clone, Copy, PartialEq)]
enum Trend {
    /// It halves, for a kernel of r^-1.
    Falls,
    /// For r^-2, as in a gradient. A kernel with the target's normal is that too where the normal points along the surface,
    /// and one with the source's for a target off the body.
    Stays,
    /// It doubles, for r^-3.
    Rises,
}

#[derive(Clone, Copy)]
pub struct Steps {
    pub step: Step,
    steep: bool,
    /// Minus the logarithm of the relative error.
    digits: f64,
    trend: Trend,
    decay: Decay,
    /// How much wider than on a flat surface the first step is.
    pub stretch: f64,
    /// |κ|.
    wavenumber: f64,
    /// Im κ.
    damping: f64,
}

impl Steps {
    /// `longest` is the longest side of a cell.
    pub fn new(integrand: &Integrand, budget: &Budget, longest: f64) -> Self {
        let trend = match integrand.signatures().map(|signature| signature.lowest).min() {
            Some(..=-3) => Trend::Rises,
            Some(-2) => Trend::Stays,
            _ if integrand.signatures().any(|signature| signature.target_normal) => Trend::Stays,
            _ if budget.has_outsiders && integrand.signatures().any(|signature| signature.source_normal) => {
                Trend::Stays
            }
            _ => Trend::Falls,
        };
        let onset = if integrand.uses(2) { Onset::Steep } else { Onset::Gentle };
        let kappa = integrand.wavenumber();
        let gaussian = Self {
            step: Step::Gaussian(onset),
            steep: onset == Onset::Steep,
            digits: -budget.relative.ln(),
            trend,
            decay: budget.decay,
            stretch: 1.0,
            wavenumber: kappa.norm(),
            damping: kappa.im,
        };
        // A Kaiser step has one shape for all levels, and no digits to spare for a kernel that grows within it.
        let levels = if trend == Trend::Stays { KAISER_LEVELS } else { 0.0 };
        let shape = gaussian.exponent(0) + levels + if gaussian.steep { KAISER_EDGES[1] } else { KAISER_EDGES[0] };
        let grows = kappa.im.abs() * longest * shape > TAU;
        if budget.decay == Decay::NONE || trend == Trend::Rises || grows || shape > MAX_SHAPE as f64 {
            return gaussian;
        }
        Self { step: Step::kaiser(onset, shape.round() as usize), ..gaussian }
    }

    /// The steps that the shape alone needs.
    pub fn without_waves(self) -> Self {
        Self { wavenumber: 0.0, damping: 0.0, ..self }
    }

    pub fn stretched(self, stretch: f64) -> Self {
        Self { stretch, ..self }
    }

    /// w² at a level.
    fn exponent(&self, depth: usize) -> f64 {
        let rise = if self.trend == Trend::Rises { depth as f64 * LN_2 } else { 0.0 };
        self.digits + rise + if self.steep { STEEP_TAIL } else { 0.0 }
    }

    /// The distance beyond which a step of this width leaves nothing of the kernel.
    pub fn radius(&self, depth: usize, width: f64) -> f64 {
        if let Step::Kaiser(kaiser) = self.step {
            return width * (kaiser.shape / 2.0).sqrt();
        }
        // The tails that the levels cut off have one sign. Shares of (1 + depth)^-2 add up to less than 2.
        let share = if self.trend == Trend::Stays { 2.0 * (depth as f64).ln_1p() } else { 0.0 };
        // The singular part of a damped kernel grows, which moves the Gaussian's peak out.
        let shift = (self.damping.abs() * width).min(MAX_GROWTH) / 2.0;
        width * ((self.exponent(depth) + share).sqrt() + shift)
    }

    /// The distance from which on a level resolves the kernel of another sheet, given its step's radius.
    pub fn clearance(&self, radius: f64) -> f64 {
        CLEARANCE * radius * if matches!(self.step, Step::Kaiser(_)) { KAISER_CLEARANCE } else { 1.0 }
    }

    /// The highest frequency of a step of unit width.
    fn unit_bandwidth(&self, depth: usize) -> f64 {
        match self.step {
            Step::Gaussian(_) => 2.0 * self.exponent(depth).sqrt(),
            Step::Kaiser(kaiser) => (2.0 * kaiser.shape).sqrt(),
        }
    }

    /// How much the falling modes of a density widen a step's spectrum, in quadrature. They lose the whole tolerance
    /// within π. The logarithm of a Gaussian's spectrum is a parabola that rises more slowly than that, and a Kaiser
    /// step's is an ellipse, to which they draw a tangent.
    fn widening(&self) -> f64 {
        if matches!(self.step, Step::Kaiser(_)) { PI - self.decay.plateau } else { 0.0 }
    }

    /// The highest frequency, in radians to a cell of this side, of the kernel times a step on a flat surface.
    pub fn bandwidth(&self, depth: usize, width: f64, side: f64) -> f64 {
        let own = (self.unit_bandwidth(depth) / width + self.wavenumber) * side;
        (own * own + self.widening().powi(2)).sqrt()
    }

    /// The highest frequency of a kernel that `parts` points to a cell sum without error. The first alias is at
    /// 2π parts, and a density shifts the kernel's spectrum by the frequency up to which its modes are of full size.
    pub fn room(&self, parts: usize) -> f64 {
        TAU * parts as f64 - self.decay.plateau
    }

    /// The reverse of `room`.
    pub fn parts_for(&self, bandwidth: f64) -> usize {
        ((bandwidth + self.decay.plateau) / TAU).ceil() as usize
    }

    /// The narrowest first step that cells of these sides carry when they are cut into `parts`.
    pub fn first_width(&self, sides: [f64; 2], parts: [usize; 2]) -> f64 {
        let over_room = |axis: usize| {
            let room = (self.room(parts[axis]).powi(2) - self.widening().powi(2)).sqrt();
            sides[axis] / (room - self.wavenumber * sides[axis])
        };
        MARGIN * self.stretch * self.unit_bandwidth(0) * over_room(0).max(over_room(1))
    }

    /// Whether cells of this side, cut into `parts`, leave enough of their room to a step that can split the kernel.
    pub fn carries_waves(&self, side: f64, parts: usize) -> bool {
        self.wavenumber * side <= WAVE_SHARE * self.room(parts)
            && self.can_split(self.first_width([side; 2], [parts; 2]))
    }

    /// Whether a step of this width can split the kernel. With damping, its singular and smooth parts each grow as
    /// exp(r Im κ), and would cancel.
    pub fn can_split(&self, width: f64) -> bool {
        self.damping.abs() * width <= MAX_GROWTH
    }

    /// The distance beyond which damping leaves nothing of the kernel.
    pub fn range(&self) -> f64 {
        if self.damping > 0.0 { (self.digits + RANGE_MARGIN) / self.damping } else { f64::INFINITY }
    }

    /// Whether cells of this side would need more than four sources each for a kernel that dies out within a few of them;
    /// or, for resolved densities, more than the nodes.
    pub fn confines(&self, side: f64) -> bool {
        !self.carries_waves(side, if self.decay == Decay::NONE { 2 } else { 1 }) && self.range() <= MAX_RANGE * side
    }

    /// The length over which the kernel's exponential changes; infinite without a wavenumber.
    pub fn wave_scale(&self) -> f64 {
        1.0 / self.wavenumber
    }
}
