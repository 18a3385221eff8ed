"""What the readers of VMEC's files hand over: Fourier series on the boundary."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Series:
    """The sum over the modes of cosines cos(xm theta - xn phi) + sines sin(xm theta - xn phi)."""

    xm: Floats
    xn: Floats
    cosines: Floats
    sines: Floats

    def d_theta(self) -> Series:
        return Series(self.xm, self.xn, self.xm * self.sines, -self.xm * self.cosines)

    def d_phi(self) -> Series:
        return Series(self.xm, self.xn, -self.xn * self.sines, self.xn * self.cosines)

    def on_grid(self, theta: Floats, phi: Floats) -> Floats:
        """The values, of shape (len(phi), len(theta))."""
        toroidal = np.exp(-1j * np.outer(phi, self.xn))
        poloidal = np.exp(1j * np.outer(self.xm, theta))
        return ((toroidal * (self.cosines - 1j * self.sines)) @ poloidal).real


@dataclass(frozen=True, eq=False)
class Contravariant:
    """The components of B = poloidal dx/dtheta + toroidal dx/dphi."""

    poloidal: Series
    toroidal: Series


@dataclass(frozen=True, eq=False)
class Contents:
    """A file's boundary, its field if it has one, and what the user should be warned of. r and z share their modes."""

    periods: int
    lasym: bool
    r: Series
    z: Series
    field: Contravariant | None
    doubts: list[str]
