//! How much a surface bends within a cell, which decides how its series behaves.

use crate::grid::Grid;
use crate::vector::{Point, add, axpy, dot, scale, sub};

/// The second derivative of the surface with respect to length, times the longest side of a cell.
///
/// Its normal part is the curvature, and its tangential part the change in the grid's spacing. The terms of the series
/// grow with both. The second derivatives are r_uu, r_uv and r_vv.
#[inline]
pub fn bending([along_u, along_v]: [Point; 2], [uu, uv, vv]: [Point; 3]) -> f64 {
    let square_u = dot(along_u, along_u);
    let square_v = dot(along_v, along_v);
    let product = dot(along_u, along_v);
    // Across u, the direction is v less `slant` times u.
    let over_u = 1.0 / square_u;
    let slant = product * over_u;
    let over_across = 1.0 / (square_v - slant * product);
    let mixed = axpy(uu, -slant, uv);
    let across = axpy(add(mixed, uv), -slant, vv);
    let second = dot(uu, uu) * over_u * over_u
        + 2.0 * dot(mixed, mixed) * over_u * over_across
        + dot(across, across) * over_across * over_across;
    // A sheared cell has the same lattice as one whose longer side is moved along the shorter.
    let shorter = square_u.min(square_v);
    let steps = f64::from((product.abs() / shorter + 0.5) as i32);
    let longer = square_u.max(square_v) - 2.0 * steps * product.abs() + steps * steps * shorter;
    (second * longer.max(shorter)).sqrt()
}

/// `bending` at a node, from the differences of its neighbours; 0 on an open edge.
#[inline]
pub fn bending_at(grid: &Grid, points: &[Point], node: [usize; 2]) -> f64 {
    let own = node[0] + grid.nu * node[1];
    let is_inside = (1..grid.nu - 1).contains(&node[0]) && (1..grid.nv - 1).contains(&node[1]);
    let mut around = [[0.0; 3]; 6];
    for (step, [du, dv]) in around.iter_mut().zip([[1, 0], [-1, 0], [0, 1], [0, -1], [1, 1], [-1, -1]]) {
        let point = match is_inside {
            true => Some(points[own.wrapping_add_signed(du as isize + grid.nu as isize * dv as isize)]),
            false => grid.point_beside(points, node, [du, dv]),
        };
        let Some(point) = point else { return 0.0 };
        *step = sub(point, points[own]);
    }
    let [uu, vv, diagonal] = [add(around[0], around[1]), add(around[2], around[3]), add(around[4], around[5])];
    let tangents = [scale(sub(around[0], around[1]), 0.5), scale(sub(around[2], around[3]), 0.5)];
    bending(tangents, [uu, scale(sub(diagonal, add(uu, vv)), 0.5), vv])
}

/// One over the number of cells within which the area element at a node of a closed grid changes by its own size.
pub fn area_rate(grid: &Grid, areas: &[f64], [iu, iv]: [usize; 2]) -> f64 {
    let own = areas[iu + grid.nu * iv];
    let along = |step: [i32; 2]| {
        let [after, before] =
            [step, step.map(|by| -by)].map(|step| grid.neighbour(iu, iv, step).map_or(own, |node| areas[node]));
        ((after - before).abs() / (2.0 * own)).max(((after + before - 2.0 * own).abs() / own).sqrt())
    };
    along([1, 0]).max(along([0, 1]))
}
