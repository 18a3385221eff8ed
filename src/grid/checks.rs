//! Finds the mistakes that people make in grids, and names them.
//!
//! The tool is the sixth difference along grid lines. It is small on a resolved surface and about even on a
//! coarse one, but a jump or a kink confines it to a few nodes. A sharp bend of a smooth surface can look the
//! same, so points that are band-limited are exempt, and a spike that could be either gets only a warning.

use super::caps::check_not_a_sphere;
use super::fourier::amplitudes;
use super::given::Given;
use super::profile::{Profile, Spike};
use super::uniform::{Edge, Grid, View};
use crate::engine::Engine;
use crate::error::{ByBase, Result, ensure, fail, nth};
use crate::memory::collect;
use crate::vector::{Point, add, axpy, distance, dot, max_abs, norm, scale, sub};

const AXES: [&str; 2] = ["u", "v"];

/// A fault that runs across the grid: one far above a resolved surface's differences, or a gross one on a coarse grid.
const FAULTS: [Spike; 2] = [Spike { steps: 3e-4, contrast: 30.0 }, Spike { steps: 1.0, contrast: 15.0 }];
/// A gross fault on a coarser grid still, or a sharp bend: a tokamak's X-point reaches a contrast of 10.
const DOUBT: Spike = Spike { steps: 1.0, contrast: 6.0 };
/// A fault along one line. Single lines are noisier than their sum, so it must stand out more.
const LOCAL_FAULT: Spike = Spike { steps: 0.03, contrast: 100.0 };
/// A stray node adds the same vector to its differences in all directions, and a ridge does not. They count as the
/// same if they are within this share of the one in u.
const STRAY_MISMATCH: f64 = 0.5;
/// Random points have a roughness of sqrt(924/2) = 21.5, and a circle of four nodes one of 5.7.
const MAX_ROUGHNESS: f64 = 14.0;
/// Below this roughness a grid is surely laid out as it should be.
const PLAINLY_SMOOTH: f64 = 1e-3;
/// Another layout is the intended one if its roughness is below this share of the given one's.
const SMOOTHER: f64 = 0.3;
/// A step across a seam is none below the first share of its neighbours, and a gap above the second.
const SEAM_STEP: [f64; 2] = [0.01, 2.5];
/// Modes below this share of the largest coordinate are round-off.
const EMPTY_MODE: f64 = 1e-13;

/// What is known of a grid's points.
#[derive(Clone, Copy, PartialEq)]
pub enum Trust {
    Nothing,
    /// The library sampled them from Fourier modes.
    Smooth,
}

/// Checks the points of a whole grid, and names a fault in the terms of the caller's `view`.
pub fn check_grid(engine: Engine, grid: &Grid, points: &[Point], view: View, trust: Trust) -> Result<()> {
    let checker = Checker { grid, points, view };
    let verdict = checker.check_all(engine, trust);
    if trust == Trust::Nothing && grid.is_closed() && view.copies == 1 {
        check_not_a_sphere(grid.size(), points, verdict.is_err())?;
    }
    verdict
}

struct Checker<'a> {
    grid: &'a Grid,
    points: &'a [Point],
    view: View,
}

impl Checker<'_> {
    fn check_all(&self, engine: Engine, trust: Trust) -> Result<()> {
        if trust == Trust::Nothing {
            self.check_smoothness(engine)?;
        }
        self.check_poles()?;
        self.check_cover()?;
        engine.each(5.0 * self.points.len() as f64, 1..self.grid.nv, |iv| self.check_fold(iv))
    }

    /// Of the faults that explain a rough grid, it names the most specific.
    fn check_smoothness(&self, engine: Engine) -> Result<()> {
        let profiles = Profile::of_grid(self.grid.size(), self.grid.edges, &|k| self.points[k])?;
        self.check_seams(&profiles)?;
        let mut verdict = Ok(());
        let mut suspect = false;
        for (axis, profile) in profiles.iter().enumerate() {
            let own = self.check_profile(profile, axis);
            if (own.is_err() || profile.spike(DOUBT).is_some()) && !self.is_band_limited(axis)? {
                verdict = verdict.and(own);
                suspect = true;
                engine.warn(rough_warning(axis));
            }
        }
        if suspect || roughness(&profiles) > PLAINLY_SMOOTH {
            self.check_layout(suspect)?;
            self.check_poles()?;
        }
        if (0..2).all(|axis| self.grid.edges[axis] == Edge::Open || closes(&profiles[axis])) {
            self.check_nodes(engine)?;
        }
        verdict
    }

    fn check_seams(&self, profiles: &[Profile; 2]) -> Result<()> {
        if let Some(axis) = (0..2).find(|&axis| profiles[axis].seam_ratio() <= SEAM_STEP[0]) {
            ensure!(
                axis == 0 || !self.view.mirrored,
                Geometry,
                "the first row lies on the plane of symmetry; shift the rows by half a cell, to \
                 phi = pi (iv {} 1/2)/(periods nv) with nv = {}, or give a whole period",
                ByBase("+", "-"),
                self.view.size[1]
            );
            fail!(
                Geometry,
                "the last line of nodes in {0} repeats the first (a repeated seam, as from linspace with its end point); \
                 drop it and pass n{0} = {1}",
                AXES[axis],
                self.view.size[axis] - 1
            );
        }
        Ok(())
    }

    fn check_profile(&self, profile: &Profile, axis: usize) -> Result<()> {
        let name = AXES[axis];
        ensure!(
            self.grid.edges[axis] == Edge::Open || closes(profile),
            Geometry,
            "the grid does not close in {name}: its step across the seam is {:.3} times the steps beside it. One field \
             period, an open patch or a sphere-like body needs its own constructor",
            profile.seam_ratio()
        );
        ensure!(
            axis == 0 || !profile.spike(DOUBT).is_some_and(|row| self.view.is_beside_joint(row)),
            Geometry,
            "the copies of the grid do not join smoothly; check the periods, the domain, and that theta starts at 0 \
             and phi steps evenly without its end point"
        );
        if let Some(index) = fault(profile) {
            fail!(
                Geometry,
                "the grid is not smooth at i{name} = {}: the spacing jumps or is uneven there, or the surface has an \
                 edge; sample a smooth surface uniformly in its parameters",
                nth(self.view.line(axis, index))
            );
        }
        ensure!(
            profile.roughness() < MAX_ROUGHNESS,
            Geometry,
            "xyz is not a smooth grid along {name}; check nu, nv and the layout xyz(3, nu, nv), or use more nodes"
        );
        Ok(())
    }

    /// Whether the modes along an axis end before the grid's. A symmetry empties modes too, but at even intervals, so
    /// the empty run at the top must be longer than any below it.
    fn is_band_limited(&self, axis: usize) -> Result<bool> {
        if self.grid.edges[axis] != Edge::CLOSED {
            return Ok(false);
        }
        let empty = EMPTY_MODE * max_abs(self.grid.corners.as_flattened());
        let modes = amplitudes(self.grid.size(), axis, self.points.as_flattened(), 3)?;
        let mut runs = modes[1..].rsplit(|&size| size > empty).map(<[f64]>::len);
        let top = runs.next().unwrap_or(0);
        Ok(runs.all(|run| run < top))
    }

    /// Refuses the caller's array if it is much smoother in another layout, or, if it is `faulty`, sound in one.
    fn check_layout(&self, faulty: bool) -> Result<()> {
        let [nu, nv] = self.view.size;
        let is_part = nv < self.grid.nv;
        if is_part && (!faulty || nv < Profile::LEAST_OPEN || nu < Profile::LEAST_OPEN) {
            return Ok(());
        }
        let edges = [self.grid.edges[0], if is_part { Edge::Open } else { self.grid.edges[1] }];
        let given = roughness(&Profile::of_grid([nu, nv], edges, &|k| self.points[k])?);
        let better = |size: [usize; 2], point: &dyn Fn(usize) -> Point| -> Result<bool> {
            let other = Profile::of_grid(size, edges, point)?;
            let sound = || {
                (0..2).all(|axis| self.check_profile(&other[axis], axis).is_ok() && other[axis].spike(DOUBT).is_none())
            };
            Ok(roughness(&other) < SMOOTHER * given || (faulty && !is_part && sound()))
        };
        ensure!(
            !better([nv, nu], &|k| self.points[k])?,
            Geometry,
            "nu = {nu} and nv = {nv} seem swapped: xyz is smooth only as {nv} x {nu}; nu counts the index that varies fastest"
        );
        let flat = self.points.as_flattened();
        let planar = |k: usize| [flat[k], flat[k + nu * nv], flat[k + 2 * nu * nv]];
        ensure!(
            !better([nu, nv], &planar)? && !better([nv, nu], &planar)?,
            Geometry,
            "xyz seems to hold all x, then all y, then all z (N x 3 in Fortran order); transpose it to 3 x N, or pass strides"
        );
        Ok(())
    }

    /// Refuses a grid line that has shrunk to a point.
    fn check_poles(&self) -> Result<()> {
        let size = self.grid.size();
        let strides = [1, self.grid.nu];
        for axis in 0..2 {
            for line in 0..size[1 - axis] {
                let at = |i: usize| self.points[i * strides[axis] + line * strides[1 - axis]];
                ensure!(
                    (1..size[axis]).any(|i| distance(at(i), at(0)) > 1e-7 * self.grid.diameter()),
                    Geometry,
                    "all nodes with i{} = {} coincide: a degenerate line, as at the pole of a latitude-longitude sphere; \
                     a sphere-like body needs zt_surface_create_sphere",
                    AXES[1 - axis],
                    nth(self.view.line(1 - axis, line))
                );
            }
        }
        Ok(())
    }

    /// Refuses a grid that comes back to its first node.
    fn check_cover(&self) -> Result<()> {
        let square = |point: Point| dot(sub(point, self.points[0]), sub(point, self.points[0]));
        let tiny = 1e-10 * square(self.points[1]);
        if let Some(node) = (1..self.points.len()).find(|&node| square(self.points[node]) <= tiny) {
            fail!(
                Geometry,
                "{} repeats the first: the grid covers the surface more than once; give one turn each way",
                self.view.node(node % self.grid.nu, node / self.grid.nu)
            );
        }
        Ok(())
    }

    /// Looks along each row for a stray node.
    fn check_nodes(&self, engine: Engine) -> Result<()> {
        let nu = self.grid.nu;
        let mut spikes = collect((0..self.grid.nv).map(|_| None))?;
        let cost = 10.0 * self.points.len() as f64;
        engine.run(
            cost,
            spikes.iter_mut().enumerate(),
            || Profile::new(nu),
            |profile, (iv, spike)| {
                profile.clear();
                profile.add_line(self.grid.edges[0], |iu| self.points[iu + nu * iv]);
                *spike = profile.spike(LOCAL_FAULT);
                Ok(())
            },
        )?;
        if spikes.iter().any(Option::is_some) && !self.is_band_limited(0)? {
            let mut nodes = spikes.iter().enumerate().filter_map(|(iv, iu)| Some([(*iu)?, iv]));
            if let Some([iu, iv]) = nodes.find(|&node| self.is_stray(node)) {
                fail!(
                    Geometry,
                    "the grid is not smooth at {}; mend that point, or use more nodes",
                    self.view.node(iu, iv)
                );
            }
            engine.warn(rough_warning(0));
        }
        Ok(())
    }

    fn is_stray(&self, node: [usize; 2]) -> bool {
        // Fourth differences need only two neighbours each way, which the smallest grid has.
        let difference = |direction: [i32; 2]| {
            let term = |(by, factor): (i32, f64)| {
                Some(scale(self.grid.point_beside(self.points, node, direction.map(|step| step * by))?, factor))
            };
            let mut terms = (-2..=2).zip([1.0, -4.0, 6.0, -4.0, 1.0]);
            terms.try_fold([0.0; 3], |sum, entry| Some(add(sum, term(entry)?)))
        };
        // Beside an open edge there is no telling, and the spike alone decides.
        let is_same = |(along_u, other): (Point, Point)| distance(along_u, other) < STRAY_MISMATCH * norm(along_u);
        [[0, 1], [1, 1], [1, -1]].into_iter().all(|other| difference([1, 0]).zip(difference(other)).is_none_or(is_same))
    }

    fn check_fold(&self, iv: usize) -> Result<()> {
        let nu = self.grid.nu;
        let (before, row) = self.points[nu * (iv - 1)..][..2 * nu].split_at(nu);
        let reversed = |a: Point, b: Point| dot(a, b) < 0.0 && dot(a, b) < -0.5 * norm(a) * norm(b);
        for iu in 1..nu {
            let along_u = reversed(sub(row[iu], row[iu - 1]), sub(before[iu], before[iu - 1]));
            ensure!(
                !along_u && !reversed(sub(row[iu], before[iu]), sub(row[iu - 1], before[iu - 1])),
                Geometry,
                "the grid folds over next to {}: the surface is degenerate or crosses itself there, or needs more nodes",
                self.view.node(iu, iv)
            );
        }
        Ok(())
    }
}

fn roughness(profiles: &[Profile; 2]) -> f64 {
    profiles[0].roughness().max(profiles[1].roughness())
}

fn fault(profile: &Profile) -> Option<usize> {
    FAULTS.iter().find_map(|&spike| profile.spike(spike))
}

/// A spike at the seam is a gap if the step there is also out of line.
fn closes(profile: &Profile) -> bool {
    let ratio = profile.seam_ratio();
    let at_seam = fault(profile).or_else(|| profile.spike(DOUBT)).is_some_and(|index| profile.is_end(index));
    ratio < SEAM_STEP[1] && !(at_seam && (ratio - 1.0).abs() >= 0.5)
}

fn rough_warning(axis: usize) -> String {
    format!(
        "the grid bends within a cell or two along {0}, and results hold for the trigonometric interpolant of the \
         points; look for an edge, a stray node, a missing line or a jump in the spacing, and if there is none raise n{0}",
        AXES[axis]
    )
}

/// Checks that given derivatives belong to the points, by Hermite's rule for each step.
pub fn check_derivatives(grid: &Grid, points: &[Point], given: &Given) -> Result<()> {
    for (axis, first, second) in [(0, 1, 3), (1, 2, 5)] {
        let stride = [1, grid.nu][axis];
        let mut miss = 0.0;
        let mut length = 0.0;
        for k in (0..points.len()).filter(|k| !(k / stride).is_multiple_of(grid.size()[axis])) {
            let a = given.of_node(k - stride);
            let b = given.of_node(k);
            let step = sub(points[k], points[k - stride]);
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
