//! Potentials off the surface, from far away down to the surface itself.

use crate::identities::{Case, project, source, stokeslet};
use crate::round::{directions, of_degree};
use crate::shapes::*;
use zetatrap::{
    Complex64, Kernel, Latitudes, Options, Scalar, Side, Status, Surface, Targets, last_warning, potential,
};

/// Heights in cells; negative is inside.
const HEIGHTS: [f64; 14] = [10.0, 3.0, 1.0, 0.1, 1e-2, 1e-3, 1e-6, 1e-10, -1e-10, -1e-7, -1e-4, -5e-3, -0.3, -2.0];
/// That of the spheres.
const DEGREE: usize = 7;

/// Points at each height over a node and over two places between nodes, and whether each is inside.
pub fn approach(shape: impl Fn(f64, f64) -> Point, cell: f64, heights: &[f64]) -> (Vec<Point>, Vec<bool>) {
    let normal = |u: f64, v: f64| {
        let slope = |du: f64, dv: f64| sub(shape(u + du, v + dv), shape(u - du, v - dv));
        unit(cross(slope(1e-5, 0.0), slope(0.0, 1e-5)))
    };
    let feet = [(0.0, 0.0), (2.345, 3.03), (6.27, 1.7)];
    feet.iter()
        .flat_map(|&(u, v)| heights.iter().map(move |&d| (u, v, d)))
        .map(|(u, v, d)| (along(shape(u, v), d * cell, normal(u, v)), d < 0.0))
        .unzip()
}

const DIRECTION: Point = [0.6, 0.0, -0.8];

fn at<T: Scalar>(case: &Case, kernel: Kernel, density: &[T], side: Side, points: &[Point]) -> Vec<T> {
    let targets = Targets { points, normals: &vec![DIRECTION; points.len()], side };
    potential(case.surface, kernel, case.kappa, &case.options, density, targets).unwrap()
}

fn gauss(surface: &Surface, options: Options, side: Side, points: &[Point], inside: &[bool]) -> f64 {
    let values = at(
        &Case { surface, options, kappa: None, pole: OUTSIDE },
        Kernel::Dlp,
        &vec![1.0; surface.node_count()],
        side,
        points,
    );
    largest(values.iter().zip(inside).map(|(value, &inside)| value + f64::from(u8::from(inside))))
}

#[test]
fn gauss_at_any_distance() {
    let (torus, (points, inside)) = (surface(45, 32, wobbly), approach(wobbly, 0.02, &HEIGHTS));
    let (ribbon, heights) = (surface(40, 24, ring(1.0, 0.3, 0.006)), [2.0, 0.1, 1e-4, 1e-10, -1e-10, -1e-4, -1e-3]);
    let (on_ribbon, in_ribbon) = approach(ring(1.0, 0.3, 0.006), 0.05, &heights);
    let (between, in_lower) = approach(
        |u, v| ring(1.0, 0.4, 0.4)(u, std::f64::consts::FRAC_PI_2 + 0.01 * v),
        0.12,
        &[0.05, 0.09, 1e-9, -1e-9],
    );
    for eps in crate::tolerance::SWEEP {
        let errors = [
            gauss(&torus, tolerance(eps), Side::Outside, &points, &inside),
            gauss(&crate::tolerance::close_rings(), tolerance(eps), Side::Outside, &between, &in_lower),
            if eps > 1e-10 { gauss(&ribbon, tolerance(eps), Side::Outside, &on_ribbon, &in_ribbon) } else { 0.0 },
            gauss(&torus, tolerance(eps), Side::Outside, &approach(wobbly, 0.0, &[0.0]).0, &[false; 3]),
            gauss(&torus, tolerance(eps), Side::Inside, &approach(wobbly, 0.0, &[0.0]).0, &[true; 3]),
        ];
        assert!(largest(errors) <= eps, "{eps:e}: {errors:?}");
    }
}

#[test]
fn green_at_any_distance() {
    let (torus, (points, inside)) = (surface(96, 64, gentle), approach(gentle, 0.05, &HEIGHTS));
    for (eps, kappa) in [(1e-3, KAPPA), (1e-7, Complex64::ZERO), (1e-7, Complex64::new(0.0, 2.0)), (1e-12, KAPPA)] {
        let case = Case { surface: &torus, options: tolerance(eps), kappa: Some(kappa), pole: [6.0, -3.0, 4.0] };
        let [values, fluxes] = case.cauchy_data();
        let size = largest([&values[..], &fluxes[..]].concat());
        let residual = |kernels: [Kernel; 2], want: &dyn Fn(Point) -> Complex64| {
            let (single, double) = (
                at(&case, kernels[0], &fluxes, Side::Outside, &points),
                at(&case, kernels[1], &values, Side::Outside, &points),
            );
            largest(
                (0..points.len())
                    .map(|k| single[k] - double[k] - if inside[k] { want(points[k]) } else { Complex64::ZERO }),
            ) / size
        };
        let field = residual([Kernel::Slp, Kernel::Dlp], &|x| source(case.kappa, case.pole, x).0);
        let slope = if eps > 1e-10 {
            residual([Kernel::Slpn, Kernel::Dlpn], &|x| project(source(case.kappa, case.pole, x).1, DIRECTION))
        } else {
            0.0
        };
        assert!(field.max(slope) <= eps, "{eps:e} {kappa}: {field:e} {slope:e}");
    }
}

#[test]
fn stokes_at_any_distance() {
    let (torus, (points, inside)) = (surface(72, 48, gentle), approach(gentle, 0.05, &HEIGHTS));
    let case = Case { surface: &torus, options: tolerance(1e-9), kappa: None, pole: [6.0, -3.0, 4.0] };
    let (velocity, traction) = (
        case.map(|x, n| stokeslet(case.pole, x, n).0).concat(),
        case.map(|x, n| stokeslet(case.pole, x, n).1).concat(),
    );
    let (single, double) = (
        at(&case, Kernel::StokesSlp, &traction, Side::Outside, &points),
        at(&case, Kernel::StokesDlp, &velocity, Side::Outside, &points),
    );
    let want = |k: usize| if inside[k / 3] { stokeslet(case.pole, points[k / 3], DIRECTION).0[k % 3] } else { 0.0 };
    assert!(largest((0..single.len()).map(|k| single[k] - double[k] - want(k))) < 1e-9 * largest(velocity));
}

#[test]
fn limits_of_a_rough_density_obey_the_jump_relations() {
    let (torus, density) = (surface(20, 14, wobbly), noise(20 * 14, 3));
    for (eps, kernel, jump) in [
        (1e-4, Kernel::Dlp, 0.5),
        (1e-8, Kernel::Dlp, 0.5),
        (1e-11, Kernel::Dlp, 0.5),
        (1e-8, Kernel::Slp, 0.0),
        (1e-8, Kernel::Slpn, -0.5),
        (1e-5, Kernel::Dlpn, 0.0),
    ] {
        let direct =
            Case { surface: &torus, options: tolerance(eps / 10.0), kappa: None, pole: OUTSIDE }.real(kernel, &density);
        for (side, sign) in [(Side::Outside, 1.0), (Side::Inside, -1.0)] {
            let targets = Targets { points: &torus.points()[100..160], normals: &torus.normals()[100..160], side };
            let limit = potential(&torus, kernel, None, &tolerance(eps), &density, targets).unwrap();
            let error = largest((100..160).map(|i| limit[i - 100] - direct[i] - sign * jump * density[i]))
                / largest(limit).max(1.0);
            assert!(error <= eps, "{kernel:?} {eps:e}: {error:e}");
        }
    }
}

#[test]
fn the_jump_of_the_highest_modes_holds_between_the_nodes() {
    let highest = |u: f64, v: f64| (15.0 * u + 0.2).cos() * (10.0 * v).sin();
    let (torus, density) = (surface(31, 21, gentle), sample(31, 21, highest));
    let (points, want) = (sample(7, 11, |u, v| gentle(u + 0.1, v)), sample(7, 11, |u, v| highest(u + 0.1, v)));
    for eps in (6..20).map(|k| 10f64.powf(-0.5 * f64::from(k))) {
        let case = Case { surface: &torus, options: tolerance(eps), kappa: None, pole: OUTSIDE };
        let [outside, inside] =
            [Side::Outside, Side::Inside].map(|side| at(&case, Kernel::Dlp, &density, side, &points));
        let error = largest((0..points.len()).map(|k| outside[k] - inside[k] - want[k]));
        assert!(error <= 2.0 * eps, "{eps:e}: {error:e}");
    }
}

#[test]
fn points_in_a_narrow_gap_and_in_a_speck() {
    let shape = ring(1.0, 0.4, 0.4);
    let double_layer = |other: &dyn Fn(f64, f64) -> Point, point: Point| {
        let both = Surface::join(&[&surface(24, 12, &shape), &surface(24, 12, other)]).unwrap();
        [1e-4, 1e-8].map(|eps| {
            let targets = Targets { points: &[point], normals: &[], side: Side::Outside };
            potential(&both, Kernel::Dlp, None, &tolerance(eps), &[1.0; 2 * 24 * 12], targets).unwrap()[0] / eps
        })
    };
    for gap in [3e-4, 2e-5] {
        for share in [0.0, 0.5] {
            let beside = |u, v| along(shape(u, v), 2.8 + gap, [1.0, 0.0, 0.0]);
            let errors = double_layer(&beside, [1.4 + share * gap, 0.0, 0.0]);
            assert!(largest(errors) <= 1.0, "{gap} {share}: {errors:?}");
        }
    }
    let speck = |u, v| along([1.0, 0.0, 0.4002], 1e-4, shape(u, v));
    let [loose, tight] = double_layer(&speck, [1.0001, 0.0, 0.4002]);
    assert!(largest([loose + 1e4, tight + 1e8]) <= 1.0, "{loose} {tight}");
}

/// On either of two bodies, and on either face of a film. The other sheet is close too, and must not be taken for the nearest.
#[test]
fn a_point_on_a_sheet_beside_another_takes_its_own_side() {
    let shape = ring(1.0, 0.4, 0.4);
    let gap = 2e-4;
    let beside = surface(24, 12, |u, v| along(shape(u, v), 2.8 + gap, [1.0, 0.0, 0.0]));
    let both = Surface::join(&[&surface(24, 12, &shape), &beside]).unwrap();
    let film = ring(1.0, 0.4, gap / 2.0);
    let faces = [film(0.3, 1.5), film(0.3, -1.5)];
    for (sheets, points) in [(both, [[1.4, 0.0, 0.0], [1.4 + gap, 0.0, 0.0]]), (surface(24, 12, film), faces)] {
        for side in [Side::Inside, Side::Outside] {
            let error = gauss(&sheets, tolerance(1e-6), side, &points, &[side == Side::Inside; 2]);
            assert!(error <= 1e-6, "{points:?} {side:?}: {error:e}");
        }
    }
}

/// The density is z on the upper of two spheres, and the points are on the lower, so that their normals cross the gap.
#[test]
fn units_do_not_matter_beside_a_gap() {
    let up = [0.0, 0.0, 1.0];
    let centre = [0.0, 0.0, -2.002];
    let upper = directions(Latitudes::Gauss, [2 * DEGREE + 2, DEGREE + 1]);
    let density: Vec<f64> = upper.iter().map(|x| x[2]).chain(upper.iter().map(|_| 0.0)).collect();
    let points = [0.0, 0.01, 0.05].map(|tilt| along(centre, 1.0, unit([tilt, 0.0, 1.0])));
    // Outside the unit sphere, both layers of z are z/3r³.
    let field = points.map(|x| x[2] / (3.0 * dot(x, x).powf(1.5)));
    let slope = points.map(|x| (1.0 / 3.0 - x[2] * x[2] / dot(x, x)) / dot(x, x).powf(1.5));
    for length in [1e-12, 1.0, 1e12] {
        let scaled = |x: Point| x.map(|c| length * c);
        let lower = of_degree(DEGREE, |x| scaled(along(centre, 1.0, x)));
        let both = Surface::join(&[&of_degree(DEGREE, scaled), &lower]).unwrap();
        let targets = Targets { points: &points.map(scaled), normals: &[up; 3], side: Side::Outside };
        for (kernel, options, want, bound) in [
            (Kernel::Slp, Options::default(), field.map(|value| value * length), 1e-9),
            (Kernel::Slp, tolerance(1e-8), field.map(|value| value * length), 1e-8),
            (Kernel::Dlpn, tolerance(1e-5), slope.map(|value| value / length), 1e-5),
        ] {
            let error = relative(&potential(&both, kernel, None, &options, &density, targets).unwrap(), &want);
            assert!(error <= bound, "{kernel:?} in units of {length:e}: {error:e}");
        }
    }
}

/// The unit sphere, and then one of a radius inside it.
fn concentric(radius: f64) -> Surface {
    Surface::join(&[&of_degree(DEGREE, |x| x), &of_degree(DEGREE, |x| x.map(|c| radius * c))]).unwrap()
}

/// The hypersingular layer has no jump at the inner of two concentric spheres, so its series looks smooth from beyond it.
#[test]
fn a_kink_across_a_narrow_gap_is_met_or_refused() {
    let nodes = directions(Latitudes::Gauss, [2 * DEGREE + 2, DEGREE + 1]);
    let density: Vec<f64> = nodes.iter().map(|_| 0.0).chain(nodes.iter().map(|x| x[2])).collect();
    let points = [unit([0.6, 0.3, 0.8]), [0.0, 0.0, -1.0]];
    let targets = Targets { points: &points, normals: &points, side: Side::Inside };
    for (gap, loose, too_tight) in [(1e-3, 1e-5, 1e-8), (1e-4, 1e-4, 1e-6)] {
        let radius = 1.0 - gap;
        let both = concentric(radius);
        let layer = |options: Options| potential(&both, Kernel::Dlpn, None, &options, &density, targets);
        let want = points.map(|x| -2.0 / 3.0 * radius * radius * x[2]);
        let error = difference(&layer(tolerance(loose)).unwrap(), &want);
        assert!(error <= loose, "{gap}: {error:e}");
        assert_eq!(layer(tolerance(too_tight)).unwrap_err().status(), Status::Tolerance);

        let error = difference(&layer(Options::default()).unwrap(), &want);
        let warning = last_warning().unwrap();
        let warned: f64 = warning.split(' ').find_map(|word| word.parse().ok()).unwrap();
        assert!(error <= 2.0 * warned && warned <= 10.0 * loose, "{gap}: {error:e}; {warning}");

        // Without a kink the series is right, though round-off may hide that.
        let constant = potential(&both, Kernel::Dlpn, None, &tolerance(too_tight), &vec![1.0; density.len()], targets);
        assert!(largest(constant.unwrap()) <= too_tight, "{gap}");
    }
}

/// The gap passes each sample of the normal in turn.
#[test]
fn a_single_layer_across_gaps_of_every_width() {
    const STEPS_A_DECADE: i32 = 16;
    let nodes = of_degree(DEGREE, |x| x).node_count();
    let density = [0.0, 1.0].map(|value| vec![value; nodes]).concat();
    let targets = Targets { points: &[unit([0.6, 0.3, 0.8])], normals: &[], side: Side::Inside };
    for step in STEPS_A_DECADE..4 * STEPS_A_DECADE {
        let radius = 1.0 - 10f64.powf(-f64::from(step) / f64::from(STEPS_A_DECADE));
        let both = concentric(radius);
        for eps in [1e-4, 3e-5] {
            let value = potential(&both, Kernel::Slp, None, &tolerance(eps), &density, targets).unwrap()[0];
            assert!((value - radius * radius).abs() <= eps, "{radius} {eps}: {value}");
        }
    }
}

#[test]
fn the_hypersingular_layer_on_the_axis() {
    let sphere = of_degree(DEGREE, |x| x);
    let points = [1.0, 0.997, -0.997, 0.97].map(|z| [0.0, 0.0, z]);
    let targets = Targets { points: &points, normals: &[[0.0, 0.0, 1.0]; 4], side: Side::Inside };
    for eps in [1e-4, 1e-6, 1e-7, 1e-8] {
        let values = potential(&sphere, Kernel::Dlpn, None, &tolerance(eps), &vec![1.0; sphere.node_count()], targets);
        assert!(largest(values.unwrap()) <= eps, "{eps}");
    }
}
