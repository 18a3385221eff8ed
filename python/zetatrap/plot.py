"""Pictures in matplotlib: a field on a surface, the estimated error there, and a slice of a solution.

    from zetatrap import plot
    plot.surface(surface, density)

Each function draws in the given `ax` or in a new figure, shows nothing, and returns its artist, whose `axes`, `figure`
and `colorbar` lead to the rest. Further keywords, such as `cmap`, `norm`, `vmin` and `vmax`, go to that artist. Of a
complex field they draw the `part` that is named, by default the real one, and of a vector the length of that part.
Values of both signs get colours that diverge from 0.
"""

from collections.abc import Callable
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import Array, count, numbers, reals, triples
from ._errors import InputError
from ._mesh import Mesh, shaped_field, vector_areas
from ._options import Parity
from ._potential import estimate
from ._solver import Solution
from ._surface import Surface

try:
    from matplotlib import pyplot
    from matplotlib.axes import Axes
    from matplotlib.collections import Collection, QuadMesh
    from matplotlib.colors import LogNorm, to_rgba
    from matplotlib.ticker import MaxNLocator
    from mpl_toolkits.mplot3d import Axes3D
    from mpl_toolkits.mplot3d.art3d import Poly3DCollection
except ImportError as missing:
    raise ImportError("zetatrap.plot needs matplotlib: pip install matplotlib", name="matplotlib") from missing

__all__ = ["error", "slice", "surface"]

Part: TypeAlias = Literal["real", "imag", "abs"]

_PARTS: dict[str, Callable[[Array], Array]] = {"real": np.real, "imag": np.imag, "abs": np.abs}
_PART_LABELS = {"real": "real part", "imag": "imaginary part", "abs": "magnitude"}
_DIRECTIONS = dict(zip("xyz", np.eye(3), strict=True))
# The light's elevation and azimuth from the view's, in degrees: it comes over the left shoulder.
_LIGHT = np.array([20, -20])
# The brightness of a cell that the light grazes: enough shade to show a shape, and little enough to read its colour.
_DIMMEST = 0.7
# The same without a field, where shade is all that shows the shape.
_DIMMEST_PLAIN = 0.35
# The least side of the box over the longest, which leaves a flat patch some room for its ticks.
_FLATTEST = 0.1
# The ticks along the longest side of the box. The others get fewer, so that their labels stay apart.
_TICKS = 5
# A slice's default sides over those of the surface's box, which shows the field around the bodies too.
_MARGIN = 1.5
# The sine of the angle below which two directions are taken for one.
_PARALLEL = 1e-8


def surface(
    surface: Surface,
    field: ArrayLike | None = None,
    *,
    part: Part = "real",
    whole: bool = False,
    parity: Parity | None = None,
    ax: Axes3D | None = None,
    shade: bool = True,
    colorbar: bool = True,
    label: str | None = None,
    **style: Any,
) -> Poly3DCollection:
    """Draws a surface. With a field, each cell has the colour of the mean at its corners.

    Args:
        surface: Of any kind. One plane of a tokamak is swept round the axis.
        field: A scalar or a vector at each node.
        part: "real", "imag" or "abs".
        whole: Draws all field periods.
        parity: The field's, which a half period needs to be made whole, unless a magnitude is drawn.
        ax: Axes with projection="3d". What they already show stays in view.
        shade: Lights the cells from beside the axes' present view. Without it, colours are exactly those of the bar.
        colorbar, label: Whether to add a colour bar, and its text.
    """
    mesh = Mesh(surface, whole)
    if field is None:
        return _draw(mesh, None, _in_space(ax), shade, style)
    given = shaped_field(surface, "field", field)
    is_vector = given.shape != surface.shape
    drawn = _part(given, part)
    if is_vector:
        drawn = np.linalg.norm(drawn, axis=-1)
    values = mesh.carry("field", drawn, "even" if is_vector or part == "abs" else parity)
    means = np.concatenate([values[cells].mean(axis=1) for cells in (mesh.quads, mesh.triangles)])
    ax = _in_space(ax)
    artist = _draw(mesh, means, ax, shade, _colours(means, style))
    if colorbar:
        _add_colorbar(ax, artist, _label(given, part, is_vector) if label is None else label)
    return artist


def error(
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
    whole: bool = False,
    ax: Axes3D | None = None,
    shade: bool = True,
    colorbar: bool = True,
    label: str | None = None,
    **style: Any,
) -> Poly3DCollection:
    """Draws the plain rule's estimated error on tori, on a log scale. Each cell has the largest at its corners.

    The arguments up to `parity` are as for `zetatrap.estimate`, and the others as for `surface`.
    """
    report = estimate(
        surface, kernel, density, kappa=kappa, order=order, flux=flux, poisson=poisson, threads=threads, parity=parity
    )
    mesh = Mesh(surface, whole)
    errors = mesh.carry("errors", report.errors, "even")
    largest = np.concatenate([errors[cells].max(axis=1) for cells in (mesh.quads, mesh.triangles)])
    # A log scale has no place for 0, and would leave holes there.
    largest = np.maximum(largest, np.finfo(float).eps * (largest.max() or 1))
    if "norm" not in style:
        style["norm"] = LogNorm(style.pop("vmin", None), style.pop("vmax", None))
    ax = _in_space(ax)
    artist = _draw(mesh, largest, ax, shade, {"cmap": "magma"} | style)
    if colorbar:
        _add_colorbar(ax, artist, f"estimated error of order {order}" if label is None else label)
    return artist


def slice(
    solution: Solution,
    plane: str | ArrayLike = "xz",
    *,
    center: ArrayLike | None = None,
    size: ArrayLike | None = None,
    pixels: int = 100,
    incident: Callable[[Array], ArrayLike] | None = None,
    part: Part = "real",
    ax: Axes | None = None,
    colorbar: bool = True,
    label: str | None = None,
    **style: Any,
) -> QuadMesh:
    """Draws a solution in a plane. Pixels whose centres lie outside the problem's domain are blank.

    Args:
        solution: From `solve` or a `Solver`.
        plane: What runs to the right and upwards: two of x, y and z, or two vectors, of which the second is made
            normal to the first. The axes show the components of a point along them.
        center: The point in the middle of the picture. The default is the middle of the whole surface's box.
        size: The width and the height, or one number for both. The default has a margin round that box.
        pixels: Their number along the longer side. Those near the surface take most of the time.
        incident: A function of points[n, 3], whose values are added: an incident wave, say.

    The other arguments are as for `surface`.
    """
    if not isinstance(solution, Solution):
        raise TypeError(f"solution is a {type(solution).__name__}; pass a Solution, from zetatrap.solve")
    _check_part(part)
    frame = _frame(plane)
    across, up, points = _pixels(Mesh(solution.surface, whole=True).points, frame, center, size, pixels)
    is_within = solution.contains(points)
    field = solution(points[is_within])
    if incident is not None:
        field = field + _incident_at(incident, points[is_within])
    values = np.ma.masked_all(is_within.shape)
    values[is_within] = _part(field, part)

    if ax is None:
        ax = pyplot.figure(layout="constrained").add_subplot()
    artist = ax.pcolormesh(across, up, values, **_colours(values.compressed(), style))
    ax.set(aspect="equal", xlabel=_name_of(frame[0]), ylabel=_name_of(frame[1]))
    if colorbar:
        _add_colorbar(ax, artist, _label(field, part) if label is None else label)
    return artist


def _check_part(part: Part) -> None:
    if part not in _PARTS:
        raise InputError(f"part = {part!r}; pass one of {', '.join(map(repr, _PARTS))}")


def _part(field: Array, part: Part) -> Array:
    _check_part(part)
    return _PARTS[part](field)


def _label(field: Array, part: Part, is_vector: bool = False) -> str:
    """Says what was done to a field to make it one real number."""
    if part == "real" and not np.iscomplexobj(field):
        return _PART_LABELS["abs"] if is_vector else ""
    return f"magnitude of the {_PART_LABELS[part]}" if is_vector and part != "abs" else _PART_LABELS[part]


def _colours(values: Array, style: dict[str, Any]) -> dict[str, Any]:
    """The caller's style, with colours that diverge from 0 if the values have both signs and it sets no scale."""
    finite = values[np.isfinite(values)]
    if style.keys() & {"norm", "vmin", "vmax", "clim"} or not (np.any(finite < 0) and np.any(finite > 0)):
        return style
    limit = np.abs(finite).max()
    return {"cmap": "coolwarm", "vmin": -limit, "vmax": limit} | style


def _add_colorbar(ax: Axes, artist: Collection, label: str) -> None:
    """An end of the bar is pointed if values lie beyond it."""
    values: Array = np.ma.asarray(artist.get_array()).compressed()
    low, high = artist.get_clim()
    ends = ("neither", "min", "max", "both")[np.any(values < low) + 2 * np.any(values > high)]
    # Three-dimensional axes do not fill their height, and their labels reach beyond their width.
    place: dict[str, Any] = {"shrink": 0.6, "pad": 0.1} if isinstance(ax, Axes3D) else {}
    ax.figure.colorbar(artist, ax=ax, label=label, extend=ends, **place)


class _LitCells(Poly3DCollection):
    """Cells whose mapped colours are dimmed. matplotlib's own shading is lost once values are mapped to colours."""

    brightness: Array

    def to_rgba(self, x: Any, *arguments: Any, **keywords: Any) -> Any:
        colours = super().to_rgba(x, *arguments, **keywords)
        return _dimmed(colours, self.brightness) if x is self.get_array() else colours


def _dimmed(colours: ArrayLike, brightness: Array) -> Array:
    return np.asarray(colours) * np.where([True, True, True, False], brightness[:, None], 1)


def _brightness(ax: Axes3D, corners: Array, dimmest: float) -> Array:
    """Both sides of a cell are lit alike, since a patch or a part of a torus shows both."""
    elevation, azimuth = np.radians(_LIGHT + [ax.elev, ax.azim])
    light = [np.cos(elevation) * np.cos(azimuth), np.cos(elevation) * np.sin(azimuth), np.sin(elevation)]
    areas = vector_areas(corners)
    return dimmest + (1 - dimmest) * np.abs(areas @ light) / np.linalg.norm(areas, axis=-1)


def _in_space(ax: Axes3D | None) -> Axes3D:
    if ax is None:
        return pyplot.figure(layout="constrained").add_subplot(projection="3d")
    if not isinstance(ax, Axes3D):
        raise InputError("ax is not three-dimensional; pass figure.add_subplot(projection='3d')")
    return ax


def _draw(mesh: Mesh, values: Array | None, ax: Axes3D, shade: bool, style: dict[str, Any]) -> Poly3DCollection:
    """Draws the quadrilaterals and then the triangles, with a value for each or in one colour."""
    corners = mesh.points[np.concatenate([mesh.quads, mesh.triangles[:, [0, 1, 2, 2]]])]
    dimmest = _DIMMEST_PLAIN if values is None else _DIMMEST
    brightness = _brightness(ax, corners, dimmest if shade else 1)
    # Smoothed edges would let the background through between the cells.
    style = {"antialiased": False} | style
    limits = style.pop("vmin", None), style.pop("vmax", None)
    if values is None:
        colour = to_rgba(style.pop("color", style.pop("facecolor", "C0")))
        artist = Poly3DCollection(corners, **{"facecolors": _dimmed(colour, brightness)} | style)
    else:
        artist = _LitCells(corners, array=values, **style)
        artist.brightness = brightness
        artist.set_clim(*limits)
        artist.autoscale_None()
    _fit(ax, mesh.points)
    ax.add_collection(artist, autolim=False)
    return artist


def _fit(ax: Axes3D, points: Array) -> None:
    """Gives the axes one scale, and limits that hold the points and whatever they showed before."""
    if ax.has_data():
        points = np.concatenate([points, np.transpose([ax.get_xlim(), ax.get_ylim(), ax.get_zlim()])])
    sides = np.ptp(points, axis=0)
    sides = np.maximum(sides, _FLATTEST * sides.max())
    middle = _middle(points)
    for name, low, high, side in zip("xyz", middle - sides / 2, middle + sides / 2, sides, strict=True):
        ax.set(**{f"{name}lim": (low, high), f"{name}label": name})
        ticks = MaxNLocator(int(np.ceil(_TICKS * side / sides.max())), steps=[1, 2, 5, 10], min_n_ticks=1)
        getattr(ax, f"{name}axis").set_major_locator(ticks)
    ax.set_box_aspect(sides)


def _middle(points: Array) -> Array:
    return (points.min(axis=0) + points.max(axis=0)) / 2


def _frame(plane: str | ArrayLike) -> Array:
    """The unit vectors to the right and upwards, as (2, 3)."""
    named = [_DIRECTIONS.get(name, np.zeros(3)) for name in plane] if isinstance(plane, str) else plane
    vectors = reals("plane", named)
    if vectors.shape == (2, 3):
        right, up = vectors
        normal = np.cross(right, up)
        if np.linalg.norm(normal) > _PARALLEL * np.linalg.norm(right) * np.linalg.norm(up):
            frame = np.stack([right, np.cross(normal, right)])
            return frame / np.linalg.norm(frame, axis=1, keepdims=True)
    raise InputError(f"plane = {plane!r}; pass two of x, y and z, such as 'xz', or two vectors that span it")


def _name_of(direction: Array) -> str:
    names = [name for name, axis in _DIRECTIONS.items() if np.array_equal(axis, direction)]
    return names[0] if names else "along ({:.2g}, {:.2g}, {:.2g})".format(*direction + 0.0)


def _pixels(
    outline: Array, frame: Array, center: ArrayLike | None, size: ArrayLike | None, pixels: int
) -> tuple[Array, Array, Array]:
    """The coordinates of the columns and of the rows, and the points[rows, columns, 3] at the pixels' centres."""
    middle = _middle(outline) if center is None else triples("center", center, ())
    sides = 2 * _MARGIN * np.abs((outline - middle) @ frame.T).max(axis=0) if size is None else reals("size", size)
    if sides.shape not in ((), (2,)) or not np.all(np.isfinite(sides) & (sides > 0)):
        raise InputError(f"size = {size!r}; pass a positive width and height, or one number for both")
    if count("pixels", pixels) < 2:
        raise InputError(f"pixels = {pixels}; pass 2 or more")
    sides = np.broadcast_to(sides, 2)
    counts = np.maximum(np.rint(pixels * sides / sides.max()).astype(int), 2)
    across, up = (side * ((np.arange(n) + 0.5) / n - 0.5) for side, n in zip(sides, counts, strict=True))
    points = middle + across[:, None] * frame[0] + up[:, None, None] * frame[1]
    return middle @ frame[0] + across, middle @ frame[1] + up, points


def _incident_at(incident: Callable[[Array], ArrayLike], points: Array) -> Array:
    values = numbers("the incident field", incident(points))
    if values.shape not in ((), (len(points),)):
        raise InputError(f"the incident field has the shape {values.shape}; return one value for each of points[n, 3]")
    return values
