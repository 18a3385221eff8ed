//! Finds the mistakes that people make in the grids of sphere-like bodies, and names them.
//!
//! Read rightly, the points are a smooth field on the sphere. So each other reading is judged by how much of it the
//! harmonics of lower degree leave.

use super::spherelike::Shape;
use crate::engine::Engine;
use crate::error::{Result, ensure, fail};
use crate::memory::collect;
use crate::sphere::{Latitudes, Longitudes, MAX_HARMONIC_DEGREE, Rings};
use crate::vector::{Point, add, bounds, distance};
use num_complex::Complex64;
use std::iter::zip;

const MIN_DEGREE: usize = 4;
const MIN_LONGITUDES: usize = 4;
/// An equiangular grid is often twice as fine as its degree asks.
const MAX_EQUIANGULAR_RINGS: usize = 2 * (MAX_HARMONIC_DEGREE + 1) + 1;
/// The shares of the diameter that are rounding, in single precision for a pole and in double for the harmonics.
const SAME_POINT: f64 = 1e-6;
const RESOLVED: f64 = 1e-10;
/// Another layout leaves a roughness above this, even on the finest grid.
const GROSS: f64 = 1e-3;
/// Another reading is the intended one if its roughness is below this share of the given one's.
const SMOOTHER: f64 = 0.1;
/// Points that are farther than this share of the diameter from their projection are no smooth surface.
const MAX_MISFIT: f64 = 0.05;
/// Steps from row to row change by less than this factor on a smooth grid.
const LIKE_A_STEP: f64 = 1.5;
/// The ring round a pole is at most half as long as the next, and a curved cap adds a little.
const OPEN_END: f64 = 0.7;

pub fn check_sphere_size(nu: usize, rings: Rings) -> Result<()> {
    let least = MIN_DEGREE + 1 + usize::from(rings.latitudes == Latitudes::BothPoles);
    let most = most_rings(rings.latitudes);
    let nv = rings.count;
    ensure!(
        nu >= MIN_LONGITUDES && nv >= least,
        InvalidArgument,
        "nu = {nu}, nv = {nv}; a sphere-like body needs at least {MIN_LONGITUDES} longitudes and {least} \
         latitudes, for degree {MIN_DEGREE}"
    );
    ensure!(
        nv <= most,
        Limit,
        "nv = {nv}; a sphere-like body has at most {most} such latitudes, for degree {MAX_HARMONIC_DEGREE}, \
         and nu counts the longitudes"
    );
    Ok(())
}

pub fn most_rings(latitudes: Latitudes) -> usize {
    if latitudes == Latitudes::Gauss { MAX_HARMONIC_DEGREE + 1 } else { MAX_EQUIANGULAR_RINGS }
}

/// A shape, and how well it follows its points.
pub struct Fit {
    pub shape: Shape,
    /// The farthest that a point is from its place on the shape.
    pub misfit: f64,
    /// That, plus the size of the two highest degrees, over the diameter.
    pub roughness: f64,
}

/// The shape of the caller's points, unless they are plainly meant to be read in another way.
pub fn fit_points(engine: Engine, nu: usize, rings: Rings, points: &[Point]) -> Result<Fit> {
    let given = Reading::new(nu, points);
    given.check_seam()?;
    let fit = given.fit(engine, rings.latitudes)?;
    if fit.roughness > GROSS {
        check_layout(engine, &given, fit.roughness)?;
        given.check_not_a_torus()?;
    }
    given.check_poles(rings)?;
    if fit.roughness > RESOLVED && rings.poles() == [false; 2] {
        let other = if rings.latitudes == Latitudes::Gauss { Latitudes::Midpoint } else { Latitudes::Gauss };
        ensure!(
            given.fit(engine, other)?.roughness >= SMOOTHER * fit.roughness,
            Geometry,
            "the latitudes are not those of {}: the points are smooth only with {}; pass that",
            name(rings.latitudes),
            name(other)
        );
    }
    ensure!(
        fit.misfit <= MAX_MISFIT * given.diameter,
        Geometry,
        "xyz is no smooth sphere-like surface on this grid: a point is {:.1e} from it; u must go once round evenly and v from \
         pole to pole, and a torus needs its own constructor",
        fit.misfit
    );
    Ok(fit)
}

/// Refuses points that are much smoother in another layout.
fn check_layout(engine: Engine, given: &Reading, roughness: f64) -> Result<()> {
    let [nu, nv] = given.size();
    let points = given.points;
    let is_better = |longitudes: usize, point: &dyn Fn(usize) -> Point| -> Result<bool> {
        let points = collect((0..points.len()).map(point))?;
        Ok(Reading::new(longitudes, &points).least_roughness(engine)? < SMOOTHER * roughness)
    };
    ensure!(
        !is_better(nv, &|k| points[k / nv + nu * (k % nv)])? && !is_better(nu, &|k| points[k / nu + nv * (k % nu)])?,
        Geometry,
        "the directions are exchanged: the latitude varies fastest in xyz; transpose it, so that u, with nu nodes, is the longitude"
    );
    ensure!(
        nu == nv || !is_better(nv, &|k| points[k])?,
        Geometry,
        "nu = {nu} and nv = {nv} seem exchanged: xyz is smooth only as {nv} x {nu}; nu counts the longitudes, which vary fastest"
    );
    let flat = points.as_flattened();
    ensure!(
        !is_better(nu, &|k| [0, 1, 2].map(|c| flat[k + c * points.len()]))?,
        Geometry,
        "xyz seems to hold all x, then all y, then all z (N x 3 in Fortran order); transpose it to 3 x N"
    );
    Ok(())
}

fn name(latitudes: Latitudes) -> &'static str {
    match latitudes {
        Latitudes::Gauss => "ZT_LATITUDES_GAUSS",
        Latitudes::Midpoint => "ZT_LATITUDES_MIDPOINT",
        Latitudes::BothPoles => "ZT_LATITUDES_BOTH_POLES",
        Latitudes::OnePole => "ZT_LATITUDES_ONE_POLE",
    }
}

/// Points as rings of `nu`.
struct Reading<'a> {
    nu: usize,
    points: &'a [Point],
    diameter: f64,
}

impl<'a> Reading<'a> {
    fn new(nu: usize, points: &'a [Point]) -> Self {
        let [low, high] = bounds(points.iter().copied());
        Self { nu, points, diameter: distance(low, high) }
    }

    fn size(&self) -> [usize; 2] {
        [self.nu, self.points.len() / self.nu]
    }

    /// Whether the first and the last row are each one point.
    fn poles(&self) -> [bool; 2] {
        let is_point = |row: &[Point]| row.iter().all(|&point| distance(point, row[0]) <= SAME_POINT * self.diameter);
        [is_point(&self.points[..self.nu]), is_point(&self.points[self.points.len() - self.nu..])]
    }

    fn check_seam(&self) -> Result<()> {
        let closes = |row: &[Point]| distance(row[0], row[self.nu - 1]) <= SAME_POINT * self.diameter;
        ensure!(
            !self.points.chunks(self.nu).all(closes),
            Geometry,
            "the last longitude repeats the first (a repeated seam, as from linspace with its end point, or an extended grid of \
             pyshtools); drop it and pass nu = {}",
            self.nu - 1
        );
        Ok(())
    }

    /// On a torus the last row is as near to the first as any row is to the next, and neither is short.
    fn check_not_a_torus(&self) -> Result<()> {
        let [nu, nv] = self.size();
        let row = |iv: usize| &self.points[iv % nv * nu..][..nu];
        let step = |iv: usize| zip(row(iv), row(iv + 1)).map(|(&a, &b)| distance(a, b)).sum::<f64>();
        let length = |iv: usize| row(iv).windows(2).map(|pair| distance(pair[0], pair[1])).sum::<f64>();
        let closes = step(nv - 1) <= LIKE_A_STEP * step(0).max(step(nv - 2));
        ensure!(
            !(closes && length(0) > OPEN_END * length(1) && length(nv - 1) > OPEN_END * length(nv - 2)),
            Geometry,
            "the last row of xyz leads back to the first, and neither lies round a pole: this is a torus; make it with \
             zt_surface_create"
        );
        Ok(())
    }

    fn check_poles(&self, rings: Rings) -> Result<()> {
        let given = name(rings.latitudes);
        let (found, mend) = match self.poles() {
            poles if poles == rings.poles() => return Ok(()),
            [true, true] => ("the first and the last row are poles", "pass ZT_LATITUDES_BOTH_POLES"),
            [true, false] => ("the first row alone is a pole", "pass ZT_LATITUDES_ONE_POLE"),
            [false, true] => ("the last row alone is a pole", "reverse the rows and pass ZT_LATITUDES_ONE_POLE"),
            [false, false] => ("no row is a pole", "pass ZT_LATITUDES_GAUSS or ZT_LATITUDES_MIDPOINT"),
        };
        fail!(Geometry, "the latitudes are not those of {given}: {found}; {mend}")
    }

    /// With whichever latitudes suit its poles.
    fn least_roughness(&self, engine: Engine) -> Result<f64> {
        let mut least = f64::INFINITY;
        for latitudes in Latitudes::ALL {
            let rings = Rings { latitudes, count: self.size()[1] };
            if rings.poles() == self.poles() && check_sphere_size(self.nu, rings).is_ok() {
                least = least.min(self.fit(engine, latitudes)?.roughness);
            }
        }
        Ok(least)
    }

    fn fit(&self, engine: Engine, latitudes: Latitudes) -> Result<Fit> {
        let rings = Rings { latitudes, count: self.size()[1] };
        let shape = Shape::fit(engine, self.nu, rings, self.points)?;
        let fitted = shape.harmonics.synthesise(engine, Longitudes::from_zero(self.nu), &rings.all()?)?.values;
        let gaps =
            fitted.as_chunks().0.iter().zip(self.points).map(|(&own, &given)| distance(add(own, shape.centre), given));
        let misfit = gaps.fold(0.0, f64::max);
        let highest = rings.degree().min(MAX_HARMONIC_DEGREE);
        let tail =
            shape.size_of(|degree, _, coefficient| if degree + 2 > highest { coefficient } else { Complex64::ZERO });
        Ok(Fit { shape, misfit, roughness: (misfit + tail) / self.diameter })
    }
}
