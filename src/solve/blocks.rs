//! The preconditioner of rigid copies: the inverse of each one's own block, factorised once for its original.

use super::products::Setting;
use super::region::Region;
use crate::engine::Engine;
use crate::error::Result;
use crate::memory::{HEADROOM, check_room, copy, grow, zeros};
use crate::numbers::Numbers;
use crate::options::Options;
use crate::potential::Side;
use nalgebra::{DMatrix, Dyn, LU};
use num_complex::Complex64;
use std::ops::Range;
use std::sync::Arc;

/// A block costs the cube of its nodes. Up to so many it takes under a second, and is always made.
const CHEAP_NODES: usize = 1100;
/// A larger one pays if it saves a few iterations on a copy for each so many of its entries.
const ENTRIES_PER_COPY: usize = 20_000;
const MAX_NODES: usize = 4096;
/// A preconditioner need only be about right.
const TOLERANCE: f64 = 1e-3;

struct Block {
    factors: LU<Complex64, Dyn, Dyn>,
    /// The caller's nodes of each copy.
    copies: Vec<Range<usize>>,
}

pub struct Blocks {
    numbers: Numbers,
    blocks: Vec<Block>,
}

impl Blocks {
    /// `prepare` gives the product with the equation's matrix on one body alone.
    pub fn new<P: FnMut(&[f64]) -> Result<Vec<f64>>>(
        engine: Engine,
        setting: &Setting,
        prepare: impl Fn(Setting) -> Result<P>,
    ) -> Result<Self> {
        let numbers = setting.numbers();
        let mut blocks = Vec::new();
        for family in setting.surface.families()?.iter() {
            for side in [Side::Outside, Side::Inside] {
                let bodies = family.copies.iter().map(|copy| copy.0).filter(|&body| setting.region.side(body) == side);
                let copies: Vec<_> = bodies.map(|body| setting.surface.bodies[body].part.clone()).collect();
                let nodes = family.original.node_count();
                let pays =
                    nodes <= CHEAP_NODES || (nodes <= MAX_NODES && copies.len() * ENTRIES_PER_COPY >= nodes * nodes);
                if copies.len() < 2 || !pays {
                    continue;
                }
                let alone = Setting {
                    surface: family.original.clone(),
                    region: Arc::new(Region::new(engine, &family.original, side == Side::Outside)?),
                    options: Options {
                        tolerance: setting.options.tolerance.map(|_| TOLERANCE),
                        ..setting.options.clone()
                    },
                    kappa: setting.kappa,
                    share: 1.0,
                };
                let factors = matrix(numbers, nodes, prepare(alone)?)?.lu();
                grow(&mut blocks, 1)?;
                blocks.extend(factors.is_invertible().then_some(Block { factors, copies }));
            }
        }
        Ok(Self { numbers, blocks })
    }

    /// Twice the inverse would do for any other body. So this is half the inverse on the copies, and leaves the others alone.
    pub fn apply(&self, engine: Engine, vector: &[f64]) -> Result<Vec<f64>> {
        let numbers = self.numbers;
        let mut result = copy(vector)?;
        let mut rest = &mut result[..];
        let mut copies: Vec<_> =
            self.blocks.iter().flat_map(|block| block.copies.iter().map(move |nodes| (nodes, block))).collect();
        copies.sort_by_key(|copy| copy.0.start);
        let cost: usize = copies.iter().map(|copy| copy.0.len().pow(2)).sum();
        let parts = copies.iter().rev().map(|&(nodes, block)| {
            let own;
            (rest, own) = std::mem::take(&mut rest).split_at_mut(nodes.start * numbers.doubles());
            (&mut own[..nodes.len() * numbers.doubles()], &block.factors)
        });
        engine.each(cost as f64, parts, |(own, factors)| {
            let mut column = DMatrix::from_fn(own.len() / numbers.doubles(), 1, |row, _| numbers.get(own, row));
            factors.solve_mut(&mut column);
            own.fill(0.0);
            column.iter().enumerate().for_each(|(row, value)| numbers.add(own, row, value / 2.0));
            Ok(())
        })?;
        Ok(result)
    }
}

/// The matrix of a product, from its unit vectors.
fn matrix(
    numbers: Numbers,
    size: usize,
    mut product: impl FnMut(&[f64]) -> Result<Vec<f64>>,
) -> Result<DMatrix<Complex64>> {
    // nalgebra aborts if its matrices find no room.
    check_room(HEADROOM + size * size * size_of::<Complex64>())?;
    let mut matrix = DMatrix::zeros(size, size);
    let mut unit = zeros::<f64>(size * numbers.doubles())?;
    for (index, mut column) in matrix.column_iter_mut().enumerate() {
        unit[index * numbers.doubles()] = 1.0;
        let image = product(&unit)?;
        column.iter_mut().enumerate().for_each(|(row, entry)| *entry = numbers.get(&image, row));
        unit[index * numbers.doubles()] = 0.0;
    }
    Ok(matrix)
}
