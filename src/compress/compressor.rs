//! Projects the islands of a row onto the bases, and keeps a staircase of each.

use super::basis::{Basis, MAX_MARGIN, offset_of};
use super::islands::{Hub, Piece, gather};
use super::merger::Merger;
use super::meridians::CircleNode;
use super::plan::{Bases, BodyBases, Compression};
use crate::body::SMALL_SPHERE;
use crate::error::Result;
use crate::grid::spline::{CHUNK, RATIO, add_multiple};
use crate::memory::{collect, extend_to, grow};
use crate::refine::{Target, Walker};
use crate::rows::{NodeRows, SplineRow};
use crate::simd::{Aligned, Lanes, vectorised};
use bytemuck::{cast_slice, cast_slice_mut};

/// A chunk whose weights add up to less than this share of what may be left out is dropped. A row has a few hundred.
const NEGLIGIBLE: f64 = 1e-2;
/// Each further node on either side makes the interpolation of a resolved density about six times better.
const MARGIN_PER_BIT: f64 = 0.4;
/// A margin that takes all ranks of the bases that are complete, and on a longer line far more than any density needs.
const WHOLE_LINE: usize = SMALL_SPHERE[0];
/// Weights of this norm turn noise in a density into no more than about as much in the result.
const HARMLESS_NORM: f64 = 0.5;
/// The exact weights on the nodes have up to this many times the norm of those on spline coefficients.
const NORM_GROWTH: f64 = 4.0;
/// A staircase with large weights is tried again with this many times less left out, until nothing is.
const TIGHTENING: f64 = 10.0;
const MAX_ATTEMPTS: usize = 20;

/// One thread's state while it compresses rows.
pub struct Compressor<'a> {
    shared: &'a Compression<'a>,
    /// The rows so far.
    pub rows: NodeRows,
    merger: Merger,
    pieces: Vec<Piece>,
    /// The island's ranks in u, padded to whole chunks, and in v.
    width: usize,
    height: usize,
    /// One slot projected along u, as [family][offset in v][rank in u], and the ranks in u and v that each line needs.
    lines: Vec<Aligned>,
    line_ranks: Vec<[usize; 2]>,
    /// As [slot][rank in v][rank in u]: the island's coefficients, and the weights of its staircase.
    values: Vec<f64>,
    weights: Vec<f64>,
    /// The squares of the coefficients, summed over the slots and over the ranks in v from each on.
    squares: Vec<f64>,
    /// The ranks in u that each rank in v keeps.
    stairs: Vec<usize>,
}

impl<'a> Compressor<'a> {
    pub fn new(shared: &'a Compression<'a>) -> Self {
        Self {
            shared,
            rows: NodeRows::default(),
            merger: Merger::default(),
            pieces: Vec::new(),
            width: 0,
            height: 0,
            lines: Vec::new(),
            line_ranks: Vec::new(),
            values: Vec::new(),
            weights: Vec::new(),
            squares: Vec::new(),
            stairs: Vec::new(),
        }
    }

    /// Replaces `rows` by those of some targets on the surface.
    pub fn compress<V: Lanes>(&mut self, walker: &mut Walker<V>, targets: &[Target]) -> Result<()> {
        self.rows.clear();
        walker.rows(targets, |index, row| self.add::<V>(&targets[index], row))
    }

    fn add<V: Lanes>(&mut self, target: &Target, row: &SplineRow) -> Result<()> {
        let mut pieces = std::mem::take(&mut self.pieces);
        self.list_pieces::<V>(row, &mut pieces)?;
        let mut own = target.foot.map(|foot| self.centre_at(foot.body, foot.place.parameters()));
        let mut rest = &mut pieces[..];
        while let Some(centre) = own.take().or_else(|| self.heaviest(rest)) {
            let Bases { both: bases, circle } = self.shared.bodies[centre.body].around(centre.node[1])?;
            let length = gather(rest, centre, self.shared.surface.bodies[centre.body].periodic_size(), bases);
            let island;
            (island, rest) = rest.split_at_mut(length);
            self.project::<V>(row, island, bases)?;
            self.add_up_squares::<V>()?;
            self.find_weights::<V>(centre.body, bases, self.norm(row, island))?;
            self.write(centre, circle)?;
        }
        self.pieces = pieces;
        self.merger.flush(&mut self.rows, self.shared.refinement.layout.slots)?;
        self.rows.end_row()
    }

    /// Replaces `pieces` by the chunks of a row that matter.
    fn list_pieces<V: Lanes>(&self, row: &SplineRow, pieces: &mut Vec<Piece>) -> Result<()> {
        pieces.clear();
        grow(pieces, row.chunks().len())?;
        vectorised!(V, {
            for (index, &chunk) in row.chunks().iter().enumerate() {
                let mut sizes = V::zero();
                for weights in row.weights(index, self.slots()).as_flattened().chunks_exact(V::N) {
                    sizes = sizes + V::load(weights).magnitude();
                }
                let size = sizes.total();
                let place = self.shared.refinement.planes.locate(chunk as usize);
                let body = &self.shared.bodies[place.body];
                let excess = size / body.allowed;
                if excess >= NEGLIGIBLE || excess.is_nan() {
                    let bits = u64::BITS - (excess as u64).leading_zeros();
                    let margin = ((MARGIN_PER_BIT * f64::from(bits)) as usize).min(MAX_MARGIN);
                    let margin = if body.is_exact { WHOLE_LINE } else { margin };
                    pieces.push(Piece { index, place, offset: [0; 2], size, margin });
                }
            }
        });
        if pieces.iter().any(|piece| piece.size > self.shared.bodies[piece.place.body].heavy) {
            pieces.iter_mut().for_each(|piece| piece.margin = WHOLE_LINE);
        }
        Ok(())
    }

    fn slots(&self) -> usize {
        self.shared.refinement.layout.slots
    }

    fn centre_at(&self, body: usize, parameters: [f64; 2]) -> Hub {
        let size = self.shared.surface.bodies[body].periodic_size();
        Hub { body, node: [0, 1].map(|axis| (parameters[axis].round() as i64).rem_euclid(size[axis] as i64) as usize) }
    }

    /// The node in the middle of the largest piece.
    fn heaviest(&self, pieces: &[Piece]) -> Option<Hub> {
        let place = pieces.iter().max_by(|a, b| a.size.total_cmp(&b.size))?.place;
        Some(self.centre_at(place.body, [place.first[0] + CHUNK / 2, place.first[1]].map(|at| (at / RATIO) as f64)))
    }

    /// Fills `values` with an island's coefficients.
    fn project<V: Lanes>(&mut self, row: &SplineRow, island: &[Piece], bases: [&Basis; 2]) -> Result<()> {
        let mut ranks = [1; 2];
        let mut reach = 0;
        for piece in island {
            ranks = [0, 1].map(|axis| ranks[axis].max(bases[axis].ranks_for(piece.distance(axis), piece.margin)));
            reach = reach.max(piece.distance(1));
        }
        self.width = ranks[0].next_multiple_of(CHUNK);
        self.height = ranks[1];
        let count = 2 * (2 * reach + 1);
        extend_to(&mut self.lines, count * self.width / CHUNK, Aligned::default())?;
        extend_to(&mut self.line_ranks, count, [0; 2])?;
        extend_to(&mut self.values, self.shared.refinement.layout.slots * self.height * self.width, 0.0)?;
        for slot in 0..self.slots() {
            self.lines[..count * self.width / CHUNK].fill(Aligned::default());
            self.line_ranks[..count].fill([0; 2]);
            self.project_along_u::<V>(row, island, slot, bases, reach);
            self.project_along_v::<V>(slot, bases[1], reach);
        }
        Ok(())
    }

    /// `reach` is the largest offset in v.
    fn project_along_u<V: Lanes>(
        &mut self,
        row: &SplineRow,
        island: &[Piece],
        slot: usize,
        [basis, across]: [&Basis; 2],
        reach: usize,
    ) {
        let slots = self.slots();
        vectorised!(V, {
            for piece in island {
                let line = piece.place.family * (2 * reach + 1) + (piece.offset[1] + reach as i64) as usize;
                let width = basis.ranks_for(piece.distance(0), piece.margin).next_multiple_of(CHUNK);
                let height = across.ranks_for(piece.distance(1), piece.margin);
                self.line_ranks[line] = [self.line_ranks[line][0].max(width), self.line_ranks[line][1].max(height)];
                let weights = &row.weights(piece.index, slots)[slot];
                let table = basis.table(piece.place.family, piece.offset[0]);
                let mut columns: [&[f64]; CHUNK] = [&[]; CHUNK];
                for k in 0..CHUNK {
                    columns[k] = &table[k * basis.stride..][..width];
                }
                for (rank, sums) in (0..)
                    .step_by(V::N)
                    .zip(cast_slice_mut(&mut self.lines)[line * self.width..][..width].chunks_exact_mut(V::N))
                {
                    let mut sum = V::load(sums);
                    for k in 0..CHUNK {
                        sum = V::load(&columns[k][rank..]).fma(V::splat(weights[k]), sum);
                    }
                    sum.store(sums);
                }
            }
        });
    }

    fn project_along_v<V: Lanes>(&mut self, slot: usize, basis: &Basis, reach: usize) {
        let values = &mut self.values[slot * self.height * self.width..][..self.height * self.width];
        values.fill(0.0);
        vectorised!(V, {
            for line in 0..2 * (2 * reach + 1) {
                let [width, height] = self.line_ranks[line];
                let own: &[f64] = &cast_slice(&self.lines)[line * self.width..][..width];
                if own.is_empty() {
                    continue;
                }
                let offset = (line % (2 * reach + 1)) as i64 - reach as i64;
                let factors = &basis.table(line / (2 * reach + 1), offset)[..height];
                for (sums, &factor) in values.chunks_exact_mut(self.width).zip(factors) {
                    add_multiple::<V>(factor, own, sums);
                }
            }
        });
    }

    /// The root of the sum of the squares of an island's weights.
    fn norm(&self, row: &SplineRow, island: &[Piece]) -> f64 {
        let mut sums = [0.0; CHUNK];
        for weights in island.iter().flat_map(|piece| row.weights(piece.index, self.slots())) {
            (0..CHUNK).for_each(|k| sums[k] += weights[k] * weights[k]);
        }
        sums.iter().sum::<f64>().sqrt()
    }

    /// Finds the least staircase that is accurate, and whose weights are not much larger than the island's `norm`.
    ///
    /// The fit all but ignores waves that are short in both directions. So a staircase that ends within a distant part of
    /// the row can stand in for it by large weights, which would magnify noise. A staircase that holds all of it cannot.
    fn find_weights<V: Lanes>(&mut self, body: usize, bases: [&Basis; 2], norm: f64) -> Result<()> {
        let BodyBases { scale, allowed, .. } = &self.shared.bodies[body];
        let mut allowed = *allowed;
        let limit = (HARMLESS_NORM * scale).max(NORM_GROWTH * norm);
        for _ in 0..MAX_ATTEMPTS {
            self.choose_stairs(bases[0].ranks, allowed * allowed)?;
            self.solve::<V>(bases)?;
            if self.weights.iter().map(|weight| weight * weight).sum::<f64>() <= limit * limit {
                break;
            }
            allowed /= TIGHTENING;
        }
        Ok(())
    }

    fn add_up_squares<V: Lanes>(&mut self) -> Result<()> {
        let length = self.height * self.width;
        let slots = self.slots();
        extend_to(&mut self.squares, length + self.width, 0.0)?;
        self.squares[length..][..self.width].fill(0.0);
        vectorised!(V, {
            for at in (0..length).step_by(V::N).rev() {
                let mut sum = V::load(&self.squares[at + self.width..]);
                for slot in 0..slots {
                    let value = V::load(&self.values[slot * length + at..]);
                    sum = value.fma(value, sum);
                }
                sum.store(&mut self.squares[at..]);
            }
        });
        Ok(())
    }

    /// Keeps each pair of ranks from which on the squares add up to more than is `allowed`. A line has so many `ranks`
    /// before its padding.
    fn choose_stairs(&mut self, ranks: usize, allowed: f64) -> Result<()> {
        self.stairs.clear();
        grow(&mut self.stairs, self.height)?;
        for squares in self.squares.chunks(self.width).take(self.height) {
            let mut sum = 0.0;
            // A sum that is no number must show in the result.
            let last = squares[..ranks.min(self.width)].iter().rposition(|square| {
                sum += square;
                sum > allowed || sum.is_nan()
            });
            let Some(last) = last else { break };
            self.stairs.push(last + 1);
        }
        Ok(())
    }

    /// Turns the coefficients of the staircase into weights on its nodes.
    fn solve<V: Lanes>(&mut self, bases: [&Basis; 2]) -> Result<()> {
        let width = self.stairs.first().copied().unwrap_or(0);
        let length = width * self.stairs.len();
        self.weights.clear();
        extend_to(&mut self.weights, self.shared.refinement.layout.slots * length, 0.0)?;
        vectorised!(V, {
            for (weights, values) in
                self.weights.chunks_mut(length.max(1)).zip(self.values.chunks(self.height * self.width))
            {
                for ((line, values), &count) in
                    weights.chunks_mut(width).zip(values.chunks(self.width)).zip(&self.stairs)
                {
                    line[..count].copy_from_slice(&values[..count]);
                    bases[0].solve(&mut line[..count]);
                }
                bases[1].solve_columns(weights, width, &self.stairs);
            }
        });
        Ok(())
    }

    fn write(&mut self, centre: Hub, circle: Option<&[CircleNode]>) -> Result<()> {
        let Compression { surface, refinement, bodies } = self.shared;
        let member = &surface.bodies[centre.body];
        let nu = member.grid.nu;
        let elements = refinement.integrand.flux.then(|| member.nodes.elements());
        let index = |axis: usize, rank: usize| {
            (centre.node[axis] as i64 + offset_of(rank)).rem_euclid(member.grid.size()[axis] as i64) as usize
        };
        for (line, &count) in self.stairs.iter().enumerate() {
            let of_line = |slot: usize| &self.weights[(slot * self.stairs.len() + line) * self.stairs[0]..][..count];
            if let Some(CircleNode { ring, is_pole: true, .. }) = circle.map(|circle| circle[line]) {
                // A pole's value is the mean of its nodes'.
                let factor = elements.map_or(1.0, |elements| elements[nu * ring]) / nu as f64;
                let mean = collect((0..self.slots()).map(|slot| factor * of_line(slot).iter().sum::<f64>()))?;
                for node in (nu * ring..nu * (ring + 1)).filter(|_| count > 0) {
                    self.merger.add(member.whole.start + node, mean.iter().copied())?;
                }
                continue;
            }
            for rank in 0..count {
                let own = |slot: usize| of_line(slot)[rank];
                let weights = |node: usize, share: f64| {
                    let factor = share * elements.map_or(1.0, |elements| elements[node]);
                    (0..refinement.layout.slots).map(move |slot| factor * own(slot))
                };
                let Some(CircleNode { ring, is_opposite, .. }) = circle.map(|circle| circle[line]) else {
                    let node = nu * index(1, line) + index(0, rank);
                    self.rows.push(member.whole.start + node, weights(node, 1.0))?;
                    continue;
                };
                // The opposite of a node is another, or with an odd number of them a sum over its ring.
                let (turn, shares) = match &bodies[centre.body].half_turn[..] {
                    _ if !is_opposite => (0, &[1.0][..]),
                    [] => (nu / 2, &[1.0][..]),
                    shares => (0, shares),
                };
                for (column, &share) in (index(0, rank) + turn..).zip(shares) {
                    let node = nu * ring + column % nu;
                    self.merger.add(member.whole.start + node, weights(node, share))?;
                }
            }
        }
        Ok(())
    }
}
