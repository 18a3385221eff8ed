//! What the refinement keeps for a surface, a kernel and a tolerance.

use super::budget::{Budget, Goal};
use super::cover::Cover;
use super::mesh::{Draft, Mesh};
use super::near_pairs::{NearPair, near_pairs};
use super::probe::Aim;
use super::source_lines::SourceLines;
use crate::engine::Engine;
use crate::error::Result;
use crate::far::Sources;
use crate::grid::spline;
use crate::kernel::Integrand;
use crate::memory::{collect, reserved, zeros};
use crate::numbers::accumulate;
use crate::rows::{Layout, Planes};
use crate::simd::Isa;
use crate::surface::{Atlas, Family, Surface};
use std::ops::Range;
use std::sync::Arc;

/// Errors are at most about half of what is allowed, so the budget may fall short by less than this unremarked.
const TOLERABLE_SHORTFALL: f64 = 2.0;
/// The probe bounds the alias of the worst wave on the worst line. On stellarators, smooth densities have this share of it.
const TYPICAL_ALIAS: f64 = 0.03;

pub struct Refinement {
    pub integrand: Integrand,
    pub layout: Layout,
    /// The order of the zeta correction.
    pub order: usize,
    /// All coordinates here are those of the atlas.
    pub atlas: Arc<Atlas>,
    pub sources: Arc<Sources>,
    pub planes: Planes,
    /// For each body.
    pub meshes: Vec<Mesh>,
    pub source_lines: Arc<Vec<SourceLines>>,
    /// Whether some body has a `NearPair`.
    pub has_near_pair: bool,
    /// The largest `Mesh::reach_in_cells`.
    pub reach_in_cells: f64,
    /// The families of rigid copies, and the refinement of each one's original.
    pub families: Arc<Vec<Family>>,
    pub originals: Vec<Arc<Refinement>>,
    /// Held so that another range of nodes need not probe again.
    _drafts: Arc<Vec<Draft>>,
}

#[derive(Clone, PartialEq)]
struct Key {
    integrand: Integrand,
    tolerance: f64,
    aim: Aim,
    /// See `Goal`. A family's original has it from the surface of the copies.
    has_outsiders: bool,
    /// The caller's nodes that are the targets, unless those may be anywhere.
    nodes: Option<Range<usize>>,
    /// The probe's readings differ by round-off between instruction sets.
    isa: Isa,
}

impl Refinement {
    /// The least tolerance that round-off allows.
    pub fn reachable(engine: Engine, surface: &Surface, integrand: &Integrand) -> Result<f64> {
        let atlas = surface.atlas(engine)?;
        let goal = Goal { tolerance: 1.0, is_resolved: false, has_outsiders: false };
        let budgets = atlas.charts.iter().map(|chart| Budget::new(integrand, goal, chart, atlas.extent));
        Ok(budgets.map(|budget| budget.reachable).fold(0.0, f64::max))
    }

    /// The relative error of a far sum that had to keep to the nodes, or 0 if they carry the tolerance.
    pub fn far_error(&self) -> f64 {
        let errors = self.meshes.iter().map(|mesh| mesh.sampling.alias * mesh.budget.tolerance / mesh.budget.relative);
        TYPICAL_ALIAS * errors.fold(0.0, f64::max)
    }

    /// The refinement that the surface has for this job, or a new one.
    pub fn shared(
        engine: Engine,
        surface: &Surface,
        integrand: &Integrand,
        tolerance: f64,
        aim: Aim,
    ) -> Result<Arc<Self>> {
        Self::for_nodes(engine, surface, integrand, tolerance, aim, None)
    }

    /// The same, but if there is a range of `nodes` it serves no other targets, and holds only what those need.
    pub fn for_nodes(
        engine: Engine,
        surface: &Surface,
        integrand: &Integrand,
        tolerance: f64,
        aim: Aim,
        nodes: Option<Range<usize>>,
    ) -> Result<Arc<Self>> {
        // Jobs whose targets may lie in space all aim at speed.
        let has_outsiders = aim == Aim::Speed || surface.bodies.len() > 1;
        let key = Key { integrand: integrand.clone(), tolerance, aim, has_outsiders, nodes, isa: engine.isa };
        let refinement = Self::of_key(engine, surface, &key)?;
        let shortfall = refinement.meshes.iter().map(|mesh| mesh.budget.shortfall).fold(1.0, f64::max);
        if shortfall > TOLERABLE_SHORTFALL {
            engine.warn(format!(
                "the tolerance asks for more of the near field than double precision holds; the error may be {:.0e}, \
                 which is the tolerance to ask for",
                tolerance * shortfall
            ));
        }
        Ok(refinement)
    }

    fn of_key(engine: Engine, surface: &Surface, key: &Key) -> Result<Arc<Self>> {
        surface.cache().share(key.clone(), || Self::new(engine, surface, key))
    }

    fn new(engine: Engine, surface: &Surface, key: &Key) -> Result<Self> {
        let integrand = &key.integrand;
        let for_all_targets = Key { nodes: None, ..key.clone() };
        integrand.check_reach(surface.diameter())?;
        let atlas = surface.atlas(engine)?.clone();
        let families = surface.families()?;
        let of_family = |family: &Family| Self::of_key(engine, &family.original, &for_all_targets);
        let originals = families.iter().map(of_family).collect::<Result<Vec<_>>>()?;
        let make_drafts = || drafts(engine, surface, key, families.iter().zip(&originals));
        let drafts = surface.cache().share(for_all_targets, make_drafts)?;
        let cover = key.nodes.as_ref().map(|nodes| Cover::new(surface, atlas.origin, nodes)).transpose()?;
        let mut meshes = reserved(drafts.len())?;
        for draft in drafts.iter() {
            engine.checkpoint()?;
            meshes.push(draft.finish(engine, cover.as_ref())?);
        }
        let order = meshes.iter().map(|mesh| mesh.budget.order()).max().unwrap_or(0);
        let cuts = collect(meshes.iter().map(|mesh| mesh.sampling.cuts))?;
        let sources = Sources::oversampled(engine, surface, cuts.clone())?;
        let near_pairs = surface.cache().share(cuts.clone(), || near_pairs(engine, &atlas.charts, &sources))?;
        let bands = collect(meshes.iter().map(|mesh| mesh.band.clone()))?;
        Ok(Self {
            integrand: integrand.clone(),
            layout: Layout::new(integrand),
            order,
            planes: planes(surface, integrand, &meshes, &near_pairs, order)?,
            source_lines: surface.cache().share((cuts, bands), || source_lines(&sources, &meshes))?,
            reach_in_cells: meshes.iter().map(Mesh::reach_in_cells).fold(0.0, f64::max),
            atlas,
            sources,
            has_near_pair: near_pairs.iter().any(Option::is_some),
            meshes,
            families,
            originals,
            _drafts: drafts,
        })
    }

    /// The spline coefficients of a density on the whole surface, which the rows act on.
    pub fn fit(&self, engine: Engine, density: &[f64]) -> Result<Vec<f64>> {
        let smooth = self.sources.coarse.smooth_form(self.integrand.flux, density)?;
        self.planes.fit(engine, &smooth, self.integrand.input_doubles())
    }

    /// Adds the transpose of `fit` to a field on the whole surface.
    pub fn add_fit_transposed(&self, engine: Engine, coefficients: &[f64], field: &mut [f64]) -> Result<()> {
        let mut own = zeros(field.len())?;
        self.planes.add_fit_transposed(engine, coefficients, &mut own)?;
        accumulate(field, &self.sources.coarse.smooth_form(self.integrand.flux, &own)?);
        Ok(())
    }

    /// Refuses a result that is too small to be the scale of its own round-off, given the largest magnitudes.
    pub fn check_sizes(&self, engine: Engine, density: f64, result: f64) -> Result<()> {
        let noisiest = self.meshes.iter().map(|mesh| &mesh.budget).max_by(|a, b| a.unit.total_cmp(&b.unit));
        noisiest.map_or(Ok(()), |budget| budget.check_sizes(engine, density, result))
    }
}

/// The draft of each body's mesh. A rigid copy takes that of its family's original.
fn drafts<'a>(
    engine: Engine,
    surface: &Surface,
    key: &Key,
    families: impl Iterator<Item = (&'a Family, &'a Arc<Refinement>)>,
) -> Result<Vec<Draft>> {
    let &Key { ref integrand, tolerance, aim, has_outsiders, .. } = key;
    let goal = Goal { tolerance, is_resolved: aim.is_for_resolved(), has_outsiders };
    let atlas = surface.atlas(engine)?;
    let reachable = Refinement::reachable(engine, surface, integrand)?;
    let mut models = collect(atlas.charts.iter().map(|_| None))?;
    for (family, original) in families {
        family.copies.iter().for_each(|copy| models[copy.0] = Some(&original.meshes[0]));
    }
    let mut drafts = reserved(atlas.charts.len())?;
    for (chart, model) in atlas.charts.iter().zip(models) {
        engine.checkpoint()?;
        let budget = Budget::new(integrand, goal, chart, atlas.extent);
        budget.check(reachable, "round-off in the points is too large beside the cells")?;
        drafts.push(match model {
            Some(model) => Draft::of_copy(model, chart, budget),
            None => Draft::new(engine, chart, atlas.extent, integrand, budget, aim)?,
        });
    }
    Ok(drafts)
}

fn planes(
    surface: &Surface,
    integrand: &Integrand,
    meshes: &[Mesh],
    near_pairs: &[Option<NearPair>],
    order: usize,
) -> Result<Planes> {
    let mut planes = Planes::default();
    for ((member, mesh), pair) in surface.bodies.iter().zip(meshes).zip(near_pairs) {
        let error = mesh.budget.interpolation_error();
        // The zeta correction takes derivatives up to the degree order - 1, and they must be continuous.
        let smooth = spline::Family::b_spline(order + 1, mesh.budget.decay, error);
        let error_at_sources = pair.map_or(error, |pair| mesh.budget.interpolation_error_beside(integrand, pair));
        let narrow = spline::Family::narrowest(mesh.budget.decay, error_at_sources);
        planes.add_body(member, narrow, smooth)?;
    }
    Ok(planes)
}

fn source_lines(sources: &Sources, meshes: &[Mesh]) -> Result<Vec<SourceLines>> {
    let bodies = sources.bodies.iter().zip(meshes);
    bodies.map(|(body, mesh)| SourceLines::new(&sources.nodes, body.range.start, body.size, mesh)).collect()
}
