//! Targets, and the one source that each leaves out of the far sum.

use super::refinement::Refinement;
use crate::error::Result;
use crate::far::{FarSum, NO_PARTNER, TargetSet};
use crate::grid::spline::Place;
use crate::grid::tree::Patch;
use crate::memory::collect;
use crate::vector::{Point, distance};

/// A source within this share of its spacing from a target is left out. Any other's term is then at most a thousand
/// times its neighbours', which costs three digits of round-off for r^-3, and no two can be so near.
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
}

/// Room for the results of searches.
#[derive(Default)]
pub struct Finds {
    bodies: Vec<usize>,
    leaves: Vec<Patch>,
}

impl Target {
    pub fn at_node(refinement: &Refinement, body: usize, node: usize) -> Self {
        let nu = refinement.meshes[body].chart.grid.nu;
        let partner = refinement.sources.bodies[body].at_node(node);
        let nodes = &refinement.sources.nodes;
        let foot = Foot { body, place: Place::of_node([node % nu, node / nu]) };
        Self {
            point: nodes.points[partner],
            normal: nodes.normals[partner],
            foot: Some(foot),
            partner,
            is_source: true,
        }
    }

    pub fn on_surface(refinement: &Refinement, foot: Foot, finds: &mut Finds) -> Result<Self> {
        let frame = refinement.meshes[foot.body].frame(foot.place, [0.0; 3]);
        let mut target =
            Self { point: frame.point, normal: frame.normal, foot: Some(foot), partner: NO_PARTNER, is_source: false };
        target.find_partner(refinement, finds)?;
        Ok(target)
    }

    /// A target anywhere, whose partner is still to be found.
    pub fn unpaired(point: Point, normal: Option<&Point>) -> Self {
        Self { point, normal: normal.copied().unwrap_or_default(), foot: None, partner: NO_PARTNER, is_source: false }
    }

    pub fn find_partner(&mut self, refinement: &Refinement, finds: &mut Finds) -> Result<()> {
        self.partner = partner_of(refinement, self.point, finds)?;
        Ok(())
    }
}

impl Refinement {
    /// The far sum that the rows of these targets correct.
    pub fn far_sum(&self, targets: &[Target]) -> Result<FarSum> {
        let targets = TargetSet {
            points: collect(targets.iter().map(|target| target.point))?,
            normals: collect(targets.iter().map(|target| target.normal))?,
            partners: collect(targets.iter().map(|target| target.partner))?,
        };
        Ok(FarSum { integrand: self.integrand.clone(), sources: self.sources.clone(), targets })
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
        let spacing = |sides: [f64; 2]| (sides[0] / sources.parts[0] as f64).min(sides[1] / sources.parts[1] as f64);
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
