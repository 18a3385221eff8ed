//! Finds how much finer than the caller's grid the far sum must be.
//!
//! The trapezoidal rule's error is the integrand's spectrum at the multiples of the sampling frequency, and a
//! density can shift that spectrum by up to its own Nyquist limit. So we measure, along grid lines, how far the
//! spectrum of a model kernel times the first step reaches, and cut the cells until it stops short of that. The
//! lines are spread over the grid and include those through its sharpest nodes.

use super::budget::{ALIAS_SHARE, Budget};
use super::window;
use crate::engine::Engine;
use crate::error::{Result, fail};
use crate::kernel::Integrand;
use crate::memory::{collect, zeros};
use crate::simd::math::half_turns;
use crate::simd::{Lanes, Level, MAX_LANES, dispatch, vectorised};
use crate::surface::Grid;
use crate::surface::fourier::{LineResampler, Transform, smooth_length};
use crate::surface::taylor::Jets;
use crate::surface::tree::{Patch, Tree, sides_near};
use crate::vector::{Point, add, cross, distance, dot, norm, scale, sub};
use num_complex::Complex64;
use std::f64::consts::{PI, TAU};

/// The numbers of parts that a cell's side may be cut into.
const PARTS: [usize; 14] = [1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128];
/// The most sources that oversampling may make of one body.
const MAX_SOURCES: usize = 1 << 25;
const LINES: usize = 23;
const TARGETS: usize = 23;
const ONLOOKERS: usize = 7;
const SHARPEST: usize = 6;

/// The size of a target's row beyond which more sources are the lesser burden.
const MAX_ROW_BYTES: f64 = 262_144.0;

/// What to spare, where the grid could carry the far sum with a wide near field.
#[derive(Clone, Copy, PartialEq)]
pub enum Aim {
    /// The caller may sum over the sources, so keep to the nodes if that is bearable.
    FewSources,
    /// The sum is the direct one.
    Speed,
}

pub struct Sampling {
    /// The sources to a cell.
    pub parts: [usize; 2],
    /// The points to a cell that carry the first step: `parts`, unless the kernel is confined.
    pub carrier: [usize; 2],
    /// Whether damping confines the kernel to the reach of the levels, so that they can replace the far sum's near
    /// terms altogether, and the nodes serve as its sources however coarse they are.
    pub confined: bool,
    /// By how much the measured spectrum, in radians to a cell, passes that of a flat surface.
    pub excess: [f64; 2],
}

/// The width of the first step at a point, and the leaves within its reach, if any.
pub fn first_width(
    budget: &Budget,
    tree: &Tree,
    parts: [usize; 2],
    point: Point,
    near: &mut Vec<Patch>,
) -> Result<f64> {
    let mut width = budget.first_width(tree.sides(), parts);
    tree.near(point, budget.radius(0, width), near)?;
    for _ in 0..2 {
        // Smaller cells near the point allow a narrower step, which still reaches no larger cell.
        width = budget.first_width(sides_near(near, point, budget.radius(0, width)), parts);
    }
    near.retain(|patch| width > 0.0 && patch.reaches(point, budget.radius(0, width)));
    Ok(width)
}

pub struct Probe<'a> {
    level: Level,
    budget: &'a Budget,
    integrand: &'a Integrand,
    size: [usize; 2],
    points: &'a [Point],
    tree: &'a Tree,
    tangents: Vec<[Point; 2]>,
}

/// One grid line, finely sampled: coordinates, r_u × r_v, and its length, each padded to whole vectors.
type FineLine = [Vec<f64>; 7];

/// The highest frequency that matters, by how much it passes a flat surface's, and the largest alias.
type Reading = [f64; 3];

impl<'a> Probe<'a> {
    pub fn new(
        engine: Engine,
        budget: &'a Budget,
        integrand: &'a Integrand,
        grid: &Grid,
        points: &'a [Point],
        tree: &'a Tree,
    ) -> Result<Self> {
        let jets = Jets::new(engine, grid, points, 1, 0..grid.nv)?;
        let mut tangents = zeros::<[Point; 2]>(points.len())?;
        engine.run(
            20.0 * points.len() as f64,
            tangents.chunks_mut(grid.nu).enumerate(),
            || jets.row(),
            |row, (iv, slots)| {
                jets.fill(iv, row);
                slots.iter_mut().enumerate().for_each(|(iu, slot)| *slot = [row.vector(1, iu), row.vector(2, iu)]);
                Ok(())
            },
        )?;
        Ok(Self { level: engine.level, budget, integrand, size: grid.size(), points, tree, tangents })
    }

    /// A rough model of a target: the nanoseconds of its direct sum and its row, and the bytes of the row.
    fn cost(&self, parts: [usize; 2]) -> (f64, f64) {
        let sample = || self.tangents.iter().step_by(self.tangents.len() / 1000 + 1);
        let mean = |of: &dyn Fn(&[Point; 2]) -> f64| sample().map(of).sum::<f64>() / sample().count() as f64;
        let radius = self.budget.radius(0, self.budget.first_width(self.tree.sides(), parts));
        let cells = (PI * radius * radius / mean(&|pair| norm(cross(pair[0], pair[1])))).min(self.points.len() as f64);
        let (slots, sources) =
            ((self.integrand.shape().channels * self.integrand.width()) as f64, (parts[0] * parts[1]) as f64);
        let pair = 0.25 * (1.0 + slots / 2.0) * self.integrand.width().pow(2) as f64;
        let bytes = 8.0 * slots * cells * (parts[0].max(2) * parts[1].max(2)) as f64;
        (pair * sources * self.points.len() as f64 + 20.0 * (1.0 + slots / 2.0) * cells * 3.0 * (sources + 1.0), bytes)
    }

    /// The coarsest sampling that carries the far sum, from one that suits the aim.
    pub fn sampling(&self, engine: Engine, aim: Aim) -> Result<Sampling> {
        let mut rungs = [0, 1].map(|a| {
            PARTS.iter().take_while(|&&parts| !self.budget.carries_waves(self.tree.sides()[a], parts)).count()
        });
        let cost = |rungs: [usize; 2]| self.cost(rungs.map(|rung| PARTS[rung.min(PARTS.len() - 1)]));
        if aim == Aim::Speed || cost(rungs).1 > MAX_ROW_BYTES {
            let choices =
                (0..25).map(|k| [rungs[0].max(k % 5), rungs[1].max(k / 5)]).filter(|&rungs| cost(rungs).0.is_finite());
            rungs = choices.min_by(|&a, &b| cost(a).0.total_cmp(&cost(b).0)).unwrap_or(rungs);
        }
        let lines = [self.choose_lines(0)?, self.choose_lines(1)?];
        let mut alias = f64::INFINITY;
        while let [Some(&u), Some(&v)] = rungs.map(|rung| PARTS.get(rung)) {
            if u * v > 1 && u * v * self.points.len() > MAX_SOURCES {
                break;
            }
            let readings = [self.measure(engine, 0, [u, v], &lines[0])?, self.measure(engine, 1, [u, v], &lines[1])?];
            let need = [0, 1].map(|a| readings[a][0] / (TAU * [u, v][a] as f64 - PI));
            if need[0] < 1.0 && need[1] < 1.0 {
                return Ok(Sampling {
                    parts: [u, v],
                    carrier: [u, v],
                    confined: false,
                    excess: readings.map(|reading| reading[1]),
                });
            }
            alias = readings[0][2].max(readings[1][2]);
            (0..2).for_each(|a| rungs[a] += usize::from(need[a] >= 1.0));
        }
        let limit = format!(
            "the far sum would need cells cut more than {} times, or over {MAX_SOURCES} sources",
            PARTS[PARTS.len() - 1]
        );
        if alias < 1e-4 {
            self.budget.check(self.budget.tolerance * (2.0 * alias / self.budget.relative).max(2.0), &limit)?;
        }
        fail!(
            Tolerance,
            "no tolerance can be reached: {limit}; use a finer grid, a smoother surface or a smaller kappa"
        )
    }

    /// Lines along `axis`, each with the nodes that are its targets.
    fn choose_lines(&self, axis: usize) -> Result<Vec<(usize, Vec<usize>)>> {
        let (n, across, strides) = (self.size[axis], self.size[1 - axis], [1, self.size[0]]);
        let turn = |line: usize, i: usize| {
            let tangent = |i: usize| self.tangents[i % n * strides[axis] + line * strides[1 - axis]];
            let change = |a: usize| distance(tangent(i + 1)[a], tangent(i + n - 1)[a]) / norm(tangent(i)[a]);
            change(0).max(change(1))
        };
        let sharpest_on = |line: usize| {
            (0..n).map(|i| (turn(line, i), line, i)).fold((0.0, line, 0), |a, b| if b.0 > a.0 { b } else { a })
        };
        let mut ranked = collect((0..across).map(sharpest_on))?;
        let mut chosen: Vec<_> = (0..LINES.min(across)).map(|k| ranked[k * across / LINES.min(across)]).collect();
        ranked.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        chosen.extend(ranked.iter().take(if across > LINES { SHARPEST } else { 0 }));
        let targets = |line: usize, sharpest: usize| {
            let spread =
                (0..TARGETS.min(n)).map(|k| sharpest + k * n / TARGETS.min(n)).chain([sharpest + 1, sharpest + n - 1]);
            // Some targets look at the line from elsewhere on the surface.
            let elsewhere = (1..=ONLOOKERS)
                .map(|k| (sharpest + (5 * k + line) * n / (ONLOOKERS + 4), line + k * across / (ONLOOKERS + 1)));
            spread
                .map(|i| (i, line))
                .chain(elsewhere)
                .map(|(i, line)| i % n * strides[axis] + line % across * strides[1 - axis])
                .collect()
        };
        Ok(chosen.into_iter().map(|(_, line, sharpest)| (line, targets(line, sharpest))).collect())
    }

    fn measure(
        &self,
        engine: Engine,
        axis: usize,
        parts: [usize; 2],
        lines: &[(usize, Vec<usize>)],
    ) -> Result<Reading> {
        let (n, strides) = (self.size[axis], [1, self.size[0]]);
        // Samples enough to see well past the first alias.
        let length = smooth_length(3 * parts[axis] * n);
        let values = LineResampler::new(n, length, |_| Complex64::ONE)?;
        let slopes = LineResampler::new(n, length, |k| Complex64::new(0.0, TAU * k / n as f64))?;
        let transform = Transform::new(length)?;
        let padded = length.next_multiple_of(MAX_LANES);
        let scratch = || {
            let fine: FineLine = [
                zeros(padded)?,
                zeros(padded)?,
                zeros(padded)?,
                zeros(padded)?,
                zeros(padded)?,
                zeros(padded)?,
                zeros(padded)?,
            ];
            Ok((
                fine,
                zeros::<[Point; 2]>(length)?,
                values.buffers()?,
                zeros::<Complex64>(padded)?,
                transform.scratch()?,
                Vec::new(),
            ))
        };
        let mut readings: Vec<Reading> = vec![[0.0; 3]; lines.len()];
        let cost = (10 * length * TARGETS * lines.len()) as f64;
        engine.run(cost, lines.iter().zip(&mut readings), scratch, |scratch, ((line, targets), reading)| {
            let (fine, tangents, buffers, model, scratch, near) = scratch;
            let node = |i: usize| i * strides[axis] + line * strides[1 - axis];
            for c in 0..3 {
                for (resampler, along) in [(&values, 1 - axis), (&slopes, axis)] {
                    (0..n).for_each(|i| buffers.lines[0][i] = Complex64::new(self.points[node(i)][c], self.tangents[node(i)][1 - axis][c]));
                    resampler.run(buffers, false);
                    for (i, z) in buffers.lines[1].iter().enumerate() {
                        (tangents[i][along][c], fine[c][i]) = if along == axis { (z.re, fine[c][i]) } else { (z.im, z.re) };
                    }
                }
            }
            for (i, pair) in tangents.iter().enumerate() {
                let normal = cross(pair[0], pair[1]);
                [fine[3][i], fine[4][i], fine[5][i], fine[6][i]] = [normal[0], normal[1], normal[2], norm(normal)];
            }
            for &target in targets {
                let (point, tangents) = (self.points[target], self.tangents[target]);
                let width = first_width(self.budget, self.tree, parts, point, near)?;
                dispatch!(self.level, V => self.model::<V>(fine, point, [tangents[axis], tangents[1 - axis]], width, model));
                transform.forward(&mut model[..length], scratch);
                // The lines beside this one, within about a width, add as much each.
                let weight = 2.0 * width * norm(tangents[axis]) / norm(cross(tangents[0], tangents[1])) / (4.0 * PI) * n as f64 / length as f64;
                let amplitude = |k: usize| weight * model[k].norm_sqr().max(model[length - k].norm_sqr()).sqrt();
                let allowed = (ALIAS_SHARE * self.budget.relative).max(8.0 * f64::EPSILON * (1.0 + self.budget.scales.extent / width / 8.0));
                let highest = (1..=length / 2).rev().find(|&k| amplitude(k) > allowed).unwrap_or(0);
                let frequency = TAU * highest as f64 / n as f64;
                let flat = self.budget.bandwidth(0, width, sides_near(near, point, self.budget.radius(0, width))[axis]);
                let alias = (((2 * parts[axis] - 1) * n).div_ceil(2)..=highest).map(amplitude).fold(0.0, f64::max);
                *reading = [reading[0].max(frequency), reading[1].max(frequency - flat), reading[2].max(alias)];
            }
            Ok(())
        })?;
        Ok(readings.iter().fold([0.0; 3], |worst, reading| [0, 1, 2].map(|k| worst[k].max(reading[k]))))
    }

    /// The model kernel along a line: the step over r³, times a sum of the factors that the real ones have.
    fn model<V: Lanes>(&self, fine: &FineLine, point: Point, tangents: [Point; 2], width: f64, out: &mut [Complex64]) {
        let (normal, tangent) = (cross(tangents[0], tangents[1]), scale(tangents[0], 1.0 / norm(tangents[0])));
        // A direction that neither the normal nor its change along the line is perpendicular to.
        let unit_normal = scale(normal, 1.0 / norm(normal));
        let tilted = add(unit_normal, scale(tangent, 0.5));
        let uses_area = self.integrand.shapes().any(|shape| !shape.source_normal);
        let (steep, kappa) = (self.budget.steep, self.integrand.wavenumber());
        vectorised!(V, {
            for (start, out) in (0..).step_by(V::N).zip(out.chunks_exact_mut(V::N)) {
                let y = [V::load(&fine[0][start..]), V::load(&fine[1][start..]), V::load(&fine[2][start..])];
                let normal = [V::load(&fine[3][start..]), V::load(&fine[4][start..]), V::load(&fine[5][start..])];
                let element = if uses_area { V::load(&fine[6][start..]) } else { dot(normal, V::splat3(tilted)) };
                let offset = sub(V::splat3(point), y);
                let square = dot(offset, offset).greater(V::splat(1e-20 * width * width));
                let inverse = square.inverse_root();
                let step = window::step((square * inverse).times(1.0 / width), steep);
                let mut size = step * inverse * inverse * inverse;
                if kappa.re != 0.0 {
                    size = half_turns((square * inverse).times(kappa.re / PI), size)[0];
                }
                let facing =
                    if uses_area { element * dot(offset, V::splat3(unit_normal)) } else { dot(offset, normal) };
                let parts =
                    [size * element * dot(offset, V::splat3(tangent)), size * (element.times(width / 2.0) + facing)];
                for lane in 0..V::N {
                    out[lane] = Complex64::new(parts[0].lanes()[lane], parts[1].lanes()[lane]);
                }
            }
        });
    }
}
