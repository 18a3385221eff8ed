//! Takes a target down the levels, and decides where to stop.

use super::centre::Centre;
use super::mesh::{Mesh, Refinement};
use super::partner::smooth_radial;
use super::probe::first_width;
use super::region::{Lattice, Rectangle, Strip};
use super::row::{Layout, Row, RowBuilder};
use super::singular::{LevelMoments, Singular};
use super::survey::Survey;
use super::tile::{Focus, Level, MAX_ROWS, Tile};
use super::window::Window;
use crate::error::{Result, fail};

use crate::memory::grow;
use crate::simd::Lanes;
use crate::surface::spline::{Place, TaylorTable};
use crate::surface::tree::{Patch, sides_near};
use crate::vector::{Point, add, scale};

use std::f64::consts::{PI, TAU};

/// The cap on the levels: each halves the cells.
const MAX_DEPTH: usize = 28;
/// A level resolves the kernel of a sheet that is this share of its radius away.
const CLEARANCE: f64 = 0.6;

#[derive(Clone, Copy)]
pub struct Target {
    /// Relative to the refinement's origin.
    pub point: Point,
    pub normal: Point,
    /// For a target on the surface, its body and its place there.
    pub foot: Option<(usize, Place)>,
    /// The source that the far sum leaves out, if any; see `Refinement::partner`.
    pub partner: usize,
}

pub enum Outcome<'a> {
    Row(&'a Row),
    /// The target is within the given share of a cell of this body, near this place.
    Close(usize, Place),
}

/// The leaves near a target on one body, and the width of its first step.
#[derive(Default)]
struct Plan {
    near: Vec<Patch>,
    width: f64,
}

impl Plan {
    fn width(&self, level: usize) -> f64 {
        self.width / (1u64 << level) as f64
    }

    /// A level whose lattice has a point at `place`; the first keeps to the sources of the far sum instead.
    fn level(&self, refinement: &Refinement, mesh: &Mesh, point: Point, place: Place, depth: usize) -> Level {
        let (ratio, width) = (mesh.density.ratio(), self.width(depth.max(1) - 1));
        let (window, place, parts) = if depth == 0 {
            let node = [0, 1].map(|a| place.parameters(ratio)[a].round() as i64 * ratio[a] as i64);
            (Window::First, Place { cell: node, fraction: [0.0; 2] }, mesh.sampling.parts.map(|n| n as i64))
        } else {
            (Window::Between, place, self.parts(refinement, mesh, point, depth))
        };
        let lattice = Lattice { anchor: place.parameters(ratio), parts, cells: mesh.grid.size().map(|n| n as i64) };
        Level { lattice, place, window, width, radius: refinement.budget.radius(depth, width) }
    }

    /// The points to a cell that carry a level: those of the step, of the surface's own, and of the density.
    fn parts(&self, refinement: &Refinement, mesh: &Mesh, point: Point, level: usize) -> [i64; 2] {
        let budget = &refinement.budget;
        // The narrower step sets the frequency, and it has died out at its own radius.
        let (inner, outer) = (self.width(level), self.width(level - 1));
        let sides = [(level, inner), (level - 1, outer)]
            .map(|(level, width)| (width, sides_near(&self.near, point, budget.radius(level, width))));
        [0, 1].map(|a| {
            let frequency =
                sides.iter().map(|&(width, sides)| budget.bandwidth(level, width, sides[a])).fold(0.0, f64::max);
            (((frequency + mesh.sampling.excess[a] + PI) / TAU).ceil() as i64).max(mesh.sampling.parts[a] as i64)
        })
    }
}

/// One thread's state while it makes rows.
pub struct Walker<'a, V> {
    refinement: &'a Refinement,
    pub layout: Layout,
    builder: RowBuilder,
    tile: Tile<V>,
    singular: Singular<V>,
    /// The plan of each target of the batch on its own body, and one for other bodies.
    plans: Vec<Plan>,
    /// The moments of the batch at each level that has been asked for.
    moments: Vec<Option<LevelMoments<V>>>,
    rectangles: Vec<Rectangle>,
    strips: Vec<Strip>,
    tables: [TaylorTable; 2],
}

impl<'a, V: Lanes> Walker<'a, V> {
    pub fn new(refinement: &'a Refinement) -> Result<Self> {
        let layout = Layout::new(&refinement.integrand);
        Ok(Self {
            builder: RowBuilder::new(refinement.plane, layout.slots)?,
            tile: Tile::new(layout.slots)?,
            singular: Singular::new(refinement)?,
            plans: (0..=V::N).map(|_| Plan::default()).collect(),
            moments: Vec::new(),
            rectangles: Vec::new(),
            strips: Vec::new(),
            tables: [TaylorTable::new(0), TaylorTable::new(0)],
            refinement,
            layout,
        })
    }

    /// Hands `take` the outcome of each target with its index. The targets are all on the surface or all off
    /// it, and one that is nearer to a body than the share `close` of a cell gets no row.
    pub fn walk(
        &mut self,
        targets: &[Target],
        close: f64,
        mut take: impl FnMut(usize, &Layout, Outcome) -> Result<()>,
    ) -> Result<()> {
        for (number, batch) in targets.chunks(V::N).enumerate() {
            self.moments.clear();
            self.moments.resize_with(MAX_DEPTH + 1, || None);
            for (lane, target) in batch.iter().enumerate() {
                if let Some((body, place)) = target.foot {
                    self.singular.expand(lane, &self.refinement.meshes[body], place, target.point);
                    self.make_plan(lane, body, target.point)?;
                }
            }
            for lane in 0..batch.len() {
                self.builder.clear();
                let mut bodies =
                    (0..self.refinement.meshes.len()).map(|body| Ok((body, self.descend(batch, lane, body, close)?)));
                let stopped = bodies.find(|outcome: &Result<_>| !matches!(outcome, Ok((_, None)))).transpose()?;
                let outcome = match stopped {
                    Some((body, Some(place))) => Outcome::Close(body, place),
                    _ => Outcome::Row(&self.builder.row),
                };
                take(number * V::N + lane, &self.layout, outcome)?;
            }
        }
        Ok(())
    }

    fn make_plan(&mut self, slot: usize, body: usize, point: Point) -> Result<()> {
        let (mesh, plan) = (&self.refinement.meshes[body], &mut self.plans[slot]);
        plan.width = first_width(&self.refinement.budget, &mesh.tree, mesh.sampling.parts, point, &mut plan.near)?;
        Ok(())
    }

    /// Adds one body's share to the row, unless the target turns out to be close to the place returned.
    fn descend(&mut self, batch: &[Target], lane: usize, body: usize, close: f64) -> Result<Option<Place>> {
        let (refinement, target) = (self.refinement, &batch[lane]);
        let (mesh, budget) = (&refinement.meshes[body], &refinement.budget);
        let foot = target.foot.filter(|foot| foot.0 == body).map(|foot| foot.1);
        let slot = if foot.is_some() { lane } else { V::N };
        if foot.is_none() {
            self.make_plan(slot, body, target.point)?;
        }
        let Some(&patch) = self.plans[slot].near.first() else { return Ok(None) };
        let ratio = mesh.density.ratio();
        let place =
            foot.unwrap_or(Place { cell: [0, 1].map(|a| (patch.first[a] * ratio[a]) as i64), fraction: [0.0; 2] });
        let anchor = place.parameters(ratio);
        let mut residue = [[0.0; 3]];
        if foot.is_some() {
            mesh.outline.taylor::<V>(place, target.point, &mut self.tables, &mut residue);
        }
        let [residue] = residue;
        let centre = (foot.is_some() && budget.outline_error() == 0.0)
            .then(|| Centre::new(self.singular.taylor_degree(), ratio, |k| self.singular.coefficient(lane, k)));
        let focus = Focus { point: target.point, normal: target.normal, residue, centre };
        let tangents = foot.map(|_| [0, 1].map(|a| scale(self.singular.coefficient(lane, 1 + a), ratio[a] as f64)));

        self.rectangles.clear();
        grow(&mut self.rectangles, self.plans[slot].near.len())?;
        let around = |patch: &Patch| Rectangle {
            low: patch.first.map(|i| i as f64 - 0.5),
            high: patch.end.map(|i| i as f64 - 0.5),
        };
        self.rectangles.extend(self.plans[slot].near.iter().map(around));
        let (mut clearance, mut error) = (0.0, f64::INFINITY);
        for depth in 0..=MAX_DEPTH {
            let plan = &self.plans[slot];
            let (mut level, radius) =
                (plan.level(refinement, mesh, target.point, place, depth), budget.radius(depth, plan.width(depth)));
            let sides = sides_near(&plan.near, target.point, radius);
            if depth > 0 && clearance >= CLEARANCE * radius {
                // The series' last terms are three times its error or more.
                error =
                    if foot.is_some() { self.moments_at(batch, depth)?.error.lanes()[lane] / budget.unit } else { 0.0 };
                level.window = if error <= budget.tolerance { Window::Last } else { Window::Between };
            } else if let Some(Rectangle { low, high }) = self.rectangles.get(self.rectangles.len() / 2)
                && radius < close * sides[0].min(sides[1])
            {
                return Ok(Some(Place::default().moved([0, 1].map(|a| (low[a] + high[a]) / 2.0 * ratio[a] as f64))));
            }
            // A sheet can pass nearer than any of its samples.
            let cell = [0, 1].map(|a| sides[a] / level.lattice.parts[a] as f64);
            let slack = (cell[0] + cell[1]).powi(2) / 4.0;
            let survey = Survey { anchor, tangents, reach: radius * radius };
            clearance = (self.sum_level(mesh, &level, &focus, target.partner, &survey)? - slack).max(0.0).sqrt();
            if level.window == Window::Last {
                if let (Some(moments), Some(place)) = (&self.moments[depth], foot) {
                    self.singular.deposit(moments, lane, mesh, place, &mut self.builder)?;
                }
                return Ok(None);
            }
        }
        let at = add(target.point, refinement.origin);
        if error < 1e-3 {
            budget.check(error, &format!("{MAX_DEPTH} levels of refinement do not resolve the surface at {at:?}"))?;
        }
        fail!(Tolerance, "no tolerance can be reached: the surface touches itself or another body at {at:?}; part them")
    }

    fn moments_at(&mut self, batch: &[Target], depth: usize) -> Result<&LevelMoments<V>> {
        let moments = match self.moments[depth].take() {
            Some(known) => known,
            None => {
                let [mut steps, mut parts] = [[V::splat(1.0); 2]; 2];
                for (lane, target) in batch.iter().enumerate() {
                    let mesh = &self.refinement.meshes[target.foot.map_or(0, |foot| foot.0)];
                    let own = self.plans[lane].parts(self.refinement, mesh, target.point, depth);
                    for a in 0..2 {
                        steps[a].lanes_mut()[lane..].fill(mesh.density.ratio()[a] as f64 / own[a] as f64);
                        parts[a].lanes_mut()[lane..].fill(own[a] as f64);
                    }
                }
                self.singular.at_level(&self.layout, steps, parts)?
            }
        };
        Ok(self.moments[depth].insert(moments))
    }

    /// Adds one level over the rectangles, and replaces them by those of the next. Returns the least squared
    /// distance to a part of the surface that the zeta correction would not know of.
    fn sum_level(&mut self, mesh: &Mesh, level: &Level, focus: &Focus, partner: usize, survey: &Survey) -> Result<f64> {
        level.lattice.cover(&self.rectangles, V::N, &mut self.strips)?;
        self.rectangles.clear();
        let anchor = [0, 1].map(|a| level.lattice.anchor[a] as i64 * level.lattice.parts[a]);
        // The point that is left out: the far sum's partner at first, and then the target itself.
        let hole = match level.window {
            Window::First => mesh.sources.contains(&partner).then(|| {
                let (node, size) = (partner - mesh.sources.start, mesh.source_size.map(|n| n as i64));
                let index = [node % mesh.source_size[0], node / mesh.source_size[0]];
                [0, 1].map(|a| (index[a] as i64 - anchor[a] + size[a] / 2).rem_euclid(size[a]) - size[a] / 2)
            }),
            _ => survey.tangents.map(|_| [0; 2]),
        };
        let mut nearest = f64::INFINITY;
        for whole in &self.strips {
            for first in (whole.first..whole.end).step_by(MAX_ROWS) {
                let mut strip = Strip { first, end: whole.end.min(first + MAX_ROWS as i64), ..*whole };
                if level.window == Window::First {
                    self.tile.read_sources(mesh, level, anchor, focus, &mut strip);
                    if strip.first == strip.end {
                        continue;
                    }
                }
                self.tile.locate(mesh, level, &strip);
                if level.window != Window::First {
                    self.tile.interpolate(mesh, level, focus);
                    if let Some(centre) = &focus.centre {
                        centre.sharpen(&level.lattice, &strip, &mut self.tile.samples);
                    }
                }
                self.tile.window(self.refinement, level, strip.lanes);
                let inside = |&[i, j]: &[i64; 2]| {
                    (0..strip.lanes as i64).contains(&(i - strip.column)) && (strip.first..strip.end).contains(&j)
                };
                if let Some([i, j]) = hole.filter(inside) {
                    let (row, lane) = ((j - strip.first) as usize, (i - strip.column) as usize);
                    let first = level.window == Window::First;
                    let radial = if first {
                        smooth_radial(self.refinement, level.width, self.tile.samples[row].square.lanes()[lane].sqrt())
                    } else {
                        [[0.0; 3]; 2]
                    };
                    self.tile.radial[row]
                        .as_flattened_mut()
                        .iter_mut()
                        .zip(radial.as_flattened())
                        .for_each(|(all, own)| all.lanes_mut()[lane] = *own);
                }
                self.tile.deposit(self.refinement, &self.layout, mesh, focus, &mut self.builder)?;
                if level.window != Window::Last {
                    nearest = nearest.min(survey.look(&self.tile, &level.lattice, &strip, &mut self.rectangles)?);
                }
            }
        }
        Ok(nearest)
    }
}
