//! The spline coefficients of a density, on which spline rows act.
//!
//! Each double of a node has a plane of coefficients, in which every body has two grids.

use crate::engine::Engine;
use crate::error::{Result, ensure};
use crate::grid::spline::{CHUNK, Family, SplineGrid};
use crate::memory::{grow, zeros};
use crate::numbers::accumulate;
use crate::sphere::RingResampler;
use crate::surface::{Member, doubles_of};
use std::ops::Range;

/// A grid of coefficients, and where it starts in a plane.
pub struct Placed {
    pub grid: SplineGrid,
    pub offset: usize,
}

impl Placed {
    /// The chunk that holds a coefficient.
    #[inline(always)]
    pub fn chunk(&self, column: usize, row: usize) -> usize {
        (self.offset + row * self.grid.stride + column) / CHUNK
    }
}

pub struct BodyPlanes {
    /// The numbers of the body's nodes in the whole surface.
    nodes: Range<usize>,
    /// From them to the periodic grid, unless they are it.
    to_periodic: Option<RingResampler>,
    /// Narrow splines, for the sums.
    pub narrow: Placed,
    /// Smooth ones, for the derivatives that the zeta correction takes.
    pub smooth: Placed,
}

impl BodyPlanes {
    pub fn both(&self) -> [&Placed; 2] {
        [&self.narrow, &self.smooth]
    }
}

/// Where a chunk lies.
#[derive(Clone, Copy)]
pub struct ChunkPlace {
    pub body: usize,
    /// Which of `BodyPlanes::both` has it.
    pub family: usize,
    /// The column and the row of its first coefficient. The column may be one of a row's copies.
    pub first: [usize; 2],
}

#[derive(Default)]
pub struct Planes {
    pub bodies: Vec<BodyPlanes>,
    /// The doubles in one plane.
    pub length: usize,
}

impl Planes {
    pub fn add_body(&mut self, body: &Member, narrow: Family, smooth: Family) -> Result<()> {
        let narrow = self.place(body.periodic_size(), narrow)?;
        let smooth = self.place(body.periodic_size(), smooth)?;
        grow(&mut self.bodies, 1)?;
        self.bodies.push(BodyPlanes { nodes: body.whole.clone(), to_periodic: body.to_periodic()?, narrow, smooth });
        Ok(())
    }

    fn place(&mut self, size: [usize; 2], family: Family) -> Result<Placed> {
        let placed = Placed { grid: SplineGrid::new(size, [family; 2])?, offset: self.length };
        self.length += placed.grid.plane();
        ensure!(
            self.length / CHUNK < u32::MAX as usize,
            Limit,
            "the surface has too many nodes for a tolerance; set an order instead"
        );
        Ok(placed)
    }

    /// The reverse of `Placed::chunk`.
    pub fn locate(&self, chunk: usize) -> ChunkPlace {
        let body = self.bodies.partition_point(|body| body.narrow.offset <= chunk * CHUNK) - 1;
        let family = usize::from(self.bodies[body].smooth.offset <= chunk * CHUNK);
        let Placed { grid, offset } = self.bodies[body].both()[family];
        let own = chunk * CHUNK - offset;
        ChunkPlace { body, family, first: [own % grid.stride, own / grid.stride] }
    }

    /// The planes of a density on the whole surface that has `doubles` a node.
    pub fn fit(&self, engine: Engine, density: &[f64], doubles: usize) -> Result<Vec<f64>> {
        let mut planes = zeros::<f64>(doubles * self.length)?;
        for body in &self.bodies {
            let own = &density[doubles_of(&body.nodes, doubles)];
            let periodic = body.to_periodic.as_ref().map(|map| map.forward(engine, own, doubles)).transpose()?;
            for Placed { grid, offset } in body.both() {
                grid.fit(engine, periodic.as_deref().unwrap_or(own), doubles, &mut planes[*offset..], self.length)?;
            }
        }
        Ok(planes)
    }

    /// Adds the transpose of `fit` to a field on the whole surface.
    pub fn add_fit_transposed(&self, engine: Engine, planes: &[f64], field: &mut [f64]) -> Result<()> {
        let doubles = planes.len() / self.length;
        for body in &self.bodies {
            for Placed { grid, offset } in body.both() {
                let mut own = grid.fit_transposed(engine, &planes[*offset..], self.length, doubles)?;
                if let Some(map) = &body.to_periodic {
                    own = map.transpose(engine, &own, doubles)?;
                }
                accumulate(&mut field[doubles_of(&body.nodes, doubles)], &own);
            }
        }
        Ok(())
    }
}
