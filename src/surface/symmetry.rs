//! Field periods and stellarator symmetry: how a part of a torus makes the whole.
//!
//! A field period repeats under a turn about the z axis. Stellarator symmetry is the half turn about the x
//! axis, (x, y, z) to (x, -y, -z), which reverses both angles. Vectors turn with the surface, so their
//! Cartesian components are not periodic.

use crate::error::{Error, Result, Status, ensure};
use crate::memory::zeros;
use crate::vector::Point;
use std::f64::consts::TAU;

const MAX_PERIODS: usize = 4096;

/// The part of a torus that a grid covers. Its u counts the poloidal angle θ = 2π iu/nu and its v the toroidal one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Domain {
    /// All of it: φ = 2π iv/nv.
    Whole,
    /// One field period: φ = 2π iv/(periods nv).
    Period,
    /// Half a period of a stellarator-symmetric torus, at the centres of its cells: φ = π (iv + ½)/(periods nv).
    HalfPeriod,
}

#[derive(Clone, Copy)]
pub struct Symmetry {
    periods: usize,
    mirrored: bool,
    /// The turn from one period to the next, with the sign of the direction in which v runs.
    turn: f64,
}

/// How a row of the whole grid comes from a row of the caller's part.
struct Image {
    row: usize,
    mirrored: bool,
    sin: f64,
    cos: f64,
}

impl Image {
    /// What multiplies component `from` at the caller's node in component `to` at its image.
    fn factor(&self, components: usize, parity: f64, to: usize, from: usize) -> f64 {
        let (sign, flip) = if self.mirrored { (parity, -1.0) } else { (1.0, 1.0) };
        let matrix = [[self.cos, -self.sin * flip, 0.0], [self.sin, self.cos * flip, 0.0], [0.0, 0.0, flip]];
        if components == 1 { sign } else { sign * matrix[to][from] }
    }

    fn node(&self, nu: usize, iu: usize) -> usize {
        nu * self.row + if self.mirrored { (nu - iu) % nu } else { iu }
    }
}

impl Symmetry {
    pub const NONE: Self = Self { periods: 1, mirrored: false, turn: 0.0 };

    /// Checks the size of the whole torus of which a grid covers `domain`.
    pub fn check_size(nu: usize, nv: usize, periods: usize, domain: Domain) -> Result<()> {
        ensure!((1..=MAX_PERIODS).contains(&periods), InvalidArgument, "periods = {periods}; pass 1 to {MAX_PERIODS}");
        super::check_size(nu, nv.saturating_mul([1, periods, 2 * periods][domain as usize])).map(drop)
    }

    pub fn new(periods: usize, domain: Domain, nu: usize, points: &[Point]) -> Result<Self> {
        Self::check_size(nu, points.len() / nu, periods, domain)?;
        if domain == Domain::Whole {
            return Ok(Self::NONE);
        }
        let swept: f64 = match points.len() > nu {
            true => points.iter().zip(&points[nu..]).map(|(a, b)| a[0] * b[1] - a[1] * b[0]).sum(),
            false => points.iter().map(|point| point[1]).sum(),
        };
        Ok(Self { periods, mirrored: domain == Domain::HalfPeriod, turn: (TAU / periods as f64).copysign(swept) })
    }

    /// How many copies of the caller's part make the whole.
    pub fn copies(self) -> usize {
        self.periods * (1 + usize::from(self.mirrored))
    }

    pub fn is_mirrored(self) -> bool {
        self.mirrored
    }

    /// Where the first row of a whole grid of `new` rows lies among `old` rows.
    pub fn first_row(self, old: usize, new: usize) -> f64 {
        if self.mirrored { (old as f64 / new as f64 - 1.0) / 2.0 } else { 0.0 }
    }

    /// Adds to a fault of the whole grid what it says about the part.
    pub fn explain(self, error: Error) -> Error {
        if error.status() != Status::Geometry || self.copies() == 1 {
            return error;
        }
        let part = if self.mirrored { "half periods, cell-centred in v and starting at theta = 0," } else { "periods" };
        let hint = format!("as {} {part} about the z axis, with u poloidal and v toroidal: ", self.copies());
        error.after(&hint)
    }

    fn image(self, rows: usize, row: usize) -> Image {
        let per_period = rows * (1 + usize::from(self.mirrored));
        let (period, row) = (row / per_period, row % per_period);
        let mirrored = row >= rows;
        let (sin, cos) = (self.turn * ((period + usize::from(mirrored)) % self.periods) as f64).sin_cos();
        Image { row: if mirrored { per_period - 1 - row } else { row }, mirrored, sin, cos }
    }

    /// Calls `visit(own, factor)` for each value of the caller's part that adds to value `whole` of the whole.
    ///
    /// The part has `size` nodes, a node has 1 or 3 `components`, and `parity` is the sign under the half turn.
    pub fn sources(
        self,
        size: [usize; 2],
        components: usize,
        parity: f64,
        whole: usize,
        mut visit: impl FnMut(usize, f64),
    ) {
        if self.copies() == 1 {
            return visit(whole, 1.0);
        }
        let (node, to) = (whole / components, whole % components);
        let image = self.image(size[1], node / size[0]);
        for from in 0..components {
            visit(image.node(size[0], node % size[0]) * components + from, image.factor(components, parity, to, from));
        }
    }

    /// The reverse of `sources`: calls `visit(whole, factor)` for each value of the whole that `own` adds to.
    pub fn images(
        self,
        size: [usize; 2],
        components: usize,
        parity: f64,
        own: usize,
        mut visit: impl FnMut(usize, f64),
    ) {
        if self.copies() == 1 {
            return visit(own, 1.0);
        }
        let (iu, iv, from) = (own / components % size[0], own / components / size[0], own % components);
        for copy in 0..self.copies() {
            let row = copy * size[1] + if self.mirrored && copy % 2 == 1 { size[1] - 1 - iv } else { iv };
            let image = self.image(size[1], row);
            let node = size[0] * row + image.node(size[0], iu) % size[0];
            (0..components).for_each(|to| visit(node * components + to, image.factor(components, parity, to, from)));
        }
    }

    /// A field on the part carried to the whole, or with `transpose` the reverse map. A value has `width` doubles.
    pub fn unfold(
        self,
        nu: usize,
        [components, width]: [usize; 2],
        parity: f64,
        transpose: bool,
        field: &[f64],
    ) -> Result<Vec<f64>> {
        let per_node = components * width;
        let part = if transpose { field.len() / self.copies() } else { field.len() };
        let rows = part / (nu * per_node);
        let mut result = zeros::<f64>(if transpose { part } else { part * self.copies() })?;
        for row in 0..rows * self.copies() {
            let image = self.image(rows, row);
            for (to, from) in (0..components * components).map(|k| (k / components, k % components)) {
                let factor = image.factor(components, parity, to, from);
                for (iu, k) in (0..nu).flat_map(|iu| (0..width).map(move |k| (iu, k))) {
                    let whole = (nu * row + iu) * per_node + to * width + k;
                    let own = image.node(nu, iu) * per_node + from * width + k;
                    let (write, read) = if transpose { (own, whole) } else { (whole, own) };
                    result[write] += factor * field[read];
                }
            }
        }
        Ok(result)
    }

    pub fn unfold_points(self, nu: usize, points: &[Point]) -> Result<Vec<Point>> {
        crate::memory::copy(self.unfold(nu, [3, 1], 1.0, false, points.as_flattened())?.as_chunks().0)
    }
}
