//! The two calls on sharp shapes: weights on the paper's stencil that meet a tolerance, or say what they do meet.

use crate::compact::{cauchy_data, sharp};
use crate::operators::{KERNELS, RAW_KERNELS, WAVE_KERNELS};
use crate::shapes::*;
use crate::table::Number;
use zetatrap::{Complex64, Kernel, Operator, Problem, Status, Surface, last_warning, raw::Rule, solve};

struct Outcome<T> {
    weights: Vec<T>,
    values: Vec<T>,
    warning: Option<String>,
}

fn two_calls<T: Number>(
    surface: &Surface,
    size: [usize; 2],
    rule: &Rule,
    eps: Option<f64>,
    density: &[T],
) -> Outcome<T> {
    let mut weights = vec![T::of(Complex64::ZERO); surface.node_count() * rule.weights_per_node()];
    match eps {
        Some(eps) => rule.weights_refined(surface, eps, &mut weights).unwrap(),
        None => rule.weights(surface, &mut weights).unwrap(),
    }
    let warning = last_warning();
    let mut values = rule.punctured_sum(surface, density).unwrap();
    rule.correct(size, &weights, density, &mut values).unwrap();
    Outcome { weights, values, warning }
}

/// The figure that a warning gives.
fn likely_error(warning: &str) -> f64 {
    warning.split("likely error is ").nth(1).unwrap().split(';').next().unwrap().parse().unwrap()
}

fn table<T: Number>(kernels: &[Kernel]) {
    let size = [61, 30];
    let surface = surface(size[0], size[1], |u, v| rotating_ellipse(3)(u, v + 0.3 * v.sin()));
    for (&kernel, order) in kernels.iter().zip([9, 7, 11].into_iter().cycle()) {
        let value = |x: &Point, c: usize| T::of(Complex64::new(1.0 + x[c] / 4.0, x[2]) / 2.0);
        let density: Vec<T> = surface.points().iter().flat_map(|x| (0..kernel.inputs()).map(|c| value(x, c))).collect();
        let rows = tolerance(1e-8).rows(0..7 * size[0]).unwrap();
        let want = Operator::new(&surface, kernel, T::KAPPA, &rows).unwrap().apply(&density).unwrap();
        let rule = Rule::new(kernel, order, T::KAPPA).unwrap();
        let [plain, refined] = [None, Some(1e-6)].map(|eps| two_calls(&surface, size, &rule, eps, &density));
        let error = |outcome: &Outcome<T>| difference(&outcome.values[..want.len()], &want);
        let allowed = refined.warning.as_deref().map_or(1e-6, |warning| 3.0 * likely_error(warning));
        let figures = (kernel, error(&plain), error(&refined), allowed);
        assert!(error(&refined) <= allowed && allowed < 3e-3, "{figures:?}");
        assert!(error(&refined) <= (error(&plain) / 10.0).max(1e-6), "{figures:?}");
    }
}

#[test]
fn real_kernels() {
    table::<f64>(RAW_KERNELS);
}

#[test]
fn complex_kernels() {
    table::<Complex64>(&WAVE_KERNELS);
}

#[test]
fn greens_identity_where_the_series_diverges() {
    let size = [120, 40];
    let surface = surface(size[0], size[1], sharp);
    let [values, fluxes] = cauchy_data(&surface, [7.0, 2.0, 3.0]);
    let green = |eps| {
        let layer = |kernel, density| two_calls(&surface, size, &Rule::new(kernel, 9, None).unwrap(), eps, density);
        let (single, double) = (layer(Kernel::Slp, &fluxes), layer(Kernel::Dlp, &values));
        let error = largest((0..values.len()).map(|i| single.values[i] - double.values[i] - values[i] / 2.0));
        (error, [single.warning, double.warning])
    };
    let (error, warnings) = green(None);
    assert!(error > 0.1 && warnings.iter().all(|warning| warning.as_ref().unwrap().contains("zt_weights_refined")));
    let (error, warnings) = green(Some(1e-4));
    assert!(error <= 1e-4 && warnings == [None, None], "{error:e} {warnings:?}");
    let (error, warnings) = green(Some(1e-11));
    let likely = warnings.iter().map(|warning| likely_error(warning.as_ref().unwrap())).fold(0.0, f64::max);
    assert!(error <= 3.0 * likely && likely < 100.0 * error && error < 1e-5, "{error:e} {likely:e}");
}

#[test]
fn a_gentle_torus_keeps_the_papers_weights() {
    let size = [96, 47];
    let surface = surface(size[0], size[1], gentle);
    let ones = vec![1.0; surface.node_count()];
    for (kernel, order, eps) in [(Kernel::Slp, 7, 1e-5), (Kernel::Dlp, 9, 1e-6), (Kernel::Slpn, 5, 1e-3)] {
        let rule = Rule::new(kernel, order, None).unwrap();
        let [plain, refined] = [None, Some(eps)].map(|eps| two_calls(&surface, size, &rule, eps, &ones));
        assert!(plain.weights == refined.weights, "{kernel:?}");
        assert_eq!([plain.warning, refined.warning], [None, None]);
    }
}

#[test]
fn a_near_sheet_is_seen_where_the_series_converges() {
    // The middle of the ribbon is flat, and its other side is a third of a cell away.
    let size = [80, 36];
    let surface = surface(size[0], size[1], ring(1.0, 0.5, 0.02));
    let (ones, rule) = (vec![1.0; surface.node_count()], Rule::new(Kernel::Dlp, 7, None).unwrap());
    let middle = 9 * size[0];
    let [plain, refined] =
        [None, Some(1e-5)].map(|eps| two_calls(&surface, size, &rule, eps, &ones).values[middle] + 0.5);
    assert!(plain.abs() > 0.1 && refined.abs() < 1e-3, "{plain:e} {refined:e}");
}

#[test]
fn operators_and_solves_warn_where_the_series_diverges() {
    for (surface, diverges) in
        [(surface(60, 30, sharp), true), (surface(32, 17, gentle), false), (surface(80, 81, wobbly), false)]
    {
        let check = || assert_eq!(last_warning().is_some_and(|text| text.contains("zt_weights_refined")), diverges);
        for (kernel, q) in KERNELS.into_iter().flat_map(|kernel| ORDERS.map(|q| (kernel, q))) {
            Operator::new(&surface, kernel, None, &order(q)).unwrap();
            assert_eq!(last_warning().is_some(), diverges, "{kernel:?} {q} {:?}", last_warning());
            check();
        }
        solve(&surface, Problem::InteriorDirichlet, None, &order(3), &vec![1.0; surface.node_count()]).unwrap();
        check();
    }
}

#[test]
fn a_refusal_leaves_the_buffer() {
    let surface = surface(16, 12, gentle);
    let mut weights = vec![Complex64::ONE; 16 * 12 * 9];
    for (kappa, eps, status) in
        [(KAPPA, 0.1, Status::InvalidArgument), (Complex64::from(40.0), 1e-5, Status::Tolerance)]
    {
        let refusal = Rule::new(Kernel::Slp, 5, Some(kappa)).unwrap().weights_refined(&surface, eps, &mut weights);
        assert_eq!(refusal.unwrap_err().status(), status);
        assert!(weights.iter().all(|&weight| weight == Complex64::ONE));
    }
}
