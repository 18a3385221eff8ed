//! Surfaces other than one closed grid of points.

use crate::shapes::*;
use std::f64::consts::{PI, TAU};
use zetatrap::{Complex64, Edge, Kernel, Operator, Options, Side, Status, Surface, Targets, potential};

fn monomials(degree: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..=degree).flat_map(|k| (0..=k).map(move |b| (k - b, b)))
}

#[test]
fn given_derivatives_match_those_from_ffts() {
    // The ring (2 + 0.7 cos v) (cos u, sin u), in the parameters u/3 and -2v.
    let (nu, nv, spacing) = (25, 18, [TAU / 75.0, -2.0 * TAU / 18.0]);
    let derivative = |u: f64, v: f64, (a, b): (usize, usize)| {
        let (u, v, factor) =
            (u + a as f64 * PI / 2.0, v + b as f64 * PI / 2.0, 3f64.powi(a as i32) * (-0.5f64).powi(b as i32));
        revolve(u, 0.7 * v.cos() + if b == 0 { 2.0 } else { 0.0 }, if a == 0 { 0.7 * v.sin() } else { 0.0 })
            .map(|x| x * factor)
    };
    let derivatives =
        |degree| sample(nu, nv, |u, v| monomials(degree).map(|m| derivative(u, v, m)).collect::<Vec<_>>()).concat();
    let make =
        |degree, spacing| Surface::from_derivatives([nu, nv], degree, &derivatives(degree), spacing, [Edge::CLOSED; 2]);
    let density = noise(nu * nv, 1);
    for (kernel, degree) in [(Kernel::Dlp, 8), (Kernel::Dlpn, 9)] {
        let [given, sampled] = [make(degree, spacing).unwrap(), surface(nu, nv, ring(2.0, 0.7, 0.7))]
            .map(|s| Operator::new(&s, kernel, None, &order(9)).unwrap().apply(&density).unwrap());
        assert!(relative(&given, &sampled) < 1e-11);
        assert_eq!(
            Operator::new(&make(degree - 1, spacing).unwrap(), kernel, None, &order(9)).err().unwrap().status(),
            Status::Unsupported
        );
    }
    assert!(make(4, [spacing[0], -spacing[1]]).err().unwrap().to_string().contains("spacing hv"));
}

/// n x n points of a sheared plane, and a Gaussian of width 0.15 about its middle node.
pub fn plane(n: usize) -> (Surface, Vec<f64>) {
    let point = |k: usize| [k % n, k / n].map(|i| 2.4 * i as f64 / (n - 1) as f64 - 1.2);
    let xyz: Vec<Point> = (0..n * n).map(point).map(|[u, v]| [u + 0.3 * v, 0.9 * v, 0.0]).collect();
    (Surface::open(n, n, &xyz, [Edge::Open; 2]).unwrap(), xyz.iter().map(|&x| (-dot(x, x) / 0.0225).exp()).collect())
}

/// Kummer's function M(a, 1, -x). The layers of a Gaussian of width w on a plane are multiples of it at x = r²/w².
pub fn kummer(a: f64, x: f64) -> f64 {
    (-x).exp() * (0..60).rev().map(f64::from).fold(0.0, |sum, k| 1.0 + sum * x * (1.0 - a + k) / (k + 1.0).powi(2))
}

#[test]
fn a_flat_patch_has_closed_forms() {
    for (kernel, a, factor) in [(Kernel::Slp, 0.5, 0.15 * PI.sqrt() / 4.0), (Kernel::Dlpn, 1.5, -PI.sqrt() / 0.3)] {
        for q in ORDERS {
            let errors = [141, 171].map(|n| {
                let ((patch, density), rows) = (plane(n), n * n / 2..n * n / 2 + n / 8);
                let op = Operator::new(&patch, kernel, None, &order(q).rows(rows.clone()).unwrap()).unwrap();
                let want: Vec<_> =
                    patch.points()[rows].iter().map(|&x| factor * kummer(a, dot(x, x) / 0.0225)).collect();
                difference(&op.apply(&density).unwrap(), &want)
            });
            let slope = (errors[0] / errors[1]).ln() / (17f64 / 14.0).ln();
            assert!((slope - q as f64).abs() < 0.5, "{kernel:?} {q}: {errors:?} {slope}");
        }
    }
    let (patch, density) = plane(81);
    assert_eq!(patch.normals()[0], [0.0, 0.0, 1.0]);
    let op = Operator::new(&patch, Kernel::Slp, None, &order(5)).unwrap();
    assert!(op.apply(&vec![1.0; 81 * 81]).unwrap_err().to_string().contains("must vanish"));
    let above = |z: f64| {
        potential(
            &patch,
            Kernel::Slp,
            None,
            &order(5),
            &density,
            Targets { points: &[[0.0, 0.0, z]], normals: &[], side: Side::Outside },
        )
    };
    assert!((above(0.3).unwrap()[0] - 0.15 * PI.sqrt() / 4.0 * 4f64.exp() * libm::erfc(2.0)).abs() < 1e-13);
    assert_eq!(above(0.05).unwrap_err().status(), Status::Target);
}

#[test]
fn differences_match_given_derivatives_on_a_curved_patch() {
    let (nu, nv, h) = (61, 50, [2.0 / 60.0, 2.0 / 49.0]);
    let parameters = || (0..nu * nv).map(|k| [(k % nu) as f64 * h[0] - 1.0, (k / nu) as f64 * h[1] - 1.0]);
    let derivative = |[u, v]: [f64; 2], (a, b): (usize, usize)| {
        let linear = |x: f64, own: usize, other: usize| {
            if other > 0 || own > 1 {
                0.0
            } else if own == 1 {
                1.0
            } else {
                x
            }
        };
        [
            linear(u, a, b),
            linear(v, b, a),
            0.3 * (u + a as f64 * PI / 2.0).sin() * 0.5f64.powi(b as i32) * (0.5 * v).exp(),
        ]
    };
    let derivatives: Vec<_> = parameters().flat_map(|x| monomials(10).map(move |m| derivative(x, m))).collect();
    let given = Surface::from_derivatives([nu, nv], 10, &derivatives, h, [Edge::Open; 2]).unwrap();
    let sampled = Surface::open(nu, nv, given.points(), [Edge::Open; 2]).unwrap();
    let density: Vec<_> = parameters().map(|[u, v]| (-40.0 * (u * u + v * v)).exp()).collect();
    for kernel in [Kernel::Slp, Kernel::Dlp, Kernel::Slpn] {
        let [a, b] =
            [&given, &sampled].map(|s| Operator::new(s, kernel, None, &order(11)).unwrap().apply(&density).unwrap());
        assert!(difference(&a, &b) < 1e-12, "{kernel:?}: {:e}", difference(&a, &b));
    }
}

/// Applies a kernel with a decaying κ on a repeating surface, summing enough of its images.
fn with_images(
    surface: &Surface,
    kernel: Kernel,
    options: &Options,
    kappa: Complex64,
    shifts: &[Point],
    density: &[Complex64],
) -> Vec<Complex64> {
    let op = Operator::new(surface, kernel, Some(kappa), options).unwrap();
    assert_eq!(op.apply(density).unwrap_err().status(), Status::Unsupported);
    let mut sum = |request: &zetatrap::SumRequest<Complex64>, out: &mut [Complex64]| {
        for (&i, out) in request.targets.iter().zip(out) {
            for (j, &shift) in (0..request.points.len())
                .flat_map(|j| shifts.iter().map(move |shift| (j, shift)))
                .filter(|(j, shift)| *j != i || **shift != [0.0; 3])
            {
                let (value, slope) =
                    crate::identities::source(request.kappa, along(request.points[j], 1.0, shift), request.points[i]);
                *out += request.strengths[j] / (4.0 * PI)
                    * if kernel == Kernel::Slp {
                        value
                    } else {
                        -crate::identities::project(slope, request.normals[j])
                    };
            }
        }
        Ok(())
    };
    op.apply_with(density, &mut sum).unwrap()
}

/// Green's identity for a field that solves the equation behind the normals, and does not grow there.
pub fn green_with_images(
    surface: &Surface,
    options: &Options,
    decay: f64,
    shifts: &[Point],
    field: impl Fn(Point) -> (f64, Point),
) -> f64 {
    let values: Vec<Complex64> = surface.points().iter().map(|&x| field(x).0.into()).collect();
    let fluxes: Vec<Complex64> =
        surface.points().iter().zip(surface.normals()).map(|(&x, &n)| dot(field(x).1, n).into()).collect();
    let [single, double] = [(Kernel::Slp, &fluxes), (Kernel::Dlp, &values)].map(|(kernel, density)| {
        let options = options.clone().flux(kernel == Kernel::Slp);
        with_images(surface, kernel, &options, Complex64::new(0.0, decay), shifts, density)
    });
    largest((0..single.len()).map(|i| single[i] - double[i] - values[i] / 2.0)) / largest(values)
}

fn check_green(surface: &Surface, decay: f64, shifts: &[Point], field: impl Fn(Point) -> (f64, Point)) {
    let error = green_with_images(surface, &order(11), decay, shifts, field);
    assert!(error < 1e-6, "{error:e}");
}

#[test]
fn a_periodic_sheet() {
    let periods = [[TAU, 0.0, 0.0], [1.0, TAU, 0.0]];
    let xyz = sample(36, 33, |u, v| [u + v / TAU + 0.1 * v.sin(), v, 0.3 * u.cos() + 0.2 * (u + v).sin()]);
    let shifts: Vec<Point> = (0..25)
        .map(|k| along(periods[0].map(|x| x * f64::from(k % 5 - 2)), f64::from(k / 5 - 2), periods[1]))
        .collect();
    let rate = (2.25f64 + 1.0).sqrt();
    let field = |x: Point| {
        ((rate * x[2]).exp() * x[1].cos(), [0.0, -x[1].sin(), rate * x[1].cos()].map(|g| g * (rate * x[2]).exp()))
    };
    check_green(&Surface::open(36, 33, &xyz, periods.map(Edge::Periodic)).unwrap(), 1.5, &shifts, field);
}

#[test]
fn a_periodic_pipe() {
    let xyz = sample(41, 40, |u, v| revolve(u, 1.0 + 0.1 * (v + u).cos(), v));
    let shifts: Vec<Point> = (-2..=2).map(|k| [0.0, 0.0, TAU * f64::from(k)]).collect();
    let rate = (2.25f64 + 1.0).sqrt();
    let field = |x: Point| {
        ((rate * x[0]).exp() * x[2].cos(), [rate * x[2].cos(), 0.0, -x[2].sin()].map(|g| g * (rate * x[0]).exp()))
    };
    check_green(
        &Surface::open(41, 40, &xyz, [Edge::CLOSED, Edge::Periodic([0.0, 0.0, TAU])]).unwrap(),
        1.5,
        &shifts,
        field,
    );
}

#[test]
fn normals_areas_and_resampling() {
    let coarse = surface(9, 6, |u, v| ring(2.0, 0.5, 0.5)(-u, v));
    for torus in [coarse.resample(14, 23).unwrap(), coarse.resample(5, 4).unwrap(), coarse] {
        assert!((torus.areas().iter().sum::<f64>() - 4.0 * PI * PI).abs() < 1e-13);
        for (&x, n) in torus.points().iter().zip(torus.normals()) {
            assert!(difference(&along(x, -2.0, unit([x[0], x[1], 0.0])).map(|x| 2.0 * x), n) < 1e-13);
        }
    }
}
