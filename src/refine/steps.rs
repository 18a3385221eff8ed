//! The widths of the steps, how far each reaches, and how fine a lattice it needs.
//!
//! A step of width δ leaves exp(-r²/δ²) of the kernel beyond r, and the kernel times the step has the spectrum
//! exp(-k²δ²/4). For a relative error exp(-w²), it therefore reaches to r = wδ and to k = 2w/δ.

use super::budget::Budget;
use super::window::Step;
use crate::kernel::Integrand;
use std::f64::consts::{LN_2, PI, TAU};

/// How much wider the first step is than a flat surface would need, so that gentle bending needs no oversampling.
const MARGIN: f64 = 1.05;
/// The steep step's tail has 2w²/3 times the gentle one's, which is about e³ at the tightest tolerance.
const STEEP_TAIL: f64 = 3.0;
/// The most that the exponent of a split kernel's parts may grow over the width of the step. They then pass the kernel
/// by e times at most.
const MAX_GROWTH: f64 = 2.0;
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
    /// For r^-2, as in a gradient. A kernel with the target's normal is that too where the normal points along the surface.
    Stays,
    /// It doubles, for r^-3.
    Rises,
}

#[derive(Clone, Copy)]
pub struct Steps {
    pub step: Step,
    /// Minus the logarithm of the relative error.
    digits: f64,
    trend: Trend,
    /// |κ|.
    wavenumber: f64,
    /// Im κ.
    damping: f64,
}

impl Steps {
    pub fn new(integrand: &Integrand, budget: &Budget) -> Self {
        let trend = match integrand.signatures().map(|signature| signature.lowest).min() {
            Some(..=-3) => Trend::Rises,
            Some(-2) => Trend::Stays,
            _ if integrand.signatures().any(|signature| signature.target_normal) => Trend::Stays,
            _ => Trend::Falls,
        };
        let step = if integrand.uses(2) { Step::Steep } else { Step::Gentle };
        let kappa = integrand.wavenumber();
        Self { step, digits: -budget.relative.ln(), trend, wavenumber: kappa.norm(), damping: kappa.im }
    }

    /// The steps that the shape alone needs.
    pub fn without_waves(self) -> Self {
        Self { wavenumber: 0.0, damping: 0.0, ..self }
    }

    /// w² at a level.
    fn exponent(&self, depth: usize) -> f64 {
        let rise = if self.trend == Trend::Rises { depth as f64 * LN_2 } else { 0.0 };
        self.digits + rise + if self.step == Step::Steep { STEEP_TAIL } else { 0.0 }
    }

    /// The distance beyond which a step of this width leaves nothing of the kernel.
    pub fn radius(&self, depth: usize, width: f64) -> f64 {
        // The tails that the levels cut off have one sign. Shares of (1 + depth)^-2 add up to less than 2.
        let share = if self.trend == Trend::Stays { 2.0 * (depth as f64).ln_1p() } else { 0.0 };
        // The singular part of a damped kernel grows, which moves the Gaussian's peak out.
        let shift = (self.damping.abs() * width).min(MAX_GROWTH) / 2.0;
        width * ((self.exponent(depth) + share).sqrt() + shift)
    }

    /// The highest frequency, in radians to a cell of this side, of the kernel times a step on a flat surface.
    pub fn bandwidth(&self, depth: usize, width: f64, side: f64) -> f64 {
        (2.0 * self.exponent(depth).sqrt() / width + self.wavenumber) * side
    }

    /// The highest frequency of a kernel that `parts` points to a cell sum without error. The first alias is at
    /// 2π parts, and a density can shift the kernel's spectrum by its Nyquist limit.
    pub fn room(&self, parts: usize) -> f64 {
        TAU * parts as f64 - PI
    }

    /// The reverse of `room`.
    pub fn parts_for(&self, bandwidth: f64) -> usize {
        ((bandwidth + PI) / TAU).ceil() as usize
    }

    /// The narrowest first step that cells of these sides carry when they are cut into `parts`.
    pub fn first_width(&self, sides: [f64; 2], parts: [usize; 2]) -> f64 {
        let over_room = |axis: usize| sides[axis] / (self.room(parts[axis]) - self.wavenumber * sides[axis]);
        MARGIN * 2.0 * self.exponent(0).sqrt() * over_room(0).max(over_room(1))
    }

    /// Whether cells of this side, cut into `parts`, leave half of their room to a step that can split the kernel.
    pub fn carries_waves(&self, side: f64, parts: usize) -> bool {
        self.wavenumber * side <= self.room(parts) / 2.0 && self.can_split(self.first_width([side; 2], [parts; 2]))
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

    /// Whether cells of this side would need more than four sources each for a kernel that dies out within a few of them.
    pub fn confines(&self, side: f64) -> bool {
        !self.carries_waves(side, 2) && self.range() <= MAX_RANGE * side
    }

    /// The length over which the kernel's exponential changes; infinite without a wavenumber.
    pub fn wave_scale(&self) -> f64 {
        1.0 / self.wavenumber
    }
}
