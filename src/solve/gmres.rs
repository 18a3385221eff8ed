//! Restarted GMRES on real or complex vectors, stored as doubles.

use super::watch::Watch;
use crate::error::{Result, ensure};
use crate::memory::{collect, zeros};
use crate::numbers::{Numbers, accumulate};
use crate::vector::max_abs;
use nalgebra::{DMatrix, DVector};
use num_complex::Complex64;

/// The most vectors that are kept. The equations are of the second kind, and seldom need a restart.
const RESTART: usize = 200;
/// A product's errors resemble the solution, and are magnified as it is. At most about this share of them falls on the
/// worst direction of all.
const SCATTERED: f64 = 0.4;
/// A guess that is this many times the data has nothing to do with them, and its product might overflow.
const MAX_GUESS: f64 = 1e16;

#[derive(Clone, Copy)]
pub struct Limits {
    pub residual: f64,
    pub iterations: usize,
}

pub struct Converged {
    pub solution: Vec<f64>,
    pub iterations: usize,
    pub residual: f64,
    /// By how much the inverse is likely to magnify the errors of a product.
    pub gain: f64,
}

fn length(vector: &[f64]) -> f64 {
    vector.iter().map(|x| x * x).sum::<f64>().sqrt()
}

type Product<'a> = dyn FnMut(&[f64]) -> Result<Vec<f64>> + 'a;
type Preconditioner<'a> = dyn Fn(&[f64]) -> Result<Vec<f64>> + 'a;

pub struct System<'a> {
    pub numbers: Numbers,
    pub apply: &'a mut Product<'a>,
    /// From the right, so that residuals are the equation's own.
    pub precondition: &'a Preconditioner<'a>,
}

/// Solves `apply(x) = data`. The residual reported is the true one. A guess that is worse than 0 is dropped.
pub fn solve(
    system: System,
    data: &[f64],
    guess: Option<Vec<f64>>,
    limits: Limits,
    watch: &Watch,
) -> Result<Converged> {
    let System { numbers, apply, precondition } = system;
    // Data of any size are solved at size 1.
    let scale = max_abs(data).max(f64::MIN_POSITIVE);
    let data = collect(data.iter().map(|x| x / scale))?;
    let size = length(&data).max(f64::MIN_POSITIVE);
    let mut solution = zeros::<f64>(data.len())?;
    let mut remainder = collect(data.iter().copied())?;
    if let Some(mut guess) = guess.filter(|guess| max_abs(guess) < MAX_GUESS * scale) {
        guess.iter_mut().for_each(|x| *x /= scale);
        let own = collect(data.iter().zip(apply(&guess)?).map(|(wanted, got)| wanted - got))?;
        if length(&own) < size {
            solution = guess;
            remainder = own;
        }
    }
    let mut iterations = 0;
    let mut inverse_norm = 0f64;
    let mut residual = length(&remainder) / size;
    let mut before = f64::INFINITY;
    while residual > limits.residual {
        // Round-off in the sums may keep the true residual a little above the recurrence's.
        if residual < 1e-13 && iterations > 0 && residual > 0.5 * before {
            break;
        }
        ensure!(
            iterations < limits.iterations && residual < 0.99 * before,
            NoConvergence,
            "GMRES reached a residual of {residual:.2e} in {iterations} iterations, not {:e}; allow more iterations or a larger \
             residual, make the caller's sum more accurate, refine the grid, or move kappa off a resonance",
            limits.residual
        );
        // About the norm of the preconditioner.
        let mut stretch = 0f64;
        let mut krylov = Krylov::new(numbers, remainder);
        while krylov.residual() > limits.residual * size
            && krylov.columns.len() < RESTART
            && iterations < limits.iterations
        {
            let direction = precondition(&krylov.basis[krylov.columns.len()])?;
            stretch = stretch.max(length(&direction));
            krylov.extend(apply(&direction)?);
            iterations += 1;
            watch.report(iterations, krylov.residual() / size)?;
        }
        let mut step = zeros::<f64>(data.len())?;
        inverse_norm = inverse_norm.max(stretch * krylov.add_solution(&mut step));
        accumulate(&mut solution, &precondition(&step)?);
        remainder = apply(&solution)?;
        remainder.iter_mut().zip(&data).for_each(|(slot, wanted)| *slot = wanted - *slot);
        (before, residual) = (residual, length(&remainder) / size);
    }
    let gain = (SCATTERED * inverse_norm).max(length(&solution) / size);
    solution.iter_mut().for_each(|x| *x *= scale);
    Ok(Converged { solution, iterations, residual, gain })
}

/// An orthonormal basis, with the least-squares problem on it kept triangular by Givens rotations.
struct Krylov {
    numbers: Numbers,
    basis: Vec<Vec<f64>>,
    columns: Vec<Vec<Complex64>>,
    rotations: Vec<[Complex64; 2]>,
    right: Vec<Complex64>,
}

impl Krylov {
    fn new(numbers: Numbers, mut start: Vec<f64>) -> Self {
        let size = length(&start);
        start.iter_mut().for_each(|x| *x /= size);
        Self { numbers, basis: vec![start], columns: Vec::new(), rotations: Vec::new(), right: vec![size.into()] }
    }

    fn residual(&self) -> f64 {
        self.right[self.columns.len()].norm()
    }

    fn extend(&mut self, mut image: Vec<f64>) {
        let numbers = self.numbers;
        let last = self.columns.len();
        let mut column = vec![Complex64::ZERO; last + 1];
        // Gram-Schmidt twice keeps the basis orthogonal to round-off.
        for k in (0..=last).chain(0..=last) {
            let share: Complex64 = (0..image.len() / numbers.doubles())
                .map(|i| numbers.get(&self.basis[k], i).conj() * numbers.get(&image, i))
                .sum();
            numbers.add_scaled(-share, &self.basis[k], &mut image);
            column[k] += share;
        }
        let rest = length(&image);
        image.iter_mut().for_each(|x| *x /= rest.max(f64::MIN_POSITIVE));
        for (k, [c, s]) in self.rotations.iter().enumerate() {
            (column[k], column[k + 1]) = (c.conj() * column[k] + s * column[k + 1], c * column[k + 1] - s * column[k]);
        }
        let diagonal = column[last].norm().hypot(rest).max(f64::MIN_POSITIVE);
        let c = column[last] / diagonal;
        let s = Complex64::from(rest / diagonal);
        column[last] = diagonal.into();
        self.right.push(-s * self.right[last]);
        self.right[last] *= c.conj();
        self.rotations.push([c, s]);
        self.columns.push(column);
        self.basis.push(image);
    }

    /// Returns the largest norm of a row of the inverse on the basis, which is about the norm of that inverse.
    fn add_solution(self, solution: &mut [f64]) -> f64 {
        let size = self.columns.len();
        let triangle =
            DMatrix::from_fn(size, size, |row, column| self.columns[column].get(row).copied().unwrap_or_default());
        let mut shares = DVector::from_column_slice(&self.right[..size]);
        triangle.solve_upper_triangular_unchecked_mut(&mut shares);
        shares.iter().zip(&self.basis).for_each(|(&share, vector)| self.numbers.add_scaled(share, vector, solution));
        let inverse = triangle.solve_upper_triangular_unchecked(&DMatrix::identity(size, size));
        inverse.row_iter().map(|row| row.norm()).fold(0.0, f64::max)
    }
}
