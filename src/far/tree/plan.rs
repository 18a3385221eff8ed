//! A tree sum, planned once and applied many times.

use super::fields::groups;
use super::level::{Level, Need, make_levels};
use super::loops::Loops;
use super::model::Model;
use super::octree::{Octree, Scatter};
use super::pairing::{Link, Pairing, holders, span};
use super::party::Party;
use super::route::Route;
use super::sweep::Sweep;
use crate::cache::{Cache, cached};
use crate::engine::Engine;
use crate::error::Result;
use crate::far::direct::{Direction, Pairs, sum_directly};
use crate::far::pairs::{Cloud, Exclusions, NO_PARTNER};
use crate::kernel::Integrand;
use crate::memory::{collect, zeros};
use crate::numbers::Numbers;
use crate::vector::{Point, distance};
use num_complex::Complex64;
use std::collections::BTreeSet;
use std::sync::{Arc, OnceLock};

/// The trees whose matrices a cache keeps for later ones: enough for the potentials of Green's formula and its gradient.
const KEPT: usize = 4;

/// The steps of a sweep, which are taken to cost the same.
const STEPS: f64 = 4.0;

/// What a tree is planned for.
#[derive(Clone, Copy)]
pub struct Job<'a> {
    pub integrand: &'a Integrand,
    /// The sources and the targets.
    pub clouds: [Cloud<'a>; 2],
    /// Of the sources.
    pub areas: &'a [f64],
    pub exclusions: Exclusions<'a>,
    /// The error allowed, relative to the sum of a smooth density.
    pub accuracy: f64,
    /// Whether the kernel is scalar and the targets are the sources, so that a pair can serve both of its points.
    pub is_mutual: bool,
}

/// The cheap part of a plan, which tells what the rest would cost.
pub struct Outline {
    model: Model,
    octree: Octree,
    links: Vec<Link>,
    needs: Vec<Option<Need>>,
    /// The nanoseconds of one sum.
    pub cost: f64,
}

impl Outline {
    pub fn new(engine: Engine, job: Job) -> Result<Self> {
        let model = Model::new(job.integrand, job.accuracy, job.is_mutual);
        let [sources, targets] = job.clouds.map(|cloud| cloud.points);
        // Within its own cell a source's term is much larger than its share of the sum, and so would be a shell's error.
        let cells = collect(job.areas.iter().map(|area| area.abs().sqrt()))?;
        let to_partner =
            |(&target, &partner): (&Point, &usize)| sources.get(partner).map_or(0.0, |&own| distance(own, target));
        let partners = collect(targets.iter().zip(job.exclusions.partners).map(to_partner))?;
        let sets =
            [Scatter { points: sources, clearances: &cells }, Scatter { points: targets, clearances: &partners }];
        let octree = Octree::new(engine, sets, |half_width| model.capacity(half_width))?;
        let Pairing { orders, links, cost, .. } = Pairing::new(engine, &octree, model)?;
        let mut outline = Self { model, needs: vec![None; orders.len()], octree, links, cost };
        outline.list_needs(job.integrand.wavenumber(), &orders)?;
        Ok(outline)
    }

    /// Also adds the cost of the shells.
    fn list_needs(&mut self, kappa: Complex64, orders: &[Option<usize>]) -> Result<()> {
        let cubes = &self.octree.cubes;
        for set in 0..2 {
            let holds = holders(&self.octree, &self.links, set)?;
            for (cube, _) in cubes.iter().zip(&holds).filter(|entry| *entry.1) {
                let order = orders[cube.level].expect("a cube within one with shells can have them too");
                let fresh = Need { kappa: kappa * cube.half_width, order, spans: BTreeSet::new(), has_parents: false };
                let has_parent = holds[cube.parent] && cube.is_joined();
                self.needs[cube.level].get_or_insert(fresh).has_parents |= has_parent;
                let points = if has_parent { 0 } else { cube.points[set].len() };
                self.cost += self.model.cube_cost(order) + self.model.shell_cost(order) * points as f64;
            }
        }
        for link in self.links.iter().filter(|link| link.by_shell == [true; 2]) {
            let [sources, targets] = link.cubes.map(|cube| &cubes[cube]);
            self.needs[sources.level].iter_mut().for_each(|need| need.spans.extend([span(sources, targets).0]));
        }
        Ok(())
    }

    /// The nanoseconds that `Tree::new` takes.
    pub fn planning_cost(&self) -> f64 {
        let needs = || self.needs.iter().flatten();
        let costs = needs().map(|need| self.model.planning_cost(need.order, need.spans.len()));
        if needs().all(|need| need.kappa == Complex64::ZERO) { costs.fold(0.0, f64::max) } else { costs.sum() }
    }
}

/// Points in the tree's order.
struct Sorted {
    points: Vec<Point>,
    normals: Vec<Point>,
}

pub struct Tree {
    octree: Octree,
    links: Vec<Link>,
    levels: Arc<Vec<Option<Level>>>,
    /// The sources and the targets.
    sets: [Sorted; 2],
    partners: Vec<usize>,
    twins: Vec<usize>,
    is_mutual: bool,
    forward: OnceLock<Route>,
    transposed: OnceLock<Route>,
    cost: f64,
}

impl Tree {
    pub fn new(engine: Engine, job: Job, outline: Outline, cache: &Cache) -> Result<Self> {
        let Outline { model, octree, links, needs, cost } = outline;
        let levels = Arc::new(match job.integrand.numbers() {
            Numbers::Real => make_levels::<f64>(engine, cache, model, &needs)?,
            Numbers::Complex => make_levels::<Complex64>(engine, cache, model, &needs)?,
        });
        cache.keep(levels.clone(), KEPT);

        let [of_sources, of_targets] = &octree.orders;
        let mut places = zeros::<usize>(of_sources.len())?;
        of_sources.iter().enumerate().for_each(|(place, &source)| places[source] = place);
        let Exclusions { partners, twins } = job.exclusions;
        let place = |source: usize| if source == NO_PARTNER { source } else { places[source] };
        let sorted = |set: usize| {
            let sort = |all: &[Point]| collect(octree.orders[set].iter().take(all.len()).map(|&index| all[index]));
            Ok(Sorted { points: sort(job.clouds[set].points)?, normals: sort(job.clouds[set].normals)? })
        };
        Ok(Self {
            sets: [sorted(0)?, sorted(1)?],
            partners: collect(of_targets.iter().map(|&target| place(partners[target])))?,
            twins: collect(of_sources.iter().take(twins.len()).map(|&source| place(twins[source])))?,
            octree,
            links,
            levels,
            is_mutual: job.is_mutual,
            forward: OnceLock::new(),
            transposed: OnceLock::new(),
            cost,
        })
    }

    /// By how many times its shells miss the accuracy; 1 or less if they do not.
    pub fn excess(&self) -> f64 {
        self.levels.iter().flatten().map(|level| level.excess).fold(0.0, f64::max)
    }

    /// The sums of the vectors in `input`.
    pub fn sum(&self, engine: Engine, integrand: &Integrand, input: &[f64], direction: Direction) -> Result<Vec<f64>> {
        let slot = if direction == Direction::Forward { &self.forward } else { &self.transposed };
        let route = cached(slot, || Route::new(&self.octree, &self.links, direction, self.is_mutual))?;
        let [senders, receivers] = direction.order(self.octree.orders.each_ref());
        let [taken, made] = direction.order([integrand.input_doubles(), integrand.output_doubles()]);
        let mut sorted = zeros::<f64>(input.len())?;
        for_each_place(senders, taken, input.len(), |own, in_tree| sorted[in_tree] = input[own]);

        let clouds = self.sets.each_ref().map(|set| Cloud { points: &set.points, normals: &set.normals });
        let exclusions = Exclusions { partners: &self.partners, twins: &self.twins };
        let near = Pairs { clouds, exclusions, blocks: &route.near, halves: route.halves.as_ref() };
        let mut sums = sum_directly(engine, integrand, near, &sorted, direction)?;
        let cube_cost = self.cost / (STEPS * self.octree.cubes.len() as f64);
        for faces in &groups(integrand, direction) {
            let [sending, receiving] = &[0, 1].map(|side| Party {
                cloud: direction.order(clouds)[side],
                face: &faces[side],
                loops: Loops::new(engine.isa, &faces[side]),
                kappa: integrand.wavenumber(),
                poisson: integrand.poisson,
            });
            let Self { octree: tree, levels, .. } = self;
            for (input, output) in sorted.chunks(senders.len() * taken).zip(sums.chunks_mut(receivers.len() * made)) {
                Sweep { tree, levels, route, sending, receiving, input, cube_cost }.run(engine, output)?;
            }
        }
        let mut results = zeros::<f64>(sums.len())?;
        for_each_place(receivers, made, sums.len(), |own, in_tree| results[own] = sums[in_tree]);
        Ok(results)
    }
}

/// Calls `visit(own place, place in the tree's order)` for each of `length` doubles, of which a point has `doubles`.
fn for_each_place(order: &[usize], doubles: usize, length: usize, mut visit: impl FnMut(usize, usize)) {
    for start in (0..length).step_by(order.len() * doubles) {
        for (place, &point) in order.iter().enumerate() {
            (0..doubles).for_each(|k| visit(start + point * doubles + k, start + place * doubles + k));
        }
    }
}
