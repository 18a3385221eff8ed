//! A sphere-like body: a shape in spherical harmonics, and the grid that the caller has on it.

use super::motion::Motion;
use crate::engine::Engine;
use crate::error::{Result, nth};
use crate::grid::{Nodes, check_cell};
use crate::memory::{collect, reserved};
use crate::sphere::{Harmonics, Longitudes, Rings, Samples};
use crate::vector::{Point, add, bounds, cross, dot, max_abs, norm, scale, sub};
use num_complex::Complex64;
use std::f64::consts::{PI, TAU};
use std::sync::Arc;

/// Coefficients below this share of the largest coordinate are the rounding of the points.
const NOISE: f64 = 0.5 * f64::EPSILON;

/// The map from the unit sphere to a surface.
#[derive(Clone)]
pub struct Shape {
    /// Those of x, y and z less the centre, which keeps the digits of a distant body.
    pub harmonics: Arc<Harmonics>,
    pub centre: Point,
}

impl Shape {
    /// The projection of points on a grid.
    pub fn fit(engine: Engine, nu: usize, rings: Rings, points: &[Point]) -> Result<Self> {
        let corners = bounds(points.iter().copied());
        let centre = scale(add(corners[0], corners[1]), 0.5);
        let noise = NOISE * max_abs(corners.as_flattened());
        let chop =
            |_, _, coefficient: Complex64| if coefficient.norm() > noise { coefficient } else { Complex64::ZERO };
        let mut rest = collect(points.iter().map(|&point| sub(point, centre)))?;
        let mut first = Harmonics::analyse(engine, nu, rings, rest.as_flattened())?;
        first.change(chop);

        // High harmonics are orthogonal to low ones only to some hundred roundings, which a second pass takes out.
        let fitted = first.synthesise(engine, Longitudes::from_zero(nu), &rings.all()?)?.values;
        rest.as_flattened_mut().iter_mut().zip(fitted).for_each(|(rest, fitted)| *rest -= fitted);
        let mut harmonics = Harmonics::analyse(engine, nu, rings, rest.as_flattened())?;
        harmonics.add(&first);
        harmonics.change(chop);
        Ok(Self { harmonics: Arc::new(harmonics), centre })
    }

    /// The shape without the harmonics that a grid cannot hold, and a bound on how far they move it.
    pub fn within(&self, nu: usize, rings: Rings) -> (Self, f64) {
        let held = |degree: usize, order: usize, coefficient: Complex64| match (2 * order).cmp(&nu) {
            _ if degree > rings.degree() => Complex64::ZERO,
            std::cmp::Ordering::Less => coefficient,
            std::cmp::Ordering::Equal => coefficient.re.into(),
            std::cmp::Ordering::Greater => Complex64::ZERO,
        };
        let lost = self.size_of(|degree, order, coefficient| coefficient - held(degree, order, coefficient));
        let mut harmonics = (*self.harmonics).clone();
        harmonics.change(held);
        (Self { harmonics: Arc::new(harmonics), ..*self }, lost)
    }

    /// A bound on the length of the part whose coefficients are `part(degree, order, coefficient)`. A function of degree l
    /// is at most sqrt(2l + 1) times its root mean square.
    pub fn size_of(&self, part: impl Fn(usize, usize, Complex64) -> Complex64) -> f64 {
        let mut squares = vec![0.0; self.harmonics.degree() + 1];
        for (degree, order, coefficient) in self.harmonics.terms() {
            squares[degree] += part(degree, order, coefficient).norm_sqr();
        }
        squares.iter().enumerate().map(|(degree, square)| (square * (2 * degree + 1) as f64).sqrt()).sum()
    }

    pub fn moved(&self, motion: &Motion) -> Self {
        let mut harmonics = (*self.harmonics).clone();
        for own in &mut harmonics.orders {
            motion.rotation.turn_field(bytemuck::cast_slice_mut(own), 2);
        }
        Self { harmonics: Arc::new(harmonics), centre: motion.apply(self.centre) }
    }

    /// The volume, with the sign that makes r_φ × r_θ point outward.
    pub fn signed_volume(&self, engine: Engine) -> Result<f64> {
        // The integrand has three times the degree, so this rule is exact.
        let rings = Rings::gauss(3 * self.harmonics.degree() / 2 + 2).all()?;
        let nu = 2 * rings.len();
        let Samples { values, slopes } = self.harmonics.synthesise(engine, Longitudes::from_zero(nu), &rings)?;
        let [points, along_u, along_v] = [&values, &slopes[0], &slopes[1]].map(|field| field.as_chunks::<3>().0);
        let term = |k: usize| rings[k / nu].weight * dot(points[k], cross(along_u[k], along_v[k]));
        Ok((0..points.len()).map(term).sum::<f64>() * TAU / nu as f64 / 3.0)
    }
}

#[derive(Clone)]
pub struct SphereLike {
    pub shape: Shape,
    pub rings: Rings,
    /// The normal is this sign times r_φ × r_θ.
    pub orientation: f64,
}

impl SphereLike {
    /// The smooth rule on any grid. It refuses a degenerate cell.
    pub fn rule(&self, engine: Engine, longitudes: Longitudes, rings: Rings) -> Result<Nodes> {
        let all = rings.all()?;
        let nu = longitudes.count;
        let Samples { values, slopes } = self.shape.harmonics.synthesise(engine, longitudes, &all)?;
        let [points, along_u, along_v] = [&values, &slopes[0], &slopes[1]].map(|field| field.as_chunks::<3>().0);
        let count = points.len();
        let mut nodes = Nodes {
            points: reserved(count)?,
            normals: reserved(count)?,
            areas: reserved(count)?,
            elements: reserved(count)?,
        };
        for (iv, ring) in all.iter().enumerate() {
            for iu in 0..nu {
                // The points of a pole are equal to the last bit.
                let node = nu * iv + if ring.is_pole() { 0 } else { iu };
                let normal = cross(along_u[node], along_v[node]);
                let stretch = norm(normal);
                check_cell([along_u[node], along_v[node]], stretch, || format!("node ({}, {})", nth(iu), nth(iv)))?;
                nodes.points.push(add(points[node], self.shape.centre));
                nodes.normals.push(scale(normal, self.orientation / stretch));
                nodes.areas.push(stretch * ring.weight * TAU / nu as f64);
                nodes.elements.push(stretch * PI / rings.count as f64 * TAU / nu as f64);
            }
        }
        Ok(nodes)
    }
}
