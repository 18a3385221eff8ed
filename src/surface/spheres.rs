//! Sphere-like bodies from the caller's points, or from the coefficients of spherical harmonics.

use super::create::check_points;
use super::members::Surface;
use crate::body::{Body, Shape, check_sphere_size, fit_points};
use crate::engine::Engine;
use crate::error::{Result, check_finite, ensure};
use crate::grid::{Edge, Grid, Nodes, check_size};
use crate::memory::{collect, reserved};
use crate::sphere::{Harmonics, Latitudes, Longitudes, MAX_HARMONIC_DEGREE, Rings};
use crate::vector::{Point, distance, max_abs, scale};
use num_complex::Complex64;
use std::f64::consts::{PI, TAU};
use std::sync::Arc;

/// Points within this share of their largest coordinate of the shape differ from it by rounding. Colatitudes from
/// arc cosines are good to 2e-14 at the highest degree.
const ROUNDED: f64 = 1e-13;
/// Points that move by more than this share of the diameter get a warning. Single precision moves them less.
const NOTABLE_MISFIT: f64 = 1e-6;
/// So do highest harmonics that tilt the normals by this. Latitudes of a kind that is not served tilt them more.
const NOTABLE_TILT: f64 = 1e-4;

/// How an array holds the coefficients of a real field, up to a degree L.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum HarmonicConvention {
    /// The default of pyshtools: `cilm[2][L + 1][L + 1]`, the cosine's and the sine's share of degree l and order m.
    /// The harmonics have a mean square of 1 ("4pi"), and no Condon-Shortley phase.
    Pyshtools = 1,
    /// The default of SHTns, and of healpy and ducc0: (L + 1)(L + 2)/2 complex numbers, for each m from 0 on those of l = m
    /// to L. The harmonics are orthonormal, with the Condon-Shortley phase.
    Shtns = 2,
}

impl HarmonicConvention {
    pub(crate) const ALL: [Self; 2] = [Self::Pyshtools, Self::Shtns];

    /// The doubles of one field.
    pub(crate) fn length(self, degree: usize) -> Result<usize> {
        ensure!(degree <= MAX_HARMONIC_DEGREE, Limit, "degree = {degree}; pass at most {MAX_HARMONIC_DEGREE}");
        Ok((degree + 1) * if self == Self::Pyshtools { 2 * (degree + 1) } else { degree + 2 })
    }

    /// The coefficient of degree `l` and order `m`, as `Harmonics` has it.
    fn read(self, field: &[f64], degree: usize, l: usize, m: usize) -> Complex64 {
        let side = degree + 1;
        let coefficient = match self {
            Self::Pyshtools => Complex64::new(field[l * side + m], -field[(side + l) * side + m]),
            Self::Shtns => {
                let index = m * (2 * degree + 1 - m) / 2 + l;
                let size = (if m == 0 { 1.0 } else { 2.0 } / (4.0 * PI)).sqrt();
                Complex64::new(field[2 * index], field[2 * index + 1]) * if m.is_multiple_of(2) { size } else { -size }
            }
        };
        if m == 0 { coefficient.re.into() } else { coefficient }
    }
}

impl Surface {
    /// A sphere-like body from its points at `nu` even longitudes, with any origin and no repeated seam, on each of `nv`
    /// latitudes from either pole to the other.
    ///
    /// The body is the sum of those spherical harmonics of the points that the grid determines. If the points have others,
    /// the nodes move by their size, and [`last_warning`](crate::last_warning) says so where that passes 1e-6 of the diameter.
    pub fn sphere(nu: usize, nv: usize, xyz: &[[f64; 3]], latitudes: Latitudes) -> Result<Self> {
        let rings = Rings { latitudes, count: nv };
        check_sphere_size(nu, rings)?;
        check_points([nu, nv], xyz)?;
        let mut grid = Grid::new(nu, nv, [Edge::CLOSED; 2])?;
        grid.locate(xyz)?;
        Engine::call(0, |engine| {
            let fit = fit_points(engine, nu, rings, xyz)?;
            let mut body = Body { aliasing: fit.misfit, ..Body::sphere_like(engine, fit.shape, nu, rings)? };
            if fit.misfit <= ROUNDED * max_abs(grid.corners.as_flattened()) {
                Arc::get_mut(&mut body.nodes).into_iter().for_each(|nodes| keep_points(nodes, nu, xyz));
            } else if fit.misfit > NOTABLE_MISFIT * grid.diameter() {
                engine.warn(format!(
                    "the points are up to {:.1e} from the nearest surface of this degree, and the nodes have moved by that; look \
                     for a stray point or uneven angles, and if there is none use more nodes",
                    fit.misfit
                ));
            }
            let tilt = fit.roughness * rings.degree() as f64;
            if tilt > NOTABLE_TILT && fit.misfit <= NOTABLE_MISFIT * grid.diameter() {
                engine.warn(format!(
                    "the highest harmonics of the points are large enough to tilt the normals by {tilt:.0e}; unless the body \
                     has just those, check that the latitudes are exactly of this kind, or use more nodes"
                ));
            }
            Self::of_body(body)
        })
    }

    /// A sphere-like body from the spherical harmonics, up to a degree, of its radius, or of x, y and z one after another.
    ///
    /// The nodes are at φ = 2π iu/nu, and go from the pole θ = 0 on. A radius of degree L makes a body of degree L + 1. If the
    /// grid cannot hold all the harmonics, [`last_warning`](crate::last_warning) says what is lost.
    pub fn from_harmonics(
        [nu, nv]: [usize; 2],
        latitudes: Latitudes,
        convention: HarmonicConvention,
        degree: usize,
        coefficients: &[f64],
    ) -> Result<Self> {
        let rings = Rings { latitudes, count: nv };
        check_size(nu, nv)?;
        check_sphere_size(nu, rings)?;
        let harmonics = read_harmonics(convention, degree, coefficients)?;
        Engine::call(0, |engine| {
            let whole = match harmonics.doubles {
                1 => shape_of_radius(engine, &harmonics)?,
                _ => centred(harmonics),
            };
            let (shape, lost) = whole.within(nu, rings);
            let body = Body { aliasing: lost, ..Body::sphere_like(engine, shape, nu, rings)? };
            if lost > ROUNDED * body.grid.diameter() {
                let degree = whole.harmonics.degree();
                engine.warn(format!(
                    "a grid of {nu} x {nv} cannot hold all the harmonics: those that are left out move the surface by up to \
                     {lost:.1e}; nu = {} and nv = {} hold them all",
                    2 * degree + 1,
                    degree + nv - rings.degree()
                ));
            }
            Self::of_body(body)
        })
    }
}

/// Puts the caller's own points in place of the nodes', but keeps those of a pole equal.
fn keep_points(nodes: &mut Nodes, nu: usize, given: &[Point]) {
    for (own, given) in nodes.points.chunks_mut(nu).zip(given.chunks(nu)) {
        match distance(own[0], own[1]) == 0.0 {
            true => own.fill(given[0]),
            false => own.copy_from_slice(given),
        }
    }
}

fn read_harmonics(convention: HarmonicConvention, degree: usize, coefficients: &[f64]) -> Result<Harmonics> {
    let length = convention.length(degree)?;
    ensure!(
        [length, 3 * length].contains(&coefficients.len()),
        BufferSize,
        "coefficients holds {} doubles; for degree {degree} pass {length} for the radius, or {} for x, y and z",
        coefficients.len(),
        3 * length
    );
    check_finite("coefficients", coefficients, if convention == HarmonicConvention::Shtns { 2 } else { 1 })?;
    let doubles = coefficients.len() / length;
    if convention == HarmonicConvention::Pyshtools {
        let side = degree + 1;
        ensure!(
            coefficients.iter().enumerate().all(|(k, &value)| value == 0.0 || k % side <= k / side % side),
            InvalidArgument,
            "coefficients has an order above its degree; pass cilm[2][degree + 1][degree + 1] with the order varying fastest"
        );
    }
    let mut orders = reserved(degree + 1)?;
    for m in 0..=degree {
        let read = |k: usize| convention.read(&coefficients[k % doubles * length..], degree, m + k / doubles, m);
        orders.push(collect((0..(degree + 1 - m) * doubles).map(read))?);
    }
    let mut harmonics = Harmonics { doubles, orders };
    harmonics.change(|_, _, coefficient| coefficient);
    Ok(harmonics)
}

/// The shape whose centre is the mean of x, y and z.
fn centred(mut harmonics: Harmonics) -> Shape {
    let centre = [0, 1, 2].map(|c| harmonics.orders[0].get(c).map_or(0.0, |mean| mean.re));
    harmonics.change(|degree, _, coefficient| if degree == 0 { Complex64::ZERO } else { coefficient });
    Shape { harmonics: Arc::new(harmonics), centre }
}

fn shape_of_radius(engine: Engine, radius: &Harmonics) -> Result<Shape> {
    // Twice the rings that the degree needs show a radius that dips between them.
    let rings = Rings::gauss((2 * radius.degree() + 4).min(MAX_HARMONIC_DEGREE + 2));
    let nu = 2 * rings.count;
    let all = rings.all()?;
    let radii = radius.synthesise(engine, Longitudes::from_zero(nu), &all)?.values;
    check_finite("the radius", &radii, 1)?;
    let least = radii.iter().copied().fold(f64::INFINITY, f64::min);
    ensure!(
        least > 0.0,
        Geometry,
        "the radius falls to {least:.3e}, but must be positive; check the convention and the degree"
    );
    let point = |(node, &radius): (usize, &f64)| {
        let ring = all[node / nu];
        let (sine, cosine) = (TAU * (node % nu) as f64 / nu as f64).sin_cos();
        scale([ring.sine * cosine, ring.sine * sine, ring.cosine], radius)
    };
    let mut shape = Shape::fit(engine, nu, rings, &collect(radii.iter().enumerate().map(point))?)?;
    let held = |degree: usize, _, coefficient| if degree > radius.degree() + 1 { Complex64::ZERO } else { coefficient };
    Arc::make_mut(&mut shape.harmonics).change(held);
    Ok(shape)
}
