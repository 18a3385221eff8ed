"""The direct sums of the vector kernels beside FMM3D's, and their corrections beside a pass through memory."""

from collections.abc import Callable
from functools import partial

import binding
import numpy as np
import zetatrap
from fmm3d import fortran
from geometries import Array, torus
from sums import THRESHOLD
from timing import best, each_level, error, figure, flat_nodes, row, smooth_density, table, yardstick

KAPPA = 2.0 + 0j
SUM_GRID = 64, 48
# The weights of this grid and order are far larger than any cache.
CORRECTION_SIDE, ORDER = 256, 9


def maxwell(points: Array, _: Array, currents: Array, curls: int) -> Array:
    """curl S, or curl curl S, by em3ddirect."""
    count, fields, unused = len(points), np.zeros((2, *currents.shape), complex), np.zeros(currents.size, complex)
    sources = count, points, 1, currents, 0, unused, 0, unused
    outputs = int(curls == 1), fields[0], int(curls == 2), fields[1], 0, unused
    fortran("em3ddirect", 1, KAPPA, *sources, count, points, *outputs, THRESHOLD)
    return np.asarray(fields[curls - 1])


def stokes(points: Array, normals: Array, forces: Array, is_double: bool) -> Array:
    """Stokeslets or stresslets. FMM3D's routines always find the pressure and the gradient too."""
    count, velocity = len(points), np.zeros_like(forces)
    outputs = count, points, count, velocity, np.zeros(count), np.zeros(9 * count), THRESHOLD
    if is_double:
        fortran("st3ddirectstokstrsg", 1, points, np.zeros_like(forces), 1, forces, normals, *outputs)
    else:
        fortran("st3ddirectstokg", 1, points, forces, *outputs)
    return velocity


def direct_row(name: str, kernel: str, kappa: complex | None, peer: Callable[[Array, Array, Array], Array]) -> None:
    """Elasticity is timed at the ratio 1/2, where it has Stokes's values and its own cost."""
    surface = zetatrap.Surface(torus(*SUM_GRID))
    points, normals, areas = flat_nodes(surface)
    density = smooth_density(points, is_vector=True, is_complex=kappa is not None)
    operator = zetatrap.Operator(surface, kernel, kappa=kappa, order=3, sum="direct", poisson=0.5)
    theirs = partial(peer, points, normals, density * areas[:, None])
    times = each_level(partial(best, partial(operator.dot, density), theirs, runs=3))
    difference = error(operator @ density - operator.correction(density), theirs())
    detail = f"{surface.size**2 / times[0][0]:.2g} pairs/s; they agree to {difference:.0e}"
    detail += "; FMM3D's is not vectorised, and finds the pressure and the gradient too" if kappa is None else ""
    row(f"direct {name}: speed over FMM3D's", [other / own for own, other in times], detail)


def correction_row(name: str, kernel: str, kappa: complex | None) -> None:
    """The plain rule's weights are read once, so a sum of as many doubles is the yardstick."""
    surface = zetatrap.Surface(torus(CORRECTION_SIDE, CORRECTION_SIDE))
    operator = zetatrap.Operator(surface, kernel, kappa=kappa, order=ORDER)
    density = smooth_density(surface.points, is_vector=True, is_complex=kappa is not None)
    weights = np.ones((surface.size, binding.stencil_size(kernel, ORDER), 3, 3), density.dtype).view(float)
    plain = partial(yardstick, "plain_sum", weights.size, weights, np.zeros(1))
    times = each_level(partial(best, partial(operator.correction, density), plain))
    detail = f"{CORRECTION_SIDE}², order {ORDER}; {figure(1e3 * times[0][0])} ms"
    row(f"correction of {name}: time over a sum of its weights", [own / least for own, least in times], detail)


def vectors() -> None:
    """Maxwell, Stokes and elasticity."""
    table()
    direct_row("curl S", "biot_savart", KAPPA, partial(maxwell, curls=1))
    direct_row("curl curl S", "curl_curl", KAPPA, partial(maxwell, curls=2))
    for name in "Stokes", "elastic":
        direct_row(f"{name} single layer", f"{name.lower()}_slp", None, partial(stokes, is_double=False))
        direct_row(f"{name} double layer", f"{name.lower()}_dlp", None, partial(stokes, is_double=True))
    correction_row("Stokeslets", "stokes_slp", None)
    correction_row("curl curl S", "curl_curl", KAPPA)
