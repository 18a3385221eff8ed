//! Raw buffers: closed surfaces, no state.

use super::arguments;
use super::boundary::guard;
use super::constants;
use crate::engine::Engine;
use crate::error::{Result, ensure};
use crate::raw::Rule;
use crate::{Complex64, Edge, Kernel, Surface};

fn rule(kernel: i32, order: i32, kappa: Option<Complex64>) -> Result<Rule> {
    Rule::new(constants::kernel(kernel)?, arguments::count("order", order)?, kappa)
}

/// The doubles that the weights need, if the buffer has them.
fn weights_needed(rule: &Rule, nodes: usize, weights_len: i64) -> Result<usize> {
    let size = rule.stencil().len();
    let block = rule.0.block();
    let needed = nodes.saturating_mul(rule.0.per_node());
    ensure!(
        usize::try_from(weights_len).is_ok_and(|length| length >= needed),
        BufferSize,
        "weights_len = {weights_len} is too short; pass {needed} doubles: {nodes} nodes x {size} stencil points x {block}"
    );
    Ok(needed)
}

/// The unit normals, which point outward, and the weights of the trapezoidal rule.
///
/// xyz: 3 nu nv. normals: 3 nu nv, or NULL. areas: nu nv, or NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_quadrature(nu: i64, nv: i64, xyz: *const f64, normals: *mut f64, areas: *mut f64) -> i32 {
    guard(|a| {
        let [nu, nv, nodes] = arguments::grid(nu, nv)?;
        let xyz = unsafe { a.points("xyz", xyz, nodes) }?;
        let normals = unsafe { a.optional_output("normals", normals, 3 * nodes) }?;
        let areas = unsafe { a.optional_output("areas", areas, nodes) }?;
        let surface = Surface::open(nu, nv, xyz, [Edge::CLOSED; 2])?;
        normals.write(surface.normals().as_flattened());
        areas.write(surface.areas());
        Ok(())
    })
}

/// The stencil's size, and its offsets: all (du, dv) with |du| + |dv| <= K and |du|, |dv| < K, by rising dv and
/// then du. K is (order - 1)/2, or one more for the hypersingular, gradient, magnetic and curl curl kernels.
///
/// size: 1. offsets: 2 size, or NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_stencil(kernel: i32, order: i32, size: *mut i32, offsets: *mut i32) -> i32 {
    guard(|a| {
        let rule = rule(kernel, order, None)?;
        let size = unsafe { a.output("size", size, 1) }?;
        let offsets = unsafe { a.optional_output("offsets", offsets, 2 * rule.stencil().len()) }?;
        size.write(&[rule.stencil().len() as i32]);
        offsets.write(rule.stencil().as_flattened());
        Ok(())
    })
}

/// The correction's weights for order 3, 5, 7, 9 or 11, with the areas and the 1/(4 pi). The weight
/// [b + inputs (a + outputs (k + size i))] takes component b of the density at node i's k-th neighbour to
/// component a of the result at node i; for a scalar kernel that is [k + size i].
/// This is the paper's rule. Where its series diverges, as on a stellarator, zt_last_warning says so.
///
/// xyz: 3 nu nv. kappa: 2, or NULL. weights: inputs outputs size nu nv, twice that with kappa.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_weights(
    kernel: i32,
    nu: i64,
    nv: i64,
    xyz: *const f64,
    order: i32,
    kappa: *const f64,
    weights: *mut f64,
    weights_len: i64,
) -> i32 {
    guard(|a| {
        let [nu, nv, nodes] = arguments::grid(nu, nv)?;
        let kappa = unsafe { a.kappa(kappa) }?;
        let rule = rule(kernel, order, kappa)?;
        let mut weights = unsafe { a.output("weights", weights, weights_needed(&rule, nodes, weights_len)?) }?;
        let xyz = unsafe { a.points("xyz", xyz, nodes) }?;
        Engine::call(0, |engine| {
            rule.write_weights(engine, &Surface::of_grid(engine, [nu, nv], xyz, [Edge::CLOSED; 2])?, weights.slice())
        })
    })
}

/// zt_weights that are safe on any shape, in the same format and for the same zt_apply_corrected. Each node at which
/// the paper's series misses the tolerance, from 1e-12 to 1e-3, gets the weights that come nearest to its refined row
/// for densities that the grid resolves well. If the stencil or the grid cannot carry the tolerance, zt_last_warning
/// gives the likely error. The single layers serve fluxes too; for any other kernel of a flux on a sharp shape, use an
/// operator with zt_options_set_flux.
///
/// xyz: 3 nu nv. kappa: 2, or NULL. weights: as for zt_weights.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_weights_refined(
    kernel: i32,
    nu: i64,
    nv: i64,
    xyz: *const f64,
    order: i32,
    kappa: *const f64,
    tolerance: f64,
    weights: *mut f64,
    weights_len: i64,
) -> i32 {
    guard(|a| {
        let [nu, nv, nodes] = arguments::grid(nu, nv)?;
        let rule = rule(kernel, order, unsafe { a.kappa(kappa) }?)?;
        let needed = weights_needed(&rule, nodes, weights_len)?;
        let mut weights = unsafe { a.output("weights", weights, needed) }?;
        let xyz = unsafe { a.points("xyz", xyz, nodes) }?;
        Engine::call(0, |engine| {
            let surface = Surface::of_grid(engine, [nu, nv], xyz, [Edge::CLOSED; 2])?;
            rule.write_refined(engine, &surface, tolerance, weights.slice())
        })
    })
}

/// zt_weights for the single layer, G.
///
/// xyz: 3 nu nv. kappa: 2, or NULL. weights: size nu nv, twice that with kappa.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_weights_slp(
    nu: i64,
    nv: i64,
    xyz: *const f64,
    order: i32,
    kappa: *const f64,
    weights: *mut f64,
    weights_len: i64,
) -> i32 {
    // SAFETY: the buffers are the same.
    unsafe { zt_weights(Kernel::Slp as i32, nu, nv, xyz, order, kappa, weights, weights_len) }
}

/// zt_weights for the double layer, dG/dn_y.
///
/// xyz: 3 nu nv. kappa: 2, or NULL. weights: size nu nv, twice that with kappa.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_weights_dlp(
    nu: i64,
    nv: i64,
    xyz: *const f64,
    order: i32,
    kappa: *const f64,
    weights: *mut f64,
    weights_len: i64,
) -> i32 {
    // SAFETY: the buffers are the same.
    unsafe { zt_weights(Kernel::Dlp as i32, nu, nv, xyz, order, kappa, weights, weights_len) }
}

/// zt_weights for the normal derivative of the single layer, dG/dn_x.
///
/// xyz: 3 nu nv. kappa: 2, or NULL. weights: size nu nv, twice that with kappa.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_weights_slpn(
    nu: i64,
    nv: i64,
    xyz: *const f64,
    order: i32,
    kappa: *const f64,
    weights: *mut f64,
    weights_len: i64,
) -> i32 {
    // SAFETY: the buffers are the same.
    unsafe { zt_weights(Kernel::Slpn as i32, nu, nv, xyz, order, kappa, weights, weights_len) }
}

/// out[i] = punctured[i] + sum over k of weights[k + size i] density[k-th neighbour of i], where
/// punctured[i] = sum over j != i of kernel(i, j) areas[j] density[j]. Pass an FMM's result as punctured (it may
/// be out itself, and xyz may then be NULL), or NULL for the built-in sum.
///
/// xyz: 3 nu nv, or NULL. kappa: 2, or NULL. weights: as for zt_weights. density: inputs nu nv.
/// punctured: outputs nu nv, or NULL. out: outputs nu nv. With kappa the last three are twice as long.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_apply_corrected(
    kernel: i32,
    nu: i64,
    nv: i64,
    xyz: *const f64,
    order: i32,
    kappa: *const f64,
    weights: *const f64,
    weights_len: i64,
    density: *const f64,
    punctured: *const f64,
    out: *mut f64,
) -> i32 {
    guard(|a| {
        let [nu, nv, nodes] = arguments::grid(nu, nv)?;
        let kappa = unsafe { a.kappa(kappa) }?;
        let rule = rule(kernel, order, kappa)?;
        let inputs = rule.0.integrand.input_doubles();
        let outputs = rule.0.integrand.output_doubles();
        let needed = weights_needed(&rule, nodes, weights_len)?;
        let weights = unsafe { a.input("weights", weights, needed) }?;
        let density = unsafe { a.input("density", density, nodes * inputs) }?;
        let xyz = unsafe { a.points("xyz", xyz, if xyz.is_null() && !punctured.is_null() { 0 } else { nodes }) }?;
        let in_place = std::ptr::eq(punctured, out);
        let given = unsafe {
            a.input("punctured", punctured, if punctured.is_null() || in_place { 0 } else { nodes * outputs })
        }?;
        let mut out = unsafe { a.output("out", out, nodes * outputs) }?;
        rule.check_layout(weights, weights_len as usize, nodes)?;
        Engine::call(0, |engine| {
            let sum =
                || rule.sum_doubles(engine, &Surface::of_grid(engine, [nu, nv], xyz, [Edge::CLOSED; 2])?, density);
            let summed = punctured.is_null().then(sum).transpose()?;
            let base = summed.as_deref().or((!in_place).then_some(given));
            rule.correct_into(engine, [nu, nv], weights, density, base, out.slice())
        })
    })
}
