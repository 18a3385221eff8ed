//! The constants of the header. They are enums there because MATLAB's `loadlibrary` cannot see macros.
//! `zt_kernel` comes from `kernel/list.rs`.
#![allow(dead_code, clippy::enum_variant_names)]

use super::arguments::choice;
use crate::error::Result;
use crate::{Domain, HarmonicConvention, Kernel, Latitudes, Parity, Problem, Side, Sum};

/// What a function returns. A number is never reused.
#[repr(C)]
pub enum zt_status {
    /// Success.
    ZT_OK = 0,
    /// A NULL pointer where data is needed.
    ZT_ERROR_NULL_POINTER = 1,
    /// An argument outside its range.
    ZT_ERROR_INVALID_ARGUMENT = 2,
    /// NaN or infinity, in an input or in a result.
    ZT_ERROR_NOT_FINITE = 3,
    /// A buffer of the wrong length.
    ZT_ERROR_BUFFER_SIZE = 4,
    /// An output that overlaps another buffer.
    ZT_ERROR_OVERLAP = 5,
    /// Points that are not a smooth, regular surface on a uniform grid.
    ZT_ERROR_GEOMETRY = 6,
    /// A request that has no meaning for this surface, kernel or rule.
    ZT_ERROR_UNSUPPORTED = 7,
    /// A size or value beyond a stated limit.
    ZT_ERROR_LIMIT = 8,
    /// Memory could not be had.
    ZT_ERROR_OUT_OF_MEMORY = 9,
    /// The pole of the zeta function, or a form that is not positive definite.
    ZT_ERROR_DOMAIN = 10,
    /// The tolerance cannot be met; the message says what can.
    ZT_ERROR_TOLERANCE = 11,
    /// GMRES did not reach its residual.
    ZT_ERROR_NO_CONVERGENCE = 12,
    /// The problem has no solution for these data.
    ZT_ERROR_INCOMPATIBLE_DATA = 13,
    /// A target on the wrong side of the surface, or too close to an open one.
    ZT_ERROR_TARGET = 14,
    /// The caller's sum reported a failure.
    ZT_ERROR_CALLBACK = 15,
    /// zt_cancel or the progress callback stopped the call.
    ZT_ERROR_CANCELLED = 16,
    /// A fault in the library.
    ZT_ERROR_INTERNAL = 17,
}

/// Boundary value problems.
#[repr(C)]
pub enum zt_problem {
    ZT_EXTERIOR_DIRICHLET = 1,
    ZT_EXTERIOR_NEUMANN = 2,
    ZT_INTERIOR_DIRICHLET = 3,
    ZT_INTERIOR_NEUMANN = 4,
}

/// The part of a torus that a grid covers. Its u counts theta = 2 pi iu/nu, and its v the toroidal angle phi.
#[repr(C)]
pub enum zt_domain {
    /// phi = 2 pi iv/nv.
    ZT_DOMAIN_WHOLE = 1,
    /// phi = 2 pi iv/(periods nv).
    ZT_DOMAIN_PERIOD = 2,
    /// phi = pi (iv + 1/2)/(periods nv), with stellarator symmetry.
    ZT_DOMAIN_HALF_PERIOD = 3,
}

/// The colatitudes theta of the rows of a sphere-like body, from either pole. A pole is a row of nu equal points.
#[repr(C)]
pub enum zt_latitudes {
    /// cos theta are the nodes of the Gauss-Legendre rule.
    ZT_LATITUDES_GAUSS = 1,
    /// theta = pi (iv + 1/2)/nv.
    ZT_LATITUDES_MIDPOINT = 2,
    /// theta = pi iv/(nv - 1).
    ZT_LATITUDES_BOTH_POLES = 3,
    /// theta = pi iv/nv.
    ZT_LATITUDES_ONE_POLE = 4,
}

/// How an array holds the spherical harmonics of a real field, up to a degree L.
#[repr(C)]
pub enum zt_harmonics {
    /// cilm[2][L + 1][L + 1], the default of pyshtools: cosines and sines by degree and order, with a mean square of 1
    /// and no Condon-Shortley phase.
    ZT_HARMONICS_PYSHTOOLS = 1,
    /// (L + 1)(L + 2)/2 complex numbers, the default of SHTns: for each m from 0 on, those of l = m to L. They are
    /// orthonormal, with the Condon-Shortley phase.
    ZT_HARMONICS_SHTNS = 2,
}

/// How a field behaves under stellarator symmetry, R (x, y, z) = (x, -y, -z).
#[repr(C)]
pub enum zt_parity {
    /// f(R x) = R f(x), or f(R x) = f(x) for a scalar.
    ZT_PARITY_EVEN = 1,
    /// The opposite sign, as for a stellarator's magnetic field.
    ZT_PARITY_ODD = 2,
}

/// The side from which a target that lies on the surface takes its limit.
#[repr(C)]
pub enum zt_side {
    ZT_SIDE_OUTSIDE = 1,
    ZT_SIDE_INSIDE = 2,
}

/// How the sum over all sources is done.
#[repr(C)]
pub enum zt_sum {
    /// By the faster of the other two.
    ZT_SUM_AUTOMATIC = 1,
    /// Pair by pair, in a time that grows as the sources times the targets.
    ZT_SUM_DIRECT = 2,
    /// By a fast multipole method, within the tolerance, or without one within 1e-12 of the direct sum.
    ZT_SUM_TREE = 3,
}

pub fn sum(value: i32) -> Result<Sum> {
    choice("sum", value, &Sum::ALL.map(|sum| (sum as i32, sum)), "ZT_SUM_")
}

pub fn kernel(value: i32) -> Result<Kernel> {
    choice("kernel", value, &Kernel::ALL.map(|kernel| (kernel as i32, kernel)), "ZT_KERNEL_")
}

pub fn problem(value: i32) -> Result<Problem> {
    choice("problem", value, &Problem::ALL.map(|problem| (problem as i32, problem)), "ZT_EXTERIOR_* and ZT_INTERIOR_")
}

pub fn domain(value: i32) -> Result<Domain> {
    let choices = [
        (zt_domain::ZT_DOMAIN_WHOLE as i32, Domain::Whole),
        (zt_domain::ZT_DOMAIN_PERIOD as i32, Domain::Period),
        (zt_domain::ZT_DOMAIN_HALF_PERIOD as i32, Domain::HalfPeriod),
    ];
    choice("domain", value, &choices, "ZT_DOMAIN_")
}

pub fn latitudes(value: i32) -> Result<Latitudes> {
    choice("latitudes", value, &Latitudes::ALL.map(|latitudes| (latitudes as i32, latitudes)), "ZT_LATITUDES_")
}

pub fn convention(value: i32) -> Result<HarmonicConvention> {
    choice(
        "harmonics",
        value,
        &HarmonicConvention::ALL.map(|convention| (convention as i32, convention)),
        "ZT_HARMONICS_",
    )
}

pub fn parity(value: i32) -> Result<Parity> {
    let choices = [(zt_parity::ZT_PARITY_EVEN as i32, Parity::Even), (zt_parity::ZT_PARITY_ODD as i32, Parity::Odd)];
    choice("parity", value, &choices, "ZT_PARITY_")
}

pub fn side(value: i32) -> Result<Side> {
    let choices = [(zt_side::ZT_SIDE_OUTSIDE as i32, Side::Outside), (zt_side::ZT_SIDE_INSIDE as i32, Side::Inside)];
    choice("side", value, &choices, "ZT_SIDE_")
}
