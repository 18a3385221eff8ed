//! The places of a body that are nearest to a point right beside it, one for each of its sheets there.

use super::mesh::Mesh;
use super::region::Rectangle;
use super::target::Foot;
use crate::error::Result;
use crate::grid::spline::Place;
use crate::memory::grow;
use crate::vector::{Point, dot, max_abs};
use nalgebra::{Matrix2, Vector2};

/// The search for a foot moves at most this many coefficients at a time, so that it stays on its sheet.
const MAX_STEP: f64 = 0.1;
/// It starts within a cell, and near its end gains two digits a step but on the sharpest edges.
const MAX_STEPS: usize = 30;
/// A start within this share of a cell from the last, along both axes, would lead to the same place.
const ONE_SHEET: f64 = 0.05;

#[derive(Clone, Copy)]
pub struct Nearest {
    pub foot: Foot,
    /// The way from the point to there.
    pub offset: Point,
    pub normal: Point,
}

/// Adds the nearest place of each sheet in a small region round a point. A sheet may come several times.
pub fn add_nearest(
    mesh: &Mesh,
    body: usize,
    region: &[Rectangle],
    point: Point,
    found: &mut Vec<Nearest>,
) -> Result<()> {
    let mut last = None;
    // A rectangle may run round a sharp rim, from one face to the other.
    for start in region.iter().flat_map(|rectangle| [rectangle.centre(), rectangle.low, rectangle.high]) {
        if last.is_some_and(|last: [f64; 2]| (0..2).all(|axis| (start[axis] - last[axis]).abs() <= ONE_SHEET)) {
            continue;
        }
        last = Some(start);
        grow(found, 1)?;
        found.push(nearest_on_sheet(mesh, Foot { body, place: Place::at(start) }, point));
    }
    Ok(())
}

/// By Gauss-Newton steps from a place nearby.
fn nearest_on_sheet(mesh: &Mesh, Foot { body, mut place }: Foot, point: Point) -> Nearest {
    let moved = |place: Place, step: [f64; 2]| match &mesh.chart.poles {
        Some(poles) => poles.moved(place, step, MAX_STEP),
        None => place.moved(step.map(|x| x.clamp(-MAX_STEP, MAX_STEP))),
    };
    // Even no step leaves a pole, which has no frame.
    place = moved(place, [0.0; 2]);
    let mut frame = mesh.frame(place, point);
    for _ in 0..MAX_STEPS {
        let form = Matrix2::from_fn(|a, b| dot(frame.tangents[a], frame.tangents[b]));
        let slope = Vector2::from_fn(|axis, _| dot(frame.tangents[axis], frame.point));
        let Some(factors) = form.cholesky() else { break };
        let step: [f64; 2] = factors.solve(&-slope).into();
        if max_abs(&step) < 4.0 * f64::EPSILON {
            break;
        }
        place = moved(place, step);
        frame = mesh.frame(place, point);
    }
    Nearest { foot: Foot { body, place }, offset: frame.point, normal: frame.normal }
}
