//! Rigid copies of bodies, and the families that they make.

use super::members::Surface;
use crate::body::{Body, Motion, Rotation};
use crate::engine::Engine;
use crate::error::{Result, check_finite, check_length, ensure};
use crate::grid::MAX_NODES;
use crate::memory::{grow, reserved};
use std::collections::HashMap;
use std::sync::Arc;

/// The copies, within a surface, of one body.
pub(crate) struct Family {
    /// That body alone.
    pub original: Surface,
    /// The number of each copy, and the rotation that takes the original to it.
    pub copies: Vec<(usize, Rotation)>,
}

impl Surface {
    /// Rigid copies, x → R x + shift, as one surface, with the nodes of one copy after another. Each R is given by its columns.
    ///
    /// With a tolerance, the copies of a body share its own block of an operator, and the solver's preconditioner.
    pub fn copies(&self, rotations: &[[[f64; 3]; 3]], shifts: &[[f64; 3]]) -> Result<Self> {
        let count = rotations.len();
        self.check_copies(count)?;
        check_length("shifts", 3 * shifts.len(), 3 * count)?;
        check_finite("rotations", rotations.as_flattened().as_flattened(), 9)?;
        check_finite("shifts", shifts.as_flattened(), 3)?;
        Engine::call(0, |engine| {
            let mut bodies = reserved(count * self.bodies.len())?;
            for (index, (&columns, &shift)) in rotations.iter().zip(shifts).enumerate() {
                engine.checkpoint()?;
                let motion = Motion { rotation: Rotation::new(columns, index)?, shift };
                for member in self.bodies.iter() {
                    bodies.push(Arc::new(member.body.moved(&motion)?));
                }
            }
            Self::of_bodies(bodies)
        })
    }

    pub(crate) fn check_copies(&self, count: usize) -> Result<()> {
        ensure!(count > 0, InvalidArgument, "count = 0; make at least one copy");
        ensure!(
            self.is_closed() && self.symmetry().copies() == 1,
            Unsupported,
            "only whole, closed bodies can be copied, and not a field period, one plane or an open surface; give the whole body"
        );
        let nodes = count.saturating_mul(self.node_count());
        ensure!(nodes <= MAX_NODES, Limit, "the copies have {nodes} nodes; the limit is {MAX_NODES}");
        Ok(())
    }

    /// Those of two or more copies.
    pub(crate) fn families(&self) -> Result<Arc<Vec<Family>>> {
        #[derive(PartialEq)]
        struct Families;
        self.cache().share(Families, || {
            let mut families = Vec::<Family>::new();
            let mut places = HashMap::new();
            for (body, member) in self.bodies.iter().enumerate() {
                let Some(copy) = &member.copy else { continue };
                let place = *places.entry(Arc::as_ptr(&copy.original)).or_insert(families.len());
                if place == families.len() {
                    grow(&mut families, 1)?;
                    families
                        .push(Family { original: Self::of_bodies(vec![copy.original.clone()])?, copies: Vec::new() });
                }
                grow(&mut families[place].copies, 1)?;
                families[place].copies.push((body, copy.motion.rotation));
            }
            families.retain(|family| family.copies.len() > 1);
            Ok(families)
        })
    }

    /// Closed bodies with the caller's parts on grids of other `sizes`. Copies that get the same size stay copies of one body.
    pub(crate) fn resample_bodies(&self, engine: Engine, sizes: &[[usize; 2]]) -> Result<Self> {
        let mut originals = HashMap::<_, Arc<Body>>::new();
        let mut bodies = reserved(sizes.len())?;
        for (member, &size) in self.bodies.iter().zip(sizes) {
            let Some(copy) = &member.copy else {
                bodies.push(Arc::new(member.resample(engine, size)?));
                continue;
            };
            let key = (Arc::as_ptr(&copy.original), size);
            if let std::collections::hash_map::Entry::Vacant(slot) = originals.entry(key) {
                slot.insert(Arc::new(copy.original.resample(engine, size)?));
            }
            bodies.push(Arc::new(originals[&key].moved(&copy.motion)?));
        }
        Self::of_bodies(bodies)
    }
}
