//! Operators and potentials on sphere-like bodies, against eigenvalues and identities.

use crate::identities::{Case, STATIC, WAVES};
use crate::round::*;
use crate::shapes::*;
use crate::tolerance::SWEEP;
use zetatrap::{Complex64, Kernel, Latitudes, Operator, Options, Side, Status, Surface, Targets, potential};

const SCALAR: [Kernel; 4] = [Kernel::Slp, Kernel::Dlp, Kernel::Slpn, Kernel::Dlpn];
/// Below this, round-off in the hypersingular kernel gets a refusal.
const HYPERSINGULAR_FLOOR: f64 = 1e-9;

/// On the unit sphere, for the harmonics of degree l.
fn eigenvalue(kernel: Kernel, kappa: Option<Complex64>, l: usize) -> Complex64 {
    let Some(kappa) = kappa else {
        let factor = match kernel {
            Kernel::Slp => 1.0,
            Kernel::Dlpn => -((l * (l + 1)) as f64),
            _ => -0.5,
        };
        return (factor / (2 * l + 1) as f64).into();
    };
    let [j, h] = bessel(l, kappa);
    Complex64::I
        * kappa
        * match kernel {
            Kernel::Slp => j[0] * h[0],
            Kernel::Dlpn => kappa * kappa * j[1] * h[1],
            _ => kappa * (j[1] * h[0] + j[0] * h[1]) / 2.0,
        }
}

#[test]
fn eigenvalues_up_to_the_highest_degree() {
    let degree = 8;
    let sizes = [[17, 9], [18, 9], [19, 10], [18, 10]];
    let kappas = [None, Some(KAPPA), Some(Complex64::from(4.0))];
    for (turn, (latitudes, size)) in LATITUDES.into_iter().zip(sizes).enumerate() {
        let ball = round(latitudes, size, |x| x);
        // A zonal harmonic about a slanted axis has every order.
        let harmonic = |l: usize| ball.points().iter().map(move |&x| legendre(l, dot(x, unit([0.6, -0.5, 0.4]))));
        let densities: Vec<Complex64> = (0..=degree).flat_map(harmonic).map(Into::into).collect();
        for (number, kernel) in SCALAR.into_iter().enumerate() {
            for (k, kappa) in kappas.into_iter().enumerate() {
                let floor = if kernel == Kernel::Dlpn { HYPERSINGULAR_FLOOR } else { 0.0 };
                let eps = SWEEP[(turn + number + k) % SWEEP.len()].max(floor);
                let got =
                    Case { surface: &ball, options: tolerance(eps), kappa, pole: OUTSIDE }.apply(kernel, &densities);
                for (l, got) in got.chunks(ball.node_count()).enumerate() {
                    let value = eigenvalue(kernel, kappa, l);
                    let error = difference(got, &harmonic(l).map(|y| value * y).collect::<Vec<_>>());
                    assert!(error <= eps * value.norm().max(1.0), "{latitudes:?} {kernel:?} {kappa:?} {l}: {error:e}");
                }
            }
        }
    }
}

/// The residual of Green's identity for a harmonic polynomial, whose values and flux the grid holds exactly.
fn green(surface: &Surface, options: &Options) -> f64 {
    let case = |flux| Case { surface, options: options.clone().flux(flux), kappa: None, pole: OUTSIDE };
    let values = case(false).map(|x, _| x[0] - 0.5 * x[2] + x[0] * x[1] + 0.3);
    let fluxes = case(true).map(|x, n| dot(n, [1.0 + x[1], x[0], -0.5]));
    let single = case(true).real(Kernel::Slp, &fluxes);
    let double = case(false).real(Kernel::Dlp, &values);
    largest((0..values.len()).map(|i| single[i] - double[i] - values[i] / 2.0)) / largest([values, fluxes].concat())
}

#[test]
fn greens_identity_on_hard_shapes() {
    let shapes = [
        ("red cell", of_degree(16, red_cell)),
        ("dumbbell", round(Latitudes::Gauss, [15, 13], dumbbell)),
        ("10:1", round(Latitudes::BothPoles, [12, 11], ellipsoid([0.1, 0.1, 1.0]))),
        ("1:10", round(Latitudes::Midpoint, [13, 8], ellipsoid([1.0, 1.0, 0.1]))),
    ];
    for (name, surface) in &shapes {
        for eps in SWEEP {
            let error = green(surface, &tolerance(eps));
            assert!(error <= 2.0 * eps, "{name} at {eps:e}: {error:e}");
        }
    }
}

#[test]
fn the_default_is_a_tolerance() {
    let error = green(&round(Latitudes::OnePole, [23, 13], lumpy), &Options::default());
    assert!(error <= 2e-8, "{error:e}");
}

#[test]
fn identities_of_every_kernel_with_compact_rows() {
    let surface = round(Latitudes::Gauss, [45, 24], ellipsoid([1.0, 0.85, 0.75]));
    let options = tolerance(1e-6).compact(true);
    let operator = Operator::new(&surface, Kernel::Dlp, None, &options).unwrap();
    assert_eq!(operator.source_count(), surface.node_count());
    let waves = WAVES.iter().flat_map(|identity| [(identity, None), (identity, Some(KAPPA))]);
    for ((name, identity), kappa) in waves.chain(STATIC.iter().map(|identity| (identity, None))) {
        let error = identity(&Case { surface: &surface, options: options.clone(), kappa, pole: [2.6, -1.3, 1.2] });
        assert!(error <= 3e-6, "{name} {kappa:?}: {error:e}");
    }
}

#[test]
fn potentials_at_the_poles_and_at_any_distance() {
    let shapes: [(Latitudes, &dyn Fn(Point) -> Point); 2] =
        [(Latitudes::Gauss, &red_cell), (Latitudes::BothPoles, &lumpy)];
    let field = |x: Point| x[0] - 0.5 * x[2] + 0.3;
    for ((latitudes, shape), eps) in shapes.into_iter().zip([1e-6, 1e-10]) {
        let surface = round(latitudes, [25, 14], shape);
        let feet = [[0.0, 0.0, 1.0], [0.0, 0.0, -1.0], unit([1e-3, 2e-3, 1.0]), unit([0.6, -0.5, 0.4])];
        let stretches = [-0.3, -1e-2, -1e-7, 0.0, 1e-11, 1e-4, 0.1, 50.0];
        let (points, inside): (Vec<Point>, Vec<bool>) =
            feet.iter().flat_map(|&x| stretches.map(|t| (shape(x.map(|c| c * (1.0 + t))), t <= 0.0))).unzip();
        let targets = Targets { points: &points, normals: &[], side: Side::Inside };
        let values: Vec<f64> = surface.points().iter().map(|&x| field(x)).collect();
        let fluxes: Vec<f64> = surface.normals().iter().map(|n| n[0] - 0.5 * n[2]).collect();
        let double = potential(&surface, Kernel::Dlp, None, &tolerance(eps), &values, targets).unwrap();
        let single = potential(&surface, Kernel::Slp, None, &tolerance(eps).flux(true), &fluxes, targets).unwrap();
        // The red cell's formula holds on the unit sphere alone, but moves its poles the right way.
        for k in (0..points.len()).filter(|k| latitudes != Latitudes::Gauss || k / stretches.len() < 3) {
            let error = (single[k] - double[k] - if inside[k] { field(points[k]) } else { 0.0 }).abs();
            assert!(error <= 2.0 * eps * largest(values.iter().copied()), "{latitudes:?} {:?}: {error:e}", points[k]);
        }
    }
}

#[test]
fn a_ball_through_a_ring() {
    let ball = round(Latitudes::Gauss, [14, 9], ellipsoid([0.45, 0.48, 0.9]));
    let both = Surface::join(&[&surface(20, 12, ring(1.0, 0.5, 0.5)), &ball]).unwrap();
    for options in [tolerance(1e-7), tolerance(1e-7).compact(true)] {
        let error = Case { surface: &both, options, kappa: None, pole: OUTSIDE }.gauss();
        assert!(error <= 1e-7, "{error:e}");
    }
}

#[test]
fn target_grids_and_resampling() {
    let coarse = round(Latitudes::Midpoint, [14, 8], |x| x);
    let fine = coarse.resample(19, 11).unwrap();
    assert!(difference(&fine.points().concat(), &directions(Latitudes::Midpoint, [19, 11]).concat()) < 1e-14);
    let harmonic = |surface: &Surface| surface.points().iter().map(|x| x[0] * x[1] * x[2]).collect::<Vec<_>>();
    let onto_fine = Operator::new(&coarse, Kernel::Slp, None, &tolerance(1e-9).target_grid(19, 11).unwrap()).unwrap();
    let got: Vec<f64> = onto_fine.apply(&harmonic(&coarse)).unwrap().iter().map(|value| 7.0 * value).collect();
    assert!(difference(&got, &harmonic(&fine)) < 7e-9);
}

#[test]
fn the_highest_degree() {
    let surface = of_degree(512, lumpy);
    let count = surface.node_count();
    for rows in [0..3, count / 2..count / 2 + 3] {
        let options = tolerance(1e-6).compact(true).rows(rows).unwrap();
        let values = Operator::new(&surface, Kernel::Dlp, None, &options).unwrap().apply(&vec![1.0; count]).unwrap();
        assert!(largest(values.iter().map(|value| value + 0.5)) <= 1e-6);
    }
}

#[test]
fn the_plain_rule_is_refused_by_name() {
    let error = zetatrap::estimate(&of_degree(6, lumpy), Kernel::Dlp, None, &Options::default(), &[1.0; 98]);
    let error = error.err().unwrap();
    assert!(error.status() == Status::Unsupported && error.to_string().contains("sphere-like"), "{error}");
}

#[test]
fn the_hypersingular_layer_beside_the_poles_of_long_rings() {
    for (latitudes, [nu, nv]) in [(Latitudes::Gauss, [512, 64]), (Latitudes::Midpoint, [256, 128])] {
        let ball = round(latitudes, [nu, nv], |x| x);
        for (eps, compact) in [(1e-5, true), (1e-7, false), (1e-8, true)] {
            let options = tolerance(eps).compact(compact).rows(nu - 1..nu + 1).unwrap();
            let values =
                Operator::new(&ball, Kernel::Dlpn, None, &options).unwrap().apply(&vec![1.0; nu * nv]).unwrap();
            assert!(largest(values.clone()) <= eps, "{latitudes:?} at {eps:e}: {values:?}");
        }
    }
}
