"""The shapes that the tests, the benchmarks and the figures share."""

import os
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import zetatrap
from numpy.typing import ArrayLike, NDArray

Array = NDArray[Any]
# Makes a surface with nu poloidal and nv toroidal nodes.
Boundary = Callable[[int, int], zetatrap.Surface]
W7X_PERIODS = 5


def torus(nu: int, nv: int) -> Array:
    """The test torus, as xyz[nv, nu, 3]."""
    u, v = np.meshgrid(2 * np.pi * np.arange(nu) / nu, 2 * np.pi * np.arange(nv) / nv)
    f = (1 + 0.2 * np.cos(v + 5 * u)) / 2
    return np.stack([(1 + f * np.cos(v)) * np.cos(u), (1 + f * np.cos(v)) * np.sin(u), f * np.sin(v)], axis=-1)


def ellipsoid(degree: int, axes: Sequence[float]) -> zetatrap.Surface:
    """An ellipsoid on the usual Gauss grid of a degree."""
    theta, phi = zetatrap.sphere_grid(nu=2 * degree + 2, nv=degree + 1)
    directions = np.stack([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)], axis=-1)
    return zetatrap.Surface.sphere(directions * axes)


def from_blocks(values: ArrayLike, toroidal: int, poloidal: int) -> Array:
    """The layout of the package virtual-casing as [toroidal, poloidal, 3]."""
    return np.ascontiguousarray(np.reshape(values, (3, toroidal, poloidal)).transpose(1, 2, 0))


def w7x(toroidal: int, poloidal: int, periods: int = 1, half: bool = False) -> Array:
    """Points of the W7-X boundary, which the package virtual-casing holds."""
    import virtual_casing as vc

    blocks = vc.VirtualCasingTestData.surface_coordinates(periods, half, toroidal, poloidal, vc.SurfType.W7X_)
    return from_blocks(blocks, toroidal, poloidal)


def from_modes(table: Array, nu: int, nv: int, whole: bool = False) -> zetatrap.Surface:
    """A torus from rows of periods, xm, xn, rmnc, zmns, rmns, zmnc: whole, or the least that its symmetry allows."""
    periods, xm, xn, rmnc, zmns, rmns, zmnc = table.T
    modes = {"xm": xm, "xn": xn, "rmnc": rmnc, "zmns": zmns, "rmns": rmns, "zmnc": zmnc}
    on_domain = partial(zetatrap.Surface.from_fourier, nu=nu, nv=nv, **modes, periods=int(periods[0]))
    if whole:
        return on_domain(domain="whole")
    return on_domain(domain="period" if rmns.any() or zmnc.any() else "half_period")


def boundary_modes() -> dict[str, Array]:
    """The tables of the real boundaries, if ZT_BOUNDARIES names a folder of them."""
    folder = os.environ.get("ZT_BOUNDARIES")
    files = sorted(Path(folder).glob("*.csv")) if folder else []
    return {file.stem: np.loadtxt(file, delimiter=",", skiprows=1) for file in files}


def boundaries() -> dict[str, Boundary]:
    """Those boundaries, each on the least domain that its symmetry allows."""
    return {name: partial(from_modes, table) for name, table in boundary_modes().items()}
