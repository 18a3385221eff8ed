//! The search for the coarsest far sum that has no alias.

use super::lines::{Line, choose_lines};
use super::spectrum::{Subject, measure};
use crate::body::Cuts;
use crate::engine::Engine;
use crate::error::{Result, ensure, fail};
use crate::far::cost_per_target;
use crate::grid::spline::RATIO;
use crate::kernel::Integrand;
use crate::sphere::Latitudes;
use crate::vector::{cross, max_abs, norm};
use std::f64::consts::PI;

/// The numbers of parts that a cell's side may be cut into. Each is at most twice the last, and has fast transforms.
const PARTS: [usize; 14] = [1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128];
/// How much wider the first step may be, for resolved densities, to keep the nodes as sources. A row costs the square
/// of it once, and oversampling costs its factor at every product. Beyond the last, wider steps gain little.
const STRETCHES: [f64; 8] = [1.1, 1.22, 1.36, 1.55, 1.8, 2.1, 2.5, 3.0];
/// The gain in accuracy that is worth three times the cost of the rows.
const WORTHWHILE_GAIN: f64 = 3.0;
/// The first of the `PARTS` that are tried for speed alone. With more, the far sum always costs more than the rows save.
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
    /// The same, but among many bodies, of which a wide near field would reach dozens.
    ShortReach,
    /// The sum is the library's own.
    Speed,
    /// The grid resolves the densities. Keep to the nodes if any width of the near field allows it.
    Compact,
    /// The same, but keep to the nodes whatever the error.
    Nodes,
}

impl Aim {
    /// Whether the grid resolves the densities.
    pub fn is_for_resolved(self) -> bool {
        matches!(self, Self::Compact | Self::Nodes)
    }
}

#[derive(Clone, Copy)]
pub struct Sampling {
    /// The sources.
    pub cuts: Cuts,
    /// The points to a cell that carry the first step: the sources', unless the kernel is confined.
    pub carrier: [usize; 2],
    /// Whether damping confines the kernel to the reach of the levels, so that they can replace the far sum's near
    /// terms altogether, and the nodes serve as its sources however coarse they are.
    pub confined: bool,
    /// By how much the measured spectrum, in radians to a cell, passes that of a flat surface.
    pub excess: [f64; 2],
    /// How much wider than on a flat surface the first step must be.
    pub stretch: f64,
    /// The largest amplitude that the far sum aliases, or 0 if that is within the budget.
    pub alias: f64,
}

/// A place in `PARTS` for each direction.
type Rungs = [usize; 2];

pub fn find_sampling(engine: Engine, subject: Subject, aim: Aim) -> Result<Sampling> {
    let lines = choose_lines(engine, subject.chart, subject.splines, subject.budget.has_outsiders)?;
    if !subject.steps.confines(max_abs(&subject.chart.tree.sides())) {
        return match aim {
            Aim::Nodes => on_nodes(engine, subject, &lines),
            _ => climb(engine, subject, &lines, aim),
        };
    }
    let integrand = &Integrand { kappa: None, ..subject.integrand.clone() };
    let shape_alone = Subject { integrand, steps: subject.steps.without_waves(), ..subject };
    let sampling = climb(engine, shape_alone, &lines, Aim::FewSources)?;
    Ok(Sampling { cuts: Cuts::NONE, confined: true, ..sampling })
}

/// The best that the nodes can do.
fn on_nodes(engine: Engine, subject: Subject, lines: &[Vec<Line>; 2]) -> Result<Sampling> {
    ensure!(
        first_rungs(subject, lines, Aim::Compact) == [0; 2],
        Tolerance,
        "kappa = {} changes too fast for a sum over these nodes; use a finer grid, or an operator with a tolerance",
        subject.integrand.wavenumber()
    );
    let widest = Trial::narrowest(engine, subject, lines, Cuts::NONE, true)?;
    if widest.fits == [true; 2] {
        return Ok(widest.sampling);
    }
    // A rough area element aliases however wide the step is.
    let moderate = Trial::new(engine, subject, lines, Cuts::NONE, widest.sampling.stretch.sqrt())?.sampling;
    Ok(if WORTHWHILE_GAIN * widest.sampling.alias < moderate.alias { widest.sampling } else { moderate })
}

/// The least rungs that carry the waves, or higher ones if they suit the aim better.
fn first_rungs(subject: Subject, lines: &[Vec<Line>; 2], aim: Aim) -> Rungs {
    let sides = subject.chart.tree.sides();
    let least = sides.map(|side| PARTS.iter().take_while(|&&parts| !subject.steps.carries_waves(side, parts)).count());
    if least.contains(&PARTS.len()) || aim == Aim::Compact {
        return least;
    }
    if aim == Aim::ShortReach && subject.chart.sphere.is_some() {
        return least.map(|rung| rung.max(1));
    }
    let model = CostModel::new(subject, &lines[0]);
    if aim != Aim::Speed && model.row_bytes(least) <= MAX_ROW_BYTES {
        return least;
    }
    let choices = (0..CHEAP_RUNGS.pow(2)).map(|k| [least[0].max(k % CHEAP_RUNGS), least[1].max(k / CHEAP_RUNGS)]);
    choices.min_by(|&a, &b| model.nanoseconds(a).total_cmp(&model.nanoseconds(b))).unwrap_or(least)
}

/// Raises each direction's rung until the spectrum fits.
fn climb(engine: Engine, subject: Subject, lines: &[Vec<Line>; 2], aim: Aim) -> Result<Sampling> {
    let mut rungs = first_rungs(subject, lines, aim);
    // A lone small body's rows cover all of it whatever the step.
    let may_widen = aim.is_for_resolved() || (aim == Aim::FewSources && subject.chart.is_small_sphere());
    let latitudes = subject.chart.sphere.as_ref().map(|sphere| sphere.rings.latitudes);
    if latitudes.is_some_and(|latitudes| latitudes != Latitudes::Gauss) && rungs == [0; 2] && aim.is_for_resolved() {
        let trial = Trial::narrowest(engine, subject, lines, Cuts::NONE, may_widen)?;
        if trial.fits == [true; 2] {
            return Ok(trial.sampling);
        }
    }
    let mut alias = f64::INFINITY;
    while let [Some(&along_u), Some(&along_v)] = rungs.map(|rung| PARTS.get(rung)) {
        let parts = [along_u, along_v];
        if parts != [1; 2] && along_u * along_v * subject.chart.count() > MAX_SOURCES {
            break;
        }
        let keeps_nodes = latitudes.is_none_or(|latitudes| latitudes == Latitudes::Gauss && along_v == 1);
        let trial = Trial::narrowest(engine, subject, lines, Cuts { parts, keeps_nodes }, may_widen)?;
        if trial.fits == [true; 2] {
            return Ok(trial.sampling);
        }
        alias = trial.sampling.alias;
        rungs = [0, 1].map(|axis| rungs[axis] + usize::from(!trial.fits[axis]));
    }
    let most = PARTS[PARTS.len() - 1];
    let cause = format!("the far sum would need cells cut more than {most} times, or over {MAX_SOURCES} sources");
    if alias < HOPELESS_ALIAS {
        let budget = subject.budget;
        budget.check(budget.tolerance * (alias / budget.alias_error()).max(2.0), &cause)?;
    }
    fail!(Tolerance, "no tolerance can be reached: {cause}; use a finer grid, a smoother surface or a smaller kappa")
}

/// A sampling, and in which directions it carries the spectrum.
struct Trial {
    sampling: Sampling,
    fits: [bool; 2],
}

impl Trial {
    fn new(engine: Engine, subject: Subject, lines: &[Vec<Line>; 2], cuts: Cuts, stretch: f64) -> Result<Self> {
        let parts = cuts.parts;
        let subject = Subject { steps: subject.steps.stretched(stretch), ..subject };
        let readings = [measure(engine, subject, 0, cuts, &lines[0])?, measure(engine, subject, 1, cuts, &lines[1])?];
        let excess = readings.map(|reading| reading.excess);
        let alias = readings[0].alias.max(readings[1].alias);
        Ok(Self {
            sampling: Sampling { cuts, carrier: parts, confined: false, excess, stretch, alias },
            fits: [0, 1].map(|axis| readings[axis].frequency < subject.steps.room(parts[axis])),
        })
    }

    /// The narrowest first step that fits, or else the widest that may be tried.
    fn narrowest(
        engine: Engine,
        subject: Subject,
        lines: &[Vec<Line>; 2],
        cuts: Cuts,
        may_widen: bool,
    ) -> Result<Self> {
        let attempt = |stretch: f64| Self::new(engine, subject, lines, cuts, stretch);
        let flat = attempt(1.0)?;
        let splits = |stretch: &&f64| {
            let steps = subject.steps.stretched(**stretch);
            steps.can_split(steps.first_width(subject.chart.tree.sides(), cuts.parts))
        };
        let mut untried = &STRETCHES[..STRETCHES.iter().take_while(splits).count()];
        let Some(&widest) = untried.last().filter(|_| flat.fits != [true; 2] && may_widen) else {
            return Ok(flat);
        };
        let mut best = attempt(widest)?;
        untried = &untried[..untried.len() - 1];
        while best.fits == [true; 2] && !untried.is_empty() {
            let middle = untried.len() / 2;
            let trial = attempt(untried[middle])?;
            if trial.fits == [true; 2] {
                best = trial;
                untried = &untried[..middle];
            } else {
                untried = &untried[middle + 1..];
            }
        }
        Ok(best)
    }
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
        (PI * radius * radius / self.mean_area).min(chart.count() as f64)
    }

    fn row_bytes(&self, rungs: Rungs) -> f64 {
        (size_of::<f64>() * RATIO * RATIO) as f64 * self.slots * self.near_cells(rungs)
    }

    /// The time of its far sum, and of making its row.
    fn nanoseconds(&self, rungs: Rungs) -> f64 {
        let sources = (PARTS[rungs[0]] * PARTS[rungs[1]]) as f64;
        let nodes = self.subject.chart.count() as f64;
        let far = cost_per_target(self.subject.integrand, self.subject.budget.tree_error(), [sources * nodes, nodes]);
        let points = TYPICAL_DEPTH * self.near_cells(rungs) * (sources + 1.0);
        far + POINT_COST * (1.0 + self.slots / 2.0) * points
    }
}
