//! What compressing the rows of a refinement takes.

use super::basis::{Basis, BasisKey};
use super::meridians::{CircleNode, Meridians};
use crate::error::Result;
use crate::grid::decay::Decay;
use crate::memory::reserved;
use crate::refine::Refinement;
use crate::sphere::half_turn_weights;
use crate::surface::Surface;
use crate::vector::max_abs;
use std::sync::Arc;

/// What is left out can add up on one wave: if all waves have the same size, and in the long rows that a hypersingular kernel has
/// beside a pole. This share allows for a hundred such terms.
const COHERENT_SHARE: f64 = 0.1;
/// Rows beside a pole take whole rings. Beyond so many longitudes, what they leave out adds up with their number.
const LONG_RING: f64 = 64.0;
/// A margin of nodes stands in for a weight only down to the size of the density's highest modes. That is too coarse for
/// weights of this many times the near field, which cancel a very near source on another sheet.
const HEAVY: f64 = 2.0;

pub struct Compression<'a> {
    pub(super) surface: &'a Surface,
    pub(super) refinement: &'a Refinement,
    pub(super) bodies: Vec<BodyBases>,
}

pub(super) struct BodyBases {
    along_u: Arc<Basis>,
    along_v: AlongV,
    /// The size of a weight that gives a result of the size that the tolerance is relative to.
    pub scale: f64,
    /// What may be left out beyond a corner of a staircase.
    pub allowed: f64,
    /// The size of a chunk's weights beyond which no margin stands in for them.
    pub heavy: f64,
    /// Whether the rows must hold for any density.
    pub is_exact: bool,
    /// See `half_turn_weights`. It is empty unless the body is sphere-like and has an odd number of longitudes.
    pub half_turn: Vec<f64>,
}

enum AlongV {
    Even(Arc<Basis>),
    Rings(Arc<Meridians>),
}

/// The bases round one centre.
#[derive(Clone, Copy)]
pub(super) struct Bases<'a> {
    pub both: [&'a Basis; 2],
    /// On a sphere-like body, the node of each rank in v.
    pub circle: Option<&'a [CircleNode]>,
}

impl BodyBases {
    /// For a centre in a row of the chart.
    pub fn around(&self, row: usize) -> Result<Bases<'_>> {
        Ok(match &self.along_v {
            AlongV::Even(basis) => Bases { both: [&self.along_u, basis], circle: None },
            AlongV::Rings(meridians) => {
                let own = meridians.around(row)?;
                Bases { both: [&self.along_u, &own.basis], circle: Some(&own.nodes) }
            }
        })
    }
}

impl<'a> Compression<'a> {
    pub fn new(surface: &'a Surface, refinement: &'a Refinement) -> Result<Self> {
        let mut bodies = reserved(surface.bodies.len())?;
        let gain = refinement.layout.entries.iter().map(|entry| entry.factor.abs()).fold(0.0, f64::max);
        for ((member, mesh), planes) in surface.bodies.iter().zip(&refinement.meshes).zip(&refinement.planes.bodies) {
            let line = |axis: usize| {
                let families = planes.both().map(|plane| plane.grid.families[axis]);
                BasisKey::new(member.periodic_size()[axis], families, mesh.budget.decay)
            };
            let even = |axis: usize| surface.cache().share(line(axis), || Basis::new(line(axis)));
            let along_v = match member.rings() {
                Some(rings) => {
                    AlongV::Rings(surface.cache().share((line(1), rings), || Meridians::new(line(1), rings))?)
                }
                None => AlongV::Even(even(1)?),
            };
            let area = if refinement.integrand.flux { max_abs(member.nodes.elements()) } else { 1.0 };
            let scale = mesh.budget.unit / (gain * area);
            let is_exact = mesh.budget.decay == Decay::NONE;
            let adds_up = is_exact || (member.sphere.is_some() && mesh.budget.hypersingular > 0.0);
            let of_rings = if member.sphere.is_some() { LONG_RING / member.grid.nu as f64 } else { 1.0 };
            let share = of_rings.min(if adds_up { COHERENT_SHARE } else { 1.0 });
            let allowed = scale * mesh.budget.compression_error() * share;
            let heavy = HEAVY * scale * mesh.budget.tolerance / mesh.budget.relative;
            let is_odd = member.sphere.is_some() && member.grid.nu % 2 == 1;
            let half_turn = half_turn_weights(if is_odd { member.grid.nu } else { 0 })?;
            bodies.push(BodyBases { along_u: even(0)?, along_v, scale, allowed, heavy, is_exact, half_turn });
        }
        Ok(Self { surface, refinement, bodies })
    }
}
