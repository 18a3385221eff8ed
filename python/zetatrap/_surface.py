"""Surfaces."""

from __future__ import annotations

import math
import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arguments import Array, count, doubles, numbers, reals, triples
from ._errors import InputError
from ._grids import Body, Convention, Domain, Edge, Latitudes, read_edges, read_harmonics, read_modes, read_symmetry
from ._vmec import read_vmec

# Of pickles. A later one needs a way from this one in `_restore`.
_FORMAT = 1


class _Recipe(NamedTuple):
    """The public constructor that made a surface, and its arguments by name: all that a pickle holds."""

    constructor: str
    arguments: dict[str, Any]


class Surface:
    """One or more bodies, each sampled on a grid. It is immutable, and can be pickled and shared between threads.

    `Surface(xyz)` is a torus, from points xyz[nv, nu, 3] that are uniform in both parameters and repeat no seam. With
    `periods` about the z axis, xyz may cover a part of it, and u is then the poloidal index. Fields live on that part,
    and must repeat from period to period, vectors turning with them.

    | domain        | toroidal angle of row iv                                  |
    | "whole"       | 2 pi iv/nv                                                |
    | "period"      | 2 pi iv/(periods nv)                                      |
    | "half_period" | pi (iv + 1/2)/(periods nv), with stellarator symmetry     |

    With nv = 1 it is a surface of revolution. The static methods make other kinds.

    Attributes:
        shape: That of a scalar field: (nv, nu); (count, nv, nu) for copies; (nodes,) for joined bodies.
        bodies: The grid of each body, in the order of the nodes.
        periods, domain: Its symmetry.
    """

    shape: tuple[int, ...]
    bodies: tuple[Body, ...]
    periods: int
    domain: Domain
    _native: _core.Surface
    _recipe: _Recipe

    def __init__(self, xyz: ArrayLike, *, periods: int = 1, domain: Domain | None = None) -> None:
        points = triples("xyz", xyz, ("nv", "nu")).copy()
        size = _size_of(points)
        periods, domain = read_symmetry(periods, domain)
        native = _core.Surface.torus(size, doubles(points), periods, domain)
        recipe = _Recipe("torus", {"xyz": points, "periods": periods, "domain": domain})
        self._adopt(native, recipe, (Body(*size),), (periods, domain))

    def _adopt(
        self,
        native: _core.Surface,
        recipe: _Recipe,
        bodies: tuple[Body, ...],
        symmetry: tuple[int, Domain] = (1, "whole"),
        shape: tuple[int, ...] | None = None,
    ) -> Surface:
        shape = shape or (bodies[0].nv, bodies[0].nu)
        vars(self).update(
            _native=native, _recipe=recipe, bodies=bodies, shape=shape, periods=symmetry[0], domain=symmetry[1]
        )
        return self

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"a surface is immutable, so {name!r} cannot be set; make a new one")

    @staticmethod
    def from_vmec(path: str | os.PathLike[str], nu: int, nv: int, *, domain: Domain | None = None) -> Surface:
        """The boundary in a VMEC input or wout file, with nu poloidal and nv toroidal nodes on a domain.

        By default that is the least that the file's symmetry allows: half a period, or with lasym a whole one.
        `read_vmec(path).field(surface)` gives the magnetic field there.
        """
        file = read_vmec(path)
        if file.lasym and domain == "half_period":
            raise InputError("a half period needs stellarator symmetry, but the file has lasym; pass domain='period'")
        modes = {name: getattr(file, name) for name in ("xm", "xn", "rmnc", "zmns", "rmns", "zmnc")}
        return Surface.from_fourier(nu=nu, nv=nv, **modes, periods=file.periods, domain=domain or file.domain)

    @staticmethod
    def from_fourier(
        *,
        nu: int,
        nv: int,
        xm: ArrayLike,
        xn: ArrayLike,
        rmnc: ArrayLike,
        zmns: ArrayLike,
        rmns: ArrayLike | None = None,
        zmnc: ArrayLike | None = None,
        periods: int = 1,
        domain: Domain | None = None,
    ) -> Surface:
        """A torus from the modes of R and Z in the angle xm theta - xn phi. xn includes the periods, as in a wout."""
        size = count("nu", nu), count("nv", nv)
        periods, domain = read_symmetry(periods, domain)
        columns = {"xm": xm, "xn": xn, "rmnc": rmnc, "zmns": zmns, "rmns": rmns, "zmnc": zmnc}
        modes = read_modes(columns)
        native = _core.Surface.fourier(size, doubles(modes), periods, domain)
        arguments = dict(zip(columns, modes.T, strict=True), nu=size[0], nv=size[1], periods=periods, domain=domain)
        return _blank()._adopt(native, _Recipe("from_fourier", arguments), (Body(*size),), (periods, domain))

    @staticmethod
    def open(xyz: ArrayLike, edges: Sequence[Edge] = ("open", "open")) -> Surface:
        """A patch, sheet or pipe from xyz[nv, nu, 3]. Normals follow r_u x r_v.

        In u and in v the grid is "open", and densities must vanish towards its edges; or "closed"; or it repeats,
        moved by a vector, and a function given as `sum` must bring the periodic images.
        """
        points = triples("xyz", xyz, ("nv", "nu")).copy()
        shifts = read_edges(edges)
        native = _core.Surface.open(_size_of(points), doubles(points), shifts)
        recipe = _Recipe("open", {"xyz": points, "edges": [shift or "open" for shift in shifts]})
        return _blank()._adopt(native, recipe, (_body_within(points, shifts),))

    @staticmethod
    def from_derivatives(
        derivatives: ArrayLike, spacing: ArrayLike, edges: Sequence[Edge] = ("closed", "closed")
    ) -> Surface:
        """A surface from derivatives[nv, nu, k, 3]: r, r_u, r_v, r_uu, r_uv, r_vv and so on, to any whole degree.

        The parameters u and v step by `spacing`. The plain rule of order q needs degree q - 1, or q for "dlpn"
        and "curl_curl". `edges` are as for `open`.
        """
        vectors = triples("derivatives", derivatives, ("nv", "nu", "k")).copy()
        degree = (math.isqrt(8 * vectors.shape[2] + 1) - 3) // 2
        if degree < 0 or (degree + 1) * (degree + 2) != 2 * vectors.shape[2]:
            raise InputError(
                f"derivatives has {vectors.shape[2]} vectors a node; pass all up to a degree: 6, 10, 15..."
            )
        steps = reals("spacing", spacing)
        if steps.shape != (2,):
            raise InputError(f"spacing = {spacing!r}; pass the steps of u and of v")
        shifts = read_edges(edges)
        native = _core.Surface.derivatives(_size_of(vectors), degree, doubles(vectors), steps.tolist(), shifts)
        arguments = {"derivatives": vectors, "spacing": steps.tolist(), "edges": [shift or "open" for shift in shifts]}
        return _blank()._adopt(native, _Recipe("from_derivatives", arguments), (_body_within(vectors, shifts),))

    @staticmethod
    def sphere(xyz: ArrayLike, latitudes: Latitudes = "gauss") -> Surface:
        """A sphere-like body from xyz[nv, nu, 3], at the angles of `sphere_grid`.

        The longitudes may have any origin and direction, and the rows may start from either pole. The body is the sum
        of the spherical harmonics that the grid determines, so `points` can differ a little from xyz.
        """
        points = triples("xyz", xyz, ("nv", "nu")).copy()
        native = _core.Surface.sphere(_size_of(points), doubles(points), latitudes)
        recipe = _Recipe("sphere", {"xyz": points, "latitudes": latitudes})
        return _blank()._adopt(native, recipe, (Body(*_size_of(points), (True, False), latitudes),))

    @staticmethod
    def from_harmonics(
        coefficients: ArrayLike,
        *,
        nu: int,
        nv: int,
        latitudes: Latitudes = "gauss",
        convention: Convention = "pyshtools",
    ) -> Surface:
        """A sphere-like body from the spherical harmonics of its radius, or with a first axis of 3, of x, y and z.

        They have the default layout and normalisation of pyshtools, cilm[2, L + 1, L + 1], or those of SHTns.
        """
        size = count("nu", nu), count("nv", nv)
        given = numbers("coefficients", coefficients).copy()
        native = _core.Surface.harmonics(size, latitudes, convention, *read_harmonics(given, convention))
        arguments = dict(coefficients=given, nu=size[0], nv=size[1], latitudes=latitudes, convention=convention)
        return _blank()._adopt(native, _Recipe("from_harmonics", arguments), (Body(*size, (True, False), latitudes),))

    @staticmethod
    def join(surfaces: Sequence[Surface]) -> Surface:
        """Closed bodies as one surface, whose fields go body after body. Parts of tori need the same symmetry."""
        parts = list(surfaces)
        native = _core.Surface.join([native_surface(part) for part in parts])
        bodies = tuple(body for part in parts for body in part.bodies)
        shape = (sum(part.size for part in parts),)
        recipe = _Recipe("join", {"surfaces": parts})
        return _blank()._adopt(native, recipe, bodies, (parts[0].periods, parts[0].domain), shape)

    def copies(self, shifts: ArrayLike, *, rotations: ArrayLike | None = None) -> Surface:
        """Rigid copies, x -> rotations[k] @ x + shifts[k], as one surface. Its fields have a first axis for the copy.

        The copies share the work that an operator has on each by itself, so this is much faster than `join`.
        """
        moves = triples("shifts", shifts, ("count",)).copy()
        turns = np.tile(np.eye(3), (len(moves), 1, 1)) if rotations is None else reals("rotations", rotations).copy()
        if turns.shape != (len(moves), 3, 3):
            raise InputError(f"rotations has the shape {turns.shape}; pass a matrix for each shift: {len(moves), 3, 3}")
        native = self._native.copies(doubles(turns.swapaxes(1, 2)), doubles(moves))
        recipe = _Recipe("copies", {"self": self, "shifts": moves, "rotations": turns})
        return _blank()._adopt(native, recipe, self.bodies * len(moves), shape=(len(moves), *self.shape))

    def resample(self, *, nu: int, nv: int) -> Surface:
        """The same closed body on another grid, by interpolation."""
        size = count("nu", nu), count("nv", nv)
        recipe = _Recipe("resample", {"self": self, "nu": size[0], "nv": size[1]})
        body = replace(self.bodies[0], nu=size[0], nv=size[1])
        return _blank()._adopt(self._native.resample(size), recipe, (body,), (self.periods, self.domain))

    @property
    def size(self) -> int:
        """The number of nodes."""
        return math.prod(self.shape)

    @cached_property
    def points(self) -> Array:
        """The nodes, as [..., 3]."""
        return _frozen(self._native.points().reshape(*self.shape, 3))

    @cached_property
    def normals(self) -> Array:
        """The unit normals, as [..., 3]. On a closed surface they point outward, whichever way the grid runs."""
        return _frozen(self._native.normals().reshape(*self.shape, 3))

    @cached_property
    def areas(self) -> Array:
        """The weights of the smooth rule, which add up to the area of the domain."""
        return _frozen(self._native.areas().reshape(self.shape))

    def split(self, field: ArrayLike) -> list[Array]:
        """Each body's part of a field, as [nv, nu, ...]. The field's first axes are `shape`, or one for all nodes."""
        array = np.asarray(field)
        if array.shape[: len(self.shape)] == self.shape:
            array = array.reshape(self.size, *array.shape[len(self.shape) :])
        elif array.shape[:1] != (self.size,):
            raise InputError(f"field has the shape {array.shape}; pass one that starts with {self.shape}")
        parts = np.split(array, np.cumsum([body.nu * body.nv for body in self.bodies[:-1]], dtype=int))
        return [part.reshape(body.nv, body.nu, *part.shape[1:]) for part, body in zip(parts, self.bodies, strict=True)]

    def __reduce__(self) -> tuple[Callable[..., Surface], tuple[Any, ...]]:
        return _restore, (_FORMAT, *self._recipe)

    def __repr__(self) -> str:
        bodies = f", {len(self.bodies)} bodies" if len(self.bodies) > 1 else ""
        symmetry = f", {self.domain} of {self.periods} periods" if self.domain != "whole" else ""
        return f"<zetatrap.Surface of shape {self.shape}{bodies}{symmetry}>"


def native_surface(surface: Surface) -> _core.Surface:
    """The library's own."""
    if not isinstance(surface, Surface):
        raise TypeError(f"a surface is a {type(surface).__name__}; pass a zetatrap.Surface, such as Surface(xyz)")
    return surface._native


def _restore(version: int, constructor: str, arguments: dict[str, Any]) -> Surface:
    """Stored pickles name this function, so it must keep its name and its module."""
    if version > _FORMAT:
        raise InputError(f"this surface was pickled in format {version}, by a later zetatrap; upgrade to load it")
    make: Callable[..., Surface] = Surface if constructor == "torus" else getattr(Surface, constructor)
    return make(**arguments)


def _blank() -> Surface:
    return Surface.__new__(Surface)


def _size_of(grid: Array) -> tuple[int, int]:
    return grid.shape[1], grid.shape[0]


def _body_within(grid: Array, shifts: list[list[float] | None]) -> Body:
    along_u, along_v = (shift == [0, 0, 0] for shift in shifts)
    repeats = tuple(tuple(shift) for shift in shifts if shift is not None and any(shift))
    return Body(*_size_of(grid), (along_u, along_v), shifts=repeats)


def _frozen(array: Array) -> Array:
    array.flags.writeable = False
    return array
