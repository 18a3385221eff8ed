//! The sources of a far sum: the nodes of a surface, or a finer grid on each body.

use crate::engine::Engine;
use crate::error::Result;
use crate::grid::Nodes;
use crate::grid::resample::Resampler;
use crate::kernel::Integrand;
use crate::memory::{append, collect, copy, reserved};
use crate::surface::{Surface, doubles_of};
use crate::vector::{Point, add};
use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

/// The sources of one body.
pub struct BodySources {
    /// Their numbers.
    pub range: Range<usize>,
    /// How many there are in each direction, in all and to a cell.
    pub size: [usize; 2],
    pub parts: [usize; 2],
    /// The numbers of the body's nodes in the whole surface.
    nodes: Range<usize>,
    upsampler: Option<Resampler>,
}

impl BodySources {
    /// The source at a node of the body.
    pub fn at_node(&self, node: usize) -> usize {
        let nu = self.size[0] / self.parts[0];
        self.range.start + node % nu * self.parts[0] + node / nu * self.parts[1] * self.size[0]
    }

    /// A source's indices on the body's grid of sources, unless it belongs to another body.
    pub fn indices(&self, source: usize) -> Option<[usize; 2]> {
        let own = self.range.contains(&source).then(|| source - self.range.start)?;
        Some([own % self.size[0], own / self.size[0]])
    }

    /// The sources within half a cell of the nodes from `first` up to `end`.
    pub fn around(&self, first: [usize; 2], end: [usize; 2]) -> impl Iterator<Item = usize> {
        let along = move |axis: usize| {
            let back = self.size[axis] - self.parts[axis] / 2;
            (first[axis] * self.parts[axis]..end[axis] * self.parts[axis])
                .map(move |index| (index + back) % self.size[axis])
        };
        along(1).flat_map(move |iv| along(0).map(move |iu| self.range.start + iu + self.size[0] * iv))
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
}

impl Sources {
    pub fn of_nodes(surface: &Surface) -> Arc<Self> {
        Arc::new(Self {
            nodes: surface.nodes.clone(),
            coarse: surface.nodes.clone(),
            origin: [0.0; 3],
            bodies: Vec::new(),
        })
    }

    /// The rule in the atlas's coordinates, with each body's cells cut into its `parts`.
    pub fn oversampled(engine: Engine, surface: &Surface, parts: Vec<[usize; 2]>) -> Result<Arc<Self>> {
        let atlas = surface.atlas(engine)?;
        surface.cache().share(parts.clone(), || {
            let mut nodes = Nodes::default();
            let mut bodies = reserved(parts.len())?;
            for ((member, chart), parts) in surface.bodies.iter().zip(&atlas.charts).zip(parts) {
                let size = [0, 1].map(|axis| chart.grid.size()[axis] * parts[axis]);
                let upsampler =
                    (parts != [1; 2]).then(|| Resampler::shifted(chart.grid.size(), size, [0.0; 2])).transpose()?;
                let own = chart.rule(engine, parts)?;
                let range = nodes.count()..nodes.count() + own.count();
                nodes.append(&own, own.count(), 1.0)?;
                bodies.push(BodySources { range, size, parts, nodes: member.whole.clone(), upsampler });
            }
            Ok(Self { nodes: Arc::new(nodes), coarse: surface.nodes.clone(), origin: atlas.origin, bodies })
        })
    }

    pub fn count(&self) -> usize {
        self.nodes.count()
    }

    /// The points in the caller's coordinates.
    pub fn points_for_caller(&self) -> Result<Cow<'_, [Point]>> {
        if self.origin == [0.0; 3] {
            return Ok(self.nodes.points[..].into());
        }
        Ok(collect(self.nodes.points.iter().map(|&point| add(point, self.origin)))?.into())
    }

    /// Whether they are the nodes.
    pub fn are_nodes(&self) -> bool {
        self.count() == self.coarse.count()
    }

    /// The density times the area at each source, from a density on the whole surface.
    pub fn strengths(&self, engine: Engine, density: &[f64], integrand: &Integrand) -> Result<Vec<f64>> {
        let doubles = integrand.input_doubles();
        let smooth = self.coarse.weighed_if(integrand.flux, density)?;
        let mut values = self.map_bodies(&smooth, integrand.flux, |body| {
            let own = &smooth[doubles_of(&body.nodes, doubles)];
            body.upsampler.as_ref().map_or_else(|| copy(own), |upsampler| upsampler.forward(engine, own, doubles))
        })?;
        if !integrand.flux {
            self.nodes.weigh(&mut values);
        }
        Ok(values)
    }

    /// The transpose of `strengths`.
    pub fn strengths_transposed(&self, engine: Engine, values: &mut [f64], integrand: &Integrand) -> Result<Vec<f64>> {
        let doubles = integrand.input_doubles();
        if !integrand.flux {
            self.nodes.weigh(values);
        }
        let mut field = self.map_bodies(values, integrand.flux, |body| {
            let own = &values[doubles_of(&body.range, doubles)];
            body.upsampler.as_ref().map_or_else(|| copy(own), |upsampler| upsampler.transpose(engine, own, doubles))
        })?;
        if integrand.flux {
            self.coarse.weigh(&mut field);
        }
        Ok(field)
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
                own.iter_mut().for_each(|value| *value /= (body.parts[0] * body.parts[1]) as f64);
            }
            append(&mut all, own)?;
        }
        Ok(all)
    }
}
