//! The sources of a far sum: the nodes of a surface, or a finer grid on each body.

use crate::body::{Cuts, Interpolator};
use crate::cache::Cache;
use crate::engine::Engine;
use crate::error::Result;
use crate::grid::{Nodes, weigh};
use crate::kernel::Integrand;
use crate::memory::{append, collect, copy, reserved};
use crate::sphere::Rings;
use crate::surface::{Member, Surface, doubles_of};
use crate::vector::Point;
use std::ops::Range;
use std::sync::Arc;

/// The sources of one body.
pub struct BodySources {
    /// Their numbers.
    pub range: Range<usize>,
    /// How many there are in each direction.
    pub size: [usize; 2],
    pub cuts: Cuts,
    /// Their rings, on a sphere-like body.
    pub rings: Option<Rings>,
    /// The numbers of the body's nodes in the whole surface.
    nodes: Range<usize>,
    upsampler: Option<Interpolator>,
}

impl BodySources {
    /// The source at a node of the body, if they keep the nodes.
    pub fn at_node(&self, node: usize) -> Option<usize> {
        let Cuts { parts, keeps_nodes } = self.cuts;
        let nu = self.size[0] / parts[0];
        keeps_nodes.then(|| self.range.start + node % nu * parts[0] + node / nu * parts[1] * self.size[0])
    }

    /// A source's indices on the body's grid of sources, unless it belongs to another body.
    pub fn indices(&self, source: usize) -> Option<[usize; 2]> {
        let own = self.range.contains(&source).then(|| source - self.range.start)?;
        Some([own % self.size[0], own / self.size[0]])
    }

    /// The sources within half a cell of the chart's nodes from `first` up to `end`, and on rings a few more.
    pub fn around(&self, first: [usize; 2], end: [usize; 2]) -> impl Iterator<Item = usize> {
        let parts = self.cuts.parts;
        let spare = usize::from(self.rings.is_some());
        let along = move |axis: usize| {
            let back = if axis == 1 && self.rings.is_some() { 0 } else { parts[axis] / 2 };
            let indices = first[axis] * parts[axis]..end[axis] * parts[axis] + 2 * spare;
            indices.map(move |index| (index + self.size[axis] - back - spare) % self.size[axis])
        };
        along(1).flat_map(move |iv| along(0).map(move |iu| self.range.start + iu + self.size[0] * iv))
    }

    /// The sources of each pole.
    fn poles(&self) -> impl Iterator<Item = Range<usize>> + use<> {
        let [first, last] = self.rings.map_or([false; 2], Rings::poles);
        let Range { start, end } = self.range;
        first.then_some(start..start + self.size[0]).into_iter().chain(last.then_some(end - self.size[0]..end))
    }
}

/// A smooth rule on the whole surface. It depends on no kernel, so operators share it.
pub struct Sources {
    pub nodes: Arc<Nodes>,
    /// The nodes of the whole surface.
    pub coarse: Arc<Nodes>,
    /// What to add to the points for the caller's coordinates.
    pub origin: Point,
    /// Empty if the sources are the surface's own nodes.
    pub bodies: Vec<BodySources>,
    /// For each source, the first at its point. It is empty unless there is a pole, whose sources are left out together.
    pub twins: Vec<usize>,
    are_nodes: bool,
    /// For the matrices of their trees.
    pub cache: Cache,
}

impl Sources {
    pub fn of_nodes(surface: &Surface) -> Arc<Self> {
        Arc::new(Self {
            nodes: surface.nodes.clone(),
            coarse: surface.nodes.clone(),
            origin: [0.0; 3],
            bodies: Vec::new(),
            twins: Vec::new(),
            are_nodes: true,
            cache: Cache::default(),
        })
    }

    /// The rule in the atlas's coordinates, with each body's cells cut.
    pub fn oversampled(engine: Engine, surface: &Surface, cuts: Vec<Cuts>) -> Result<Arc<Self>> {
        let atlas = surface.atlas(engine)?;
        surface.cache().share(cuts.clone(), || {
            let are_nodes = cuts.iter().all(|&cuts| cuts == Cuts::NONE);
            let is_own_chart = |member: &Member| member.sphere.is_none() && member.grid.given.is_none();
            let has_rule = are_nodes && atlas.origin == [0.0; 3] && surface.bodies.iter().all(is_own_chart);
            let mut nodes = Nodes::default();
            let mut bodies: Vec<BodySources> = reserved(cuts.len())?;
            for ((member, chart), &cuts) in surface.bodies.iter().zip(&atlas.charts).zip(&cuts) {
                let first = bodies.last().map_or(0, |last| last.range.end);
                let size = [0, 1].map(|axis| chart.cells[axis] * cuts.parts[axis]);
                bodies.push(BodySources {
                    range: first..first + size[0] * size[1],
                    size,
                    cuts,
                    rings: chart.rings(cuts),
                    nodes: member.whole.clone(),
                    upsampler: chart.interpolator(cuts)?,
                });
                if !has_rule {
                    nodes.append(&chart.rule(engine, cuts)?, size[0] * size[1], 1.0)?;
                }
            }
            let has_poles = bodies.iter().flat_map(BodySources::poles).next().is_some();
            let mut twins = collect(0..if has_poles { nodes.count() } else { 0 })?;
            bodies.iter().flat_map(BodySources::poles).for_each(|pole| twins[pole.clone()].fill(pole.start));
            Ok(Self {
                nodes: if has_rule { surface.nodes.clone() } else { Arc::new(nodes) },
                coarse: surface.nodes.clone(),
                origin: atlas.origin,
                bodies,
                twins,
                are_nodes,
                cache: Cache::default(),
            })
        })
    }

    /// Some of them, in order and with all their twins, for a sum alone.
    pub fn subset(&self, chosen: &[usize]) -> Result<Arc<Self>> {
        let pick = |all: &[Point]| collect(chosen.iter().map(|&source| all[source]));
        let nodes = Nodes {
            points: pick(&self.nodes.points)?,
            normals: pick(&self.nodes.normals)?,
            areas: collect(chosen.iter().map(|&source| self.nodes.areas[source]))?,
            elements: Vec::new(),
        };
        let twin = |&source: &usize| chosen.partition_point(|&other| other < self.twins[source]);
        Ok(Arc::new(Self {
            nodes: Arc::new(nodes),
            coarse: self.coarse.clone(),
            origin: self.origin,
            bodies: Vec::new(),
            twins: collect(chosen.iter().take(self.twins.len()).map(twin))?,
            are_nodes: false,
            cache: Cache::default(),
        }))
    }

    pub fn count(&self) -> usize {
        self.nodes.count()
    }

    /// The first source at the point of one.
    pub fn twin(&self, source: usize) -> usize {
        self.twins.get(source).copied().unwrap_or(source)
    }

    /// The area of all the sources at the point of one.
    pub fn area_with_twins(&self, source: usize) -> f64 {
        let first = self.twin(source);
        (first..self.count()).take_while(|&other| self.twin(other) == first).map(|other| self.nodes.areas[other]).sum()
    }

    /// Whether they are the nodes.
    pub fn are_nodes(&self) -> bool {
        self.are_nodes
    }

    /// The density times the area at each source, from a density on the whole surface.
    pub fn strengths(&self, engine: Engine, density: &[f64], integrand: &Integrand) -> Result<Vec<f64>> {
        let doubles = integrand.input_doubles();
        let smooth = self.coarse.smooth_form(integrand.flux, density)?;
        let mut values = self.map_bodies(&smooth, integrand.flux, |body| {
            let own = &smooth[doubles_of(&body.nodes, doubles)];
            body.upsampler.as_ref().map_or_else(|| copy(own), |upsampler| upsampler.forward(engine, own, doubles))
        })?;
        self.weigh(&mut values, integrand.flux);
        Ok(values)
    }

    /// The transpose of `strengths`.
    pub fn strengths_transposed(&self, engine: Engine, values: &mut [f64], integrand: &Integrand) -> Result<Vec<f64>> {
        let doubles = integrand.input_doubles();
        self.weigh(values, integrand.flux);
        let mut field = self.map_bodies(values, integrand.flux, |body| {
            let own = &values[doubles_of(&body.range, doubles)];
            body.upsampler.as_ref().map_or_else(|| copy(own), |upsampler| upsampler.transpose(engine, own, doubles))
        })?;
        if integrand.flux {
            weigh(&mut field, self.coarse.elements().iter().copied());
        }
        Ok(field)
    }

    /// Multiplies the smooth form of a density at the sources by what it lacks of their areas.
    fn weigh(&self, values: &mut [f64], is_flux: bool) {
        let Nodes { areas, elements, .. } = &*self.nodes;
        if !is_flux {
            weigh(values, areas.iter().copied());
        } else if !elements.is_empty() {
            weigh(values, areas.iter().zip(elements).map(|(area, element)| area / element));
        }
    }

    /// The strength that a unit density gives a source, if they are the nodes.
    pub fn weight(&self, source: usize, integrand: &Integrand) -> f64 {
        debug_assert!(self.are_nodes());
        if integrand.flux { self.coarse.areas[source] } else { self.nodes.areas[source] }
    }

    /// The images of the bodies' parts of a field, one after another; the field itself if no body is oversampled. A flux
    /// is shared among the sources of its cell.
    fn map_bodies(
        &self,
        field: &[f64],
        is_flux: bool,
        map: impl Fn(&BodySources) -> Result<Vec<f64>>,
    ) -> Result<Vec<f64>> {
        if self.are_nodes() {
            return copy(field);
        }
        let mut all = Vec::new();
        for body in &self.bodies {
            let mut own = map(body)?;
            if is_flux {
                own.iter_mut().for_each(|value| *value /= (body.cuts.parts[0] * body.cuts.parts[1]) as f64);
            }
            append(&mut all, own)?;
        }
        Ok(all)
    }
}
