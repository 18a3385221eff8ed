//! Checks and maps of the densities that go into a sum, and of the results that come out.

use crate::error::{Result, all_finite, check_finite, ensure};
use crate::kernel::Integrand;
use crate::surface::{Edge, Surface};
use crate::vector::max_abs;
use std::borrow::Cow;

/// A field on the caller's part of a surface carried to the whole, or the transpose of that.
pub fn unfold<'a>(
    surface: &Surface,
    integrand: &Integrand,
    parity: f64,
    transpose: bool,
    field: &'a [f64],
) -> Result<Cow<'a, [f64]>> {
    if surface.symmetry.copies() == 1 {
        return Ok(field.into());
    }
    let layout = [integrand.shape().inputs, integrand.width()];
    Ok(surface.symmetry.unfold(surface.grids[0].nu, layout, parity, transpose, field)?.into())
}

/// Multiplies the values of each source by its area.
pub fn weigh(areas: &[f64], values: &mut [f64]) {
    let doubles = values.len() / areas.len();
    values.chunks_mut(doubles).zip(areas).for_each(|(values, area)| values.iter_mut().for_each(|value| *value *= area));
}

/// The number of finite vectors of `length` doubles in a buffer.
pub fn count_vectors(name: &str, values: &[f64], length: usize, per_node: usize) -> Result<usize> {
    ensure!(
        values.len().is_multiple_of(length),
        BufferSize,
        "{name} holds {} doubles; pass a multiple of {length}",
        values.len()
    );
    check_finite(name, values, per_node)?;
    Ok(values.len() / length.max(1))
}

/// Checks that a density has died out at the open edges of a patch.
pub fn check_support(surface: &Surface, density: &[f64]) -> Result<()> {
    let grid = &surface.grids[0];
    for axis in (0..2).filter(|&axis| grid.edges[axis] == Edge::Open) {
        let (size, strides, doubles) = (grid.size(), [1, grid.nu], density.len() / (grid.nu * grid.nv));
        let edge = (0..size[1 - axis])
            .flat_map(|k| [0, size[axis] - 1].map(|end| end * strides[axis] + k * strides[1 - axis]));
        let share = edge.map(|node| max_abs(&density[node * doubles..][..doubles])).fold(0.0, f64::max)
            / max_abs(density).max(f64::MIN_POSITIVE);
        ensure!(
            share <= 1e-3,
            InvalidArgument,
            "the density at an open edge is {share:.1e} of its largest value; it must vanish there, so taper it or widen the patch"
        );
    }
    Ok(())
}

pub fn check_result(values: &[f64]) -> Result<()> {
    ensure!(
        all_finite(values),
        NotFinite,
        "the result overflowed: two nodes coincide, or the density or -Im(kappa) is too large; mend that"
    );
    Ok(())
}
