//! Surfaces.

use super::arguments::{self, Arguments, Handle, handle};
use super::boundary::guard;
use super::constants;
use crate::error::{Result, ensure, item};
use crate::grid::given::Given;
use crate::grid::monomial;
use crate::memory::collect;
use crate::surface::Joining;
use crate::{Domain, Edge, FourierMode, Surface};

/// A surface with its normals and areas.
pub struct zt_surface;

impl Handle for zt_surface {
    type Inner = Joining;
    const NAME: &str = "zt_surface";
    const TAG: u64 = u64::from_le_bytes(*b"ztSurfac");
}

/// # Safety
/// Each period is NULL or points to three doubles.
unsafe fn edges(a: &mut Arguments, period_u: *const f64, period_v: *const f64) -> Result<[Edge; 2]> {
    // SAFETY: passed on to the caller.
    let periods = unsafe { [a.optional("period_u", period_u.cast())?, a.optional("period_v", period_v.cast())?] };
    Ok(periods.map(|period| period.map_or(Edge::Open, Edge::Periodic)))
}

/// A closed surface.
///
/// xyz: 3 nu nv.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_surface_create(nu: i64, nv: i64, xyz: *const f64, surface: *mut *mut zt_surface) -> i32 {
    guard(|a| {
        let [nu, nv, nodes] = arguments::grid(nu, nv)?;
        unsafe { a.output("surface", surface, 1) }?
            .give(Surface::new(nu, nv, unsafe { a.points("xyz", xyz, nodes) }?)?);
        Ok(())
    })
}

/// A closed surface from any layout: node iu + nu iv is at (x[k], y[k], z[k]), k = iu stride_u + iv stride_v.
///
/// x, y, z: (nu - 1) stride_u + (nv - 1) stride_v + 1 each; the strides are positive.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_surface_create_strided(
    nu: i64,
    nv: i64,
    x: *const f64,
    y: *const f64,
    z: *const f64,
    stride_u: i64,
    stride_v: i64,
    surface: *mut *mut zt_surface,
) -> i32 {
    // SAFETY: the buffers are the same.
    unsafe {
        zt_surface_create_period(
            nu,
            nv,
            x,
            y,
            z,
            stride_u,
            stride_v,
            1,
            constants::zt_domain::ZT_DOMAIN_WHOLE as i32,
            surface,
        )
    }
}

/// A torus with field periods about the z axis, from the part of it that the zt_domain names; u is poloidal and v
/// toroidal. Densities and results live on the same part, with vectors in Cartesian components. A tokamak needs only
/// one plane, nv = 1; densities on it are then axisymmetric too.
///
/// x, y, z: as for zt_surface_create_strided.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_surface_create_period(
    nu: i64,
    nv: i64,
    x: *const f64,
    y: *const f64,
    z: *const f64,
    stride_u: i64,
    stride_v: i64,
    periods: i32,
    domain: i32,
    surface: *mut *mut zt_surface,
) -> i32 {
    guard(|a| {
        let [nu, nv, nodes] = arguments::grid(nu, nv)?;
        let domain = constants::domain(domain)?;
        let along_u = arguments::count("stride_u", stride_u)?;
        let along_v = arguments::count("stride_v", stride_v)?;
        ensure!(
            along_u > 0 && along_v > 0,
            InvalidArgument,
            "stride_u = {along_u}, stride_v = {along_v}; both must be positive"
        );
        let length = (nu - 1) * along_u + (nv - 1) * along_v + 1;
        let periods = arguments::count("periods", periods)?;
        crate::body::Symmetry::check_size(nu, nv, periods, domain)?;
        let lines = unsafe { [a.input("x", x, length)?, a.input("y", y, length)?, a.input("z", z, length)?] };
        let slot = unsafe { a.output("surface", surface, 1) }?;
        let xyz = collect((0..nodes).map(|k| lines.map(|line| line[k % nu * along_u + k / nu * along_v])))?;
        slot.give(Surface::from_period(nu, nv, &xyz, periods, domain)?);
        Ok(())
    })
}

/// A patch, sheet or pipe. Past its end in u the grid repeats, moved by period_u: a zero vector closes it, and
/// NULL makes an open edge, towards which densities must vanish. Likewise in v.
///
/// xyz: 3 nu nv. period_u: 3, or NULL. period_v: 3, or NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_surface_create_open(
    nu: i64,
    nv: i64,
    xyz: *const f64,
    period_u: *const f64,
    period_v: *const f64,
    surface: *mut *mut zt_surface,
) -> i32 {
    guard(|a| {
        let [nu, nv, nodes] = arguments::grid(nu, nv)?;
        let edges = unsafe { edges(a, period_u, period_v) }?;
        unsafe { a.output("surface", surface, 1) }?.give(Surface::open(
            nu,
            nv,
            unsafe { a.points("xyz", xyz, nodes) }?,
            edges,
        )?);
        Ok(())
    })
}

/// A surface from the caller's derivatives, for parameters that step by hu and hv. Each node has the vectors r,
/// r_u, r_v, r_uu, r_uv, r_vv, r_uuu, ... up to a degree from 2 to 12. Order q needs degree q - 1, or q for
/// ZT_KERNEL_DLPN and ZT_KERNEL_CURL_CURL. The periods are those of zt_surface_create_open.
///
/// derivatives: 3 (degree + 1)(degree + 2)/2 nu nv. period_u: 3, or NULL. period_v: 3, or NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_surface_create_derivatives(
    nu: i64,
    nv: i64,
    degree: i32,
    derivatives: *const f64,
    hu: f64,
    hv: f64,
    period_u: *const f64,
    period_v: *const f64,
    surface: *mut *mut zt_surface,
) -> i32 {
    guard(|a| {
        let [nu, nv, nodes] = arguments::grid(nu, nv)?;
        let degree = arguments::count("degree", degree)?;
        Given::check_degree(degree)?;
        let derivatives = unsafe { a.points("derivatives", derivatives, nodes * monomial::count(degree)) }?;
        let edges = unsafe { edges(a, period_u, period_v) }?;
        unsafe { a.output("surface", surface, 1) }?.give(Surface::from_derivatives(
            [nu, nv],
            degree,
            derivatives,
            [hu, hv],
            edges,
        )?);
        Ok(())
    })
}

/// A torus from VMEC's output, sampled as for zt_surface_create_period: with a = xm theta - xn phi,
/// R = sum of rmnc cos a + rmns sin a, and Z = sum of zmns sin a + zmnc cos a. xn includes the periods, and has
/// the sign of the wout file: matlabVMEC's reader negates it, which gives the mirror image. Modes that the grid
/// cannot hold get a warning.
///
/// xm, xn, rmnc, zmns: modes each. rmns: modes, or NULL. zmnc: modes, or NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_surface_create_fourier(
    nu: i64,
    nv: i64,
    modes: i64,
    xm: *const f64,
    xn: *const f64,
    rmnc: *const f64,
    zmns: *const f64,
    rmns: *const f64,
    zmnc: *const f64,
    periods: i32,
    domain: i32,
    surface: *mut *mut zt_surface,
) -> i32 {
    guard(|a| {
        let ([nu, nv, _], modes, domain): (_, _, Domain) =
            (arguments::grid(nu, nv)?, arguments::count("modes", modes)?, constants::domain(domain)?);
        let xm = unsafe { a.input("xm", xm, modes) }?;
        let xn = unsafe { a.input("xn", xn, modes) }?;
        let rmnc = unsafe { a.input("rmnc", rmnc, modes) }?;
        let zmns = unsafe { a.input("zmns", zmns, modes) }?;
        let mut optional =
            |name, values: *const f64| unsafe { a.input(name, values, if values.is_null() { 0 } else { modes }) };
        let rmns = optional("rmns", rmns)?;
        let zmnc = optional("zmnc", zmnc)?;
        for (k, (m, n)) in xm.iter().zip(xn).enumerate() {
            let whole = |x: &f64| x.abs() <= 1e6 && x.fract() == 0.0;
            ensure!(
                whole(m) && whole(n),
                InvalidArgument,
                "{} = {m}, {} = {n}; pass whole mode numbers",
                item("xm", k),
                item("xn", k)
            );
        }
        let [r_sin, z_cos] = [rmns, zmnc].map(|values| |k: usize| values.get(k).copied().unwrap_or(0.0));
        let mode = |k: usize| FourierMode {
            m: xm[k] as i32,
            n: xn[k] as i32,
            r_cos: rmnc[k],
            z_sin: zmns[k],
            r_sin: r_sin(k),
            z_cos: z_cos(k),
        };
        let modes = collect((0..modes).map(mode))?;
        let periods = arguments::count("periods", periods)?;
        unsafe { a.output("surface", surface, 1) }?.give(Surface::from_fourier(nu, nv, &modes, periods, domain)?);
        Ok(())
    })
}

/// The same closed body on a grid of another size, by interpolation. A sphere-like body keeps its kind of latitudes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_surface_resample(
    original: *const zt_surface,
    nu: i64,
    nv: i64,
    surface: *mut *mut zt_surface,
) -> i32 {
    guard(|a| {
        let [nu, nv, _] = arguments::grid(nu, nv)?;
        unsafe { a.output("surface", surface, 1) }?
            .give(unsafe { handle("original", original) }?.surface()?.resample(nu, nv)?);
        Ok(())
    })
}

/// The closed bodies of two surfaces as one surface, with the nodes of the first and then of the second. Parts of
/// tori must have the same periods and domain.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_surface_join(
    first: *const zt_surface,
    second: *const zt_surface,
    surface: *mut *mut zt_surface,
) -> i32 {
    guard(|a| {
        unsafe { a.output("surface", surface, 1) }?
            .give(unsafe { handle("first", first) }?.join(unsafe { handle("second", second) }?)?);
        Ok(())
    })
}

/// The number of nodes that a density has values at.
///
/// nodes: 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_surface_size(surface: *const zt_surface, nodes: *mut i64) -> i32 {
    guard(|a| {
        unsafe { a.output("nodes", nodes, 1) }?.write(&[unsafe { handle("surface", surface) }?.node_count() as i64]);
        Ok(())
    })
}

/// The nodes, their unit normals and the weights of their smooth rule.
///
/// points: 3 nodes, or NULL. normals: 3 nodes, or NULL. areas: nodes, or NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_surface_nodes(
    surface: *const zt_surface,
    points: *mut f64,
    normals: *mut f64,
    areas: *mut f64,
) -> i32 {
    guard(|a| {
        let surface = unsafe { handle("surface", surface) }?.surface()?;
        let nodes = surface.node_count();
        let points = unsafe { a.optional_output("points", points, 3 * nodes) }?;
        let normals = unsafe { a.optional_output("normals", normals, 3 * nodes) }?;
        unsafe { a.optional_output("areas", areas, nodes) }?.write(surface.areas());
        points.write(surface.points().as_flattened());
        normals.write(surface.normals().as_flattened());
        Ok(())
    })
}

/// Frees the handle. NULL does nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_surface_destroy(surface: *mut zt_surface) {
    // SAFETY: the caller gives the handle up.
    unsafe { arguments::destroy(surface) }
}
