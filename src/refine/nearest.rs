//! The place of a body that is nearest to a point right beside it.

use super::mesh::Mesh;
use super::region::Rectangle;
use crate::grid::spline::Place;
use crate::vector::{Point, dot, max_abs, norm};
use nalgebra::{Matrix2, Vector2};

/// The search for a foot moves at most this many coefficients at a time, so that it stays on its sheet.
const MAX_STEP: f64 = 0.1;
/// It starts within a hundredth of a cell, and gains two digits a step but on the sharpest edges.
const MAX_STEPS: usize = 30;
/// Starts within this share of a cell, along both axes, lead to one place. A region on one sheet is several times smaller.
const ONE_SHEET: f64 = 0.05;

#[derive(Clone, Copy)]
pub struct Nearest {
    pub place: Place,
    pub distance: f64,
}

/// The nearest place in a small region round a point, unless that is empty. It may cover parts of several sheets.
pub fn nearest_in(mesh: &Mesh, region: &[Rectangle], point: Point) -> Option<Nearest> {
    let is_same_sheet = |a: [f64; 2], b: [f64; 2]| (0..2).all(|axis| (a[axis] - b[axis]).abs() <= ONE_SHEET);
    let mut start = region.get(region.len() / 2)?.centre();
    let mut nearest = nearest_on_sheet(mesh, Place::at(start), point);
    for centre in region.iter().map(|rectangle| rectangle.centre()) {
        if is_same_sheet(start, centre) {
            continue;
        }
        start = centre;
        let other = nearest_on_sheet(mesh, Place::at(start), point);
        if other.distance < nearest.distance {
            nearest = other;
        }
    }
    Some(nearest)
}

/// By Gauss-Newton steps from a place nearby.
fn nearest_on_sheet(mesh: &Mesh, mut place: Place, point: Point) -> Nearest {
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
    Nearest { place, distance: norm(frame.point) }
}
