//! Where a range of the nodes lies, and which rows of each body their corrections can reach.

use crate::body::Chart;
use crate::error::Result;
use crate::grid::Band;
use crate::grid::spline::{MAX_SUPPORT, RATIO};
use crate::memory::{grow, zeros};
use crate::surface::Surface;
use crate::vector::{Point, add, bounds, distance, scale, sub};
use std::ops::Range;

/// The nodes in one ball. So many in a row are about as long as a near field is wide.
const BALL_NODES: usize = 32;
/// The rows that are read beyond those within reach: half a spline's support, and the border of a level's region. That is
/// a spacing or two of a lattice that is no coarser than the nodes, and twice as much is held.
const MARGIN: usize = MAX_SUPPORT / (2 * RATIO) + 4;

struct Ball {
    centre: Point,
    radius: f64,
}

/// Balls that cover some of the caller's nodes.
pub struct Cover(Vec<Ball>);

impl Cover {
    /// `origin` is the atlas's.
    pub fn new(surface: &Surface, origin: Point, nodes: &Range<usize>) -> Result<Self> {
        let mut balls = Vec::new();
        for member in surface.bodies.iter() {
            for points in member.nodes.points[member.own_part(nodes)].chunks(BALL_NODES) {
                let [low, high] = bounds(points.iter().map(|&point| sub(point, origin)));
                grow(&mut balls, 1)?;
                balls.push(Ball { centre: scale(add(low, high), 0.5), radius: distance(low, high) / 2.0 });
            }
        }
        Ok(Self(balls))
    }

    /// The rows of a body that come within a `reach` of them. A level may read a pole, so a sphere-like body is held whole
    /// or not at all, and an open one, which is the only body, whole.
    pub fn band(&self, chart: &Chart, reach: f64) -> Result<Band> {
        if !chart.grid.is_closed() {
            return Ok(Band::uniform(true));
        }
        if chart.sphere.is_some() {
            return Ok(Band::uniform(self.0.iter().any(|ball| chart.tree.reaches(ball.centre, ball.radius + reach))));
        }
        let nv = chart.grid.nv;
        let mut is_reached = zeros::<bool>(nv)?;
        let mut leaves = Vec::new();
        for ball in &self.0 {
            chart.tree.near(ball.centre, ball.radius + reach, &mut leaves)?;
            leaves.iter().for_each(|leaf| is_reached[leaf.first[1]..leaf.end[1]].fill(true));
        }
        let mut is_held = zeros::<bool>(nv)?;
        for row in (0..nv).filter(|&row| is_reached[row]) {
            for step in 0..=MARGIN.min(nv) {
                is_held[(row + step) % nv] = true;
                is_held[(row + nv - step) % nv] = true;
            }
        }
        Ok(if is_held.contains(&false) { Band(is_held) } else { Band::uniform(true) })
    }
}
