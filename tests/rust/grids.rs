//! Grids as users make them: each gives the result of a clean one, or an error that names the cause.

use crate::identities::Case;
use crate::shapes::*;
use std::f64::consts::{PI, TAU};
use zetatrap::{Kernel, Operator, Options, Status, Surface};

const KERNELS: [Kernel; 4] = [Kernel::Slp, Kernel::Dlp, Kernel::Slpn, Kernel::Dlpn];

fn apply(surface: &Surface, kernel: Kernel, options: &Options, density: &[f64]) -> Vec<f64> {
    Operator::new(surface, kernel, None, options).unwrap().apply(density).unwrap()
}

#[test]
fn units_and_origin_do_not_matter() {
    let (xyz, density) = (sample(36, 21, gentle), sample(36, 21, |u, v| (u - v).cos() + 0.5));
    for (options, accuracy) in [(order(3), 1e-10), (order(11), 1e-10), (tolerance(1e-6), 2e-6)] {
        for (kernel, dimension) in KERNELS.into_iter().zip([1, 0, 0, -1]) {
            let clean = apply(&Surface::new(36, 21, &xyz).unwrap(), kernel, &options, &density);
            for (scale, shift, allowed) in [(1e-8, 0.0, 0.0), (1e8, 0.0, 0.0), (1.0, 1e6, 1e-6)] {
                let moved: Vec<_> = xyz.iter().map(|x| x.map(|x| x * scale + shift)).collect();
                let result: Vec<_> = apply(&Surface::new(36, 21, &moved).unwrap(), kernel, &options, &density)
                    .iter()
                    .map(|x| x / f64::powi(scale, dimension))
                    .collect();
                let allowed = allowed + accuracy;
                assert!(
                    relative(&result, &clean) < allowed,
                    "{kernel:?} {scale} {shift}: {:e}",
                    relative(&result, &clean)
                );
            }
        }
    }
}

#[test]
fn a_shifted_origin_and_coarse_grids_work() {
    let gauss = |surface: &Surface, q| Case { surface, options: order(q), kappa: None, pole: OUTSIDE }.gauss();
    assert!(gauss(&surface(64, 40, |u, v| gentle(u + PI / 64.0, v + 1.234)), 11) < 1e-7);
    for q in ORDERS {
        assert!(gauss(&surface(16, 16, gentle), q) < 0.02);
        assert!(gauss(&surface(16, 16, wobbly), q).is_finite());
    }
    for (nu, nv) in (4..40).flat_map(|nu| [4, 5, 8, 13, 16, 31].map(|nv| (nu, nv))) {
        Surface::new(nu, nv, &sample(nu, nv, ring(1.0, 0.4, 0.4))).unwrap();
        if nu >= 8 && nv >= 8 {
            Surface::new(nu, nv, &sample(nu, nv, wobbly)).unwrap();
        }
    }
    // Spacing that varies smoothly is a uniform grid of other parameters.
    assert!(gauss(&surface(96, 64, |u, v| gentle(u + 0.4 * u.sin(), v + 0.3 * v.cos())), 9) < 1e-6);
}

#[test]
fn rounded_points_give_errors_in_proportion() {
    let (nu, nv) = (128, 64);
    let (xyz, ones) = (sample(nu, nv, gentle), vec![1.0; nu * nv]);
    type Rounding = fn(f64) -> f64;
    let roundings: [(Rounding, f64); 2] =
        [(|x| f64::from(x as f32), 6e-8), (|x| format!("{x:.5e}").parse().unwrap(), 5e-6)];
    for (round, size) in roundings {
        let rounded = Surface::new(nu, nv, &xyz.iter().map(|x| x.map(round)).collect::<Vec<_>>()).unwrap();
        for (kernel, q) in KERNELS[..3].iter().flat_map(|&kernel| ORDERS.map(|q| (kernel, q))) {
            let error = difference(
                &apply(&rounded, kernel, &order(q), &ones),
                &apply(&Surface::new(nu, nv, &xyz).unwrap(), kernel, &order(q), &ones),
            );
            // The rounding over the cell's size is how far it tilts the normals.
            assert!(error < 3.0 * size / 0.03, "{kernel:?} {q} {size}: {error:e}");
        }
    }
}

fn refused(nu: usize, nv: usize, xyz: &[Point], word: &str) {
    let error =
        Surface::new(nu, nv, xyz).err().unwrap_or_else(|| panic!("{nu} x {nv} passed, but should have {word:?}"));
    assert!(error.status() == Status::Geometry && error.to_string().contains(word), "{nu} x {nv}, {word:?}: {error}");
}

#[test]
fn mistakes_are_named() {
    for (nu, nv) in [(16, 24), (32, 64), (64, 32), (65, 64), (200, 101)] {
        let shape = if nu < 32 { gentle } else { wobbly };
        let (xyz, stretch) = (sample(nu, nv, shape), |n: usize| n as f64 / (n - 1) as f64);
        refused(nu, nv, &sample(nu, nv, |u, v| shape(u * stretch(nu), v)), "in u repeats the first");
        refused(nu, nv, &sample(nu, nv, |u, v| shape(u, v * stretch(nv))), "in v repeats the first");
        refused(nv, nu, &xyz, "swapped");
        let planar: Vec<f64> = (0..3).flat_map(|c| xyz.iter().map(move |x| x[c])).collect();
        refused(nu, nv, planar.as_chunks().0, "N x 3");
        refused(nu, nv, &sample(nu, nv, |u, v| shape(u / 5.0, v)), "field period");
        refused(nu, nv, &sample(nu, nv, |u, v| [u, v, 0.1 * u * v]), "patch");
        refused(2 * nu, nv, &sample(2 * nu, nv, |u, v| shape(2.0 * u, v)), "more than once");
        let sphere = |u: f64, polar: f64| revolve(u, polar.sin(), polar.cos());
        refused(nu, nv, &sample(nu, nv, |u, v| sphere(u, v / 2.0 * stretch(nv))), "sphere");
        refused(nu, nv, &sample(nu, nv, |u, v| sphere(u, v / 2.0 + PI / 2.0 / nv as f64)), "sphere");
        refused(nu, nv, &sample(nu, nv, |u, v| sphere(u, v + 0.01)), "degenerate");
        refused(nu, nv, &sample(nu, nv, ring(0.5, 1.0, 1.0)), "degenerate");
        refused(nu, nv, &sample(nu, nv, |u, v| gentle(u, v - v.sin())), "degenerate");
        let jump = |t: f64, by: f64| if t < PI { t * (1.0 - by) } else { TAU - (TAU - t) * (1.0 + by) };
        refused(nu, nv, &sample(nu, nv, |u, v| gentle(u, jump(v, 0.3))), "uneven");
        refused(nu, nv, noise(3 * nu * nv, 5).as_chunks().0, "smooth");
    }
    refused(
        128,
        64,
        &sample(128, 64, |u, v| gentle(if u < PI { 0.99 * u } else { 1.01 * u - 0.02 * PI }, v)),
        "uneven",
    );
    let mut xyz = sample(100, 75, gentle);
    xyz[4322][1] += 0.01;
    refused(100, 75, &xyz, "(22, 43)");
    xyz[4322][1] = f64::INFINITY;
    let error = Surface::new(100, 75, &xyz).err().unwrap();
    assert!(error.status() == Status::NotFinite && error.to_string().contains("xyz[12967]"), "{error}");
    let error = Operator::new(&surface(16, 8, gentle), Kernel::Slp, None, &order(11)).err().unwrap();
    assert!(error.to_string().contains("smaller than the stencil"), "{error}");
}

#[test]
fn band_limited_points_are_never_called_rough() {
    // A section with a corner that its modes round off, in spacing that bunches there.
    for degree in 5..40 {
        let fejer = |v: f64| {
            (1..=degree)
                .map(|m| (1.0 - m as f64 / (degree + 1) as f64) * (m as f64 * v).cos() / (m * m) as f64)
                .sum::<f64>()
        };
        for nv in (2 * degree + 2..2 * degree + 8).chain([4 * degree]) {
            let xyz = sample(12, nv, |u, v| revolve(u, 3.0 + fejer(v - 0.3), (v - 0.3).sin()));
            Surface::new(12, nv, &xyz).unwrap();
            assert_eq!(zetatrap::last_warning(), None);
        }
    }
}
