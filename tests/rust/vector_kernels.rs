//! Maxwell's and Kelvin's kernels, against the identities that their fields obey.

use crate::identities::{Case, FAR_POLE, Identity, check_orders, kelvin, source};
use crate::round::*;
use crate::shapes::*;
use crate::table::Number;
use zetatrap::{Complex64, Kernel, Latitudes, Operator, Options, Status, Surface, raw};

type Vector = [Complex64; 3];

const MAXWELL: [Identity; 1] = [("stratton-chu", stratton_chu)];
const ELASTIC: [Identity; 1] = [("somigliana", somigliana)];

fn crossed(a: Point, b: Vector) -> Vector {
    [0, 1, 2].map(|c| a[(c + 1) % 3] * b[(c + 2) % 3] - a[(c + 2) % 3] * b[(c + 1) % 3])
}

/// E = curl (G m) and its curl, for a dipole at the pole.
fn dipole_fields(case: &Case, x: Point) -> [Vector; 2] {
    let moment = [0.2, 0.5, -1.0];
    let (g, gradient) = source(case.kappa, case.pole, x);
    let d = sub(x, case.pole);
    let r = dot(d, d).sqrt();
    let ikr = Complex64::I * case.kappa.unwrap_or_default() * r;
    let along_d = g * (ikr * ikr - 3.0 * ikr + 3.0) * dot(d, moment) / r.powi(4);
    let along_moment = g * (ikr - 1.0 - ikr * ikr) / (r * r);
    [crossed(moment, gradient).map(|z| -z), [0, 1, 2].map(|c| along_d * d[c] + along_moment * moment[c])]
}

/// With H = curl E: -curl S[n × H] - curl curl S[n × E] = H/2.
fn stratton_chu(case: &Case) -> f64 {
    let currents = [0, 1].map(|field| case.map(|x, n| crossed(n, dipole_fields(case, x)[field])).concat());
    let field = case.map(|x, _| dipole_fields(case, x)[1]).concat();
    let electric = case.apply(Kernel::CurlCurl, &currents[0]);
    let magnetic = case.apply(Kernel::BiotSavart, &currents[1]);
    largest((0..field.len()).map(|k| electric[k] + magnetic[k] + field[k] / 2.0)) / largest(currents.concat())
}

/// S[t] - D[u] = u/2.
fn somigliana(case: &Case) -> f64 {
    let field = |x: Point, n: Point| kelvin(POISSON, sub(x, case.pole), [0.3, -1.0, 0.6], n);
    let displacement = case.map(|x, n| field(x, n).0).concat();
    let traction = case.map(|x, n| field(x, n).1).concat();
    let single = case.real(Kernel::ElasticSlp, &traction);
    let double = case.real(Kernel::ElasticDlp, &displacement);
    largest((0..single.len()).map(|k| single[k] - double[k] - displacement[k] / 2.0))
        / largest([displacement, traction].concat())
}

/// S T = D S.
fn symmetriser(case: &Case) -> f64 {
    let density = case.map(|x, _| [x[1], 1.0 - x[2], 0.5 * x[0]]).concat();
    let product = |outer, inner| case.real(outer, &case.real(inner, &density));
    difference(&product(Kernel::ElasticSlp, Kernel::ElasticTraction), &product(Kernel::ElasticDlp, Kernel::ElasticSlp))
}

fn sheared(u: f64, v: f64) -> Point {
    gentle(-u, v + u)
}

#[test]
fn orders_on_a_sheared_torus() {
    check_orders(&MAXWELL, Some(KAPPA), sheared, [[189, 77], [216, 88]]);
    check_orders(&ELASTIC, None, sheared, [[189, 77], [216, 88]]);
}

#[test]
fn the_traction_gains_with_each_order() {
    let torus = surface(96, 45, gentle);
    let errors = ORDERS.map(|q| symmetriser(&Case { surface: &torus, options: order(q), kappa: None, pole: FAR_POLE }));
    assert!(errors.windows(2).all(|pair| pair[1] < pair[0] / 4.0) && errors[4] < 1e-7, "{errors:?}");
}

#[test]
fn tolerances_on_a_sheared_torus_and_an_ellipsoid() {
    let bodies = [surface(61, 33, sheared), round(Latitudes::Gauss, [41, 22], ellipsoid([1.0, 0.85, 0.75]))];
    for (surface, [tight, loose]) in bodies.iter().zip([[1e-8, 1e-5], [1e-7, 1e-4]]) {
        for (eps, options) in [(tight, tolerance(tight)), (loose, tolerance(loose).compact(true))] {
            // A current n × E is a flux.
            let case = |kappa: Option<_>| Case {
                surface,
                options: options.clone().flux(kappa.is_some()),
                kappa,
                pole: FAR_POLE.map(|x| 2.0 * x),
            };
            let errors = [stratton_chu(&case(Some(Complex64::from(1.0)))), somigliana(&case(None))];
            assert!(largest(errors) <= 2.0 * eps, "{} nodes at {eps:e}: {errors:?}", surface.node_count());
        }
    }
}

#[test]
fn rigid_motions_at_any_ratio_on_coarse_grids() {
    let bodies = [surface(16, 13, rotating_ellipse(3)), round(Latitudes::BothPoles, [13, 8], red_cell)];
    for (surface, (poisson, eps)) in
        bodies.iter().cycle().zip([(-0.99, 1e-10), (0.0, 1e-11), (0.49, 1e-3), (0.3, 1e-6)])
    {
        let case = Case { surface, options: tolerance(eps).poisson(poisson).unwrap(), kappa: None, pole: OUTSIDE };
        let rigid = case.map(|x, _| along([0.3, -0.2, 1.0], 1.0, cross([0.5, 1.0, -0.4], x))).concat();
        let error = largest(case.real(Kernel::ElasticDlp, &rigid).iter().zip(&rigid).map(|(d, u)| d + u / 2.0));
        assert!(error <= eps * largest(rigid), "{poisson} at {eps:e}: {error:e}");
    }
}

#[test]
fn curl_curl_of_the_normal_on_coarse_grids() {
    let bodies = [surface(16, 13, rotating_ellipse(3)), round(Latitudes::BothPoles, [17, 10], lumpy)];
    for surface in &bodies {
        for eps in [1e-3, 1e-6, 1e-8] {
            let case = Case { surface, options: tolerance(eps).flux(true), kappa: None, pole: OUTSIDE };
            let normals = surface.normals().concat();
            // curl S[n] = 0 on any closed surface.
            let error = largest(case.real(Kernel::CurlCurl, &normals));
            assert!(error <= eps, "{} nodes at {eps:e}: {error:e}", surface.node_count());
        }
    }
}

fn apply<T: Number>(torus: &Surface, kernel: Kernel, kappa: Option<Complex64>, options: &Options) -> Vec<Complex64> {
    let density: Vec<T> = noise(3 * torus.node_count(), 1).into_iter().map(|x| T::of(x.into())).collect();
    Operator::new(torus, kernel, kappa, options).unwrap().apply(&density).unwrap().into_iter().map(Into::into).collect()
}

#[test]
fn limits_that_are_other_kernels() {
    let torus = surface(17, 14, sheared);
    let options = tolerance(1e-9).poisson(0.5).unwrap();
    let pairs = [
        (Kernel::ElasticSlp, Kernel::StokesSlp),
        (Kernel::ElasticDlp, Kernel::StokesDlp),
        (Kernel::ElasticTraction, Kernel::StokesTraction),
    ];
    for (elastic, stokes) in pairs {
        let error =
            difference(&apply::<f64>(&torus, elastic, None, &options), &apply::<f64>(&torus, stokes, None, &options));
        assert!(error <= 2e-9, "{elastic:?}: {error:e}");
    }
    for options in [options, order(7)] {
        let slow = apply::<Complex64>(&torus, Kernel::BiotSavart, Some(1e-5.into()), &options);
        assert!(difference(&slow, &apply::<f64>(&torus, Kernel::BiotSavart, None, &options)) <= 2e-9);
    }
}

#[test]
fn a_ratio_is_needed_and_bounded() {
    for ratio in [-1.0, 0.500_000_1, f64::NAN, f64::INFINITY] {
        assert_eq!(Options::default().poisson(ratio).err().unwrap().status(), Status::InvalidArgument);
    }
    let refusal = Operator::new(&surface(12, 9, gentle), Kernel::ElasticSlp, None, &Options::default()).err().unwrap();
    assert!(refusal.to_string().contains("Poisson's ratio"));
    assert_eq!(raw::Rule::new(Kernel::ElasticDlp, 5, None).err().unwrap().status(), Status::Unsupported);
}

#[test]
fn tractions_of_the_roughest_flux_on_a_thin_section() {
    let blade = surface(30, 16, ring(1.0, 0.05, 0.73));
    let density: Vec<f64> = (0..3 * 30 * 16).map(|k| if (k / 3 + k % 3) % 2 == 0 { 1.0 } else { -1.0 }).collect();
    for kernel in [Kernel::StokesTraction, Kernel::ElasticTraction] {
        let [got, want] = [1e-7, 1e-9].map(|eps| {
            let options = tolerance(eps).flux(true).rows(360..420).unwrap();
            Operator::new(&blade, kernel, None, &options).unwrap().apply(&density).unwrap()
        });
        assert!(difference(&got, &want) <= 1e-7 * largest(want).max(1.0), "{kernel:?}");
    }
}
