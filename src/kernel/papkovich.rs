//! Elasticity and Stokes flow as four harmonic fields, after Papkovich and Neuber.
//!
//! A force f at y makes the fields φ = g0 f and ψ = g0 y·f, and the displacement ((3 - 4ν) φ - Σ x_j ∇φ_j + ∇ψ)/(4 - 4ν).

use super::factor::{Factor, MAX_FIELDS, Origin, Pole, Site, for_each_axis, unit};
use crate::vector::{Point, axpy, dot, scale};

/// The Poisson's ratio ν at which elasticity is Stokes flow.
pub const INCOMPRESSIBLE: f64 = 0.5;

pub static FORCE: Factor = Factor {
    fields: 4,
    has_slopes: false,
    origin: Origin::Moment,
    poles: |site, c| {
        let mut poles = for_each_axis(|axis| Pole::of_value(unit(c)[axis]));
        poles[3] = Pole::of_value(site.point[c]);
        poles
    },
};

pub static STRESS: Factor =
    Factor { fields: 4, has_slopes: true, origin: Origin::Moment, poles: |site, c| stress(site, site.poisson, c) };

pub static DISPLACEMENT: Factor =
    Factor { fields: 4, has_slopes: true, origin: Origin::Lever, poles: |site, c| displacement(site, site.poisson, c) };

/// The symmetric dipole of forces, n fᵀ + f nᵀ, with the centre of dilatation that makes it a stress.
pub fn stress(site: &Site, poisson: f64, c: usize) -> [Pole; MAX_FIELDS] {
    let along = |vector: Point| axpy(unit(c), dot(vector, site.normal), scale(site.normal, vector[c]));
    let mut poles = for_each_axis(|axis| Pole::of_slope(along(unit(axis))));
    poles[3] = Pole { value: (2.0 - 4.0 * poisson) * site.normal[c], slope: along(site.point) };
    poles
}

pub fn displacement(site: &Site, poisson: f64, c: usize) -> [Pole; MAX_FIELDS] {
    let slope = scale(unit(c), 0.25 / (1.0 - poisson));
    let mut poles = for_each_axis(|axis| Pole {
        value: (3.0 - 4.0 * poisson) * slope[axis],
        slope: scale(slope, -site.point[axis]),
    });
    poles[3] = Pole::of_slope(slope);
    poles
}
