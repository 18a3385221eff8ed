//! Every kernel as a few scalar fields of G, which is all that a tree sum carries.
//!
//! A source puts a charge and a dipole into each field, and a target reads each field's value and gradient:
//! 4πK = Σ over the fields of (a + b·∇_x)(c + d·∇_y) g0. The two sides have the same form, so a factor serves either.

use crate::vector::{Point, cross};

pub const MAX_FIELDS: usize = 4;

/// The weights of a field's value and of its gradient; at a source, a charge and a dipole.
#[derive(Clone, Copy, Default)]
pub struct Pole {
    pub value: f64,
    pub slope: Point,
}

impl Pole {
    pub const NONE: Self = Self::of_value(0.0);

    pub const fn of_value(value: f64) -> Self {
        Self { value, slope: [0.0; 3] }
    }

    pub const fn of_slope(slope: Point) -> Self {
        Self { value: 0.0, slope }
    }
}

/// A source or a target.
pub struct Site {
    /// From an origin that both sides share.
    pub point: Point,
    pub normal: Point,
    pub poisson: f64,
}

/// How the fields of a factor change when δ is added to all its points.
#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    /// They do not.
    Any,
    /// The fourth gains δ times the first three.
    Moment,
    /// Each of the first three loses δ times the fourth.
    Lever,
}

/// One side of a kernel. Kernels whose targets have the same `static` factor share their fields.
#[derive(Clone, Copy)]
pub struct Factor {
    pub fields: usize,
    pub has_slopes: bool,
    pub origin: Origin,
    /// The poles of one component of the density, or of the result.
    pub poles: fn(&Site, usize) -> [Pole; MAX_FIELDS],
}

pub fn unit(axis: usize) -> Point {
    [0, 1, 2].map(|c| if c == axis { 1.0 } else { 0.0 })
}

/// The poles of a factor whose fields are the three axes.
pub fn for_each_axis(pole: impl Fn(usize) -> Pole) -> [Pole; MAX_FIELDS] {
    [pole(0), pole(1), pole(2), Pole::NONE]
}

fn only(pole: Pole) -> [Pole; MAX_FIELDS] {
    [pole, Pole::NONE, Pole::NONE, Pole::NONE]
}

pub static VALUE: Factor =
    Factor { fields: 1, has_slopes: false, origin: Origin::Any, poles: |_, _| only(Pole::of_value(1.0)) };

pub static NORMAL_SLOPE: Factor =
    Factor { fields: 1, has_slopes: true, origin: Origin::Any, poles: |site, _| only(Pole::of_slope(site.normal)) };

pub static GRADIENT: Factor =
    Factor { fields: 1, has_slopes: true, origin: Origin::Any, poles: |_, c| only(Pole::of_slope(unit(c))) };

/// A field for each component.
pub static VECTOR: Factor = Factor {
    fields: 3,
    has_slopes: false,
    origin: Origin::Any,
    poles: |_, c| for_each_axis(|axis| Pole::of_value(unit(c)[axis])),
};

pub static CURL: Factor = Factor {
    fields: 3,
    has_slopes: true,
    origin: Origin::Any,
    poles: |_, c| for_each_axis(|axis| Pole::of_slope(cross(unit(axis), unit(c)))),
};
