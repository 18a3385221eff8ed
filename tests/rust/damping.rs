//! Strongly damped kernels, against a polar rule on the exact torus.

use crate::shapes::*;
use crate::table::pair;
use std::f64::consts::TAU;
use zetatrap::{Complex64, Kernel, Operator, Side, Targets, potential};

fn torus(u: f64, v: f64) -> Point {
    ring(2.0, 1.0, 1.0)(u, v)
}

fn normal(u: f64, v: f64) -> Point {
    revolve(u, v.cos(), v.sin())
}

/// It has modes next to the grid's highest.
fn density(u: f64, v: f64) -> Complex64 {
    Complex64::new(1.0 + 0.5 * (31.0 * u - 15.0 * v).cos(), (2.0 * u + v).sin()) / 2.0
}

/// The integral over the disc in which the kernel has not died out, at `height` above (u, v). The angles are even in
/// number, which gives a principal value.
fn polar(kernel: Kernel, kappa: Complex64, [u, v]: [f64; 2], height: f64) -> Vec<Complex64> {
    const ANGLES: usize = 96;
    let (x, radius) = (along(torus(u, v), height, normal(u, v)), 32.0 / kappa.im);
    let mut sum = [Complex64::ZERO; 3];
    for (t, weight) in (0..16).flat_map(|panel| {
        gauss_panel(radius * (f64::from(panel) / 16.0).powi(2), radius * (f64::from(panel + 1) / 16.0).powi(2))
    }) {
        for (sin, cos) in (0..ANGLES).map(|k| (TAU * k as f64 / ANGLES as f64).sin_cos()) {
            let (a, b) = (u + t * cos / (2.0 + v.cos()), v + t * sin);
            let area = weight * t * TAU / ANGLES as f64 * (2.0 + b.cos()) / (2.0 + v.cos());
            let term = pair(kernel, Some(kappa), sub(x, torus(a, b)), [normal(a, b), normal(u, v)], &[density(a, b)]);
            (0..3).for_each(|c| sum[c] += area * term[c]);
        }
    }
    sum[..kernel.outputs()].to_vec()
}

#[test]
fn the_nodes_stay_the_sources_and_the_tolerance_holds() {
    let (nu, nv) = (64, 32);
    let (surface, values, places) = (surface(nu, nv, torus), sample(nu, nv, density), sample(nu, nv, |u, v| [u, v]));
    for (re, im, eps) in [(0.0, 30.0, 1e-8), (0.0, 100.0, 1e-6), (-150.0, 100.0, 1e-4), (0.0, 1000.0, 1e-8)] {
        let kappa = Complex64::new(re, im);
        for kernel in [Kernel::Slp, Kernel::Dlp, Kernel::Slpn, Kernel::SlpGradient] {
            let op = Operator::new(&surface, kernel, Some(kappa), &tolerance(eps)).unwrap();
            assert!(op.source_count() <= 4 * nu * nv, "{kappa}: {} sources", op.source_count());
            let got = op.apply(&values).unwrap();
            for node in (0..nv).map(|iv| (7 * iv) % nu + nu * iv) {
                let want = polar(kernel, kappa, places[node], 0.0);
                let error = difference(&got[node * want.len()..][..want.len()], &want);
                assert!(error <= eps, "{kernel:?} {kappa} at node {node}: {error:e}");
            }
        }
        for (kernel, decays) in [Kernel::Slp, Kernel::Dlp, Kernel::Dlpn].into_iter().zip([-0.3, 0.5, 2.0]) {
            let ([u, v], height) = ([0.4321, 2.2], decays / im);
            let (points, normals) = (&[along(torus(u, v), height, normal(u, v))], &[normal(u, v)]);
            let targets = Targets { points, normals, side: Side::Outside };
            let got = potential(&surface, kernel, Some(kappa), &tolerance(eps), &values, targets).unwrap();
            let want = polar(kernel, kappa, [u, v], height);
            assert!(difference(&got, &want) <= eps * want[0].norm().max(1.0), "{kernel:?} {kappa}: {got:?} {want:?}");
        }
    }
}

#[test]
fn no_damping_takes_more_than_four_sources_a_node() {
    let surface = surface(64, 32, torus);
    for (im, eps) in
        [3.0, 5.0, 7.0, 10.0, 15.0, 1e4].into_iter().flat_map(|im| [1e-3, 1e-7, 1e-11].map(|eps| (im, eps)))
    {
        let options = tolerance(eps).rows(0..1).unwrap();
        let op = Operator::new(&surface, Kernel::Slp, Some(Complex64::new(0.0, im)), &options).unwrap();
        assert!(op.source_count() <= 4 * surface.node_count(), "{im}i at {eps:e}: {} sources", op.source_count());
    }
}

#[test]
fn the_hypersingular_layer_is_the_limit_of_its_potential() {
    let (surface, values) = (surface(64, 32, torus), sample(64, 32, density));
    let (kappa, options) = (Some(Complex64::new(20.0, 100.0)), tolerance(1e-6).rows(700..704).unwrap());
    let direct = Operator::new(&surface, Kernel::Dlpn, kappa, &options).unwrap().apply(&values).unwrap();
    let targets =
        Targets { points: &surface.points()[700..704], normals: &surface.normals()[700..704], side: Side::Inside };
    assert!(relative(&potential(&surface, Kernel::Dlpn, kappa, &options, &values, targets).unwrap(), &direct) < 2e-6);
}

#[test]
fn the_smallest_units_change_nothing() {
    let [usual, small] = [1.0, 1e-19].map(|unit| {
        let body = surface(14, 10, |u, v| torus(u, v).map(|x| unit * x));
        let op = Operator::new(&body, Kernel::Dlp, Some(Complex64::I * 10.0 / unit), &tolerance(1e-4)).unwrap();
        op.apply(&complex_noise(140, 2)).unwrap()
    });
    assert!(difference(&small, &usual) < 1e-4);
}
