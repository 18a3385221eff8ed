//! Fields on closed bodies: from one grid to another, and their derivatives along the surface.

use super::members::{Surface, doubles_of};
use crate::engine::Engine;
use crate::error::Result;
use crate::grid::weigh;
use crate::memory::{append, copy};
use crate::vector::Point;

impl Surface {
    /// The values at the caller's nodes of a field on the whole surface.
    pub(crate) fn part_of(&self, field: &[f64]) -> Result<Vec<f64>> {
        let doubles = field.len() / self.nodes.count();
        let mut part = Vec::new();
        for body in self.bodies.iter() {
            append(&mut part, copy(&field[body.whole.start * doubles..][..body.part.len() * doubles])?)?;
        }
        Ok(part)
    }

    /// A field on the whole surface, on the whole of `other`, which has as many bodies and the same symmetry.
    pub(crate) fn resample_field(&self, engine: Engine, other: &Self, field: &[f64]) -> Result<Vec<f64>> {
        let doubles = field.len() / self.nodes.count();
        let mut result = Vec::new();
        for (from, to) in self.bodies.iter().zip(other.bodies.iter()) {
            append(&mut result, from.resample_field(engine, to, &field[doubles_of(&from.whole, doubles)])?)?;
        }
        Ok(result)
    }

    /// `resample_field` for a field that is smooth when times the area.
    pub(crate) fn resample_flux(&self, engine: Engine, other: &Self, field: &[f64]) -> Result<Vec<f64>> {
        let doubles = field.len() / self.nodes.count();
        let mut result = self.resample_field(engine, other, &self.smooth_form(field, true)?)?;
        for (from, to) in self.bodies.iter().zip(other.bodies.iter()) {
            let cells = to.whole.len() as f64 / from.whole.len() as f64;
            let elements = to.nodes.elements().iter();
            weigh(&mut result[doubles_of(&to.whole, doubles)], elements.map(|element| (cells * element).recip()));
        }
        Ok(result)
    }

    /// The gradient along the surface of each double of a field on the whole of it, at the nodes of the whole of `other`,
    /// which has the same bodies on any grids.
    pub(crate) fn tangential_gradients(&self, engine: Engine, other: &Self, field: &[f64]) -> Result<Vec<Point>> {
        let doubles = field.len() / self.nodes.count();
        let mut result = Vec::new();
        for (from, to) in self.bodies.iter().zip(other.bodies.iter()) {
            append(&mut result, from.tangential_gradients(engine, to, &field[doubles_of(&from.whole, doubles)])?)?;
        }
        Ok(result)
    }
}
