//! The potential of a patch without a tolerance: the plain sum, at targets that keep their distance.

use crate::density::check_result;
use crate::engine::Engine;
use crate::error::{Result, ensure, nth};
use crate::far::{FarSum, Method, Sources, Sum, Summer, TargetSet};
use crate::grid::tree::Patch;
use crate::kernel::Integrand;
use crate::memory::copy;
use crate::surface::Surface;
use crate::vector::{Point, distance, max_abs, sub};

/// The cells that a target must keep from a patch. The plain sum is then good to exp(-2π·5) = 2e-14.
const CLEARANCE: f64 = 5.0;

pub fn beside_patch(
    engine: Engine,
    surface: &Surface,
    integrand: Integrand,
    sum: Sum,
    summer: &mut Summer,
    density: &[f64],
    [points, normals]: [&[Point]; 2],
) -> Result<Vec<f64>> {
    check_clearance(engine, surface, points)?;
    let sources = Sources::of_nodes(surface);
    let strengths = sources.strengths(engine, density, &integrand)?;
    let targets = TargetSet::apart(copy(points)?, copy(normals)?)?;
    let values = summer(&FarSum::new(integrand, sources, targets, Method::plain(sum)), &strengths)?;
    check_result(&values)?;
    Ok(values)
}

fn check_clearance(engine: Engine, surface: &Surface, targets: &[Point]) -> Result<()> {
    let atlas = surface.atlas(engine)?;
    let chart = &atlas.charts[0];
    let mut leaves = Vec::new();
    for (index, &target) in targets.iter().enumerate() {
        let target = sub(target, atlas.origin);
        let is_clear = |node: [usize; 2]| {
            let point = chart.points[node[0] + chart.grid.nu * node[1]];
            distance(point, target) >= CLEARANCE * chart.grid.longer_side(&chart.points, node)
        };
        chart.tree.near(target, CLEARANCE * max_abs(&chart.tree.sides()), &mut leaves)?;
        ensure!(
            leaves.iter().flat_map(Patch::nodes).all(is_clear),
            Target,
            "target {} is within {CLEARANCE} cells of an open surface; move it away, or set a tolerance",
            nth(index)
        );
    }
    Ok(())
}
