//! A surface as a list of bodies, and the numbering of their nodes.

use super::atlas::Atlas;
use crate::body::{Body, FieldKind, Symmetry};
use crate::cache::Cache;
use crate::engine::Engine;
use crate::error::{Result, ensure};
use crate::grid::{MAX_NODES, Nodes};
use crate::memory::{collect, grow, reserved, zeros};
use crate::vector::{Point, bounds, distance};
use std::borrow::Cow;
use std::ops::{Deref, Range};
use std::sync::{Arc, OnceLock};

/// A body in a surface, with the numbers that its nodes have there.
pub(crate) struct Member {
    pub body: Arc<Body>,
    /// Among the nodes of the whole surface.
    pub whole: Range<usize>,
    /// Among the caller's nodes, which are fewer under a symmetry.
    pub part: Range<usize>,
}

impl Member {
    /// The numbers within the body of those of its nodes that are in a range of the caller's.
    pub fn own_part(&self, nodes: &Range<usize>) -> Range<usize> {
        let own = |node: usize| node.clamp(self.part.start, self.part.end) - self.part.start;
        own(nodes.start)..own(nodes.end)
    }
}

impl Deref for Member {
    type Target = Body;

    fn deref(&self) -> &Body {
        &self.body
    }
}

/// The doubles of some nodes in a field that has `doubles` a node.
pub(crate) fn doubles_of(nodes: &Range<usize>, doubles: usize) -> Range<usize> {
    nodes.start * doubles..nodes.end * doubles
}

/// One or more bodies, each sampled on a grid. Node `iu + nu * iv` is at `xyz[iu + nu * iv]`.
///
/// It is immutable, and cloning it copies no data.
#[derive(Clone)]
pub struct Surface {
    pub(crate) bodies: Arc<Vec<Member>>,
    /// The nodes of the whole surface, body after body.
    pub(crate) nodes: Arc<Nodes>,
    /// Nodes that start with the caller's.
    part: Arc<Nodes>,
    corners: [Point; 2],
    derived: Arc<Derived>,
}

/// What calls make of a surface, and leave for later ones.
#[derive(Default)]
struct Derived {
    atlas: OnceLock<Arc<Atlas>>,
    cache: Cache,
}

/// What decides whether surfaces can be joined.
#[derive(Clone, Copy)]
pub(crate) struct Summary {
    whole_count: usize,
    pub part_count: usize,
    is_closed: bool,
    symmetry: Symmetry,
}

impl Summary {
    pub fn join(self, other: Self) -> Result<Self> {
        ensure!(self.is_closed && other.is_closed, Unsupported, "a patch, sheet or pipe is open; join closed bodies");
        self.symmetry.check_same(other.symmetry)?;
        let whole_count = self.whole_count + other.whole_count;
        ensure!(whole_count <= MAX_NODES, Limit, "the bodies have {whole_count} nodes; the limit is {MAX_NODES}");
        Ok(Self { whole_count, part_count: self.part_count + other.part_count, ..self })
    }
}

impl Surface {
    pub(crate) fn of_bodies(bodies: Vec<Arc<Body>>) -> Result<Self> {
        let mut members: Vec<Member> = reserved(bodies.len())?;
        for body in bodies {
            let (whole, part) = members.last().map_or((0, 0), |last| (last.whole.end, last.part.end));
            members.push(Member {
                whole: whole..whole + body.grid.count(),
                part: part..part + body.part_count(),
                body,
            });
        }
        let nodes = match &members[..] {
            [only] => only.nodes.clone(),
            _ => Arc::new(gather(&members, |member| (member.whole.len(), 1.0))?),
        };
        let starts_with_part = |member: &Member| member.part.start == member.whole.start && !member.symmetry.is_swept();
        let part = match members.iter().all(starts_with_part) {
            true => nodes.clone(),
            false => Arc::new(gather(&members, |member| (member.part.len(), member.symmetry.rows_per_plane()))?),
        };
        let corners = bounds(members.iter().flat_map(|member| member.grid.corners));
        Ok(Self { bodies: Arc::new(members), nodes, part, corners, derived: Arc::default() })
    }

    pub(super) fn of_body(body: Body) -> Result<Self> {
        Self::of_bodies(vec![Arc::new(body)])
    }

    /// Several closed bodies as one surface, their nodes one body after another.
    ///
    /// Parts of tori must have the same periods and domain.
    pub fn join(bodies: &[&Self]) -> Result<Self> {
        ensure!(!bodies.is_empty(), InvalidArgument, "count = 0; join at least one surface");
        bodies[1..].iter().try_fold(bodies[0].summary(), |joined, surface| joined.join(surface.summary()))?;
        let mut all = Vec::new();
        for surface in bodies {
            grow(&mut all, surface.bodies.len())?;
            all.extend(surface.bodies.iter().map(|member| member.body.clone()));
        }
        Self::of_bodies(all)
    }

    pub(super) fn summary(&self) -> Summary {
        Summary {
            whole_count: self.nodes.count(),
            part_count: self.node_count(),
            is_closed: self.is_closed(),
            symmetry: self.symmetry(),
        }
    }

    /// The charts of the bodies, which are made once.
    pub(crate) fn atlas(&self, engine: Engine) -> Result<&Arc<Atlas>> {
        if let Some(known) = self.derived.atlas.get() {
            return Ok(known);
        }
        let made = Atlas::new(engine, &collect(self.bodies.iter().map(|member| &*member.body))?, self.corners)?;
        Ok(self.derived.atlas.get_or_init(|| Arc::new(made)))
    }

    /// Where operators on this surface find what they can share. No value there may hold the surface.
    pub(crate) fn cache(&self) -> &Cache {
        &self.derived.cache
    }

    /// The number of nodes that a density has values at.
    pub fn node_count(&self) -> usize {
        self.bodies[self.bodies.len() - 1].part.end
    }

    /// The nodes.
    pub fn points(&self) -> &[[f64; 3]] {
        &self.part.points[..self.node_count()]
    }

    /// Unit normals: outward on a closed surface, along r_u × r_v on any other.
    pub fn normals(&self) -> &[[f64; 3]] {
        &self.part.normals[..self.node_count()]
    }

    /// The weights of the smooth rule. They add up to the area of the part that the nodes cover.
    pub fn areas(&self) -> &[f64] {
        &self.part.areas[..self.node_count()]
    }

    /// An open body is never joined to another.
    pub(crate) fn is_closed(&self) -> bool {
        self.bodies[0].grid.is_closed()
    }

    pub(crate) fn has_spheres(&self) -> bool {
        self.bodies.iter().any(|body| body.sphere.is_some())
    }

    /// That of the first body. The others have the same periods and domain.
    pub(crate) fn symmetry(&self) -> Symmetry {
        self.bodies[0].symmetry
    }

    /// The diagonal of the box around all bodies.
    pub(crate) fn diameter(&self) -> f64 {
        distance(self.corners[0], self.corners[1])
    }

    /// The number of the body that holds one of the caller's nodes, and the node's number in that body.
    pub(crate) fn locate(&self, node: usize) -> (usize, usize) {
        let body = self.bodies.partition_point(|member| member.part.end <= node);
        (body, node - self.bodies[body].part.start)
    }

    /// The number that one of the caller's nodes has in the whole surface.
    pub(crate) fn whole_index(&self, node: usize) -> usize {
        let (body, index) = self.locate(node);
        self.bodies[body].whole.start + index
    }

    /// Calls `visit(part, factor)` for each component of the caller's nodes that adds to component `whole` of the whole.
    pub(crate) fn origins(&self, kind: FieldKind, whole: usize, mut visit: impl FnMut(usize, f64)) {
        let body = &self.bodies[self.bodies.partition_point(|member| member.whole.end * kind.components <= whole)];
        let own = whole - body.whole.start * kind.components;
        body.symmetry.origins(body.part_size(), kind, own, |part, factor| {
            visit(body.part.start * kind.components + part, factor)
        });
    }

    /// The reverse of `origins`: the components of the whole that component `part` adds to, with their factors.
    pub(crate) fn images(&self, kind: FieldKind, part: usize) -> Vec<(usize, f64)> {
        let body = &self.bodies[self.locate(part / kind.components).0];
        let own = part - body.part.start * kind.components;
        let mut images = Vec::new();
        body.symmetry.images(body.part_size(), kind, own, |whole, factor| {
            images.push((body.whole.start * kind.components + whole, factor))
        });
        images
    }

    /// A field on the caller's nodes, carried to the whole surface.
    pub(crate) fn unfold<'a>(&self, kind: FieldKind, field: &'a [f64]) -> Result<Cow<'a, [f64]>> {
        if self.symmetry().copies() == 1 {
            return Ok(field.into());
        }
        let mut whole = zeros(self.nodes.areas.len() * kind.doubles())?;
        for member in self.bodies.iter() {
            let from = &field[doubles_of(&member.part, kind.doubles())];
            let to = &mut whole[doubles_of(&member.whole, kind.doubles())];
            member.symmetry.visit(member.part_size(), kind, |part, whole, factor| to[whole] += factor * from[part]);
        }
        Ok(whole.into())
    }

    /// The transpose of `unfold`.
    pub(crate) fn fold(&self, kind: FieldKind, field: Vec<f64>) -> Result<Vec<f64>> {
        if self.symmetry().copies() == 1 {
            return Ok(field);
        }
        let mut part = zeros(self.node_count() * kind.doubles())?;
        for member in self.bodies.iter() {
            let from = &field[doubles_of(&member.whole, kind.doubles())];
            let to = &mut part[doubles_of(&member.part, kind.doubles())];
            member.symmetry.visit(member.part_size(), kind, |part, whole, factor| to[part] += factor * from[whole]);
        }
        Ok(part)
    }
}

/// The first nodes of each body in one list. `share` gives their number, and a factor for their areas.
fn gather(members: &[Member], share: impl Fn(&Member) -> (usize, f64)) -> Result<Nodes> {
    let total = members.iter().map(|member| share(member).0).sum();
    let mut all =
        Nodes { points: reserved(total)?, normals: reserved(total)?, areas: reserved(total)?, elements: Vec::new() };
    for member in members {
        let (count, factor) = share(member);
        all.append(&member.nodes, count, factor)?;
    }
    Ok(all)
}
