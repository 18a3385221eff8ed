//! The search for the coarsest far sum that has no alias.

use super::lines::{Line, choose_lines};
use super::spectrum::{Subject, measure};
use crate::engine::Engine;
use crate::error::{Result, fail};
use crate::far::pair_cost;
use crate::grid::spline::RATIO;
use crate::kernel::Integrand;
use crate::vector::{cross, max_abs, norm};
use std::f64::consts::PI;

/// The numbers of parts that a cell's side may be cut into. Each is at most twice the last, and has fast transforms.
const PARTS: [usize; 14] = [1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128];
/// The first of them that are tried for speed alone. With more, the direct sum always costs more than the rows save.
const CHEAP_RUNGS: usize = 5;
/// The most sources that oversampling may make of one body, which take some 4 GB.
const MAX_SOURCES: usize = 1 << 25;
/// The size of a target's row beyond which more sources are the lesser burden.
const MAX_ROW_BYTES: f64 = 262_144.0;
/// The nanoseconds of one point of a level, apart from its kernel's channels, each of which adds half of that.
const POINT_COST: f64 = 20.0;
/// The levels below the first that a target takes, typically.
const TYPICAL_DEPTH: f64 = 3.0;
/// An alias above this says nothing of the tolerance that could be reached, since the loosest is near.
const HOPELESS_ALIAS: f64 = 1e-4;

/// What to spare, where the grid could carry the far sum with a wide near field.
#[derive(Clone, Copy, PartialEq)]
pub enum Aim {
    /// The caller may sum over the sources, so keep to the nodes if that is bearable.
    FewSources,
    /// The sum is the direct one.
    Speed,
}

#[derive(Clone, Copy)]
pub struct Sampling {
    /// The sources to a cell.
    pub parts: [usize; 2],
    /// The points to a cell that carry the first step: `parts`, unless the kernel is confined.
    pub carrier: [usize; 2],
    /// Whether damping confines the kernel to the reach of the levels, so that they can replace the far sum's near
    /// terms altogether, and the nodes serve as its sources however coarse they are.
    pub confined: bool,
    /// By how much the measured spectrum, in radians to a cell, passes that of a flat surface.
    pub excess: [f64; 2],
}

/// A place in `PARTS` for each direction.
type Rungs = [usize; 2];

pub fn find_sampling(engine: Engine, subject: Subject, aim: Aim) -> Result<Sampling> {
    let lines = choose_lines(engine, subject.chart)?;
    if !subject.steps.confines(max_abs(&subject.chart.tree.sides())) {
        return climb(engine, subject, &lines, first_rungs(subject, &lines, aim));
    }
    let integrand = &Integrand { kappa: None, ..subject.integrand.clone() };
    let shape_alone = Subject { integrand, steps: subject.steps.without_waves(), ..subject };
    let sampling = climb(engine, shape_alone, &lines, first_rungs(shape_alone, &lines, Aim::FewSources))?;
    Ok(Sampling { parts: [1; 2], confined: true, ..sampling })
}

/// The least rungs that carry the waves, or higher ones if they suit the aim better.
fn first_rungs(subject: Subject, lines: &[Vec<Line>; 2], aim: Aim) -> Rungs {
    let sides = subject.chart.tree.sides();
    let least = sides.map(|side| PARTS.iter().take_while(|&&parts| !subject.steps.carries_waves(side, parts)).count());
    if least.contains(&PARTS.len()) {
        return least;
    }
    let model = CostModel::new(subject, &lines[0]);
    if aim == Aim::FewSources && model.row_bytes(least) <= MAX_ROW_BYTES {
        return least;
    }
    let choices = (0..CHEAP_RUNGS.pow(2)).map(|k| [least[0].max(k % CHEAP_RUNGS), least[1].max(k / CHEAP_RUNGS)]);
    choices.min_by(|&a, &b| model.nanoseconds(a).total_cmp(&model.nanoseconds(b))).unwrap_or(least)
}

/// Raises each direction's rung until the spectrum fits.
fn climb(engine: Engine, subject: Subject, lines: &[Vec<Line>; 2], mut rungs: Rungs) -> Result<Sampling> {
    let mut alias = f64::INFINITY;
    while let [Some(&along_u), Some(&along_v)] = rungs.map(|rung| PARTS.get(rung)) {
        let parts = [along_u, along_v];
        if parts != [1; 2] && along_u * along_v * subject.chart.points.len() > MAX_SOURCES {
            break;
        }
        let readings = [measure(engine, subject, 0, parts, &lines[0])?, measure(engine, subject, 1, parts, &lines[1])?];
        let fits = [0, 1].map(|axis| readings[axis].frequency < subject.steps.room(parts[axis]));
        if fits == [true; 2] {
            return Ok(Sampling {
                parts,
                carrier: parts,
                confined: false,
                excess: readings.map(|reading| reading.excess),
            });
        }
        alias = readings[0].alias.max(readings[1].alias);
        rungs = [0, 1].map(|axis| rungs[axis] + usize::from(!fits[axis]));
    }
    let most = PARTS[PARTS.len() - 1];
    let cause = format!("the far sum would need cells cut more than {most} times, or over {MAX_SOURCES} sources");
    if alias < HOPELESS_ALIAS {
        let budget = subject.budget;
        budget.check(budget.tolerance * (alias / budget.alias_error()).max(2.0), &cause)?;
    }
    fail!(Tolerance, "no tolerance can be reached: {cause}; use a finer grid, a smoother surface or a smaller kappa")
}

/// A rough model of what one target costs. It chooses among samplings that all meet the tolerance.
struct CostModel<'a> {
    subject: Subject<'a>,
    mean_area: f64,
    /// The real channels of the kernel.
    slots: f64,
}

impl<'a> CostModel<'a> {
    fn new(subject: Subject<'a>, lines: &[Line]) -> Self {
        let areas =
            || lines.iter().flat_map(|line| &line.targets).map(|at| norm(cross(at.tangents[0], at.tangents[1])));
        let slots = subject.integrand.signature().channels * subject.integrand.numbers().doubles();
        Self { subject, mean_area: areas().sum::<f64>() / areas().count() as f64, slots: slots as f64 }
    }

    /// The cells within the first step's reach.
    fn near_cells(&self, rungs: Rungs) -> f64 {
        let Subject { chart, steps, .. } = self.subject;
        let radius = steps.radius(0, steps.first_width(chart.tree.sides(), rungs.map(|rung| PARTS[rung])));
        (PI * radius * radius / self.mean_area).min(chart.points.len() as f64)
    }

    fn row_bytes(&self, rungs: Rungs) -> f64 {
        (size_of::<f64>() * RATIO * RATIO) as f64 * self.slots * self.near_cells(rungs)
    }

    /// The time of its far sum, and of making its row.
    fn nanoseconds(&self, rungs: Rungs) -> f64 {
        let sources = (PARTS[rungs[0]] * PARTS[rungs[1]]) as f64;
        let far = pair_cost(self.subject.integrand) * sources * self.subject.chart.points.len() as f64;
        let points = TYPICAL_DEPTH * self.near_cells(rungs) * (sources + 1.0);
        far + POINT_COST * (1.0 + self.slots / 2.0) * points
    }
}
