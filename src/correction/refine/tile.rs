//! One level's sum over one strip: the surface at its points, the windowed kernel there, and the weights that
//! result on the density's coefficients. Interpolation is a product of two banded maps, first along the strip's
//! width and then down its rows.

use super::centre::Centre;
use super::mesh::{Mesh, Refinement};
use super::phases::Phases;
use super::region::{Lattice, Strip};
use super::row::{Layout, RowBuilder};
use super::window::{self, Window};
use crate::error::Result;
use crate::kernel::point::{PointPair, static_radial};
use crate::kernel::{Formula, with_formula};
use crate::memory::{extend_to, reserved, zeros};

use crate::simd::{Lanes, MAX_LANES, Wide, vectorised};
use crate::surface::spline::{CHUNK, MAX_SPAN, MAX_WIDTH, Place};
use crate::vector::{Point, axpy, cross, dot, scale, sub};

/// The most rows of a strip that are handled at once.
pub const MAX_ROWS: usize = 96;
/// The rows whose windows are computed together.
const GROUP: usize = 3;

pub struct Level {
    pub lattice: Lattice,
    /// The lattice's anchor on the grid of coefficients.
    pub place: Place,
    pub window: Window,
    pub width: f64,
    pub radius: f64,
}

/// The target as the levels see it.
pub struct Focus {
    pub point: Point,
    pub normal: Point,
    /// For a target on this surface, the outline there less `point`: tiny, but not so
    /// beside the distances of a deep level.
    pub residue: Point,
    /// For such a target, if round-off matters.
    pub centre: Option<Centre>,
}

/// A vector of points of a strip.
#[derive(Clone, Copy)]
pub struct Sample<V> {
    pub offset: [V; 3],
    /// The normal times the area of the point.
    normal: [V; 3],
    pub square: V,
}

pub struct Tile<V> {
    pub samples: Vec<Sample<V>>,
    /// At each sample, the windowed singular parts of g0, g1 and g2, real and imaginary.
    pub radial: Vec<[[V; 3]; 2]>,
    phases: Phases,
    /// The cell and the phase of each column and of each row.
    columns: Vec<(i64, usize)>,
    rows: Vec<(i64, usize)>,
    /// The splines of the columns and their slopes, for each coefficient that they span.
    across: Vec<[V; 2]>,
    /// The surface and its slope in u, at the columns, for each row of coefficients.
    lines: Vec<[[V; 3]; 2]>,
    /// The kernel as [slot][row], and then its sums down the rows as [row of coefficients][slot].
    values: Vec<V>,
    gathered: Vec<V>,
}

impl<V: Lanes> Tile<V> {
    pub fn new(slots: usize) -> Result<Self> {
        let lines = 2 * MAX_ROWS + MAX_WIDTH;
        Ok(Self {
            samples: reserved(MAX_ROWS)?,
            radial: zeros(MAX_ROWS + GROUP)?,
            phases: Phases::new()?,
            columns: Vec::with_capacity(MAX_LANES),
            rows: Vec::with_capacity(MAX_ROWS),
            across: zeros(MAX_SPAN)?,
            lines: zeros(lines)?,
            values: zeros(slots * MAX_ROWS)?,
            gathered: Vec::new(),
        })
    }

    /// Finds the splines of a strip's columns and rows.
    pub fn locate(&mut self, mesh: &Mesh, level: &Level, strip: &Strip) {
        self.phases.make_room();
        self.phases.locate(mesh, level, 0, strip.column..strip.column + V::N as i64, &mut self.columns);
        self.phases.locate(mesh, level, 1, strip.first..strip.end, &mut self.rows);
    }

    /// Takes the samples from the far sum's own sources, so that they cancel its terms exactly. The strip loses
    /// the rows at its ends that are out of reach. `anchor` is the source at the lattice's anchor.
    pub fn read_sources(&mut self, mesh: &Mesh, level: &Level, anchor: [i64; 2], focus: &Focus, strip: &mut Strip) {
        vectorised!(V, {
            let (length, [nu, nv]) = (mesh.line_length(), mesh.source_size);
            let column = (anchor[0] + strip.column).rem_euclid(nu as i64) as usize;
            let (mut row, mut kept) = ((anchor[1] + strip.first).rem_euclid(nv as i64) as usize, 0);
            self.samples.clear();
            for _ in strip.first..strip.end {
                let lines = &mesh.source_lines[6 * length * row + column..];
                let offset = sub(
                    V::splat3(focus.point),
                    [V::load(lines), V::load(&lines[length..]), V::load(&lines[2 * length..])],
                );
                let square = dot(offset, offset);
                let reached = V::any(square.below(V::splat(level.radius * level.radius)));
                if reached || kept > 0 {
                    let normal =
                        [V::load(&lines[3 * length..]), V::load(&lines[4 * length..]), V::load(&lines[5 * length..])];
                    self.samples.push(Sample { offset, normal, square });
                    kept = if reached { self.samples.len() } else { kept };
                } else {
                    strip.first += 1;
                }
                row = if row + 1 == nv { 0 } else { row + 1 };
            }
            self.samples.truncate(kept);
            strip.end = strip.first + kept as i64;
        });
    }

    /// Makes the samples of the located strip from the spline of the surface.
    pub fn interpolate(&mut self, mesh: &Mesh, level: &Level, focus: &Focus) {
        vectorised!(V, {
            let (grid, phases) = (&mesh.outline.grid, &self.phases.known);
            let (left, top, [width, height]) = (self.columns[0].0, self.rows[0].0, grid.width());
            let across = &mut self.across[..(self.columns[V::N - 1].0 - left) as usize + width];
            across.fill([V::zero(); 2]);
            for (lane, &(cell, phase)) in self.columns[..V::N].iter().enumerate() {
                for (k, slot) in across[(cell - left) as usize..][..width].iter_mut().enumerate() {
                    slot[0].lanes_mut()[lane] = phases[phase].shape[0][k];
                    slot[1].lanes_mut()[lane] = phases[phase].shape[1][k];
                }
            }
            let (first, mut row, origin) = (grid.first(0, left), grid.first(1, top), V::splat3(focus.point));
            for line in &mut self.lines[..(self.rows[self.rows.len() - 1].0 - top) as usize + height] {
                let mut sums = [[V::zero(); 3]; 2];
                for (&point, splines) in mesh.outline.coefficients[row * grid.stride + first..].iter().zip(&*across) {
                    let point = sub(V::splat3(point), origin);
                    sums = [axpy(point, splines[0], sums[0]), axpy(point, splines[1], sums[1])];
                }
                *line = sums;
                row = if row + 1 == grid.size[1] { 0 } else { row + 1 };
            }
            let parts = level.lattice.parts;
            let cell = V::splat(
                mesh.grid.orientation * (grid.ratio()[0] * grid.ratio()[1]) as f64
                    / (parts[0] as f64 * parts[1] as f64),
            );
            self.samples.clear();
            for &(row, phase) in &self.rows {
                let [values, slopes] = &phases[phase].shape;
                let [mut point, mut along_u, mut along_v] = [[V::zero(); 3]; 3];
                for ((line, &value), &slope) in
                    self.lines[(row - top) as usize..][..height].iter().zip(values).zip(slopes)
                {
                    point = axpy(line[0], V::splat(value), point);
                    along_u = axpy(line[1], V::splat(value), along_u);
                    along_v = axpy(line[0], V::splat(slope), along_v);
                }
                let offset = sub(V::splat3(focus.residue), point);
                let normal = scale(cross(along_u, along_v), cell);
                self.samples.push(Sample { offset, normal, square: dot(offset, offset) });
            }
        });
    }

    /// Fills in the windowed radial functions; only the first `lanes` lanes count.
    pub fn window(&mut self, refinement: &Refinement, level: &Level, lanes: usize) {
        let (steep, kappa) = (refinement.budget.steep, refinement.integrand.kappa);
        vectorised!(V, {
            let mut valid = V::zero();
            valid.lanes_mut()[..lanes].fill(if level.window == Window::First { -1.0 } else { 1.0 });
            let (valid, last) = (Wide([valid; GROUP]), self.samples.len() - 1);
            for first in (0..=last).step_by(GROUP) {
                let mut square = valid;
                for k in 0..GROUP {
                    square.0[k] = self.samples[last.min(first + k)].square;
                }
                // A spare lane may sit on the target, and a far one may overflow.
                let used = square.below(valid.magnitude().times(4.0 * level.radius * level.radius));
                let inverse = Wide::select(used, square.inverse_root(), Wide::zero());
                let r = square * inverse;
                let weight =
                    level.window.at(r.times(1.0 / level.width), level.radius / level.width + 0.3, steep) * valid;
                let slots = &mut self.radial[first..][..GROUP];
                match kappa {
                    None => unpack(scale(static_radial(inverse), weight), 0, slots),
                    Some(kappa) => {
                        let [re, im] = window::singular_radial(kappa, r, inverse, weight);
                        unpack(re, 0, slots);
                        unpack(im, 1, slots);
                    }
                }
            }
        });
    }

    /// Evaluates the kernel at the samples and adds its weights to the row.
    pub fn deposit(
        &mut self,
        refinement: &Refinement,
        layout: &Layout,
        mesh: &Mesh,
        focus: &Focus,
        row: &mut RowBuilder,
    ) -> Result<()> {
        self.values[..layout.slots * self.samples.len()].fill(V::zero());
        for (term, factor) in refinement.integrand.terms.iter().zip(&layout.factors) {
            with_formula!(term.0, F => self.add_kernel::<F>(refinement.integrand.width(), [factor.re, factor.im], focus.normal));
        }
        let lines = (self.rows[self.rows.len() - 1].0 - self.rows[0].0) as usize + mesh.density.width()[1];
        extend_to(&mut self.gathered, lines * layout.slots, V::zero())?;
        self.gather(mesh, layout.slots, lines);
        self.spread(mesh, lines, row)
    }

    fn add_kernel<F: Formula>(&mut self, width: usize, factor: [f64; 2], target_normal: Point) {
        vectorised!(V, {
            let rows = self.samples.len();
            for (j, sample) in self.samples.iter().enumerate() {
                let area =
                    if F::SHAPE.source_normal { V::splat(1.0) } else { dot(sample.normal, sample.normal).root() };
                let (re, im, [real, imaginary]) = (area.times(factor[0]), area.times(factor[1]), &self.radial[j]);
                for part in 0..width {
                    let radial = match (width, part) {
                        (1, _) => scale(*real, re),
                        (_, 0) => axpy(*imaginary, -im, scale(*real, re)),
                        _ => axpy(*imaginary, re, scale(*real, im)),
                    };
                    let pair = PointPair {
                        offset: sample.offset,
                        source_normal: sample.normal,
                        target_normal: V::splat3(target_normal),
                        radial,
                    };
                    for c in 0..F::SHAPE.channels {
                        let value = &mut self.values[(c * width + part) * rows + j];
                        *value = *value + F::channel(&pair, c);
                    }
                }
            }
        });
    }

    /// The transpose of interpolation down the rows.
    fn gather(&mut self, mesh: &Mesh, slots: usize, lines: usize) {
        vectorised!(V, {
            let (top, height, count) = (self.rows[0].0, mesh.density.width()[1], self.rows.len());
            self.gathered[..lines * slots].fill(V::zero());
            for (values, gathered) in self.values.chunks(count).zip(self.gathered.chunks_mut(lines)).take(slots) {
                for (&(cell, phase), &value) in self.rows.iter().zip(values) {
                    for (sum, &spline) in
                        gathered[(cell - top) as usize..][..height].iter_mut().zip(&self.phases.known[phase].density[0])
                    {
                        *sum = value.fma(V::splat(spline), *sum);
                    }
                }
            }
        });
    }

    /// The transpose of interpolation along the strip's width.
    fn spread(&mut self, mesh: &Mesh, lines: usize, builder: &mut RowBuilder) -> Result<()> {
        vectorised!(V, {
            let (grid, left) = (&mesh.density, self.columns[0].0);
            let (first, width) = (grid.first(0, left), grid.width()[0]);
            let mut splines = [[0.0; MAX_SPAN + CHUNK]; MAX_LANES];
            for (lane, &(cell, phase)) in self.columns[..V::N].iter().enumerate() {
                splines[lane][first % CHUNK + (cell - left) as usize..][..MAX_WIDTH]
                    .copy_from_slice(&self.phases.known[phase].density[0]);
            }
            let span = first % CHUNK + (self.columns[V::N - 1].0 - left) as usize + width;
            for k in 0..span.div_ceil(CHUNK) {
                let mut own = [[V::zero(); CHUNK]; MAX_LANES];
                for (lane, part) in (0..CHUNK).map(|n| (n % V::N, n / V::N)) {
                    own[lane][part] = V::load(&splines[lane][k * CHUNK + part * V::N..]);
                }
                let mut row = grid.first(1, self.rows[0].0);
                for line in 0..lines {
                    let weights = builder.chunk((mesh.offset + row * grid.stride + first) / CHUNK + k)?;
                    for (slot, weights) in weights.iter_mut().enumerate() {
                        let sums = self.gathered[slot * lines + line].lanes();
                        for part in 0..CHUNK / V::N {
                            let mut halves = [V::zero(), V::load(&weights[part * V::N..])];
                            for lane in 0..V::N {
                                halves[lane % 2] = own[lane][part].fma(V::splat(sums[lane]), halves[lane % 2]);
                            }
                            (halves[0] + halves[1]).store(&mut weights[part * V::N..]);
                        }
                    }
                    row = if row + 1 == grid.size[1] { 0 } else { row + 1 };
                }
            }
            Ok(())
        })
    }
}

/// Writes one part of the radial functions of a group of rows.
#[inline(always)]
fn unpack<V: Lanes>(radial: [Wide<V, GROUP>; 3], part: usize, slots: &mut [[[V; 3]; 2]]) {
    for k in 0..GROUP {
        slots[k][part] = [radial[0].0[k], radial[1].0[k], radial[2].0[k]];
    }
}
