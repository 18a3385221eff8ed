//! The zeta correction at a target's last level, and the test of whether it has converged there.
//!
//! No stencil is needed: the moments multiply the Taylor coefficients of the density's spline.

use super::mesh::{Mesh, Refinement};
use super::row::{Layout, RowBuilder};
use crate::correction::moments::Moments;
use crate::error::Result;
use crate::memory::zeros;
use crate::simd::{Lanes, vectorised};
use crate::surface::spline::{CHUNK, MAX_SPAN, MAX_WIDTH, Place, TaylorTable, add_multiple};
use crate::surface::taylor::{MAX_DEGREE, count, index, monomials};
use crate::vector::{Point, scale};
use std::f64::consts::PI;

/// The moments of a batch of targets at one level, for the slots of a row.
pub struct LevelMoments<V> {
    /// As [slot][monomial], for parameters that count the density's coefficients.
    values: Vec<V>,
    /// The size of the last terms, for a density of size 1 at the Nyquist limit.
    pub error: V,
}

pub struct Singular<V> {
    moments: Moments<V>,
    /// The highest degree of a moment.
    degree: usize,
    /// The surface's Taylor coefficients at each target, for parameters that count the coefficients.
    pub taylor: Vec<[V; 3]>,
    scaled: Vec<[V; 3]>,
    single: Vec<Point>,
    orientation: V,
    shape_tables: [TaylorTable; 2],
    density_tables: [TaylorTable; 2],
}

impl<V: Lanes> Singular<V> {
    pub fn new(refinement: &Refinement) -> Result<Self> {
        let moments = Moments::new(&refinement.integrand, refinement.budget.order, true);
        let (degree, terms) = (moments.terms.iter().map(|term| term.degree).max().unwrap_or(0), count(moments.degree));
        Ok(Self {
            degree,
            taylor: zeros(terms)?,
            scaled: zeros(terms)?,
            single: zeros(terms)?,
            orientation: V::splat(1.0),
            shape_tables: [0; 2].map(|_| TaylorTable::new(moments.degree)),
            density_tables: [0; 2].map(|_| TaylorTable::new(degree)),
            moments,
        })
    }

    /// Expands the surface, less `point`, about a place, for this lane and the later ones.
    pub fn expand(&mut self, lane: usize, mesh: &Mesh, place: Place, point: Point) {
        mesh.shape.taylor::<V>(place, point, &mut self.shape_tables, &mut self.single);
        for (all, own) in self.taylor.as_flattened_mut().iter_mut().zip(self.single.as_flattened()) {
            all.lanes_mut()[lane..].fill(*own);
        }
        self.orientation.lanes_mut()[lane..].fill(mesh.grid.orientation);
    }

    pub fn taylor_degree(&self) -> usize {
        self.moments.degree
    }

    /// The coefficient of a monomial in one lane.
    pub fn coefficient(&self, lane: usize, monomial: usize) -> Point {
        self.taylor[monomial].map(|all| all.lanes()[lane])
    }

    /// The moments on grids whose points are `steps` coefficients apart, and `parts` to a cell of the caller's.
    pub fn at_level(&mut self, layout: &Layout, steps: [V; 2], parts: [V; 2]) -> Result<LevelMoments<V>> {
        let length = count(self.degree);
        let mut values = zeros::<V>(layout.slots * length)?;
        let error = vectorised!(V, {
            let [mut powers, mut waves] = [[[V::splat(1.0); MAX_DEGREE + 1]; 2]; 2];
            for a in 0..2 {
                for k in 1..=MAX_DEGREE {
                    powers[a][k] = powers[a][k - 1] * steps[a];
                    waves[a][k] = waves[a][k - 1] * (V::splat(PI / k as f64) / parts[a]);
                }
            }
            for (k, (a, b)) in monomials(self.moments.degree).enumerate() {
                self.scaled[k] = scale(self.taylor[k], powers[0][a] * powers[1][b]);
            }
            self.moments.compute(&self.scaled, self.orientation);
            let mut error = V::zero();
            for (term, factor) in self.moments.terms.iter().zip(&layout.factors) {
                let own = count(term.degree);
                for slot in 0..term.all.len() / own {
                    let mut size = V::zero();
                    for (k, (a, b)) in monomials(term.degree).enumerate() {
                        size = term.last[slot * own + k].magnitude().fma(waves[0][a] * waves[1][b], size);
                        let moment = term.all[slot * own + k] * powers[0][a] * powers[1][b];
                        values[slot * length + k] = values[slot * length + k] + moment.times(factor.re);
                        if layout.complex {
                            let other = &mut values[(slot ^ 1) * length + k];
                            *other = *other + moment.times(if slot % 2 == 0 { factor.im } else { -factor.im });
                        }
                    }
                    error = error + size.times(factor.norm());
                }
            }
            values[layout.jump.0 * length] = values[layout.jump.0 * length] + V::splat(layout.jump.1);
            error
        });
        Ok(LevelMoments { values, error })
    }

    /// Adds one lane's moments to its row.
    pub fn deposit(
        &mut self,
        moments: &LevelMoments<V>,
        lane: usize,
        mesh: &Mesh,
        place: Place,
        builder: &mut RowBuilder,
    ) -> Result<()> {
        let (grid, degree, tables) = (&mesh.smooth, self.degree, &mut self.density_tables);
        (0..2).for_each(|a| tables[a].update(grid.families[a], place.fraction[a]));
        let first = grid.first(0, place.cell[0]);
        let chunks = (first % CHUNK + grid.width()[0]).div_ceil(CHUNK);
        vectorised!(V, {
            for (slot, moments) in moments.values.chunks(count(degree)).enumerate() {
                // For each power of v, the weights along a row of coefficients.
                let mut lines = [[0.0; MAX_SPAN]; MAX_DEGREE + 1];
                for b in 0..=degree {
                    let mut line = [0.0; MAX_WIDTH];
                    for a in 0..=degree - b {
                        add_multiple::<V>(moments[index(a, b)].lanes()[lane], &tables[0].rows[a], &mut line);
                    }
                    lines[b][first % CHUNK..][..MAX_WIDTH].copy_from_slice(&line);
                }
                let mut row = grid.first(1, place.cell[1]);
                for l in 0..grid.width()[1] {
                    for k in 0..chunks {
                        let mut sum = [0.0; CHUNK];
                        for b in 0..=degree {
                            add_multiple::<V>(tables[1].rows[b][l], &lines[b][k * CHUNK..][..CHUNK], &mut sum);
                        }
                        add_multiple::<V>(
                            1.0,
                            &sum,
                            &mut builder.chunk((mesh.smooth_offset + row * grid.stride + first) / CHUNK + k)?[slot],
                        );
                    }
                    row = if row + 1 == grid.size[1] { 0 } else { row + 1 };
                }
            }
            Ok(())
        })
    }
}
