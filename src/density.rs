//! Checks of the densities that go into a sum, and of the results that come out.

use crate::body::FieldKind;
use crate::engine::Engine;
use crate::error::{Result, all_finite, check_finite, ensure};
use crate::grid::Edge;
use crate::grid::fourier::amplitudes;
use crate::kernel::Integrand;
use crate::options::{LOOSEST_TOLERANCE, Options};
use crate::surface::Surface;
use crate::surface::doubts::{ParityVerdict, layout_warning};
use crate::vector::max_abs;

/// The most of a density that may be left at an open edge, where it adds to the error: the loosest tolerance.
const MAX_AT_EDGE: f64 = LOOSEST_TOLERANCE;

/// Whether to look for signs that a density is not what the caller means.
#[derive(Clone, Copy)]
pub struct Scrutiny {
    pub kind: FieldKind,
    /// A parity that the caller set is taken on trust.
    pub parity: bool,
    tolerance: Option<f64>,
    /// Whether the rows are compact, and whether they are for fluxes.
    compact: bool,
    flux: bool,
    /// The real part of κ.
    wavenumber: f64,
}

impl Scrutiny {
    pub fn new(options: &Options, integrand: &Integrand) -> Self {
        Self {
            kind: options.density_kind(integrand),
            parity: options.parity.is_none(),
            tolerance: options.tolerance,
            compact: options.compact,
            flux: integrand.flux,
            wavenumber: integrand.wavenumber().re,
        }
    }

    /// Warns of a density on the caller's nodes that seems to have another layout or symmetry.
    pub fn warn(self, engine: Engine, surface: &Surface, density: &[f64]) {
        if let Some(warning) = layout_warning(surface.bodies.iter().map(|body| body.part_size()), self.kind, density) {
            return engine.warn(warning);
        }
        if surface.jumps_between_periods(self.kind, density) {
            engine.warn(
                "the density does not seem to repeat from period to period, a vector turning with it, and the result is then \
                 wrong; give the whole torus"
                    .into(),
            );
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

    /// Refuses a density on the whole surface that has not died out at an open edge, and warns of one that is not what
    /// the tolerance was promised for.
    pub fn check_whole(self, engine: Engine, surface: &Surface, density: &[f64]) -> Result<()> {
        let at_edge = share_at_edge(surface, density);
        ensure!(
            at_edge <= MAX_AT_EDGE,
            InvalidArgument,
            "the density at an open edge is {at_edge:.1e} of its largest value; it must vanish there, so taper it or widen the patch"
        );
        let Some(tolerance) = self.tolerance else { return Ok(()) };
        let smooth = surface.smooth_form(density, self.flux)?;
        let near_edge = at_edge.max(ripple(surface, &smooth)?);
        if near_edge > tolerance {
            engine.warn(format!(
                "the density at an open edge, or its interpolant there, is {near_edge:.0e} of its largest value, and the error \
                 may be as large; taper it, widen the patch or use a finer grid"
            ));
        }
        if self.compact
            && let Some(error) = surface.unforeseen_error(engine, &smooth, tolerance, self.wavenumber)?
        {
            engine.warn(format!(
                "the density has larger short waves than compact rows are made for, and the error may be {error:.0e}; use a \
                 finer grid or a tighter tolerance, or leave the compact option off"
            ));
        }
        Ok(())
    }
}

pub const NO_PARITY: &str = "the values on the half period seem neither even nor odd under stellarator symmetry, and \
                             the result is then wrong; give a whole period, or the even and the odd part one at a time";

/// Checks that a buffer holds finite vectors of `length` doubles.
pub fn check_vectors(name: &str, values: &[f64], length: usize, per_node: usize) -> Result<()> {
    ensure!(
        values.len().is_multiple_of(length),
        BufferSize,
        "{name} holds {} doubles; pass a multiple of {length}",
        values.len()
    );
    check_finite(name, values, per_node)
}

/// The largest value of a density on the open edges of a patch, over its largest anywhere.
fn share_at_edge(surface: &Surface, density: &[f64]) -> f64 {
    let grid = &surface.bodies[0].grid;
    let size = grid.size();
    let strides = [1, grid.nu];
    let doubles = density.len() / grid.count();
    let ends = |axis: usize| {
        (0..size[1 - axis])
            .flat_map(move |k| [0, size[axis] - 1].map(|end| end * strides[axis] + k * strides[1 - axis]))
    };
    let edges = (0..2).filter(|&axis| grid.edges[axis] == Edge::Open).flat_map(ends);
    let largest = edges.map(|node| max_abs(&density[node * doubles..][..doubles])).fold(0.0, f64::max);
    if largest == 0.0 { 0.0 } else { largest / max_abs(density) }
}

/// The size of a density's last mode along an open direction, over its largest value. Its interpolant ripples by that
/// much all the way to the edges.
fn ripple(surface: &Surface, density: &[f64]) -> Result<f64> {
    let grid = &surface.bodies[0].grid;
    let mut largest = 0f64;
    for axis in (0..2).filter(|&axis| grid.edges[axis] == Edge::Open) {
        let modes = amplitudes(grid.size(), axis, density, density.len() / grid.count())?;
        largest = largest.max(modes[modes.len() - 1] / max_abs(density).max(f64::MIN_POSITIVE));
    }
    Ok(largest)
}

pub fn check_result(values: &[f64]) -> Result<()> {
    ensure!(
        all_finite(values),
        NotFinite,
        "the result overflowed: two nodes coincide, or the density or -Im(kappa) is too large; mend that"
    );
    Ok(())
}
