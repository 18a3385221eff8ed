//! The lattices of the first levels, sampled once for all targets at nodes, whose lattices are the same.

use super::mesh::Mesh;
use super::plan::Plan;
use super::refinement::Refinement;
use super::source_lines::SourceLines;
use crate::body::Cuts;
use crate::engine::Engine;
use crate::error::Result;
use crate::memory::reserved;

/// Deeper levels are for few targets, and have four times the points each.
const DEPTHS: [usize; 2] = [1, 2];
/// The most points that are stored for all bodies, in 100 MB.
const MAX_POINTS: usize = 1 << 21;
/// The nodes that are asked for their lattices. A prime falls on no symmetry of a shape.
const ASKED: usize = 31;

#[derive(Default)]
pub struct StoredLattices {
    /// For each body.
    bodies: Vec<Vec<Stored>>,
}

struct Stored {
    parts: [i64; 2],
    lines: SourceLines,
}

impl StoredLattices {
    /// Stores the commonest lattice of each depth, as long as there is room.
    pub fn new(engine: Engine, refinement: &Refinement) -> Result<Self> {
        let mut bodies = reserved(refinement.meshes.len())?;
        bodies.resize_with(refinement.meshes.len(), Vec::new);
        let mut room = MAX_POINTS;
        for depth in DEPTHS {
            // Stored points have the rounding of their coordinates, which only the splines avoid. And on a sphere-like body
            // each ring has lattices of its own. Targets on a part of a body would not repay all of its lattice.
            let suits = |mesh: &Mesh| mesh.budget.is_lenient() && mesh.chart.sphere.is_none() && mesh.band.is_whole();
            for (mesh, own) in refinement.meshes.iter().zip(&mut bodies).filter(|(mesh, _)| suits(mesh)) {
                let parts = commonest_parts(mesh, depth)?;
                let size = [0, 1].map(|axis| mesh.chart.grid.size()[axis] * parts[axis]);
                let Some(left) = room.checked_sub(size[0] * size[1]) else { continue };
                room = left;
                let lines =
                    SourceLines::new(&mesh.chart.rule(engine, Cuts { parts, keeps_nodes: true })?, 0, size, mesh)?;
                own.push(Stored { parts: parts.map(|parts| parts as i64), lines });
            }
        }
        Ok(Self { bodies })
    }

    /// A lattice of a body, if it is stored.
    pub fn find(&self, body: usize, parts: [i64; 2]) -> Option<&SourceLines> {
        self.bodies.get(body)?.iter().find(|stored| stored.parts == parts).map(|stored| &stored.lines)
    }
}

fn commonest_parts(mesh: &Mesh, depth: usize) -> Result<[usize; 2]> {
    let points = &mesh.chart.points;
    let mut plan = Plan::default();
    let mut all = [[0; 2]; ASKED];
    for (k, parts) in all.iter_mut().enumerate() {
        plan.make(mesh, points[k * points.len() / ASKED])?;
        *parts = plan.parts(mesh, depth);
    }
    all.sort_unstable();
    Ok(all.chunk_by(|a, b| a == b).max_by_key(|run| run.len()).map_or(all[0], |run| run[0]))
}
