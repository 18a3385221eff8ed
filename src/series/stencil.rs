//! The paper's stencils U_K, and the map from moments to weights on them.
//!
//! The paper fixes the weights by moment, symmetry and normalising conditions, a badly conditioned system. Its
//! solution has a closed form: the weights apply the moments to Stirling's interpolation of the density,
//! Σ S_m(u) S_n(v) δ_u^m δ_v^n over m + n <= 2K - 2, whose central differences reach exactly the points of U_K.
//! No sum below mixes signs, so the map is good to round-off at every order.

use crate::error::{Result, ensure};
use crate::grid::View;
use crate::grid::monomial::monomials;
use crate::kernel::{Integrand, Signature};

/// The orders of the plain rule.
pub const ORDERS: [usize; 5] = [3, 5, 7, 9, 11];

pub fn check_order(order: usize) -> Result<()> {
    ensure!(ORDERS.contains(&order), Unsupported, "order = {order}; pass 3, 5, 7, 9 or 11");
    Ok(())
}

#[derive(Clone)]
pub struct Stencil {
    /// The largest |du| or |dv|, which is K - 1.
    pub reach: usize,
    /// (du, dv), with du varying fastest. Saved weights depend on this order.
    pub offsets: Vec<[i32; 2]>,
}

impl Stencil {
    pub fn of_kernel(signature: &Signature, order: usize) -> Self {
        Self::with_reach((order - 3) / 2 + usize::from(signature.lowest < -1))
    }

    /// The stencil that holds those of all the terms.
    pub fn new(integrand: &Integrand, order: usize) -> Result<Self> {
        check_order(order)?;
        Ok(Self::with_reach(
            integrand.signatures().map(|signature| Self::of_kernel(signature, order).reach).max().unwrap_or(0),
        ))
    }

    fn with_reach(reach: usize) -> Self {
        let r = reach as i32;
        let square = (-r..=r).flat_map(|dv| (-r..=r).map(move |du| [du, dv]));
        Self { reach, offsets: square.filter(|[du, dv]| du.abs() + dv.abs() <= r + 1).collect() }
    }

    /// `view` is the caller's part of a whole grid.
    pub fn check_fits(&self, view: View) -> Result<()> {
        let span = 2 * self.reach + 1;
        let [nu, nv] = view.size;
        ensure!(
            nu >= span && nv * view.copies >= span,
            InvalidArgument,
            "the grid of {nu} x {nv} is smaller than the stencil, which needs {span} x {} nodes; use more nodes or a lower order",
            span.div_ceil(view.copies)
        );
        Ok(())
    }

    /// For each offset, the (monomial, factor) pairs that make its weight from the moments up to `degree`.
    pub fn moment_map(&self, degree: usize) -> Vec<Vec<(usize, f64)>> {
        let top = 2 * self.reach;
        // differences[m][reach + i] multiplies node i in δ^m; basis[m][a] multiplies u^a in S_m.
        let mut differences = vec![vec![0.0; top + 1]; top + 1];
        let mut basis = vec![vec![0.0; top + 1]; top + 1];
        (differences[0][self.reach], basis[0][0]) = (1.0, 1.0);
        for m in 1..=top {
            let (from, molecule) = if m % 2 == 1 { (m - 1, [-0.5, 0.0, 0.5]) } else { (m - 2, [1.0, -2.0, 1.0]) };
            for i in 0..=top {
                let at = |k: usize| differences[from].get((i + 1).wrapping_sub(k)).copied().unwrap_or(0.0);
                differences[m][i] = (0..3).map(|k| molecule[k] * at(k)).sum();
                let lower = |of: usize, by: usize| if i >= by { basis[of][i - by] } else { 0.0 };
                basis[m][i] = match m {
                    _ if m == 1 || m % 2 == 0 => lower(m - 1, 1) / m as f64,
                    _ => (lower(m - 2, 2) - (m / 2).pow(2) as f64 * lower(m - 2, 0)) / (m * (m - 1)) as f64,
                };
            }
        }
        let weight = |&[du, dv]: &[i32; 2]| {
            let [i, j] = [du, dv].map(|d| self.reach.wrapping_add_signed(d as isize));
            let factor = |(a, b): (usize, usize)| {
                let pairs = (a..=top - b).step_by(2).flat_map(|m| (b..=top - m).step_by(2).map(move |n| (m, n)));
                pairs.map(|(m, n)| differences[m][i] * basis[m][a] * differences[n][j] * basis[n][b]).sum::<f64>()
            };
            monomials(degree).map(factor).enumerate().filter(|entry| entry.1 != 0.0).collect()
        };
        self.offsets.iter().map(weight).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_map_meets_the_papers_conditions() {
        for reach in 0..=5 {
            let stencil = Stencil::with_reach(reach);
            let k = reach + 1;
            assert_eq!(stencil.offsets.len(), 2 * k * (k + 1) - 3);
            let map = stencil.moment_map(2 * reach);
            for moment in 0..monomials(2 * reach).count() {
                let weight = |du: i32, dv: i32| {
                    let row = &map[stencil.offsets.iter().position(|&offset| offset == [du, dv]).unwrap()];
                    row.iter().find(|entry| entry.0 == moment).map_or(0.0, |entry| entry.1)
                };
                for (other, (a, b)) in monomials(2 * reach).enumerate() {
                    let term = |&[du, dv]: &[i32; 2]| weight(du, dv) * f64::from(du.pow(a as u32) * dv.pow(b as u32));
                    let size: f64 = stencil.offsets.iter().map(|offset| term(offset).abs()).sum();
                    let sum: f64 = stencil.offsets.iter().map(term).sum();
                    assert!((sum - f64::from(u8::from(other == moment))).abs() <= 1e-15 * size);
                }
                for &[du, dv] in stencil.offsets.iter().filter(|[du, dv]| (du.abs() + dv.abs()) as usize == k) {
                    assert_eq!(weight(du, dv), weight(-du, -dv));
                    assert_eq!(weight(du, dv), -weight(-du, dv));
                }
            }
        }
    }
}
