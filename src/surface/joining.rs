//! Surfaces that are joined two at a time.
//!
//! Numbering the nodes of a surface takes time in proportion to them. If each join did that, n joins would take n²
//! times as long as one, so a join only records its parts, and the surface is made when it is first used.

use super::members::{Summary, Surface};
use crate::body::Body;
use crate::error::Result;
use crate::memory::grow;
use std::sync::{Arc, OnceLock};

/// The bodies of a surface, as a tree of the joins that led to it.
struct Parts {
    bodies: Vec<Arc<Body>>,
    halves: Vec<Arc<Parts>>,
}

impl Drop for Parts {
    /// A chain of joins is as deep as it is long, which would overflow the stack.
    fn drop(&mut self) {
        let mut pending = std::mem::take(&mut self.halves);
        while let Some(parts) = pending.pop() {
            if let Some(mut last_use) = Arc::into_inner(parts) {
                pending.append(&mut last_use.halves);
            }
        }
    }
}

/// A surface, or the promise of one.
pub struct Joining {
    parts: Arc<Parts>,
    summary: Summary,
    surface: OnceLock<Surface>,
}

impl From<Surface> for Joining {
    fn from(surface: Surface) -> Self {
        let bodies = surface.bodies.iter().map(|member| member.body.clone()).collect();
        Self {
            parts: Arc::new(Parts { bodies, halves: Vec::new() }),
            summary: surface.summary(),
            surface: surface.into(),
        }
    }
}

impl Joining {
    pub fn join(&self, other: &Self) -> Result<Self> {
        let summary = self.summary.join(other.summary)?;
        let parts = Parts { bodies: Vec::new(), halves: vec![self.parts.clone(), other.parts.clone()] };
        Ok(Self { parts: Arc::new(parts), summary, surface: OnceLock::new() })
    }

    pub fn node_count(&self) -> usize {
        self.summary.part_count
    }

    pub fn surface(&self) -> Result<&Surface> {
        if let Some(made) = self.surface.get() {
            return Ok(made);
        }
        let mut bodies = Vec::new();
        let mut pending = vec![&self.parts];
        while let Some(parts) = pending.pop() {
            grow(&mut bodies, parts.bodies.len())?;
            grow(&mut pending, parts.halves.len())?;
            bodies.extend(parts.bodies.iter().cloned());
            pending.extend(parts.halves.iter().rev());
        }
        let made = Surface::of_bodies(bodies)?;
        Ok(self.surface.get_or_init(|| made))
    }
}
