//! Rough densities against a brute-force integral in polar coordinates, which shares nothing with the library.

use crate::shapes::*;
use std::f64::consts::{PI, TAU};
use zetatrap::{Complex64, Kernel, Operator};

const SIZE: [usize; 2] = [22, 13];
/// The Gauss panels along a ray and across a triangle: several to each wave of the density.
const PANELS: usize = 14;

/// A sheared torus with few modes, so that it is its own interpolant. It takes complex parameters for their derivatives.
fn shape(u: Complex64, v: Complex64) -> [Complex64; 3] {
    let v = v + u;
    let radius = 1.0 + 0.4 * v.cos() + 0.1 * (v - 2.0 * u + 0.3).cos();
    [radius * u.cos(), radius * u.sin(), 0.3 * v.sin() - 0.1 * (v - 2.0 * u).sin()]
}

/// The point, and the outward normal times the area element.
fn frame(u: f64, v: f64) -> (Point, Point) {
    let step = Complex64::new(0.0, 1e-30);
    let along_u = shape(u + step, v.into());
    let along_v = shape(u.into(), v + step);
    (along_u.map(|x| x.re), cross(along_u.map(|x| x.im / step.im), along_v.map(|x| x.im / step.im)))
}

/// The highest modes that the grid holds.
fn density(u: f64, v: f64) -> f64 {
    ((11.0 * u).cos() * (6.0 * v + 0.4).cos() + (10.0 * u - 6.0 * v).sin() + (10.0 * u + 1.0).cos()) / 3.0
}

/// The period round a target is four triangles with their tips there. Opposite ones are summed together, which gives
/// the principal value of an odd kernel.
fn integrate(u: f64, v: f64, kernel: impl Fn(Point, Point) -> Complex64) -> Complex64 {
    let rule = |from: f64| {
        let edge = move |k: usize| from + (1.0 - from) * k as f64 / PANELS as f64;
        (0..PANELS).flat_map(move |k| gauss_panel(edge(k), edge(k + 1))).collect::<Vec<_>>()
    };
    let (target, rays) = (frame(u, v).0, rule(-1.0));
    let mut sum = Complex64::ZERO;
    for (t, along) in rule(0.0) {
        for &(s, across) in &rays {
            for [du, dv] in [[1.0, s], [-1.0, -s], [s, 1.0], [-s, -1.0]] {
                let (u, v) = (u + PI * t * du, v + PI * t * dv);
                let (point, normal) = frame(u, v);
                sum += kernel(sub(target, point), normal) * density(u, v) * (PI * PI * t * along * across);
            }
        }
    }
    sum / (4.0 * PI)
}

#[test]
fn densities_at_the_nyquist_limit() {
    let [nu, nv] = SIZE;
    let surface = surface(nu, nv, |u, v| frame(u, v).0);
    let values = sample(nu, nv, |u, v| Complex64::from(density(u, v)));
    let kappa = Complex64::new(3.0, 0.5);
    for node in [0, 37, 118, 203] {
        let (u, v) = (TAU * (node % nu) as f64 / nu as f64, TAU * (node / nu) as f64 / nv as f64);
        let target_normal = unit(frame(u, v).1);
        for kernel in [Kernel::Slp, Kernel::Dlp, Kernel::Slpn, Kernel::SlpGradient] {
            let want = integrate(u, v, |offset, normal| {
                let (r, area) = (dot(offset, offset).sqrt(), dot(normal, normal).sqrt());
                let phase = Complex64::I * kappa * r;
                let slope = (phase - 1.0) * phase.exp() / r.powi(3);
                match kernel {
                    Kernel::Slp => phase.exp() / r * area,
                    Kernel::Dlp => -slope * dot(offset, normal),
                    Kernel::Slpn => slope * dot(offset, target_normal) * area,
                    _ => slope * offset[0] * area,
                }
            });
            for eps in [1e-5, 1e-10] {
                let options = tolerance(eps).rows(node..node + 1).unwrap();
                let got = Operator::new(&surface, kernel, Some(kappa), &options).unwrap().apply(&values).unwrap()[0];
                assert!((got - want).norm() <= eps, "{kernel:?} at {node}, {eps:e}: {got} {want}");
            }
        }
    }
}
