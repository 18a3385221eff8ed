//! Checks and maps of the densities that go into a sum, and of the results that come out.

use crate::engine::Engine;
use crate::error::{Result, all_finite, check_finite, ensure};
use crate::kernel::Integrand;
use crate::options::Options;
use crate::surface::doubts::{ParityVerdict, layout_warning};
use crate::surface::{Edge, FieldKind, Surface};
use crate::vector::max_abs;

/// Whether to look for signs that a density is not what the caller means.
#[derive(Clone, Copy)]
pub struct Scrutiny {
    pub kind: FieldKind,
    /// A parity that the caller set is taken on trust.
    pub parity: bool,
}

impl Scrutiny {
    pub fn new(options: &Options, integrand: &Integrand) -> Self {
        Self { kind: options.density_kind(integrand), parity: options.parity.is_none() }
    }

    /// Warns of a density on the caller's nodes that seems to have another layout or parity.
    pub fn warn(self, engine: Engine, surface: &Surface, density: &[f64]) {
        if let Some(warning) = layout_warning(surface.bodies.iter().map(|body| body.part_size()), self.kind, density) {
            return engine.warn(warning);
        }
        let [taken, other] = if self.kind.parity > 0.0 { ["even", "odd"] } else { ["odd", "even"] };
        match if self.parity { surface.judge_parity(self.kind, density) } else { ParityVerdict::Plausible } {
            ParityVerdict::Plausible => {}
            ParityVerdict::Opposite => engine.warn(format!(
                "the density seems {other} under stellarator symmetry but was taken as {taken}, and the result is then \
                 wrong; set the parity option to {other}"
            )),
            ParityVerdict::Neither => engine.warn(NO_PARITY.into()),
        }
    }
}

pub const NO_PARITY: &str = "the values on the half period seem neither even nor odd under stellarator symmetry, and \
                             the result is then wrong; give a whole period, or the even and the odd part one at a time";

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
    let grid = &surface.bodies[0].grid;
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
