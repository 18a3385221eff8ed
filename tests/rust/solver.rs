//! Boundary value problems whose solutions are fields of point sources.

use crate::identities::{project, source};
use crate::shapes::*;
use crate::targets::approach;
use zetatrap::{Complex64, Operator, Options, Problem, Solution, Status, Surface, solve, solve_with};

pub const PROBLEMS: [Problem; 4] =
    [Problem::ExteriorDirichlet, Problem::ExteriorNeumann, Problem::InteriorDirichlet, Problem::InteriorNeumann];

pub struct Truth<'a> {
    pub problem: Problem,
    pub kappa: Option<Complex64>,
    pub poles: &'a [Point],
}

impl Truth<'_> {
    pub fn field(&self, x: Point) -> (Complex64, [Complex64; 3]) {
        let fields = self.poles.iter().map(|&pole| source(self.kappa, pole, x));
        fields.reduce(|a, b| (a.0 + b.0, [0, 1, 2].map(|c| a.1[c] + b.1[c]))).unwrap()
    }

    pub fn data(&self, surface: &Surface) -> Vec<Complex64> {
        let datum =
            |(&x, &n)| if self.problem as usize % 2 == 1 { self.field(x).0 } else { project(self.field(x).1, n) };
        surface.points().iter().zip(surface.normals()).map(datum).collect()
    }

    pub fn solve(&self, surface: &Surface, options: &Options) -> Solution {
        let data = self.data(surface);
        match self.kappa {
            Some(_) => solve(surface, self.problem, self.kappa, options, &data),
            None => solve(surface, self.problem, None, options, &data.iter().map(|z| z.re).collect::<Vec<_>>()),
        }
        .unwrap()
    }

    /// The relative errors of the field and of its gradient. `body` is the surface around the targets.
    pub fn errors(&self, solution: &Solution, body: &Surface, targets: &[Point]) -> [f64; 2] {
        let widen = |values: Vec<f64>| values.into_iter().map(Complex64::from).collect();
        let (values, slopes): (Vec<_>, Vec<_>) = match self.kappa {
            Some(_) => (solution.evaluate(targets).unwrap(), solution.gradient(targets).unwrap()),
            None => (widen(solution.evaluate(targets).unwrap()), widen(solution.gradient(targets).unwrap())),
        };
        let floating = self.problem == Problem::InteriorNeumann && self.kappa.unwrap_or_default() == Complex64::ZERO;
        let mean = body.points().iter().zip(body.areas()).map(|(&x, area)| self.field(x).0 * area).sum::<Complex64>()
            / body.areas().iter().sum::<f64>();
        let want: Vec<_> =
            targets.iter().map(|&x| self.field(x).0 - if floating { mean } else { Complex64::ZERO }).collect();
        [
            relative(&values, &want),
            relative(&slopes, &targets.iter().flat_map(|&x| self.field(x).1).collect::<Vec<_>>()),
        ]
    }
}

pub const CORE: [Point; 2] = [[1.0, 0.02, 0.01], [-0.6, -0.8, 0.03]];
pub const AWAY: [Point; 2] = [[2.6, -1.3, 1.2], [0.3, 0.2, -3.0]];

#[test]
fn every_problem_and_wavenumber() {
    let torus = surface(66, 35, gentle);
    let kappas =
        [[0.0, 0.0], [1.42, 1.11], [0.0, 2.0], [-3.1, 0.0], [1e-3, 0.0]].map(|[re, im]| Some(Complex64::new(re, im)));
    for (problem, kappa) in
        PROBLEMS.into_iter().flat_map(|problem| [None].into_iter().chain(kappas).map(move |kappa| (problem, kappa)))
    {
        if problem == Problem::InteriorNeumann && kappa == kappas[4] {
            continue;
        }
        let (poles, targets) = if problem as usize <= 2 { (&CORE, &AWAY) } else { (&AWAY, &CORE) };
        let truth = Truth { problem, kappa, poles };
        let solution = truth.solve(&torus, &order(9));
        let errors = truth.errors(&solution, &torus, targets);
        assert!(
            largest(errors) < 1e-8 && solution.iterations() < 40 && solution.residual() <= 1e-12,
            "{problem:?} {kappa:?}: {errors:?}"
        );
    }
}

#[test]
fn the_papers_problems_converge_with_steady_iterations() {
    for problem in &PROBLEMS[..2] {
        let truth = Truth { problem: *problem, kappa: None, poles: &INSIDE };
        let runs = [32, 64, 128].map(|n| {
            let solution = truth.solve(&surface(n, n, wobbly), &Options::default());
            (relative(&solution.evaluate(&[OUTSIDE]).unwrap(), &[truth.field(OUTSIDE).0.re]), solution.iterations())
        });
        assert!(
            runs[0].0 < 5e-4 && runs[1].0 < 5e-6 && runs[2].0 < runs[1].0 / 22.0 && runs[2].1 <= runs[0].1,
            "{runs:?}"
        );
    }
}

#[test]
fn no_resonance_at_an_interior_eigenvalue() {
    // The lowest Dirichlet eigenvalue of this ring, where the single layer's equation turns singular.
    let torus = surface(48, 20, ring(1.0, 0.4, 0.4));
    let lowest_mode = |k: f64| {
        let op = Operator::new(&torus, zetatrap::Kernel::Slp, Some(k.into()), &order(9)).unwrap();
        let block: Vec<Complex64> =
            op.entries(&(0..20).map(|iv| 48 * iv).collect::<Vec<_>>(), &(0..960).collect::<Vec<_>>()).unwrap();
        // The determinant of the operator on axisymmetric densities.
        let mut a: Vec<Vec<Complex64>> =
            (0..20).map(|i| (0..20).map(|j| (0..48).map(|iu| block[i + 20 * (iu + 48 * j)]).sum()).collect()).collect();
        (0..20).fold(0.0, |log: f64, p| {
            let best = (p..20).max_by(|&x, &y| a[x][p].norm().total_cmp(&a[y][p].norm())).unwrap();
            a.swap(p, best);
            let pivot = a[p].clone();
            a[p + 1..]
                .iter_mut()
                .for_each(|row| (p..20).rev().for_each(|j| row[j] = row[j] - row[p] / pivot[p] * pivot[j]));
            log + pivot[p].norm().ln()
        })
    };
    let (mut low, mut high) = (5.7, 6.2);
    for _ in 0..45 {
        let (left, right) = (low + 0.4 * (high - low), high - 0.4 * (high - low));
        (low, high) = if lowest_mode(left) < lowest_mode(right) { (low, right) } else { (left, high) };
    }
    assert!(lowest_mode(low) < lowest_mode(low + 0.1) - 7.0, "{low} is no eigenvalue");
    for problem in &PROBLEMS[..2] {
        let truth = Truth { problem: *problem, kappa: Some(low.into()), poles: &CORE };
        let errors = truth.errors(&truth.solve(&torus, &order(9)), &torus, &AWAY);
        assert!(largest(errors) < 1e-3, "{problem:?} at {low}: {errors:?}");
    }
}

#[test]
fn several_bodies() {
    let (first, second) = (surface(56, 30, gentle), surface(31, 52, |u, v| along(gentle(v, u), 1.8, [0.1, 0.0, 1.0])));
    let (both, core) = (Surface::join(&[&first, &second]).unwrap(), CORE.map(|x| along(x, 1.8, [0.1, 0.0, 1.0])));
    for (problem, kappa) in PROBLEMS.into_iter().flat_map(|problem| [(problem, None), (problem, Some(KAPPA))]) {
        let exterior = problem as usize <= 2;
        let truth = Truth { problem, kappa, poles: if exterior { &[CORE[0], core[1]] } else { &AWAY } };
        let solution = truth.solve(&both, &order(9));
        let errors = [(&first, &CORE), (&second, &core)]
            .map(|(body, inside)| truth.errors(&solution, body, if exterior { &AWAY } else { inside }));
        assert!(largest(errors.concat()) < 1e-4, "{problem:?} {kappa:?}: {errors:?}");
    }
}

#[test]
fn a_tolerance_holds_through_the_solver_up_to_the_surface() {
    let (shape, heights) = (ring(1.0, 0.4, 0.4), [3.0, 0.1, 1e-3, 1e-10, 0.0]);
    let torus = surface(40, 36, &shape);
    for (problem, kappa, eps) in
        [(PROBLEMS[2], None, 1e-10), (PROBLEMS[3], None, 1e-8), (PROBLEMS[2], Some(KAPPA), 1e-6)]
    {
        let truth = Truth { problem, kappa, poles: &[[4.0, 1.0, 3.0]] };
        let errors = truth.errors(&truth.solve(&torus, &tolerance(eps)), &torus, &approach(&shape, -0.08, &heights).0);
        assert!(errors[0] < eps && errors[1] < (100.0 * eps).max(1e-6), "{problem:?}: {errors:?}");
    }
    // A ring of sources along the core makes a field that few nodes resolve.
    let poles: Vec<Point> =
        (0..120).map(|k| revolve(std::f64::consts::TAU * f64::from(k) / 120.0, 0.95, 0.0)).collect();
    for (problem, kappa, eps) in
        [(PROBLEMS[0], None, 1e-9), (PROBLEMS[1], None, 1e-9), (PROBLEMS[1], Some(3.0.into()), 1e-6)]
    {
        let truth = Truth { problem, kappa, poles: &poles };
        let errors = truth.errors(&truth.solve(&torus, &tolerance(eps)), &torus, &approach(&shape, 0.08, &heights).0);
        assert!(errors[0] < eps && errors[1] < (100.0 * eps).max(1e-6), "{problem:?}: {errors:?}");
    }
}

#[test]
fn a_tolerance_holds_where_the_grid_resolves_the_data_but_not_the_density() {
    let far = Truth { problem: Problem::InteriorDirichlet, kappa: None, poles: &[[9.0, 5.0, 7.0]] };
    let (torus, rings) = (surface(48, 20, wobbly), crate::tolerance::close_rings());
    let ribbon = surface(20, 16, ring(1.0, 0.3, 0.03));
    for (surface, targets) in [
        (&torus, approach(wobbly, -0.02, &[1.0, 1e-3, 0.0]).0),
        (&rings, vec![[1.0, 0.0, 0.399], [0.0, 1.0, 0.413], CORE[1]]),
        (&ribbon, approach(ring(1.0, 0.3, 0.03), -0.002, &[1.0, 1e-6]).0),
    ] {
        let error = far.errors(&far.solve(surface, &tolerance(1e-5)), surface, &targets)[0];
        assert!(error < 1e-5, "{error:e}");
    }
    // Two conductors at the same potential, across their gap.
    let solution =
        solve(&rings, Problem::ExteriorDirichlet, None, &tolerance(1e-4), &vec![1.0; rings.node_count()]).unwrap();
    let on_lower = approach(|u, v| ring(1.0, 0.4, 0.4)(u, 1.4 + 0.1 * v), 0.0, &[0.0]).0;
    assert!(difference(&solution.evaluate(&on_lower).unwrap(), &[1.0; 3]) < 1e-4);
}

#[test]
fn callbacks_and_failures() {
    let (torus, truth) = (surface(24, 14, gentle), Truth { problem: PROBLEMS[0], kappa: Some(KAPPA), poles: &CORE });
    let (data, options, mut heard) = (truth.data(&torus), Options::default(), Vec::new());
    let mut listen = |iteration: usize, residual: f64| {
        heard.push((iteration, residual));
        true
    };
    let through = solve_with(
        &torus,
        truth.problem,
        truth.kappa,
        &options,
        &data,
        Some(&mut crate::operators::slow_sum),
        Some(&mut listen),
    )
    .unwrap();
    assert!(
        relative(
            &through.evaluate::<Complex64>(&AWAY).unwrap(),
            &truth.solve(&torus, &options).evaluate(&AWAY).unwrap()
        ) < 1e-11
    );
    assert!(heard.len() == through.iterations() && heard.is_sorted_by(|a, b| a.0 < b.0 && a.1 >= b.1));

    let status = |result: zetatrap::Result<Solution>| result.err().unwrap().status();
    assert_eq!(
        status(solve_with(&torus, truth.problem, truth.kappa, &options, &data, None, Some(&mut |k, _| k < 3))),
        Status::Cancelled
    );
    assert_eq!(
        status(solve(&torus, truth.problem, truth.kappa, &options.clone().iterations(4).unwrap(), &data)),
        Status::NoConvergence
    );
    assert_eq!(
        status(solve(&torus, Problem::InteriorNeumann, None, &options, &vec![1.0; 24 * 14])),
        Status::IncompatibleData
    );
    assert_eq!(status(solve(&torus, truth.problem, Some(KAPPA.conj()), &options, &data)), Status::InvalidArgument);
    let crossed = Surface::join(&[&torus, &surface(24, 8, ring(1.4, 0.1, 0.1))]).unwrap();
    assert_eq!(
        status(solve(&crossed, truth.problem, None, &options, &vec![1.0; crossed.node_count()])),
        Status::Geometry
    );
    let error = through.evaluate::<Complex64>(&[AWAY[0], CORE[0]]).unwrap_err();
    assert!(error.status() == Status::Target && error.to_string().contains("target 1 lies inside"));
    let zero = solve(&torus, truth.problem, None, &options, &vec![0.0; 24 * 14]).unwrap();
    assert_eq!((zero.iterations(), zero.evaluate::<f64>(&AWAY).unwrap()), (0, vec![0.0; 2]));
}

#[test]
fn a_long_set_up_is_heard_and_can_be_cancelled() {
    // Far too long a job to finish, on one thread, before the first report.
    let (torus, options) = (surface(256, 192, wobbly), tolerance(1e-11).threads(1).unwrap());
    let mut heard = Vec::new();
    let mut watch = |iteration, residual| {
        heard.push((iteration, residual));
        heard.len() < 2
    };
    let data = vec![1.0; torus.node_count()];
    let outcome = solve_with(&torus, Problem::ExteriorDirichlet, None, &options, &data, None, Some(&mut watch));
    assert_eq!(outcome.err().unwrap().status(), Status::Cancelled);
    assert_eq!(heard, [(1, 1.0); 2]);
}
