//! A problem on one grid, and the operators of its equation.

use super::region::Region;
use crate::body::FieldKind;
use crate::engine::Engine;
use crate::error::Result;
use crate::far::FastSum;
use crate::kernel::{Integrand, Kernel, Term};
use crate::memory::copy;
use crate::numbers::{Numbers, Scalar};
use crate::operator::{Far, Operator};
use crate::options::Options;
use crate::refine::Refinement;
use crate::surface::Surface;
use num_complex::Complex64;
use std::sync::Arc;

/// A tolerance this many times the least that round-off allows is within reach.
pub const ROUND_OFF_MARGIN: f64 = 2.0;

#[derive(Clone)]
pub struct Setting {
    pub surface: Surface,
    pub region: Arc<Region>,
    pub kappa: Option<Complex64>,
    /// With a tolerance, they ask for compact rows.
    pub options: Options,
    /// The share of the tolerance that each operator gets, as far as round-off allows.
    pub share: f64,
}

impl Setting {
    pub fn numbers(&self) -> Numbers {
        Numbers::of(self.kappa)
    }

    pub fn wavenumber(&self) -> Complex64 {
        self.kappa.unwrap_or_default()
    }

    pub fn integrand(&self, terms: &[Term], flux: bool) -> Result<Integrand> {
        Ok(Integrand { flux, ..Integrand::new(terms, self.kappa)? })
    }

    pub fn operator(&self, engine: Engine, terms: &[Term], flux: bool) -> Result<Operator> {
        let integrand = self.integrand(terms, flux)?;
        let mut options = self.options.clone();
        if let Some(asked) = options.tolerance {
            let within_reach = ROUND_OFF_MARGIN * Refinement::reachable(engine, &self.surface, &integrand)?;
            options.tolerance = Some((self.share * asked).max(within_reach.min(asked)));
        }
        Operator::build(engine, &self.surface, integrand, &options)
    }

    pub fn layer(&self, engine: Engine, kernel: Kernel, flux: bool) -> Result<Operator> {
        self.operator(engine, &[(kernel, Complex64::ONE)], flux)
    }

    /// A field on the whole surface times e, which makes the normals point out of the region.
    pub fn signed(&self, field: &[f64]) -> Result<Vec<f64>> {
        self.region.signed(&self.surface, 1.0, field)
    }

    /// Three times the volume of the region's holes over their area, which for a ball is its radius.
    pub fn thickness(&self) -> f64 {
        let holes = || self.region.holes().map(|body| &self.surface.bodies[body]);
        3.0 * holes().map(|hole| hole.grid.volume).sum::<f64>()
            / holes().flat_map(|hole| &hole.nodes.areas).sum::<f64>()
    }
}

/// What the products of one solve have in common.
pub struct Products<'a, 'b, T> {
    pub engine: Engine<'a>,
    /// Of the data, and so of the unknown.
    pub kind: FieldKind,
    pub sum: Option<&'a mut FastSum<'b, T>>,
}

impl<T: Scalar> Products<'_, '_, T> {
    /// An operator times a field on the whole surface, at the caller's nodes.
    pub fn apply(&mut self, operator: &Operator, whole: &[f64]) -> Result<Vec<f64>> {
        operator.product_of_wholes(
            self.engine,
            &[whole.into()],
            &mut self.sum.as_deref_mut().map_or(Far::BuiltIn, Far::Callback),
        )
    }

    /// A field at the caller's nodes, carried to the whole surface.
    pub fn whole(&self, surface: &Surface, field: &[f64]) -> Result<Vec<f64>> {
        copy(&surface.unfold(self.kind, field)?)
    }
}
