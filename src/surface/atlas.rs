//! The charts of all bodies in common coordinates, and a tree to find the bodies near a point.

use crate::body::{Body, Chart};
use crate::engine::Engine;
use crate::error::Result;
use crate::grid::exact_origin;
use crate::memory::{collect, grow, reserved};
use crate::vector::{Point, bounds, dot, max_abs, sub};
use std::sync::Arc;

pub struct Atlas {
    /// All coordinates of the charts are relative to this point, which keeps a distant surface's digits.
    pub origin: Point,
    /// The largest of those coordinates.
    pub extent: f64,
    pub charts: Vec<Arc<Chart>>,
    /// In depth-first order.
    groups: Vec<Group>,
}

/// Some bodies.
struct Group {
    /// The box around their nodes.
    corners: [Point; 2],
    /// The longest side of any of their cells.
    side: f64,
    /// The body, if there is only one.
    body: Option<usize>,
    /// The index of the first group that is not part of this one.
    next: usize,
}

impl Atlas {
    pub fn new(engine: Engine, bodies: &[&Body], corners: [Point; 2]) -> Result<Self> {
        let origin = exact_origin(corners);
        let extent = max_abs(corners.map(|corner| sub(corner, origin)).as_flattened());
        let mut charts = reserved(bodies.len())?;
        for body in bodies {
            engine.checkpoint()?;
            charts.push(Arc::new(Chart::new(engine, body, origin)?));
        }
        let mut atlas = Self { origin, extent, charts, groups: reserved(2 * bodies.len())? };
        atlas.add_group(&mut collect(0..bodies.len())?);
        Ok(atlas)
    }

    /// Adds the group of these bodies, and then its halves along its longest direction.
    fn add_group(&mut self, bodies: &mut [usize]) {
        let charts = || bodies.iter().map(|&body| &self.charts[body]);
        let corners = bounds(charts().flat_map(|chart| chart.grid.corners));
        let side = charts().map(|chart| max_abs(&chart.tree.sides())).fold(0.0, f64::max);
        let index = self.groups.len();
        self.groups.push(Group { corners, side, body: (bodies.len() == 1).then(|| bodies[0]), next: 0 });
        if bodies.len() > 1 {
            let lengths = sub(corners[1], corners[0]);
            let axis = (0..3).max_by(|&a, &b| lengths[a].total_cmp(&lengths[b])).unwrap_or(0);
            let place = |body: usize| self.charts[body].grid.corners.iter().map(|corner| corner[axis]).sum::<f64>();
            let middle = bodies.len() / 2;
            bodies.select_nth_unstable_by(middle, |&a, &b| place(a).total_cmp(&place(b)));
            let (first, second) = bodies.split_at_mut(middle);
            self.add_group(first);
            self.add_group(second);
        }
        self.groups[index].next = self.groups.len();
    }

    /// Replaces `found` by the bodies that may come within so many of their own longest cell sides of a point.
    pub fn bodies_near(&self, point: Point, cells: f64, found: &mut Vec<usize>) -> Result<()> {
        found.clear();
        let mut index = 0;
        while let Some(group) = self.groups.get(index) {
            let [low, high] = group.corners;
            let gap = [0, 1, 2].map(|c| (low[c] - point[c]).max(point[c] - high[c]).max(0.0));
            // Between its nodes a body can bulge out of their box, by less than a cell.
            let is_near = dot(gap, gap) <= ((cells + 1.0) * group.side).powi(2);
            if let Some(body) = group.body.filter(|_| is_near) {
                grow(found, 1)?;
                found.push(body);
            }
            index = if is_near { index + 1 } else { group.next };
        }
        Ok(())
    }
}
