//! The solutions of boundary value problems.

use super::arguments::{self, Handle, handle, with_scalar};
use super::boundary::guard;
use crate::Solution;
use crate::error::ensure;
use crate::memory::collect;
use bytemuck::cast_slice;

/// The solution of a boundary value problem.
pub struct zt_solution;

impl Handle for zt_solution {
    type Inner = Solution;
    const NAME: &str = "zt_solution";
    const TAG: u64 = u64::from_le_bytes(*b"ztSoluti");
}

/// The field at points of the problem's domain, however near the surface, and on it. A point on the other side
/// is refused.
///
/// targets: 3 count. values: count, twice that if the problem has a kappa.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_solution_evaluate(
    solution: *const zt_solution,
    count: i64,
    targets: *const f64,
    values: *mut f64,
) -> i32 {
    guard(|a| {
        let solution = unsafe { handle("solution", solution) }?;
        let count = arguments::count("count", count)?;
        let targets = unsafe { a.points("targets", targets, count) }?;
        let out = unsafe { a.output("values", values, count * solution.numbers().doubles()) }?;
        with_scalar!(solution.numbers(), T => out.write(cast_slice(&solution.evaluate::<T>(targets)?)));
        Ok(())
    })
}

/// The gradient of the field at such points. At the nodes, zt_solution_boundary is faster.
///
/// targets: 3 count. gradients: 3 count, twice that if the problem has a kappa.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_solution_gradient(
    solution: *const zt_solution,
    count: i64,
    targets: *const f64,
    gradients: *mut f64,
) -> i32 {
    guard(|a| {
        let solution = unsafe { handle("solution", solution) }?;
        let count = arguments::count("count", count)?;
        let targets = unsafe { a.points("targets", targets, count) }?;
        let out = unsafe { a.output("gradients", gradients, 3 * count * solution.numbers().doubles()) }?;
        with_scalar!(solution.numbers(), T => out.write(cast_slice(&solution.gradient::<T>(targets)?)));
        Ok(())
    })
}

/// At the caller's nodes: the field, its outward normal derivative and its gradient. The last two of a Dirichlet
/// problem cost one more operator, once.
///
/// values: nodes, or NULL. normal_derivatives: nodes, or NULL. gradients: 3 nodes, or NULL. Each is twice that if the
/// problem has a kappa.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_solution_boundary(
    solution: *const zt_solution,
    values: *mut f64,
    normal_derivatives: *mut f64,
    gradients: *mut f64,
) -> i32 {
    guard(|a| {
        let solution = unsafe { handle("solution", solution) }?;
        let length = solution.surface().node_count() * solution.numbers().doubles();
        let values = unsafe { a.optional_output("values", values, length) }?;
        let derivatives = unsafe { a.optional_output("normal_derivatives", normal_derivatives, length) }?;
        let gradients = unsafe { a.optional_output("gradients", gradients, 3 * length) }?;
        solution.with_engine(|engine| {
            let field = solution.values_at_nodes(engine)?;
            if derivatives.length() + gradients.length() > 0 {
                let normal = solution.derivatives_at_nodes(engine)?;
                gradients.write(&solution.gradients_at_nodes(engine, &normal)?);
                derivatives.write(&normal);
            }
            values.write(&field);
            Ok(())
        })
    })
}

/// The integral of the outward normal derivative over each whole body, of which there must be count. For a conductor
/// at the potential 1 among others at 0, that is minus a column of the capacitance matrix.
///
/// fluxes: count, twice that if the problem has a kappa.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_solution_fluxes(solution: *const zt_solution, count: i64, fluxes: *mut f64) -> i32 {
    guard(|a| {
        let solution = unsafe { handle("solution", solution) }?;
        let bodies = solution.surface().bodies.len();
        ensure!(count == bodies as i64, BufferSize, "count = {count}; pass the number of bodies, {bodies}");
        let out = unsafe { a.output("fluxes", fluxes, bodies * solution.numbers().doubles()) }?;
        with_scalar!(solution.numbers(), T => out.write(cast_slice(&solution.fluxes::<T>()?)));
        Ok(())
    })
}

/// The far-field pattern F of an exterior problem, whose field tends to F exp(i kappa r)/r in each direction. The
/// directions may have any length but 0.
///
/// directions: 3 count. values: count, twice that if the problem has a kappa.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_solution_far_field(
    solution: *const zt_solution,
    count: i64,
    directions: *const f64,
    values: *mut f64,
) -> i32 {
    guard(|a| {
        let solution = unsafe { handle("solution", solution) }?;
        let count = arguments::count("count", count)?;
        let directions = unsafe { a.points("directions", directions, count) }?;
        let out = unsafe { a.output("values", values, count * solution.numbers().doubles()) }?;
        with_scalar!(solution.numbers(), T => out.write(cast_slice(&solution.far_field::<T>(directions)?)));
        Ok(())
    })
}

/// 1 for each point that lies in the problem's domain or on its boundary, where the field can be evaluated, and 0 for
/// any other.
///
/// targets: 3 count. contained: count.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_solution_contains(
    solution: *const zt_solution,
    count: i64,
    targets: *const f64,
    contained: *mut i32,
) -> i32 {
    guard(|a| {
        let solution = unsafe { handle("solution", solution) }?;
        let count = arguments::count("count", count)?;
        let targets = unsafe { a.points("targets", targets, count) }?;
        let out = unsafe { a.output("contained", contained, count) }?;
        out.write(&collect(solution.contains(targets)?.into_iter().map(i32::from))?);
        Ok(())
    })
}

/// The iterations of GMRES, its relative residual, and the relative size of the density's highest Fourier modes.
/// The field next to the surface is no more accurate than that last figure; a finer grid lowers it.
///
/// iterations: 1, or NULL. residual: 1, or NULL. density_tail: 1, or NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_solution_report(
    solution: *const zt_solution,
    iterations: *mut i32,
    residual: *mut f64,
    density_tail: *mut f64,
) -> i32 {
    guard(|a| {
        let solution = unsafe { handle("solution", solution) }?;
        let iterations = unsafe { a.optional_output("iterations", iterations, 1) }?;
        let figures = unsafe {
            [a.optional_output("residual", residual, 1)?, a.optional_output("density_tail", density_tail, 1)?]
        };
        iterations.write(&[solution.iterations() as i32]);
        figures[0].write(&[solution.residual()]);
        figures[1].write(&[solution.density_tail()]);
        Ok(())
    })
}

/// Frees the handle. NULL does nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_solution_destroy(solution: *mut zt_solution) {
    // SAFETY: the caller gives the handle up.
    unsafe { arguments::destroy(solution) }
}
