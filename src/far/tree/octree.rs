//! One adaptive octree over the sources and the targets.

use crate::engine::Engine;
use crate::error::Result;
use crate::memory::{collect, copy, grow, zeros};
use crate::vector::{Point, axpy, bounds, max_abs, sub};
use std::ops::Range;

/// The root's half width has this many bits, and its centre is a multiple of 2^-`CENTRE_BITS` of that. So all centres
/// are exact down to cubes of 2^-`DEEPEST` of the largest coordinate, below which none is split.
const WIDTH_BITS: i32 = 4;
const CENTRE_BITS: i32 = 8;
const DEEPEST: i32 = 40;
/// Centres this many times the root's size from the origin have no bits left for those rules.
const MAX_REMOTENESS: f64 = 1e9;

/// A shell's error is relative to its field, so a gradient's grows as the cubes shrink. Hence a field is handed down a few
/// levels only, which is all that a uniform surface has. From this level on, every so many begin anew.
const FIRST_BREAK: usize = 8;
const BREAK_EVERY: usize = 5;

pub struct Cube {
    pub level: usize,
    pub centre: Point,
    pub half_width: f64,
    /// Its sources and its targets, in the tree's order.
    pub points: [Range<usize>; 2],
    /// The largest clearance among them.
    pub clearance: f64,
    /// The root is its own.
    pub parent: usize,
    pub children: Range<usize>,
}

impl Cube {
    pub fn is_leaf(&self) -> bool {
        self.children.is_empty()
    }

    /// Whether its shells exchange fields with its parent's, if both have any.
    pub fn is_joined(&self) -> bool {
        self.level < FIRST_BREAK || !(self.level - FIRST_BREAK).is_multiple_of(BREAK_EVERY)
    }

    /// The widest gap along an axis; 0 or less if they touch.
    pub fn gap(&self, other: &Self) -> f64 {
        max_abs(&sub(self.centre, other.centre)) - self.half_width - other.half_width
    }
}

/// Points, and for each the distance within which it must be summed directly.
#[derive(Clone, Copy)]
pub struct Scatter<'a> {
    pub points: &'a [Point],
    pub clearances: &'a [f64],
}

pub struct Octree {
    /// Level by level, the root first.
    pub cubes: Vec<Cube>,
    /// The number of the source, and of the target, at each place. Equal points keep their order.
    pub orders: [Vec<usize>; 2],
}

impl Octree {
    /// `capacity` gives the points beyond which a cube of a half width is split. Neither set may be empty.
    pub fn new(engine: Engine, sets: [Scatter; 2], capacity: impl Fn(f64) -> usize) -> Result<Self> {
        let [sources, targets] = sets.map(|set| set.points.len());
        let mut tree = Self { cubes: vec![root(sets)], orders: [collect(0..sources)?, collect(0..targets)?] };
        let finest = (max_abs(&tree.cubes[0].centre) + tree.cubes[0].half_width) * 2f64.powi(-DEEPEST);
        let mut next = 0;
        while let Some(cube) = tree.cubes.get(next) {
            engine.checkpoint()?;
            let count = cube.points[0].len().max(cube.points[1].len());
            let is_wide = cube.half_width > finest && cube.half_width > tree.least_clearance(sets, cube);
            if count > capacity(cube.half_width) && is_wide && !tree.is_one_point(sets, cube) {
                tree.split(sets, next)?;
            }
            next += 1;
        }
        Ok(tree)
    }

    /// A cube, its parent, and so on to the root.
    pub fn lineage(&self, cube: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(cube), |&cube| (cube > 0).then_some(self.cubes[cube].parent))
    }

    fn members(&self, cube: &Cube, set: usize) -> &[usize] {
        &self.orders[set][cube.points[set].clone()]
    }

    /// That of a set in which no point could use a smaller cube.
    fn least_clearance(&self, sets: [Scatter; 2], cube: &Cube) -> f64 {
        let least = |set: usize| self.members(cube, set).iter().map(|&k| sets[set].clearances[k]).reduce(f64::min);
        (0..2).filter_map(least).fold(f64::INFINITY, f64::min)
    }

    fn is_one_point(&self, sets: [Scatter; 2], cube: &Cube) -> bool {
        let mut points = (0..2).flat_map(|set| self.members(cube, set).iter().map(move |&k| sets[set].points[k]));
        points.next().is_none_or(|first| points.all(|point| point == first))
    }

    fn split(&mut self, sets: [Scatter; 2], parent: usize) -> Result<()> {
        let Cube { level, centre, half_width, .. } = self.cubes[parent];
        let mut clearances = [0f64; 8];
        let mut starts = [[0; 9]; 2];
        for set in 0..2 {
            let range = self.cubes[parent].points[set].clone();
            starts[set] = sort_by_octant(sets[set], centre, &mut self.orders[set][range.clone()], &mut clearances)?
                .map(|start| range.start + start);
        }
        let first = self.cubes.len();
        grow(&mut self.cubes, 8)?;
        for octant in 0..8 {
            let points = starts.map(|starts| starts[octant]..starts[octant + 1]);
            if points.iter().any(|range| !range.is_empty()) {
                let corner = [0, 1, 2].map(|c| if octant >> c & 1 == 1 { 1.0 } else { -1.0 });
                self.cubes.push(Cube {
                    level: level + 1,
                    centre: axpy(corner, half_width / 2.0, centre),
                    half_width: half_width / 2.0,
                    points,
                    clearance: clearances[octant],
                    parent,
                    children: 0..0,
                });
            }
        }
        self.cubes[parent].children = first..self.cubes.len();
        Ok(())
    }
}

fn root(sets: [Scatter; 2]) -> Cube {
    let [low, high] = bounds(sets.iter().flat_map(|set| set.points.iter().copied()));
    let remoteness = max_abs(&low).max(max_abs(&high)) / MAX_REMOTENESS;
    // Rounding the centre takes some room.
    let needed =
        (max_abs(&sub(high, low)) / 2.0).max(remoteness).max(f64::MIN_POSITIVE) * (1.0 + 2f64.powi(-CENTRE_BITS));
    let unit = (needed.log2().ceil() - f64::from(WIDTH_BITS)).exp2();
    let half_width = (needed / unit).ceil() * unit;
    let step = half_width * 2f64.powi(-CENTRE_BITS);
    Cube {
        level: 0,
        centre: [0, 1, 2].map(|c| ((low[c] + high[c]) / (2.0 * step)).round() * step),
        half_width,
        points: sets.map(|set| 0..set.points.len()),
        clearance: sets.iter().map(|set| max_abs(set.clearances)).fold(0.0, f64::max),
        parent: 0,
        children: 0..0,
    }
}

/// A stable sort, which also raises each octant's clearance. It returns where each octant starts, and the end.
fn sort_by_octant(set: Scatter, centre: Point, members: &mut [usize], clearances: &mut [f64; 8]) -> Result<[usize; 9]> {
    let mut octants = zeros::<u8>(members.len())?;
    let mut starts = [0; 9];
    for (slot, &member) in octants.iter_mut().zip(&*members) {
        let octant: usize = (0..3).map(|c| usize::from(set.points[member][c] >= centre[c]) << c).sum();
        *slot = octant as u8;
        starts[octant + 1] += 1;
        clearances[octant] = clearances[octant].max(set.clearances[member]);
    }
    (0..8).for_each(|octant| starts[octant + 1] += starts[octant]);
    let mut places = starts;
    for (octant, member) in octants.into_iter().zip(copy(members)?) {
        members[places[usize::from(octant)]] = member;
        places[usize::from(octant)] += 1;
    }
    Ok(starts)
}
