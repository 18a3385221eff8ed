//! Compact rows and fluxes: accurate for resolved densities, small, and no worse than their tail for any other.

use crate::identities::{Case, STATIC, WAVES};
use crate::operators::KERNELS;
use crate::shapes::*;
use crate::tolerance::close_rings;
use zetatrap::{
    Complex64, Kernel, Operator, Options, Side, Status, Surface, Targets, estimate, last_warning, potential,
};

pub fn compact(eps: f64) -> Options {
    tolerance(eps).compact(true)
}

/// An ellipse of aspect 5 that turns, whose unit normal needs many more modes than its points.
pub fn sharp(u: f64, v: f64) -> Point {
    let twist = v - 2.0 * u;
    revolve(u, 3.0 + 0.6 * v.cos() + 0.4 * twist.cos(), 0.6 * v.sin() - 0.4 * twist.sin())
}

fn mean_weights(op: &Operator) -> f64 {
    op.correction_matrix::<f64>().unwrap().values.len() as f64 / op.target_count() as f64
}

#[test]
fn every_identity() {
    let surface = surface(53, 32, |u, v| gentle(u, v + 0.2 * u.sin()));
    for (eps, kappa) in [(1e-3, None), (1e-7, None), (1e-4, Some(Complex64::new(0.0, 3.0))), (1e-7, Some(KAPPA))] {
        for flux in [false, true] {
            let case = Case { surface: &surface, options: compact(eps).flux(flux), kappa, pole: [6.0, -3.0, 4.0] };
            for (name, identity) in WAVES.iter().chain(if kappa.is_none() { &STATIC[..] } else { &[] }) {
                let error = identity(&case);
                assert!(error <= eps, "{name} {kappa:?} {eps:e} {flux}: {error:e}");
            }
        }
    }
}

#[test]
fn sharp_thin_long_and_close_shapes() {
    let shapes = [
        ("sharp", surface(64, 27, sharp)),
        ("ribbon", surface(40, 48, ring(1.0, 0.3, 0.01))),
        ("long cells", surface(20, 170, |u, v| ring(1.5, 0.5, 0.5)(u, v + u))),
        ("close rings", close_rings()),
    ];
    for (name, surface) in &shapes {
        let density: Vec<f64> = surface.points().iter().map(|x| (x[0] + 2.0 * x[2] * x[1]) / 3.0).collect();
        let rows = 100..400;
        for kernel in [Kernel::Slp, Kernel::Dlp, Kernel::SlpGradient] {
            let make =
                |options: Options| Operator::new(surface, kernel, None, &options.rows(rows.clone()).unwrap()).unwrap();
            let exact = make(tolerance(1e-10));
            let want = exact.apply(&density).unwrap();
            for eps in [1e-4, 1e-8] {
                let op = make(compact(eps));
                let error =
                    difference(&op.apply(&density).unwrap(), &want) / largest(want.iter().chain(&density).copied());
                assert!(error <= eps, "{name} {kernel:?} {eps:e}: {error:e}");
                // Noise is its own tail. Where sheets are close, the punctured sum's own terms magnify it.
                let noise = noise(density.len(), 3);
                let gain = largest(exact.apply_correction(&noise).unwrap()).max(1.0);
                let error = difference(&op.apply(&noise).unwrap(), &exact.apply(&noise).unwrap());
                assert!(error <= 3.0 * gain, "{name} {kernel:?} {eps:e}: noise gives {error:e}");
                assert_eq!(last_warning(), None);
            }
        }
    }
}

#[test]
fn rows_are_small_and_keep_to_the_nodes() {
    for (surface, most) in [(surface(96, 48, gentle), 21.0), (surface(120, 40, sharp), 120.0)] {
        let op = Operator::new(&surface, Kernel::Dlp, None, &compact(1e-6)).unwrap();
        assert_eq!(op.source_count(), surface.node_count());
        assert!(mean_weights(&op) <= most, "{}", mean_weights(&op));
        assert!(largest(op.apply(&vec![1.0; surface.node_count()]).unwrap().iter().map(|x| x + 0.5)) <= 1e-6);
    }
}

#[test]
fn combinations_damping_and_target_grids() {
    let surface = surface(45, 28, gentle);
    let field = |inputs: usize| -> Vec<Complex64> {
        surface.points().iter().flat_map(|x| (0..inputs).map(move |c| Complex64::new(x[c], x[2] * x[1]))).collect()
    };
    let terms = [(Kernel::Dlp, Complex64::ONE), (Kernel::Slp, Complex64::new(0.2, -1.5)), (Kernel::Slpn, KAPPA)];
    for kappa in [KAPPA, Complex64::new(8.0, 0.0), Complex64::new(1.0, 15.0), Complex64::new(0.0, 90.0)] {
        let apply =
            |options| Operator::combination(&surface, &terms, Some(kappa), &options).unwrap().apply(&field(1)).unwrap();
        let error = difference(&apply(compact(1e-6)), &apply(tolerance(1e-8)));
        assert!(error <= 1e-6, "{kappa}: {error:e}");
    }
    for kernel in KERNELS {
        let density: Vec<f64> = field(kernel.inputs()).iter().map(|z| z.re).collect();
        let make =
            |options: Options| Operator::new(&surface, kernel, None, &options.target_grid(7, 11).unwrap()).unwrap();
        let (op, want) = (make(compact(1e-5)), make(tolerance(1e-7)).apply(&density).unwrap());
        let got = op.apply(&density).unwrap();
        assert!(difference(&got, &want) <= 1e-5 * largest(want.iter().chain(&density).copied()), "{kernel:?}");
        let row: Vec<f64> = op.entries(&[40], &(0..density.len()).collect::<Vec<_>>()).unwrap();
        assert!((row.iter().zip(&density).map(|(a, b)| a * b).sum::<f64>() - got[40]).abs() < 1e-10);
        assert_eq!(op.correction_matrix::<f64>().err().unwrap().status(), Status::Unsupported);
    }
}

#[test]
fn a_large_short_wave_is_warned_of() {
    let surface = surface(48, 32, gentle);
    let op = Operator::new(&surface, Kernel::Dlp, None, &compact(1e-8)).unwrap();
    op.apply(&sample(48, 32, |u, v| (2.0 * u + v).cos())).unwrap();
    assert_eq!(last_warning(), None);
    op.apply(&sample(48, 32, |u, _| (14.0 * u).cos())).unwrap();
    assert!(last_warning().unwrap().contains("short waves"));
}

/// The field of a source, and its normal derivative.
pub fn cauchy_data(surface: &Surface, pole: Point) -> [Vec<f64>; 2] {
    let case = Case { surface, options: order(3), kappa: None, pole };
    let data = case.cauchy_data();
    let size = largest(data[0].iter().copied());
    data.map(|values| values.iter().map(|z| z.re / size).collect())
}

#[test]
fn greens_identity_needs_the_flux_option_on_a_sharp_shape() {
    let surface = surface(90, 28, sharp);
    let pole = [7.0, 2.0, 3.0];
    let [values, fluxes] = cauchy_data(&surface, pole);
    let rows = 0..450;
    let apply = |kernel, options: Options, density: &[f64]| {
        Operator::new(&surface, kernel, None, &options.rows(rows.clone()).unwrap()).unwrap().apply(density).unwrap()
    };
    let double = apply(Kernel::Dlp, tolerance(1e-9), &values);
    let want: Vec<f64> = rows.clone().map(|i| double[i] + values[i] / 2.0).collect();
    let error = |options| difference(&apply(Kernel::Slp, options, &fluxes), &want);
    let errors = [tolerance(1e-8).flux(true), compact(1e-8).flux(true), tolerance(1e-8)].map(error);
    assert!(errors[0] <= 1e-8 && errors[1] <= 1e-8 && errors[2] > 1e-6, "{errors:?}");

    // Just inside, the two layers add up to the field.
    let points: Vec<Point> =
        (0..40).map(|k| along(surface.points()[61 * k], -1e-3, surface.normals()[61 * k])).collect();
    let layer = |kernel, flux, density: &[f64]| {
        let targets = Targets { points: &points, normals: &[], side: Side::Inside };
        potential(&surface, kernel, None, &tolerance(1e-8).flux(flux), density, targets).unwrap()
    };
    let (single, double) = (layer(Kernel::Slp, true, &fluxes), layer(Kernel::Dlp, false, &values));
    let r = |x: Point| dot(sub(x, pole), sub(x, pole)).sqrt();
    let field = |k: usize| values[0] * r(surface.points()[0]) / r(points[k]);
    assert!(largest((0..40).map(|k| single[k] - double[k] - field(k))) <= 2e-8);

    let tail = |flux| estimate(&surface, Kernel::Slp, None, &order(5).flux(flux), &fluxes).unwrap().density_tail;
    assert!(tail(true) < 1e-6 && tail(false) > 1e-3, "{} {}", tail(true), tail(false));
}

#[test]
fn the_plain_rule_has_its_order_for_fluxes_under_a_double_layer() {
    // D[A_0/A] against the tolerance; the density times the area is a constant.
    let errors = [1, 2].map(|n| {
        let surface = surface(40 * n, 24 * n, gentle);
        let density: Vec<f64> = surface.areas().iter().map(|area| surface.areas()[0] / area).collect();
        let apply = |options: Options| {
            let options = options.flux(true).rows(0..40 * n).unwrap();
            Operator::new(&surface, Kernel::Dlp, None, &options).unwrap().apply(&density).unwrap()
        };
        difference(&apply(order(7)), &apply(tolerance(1e-12)))
    });
    assert!((errors[0] / errors[1]).log2() > 6.3, "{errors:?}");
}
