//! Positive definite quadratic forms and their reduction.

use super::double::Double;
use crate::error::{Result, ensure, fail, item};

/// The largest G/E of a reduced form. The work grows as its fourth root, or its square root for derivatives.
const MAX_RATIO: f64 = 1e12;

/// A form in the basis where |2F| <= E <= G, found without cancellation and divided by a power of 4.
#[derive(Clone, Copy)]
pub struct Reduced {
    pub e: Double,
    pub f: Double,
    pub g: Double,
    pub determinant: Double,
    /// The power of 4 by which the form was divided.
    pub scale: f64,
    /// The two basis vectors, as whole (i, j) of the caller's form.
    pub basis: [[f64; 2]; 2],
}

impl Reduced {
    /// Lagrange-Gauss reduction of the finite form number `index`.
    pub fn new(form: [f64; 3], index: usize) -> Result<Self> {
        let scale = f64::from_bits(((form[0].max(form[2]).to_bits() >> 52) | 1).min(2045) << 52);
        let [mut e, mut f, mut g] = form.map(|x| Double::from(x / scale));
        let determinant = e * g - f * f;
        let underflowed = form[0] > 0.0 && form[2] > 0.0 && e.high * g.high < 1e-290 && f.high.abs() < 1e-145;
        ensure!(
            underflowed || (e.high > 0.0 && determinant.high > 0.0),
            Domain,
            "{} = {form:?} is not positive definite; (E, F, G) needs E > 0 and E G > F^2",
            item("forms", index)
        );
        let mut basis = [[1.0, 0.0], [0.0, 1.0]];
        while e.high.min(g.high).powi(2) * MAX_RATIO >= determinant.high && !underflowed {
            if g.high < e.high {
                (e, g, basis) = (g, e, [basis[1], basis[0]]);
            }
            if f.high.abs() <= 0.500_001 * e.high {
                return Ok(Self { e, f, g, determinant, scale, basis });
            }
            let steps = (f.high / e.high).round();
            f = f - e * steps;
            g = (determinant + f * f) / e;
            basis[1] = [basis[1][0] - steps * basis[0][0], basis[1][1] - steps * basis[0][1]];
        }
        fail!(
            Limit,
            "{} = {form:?} is nearly degenerate: once reduced, G/E must be at most {MAX_RATIO:e}",
            item("forms", index)
        )
    }

    /// The area of a cell of the caller's form.
    pub fn area(&self) -> f64 {
        self.determinant.high.sqrt() * self.scale
    }

    /// The basis of the lattice of unit area: (length, 0) and (shift, 1/length), as [length, shift].
    pub fn unit_basis(&self) -> [f64; 2] {
        let length = (self.e.high / self.determinant.high.sqrt()).sqrt();
        [length, length * self.f.high / self.e.high]
    }
}
