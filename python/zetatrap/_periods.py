"""Vector fields on a field period, or on half of one: their modes, and their values on other grids."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ._arguments import Array

# Compact rows are made for fields whose modes may have any size up to this frequency, in radians to a cell, and fall
# geometrically from there to the tolerance at the Nyquist limit.
_LONG_WAVE = math.pi / 8
# Their error is the tolerance plus a few times a field's last modes, so those must be smaller by this many digits.
_SPARE_DIGITS = 2
# The last modes of a field are about what its interpolant misses. One alone may vanish by a symmetry.
_LAST_MODES = 2
# Parities under stellarator symmetry: of points, and of a magnetic field.
EVEN, ODD = 1, -1


class Grid(NamedTuple):
    """The toroidal and the poloidal size."""

    rows: int
    columns: int


@dataclass(frozen=True)
class Symmetry:
    """How a grid covers the torus. `sense` is 1 if its rows run with the angle about the z axis, and -1 if against."""

    periods: int
    is_half: bool
    sense: int

    def resample(self, vectors: Array, parity: int, grid: Grid) -> Array:
        """Vectors[row, column, 3] on another grid, by trigonometric interpolation."""
        if vectors.shape[:2] == grid:
            return vectors
        places = self._places(grid.rows)
        period = self.over_period(vectors, parity)
        along_rows = _interpolate(period, places - self._places(len(vectors))[0])
        along_both = _interpolate(along_rows.swapaxes(0, 1), np.arange(grid.columns) / grid.columns).swapaxes(0, 1)
        return self._turned(along_both, places)

    def spectra(self, field: Array) -> tuple["Spectrum", "Spectrum"]:
        """The toroidal and the poloidal modes of a magnetic field."""
        period = self.over_period(field / (np.abs(field).max() or 1), ODD)
        # The library interpolates Cartesian components, which have one more wave round the torus.
        return _spectrum(period, 1 / self.periods), _spectrum(period.swapaxes(0, 1), 0)

    def _places(self, rows: int) -> Array:
        """Those of a grid's rows, in periods."""
        return (np.arange(rows) + 0.5) / (2 * rows) if self.is_half else np.arange(rows) / rows

    def over_period(self, vectors: Array, parity: int) -> Array:
        """Vectors on a whole period, in a frame that turns with the rows, where they are periodic."""
        own = self._turned(vectors, -self._places(len(vectors)))
        if not self.is_half:
            return own
        mirrored = own[::-1, -np.arange(own.shape[1])] * [parity, -parity, -parity]
        return np.concatenate([own, mirrored])

    def _turned(self, vectors: Array, places: Array) -> Array:
        """Each row, turned about the z axis by so many periods."""
        turns = np.exp(2j * np.pi * self.sense * places / self.periods)
        across = (vectors[..., 0] + 1j * vectors[..., 1]) * turns[:, None]
        return np.stack([across.real, across.imag, vectors[..., 2]], -1)


class Spectrum(NamedTuple):
    """A field's modes in one direction: their largest sizes, over the field's, and frequencies in radians to a cell."""

    sizes: Array
    frequencies: Array

    @property
    def tail(self) -> float:
        """The size of the last modes, other than the constant one."""
        return float(self.sizes[1:][-_LAST_MODES:].max(initial=0))

    def suits_compact_rows(self, digits: int) -> bool:
        """Whether the modes fall as fast as compact rows need."""
        shortness = np.clip((self.frequencies - _LONG_WAVE) / (math.pi - _LONG_WAVE), 0, 1)
        return bool((self.sizes <= 10.0 ** (-(digits + _SPARE_DIGITS) * shortness))[shortness > 0].all())


def _spectrum(samples: Array, extra_waves: float) -> Spectrum:
    sizes = np.abs(modes_of(samples)).max((1, 2))
    return Spectrum(sizes, 2 * np.pi * (np.arange(len(sizes)) + extra_waves) / len(samples))


def modes_of(samples: Array) -> Array:
    """The c_k along the first axis, such that the samples are those of Re sum c_k exp(2 pi i k t) at t = j/n."""
    modes = np.fft.rfft(samples, axis=0) / len(samples)
    modes[1 : (len(samples) + 1) // 2] *= 2
    return modes


def _interpolate(samples: Array, places: Array) -> Array:
    """That sum at other places t."""
    modes = modes_of(samples)
    return np.tensordot(np.exp(2j * np.pi * np.outer(places, np.arange(len(modes)))), modes, 1).real


def sense_of(points: Array, is_half: bool) -> int:
    """Which way the rows run about the z axis. One row shows it only on a half period, by its side of y = 0."""
    x, y = points[..., 0], points[..., 1]
    advance = y.sum() if is_half and len(points) == 1 else (x[:-1] * y[1:] - y[:-1] * x[1:]).sum()
    return -1 if advance < 0 else 1
