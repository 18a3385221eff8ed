"""The direct sums of the vector kernels beside FMM3D's, and their corrections beside a pass through memory."""

from collections.abc import Callable
from functools import partial

import binding as zt
import numpy as np
from binding import DIRECT, Array
from fmm3d import fortran
from timing import best, each_level, error, row

KAPPA = 2.0 + 0j
THRESHOLD = 1e-14


def maxwell(points: Array, _: Array, currents: Array, curls: int) -> Array:
    """curl S, or curl curl S, by em3ddirect."""
    count, fields, unused = len(points), np.zeros((2, currents.size), complex), np.zeros(currents.size, complex)
    sources = count, points, 1, currents, 0, unused, 0, unused
    outputs = int(curls == 1), fields[0], int(curls == 2), fields[1], 0, unused
    fortran("em3ddirect", 1, KAPPA, *sources, count, points, *outputs, THRESHOLD)
    return np.asarray(fields[curls - 1])


def stokes(points: Array, normals: Array, forces: Array, is_double: bool) -> Array:
    """Stokeslets or stresslets. FMM3D's routines always find the pressure and the gradient too."""
    count, velocity = len(points), np.zeros(forces.size)
    outputs = count, points, count, velocity, np.zeros(count), np.zeros(9 * count), THRESHOLD
    if is_double:
        fortran("st3ddirectstokstrsg", 1, points, np.zeros_like(forces), 1, forces, normals, *outputs)
    else:
        fortran("st3ddirectstokg", 1, points, forces, *outputs)
    return velocity


def direct_case(name: str, kernel: int, kappa: complex | None, peer: Callable[[Array, Array, Array], Array]) -> None:
    """Elasticity is timed at the ratio 1/2, where it has Stokes's values and its own cost."""
    shape = zt.surface(zt.torus(64, 48))
    points, normals, areas = zt.nodes(shape)
    density = np.cos(points).ravel() * (1 + 0.5j if kappa else 1)
    op, local = zt.operator(shape, [kernel], kappa, order=3, sum=DIRECT, poisson=0.5), np.zeros_like(density)
    theirs = partial(peer, points, normals, density * np.repeat(areas, 3))
    times = each_level(lambda: best(theirs, partial(zt.apply, op, density), runs=5))
    zt.call("operator_apply_correction", op, 1, density, local)
    detail = f"{len(areas) ** 2 / times[0][1]:.2g} pairs/s"
    detail += f"; they agree to {error(zt.apply(op, density) - local, theirs()):.0e}"
    row(f"direct {name}: speed over FMM3D's", ">= 1.5", [a / b for a, b in times], detail)


def correction_case(kernel: int, kappa: complex | None) -> None:
    """The plain rule's weights are read once, so NumPy's sum of as many doubles is the yardstick."""
    op = zt.operator(zt.surface(zt.torus(256, 256)), [kernel], kappa, order=9)
    density = np.ones(3 * 256**2, complex if kappa else float)
    weights = np.ones((37 if kappa is None else 2 * 57) * 9 * 256**2)
    ours = partial(zt.call, "operator_apply_correction", op, 1, density, density.copy())
    times = each_level(lambda: best(ours, weights.sum))
    job = f"correction of {'curl curl S' if kappa else 'Stokeslets'}: time over a sum of its weights"
    row(job, "<= 2", [a / b for a, b in times], f"256², order 9; {1e3 * times[0][0]:.1f} ms")


def vectors() -> None:
    """The rows of the table."""
    direct_case("curl S", zt.BIOT_SAVART, KAPPA, partial(maxwell, curls=1))
    direct_case("curl curl S", zt.CURL_CURL, KAPPA, partial(maxwell, curls=2))
    for name, single, double in ("Stokes", zt.STOKES_SLP, zt.STOKES_DLP), ("elastic", zt.ELASTIC_SLP, zt.ELASTIC_DLP):
        direct_case(f"{name} single layer", single, None, partial(stokes, is_double=False))
        direct_case(f"{name} double layer", double, None, partial(stokes, is_double=True))
    correction_case(zt.STOKES_SLP, None)
    correction_case(zt.CURL_CURL, KAPPA)
