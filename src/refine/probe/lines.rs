//! The grid lines that the probe measures along, and their targets: an even spread, and the sharpest places.

use crate::body::Chart;
use crate::engine::Engine;
use crate::error::Result;
use crate::grid::jets::Jets;
use crate::grid::spline::{Curve, Curves, SplineGrid};
use crate::memory::{collect, zeros};
use crate::vector::{Point, cross, distance, dot, norm, scale, sub};

/// The lines that are spread evenly, and the targets on each. A prime falls on no symmetry of a shape, so that no two
/// samples are images of each other.
const SPREAD: usize = 23;
/// The same on a small sphere-like body, of which each target sees a good share.
const SMALL_SPREAD: usize = 7;
/// The lines that are added for their sharp nodes. Their images under the field periods take several of these.
const SHARPEST: usize = 6;
/// The targets that look at a line from elsewhere on the body, as across a narrow gap.
const ONLOOKERS: usize = 7;
/// Off a convex bend the kernel turns faster along the line than on it, until the step hides it. These heights, as shares
/// of the step's radius, hold the worst: 0.15 for a gentle bend, and 1/√3 in the limit of a sharp one.
const LIFTS: [f64; 3] = [0.15, 0.3, 0.5];
/// The nodes of a line that have targets at those heights, from its sharpest on.
const LIFTED_NODES: usize = 3;
/// The nanoseconds of the tangents at a node.
const TANGENT_COST: f64 = 20.0;

/// A node, with r_u and r_v there. On a sphere-like body r_u is divided by sin θ.
#[derive(Clone, Copy)]
pub struct Station {
    pub point: Point,
    pub tangents: [Point; 2],
    /// How far the target lies from it along r_u × r_v, as a share of the first step's radius.
    pub lift: f64,
}

impl Station {
    /// The unit vector along r_u × r_v.
    pub fn normal(&self) -> Point {
        let normal = cross(self.tangents[0], self.tangents[1]);
        scale(normal, norm(normal).recip())
    }
}

pub struct Line {
    /// Its index in the other direction.
    pub index: usize,
    pub curve: Curve,
    pub targets: Vec<Station>,
}

/// A node, by its line and its place on it, and by how much the tangents turn there.
#[derive(Clone, Copy)]
struct Bend {
    line: usize,
    place: usize,
    turn: f64,
}

/// The lines along u, and those along v. If the body `has_outsiders`, some of their targets lie off it.
pub fn choose_lines(
    engine: Engine,
    chart: &Chart,
    splines: &SplineGrid,
    has_outsiders: bool,
) -> Result<[Vec<Line>; 2]> {
    let tangents = tangents(engine, chart)?;
    let pencil = |axis| Pencil { chart, tangents: &tangents, axis, has_outsiders };
    let along = |axis| pencil(axis).choose(engine, curves(chart, splines, axis));
    Ok([along(0)?, along(1)?])
}

pub fn curves<'a>(chart: &Chart, splines: &'a SplineGrid, axis: usize) -> Curves<'a> {
    Curves { grid: splines, axis, drift: chart.grid.drift()[axis] }
}

/// What r_u is divided by on a row.
fn sine(chart: &Chart, row: usize) -> f64 {
    chart.poles.as_ref().map_or(1.0, |poles| poles.sine(row as f64))
}

fn tangents(engine: Engine, chart: &Chart) -> Result<Vec<[Point; 2]>> {
    let jets = Jets::new(engine, &chart.grid, &chart.points, 1, 0..chart.grid.nv)?;
    let mut tangents = zeros::<[Point; 2]>(chart.points.len())?;
    let rows = tangents.chunks_mut(chart.grid.nu).enumerate();
    let scratch = || jets.row();
    engine.run(TANGENT_COST * chart.points.len() as f64, rows, scratch, |row, (iv, slots)| {
        jets.fill(iv, row);
        let widening = sine(chart, iv).recip();
        slots
            .iter_mut()
            .enumerate()
            .for_each(|(iu, slot)| *slot = [scale(row.vector(1, iu), widening), row.vector(2, iu)]);
        Ok(())
    })?;
    Ok(tangents)
}

/// All lines along one axis.
struct Pencil<'a> {
    chart: &'a Chart,
    tangents: &'a [[Point; 2]],
    axis: usize,
    has_outsiders: bool,
}

impl Pencil<'_> {
    fn length(&self) -> usize {
        self.chart.cells[self.axis]
    }

    fn count(&self) -> usize {
        self.chart.cells[1 - self.axis]
    }

    fn spread(&self) -> usize {
        if self.chart.is_small_sphere() { SMALL_SPREAD } else { SPREAD }
    }

    /// Both indices wrap round.
    fn node(&self, line: usize, place: usize) -> usize {
        let strides = [1, self.chart.grid.nu];
        place % self.length() * strides[self.axis] + line % self.count() * strides[1 - self.axis]
    }

    fn choose(&self, engine: Engine, curves: Curves) -> Result<Vec<Line>> {
        let mut bends = collect((0..self.count()).map(|line| self.sharpest_on(line)))?;
        let spread = self.spread().min(self.count());
        let mut chosen: Vec<Bend> = (0..spread).map(|k| bends[k * self.count() / spread]).collect();
        if spread < self.count() {
            bends.sort_unstable_by(|a, b| b.turn.total_cmp(&a.turn).then(a.line.cmp(&b.line)));
            chosen.extend(bends.iter().take(SHARPEST));
        }
        let line = |bend: Bend| {
            Ok(Line {
                index: bend.line,
                curve: curves.fit(engine, self.nodes_of(bend.line))?,
                targets: self.targets(bend),
            })
        };
        chosen.into_iter().map(line).collect()
    }

    /// The point and the slope across at each node of a line. A meridian goes on over the poles.
    fn nodes_of(&self, line: usize) -> impl ExactSizeIterator<Item = [Point; 2]> {
        let grid = &self.chart.grid;
        (0..grid.size()[self.axis]).map(move |place| {
            let node = if self.axis == 0 { place + grid.nu * line } else { line + grid.nu * place };
            let [along_u, along_v] = self.tangents[node];
            [self.chart.points[node], if self.axis == 0 { along_v } else { scale(along_u, sine(self.chart, place)) }]
        })
    }

    /// The tangents at a node of a line, and at the nodes before and after it.
    fn tangents_around(&self, line: usize, place: usize) -> [[Point; 2]; 3] {
        let node = self.node(line, place);
        let grid = &self.chart.grid;
        let beside = |by: i32| {
            let step = if self.axis == 0 { [by, 0] } else { [0, by] };
            let wrapped = || self.node(line, (place + self.length()).wrapping_add_signed(by as isize));
            grid.neighbour(node % grid.nu, node / grid.nu, step).unwrap_or_else(wrapped)
        };
        [-1, 0, 1].map(|by| self.tangents[beside(by)])
    }

    fn sharpest_on(&self, line: usize) -> Bend {
        let bend = |place: usize| {
            let [before, here, after] = self.tangents_around(line, place);
            let change = |axis: usize| distance(after[axis], before[axis]) / norm(here[axis]);
            Bend { line, place, turn: change(0).max(change(1)) }
        };
        (1..self.length()).map(bend).fold(bend(0), |best, next| if next.turn > best.turn { next } else { best })
    }

    /// The sharpest node and its neighbours, a spread along the line, the onlookers, and any targets off the body.
    fn targets(&self, Bend { line, place, .. }: Bend) -> Vec<Station> {
        let length = self.length();
        let spread = self.spread().min(length);
        let on_line =
            (0..spread).map(|k| k * length / spread).chain([1, length - 1]).map(|by| self.node(line, place + by));
        // Steps of 5/11 of the line, from a start that differs between lines, scatter them over the body.
        let onlookers = (1..=ONLOOKERS)
            .map(|k| self.node(line + k * self.count() / (ONLOOKERS + 1), place + (5 * k + line) * length / 11));
        let lifted_nodes = if self.has_outsiders { LIFTED_NODES } else { 0 };
        let lifted = (0..lifted_nodes).flat_map(|k| self.lifted(line, (place + k * length / LIFTED_NODES) % length));
        on_line.chain(onlookers).map(|node| self.station(node)).chain(lifted).collect()
    }

    fn station(&self, node: usize) -> Station {
        Station { point: self.chart.points[node], tangents: self.tangents[node], lift: 0.0 }
    }

    /// The targets over a node of a line, on the side that the line bends away from.
    fn lifted(&self, line: usize, place: usize) -> [Station; LIFTS.len()] {
        let foot = self.station(self.node(line, place));
        let [before, _, after] = self.tangents_around(line, place);
        let side = dot(sub(before[self.axis], after[self.axis]), foot.normal()).signum();
        LIFTS.map(|lift| Station { lift: side * lift, ..foot })
    }
}
