"""The interface of the package virtual-casing, so that its users, such as simsopt, change one import.

    from zetatrap import virtual_casing as vc_module

    casing = vc_module.VirtualCasing()
    casing.setup(digits, nfp, half_period, nphi, ntheta, xyz, src_nphi, src_ntheta)
    from_coils = casing.compute_external_B(total)

Vectors are flat and in three blocks: all x, then all y, then all z. On a grid, the poloidal index is the fastest.
"""

from collections.abc import Callable
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import Array, count, reals
from ._calls import warn
from ._errors import InputError, ToleranceError
from ._operator import Operator
from ._periods import EVEN, ODD, Grid, Symmetry, modes_of, sense_of
from ._potential import potential
from ._surface import Surface

__all__ = ["VirtualCasing"]

# The library's range of tolerances.
_FEWEST_DIGITS, _MOST_DIGITS = 3, 12
# The fewest rows round a torus that the library takes, but for the one row of a tokamak.
_FEWEST_ROWS = 4


class VirtualCasing:
    """Splits the magnetic field on a torus into the parts due to currents outside it and inside it.

    The arguments are lists or arrays, and the results are flat arrays. A field that its grid does not resolve to the
    digits gets an `AccuracyWarning`. So do digits that cannot be had, and a half period with too few rows.
    """

    def __init__(self) -> None:
        self._casing: _Casing | None = None

    def setup(
        self,
        digits: int,
        NFP: int,
        half_period: bool,
        Nt: int,
        Np: int,
        X: ArrayLike,
        src_Nt: int,
        src_Np: int,
        trg_Nt: int = -1,
        trg_Np: int = -1,
    ) -> None:
        """Takes the surface, and the grids of the total field and of the results. The three need not be related.

        Row t of a grid lies at the toroidal angle 2 pi t/(NFP Nt), or on half a period at pi (t + 1/2)/(NFP Nt).
        Column p lies at the poloidal angle 2 pi p/Np. Either angle may run either way. One row is a tokamak's plane.

        Args:
            digits: The largest error is 10^-digits of the largest total field. At least 3 are given, and at most 12.
            NFP: The number of field periods.
            half_period: Whether the grids cover half a period, with stellarator symmetry, or a whole one.
            Nt, Np: The toroidal and poloidal size of the surface's grid.
            X: The points of that grid.
            src_Nt, src_Np: The grid of the total field.
            trg_Nt, trg_Np: The grid of the results. -1 stands for the total field's size.
        """
        self._casing = None
        grid = Grid(_positive("Nt", Nt), _positive("Np", Np))
        source = Grid(_positive("src_Nt", src_Nt), _positive("src_Np", src_Np))
        target = Grid(
            source.rows if trg_Nt == -1 else _positive("trg_Nt", trg_Nt),
            source.columns if trg_Np == -1 else _positive("trg_Np", trg_Np),
        )
        points = _on_grid("X", X, grid)
        symmetry = Symmetry(_positive("NFP", NFP), bool(half_period), sense_of(points, bool(half_period)))
        surface = _surface(points, symmetry, _common_grid(grid, source, target))
        digits = _within_range(count("digits", digits))
        _check_shape(points, symmetry, digits)
        self._casing = _Casing(surface, symmetry, source, target, digits)

    def compute_external_B(self, B_total: ArrayLike) -> Array:
        """The field of the outer currents, on the target grid. The first call makes the set-up that later ones use."""
        casing = self._ready()
        return _blocks(casing.external(casing.read(B_total)))

    def compute_internal_B(self, B_total: ArrayLike) -> Array:
        """The field of the inner currents, on the target grid."""
        casing = self._ready()
        total = casing.read(B_total)
        return _blocks(casing.symmetry.resample(total, ODD, casing.target) - casing.external(total))

    def compute_external_B_offsurf(self, B_total: ArrayLike, Xt: ArrayLike) -> Array:
        """The field of the outer currents, at points Xt inside the surface or on it.

        At points outside, the result is minus the field of the inner currents.
        """
        casing = self._ready()
        return _blocks(casing.off_surface(casing.read(B_total), _vectors("Xt", Xt), "inside"))

    def compute_internal_B_offsurf(self, B_total: ArrayLike, Xt: ArrayLike) -> Array:
        """The field of the inner currents, at points Xt outside the surface or on it.

        At points inside, the result is minus the field of the outer currents.
        """
        casing = self._ready()
        return -_blocks(casing.off_surface(casing.read(B_total), _vectors("Xt", Xt), "outside"))

    def _ready(self) -> "_Casing":
        if self._casing is None:
            raise InputError("this VirtualCasing has no surface; call its setup first")
        return self._casing


class _Casing:
    """One set-up. Its surface is on a grid that holds both the shape and the total field."""

    def __init__(self, surface: Surface, symmetry: Symmetry, source: Grid, target: Grid, digits: int) -> None:
        self.surface = surface
        self.symmetry = symmetry
        self.source = source
        self.target = target
        self.digits = digits
        self._rows: _Rows | None = None

    def read(self, blocks: ArrayLike) -> Array:
        """The caller's total field on the source grid, with a warning if that does not resolve it."""
        total = _on_grid("B_total", blocks, self.source)
        tails = zip(("src_Nt", "src_Np"), (spectrum.tail for spectrum in self.symmetry.spectra(total)), strict=True)
        coarse = {name: tail for name, tail in tails if tail > 10.0**-self.digits}
        if coarse:
            warn(
                f"the grid does not resolve B_total to {self.digits} digits: its last modes are "
                f"{max(coarse.values()):.0e} of its size, and the error may be as large; raise {' and '.join(coarse)}"
            )
        return total

    def external(self, total: Array) -> Array:
        """The outer currents' field on the target grid."""
        density = self._density(total)
        spectra = self.symmetry.spectra(density)

        def at(digits: int) -> Array:
            compact = all(spectrum.suits_compact_rows(digits) for spectrum in spectra)
            return self._apply(density, digits, compact)

        return self._at_best(at, self.digits if self._rows is None else self._rows.digits)

    def off_surface(self, total: Array, points: Array, side: Literal["outside", "inside"]) -> Array:
        """The outer currents' field at points inside, and minus the inner currents' at points outside."""
        density = self._density(total)

        def at(digits: int) -> Array:
            return potential(self.surface, "virtual_casing", density, points, side=side, tolerance=10.0**-digits)

        return self._at_best(at, self.digits)

    def _density(self, total: Array) -> Array:
        return self.symmetry.resample(total, ODD, Grid(*self.surface.shape))

    def _apply(self, density: Array, digits: int, compact: bool) -> Array:
        """Full rows serve every field, so once they are made they stay."""
        rows = self._rows
        if rows is None or rows.digits != digits or (rows.is_compact and not compact):
            grid = None if self.target == self.surface.shape else self.target
            made = Operator(self.surface, "virtual_casing", tolerance=10.0**-digits, compact=compact, target_shape=grid)
            self._rows = rows = _Rows(made, digits, compact)
        return np.asarray(rows.operator @ density)

    def _at_best(self, job: Callable[[int], Array], digits: int) -> Array:
        """A job's result at the most digits, up to these, that round-off allows."""
        while True:
            try:
                result = job(digits)
                break
            except ToleranceError:
                if digits == _FEWEST_DIGITS:
                    raise
                digits -= 1
        if digits < self.digits:
            warn(f"{self.digits} digits cannot be had on this surface and grid; the result has {digits}")
        return result


class _Rows(NamedTuple):
    """An operator, and what it was made for."""

    operator: Operator
    digits: int
    is_compact: bool


def _common_grid(shape: Grid, source: Grid, target: Grid) -> Grid:
    """One that holds the shape and the field. It has one row only if all have, for one row has no direction."""
    is_plane = shape.rows == source.rows == target.rows == 1
    return Grid(1 if is_plane else max(shape.rows, source.rows, _FEWEST_ROWS), max(shape.columns, source.columns))


def _surface(points: Array, symmetry: Symmetry, grid: Grid) -> Surface:
    """The surface through the caller's points, on a grid that is no coarser."""
    if not symmetry.is_half and (len(points) == 1 or len(points) * symmetry.periods < _FEWEST_ROWS):
        points = symmetry.resample(points, EVEN, Grid(grid.rows, points.shape[1]))
    surface = Surface(points, periods=symmetry.periods, domain="half_period" if symmetry.is_half else "period")
    return surface if surface.shape == grid else surface.resample(nu=grid.columns, nv=grid.rows)


def _check_shape(points: Array, symmetry: Symmetry, digits: int) -> None:
    """Warns of a half period whose samples leave its shape in doubt.

    The surface here passes through the caller's points. The package virtual-casing shifts them by half a row, which
    alters the toroidal Nyquist mode, so a field that was sampled on its surface does not lie on this one.
    """
    if not symmetry.is_half:
        return
    doubt = np.abs(modes_of(symmetry.over_period(points, EVEN))[-1]).max() / np.ptp(points[..., 2])
    if doubt > 10.0**-digits:
        warn(
            f"X does not fix the shape to {digits} digits: its last toroidal mode is {doubt:.0e} of its height, and "
            "the error may be as large; raise Nt"
        )


def _within_range(digits: int) -> int:
    if digits > _MOST_DIGITS:
        warn(f"digits = {digits} is lost in round-off; results will have at most {_MOST_DIGITS}")
    return min(max(digits, _FEWEST_DIGITS), _MOST_DIGITS)


def _positive(name: str, value: int) -> int:
    if (whole := count(name, value)) == 0:
        raise InputError(f"{name} = 0; pass 1 or more")
    return whole


def _vectors(name: str, blocks: ArrayLike) -> Array:
    """Three blocks as [point, 3]. Only a flat array is taken, since the layout of another could be mistaken."""
    array = reals(name, blocks)
    if array.ndim != 1 or array.size % 3:
        raise InputError(f"{name} has the shape {array.shape}; pass a flat one: all x, then all y, then all z")
    if not np.isfinite(array).all():
        raise InputError(f"{name}[{np.isfinite(array).argmin()}] is not finite")
    return array.reshape(3, -1).T


def _on_grid(name: str, blocks: ArrayLike, grid: Grid) -> Array:
    vectors = _vectors(name, blocks)
    if len(vectors) != grid.rows * grid.columns:
        raise InputError(f"{name} has {vectors.size} numbers; its grid needs 3 x {grid.rows} x {grid.columns}")
    return vectors.reshape(*grid, 3)


def _blocks(vectors: Array) -> Array:
    return vectors.reshape(-1, 3).T.flatten()
