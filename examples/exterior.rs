//! Solves Laplace's equation outside the test torus, for the field of a charge inside it.
// [begin]
use std::f64::consts::TAU;
use zetatrap::{Options, Problem, Surface, solve};

fn main() -> zetatrap::Result<()> {
    let (nu, nv) = (60, 30);
    let point = |k: usize| {
        let (u, v) = (TAU * (k % nu) as f64 / nu as f64, TAU * (k / nu) as f64 / nv as f64);
        let f = (1.0 + 0.2 * (v + 5.0 * u).cos()) / 2.0;
        [(1.0 + f * v.cos()) * u.cos(), (1.0 + f * v.cos()) * u.sin(), f * v.sin()]
    };
    let torus = Surface::new(nu, nv, &(0..nu * nv).map(point).collect::<Vec<_>>())?;

    let charge = |[x, y, z]: [f64; 3]| 1.0 / (x - 0.3).hypot(y + 0.9).hypot(z);
    let data: Vec<f64> = torus.points().iter().map(|&x| charge(x)).collect();
    let solution = solve(&torus, Problem::ExteriorDirichlet, None, &Options::default().tolerance(1e-6)?, &data)?;
    if let Some(warning) = zetatrap::last_warning() {
        println!("{warning}");
    }

    let target = [1.92, -0.88, 0.56];
    let error = (solution.evaluate::<f64>(&[target])?[0] / charge(target) - 1.0).abs();
    println!("{} iterations, relative error {error:.1e}", solution.iterations());
    assert!(error < 1e-5);
    Ok(())
}
// [end]
