"""The caller's own far sum."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import Array, doubles, numbers, reals, typed
from ._fields import Space, components
from ._surface import Surface


@dataclass(frozen=True)
class SumRequest:
    """What a function that is given as `sum` must compute.

    For each i in `targets`, it returns the sum over j != i and over the terms of
    coefficient * kernel(i, j) * strengths[j], as an array that is (len(targets),), or (len(targets), 3) for vectors.
    The kernels include their 1/(4 pi). Where sources share one point, as at a pole, all of them count as i.

    Attributes:
        terms: The coefficient of each kernel, by its name.
        kappa: The wavenumber. If it is None, all numbers here are real.
        poisson: Poisson's ratio, for the elastic kernels. It means nothing for the others.
        points: The sources, as (n, 3).
        normals: Their unit normals.
        strengths: The density times the area at each source, as (n,) or (n, 3).
        targets: The indices of the sources at which the sum is wanted.
        shifts: The vectors by which a sheet or pipe repeats, as (0, 3) for any other surface. The sum must include the
            images of all sources under their multiples.
    """

    terms: dict[str, complex]
    kappa: complex | None
    poisson: float
    points: Array
    normals: Array
    strengths: Array
    targets: Array
    shifts: Array = field(default_factory=lambda: np.empty((0, 3)))


Sum: TypeAlias = Literal["automatic", "direct", "tree"] | Callable[[SumRequest], ArrayLike]


def native_sum(function: Sum, surface: Surface) -> Callable[..., Array] | None:
    """A function as the native module calls it; None for a built-in sum."""
    if not callable(function):
        return None
    if isinstance(function, type):
        raise TypeError(f"sum is the class {function.__name__}; pass an instance, such as {function.__name__}()")

    def call(terms: list[tuple[str, complex]], kappa: complex | None, poisson: float, *arrays: Array) -> Array:
        points, normals, strengths, targets = arrays
        is_complex = kappa is not None
        inputs, outputs = components(terms[0][0])
        request = SumRequest(
            {name: coefficient if is_complex else coefficient.real for name, coefficient in terms},
            kappa,
            poisson,
            points.reshape(-1, 3),
            normals.reshape(-1, 3),
            typed(strengths, is_complex).reshape(Space((len(points) // 3,), inputs).shape),
            targets,
            np.array(surface.bodies[0].shifts).reshape(-1, 3),
        )
        name = "the result of the sum"
        sums = (numbers if is_complex else reals)(name, function(request))
        return doubles(Space((len(targets),), outputs).one(name, sums)[0], is_complex)

    return call
