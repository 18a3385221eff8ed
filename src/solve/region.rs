//! Which bodies lie inside which, and so on which side of each a problem's field lives.

use crate::body::Body;
use crate::engine::Engine;
use crate::error::{Result, ensure, nth};
use crate::kernel::{Integrand, Kernel};
use crate::memory::{collect, copy, grow};
use crate::options::{LOOSEST_TOLERANCE, Options};
use crate::potential::{Potential, Side};
use crate::surface::{Surface, doubles_of};
use crate::vector::{Point, sub};
use std::sync::Arc;

pub struct Region {
    /// For each body, the least one around it.
    parents: Vec<Option<usize>>,
    /// For each body, the side of its surface that the field is on.
    sides: Vec<Side>,
}

impl Region {
    /// Refuses bodies that overlap.
    pub fn new(engine: Engine, surface: &Surface, is_exterior: bool) -> Result<Self> {
        let around = bodies_around_bodies(engine, surface)?;
        let parents = collect(around.iter().map(|outer| outer.iter().copied().max_by_key(|&body| around[body].len())))?;
        let side = |outer: &Vec<usize>| {
            if outer.len().is_multiple_of(2) == is_exterior { Side::Outside } else { Side::Inside }
        };
        Ok(Self { parents, sides: collect(around.iter().map(side))? })
    }

    pub fn side(&self, body: usize) -> Side {
        self.sides[body]
    }

    /// e, the sign that makes a body's normal point out of the region.
    pub fn sign(&self, body: usize) -> f64 {
        if self.sides[body] == Side::Inside { 1.0 } else { -1.0 }
    }

    pub fn is_nested(&self) -> bool {
        self.parents.iter().any(Option::is_some)
    }

    /// The bodies that have the field outside them, and so hold a bounded part of what is not the region.
    pub fn holes(&self) -> impl Iterator<Item = usize> {
        (0..self.sides.len()).filter(|&body| self.sides[body] == Side::Outside)
    }

    /// The bodies around a body, from the least on.
    pub fn ancestors(&self, body: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(self.parents[body], |&outer| self.parents[outer])
    }

    /// The outer wall of the connected part of the region that touches a body, unless that part is unbounded.
    pub fn wall(&self, body: usize) -> Option<usize> {
        if self.sides[body] == Side::Inside { Some(body) } else { self.parents[body] }
    }

    /// A field on the whole surface times e and a factor.
    pub fn signed(&self, surface: &Surface, factor: f64, field: &[f64]) -> Result<Vec<f64>> {
        let doubles = field.len() / surface.nodes.count();
        let mut signed = copy(field)?;
        for (body, member) in surface.bodies.iter().enumerate() {
            signed[doubles_of(&member.whole, doubles)].iter_mut().for_each(|value| *value *= factor * self.sign(body));
        }
        Ok(signed)
    }
}

/// The double layer of 1, which is minus the number of bodies around a point.
pub fn winding(engine: Engine, surface: &Surface) -> Result<Potential> {
    let ones = collect(surface.nodes.areas.iter().map(|_| 1.0))?;
    Potential::new(
        engine,
        surface,
        &Integrand::single(Kernel::Dlp, None)?,
        &Options::default().tolerance(LOOSEST_TOLERANCE)?,
        &ones,
    )
}

/// The numbers of the points that lie in the box of any body. No other has a body around it.
pub fn boxed(engine: Engine, surface: &Surface, points: &[Point]) -> Result<Vec<usize>> {
    let atlas = surface.atlas(engine)?;
    let mut bodies = Vec::new();
    let mut boxed = Vec::new();
    for (index, &point) in points.iter().enumerate() {
        atlas.bodies_near(sub(point, atlas.origin), 0.0, &mut bodies)?;
        grow(&mut boxed, 1)?;
        boxed.extend((!bodies.is_empty()).then_some(index));
    }
    Ok(boxed)
}

/// The `winding` of the latest original, which its copies share.
#[derive(Default)]
struct Windings(Option<(Arc<Body>, Potential)>);

impl Windings {
    /// That of one body alone, at some points.
    fn of_body(&mut self, engine: Engine, surface: &Surface, body: usize, mut points: Vec<Point>) -> Result<Vec<f64>> {
        let mut model = &surface.bodies[body].body;
        if let Some(copy) = &model.copy {
            points.iter_mut().for_each(|point| *point = copy.motion.undo(*point));
            model = &copy.original;
        }
        let (_, potential) = match self.0.take().filter(|known| Arc::ptr_eq(&known.0, model)) {
            Some(known) => self.0.insert(known),
            None => self.0.insert((model.clone(), winding(engine, &Surface::of_bodies(vec![model.clone()])?)?)),
        };
        potential.evaluate(engine, &points, &[], &|_| Side::Inside, 0.0)
    }
}

/// A node of one body that lies in the box of another.
#[derive(Clone, Copy)]
struct Visitor {
    body: usize,
    point: Point,
}

/// For each body, all that lie around it. Every node is judged.
fn bodies_around_bodies(engine: Engine, surface: &Surface) -> Result<Vec<Vec<usize>>> {
    let mut around = collect(surface.bodies.iter().map(|_| Vec::new()))?;
    let mut windings = Windings::default();
    for (host, visitors) in visitors(engine, surface)?.iter().enumerate().filter(|entry| !entry.1.is_empty()) {
        let values = windings.of_body(engine, surface, host, collect(visitors.iter().map(|visitor| visitor.point))?)?;
        let mut inside = Vec::new();
        for (visitor, _) in visitors.iter().zip(values).filter(|entry| entry.1 < -0.5) {
            grow(&mut inside, 1)?;
            inside.push(visitor.body);
        }
        for nodes in inside.chunk_by(|a, b| a == b) {
            let body = nodes[0];
            let all = surface.bodies[body].part.len();
            ensure!(
                nodes.len() == all && !around[host].contains(&body),
                Geometry,
                "body {} overlaps body {}, in which {} of its {all} nodes lie; bodies must lie apart, or one wholly inside another",
                nth(body),
                nth(host),
                nodes.len()
            );
            grow(&mut around[body], 1)?;
            around[body].push(host);
        }
    }
    Ok(around)
}

/// For each body, the caller's nodes of all others that lie in its box, body after body.
fn visitors(engine: Engine, surface: &Surface) -> Result<Vec<Vec<Visitor>>> {
    let mut visitors = collect(surface.bodies.iter().map(|_| Vec::new()))?;
    if surface.bodies.len() == 1 {
        return Ok(visitors);
    }
    let atlas = surface.atlas(engine)?;
    let mut hosts = Vec::new();
    for (body, member) in surface.bodies.iter().enumerate() {
        for &point in &member.nodes.points[..member.part.len()] {
            atlas.bodies_near(sub(point, atlas.origin), 0.0, &mut hosts)?;
            for &host in hosts.iter().filter(|&&host| host != body) {
                grow(&mut visitors[host], 1)?;
                visitors[host].push(Visitor { body, point });
            }
        }
    }
    Ok(visitors)
}
