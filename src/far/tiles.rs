//! Sums of a scalar Helmholtz kernel among the sources themselves, for several densities.
//!
//! The entries between two groups of points are written out for both directions, with the coefficients of a combination
//! in them. What is left are products of real matrices, with the densities in the lanes. Three serve for a complex one:
//! (a + ib)(c + id) = ac - bd + i ((a + b)(c + d) - ac - bd). So the imaginary part shares the round-off of the real one.

use super::coupling::{Spread, channels, couple, reversed};
use super::halves::Halves;
use super::pairs::{Block, Bundle, Pass, pieces};
use super::radial::Radial;
use crate::engine::Engine;
use crate::error::Result;
use crate::kernel::Formula;
use crate::memory::{extend_to, zeros};
use crate::simd::{Aligned, Isa, Lanes, MAX_LANES, Wide, dispatch, vectorised};
use bytemuck::{cast_slice, cast_slice_mut};
use num_complex::Complex64;
use std::ops::Range;

/// With more densities than this the sums leave the second cache, and the entries are a small part of the work.
pub const MAX_DENSITIES: usize = 32;
/// A product sums so many rows at once. With two vectors each, they fill sixteen registers.
const ROWS: usize = 6;
/// The points of a tile, from a block's lanes and from its stream. Both are whole numbers of `ROWS`, and the first of any
/// bundle. The entries stay in the second cache, and the densities in the first.
const SIDE: usize = 96;
const RUN: usize = 48;
/// An odd number of cache lines keeps the rows of a plane apart in the cache.
const STRIDE: usize = SIDE + MAX_LANES;

/// The a, the b or the a + b of a tile's entries in one direction, as [point of the stream][point of the lanes].
type Plane = [[f64; STRIDE]; RUN];
/// The planes that carry densities to the lanes, and those that carry them back.
type Tile = [[Plane; 3]; 2];

/// Rows of doubles, a row for each point, that start on whole vectors.
#[derive(Default)]
struct Table {
    lines: Vec<Aligned>,
    width: usize,
}

impl Table {
    /// Makes it zeros, with spare rows up to a whole number of `ROWS`.
    fn reset(&mut self, rows: usize, width: usize) -> Result<()> {
        self.width = width;
        self.lines.clear();
        extend_to(&mut self.lines, (rows.next_multiple_of(ROWS) * width).div_ceil(MAX_LANES), Aligned::default())
    }

    fn rows(&self, rows: Range<usize>) -> &[f64] {
        &cast_slice(&self.lines)[rows.start * self.width..rows.end * self.width]
    }

    /// A row and all after it.
    fn onwards(&mut self, row: usize) -> &mut [f64] {
        &mut cast_slice_mut(&mut self.lines)[row * self.width..]
    }
}

struct Workspace {
    bundles: Vec<Bundle>,
    tile: Vec<Aligned>,
    /// The sums of the three products, at a block's lanes and at a run of its stream.
    of_lanes: [Table; 3],
    of_run: [Table; 3],
}

/// What all blocks share.
struct Job<'a> {
    pass: &'a Pass<'a>,
    /// The coefficient of each of the kernel's inputs.
    factors: &'a [Complex64],
    /// Their c, d and c + d.
    densities: [Table; 3],
    products: Products,
}

/// Adds a plane times rows of densities to rows of sums. The last arguments are the count of those and their width.
type Product = fn(&Plane, &[f64], &mut [f64], usize, usize);

struct Products {
    lanes: usize,
    to_lanes: Product,
    to_stream: Product,
}

impl Products {
    /// For so many densities, which should not leave half of a vector empty.
    fn new(isa: Isa, count: usize) -> Self {
        let isa = if count <= MAX_LANES / 2 { isa.narrow() } else { isa };
        dispatch!(isa, V => Self { lanes: V::N, to_lanes: add_product::<V, true>, to_stream: add_product::<V, false> })
    }
}

/// The inner loop of one kernel.
pub struct Loops {
    /// The lanes of a bundle.
    bundle: usize,
    fill: fn(&Job, &[Bundle], Range<usize>, &mut Tile),
}

impl Loops {
    pub fn new<F: Formula>(engine: Engine) -> Self {
        dispatch!(engine.isa, V => Self { bundle: 4 * V::N, fill: fill::<Wide<V, 4>, F> })
    }

    /// Adds the pairs across blocks to the sums of the densities in `input`, which lie one after another.
    pub fn run(
        &self,
        engine: Engine,
        pass: &Pass,
        factors: &[Complex64],
        input: &[f64],
        halves: &Halves,
        sums: &mut [f64],
    ) -> Result<()> {
        let points = pass.stream.points.len();
        let products = Products::new(engine.isa, pass.count);
        let mut densities = <[Table; 3]>::default();
        densities.iter_mut().try_for_each(|table| table.reset(points, pass.count.next_multiple_of(products.lanes)))?;
        for point in 0..points {
            let [real, imaginary, both] = densities.each_mut().map(|table| table.onwards(point));
            for (k, own) in cast_slice::<f64, Complex64>(input).chunks(points).enumerate() {
                (real[k], imaginary[k], both[k]) = (own[point].re, own[point].im, own[point].re + own[point].im);
            }
        }
        let job = Job { pass, factors, densities, products };
        let scratch = || {
            let tile = zeros(size_of::<Tile>() / size_of::<Aligned>())?;
            Ok(Workspace { bundles: Vec::new(), tile, of_lanes: Default::default(), of_run: Default::default() })
        };
        halves.add_across(engine, 2 * pass.count, sums, scratch, |space, block, own| {
            self.sum_block(&job, block, space, own)
        })
    }

    /// Writes the sums of a block's lanes, and after them those of its stream.
    fn sum_block(&self, job: &Job, block: &Block, space: &mut Workspace, sums: &mut [f64]) -> Result<()> {
        let Workspace { bundles, tile, of_lanes, of_run } = space;
        let Job { pass, densities, products, .. } = job;
        let tile: &mut Tile = bytemuck::from_bytes_mut(cast_slice_mut(tile));
        let width = densities[0].width;
        bundles.clear();
        extend_to(bundles, block.lanes.len().div_ceil(self.bundle), Bundle::default())?;
        for (bundle, points) in bundles.iter_mut().zip(pieces(&block.lanes, self.bundle)) {
            pass.fill(bundle, points, self.bundle);
        }
        of_lanes.iter_mut().try_for_each(|table| table.reset(block.lanes.len(), width))?;
        let (lane_sums, mut stream_sums) = sums.split_at_mut(2 * pass.count * block.lanes.len());
        for run in block.stream.iter().flat_map(|range| pieces(range, RUN)) {
            of_run.iter_mut().try_for_each(|table| table.reset(run.len(), width))?;
            for (side, bundles) in pieces(&block.lanes, SIDE).zip(bundles.chunks(SIDE / self.bundle)) {
                (self.fill)(job, bundles, run.clone(), tile);
                let [forth, back] = &*tile;
                for (k, densities) in densities.iter().enumerate() {
                    let sums = of_lanes[k].onwards(side.start - block.lanes.start);
                    (products.to_lanes)(&forth[k], densities.rows(run.clone()), sums, side.len(), width);
                    (products.to_stream)(
                        &back[k],
                        densities.rows(side.clone()),
                        of_run[k].onwards(0),
                        run.len(),
                        width,
                    );
                }
            }
            let own;
            (own, stream_sums) = stream_sums.split_at_mut(2 * pass.count * run.len());
            join(of_run, pass.count, own);
        }
        join(of_lanes, pass.count, lane_sums);
        Ok(())
    }
}

/// Writes the complex sums as [point][density], for `count` densities.
fn join(products: &[Table; 3], count: usize, sums: &mut [f64]) {
    for (point, sums) in cast_slice_mut::<f64, Complex64>(sums).chunks_mut(count).enumerate() {
        let [real, imaginary, both] = products.each_ref().map(|table| &table.rows(point..point + 1)[..sums.len()]);
        for k in 0..sums.len() {
            sums[k] = Complex64::new(real[k] - imaginary[k], both[k] - real[k] - imaginary[k]);
        }
    }
}

/// Writes the entries between some bundles and a run of the stream.
fn fill<V: Lanes, F: Formula>(job: &Job, bundles: &[Bundle], run: Range<usize>, tile: &mut Tile) {
    vectorised!(V, {
        let pass = job.pass;
        let factors = Spread(&cast_slice(job.factors)[..2 * F::SIGNATURE.inputs]);
        let points = &pass.stream.points[run.clone()];
        let normals = &pass.stream.normals[run];
        let mut radial = Radial::<V, 2>::new(pass.kappa, true);
        for (bundle, first) in bundles.iter().zip((0..SIDE).step_by(V::N)) {
            let [own, own_normal] = bundle.load::<V>();
            radial.along(
                own,
                points,
                #[inline(always)]
                |j, offset, radial| {
                    let normals = [V::splat3(normals[j]), own_normal];
                    for (planes, normals) in tile.iter_mut().zip([normals, reversed(normals)]) {
                        let mut entry = [V::zero(); 2];
                        couple::<V, F, 2, false>(
                            &channels::<V, F, 2>(pass, offset, radial, normals),
                            factors,
                            &mut entry,
                        );
                        entry[0].store(&mut planes[0][j][first..]);
                        entry[1].store(&mut planes[1][j][first..]);
                        (entry[0] + entry[1]).store(&mut planes[2][j][first..]);
                    }
                },
            );
        }
    });
}

/// See `Product`. It goes `TO_LANES` with the plane's columns as the rows of sums, and also fills their spare rows.
fn add_product<V: Lanes, const TO_LANES: bool>(
    plane: &Plane,
    densities: &[f64],
    sums: &mut [f64],
    rows: usize,
    width: usize,
) {
    vectorised!(V, {
        for (first, sums) in (0..rows).step_by(ROWS).zip(sums.chunks_exact_mut(ROWS * width)) {
            for column in (0..width).step_by(2 * V::N) {
                if column + V::N < width {
                    add_rows::<Wide<V, 2>, TO_LANES>(plane, first, densities, column, sums);
                } else {
                    add_rows::<V, TO_LANES>(plane, first, densities, column, sums);
                }
            }
        }
    });
}

/// That part of a product which has `ROWS` rows from `first` on, and the lanes of `V` from `column` on.
#[inline(always)]
fn add_rows<V: Lanes, const TO_LANES: bool>(
    plane: &Plane,
    first: usize,
    densities: &[f64],
    column: usize,
    sums: &mut [f64],
) {
    let width = sums.len() / ROWS;
    let [inner, outer] = if TO_LANES { [RUN, SIDE] } else { [SIDE, RUN] };
    assert!(first <= outer - ROWS && column + V::N <= width);
    let mut own = [V::zero(); ROWS];
    for (k, density) in (0..inner).zip(densities.chunks_exact(width)) {
        let density = V::load(&density[column..]);
        for row in 0..ROWS {
            let entry = if TO_LANES { plane[k][first + row] } else { plane[first + row][k] };
            own[row] = density.fma(V::splat(entry), own[row]);
        }
    }
    for row in 0..ROWS {
        let slot = &mut sums[row * width + column..];
        (V::load(slot) + own[row]).store(slot);
    }
}
