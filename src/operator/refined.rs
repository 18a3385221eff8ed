//! The targets and the corrections of an operator with a tolerance.

use super::compact::CompactRows;
use super::correction::Correction;
use super::kept::KeptRows;
use super::shared::{SharedBlock, Sharer};
use crate::engine::Engine;
use crate::error::Result;
use crate::grid::spline::{Place, RATIO};
use crate::memory::{Allowance, append, grow, reserved};
use crate::options::Options;
use crate::refine::{Aim, Finds, Foot, Refinement, Target};
use crate::surface::Surface;
use std::ops::Range;
use std::sync::Arc;

/// From this many bodies on, a wide near field costs more than further sources do.
const CROWD: usize = 3;

pub fn aim(surface: &Surface, options: &Options, has_target_grid: bool) -> Aim {
    match (options.compact, has_target_grid) {
        (true, _) => Aim::Compact,
        (false, true) => Aim::Speed,
        (false, false) if surface.bodies.len() >= CROWD => Aim::ShortReach,
        (false, false) => Aim::FewSources,
    }
}

/// A range of the caller's nodes.
pub fn node_targets(
    engine: Engine,
    surface: &Surface,
    refinement: &Refinement,
    rows: &Range<usize>,
) -> Result<Vec<Target>> {
    let mut targets = Vec::new();
    for (body, member) in surface.bodies.iter().enumerate() {
        let own = member.own_part(rows);
        if !own.is_empty() {
            append(&mut targets, Target::at_nodes(engine, refinement, body, own)?)?;
        }
    }
    Ok(targets)
}

/// A range of the nodes of a grid of `size` over the caller's domain of the only body.
pub fn grid_targets(
    engine: Engine,
    surface: &Surface,
    refinement: &Refinement,
    size: [usize; 2],
    rows: Range<usize>,
) -> Result<Vec<Target>> {
    let mut finds = Finds::default();
    if surface.has_spheres() {
        let mut targets = Target::on_rings(engine, refinement, 0, size, rows)?;
        targets.iter_mut().try_for_each(|target| target.find_partner(refinement, &mut finds))?;
        return Ok(targets);
    }
    let mut targets = reserved(rows.len())?;
    for row in rows {
        targets.push(Target::on_surface(
            refinement,
            Foot { body: 0, place: place_on_grid(surface, size, row) },
            &mut finds,
        )?);
    }
    Ok(targets)
}

fn place_on_grid(surface: &Surface, size: [usize; 2], target: usize) -> Place {
    let body = &surface.bodies[0];
    let along_u = ((target % size[0] * body.grid.nu) as i64, size[0] as i64);
    let along_v = body.symmetry.place_of_row(target / size[0], size[1], body.grid.nv);
    let mut place = Place::default();
    for (axis, (numerator, denominator)) in [along_u, along_v].into_iter().enumerate() {
        let numerator = numerator * RATIO as i64;
        place.cell[axis] = numerator.div_euclid(denominator);
        place.fraction[axis] = numerator.rem_euclid(denominator) as f64 / denominator as f64;
    }
    place
}

/// The blocks of the families that have two or more copies among the `rows`, whose `targets` then skip their own bodies.
pub fn share_blocks(
    engine: Engine,
    surface: &Surface,
    refinement: &Refinement,
    options: &Options,
    rows: &Range<usize>,
    targets: &mut [Target],
) -> Result<Vec<SharedBlock>> {
    let mut blocks = Vec::new();
    for (family, original) in refinement.families.iter().zip(&refinement.originals) {
        let mut sharers = reserved(family.copies.len())?;
        for &(body, rotation) in &family.copies {
            let member = &surface.bodies[body];
            let own = member.own_part(rows);
            if !own.is_empty() {
                let first_target = member.part.start + own.start - rows.start;
                sharers.push(Sharer { nodes: member.whole.clone(), own, first_target, rotation });
            }
        }
        if sharers.len() < 2 {
            continue;
        }
        for sharer in &sharers {
            targets[sharer.first_target..][..sharer.own.len()]
                .iter_mut()
                .for_each(|target| target.skips_own_body = true);
        }
        let own = Target::at_nodes(engine, original, 0, 0..family.original.node_count())?;
        let correction = correction(engine, &family.original, original.clone(), options, own)?;
        grow(&mut blocks, 1)?;
        blocks.push(SharedBlock { integrand: refinement.integrand.clone(), correction, sharers });
    }
    Ok(blocks)
}

pub fn correction(
    engine: Engine,
    surface: &Surface,
    refinement: Arc<Refinement>,
    options: &Options,
    targets: Vec<Target>,
) -> Result<Correction> {
    Ok(match options.compact || fit_on_nodes(&refinement, &targets, options.memory)? {
        true => Correction::Compact(CompactRows::new(engine, surface, refinement, &targets)?),
        false => Correction::Refined(KeptRows::new(engine, refinement, targets, options.memory)?),
    })
}

/// Whether all bodies are small spheres, and there is room for a weight on each node of each body near a target. Such rows are
/// a fifth of those on splines.
fn fit_on_nodes(refinement: &Refinement, targets: &[Target], memory: Option<usize>) -> Result<bool> {
    if !refinement.meshes.iter().all(|mesh| mesh.chart.is_small_sphere()) {
        return Ok(false);
    }
    let mut near = Vec::new();
    let mut nodes = 0;
    for target in targets {
        refinement.atlas.bodies_near(target.point, refinement.reach_in_cells, &mut near)?;
        let is_reached = |&&body: &&usize| !target.skips(body) && refinement.meshes[body].may_reach(target.point);
        nodes += near.iter().filter(is_reached).map(|&body| refinement.meshes[body].chart.count()).sum::<usize>();
    }
    Ok(Allowance::new(memory).take(nodes * (size_of::<u32>() + size_of::<f64>() * refinement.layout.slots)))
}
