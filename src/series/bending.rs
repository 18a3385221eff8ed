//! How much a surface bends within a cell, which decides how its series behaves.

use crate::grid::Grid;
use crate::simd::Lanes;
use crate::vector::{Point, add, axpy, dot, scale, sub};

/// The second derivative of the surface with respect to length, times the longest side of a cell.
///
/// Its normal part is the curvature, and its tangential part the change in the grid's spacing. The terms of the series
/// grow with both. The second derivatives are r_uu, r_uv and r_vv.
#[inline(always)]
pub fn bending<V: Lanes>([along_u, along_v]: [[V; 3]; 2], [uu, uv, vv]: [[V; 3]; 3]) -> V {
    let square_u = dot(along_u, along_u);
    let square_v = dot(along_v, along_v);
    let product = dot(along_u, along_v);
    // Across u, the direction is v less `slant` times u.
    let over_u = V::splat(1.0) / square_u;
    let slant = product * over_u;
    let over_across = V::splat(1.0) / (square_v - slant * product);
    let mixed = axpy(uu, -slant, uv);
    let across = axpy(add(mixed, uv), -slant, vv);
    let second = dot(uu, uu) * over_u * over_u
        + dot(mixed, mixed).times(2.0) * over_u * over_across
        + dot(across, across) * over_across * over_across;
    // A sheared cell has the same lattice as one whose longer side is moved along the shorter.
    let shorter = square_u.lesser(square_v);
    let steps = (product / shorter).nearest();
    let longer = square_u.greater(square_v) + steps * (steps * shorter - product.times(2.0));
    (second * longer.greater(shorter)).root()
}

/// `bending` at `count` nodes of a row from one on, from the differences of their neighbours; 0 on an open edge.
#[inline(always)]
pub fn bending_at<V: Lanes>(grid: &Grid, points: &[Point], [first, iv]: [usize; 2], count: usize) -> V {
    const STEPS: [[i32; 2]; 7] = [[0, 0], [1, 0], [-1, 0], [0, 1], [0, -1], [1, 1], [-1, -1]];
    let mut around = [[V::zero(); 3]; STEPS.len()];
    let mut is_known = V::splat(1.0);
    let is_inside = first > 0 && first + V::N < grid.nu && (1..grid.nv - 1).contains(&iv);
    for (lanes, [du, dv]) in around.iter_mut().zip(STEPS) {
        if is_inside {
            let start = (first + grid.nu * iv).wrapping_add_signed(du as isize + grid.nu as isize * dv as isize);
            let own = &points[start..][..V::N];
            for (c, lane) in (0..3 * V::N).map(|k| (k / V::N, k % V::N)) {
                lanes[c].lanes_mut()[lane] = own[lane][c];
            }
            continue;
        }
        for lane in 0..count {
            match grid.point_beside(points, [first + lane, iv], [du, dv]) {
                Some(point) => (0..3).for_each(|c| lanes[c].lanes_mut()[lane] = point[c]),
                None => is_known.lanes_mut()[lane] = 0.0,
            }
        }
    }
    let twice = add(around[0], around[0]);
    let uu = sub(add(around[1], around[2]), twice);
    let vv = sub(add(around[3], around[4]), twice);
    let diagonal = sub(add(around[5], around[6]), twice);
    let half = V::splat(0.5);
    let tangents = [scale(sub(around[1], around[2]), half), scale(sub(around[3], around[4]), half)];
    V::select(half.below(is_known), bending(tangents, [uu, scale(sub(diagonal, add(uu, vv)), half), vv]), V::zero())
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
