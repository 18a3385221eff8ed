//! Which side of a surface points lie on, by the double layer of 1.

use crate::engine::Engine;
use crate::error::{Result, ensure, nth};
use crate::kernel::{Integrand, Kernel};
use crate::memory::{collect, grow, zeros};
use crate::options::LOOSEST_TOLERANCE;
use crate::potential::{Potential, Side};
use crate::surface::Surface;
use crate::vector::{Point, sub};

/// The most nodes of a body that are tested for lying inside another.
const TESTED_NODES: usize = 64;

/// The number of bodies around each point. One within `slack` of the surface lies on its `side`.
pub fn bodies_around(
    engine: Engine,
    surface: &Surface,
    points: &[Point],
    side: Side,
    slack: f64,
) -> Result<Vec<usize>> {
    let atlas = surface.atlas(engine)?;
    let mut bodies = Vec::new();
    let mut boxed = Vec::new();
    for (index, &point) in points.iter().enumerate() {
        atlas.bodies_near(sub(point, atlas.origin), 0.0, &mut bodies)?;
        grow(&mut boxed, 1)?;
        boxed.extend((!bodies.is_empty()).then_some(index));
    }
    let mut counts = zeros(points.len())?;
    if boxed.is_empty() {
        return Ok(counts);
    }
    let ones = collect(surface.nodes.areas.iter().map(|_| 1.0))?;
    let layer =
        Potential::new(engine, surface, &Integrand::single(Kernel::Dlp, None)?, Some(LOOSEST_TOLERANCE), &ones)?;
    let values = layer.evaluate(engine, &collect(boxed.iter().map(|&index| points[index]))?, &[], side, slack)?;
    boxed.iter().zip(values).for_each(|(&index, value)| counts[index] = (-value).round() as usize);
    Ok(counts)
}

/// Refuses bodies that overlap or lie inside one another, judging by a spread of nodes on each.
pub fn check_apart(engine: Engine, surface: &Surface) -> Result<()> {
    if surface.bodies.len() == 1 {
        return Ok(());
    }
    let atlas = surface.atlas(engine)?;
    let mut near = Vec::new();
    let mut suspects = Vec::new();
    for (body, chart) in atlas.charts.iter().enumerate() {
        let mut boxed = Vec::new();
        for (node, &point) in chart.points.iter().enumerate() {
            atlas.bodies_near(point, 0.0, &mut near)?;
            grow(&mut boxed, 1)?;
            boxed.extend(near.iter().any(|&other| other != body).then_some((body, node)));
        }
        grow(&mut suspects, TESTED_NODES)?;
        suspects.extend(boxed.iter().step_by(boxed.len() / TESTED_NODES + 1));
    }
    let points = collect(suspects.iter().map(|&(body, node)| surface.bodies[body].nodes.points[node]))?;
    let counts = bodies_around(engine, surface, &points, Side::Inside, 0.0)?;
    for (((body, _), point), count) in suspects.into_iter().zip(points).zip(counts) {
        ensure!(
            count <= 1,
            Geometry,
            "body {} is inside another at {point:?}; the solver needs solid bodies that lie apart",
            nth(body)
        );
    }
    Ok(())
}
