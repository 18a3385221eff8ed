//! The orthonormal basis of one direction.

use crate::error::Result;
use crate::grid::decay::Decay;
use crate::grid::fourier::mode;
use crate::grid::spline::{CHUNK, Family, RATIO};
use crate::memory::{HEADROOM, check_room, zeros};
use crate::simd::Aligned;
use nalgebra::DMatrix;
use std::f64::consts::TAU;

/// The most nodes on either side of a centre. A longer island is cut, which costs a few weights and no accuracy.
const MAX_REACH: usize = 64;
/// The most nodes past a spline coefficient that are needed to stand in for it, which is at the tightest tolerance.
pub const MAX_MARGIN: usize = 18;
/// A longer line is taken to have this period, which keeps the images of all nodes far from each other.
const MAX_PERIOD: usize = 4 * MAX_REACH;

/// What a basis depends on.
#[derive(Clone, Copy, PartialEq)]
pub struct BasisKey {
    period: usize,
    /// Those of the narrow and of the smooth coefficients.
    families: [Family; 2],
    decay: Decay,
}

impl BasisKey {
    pub fn new(nodes: usize, families: [Family; 2], decay: Decay) -> Self {
        Self { period: nodes.min(MAX_PERIOD), families, decay }
    }
}

/// The size of wave number k of a period. A frequency of either sign is a cosine and a sine, and the norm of all waves is
/// the root of their mean square.
pub fn wave_size(period: usize, decay: Decay, k: usize) -> f64 {
    let copies = if k == 0 || 2 * k == period { 1.0 } else { 2.0 };
    decay.size(TAU * mode(k, period).abs() / period as f64) * (copies / period as f64).sqrt()
}

/// A column for each place, which counts nodes: all waves there, times their sizes and over a symbol.
pub fn waves(period: usize, decay: Decay, places: &[f64], symbol: impl Fn(f64) -> f64) -> DMatrix<f64> {
    let mut waves = DMatrix::zeros(period, places.len());
    for k in 0..period {
        let frequency = TAU * mode(k, period) / period as f64;
        let size = wave_size(period, decay, k) / symbol(frequency);
        for (column, place) in places.iter().enumerate() {
            let angle = frequency * place;
            waves[(k, column)] = size * if frequency < 0.0 { angle.sin() } else { angle.cos() };
        }
    }
    waves
}

/// The offset from the centre of the node of a rank: 0, 1, -1, 2, -2 and so on.
pub fn offset_of(rank: usize) -> i64 {
    if rank % 2 == 1 { (rank / 2 + 1) as i64 } else { -((rank / 2) as i64) }
}

/// The reverse of `offset_of`.
pub fn rank_of(offset: i32) -> usize {
    2 * offset.unsigned_abs() as usize - usize::from(offset > 0)
}

/// The waves that the nodes of a line interpolate.
pub struct Waves<'a> {
    /// The place of the centre, counted from a crest of all cosines.
    pub centre: f64,
    /// Those of the period that they do not.
    pub missing: &'a [usize],
}

pub struct Basis {
    pub ranks: usize,
    /// Whether it has all nodes of its line.
    is_complete: bool,
    /// R of the nodes' waves Q R, column after column.
    triangle: Vec<f64>,
    /// For each family, Qᵀ times the wave of each spline coefficient, as [offset + `span`][rank].
    tables: [Vec<Aligned>; 2],
    span: i64,
    pub stride: usize,
}

impl Basis {
    /// That of evenly spaced nodes.
    pub fn new(line: BasisKey) -> Result<Self> {
        let ranks = line.period.min(2 * MAX_REACH + 1);
        let nodes: Vec<f64> = (0..ranks).map(|rank| offset_of(rank) as f64).collect();
        Self::on_nodes(line, &nodes, ranks == line.period, Waves { centre: 0.0, missing: &[] })
    }

    /// That of nodes at these offsets from the centre, from the nearest on.
    pub fn on_nodes(line: BasisKey, nodes: &[f64], is_complete: bool, own: Waves) -> Result<Self> {
        // nalgebra aborts if its matrices find no room.
        check_room(HEADROOM + 8 * size_of::<f64>() * line.period.pow(2))?;
        let ranks = nodes.len();
        let waves = |offsets: &[f64], symbol: &dyn Fn(f64) -> f64| {
            let places: Vec<f64> = offsets.iter().map(|offset| own.centre + offset).collect();
            let mut all = waves(line.period, line.decay, &places, symbol);
            own.missing.iter().for_each(|&wave| all.row_mut(wave).fill(0.0));
            all
        };
        let (orthonormal, triangle) = waves(nodes, &|_| 1.0).qr().unpack();
        let projection = orthonormal.transpose();

        let span = (RATIO * (ranks / 2 + 1) + CHUNK) as i64;
        let stride = ranks.next_multiple_of(CHUNK);
        let places: Vec<f64> = (-span..=span).map(|offset| offset as f64 / RATIO as f64).collect();
        let table = |family: Family| {
            let symbol = family.symbol();
            let projected = &projection * waves(&places, &|frequency| symbol(frequency / RATIO as f64));
            let mut table = zeros::<Aligned>(places.len() * stride / CHUNK)?;
            for (own, column) in
                bytemuck::cast_slice_mut(&mut table).chunks_mut(stride).zip(projected.as_slice().chunks(ranks))
            {
                own[..ranks].copy_from_slice(column);
            }
            Ok(table)
        };
        Ok(Self {
            ranks,
            is_complete,
            triangle: triangle.as_slice().to_vec(),
            tables: [table(line.families[0])?, table(line.families[1])?],
            span,
            stride,
        })
    }

    /// The farthest from the centre, in spline coefficients, that the middle of a chunk may lie, if not anywhere.
    pub fn reach(&self) -> Option<usize> {
        (!self.is_complete).then(|| (self.ranks / 2 - MAX_MARGIN) * RATIO - CHUNK)
    }

    /// The ranks that stand in for spline coefficients up to this many from the centre, with a margin of nodes.
    #[inline(always)]
    pub fn ranks_for(&self, distance: usize, margin: usize) -> usize {
        self.ranks.min(2 * (distance / RATIO + 1 + margin) + 1)
    }

    /// The table of a family from the spline coefficient at an offset from the centre on.
    #[inline(always)]
    pub fn table(&self, family: usize, offset: i64) -> &[f64] {
        &bytemuck::cast_slice(&self.tables[family])[(offset + self.span) as usize * self.stride..]
    }

    /// Turns the coefficients of the first ranks into weights on their nodes.
    #[inline(always)]
    pub fn solve(&self, values: &mut [f64]) {
        for rank in (0..values.len()).rev() {
            let column = &self.triangle[rank * self.ranks..][..=rank];
            let weight = values[rank] / column[rank];
            values.iter_mut().zip(&column[..rank]).for_each(|(value, factor)| *value -= weight * factor);
            values[rank] = weight;
        }
    }

    /// `solve` down each column of a staircase, whose lines are `width` apart and have the lengths `stairs`.
    #[inline(always)]
    pub fn solve_columns(&self, values: &mut [f64], width: usize, stairs: &[usize]) {
        for (rank, &count) in stairs.iter().enumerate().rev() {
            let column = &self.triangle[rank * self.ranks..][..=rank];
            let (lower, own) = values.split_at_mut(rank * width);
            own[..count].iter_mut().for_each(|value| *value /= column[rank]);
            for (line, factor) in lower.chunks_exact_mut(width).zip(column) {
                line.iter_mut().zip(&own[..count]).for_each(|(value, weight)| *value -= weight * factor);
            }
        }
    }
}
