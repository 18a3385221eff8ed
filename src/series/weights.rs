//! The weights of the plain rule, laid out as [node][stencil point][output][input][real, imaginary].

use super::convergence::{Convergence, Gauge};
use super::moments::{Moments, moment_degree, taylor_degree};
use super::stencil::Stencil;
use crate::body::Body;
use crate::engine::Engine;
use crate::error::Result;
use crate::grid::Grid;
use crate::grid::jets::{JetRow, Jets};
use crate::grid::monomial::count;
use crate::kernel::point::{PointPair, radial_coefficient};
use crate::kernel::{Formula, Integrand, Kernel, with_formula};
use crate::memory::{reserved, zeros};
use crate::numbers::Numbers;
use crate::simd::{Lanes, MAX_LANES, dispatch, vectorised};
use crate::surface::Surface;
use num_complex::Complex64;
use std::f64::consts::PI;
use std::ops::Range;

/// A plain rule: what is integrated, to which order, and on which stencil.
#[derive(Clone)]
pub struct PlainRule {
    pub integrand: Integrand,
    pub order: usize,
    pub stencil: Stencil,
}

/// How one stencil point gets its weight from a term's moments.
struct Recipe {
    point: usize,
    factors: Vec<(usize, f64)>,
}

/// A channel's smooth part at the node itself, which the punctured sum leaves out: nonzero for Helmholtz alone.
pub fn smooth_part(kernel: Kernel, kappa: Complex64, channel: usize) -> Complex64 {
    let radial = [0, 1, 2].map(|m| radial_coefficient(kappa, m, 2 * m + 1));
    let part = |radial: [f64; 3]| {
        let normal = [0.0, 0.0, 1.0];
        let pair = PointPair { offset: [0.0; 3], source_normal: normal, target_normal: normal, radial, poisson: 0.0 };
        with_formula!(kernel, F => F::channel(&pair, channel))
    };
    Complex64::new(part(radial.map(|g| g.re)), part(radial.map(|g| g.im)))
}

impl PlainRule {
    pub fn new(integrand: Integrand, order: usize) -> Result<Self> {
        Ok(Self { stencil: Stencil::new(&integrand, order)?, integrand, order })
    }

    /// The doubles that one stencil point has.
    pub fn block(&self) -> usize {
        self.integrand.input_doubles() * self.integrand.signature().outputs
    }

    /// The doubles that one node has.
    pub fn per_node(&self) -> usize {
        self.stencil.offsets.len() * self.block()
    }

    /// Writes the weights of `nodes`, and warns if their series diverges. On a surface of one grid, a failure comes
    /// before any is written.
    pub fn write_weights(&self, engine: Engine, surface: &Surface, nodes: Range<usize>, out: &mut [f64]) -> Result<()> {
        let figures = self.write_gauged(engine, surface, nodes.clone(), Gauge::Divergence, out)?;
        let diverging = figures.iter().filter(|&&figure| figure > 1.0).count();
        if diverging > 0 {
            engine.warn(format!(
                "the paper's series diverges at {diverging} of {} nodes, whose cells are too large for the surface's bends \
                 or for kappa, and the error may be 1% or far more; use zt_weights_refined, a tolerance or a finer grid",
                nodes.len()
            ));
        }
        Ok(())
    }

    /// Writes the weights of `nodes`, and returns a gauge of each.
    pub fn write_gauged(
        &self,
        engine: Engine,
        surface: &Surface,
        nodes: Range<usize>,
        gauge: Gauge,
        mut weights: &mut [f64],
    ) -> Result<Vec<f64>> {
        self.integrand.check_reach(surface.diameter())?;
        let mut figures = zeros::<f64>(nodes.len())?;
        for body in surface.bodies.iter() {
            self.stencil.check_fits(body.view())?;
            let start = nodes.start.max(body.part.start);
            let end = nodes.end.min(body.part.end);
            if start < end {
                let own;
                (own, weights) = weights.split_at_mut((end - start) * self.per_node());
                let out = Outputs { weights: own, figures: &mut figures[start - nodes.start..end - nodes.start] };
                let range = start - body.part.start..end - body.part.start;
                dispatch!(engine.isa, V => self.write_grid::<V>(engine, body, range, gauge, out))?;
            }
        }
        Ok(figures)
    }

    fn recipes(&self, kernel: Kernel) -> Vec<Recipe> {
        let own = Stencil::of_kernel(kernel.signature(), self.order);
        let map = own.moment_map(moment_degree(kernel.signature(), self.order));
        let place = |offset| self.stencil.offsets.iter().position(|other| other == offset).unwrap_or(0);
        own.offsets.iter().zip(map).map(|(offset, factors)| Recipe { point: place(offset), factors }).collect()
    }

    fn write_grid<V: Lanes>(
        &self,
        engine: Engine,
        body: &Body,
        range: Range<usize>,
        gauge: Gauge,
        mut out: Outputs,
    ) -> Result<()> {
        let Body { grid, nodes, .. } = body;
        let convergence = Convergence::new(gauge, self.order);
        let nu = grid.nu;
        let degree = taylor_degree(&self.integrand, self.order);
        let rows = range.start / nu..range.end.div_ceil(nu);
        let jets = Jets::new(engine, grid, &nodes.points, degree, rows.clone())?;
        let recipes: Vec<_> = self.integrand.terms.iter().map(|term| self.recipes(term.0)).collect();
        let mut pieces = reserved(rows.len())?;
        for iv in rows {
            let columns = range.start.max(nu * iv) - nu * iv..range.end.min(nu * iv + nu) - nu * iv;
            let piece;
            (piece, out) = out.split(columns.len(), self.per_node());
            pieces.push((iv, columns, piece));
        }
        let stride = nu + 2 * self.stencil.reach + MAX_LANES;
        let scratch = || {
            Ok(Writer {
                rule: self,
                recipes: &recipes,
                moments: Moments::<V>::new(&self.integrand, self.order, false, gauge.degree()),
                taylor: zeros(count(degree))?,
                weights: zeros(self.per_node())?,
                row: jets.row()?,
                areas: zeros((2 * self.stencil.reach + 1) * stride)?,
                stride,
            })
        };
        let cost = (2 * self.order.pow(3) * range.len()) as f64;
        engine.run(cost, pieces.into_iter(), scratch, |writer, (iv, columns, out)| {
            jets.fill(iv, &mut writer.row);
            writer.gather_areas(grid, &nodes.areas, iv);
            let outputs = out.weights.chunks_mut(V::N * self.per_node()).zip(out.figures.chunks_mut(V::N));
            for (iu, (weights, figures)) in columns.step_by(V::N).zip(outputs) {
                writer.write(iu, grid.orientation, weights);
                writer.gauge(&convergence, body, [iu, iv], figures);
            }
            Ok(())
        })
    }
}

/// The weights and the gauges of some nodes.
struct Outputs<'a> {
    weights: &'a mut [f64],
    figures: &'a mut [f64],
}

impl Outputs<'_> {
    fn split(self, nodes: usize, per_node: usize) -> (Self, Self) {
        let (weights, later_weights) = self.weights.split_at_mut(nodes * per_node);
        let (figures, later_figures) = self.figures.split_at_mut(nodes);
        (Self { weights, figures }, Self { weights: later_weights, figures: later_figures })
    }
}

/// One thread's state while it works along rows.
struct Writer<'a, V> {
    rule: &'a PlainRule,
    recipes: &'a [Vec<Recipe>],
    moments: Moments<V>,
    taylor: Vec<[V; 3]>,
    weights: Vec<V>,
    row: JetRow,
    /// The areas of the rows that the stencil reaches, wrapped at their ends.
    areas: Vec<f64>,
    stride: usize,
}

impl<V: Lanes> Writer<'_, V> {
    fn gather_areas(&mut self, grid: &Grid, areas: &[f64], iv: usize) {
        let reach = self.rule.stencil.reach;
        let nu = grid.nu;
        for (line, dv) in self.areas.chunks_mut(self.stride).zip(-(reach as i32)..) {
            let Some(first) = grid.neighbour(0, iv, [0, dv]) else {
                line.fill(0.0);
                continue;
            };
            let row = &areas[first..first + nu];
            line[..reach].copy_from_slice(&row[nu - reach..]);
            line[reach..reach + nu].copy_from_slice(row);
            line[reach + nu..2 * reach + nu].copy_from_slice(&row[..reach]);
        }
    }

    /// The weights of the nodes from `iu` on, as many as `out` holds.
    fn write(&mut self, iu: usize, orientation: f64, out: &mut [f64]) {
        vectorised!(V, {
            for k in 1..self.taylor.len() {
                for c in 0..3 {
                    self.taylor[k][c] = V::load(self.row.line(k, c, iu));
                }
            }
            self.moments.compute(&self.taylor, V::splat(orientation));
            self.weights.fill(V::zero());
            for term in 0..self.recipes.len() {
                self.add_term(term, iu);
            }
            for (lane, node) in out.chunks_exact_mut(self.weights.len()).take(V::N).enumerate() {
                for (slot, weight) in node.iter_mut().zip(&self.weights) {
                    *slot = weight.lanes()[lane];
                }
            }
        });
    }

    /// The gauges of the nodes that were last written, from `first` on.
    fn gauge(&self, convergence: &Convergence, body: &Body, first: [usize; 2], figures: &mut [f64]) {
        vectorised!(V, {
            let rates = convergence.rates(body, first, figures.len());
            let gauges = convergence.read(&self.rule.integrand, &self.moments, [self.taylor[1], self.taylor[2]], rates);
            figures.copy_from_slice(&gauges.lanes()[..figures.len()]);
        });
    }

    #[inline(always)]
    fn add_term(&mut self, term: usize, iu: usize) {
        let PlainRule { integrand, stencil, .. } = self.rule;
        let (kernel, coefficient) = integrand.terms[term];
        let doubles = integrand.numbers().doubles();
        let block = self.rule.block();
        let signature = kernel.signature();
        let moments = &self.moments.terms[term];
        let length = count(moments.degree);
        let reach = stencil.reach as i32;
        for recipe in &self.recipes[term] {
            let [du, dv] = stencil.offsets[recipe.point];
            let area = V::load(&self.areas[(dv + reach) as usize * self.stride + (du + reach) as usize + iu..]);
            let centre = recipe.point == stencil.offsets.len() / 2;
            for channel in 0..signature.channels {
                let mut value = [V::zero(); 2];
                for part in 0..doubles {
                    let own = &moments.all[(channel * doubles + part) * length..][..length];
                    let mut sum = V::zero();
                    for &(monomial, factor) in &recipe.factors {
                        sum = own[monomial].fma(V::splat(factor), sum);
                    }
                    value[part] = if signature.source_normal && !integrand.flux { sum } else { sum * area };
                }
                if let Some(kappa) = integrand.kappa.filter(|_| centre) {
                    let smooth = smooth_part(kernel, kappa, channel);
                    value = [area.fma(V::splat(smooth.re), value[0]), area.fma(V::splat(smooth.im), value[1])];
                }
                for coupling in signature.couplings.iter().filter(|coupling| coupling.channel == channel) {
                    let factor = coefficient * (coupling.factor / (4.0 * PI));
                    let entry = &mut self.weights
                        [recipe.point * block + (coupling.output * signature.inputs + coupling.input) * doubles..];
                    entry[0] = entry[0] + value[0].times(factor.re) - value[1].times(factor.im);
                    if integrand.numbers() == Numbers::Complex {
                        entry[1] = entry[1] + value[0].times(factor.im) + value[1].times(factor.re);
                    }
                }
            }
            if centre && signature.jump != 0.0 {
                for c in 0..signature.inputs {
                    let entry = &mut self.weights[recipe.point * block + c * (signature.inputs + 1) * doubles];
                    *entry = *entry + V::splat(signature.jump * coefficient.re);
                }
            }
        }
    }
}
