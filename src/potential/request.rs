//! The call that gives a potential, and the checks of its arguments.

use super::approach::Side;
use super::layer::Potential;
use super::patch::beside_patch;
use crate::density::Scrutiny;
use crate::engine::Engine;
use crate::error::{Result, check_finite, check_length, ensure};
use crate::far::{FarSum, FastSum};
use crate::kernel::{Integrand, Kernel};
use crate::numbers::{Scalar, typed};
use crate::options::Options;
use crate::surface::Surface;
use crate::vector::{Point, max_abs, sub};
use num_complex::Complex64;

/// The farthest that a target may be, in diameters of the surface, before r^-5 underflows in the smallest units.
const MAX_DISTANCE: f64 = 1e30;

/// Points at which a potential is wanted.
#[derive(Clone, Copy, Debug)]
pub struct Targets<'a> {
    /// The points.
    pub points: &'a [[f64; 3]],
    /// n_x at each point, for the kernels that have it; the others ignore this.
    pub normals: &'a [[f64; 3]],
    /// The side of those points that lie on the surface.
    pub side: Side,
}

/// The layer potential of one density at points anywhere in space.
///
/// The tolerance is that of the options, else 1e-10 or the best that round-off allows. Without one, a patch has only
/// the plain sum, and refuses targets within five cells. Off the surface, [`Kernel::VirtualCasing`] gives the field of
/// the outer currents at points inside, and minus the field of the inner currents at points outside.
pub fn potential<T: Scalar>(
    surface: &Surface,
    kernel: Kernel,
    kappa: Option<Complex64>,
    options: &Options,
    density: &[T],
    targets: Targets,
) -> Result<Vec<T>> {
    potential_with(surface, kernel, kappa, options, density, targets, None)
}

/// [`potential`] with the caller's sum, if there is one, in place of the built-in one. It is called once, and a few times
/// more for targets that are very near the surface. The targets follow the sources, with no strength.
pub fn potential_with<T: Scalar>(
    surface: &Surface,
    kernel: Kernel,
    kappa: Option<Complex64>,
    options: &Options,
    density: &[T],
    targets: Targets,
    mut sum: Option<&mut FastSum<T>>,
) -> Result<Vec<T>> {
    let integrand = options.integrand(&[(kernel, Complex64::ONE)], kappa)?;
    let density = integrand.numbers().flatten(density)?;
    check_length("density", density.len(), surface.node_count() * integrand.input_doubles())?;
    check_finite("density", density, integrand.input_doubles())?;
    let Targets { points, normals, side } = targets;
    let normals = if kernel.signature().target_normal { normals } else { &[] };
    if kernel.signature().target_normal {
        check_length("normals", 3 * normals.len(), 3 * points.len())?;
        check_finite("normals", normals.as_flattened(), 3)?;
    }
    check_targets(surface, &integrand, points)?;
    Engine::call(options.threads, |engine| {
        let scrutiny = Scrutiny::new(&options.clone().compact(false), &integrand);
        scrutiny.warn(engine, surface, density);
        let whole = surface.unfold(scrutiny.kind, density)?;
        scrutiny.check_whole(engine, surface, &whole)?;
        ensure!(
            !surface.bodies[0].grid.repeats(),
            Unsupported,
            "the potential of a sheet or pipe needs its periodic images; sum it with your own code"
        );
        let summer = &mut |far: &FarSum, strengths: &[f64]| match &mut sum {
            Some(sum) => far.apply_with(engine, &far.listing()?, sum, strengths),
            None => far.apply(engine, strengths),
        };
        if !surface.is_closed() && options.tolerance.is_none() {
            return typed(beside_patch(engine, surface, integrand, options.sum, summer, &whole, [points, normals])?);
        }
        let layer = Potential::new(engine, surface, &integrand, options, &whole)?;
        typed(layer.evaluate_by(engine, summer, [points, normals], &|_| side, 0.0)?)
    })
}

pub fn check_targets(surface: &Surface, integrand: &Integrand, targets: &[Point]) -> Result<()> {
    check_finite("targets", targets.as_flattened(), 3)?;
    let farthest = targets.iter().map(|&target| max_abs(&sub(target, surface.nodes.points[0]))).fold(0.0, f64::max);
    ensure!(
        farthest <= MAX_DISTANCE * surface.diameter(),
        Limit,
        "a target is {farthest:e} from the surface; keep within {MAX_DISTANCE:e} of its diameters"
    );
    integrand.check_reach(farthest + surface.diameter())
}
