//! Weights on the paper's stencil, in the layout that users may save.

use super::stencil_block::{BlockLoops, NO_NEIGHBOUR};
use super::stencil_run::{BLOCK, CACHE_LINE, MAX_SPAN, Run, choose_run};
use crate::engine::Engine;
use crate::error::{Result, all_finite};
use crate::grid::Grid;
use crate::memory::reserved;
use crate::series::stencil::Stencil;
use crate::series::weights::PlainRule;
use crate::simd::{MAX_LANES, prefetch};
use crate::surface::Surface;
use num_complex::Complex64;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};

/// The nanoseconds of one weight.
const WEIGHT_COST: f64 = 0.4;

/// The loop for a run of scalars, and those for one node of any kernel.
#[derive(Clone, Copy)]
struct Loops {
    run: Run,
    block: BlockLoops,
}

/// What the nodes lie on.
#[derive(Clone, Copy)]
pub enum Grids<'a> {
    One(&'a Grid),
    Of(&'a Surface),
}

type Neighbours = [usize; MAX_SPAN * MAX_SPAN];

/// A node on its grid.
struct Seat<'a> {
    grid: &'a Grid,
    /// The number of the grid's first node in the whole surface.
    start: usize,
    iu: usize,
    iv: usize,
}

impl Seat<'_> {
    /// The number of a neighbour in the whole surface, unless it is past an open edge.
    fn neighbour(&self, offset: [i32; 2]) -> Option<usize> {
        Some(self.start + self.grid.neighbour(self.iu, self.iv, offset)?)
    }

    /// Those of a whole stencil, in `room`.
    fn neighbours<'r>(&self, stencil: &Stencil, room: &'r mut Neighbours) -> &'r [usize] {
        let Grid { nu, nv, .. } = *self.grid;
        let is_inner = |index: usize, count: usize| index >= stencil.reach && index + stencil.reach < count;
        let is_inner = is_inner(self.iu, nu) && is_inner(self.iv, nv);
        let own = self.start + self.iu + nu * self.iv;
        for (slot, &[du, dv]) in room.iter_mut().zip(&stencil.offsets) {
            *slot = match is_inner {
                true => own.wrapping_add_signed(du as isize + dv as isize * nu as isize),
                false => self.neighbour([du, dv]).unwrap_or(NO_NEIGHBOUR),
            };
        }
        &room[..stencil.offsets.len()]
    }
}

/// The weights of a range of the caller's nodes. Each node is a target, counting from the range's start.
pub struct StencilRows<'a> {
    pub rule: &'a PlainRule,
    pub grids: Grids<'a>,
    pub nodes: Range<usize>,
    pub weights: &'a [f64],
}

impl StencilRows<'_> {
    /// Adds the correction of a density on the whole surface to `out`.
    pub fn apply(&self, engine: Engine, density: &[f64], out: &mut [f64]) -> Result<()> {
        let loops = self.loops(engine);
        engine.each(self.cost(), out.chunks_mut(self.block_length()).enumerate(), |(block, out)| {
            self.add_block(loops, block * BLOCK, density, out);
            Ok(())
        })
    }

    /// Sets `out` to `base`, if there is one, and adds the correction. If the result is not finite it puts back
    /// what `out` held and returns false: looking at the weights first would double the time.
    pub fn apply_or_undo(
        &self,
        engine: Engine,
        density: &[f64],
        base: Option<&[f64]>,
        out: &mut [f64],
    ) -> Result<bool> {
        let loops = self.loops(engine);
        let length = self.block_length();
        // Room that is not filled costs no pass of its own.
        let mut copies: Vec<Vec<f64>> = reserved(out.len().div_ceil(length))?;
        for block in out.chunks(length) {
            copies.push(reserved(block.len())?);
        }
        let finite = AtomicBool::new(true);
        let blocks = out.chunks_mut(length).zip(&mut copies).enumerate();
        engine.uninterrupted().each(self.cost(), blocks, |(block, (out, copy))| {
            copy.extend_from_slice(out);
            if let Some(base) = base {
                let (own, later) = base[block * length..].split_at(out.len());
                out.copy_from_slice(own);
                later
                    .iter()
                    .take(length)
                    .step_by(CACHE_LINE)
                    .for_each(|next| prefetch(std::ptr::from_ref(next).cast()));
            }
            self.add_block(loops, block * BLOCK, density, out);
            finite.fetch_and(all_finite(out), Ordering::Relaxed);
            Ok(())
        })?;
        let finite = finite.into_inner();
        if !finite {
            out.chunks_mut(length).zip(&copies).for_each(|(out, copy)| out.copy_from_slice(copy));
        }
        Ok(finite)
    }

    /// Adds the transposed correction of `values`, one for each row, to a field on the whole surface.
    pub fn add_transposed(&self, engine: Engine, values: &[f64], out: &mut [f64]) {
        let transposed = self.loops(engine).block.transposed;
        let mut room = [0; _];
        for (target, values) in values.chunks(self.rule.integrand.output_doubles()).enumerate() {
            let neighbours = self.site(target).neighbours(&self.rule.stencil, &mut room);
            transposed(&self.weights[target * self.rule.per_node()..], neighbours, values, out);
        }
    }

    /// Calls `visit(column, weight)` for each entry in one row of the correction's matrix.
    pub fn visit_row(&self, row: usize, mut visit: impl FnMut(usize, Complex64)) {
        let kernel = self.rule.integrand.terms[0].0;
        let numbers = self.rule.integrand.numbers();
        let target = row / kernel.outputs();
        let site = self.site(target);
        let weights = &self.weights[target * self.rule.per_node()..];
        for (k, &offset) in self.rule.stencil.offsets.iter().enumerate() {
            let Some(neighbour) = site.neighbour(offset) else { continue };
            let first = (k * kernel.outputs() + row % kernel.outputs()) * kernel.inputs();
            for input in 0..kernel.inputs() {
                visit(neighbour * kernel.inputs() + input, numbers.get(weights, first + input));
            }
        }
    }

    fn cost(&self) -> f64 {
        WEIGHT_COST * self.weights.len() as f64
    }

    fn block_length(&self) -> usize {
        BLOCK * self.rule.integrand.output_doubles()
    }

    fn loops(&self, engine: Engine) -> Loops {
        let PlainRule { integrand, stencil, .. } = self.rule;
        Loops {
            run: choose_run(engine.isa, integrand.numbers(), stencil.reach),
            block: BlockLoops::new(engine.isa, integrand),
        }
    }

    /// `out` belongs to the targets from `target` on.
    fn add_block(&self, loops: Loops, mut target: usize, density: &[f64], mut out: &mut [f64]) {
        let outputs = self.rule.integrand.output_doubles();
        let per_node = self.rule.per_node();
        let mut room = [0; _];
        let mut add_one = |target: usize, out: &mut [f64]| {
            let neighbours = self.site(target).neighbours(&self.rule.stencil, &mut room);
            (loops.block.forward)(&self.weights[target * per_node..], neighbours, density, out);
        };
        if self.rule.integrand.signature().outputs > 1 {
            return (target..).zip(out.chunks_mut(outputs)).for_each(|(target, out)| add_one(target, out));
        }
        while !out.is_empty() {
            let (rows, most) = self.run_from(target, density);
            let count = most.min(out.len() / outputs);
            let (now, later) = out.split_at_mut(count.max(1) * outputs);
            if count > 0 {
                (loops.run)(&self.weights[target * per_node..], &rows, now);
            } else {
                add_one(target, now);
            }
            target += count.max(1);
            out = later;
        }
    }

    /// The density from each row of a target's stencil on, and how many targets the vector loop can take from there.
    /// Only away from the ends of a grid row do neighbours keep their distances in memory.
    fn run_from<'d>(&self, target: usize, density: &'d [f64]) -> ([&'d [f64]; MAX_SPAN], usize) {
        let doubles = self.rule.integrand.input_doubles();
        let reach = self.rule.stencil.reach;
        let site = self.site(target);
        let mut rows: [&[f64]; MAX_SPAN] = [&[]; MAX_SPAN];
        if site.iu < reach {
            return (rows, 0);
        }
        let with_weights = self.weights.len().saturating_sub(MAX_LANES) / self.rule.per_node();
        let mut most = (site.grid.nu - site.iu).saturating_sub(reach).min(with_weights.saturating_sub(target));
        for (row, dv) in rows.iter_mut().zip(-(reach as i32)..=reach as i32) {
            *row = site.neighbour([-(reach as i32), dv]).map_or(&[], |node| &density[node * doubles..]);
            most = most.min((row.len() / doubles).saturating_sub(2 * reach + MAX_LANES));
        }
        (rows, most)
    }

    fn site(&self, target: usize) -> Seat<'_> {
        let node = self.nodes.start + target;
        let (grid, start, index) = match self.grids {
            Grids::One(grid) => (grid, 0, node),
            Grids::Of(surface) => {
                let (body, index) = surface.locate(node);
                (&surface.bodies[body].grid, surface.bodies[body].whole.start, index)
            }
        };
        Seat { grid, start, iu: index % grid.nu, iv: index / grid.nu }
    }
}
