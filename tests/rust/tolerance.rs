//! The tolerance option on the surface: the promise holds at every node, for every kernel and density.

use crate::identities::{Case, STATIC, WAVES};
use crate::shapes::*;
use zetatrap::{Complex64, Kernel, Operator, Status, Surface};

pub const SWEEP: [f64; 4] = [1e-3, 1e-6, 1e-9, 1e-12];

/// D[1] = -1/2 holds for the interpolated surface, however coarse; Green's identity has two layers, and needs
/// data that the grid resolves, which `green` says.
fn sweep(name: &str, surface: &Surface, tolerances: &[f64], green: bool) {
    for &eps in tolerances {
        let case = Case { surface, options: tolerance(eps), kappa: None, pole: [9.0, 5.0, 7.0] };
        let errors = [case.gauss(), if green { case.green() / 2.0 } else { 0.0 }];
        assert!(largest(errors) <= eps, "{name}, {eps:e}: {errors:?}");
    }
}

#[test]
fn test_torus() {
    sweep("coarse torus", &surface(16, 16, wobbly), &SWEEP, false);
    sweep("torus", &surface(45, 32, wobbly), &SWEEP, false);
    sweep("fine torus", &surface(150, 40, wobbly), &[1e-3, 1e-5], true);
}

#[test]
fn rotating_ellipses() {
    sweep("coarse ellipse", &surface(35, 12, rotating_ellipse(5)), &SWEEP, false);
    sweep("ellipse", &surface(64, 40, rotating_ellipse(2)), &[1e-3, 1e-7], true);
}

#[test]
fn long_and_sheared_cells() {
    for (aspect, nu, nv) in [(1, 48, 16), (4, 24, 32), (16, 12, 64), (64, 10, 213)] {
        let shape = ring(1.5, 0.5, 0.5);
        sweep(&format!("aspect {aspect}"), &surface(nu, nv, &shape), &SWEEP, false);
        sweep(&format!("aspect {aspect}, sheared"), &surface(nu, nv, |u, v| shape(u, v + 2.0 * u)), &SWEEP, false);
    }
}

#[test]
fn green_on_long_and_sheared_cells() {
    for (aspect, nu, nv, eps) in [(1, 48, 16, 1e-11), (4, 24, 32, 1e-11), (16, 18, 96, 1e-9), (64, 10, 213, 1e-5)] {
        let shape = ring(1.5, 0.5, 0.5);
        sweep(&format!("aspect {aspect}"), &surface(nu, nv, &shape), &[eps], true);
        sweep(&format!("aspect {aspect}, sheared"), &surface(nu + 4, nv, |u, v| shape(u, v + u)), &[eps], true);
    }
}

#[test]
fn a_thin_ribbon() {
    sweep("ribbon", &surface(40, 24, ring(1.0, 0.3, 0.006)), &SWEEP[..3], false);
}

/// Two rings, one above the other, whose gap is a tenth of a cell.
pub fn close_rings() -> Surface {
    let lower = surface(50, 20, ring(1.0, 0.4, 0.4));
    let upper = surface(47, 21, |u, v| along(ring(1.0, 0.4, 0.4)(u + 0.05, -v), 0.8125, [0.0, 0.0, 1.0]));
    Surface::join(&[&lower, &upper]).unwrap()
}

#[test]
fn two_bodies_a_tenth_of_a_cell_apart() {
    sweep("close rings", &close_rings(), &SWEEP, true);
}

#[test]
fn every_kernel() {
    let surface = surface(52, 32, gentle);
    for (eps, kappa) in [(1e-3, None), (1e-7, None), (1e-4, Some(Complex64::new(0.0, 3.0))), (1e-7, Some(KAPPA))] {
        let case = Case { surface: &surface, options: tolerance(eps), kappa, pole: [6.0, -3.0, 4.0] };
        for (name, identity) in WAVES.iter().chain(if kappa.is_none() { &STATIC[..] } else { &[] }) {
            let error = identity(&case);
            assert!(error <= eps, "{name} {kappa:?} {eps:e}: {error:e}");
        }
    }
}

#[test]
fn densities_at_the_nyquist_limit() {
    // On a grid twice as fine the same interpolants are smooth, and take other levels, splines and sources.
    let (nu, nv) = (30, 16);
    let (coarse, fine) = (surface(nu, nv, wobbly), surface(2 * nu, 2 * nv, wobbly));
    let waves = |u: f64, v: f64| {
        (14.0 * u + 7.0 * v + 0.3).cos() + (15.0 * u).cos() * (8.0 * v).cos() + (7.0 * v - 1.0).sin() + (14.0 * u).sin()
    };
    let kernels = [
        Kernel::Slp,
        Kernel::Dlp,
        Kernel::Slpn,
        Kernel::Dlpn,
        Kernel::SlpGradient,
        Kernel::StokesSlp,
        Kernel::StokesDlp,
        Kernel::VirtualCasing,
    ];
    let cases = kernels
        .map(|kernel| (kernel, None))
        .into_iter()
        .chain([(Kernel::Slp, Some(Complex64::new(9.0, 0.0))), (Kernel::Dlp, Some(KAPPA))]);
    for (kernel, kappa) in cases {
        let apply = |surface: &Surface, n: usize, eps: f64| {
            let density = sample(n * nu, n * nv, |u, v| {
                (0..kernel.inputs()).map(|c| Complex64::from(waves(u, v) / (c + 1) as f64)).collect::<Vec<_>>()
            });
            Case { surface, options: tolerance(eps), kappa, pole: OUTSIDE }.apply(kernel, &density.concat())
        };
        let (best, outputs) = (if kernel == Kernel::Dlpn { 1e-10 } else { 1e-12 }, kernel.outputs());
        let all = apply(&fine, 2, best);
        let truth: Vec<_> = (0..nu * nv)
            .flat_map(|k| &all[(2 * (k % nu) + 4 * nu * (k / nu)) * outputs..][..outputs])
            .copied()
            .collect();
        for eps in [1e-3, 1e-6, 1e-9, best] {
            let error = difference(&apply(&coarse, 1, eps), &truth) / largest(truth.iter().copied()).max(3.0);
            assert!(error <= eps, "{kernel:?} {kappa:?} {eps:e}: {error:e}");
        }
    }
}

#[test]
fn rough_densities_on_sharp_thin_and_long_cells() {
    let shapes = [
        surface(30, 20, ring(1.0, 0.3, 0.006)),
        surface(10, 60, |u, v| ring(1.5, 0.5, 0.5)(u, v + u)),
        surface(60, 24, ring(1.0, 0.4, 0.4)),
    ];
    for (shape, (nu, nv), kernel) in
        [(0, (30, 20), Kernel::Dlp), (1, (10, 60), Kernel::SlpGradient), (2, (60, 24), Kernel::Dlp)]
    {
        let highest = [nu / 2 - 1, nv / 2 - 1].map(|k| k as f64);
        let densities = [
            sample(nu, nv, |u, v| (highest[0] * u + highest[1] * v).cos()),
            sample(nu, nv, |_, v| (highest[1] * v).cos()),
            noise(nu * nv, 1),
        ]
        .concat();
        let apply =
            |eps| Operator::new(&shapes[shape], kernel, None, &tolerance(eps)).unwrap().apply(&densities).unwrap();
        let truth = apply(1e-11);
        for eps in [1e-3, 1e-4, 1e-5, 1e-7, 1e-9] {
            let error = difference(&apply(eps), &truth);
            assert!(error <= eps, "shape {shape}, {eps:e}: {error:e}");
        }
    }
}

#[test]
fn what_is_out_of_reach_is_refused_with_what_is_not() {
    let torus = surface(64, 48, wobbly);
    let error = Operator::new(&torus, Kernel::Dlpn, None, &tolerance(1e-12)).err().unwrap();
    assert_eq!(error.status(), Status::Tolerance);
    let message = error.to_string();
    let reachable: f64 = message.split_whitespace().rev().nth(3).unwrap().parse().unwrap();
    let case = Case { surface: &torus, options: tolerance(reachable), kappa: None, pole: OUTSIDE };
    let error = largest(case.real(Kernel::Dlpn, &vec![1.0; torus.node_count()]));
    assert!(error <= reachable, "{message}: {error:e}");

    // On a tiny surface the hypersingular kernel is large, and so is its round-off, but D'[1] is still zero.
    let apply = |scale: f64, density: &[f64]| {
        Operator::new(&surface(24, 16, |u, v| gentle(u, v).map(|x| scale * x)), Kernel::Dlpn, None, &tolerance(1e-6))
            .unwrap()
            .apply(density)
    };
    assert!(largest(apply(1e-3, &[1.0; 24 * 16]).unwrap()) < 1e-6 && apply(1e-9, &noise(24 * 16, 1)).is_ok());
    assert_eq!(apply(1e-9, &[1.0; 24 * 16]).unwrap_err().status(), Status::Tolerance);

    let ring = surface(16, 8, ring(1.0, 0.4, 0.4));
    let error =
        Operator::new(&Surface::join(&[&ring, &ring]).unwrap(), Kernel::Dlp, None, &tolerance(1e-6)).err().unwrap();
    assert!(error.status() == Status::Tolerance && error.to_string().contains("touches"), "{error}");
}

#[test]
fn rows_that_are_not_kept_give_the_same_bits() {
    let (torus, density) = (surface(24, 17, wobbly), noise(24 * 17, 1));
    let [kept, some, none] = [usize::MAX, 1 << 20, 0]
        .map(|bytes| Operator::new(&torus, Kernel::Dlp, None, &tolerance(1e-5).memory(bytes)).unwrap());
    for other in [some, none] {
        assert_eq!(kept.apply(&density).unwrap(), other.apply(&density).unwrap());
        assert_eq!(kept.apply_transpose(&density).unwrap(), other.apply_transpose(&density).unwrap());
    }
}

#[test]
fn the_hypersingular_layer_of_one_on_a_turning_ribbon() {
    let ribbon = surface(24, 32, |u, v| {
        let section = Complex64::new(0.3 * u.cos(), 0.02 * u.sin()) * Complex64::cis(v);
        revolve(v, 1.0 + section.re, section.im)
    });
    for eps in [1e-4, 1e-6, 1e-7, 1e-8] {
        let error =
            largest(Operator::new(&ribbon, Kernel::Dlpn, None, &tolerance(eps)).unwrap().apply(&[1.0; 768]).unwrap());
        assert!(error <= eps, "{eps:e}: {error:e}");
    }
}
