//! The two places at which the chart of a sphere-like body is not regular.
//!
//! The chart has twice as many rows as the body has rings, at θ = π (v + ½)/rings. Only the first half is the body.

use super::spherelike::SphereLike;
use crate::engine::Engine;
use crate::error::Result;
use crate::grid::spline::{Place, RATIO};
use crate::sphere::{Longitudes, Ring, Samples};
use crate::vector::{Point, add, cross, distance, dot, norm, sub};
use std::f64::consts::{PI, TAU};

/// Between the nodes, a ring's stretch may pass its largest value at them by about this.
const SPREAD_MARGIN: f64 = 1.1;
/// A search keeps this angle from a pole. Nearer, the normal's rounding spoils a height; farther, the surface's bending
/// does. Here each moves it by about one rounding.
const LEAST_ANGLE: f64 = 2e-8;
/// The shares of a cell's height beside a round pole, and of the radius of curvature at a pole that is a target, that make
/// the round-off of a torus's cell, as measured on spheroids from 1:1 to 10:1.
const NOISY_CELL: f64 = 0.7;
const NOISY_RADIUS: f64 = 0.15;

pub struct Pole {
    pub point: Point,
    /// The least and the largest length of r_θ there, to a cell, and the smooth element of area.
    pub stretches: [f64; 2],
    pub element: f64,
    /// The largest curvature between it and the nearest ring.
    curvature: f64,
    /// The most that a cell's side along its ring is of its distance from this pole, anywhere.
    spread: f64,
}

pub struct Poles {
    /// North and south.
    pub both: [Pole; 2],
    /// The longitudes and the rings.
    size: [usize; 2],
}

impl Poles {
    /// `points` and `along_u` are r and r_φ/sin θ on the first half of the chart.
    pub fn new(engine: Engine, sphere: &SphereLike, nu: usize, points: &[Point], along_u: &[Point]) -> Result<Self> {
        let size = [nu, sphere.rings.count];
        let [step_u, step_v] = [TAU / nu as f64, PI / size[1] as f64];
        let pole = |is_southern: bool| {
            let ring = [Ring::new(0.0, is_southern, 0.0)];
            let Samples { values, slopes } =
                sphere.shape.harmonics.synthesise(engine, Longitudes::from_zero(1), &ring)?;
            let [point, a, b]: [Point; 3] = [&values, &slopes[0], &slopes[1]].map(|own| own.as_chunks().0[0]);
            let point = add(point, sphere.shape.centre);
            // The two singular values of (a, b), from their product and their sum of squares.
            let product = norm(cross(a, b));
            let squares = dot(a, a) + dot(b, b);
            let longest = ((squares + 2.0 * product).sqrt() + (squares - 2.0 * product).max(0.0).sqrt()) / 2.0;
            let shortest = product / longest;
            let sine = |node: usize| (step_v * ((node / nu) as f64 + 0.5)).sin();
            let ratios = (0..points.len()).map(|node| sine(node) * norm(along_u[node]) / distance(points[node], point));
            let spread = SPREAD_MARGIN * step_u * ratios.fold(longest / shortest, f64::max);
            let nearest = &points[if is_southern { points.len() - nu } else { 0 }..][..nu];
            let bending = |&near: &Point| {
                2.0 * dot(sub(near, point), cross(a, b)).abs() / (product * distance(near, point).powi(2))
            };
            let curvature = nearest.iter().map(bending).fold(0.0, f64::max);
            Ok(Pole {
                curvature,
                point,
                stretches: [shortest * step_v, longest * step_v],
                element: product * step_u * step_v,
                spread,
            })
        };
        Ok(Self { both: [pole(false)?, pole(true)?], size })
    }

    /// The height of the cells of a torus that would round a hypersingular kernel as much as the poles do, given the least
    /// height of this body's, and whether the poles are targets.
    pub fn noisy_height(&self, thinnest: f64, are_targets: bool) -> f64 {
        let of_pole = |pole: &Pole| {
            let beside = NOISY_CELL * thinnest * pole.stretches[0] / pole.stretches[1];
            if are_targets { beside.min(NOISY_RADIUS / pole.curvature) } else { beside }
        };
        of_pole(&self.both[0]).min(of_pole(&self.both[1]))
    }

    /// The angle in θ of a cell.
    pub fn step(&self) -> f64 {
        PI / self.size[1] as f64
    }

    /// sin θ at a parameter that counts cells. It is negative on the second half of the chart.
    pub fn sine(&self, v: f64) -> f64 {
        (self.step() * (v + 0.5).min(self.size[1] as f64 - 0.5 - v)).sin()
    }

    /// A bound on the sides along the rings within a distance of a point, given the longest at the nodes there and the
    /// longest `cell`. Rings grow up to half a cell beyond their nodes, which beside a pole is to twice their length.
    pub fn ring_side(&self, at_nodes: f64, cell: f64, point: Point, within: f64) -> f64 {
        let radii = self.both.each_ref().map(|pole| within + distance(point, pole.point));
        let of_nodes = (radii[0].min(radii[1]) / cell - 0.5).max(0.5);
        (at_nodes * (of_nodes + 0.5) / of_nodes).min(self.both[0].spread * radii[0]).min(self.both[1].spread * radii[1])
    }

    /// Which of the two are within a distance of a point.
    pub fn reached(&self, point: Point, within: f64) -> [bool; 2] {
        self.both.each_ref().map(|pole| distance(point, pole.point) < within)
    }

    /// The place on a ring at the longitude of the first node.
    pub fn place_of(&self, ring: Ring) -> Place {
        let from_pole = RATIO as f64 * ring.from_pole / self.step();
        self.pole_place(usize::from(ring.is_southern))
            .moved([0.0, if ring.is_southern { -from_pole } else { from_pole }])
    }

    pub fn pole_place(&self, pole: usize) -> Place {
        Place { cell: [0, (pole * RATIO * self.size[1]) as i64 - RATIO as i64 / 2], fraction: [0.0; 2] }
    }

    /// The pole that a place is, if it is one.
    pub fn pole_at(&self, place: Place) -> Option<usize> {
        (0..2).find(|&pole| place.fraction[1] == 0.0 && place.cell[1] == self.pole_place(pole).cell[1])
    }

    /// A place moved along the straight line that starts as `step`, in polar coordinates about the nearer pole, but by no
    /// more than `most`. Both count coefficients.
    pub fn moved(&self, place: Place, step: [f64; 2], most: f64) -> Place {
        let pole = usize::from(place.cell[1] >= (RATIO * self.size[1] / 2) as i64);
        let outward = if pole == 0 { 1.0 } else { -1.0 };
        let radius = outward * ((place.cell[1] - self.pole_place(pole).cell[1]) as f64 + place.fraction[1]);
        let turn = TAU / (RATIO * self.size[0]) as f64;
        let [along, out] = [step[0] * turn * radius, outward * step[1]];
        let share = (most / along.hypot(out)).min(1.0);
        let [along, out] = [share * along, radius + share * out];
        let new_radius = along.hypot(out).max(LEAST_ANGLE * RATIO as f64 / self.step());
        let turned = place.moved([along.atan2(out) / turn, 0.0]);
        let risen = self.pole_place(pole).moved([0.0, outward * new_radius]);
        Place { cell: [turned.cell[0], risen.cell[1]], fraction: [turned.fraction[0], risen.fraction[1]] }
    }
}
