//! The two calls.

use super::refined::refined_weights;
use crate::density::check_result;
use crate::engine::Engine;
use crate::error::{Result, check_finite, check_length, ensure, fail};
use crate::far::{FarSum, Method, Sources, Sum, TargetSet};
use crate::grid::{Edge, Grid, View};
use crate::kernel::{Integrand, Kernel};
use crate::memory::collect;
use crate::numbers::{Scalar, typed};
use crate::options::Options;
use crate::rows::{Grids, StencilRows};
use crate::series::weights::PlainRule;
use crate::surface::Surface;
use crate::surface::doubts::layout_warning;
use num_complex::Complex64;

/// A kernel with an order and a wavenumber. Arrays are complex if it has a wavenumber, and real if not.
#[derive(Clone)]
pub struct Rule(pub(crate) PlainRule);

impl Rule {
    /// The order is 3, 5, 7, 9 or 11.
    pub fn new(kernel: Kernel, order: usize, kappa: Option<Complex64>) -> Result<Self> {
        let integrand = Integrand::single(kernel, kappa)?;
        ensure!(
            !integrand.is_elastic(),
            Unsupported,
            "the raw calls have no Poisson's ratio; use an operator, whose correction is also a sparse matrix"
        );
        Ok(Self(PlainRule::new(integrand, order)?))
    }

    /// The offsets (du, dv) of the nodes that have weights, with du varying fastest.
    pub fn stencil(&self) -> &[[i32; 2]] {
        &self.0.stencil.offsets
    }

    /// The number of weights that a node has: for each offset, a matrix of outputs by inputs, row after row.
    pub fn weights_per_node(&self) -> usize {
        self.0.per_node() / self.0.integrand.numbers().doubles()
    }

    /// Writes the weights of every node. They include the areas and the 1/4π.
    ///
    /// Where the paper's series diverges, as on a stellarator, [`last_warning`](crate::last_warning) says so.
    pub fn weights<T: Scalar>(&self, surface: &Surface, weights: &mut [T]) -> Result<()> {
        let weights = self.0.integrand.numbers().flatten_mut(weights)?;
        Engine::call(0, |engine| self.write_weights(engine, surface, weights))
    }

    pub(crate) fn write_weights(&self, engine: Engine, surface: &Surface, weights: &mut [f64]) -> Result<()> {
        check_length("weights", weights.len(), check_one_body(surface)? * self.0.per_node())?;
        self.0.write_weights(engine.uninterrupted(), surface, 0..surface.node_count(), weights)
    }

    /// [`weights`](Self::weights) that are safe on any shape. Each node at which the paper's series misses the tolerance
    /// gets the weights on the same stencil that come nearest to its refined row, for densities that the grid resolves well.
    ///
    /// If the stencil or the grid cannot carry the tolerance, [`last_warning`](crate::last_warning) gives the likely error.
    pub fn weights_refined<T: Scalar>(&self, surface: &Surface, tolerance: f64, weights: &mut [T]) -> Result<()> {
        let weights = self.0.integrand.numbers().flatten_mut(weights)?;
        Engine::call(0, |engine| self.write_refined(engine, surface, tolerance, weights))
    }

    pub(crate) fn write_refined(
        &self,
        engine: Engine,
        surface: &Surface,
        tolerance: f64,
        weights: &mut [f64],
    ) -> Result<()> {
        Options::default().tolerance(tolerance)?;
        check_length("weights", weights.len(), check_one_body(surface)? * self.0.per_node())?;
        let made = refined_weights(engine, &self.0, surface, tolerance)?;
        check_result(&made)?;
        weights.copy_from_slice(&made);
        Ok(())
    }

    /// Σ over j ≠ i of kernel(i, j) areas\[j\] density\[j\], by the faster of the direct sum and the tree.
    pub fn punctured_sum<T: Scalar>(&self, surface: &Surface, density: &[T]) -> Result<Vec<T>> {
        Engine::call(0, |engine| {
            typed(self.sum_doubles(engine, surface, self.0.integrand.numbers().flatten(density)?)?)
        })
    }

    pub(crate) fn sum_doubles(&self, engine: Engine, surface: &Surface, density: &[f64]) -> Result<Vec<f64>> {
        check_length("density", density.len(), check_one_body(surface)? * self.0.integrand.input_doubles())?;
        check_finite("density", density, self.0.integrand.input_doubles())?;
        let integrand = self.0.integrand.clone();
        integrand.check_reach(surface.diameter())?;
        let sources = Sources::of_nodes(surface);
        let strengths = sources.strengths(engine, density, &integrand)?;
        let targets = TargetSet::of_sources(&sources, collect(0..sources.count())?)?;
        let sum = FarSum::new(integrand, sources, targets, Method::plain(Sum::Automatic)).apply(engine, &strengths)?;
        check_result(&sum)?;
        Ok(sum)
    }

    /// Adds the correction to `values`, the punctured sum on a grid of `[nu, nv]` nodes.
    pub fn correct<T: Scalar>(&self, size: [usize; 2], weights: &[T], density: &[T], values: &mut [T]) -> Result<()> {
        let integrand = &self.0.integrand;
        let weights = integrand.numbers().flatten(weights)?;
        let density = integrand.numbers().flatten(density)?;
        let values = integrand.numbers().flatten_mut(values)?;
        Engine::call(0, |engine| self.correct_into(engine, size, weights, density, None, values))
    }

    /// `correct`, for a punctured sum that is either given or already in `out`.
    pub(crate) fn correct_into(
        &self,
        engine: Engine,
        size: [usize; 2],
        weights: &[f64],
        density: &[f64],
        punctured: Option<&[f64]>,
        out: &mut [f64],
    ) -> Result<()> {
        let rule = &self.0;
        let grid = Grid::new(size[0], size[1], [Edge::CLOSED; 2])?;
        let nodes = 0..grid.count();
        let inputs = rule.integrand.input_doubles();
        let outputs = rule.integrand.output_doubles();
        rule.stencil.check_fits(View::whole(size))?;
        check_length("density", density.len(), nodes.len() * inputs)?;
        check_length("weights", weights.len(), nodes.len() * rule.per_node())?;
        check_length("values", out.len(), nodes.len() * outputs)?;
        // Every input reaches the result, so the inputs need a pass of their own only to name a culprit.
        if (StencilRows { rule, grids: Grids::One(&grid), nodes, weights })
            .apply_or_undo(engine, density, punctured, out)?
        {
            let kind = Options::default().density_kind(&rule.integrand);
            layout_warning([size].into_iter(), kind, density).into_iter().for_each(|warning| engine.warn(warning));
            return Ok(());
        }
        check_finite("density", density, inputs)?;
        check_finite("punctured", punctured.unwrap_or(out), outputs)?;
        check_finite("weights", weights, rule.per_node())?;
        fail!(NotFinite, "the result overflowed; scale the density down")
    }

    /// Refuses a buffer that is longer than needed because it was filled for another rule. Weights change little
    /// from node to node, but only when read with their own stride.
    pub(crate) fn check_layout(&self, weights: &[f64], length: usize, nodes: usize) -> Result<()> {
        let own = self.0.per_node();
        let other = length / nodes;
        let roughness = |stride: usize| {
            let pairs = || weights.iter().zip(weights.iter().skip(stride)).take(other.saturating_mul(8));
            pairs().map(|(a, b)| (a - b).abs()).sum::<f64>() / pairs().map(|(a, b)| a.abs() + b.abs()).sum::<f64>()
        };
        let mismatched = other > own && length.is_multiple_of(nodes) && roughness(own) > 0.5 && roughness(other) < 0.25;
        ensure!(
            !mismatched,
            BufferSize,
            "weights seem to have {other} doubles a node, but this rule has {own}; pass the kernel, order and kappa they were made for"
        );
        Ok(())
    }
}

/// The number of nodes.
fn check_one_body(surface: &Surface) -> Result<usize> {
    ensure!(
        !surface.has_spheres(),
        Unsupported,
        "the stencil formats do not apply to a sphere-like body; use an operator, whose compact option gives a sparse correction"
    );
    let whole = surface.is_closed() && surface.bodies.len() == 1 && surface.symmetry().copies() == 1;
    ensure!(whole, Unsupported, "raw weights serve one whole closed body; use an operator for this surface");
    Ok(surface.node_count())
}
