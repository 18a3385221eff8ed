//! The tree sum against the direct one, and callbacks for targets that are no sources.

use crate::operators::{KERNELS, WAVE_KERNELS};
use crate::round::*;
use crate::shapes::*;
use crate::table::{Number, by_formula};
use zetatrap::{
    Complex64, Domain, FourierMode, Kernel, Latitudes, Operator, Options, Side, Sum, Surface, Targets, last_warning,
    potential, potential_with,
};

const PLAIN: f64 = 1e-12;

/// A smooth density, and a rough one.
fn densities<T: Number>(surface: &Surface, kernel: Kernel) -> Vec<T> {
    let first = surface.points()[0];
    let smooth = |x: Point, c: usize| Complex64::new(1.0 + 0.3 * (x[c] + 2.0 * x[2]).cos(), 0.5 * x[1].sin());
    let smooth = surface.points().iter().flat_map(|&x| (0..kernel.inputs()).map(move |c| smooth(sub(x, first), c)));
    smooth.chain(complex_noise(surface.node_count() * kernel.inputs(), 3)).map(T::of).collect()
}

/// The largest difference between the tree and the direct sum, over the larger of the density and the result. The tree
/// must have been used, and its transpose must be its own.
fn tree_error<T: Number>(
    surface: &Surface,
    terms: &[(Kernel, Complex64)],
    kappa: Option<Complex64>,
    options: Options,
) -> f64 {
    let densities = densities::<T>(surface, terms[0].0);
    let [direct, tree] = [Sum::Direct, Sum::Tree]
        .map(|sum| Operator::combination(surface, terms, kappa, &options.clone().sum(sum)).unwrap());
    let want = direct.apply(&densities).unwrap();
    let got = tree.apply(&densities).unwrap();
    assert!(last_warning().is_none_or(|warning| !warning.contains("tree")), "{terms:?} {kappa:?}");
    let values: Vec<T> = complex_noise(got.len() / 2, 4).into_iter().map(T::of).collect();
    let pairing = |a: &[T], b: &[T]| a.iter().zip(b).map(|(&a, &b)| a.into() * b.into()).sum::<Complex64>();
    let mismatch = pairing(&tree.apply_transpose(&values).unwrap(), &densities) - pairing(&values, &got);
    let size = largest(want.iter().copied()).max(1.0);
    assert!(mismatch.norm() <= 1e-9 * size, "the transpose of {terms:?} {kappa:?}: {mismatch:e}");
    let error = difference(&got, &want) / size;
    assert!(error > 0.0, "{terms:?} {kappa:?} took no tree");
    error
}

fn one(kernel: Kernel) -> [(Kernel, Complex64); 1] {
    [(kernel, Complex64::ONE)]
}

#[test]
fn every_kernel_with_a_tolerance() {
    let torus = surface(101, 48, |u, v| gentle(u, v + u));
    for (turn, kernel) in KERNELS.into_iter().enumerate() {
        let eps = [1e-6, 1e-3, 1e-4][turn % 3];
        let options = tolerance(eps).compact(true).rows(1000..2500).unwrap();
        let mut errors = vec![tree_error::<f64>(&torus, &one(kernel), None, options.clone())];
        errors.extend(
            WAVE_KERNELS.contains(&kernel).then(|| tree_error::<Complex64>(&torus, &one(kernel), Some(KAPPA), options)),
        );
        assert!(largest(errors.clone()) <= eps / 2.0, "{kernel:?} at {eps:e}: {errors:?}");
    }
}

#[test]
fn combinations_with_the_plain_rule() {
    let torus = surface(135, 64, wobbly);
    let terms = |kernels: &[Kernel]| {
        kernels.iter().zip([1.0, -0.7, 0.4, 0.1]).map(|(&kernel, factor)| (kernel, factor.into())).collect::<Vec<_>>()
    };
    for kernels in [&KERNELS[..4], &KERNELS[5..8], &KERNELS[8..10], &KERNELS[10..11], &KERNELS[11..]] {
        let error = tree_error::<f64>(&torus, &terms(kernels), None, order(3));
        assert!(error <= PLAIN, "{kernels:?}: {error:e}");
    }
}

#[test]
fn any_wavenumber() {
    let torus = surface(160, 80, gentle);
    // The last has twenty wavelengths across, and the one before it a resonance of a shell at the second level.
    let kappas =
        [[0.0, 0.0], [1e-6, 0.0], [-4.0, 0.0], [3.0, -0.5], [0.0, 40.0], [20.0, 8.0], [6.9096, 0.0], [42.0, 0.0]];
    for kappa in kappas.map(|[re, im]| Complex64::new(re, im)) {
        let options = tolerance(1e-4).compact(true).rows(4000..5600).unwrap();
        let terms = [(Kernel::Dlp, Complex64::ONE), (Kernel::Slp, -Complex64::I * kappa)];
        let error = tree_error::<Complex64>(&torus, &terms, Some(kappa), options);
        assert!(error <= 0.5e-4, "{kappa}: {error:e}");
    }
    let error = tree_error::<Complex64>(&torus, &one(Kernel::Dlpn), Some(6.0.into()), order(3));
    assert!(error <= PLAIN, "{error:e}");
}

#[test]
fn hard_sets() {
    let torus = |size: f64, shift: Point| surface(90, 50, move |u, v| along(shift, size, gentle(u, v)));
    let pair = |size: f64, shift: Point| Surface::join(&[&torus(1.0, [0.0; 3]), &torus(size, shift)]).unwrap();
    let coil = |u: f64, v: f64| revolve(u, 1.0 + 0.004 * v.cos(), 0.004 * v.sin() + 0.2 * (5.0 * u).sin());
    let mode = |m, n, r_cos, z_sin| FourierMode { m, n, r_cos, z_sin, ..FourierMode::default() };
    let modes = [mode(0, 0, 2.0, 0.0), mode(1, 0, 0.6, 0.7), mode(1, 3, 0.1, -0.1)];
    let sets = [
        ("a thin coil", surface(1000, 8, coil)),
        ("two sizes", pair(1e-3, [0.0, 0.0, 0.1])),
        ("far apart", pair(1.0, [1e6, 3e5, 0.0])),
        ("far from the origin", surface(135, 64, |u, v| gentle(u, v).map(|x| x + 1e6))),
        ("half a period", Surface::from_fourier(64, 32, &modes, 3, Domain::HalfPeriod).unwrap()),
    ];
    for (name, surface) in &sets {
        for kernel in [Kernel::Slpn, Kernel::StokesDlp] {
            let error = tree_error::<f64>(surface, &one(kernel), None, order(3));
            assert!(error <= PLAIN, "{name}, {kernel:?}: {error:e}");
        }
    }
}

#[test]
fn the_equal_points_of_a_pole() {
    let body = round(Latitudes::BothPoles, [150, 41], lumpy);
    let options = tolerance(1e-4).compact(true);
    assert_eq!(Operator::new(&body, Kernel::Dlp, None, &options).unwrap().source_count(), body.node_count());
    let error = tree_error::<f64>(&body, &one(Kernel::Dlp), None, options);
    assert!(error <= 0.5e-4, "{error:e}");
}

#[test]
fn threads_and_no_targets() {
    let torus = surface(135, 64, gentle);
    let density = densities::<f64>(&torus, Kernel::Dlp);
    let apply =
        |options: Options| Operator::new(&torus, Kernel::Dlp, None, &options.sum(Sum::Tree)).unwrap().apply(&density);
    assert_eq!(apply(order(3).threads(1).unwrap()).unwrap(), apply(order(3).threads(3).unwrap()).unwrap());
    assert!(apply(order(3).rows(5..5).unwrap()).unwrap().is_empty());
    let nowhere = Targets { points: &[], normals: &[], side: Side::Outside };
    let options = tolerance(1e-3).sum(Sum::Tree);
    assert!(potential(&torus, Kernel::Dlp, None, &options, &density[..135 * 64], nowhere).unwrap().is_empty());
}

/// Targets in a box round a torus, a crowd of them beside one node, and some on it.
fn scattered(torus: &Surface, count: usize) -> (Vec<Point>, Vec<Point>) {
    let random = noise(3 * count, 9);
    let (node, normal) = (torus.points()[7], torus.normals()[7]);
    let place = |(k, &x): (usize, &Point)| match k % 4 {
        0 => along(along(node, 2e-3, normal), 5e-4, x),
        _ if k % 100 == 1 => torus.points()[k / 100],
        _ => x.map(|c| 2.0 * c),
    };
    let points: Vec<Point> = random.as_chunks().0.iter().enumerate().map(place).collect();
    (points, random.as_chunks().0.iter().rev().map(|&x| unit(x)).collect())
}

#[test]
fn potentials_anywhere() {
    let torus = surface(101, 48, gentle);
    let (points, normals) = scattered(&torus, 4000);
    let targets = Targets { points: &points, normals: &normals, side: Side::Inside };
    for (kernel, eps) in [(Kernel::Dlp, 1e-7), (Kernel::Dlpn, 1e-4), (Kernel::StokesSlp, 1e-3)] {
        let density = &densities::<f64>(&torus, kernel)[..torus.node_count() * kernel.inputs()];
        let [want, got] = [Sum::Direct, Sum::Tree]
            .map(|sum| potential(&torus, kernel, None, &tolerance(eps).sum(sum), density, targets).unwrap());
        let error = difference(&got, &want) / largest(want).max(1.0);
        assert!(error > 0.0 && error <= eps / 2.0, "{kernel:?}: {error:e}");
    }
}

#[test]
fn callbacks_serve_potentials_and_target_grids() {
    for body in [surface(20, 12, gentle), round(Latitudes::BothPoles, [14, 9], lumpy)] {
        let (points, normals) = scattered(&body, 104);
        let targets = Targets { points: &points, normals: &normals, side: Side::Outside };
        let options = tolerance(1e-6);
        for kernel in [Kernel::Slpn, Kernel::StokesDlp] {
            let density = &densities::<f64>(&body, kernel)[..body.node_count() * kernel.inputs()];
            let want = potential(&body, kernel, None, &options, density, targets).unwrap();
            let got = potential_with(&body, kernel, None, &options, density, targets, Some(&mut by_formula)).unwrap();
            assert!(relative(&got, &want) < 1e-9, "{kernel:?}");
            for compact in [false, true] {
                let options = options.clone().compact(compact).target_grid(21, 13).unwrap();
                let operator = Operator::new(&body, kernel, None, &options).unwrap();
                let got = operator.apply_with(density, &mut by_formula).unwrap();
                assert!(relative(&got, &operator.apply(density).unwrap()) < 1e-11, "{kernel:?}");
            }
        }
    }
}
