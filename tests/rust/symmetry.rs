//! Field periods and half periods against the whole torus, and the stellarator job.

use crate::identities::dipole;
use crate::operators::{KERNELS, check_matrix};
use crate::shapes::*;
use std::f64::consts::TAU;
use zetatrap::{
    Domain, FourierMode, Kernel, Operator, Parity, Problem, Side, Status, Surface, Targets, potential, solve,
};

/// A rotating ellipse whose size grows with its periods.
pub fn modes(periods: usize) -> Vec<FourierMode> {
    let mode = |m, n: usize, r_cos, z_sin| FourierMode { m, n: n as i32, r_cos, z_sin, ..FourierMode::default() };
    vec![
        mode(0, 0, 1.5 + 0.5 * periods as f64, 0.0),
        mode(1, 0, 0.7, 0.7),
        mode(1, periods, 0.15, -0.15),
        mode(0, periods, 0.05, 0.08),
    ]
}

/// The points of `count` rows from the first on, by hand, with `rows` to the whole torus.
pub fn points(periods: usize, nu: usize, rows: usize, first: f64, count: usize) -> Vec<Point> {
    let point = |k: usize| {
        let (theta, phi) = (TAU * (k % nu) as f64 / nu as f64, TAU * ((k / nu) as f64 + first) / rows as f64);
        let angle = |mode: &FourierMode| f64::from(mode.m) * theta - f64::from(mode.n) * phi;
        revolve(
            phi,
            modes(periods).iter().map(|m| m.r_cos * angle(m).cos()).sum(),
            modes(periods).iter().map(|m| m.z_sin * angle(m).sin()).sum(),
        )
    };
    (0..nu * count).map(point).collect()
}

/// The field of dipoles that have the symmetry, with a parity, from one at `at`.
fn field(periods: usize, parity: f64, at: Point, x: Point) -> Point {
    (0..2 * periods).fold([0.0; 3], |sum, k| {
        let ((sin, cos), flip) =
            ((TAU * (k / 2) as f64 / periods as f64).sin_cos(), if k % 2 == 1 { -1.0 } else { 1.0 });
        let map = |x: Point| [cos * x[0] - sin * flip * x[1], sin * x[0] + cos * flip * x[1], flip * x[2]];
        along(sum, if k % 2 == 1 { parity } else { 1.0 }, dipole(map(at), map([0.3, 1.0, -0.4]), x))
    })
}

pub fn outer(periods: usize, parity: f64, x: Point) -> Point {
    field(periods, parity, [4.5 + 0.5 * periods as f64, 0.4, 1.5], x)
}

/// Each case as (periods, nu, nv, domain), with its surface and the whole torus on the same grid.
fn cases() -> Vec<(usize, Surface, Surface)> {
    let mut cases = Vec::new();
    for (periods, [nu, nv]) in [3, 5, 19].into_iter().flat_map(|periods| [[12, 7], [11, 8]].map(|size| (periods, size)))
    {
        for (domain, copies, first) in [(Domain::Period, periods, 0.0), (Domain::HalfPeriod, 2 * periods, 0.5)] {
            let whole = points(periods, nu, nv * copies, first, nv * copies);
            let part = Surface::from_period(nu, nv, &whole[..nu * nv], periods, domain).unwrap();
            let from_modes = Surface::from_fourier(nu, nv, &modes(periods), periods, domain).unwrap();
            assert!(difference(from_modes.points().as_flattened(), part.points().as_flattened()) < 1e-14);
            cases.push((periods, part, Surface::new(nu, nv * copies, &whole).unwrap()));
        }
    }
    cases
}

#[test]
fn a_period_and_a_half_period_match_the_whole_torus() {
    for (number, (periods, part, whole)) in cases().into_iter().enumerate() {
        let nodes = part.node_count();
        let refined = [(Kernel::VirtualCasing, tolerance(1e-5)), (KERNELS[number % 9], tolerance(1e-4))];
        for (k, (kernel, options)) in KERNELS.map(|kernel| (kernel, order(5))).into_iter().chain(refined).enumerate() {
            let (parity, sign) = if (k + number / 2) % 2 == 0 { (Parity::Even, 1.0) } else { (Parity::Odd, -1.0) };
            let value = |(&x, &n): (&Point, &Point)| {
                if kernel.inputs() == 3 {
                    outer(periods, sign, x).to_vec()
                } else {
                    vec![dot(n, outer(periods, sign, x))]
                }
            };
            let density: Vec<f64> = whole.points().iter().zip(whole.normals()).flat_map(value).collect();
            let want = Operator::new(&whole, kernel, None, &options.clone().rows(0..nodes).unwrap())
                .unwrap()
                .apply(&density)
                .unwrap();
            let op = Operator::new(&part, kernel, None, &options.parity(parity)).unwrap();
            let error = difference(&op.apply(&density[..nodes * kernel.inputs()]).unwrap(), &want) / largest(density);
            assert!(error < if k < KERNELS.len() { 1e-11 } else { 1e-4 }, "case {number}, {kernel:?}: {error:e}");
            if k < KERNELS.len() && periods == 3 {
                check_matrix(&op);
            }
        }
    }
}

#[test]
fn virtual_casing_on_another_grid_and_off_the_surface() {
    for (periods, domain, [nu, nv], targets) in [
        (3, Domain::Period, [54, 121], [9, 14]),
        (5, Domain::HalfPeriod, [53, 50], [8, 7]),
        (19, Domain::HalfPeriod, [54, 41], [7, 4]),
    ] {
        let major = 1.5 + 0.5 * periods as f64;
        let (inner, eps) = (|x: Point| field(periods, -1.0, [major + 0.03, 0.05, 0.02], x).map(|b| 0.01 * b), 1e-6);
        let sources = Surface::from_fourier(12, 7, &modes(periods), periods, domain).unwrap().resample(nu, nv).unwrap();
        let total: Vec<f64> =
            sources.points().iter().flat_map(|&x| along(outer(periods, -1.0, x), 1.0, inner(x))).collect();
        let op = Operator::new(
            &sources,
            Kernel::VirtualCasing,
            None,
            &tolerance(eps).target_grid(targets[0], targets[1]).unwrap(),
        )
        .unwrap();
        let grid = Surface::from_fourier(targets[0], targets[1], &modes(periods), periods, domain).unwrap();
        let want: Vec<f64> = grid.points().iter().flat_map(|&x| outer(periods, -1.0, x)).collect();
        let allowed = eps * largest(total.iter().copied());
        assert!(
            difference(&op.apply(&total).unwrap(), &want) < allowed,
            "{periods}: {:e}",
            difference(&op.apply(&total).unwrap(), &want) / allowed
        );

        let heights = [-0.1, -1e-3, -1e-9, 0.0, 1e-9, 0.02, 0.5];
        let points: Vec<Point> =
            heights.iter().enumerate().map(|(k, &d)| along(grid.points()[3 * k], d, grid.normals()[3 * k])).collect();
        let got = potential(
            &sources,
            Kernel::VirtualCasing,
            None,
            &tolerance(eps),
            &total,
            Targets { points: &points, normals: &[], side: Side::Inside },
        )
        .unwrap();
        let want: Vec<f64> = points
            .iter()
            .zip(heights)
            .flat_map(|(&x, d)| if d <= 0.0 { outer(periods, -1.0, x) } else { inner(x).map(|b| -b) })
            .collect();
        assert!(difference(&got, &want) < allowed, "{periods}: {:e}", difference(&got, &want) / allowed);
    }
}

#[test]
fn the_solver_on_a_half_period() {
    let part = Surface::from_fourier(24, 14, &modes(3), 3, Domain::HalfPeriod).unwrap();
    let data: Vec<f64> = part.points().iter().map(|x| x[2]).collect();
    let solution = solve(&part, Problem::InteriorDirichlet, None, &tolerance(1e-7).parity(Parity::Odd), &data).unwrap();
    assert!(difference(&solution.evaluate(&[[-3.0, 0.1, 0.2], [0.2, -3.1, -0.1]]).unwrap(), &[0.2, -0.1]) < 1e-6);
}

#[test]
fn other_directions_work_and_wrong_symmetries_are_refused() {
    let forward = points(5, 12, 40, 0.0, 8);
    let backward: Vec<Point> = forward.iter().map(|x| [x[0], -x[1], x[2]]).collect();
    let area = |xyz: &[Point]| Surface::from_period(12, 8, xyz, 5, Domain::Period).unwrap().areas().iter().sum::<f64>();
    assert!((area(&forward) - area(&backward)).abs() < 1e-12);
    for (xyz, periods, domain) in [
        (points(5, 12, 100, 0.0, 20), 4, Domain::Period),
        (points(5, 12, 200, 0.0, 20), 5, Domain::HalfPeriod),
        (points(5, 12, 100, 0.0, 20), 5, Domain::HalfPeriod),
    ] {
        assert_eq!(Surface::from_period(12, 20, &xyz, periods, domain).err().unwrap().status(), Status::Geometry);
    }
    let lopsided =
        [modes(3), vec![FourierMode { m: 2, n: 3, r_sin: 0.03, z_cos: 0.04, ..FourierMode::default() }]].concat();
    let first = Surface::from_fourier(16, 9, &lopsided, 3, Domain::Period).unwrap().points()[2];
    assert!(difference(&first, &along(points(3, 16, 27, 0.0, 1)[2], 0.03, [1.0, 0.0, 0.0])) < 1e-15);
    assert!(
        Surface::from_fourier(16, 9, &lopsided, 3, Domain::HalfPeriod).is_err()
            && Surface::from_fourier(16, 9, &modes(3), 2, Domain::Period).is_err()
    );
}

#[test]
fn a_tokamak_on_one_plane() {
    let mode = |m, r_cos, z_sin| FourierMode { m, r_cos, z_sin, ..FourierMode::default() };
    let modes = [mode(0, 1.7, 0.0), mode(1, 0.6, 1.0), mode(2, 0.1, -0.05)];
    // The gradient of a harmonic function, plus the field of a wire along the axis.
    let field = |[x, y, z]: Point| along([x, y, -2.0 * z], 1.0 / (x * x + y * y), [-y, x, 0.0]);
    let fields = |surface: &Surface| surface.points().iter().flat_map(|&x| field(x)).collect::<Vec<_>>();
    for (periods, domain) in [(1, Domain::Whole), (1, Domain::Period), (3, Domain::Period), (1, Domain::HalfPeriod)] {
        let [plane, rows] = [1, 9].map(|nv| Surface::from_fourier(61, nv, &modes, periods, domain).unwrap());
        let area = |surface: &Surface| surface.areas().iter().sum::<f64>();
        assert!(plane.node_count() == 61 && (area(&plane) / area(&rows) - 1.0).abs() < 1e-13);
        assert!(
            difference(plane.resample(61, 9).unwrap().points().as_flattened(), rows.points().as_flattened()) < 1e-13
        );
        let casing =
            |options| Operator::new(&plane, Kernel::VirtualCasing, None, &options).unwrap().apply(&fields(&plane));
        assert!(relative(&casing(tolerance(1e-9)).unwrap(), &fields(&plane)) < 1e-9);
        assert!(relative(&casing(order(9)).unwrap(), &fields(&plane)) < 1e-5);
        assert!(relative(&casing(tolerance(1e-9).target_grid(61, 9).unwrap()).unwrap(), &fields(&rows)) < 1e-9);
    }
    let plane = Surface::new(24, 1, Surface::from_fourier(24, 1, &modes, 1, Domain::Whole).unwrap().points()).unwrap();
    let harmonic = |[x, y, z]: Point| z + x * x + y * y - 2.0 * z * z;
    let data: Vec<f64> = plane.points().iter().map(|&x| harmonic(x)).collect();
    let solution = solve(&plane, Problem::InteriorDirichlet, None, &tolerance(1e-7), &data).unwrap();
    assert!((solution.evaluate::<f64>(&[[-1.0, 1.3, 0.4]]).unwrap()[0] - harmonic([-1.0, 1.3, 0.4])).abs() < 1e-6);
}

#[test]
fn parts_with_the_same_periods_join() {
    let small: Vec<FourierMode> =
        modes(3)
            .iter()
            .map(|&mode| {
                if mode.m == 0 {
                    mode
                } else {
                    FourierMode { r_cos: 0.6 * mode.r_cos, z_sin: 0.6 * mode.z_sin, ..mode }
                }
            })
            .collect();
    for domain in [Domain::Period, Domain::HalfPeriod] {
        let inner = Surface::from_fourier(13, 9, &small, 3, domain).unwrap();
        let wall = Surface::from_fourier(16, 7, &modes(3), 3, domain).unwrap();
        let both = Surface::join(&[&inner, &wall]).unwrap();
        assert_eq!(both.points(), [inner.points(), wall.points()].concat());
        // The double layer of 1 on the inner body and 2 on the wall.
        let density = [vec![1.0; 13 * 9], vec![2.0; 16 * 7]].concat();
        let want = [vec![-2.5; 13 * 9], vec![-1.0; 16 * 7]].concat();
        let got = Operator::new(&both, Kernel::Dlp, None, &tolerance(1e-8)).unwrap().apply(&density).unwrap();
        assert!(relative(&got, &want) < 1e-8);
        check_matrix(&Operator::new(&both, Kernel::BiotSavart, None, &order(5)).unwrap());
        let whole = Surface::from_fourier(16, 24, &modes(3), 3, Domain::Whole).unwrap();
        assert!(Surface::join(&[&inner, &whole]).err().unwrap().to_string().contains("same periods and domain"));
    }
}

#[test]
fn round_off_in_one_row_does_not_turn_the_torus_round() {
    let section = sample(8, 1, |u, _| [3.0 + u.cos(), -1e-17, u.sin()]);
    let finer = Surface::from_period(8, 1, &section, 6, Domain::Period).unwrap().resample(8, 3).unwrap();
    let [x, y, _] = finer.points()[8];
    assert!((y.atan2(x) - TAU / 18.0).abs() < 1e-14);
}

#[test]
fn a_density_without_the_periods_gets_a_warning() {
    let period = Surface::from_fourier(12, 16, &modes(3), 3, Domain::Period).unwrap();
    let warns = |kernel, density: &[f64]| {
        Operator::new(&period, kernel, None, &order(3)).unwrap().apply(density).unwrap();
        zetatrap::last_warning().is_some_and(|warning| warning.contains("from period to period"))
    };
    let coordinate = |c: usize| period.points().iter().map(|point| point[c]).collect::<Vec<_>>();
    assert!(warns(Kernel::Slp, &coordinate(0)) && warns(Kernel::StokesSlp, &[1.0, 0.0, 0.0].repeat(192)));
    assert!(!warns(Kernel::Slp, &coordinate(2)) && !warns(Kernel::StokesSlp, period.normals().as_flattened()));
    let unit = |node: usize| (0..192).map(|k| f64::from(k == node)).collect::<Vec<_>>();
    assert!(!warns(Kernel::Slp, &noise(192, 1)) && !warns(Kernel::Slp, &unit(3)) && !warns(Kernel::Slp, &unit(191)));
}
