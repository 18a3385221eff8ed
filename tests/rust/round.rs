//! Sphere-like test bodies, and the special functions of the sphere.

use crate::shapes::*;
use std::f64::consts::{PI, TAU};
use zetatrap::{Complex64, Latitudes, Surface};

pub const LATITUDES: [Latitudes; 4] = [Latitudes::Gauss, Latitudes::Midpoint, Latitudes::BothPoles, Latitudes::OnePole];

/// P_l(x).
pub fn legendre(l: usize, x: f64) -> f64 {
    let raise = |(before, now): (f64, f64), n: f64| (now, ((2.0 * n + 1.0) * x * now - n * before) / (n + 1.0));
    (0..l).map(|n| n as f64).fold((0.0, 1.0), raise).1
}

pub fn colatitudes(latitudes: Latitudes, nv: usize) -> Vec<f64> {
    let n = nv as f64;
    let root = |k: f64| {
        let newton =
            |x: f64, _| x - legendre(nv, x) * (x * x - 1.0) / (n * (x * legendre(nv, x) - legendre(nv - 1, x)));
        (0..6).fold((PI * (k + 0.75) / (n + 0.5)).cos(), newton).acos()
    };
    let angle = |k: f64| match latitudes {
        Latitudes::Gauss => root(k),
        Latitudes::Midpoint => PI * (k + 0.5) / n,
        Latitudes::BothPoles => PI * k / (n - 1.0),
        _ => PI * k / n,
    };
    (0..nv).map(|k| angle(k as f64)).collect()
}

/// The grid on the unit sphere.
pub fn directions(latitudes: Latitudes, [nu, nv]: [usize; 2]) -> Vec<Point> {
    let ring = |theta: f64| (0..nu).map(move |iu| revolve(TAU * iu as f64 / nu as f64, theta.sin(), theta.cos()));
    colatitudes(latitudes, nv).into_iter().flat_map(ring).collect()
}

/// The image of the unit sphere under a map.
pub fn round(latitudes: Latitudes, size: [usize; 2], shape: impl Fn(Point) -> Point) -> Surface {
    let points: Vec<Point> = directions(latitudes, size).into_iter().map(shape).collect();
    Surface::sphere(size[0], size[1], &points, latitudes).unwrap()
}

/// That on the usual Gauss grid of a degree.
pub fn of_degree(degree: usize, shape: impl Fn(Point) -> Point) -> Surface {
    round(Latitudes::Gauss, [2 * degree + 2, degree + 1], shape)
}

pub fn ellipsoid(axes: Point) -> impl Fn(Point) -> Point {
    move |x| [0, 1, 2].map(|c| axes[c] * x[c])
}

/// Evans and Fung's red blood cell.
pub fn red_cell([x, y, z]: Point) -> Point {
    let square = x * x + y * y;
    [x, y, 0.5 * (0.207 + 2.003 * square - 1.123 * square * square) * z]
}

/// Its neck has a fifth of its lobes' width.
pub fn dumbbell([x, y, z]: Point) -> Point {
    let width = 0.12 + 1.4 * z * z;
    [width * x, width * y, 1.3 * z]
}

/// A body of degree 3 without symmetry.
pub fn lumpy([x, y, z]: Point) -> Point {
    [x + 0.1 * y * z + 0.2, 0.8 * y + 0.08 * x * x * z, 0.9 * z + 0.1 * x * y - 0.05 * x]
}

/// The rotation about an axis by its length, by columns.
pub fn rotation(axis: Point) -> [Point; 3] {
    let (sine, cosine) = dot(axis, axis).sqrt().sin_cos();
    let axis = unit(axis);
    [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]]
        .map(|e: Point| along(along(e.map(|x| x * cosine), sine, cross(axis, e)), (1.0 - cosine) * dot(axis, e), axis))
}

/// The spherical Bessel function j_l and Hankel function h_l, each with its derivative.
pub fn bessel(l: usize, z: Complex64) -> [[Complex64; 2]; 2] {
    let regular = |l: usize| {
        let first: Complex64 = (1..=l).map(|k| z / (2 * k + 1) as f64).product();
        let next = |term: &mut Complex64, k: usize| {
            *term *= -z * z / (2 * k * (2 * (l + k) + 1)) as f64;
            Some(*term)
        };
        first + (1..80).scan(first, next).sum::<Complex64>()
    };
    let outgoing = |l: usize| {
        let wave = (Complex64::I * z).exp() / z;
        let raise = |(before, now): (Complex64, Complex64), n: usize| (now, (2 * n + 1) as f64 / z * now - before);
        (0..l).fold((wave, -Complex64::I * wave), raise).1
    };
    [[regular(l), regular(l + 1)], [outgoing(l), outgoing(l + 1)]].map(|[own, next]| [own, l as f64 / z * own - next])
}

/// The integral over t > 0 of f(t)/√((a² + t)(b² + t)(c² + t)), by the trapezoidal rule in log t.
pub fn ellipsoidal_integral(axes: Point, f: impl Fn(f64) -> f64) -> f64 {
    let term = |t: f64| t * f(t) / axes.iter().map(|a| a * a + t).product::<f64>().sqrt();
    (-200..400).map(|k| term((f64::from(k) / 4.0).exp())).sum::<f64>() / 4.0
}
