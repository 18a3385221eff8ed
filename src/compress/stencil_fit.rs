//! The best weights on the paper's stencil for a row on any nodes.
//!
//! The stencil is a staircase of the bases of its centre, so its fit is a triangular system. It has little room, and
//! so serves the smoothest densities best.

use super::basis::{offset_of, rank_of, wave_size, waves};
use crate::error::Result;
use crate::grid::decay::Decay;
use crate::grid::fourier::{Transform, mode};
use crate::memory::{HEADROOM, check_room, collect, zeros};
use crate::rows::NodeRow;
use crate::series::stencil::Stencil;
use nalgebra::DMatrix;
use num_complex::Complex64;

/// The ranks beyond the stencil's whose coefficients stand for all that it leaves out.
const EXTRA_RANKS: usize = 6;

/// The first ranks of the basis of one direction, for nodes at any offset.
struct ShortBasis {
    ranks: usize,
    /// The coefficients of the node at each offset of a period, as [offset][rank].
    table: Vec<f64>,
}

impl ShortBasis {
    fn new(period: usize, ranks: usize, decay: Decay) -> Result<Self> {
        let ranks = ranks.min(period);
        // nalgebra aborts if its matrices find no room.
        check_room(HEADROOM + 4 * size_of::<f64>() * period * ranks)?;
        let nodes: Vec<f64> = (0..ranks).map(|rank| offset_of(rank) as f64).collect();
        let orthonormal = waves(period, decay, &nodes, |_| 1.0).qr().q();
        let transform = Transform::new(period)?;
        let mut table = zeros::<f64>(period * ranks)?;
        for rank in 0..ranks {
            let unit = |k: usize| if mode(k, period) < 0.0 { -Complex64::I } else { Complex64::ONE };
            let mut line =
                collect((0..period).map(|k| unit(k) * wave_size(period, decay, k) * orthonormal[(k, rank)]))?;
            transform.inverse(&mut line, &mut transform.scratch()?);
            table.iter_mut().skip(rank).step_by(ranks).zip(line).for_each(|(slot, value)| *slot = value.re);
        }
        // A constant then has the norm 1.
        let scale = table[0].abs();
        table.iter_mut().for_each(|value| *value /= scale);
        Ok(Self { ranks, table })
    }

    fn at(&self, offset: i64) -> &[f64] {
        let period = self.table.len() / self.ranks;
        &self.table[offset.rem_euclid(period as i64) as usize * self.ranks..][..self.ranks]
    }
}

/// A row, and the densities that it is to be matched for: smooth ones, each divided by `divisors` at the nodes if
/// there are any.
pub struct Demand<'a> {
    pub row: NodeRow<'a>,
    pub divisors: Option<&'a [f64]>,
    /// What its error counts for.
    pub importance: f64,
    /// One such density, of size 1.
    pub example: &'a [f64],
}

pub struct Fitted {
    /// A line for each point of the stencil, with a column for each slot.
    pub weights: DMatrix<f64>,
    /// The largest error of a demand, in the fit's own measure or for its example, times its importance.
    pub error: f64,
}

pub struct StencilFit {
    size: [usize; 2],
    slots: usize,
    bases: [ShortBasis; 2],
    /// The offsets by rising rank, which makes `triangle` upper triangular, each with its place in the stencil.
    points: Vec<([i32; 2], usize)>,
    triangle: DMatrix<f64>,
}

impl StencilFit {
    pub fn new(stencil: &Stencil, size: [usize; 2], slots: usize, decays: [Decay; 2]) -> Result<Self> {
        let basis = |axis: usize| ShortBasis::new(size[axis], 2 * stencil.reach + 1 + EXTRA_RANKS, decays[axis]);
        let bases = [basis(0)?, basis(1)?];
        let mut points: Vec<_> = stencil.offsets.iter().copied().zip(0..).collect();
        points.sort_unstable_by_key(|(offset, _)| offset.map(rank_of));
        let entry = |pair: usize, node: usize| {
            let along = |axis: usize| bases[axis].at(points[node].0[axis].into())[rank_of(points[pair].0[axis])];
            along(0) * along(1)
        };
        let triangle = DMatrix::from_fn(points.len(), points.len(), entry).upper_triangle();
        Ok(Self { size, slots, bases, points, triangle })
    }

    /// The weights of a node that meet some demands best.
    pub fn fit(&self, node: usize, demands: &[Demand]) -> Fitted {
        let count = self.points.len();
        let mut matrix = DMatrix::zeros(demands.len() * count, count);
        let mut wanted = DMatrix::zeros(demands.len() * count, self.slots);
        let mut left_out = vec![0.0; demands.len()];
        for (number, demand) in demands.iter().enumerate() {
            let factor = |other: usize| demand.importance * demand.divisors.map_or(1.0, |all| all[node] / all[other]);
            for (point, &(offset, _)) in self.points.iter().enumerate() {
                let column = self.triangle.column(point) * factor(self.neighbour(node, offset));
                matrix.view_mut((number * count, point), (count, 1)).copy_from(&column);
            }
            for slot in 0..self.slots {
                let mut all = self.project(node, demand.row, slot, factor);
                for (point, (offset, _)) in self.points.iter().enumerate() {
                    wanted[(number * count + point, slot)] =
                        std::mem::take(&mut all[(rank_of(offset[0]), rank_of(offset[1]))]);
                }
                left_out[number] += all.norm_squared();
            }
        }
        let solution = least_squares(&matrix, &wanted);
        let residual = matrix * &solution - wanted;
        let square = |number: usize| left_out[number] + residual.rows(number * count, count).norm_squared();
        let mut weights = DMatrix::zeros(count, self.slots);
        for (point, &(_, place)) in self.points.iter().enumerate() {
            weights.set_row(place, &solution.row(point));
        }
        let error = |(number, demand): (usize, &Demand)| {
            square(number).sqrt().max(demand.importance * self.error_of_example(node, demand, &solution))
        };
        Fitted { weights, error: demands.iter().enumerate().map(error).fold(0.0, f64::max) }
    }

    /// `weights` are in the order of `points`.
    fn error_of_example(&self, node: usize, demand: &Demand, weights: &DMatrix<f64>) -> f64 {
        let error = |slot: usize| {
            let wanted = demand.row.iter(self.slots).map(|(other, own)| own[slot] * demand.example[other]);
            let values = self.points.iter().map(|&(offset, _)| demand.example[self.neighbour(node, offset)]);
            wanted.sum::<f64>()
                - values.zip(weights.column(slot).iter()).map(|(value, weight)| value * weight).sum::<f64>()
        };
        (0..self.slots).map(error).fold(0.0, f64::hypot)
    }

    fn neighbour(&self, node: usize, offset: [i32; 2]) -> usize {
        let [nu, nv] = self.size;
        let moved =
            |index: usize, by: i32, size: usize| (index as i64 + i64::from(by)).rem_euclid(size as i64) as usize;
        moved(node % nu, offset[0], nu) + nu * moved(node / nu, offset[1], nv)
    }

    /// The coefficients of one slot of a row, by the rank in u and in v, with each node's weight times a factor.
    fn project(&self, centre: usize, row: NodeRow, slot: usize, factor: impl Fn(usize) -> f64) -> DMatrix<f64> {
        let nu = self.size[0];
        let mut all = DMatrix::zeros(self.bases[0].ranks, self.bases[1].ranks);
        for (node, weights) in row.iter(self.slots) {
            let along_u = self.bases[0].at((node % nu) as i64 - (centre % nu) as i64);
            let along_v = self.bases[1].at((node / nu) as i64 - (centre / nu) as i64);
            let weight = weights[slot] * factor(node);
            for (sums, second) in all.as_mut_slice().chunks_exact_mut(along_u.len()).zip(along_v) {
                sums.iter_mut().zip(along_u).for_each(|(sum, first)| *sum += weight * second * first);
            }
        }
        all
    }
}

/// For a matrix that is upper triangular if it is square.
fn least_squares(matrix: &DMatrix<f64>, wanted: &DMatrix<f64>) -> DMatrix<f64> {
    if matrix.is_square() {
        return matrix.solve_upper_triangular_unchecked(wanted);
    }
    let factors = matrix.clone().qr();
    let mut turned = wanted.clone();
    factors.q_tr_mul(&mut turned);
    factors.unpack_r().solve_upper_triangular_unchecked(&turned.rows(0, matrix.ncols()))
}
