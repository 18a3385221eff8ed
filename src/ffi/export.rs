//! Operators as matrix entries.

use super::arguments::{self, Arguments, handle, with_scalar};
use super::boundary::guard;
use super::operator::zt_operator;
use crate::Operator;
use crate::error::{Result, ensure};
use crate::memory::collect;
use bytemuck::cast_slice;

fn index_base(base: i32) -> Result<usize> {
    ensure!(base == 0 || base == 1, InvalidArgument, "base = {base}; pass 0 or 1");
    Ok(base as usize)
}

/// Refuses a matrix whose entries or columns an index type cannot count.
fn check_indices<I: TryFrom<usize>>(base: usize, entries: usize, columns: usize) -> Result<()> {
    let fits = I::try_from(base + entries.max(columns.saturating_sub(1))).is_ok();
    ensure!(
        fits,
        Limit,
        "{entries} entries in {columns} columns overflow these indices; use zt_operator_csr64, or fewer rows"
    );
    Ok(())
}

/// # Safety
/// The pointers are NULL or have the sizes of `zt_operator_csr32`.
unsafe fn export<I: TryFrom<usize> + Copy + Default>(
    a: &mut Arguments,
    op: &Operator,
    base: i32,
    capacity: i64,
    (starts, columns, values): (*mut I, *mut I, *mut f64),
) -> Result<()> {
    let base = index_base(base)?;
    let entries = op.correction_entries()?;
    let size = op.matrix_size();
    let doubles = op.integrand().numbers().doubles();
    check_indices::<I>(base, entries, size[1])?;
    ensure!(capacity >= entries as i64, BufferSize, "entries = {capacity} is too few; pass room for {entries}");
    // SAFETY: passed on to the caller.
    let (starts, columns, values) = unsafe {
        (
            a.output("starts", starts, size[0] + 1)?,
            a.output("columns", columns, entries)?,
            a.output("values", values, entries * doubles)?,
        )
    };
    let convert =
        |indices: &[usize]| collect(indices.iter().map(|index| I::try_from(index + base).unwrap_or_default()));
    with_scalar!(op.integrand().numbers(), T => {
        let matrix = op.correction_matrix::<T>()?;
        let indices = [convert(&matrix.starts)?, convert(&matrix.columns)?];
        starts.write(&indices[0]);
        columns.write(&indices[1]);
        values.write(cast_slice(&matrix.values));
    });
    Ok(())
}

/// The number of entries of the correction as a sparse matrix. It needs the plain rule or the compact option, as do
/// the three that follow. Targets on a grid of their own have entries, but no sparse matrix.
///
/// entries: 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_operator_csr_size(op: *const zt_operator, entries: *mut i64) -> i32 {
    guard(|a| {
        unsafe { a.output("entries", entries, 1) }?.write(&[unsafe { handle("op", op) }?.correction_entries()? as i64]);
        Ok(())
    })
}

/// The correction in compressed rows, with rising columns and indices from base, which is 0 or 1. It refuses
/// a matrix that 32 bits cannot index.
///
/// starts: rows + 1. columns: entries. values: entries, twice that if the operator has a kappa.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_operator_csr32(
    op: *const zt_operator,
    base: i32,
    entries: i64,
    starts: *mut i32,
    columns: *mut i32,
    values: *mut f64,
) -> i32 {
    guard(|a| unsafe { export(a, handle("op", op)?, base, entries, (starts, columns, values)) })
}

/// zt_operator_csr32 with 64-bit indices.
///
/// starts: rows + 1. columns: entries. values: entries, twice that if the operator has a kappa.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_operator_csr64(
    op: *const zt_operator,
    base: i32,
    entries: i64,
    starts: *mut i64,
    columns: *mut i64,
    values: *mut f64,
) -> i32 {
    guard(|a| unsafe { export(a, handle("op", op)?, base, entries, (starts, columns, values)) })
}

/// A block of the whole matrix: block[i + row_count j] is its entry (rows[i], columns[j]), counting from base.
///
/// rows: row_count. columns: column_count. block: row_count column_count, twice that if the operator has a kappa.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zt_operator_entries(
    op: *const zt_operator,
    base: i32,
    row_count: i64,
    rows: *const i64,
    column_count: i64,
    columns: *const i64,
    block: *mut f64,
) -> i32 {
    guard(|a| {
        let op = unsafe { handle("op", op) }?;
        let base = index_base(base)?;
        let height = arguments::count("row_count", row_count)?;
        let length = arguments::count("column_count", column_count)?;
        let doubles = op.integrand().numbers().doubles();
        let block = unsafe { a.output("block", block, height.saturating_mul(length * doubles)) }?;
        let shifted = |indices: &[i64]| {
            collect(
                indices
                    .iter()
                    .map(|&index| usize::try_from(index).map_or(usize::MAX, |index| index.wrapping_sub(base))),
            )
        };
        let rows = shifted(unsafe { a.input("rows", rows, height) }?)?;
        let columns = shifted(unsafe { a.input("columns", columns, length) }?)?;
        with_scalar!(op.integrand().numbers(), T => block.write(cast_slice(&op.entries::<T>(&rows, &columns)?)));
        Ok(())
    })
}

#[cfg(test)]
mod tests {
    use super::check_indices;

    #[test]
    fn indices_that_would_overflow_are_refused() {
        let most = i32::MAX as usize;
        assert!(check_indices::<i32>(0, most, most + 1).is_ok() && check_indices::<i64>(1, most + 1, 9).is_ok());
        assert!(check_indices::<i32>(1, most, 9).is_err() && check_indices::<i32>(1, 9, most + 1).is_err());
    }
}
