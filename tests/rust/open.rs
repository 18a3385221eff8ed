//! The tolerance on patches, sheets and pipes.

use crate::operators::KERNELS;
use crate::shapes::*;
use crate::surfaces::{green_with_images, kummer, plane};
use std::f64::consts::{PI, TAU};
use zetatrap::{Edge, Kernel, Operator, Side, Status, Surface, Targets, last_warning, potential};

#[test]
fn a_flat_patch_has_closed_forms() {
    let (patch, density) = plane(61);
    let rows = 61 * 30 + 22..61 * 30 + 38;
    for (kernel, a, factor) in [(Kernel::Slp, 0.5, 0.15 * PI.sqrt() / 4.0), (Kernel::Dlpn, 1.5, -PI.sqrt() / 0.3)] {
        let want: Vec<_> =
            patch.points()[rows.clone()].iter().map(|&x| factor * kummer(a, dot(x, x) / 0.0225)).collect();
        for eps in [1e-4, 1e-9] {
            let op = Operator::new(&patch, kernel, None, &tolerance(eps).rows(rows.clone()).unwrap()).unwrap();
            let error = relative(&op.apply(&density).unwrap(), &want);
            assert!(error <= eps, "{kernel:?} {eps:e}: {error:e}");
        }
    }
    for height in [0.0, 1e-7, 1e-3, 0.05] {
        let targets = Targets { points: &[[0.0, 0.0, height]], normals: &[], side: Side::Outside };
        let got = potential(&patch, Kernel::Slp, None, &tolerance(1e-9), &density, targets).unwrap()[0];
        let want = 0.15 * PI.sqrt() / 4.0 * (height / 0.15).powi(2).exp() * libm::erfc(height / 0.15);
        assert!((got - want).abs() <= 1e-9, "{height}: {got} {want}");
    }
}

#[test]
fn a_part_of_a_torus_agrees_with_the_whole() {
    // A band that is open in u and closed in v, and a patch of it with the ribbon's edge in its middle.
    let (nu, nv, columns) = (150, 96, 49);
    let shape = |u: f64, v: f64| ring(1.0, 0.3, 0.04)(u, v - 1.6);
    let whole = surface(nu, nv, shape);
    for (rows, edge) in [(nv, Edge::CLOSED), (51, Edge::Open)] {
        let inside: Vec<usize> = (0..columns * rows).map(|k| k % columns + nu * (k / columns)).collect();
        let xyz: Vec<Point> = inside.iter().map(|&node| whole.points()[node]).collect();
        let part = Surface::open(columns, rows, &xyz, [Edge::Open, edge]).unwrap();
        let bump = |node: usize| {
            let across = if edge == Edge::Open { (node / nu) as f64 - 25.0 } else { 0.0 };
            (-(((node % nu) as f64 - 24.0).powi(2) + across * across) / 25.0).exp()
        };
        for (number, kernel) in KERNELS.into_iter().enumerate() {
            let field = |nodes: &mut dyn Iterator<Item = usize>| -> Vec<f64> {
                nodes.flat_map(|node| (0..kernel.inputs()).map(move |c| bump(node) / (1 + c) as f64)).collect()
            };
            let row = 20 + number;
            let apply = |surface, eps, first: usize, compact, density: Vec<f64>| {
                let options = tolerance(eps).compact(compact).rows(first..first + columns).unwrap();
                Operator::new(surface, kernel, None, &options).unwrap().apply(&density).unwrap()
            };
            let want = apply(&whole, 1e-7, row * nu, false, field(&mut (0..nu * nv)));
            let got = apply(&part, 1e-6, row * columns, number % 2 == 1, field(&mut inside.iter().copied()));
            let error = difference(&got, &want) / largest(want.iter().copied()).max(1.0);
            assert!(error <= 1e-6, "{kernel:?} {edge:?}: {error:e}");

            let node = row * nu + 26;
            let targets = Targets {
                points: &whole.points()[node..=node],
                normals: &whole.normals()[node..=node],
                side: Side::Outside,
            };
            let limit = |surface, density: Vec<f64>| {
                potential(surface, kernel, None, &tolerance(1e-5), &density, targets).unwrap()
            };
            let (got, want) =
                (limit(&part, field(&mut inside.iter().copied())), limit(&whole, field(&mut (0..nu * nv))));
            assert!(difference(&got, &want) <= 2e-5 * largest(want.iter().copied()).max(1.0), "{kernel:?} {edge:?}");
        }
    }
}

#[test]
fn greens_identity_on_coarse_sheets_and_pipes() {
    let decay = 2.0f64;
    let rate = decay.hypot(1.0);
    let periods = [[TAU, 0.0, 0.0], [1.0, TAU, 0.0]];
    let xyz = sample(31, 26, |u, v| [u + v / TAU, v, 0.5 * u.cos() + 0.1 * (u + v).sin()]);
    let sheet = Surface::open(31, 26, &xyz, periods.map(Edge::Periodic)).unwrap();
    let images: Vec<Point> = (0..25)
        .map(|k| along(periods[0].map(|x| x * f64::from(k % 5 - 2)), f64::from(k / 5 - 2), periods[1]))
        .collect();
    let below = |x: Point| {
        let size = (rate * x[2]).exp();
        (size * x[1].cos(), [0.0, -x[1].sin(), rate * x[1].cos()].map(|g| g * size))
    };
    // A flat tube, whose sides are half a cell apart.
    let xyz = sample(28, 15, |u, v| [0.5 * u.cos(), 0.1 * u.sin() + 0.05 * v.cos(), v]);
    let pipe = Surface::open(28, 15, &xyz, [Edge::CLOSED, Edge::Periodic([0.0, 0.0, TAU])]).unwrap();
    let lengths: Vec<Point> = (-2..=2).map(|k| [0.0, 0.0, TAU * f64::from(k)]).collect();
    let within = |x: Point| {
        let size = (rate * x[0]).exp();
        (size * x[2].cos(), [rate * x[2].cos(), 0.0, -x[2].sin()].map(|g| g * size))
    };
    for (eps, compact) in [(1e-4, false), (1e-8, false), (1e-7, true)] {
        let options = tolerance(eps).compact(compact).rows(0..140).unwrap();
        let errors = [
            green_with_images(&sheet, &options, decay, &images, below),
            green_with_images(&pipe, &options, decay, &lengths, within),
        ];
        assert!(largest(errors) <= eps, "{eps:e} {compact}: {errors:?}");
    }
}

#[test]
fn what_an_open_surface_cannot_do() {
    let (patch, density) = plane(31);
    let grid = tolerance(1e-6).target_grid(5, 5).unwrap();
    assert_eq!(Operator::new(&patch, Kernel::Slp, None, &grid).err().unwrap().status(), Status::Unsupported);
    let raised: Vec<f64> = density.iter().map(|value| value + 1e-4).collect();
    Operator::new(&patch, Kernel::Slp, None, &tolerance(1e-6)).unwrap().apply(&raised).unwrap();
    assert!(last_warning().unwrap().contains("open edge"));
}
