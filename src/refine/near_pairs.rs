//! Sources that lie far nearer to each other than their spacing, as they do across a narrow gap between like grids.
//!
//! A target leaves only one source out of its far sum. The other's term is then huge, and the row takes it back through
//! the density's splines. So that term multiplies the error of those splines, and round-off.

use crate::body::Chart;
use crate::engine::Engine;
use crate::error::Result;
use crate::far::Sources;
use crate::grid::tree::Patch;
use crate::memory::{collect, copy, grow, zeros};
use crate::vector::{Point, bounds, dot, sub};
use std::ops::Range;
use std::sync::Arc;

/// A source is near within this share of the root of its area, where its term in a double layer is twice the density.
const NEAR: f64 = 0.2;
/// The most points in a part of the search tree that is not split.
const LEAF: usize = 16;
/// So many sources take a few milliseconds, after which the call may be cancelled.
const BETWEEN_CHECKS: usize = 1 << 16;
const LEAVES_BETWEEN_CHECKS: usize = 1 << 12;
/// The cosine of a right angle, with room for the normal to turn between the nodes.
const FOLDED: f64 = 0.2;

/// A source's area, and its distance from another source.
#[derive(Clone, Copy)]
pub struct NearPair {
    pub area: f64,
    pub distance: f64,
}

/// For each body, the pair in which one of its sources fills the widest solid angle, if any is near.
pub fn near_pairs(engine: Engine, charts: &[Arc<Chart>], sources: &Sources) -> Result<Vec<Option<NearPair>>> {
    let points = &sources.nodes.points;
    let suspects = match charts {
        [chart] if chart.sphere.is_none() => sources_in_folds(engine, chart, sources)?,
        _ => collect(0..points.len())?,
    };
    let tree = SearchTree::new(engine, points, copy(&suspects)?)?;
    let mut pairs = collect(sources.bodies.iter().map(|_| None))?;
    for (pair, body) in pairs.iter_mut().zip(&sources.bodies) {
        let [first, end] = [body.range.start, body.range.end].map(|bound| suspects.partition_point(|&s| s < bound));
        let own = suspects[first..end].iter().filter(|&&source| sources.twin(source) == source);
        *pair = widest(engine, &tree, sources, own.map(|&source| (points[source], source)))?;
    }
    Ok(pairs)
}

/// In order, the sources of a lone uniform grid that may face another of its sheets. Two such sheets have opposite
/// normals, so one of them is at a right angle or more to any direction. This spares most of the search.
fn sources_in_folds(engine: Engine, chart: &Chart, sources: &Sources) -> Result<Vec<usize>> {
    let body = &sources.bodies[0];
    let normal = |[iu, iv]: [usize; 2]| {
        sources.nodes.normals[body.at_node(iu + chart.grid.nu * iv).expect("a uniform grid's sources keep its nodes")]
    };
    let mut suspects = Vec::new();
    let mut neighbours = Vec::new();
    for (count, leaf) in chart.tree.leaves().enumerate() {
        if count % LEAVES_BETWEEN_CHECKS == 0 {
            engine.checkpoint()?;
        }
        chart.tree.neighbours(leaf, &mut neighbours)?;
        let own = normal([0, 1].map(|axis| (leaf.first[axis] + leaf.end[axis]) / 2));
        if neighbours.iter().flat_map(Patch::nodes).any(|node| dot(normal(node), own) < FOLDED) {
            for source in body.around(leaf.first, leaf.end) {
                grow(&mut suspects, 1)?;
                suspects.push(source);
            }
        }
    }
    suspects.sort_unstable();
    Ok(suspects)
}

/// The same among some targets, for the sources that their far sums keep. Each is given as its point and its partner.
pub fn near_pair_at_targets(
    engine: Engine,
    sources: &Sources,
    targets: impl Iterator<Item = (Point, usize)>,
) -> Result<Option<NearPair>> {
    let tree = SearchTree::new(engine, &sources.nodes.points, collect(0..sources.count())?)?;
    widest(engine, &tree, sources, targets)
}

/// Each point comes with a source, which gives the pair its area and does not count as near.
fn widest(
    engine: Engine,
    tree: &SearchTree,
    sources: &Sources,
    points: impl Iterator<Item = (Point, usize)>,
) -> Result<Option<NearPair>> {
    let mut pair = None;
    let mut square_per_area = NEAR * NEAR;
    for (count, (point, source)) in points.enumerate() {
        if count % BETWEEN_CHECKS == 0 {
            engine.checkpoint()?;
        }
        // The sources at a pole are left out together.
        let is_other = |other: usize| sources.twin(other) != sources.twin(source);
        let area = sources.area_with_twins(source);
        if let Some(square) = tree.nearest(point, square_per_area * area, is_other) {
            square_per_area = square / area;
            pair = Some(NearPair { area, distance: square.sqrt() });
        }
    }
    Ok(pair)
}

/// A k-d tree. Each part is a range of `order`, split at its middle by the plane that is stored there.
struct SearchTree<'a> {
    points: &'a [Point],
    order: Vec<usize>,
    axes: Vec<u8>,
}

impl<'a> SearchTree<'a> {
    /// Over the `chosen` points.
    fn new(engine: Engine, points: &'a [Point], chosen: Vec<usize>) -> Result<Self> {
        let mut tree = Self { points, axes: zeros(chosen.len())?, order: chosen };
        tree.split(engine, 0..tree.order.len())?;
        Ok(tree)
    }

    /// Halves a part across its longest side, and so on down.
    fn split(&mut self, engine: Engine, part: Range<usize>) -> Result<()> {
        if part.len() <= LEAF {
            return Ok(());
        }
        if part.len() >= BETWEEN_CHECKS {
            engine.checkpoint()?;
        }
        let points = self.points;
        let own = &mut self.order[part.clone()];
        // A few of its points show which side that is.
        let [low, high] = bounds(own.iter().step_by(own.len() / LEAF).map(|&index| points[index]));
        let sides = sub(high, low);
        let axis = (0..3).max_by(|&a, &b| sides[a].total_cmp(&sides[b])).unwrap_or(0);
        own.select_nth_unstable_by(part.len() / 2, |&a, &b| points[a][axis].total_cmp(&points[b][axis]));
        let middle = part.start + part.len() / 2;
        self.axes[middle] = axis as u8;
        self.split(engine, part.start..middle)?;
        self.split(engine, middle + 1..part.end)
    }

    /// The least squared distance from a point to those that count, if it is below a limit.
    fn nearest(&self, point: Point, limit: f64, counts: impl Fn(usize) -> bool) -> Option<f64> {
        let mut least = limit;
        self.search(0..self.order.len(), point, &counts, &mut least);
        (least < limit).then_some(least)
    }

    fn search(&self, part: Range<usize>, point: Point, counts: &impl Fn(usize) -> bool, least: &mut f64) {
        let mut visit = |index: usize| {
            let offset = sub(self.points[index], point);
            if dot(offset, offset) < *least && counts(index) {
                *least = dot(offset, offset);
            }
        };
        if part.len() <= LEAF {
            return self.order[part].iter().copied().for_each(visit);
        }
        let middle = part.start + part.len() / 2;
        visit(self.order[middle]);
        let axis = usize::from(self.axes[middle]);
        let beyond = point[axis] - self.points[self.order[middle]][axis];
        let [below, above] = [part.start..middle, middle + 1..part.end];
        let [own, other] = if beyond < 0.0 { [below, above] } else { [above, below] };
        self.search(own, point, counts, least);
        if beyond * beyond < *least {
            self.search(other, point, counts, least);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tree_finds_what_a_plain_search_finds() {
        // Multiples of three roots scatter the points, and the rounding puts many on the planes that split them.
        let scattered = |k: usize| [2f64, 3.0, 5.0].map(|x| ((k as f64 * x.sqrt()).fract() * 8.0 * x).round());
        let points: Vec<Point> = (0..700).map(scattered).collect();
        let tree = Engine::call(1, |engine| SearchTree::new(engine, &points, (0..points.len()).collect())).unwrap();
        for (index, &point) in points.iter().enumerate() {
            let others = points.iter().enumerate().filter(|other| other.0 != index);
            let least = others.map(|(_, &other)| dot(sub(other, point), sub(other, point))).fold(f64::MAX, f64::min);
            for limit in [2.5, 10.0, 1e9] {
                assert_eq!(tree.nearest(point, limit, |other| other != index), (least < limit).then_some(least));
            }
        }
    }
}
