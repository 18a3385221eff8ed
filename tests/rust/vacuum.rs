//! What users ask of a solver: the field on the boundary, many data, bodies inside bodies, fluxes and far fields.

use crate::compact::sharp;
use crate::identities::source;
use crate::shapes::*;
use crate::solver::{AWAY, CORE, PROBLEMS, Truth};
use crate::symmetry::modes;
use std::f64::consts::{PI, TAU};
use zetatrap::{Complex64, Domain, Problem, Solution, Solver, Status, Surface, last_warning, solve};

/// The errors of the values, up to any free constant, the normal derivatives and the gradients.
fn boundary_errors(truth: &Truth, solution: &Solution, surface: &Surface) -> [f64; 3] {
    let widen = |values: Vec<f64>| values.into_iter().map(Complex64::from).collect::<Vec<_>>();
    let [values, derivatives, gradients] = match truth.kappa {
        Some(_) => solution.boundary().map(|all| [all.values, all.normal_derivatives, all.gradients]),
        None => solution.boundary().map(|all| [all.values, all.normal_derivatives, all.gradients].map(widen)),
    }
    .unwrap();
    let fields: Vec<_> = surface.points().iter().map(|&x| truth.field(x)).collect();
    let is_free = truth.problem == Problem::InteriorNeumann && truth.kappa.is_none();
    let constant = if is_free { values[0] - fields[0].0 } else { Complex64::ZERO };
    let neumann = Truth { problem: Problem::InteriorNeumann, ..*truth };
    [
        relative(&values, &fields.iter().map(|field| field.0 + constant).collect::<Vec<_>>()),
        relative(&derivatives, &neumann.data(surface)),
        relative(&gradients, &fields.iter().flat_map(|field| field.1).collect::<Vec<_>>()),
    ]
}

/// Sources along a circle round the z axis.
fn circle(radius: f64, height: f64) -> Vec<Point> {
    (0..90).map(|k| revolve(TAU * f64::from(k) / 90.0, radius, height)).collect()
}

#[test]
fn the_boundary_of_every_problem() {
    let torus = surface(45, 32, |u, v| gentle(u, -v));
    let inside = circle(1.0, 0.0);
    for (problem, kappa) in PROBLEMS.into_iter().flat_map(|problem| [(problem, None), (problem, Some(KAPPA))]) {
        let truth = Truth { problem, kappa, poles: if problem as usize <= 2 { &inside } else { &AWAY } };
        for (options, allowed) in [(order(9), 1e-4), (tolerance(1e-7), 1e-5)] {
            let errors = boundary_errors(&truth, &truth.solve(&torus, &options), &torus);
            assert!(largest(errors) < allowed, "{problem:?} {kappa:?} {allowed:e}: {errors:?}");
        }
    }
}

#[test]
fn a_sharp_shape_with_fluxes_and_with_smooth_data() {
    let shape = surface(72, 30, sharp);
    for problem in [Problem::InteriorNeumann, Problem::InteriorDirichlet] {
        let truth = Truth { problem, kappa: None, poles: &[[9.0, 3.0, 5.0]] };
        let solution = truth.solve(&shape, &tolerance(1e-6));
        assert_eq!(last_warning(), None);
        let errors = boundary_errors(&truth, &solution, &shape);
        assert!(errors[0] < 1e-6 && largest(errors) < 1e-4, "{problem:?}: {errors:?}");
    }
    // By Green's second identity, the field of the data z has ∫ u n_z = ∫ z².
    let heights: Vec<f64> = shape.points().iter().map(|x| x[2]).collect();
    let finer = shape.resample(72, 240).unwrap();
    let solution = solve(&shape, Problem::InteriorNeumann, None, &tolerance(1e-5), &heights).unwrap();
    let rows = |rows: std::ops::Range<usize>| rows.map(|iv| 72 * iv);
    let points: Vec<Point> =
        rows(0..240).flat_map(|first| (first..first + 72).step_by(9)).map(|k| finer.points()[k]).collect();
    let values: Vec<f64> = solution.evaluate(&points).unwrap();
    let nodes = || rows(0..240).flat_map(|first| (first..first + 72).step_by(9));
    let left: f64 = nodes().zip(&values).map(|(k, u)| u * finer.normals()[k][2] * finer.areas()[k]).sum();
    let right: f64 = nodes().map(|k| finer.points()[k][2].powi(2) * finer.areas()[k]).sum();
    assert!((left / right - 1.0).abs() < 2e-3, "{left} {right}");
}

#[test]
fn coarse_data_are_warned_of_with_their_error() {
    let torus = surface(24, 14, gentle);
    for problem in [Problem::InteriorDirichlet, Problem::InteriorNeumann] {
        let truth = Truth { problem, kappa: Some(KAPPA), poles: &[[2.1, 0.3, 0.2]] };
        let solution = truth.solve(&torus, &tolerance(1e-8));
        let warning = last_warning().unwrap();
        let likely: f64 = warning.split("likely error is ").nth(1).unwrap().split(' ').next().unwrap().parse().unwrap();
        let between: Vec<Point> = sample(24, 5, |u, v| gentle(u + 0.13, v + 0.2));
        let error = truth.errors(&solution, &torus, &between)[0];
        assert!(error < 5.0 * likely && likely < 30.0 * error, "{problem:?}: {error:e} {likely:e}");
    }
}

#[test]
fn one_set_up_serves_many_data_and_a_guess_saves_iterations() {
    let half = Surface::from_fourier(24, 14, &modes(3), 3, Domain::HalfPeriod).unwrap();
    let solver = Solver::new(&half, Problem::InteriorNeumann, None, &tolerance(1e-6)).unwrap();
    // u = z is odd, and (x² + y²)/2 - z² even.
    let fields: [fn(Point) -> Point; 2] = [|_| [0.0, 0.0, 1.0], |x| [x[0], x[1], -2.0 * x[2]]];
    let data = |surface: &Surface, field: fn(Point) -> Point| -> Vec<f64> {
        surface.points().iter().zip(surface.normals()).map(|(&x, &n)| dot(field(x), n)).collect()
    };
    let solutions = fields.map(|field| {
        let solution = solver.solve(&data(&half, field), None).unwrap();
        let want: Vec<f64> = half.points().iter().flat_map(|&x| field(x)).collect();
        assert!(relative(&solution.boundary::<f64>().unwrap().gradients, &want) < 1e-5);
        solution
    });
    assert_eq!(solver.solve(&data(&half, fields[1]), Some(&solutions[1])).unwrap().iterations(), 0);
    let useless = solver.solve(&data(&half, fields[1]), Some(&solutions[0])).unwrap();
    assert!(useless.iterations() <= solutions[1].iterations() + 1);

    let mut moved = modes(3);
    moved[2].r_cos += 1e-4;
    let next = Surface::from_fourier(26, 15, &moved, 3, Domain::HalfPeriod).unwrap();
    let solver = Solver::new(&next, Problem::InteriorNeumann, None, &tolerance(1e-6)).unwrap();
    let [cold, warm] = [None, Some(&solutions[1])].map(|guess| solver.solve(&data(&next, fields[1]), guess).unwrap());
    assert!(warm.iterations() < cold.iterations());
    assert!(difference(&warm.boundary::<f64>().unwrap().values, &cold.boundary::<f64>().unwrap().values) < 1e-5);

    let other = Solver::new(&next, Problem::InteriorDirichlet, None, &order(3)).unwrap();
    assert_eq!(other.solve(&data(&next, fields[1]), Some(&warm)).err().unwrap().status(), Status::InvalidArgument);
}

#[test]
fn bodies_inside_bodies() {
    let wall = surface(36, 33, ring(2.0, 1.0, 1.0));
    let plasma = surface(31, 30, |u, v| ring(2.1, 0.4, 0.5)(u, -v));
    let nested = Surface::join(&[&plasma, &wall]).unwrap();
    let between = [[2.7, 0.1, 0.2], [0.0, 1.3, 0.3], plasma.points()[5], wall.points()[40]];
    let (core, outside) = ([2.1, 0.05, 0.1], [0.2, 0.1, 3.0]);
    let in_holes = [circle(2.1, 0.02), vec![[7.0, 2.0, 4.0]]].concat();
    for (problem, kappa) in PROBLEMS[2..].iter().flat_map(|&problem| [None, Some(KAPPA)].map(|kappa| (problem, kappa)))
    {
        let truth = Truth { problem, kappa, poles: &in_holes };
        let solution = truth.solve(&nested, &tolerance(1e-6));
        let errors =
            [&truth.errors(&solution, &nested, &between)[..], &boundary_errors(&truth, &solution, &nested)].concat();
        assert!(largest(errors.iter().copied()) < 5e-5, "{problem:?} {kappa:?}: {errors:?}");
        assert_eq!(
            solution.contains(&[core, outside, between[0], between[2], between[3]]).unwrap(),
            [false, false, true, true, true]
        );
    }
    // The exterior of a shell has its cavity too.
    let in_shell = circle(1.35, 0.0);
    let truth = Truth { problem: Problem::ExteriorDirichlet, kappa: None, poles: &in_shell };
    let solution = truth.solve(&nested, &tolerance(1e-5));
    assert!(truth.errors(&solution, &nested, &[core, outside])[0] < 1e-4);
    assert_eq!(solution.evaluate::<f64>(&between[..1]).unwrap_err().status(), Status::Target);
}

#[test]
fn no_resonance_of_a_hole() {
    // The lowest Dirichlet eigenvalue of the inner ring, to three digits, is 6.0.
    let nested =
        Surface::join(&[&surface(24, 20, ring(1.0, 0.4, 0.4)), &surface(24, 24, ring(1.0, 0.7, 0.7))]).unwrap();
    let poles = circle(1.0, 0.0);
    for problem in &PROBLEMS[2..] {
        let truth = Truth { problem: *problem, kappa: Some(5.993.into()), poles: &poles };
        let errors =
            truth.errors(&truth.solve(&nested, &tolerance(1e-5)), &nested, &[[1.5, 0.0, 0.0], [0.0, 1.0, 0.5]]);
        assert!(largest(errors) < 1e-4, "{problem:?}: {errors:?}");
    }
}

#[test]
fn one_stray_node_is_an_overlap() {
    let first = surface(60, 40, ring(1.0, 0.4, 0.4));
    let second = surface(50, 36, |u, v| along(ring(1.0, 0.4, 0.4)(u, v), 2.799, [1.0, 0.0, 0.0]));
    let both = Surface::join(&[&first, &second]).unwrap();
    let refusal = Solver::new(&both, Problem::ExteriorDirichlet, None, &order(3)).err().unwrap();
    assert!(refusal.status() == Status::Geometry && refusal.to_string().contains("1 of its"), "{refusal}");
    let twice = Surface::join(&[&first, &first]).unwrap();
    assert_eq!(
        Solver::new(&twice, Problem::InteriorDirichlet, None, &order(3)).err().unwrap().status(),
        Status::Geometry
    );
}

#[test]
fn the_capacitance_of_a_toroidal_cable() {
    // Two tori of one family of toroidal coordinates, of the focal radius 1.
    let torus =
        |eta: f64, nv| surface(20, nv, move |u, v| ring(1.0 / eta.tanh(), 1.0 / eta.sinh(), 1.0 / eta.sinh())(u, v));
    let (inner, outer) = (torus(4.0, 16), torus(3.0, 24));
    let cable = Surface::join(&[&outer, &inner]).unwrap();
    let data: Vec<f64> = (0..cable.node_count()).map(|node| f64::from(u8::from(node >= outer.node_count()))).collect();
    let solution = solve(&cable, Problem::InteriorDirichlet, None, &tolerance(1e-6), &data).unwrap();
    let fluxes: Vec<f64> = solution.fluxes().unwrap();
    // A straight cable of that length has 2π L/ln(b/a), with ln(b/a) = 1 in these coordinates; bending adds O(b²).
    assert!((fluxes[0] / fluxes[1] - 1.0).abs() < 1e-5 && (fluxes[1] / (-TAU * TAU) - 1.0).abs() < 0.01, "{fluxes:?}");
    let derivatives = solution.boundary::<f64>().unwrap().normal_derivatives;
    let direct: f64 = derivatives.iter().zip(cable.areas()).skip(outer.node_count()).map(|(g, area)| g * area).sum();
    assert!((direct / fluxes[1] - 1.0).abs() < 1e-5, "{direct} {fluxes:?}");
}

#[test]
fn fluxes_and_far_fields_of_sources() {
    let first = surface(60, 30, gentle);
    let second = surface(29, 58, |u, v| along(gentle(v, u), 1.8, [0.1, 0.0, 1.0]));
    let both = Surface::join(&[&first, &second]).unwrap();
    let poles = [CORE[0], CORE[1], along(CORE[0], 1.8, [0.1, 0.0, 1.0])];
    let directions = [[0.0, 0.0, 2.0], [0.3, -1.0, 0.2], [-1e200, 1e200, 0.0]];
    for (problem, kappa) in PROBLEMS[..2].iter().flat_map(|&problem| [0.0, 2.0].map(|k| (problem, Complex64::from(k))))
    {
        let truth = Truth { problem, kappa: Some(kappa), poles: &poles };
        let solution = truth.solve(&both, &order(9));
        let pattern = |direction: &Point| -> Complex64 {
            let d = unit(direction.map(|x| x / largest(*direction)));
            poles.iter().map(|&pole| (-Complex64::I * kappa * dot(d, pole)).exp()).sum()
        };
        let error =
            difference(&solution.far_field::<Complex64>(&directions).unwrap(), &directions.each_ref().map(pattern));
        assert!(error < 1e-5, "{problem:?} {kappa}: {error:e}");

        let flux = |body: &Surface| -> Complex64 {
            Truth { problem: Problem::ExteriorNeumann, ..truth }
                .data(body)
                .iter()
                .zip(body.areas())
                .map(|(g, area)| g * area)
                .sum()
        };
        let want = if kappa == Complex64::ZERO {
            [-8.0 * PI, -4.0 * PI].map(Complex64::from)
        } else {
            [&first, &second].map(flux)
        };
        assert!(relative(&solution.fluxes::<Complex64>().unwrap(), &want) < 1e-4, "{problem:?} {kappa}");
        assert_eq!(solution.far_field::<Complex64>(&[[0.0; 3]]).unwrap_err().status(), Status::InvalidArgument);
    }
    let values: Vec<f64> = first.points().iter().map(|&x| source(None, AWAY[0], x).0.re).collect();
    let inside = solve(&first, Problem::InteriorDirichlet, None, &order(3), &values).unwrap();
    assert_eq!(inside.far_field::<f64>(&directions).unwrap_err().status(), Status::Unsupported);
}

#[test]
fn slender_and_nearly_singular_problems() {
    let slender = surface(24, 13, ring(30.0, 1.0, 1.0));
    let fluxes: Vec<f64> = slender.normals().iter().map(|n| n[0]).collect();
    let solution = solve(&slender, Problem::InteriorNeumann, None, &tolerance(1e-6), &fluxes).unwrap();
    let want: Vec<f64> = slender.points().iter().map(|x| x[0]).collect();
    let error = relative(&solution.boundary::<f64>().unwrap().values, &want);
    assert!(error <= 1e-6, "{error:e}");

    // A plane wave, whose constant the data fix ever less as κ falls.
    let torus = surface(24, 17, ring(1.0, 0.4, 0.4));
    for kappa in [1e-2, 1e-3, 1e-6] {
        let wave = |x: &Point| Complex64::cis(kappa * x[0]);
        let data: Vec<_> =
            torus.points().iter().zip(torus.normals()).map(|(x, n)| Complex64::I * kappa * n[0] * wave(x)).collect();
        let solution = solve(&torus, Problem::InteriorNeumann, Some(kappa.into()), &tolerance(1e-5), &data).unwrap();
        let is_warned = last_warning().is_some_and(|warning| warning.contains("nearly singular"));
        let error = difference(
            &solution.boundary::<Complex64>().unwrap().values,
            &torus.points().iter().map(wave).collect::<Vec<_>>(),
        );
        assert!(if kappa > 1e-4 { error <= 1e-5 && !is_warned } else { is_warned }, "{kappa}: {error:e} {is_warned}");
    }
}
