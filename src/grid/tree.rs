//! A tree of spheres over rectangles of a grid, to find the parts of a surface near a point.

use super::uniform::Grid;
use crate::error::Result;
use crate::memory::grow;
use crate::vector::{Point, add, bounds, distance, dot, scale, sub};

/// How far the surface around a node reaches, in the sum of its cell's sides: a half, and a fifth more for its bending.
const CELL_REACH: f64 = 0.6;
/// Smaller leaves fit a region more closely, but a search finds more of them.
const LEAF_NODES: usize = 12;

/// The nodes from `first` up to `end`, with the surface up to half a cell around them.
#[derive(Clone, Copy)]
pub struct Patch {
    pub first: [usize; 2],
    pub end: [usize; 2],
    /// The longest side of a cell in each direction.
    pub sides: [f64; 2],
    centre: Point,
    radius: f64,
    /// The index of the first patch that is not part of this one.
    next: usize,
}

impl Patch {
    /// (iu, iv) of each node.
    pub fn nodes(&self) -> impl Iterator<Item = [usize; 2]> + use<> {
        let Self { first, end, .. } = *self;
        (first[1]..end[1]).flat_map(move |iv| (first[0]..end[0]).map(move |iu| [iu, iv]))
    }

    #[inline]
    pub fn reaches(&self, point: Point, within: f64) -> bool {
        let offset = sub(point, self.centre);
        dot(offset, offset) <= (self.radius + within).powi(2)
    }
}

/// Patches in depth-first order.
pub struct Tree(Vec<Patch>);

impl Tree {
    pub fn new(grid: &Grid, points: &[Point]) -> Result<Self> {
        let mut tree = Self(Vec::new());
        tree.add(grid, points, [0; 2], grid.size())?;
        Ok(tree)
    }

    fn add(&mut self, grid: &Grid, points: &[Point], first: [usize; 2], end: [usize; 2]) -> Result<Patch> {
        let at = |iu: usize, iv: usize| points[iu + grid.nu * iv];
        let sides = |iu: usize, iv: usize| {
            let step = |by| grid.point_beside(points, [iu, iv], by).map_or(0.0, |other| distance(other, at(iu, iv)));
            [step([1, 0]).max(step([-1, 0])), step([0, 1]).max(step([0, -1]))]
        };
        let longest = |a: [f64; 2], b: [f64; 2]| [a[0].max(b[0]), a[1].max(b[1])];
        let index = self.0.len();
        let counts = [end[0] - first[0], end[1] - first[1]];
        let mut patch = Patch { first, end, sides: [0.0; 2], centre: [0.0; 3], radius: 0.0, next: 0 };
        grow(&mut self.0, 1)?;
        self.0.push(patch);
        if counts[0] * counts[1] <= LEAF_NODES {
            let leaf = patch;
            let nodes = || leaf.nodes();
            let [low, high] = bounds(nodes().map(|[iu, iv]| at(iu, iv)));
            patch.centre = scale(add(low, high), 0.5);
            patch.sides = nodes().map(|[iu, iv]| sides(iu, iv)).fold([0.0; 2], longest);
            let spread = nodes().map(|[iu, iv]| distance(at(iu, iv), patch.centre)).fold(0.0, f64::max);
            patch.radius = spread + CELL_REACH * (patch.sides[0] + patch.sides[1]);
        } else {
            let cell = sides(first[0] + counts[0] / 2, first[1] + counts[1] / 2);
            let axis =
                usize::from((counts[1] - 1) as f64 * cell[1] > (counts[0] - 1) as f64 * cell[0] || counts[0] == 1);
            let mut cut_end = end;
            let mut cut_first = first;
            (cut_end[axis], cut_first[axis]) = (first[axis] + counts[axis] / 2, first[axis] + counts[axis] / 2);
            let halves = [self.add(grid, points, first, cut_end)?, self.add(grid, points, cut_first, end)?];
            patch.centre = scale(add(halves[0].centre, halves[1].centre), 0.5);
            patch.radius = distance(halves[0].centre, patch.centre) + halves[0].radius.max(halves[1].radius);
            patch.sides = longest(halves[0].sides, halves[1].sides);
        }
        patch.next = self.0.len();
        self.0[index] = patch;
        Ok(patch)
    }

    /// The longest sides of any cell.
    pub fn sides(&self) -> [f64; 2] {
        self.0[0].sides
    }

    /// Replaces `found` by the leaves that may come `within` a distance of the point.
    pub fn near(&self, point: Point, within: f64, found: &mut Vec<Patch>) -> Result<()> {
        found.clear();
        let mut index = 0;
        while let Some(patch) = self.0.get(index) {
            let reaches = patch.reaches(point, within);
            if reaches && patch.next == index + 1 {
                grow(found, 1)?;
                found.push(*patch);
            }
            index = if reaches { index + 1 } else { patch.next };
        }
        Ok(())
    }
}

/// The longest sides among the patches that come `within` a distance of the point.
pub fn sides_near(patches: &[Patch], point: Point, within: f64) -> [f64; 2] {
    let near = patches.iter().filter(|patch| patch.reaches(point, within));
    near.fold([0.0; 2], |sides, patch| [patch.sides[0].max(sides[0]), patch.sides[1].max(sides[1])])
}
