//! The surface and the radial functions as power series along a ray (u, v) = t (μ, ν) from a node.

use super::laurent::Series;
use crate::grid::monomial::{MAX_DEGREE, index};
use crate::kernel::point::radial_coefficient;
use crate::kernel::{Integrand, Pair, Signature};
use crate::simd::{Lanes, vectorised};
use crate::vector::{axpy, cross, dot};
use num_complex::Complex64;

/// The power of the area element that goes with the kernels.
#[derive(Clone, Copy, PartialEq)]
pub enum AreaFactor {
    /// Kernels with the source's normal have it in that, and the others leave it to the density.
    None,
    /// Those others get it too.
    Times,
    /// All leave it to the density, so those with the normal are divided by it.
    Over,
}

impl AreaFactor {
    #[inline(always)]
    pub fn applies(self, signature: &Signature) -> bool {
        self == if signature.source_normal { Self::Over } else { Self::Times }
    }
}

/// Which series the kernels will ask for.
pub struct Needs {
    pub normal: bool,
    pub area: AreaFactor,
    target_normal: bool,
    radial: [bool; 3],
    waves: bool,
    poisson: f64,
    /// The coefficient of r^(2k - 2m - 1) in g_m, as \[m\]\[k\].
    even: [[Complex64; MAX_DEGREE / 2]; 3],
}

impl Needs {
    pub fn new(integrand: &Integrand, area: AreaFactor) -> Self {
        let area =
            if integrand.signatures().any(|signature| area.applies(signature)) { area } else { AreaFactor::None };
        Self {
            normal: area != AreaFactor::None || integrand.signatures().any(|signature| signature.source_normal),
            area,
            target_normal: integrand.signatures().any(|signature| signature.target_normal),
            radial: [0, 1, 2].map(|m| integrand.uses(m)),
            waves: integrand.kappa.is_some(),
            poisson: integrand.poisson,
            even: [0, 1, 2].map(|m| std::array::from_fn(|k| radial_coefficient(integrand.wavenumber(), m, 2 * k))),
        }
    }
}

/// The surface at the nodes in the lanes.
pub struct Site<'a, V> {
    /// The Taylor coefficients of r_u and r_v.
    pub tangents: &'a [[[V; 3]; 2]],
    /// The normal is this sign times r_u × r_v.
    pub orientation: V,
}

/// The first `N` terms of each series, or one fewer for those along a normal.
pub struct Ray<V, const N: usize> {
    offset: [[V; N]; 3],
    /// ±r_u × r_v, which is the normal times the area element.
    normal: [[V; N]; 3],
    target_normal: [V; 3],
    poisson: f64,
    along_source_normal: [V; N],
    along_target_normal: [V; N],
    normals: [V; N],
    area: [V; N],
    /// The singular parts, real and imaginary.
    radial: [[[V; N]; 3]; 2],
    /// Which of those two the kernel sees.
    pub part: usize,
}

impl<V: Lanes, const N: usize> Ray<V, N> {
    #[inline(always)]
    pub fn new(target_normal: [V; 3], needs: &Needs) -> Self {
        let zero = [V::zero(); N];
        Self {
            offset: [zero; 3],
            normal: [zero; 3],
            target_normal,
            poisson: needs.poisson,
            along_source_normal: zero,
            along_target_normal: zero,
            normals: zero,
            area: zero,
            radial: [[zero; 3]; 2],
            part: 0,
        }
    }

    #[inline(always)]
    pub fn area(&self) -> Series<V, N> {
        Series::new(self.area, 0)
    }

    /// Follows the ray whose monomials μ^a ν^b are `monomials`, from degree 0 to N - 1.
    pub fn trace(&mut self, site: &Site<V>, monomials: &[V], needs: &Needs) {
        vectorised!(V, {
            let tangents = &site.tangents[..index(N, 0)];
            let monomials = &monomials[..index(N, 0)];
            let mut along = [[Series::new([V::zero(); N], 0); 3]; 2];
            let mut offset = [Series::new([V::zero(); N], 1); 3];
            for n in 0..N {
                let mut sums = [[V::zero(); 3]; 2];
                for k in index(n, 0)..index(n + 1, 0) {
                    sums = [axpy(tangents[k][0], monomials[k], sums[0]), axpy(tangents[k][1], monomials[k], sums[1])];
                }
                // The offset is minus the integral of μ r_u + ν r_v.
                let factor = -1.0 / (n + 1) as f64;
                let mu = monomials[1].times(factor);
                let nu = monomials[2].times(factor);
                for c in 0..3 {
                    offset[c].terms[n] = sums[0][c].fma(mu, sums[1][c] * nu);
                    (along[0][c].terms[n], along[1][c].terms[n]) = (sums[0][c] * site.orientation, sums[1][c]);
                }
            }
            self.offset = [offset[0].terms, offset[1].terms, offset[2].terms];
            if needs.normal {
                let normal = cross(along[0], along[1]);
                self.normal = [normal[0].terms, normal[1].terms, normal[2].terms];
                self.along_source_normal = dot(offset, normal).starting_at(2).terms;
                if needs.area != AreaFactor::None {
                    let square = dot(normal, normal);
                    let inverse = square.terms[0].inverse_root();
                    self.area = match needs.area {
                        AreaFactor::Over => square.power(-1, inverse, inverse * inverse).terms,
                        _ => square.power(1, square.terms[0] * inverse, inverse * inverse).terms,
                    };
                }
            }
            if needs.target_normal {
                self.along_target_normal = project(&self.offset, self.target_normal, 1).starting_at(2).terms;
                self.normals = project(&self.normal, self.target_normal, 0).terms;
            }
            self.expand_radial(dot(offset, offset), needs);
        });
    }

    #[inline(always)]
    fn expand_radial(&mut self, square: Series<V, N>, needs: &Needs) {
        let inverse = square.terms[0].inverse_root();
        let reciprocal = inverse * inverse;
        // Each power of r is the one before it times r^2.
        let top = needs.radial.iter().rposition(|&needed| needed).unwrap_or(0);
        let mut power = match top {
            0 => square.power(-1, inverse, reciprocal),
            1 => square.power(-3, inverse * reciprocal, reciprocal),
            _ => square.power(-5, inverse * reciprocal * reciprocal, reciprocal),
        };
        let bottom = needs.radial.iter().position(|&needed| needed).unwrap_or(0);
        let terms = if needs.waves { N / 2 } else { 1 };
        for step in 0..top - bottom + terms {
            if step > 0 {
                power = power * square;
            }
            for m in top.saturating_sub(step).max(bottom)..=top {
                let k = step + m - top;
                if k == 0 {
                    self.radial[0][m] = power.scaled(V::splat(needs.even[m][0].re)).terms;
                    self.radial[1][m] = [V::zero(); N];
                } else if k < terms {
                    let re = V::splat(needs.even[m][k].re);
                    let im = V::splat(needs.even[m][k].im);
                    for n in 2 * k..N {
                        self.radial[0][m][n] = power.terms[n - 2 * k].fma(re, self.radial[0][m][n]);
                        self.radial[1][m][n] = power.terms[n - 2 * k].fma(im, self.radial[1][m][n]);
                    }
                }
            }
        }
    }
}

#[inline(always)]
fn project<V: Lanes, const N: usize>(vector: &[[V; N]; 3], onto: [V; 3], lowest: i32) -> Series<V, N> {
    let mut terms = [V::zero(); N];
    for n in 0..N {
        terms[n] = dot([vector[0][n], vector[1][n], vector[2][n]], onto);
    }
    Series::new(terms, lowest)
}

impl<V: Lanes, const N: usize> Pair for Ray<V, N> {
    type Value = Series<V, N>;
    #[inline(always)]
    fn offset(&self, c: usize) -> Self::Value {
        Series::new(self.offset[c], 1)
    }
    #[inline(always)]
    fn source_normal(&self, c: usize) -> Self::Value {
        Series::new(self.normal[c], 0)
    }
    #[inline(always)]
    fn target_normal(&self, c: usize) -> Self::Value {
        let mut terms = [V::zero(); N];
        terms[0] = self.target_normal[c];
        Series::new(terms, 0)
    }
    #[inline(always)]
    fn along_source_normal(&self) -> Self::Value {
        Series::new(self.along_source_normal, 2)
    }
    #[inline(always)]
    fn along_target_normal(&self) -> Self::Value {
        Series::new(self.along_target_normal, 2)
    }
    #[inline(always)]
    fn normals(&self) -> Self::Value {
        Series::new(self.normals, 0)
    }
    #[inline(always)]
    fn radial(&self, m: usize) -> Self::Value {
        Series::new(self.radial[self.part][m], -(2 * m as i32 + 1))
    }
    #[inline(always)]
    fn poisson(&self) -> f64 {
        self.poisson
    }
    #[inline(always)]
    fn times(&self, value: Self::Value, factor: f64) -> Self::Value {
        value.scaled(V::splat(factor))
    }
}
