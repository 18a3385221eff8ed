//! The Epstein zeta function.

use crate::shapes::{numbers, table};
use std::f64::consts::PI;
use zetatrap::{Complex64, Status, epstein, epstein_complex, epstein_derivatives};

fn error(got: impl Into<Complex64>, want: impl Into<Complex64> + Copy) -> f64 {
    (got.into() - want.into()).norm() / want.into().norm().max(1.0)
}

#[test]
fn values_match_multiple_precision() {
    for row in [table("epstein.csv"), table("epstein_hard.csv")].concat() {
        let x = numbers(&row);
        let (s, form, want) = (Complex64::new(x[0], x[1]), [x[2], x[3], x[4]], Complex64::new(x[5], x[6]));
        let got = epstein_complex(s, &[form]).unwrap()[0];
        assert!(error(got, want) <= if s.im == 0.0 { 1e-13 } else { 1e-11 }, "{row:?}: {got}");
        if s.im == 0.0 {
            let got = epstein(s.re, &[form]).unwrap()[0];
            assert!(error(got, want) <= 1e-13, "{row:?}: {got}");
        }
    }
}

#[test]
fn derivatives_match_multiple_precision() {
    let rows = [table("epstein_derivatives.csv"), table("epstein_hard_derivatives.csv")].concat();
    for row in rows {
        let x = numbers(&row);
        let got = epstein_derivatives(x[0], x[1] as usize, &[[x[3], x[4], x[5]]]).unwrap()[x[2] as usize];
        assert!(error(got, x[6]) <= 1e-13, "{row:?}: {got}");
    }
}

#[test]
fn closed_forms() {
    // 4 ζ(s/2) β(s/2) on the square lattice and 6 ζ(s/2) L(s/2) on the hexagonal one.
    let (square, hexagonal) = ([1.0, 0.0, 1.0], [1.0, 0.5, 1.0]);
    let (catalan, apery) = (0.915_965_594_177_219, 1.202_056_903_159_594_2);
    for (s, form, want) in [
        (1.0, square, -3.900_264_920_001_956),
        (1.0, hexagonal, -4.213_422_636_136_907),
        (4.0, square, 4.0 * PI * PI / 6.0 * catalan),
        (6.0, square, 4.0 * apery * PI.powi(3) / 32.0),
        (6.0, hexagonal, 6.0 * apery * 4.0 * PI.powi(3) / (81.0 * 3f64.sqrt())),
        (0.0, [1.0, 0.3, 1e8], -1.0),
        (-6.0, [1.0, 0.3, 1e8], 0.0),
    ] {
        assert!(error(epstein(s, &[form]).unwrap()[0], want) < 2e-15, "{s} {form:?}");
    }
}

#[test]
fn functional_equation() {
    let form = [2.5, 0.5, 0.5];
    let completed = |s: f64| PI.powf(-s / 2.0) * libm::tgamma(s / 2.0) * epstein(s, &[form]).unwrap()[0];
    for s in [-9.7, -9.0, -3.0, -0.4, 0.3, 0.9] {
        assert!((completed(s) / completed(2.0 - s) - 1.0).abs() < 1e-13, "{s}");
    }
}

#[test]
fn a_change_of_basis_changes_nothing() {
    let [e, f, g] = [3.125, 0.75, 2.25];
    let bases = [[1, 0, 0, 1], [0, 1, 1, 0], [1, 0, 1000, 1], [610, 987, 987, 1597], [-7, 2, 11, -3]];
    let change = |[a, b, c, d]: [f64; 4]| {
        let product = |x: [f64; 2], y: [f64; 2]| e * x[0] * y[0] + f * (x[0] * y[1] + x[1] * y[0]) + g * x[1] * y[1];
        [product([a, b], [a, b]), product([a, b], [c, d]), product([c, d], [c, d])]
    };
    let forms = bases.map(|basis: [i32; 4]| change(basis.map(f64::from)));
    for s in [-10.0, -8.5, -5.0, 1.0, 2.5, 25.0] {
        let values = epstein(s, &forms).unwrap();
        assert!(values.iter().all(|&z| error(z, values[0]) < 1e-14), "{s}: {values:?}");
    }
}

#[test]
fn derivatives_of_every_degree_obey_eulers_relation() {
    // Z is homogeneous of degree -s/2 in the form, which ties each degree to the one before.
    let form = [1.3, -0.4, 0.9];
    for (s, degree) in [-7.0, -1.0, 0.6, 5.0].into_iter().flat_map(|s| (1..=10).map(move |d| (s, d))) {
        let [low, high] = [degree - 1, degree].map(|d| epstein_derivatives(s, d, &[form]).unwrap());
        for (l, low) in low.iter().enumerate() {
            let terms = [
                form[0] * high[l],
                2.0 * form[1] * high[l + 1],
                form[2] * high[l + 2],
                (s / 2.0 + (degree - 1) as f64) * low,
            ];
            let size = terms.iter().map(|x| x.abs()).sum::<f64>().max(1.0);
            assert!(terms.iter().sum::<f64>().abs() < 1e-13 * size, "{s} {degree} {l}");
        }
    }
}

#[test]
fn bad_arguments_are_named() {
    for (s, form, status, word) in [
        (2.0, [1.0, 0.0, 1.0], Status::Domain, "pole"),
        (1.0, [1.0, 1.0, 1.0], Status::Domain, "forms[1]"),
        (0.5, [-1.0, 0.0, -1.0], Status::Domain, "positive definite"),
        (0.5, [0.0; 3], Status::Domain, "positive definite"),
        (1.0, [1e-300, 0.0, 1e300], Status::Limit, "degenerate"),
        (1e300, [1.0, 0.0, 1.0], Status::Limit, "Re s"),
        (90.0, [1e-200, 0.0, 1e-200], Status::Limit, "overflows"),
        (1.0, [1.0, f64::NAN, 1.0], Status::NotFinite, "forms[4]"),
    ] {
        let error = epstein(s, &[[1.0, 0.0, 1.0], form]).unwrap_err();
        assert!(error.status() == status && error.to_string().contains(word), "{s} {form:?}: {error}");
    }
}
