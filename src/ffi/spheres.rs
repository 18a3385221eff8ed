//! Sphere-like bodies, and rigid copies.

use super::arguments::{self, handle};
use super::boundary::guard;
use super::constants;
use super::surface::zt_surface;
use crate::Surface;
use crate::body::check_sphere_size;
use crate::error::ensure;
use crate::sphere::Rings;

/// A sphere-like body. u is the longitude, uniform, with any origin and no repeated seam; v runs from either pole to
/// the other on the zt_latitudes, for a degree from 4 to 512. The body is the sum of those spherical harmonics of the
/// points that the grid determines. Without a tolerance its operators take 1e-8, and the stencil formats do not apply.
///
/// xyz: 3 nu nv.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_surface_create_sphere(
    nu: i64,
    nv: i64,
    xyz: *const f64,
    latitudes: i32,
    surface: *mut *mut zt_surface,
) -> i32 {
    guard(|a| {
        let [nu, nv, nodes] = arguments::grid(nu, nv)?;
        let latitudes = constants::latitudes(latitudes)?;
        check_sphere_size(nu, Rings { latitudes, count: nv })?;
        let slot = unsafe { a.output("surface", surface, 1) }?;
        slot.give(Surface::sphere(nu, nv, unsafe { a.points("xyz", xyz, nodes) }?, latitudes)?);
        Ok(())
    })
}

/// A sphere-like body from spherical harmonics up to a degree, in a zt_harmonics: those of its radius if fields is 1,
/// and of x, y and z, one after another, if it is 3. The nodes are at phi = 2 pi iu/nu, from the pole theta = 0 on. A
/// radius makes a body of one degree more. Harmonics that the grid cannot hold get a warning.
///
/// coefficients: fields times the doubles that the zt_harmonics states.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_surface_create_harmonics(
    nu: i64,
    nv: i64,
    latitudes: i32,
    harmonics: i32,
    degree: i32,
    fields: i32,
    coefficients: *const f64,
    surface: *mut *mut zt_surface,
) -> i32 {
    guard(|a| {
        let [nu, nv, _] = arguments::grid(nu, nv)?;
        let latitudes = constants::latitudes(latitudes)?;
        let convention = constants::convention(harmonics)?;
        let degree = arguments::count("degree", degree)?;
        ensure!(
            fields == 1 || fields == 3,
            InvalidArgument,
            "fields = {fields}; pass 1 for the radius, or 3 for x, y and z"
        );
        let coefficients =
            unsafe { a.input("coefficients", coefficients, fields as usize * convention.length(degree)?) }?;
        let slot = unsafe { a.output("surface", surface, 1) }?;
        slot.give(Surface::from_harmonics([nu, nv], latitudes, convention, degree, coefficients)?);
        Ok(())
    })
}

/// count rigid copies of whole, closed bodies, x -> R x + shift, as one surface, with the nodes of one copy after
/// another. With a tolerance, they share their own block of an operator, and the solver's preconditioner.
///
/// rotations: 9 count, each by its columns. shifts: 3 count.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_surface_copies(
    original: *const zt_surface,
    count: i64,
    rotations: *const f64,
    shifts: *const f64,
    surface: *mut *mut zt_surface,
) -> i32 {
    guard(|a| {
        let original = unsafe { handle("original", original) }?.surface()?;
        let count = arguments::count("count", count)?;
        original.check_copies(count)?;
        let rotations = unsafe { a.input("rotations", rotations.cast(), count) }?;
        let shifts = unsafe { a.points("shifts", shifts, count) }?;
        unsafe { a.output("surface", surface, 1) }?.give(original.copies(rotations, shifts)?);
        Ok(())
    })
}
