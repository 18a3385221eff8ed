//! The weights themselves, against a reference table and the paper's hand-derived formulas.

use crate::shapes::*;
use std::f64::consts::{PI, TAU};
use zetatrap::raw::Rule;
use zetatrap::{Complex64, Kernel, Surface, epstein, epstein_derivatives};

fn weights(surface: &Surface, rule: &Rule, complex: bool) -> Vec<Complex64> {
    let length = surface.node_count() * rule.weights_per_node();
    let (mut real, mut all) = (vec![0.0; length], vec![Complex64::ZERO; length]);
    if complex {
        rule.weights(surface, &mut all).unwrap();
        return all;
    }
    rule.weights(surface, &mut real).unwrap();
    real.into_iter().map(Into::into).collect()
}

#[test]
fn weights_match_the_reference() {
    let (torus, rows) = (surface(96, 64, wobbly), table("weights.csv"));
    for group in rows.chunk_by(|a, b| a[..6] == b[..6]) {
        let kernel = [Kernel::Slp, Kernel::Dlp, Kernel::Slpn]
            [["slp", "dlp", "slpn"].iter().position(|name| *name == group[0][0]).unwrap()];
        let rows: Vec<_> = group.iter().map(|row| numbers(&row[1..])).collect();
        let (order, node) = (rows[0][0] as usize, (rows[0][3] + 96.0 * rows[0][4]) as usize);
        let kappa = (rows[0][1] != 0.0).then(|| Complex64::new(rows[0][1], rows[0][2]));
        let rule = Rule::new(kernel, order, kappa).unwrap();
        assert_eq!(rule.stencil(), rows.iter().map(|row| [row[5] as i32, row[6] as i32]).collect::<Vec<_>>());
        let want: Vec<_> = rows.iter().map(|row| Complex64::new(row[7], row[8])).collect();
        let error = relative(&weights(&torus, &rule, kappa.is_some())[node * want.len()..][..want.len()], &want);
        assert!(error < if order < 11 { 1e-11 } else { 1e-10 }, "{kernel:?} {order} {kappa:?}: {error:e}");
    }
}

#[test]
fn order_three_is_the_papers_formula() {
    // A sheared ring, with its derivatives by hand, in parameters that count nodes.
    let (nu, nv) = (21, 16);
    let (hu, hv) = (TAU / nu as f64, TAU / nv as f64);
    let surface = surface(nu, nv, |u, v| ring(2.0, 0.7, 0.7)(u, v + u));
    let forms = sample(nu, nv, |u, v| {
        let radius = 2.0 + 0.7 * (v + u).cos();
        let shear =
            |toroidal: f64, poloidal: f64| [(toroidal + poloidal) * hu * hu, poloidal * hu * hv, poloidal * hv * hv];
        (shear(radius * radius, 0.49), shear(-radius * (v + u).cos(), -0.7))
    });
    for kappa in [None, Some(KAPPA)] {
        let [slp, dlp, slpn] = [Kernel::Slp, Kernel::Dlp, Kernel::Slpn]
            .map(|k| weights(&surface, &Rule::new(k, 3, kappa).unwrap(), kappa.is_some()));
        for (i, &(first, second)) in forms.iter().enumerate() {
            let factor = (first[0] * first[2] - first[1] * first[1]).sqrt() / (4.0 * PI);
            let single = factor * (Complex64::I * kappa.unwrap_or_default() - epstein(1.0, &[first]).unwrap()[0]);
            let slopes = epstein_derivatives(1.0, 1, &[first]).unwrap();
            let double = factor * dot([second[0], 2.0 * second[1], second[2]], [slopes[0], slopes[1], slopes[2]]);
            assert!(largest([slp[i] - single, dlp[i] - double, slpn[i] - double]) < 1e-14, "node {i}");
        }
    }
}
