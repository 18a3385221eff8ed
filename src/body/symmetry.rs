//! Field periods and stellarator symmetry: how a part of a torus makes the whole.
//!
//! A field period repeats under a turn about the z axis. Stellarator symmetry is the half turn about the x
//! axis, (x, y, z) to (x, -y, -z), which reverses both angles. Vectors turn with the surface, so their
//! Cartesian components are not periodic. One plane of a tokamak is a period of one row, and is swept round the
//! axis in as many periods as make its cells about square.

use crate::error::{Error, Result, Status, ensure};
use crate::grid::{MIN_SIDE, View, check_size};
use crate::memory::zeros;
use crate::vector::{Point, distance};
use std::f64::consts::TAU;
use std::fmt;

const MAX_PERIODS: usize = 4096;
/// The fewest rows of a swept plane: more than the widest stencil spans.
const MIN_SWEEP: usize = 16;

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

impl Domain {
    /// How many such parts make the torus.
    pub(crate) fn copies(self, periods: usize) -> usize {
        Part::new(periods, self).copies()
    }
}

/// What a symmetry must know of a field.
#[derive(Clone, Copy)]
pub struct FieldKind {
    /// 1 for a scalar, and 3 for a vector.
    pub components: usize,
    /// The doubles in a component.
    pub value_doubles: usize,
    /// Its sign under the half turn.
    pub parity: f64,
}

impl FieldKind {
    const POINTS: Self = Self { components: 3, value_doubles: 1, parity: 1.0 };

    /// The doubles at a node.
    pub fn doubles(self) -> usize {
        self.components * self.value_doubles
    }
}

/// A part of which copies make a torus.
#[derive(Clone, Copy, PartialEq)]
struct Part {
    periods: usize,
    mirrored: bool,
}

impl Part {
    const WHOLE: Self = Self { periods: 1, mirrored: false };

    fn new(periods: usize, domain: Domain) -> Self {
        if domain == Domain::Whole { Self::WHOLE } else { Self { periods, mirrored: domain == Domain::HalfPeriod } }
    }

    fn copies(self) -> usize {
        self.periods * (1 + usize::from(self.mirrored))
    }
}

#[derive(Clone, Copy)]
pub struct Symmetry {
    /// The part that the caller named.
    named: Part,
    /// The part that its rows are taken for: the same, but for a swept plane.
    part: Part,
    /// 1 if v runs with the angle about the z axis, and -1 if against it.
    sense: f64,
}

/// How a row of the whole grid comes from a row of the caller's part.
pub struct Image {
    row: usize,
    mirrored: bool,
    sin: f64,
    cos: f64,
}

impl Image {
    /// What multiplies component `from` at the caller's node in component `to` at its image.
    pub fn factor(&self, kind: FieldKind, to: usize, from: usize) -> f64 {
        let (sign, flip) = if self.mirrored { (kind.parity, -1.0) } else { (1.0, 1.0) };
        let matrix = [[self.cos, -self.sin * flip, 0.0], [self.sin, self.cos * flip, 0.0], [0.0, 0.0, flip]];
        if kind.components == 1 { sign } else { sign * matrix[to][from] }
    }

    /// The caller's node of which column `iu` is the image.
    pub fn node(&self, nu: usize, iu: usize) -> usize {
        nu * self.row + if self.mirrored { (nu - iu) % nu } else { iu }
    }
}

impl Symmetry {
    pub const NONE: Self = Self { named: Part::WHOLE, part: Part::WHOLE, sense: 1.0 };

    /// Checks the size of the whole torus of which a grid covers `domain`.
    pub fn check_size(nu: usize, nv: usize, periods: usize, domain: Domain) -> Result<()> {
        ensure!((1..=MAX_PERIODS).contains(&periods), InvalidArgument, "periods = {periods}; pass 1 to {MAX_PERIODS}");
        Self::check_part([nu, nv], Part::new(periods, domain))
    }

    fn check_part([nu, nv]: [usize; 2], part: Part) -> Result<()> {
        check_size(nu, nv)?;
        let least = MIN_SIDE.div_ceil(part.copies());
        ensure!(
            nu >= MIN_SIDE && (nv >= least || nv == 1),
            InvalidArgument,
            "nu = {nu}, nv = {nv}; a grid needs at least {MIN_SIDE} nodes in u and {least} in v, or nv = 1 for a tokamak"
        );
        let whole = check_size(nu, nv.saturating_mul(part.copies()));
        whole.map(drop).map_err(|error| error.after(&format!("with {} copies of {nu} x {nv} nodes, ", part.copies())))
    }

    pub fn new(periods: usize, domain: Domain, size: [usize; 2], points: &[Point]) -> Result<Self> {
        Self::check_size(size[0], size[1], periods, domain)?;
        let named = Part::new(periods, domain);
        let angle: f64 = match size[1] {
            // One row shows a direction only on a half period, by its side of the plane of symmetry.
            1 if !named.mirrored => 0.0,
            1 => points.iter().map(|point| point[1]).sum(),
            _ if named == Part::WHOLE => 0.0,
            _ => points.iter().zip(&points[size[0]..]).map(|(a, b)| a[0] * b[1] - a[1] * b[0]).sum(),
        };
        Self { named, part: named, sense: 1f64.copysign(angle) }.for_rows(size, &points[..size[0]])
    }

    /// The symmetry of the same part on a grid of `size`. `section` is a row of the surface, on any grid.
    pub fn for_rows(self, size: [usize; 2], section: &[Point]) -> Result<Self> {
        Self::check_part(size, self.named)?;
        if size[1] > 1 || !(self.is_swept() || self.named.copies() < MIN_SIDE) {
            return Ok(Self { part: self.named, ..self });
        }
        let perimeter: f64 = (0..section.len()).map(|k| distance(section[k], section[(k + 1) % section.len()])).sum();
        let radius = section.iter().map(|point| point[0].hypot(point[1])).fold(0.0, f64::max);
        let square = (TAU * radius / perimeter * size[0] as f64) as usize;
        let periods = square.clamp(MIN_SWEEP, MAX_PERIODS).next_multiple_of(2 * self.named.copies());
        Ok(Self { part: Part { periods, mirrored: false }, ..self })
    }

    /// Refuses to join parts whose fields have different symmetries.
    pub fn check_same(self, other: Self) -> Result<()> {
        ensure!(
            self.named == other.named && self.is_swept() == other.is_swept(),
            Unsupported,
            "one surface is {self} and another {other}; join surfaces with the same periods and domain"
        );
        Ok(())
    }

    /// How many copies of the caller's nodes make the whole.
    pub fn copies(self) -> usize {
        self.part.copies()
    }

    /// Whether fields have a parity.
    pub fn is_mirrored(self) -> bool {
        self.part.mirrored
    }

    pub fn periods(self) -> usize {
        self.part.periods
    }

    /// Whether the caller gave one plane of a tokamak.
    pub fn is_swept(self) -> bool {
        self.part != self.named
    }

    /// The rows of the whole grid that each of the caller's stands for within its domain.
    pub fn rows_per_plane(self) -> f64 {
        (self.part.copies() / self.named.copies()) as f64
    }

    /// The toroidal angle, in turns, of the first row of a whole grid of `rows`.
    pub fn first_row(self, rows: usize) -> f64 {
        if self.named.mirrored { 0.5 * self.rows_per_plane() / rows as f64 } else { 0.0 }
    }

    /// Where row `index` of a grid of `size` rows over the caller's domain lies, on a whole grid of `rows`. It is a
    /// fraction of whole numbers, so that rows that coincide do so exactly.
    pub fn place_of_row(self, index: usize, size: usize, rows: usize) -> (i64, i64) {
        let centred = i64::from(self.named.mirrored);
        let whole = (size * self.named.copies()) as i64;
        let first = centred * self.rows_per_plane() as i64 * whole;
        ((2 * index as i64 + centred) * rows as i64 - first, 2 * whole)
    }

    /// How the caller sees a whole grid of `size`.
    pub fn view(self, [nu, nv]: [usize; 2]) -> View {
        View { size: [nu, nv / self.copies()], copies: self.copies(), mirrored: self.part.mirrored }
    }

    /// Adds to a fault of the whole grid how that grid was made.
    pub fn explain(self, error: Error) -> Error {
        if error.status() != Status::Geometry || self.copies() == 1 {
            return error;
        }
        error.after(&format!("as {self}, with u poloidal and v toroidal about the z axis: "))
    }

    /// The origin of a row of the whole, where the caller's part has `rows`.
    pub fn image(self, rows: usize, row: usize) -> Image {
        let per_period = rows * (1 + usize::from(self.part.mirrored));
        let period = row / per_period;
        let row = row % per_period;
        let mirrored = row >= rows;
        let turn = self.sense * TAU / self.part.periods as f64;
        let (sin, cos) = (turn * ((period + usize::from(mirrored)) % self.part.periods) as f64).sin_cos();
        Image { row: if mirrored { per_period - 1 - row } else { row }, mirrored, sin, cos }
    }

    /// Calls `visit(part, factor)` for each component of the caller's part that adds to component `whole` of the whole.
    pub fn origins(self, size: [usize; 2], kind: FieldKind, whole: usize, mut visit: impl FnMut(usize, f64)) {
        if self.copies() == 1 {
            return visit(whole, 1.0);
        }
        let node = whole / kind.components;
        let to = whole % kind.components;
        let image = self.image(size[1], node / size[0]);
        for from in 0..kind.components {
            visit(image.node(size[0], node % size[0]) * kind.components + from, image.factor(kind, to, from));
        }
    }

    /// The reverse of `origins`: calls `visit(whole, factor)` for each component of the whole that `part` adds to.
    pub fn images(self, size: [usize; 2], kind: FieldKind, part: usize, mut visit: impl FnMut(usize, f64)) {
        if self.copies() == 1 {
            return visit(part, 1.0);
        }
        let node = part / kind.components;
        let from = part % kind.components;
        let iu = node % size[0];
        let iv = node / size[0];
        for copy in 0..self.copies() {
            let row = copy * size[1] + if self.part.mirrored && copy % 2 == 1 { size[1] - 1 - iv } else { iv };
            let image = self.image(size[1], row);
            let node = size[0] * row + image.node(size[0], iu) % size[0];
            (0..kind.components).for_each(|to| visit(node * kind.components + to, image.factor(kind, to, from)));
        }
    }

    /// Calls `visit(part, whole, factor)` for each entry of the matrix that takes the doubles of a field on the
    /// caller's part, of `size`, to those on the whole.
    pub fn visit(self, [nu, rows]: [usize; 2], kind: FieldKind, mut visit: impl FnMut(usize, usize, f64)) {
        let place = |node: usize, component: usize| node * kind.doubles() + component * kind.value_doubles;
        for row in 0..rows * self.copies() {
            let image = self.image(rows, row);
            for (to, from) in (0..kind.components.pow(2)).map(|k| (k / kind.components, k % kind.components)) {
                let factor = image.factor(kind, to, from);
                for iu in 0..nu {
                    let part = place(image.node(nu, iu), from);
                    let whole = place(nu * row + iu, to);
                    (0..kind.value_doubles).for_each(|k| visit(part + k, whole + k, factor));
                }
            }
        }
    }

    /// The points of the whole.
    pub fn unfold(self, size: [usize; 2], points: &[Point]) -> Result<Vec<Point>> {
        let mut all = zeros::<Point>(points.len() * self.copies())?;
        let from = points.as_flattened();
        let to = all.as_flattened_mut();
        self.visit(size, FieldKind::POINTS, |part, whole, factor| to[whole] += factor * from[part]);
        Ok(all)
    }
}

impl fmt::Display for Symmetry {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Part { periods, mirrored } = self.named;
        if self.is_swept() {
            write!(out, "one plane of a tokamak, on ")?;
        }
        match (periods, mirrored) {
            (1, false) => write!(out, "the whole torus"),
            (_, false) => write!(out, "one of {periods} field periods"),
            (_, true) => write!(out, "half of one of {periods} field periods, cell-centred in v from theta = phi = 0"),
        }
    }
}
