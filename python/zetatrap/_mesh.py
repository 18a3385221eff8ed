"""A surface as cells between its nodes, for pictures and for files.

Each body becomes a sheet: a grid whose entries name a node and a turn of it. Field periods and tokamaks have more rows
there than they have nodes. The entries become vertices, of which a pole is one, and cells join the neighbours.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from ._arguments import Array, numbers
from ._errors import InputError
from ._fields import Space
from ._grids import Body
from ._options import Parity
from ._surface import Surface, native_surface

# The rows of a swept plane. Steps of five degrees look round.
_SWEEP_ROWS = 72
# The diagonal of stellarator symmetry, which is the half turn about the x axis.
_HALF_TURN = np.array([1.0, -1.0, -1.0])
# Whether the first and the last row are poles.
_POLE_ROWS = {
    "gauss": (False, False),
    "midpoint": (False, False),
    "both_poles": (True, True),
    "one_pole": (True, False),
}


class _Sheet(NamedTuple):
    """The grid that is drawn of one body.

    Attributes:
        nodes: The body's node at each entry, as [rows, nu].
        angles: The turn of each row about the z axis.
        is_mirrored: Whether a row has the half turn of stellarator symmetry before that.
        is_closed: Whether it closes on itself in u and in v.
        area_share: The part of a node's area that an entry stands for.
    """

    nodes: Array
    angles: Array
    is_mirrored: Array
    is_closed: tuple[bool, bool]
    area_share: float = 1.0


@dataclass(frozen=True)
class _Piece:
    """The vertices and the cells of one body.

    Attributes:
        means: Takes the body's nodes to the vertices. A pole has the mean of its row, or else of the nearest ring.
        shares: Takes their areas there. A pole that is no node gets none.
        angles, is_mirrored: As in a sheet, but for each vertex.
        cells: Four vertices each. A cell at a pole has that twice.
    """

    means: sparse.csr_array
    shares: sparse.csr_array
    angles: Array
    is_mirrored: Array
    cells: Array

    def carry(self, field: Array, sign: float = 1) -> Array:
        """A field [nv, nu] or [nv, nu, 3] at the vertices. `sign` is that of its parity."""
        values = self.means @ field.reshape(-1, *field.shape[2:])
        if values.ndim == 1:
            return np.where(self.is_mirrored, sign, 1) * values
        x, y, z = (np.where(self.is_mirrored[:, None], sign * _HALF_TURN, 1) * values).T
        cos, sin = np.cos(self.angles), np.sin(self.angles)
        return np.stack([cos * x - sin * y, sin * x + cos * y, z], axis=-1)


class Mesh:
    """The cells of a surface, or with `whole` those of all its field periods. A single row is always made whole.

    Attributes:
        points, normals: At the vertices, as (n, 3).
        areas: The weights of the smooth rule there.
        quads, triangles: The vertices of each cell, anticlockwise about the normal. Triangles surround the poles.
    """

    def __init__(self, surface: Surface, whole: bool = False) -> None:
        native_surface(surface)
        self._surface = surface
        grids = zip(surface.bodies, surface.split(surface.points), strict=True)
        self._pieces = [_piece(body, _sheet(surface, body, points, whole)) for body, points in grids]
        self.points = self.carry("points", surface.points, "even")
        normals = self.carry("normals", surface.normals, "even")
        self.normals = normals / np.linalg.norm(normals, axis=-1, keepdims=True)
        areas = zip(self._pieces, surface.split(surface.areas), strict=True)
        self.areas = np.concatenate([piece.shares @ part.ravel() for piece, part in areas])
        starts = np.cumsum([0] + [len(piece.angles) for piece in self._pieces[:-1]])
        cells = [self._oriented(piece.cells + start) for piece, start in zip(self._pieces, starts, strict=True)]
        self.quads, self.triangles = _by_kind(np.concatenate(cells))

    def carry(self, name: str, field: ArrayLike, parity: Parity | None = None) -> Array:
        """A scalar or vector field of the surface at the vertices, as (n,) or (n, 3). Vectors turn with the surface."""
        if parity not in (None, "even", "odd"):
            raise InputError(f"parity = {parity!r}; pass 'even' or 'odd'")
        if parity is None and any(piece.is_mirrored.any() for piece in self._pieces):
            raise InputError(f"{name} has no parity, which a half period needs to be made whole; pass 'even' or 'odd'")
        parts = zip(self._pieces, self._surface.split(shaped_field(self._surface, name, field)), strict=True)
        return np.concatenate([piece.carry(part, -1 if parity == "odd" else 1) for piece, part in parts])

    def _oriented(self, cells: Array) -> Array:
        """One body's cells, reversed if its grid runs against its normals."""
        agreement = np.sum(vector_areas(self.points[cells]) * self.normals[cells].sum(axis=1))
        return cells if agreement > 0 else cells[:, ::-1]


def shaped_field(surface: Surface, name: str, field: ArrayLike) -> Array:
    """One scalar or vector field, which may be flat, in the shape of `surface.areas` or of `surface.points`."""
    array = numbers(name, field)
    space = Space(surface.shape, 3 if array.size == 3 * surface.size else 1)
    return space.one(name, array)[0].reshape(space.shape)


def vector_areas(corners: Array) -> Array:
    """The area times the normal of cells with corners[n, 4, 3], of which two neighbours may be one."""
    return np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1]) / 2


def _sheet(surface: Surface, body: Body, points: Array, whole: bool) -> _Sheet:
    is_half = surface.domain == "half_period"
    periods = 1 if surface.domain == "whole" else surface.periods
    copies = periods * (2 if is_half else 1)
    # One row of a half period, among several periods, differs from its mirror image, and so is no tokamak's.
    if body.nv == 1 and not (is_half and periods > 1):
        return _swept(body.nu, copies)
    nodes = np.arange(body.nv * body.nu).reshape(body.nv, body.nu)
    if copies > 1 and (whole or body.nv == 1):
        return _unfolded(nodes, periods, is_half, _sense(points))
    is_closed = body.is_closed[0], body.is_closed[1] and copies == 1
    return _Sheet(nodes, np.zeros(body.nv), np.zeros(body.nv, bool), is_closed)


def _swept(nu: int, copies: int) -> _Sheet:
    """The surface of revolution of one plane, whose areas are those of rings over one of so many copies."""
    nodes = np.tile(np.arange(nu), (_SWEEP_ROWS, 1))
    angles = np.linspace(0, 2 * np.pi, _SWEEP_ROWS, endpoint=False)
    return _Sheet(nodes, angles, np.zeros(_SWEEP_ROWS, bool), (True, True), copies / _SWEEP_ROWS)


def _unfolded(nodes: Array, periods: int, is_half: bool, sense: float) -> _Sheet:
    """All field periods. The mirror image reverses both angles, and a turn by one period brings it after the half."""
    nv, nu = nodes.shape
    period = np.concatenate([nodes, nodes[::-1, -np.arange(nu)]]) if is_half else nodes
    index, row = np.divmod(np.arange(periods * len(period)), len(period))
    is_mirrored = row >= nv
    return _Sheet(period[row], sense * 2 * np.pi / periods * (index + is_mirrored), is_mirrored, (True, True))


def _sense(points: Array) -> float:
    """1 if the rows of a part of a torus run with the angle about the z axis, and -1 if against it."""
    advance = points[..., 1] if len(points) == 1 else np.cross(points[:-1], points[1:])[..., 2]
    return np.copysign(1, advance.sum())


def _piece(body: Body, sheet: _Sheet) -> _Piece:
    rows, vertices = _vertices(body, sheet)
    # A row that comes twice serves an added pole as well as itself.
    is_own = np.ones(len(rows), bool)
    if body.latitudes is not None:
        is_own[[0, -1]] = _POLE_ROWS[body.latitudes]
    entries = vertices.ravel(), sheet.nodes[rows].ravel()
    _, first, counts = np.unique(vertices, return_index=True, return_counts=True)
    return _Piece(
        means=sparse.csr_array((1 / counts[entries[0]], entries)),
        shares=sparse.csr_array((np.repeat(is_own * sheet.area_share, body.nu), entries)),
        angles=sheet.angles[rows[first // body.nu]],
        is_mirrored=sheet.is_mirrored[rows[first // body.nu]],
        cells=_cells(vertices, sheet.is_closed),
    )


def _vertices(body: Body, sheet: _Sheet) -> tuple[Array, Array]:
    """The sheet's rows, and the vertex at each of their entries. A sphere-like body starts and ends with a pole."""
    rows = np.arange(len(sheet.nodes))
    if body.latitudes is None:
        return rows, np.arange(sheet.nodes.size).reshape(sheet.nodes.shape)
    has_first, has_last = _POLE_ROWS[body.latitudes]
    rings = rows[int(has_first) : len(rows) - int(has_last)]
    between = 1 + np.arange(len(rings) * body.nu).reshape(len(rings), body.nu)
    vertices = np.pad(between, ((1, 1), (0, 0)), constant_values=(0, between.size + 1))
    return np.concatenate([rows[:1], rings, rows[-1:]]), vertices


def _cells(vertices: Array, is_closed: tuple[bool, bool]) -> Array:
    grid = np.pad(vertices, ((0, int(is_closed[1])), (0, int(is_closed[0]))), mode="wrap")
    return np.stack([grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]], axis=-1).reshape(-1, 4)


def _by_kind(cells: Array) -> tuple[Array, Array]:
    """The quadrilaterals, and as triangles the cells that have a vertex twice."""
    is_new = cells != np.roll(cells, 1, axis=1)
    is_quad = is_new.all(axis=1)
    return cells[is_quad], cells[~is_quad][is_new[~is_quad]].reshape(-1, 3)
