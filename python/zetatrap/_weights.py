"""The two calls: local weights on one torus, and their sum with your own."""

import math

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arguments import Array, count, numbers, typed, wavenumber
from ._errors import InputError
from ._fields import Space, components, of_one_kind
from ._options import DEFAULT_TOLERANCE
from ._surface import Surface, native_surface

_ORDERS = 3, 5, 7, 9, 11


def stencil(kernel: str, order: int = 9) -> Array:
    """The offsets (du, dv) of the neighbours that have weights, as (k, 2). They wrap round the grid."""
    return np.array(_core.stencil(kernel, count("order", order)))


def _per_node(kernel: str, order: int) -> tuple[int, ...]:
    inputs, outputs = components(kernel)
    return (len(stencil(kernel, order)), *((outputs, inputs) if outputs > 1 else ()))


def weights(
    surface: Surface,
    kernel: str,
    kappa: complex | None = None,
    *,
    order: int = 9,
    tolerance: float | None = DEFAULT_TOLERANCE,
) -> Array:
    """The weights that correct the sum over all other nodes of one whole torus.

    They are [nv, nu, k] for the k offsets of `stencil`, or [nv, nu, k, outputs, inputs] for a vector kernel, and
    include the areas and the 1/(4 pi). They may be saved, and are the same in every language.

    With a tolerance they are safe on any shape, and a warning gives the likely error if the stencil cannot carry it.
    `tolerance=None` gives the paper's own weights, which are far cheaper, but for gentle shapes only.
    """
    values = _core.weights(native_surface(surface), (kernel, wavenumber(kappa)), count("order", order), tolerance)
    return typed(values, kappa is not None).reshape(*surface.shape, *_per_node(kernel, order))


def apply_corrected(
    surface: Surface,
    kernel: str,
    weights: ArrayLike,
    density: ArrayLike,
    kappa: complex | None = None,
    *,
    punctured: ArrayLike | None = None,
) -> Array:
    """The layer potential of one density, from the `weights` of the same surface, kernel and kappa.

    `punctured` is your own sum over j != i of kernel(i, j) * areas[j] * density[j]. The default is the built-in one.
    """
    native = native_surface(surface)
    body, *others = surface.bodies
    if others or surface.domain != "whole" or body.is_closed != (True, True):
        raise InputError("weights are for one whole torus; use an Operator for any other surface")
    inputs, outputs = (Space(surface.shape, number) for number in components(kernel))
    is_complex = kappa is not None
    given = numbers("weights", weights)
    if is_complex and given.dtype != complex:
        raise InputError("weights is real, but there is a kappa; pass the weights that were made with it")
    vector, manner = inputs.one("density", density)
    values = _core.apply_corrected(
        (native, (body.nu, body.nv)),
        (kernel, wavenumber(kappa)),
        (of_one_kind("weights", given, is_complex), _order_of(given, surface, kernel)),
        of_one_kind("density", vector, is_complex),
        None if punctured is None else of_one_kind("punctured", outputs.one("punctured", punctured)[0], is_complex),
    )
    return manner(outputs, typed(values, is_complex)[None])


def _order_of(weights: Array, surface: Surface, kernel: str) -> int:
    for order in _ORDERS:
        shape = *surface.shape, *_per_node(kernel, order)
        if weights.shape in (shape, (math.prod(shape),)):
            return order
    raise InputError(
        f"weights has the shape {weights.shape}, which no order has for {kernel!r} on {surface.shape} nodes"
    )
