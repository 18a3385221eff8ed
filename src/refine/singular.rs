//! The zeta correction at a target's last level, and the measure of whether it has converged there.
//!
//! No stencil is needed: the moments multiply the Taylor coefficients of the density's spline. Each lane holds a target.

use super::mesh::Mesh;
use super::refinement::Refinement;
use super::samples::Seal;
use crate::error::Result;
use crate::grid::decay::Decay;
use crate::grid::monomial::{MAX_DEGREE, count, index, monomials};
use crate::grid::spline::{CHUNK, MAX_SPAN, MAX_SUPPORT, Place, RATIO, TaylorTable, add_multiple};
use crate::memory::zeros;
use crate::numbers::Numbers;
use crate::rows::{Layout, Placed, RowBuilder};
use crate::series::moments::{Moments, TermMoments};
use crate::series::weights::smooth_part;
use crate::simd::{Lanes, vectorised};
use crate::vector::{Point, cross, dot, scale, sub};
use num_complex::Complex64;
use std::f64::consts::PI;

/// The moments of a batch of targets at one level.
pub struct LevelMoments<V> {
    /// As [slot][monomial], for parameters that count the density's coefficients.
    pub values: Vec<V>,
    /// The size of the series' last terms, for the worst of the densities' waves. Where it converges, that is
    /// three times its error or more.
    pub last_terms: V,
}

/// A factor for each power of u and of v.
struct Powers<V>([[V; MAX_DEGREE + 1]; 2]);

impl<V: Lanes> Powers<V> {
    /// x^k, or with `factorial` x^k/k!.
    #[inline(always)]
    fn new(x: [V; 2], factorial: bool) -> Self {
        let mut powers = [[V::splat(1.0); MAX_DEGREE + 1]; 2];
        for axis in 0..2 {
            for k in 1..=MAX_DEGREE {
                powers[axis][k] = powers[axis][k - 1] * x[axis].times(if factorial { 1.0 / k as f64 } else { 1.0 });
            }
        }
        Self(powers)
    }

    #[inline(always)]
    fn of(&self, a: usize, b: usize) -> V {
        self.0[0][a] * self.0[1][b]
    }
}

pub struct Singular<V> {
    moments: Moments<V>,
    /// The highest degree of a moment.
    degree: usize,
    /// The surface's Taylor coefficients at each target, for parameters that count the coefficients.
    taylor: Vec<[V; 3]>,
    orientation: V,
    wave_sizes: [f64; MAX_DEGREE + 1],
    /// Those of one target, and those of all for parameters that count a level's points.
    single: Vec<Point>,
    scaled: Vec<[V; 3]>,
    /// The moments of one target, as [slot][monomial].
    own: Vec<f64>,
    surface_tables: [TaylorTable; 2],
    seal_tables: [TaylorTable; 2],
    density_tables: [TaylorTable; 2],
}

impl<V: Lanes> Singular<V> {
    pub fn new(refinement: &Refinement) -> Result<Self> {
        let moments = Moments::new(&refinement.integrand, refinement.order, true, MAX_DEGREE);
        let degree = moments.terms.iter().map(|term| term.degree).max().unwrap_or(0);
        let terms = count(moments.degree);
        Ok(Self {
            degree,
            taylor: zeros(terms)?,
            orientation: V::splat(1.0),
            wave_sizes: wave_sizes(&refinement.meshes),
            single: zeros(terms)?,
            scaled: zeros(terms)?,
            own: zeros(refinement.layout.slots * count(degree))?,
            surface_tables: [0; 2].map(|_| TaylorTable::new(moments.degree)),
            seal_tables: [0; 2].map(|_| TaylorTable::new(moments.degree)),
            density_tables: [0; 2].map(|_| TaylorTable::new(degree)),
            moments,
        })
    }

    /// Expands the surface, less `point`, about a place. Later lanes get a copy, in case they stay unused.
    pub fn expand(&mut self, lane: usize, mesh: &Mesh, place: Place, point: Point) {
        mesh.exact.taylor::<V>(place, point, &mut self.surface_tables, &mut self.single);
        if let Some(seal) = Seal::near(mesh, point) {
            let mut gap = [[0.0; 3]; count(MAX_DEGREE)];
            mesh.exact.taylor::<V>(seal.place(place), seal.point, &mut self.seal_tables, &mut gap);
            (0..=self.moments.degree).map(|a| index(a, 0)).for_each(|k| self.single[k] = sub(self.single[k], gap[k]));
        }
        for (all, own) in self.taylor.as_flattened_mut().iter_mut().zip(self.single.as_flattened()) {
            all.lanes_mut()[lane..].fill(*own);
        }
        self.orientation.lanes_mut()[lane..].fill(mesh.chart.grid.orientation);
    }

    pub fn taylor_degree(&self) -> usize {
        self.moments.degree
    }

    /// The coefficient of u^a v^b in one lane, for parameters that count the caller's cells.
    pub fn coefficient(&self, lane: usize, a: usize, b: usize) -> Point {
        let factor = (RATIO as f64).powi((a + b) as i32);
        self.taylor[index(a, b)].map(|all| all.lanes()[lane] * factor)
    }

    /// The moments on lattices that have `parts` points to a cell.
    /// With `is_first` they stand in for the whole of the first level, and so have the smooth part at the target too.
    pub fn at_level(&mut self, refinement: &Refinement, parts: [V; 2], is_first: bool) -> Result<LevelMoments<V>> {
        let Refinement { integrand, layout, .. } = refinement;
        let length = count(self.degree);
        let mut values = zeros::<V>(layout.slots * length)?;
        let last_terms = vectorised!(V, {
            // The spacing in coefficients, and the Taylor coefficients of exp(iπ(u + v)) in spacings.
            let spacing = Powers::new([V::splat(RATIO as f64) / parts[0], V::splat(RATIO as f64) / parts[1]], false);
            let wave = Powers::new([V::splat(PI) / parts[0], V::splat(PI) / parts[1]], true);
            for (k, (a, b)) in monomials(self.moments.degree).enumerate() {
                self.scaled[k] = scale(self.taylor[k], spacing.of(a, b));
            }
            self.moments.compute(&self.scaled, self.orientation);
            // The moments of a flux act on the density times the area of a cell, of which a point has a share.
            let share = V::splat(1.0) / (parts[0] * parts[1]);
            let normal = cross(self.scaled[1], self.scaled[2]);
            let area = dot(normal, normal).root();
            let per_density = if integrand.flux { share / area } else { V::splat(1.0) };
            let mut last_terms = V::zero();
            for (term, &factor) in self.moments.terms.iter().zip(&layout.factors) {
                add_term(term, factor, layout.numbers, &spacing, length, &mut values);
                last_terms = last_terms + size_of_last_terms(term, &wave, &self.wave_sizes).times(factor.norm());
            }
            if integrand.flux {
                for value in &mut values {
                    *value = *value * share;
                }
                last_terms = last_terms * area;
            }
            if is_first {
                add_smooth_parts(refinement, area * per_density, length, &mut values);
            }
            let jump = &mut values[layout.jump_slot * length];
            *jump = per_density.fma(V::splat(layout.jump), *jump);
            last_terms
        });
        Ok(LevelMoments { values, last_terms })
    }

    /// Makes one lane's moments those to deposit.
    pub fn take_lane(&mut self, moments: &LevelMoments<V>, lane: usize) {
        self.own.iter_mut().zip(&moments.values).for_each(|(own, all)| *own = all.lanes()[lane]);
    }

    /// Makes them act on a density that is still to be multiplied by sin θ, given θ and its change to a coefficient.
    pub fn times_sine(&mut self, angle: f64, step: f64) {
        let (sine, cosine) = angle.sin_cos();
        let mut taylor = [sine; MAX_DEGREE + 1];
        taylor[1] = step * cosine;
        (2..=MAX_DEGREE).for_each(|k| taylor[k] = -taylor[k - 2] * step * step / (k * (k - 1)) as f64);
        for own in self.own.chunks_mut(count(self.degree)) {
            // Each takes only moments of its own degree and higher ones, which come later.
            for (a, b) in monomials(self.degree) {
                own[index(a, b)] = (0..=self.degree - a - b).map(|k| taylor[k] * own[index(a, b + k)]).sum();
            }
        }
    }

    /// Adds the kernel's jump term alone, times a factor.
    pub fn deposit_jump(
        &mut self,
        layout: &Layout,
        factor: f64,
        plane: &Placed,
        place: Place,
        builder: &mut RowBuilder,
    ) -> Result<()> {
        self.own.fill(0.0);
        self.own[layout.jump_slot * count(self.degree)] = factor * layout.jump;
        self.deposit(plane, place, builder)
    }

    /// Adds the moments to a row: the weight of coefficient (k, l) is Σ moment(a, b) B_k^(a) B_l^(b)/(a! b!).
    pub fn deposit(&mut self, plane: &Placed, place: Place, builder: &mut RowBuilder) -> Result<()> {
        let grid = &plane.grid;
        let degree = self.degree;
        (0..2).for_each(|axis| self.density_tables[axis].update(grid.families[axis], place.fraction[axis]));
        let [along_u, along_v] = &self.density_tables;
        let first = grid.first(0, place.cell[0]);
        let chunks = (first % CHUNK + grid.support()[0]).div_ceil(CHUNK);
        vectorised!(V, {
            for (slot, moments) in self.own.chunks(count(degree)).enumerate() {
                // For each power of v, the weights along a row of coefficients, from the start of the first chunk.
                let mut lines = [[0.0; MAX_SPAN]; MAX_DEGREE + 1];
                for b in 0..=degree {
                    let mut line = [0.0; MAX_SUPPORT];
                    for a in 0..=degree - b {
                        add_multiple::<V>(moments[index(a, b)], &along_u.rows[a], &mut line);
                    }
                    lines[b][first % CHUNK..][..MAX_SUPPORT].copy_from_slice(&line);
                }
                let mut row = grid.first(1, place.cell[1]);
                for l in 0..grid.support()[1] {
                    for chunk in 0..chunks {
                        let mut sum = [0.0; CHUNK];
                        for b in 0..=degree {
                            add_multiple::<V>(along_v.rows[b][l], &lines[b][chunk * CHUNK..][..CHUNK], &mut sum);
                        }
                        add_multiple::<V>(1.0, &sum, &mut builder.chunk(plane.chunk(first, row) + chunk)?[slot]);
                    }
                    row = grid.next_row(row);
                }
            }
            Ok(())
        })
    }
}

/// Adds a term's moments, times its factor, to `values`, which have `length` for each slot.
#[inline(always)]
fn add_term<V: Lanes>(
    term: &TermMoments<V>,
    factor: Complex64,
    numbers: Numbers,
    spacing: &Powers<V>,
    length: usize,
    values: &mut [V],
) {
    for (slot, own) in term.all.chunks(count(term.degree)).enumerate() {
        // i times a real part is imaginary, and i times an imaginary part is minus a real one.
        let crossed = if slot % 2 == 0 { factor.im } else { -factor.im };
        for (k, (a, b)) in monomials(term.degree).enumerate() {
            let moment = own[k] * spacing.of(a, b);
            values[slot * length + k] = values[slot * length + k] + moment.times(factor.re);
            if numbers == Numbers::Complex {
                let other = &mut values[(slot ^ 1) * length + k];
                *other = *other + moment.times(crossed);
            }
        }
    }
}

/// Adds the smooth parts of waves at the target itself, times a weight, to the moments of the constant.
#[inline(always)]
fn add_smooth_parts<V: Lanes>(refinement: &Refinement, weight: V, length: usize, values: &mut [V]) {
    let Some(kappa) = refinement.integrand.kappa else { return };
    for (term, factor) in refinement.integrand.terms.iter().zip(&refinement.layout.factors) {
        for channel in 0..term.0.signature().channels {
            let smooth = factor * smooth_part(term.0, kappa, channel);
            for (slot, part) in [(2 * channel, smooth.re), (2 * channel + 1, smooth.im)] {
                values[slot * length] = weight.fma(V::splat(part), values[slot * length]);
            }
        }
    }
}

/// For each degree d, the largest (k/π)^d times the size of the mode k. It is 1 if all modes have the same size.
fn wave_sizes(meshes: &[Mesh]) -> [f64; MAX_DEGREE + 1] {
    let widest = meshes.iter().map(|mesh| mesh.budget.decay).max_by(|a, b| a.plateau.total_cmp(&b.plateau));
    let decay = widest.unwrap_or(Decay::NONE);
    std::array::from_fn(|degree| decay.largest_derivative(degree) / PI.powi(degree as i32))
}

/// The sum of the magnitudes of the last terms, for a density with these Taylor coefficients, times a size for each degree.
#[inline(always)]
fn size_of_last_terms<V: Lanes>(term: &TermMoments<V>, density: &Powers<V>, sizes: &[f64; MAX_DEGREE + 1]) -> V {
    let mut size = V::zero();
    for own in term.last.chunks(count(term.degree)) {
        for (k, (a, b)) in monomials(term.degree).enumerate() {
            size = own[k].magnitude().fma(density.of(a, b).times(sizes[a + b]), size);
        }
    }
    size
}
