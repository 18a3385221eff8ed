//! An operator and its products.

use super::correction::Correction;
use super::shared::SharedBlock;
use crate::density::{Scrutiny, check_result, check_vectors};
use crate::engine::Engine;
use crate::error::{Result, ensure};
use crate::far::{FarSum, FastSum, Listing};
use crate::kernel::Integrand;
use crate::memory::{append, zeros};
use crate::numbers::{Scalar, typed};
use crate::surface::Surface;
use crate::vector::max_abs;
use std::borrow::Cow;

/// The densities that share one pass through the kernel and the weights.
const TOGETHER: usize = 16;

/// A layer potential on a surface, as a matrix from densities at the nodes to values at the targets.
///
/// Arrays are complex if it has a wavenumber and real if not, and components vary fastest. A slice may hold
/// several densities, one after the other.
pub struct Operator {
    pub(super) surface: Surface,
    pub(super) threads: usize,
    pub(super) densities: Scrutiny,
    pub(super) far: FarSum,
    pub(super) listing: Listing,
    /// Whether the targets are on a grid of their own. Then only a callback sees the listing.
    pub(super) has_own_grid: bool,
    /// Whether the caller asked for a correction that is a sparse matrix.
    pub(super) is_sparse: bool,
    pub(super) correction: Correction,
    /// What that leaves out.
    pub(super) shared: Vec<SharedBlock>,
}

/// Which far sum a product adds to the correction.
pub(crate) enum Far<'a, 'b, T> {
    None,
    BuiltIn,
    Callback(&'a mut FastSum<'b, T>),
}

impl Operator {
    /// The number of targets.
    pub fn target_count(&self) -> usize {
        self.far.targets.points.len()
    }

    /// The operator times each density.
    pub fn apply<T: Scalar>(&self, densities: &[T]) -> Result<Vec<T>> {
        self.call(densities, |engine, densities| self.product::<T>(engine, densities, Far::BuiltIn))
    }

    /// [`apply`](Self::apply) with the caller's sum, called once a density on this thread, in place of the built-in one.
    pub fn apply_with<T: Scalar>(&self, densities: &[T], sum: &mut FastSum<T>) -> Result<Vec<T>> {
        self.call(densities, |engine, densities| self.product(engine, densities, Far::Callback(sum)))
    }

    /// The correction alone: what [`apply`](Self::apply) adds to the punctured sum over [`sources`](Self::sources).
    pub fn apply_correction<T: Scalar>(&self, densities: &[T]) -> Result<Vec<T>> {
        self.call(densities, |engine, densities| self.product::<T>(engine, densities, Far::None))
    }

    /// Each density at the sources, times their areas.
    pub fn strengths<T: Scalar>(&self, densities: &[T]) -> Result<Vec<T>> {
        self.call(densities, |engine, densities| {
            let mut all = Vec::new();
            for whole in self.unfold(densities)? {
                let own = self.far.sources.strengths(engine, &whole, self.integrand())?;
                append(&mut all, self.far.listed_strengths(self.listing_or_none(), own)?)?;
            }
            Ok(all)
        })
    }

    /// The transpose, not conjugated, times each vector of values at the targets.
    pub fn apply_transpose<T: Scalar>(&self, values: &[T]) -> Result<Vec<T>> {
        self.check_built_in()?;
        let values = self.integrand().numbers().flatten(values)?;
        check_vectors("values", values, self.result_length(), self.integrand().output_doubles())?;
        Engine::call(self.threads, |engine| typed(self.transposed_product(engine, values)?))
    }

    /// The points and unit normals that the punctured sum runs over: the nodes of the whole surface, or the
    /// finer ones that a tolerance needs. Nodes that are not among those follow them, and have no strength.
    pub fn sources(&self) -> Result<[Vec<[f64; 3]>; 2]> {
        self.far.listed_sources(self.listing_or_none())
    }

    /// The number of those sources.
    pub fn source_count(&self) -> usize {
        self.far.listed_count(self.listing_or_none())
    }

    /// The source that each target coincides with.
    pub fn target_sources(&self) -> Result<&[usize]> {
        Ok(&self.listing()?.indices)
    }

    fn listing(&self) -> Result<&Listing> {
        ensure!(
            !self.has_own_grid,
            Unsupported,
            "targets on a grid of their own are not among the sources; use the built-in sum, or a callback"
        );
        Ok(&self.listing)
    }

    fn listing_or_none(&self) -> &Listing {
        static NONE: Listing = Listing::EMPTY;
        if self.has_own_grid { &NONE } else { &self.listing }
    }

    pub(crate) fn integrand(&self) -> &Integrand {
        &self.far.integrand
    }

    /// Runs a job on the caller's densities, once they are checked, as one call.
    fn call<T: Scalar>(&self, densities: &[T], job: impl FnOnce(Engine, &[f64]) -> Result<Vec<f64>>) -> Result<Vec<T>> {
        let densities = self.integrand().numbers().flatten(densities)?;
        check_vectors("densities", densities, self.density_length(), self.integrand().input_doubles())?;
        Engine::call(self.threads, |engine| {
            densities
                .chunks(self.density_length())
                .for_each(|density| self.densities.warn(engine, &self.surface, density));
            typed(job(engine, densities)?)
        })
    }

    /// The correction of each density plus a far sum.
    pub(crate) fn product<T: Scalar>(&self, engine: Engine, densities: &[f64], mut far: Far<T>) -> Result<Vec<f64>> {
        match far {
            Far::BuiltIn => self.check_built_in()?,
            Far::None => self.listing().map(drop)?,
            Far::Callback(_) => {}
        }
        let mut results = Vec::new();
        for batch in densities.chunks(TOGETHER * self.density_length()).filter(|_| self.target_count() > 0) {
            let wholes = self.unfold(batch)?;
            wholes.iter().try_for_each(|whole| self.densities.check_whole(engine, &self.surface, whole))?;
            let values = self.product_of_wholes(engine, &wholes, &mut far)?;
            if !matches!(far, Far::None) {
                let mut pairs = wholes.iter().zip(values.chunks(self.result_length()));
                pairs.try_for_each(|(whole, result)| {
                    self.correction.check_sizes(engine, max_abs(whole), max_abs(result))
                })?;
            }
            append(&mut results, values)?;
        }
        Ok(results)
    }

    /// `product` for densities on the whole surface, which it takes on trust.
    pub(crate) fn product_of_wholes<T: Scalar>(
        &self,
        engine: Engine,
        wholes: &[Cow<[f64]>],
        far: &mut Far<T>,
    ) -> Result<Vec<f64>> {
        let mut values = match far {
            Far::None => zeros(wholes.len() * self.result_length())?,
            Far::BuiltIn => self.far.apply(engine, &self.strengths_of(engine, wholes)?)?,
            Far::Callback(sum) => {
                self.far.apply_with(engine, &self.listing, *sum, &self.strengths_of(engine, wholes)?)?
            }
        };
        self.correction.apply(engine, wholes, &mut values)?;
        for (whole, values) in wholes.iter().zip(values.chunks_mut(self.result_length().max(1))) {
            self.shared.iter().try_for_each(|block| block.apply(engine, whole, values))?;
        }
        check_result(&values)?;
        Ok(values)
    }

    fn transposed_product(&self, engine: Engine, values: &[f64]) -> Result<Vec<f64>> {
        let doubles = self.integrand().input_doubles();
        let mut sums = self.far.apply_transposed(engine, values)?;
        let mut results = Vec::new();
        for (sum, values) in
            sums.chunks_mut(self.far.sources.count() * doubles).zip(values.chunks(self.result_length().max(1)))
        {
            let mut whole = self.far.sources.strengths_transposed(engine, sum, self.integrand())?;
            self.correction.add_transposed(engine, values, &mut whole)?;
            self.shared.iter().try_for_each(|block| block.add_transposed(engine, values, &mut whole))?;
            append(&mut results, self.surface.fold(self.densities.kind, whole)?)?;
        }
        check_result(&results)?;
        Ok(results)
    }

    /// Each density on the whole surface.
    fn unfold<'a>(&self, densities: &'a [f64]) -> Result<Vec<Cow<'a, [f64]>>> {
        densities
            .chunks(self.density_length())
            .map(|density| self.surface.unfold(self.densities.kind, density))
            .collect()
    }

    fn strengths_of(&self, engine: Engine, wholes: &[Cow<[f64]>]) -> Result<Vec<f64>> {
        let mut all = Vec::new();
        for whole in wholes {
            append(&mut all, self.far.sources.strengths(engine, whole, self.integrand())?)?;
        }
        Ok(all)
    }

    pub(super) fn check_built_in(&self) -> Result<()> {
        ensure!(
            !self.surface.bodies[0].grid.repeats(),
            Unsupported,
            "the built-in sum lacks the periodic images of a sheet or pipe; bring a sum that has them, and add the correction"
        );
        Ok(())
    }

    /// The doubles in one density.
    fn density_length(&self) -> usize {
        self.surface.node_count() * self.integrand().input_doubles()
    }

    /// The doubles in one result.
    fn result_length(&self) -> usize {
        self.target_count() * self.integrand().output_doubles()
    }
}
