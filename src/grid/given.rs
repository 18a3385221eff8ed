//! Taylor coefficients from the caller's own derivatives.

use super::monomial::{MAX_DEGREE, count, factorial, monomials};
use crate::error::{Result, check_finite, check_length, ensure};
use crate::memory::collect;
use crate::vector::{Point, scale};

/// The coefficients at each node, in parameters that count nodes.
pub struct Given {
    pub degree: usize,
    coefficients: Vec<Point>,
}

impl Given {
    pub fn check_degree(degree: usize) -> Result<()> {
        ensure!((2..=MAX_DEGREE).contains(&degree), InvalidArgument, "degree = {degree}; pass 2 to {MAX_DEGREE}");
        Ok(())
    }

    pub fn new(nodes: usize, degree: usize, derivatives: &[Point], [hu, hv]: [f64; 2]) -> Result<Self> {
        Self::check_degree(degree)?;
        check_length("derivatives", 3 * derivatives.len(), 3 * nodes * count(degree))?;
        ensure!(
            hu.is_normal() && hv.is_normal(),
            InvalidArgument,
            "hu = {hu}, hv = {hv}; pass finite, nonzero spacings"
        );
        check_finite("derivatives", derivatives.as_flattened(), 3 * count(degree))?;
        let factor = |(a, b)| hu.powi(a as i32) * hv.powi(b as i32) / (factorial(a) * factorial(b));
        let factors: Vec<f64> = monomials(degree).map(factor).collect();
        let coefficients = collect(derivatives.iter().enumerate().map(|(k, &d)| scale(d, factors[k % factors.len()])))?;
        Ok(Self { degree, coefficients })
    }

    /// The same with each vector changed. Only the derivatives are ever read, and not the point.
    pub fn map(&self, change: impl Fn(Point) -> Point) -> Result<Self> {
        Ok(Self { degree: self.degree, coefficients: collect(self.coefficients.iter().map(|&own| change(own)))? })
    }

    pub fn of_node(&self, node: usize) -> &[Point] {
        &self.coefficients[node * count(self.degree)..][..count(self.degree)]
    }
}
