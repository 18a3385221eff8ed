//! One uniform grid: its size, its edges and its place.

use super::given::Given;
use crate::error::{Result, ensure, nth};
use crate::memory::collect;
use crate::vector::{Point, axpy, bounds, distance, max_abs, scale, sub};
use std::borrow::Cow;
use std::sync::Arc;

/// The most nodes along one direction.
const MAX_SIDE: usize = 1 << 20;
/// The fewest: a closed curve needs the modes up to 1, and one more to show that it is resolved.
pub const MIN_SIDE: usize = 4;
/// The most nodes that a surface may have, its symmetric copies included.
pub const MAX_NODES: usize = 1 << 30;

/// How a grid goes on past its last node in one direction.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Edge {
    /// It ends there, and the density must vanish towards the edge.
    Open,
    /// It repeats, moved by this vector.
    Periodic([f64; 3]),
}

impl Edge {
    /// The grid closes on itself.
    pub const CLOSED: Self = Self::Periodic([0.0; 3]);

    pub(crate) fn shift(self) -> Point {
        match self {
            Self::Open => [0.0; 3],
            Self::Periodic(shift) => shift,
        }
    }
}

/// The part of a whole grid that the caller gave, for messages in the caller's terms.
#[derive(Clone, Copy)]
pub struct View {
    pub size: [usize; 2],
    pub copies: usize,
    /// Whether every other copy of it runs backwards.
    pub mirrored: bool,
}

impl View {
    /// A grid without symmetry.
    pub fn whole(size: [usize; 2]) -> Self {
        Self { size, copies: 1, mirrored: false }
    }

    fn is_reversed(self, iv: usize) -> bool {
        self.mirrored && iv / self.size[1] % 2 == 1
    }

    /// The caller's index, along an axis, of a line of the whole grid.
    pub fn line(self, axis: usize, index: usize) -> usize {
        let within = index % self.size[axis];
        if axis == 1 && self.is_reversed(index) { self.size[1] - 1 - within } else { within }
    }

    /// Whether a row of the whole grid lies next to another copy of the caller's part.
    pub fn is_beside_joint(self, row: usize) -> bool {
        self.copies > 1 && [0, self.size[1] - 1].contains(&(row % self.size[1]))
    }

    /// The caller's name for a node of the whole grid.
    pub fn node(self, iu: usize, iv: usize) -> String {
        let iu = if self.is_reversed(iv) { (self.size[0] - iu) % self.size[0] } else { iu };
        format!("node ({}, {})", nth(iu), nth(self.line(1, iv)))
    }
}

#[derive(Clone)]
pub struct Grid {
    pub nu: usize,
    pub nv: usize,
    pub edges: [Edge; 2],
    /// The normal is this sign times r_u × r_v.
    pub orientation: f64,
    /// The box around its nodes.
    pub corners: [Point; 2],
    /// The enclosed volume, if it is closed.
    pub volume: f64,
    pub given: Option<Arc<Given>>,
}

/// The number of nodes, if the sizes are within the limits.
pub fn check_size(nu: usize, nv: usize) -> Result<usize> {
    ensure!(nu > 0 && nv > 0, InvalidArgument, "nu = {nu}, nv = {nv}; both must be positive");
    ensure!(
        nu <= MAX_SIDE && nv <= MAX_SIDE && nu as u64 * nv as u64 <= MAX_NODES as u64,
        Limit,
        "a grid of {nu} x {nv} nodes is too large; the limits are {MAX_SIDE} a side and {MAX_NODES} in all"
    );
    Ok(nu * nv)
}

/// The centre of a box, in those coordinates in which subtracting it from the box's points costs no rounding; else 0.
pub fn exact_origin([low, high]: [Point; 2]) -> Point {
    std::array::from_fn(
        |c| if high[c] - low[c] < low[c].abs().min(high[c].abs()) { (low[c] + high[c]) / 2.0 } else { 0.0 },
    )
}

impl Grid {
    pub fn new(nu: usize, nv: usize, edges: [Edge; 2]) -> Result<Self> {
        check_size(nu, nv)?;
        ensure!(
            nu.min(nv) >= MIN_SIDE,
            InvalidArgument,
            "nu = {nu}, nv = {nv}; a grid needs at least {MIN_SIDE} nodes each way"
        );
        let shifts = edges.map(Edge::shift);
        ensure!(
            shifts.as_flattened().iter().all(|x| x.is_finite()),
            NotFinite,
            "periods {shifts:?}; pass finite values"
        );
        Ok(Self { nu, nv, edges, orientation: 1.0, corners: [[0.0; 3]; 2], volume: 0.0, given: None })
    }

    pub fn size(&self) -> [usize; 2] {
        [self.nu, self.nv]
    }

    pub fn count(&self) -> usize {
        self.nu * self.nv
    }

    pub fn is_closed(&self) -> bool {
        self.edges == [Edge::CLOSED; 2]
    }

    pub fn diameter(&self) -> f64 {
        distance(self.corners[0], self.corners[1])
    }

    /// What to subtract from the points before a transform.
    pub fn origin(&self) -> Point {
        exact_origin(self.corners)
    }

    /// The translation of a period in u and in v; 0 where the grid is closed or open.
    pub fn shifts(&self) -> [Point; 2] {
        self.edges.map(Edge::shift)
    }

    /// The points less the steady drift of a sheet or pipe.
    pub fn periodic_part<'a>(&self, points: &'a [Point]) -> Result<Cow<'a, [Point]>> {
        if !self.repeats() {
            return Ok(points.into());
        }
        let [along_u, along_v] = self.drift();
        let steady = |k: usize| axpy(along_u, (k % self.nu) as f64, scale(along_v, (k / self.nu) as f64));
        Ok(collect(points.iter().enumerate().map(|(k, &point)| sub(point, steady(k))))?.into())
    }

    /// The mean step in u and in v that the translations of a sheet or pipe bring.
    pub fn drift(&self) -> [Point; 2] {
        [0, 1].map(|axis| scale(self.edges[axis].shift(), 1.0 / self.size()[axis] as f64))
    }

    /// Whether it is a sheet or pipe, which has periodic images.
    pub fn repeats(&self) -> bool {
        self.drift() != [[0.0; 3]; 2]
    }

    /// The index within the grid of the node (du, dv) away from (iu, iv), unless that is past an open edge.
    #[inline]
    pub fn neighbour(&self, iu: usize, iv: usize, [du, dv]: [i32; 2]) -> Option<usize> {
        let step = |index: usize, by: i32, n: usize, edge: Edge| match index.wrapping_add_signed(by as isize) {
            inside if inside < n => Some(inside),
            _ if edge == Edge::Open => None,
            outside => Some(if by < 0 { outside.wrapping_add(n) } else { outside - n }),
        };
        Some(step(iu, du, self.nu, self.edges[0])? + self.nu * step(iv, dv, self.nv, self.edges[1])?)
    }

    /// The point of that node, in the period where it lies.
    pub fn point_beside(&self, points: &[Point], node: [usize; 2], step: [i32; 2]) -> Option<Point> {
        let periods = |axis: usize| (node[axis] as i32 + step[axis]).div_euclid(self.size()[axis] as i32).into();
        let point = points[self.neighbour(node[0], node[1], step)?];
        Some((0..2).fold(point, |point, axis| axpy(self.edges[axis].shift(), periods(axis), point)))
    }

    /// The longer of the steps from a node to the next in u and in v.
    pub fn longer_side(&self, points: &[Point], node: [usize; 2]) -> f64 {
        let side = |step| Some(distance(points[node[0] + self.nu * node[1]], self.point_beside(points, node, step)?));
        [[1, 0], [0, 1]].into_iter().filter_map(side).fold(0.0, f64::max)
    }

    /// Finds the box around the points.
    pub fn locate(&mut self, points: &[Point]) -> Result<()> {
        self.corners = bounds(points.iter().copied());
        let size = max_abs(&sub(self.corners[1], self.corners[0]));
        ensure!(size > 0.0, Geometry, "all nodes of xyz are the same point; fill xyz before the call");
        ensure!(
            (1e-20..=1e20).contains(&size),
            Limit,
            "xyz spans {size:e}; choose units in which it spans 1e-20 to 1e20"
        );
        Ok(())
    }

    /// The points of this closed grid less its origin.
    pub fn centred(&self, points: &[Point]) -> Result<Vec<Point>> {
        let origin = self.origin();
        collect(points.iter().map(|&point| sub(point, origin)))
    }
}
