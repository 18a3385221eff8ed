//! Operators, and the error estimate.

use super::arguments::{self, Arguments, Handle, Output, handle, with_scalar};
use super::boundary::guard;
use super::callbacks::{call_sum, zt_sum_callback};
use super::constants;
use super::options::{self, zt_options};
use super::surface::zt_surface;
use crate::error::{Result, ensure};
use crate::kernel::Integrand;
use crate::memory::{collect, zeros};
use crate::numbers::Numbers;
use crate::{FastSum, Operator};
use bytemuck::cast_slice;
use std::ffi::c_void;

/// A layer potential on a surface, set up once: a matrix from densities at the nodes to values at the targets.
pub struct zt_operator;

impl Handle for zt_operator {
    type Inner = Operator;
    const NAME: &str = "zt_operator";
    const TAG: u64 = u64::from_le_bytes(*b"ztOperat");
}

/// The buffers of `count` vectors of `sizes` values, in and out.
///
/// # Safety
/// The pointers are NULL or have those sizes.
unsafe fn buffers<'a>(
    a: &mut Arguments<'a>,
    op: &Operator,
    count: i64,
    sizes: [usize; 2],
    input: (&'static str, *const f64),
    output: (&'static str, *mut f64),
) -> Result<(&'a [f64], Output<f64>)> {
    let count = arguments::count("count", count)?;
    let [read, written] = sizes.map(|size| count.saturating_mul(size * op.integrand().numbers().doubles()));
    // SAFETY: passed on to the caller.
    unsafe { Ok((a.input(input.0, input.1, read)?, a.output(output.0, output.1, written)?)) }
}

/// The `buffers` of a product with the operator's matrix.
///
/// # Safety
/// As for `buffers`.
unsafe fn apply_buffers<'a>(
    a: &mut Arguments<'a>,
    op: &Operator,
    count: i64,
    densities: *const f64,
    out: *mut f64,
) -> Result<(&'a [f64], Output<f64>)> {
    let [rows, columns] = op.matrix_size();
    // SAFETY: passed on to the caller.
    unsafe { buffers(a, op, count, [columns, rows], ("densities", densities), ("out", out)) }
}

/// The operator of one kernel.
///
/// kappa: 2, or NULL. options: a handle, or NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_operator_create(
    surface: *const zt_surface,
    kernel: i32,
    kappa: *const f64,
    options: *const zt_options,
    op: *mut *mut zt_operator,
) -> i32 {
    // SAFETY: the coefficient is 1 whether it is read as real or as complex.
    unsafe { zt_operator_create_combination(surface, 1, &raw const kernel, [1.0, 0.0].as_ptr(), kappa, options, op) }
}

/// The sum over t of coefficients[t] kernels[t], such as D - i eta S, with one set of weights. The kernels must
/// act on the same kind of field, and scalar ones share one pass.
///
/// kernels: terms. coefficients: terms, twice that with kappa. kappa: 2, or NULL. options: a handle, or NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_operator_create_combination(
    surface: *const zt_surface,
    terms: i32,
    kernels: *const i32,
    coefficients: *const f64,
    kappa: *const f64,
    options: *const zt_options,
    op: *mut *mut zt_operator,
) -> i32 {
    guard(|a| {
        ensure!((1..=64).contains(&terms), InvalidArgument, "terms = {terms}; pass 1 to 64");
        let terms = terms as usize;
        let kappa = unsafe { a.kappa(kappa) }?;
        let doubles = Numbers::of(kappa).doubles();
        let terms = unsafe { a.input("kernels", kernels, terms) }?
            .iter()
            .zip(unsafe { a.input("coefficients", coefficients, terms * doubles) }?.chunks(doubles));
        let terms = terms
            .map(|(&kernel, coefficient)| Ok((constants::kernel(kernel)?, Numbers::of(kappa).get(coefficient, 0))))
            .collect::<Result<Vec<_>>>()?;
        unsafe { a.output("op", op, 1) }?.give(Operator::combination(
            unsafe { handle("surface", surface) }?.surface()?,
            &terms,
            kappa,
            &unsafe { options::read(options) }?,
        )?);
        Ok(())
    })
}

/// The matrix has rows = outputs targets and columns = inputs nodes, and its punctured sum runs over sources.
///
/// rows: 1, or NULL. columns: 1, or NULL. targets: 1, or NULL. nodes: 1, or NULL. sources: 1, or NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_operator_size(
    op: *const zt_operator,
    rows: *mut i64,
    columns: *mut i64,
    targets: *mut i64,
    nodes: *mut i64,
    sources: *mut i64,
) -> i32 {
    guard(|a| {
        let op = unsafe { handle("op", op) }?;
        let named =
            [("rows", rows), ("columns", columns), ("targets", targets), ("nodes", nodes), ("sources", sources)];
        let slots = named
            .into_iter()
            .map(|(name, slot)| unsafe { a.optional_output(name, slot, 1) })
            .collect::<Result<Vec<_>>>()?;
        let [rows, columns] = op.matrix_size();
        let sizes = [rows, columns, op.target_count(), columns / op.integrand().signature().inputs, op.source_count()];
        slots.iter().zip(sizes).for_each(|(slot, size)| slot.write(&[size as i64]));
        Ok(())
    })
}

/// The operator times each of count densities, which lie one after the other.
///
/// densities: columns count. out: rows count. Twice that if the operator has a kappa, as in all that follow.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_operator_apply(
    op: *const zt_operator,
    count: i64,
    densities: *const f64,
    out: *mut f64,
) -> i32 {
    guard(|a| {
        let op = unsafe { handle("op", op) }?;
        let (input, out) = unsafe { apply_buffers(a, op, count, densities, out) }?;
        with_scalar!(op.integrand().numbers(), T => out.write(cast_slice(&op.apply::<T>(cast_slice(input))?)));
        Ok(())
    })
}

/// zt_operator_apply with the caller's sum, called once a density, in place of the built-in one.
///
/// context: anything, or NULL. densities: columns count. out: rows count.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_operator_apply_with(
    op: *const zt_operator,
    sum: zt_sum_callback,
    context: *mut c_void,
    count: i64,
    densities: *const f64,
    out: *mut f64,
) -> i32 {
    guard(|a| {
        let op = unsafe { handle("op", op) }?;
        let (input, out) = unsafe { apply_buffers(a, op, count, densities, out) }?;
        with_scalar!(op.integrand().numbers(), T => {
            let own: &mut FastSum<T> = &mut |request, out| unsafe { call_sum(a.host, sum, context, request, out) };
            out.write(cast_slice(&op.apply_with(cast_slice(input), own)?))
        });
        Ok(())
    })
}

/// The transpose, not conjugated, times each of count vectors.
///
/// values: rows count. out: columns count.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_operator_apply_transpose(
    op: *const zt_operator,
    count: i64,
    values: *const f64,
    out: *mut f64,
) -> i32 {
    guard(|a| {
        let op = unsafe { handle("op", op) }?;
        let (input, out) = unsafe { buffers(a, op, count, op.matrix_size(), ("values", values), ("out", out)) }?;
        if op.target_count() == 0 {
            // An empty slice would not tell how many vectors there are.
            out.write(&zeros(out.length())?);
            return Ok(());
        }
        with_scalar!(op.integrand().numbers(), T => out.write(cast_slice(&op.apply_transpose::<T>(cast_slice(input))?)));
        Ok(())
    })
}

/// The correction alone: what zt_operator_apply adds to the punctured sum over zt_operator_sources.
///
/// densities: columns count. out: rows count.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_operator_apply_correction(
    op: *const zt_operator,
    count: i64,
    densities: *const f64,
    out: *mut f64,
) -> i32 {
    guard(|a| {
        let op = unsafe { handle("op", op) }?;
        let (input, out) = unsafe { apply_buffers(a, op, count, densities, out) }?;
        with_scalar!(op.integrand().numbers(), T => out.write(cast_slice(&op.apply_correction::<T>(cast_slice(input))?)));
        Ok(())
    })
}

/// Each density at the sources, times their areas.
///
/// densities: columns count. strengths: inputs sources count.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_operator_strengths(
    op: *const zt_operator,
    count: i64,
    densities: *const f64,
    strengths: *mut f64,
) -> i32 {
    guard(|a| {
        let op = unsafe { handle("op", op) }?;
        let (input, out) = unsafe {
            buffers(
                a,
                op,
                count,
                [op.matrix_size()[1], op.source_count() * op.integrand().signature().inputs],
                ("densities", densities),
                ("strengths", strengths),
            )
        }?;
        with_scalar!(op.integrand().numbers(), T => out.write(cast_slice(&op.strengths::<T>(cast_slice(input))?)));
        Ok(())
    })
}

/// The points and unit normals that the punctured sum runs over: the nodes of the whole surface, or the finer
/// ones that a tolerance needs, followed by any nodes that are not among those, which have no strength.
/// Target k is the source indices[k], counting from 0.
///
/// points: 3 sources, or NULL. normals: 3 sources, or NULL. indices: targets, or NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_operator_sources(
    op: *const zt_operator,
    points: *mut f64,
    normals: *mut f64,
    indices: *mut i64,
) -> i32 {
    guard(|a| {
        let op = unsafe { handle("op", op) }?;
        let slots = unsafe {
            [
                a.optional_output("points", points, 3 * op.source_count())?,
                a.optional_output("normals", normals, 3 * op.source_count())?,
            ]
        };
        let indices = unsafe { a.optional_output("indices", indices, op.target_count()) }?;
        let sources = op.sources()?;
        if indices.length() > 0 {
            indices.write(&collect(op.target_sources()?.iter().map(|&index| index as i64))?);
        }
        slots.iter().zip(sources).for_each(|(slot, values)| slot.write(values.as_flattened()));
        Ok(())
    })
}

/// Frees the handle. NULL does nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_operator_destroy(op: *mut zt_operator) {
    // SAFETY: the caller gives the handle up.
    unsafe { arguments::destroy(op) }
}

/// The likely absolute error of the plain rule at each node, for a density on a closed surface at the order of the
/// options; the order whose largest error is least; and the sizes of the highest Fourier modes of the surface,
/// relative to its diameter, and of the density, relative to its largest value.
///
/// kappa: 2, or NULL. options: a handle, or NULL. density: inputs nodes, twice that with kappa.
/// errors: nodes, or NULL. best_order: 1, or NULL. surface_tail: 1, or NULL. density_tail: 1, or NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_estimate(
    surface: *const zt_surface,
    kernel: i32,
    kappa: *const f64,
    options: *const zt_options,
    density: *const f64,
    errors: *mut f64,
    best_order: *mut i32,
    surface_tail: *mut f64,
    density_tail: *mut f64,
) -> i32 {
    guard(|a| {
        let surface = unsafe { handle("surface", surface) }?.surface()?;
        let kernel = constants::kernel(kernel)?;
        let kappa = unsafe { a.kappa(kappa) }?;
        let options = unsafe { options::read(options) }?;
        let density = unsafe {
            a.input("density", density, Integrand::single(kernel, kappa)?.input_doubles() * surface.node_count())
        }?;
        let errors = unsafe { a.optional_output("errors", errors, surface.node_count()) }?;
        let best_order = unsafe { a.optional_output("best_order", best_order, 1) }?;
        let tails = unsafe {
            [a.optional_output("surface_tail", surface_tail, 1)?, a.optional_output("density_tail", density_tail, 1)?]
        };
        let estimate = with_scalar!(Numbers::of(kappa), T => {
            crate::estimate::<T>(surface, kernel, kappa, &options, cast_slice(density))?
        });
        errors.write(&estimate.errors);
        best_order.write(&[estimate.best_order as i32]);
        tails[0].write(&[estimate.surface_tail]);
        tails[1].write(&[estimate.density_tail]);
        Ok(())
    })
}
