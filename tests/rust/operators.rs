//! The faces of an operator agree with one another.

use crate::shapes::*;
use zetatrap::{Complex64, Error, Kernel, Operator, Status, SumRequest, Surface, estimate, raw};

pub const KERNELS: [Kernel; 14] = [
    Kernel::Slp,
    Kernel::Dlp,
    Kernel::Slpn,
    Kernel::Dlpn,
    Kernel::SlpGradient,
    Kernel::StokesSlp,
    Kernel::StokesDlp,
    Kernel::StokesTraction,
    Kernel::BiotSavart,
    Kernel::VirtualCasing,
    Kernel::CurlCurl,
    Kernel::ElasticSlp,
    Kernel::ElasticDlp,
    Kernel::ElasticTraction,
];
/// Those that have the raw calls, and those that have a wavenumber.
pub const RAW_KERNELS: &[Kernel] = KERNELS.split_at(11).0;
pub const WAVE_KERNELS: [Kernel; 7] =
    [Kernel::Slp, Kernel::Dlp, Kernel::Slpn, Kernel::Dlpn, Kernel::SlpGradient, Kernel::BiotSavart, Kernel::CurlCurl];

fn two_bodies() -> Surface {
    Surface::join(&[&surface(17, 12, gentle), &surface(12, 11, |u, v| along(gentle(v, u), 2.0, [0.0, 0.3, 1.0]))])
        .unwrap()
}

/// The single and double layers, summed one pair at a time.
pub fn slow_sum(request: &SumRequest<Complex64>, out: &mut [Complex64]) -> zetatrap::Result<()> {
    for (&i, out) in request.targets.iter().zip(out) {
        let term = |j: usize| {
            let (value, slope) = crate::identities::source(request.kappa, request.points[j], request.points[i]);
            let of = |kernel| match kernel {
                Kernel::Slp => value,
                Kernel::Dlp => -crate::identities::project(slope, request.normals[j]),
                _ => crate::identities::project(slope, request.normals[i]),
            };
            request.terms.iter().map(|&(kernel, c)| c * of(kernel)).sum::<Complex64>() * request.strengths[j]
        };
        *out =
            (0..request.points.len()).filter(|&j| j != i).map(term).sum::<Complex64>() / (4.0 * std::f64::consts::PI);
    }
    Ok(())
}

#[test]
fn raw_buffers_match_operators() {
    let torus = surface(19, 14, gentle);
    for &kernel in RAW_KERNELS {
        let (rule, density) = (raw::Rule::new(kernel, 7, None).unwrap(), noise(19 * 14 * kernel.inputs(), 1));
        let mut weights = vec![0.0; 19 * 14 * rule.weights_per_node()];
        rule.weights(&torus, &mut weights).unwrap();
        let punctured = rule.punctured_sum(&torus, &density).unwrap();
        let want = Operator::new(&torus, kernel, None, &order(7)).unwrap().apply(&density).unwrap();
        let mut values = punctured.clone();
        rule.correct([19, 14], &weights, &density, &mut values).unwrap();
        assert_eq!(values, want);
        // The layout that users may save.
        let (inputs, outputs, size) = (kernel.inputs(), kernel.outputs(), rule.stencil().len());
        let by_hand = (0..punctured.len()).map(|row| {
            let (i, a) = (row / outputs, row % outputs);
            let neighbour =
                |[du, dv]: [i32; 2]| ((i as i32 % 19 + du + 19) % 19 + 19 * ((i as i32 / 19 + dv + 14) % 14)) as usize;
            let term = |(k, b): (usize, usize)| {
                weights[b + inputs * (a + outputs * (k + size * i))]
                    * density[b + inputs * neighbour(rule.stencil()[k])]
            };
            punctured[row] + (0..size * inputs).map(|n| term((n / inputs, n % inputs))).sum::<f64>()
        });
        assert!(relative(&by_hand.collect::<Vec<_>>(), &want) < 1e-13, "{kernel:?}");
    }
}

#[test]
fn combinations_are_sums() {
    let bodies = two_bodies();
    let density = complex_noise(bodies.node_count(), 2);
    let terms: Vec<_> = [Kernel::Dlp, Kernel::Slp, Kernel::Slpn, Kernel::Dlpn, Kernel::Dlp]
        .into_iter()
        .zip(complex_noise(5, 3))
        .collect();
    for (options, allowed) in [(order(7), 1e-12), (tolerance(1e-7), 1e-6)] {
        for terms in [&terms[..2], &terms[1..3], &terms[..]] {
            let parts: Vec<_> = terms
                .iter()
                .map(|term| Operator::new(&bodies, term.0, Some(KAPPA), &options).unwrap().apply(&density).unwrap())
                .collect();
            let want: Vec<Complex64> = (0..density.len())
                .map(|i| terms.iter().zip(&parts).map(|(term, part)| term.1 * part[i]).sum())
                .collect();
            let got = Operator::combination(&bodies, terms, Some(KAPPA), &options).unwrap().apply(&density).unwrap();
            assert!(relative(&got, &want) < allowed, "{terms:?}: {:e}", relative(&got, &want));
        }
        let field = noise(3 * bodies.node_count(), 4);
        for [a, b] in [[Kernel::StokesSlp, Kernel::StokesTraction], [Kernel::BiotSavart, Kernel::VirtualCasing]] {
            let [first, second] =
                [a, b].map(|kernel| Operator::new(&bodies, kernel, None, &options).unwrap().apply(&field).unwrap());
            let got = Operator::combination(&bodies, &[(a, 2.0.into()), (b, (-0.5).into())], None, &options)
                .unwrap()
                .apply(&field)
                .unwrap();
            assert!(
                relative(&got, &(0..got.len()).map(|k| 2.0 * first[k] - 0.5 * second[k]).collect::<Vec<_>>()) < allowed,
                "{a:?}"
            );
        }
    }
    let mixed =
        Operator::combination(&bodies, &[(Kernel::Slp, 1.0.into()), (Kernel::StokesSlp, 1.0.into())], None, &order(5));
    assert_eq!(mixed.err().unwrap().status(), Status::Unsupported);
}

/// With all rows a pair serves both of its targets, and with one row fewer it cannot. There are enough for several batches.
#[test]
fn mutual_sums_are_the_one_way_sums_on_any_threads() {
    let torus = surface(149, 101, wobbly);
    let density = complex_noise(torus.node_count(), 3);
    let terms = [(Kernel::Slp, Complex64::I), (Kernel::Dlp, Complex64::ONE)];
    let apply = |options: zetatrap::Options| {
        let options = options.sum(zetatrap::Sum::Direct);
        Operator::combination(&torus, &terms, Some(Complex64::new(3.0, 0.5)), &options)
            .unwrap()
            .apply(&density)
            .unwrap()
    };
    let [one, three] = [1, 3].map(|threads| apply(order(3).threads(threads).unwrap()));
    assert_eq!(one, three);
    assert!(relative(&one[1..], &apply(order(3).rows(1..density.len()).unwrap())) < 1e-14);
}

/// A range of rows holds the surface only near itself: across the seam, across a gap, and on a neighbour.
#[test]
fn a_few_rows_of_a_long_body_are_those_of_the_whole() {
    let flat = surface(12, 260, |u, v| ring(1.0, 0.5, 0.04)(u, v));
    let thin = surface(9, 240, |u, v| ring(1.62, 0.06, 0.05)(v, u));
    let bodies = Surface::join(&[&flat, &thin]).unwrap();
    let density: Vec<f64> = bodies.points().iter().map(|x| 1.0 + x[0] * x[2]).collect();
    let options = tolerance(1e-4).sum(zetatrap::Sum::Direct);
    let all = Operator::new(&bodies, Kernel::Dlp, None, &options).unwrap().apply(&density).unwrap();
    for rows in [0..5, 12 * 65..12 * 66, 12 * 260 - 3..12 * 260 + 4, 12 * 260 + 9 * 100..12 * 260 + 9 * 103] {
        let some = Operator::new(&bodies, Kernel::Dlp, None, &options.clone().rows(rows.clone()).unwrap()).unwrap();
        assert!(difference(&some.apply(&density).unwrap(), &all[rows]) < 1e-12);
    }
}

#[test]
fn many_densities_and_ranges_of_rows() {
    let bodies = two_bodies();
    let nodes = bodies.node_count();
    for (kernel, options) in
        [(Kernel::Dlp, order(9)), (Kernel::SlpGradient, order(5)), (Kernel::StokesSlp, tolerance(1e-5))]
    {
        let (op, densities) =
            (Operator::new(&bodies, kernel, None, &options).unwrap(), noise(19 * nodes * kernel.inputs(), 5));
        let each: Vec<_> =
            densities.chunks(nodes * kernel.inputs()).map(|density| op.apply(density).unwrap()).collect();
        assert!(relative(&op.apply(&densities).unwrap(), &each.concat()) < 1e-14);
        let share = |cut: &[usize]| {
            let part = Operator::new(&bodies, kernel, None, &options.clone().rows(cut[0]..cut[1]).unwrap()).unwrap();
            part.apply(&densities[..nodes * kernel.inputs()]).unwrap()
        };
        assert!(relative(&[0, 5, 5, 30, 250, nodes].windows(2).flat_map(share).collect::<Vec<_>>(), &each[0]) < 1e-13);
    }
}

/// Checks the entries, the sparse correction and the transpose of a real operator against its products.
pub fn check_matrix(op: &Operator) {
    let [rows, columns] = op.matrix_size();
    let (x, y) = (noise(columns, 6), noise(rows, 7));
    let matrix: Vec<f64> = op.entries(&(0..rows).collect::<Vec<_>>(), &(0..columns).collect::<Vec<_>>()).unwrap();
    let product: Vec<f64> = (0..rows).map(|i| (0..columns).map(|j| matrix[i + rows * j] * x[j]).sum()).collect();
    let transposed: Vec<f64> =
        matrix.chunks(rows).map(|column| column.iter().zip(&y).map(|(a, y)| a * y).sum()).collect();
    assert!(
        relative(&product, &op.apply(&x).unwrap()) < 1e-13
            && relative(&transposed, &op.apply_transpose(&y).unwrap()) < 1e-13
    );
    assert_eq!(
        op.entries::<f64>(&[7, 2], &[3, 3, 1]).unwrap(),
        [3, 3, 1].map(|j| [matrix[7 + rows * j], matrix[2 + rows * j]]).concat()
    );
    let csr = op.correction_matrix::<f64>().unwrap();
    let sparse: Vec<f64> =
        csr.starts.windows(2).map(|row| (row[0]..row[1]).map(|k| csr.values[k] * x[csr.columns[k]]).sum()).collect();
    assert!(relative(&sparse, &op.apply_correction(&x).unwrap()) < 1e-13);
    assert!(csr.starts.windows(2).all(|row| csr.columns[row[0]..row[1]].is_sorted_by(|a, b| a < b)));
}

#[test]
fn entries_sparse_matrix_and_transpose() {
    let bodies = two_bodies();
    for kernel in KERNELS {
        check_matrix(&Operator::new(&bodies, kernel, None, &order(7).rows(100..260).unwrap()).unwrap());
    }
    let op =
        Operator::combination(&bodies, &[(Kernel::Dlp, KAPPA), (Kernel::Dlpn, Complex64::I)], Some(KAPPA), &order(5))
            .unwrap();
    let mut unit = vec![Complex64::ZERO; bodies.node_count()];
    unit[40] = Complex64::ONE;
    assert!(
        relative(&op.entries(&(0..unit.len()).collect::<Vec<_>>(), &[40]).unwrap(), &op.apply(&unit).unwrap()) < 1e-14
    );
    let refined = Operator::new(&bodies, Kernel::Slp, None, &tolerance(1e-3)).unwrap();
    assert_eq!(refined.correction_matrix::<f64>().err().unwrap().status(), Status::Unsupported);
}

#[test]
fn the_callers_sum_stands_in_for_the_direct_one() {
    let (torus, fine) =
        (surface(18, 12, |u, v| along(gentle(u, v), 50.0, [1.0, 0.0, 0.0])), surface(60, 24, ring(1.0, 0.4, 0.4)));
    for (surface, options, oversampled) in
        [(&torus, order(5), false), (&torus, tolerance(1e-8), true), (&fine, tolerance(1e-4), false)]
    {
        let op = Operator::combination(
            surface,
            &[(Kernel::Dlp, 1.0.into()), (Kernel::Slp, -Complex64::I)],
            Some(KAPPA),
            &options,
        )
        .unwrap();
        let densities = complex_noise(2 * surface.node_count(), 8);
        assert!(relative(&op.apply_with(&densities, &mut slow_sum).unwrap(), &op.apply(&densities).unwrap()) < 1e-11);
        assert_eq!(op.source_count() > surface.node_count(), oversampled);
        assert!(oversampled || op.sources().unwrap()[0] == surface.points());
        let failure = op.apply_with(&densities, &mut |_, _| Err(Error::new(Status::Callback, "no"))).unwrap_err();
        assert_eq!(failure.status(), Status::Callback);
        let mut garbage = |_: &SumRequest<Complex64>, out: &mut [Complex64]| {
            out[3].im = f64::NAN;
            Ok(())
        };
        assert_eq!(op.apply_with(&densities, &mut garbage).unwrap_err().status(), Status::NotFinite);
    }
}

#[test]
fn the_estimate_is_within_a_factor_of_ten_at_the_worst_nodes() {
    let shapes = [
        surface(64, 48, wobbly),
        surface(60, 24, rotating_ellipse(5)),
        surface(80, 40, gentle),
        crate::tolerance::close_rings(),
        surface(60, 40, ring(1.0, 0.3, 0.03)),
    ];
    for (number, shape) in shapes.iter().enumerate() {
        for kernel in [Kernel::Slp, Kernel::Dlp] {
            let density: Vec<f64> = shape.points().iter().map(|x| 1.0 + 0.3 * x[0] * x[2]).collect();
            let truth = Operator::new(shape, kernel, None, &tolerance(1e-11)).unwrap().apply(&density).unwrap();
            let errors = |q| {
                Operator::new(shape, kernel, None, &order(q))
                    .unwrap()
                    .apply(&density)
                    .unwrap()
                    .iter()
                    .zip(&truth)
                    .map(|(a, b)| (a - b).abs())
                    .collect::<Vec<_>>()
            };
            let (errors, estimates) =
                (ORDERS.map(errors), ORDERS.map(|q| estimate(shape, kernel, None, &order(q), &density).unwrap()));
            let worst = errors.clone().map(largest);
            for (k, (errors, estimate)) in errors.iter().zip(&estimates).enumerate() {
                let ratios = || {
                    errors
                        .iter()
                        .zip(&estimate.errors)
                        .filter(|(true_error, _)| **true_error > 0.7 * worst[k])
                        .map(|(a, b)| b / a)
                };
                assert!(
                    ratios().all(|ratio| (0.1..10.0).contains(&ratio))
                        && largest(estimate.errors.clone()) < 10.0 * worst[k],
                    "{number} {kernel:?} {k}"
                );
                assert!(
                    worst[(estimate.best_order - 3) / 2] < 2.0 * worst.iter().copied().fold(f64::INFINITY, f64::min),
                    "{worst:?}"
                );
            }
        }
    }
    let rough = estimate(
        &surface(14, 16, wobbly),
        Kernel::Dlp,
        None,
        &order(5),
        &sample(14, 16, |u, v| 1.0 + 0.0 * u + 1e-3 * (8.0 * v).cos()),
    )
    .unwrap();
    let fine = estimate(&shapes[0], Kernel::Dlp, None, &order(5), &sample(64, 48, |u, _| u.sin())).unwrap();
    assert!(
        rough.surface_tail > 1e-3
            && (rough.density_tail - 1e-3).abs() < 1e-5
            && fine.surface_tail.max(fine.density_tail) < 1e-14
    );
}
