//! The charges on a cube's inner shell that make a given field on its outer one.
//!
//! The fit is ill-conditioned, so its inverse is kept as two factors, from a complete orthogonal decomposition; nalgebra's
//! singular vectors can be off by 1e-7. The three reflections split the fit into eight blocks, each an eighth of the size.

use super::map::{Chain, Map, Number};
use super::model::fit_cost;
use super::shell::{Shells, Symmetry};
use crate::engine::Engine;
use crate::error::Result;
use crate::memory::{HEADROOM, check_room, collect, extend_to};
use crate::vector::Point;
use nalgebra::DMatrix;
use num_complex::Complex64;

/// Pivots below this share of the error allowed, or below round-off, are dropped. Smaller ones only magnify noise.
const CUT_OFF: f64 = 1e-3;
const ROUND_OFF: f64 = 4e-16;
/// The sources and the targets on which the fit is tried.
const WITNESSES: usize = 32;

pub struct Basis {
    pub shells: Shells,
    /// For each symmetry.
    pub images: Vec<Vec<u16>>,
    /// For each parity under the reflections.
    inverses: Vec<Chain>,
    /// The largest error at the nearest targets, in the root mean square over unit sources in the cube.
    pub error: f64,
}

impl Basis {
    /// `kappa` is in radians to a half width.
    pub fn new<T: Number>(engine: Engine, order: usize, kappa: Complex64, allowed: f64) -> Result<Self> {
        let shells = Shells::new(order, kappa);
        let mut inverses: Vec<_> = (0..8).map(|_| Chain(Vec::new())).collect();
        engine.each(fit_cost(order), inverses.iter_mut().enumerate(), |(parity, inverse)| {
            *inverse = invert::<T>(&shells, kappa, parity, allowed)?;
            Ok(())
        })?;
        let images = (0..Symmetry::COUNT).map(|symmetry| Symmetry(symmetry).images(order)).collect();
        let basis = Self { shells, images, inverses, error: 0.0 };
        Ok(Self { error: basis.measure::<T>(kappa)?, ..basis })
    }

    /// The points of a shell.
    pub fn count(&self) -> usize {
        self.shells.inner.len()
    }

    /// Replaces values on the outer shell by charges on the inner one; if `transposed`, the reverse.
    pub fn fit(&self, transposed: bool, rows: &mut [f64], [block, spare]: &mut [Vec<f64>; 2]) -> Result<()> {
        let eighth = self.count() / 8;
        rows.chunks_exact_mut(self.count()).for_each(hadamard);
        for (parity, inverse) in self.inverses.iter().enumerate() {
            block.clear();
            extend_to(block, rows.len() / 8, 0.0)?;
            for (own, row) in block.chunks_exact_mut(eighth).zip(rows.chunks_exact(self.count())) {
                own.copy_from_slice(&row[parity * eighth..][..eighth]);
            }
            inverse.apply(transposed, block, spare)?;
            for (own, row) in block.chunks_exact(eighth).zip(rows.chunks_exact_mut(self.count())) {
                row[parity * eighth..][..eighth].copy_from_slice(own);
            }
        }
        rows.chunks_exact_mut(self.count()).for_each(hadamard);
        Ok(())
    }

    fn measure<T: Number>(&self, kappa: Complex64) -> Result<f64> {
        let Shells { inner, outer, .. } = &self.shells;
        let count = self.count();
        let part = |value: T, part: usize| if part == 0 { value.real() } else { value.imaginary() };
        let value =
            |k: usize| part(T::green(kappa, outer[k % count], witness(k / count / T::PARTS)), k / count % T::PARTS);
        let mut charges = collect((0..WITNESSES * T::PARTS * count).map(value))?;
        self.fit(false, &mut charges, &mut Default::default())?;
        let mut worst = 0f64;
        for target in (0..WITNESSES).map(witness).map(|[x, y, _]| [3.0 * x, 3.0 * y, 3.0]) {
            let weights = collect(inner.iter().map(|&point| Complex64::green(kappa, target, point)))?;
            let square = |(source, own): (usize, &[f64])| {
                let charge = |k: usize| Complex64::new(own[k], own.get(count + k).copied().unwrap_or(0.0));
                let sum: Complex64 = (0..count).map(|k| weights[k] * charge(k)).sum();
                (sum - Complex64::green(kappa, target, witness(source))).norm_sqr()
            };
            worst = worst.max(charges.chunks(T::PARTS * count).enumerate().map(square).sum());
        }
        Ok((worst / WITNESSES as f64).sqrt())
    }
}

/// Points that fill the cube evenly, by the powers of the root of x⁴ = x + 1. Every other one is on a face.
fn witness(index: usize) -> Point {
    const ROOT: f64 = 1.220_744_084_605_759;
    let [x, y, z] = [1, 2, 3].map(|power| 2.0 * (0.5 + index as f64 / ROOT.powi(power)).fract() - 1.0);
    [x, y, if index.is_multiple_of(2) { z } else { z.signum() }]
}

/// From a row's eight octants to its eight parities. Twice gives eight times the row.
fn hadamard(row: &mut [f64]) {
    for half in [2, 4, 8].map(|parts| row.len() / parts) {
        for pair in row.chunks_exact_mut(2 * half) {
            let (even, odd) = pair.split_at_mut(half);
            even.iter_mut().zip(odd).for_each(|(a, b)| (*a, *b) = (*a + *b, *a - *b));
        }
    }
}

/// An eighth of the pseudo-inverse of one parity's block.
fn invert<T: Number>(shells: &Shells, kappa: Complex64, parity: usize, allowed: f64) -> Result<Chain> {
    let size = shells.inner.len() / 8;
    // nalgebra aborts if its matrices find no room.
    check_room(HEADROOM + 4 * size * size * size_of::<T>())?;
    let block = DMatrix::from_fn(size, size, |outer, inner| {
        let term = |octant: usize| T::green(kappa, shells.outer[outer], shells.inner[octant * size + inner]);
        let sign = |octant: usize| if (octant & parity).count_ones().is_multiple_of(2) { 1.0 } else { -1.0 };
        (0..8).fold(T::zero(), |sum, octant| sum + term(octant).scale(sign(octant)))
    });
    // With A = Q R and R* = Z T, the inverse is Z (T*)⁻¹ Q*. Pivoting makes R's rows fall, so its last ones can go.
    let (left, mut rows, pivots) = block.col_piv_qr().unpack();
    let least = (CUT_OFF * allowed).max(ROUND_OFF * rows[(0, 0)].modulus());
    let rank = (0..size).take_while(|&k| rows[(k, k)].modulus() > least).count();
    pivots.inv_permute_columns(&mut rows);
    let (span, triangle) = rows.rows(0, rank.max(1)).adjoint().qr().unpack();
    let right = triangle.solve_upper_triangular(&span.adjoint()).filter(|_| rank > 0);
    let right = right.unwrap_or_else(|| DMatrix::zeros(1, size));
    Ok(Chain(vec![
        Map::new([size, right.nrows()], |outer, k| left[(outer, k)].conjugate())?,
        Map::new([right.nrows(), size], |k, inner| right[(k, inner)].conjugate().unscale(8.0))?,
    ]))
}
