//! What the refinement keeps for one body.

use super::budget::Budget;
use super::probe::{Aim, Sampling, Subject, find_sampling};
use super::steps::Steps;
use crate::body::Chart;
use crate::engine::Engine;
use crate::error::Result;
use crate::grid::spline::{Frame, Place, SplineSurface};
use crate::kernel::Integrand;
use crate::vector::{Point, max_abs};
use std::sync::Arc;

pub struct Mesh {
    pub chart: Arc<Chart>,
    pub budget: Budget,
    pub steps: Steps,
    pub sampling: Sampling,
    /// The surface to round-off, for the zeta correction.
    pub exact: Arc<SplineSurface>,
    /// The surface to its share of the tolerance, for the levels' sums.
    pub outline: Arc<SplineSurface>,
}

impl Mesh {
    /// `extent` is the largest coordinate of the surface.
    pub fn new(
        engine: Engine,
        chart: &Arc<Chart>,
        extent: f64,
        integrand: &Integrand,
        budget: Budget,
        aim: Aim,
    ) -> Result<Self> {
        let steps = Steps::new(integrand, &budget, chart.longest);
        let spline = &chart.exact_spline(engine)?;
        let sampling =
            find_sampling(engine, Subject { chart, spline, integrand, budget: &budget, steps, extent }, aim)?;
        Self::sampled(engine, chart, budget, steps.stretched(sampling.stretch), sampling)
    }

    /// The mesh of a rigid copy of this body, which keeps its sources. `own` is the budget where the copy lies.
    pub fn for_copy(&self, engine: Engine, chart: &Arc<Chart>, own: Budget) -> Result<Self> {
        Self::sampled(engine, chart, self.budget.with_round_off_of(own), self.steps, self.sampling)
    }

    fn sampled(engine: Engine, chart: &Arc<Chart>, budget: Budget, steps: Steps, sampling: Sampling) -> Result<Self> {
        let exact = chart.exact_spline(engine)?;
        let outline = budget.outline_error().map_or(Ok(exact.clone()), |error| chart.spline_within(engine, error))?;
        Ok(Self { chart: chart.clone(), budget, steps, sampling, exact, outline })
    }

    /// The pole that a place is, if it is one.
    pub fn pole_at(&self, place: Place) -> Option<usize> {
        self.chart.poles.as_ref()?.pole_at(place)
    }

    /// The length that counts as a cell where the cells have these sides. Towards a pole it does not shrink with them.
    pub fn cell(&self, sides: [f64; 2]) -> f64 {
        if self.chart.poles.is_some() { self.chart.thinnest } else { sides[0].min(sides[1]) }
    }

    /// The frame at a place of the surface less `origin`, with the surface's own normal.
    pub fn frame(&self, place: Place, origin: Point) -> Frame {
        self.exact.frame(place, origin, self.chart.grid.orientation)
    }

    /// The width of the first step where the cells are largest.
    pub fn widest_step(&self) -> f64 {
        let steps = if self.sampling.confined { self.steps.without_waves() } else { self.steps };
        steps.first_width(self.chart.tree.sides(), self.sampling.carrier)
    }

    /// Whether a target at a point may need a correction.
    pub fn may_reach(&self, point: Point) -> bool {
        self.chart.tree.reaches(point, self.reach_in_cells() * max_abs(&self.chart.tree.sides()))
    }

    /// The farthest from this body that a target needs a correction, in its longest cell sides.
    pub fn reach_in_cells(&self) -> f64 {
        let range = if self.sampling.confined { self.steps.range() } else { 0.0 };
        self.steps.radius(0, self.widest_step()).max(range) / max_abs(&self.chart.tree.sides())
    }
}
