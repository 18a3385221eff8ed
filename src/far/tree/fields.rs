//! An integrand as groups of scalar fields, and the way between its vectors and their poles.

use crate::far::direct::Direction;
use crate::kernel::Integrand;
use crate::kernel::factor::{Factor, Origin, Site};
use crate::numbers::Numbers;
use crate::vector::{Point, dot};
use num_complex::Complex64;
use std::f64::consts::PI;

/// A charge and its dipole, or a value and its gradient.
pub type Quartet = [f64; 4];

/// One side of some kernels that share their fields: a sum of factors.
pub struct Face {
    terms: Vec<(&'static Factor, Complex64)>,
    pub numbers: Numbers,
    /// Of a vector at a point.
    pub components: usize,
}

/// The two sides of each group of kernels, the senders' first.
pub fn groups(integrand: &Integrand, direction: Direction) -> Vec<[Face; 2]> {
    let face = |term, components| Face { terms: vec![term], numbers: integrand.numbers(), components };
    let mut groups = Vec::<[Face; 2]>::new();
    for &(kernel, coefficient) in &integrand.terms {
        let own = kernel.signature();
        let term = (own.at_source, coefficient / (4.0 * PI));
        match groups.iter_mut().find(|[_, target]| std::ptr::eq(target.terms[0].0, own.at_target)) {
            Some([source, _]) => source.terms.push(term),
            None => groups.push([face(term, own.inputs), face((own.at_target, Complex64::ONE), own.outputs)]),
        }
    }
    groups.into_iter().map(|group| direction.order(group)).collect()
}

impl Face {
    pub fn fields(&self) -> usize {
        self.terms[0].0.fields
    }

    /// The real fields, as [field][real or imaginary].
    pub fn rows(&self) -> usize {
        self.fields() * self.numbers.doubles()
    }

    /// Of a vector at a point.
    pub fn doubles(&self) -> usize {
        self.components * self.numbers.doubles()
    }

    pub fn has_slopes(&self) -> bool {
        self.terms.iter().any(|term| term.0.has_slopes)
    }

    /// Adds what a vector at a site puts into each row. Dipoles are times `inverse`, which is 1 over the unit of length.
    pub fn send(&self, site: &Site, inverse: f64, vector: &[f64], poles: &mut [Quartet]) {
        for &(factor, coefficient) in &self.terms {
            for component in 0..self.components {
                let strength = coefficient * self.numbers.get(vector, component);
                let rows = poles.chunks_exact_mut(self.numbers.doubles());
                for (pole, rows) in (factor.poles)(site, component).iter().zip(rows) {
                    for (row, part) in rows.iter_mut().zip([strength.re, strength.im]) {
                        row[0] += part * pole.value;
                        (0..3).for_each(|c| row[1 + c] += part * inverse * pole.slope[c]);
                    }
                }
            }
        }
    }

    /// Adds to a vector what a site reads from the rows. Their values are times that `inverse`, and their gradients twice.
    pub fn receive(&self, site: &Site, inverse: f64, readings: &[Quartet], vector: &mut [f64]) {
        for &(factor, coefficient) in &self.terms {
            for component in 0..self.components {
                let mut sum = [0.0; 2];
                let rows = readings.chunks_exact(self.numbers.doubles());
                for (pole, rows) in (factor.poles)(site, component).iter().zip(rows) {
                    for (sum, &[value, x, y, z]) in sum.iter_mut().zip(rows) {
                        *sum += pole.value * value + dot(pole.slope, [x, y, z]) * inverse;
                    }
                }
                self.numbers.add(vector, component, coefficient * Complex64::new(sum[0], sum[1]) * inverse);
            }
        }
    }

    /// Changes the rows that this side has sent as if `shift` had been added to its points.
    pub fn move_origin(&self, shift: Point, rows: &mut [f64]) {
        let length = rows.len() / self.fields();
        let origin = self.terms[0].0.origin;
        if origin == Origin::Any {
            return;
        }
        let (axes, fourth) = rows.split_at_mut(3 * length);
        for (axis, step) in axes.chunks_exact_mut(length).zip(shift) {
            let pairs = axis.iter_mut().zip(&mut *fourth);
            match origin {
                Origin::Moment => pairs.for_each(|(own, fourth)| *fourth += step * *own),
                _ => pairs.for_each(|(own, fourth)| *own -= step * *fourth),
            }
        }
    }
}
