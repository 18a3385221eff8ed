//! Finds the mistakes that people make in grids, and names them.
//!
//! The tool is the sixth difference along grid lines. It is small on a resolved surface and about even on a
//! coarse one, but a jump or a kink confines it to a few nodes.

use super::taylor::Given;
use super::{Edge, Grid};
use crate::error::{Result, ensure, fail, nth};
use crate::memory::zeros;
use crate::vector::{Point, add, axpy, distance, dot, norm, scale, sub};

const AXES: [&str; 2] = ["u", "v"];
/// Mistakes that affect a whole grid show on this many of its lines.
const SAMPLED_LINES: usize = 32;
/// The least area of a cell over its longer side squared.
const MIN_SHAPE: f64 = 1e-6;

/// Squared differences at each position along some lines, summed over the lines.
pub struct Profile {
    /// One line with three more nodes at either end.
    line: Vec<Point>,
    /// From node i to node i + 1.
    steps: Vec<f64>,
    sixth: Vec<f64>,
}

impl Profile {
    pub fn new(n: usize) -> Result<Self> {
        Ok(Self { line: zeros(n + 6)?, steps: zeros(n)?, sixth: zeros(n)? })
    }

    /// The profile along `axis` of a grid whose node number k is at `point(k)`.
    fn sampled(size: [usize; 2], axis: usize, edge: Edge, point: &dyn Fn(usize) -> Point) -> Result<Self> {
        let mut profile = Self::new(size[axis])?;
        let (strides, lines) = ([1, size[0]], size[1 - axis]);
        let taken = lines.min(SAMPLED_LINES);
        for line in (0..taken).map(|k| k * lines / taken) {
            profile.add_line(edge, |i| point(i * strides[axis] + line * strides[1 - axis]));
        }
        Ok(profile)
    }

    fn add_line(&mut self, edge: Edge, point: impl Fn(usize) -> Point) {
        let n = self.steps.len();
        for i in 0..n {
            self.line[i + 3] = point(i);
        }
        for i in 0..3 {
            self.line[i] = sub(self.line[n + i], edge.shift());
            self.line[n + 3 + i] = add(self.line[3 + i], edge.shift());
        }
        for (i, p) in self.line.windows(7).enumerate() {
            let pair = |k: usize| add(sub(p[3 - k], p[3]), sub(p[3 + k], p[3]));
            let (step, sixth) = (sub(p[4], p[3]), axpy(pair(1), 15.0, axpy(pair(2), -6.0, pair(3))));
            self.steps[i] += dot(step, step);
            self.sixth[i] += dot(sixth, sixth);
        }
        if edge == Edge::Open {
            self.steps[n - 1] = self.steps[n - 2];
            let (first, last) = if n > 6 { (self.sixth[3], self.sixth[n - 4]) } else { (0.0, 0.0) };
            self.sixth[..3].fill(first);
            self.sixth[n - 3..].fill(last);
        }
    }

    /// The sixth difference over the step, in the mean.
    fn roughness(&self) -> f64 {
        (self.sixth.iter().sum::<f64>() / self.steps.iter().sum::<f64>()).sqrt()
    }

    /// Where the sixth difference exceeds `size` steps and `contrast` times its values a little way off.
    fn spike(&self, size: f64, contrast: f64) -> Option<usize> {
        let n = self.steps.len();
        let candidates = (0..n).filter(|&i| n >= 12 && self.sixth[i] > size * size * self.steps[i]);
        let isolated = |&i: &usize| {
            let mut nearby = (4..=5).flat_map(|k| [(i + k) % n, (i + n - k) % n]);
            nearby.all(|k| self.sixth[i] > contrast * contrast * self.sixth[k])
        };
        candidates.filter(isolated).max_by(|&a, &b| self.sixth[a].total_cmp(&self.sixth[b]))
    }

    /// The step from the last node to the first, over the steps beside it.
    fn seam_ratio(&self) -> f64 {
        let n = self.steps.len();
        (self.steps[n - 1] / self.steps[0].max(self.steps[n - 2])).sqrt()
    }
}

/// The checks that concern a whole grid.
pub fn check_lines(grid: &Grid, points: &[Point]) -> Result<()> {
    let profiles = |size: [usize; 2], point: &dyn Fn(usize) -> Point| -> Result<[Profile; 2]> {
        Ok([Profile::sampled(size, 0, grid.edges[0], point)?, Profile::sampled(size, 1, grid.edges[1], point)?])
    };
    let roughness = |pair: &[Profile; 2]| pair[0].roughness().max(pair[1].roughness());
    let own = profiles(grid.size(), &|k| points[k])?;
    let (nu, nv, flat) = (grid.nu, grid.nv, points.as_flattened());
    for axis in 0..2 {
        let (name, n) = (AXES[axis], grid.size()[axis] - 1);
        ensure!(
            own[axis].seam_ratio() > 0.01 || own[axis].seam_ratio().is_nan(),
            Geometry,
            "the last line of nodes in {name} repeats the first (a repeated seam, as from linspace with its end point); \
             drop it and pass n{name} = {n}"
        );
    }
    let check =
        |pair: &[Profile; 2]| (0..2).try_for_each(|axis| check_profile(&pair[axis], AXES[axis], grid.edges[axis]));
    let verdict = check(&own);
    if verdict.is_err() || roughness(&own) > 1e-3 {
        let planar = |k: usize| [flat[k], flat[k + nu * nv], flat[k + 2 * nu * nv]];
        let better = |other: [Profile; 2]| {
            roughness(&other) < 0.3 * roughness(&own) || (verdict.is_err() && check(&other).is_ok())
        };
        ensure!(
            !better(profiles([nv, nu], &|k| points[k])?),
            Geometry,
            "nu = {nu} and nv = {nv} seem swapped: xyz is smooth only as {nv} x {nu}; nu counts the index that varies fastest"
        );
        ensure!(
            !better(profiles([nu, nv], &planar)?) && !better(profiles([nv, nu], &planar)?),
            Geometry,
            "xyz seems to hold all x, then all y, then all z (N x 3 in Fortran order); transpose it to 3 x N, or pass strides"
        );
    }
    check_poles(grid, points)?;
    verdict?;
    let tiny = 1e-10 * dot(sub(points[1], points[0]), sub(points[1], points[0]));
    if let Some(k) = points[1..].iter().position(|&p| dot(sub(p, points[0]), sub(p, points[0])) <= tiny) {
        let (iu, iv) = ((k + 1) % nu, (k + 1) / nu);
        fail!(
            Geometry,
            "node ({}, {}) repeats the first: the grid covers the surface more than once; give one turn each way",
            nth(iu),
            nth(iv)
        );
    }
    Ok(())
}

fn check_profile(profile: &Profile, axis: &str, edge: Edge) -> Result<()> {
    let (n, ratio) = (profile.steps.len(), profile.seam_ratio());
    let spike = profile.spike(3e-4, 30.0).or_else(|| profile.spike(1.0, 6.0));
    ensure!(
        edge == Edge::Open
            || (ratio < 2.5 && spike.is_none_or(|i| (i != 0 && i != n - 1) || (ratio - 1.0).abs() < 0.5)),
        Geometry,
        "the grid does not close in {axis}: its step across the seam is {ratio:.3} times the steps beside it. One field \
         period or an open patch needs its own constructor, and a latitude-longitude sphere has degenerate poles"
    );
    if let Some(i) = spike {
        fail!(
            Geometry,
            "the grid is not smooth at i{axis} = {i}: the spacing jumps or is uneven there, or the surface has an edge; \
             sample a smooth surface uniformly in its parameters"
        );
    }
    ensure!(
        profile.roughness() < 14.0,
        Geometry,
        "xyz is not a smooth grid along {axis}; check nu, nv and the layout xyz(3, nu, nv), or use more nodes"
    );
    Ok(())
}

/// Refuses a grid line that has shrunk to a point.
fn check_poles(grid: &Grid, points: &[Point]) -> Result<()> {
    let (size, strides) = (grid.size(), [1, grid.nu]);
    for axis in 0..2 {
        for line in 0..size[1 - axis] {
            let at = |i: usize| points[i * strides[axis] + line * strides[1 - axis]];
            ensure!(
                (1..size[axis]).any(|i| distance(at(i), at(0)) > 1e-7 * grid.diameter()),
                Geometry,
                "all nodes with i{} = {line} coincide: a degenerate line, as at the pole of a latitude-longitude sphere; \
                 the rule needs a regular grid, which among closed shapes only a torus has",
                AXES[1 - axis]
            );
        }
    }
    Ok(())
}

/// Looks along one row for a stray node, and for a fold between it and the row before.
pub fn check_row(grid: &Grid, points: &[Point], iv: usize, profile: &mut Profile) -> Result<()> {
    let nu = grid.nu;
    let row = &points[nu * iv..][..nu];
    profile.steps.fill(0.0);
    profile.sixth.fill(0.0);
    profile.add_line(grid.edges[0], |iu| row[iu]);
    if let Some(iu) = profile.spike(0.03, 100.0) {
        fail!(
            Geometry,
            "the grid is not smooth at node ({}, {}); mend that point, or use more nodes",
            nth(iu),
            nth(iv)
        );
    }
    if iv == 0 {
        return Ok(());
    }
    let before = &points[nu * (iv - 1)..][..nu];
    let reversed = |a: Point, b: Point| dot(a, b) < 0.0 && dot(a, b) < -0.5 * norm(a) * norm(b);
    for iu in 1..nu {
        let along_u = reversed(sub(row[iu], row[iu - 1]), sub(before[iu], before[iu - 1]));
        ensure!(
            !along_u && !reversed(sub(row[iu], before[iu]), sub(row[iu - 1], before[iu - 1])),
            Geometry,
            "the grid folds over next to node ({iu}, {iv}): the surface is degenerate or crosses itself there"
        );
    }
    Ok(())
}

#[inline]
pub fn check_cell(tangents: [Point; 2], area: f64, [iu, iv]: [usize; 2]) -> Result<()> {
    let longer = dot(tangents[0], tangents[0]).max(dot(tangents[1], tangents[1]));
    ensure!(
        area > MIN_SHAPE * longer,
        Geometry,
        "node ({iu}, {iv}) is degenerate: its cell has sides {:.3e} and {:.3e} but area {area:.3e}; use a regular grid",
        norm(tangents[0]),
        norm(tangents[1])
    );
    Ok(())
}

/// `thickness` is the volume over the area times the diameter.
pub fn check_volume(thickness: f64) -> Result<()> {
    ensure!(
        thickness > 1e-8,
        Geometry,
        "the surface encloses no volume: it is flat, or degenerate like a sphere covered twice"
    );
    Ok(())
}

/// Checks that given derivatives belong to the points, by Hermite's rule for each step.
pub fn check_derivatives(grid: &Grid, points: &[Point], given: &Given) -> Result<()> {
    for (axis, first, second) in [(0, 1, 3), (1, 2, 5)] {
        let (stride, mut miss, mut length) = ([1, grid.nu][axis], 0.0, 0.0);
        for k in (0..points.len()).filter(|k| k / stride % grid.size()[axis] > 0) {
            let (a, b, step) = (given.of_node(k - stride), given.of_node(k), sub(points[k], points[k - stride]));
            let predicted = axpy(sub(a[second], b[second]), 1.0 / 6.0, scale(add(a[first], b[first]), 0.5));
            (miss, length) = (miss + distance(predicted, step), length + norm(step));
        }
        ensure!(
            miss <= 0.03 * length,
            Geometry,
            "the derivatives in {0} miss the steps between the points by {1:.0}%; check the spacing h{0} and their order",
            AXES[axis],
            100.0 * miss / length
        );
    }
    Ok(())
}
