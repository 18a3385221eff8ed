//! Stokes flow as four harmonic fields, after Papkovich and Neuber.
//!
//! A force f at y makes the fields φ = g0 f and ψ = g0 y·f, and the velocity is (φ - Σ x_j ∇φ_j + ∇ψ)/2.

use super::factor::{Factor, Origin, Pole, for_each_axis, unit};
use crate::vector::{Point, axpy, dot, scale};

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

/// The symmetric dipole of forces, n fᵀ + f nᵀ, with the source that makes it a stress.
pub static STRESS: Factor = Factor {
    fields: 4,
    has_slopes: true,
    origin: Origin::Moment,
    poles: |site, c| {
        let along = |vector: Point| axpy(unit(c), dot(vector, site.normal), scale(site.normal, vector[c]));
        let mut poles = for_each_axis(|axis| Pole::of_slope(along(unit(axis))));
        poles[3] = Pole::of_slope(along(site.point));
        poles
    },
};

pub static DISPLACEMENT: Factor = Factor {
    fields: 4,
    has_slopes: true,
    origin: Origin::Lever,
    poles: |site, c| {
        let slope = scale(unit(c), 0.5);
        let mut poles = for_each_axis(|axis| Pole { value: slope[axis], slope: scale(slope, -site.point[axis]) });
        poles[3] = Pole::of_slope(slope);
        poles
    },
};
