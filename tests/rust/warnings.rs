//! Doubtful input gets a warning, sound input gets none, and messages speak in the caller's terms.

use crate::shapes::*;
use crate::symmetry::{modes, outer, points};
use zetatrap::{
    Domain, FourierMode, Kernel, Operator, Parity, Problem, Side, Status, Surface, Targets, estimate, last_warning,
    potential, raw, solve,
};

#[track_caller]
fn warned(words: &str) {
    assert!(last_warning().is_some_and(|text| text.contains(words)), "{words:?} is not in {:?}", last_warning());
}

fn half_period(nu: usize, nv: usize) -> Surface {
    Surface::from_fourier(nu, nv, &modes(3), 3, Domain::HalfPeriod).unwrap()
}

#[test]
fn the_solver_takes_the_parity_of_its_data() {
    let surface = half_period(24, 14);
    let flux: Vec<f64> = surface.normals().iter().map(|n| n[2]).collect();
    let solution = solve(&surface, Problem::InteriorNeumann, None, &tolerance(1e-5), &flux).unwrap();
    assert_eq!(last_warning(), None);
    let inside = [[-3.0, 0.1, 0.2], [0.2, -3.1, -0.1]];
    assert!(difference(&solution.evaluate(&inside).unwrap(), &[0.2, -0.1]) < 1e-4);

    let mixed: Vec<f64> = surface.points().iter().map(|x| 1.0 + x[2]).collect();
    solve(&surface, Problem::InteriorDirichlet, None, &order(5), &mixed).unwrap();
    warned("neither even nor odd");
}

#[test]
fn operators_warn_of_the_other_parity_alone() {
    for (nu, nv) in [(12, 5), (16, 8), (33, 21)] {
        let surface = half_period(nu, nv);
        for (kernel, usual) in [(Kernel::Slp, 1.0), (Kernel::StokesSlp, 1.0), (Kernel::VirtualCasing, -1.0)] {
            let density = |sign: f64| -> Vec<f64> {
                let value = |(&x, &n): (&Point, &Point)| {
                    let field =
                        along(outer(3, sign, x), 0.01, if sign > 0.0 { [x[0], x[1], 0.0] } else { [0.0, 0.0, 1.0] });
                    if kernel.inputs() == 3 { field.to_vec() } else { vec![dot(n, field)] }
                };
                surface.points().iter().zip(surface.normals()).flat_map(value).collect()
            };
            let op = Operator::new(&surface, kernel, None, &order(3)).unwrap();
            op.apply(&density(-usual)).unwrap();
            warned(if usual > 0.0 { "parity option to odd" } else { "parity option to even" });
            let targets = Targets { points: &[[0.0; 3]], normals: &[], side: Side::Outside };
            potential(&surface, kernel, None, &tolerance(1e-3), &density(-usual), targets).unwrap();
            warned("parity");

            let length = op.matrix_size()[1];
            let unit_vectors = (0..length).map(|k| (0..length).map(|j| f64::from(u8::from(j == k))).collect());
            for sound in [density(usual), noise(length, 1), vec![0.0; length]].into_iter().chain(unit_vectors) {
                op.apply_correction(&sound).unwrap();
                assert_eq!(last_warning(), None, "{nu} x {nv}, {kernel:?}");
            }
            Operator::new(&surface, kernel, None, &order(3).parity(Parity::Odd)).unwrap().apply(&density(1.0)).unwrap();
            assert_eq!(last_warning(), None);
        }
    }
}

#[test]
fn a_vector_field_in_three_blocks_gets_a_warning() {
    for (nu, nv) in [(12, 9), (20, 20), (31, 16)] {
        let surface = Surface::from_fourier(nu, nv, &modes(3), 3, Domain::Period).unwrap();
        let op = Operator::new(&surface, Kernel::VirtualCasing, None, &order(3)).unwrap();
        let fields: [&dyn Fn(Point) -> Point; 3] =
            [&|x| outer(3, -1.0, x), &|_| [0.0, 0.0, 1.0], &|x| [-x[1], x[0], 0.0]];
        for field in fields {
            let values: Vec<Point> = surface.points().iter().map(|&x| field(x)).collect();
            op.apply(&(0..3).flat_map(|c| values.iter().map(move |b| b[c])).collect::<Vec<_>>()).unwrap();
            warned("three blocks");
            op.apply(values.as_flattened()).unwrap();
            assert_eq!(last_warning(), None);
        }
    }
    let (torus, rule) = (surface(24, 16, gentle), raw::Rule::new(Kernel::StokesSlp, 3, None).unwrap());
    let blocks: Vec<f64> = (0..3).flat_map(|c| torus.points().iter().map(move |x| x[c])).collect();
    rule.correct([24, 16], &vec![0.0; 9 * 24 * 16], &blocks, &mut blocks.clone()).unwrap();
    warned("three blocks");
}

#[test]
fn modes_that_the_grid_cannot_hold_get_a_warning() {
    // On 16 x 8 the last mode looks like m = 2, n = 3, so the nodes alone show nothing.
    let all =
        [modes(3), vec![FourierMode { m: 18, n: 51, r_cos: 3e-3, z_sin: 4e-3, ..FourierMode::default() }]].concat();
    let made = |nu, nv| Surface::from_fourier(nu, nv, &all, 3, Domain::HalfPeriod).unwrap();
    let coarse = made(16, 8);
    warned("5.0e-3");
    warned("nu = 37 and nv = 18");
    assert!(estimate(&coarse, Kernel::Dlp, None, &order(5), &[1.0; 128]).unwrap().surface_tail > 3e-4);
    for (nu, nv) in [(36, 18), (37, 17)] {
        made(nu, nv);
        warned("cannot hold");
    }
    let enough = made(37, 18);
    assert_eq!(last_warning(), None);
    assert!(
        difference(enough.resample(50, 31).unwrap().points().as_flattened(), made(50, 31).points().as_flattened())
            < 1e-13
    );
}

#[test]
fn messages_use_the_callers_sizes() {
    let refusal = |nv, xyz: &[Point], domain| {
        let error = Surface::from_period(12, nv, xyz, 5, domain).err().unwrap();
        assert_eq!(error.status(), Status::Geometry);
        error.to_string()
    };
    let unshifted = refusal(32, &points(5, 12, 320, 0.0, 32), Domain::HalfPeriod);
    assert!(
        unshifted.contains("half a cell") && unshifted.contains("nv = 32") && !unshifted.contains("319"),
        "{unshifted}"
    );
    assert!(refusal(33, &points(5, 12, 160, 0.0, 33), Domain::Period).contains("pass nv = 32"));
    let mut astray = points(5, 12, 320, 0.5, 32);
    astray[3 + 12 * 20][2] += 0.2;
    let message = refusal(32, &astray, Domain::HalfPeriod);
    assert!(message.contains(" 20"), "{message}");
    let swapped = Surface::from_period(32, 12, &points(5, 12, 320, 0.5, 32), 5, Domain::HalfPeriod).err().unwrap();
    assert!(swapped.to_string().contains("nu = 32 and nv = 12 seem swapped"), "{swapped}");
    let small = Operator::new(&half_period(12, 1), Kernel::Slp, None, &order(11)).err().unwrap();
    assert!(small.to_string().contains("12 x 1 is smaller than the stencil, which needs 9 x 2"), "{small}");
}

#[test]
fn a_single_layer_that_cancels_in_large_units() {
    for (size, is_doubtful) in [(1.0, false), (1e5, true)] {
        let torus = surface(16, 12, |u, v| gentle(u, v).map(|x| size * x));
        let operator = Operator::new(&torus, Kernel::StokesSlp, None, &tolerance(1e-4).flux(true)).unwrap();
        operator.apply(&torus.normals().concat()).unwrap();
        assert_eq!(last_warning().is_some_and(|warning| warning.contains("result is small")), is_doubtful);
    }
}
