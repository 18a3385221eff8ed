//! Takes one target down the levels on one body, and decides where to stop.

use super::centre::Centre;
use super::level_sum::{Focus, LevelSum};
use super::mesh::Mesh;
use super::plan::{Level, MAX_DEPTH, Plan};
use super::pole::{CORRECTED_RINGS, straight_reach};
use super::refinement::Refinement;
use super::region::Rectangle;
use super::samples::Seal;
use super::singular::{LevelMoments, Singular};
use super::stored::StoredLattices;
use super::survey::TangentPlane;
use super::target::Target;
use super::window::Window;
use crate::error::{Error, Result, Status};
use crate::grid::decay::Decay;
use crate::grid::spline::{Place, RATIO, TaylorTable};
use crate::options::LOOSEST_TOLERANCE;
use crate::rows::SplineRow;
use crate::series::bending::bending;
use crate::simd::Lanes;
use crate::vector::{Point, add, scale, sub};

/// The last terms of a series are seldom below (bending over this) to the order less 2. So the series of a sharper
/// target need not be tried on the sources. A wrong guess costs time alone.
const HOPEFUL_BENDING: f64 = 2.0;

/// How a descent ends.
pub enum End<'a> {
    /// The body's share is in the row.
    Done,
    /// The target is too close to the body, and has no row. This region holds all that is so close.
    Close(&'a [Rectangle]),
}

/// One thread's state for a batch of targets, one in each lane. Their zeta corrections are computed together.
pub struct Descent<'a, V> {
    refinement: &'a Refinement,
    targets: Vec<Target>,
    /// The plan of each target on its own body, and last one for any other body.
    plans: Vec<Plan>,
    sum: LevelSum<'a, V>,
    singular: Singular<V>,
    /// The moments of the batch at each depth that has been asked for.
    moments: Vec<Option<LevelMoments<V>>>,
    value_tables: [TaylorTable; 2],
}

impl<'a, V: Lanes> Descent<'a, V> {
    pub fn new(refinement: &'a Refinement, stored: Option<&'a StoredLattices>) -> Result<Self> {
        Ok(Self {
            refinement,
            targets: Vec::with_capacity(V::N),
            plans: (0..=V::N).map(|_| Plan::default()).collect(),
            sum: LevelSum::new(refinement, stored)?,
            singular: Singular::new(refinement)?,
            moments: (0..=MAX_DEPTH).map(|_| None).collect(),
            value_tables: [TaylorTable::new(0), TaylorTable::new(0)],
        })
    }

    /// Starts on targets that are all on the surface, or all off it.
    pub fn begin_batch(&mut self, targets: &[Target]) -> Result<()> {
        debug_assert!(
            targets.len() <= V::N && targets.iter().all(|target| target.foot.is_some() == targets[0].foot.is_some())
        );
        self.targets.clear();
        self.targets.extend(targets);
        self.moments.fill_with(|| None);
        for (lane, target) in targets.iter().enumerate() {
            if let Some(foot) = target.foot {
                let mesh = &self.refinement.meshes[foot.body];
                // A pole has no series, but its lane must hold some regular one.
                let regular = if mesh.pole_at(foot.place).is_some() { Place::default() } else { foot.place };
                self.singular.expand(lane, mesh, regular, target.point);
                self.plans[lane].make(mesh, target.point)?;
            }
        }
        Ok(())
    }

    pub fn begin_row(&mut self) {
        self.sum.builder.clear();
    }

    pub fn row(&self) -> &SplineRow {
        &self.sum.builder.row
    }

    /// Adds a body's share to the row of a lane's target, unless that is within the share `close` of a cell from it.
    pub fn descend(&mut self, lane: usize, body: usize, close: f64) -> Result<End<'_>> {
        let target = self.targets[lane];
        let mesh = &self.refinement.meshes[body];
        let foot = target.foot.filter(|foot| foot.body == body).map(|foot| foot.place);
        let plan = if foot.is_some() { lane } else { V::N };
        if foot.is_none() {
            self.plans[plan].make_for_outsider(mesh, target.point)?;
        }
        let Some(node) = self.plans[plan].near_node() else { return Ok(End::Done) };
        let anchor = foot.unwrap_or(Place::of_node(node));
        let pole = foot.and_then(|place| mesh.pole_at(place));
        let focus = self.focus(&target, lane, body, foot);
        self.sum.set_region(self.plans[plan].first_region(mesh))?;
        if foot.is_some() && self.series_suffices(lane, &focus, anchor)? {
            return self.add_zeta_correction(lane, body, anchor, 0).map(|()| End::Done);
        }

        // The distance to the nearest part of the body that the zeta correction does not know of.
        let mut clearance = 0.0;
        let mut series_error = f64::INFINITY;
        for depth in 0..=MAX_DEPTH {
            let reach = self.plans[plan].reach(mesh, depth);
            let sides = self.plans[plan].sides(mesh, depth);
            let is_clear = depth > self.plans[plan].split && clearance >= mesh.steps.clearance(reach);
            if is_clear {
                series_error = foot.map_or(Ok(0.0), |place| self.series_error(lane, mesh, place, depth))?;
            } else if reach < close * mesh.cell(sides).min(mesh.steps.wave_scale()) && !self.sum.region.is_empty() {
                return Ok(End::Close(&self.sum.region));
            }
            let is_last = is_clear && series_error <= mesh.budget.tolerance;
            if let Some(pole) = pole.filter(|_| is_last) {
                return self.end_at_pole(lane, &focus, pole, depth).map(|()| End::Done);
            }
            let level = self.plans[plan].level(mesh, anchor, depth, is_last);
            let nearest_sample = self.sum.add(&level, &focus, reach)?;

            if is_last {
                return foot
                    .map_or(Ok(()), |place| self.add_zeta_correction(lane, body, place, depth))
                    .map(|()| End::Done);
            }
            clearance = clearance_between_samples(nearest_sample, &level, sides);
        }
        Err(self.too_deep(&target, mesh, self.plans[plan].split, series_error))
    }

    /// The error, relative to the unit, of ending a lane's levels on its own body at a depth.
    fn series_error(&mut self, lane: usize, mesh: &Mesh, place: Place, depth: usize) -> Result<f64> {
        let pole = mesh.pole_at(place);
        let reached = self.plans[lane].poles_reached(mesh, depth);
        if (0..2).any(|other| reached[other] && pole != Some(other)) {
            return Ok(f64::INFINITY);
        }
        if pole.is_some() {
            let is_straight =
                self.plans[lane].reach(mesh, depth) <= straight_reach(mesh, place, self.targets[lane].point);
            return Ok(if is_straight { 0.0 } else { f64::INFINITY });
        }
        Ok(self.last_terms(lane, depth)? / mesh.budget.unit)
    }

    fn end_at_pole(&mut self, lane: usize, focus: &Focus, pole: usize, depth: usize) -> Result<()> {
        let mesh = &self.refinement.meshes[focus.body];
        let poles = mesh.chart.poles.as_ref().expect("only a chart with poles has a target at one");
        let [with_step, without] = self.plans[lane].levels_at_pole(mesh, poles, pole, depth);
        self.sum.add(&with_step, focus, 0.0)?;
        let columns = mesh.chart.cells[0] as f64;
        let last = (CORRECTED_RINGS - 1) as f64;
        let rows = if pole == 0 { [0.0, last] } else { [-last, 0.0] };
        let all = without.lattice.rectangle([0.0, columns * without.lattice.parts[0] as f64], rows, 0.0);
        self.sum.set_region([all].into_iter())?;
        self.sum.add(&without, focus, 0.0)?;
        let per_density = if self.refinement.integrand.flux { poles.both[pole].element.recip() } else { 1.0 };
        let plane = &self.refinement.planes.bodies[focus.body].smooth;
        self.singular.deposit_jump(
            &self.refinement.layout,
            per_density,
            plane,
            poles.pole_place(pole),
            &mut self.sum.builder,
        )
    }

    /// Whether the far sum needs no level, but the zeta correction alone. No density at the Nyquist limit allows that.
    fn series_suffices(&mut self, lane: usize, focus: &Focus, anchor: Place) -> Result<bool> {
        let mesh = &self.refinement.meshes[focus.body];
        let may = focus.target.is_source && mesh.budget.decay != Decay::NONE && !mesh.sampling.confined;
        if !may || mesh.chart.poles.is_some() {
            return Ok(false);
        }
        let coefficient = |a, b, factor| scale(self.singular.coefficient(lane, a, b), factor);
        let tangents = [coefficient(1, 0, 1.0), coefficient(0, 1, 1.0)];
        let bend = bending(tangents, [coefficient(2, 0, 2.0), coefficient(1, 1, 1.0), coefficient(0, 2, 2.0)]);
        let has_hope = (bend / HOPEFUL_BENDING).powi(self.refinement.order as i32 - 2) <= mesh.budget.tolerance;
        if !(has_hope && self.last_terms(lane, 0)? <= mesh.budget.tolerance * mesh.budget.unit) {
            return Ok(false);
        }
        let plan = &mut self.plans[lane];
        let mut level = plan.level(mesh, anchor, 0, false);
        level.filter.window = Window::Look;
        let reach = plan.reach(mesh, 0);
        let nearest_sample = self.sum.add(&level, focus, reach)?;
        // The sources resolve a sheet as they would beside a flat surface, however wide the step is.
        Ok(clearance_between_samples(nearest_sample, &level, plan.sides(mesh, 0))
            >= mesh.steps.clearance(reach) / mesh.steps.stretch)
    }

    fn focus<'t>(&mut self, target: &'t Target, lane: usize, body: usize, foot: Option<Place>) -> Focus<'t> {
        let mesh = &self.refinement.meshes[body];
        let seal = Seal::near(mesh, target.point);
        let off_surface = Focus { target, body, plane: None, residue: [0.0; 3], seal, centre: None };
        let Some(place) = foot else { return off_surface };
        let mut value = |place: Place, origin: Point| {
            let mut value = [[0.0; 3]];
            mesh.outline.taylor::<V>(place, origin, &mut self.value_tables, &mut value);
            value[0]
        };
        let residue =
            sub(value(place, target.point), seal.map_or([0.0; 3], |seal| value(seal.place(place), seal.point)));
        if let Some((poles, pole)) = mesh.chart.poles.as_ref().zip(mesh.pole_at(place)) {
            // No meridian leaves the pole more slowly than this.
            let tangents = [[0.0; 3], [poles.both[pole].stretches[0], 0.0, 0.0]];
            return Focus {
                plane: Some(TangentPlane { parameters: place.parameters(), tangents }),
                residue,
                ..off_surface
            };
        }
        let coefficient = |a, b| self.singular.coefficient(lane, a, b);
        Focus {
            plane: Some(TangentPlane {
                parameters: place.parameters(),
                tangents: [coefficient(1, 0), coefficient(0, 1)],
            }),
            residue,
            centre: mesh
                .budget
                .outline_error()
                .is_none()
                .then(|| Centre::new(self.singular.taylor_degree(), coefficient)),
            ..off_surface
        }
    }

    /// The size of the last terms of a lane's series at a depth. The first lane to ask computes those of all.
    fn last_terms(&mut self, lane: usize, depth: usize) -> Result<f64> {
        if let Some(known) = &self.moments[depth] {
            return Ok(known.last_terms.lanes()[lane]);
        }
        let mut parts = [V::splat(1.0); 2];
        for (lane, foot) in self.targets.iter().filter_map(|target| target.foot).enumerate() {
            let own = self.plans[lane].parts(&self.refinement.meshes[foot.body], depth);
            (0..2).for_each(|axis| parts[axis].lanes_mut()[lane..].fill(own[axis] as f64));
        }
        let moments = self.singular.at_level(self.refinement, parts, depth == 0)?;
        Ok(self.moments[depth].insert(moments).last_terms.lanes()[lane])
    }

    fn add_zeta_correction(&mut self, lane: usize, body: usize, place: Place, depth: usize) -> Result<()> {
        let moments = self.moments[depth].as_ref().expect("the last level's series has been measured");
        self.singular.take_lane(moments, lane);
        if let Some(poles) =
            self.refinement.meshes[body].chart.poles.as_ref().filter(|_| self.refinement.integrand.flux)
        {
            self.singular.times_sine(poles.step() * (place.parameters()[1] + 0.5), poles.step() / RATIO as f64);
        }
        self.singular.deposit(&self.refinement.planes.bodies[body].smooth, place, &mut self.sum.builder)
    }

    fn too_deep(&self, target: &Target, mesh: &Mesh, split: usize, series_error: f64) -> Error {
        let [x, y, z] = add(target.point, self.refinement.atlas.origin);
        let at = format!("({x:.6e}, {y:.6e}, {z:.6e})");
        let cause = format!("{MAX_DEPTH} levels of refinement do not resolve the surface at {at}");
        let message = match mesh.budget.check(series_error, &cause) {
            Err(refusal) if series_error < LOOSEST_TOLERANCE => return refusal,
            _ if split > MAX_DEPTH / 2 => {
                "kappa damps the kernel within too small a share of a cell; use a finer grid".into()
            }
            _ => format!("the surface touches itself or another body at {at}; part them"),
        };
        Error::new(Status::Tolerance, format!("no tolerance can be reached: {message}"))
    }
}

/// A sheet can pass nearer than any of its samples, by up to half the two sides of their lattice's cell along the sheet.
fn clearance_between_samples(nearest_square: f64, level: &Level, sides: [f64; 2]) -> f64 {
    // The first of Gauss's rings is three quarters of a spacing from the pole.
    let sides = [sides[0], sides[1] * if level.lattice.rings.is_some() { 1.5 } else { 1.0 }];
    let both_sides: f64 = (0..2).map(|axis| sides[axis] / level.lattice.parts[axis] as f64).sum();
    (nearest_square - (both_sides / 2.0).powi(2)).max(0.0).sqrt()
}
