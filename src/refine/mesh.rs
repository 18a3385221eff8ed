//! What the refinement keeps for one body.

use super::budget::Budget;
use super::cover::Cover;
use super::probe::{Aim, Sampling, Subject, find_sampling};
use super::steps::Steps;
use crate::body::Chart;
use crate::engine::Engine;
use crate::error::Result;
use crate::grid::Band;
use crate::grid::spline::{Frame, Place, SplineGrid, SplineSurface};
use crate::kernel::Integrand;
use crate::vector::{Point, max_abs};
use std::sync::Arc;

pub struct Mesh {
    pub chart: Arc<Chart>,
    pub budget: Budget,
    pub steps: Steps,
    pub sampling: Sampling,
    /// The rows of the body that the targets reach. The splines hold no others.
    pub band: Band,
    /// The surface to round-off, for the zeta correction.
    pub exact: Arc<SplineSurface>,
    /// The surface to its share of the tolerance, for the levels' sums.
    pub outline: Arc<SplineSurface>,
}

/// A mesh but for its splines.
pub struct Draft {
    chart: Arc<Chart>,
    budget: Budget,
    steps: Steps,
    sampling: Sampling,
}

impl Draft {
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
        let splines = &SplineGrid::of_shape(&chart.grid, chart.exact_families()?)?;
        let sampling =
            find_sampling(engine, Subject { chart, splines, integrand, budget: &budget, steps, extent }, aim)?;
        Ok(Self { chart: chart.clone(), budget, steps: steps.stretched(sampling.stretch), sampling })
    }

    /// That of a rigid copy, which keeps its original's sources. `own` is the budget where the copy lies.
    pub fn of_copy(original: &Mesh, chart: &Arc<Chart>, own: Budget) -> Self {
        Self {
            chart: chart.clone(),
            budget: original.budget.with_round_off_of(own),
            steps: original.steps,
            sampling: original.sampling,
        }
    }

    /// The mesh for targets anywhere, or within a cover.
    pub fn finish(&self, engine: Engine, cover: Option<&Cover>) -> Result<Mesh> {
        let &Self { ref chart, budget, steps, sampling } = self;
        let band = cover.map_or(Ok(Band::uniform(true)), |cover| cover.band(chart, reach(chart, steps, sampling)))?;
        let exact = chart.spline(engine, chart.exact_families()?, &band)?;
        let outline = match budget.outline_error() {
            Some(error) => chart.spline(engine, chart.families_within(error)?, &band)?,
            None => exact.clone(),
        };
        Ok(Mesh { chart: chart.clone(), budget, steps, sampling, band, exact, outline })
    }
}

fn widest_step(chart: &Chart, steps: Steps, sampling: Sampling) -> f64 {
    let steps = if sampling.confined { steps.without_waves() } else { steps };
    steps.first_width(chart.tree.sides(), sampling.carrier)
}

/// The farthest from a body that a target needs a correction.
fn reach(chart: &Chart, steps: Steps, sampling: Sampling) -> f64 {
    let range = if sampling.confined { steps.range() } else { 0.0 };
    steps.radius(0, widest_step(chart, steps, sampling)).max(range)
}

impl Mesh {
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
        widest_step(&self.chart, self.steps, self.sampling)
    }

    /// Whether a target at a point may need a correction.
    pub fn may_reach(&self, point: Point) -> bool {
        self.chart.tree.reaches(point, reach(&self.chart, self.steps, self.sampling))
    }

    /// The farthest from this body that a target needs a correction, in its longest cell sides.
    pub fn reach_in_cells(&self) -> f64 {
        reach(&self.chart, self.steps, self.sampling) / max_abs(&self.chart.tree.sides())
    }
}
