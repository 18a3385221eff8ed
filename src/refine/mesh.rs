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
        let exact = chart.exact_spline(engine)?;
        let outline = budget.outline_error().map_or(Ok(exact.clone()), |error| chart.spline_within(engine, error))?;
        let subject = Subject { chart, spline: &exact, integrand, budget: &budget, steps, extent };
        let sampling = find_sampling(engine, subject, aim)?;
        Ok(Self { chart: chart.clone(), budget, steps: steps.stretched(sampling.stretch), sampling, exact, outline })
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

    /// The farthest from this body that a target needs a correction, in its longest cell sides.
    pub fn reach_in_cells(&self) -> f64 {
        let range = if self.sampling.confined { self.steps.range() } else { 0.0 };
        self.steps.radius(0, self.widest_step()).max(range) / max_abs(&self.chart.tree.sides())
    }
}
