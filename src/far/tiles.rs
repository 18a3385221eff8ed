//! Sums of a scalar Helmholtz kernel among the sources themselves, for several densities.
//!
//! The entries between two groups of points are written out for both directions, with the coefficients of a combination
//! in them. What is left are products of real matrices, with the densities in the lanes. Three serve for a complex one:
//!
//! (a + ib)(c + id) = (a + b)(c - d) + ad - bc + i (ad + bc).
//!
//! One part must share the round-off of the other. Here the real one does, since at low frequency the imaginary one is small.

use super::coupling::{Spread, channels, couple, reversed};
use super::halves::Halves;
use super::pairs::{Block, Bundle, Pass, pieces};
use super::planes::{Plane, Products, RUN, SIDE, Table};
use super::radial::Radial;
use crate::engine::Engine;
use crate::error::Result;
use crate::kernel::Formula;
use crate::memory::{extend_to, zeros};
use crate::simd::{Aligned, Lanes, Wide, dispatch, vectorised};
use bytemuck::{cast_slice, cast_slice_mut};
use num_complex::Complex64;
use std::ops::Range;

/// With more densities than this the sums leave the second cache, and the entries are a small part of the work.
pub const MAX_DENSITIES: usize = 32;

/// The a, the b and the a + b of the entries that carry densities to the lanes, and of those that carry them back.
type Tile = [[Plane; 3]; 2];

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
    /// Their d, c and c - d.
    densities: [Table; 3],
    products: Products,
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
        densities.iter_mut().try_for_each(|table| table.reset(points, products.width))?;
        for point in 0..points {
            let [imaginary, real, difference] = densities.each_mut().map(|table| table.onwards(point));
            for (k, own) in cast_slice::<f64, Complex64>(input).chunks(points).enumerate() {
                real[k] = own[point].re;
                imaginary[k] = own[point].im;
                difference[k] = real[k] - imaginary[k];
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
        let width = products.width;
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
                    products.add_to_lanes(&forth[k], densities.rows(run.clone()), sums, side.len());
                    products.add_to_stream(&back[k], densities.rows(side.clone()), of_run[k].onwards(0), run.len());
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
        let [ad, bc, mixed] = products.each_ref().map(|table| &table.rows(point..point + 1)[..sums.len()]);
        for k in 0..sums.len() {
            sums[k] = Complex64::new(mixed[k] + ad[k] - bc[k], ad[k] + bc[k]);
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
        let mut radial = Radial::<V, 2>::of::<F>(pass.kappa);
        for (bundle, first) in bundles.iter().zip((0..SIDE).step_by(V::N)) {
            let [own, own_normal] = bundle.load::<V>();
            radial.along(
                own,
                points,
                #[inline(always)]
                |j, offset, radial| {
                    let normals = [V::splat3(normals[j]), own_normal];
                    for (planes, normals) in tile.iter_mut().zip([normals, reversed(normals)]) {
                        let channels = channels::<V, F, 2>(pass, offset, radial, normals);
                        let mut entry = [V::zero(); 2];
                        couple::<V, F, 2, false>(&channels, factors, &mut entry);
                        entry[0].store(&mut planes[0][j][first..]);
                        entry[1].store(&mut planes[1][j][first..]);
                        (entry[0] + entry[1]).store(&mut planes[2][j][first..]);
                    }
                },
            );
        }
    });
}
