"""One density without an operator: its potential anywhere, and the error that the plain rule would make."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arguments import Array, doubles, triples, wavenumber
from ._errors import InputError
from ._fields import Space, components, linear, of_one_kind
from ._options import Parity, make_options
from ._sums import Sum, native_sum
from ._surface import Surface, native_surface


def potential(
    surface: Surface,
    kernel: str,
    density: ArrayLike,
    points: ArrayLike,
    *,
    kappa: complex | None = None,
    normals: ArrayLike | None = None,
    side: Literal["outside", "inside"] = "outside",
    tolerance: float | None = None,
    flux: bool = False,
    poisson: float | None = None,
    sum: Sum = "automatic",
    threads: int | None = None,
    parity: Parity | None = None,
) -> Array:
    """A layer potential at points[..., 3], however near the surface. The result is [...], or [..., 3] for a vector.

    A point on the surface gets the limit from a `side`. Kernels with the target's normal need unit `normals`, one for
    each point or one for all. The other arguments are as for `Operator`, but there is one kernel and one density.

    "virtual_casing" gives the field of the outer currents at points inside, and minus the field of the inner currents
    at points outside.
    """
    native = native_surface(surface)
    inputs, outputs = components(kernel)
    vector, _ = Space(surface.shape, inputs).one("density", density)
    places = triples("points", points)
    targets = doubles(places), doubles(_normals_at(places, normals)), side
    options = make_options(tolerance=tolerance, flux=flux, poisson=poisson, sum=sum, threads=threads, parity=parity)

    def job(values: Array) -> Array:
        return _core.potential(native, (kernel, wavenumber(kappa)), options, values, targets, native_sum(sum, surface))

    return linear(job, vector, kappa is not None).reshape(Space(places.shape[:-1], outputs).shape)


def _normals_at(points: Array, normals: ArrayLike | None) -> Array:
    if normals is None:
        return np.empty(0)
    given = triples("normals", normals)
    if given.shape not in (points.shape, (3,)):
        raise InputError(f"normals has the shape {given.shape}; pass {points.shape}, as the points are, or (3,)")
    return np.broadcast_to(given, points.shape)


@dataclass(frozen=True)
class Estimate:
    """The likely error of the plain rule.

    Attributes:
        errors: The absolute error at each node, shaped as `surface.areas`.
        best_order: The order whose largest error is least.
        surface_tail: The size of the surface's highest Fourier modes, over its diameter.
        density_tail: That of the density's, over its largest value. If the tails are large, only a finer grid helps.
    """

    errors: Array
    best_order: int
    surface_tail: float
    density_tail: float


def estimate(
    surface: Surface,
    kernel: str,
    density: ArrayLike,
    *,
    kappa: complex | None = None,
    order: int = 5,
    flux: bool = False,
    poisson: float | None = None,
    threads: int | None = None,
    parity: Parity | None = None,
) -> Estimate:
    """Estimates the error of the plain rule of an order for one density on tori, in a time that grows as the nodes."""
    native = native_surface(surface)
    vector, _ = Space(surface.shape, components(kernel)[0]).one("density", density)
    options = make_options(order=order, flux=flux, poisson=poisson, threads=threads, parity=parity)
    values = of_one_kind("density", vector, kappa is not None)
    errors, order, surface_tail, density_tail = _core.estimate(native, (kernel, wavenumber(kappa)), options, values)
    return Estimate(errors.reshape(surface.shape), order, surface_tail, density_tail)
