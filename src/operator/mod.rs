//! Operators: a punctured sum and its correction, set up once and applied many times.

mod build;
mod direct;
pub mod estimate;
mod export;
mod fields;
mod local;
pub mod potential;
mod refined;

pub(crate) use direct::{Cloud, add_scaled};
pub use export::Csr;
pub(crate) use fields::{NO_PARITY, check_result};
pub(crate) use local::Local;

use crate::correction::weights::Rule;
use crate::engine::Engine;
use crate::error::{Result, check_finite, ensure, fail};
use crate::kernel::{Integrand, Kernel};
use crate::memory::{collect, copy, grow, zeros};
use crate::scalar::{Scalar, doubles, typed};
use crate::surface::{Nodes, Surface};
use crate::vector::{Point, add, max_abs};
use direct::Sum;
use fields::{Scrutiny, check_support, count_vectors, weigh};
use num_complex::Complex64;
use refined::Refined;
use std::borrow::Cow;
use std::ops::Range;

/// What the caller's fast sum must compute: for each k, at the source i = `targets[k]`,
/// Σ over j ≠ i and over the terms of coefficient × kernel(i, j) × `strengths[j]`.
#[non_exhaustive]
pub struct SumRequest<'a, T> {
    /// The kernels and their coefficients.
    pub terms: &'a [(Kernel, Complex64)],
    /// The wavenumber, if there is one.
    pub kappa: Option<Complex64>,
    /// The sources.
    pub points: &'a [[f64; 3]],
    /// Their unit normals.
    pub normals: &'a [[f64; 3]],
    /// The density times the area at each source.
    pub strengths: &'a [T],
    /// The sources at which the sum is wanted.
    pub targets: &'a [usize],
}

/// The caller's fast sum, which writes its results into the second argument.
pub type FastSum<'a, T> = dyn FnMut(&SumRequest<T>, &mut [T]) -> Result<()> + 'a;

/// A layer potential on a surface, as a matrix from densities at the nodes to values at the targets.
///
/// Arrays are complex if it has a wavenumber and real if not, and components vary fastest. A slice may hold
/// several densities, one after the other.
pub struct Operator {
    surface: Surface,
    integrand: Integrand,
    threads: usize,
    densities: Scrutiny,
    /// The targets, in the same coordinates as the sources.
    points: Vec<Point>,
    normals: Vec<Point>,
    /// The source that each target leaves out.
    partners: Vec<usize>,
    /// Whether each target is its partner.
    on_sources: bool,
    correction: Correction,
}

enum Correction {
    Plain { rule: Rule, nodes: Range<usize>, weights: Vec<f64> },
    Refined(Box<Refined>),
}

/// Which sum an application adds to the correction.
pub(crate) enum Far<'a, 'b, T> {
    None,
    Direct,
    Callback(&'a mut FastSum<'b, T>),
}

impl Operator {
    /// The number of targets.
    pub fn target_count(&self) -> usize {
        self.points.len()
    }

    /// The operator times each density.
    pub fn apply<T: Scalar>(&self, densities: &[T]) -> Result<Vec<T>> {
        self.apply_for_caller(densities, Far::Direct)
    }

    /// [`apply`](Self::apply) with the caller's sum, called once a density on this thread, in place of the direct one.
    pub fn apply_with<T: Scalar>(&self, densities: &[T], sum: &mut FastSum<T>) -> Result<Vec<T>> {
        self.apply_for_caller(densities, Far::Callback(sum))
    }

    /// The correction alone: what [`apply`](Self::apply) adds to the punctured sum over [`sources`](Self::sources).
    pub fn apply_correction<T: Scalar>(&self, densities: &[T]) -> Result<Vec<T>> {
        self.apply_for_caller(densities, Far::None)
    }

    /// The transpose, not conjugated, times each vector of values at the targets.
    pub fn apply_transpose<T: Scalar>(&self, values: &[T]) -> Result<Vec<T>> {
        Engine::call(self.threads, |engine| {
            self.check_direct()?;
            let values = doubles(&self.integrand, values)?;
            let ([inputs, outputs], sources) = (self.integrand.doubles(), self.source_nodes());
            let length = self.target_count() * outputs;
            let count = count_vectors("values", values, length, outputs)?;
            let (mut sums, mut result) = (self.sum().run(engine, count, values, true)?, Vec::new());
            for (sum, values) in sums.chunks_mut(sources.areas.len() * inputs).zip(values.chunks(length.max(1))) {
                weigh(&sources.areas, sum);
                let whole = match &self.correction {
                    Correction::Plain { .. } => {
                        self.local()?.add_transposed(values, sum);
                        copy(sum)?
                    }
                    Correction::Refined(refined) => refined.apply_transposed(engine, values, sum)?,
                };
                let own = self.surface.fold(self.densities.kind, whole)?;
                grow(&mut result, own.len())?;
                result.extend_from_slice(&own);
            }
            check_result(&result)?;
            typed(result)
        })
    }

    /// The points and unit normals that the punctured sum runs over: the nodes of the whole surface, or the
    /// finer ones that a tolerance needs.
    pub fn sources(&self) -> Result<[Vec<[f64; 3]>; 2]> {
        Ok([copy(&self.source_points()?)?, copy(&self.source_nodes().normals)?])
    }

    /// The number of those sources.
    pub fn source_count(&self) -> usize {
        self.source_nodes().areas.len()
    }

    /// The source that each target coincides with.
    pub fn target_sources(&self) -> Result<&[usize]> {
        ensure!(
            self.on_sources,
            Unsupported,
            "targets on a grid of their own are not among the sources; use the direct sum"
        );
        Ok(&self.partners)
    }

    /// Each density at the sources, times their areas.
    pub fn strengths<T: Scalar>(&self, densities: &[T]) -> Result<Vec<T>> {
        Engine::call(self.threads, |engine| {
            let densities = doubles(&self.integrand, densities)?;
            count_vectors("densities", densities, self.density_length(), self.integrand.doubles()[0])?;
            self.scrutinise(engine, densities);
            let wholes = densities
                .chunks(self.density_length())
                .map(|density| self.surface.unfold(self.densities.kind, density));
            typed(self.all_strengths(engine, &wholes.collect::<Result<Vec<_>>>()?)?)
        })
    }

    pub(crate) fn apply_far<T: Scalar>(&self, engine: Engine, densities: &[T], mut far: Far<T>) -> Result<Vec<T>> {
        /// The densities that share one pass through the kernel and the weights.
        const TOGETHER: usize = 16;
        let densities = doubles(&self.integrand, densities)?;
        let [inputs, outputs] = self.integrand.doubles();
        let (length, results) = (self.density_length(), self.target_count() * outputs);
        let count = count_vectors("densities", densities, length, inputs)?;
        match far {
            Far::Direct => self.check_direct()?,
            _ => self.target_sources().map(drop)?,
        }
        let mut result = zeros::<f64>(count * results)?;
        for (batch, out) in densities.chunks(TOGETHER * length).zip(result.chunks_mut((TOGETHER * results).max(1))) {
            let wholes = batch
                .chunks(length)
                .map(|density| self.surface.unfold(self.densities.kind, density))
                .collect::<Result<Vec<_>>>()?;
            wholes.iter().try_for_each(|whole| check_support(&self.surface, whole))?;
            match &mut far {
                Far::None => {}
                Far::Direct => out.copy_from_slice(&self.sum().run(
                    engine,
                    wholes.len(),
                    &self.all_strengths(engine, &wholes)?,
                    false,
                )?),
                Far::Callback(sum) => self.call(*sum, &self.all_strengths(engine, &wholes)?, out)?,
            }
            match &self.correction {
                Correction::Plain { .. } => {
                    let local = self.local()?;
                    wholes
                        .iter()
                        .zip(out.chunks_mut(results))
                        .try_for_each(|(whole, out)| local.apply(engine, whole, out))?;
                }
                Correction::Refined(refined) => {
                    refined.apply(engine, &wholes, out)?;
                    for (whole, out) in wholes.iter().zip(out.chunks(results)).filter(|_| !matches!(far, Far::None)) {
                        refined.refinement.budget.check_sizes(max_abs(whole), max_abs(out))?;
                    }
                }
            }
        }
        check_result(&result)?;
        typed(result)
    }

    fn call<T: Scalar>(&self, sum: &mut FastSum<T>, strengths: &[f64], out: &mut [f64]) -> Result<()> {
        let ([inputs, outputs], points) = (self.integrand.doubles(), self.source_points()?);
        let Integrand { terms, kappa } = &self.integrand;
        for (strengths, out) in
            strengths.chunks(points.len() * inputs).zip(out.chunks_mut(self.target_count() * outputs))
        {
            let (normals, strengths) = (&self.source_nodes().normals, bytemuck::cast_slice(strengths));
            sum(
                &SumRequest { terms, kappa: *kappa, points: &points, normals, strengths, targets: &self.partners },
                bytemuck::cast_slice_mut(out),
            )?;
            check_finite("the result of the caller's sum: out", out, outputs)?;
        }
        Ok(())
    }

    fn all_strengths(&self, engine: Engine, wholes: &[Cow<[f64]>]) -> Result<Vec<f64>> {
        let mut all = Vec::new();
        for whole in wholes {
            let mut strengths = match &self.correction {
                Correction::Plain { .. } => copy(whole)?,
                Correction::Refined(refined) => refined.refinement.upsample(engine, whole, false)?,
            };
            weigh(&self.source_nodes().areas, &mut strengths);
            grow(&mut all, strengths.len())?;
            all.extend(strengths);
        }
        Ok(all)
    }

    /// `apply_far` as a call of its own.
    fn apply_for_caller<T: Scalar>(&self, densities: &[T], far: Far<T>) -> Result<Vec<T>> {
        Engine::call(self.threads, |engine| {
            let result = self.apply_far(engine, densities, far)?;
            self.scrutinise(engine, doubles(&self.integrand, densities)?);
            Ok(result)
        })
    }

    fn scrutinise(&self, engine: Engine, densities: &[f64]) {
        densities.chunks(self.density_length()).for_each(|density| self.densities.warn(engine, &self.surface, density));
    }

    fn check_direct(&self) -> Result<()> {
        let repeats = self.surface.bodies[0].grid.edges.iter().any(|edge| edge.shift() != [0.0; 3]);
        ensure!(
            !repeats,
            Unsupported,
            "the direct sum lacks the periodic images of a sheet or pipe; bring a sum that has them, and add the correction"
        );
        Ok(())
    }

    pub(crate) fn integrand(&self) -> &Integrand {
        &self.integrand
    }

    /// The doubles in one density.
    pub(crate) fn density_length(&self) -> usize {
        self.surface.node_count() * self.integrand.doubles()[0]
    }

    fn source_nodes(&self) -> &Nodes {
        match &self.correction {
            Correction::Plain { .. } => &self.surface.nodes,
            Correction::Refined(refined) => &refined.refinement.sources,
        }
    }

    /// The sources in the caller's coordinates.
    fn source_points(&self) -> Result<Cow<'_, [Point]>> {
        let points = &self.source_nodes().points;
        Ok(match &self.correction {
            Correction::Refined(refined) if refined.refinement.origin != [0.0; 3] => {
                collect(points.iter().map(|&point| add(point, refined.refinement.origin)))?.into()
            }
            _ => points.into(),
        })
    }

    fn sum(&self) -> Sum<'_> {
        let targets = Cloud { points: &self.points, normals: &self.normals };
        Sum { integrand: &self.integrand, sources: self.source_nodes().into(), targets, partners: &self.partners }
    }

    fn local(&self) -> Result<Local<'_>> {
        let Correction::Plain { rule, nodes, weights } = &self.correction else {
            fail!(Unsupported, "with a tolerance the correction is no sparse matrix; apply it, or set an order instead")
        };
        Ok(Local {
            rule,
            bodies: Some(&self.surface),
            grid: &self.surface.bodies[0].grid,
            nodes: nodes.clone(),
            weights,
        })
    }
}

/// The punctured sum at all nodes of a whole surface.
pub(crate) fn punctured_sum(
    engine: Engine,
    integrand: &Integrand,
    surface: &Surface,
    density: &[f64],
) -> Result<Vec<f64>> {
    integrand.check_reach(surface.diameter())?;
    let (nodes, mut strengths) = (Cloud::from(&*surface.nodes), copy(density)?);
    weigh(&surface.nodes.areas, &mut strengths);
    let partners = collect(0..nodes.points.len())?;
    Sum { integrand, sources: nodes, targets: nodes, partners: &partners }.run(engine, 1, &strengths, false)
}
