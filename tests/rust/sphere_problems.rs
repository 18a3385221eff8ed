//! Classical problems on spheres and ellipsoids, against their closed forms and series.

use crate::round::*;
use crate::shapes::*;
use crate::solver::{PROBLEMS, Truth};
use std::f64::consts::PI;
use zetatrap::{Complex64, Kernel, Latitudes, Operator, Problem, Surface, solve};

const AXES: Point = [1.0, 0.75, 0.5];

/// The charge of each body at these potentials.
fn charges(surface: &Surface, potentials: &[f64], eps: f64) -> Vec<f64> {
    let each = surface.node_count() / potentials.len();
    let data: Vec<f64> = potentials.iter().flat_map(|&potential| vec![potential; each]).collect();
    let solution = solve(surface, Problem::ExteriorDirichlet, None, &tolerance(eps), &data).unwrap();
    solution.fluxes::<f64>().unwrap().iter().map(|flux| -flux).collect()
}

#[test]
fn capacitance_of_ellipsoids() {
    for (axes, eps) in [(AXES, 1e-3), (AXES, 1e-11), ([0.1, 0.1, 1.0], 1e-6), ([1.0, 1.0, 0.1], 1e-6)] {
        let got = charges(&of_degree(8, ellipsoid(axes)), &[1.0], eps)[0];
        let error = got * ellipsoidal_integral(axes, |_| 1.0) / (8.0 * PI) - 1.0;
        assert!(error.abs() <= eps, "{axes:?} at {eps:e}: {error:e}");
    }
}

/// The traction on a moving ellipsoid is the drag times the distribution of a conductor's charge.
#[test]
fn oberbecks_drag() {
    let surface = round(Latitudes::BothPoles, [11, 8], ellipsoid(AXES));
    let operator = Operator::new(&surface, Kernel::StokesSlp, None, &tolerance(1e-10).flux(true)).unwrap();
    for (c, axis) in AXES.into_iter().enumerate() {
        let drag = 16.0 * PI / ellipsoidal_integral(AXES, |t| 1.0 + axis * axis / (axis * axis + t));
        let direction = [0, 1, 2].map(|k| f64::from(u8::from(k == c)));
        let share = |(&x, &n): (&Point, &Point)| dot(x, n) / (4.0 * PI * AXES.iter().product::<f64>());
        let shares = surface.points().iter().zip(surface.normals()).map(share);
        let traction: Vec<f64> = shares.flat_map(|share| direction.map(|e| e * drag * share)).collect();
        let error = difference(&operator.apply(&traction).unwrap(), &direction.repeat(surface.node_count()));
        assert!(error <= 1e-10 * largest(traction), "{error:e}");
    }
}

#[test]
fn two_spheres_a_hundredth_of_a_radius_apart() {
    let ball = of_degree(8, |x| x);
    let pair =
        ball.copies(&[rotation([0.3, 0.2, 0.1]), rotation([0.0, 0.0, 1.0])], &[[0.0; 3], [0.0, 0.0, 2.01]]).unwrap();
    for eps in [1e-4, 1e-11] {
        let operator = Operator::new(&pair, Kernel::Slp, None, &tolerance(eps)).unwrap();
        let (first, second) = pair.points().split_at(ball.node_count());
        // The layer of z is z/3 on its sphere, and z/3r³ outside.
        let density: Vec<f64> = first.iter().map(|x| x[2]).chain(second.iter().map(|_| 0.0)).collect();
        let want: Vec<f64> = pair.points().iter().map(|&x| x[2] / (3.0 * dot(x, x).powf(1.5))).collect();
        assert!(difference(&operator.apply(&density).unwrap(), &want) <= eps);
    }
    // Maxwell's series for two equal spheres at one potential.
    let beta = 1.005f64.acosh();
    let series: f64 = (1..2000).map(|n| -f64::powi(-1.0, n) * beta.sinh() / (f64::from(n) * beta).sinh()).sum();
    let error = largest(charges(&pair, &[1.0, 1.0], 1e-5).iter().map(|charge| charge / (4.0 * PI * series) - 1.0));
    assert!(error <= 1e-5, "{error:e}");
}

#[test]
fn sound_scattered_by_a_sphere() {
    let kappa = Complex64::from(10.0);
    let heading = unit([0.6, -0.5, 0.4]);
    let ball = of_degree(26, |x| x);
    let views = directions(Latitudes::BothPoles, [5, 7]);
    for (problem, derivative) in [(Problem::ExteriorDirichlet, 0), (Problem::ExteriorNeumann, 1)] {
        let datum = |&x: &Point| {
            let phase = Complex64::I * kappa * dot(heading, x);
            -phase.exp() * phase.powi(derivative as i32)
        };
        let data: Vec<Complex64> = ball.points().iter().map(datum).collect();
        let solution = solve(&ball, problem, Some(kappa), &tolerance(1e-7), &data).unwrap();
        let term = |l: usize, view: Point| {
            let [j, h] = bessel(l, kappa);
            Complex64::I / kappa * (2 * l + 1) as f64 * j[derivative] / h[derivative] * legendre(l, dot(view, heading))
        };
        let want: Vec<Complex64> = views.iter().map(|&view| (0..40).map(|l| term(l, view)).sum()).collect();
        let error = relative(&solution.far_field(&views).unwrap(), &want);
        assert!(error <= 1e-7, "{problem:?}: {error:e}");
    }
}

#[test]
fn every_problem_on_every_grid() {
    let inside = [[0.25, 0.05, -0.05], [0.15, -0.05, 0.05]];
    let outside = [[3.6, -1.3, 1.2], [0.3, 0.2, -4.0]];
    for (turn, latitudes) in LATITUDES.into_iter().enumerate() {
        let body = round(latitudes, [39, 21], lumpy);
        for (number, problem) in PROBLEMS.into_iter().enumerate() {
            let (poles, targets) = if number < 2 { (&inside, &outside) } else { (&outside, &inside) };
            let truth = Truth { problem, kappa: [None, Some(KAPPA)][(turn + number) % 2], poles };
            let errors = truth.errors(&truth.solve(&body, &tolerance(1e-5)), &body, targets);
            assert!(largest(errors) <= 1e-5, "{latitudes:?} {problem:?}: {errors:?}");
        }
    }
}
