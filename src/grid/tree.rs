//! A tree of spheres over rectangles of a grid, to find the parts of a surface near a point.

use super::uniform::Grid;
use crate::error::{Result, ensure};
use crate::memory::grow;
use crate::vector::{Point, add, axpy, bounds, cross, distance, dot, norm, scale, sub};

/// How far the surface around a node reaches, in the sum of its cell's sides: a half, and a fifth more for its bending.
const CELL_REACH: f64 = 0.6;
/// Smaller leaves fit a region more closely, but a search finds more of them.
const LEAF_NODES: usize = 12;
/// The least sine of the angle between the two periods of a sheet.
const MIN_SINE: f64 = 1e-3;

/// The nodes from `first` up to `end`, with the surface up to half a cell around them.
#[derive(Clone, Copy)]
pub struct Patch {
    pub first: [usize; 2],
    pub end: [usize; 2],
    /// The longest side of a cell in each direction.
    pub sides: [f64; 2],
    /// How many periods of a sheet or pipe away this image of it lies.
    pub periods: [i32; 2],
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

pub struct Tree {
    /// In depth-first order.
    patches: Vec<Patch>,
    /// The translations of a sheet or pipe, and the most periods of each that a unit of distance spans.
    shifts: [Point; 2],
    periods_per_length: [f64; 2],
}

impl Tree {
    /// Over the first so many `rows`.
    pub fn new(grid: &Grid, points: &[Point], rows: usize) -> Result<Self> {
        let shifts = grid.shifts();
        let lengths = shifts.map(norm);
        let sine =
            if lengths.contains(&0.0) { 1.0 } else { norm(cross(shifts[0], shifts[1])) / (lengths[0] * lengths[1]) };
        ensure!(
            sine >= MIN_SINE,
            Geometry,
            "the periods {shifts:?} are all but parallel, so the images overlap; for a pipe, let one direction close on itself"
        );
        let periods_per_length = lengths.map(|length| if length == 0.0 { 0.0 } else { 1.0 / (length * sine) });
        let mut tree = Self { patches: Vec::new(), shifts, periods_per_length };
        tree.add(grid, points, [0; 2], [grid.nu, rows])?;
        Ok(tree)
    }

    fn add(&mut self, grid: &Grid, points: &[Point], first: [usize; 2], end: [usize; 2]) -> Result<Patch> {
        let at = |iu: usize, iv: usize| points[iu + grid.nu * iv];
        let sides = |iu: usize, iv: usize| {
            let step = |by| grid.point_beside(points, [iu, iv], by).map_or(0.0, |other| distance(other, at(iu, iv)));
            [step([1, 0]).max(step([-1, 0])), step([0, 1]).max(step([0, -1]))]
        };
        let longest = |a: [f64; 2], b: [f64; 2]| [a[0].max(b[0]), a[1].max(b[1])];
        let index = self.patches.len();
        let counts = [end[0] - first[0], end[1] - first[1]];
        let mut patch = Patch { first, end, sides: [0.0; 2], periods: [0; 2], centre: [0.0; 3], radius: 0.0, next: 0 };
        grow(&mut self.patches, 1)?;
        self.patches.push(patch);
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
        patch.next = self.patches.len();
        self.patches[index] = patch;
        Ok(patch)
    }

    /// The longest sides of any cell.
    pub fn sides(&self) -> [f64; 2] {
        self.patches[0].sides
    }

    /// Those of the first period.
    pub fn leaves(&self) -> impl Iterator<Item = &Patch> {
        self.patches.iter().enumerate().filter(|(index, patch)| patch.next == index + 1).map(|(_, patch)| patch)
    }

    /// Replaces `found` by the leaves that may meet one, itself among them.
    pub fn neighbours(&self, leaf: &Patch, found: &mut Vec<Patch>) -> Result<()> {
        self.near(leaf.centre, leaf.radius, found)
    }

    /// Replaces `found` by the leaves, and their images, that may come `within` a distance of the point.
    pub fn near(&self, point: Point, within: f64, found: &mut Vec<Patch>) -> Result<()> {
        found.clear();
        let root = &self.patches[0];
        let farthest = distance(point, root.centre) + root.radius + within;
        let [along_u, along_v] = self.periods_per_length.map(|rate| (rate * farthest) as i32);
        for periods in (-along_v..=along_v).flat_map(|v| (-along_u..=along_u).map(move |u| [u, v])) {
            let shift = axpy(self.shifts[0], periods[0].into(), scale(self.shifts[1], periods[1].into()));
            let known = found.len();
            self.add_near(sub(point, shift), within, found)?;
            if periods != [0; 2] {
                found[known..]
                    .iter_mut()
                    .for_each(|leaf| *leaf = Patch { periods, centre: add(leaf.centre, shift), ..*leaf });
            }
        }
        Ok(())
    }

    /// Whether any leaf of the first period may come `within` a distance of the point.
    pub fn reaches(&self, point: Point, within: f64) -> bool {
        let mut index = 0;
        while let Some(patch) = self.patches.get(index) {
            match patch.reaches(point, within) {
                true if patch.next == index + 1 => return true,
                true => index += 1,
                false => index = patch.next,
            }
        }
        false
    }

    fn add_near(&self, point: Point, within: f64, found: &mut Vec<Patch>) -> Result<()> {
        let mut index = 0;
        while let Some(patch) = self.patches.get(index) {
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
