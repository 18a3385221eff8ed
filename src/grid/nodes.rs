//! The nodes of a smooth rule: points, unit normals and areas.

use super::jets::Jets;
use super::uniform::{Grid, View};
use crate::engine::Engine;
use crate::error::{Result, ensure};
use crate::memory::{collect, copy, grow};
use crate::vector::{Point, cross, dot, norm, scale, sub};
use std::borrow::Cow;

/// The least area of a cell over its longer side squared.
const MIN_SHAPE: f64 = 1e-6;
/// The least volume of a closed body over its area times its diameter.
const MIN_THICKNESS: f64 = 1e-8;

#[derive(Default)]
pub struct Nodes {
    pub points: Vec<Point>,
    pub normals: Vec<Point>,
    pub areas: Vec<f64>,
    /// See `elements`. It is empty if they are the areas.
    pub elements: Vec<f64>,
}

/// What a row of nodes adds to a body's signed volume and to its area.
#[derive(Clone, Copy)]
struct Share {
    volume: f64,
    area: f64,
}

impl Nodes {
    /// The trapezoidal rule on a grid. It finds the orientation and the volume of a closed one too.
    pub fn measure(engine: Engine, grid: &mut Grid, points: Vec<Point>, view: View) -> Result<Self> {
        let nu = grid.nu;
        let origin = grid.origin();
        let mut normals = engine.zeros::<Point>(points.len())?;
        let mut areas = engine.zeros::<f64>(points.len())?;
        let mut shares = collect((0..grid.nv).map(|_| Share { volume: 0.0, area: 0.0 }))?;
        let jets = Jets::new(engine, grid, &points, 1, 0..grid.nv)?;
        let rows = normals.chunks_mut(nu).zip(areas.chunks_mut(nu)).zip(&mut shares).enumerate();
        let scratch = || jets.row();
        engine.run(20.0 * points.len() as f64, rows, scratch, |row, (iv, ((normals, areas), share))| {
            jets.fill(iv, row);
            let mut sum = Share { volume: 0.0, area: 0.0 };
            for iu in 0..nu {
                let tangents = [row.vector(1, iu), row.vector(2, iu)];
                let normal = cross(tangents[0], tangents[1]);
                areas[iu] = norm(normal);
                check_cell(tangents, areas[iu], || view.node(iu, iv))?;
                normals[iu] = scale(normal, 1.0 / areas[iu]);
                sum.volume += dot(sub(points[iu + nu * iv], origin), normal) / 3.0;
                sum.area += areas[iu];
            }
            *share = sum;
            Ok(())
        })?;
        drop(jets);
        if grid.is_closed() {
            let volume: f64 = shares.iter().map(|share| share.volume).sum();
            let area: f64 = shares.iter().map(|share| share.area).sum();
            check_volume(volume, area, grid.diameter())?;
            grid.volume = volume.abs();
            grid.orientation = volume.signum();
            if volume < 0.0 {
                normals.as_flattened_mut().iter_mut().for_each(|x| *x = -*x);
            }
        }
        Ok(Self { points, normals, areas, elements: Vec::new() })
    }

    pub fn count(&self) -> usize {
        self.areas.len()
    }

    /// The smooth factor of each area, which makes a flux smooth. On a torus it is the area itself, and on a sphere-like
    /// body the area without its ring's weight.
    pub fn elements(&self) -> &[f64] {
        if self.elements.is_empty() { &self.areas } else { &self.elements }
    }

    /// What is interpolated of a field: itself, or if it is a flux, itself times the elements.
    pub fn smooth_form<'a>(&self, is_flux: bool, field: &'a [f64]) -> Result<Cow<'a, [f64]>> {
        if !is_flux {
            return Ok(field.into());
        }
        let mut weighed = copy(field)?;
        weigh(&mut weighed, self.elements().iter().copied());
        Ok(weighed.into())
    }

    /// Adds the first `count` of other nodes, with their areas times a factor.
    pub fn append(&mut self, other: &Self, count: usize, factor: f64) -> Result<()> {
        if !(self.elements.is_empty() && other.elements.is_empty()) {
            if self.elements.is_empty() {
                self.elements = copy(&self.areas)?;
            }
            grow(&mut self.elements, count)?;
            self.elements.extend(other.elements()[..count].iter().map(|element| element * factor));
        }
        grow(&mut self.points, count)?;
        grow(&mut self.normals, count)?;
        grow(&mut self.areas, count)?;
        self.points.extend(&other.points[..count]);
        self.normals.extend(&other.normals[..count]);
        self.areas.extend(other.areas[..count].iter().map(|area| area * factor));
        Ok(())
    }
}

/// Multiplies the values of each node by its weight.
pub fn weigh(values: &mut [f64], weights: impl ExactSizeIterator<Item = f64>) {
    let doubles = values.len() / weights.len();
    for (values, weight) in values.chunks_mut(doubles).zip(weights) {
        values.iter_mut().for_each(|value| *value *= weight);
    }
}

pub fn check_volume(volume: f64, area: f64, diameter: f64) -> Result<()> {
    ensure!(
        volume.abs() > MIN_THICKNESS * area * diameter,
        Geometry,
        "the surface encloses no volume: it is flat, or degenerate like a sphere covered twice"
    );
    Ok(())
}

#[inline]
pub fn check_cell(tangents: [Point; 2], area: f64, name: impl Fn() -> String) -> Result<()> {
    let longer = dot(tangents[0], tangents[0]).max(dot(tangents[1], tangents[1]));
    ensure!(
        area > MIN_SHAPE * longer,
        Geometry,
        "{} is degenerate: its cell has sides {:.3e} and {:.3e} but area {area:.3e}; use a regular grid",
        name(),
        norm(tangents[0]),
        norm(tangents[1])
    );
    Ok(())
}
