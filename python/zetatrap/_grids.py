"""The grids of bodies, and what describes them: edges, latitudes, harmonics and Fourier modes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import Array, count, doubles, numbers, reals, triples
from ._errors import InputError

Domain: TypeAlias = Literal["whole", "period", "half_period"]
Latitudes: TypeAlias = Literal["gauss", "midpoint", "both_poles", "one_pole"]
Convention: TypeAlias = Literal["pyshtools", "shtns"]
Edge: TypeAlias = Literal["open", "closed"] | ArrayLike

# The library holds the numbers of a mode in 32 bits.
_LARGEST_MODE = 2**31 - 1


@dataclass(frozen=True)
class Body:
    """The grid of one body of a surface.

    Attributes:
        nu, nv: Its size. A field on it is [nv, nu].
        is_closed: Whether it closes on itself in u and in v. A part of a torus does, once it is made whole.
        latitudes: Their kind on a sphere-like body, and otherwise None.
        shifts: The vectors by which a sheet or pipe repeats.
    """

    nu: int
    nv: int
    is_closed: tuple[bool, bool] = (True, True)
    latitudes: Latitudes | None = None
    shifts: tuple[tuple[float, ...], ...] = ()


def sphere_grid(*, nu: int, nv: int, latitudes: Latitudes = "gauss") -> tuple[Array, Array]:
    """The colatitude and the longitude at each node of a sphere-like body, each as [nv, nu].

    For harmonics up to a degree p, the usual size is nu = 2p + 2 and nv = p + 1.
    """
    nu, nv = count("nu", nu), count("nv", nv)
    if nv < 2:
        raise InputError(f"nv = {nv}; a sphere-like body needs more latitudes")
    rows = np.arange(nv)
    even = {"midpoint": (rows + 0.5) / nv, "both_poles": rows / (nv - 1), "one_pole": rows / nv}
    if latitudes == "gauss":
        theta = np.arccos(np.polynomial.legendre.leggauss(nv)[0][::-1])
    elif latitudes in even:
        theta = np.pi * even[latitudes]
    else:
        raise InputError(f"latitudes = {latitudes!r}; pass one of {', '.join(map(repr, ['gauss', *even]))}")
    colatitudes, longitudes = np.meshgrid(theta, np.linspace(0, 2 * np.pi, nu, endpoint=False), indexing="ij")
    return colatitudes, longitudes


def read_symmetry(periods: int, domain: Domain | None) -> tuple[int, Domain]:
    """Only a torus without periods needs no domain."""
    if domain is None and periods != 1:
        raise InputError(f"periods = {periods!r} needs a domain; pass 'period', 'half_period' or 'whole'")
    return count("periods", periods), domain or "whole"


def read_edges(edges: Sequence[Edge]) -> list[list[float] | None]:
    """The shift of a period in u and in v, or None where the grid ends."""

    def shift(edge: Edge) -> list[float] | None:
        if not isinstance(edge, str):
            return list(map(float, triples("an edge's shift", edge, ())))
        if edge not in ("open", "closed"):
            raise InputError(f"an edge is {edge!r}; pass 'open', 'closed', or the vector by which it repeats")
        return None if edge == "open" else [0.0] * 3

    if len(edges) != 2:
        raise InputError(f"edges = {edges!r}; pass one for u and one for v")
    return [shift(edge) for edge in edges]


def read_modes(columns: dict[str, ArrayLike | None]) -> Array:
    """xm, xn and the four coefficients as a table with a row for each mode. None stands for zeros."""
    given = {name: reals(name, column) for name, column in columns.items() if column is not None}
    shape = given["xm"].shape
    for name, column in given.items():
        if column.ndim != 1 or column.shape != shape:
            raise InputError(f"{name} has the shape {column.shape}; pass a value for each mode, of one flux surface")
        if name in ("xm", "xn") and not np.all((column == column.round()) & (abs(column) <= _LARGEST_MODE)):
            raise InputError(f"{name} holds a number that is no mode; pass whole numbers")
    return np.stack([given.get(name, np.zeros(shape)) for name in columns], axis=1)


def read_harmonics(coefficients: ArrayLike, convention: Convention) -> tuple[int, Array]:
    """The degree of one field or three, and their doubles."""
    is_shtns = convention == "shtns"
    array = numbers("coefficients", coefficients) if is_shtns else reals("coefficients", coefficients)
    last = array.shape[-1] if array.ndim else 0
    degree = (math.isqrt(8 * last + 1) - 3) // 2 if is_shtns else last - 1
    shape = ((degree + 1) * (degree + 2) // 2,) if is_shtns else (2, last, last)
    if degree < 0 or array.shape not in (shape, (3, *shape)):
        layout = "((L + 1)(L + 2)/2,)" if is_shtns else "(2, L + 1, L + 1)"
        raise InputError(f"coefficients has the shape {array.shape}; pass {layout} for a radius, or three of them")
    return degree, doubles(array, is_shtns)
