//! Test surfaces and small helpers.

use std::f64::consts::TAU;
use zetatrap::{Complex64, Options, Surface};

pub type Point = [f64; 3];

/// Points inside and outside the test torus.
pub const INSIDE: [Point; 3] = [[0.3, -0.9, 0.0], [0.5, 1.0, 0.0], [-1.0, -0.1, 0.0]];
pub const OUTSIDE: Point = [1.92, -0.88, 0.56];
pub const KAPPA: Complex64 = Complex64::new(1.42, 1.11);
pub const POISSON: f64 = 0.3;
pub const ORDERS: [usize; 5] = [3, 5, 7, 9, 11];

pub fn sample<T>(nu: usize, nv: usize, f: impl Fn(f64, f64) -> T) -> Vec<T> {
    (0..nu * nv).map(|k| f(TAU * (k % nu) as f64 / nu as f64, TAU * (k / nu) as f64 / nv as f64)).collect()
}

pub fn surface(nu: usize, nv: usize, f: impl Fn(f64, f64) -> Point) -> Surface {
    Surface::new(nu, nv, &sample(nu, nv, f)).unwrap()
}

pub fn revolve(u: f64, radius: f64, z: f64) -> Point {
    [radius * u.cos(), radius * u.sin(), z]
}

/// The test torus.
pub fn wobbly(u: f64, v: f64) -> Point {
    let f = (1.0 + 0.2 * (v + 5.0 * u).cos()) / 2.0;
    revolve(u, 1.0 + f * v.cos(), f * v.sin())
}

/// A torus of the same size without symmetry, which coarse grids resolve.
pub fn gentle(u: f64, v: f64) -> Point {
    let f = 0.45 + 0.04 * (v + u + 0.3).cos();
    revolve(u, 1.0 + f * v.cos(), f * v.sin() + 0.05 * (2.0 * u).sin())
}

pub fn ring(major: f64, width: f64, height: f64) -> impl Fn(f64, f64) -> Point {
    move |u, v| revolve(u, major + width * v.cos(), height * v.sin())
}

/// An ellipse that turns `periods` half turns on its way round.
pub fn rotating_ellipse(periods: usize) -> impl Fn(f64, f64) -> Point {
    move |u, v| {
        let twist = v - periods as f64 * u;
        revolve(u, 3.0 + 0.7 * v.cos() + 0.25 * twist.cos(), 0.7 * v.sin() - 0.25 * twist.sin())
    }
}

pub fn order(order: usize) -> Options {
    Options::default().order(order).unwrap().poisson(POISSON).unwrap()
}

pub fn tolerance(tolerance: f64) -> Options {
    Options::default().tolerance(tolerance).unwrap().poisson(POISSON).unwrap()
}

pub fn sub(a: Point, b: Point) -> Point {
    [0, 1, 2].map(|c| a[c] - b[c])
}

pub fn along(a: Point, t: f64, direction: Point) -> Point {
    [0, 1, 2].map(|c| a[c] + t * direction[c])
}

pub fn dot(a: Point, b: Point) -> f64 {
    (0..3).map(|c| a[c] * b[c]).sum()
}

pub fn cross(a: Point, b: Point) -> Point {
    [0, 1, 2].map(|c| a[(c + 1) % 3] * b[(c + 2) % 3] - a[(c + 2) % 3] * b[(c + 1) % 3])
}

pub fn unit(a: Point) -> Point {
    a.map(|x| x / dot(a, a).sqrt())
}

/// The largest magnitude; NaN if there is one.
pub fn largest<T: Into<Complex64>>(values: impl IntoIterator<Item = T>) -> f64 {
    values.into_iter().map(|x| x.into().norm()).max_by(f64::total_cmp).unwrap()
}

pub fn difference<T: Into<Complex64> + Copy>(a: &[T], b: &[T]) -> f64 {
    assert_eq!(a.len(), b.len());
    largest(a.iter().zip(b).map(|(&a, &b)| a.into() - b.into()))
}

pub fn relative<T: Into<Complex64> + Copy>(got: &[T], want: &[T]) -> f64 {
    difference(got, want) / largest(want.iter().copied())
}

/// Seeded values in (-1, 1).
pub fn noise(count: usize, seed: u64) -> Vec<f64> {
    let next = |x: &u64| Some(x.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407));
    std::iter::successors(Some(seed), next)
        .skip(2)
        .take(count)
        .map(|x| (x >> 11) as f64 / (1u64 << 52) as f64 - 1.0)
        .collect()
}

pub fn complex_noise(count: usize, seed: u64) -> Vec<Complex64> {
    noise(2 * count, seed).chunks(2).map(|z| Complex64::new(z[0], z[1])).collect()
}

/// The rows of a table in `tests/reference`.
pub fn table(name: &str) -> Vec<Vec<String>> {
    let text = std::fs::read_to_string(format!("{}/tests/reference/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    text.lines().skip(1).map(|line| line.split(',').map(String::from).collect()).collect()
}

pub fn numbers(fields: &[String]) -> Vec<f64> {
    fields.iter().map(|field| field.parse().unwrap()).collect()
}

/// The nodes and weights of Gauss and Legendre's rule of 12 points on an interval.
pub fn gauss_panel(from: f64, to: f64) -> [(f64, f64); 12] {
    std::array::from_fn(|k| {
        let (mut x, mut slope) = ((TAU / 2.0 * (k as f64 + 0.75) / 12.5).cos(), 0.0);
        for _ in 0..5 {
            let raise = |(before, now): (f64, f64), n: f64| (now, ((2.0 * n + 1.0) * x * now - n * before) / (n + 1.0));
            let (before, value) = (1..12).map(f64::from).fold((1.0, x), raise);
            slope = 12.0 * (x * value - before) / (x * x - 1.0);
            x -= value / slope;
        }
        (from + (to - from) * (x + 1.0) / 2.0, (to - from) / ((1.0 - x * x) * slope * slope))
    })
}
