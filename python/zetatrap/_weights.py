"""The two calls: local weights on one torus, and their sum with your own."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arguments import Array, count, doubles, numbers, typed, wavenumber
from ._errors import InputError
from ._fields import Space, components, linear
from ._options import DEFAULT_TOLERANCE
from ._surface import Surface, native_surface

_ORDERS = 3, 5, 7, 9, 11


class Weights:
    """The few local weights that make the sum over all other nodes of one whole torus a high-order rule.

    They are safe on any shape, and a warning gives the likely error if their stencil cannot carry the tolerance.

    Args:
        surface, kernel, kappa: As for `Operator`.
        order: 3, 5, 7, 9 or 11, which sets the size of the stencil.
        tolerance: The default is 1e-8.
        refined: False gives the paper's own weights. They are far cheaper, have no tolerance, and suit gentle shapes.

    Attributes:
        values: [nv, nu, k], or [nv, nu, k, outputs, inputs] for a vector kernel. They include the areas and the
            1/(4 pi), are the same in every language, and may be stored for `from_values`.
        stencil: The offsets (du, dv) of the k neighbours, as (k, 2). They wrap round the grid.
    """

    def __init__(
        self,
        surface: Surface,
        kernel: str,
        *,
        kappa: complex | None = None,
        order: int = 9,
        tolerance: float | None = None,
        refined: bool = True,
    ) -> None:
        if not refined and tolerance is not None:
            raise InputError("the paper's weights have no tolerance; leave out refined=False, or the tolerance")
        aim = DEFAULT_TOLERANCE if refined and tolerance is None else tolerance
        self._describe(surface, kernel, kappa, order)
        values = _core.weights(native_surface(surface), (kernel, self.kappa), self.order, aim)
        self.values = typed(values, kappa is not None).reshape(self._shape)

    @staticmethod
    def from_values(surface: Surface, kernel: str, values: ArrayLike, *, kappa: complex | None = None) -> Weights:
        """Stored weights, shaped or flat. Nothing can check that they were made for this surface, kernel and kappa."""
        given = numbers("values", values)
        if np.iscomplexobj(given) != (kappa is not None):
            raise InputError(
                "weights are complex if they have a kappa, and real if not; pass the one they were made with"
            )
        weights = Weights.__new__(Weights)
        for order in _ORDERS:
            weights._describe(surface, kernel, kappa, order)
            if given.shape in (weights._shape, (math.prod(weights._shape),)):
                weights.values = given.reshape(weights._shape)
                return weights
        raise InputError(
            f"values has the shape {given.shape}, which no order has for {kernel!r} on {surface.shape} nodes"
        )

    def _describe(self, surface: Surface, kernel: str, kappa: complex | None, order: int) -> None:
        native_surface(surface)
        if len(surface.shape) != 2 or surface.domain != "whole" or surface.bodies[0].is_closed != (True, True):
            raise InputError("weights are for one whole torus; use an Operator for any other surface")
        inputs, outputs = components(kernel)
        self.surface = surface
        self.kernel = kernel
        self.kappa = wavenumber(kappa)
        self.order = count("order", order)
        self.stencil = np.array(_core.stencil(kernel, self.order))
        self._shape = *surface.shape, len(self.stencil), *((outputs, inputs) if outputs > 1 else ())

    def apply(self, density: ArrayLike, *, punctured: ArrayLike | None = None) -> Array:
        """The layer potential of one density, shaped as that is.

        `punctured` is your sum over j != i of kernel(i, j) * areas[j] * density[j]. The default is the built-in one.
        """
        takes, makes = (Space(self.surface.shape, number) for number in components(self.kernel))
        vector, manner = takes.one("density", density)
        is_complex = self.kappa is not None
        base = 0 if punctured is None else makes.one("punctured", punctured)[0]
        if not np.isfinite(base).all():
            raise InputError("punctured holds NaN or infinity; leave out each target's own term")
        nv, nu = self.surface.shape
        grid = native_surface(self.surface), (nu, nv)
        weights = doubles(self.values, is_complex), self.order

        def job(values: Array) -> Array:
            return _core.apply_corrected(grid, (self.kernel, self.kappa), weights, values, punctured is None)

        return manner(makes, (base + linear(job, vector, is_complex))[None])
