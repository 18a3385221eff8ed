//! Sums one level over its region, strip by strip, into the row.

use super::centre::Centre;
use super::deposit::Depositor;
use super::phases::{Families, RingStop, Stops};
use super::plan::Level;
use super::refinement::Refinement;
use super::region::{Rectangle, Strip};
use super::samples::{Sampler, Seal, Viewpoint};
use super::stored::StoredLattices;
use super::survey::{Survey, TangentPlane};
use super::target::Target;
use super::tile::Tile;
use super::window::Window;
use crate::body::Poles;
use crate::error::Result;
use crate::grid::spline::RATIO;
use crate::memory::grow;
use crate::rows::RowBuilder;
use crate::simd::Lanes;
use crate::sphere::Rings;
use crate::vector::Point;
use std::ops::Range;

/// A target and a body, as the levels see them.
pub struct Focus<'a> {
    pub target: &'a Target,
    pub body: usize,
    /// For a target on this body.
    pub plane: Option<TangentPlane>,
    /// See `Viewpoint`.
    pub residue: Point,
    pub seal: Option<Seal>,
    /// For a target on this body, if round-off matters.
    pub centre: Option<Centre>,
}

/// A point of a lattice.
#[derive(Clone, Copy)]
struct Hole {
    point: [i64; 2],
    /// Whether its whole row is that point.
    is_pole: bool,
}

impl Hole {
    /// Its row within a strip, and its lanes.
    fn within(self, strip: &Strip) -> Option<(usize, Range<usize>)> {
        let (row, lane) = strip.find([if self.is_pole { strip.column } else { self.point[0] }, self.point[1]])?;
        Some((row, lane..if self.is_pole { strip.lanes } else { lane + 1 }))
    }
}

/// One thread's state while it sums levels.
pub struct LevelSum<'a, V> {
    refinement: &'a Refinement,
    stored: Option<&'a StoredLattices>,
    pub builder: RowBuilder,
    /// What the next level must cover.
    pub region: Vec<Rectangle>,
    strips: Vec<Strip>,
    stops: Stops,
    sampler: Sampler<V>,
    tile: Tile<V>,
    depositor: Depositor<V>,
}

impl<'a, V: Lanes> LevelSum<'a, V> {
    pub fn new(refinement: &'a Refinement, stored: Option<&'a StoredLattices>) -> Result<Self> {
        Ok(Self {
            refinement,
            stored,
            builder: RowBuilder::new(refinement.planes.length, refinement.layout.slots)?,
            region: Vec::new(),
            strips: Vec::new(),
            stops: Stops::new()?,
            sampler: Sampler::new()?,
            tile: Tile::new(refinement.layout.slots)?,
            depositor: Depositor::new(),
        })
    }

    pub fn set_region(&mut self, rectangles: impl ExactSizeIterator<Item = Rectangle>) -> Result<()> {
        self.region.clear();
        grow(&mut self.region, rectangles.len())?;
        self.region.extend(rectangles);
        Ok(())
    }

    /// Adds a level over the region to the row, and shrinks the region to what lies within `reach`. Returns the least
    /// squared distance of a foreign sample.
    pub fn add(&mut self, level: &Level, focus: &Focus, reach: f64) -> Result<f64> {
        level.lattice.cover(&self.region, V::N, &mut self.strips)?;
        // No level follows the last, and the points of `Cancel` are too far apart to find the surface for the next.
        let is_surveyed = !matches!(level.filter.window, Window::Last | Window::Cancel);
        if is_surveyed {
            self.region.clear();
        }
        let survey = Survey { plane: focus.plane, reach, border: level.filter.step.border() };
        let hole = self.hole(level, focus);
        let mut nearest = f64::INFINITY;
        for index in 0..self.strips.len() {
            for mut strip in self.strips[index].pieces() {
                self.sample(level, focus, &mut strip);
                if strip.is_empty() {
                    continue;
                }

                if is_surveyed {
                    survey.mark(&self.sampler.samples, &level.lattice, &strip, &mut self.region)?;
                    nearest = nearest.min(survey.nearest_foreign(
                        &self.sampler.samples,
                        &level.lattice,
                        &strip,
                        &self.stops.rings,
                    ));
                }
                if !matches!(level.filter.window, Window::Search | Window::Look) {
                    self.add_strip(level, focus, &strip, hole)?;
                }
            }
        }
        Ok(nearest)
    }

    /// What the sum leaves out: the far sum's partner at first, and then the target itself.
    fn hole(&self, level: &Level, focus: &Focus) -> Option<Hole> {
        let lattice = &level.lattice;
        match level.filter.window {
            Window::First | Window::Cancel => {
                let source = self.refinement.sources.bodies[focus.body].indices(focus.target.partner)?;
                let point =
                    [0, 1].map(|axis| lattice.wrap(axis, source[axis] as i64 - lattice.anchor_among_sources(axis)));
                let [north, south] = lattice.rings.map_or([false; 2], Rings::poles);
                let is_pole = (north && point[1] == 0) || (south && point[1] + 1 == lattice.cells[1]);
                Some(Hole { point, is_pole })
            }
            Window::Between | Window::Last => {
                (focus.plane.is_some() && level.is_centred()).then_some(Hole { point: [0; 2], is_pole: false })
            }
            Window::Look | Window::Search | Window::Outer => None,
        }
    }

    /// Finds the samples and the stops of a strip, which may shrink.
    fn sample(&mut self, level: &Level, focus: &Focus, strip: &mut Strip) {
        let mesh = &self.refinement.meshes[focus.body];
        let density = &self.refinement.planes.bodies[focus.body].narrow.grid;
        let families =
            [0, 1].map(|axis| Families { outline: mesh.outline.grid.families[axis], density: density.families[axis] });
        let lines = match level.filter.window.is_on_sources() {
            true => Some(&self.refinement.source_lines[focus.body]),
            false => {
                self.stored.filter(|_| focus.target.is_source).and_then(|all| all.find(focus.body, level.lattice.parts))
            }
        };
        if let Some(lines) = lines {
            self.sampler.read_lines(lines, level, focus.target.point, strip);
            if level.filter.window != Window::Look && !strip.is_empty() {
                self.stops.locate(level, mesh.chart.poles.as_ref(), families, strip, V::N);
            }
            return;
        }
        self.stops.locate(level, mesh.chart.poles.as_ref(), families, strip, V::N);
        let [along_u, along_v] = level.lattice.parts.map(|parts| RATIO as f64 / parts as f64);
        let viewpoint = Viewpoint { point: focus.target.point, residue: focus.residue, seal: focus.seal };
        self.sampler.interpolate(
            &mesh.outline,
            &self.stops,
            mesh.chart.grid.orientation * along_u * along_v,
            viewpoint,
        );
        if let Some(centre) = focus.centre.as_ref().filter(|_| level.is_centred()) {
            centre.sharpen(&level.lattice, strip, &mut self.sampler.samples);
        }
    }

    fn add_strip(&mut self, level: &Level, focus: &Focus, strip: &Strip, hole: Option<Hole>) -> Result<()> {
        let Refinement { integrand, layout, planes, .. } = self.refinement;
        let filter = &level.filter;
        let samples = &self.sampler.samples;
        self.tile.window(samples, strip.lanes, filter, integrand.kappa);
        if filter.window == Window::Outer {
            self.tile.mend_outer(samples, strip.lanes, filter, integrand.wavenumber());
        }
        if let Some((row, lanes)) = hole.and_then(|hole| hole.within(strip)) {
            // The far sum has no term here to correct, so the first level brings all of its own.
            let radial = match filter.window {
                Window::First => {
                    filter.smooth_radial(integrand.wavenumber(), samples[row].square.lanes()[lanes.start].sqrt())
                }
                _ => [[0.0; 3]; 2],
            };
            lanes.for_each(|lane| self.tile.set_radial(row, lane, radial));
        }
        if let Some(poles) = &self.refinement.meshes[focus.body].chart.poles {
            let rings = &self.stops.rings;
            self.tile.scale_rows(samples.len(), |row| {
                row_factor(level, poles, integrand.flux, strip.first + row as i64, rings.get(row))
            });
        }
        let share = 1.0 / (level.lattice.parts[0] * level.lattice.parts[1]) as f64;
        let values = self.tile.evaluate(samples, integrand, layout, focus.target.normal, share);
        self.depositor.deposit(values, &self.stops, &planes.bodies[focus.body].narrow, &mut self.builder)
    }
}

/// What a row on a sphere-like body lacks of its weight. A sample's area has the trapezoidal weight sin θ, unless it is a
/// source and has its own; the smooth form of a flux has none.
fn row_factor(level: &Level, poles: &Poles, is_flux: bool, row: i64, ring: Option<&RingStop>) -> f64 {
    match ring {
        Some(ring) if is_flux => ring.weight,
        Some(_) if level.filter.window.is_on_sources() => 1.0,
        Some(ring) => ring.weight / ring.sine,
        None => {
            let sine = || poles.sine(level.lattice.anchor[1] + row as f64 / level.lattice.parts[1] as f64);
            level.ring_factors.as_ref().map_or(1.0, |factors| factors.of_row(row)) * if is_flux { sine() } else { 1.0 }
        }
    }
}
