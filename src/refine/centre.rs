//! The surface right around a target, to full relative accuracy.
//!
//! A spline gives a point to the round-off of a cell's size. At a deep level the nearest points are a thousandth of
//! a cell from the target, and a hypersingular kernel divides their error by that distance twice. The Taylor
//! polynomial at the target has no such floor, so it replaces the spline as far out as it is the better of the two.

use super::region::{Lattice, Strip};
use super::samples::Sample;
use crate::grid::monomial::{MAX_DEGREE, count, index, monomials};
use crate::simd::{Lanes, vectorised};
use crate::vector::{Point, axpy, dot, norm};

/// The Taylor polynomial at a target, in parameters that count the caller's cells.
pub struct Centre {
    degree: usize,
    coefficients: [Point; count(MAX_DEGREE)],
    /// How many cells from the target it holds to a spline's round-off.
    reach: f64,
}

impl Centre {
    /// `coefficient(a, b)` is that of u^a v^b.
    pub fn new(degree: usize, coefficient: impl Fn(usize, usize) -> Point) -> Self {
        let mut coefficients = [[0.0; 3]; count(MAX_DEGREE)];
        for (a, b) in monomials(degree).skip(1) {
            coefficients[index(a, b)] = coefficient(a, b);
        }
        let size = |degree: usize| (0..=degree).map(|b| norm(coefficients[index(degree - b, b)])).sum::<f64>();
        // The last terms bound what is left out. Symmetry can empty one degree, but not two.
        let reach_of = |degree: usize| (f64::EPSILON * size(1) / size(degree)).powf(1.0 / degree as f64);
        let reach = reach_of(degree).min(reach_of(degree - 1)).min(1.0);
        Self { degree, coefficients, reach }
    }

    /// Replaces the offsets of those samples of a strip that are within reach. The target is the lattice's anchor.
    pub fn sharpen<V: Lanes>(&self, lattice: &Lattice, strip: &Strip, samples: &mut [Sample<V>]) {
        let [columns, rows] = lattice.parts.map(|parts| (self.reach * parts as f64) as i64);
        if strip.column > columns || strip.column + V::N as i64 <= -columns {
            return;
        }
        vectorised!(V, {
            let mut u = V::zero();
            for lane in 0..V::N {
                u.lanes_mut()[lane] = (strip.column + lane as i64) as f64 / lattice.parts[0] as f64;
            }
            let within = u.magnitude().below(V::splat(self.reach));
            // The coefficient of each power of v, at the strip's columns.
            let mut lines = [[V::zero(); 3]; MAX_DEGREE + 1];
            for b in 0..=self.degree {
                for a in (0..=self.degree - b).rev() {
                    lines[b] = axpy(lines[b], u, V::splat3(self.coefficients[index(a, b)]));
                }
            }
            for row in strip.first.max(-rows)..strip.end.min(rows + 1) {
                let v = V::splat(row as f64 / lattice.parts[1] as f64);
                let mut point = [V::zero(); 3];
                for line in lines[..=self.degree].iter().rev() {
                    point = axpy(point, v, *line);
                }
                let sample = &mut samples[(row - strip.first) as usize];
                for c in 0..3 {
                    sample.offset[c] = V::select(within, -point[c], sample.offset[c]);
                }
                sample.square = dot(sample.offset, sample.offset);
            }
        });
    }
}
