//! From values at the points of a strip to weights on the density's coefficients: the transpose of interpolation.

use super::phases::Stops;
use crate::error::Result;
use crate::grid::spline::{CHUNK, MAX_SPAN, MAX_SUPPORT};
use crate::memory::extend_to;
use crate::rows::{Placed, RowBuilder};
use crate::simd::{Lanes, MAX_LANES, vectorised};

pub struct Depositor<V> {
    /// The sums down the rows, as [slot][row of coefficients].
    gathered: Vec<V>,
}

impl<V: Lanes> Depositor<V> {
    pub fn new() -> Self {
        Self { gathered: Vec::new() }
    }

    /// `values` are as [slot][row of the strip].
    pub fn deposit(&mut self, values: &[V], stops: &Stops, plane: &Placed, builder: &mut RowBuilder) -> Result<()> {
        let support = plane.grid.support()[1];
        let height = stops.height(support);
        extend_to(&mut self.gathered, values.len() / stops.rows.len() * height, V::zero())?;
        self.gather(values, stops, support, height);
        self.spread(stops, plane, height, builder)
    }

    /// Down the rows.
    fn gather(&mut self, values: &[V], stops: &Stops, support: usize, height: usize) {
        vectorised!(V, {
            let top = stops.rows[0].cell;
            for (values, gathered) in values.chunks(stops.rows.len()).zip(self.gathered.chunks_mut(height)) {
                gathered.fill(V::zero());
                for (stop, &value) in stops.rows.iter().zip(values) {
                    let sums = &mut gathered[(stop.cell - top) as usize..][..support];
                    for (sum, &spline) in sums.iter_mut().zip(&stops.phases[stop.phase].density) {
                        *sum = value.fma(V::splat(spline), *sum);
                    }
                }
            }
        });
    }

    /// Along the strip's width, a chunk of coefficients at a time.
    fn spread(&self, stops: &Stops, plane: &Placed, height: usize, builder: &mut RowBuilder) -> Result<()> {
        vectorised!(V, {
            let grid = &plane.grid;
            let left = stops.columns[0].cell;
            let first = grid.first(0, left);
            // Each column's splines, counted from the start of the first chunk.
            let mut splines = [[0.0; MAX_SPAN + CHUNK]; MAX_LANES];
            for (lane, stop) in stops.columns[..V::N].iter().enumerate() {
                let start = first % CHUNK + (stop.cell - left) as usize;
                splines[lane][start..][..MAX_SUPPORT].copy_from_slice(&stops.phases[stop.phase].density);
            }
            let span = first % CHUNK + (stops.columns[V::N - 1].cell - left) as usize + grid.support()[0];
            for chunk in 0..span.div_ceil(CHUNK) {
                // As [lane][vector of the chunk]. It has as many vectors in all as a chunk has doubles.
                let mut own = [[V::zero(); CHUNK]; MAX_LANES];
                for (lane, vector) in (0..CHUNK).map(|n| (n % V::N, n / V::N)) {
                    own[lane][vector] = V::load(&splines[lane][chunk * CHUNK + vector * V::N..]);
                }
                let mut row = grid.first(1, stops.rows[0].cell);
                for line in 0..height {
                    for (slot, weights) in builder.chunk(plane.chunk(first, row) + chunk)?.iter_mut().enumerate() {
                        add_lanes(&own, &self.gathered[slot * height + line], weights);
                    }
                    row = grid.next_row(row);
                }
            }
            Ok(())
        })
    }
}

/// Adds each lane's sum times its splines to the weights of a chunk.
#[inline(always)]
fn add_lanes<V: Lanes>(splines: &[[V; CHUNK]; MAX_LANES], sums: &V, weights: &mut [f64; CHUNK]) {
    for vector in 0..CHUNK / V::N {
        // Two sums halve the chain of dependent operations.
        let mut halves = [V::zero(), V::load(&weights[vector * V::N..])];
        for lane in 0..V::N {
            halves[lane % 2] = splines[lane][vector].fma(V::splat(sums.lanes()[lane]), halves[lane % 2]);
        }
        (halves[0] + halves[1]).store(&mut weights[vector * V::N..]);
    }
}
