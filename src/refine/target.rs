//! Targets, and the one source that each leaves out of the far sum.

use super::budget::{CANCELLING_NOISE, term_of_source};
use super::near_pairs::near_pair_at_targets;
use super::refinement::Refinement;
use crate::engine::Engine;
use crate::error::Result;
use crate::far::{FarSum, Method, NO_PARTNER, Sum, TargetSet};
use crate::grid::spline::{Place, RATIO};
use crate::grid::tree::Patch;
use crate::memory::collect;
use crate::sphere::{Longitudes, Rings};
use crate::vector::{Point, distance};
use std::ops::Range;

/// A source within this share of its spacing from a target is left out. Any other's term is then at most a thousand
/// times its neighbours', which costs three digits of round-off for r^-3. Only a `NearPair` has two so near.
const PARTNER_DISTANCE: f64 = 0.1;

/// A place on a body.
#[derive(Clone, Copy)]
pub struct Foot {
    pub body: usize,
    pub place: Place,
}

#[derive(Clone, Copy)]
pub struct Target {
    /// In the atlas's coordinates.
    pub point: Point,
    pub normal: Point,
    /// Where it lies, if on the surface.
    pub foot: Option<Foot>,
    /// The source that the far sum leaves out, or `NO_PARTNER`.
    pub partner: usize,
    /// Whether it is that source.
    pub is_source: bool,
    /// Whether its row leaves out its own body, whose block is shared among copies.
    pub skips_own_body: bool,
}

/// Room for the results of searches.
#[derive(Default)]
pub struct Finds {
    bodies: Vec<usize>,
    leaves: Vec<Patch>,
}

impl Target {
    /// At a node of a body on a uniform grid.
    pub fn at_node(refinement: &Refinement, body: usize, node: usize) -> Self {
        let nu = refinement.meshes[body].chart.grid.nu;
        let foot = Foot { body, place: Place::of_node([node % nu, node / nu]) };
        let partner = refinement.sources.bodies[body].at_node(node).expect("a uniform grid's sources keep its nodes");
        Self::at_source(refinement, foot, partner)
    }

    fn at_source(refinement: &Refinement, foot: Foot, partner: usize) -> Self {
        let nodes = &refinement.sources.nodes;
        Self {
            foot: Some(foot),
            partner,
            is_source: true,
            ..Self::unpaired(nodes.points[partner], nodes.normals.get(partner))
        }
    }

    /// At some nodes of any body.
    pub fn at_nodes(engine: Engine, refinement: &Refinement, body: usize, nodes: Range<usize>) -> Result<Vec<Self>> {
        let chart = &refinement.meshes[body].chart;
        if chart.sphere.is_none() {
            return collect(nodes.map(|node| Self::at_node(refinement, body, node)));
        }
        let mut targets = Self::on_rings(engine, refinement, body, chart.cells, nodes.clone())?;
        let own = &refinement.sources.bodies[body];
        let mut finds = Finds::default();
        for (target, node) in targets.iter_mut().zip(nodes) {
            if let Some((foot, source)) = target.foot.zip(own.at_node(node)) {
                *target = Self::at_source(refinement, foot, source);
            } else if refinement.meshes.len() > 1 {
                // The body's own sources keep half a step from its nodes, and a shared block leaves none of them out.
                let partner = partner_of(refinement, target.point, &mut finds)?;
                target.partner = if own.range.contains(&partner) { NO_PARTNER } else { partner };
            }
        }
        Ok(targets)
    }

    /// At some nodes of a grid of any size on a sphere-like body, with its kind of latitudes. They have no partners yet.
    pub fn on_rings(
        engine: Engine,
        refinement: &Refinement,
        body: usize,
        [nu, nv]: [usize; 2],
        nodes: Range<usize>,
    ) -> Result<Vec<Self>> {
        let chart = &refinement.meshes[body].chart;
        let (sphere, poles) =
            chart.sphere.as_ref().zip(chart.poles.as_ref()).expect("only a sphere-like body has rings");
        let rings = Rings { count: nv, ..sphere.rings };
        let rule = sphere.rule(engine, Longitudes::from_zero(nu), rings)?;
        let rings = rings.all()?;
        collect(nodes.map(|node| {
            let mut place = poles.place_of(rings[node / nu]);
            // Whole numbers keep the fraction exact.
            let numerator = node % nu * RATIO * chart.cells[0];
            place.cell[0] = (numerator / nu) as i64;
            place.fraction[0] = (numerator % nu) as f64 / nu as f64;
            Self { foot: Some(Foot { body, place }), ..Self::unpaired(rule.points[node], rule.normals.get(node)) }
        }))
    }

    pub fn on_surface(refinement: &Refinement, foot: Foot, finds: &mut Finds) -> Result<Self> {
        let frame = refinement.meshes[foot.body].frame(foot.place, [0.0; 3]);
        let mut target = Self { foot: Some(foot), ..Self::unpaired(frame.point, Some(&frame.normal)) };
        target.find_partner(refinement, finds)?;
        Ok(target)
    }

    /// A target anywhere, whose partner is still to be found.
    pub fn unpaired(point: Point, normal: Option<&Point>) -> Self {
        Self {
            point,
            normal: normal.copied().unwrap_or_default(),
            foot: None,
            partner: NO_PARTNER,
            is_source: false,
            skips_own_body: false,
        }
    }

    /// Whether its row leaves a body out.
    pub fn skips(&self, body: usize) -> bool {
        self.skips_own_body && self.foot.is_some_and(|foot| foot.body == body)
    }

    pub fn find_partner(&mut self, refinement: &Refinement, finds: &mut Finds) -> Result<()> {
        self.partner = partner_of(refinement, self.point, finds)?;
        Ok(())
    }
}

impl Refinement {
    /// The far sum that the rows of these targets correct, for so many `uses`.
    pub fn far_sum(&self, targets: &[Target], sum: Sum, uses: f64) -> Result<FarSum> {
        let targets = TargetSet {
            points: collect(targets.iter().map(|target| target.point))?,
            normals: collect(targets.iter().map(|target| target.normal))?,
            partners: collect(targets.iter().map(|target| target.partner))?,
        };
        let accuracy = self.meshes.iter().map(|mesh| mesh.budget.tree_error()).fold(f64::INFINITY, f64::min);
        Ok(FarSum::new(self.integrand.clone(), self.sources.clone(), targets, Method { sum, accuracy, uses }))
    }

    /// Warns if the far sum keeps a source so near to one of these targets that round-off may pass the tolerance.
    pub fn doubt_near_pairs(&self, engine: Engine, targets: &[Target]) -> Result<()> {
        if !self.has_near_pair {
            return Ok(());
        }
        let paired = targets.iter().filter(|target| target.partner != NO_PARTNER);
        let pair = near_pair_at_targets(engine, &self.sources, paired.map(|target| (target.point, target.partner)))?;
        let unit = self.meshes.iter().map(|mesh| mesh.budget.unit).fold(0.0, f64::max);
        let error = pair.map_or(0.0, |pair| CANCELLING_NOISE * term_of_source(&self.integrand, pair) / unit);
        if error > self.meshes[0].budget.tolerance {
            engine.warn(format!(
                "round-off may leave an error of {error:.0e} where two nodes face each other across a narrow gap; \
                 shift one grid by a part of a cell, or widen the gap"
            ));
        }
        Ok(())
    }
}

/// The source so near a point that its term in the far sum would drown the others in round-off.
fn partner_of(refinement: &Refinement, point: Point, finds: &mut Finds) -> Result<usize> {
    let mut partner = NO_PARTNER;
    let mut nearest = f64::INFINITY;
    refinement.atlas.bodies_near(point, PARTNER_DISTANCE, &mut finds.bodies)?;
    for &body in &finds.bodies {
        let tree = &refinement.meshes[body].chart.tree;
        let sources = &refinement.sources.bodies[body];
        let spacing =
            |sides: [f64; 2]| (sides[0] / sources.cuts.parts[0] as f64).min(sides[1] / sources.cuts.parts[1] as f64);
        tree.near(point, PARTNER_DISTANCE * spacing(tree.sides()), &mut finds.leaves)?;
        for leaf in &finds.leaves {
            let limit = PARTNER_DISTANCE * spacing(leaf.sides);
            for source in sources.around(leaf.first, leaf.end) {
                let r = distance(refinement.sources.nodes.points[source], point);
                if r < limit.min(nearest) {
                    nearest = r;
                    partner = source;
                }
            }
        }
    }
    Ok(partner)
}
