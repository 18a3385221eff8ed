"""The zeta function and the paper's weights on the test torus. The raw calls into the caller's buffers go through C."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache, partial

import binding
import epsteinlib
import numpy as np
import zetatrap
from fmm3d import fortran
from geometries import Array, torus
from timing import (
    FMM3D_DIGITS,
    LEVELS,
    Peak,
    best,
    each_level,
    error,
    fewest_digits,
    figure,
    flat_nodes,
    in_child,
    on_threads,
    row,
    smooth_density,
    table,
    yardstick,
)

# The sides of the usual grid, of one that no cache holds, and of one between.
SIDE, LARGE_SIDE, MIDDLE_SIDE = 256, 1024, 512
# Near LARGE_SIDE, and the worst for a Fourier transform.
PRIME_SIDES = 1021, 1019
# epsteinlib takes a third of a second for as many forms as this grid has nodes.
EPSTEIN_SIDE = 128
# A direct sum on this grid is long enough to share between threads.
THREADED_GRID = 192, 128


def weights_job(nu: int, nv: int, order: int) -> Callable[[], None]:
    """zt_weights_dlp from points, into a buffer that exists."""
    weights = np.ones(binding.stencil_size("dlp", order) * nu * nv)
    return partial(binding.call, "weights_dlp", nu, nv, torus(nu, nv), order, None, weights, weights.size)


def epstein() -> None:
    """The zeta function beside epsteinlib, on the lattices of the nodes."""
    xyz = torus(EPSTEIN_SIDE, EPSTEIN_SIDE)
    two_steps = 4 * np.pi / EPSTEIN_SIDE
    u, v = ((np.roll(xyz, -1, axis) - np.roll(xyz, 1, axis)).reshape(-1, 3) / two_steps for axis in (1, 0))
    forms = np.stack([(u * u).sum(1), (u * v).sum(1), (v * v).sum(1)], axis=1)
    bases = [np.ascontiguousarray(np.linalg.cholesky([[e, f], [f, g]]).T) for e, f, g in forms]
    origin = np.zeros(2)

    def peer() -> Array:
        return np.array([epsteinlib.epstein_zeta(1.0, basis, origin, origin).real for basis in bases])

    theirs, ours = best(peer, partial(zetatrap.epstein, 1.0, forms))
    detail = (
        f"{ours / len(forms) * 1e9:.0f} ns a value; they agree to {error(zetatrap.epstein(1.0, forms), peer()):.0e}"
    )
    detail += "; epsteinlib is built by pip with its own flags, and takes a Python call a value"
    table(LEVELS[:1])
    row("Epstein zeta, s = 1: speed over epsteinlib's", [theirs / ours], detail)


def weights_beside_fmm(surface: zetatrap.Surface) -> None:
    """The FMM is asked for the fewest digits at which its error is no more than the rule's."""
    points, normals, areas = flat_nodes(surface)
    density = smooth_density(points)
    dipoles = (density * areas)[:, None] * normals
    truth = zetatrap.Operator(surface, "dlp", tolerance=1e-12, compact=True) @ density
    plain = zetatrap.Operator(surface, "dlp", order=3, sum="direct")
    punctured = plain @ density - plain.correction(density)
    scale = np.abs(truth).max()

    def fmm(digits: float) -> Array:
        sums = np.zeros(surface.size)
        fortran("lfmm3d_s_d_p", 10.0**-digits, surface.size, points, dipoles, sums, 0)
        return sums

    @cache
    def fmm_error(digits: float) -> float:
        return float(np.abs(fmm(digits) - punctured).max() / scale)

    for order in 5, 9, 11:
        rule_error = error(punctured + zetatrap.Operator(surface, "dlp", order=order).correction(density), truth)
        digits = fewest_digits(fmm_error, rule_error, FMM3D_DIGITS)
        times = each_level(partial(best, weights_job(SIDE, SIDE, order), partial(fmm, digits), runs=2))
        ours, theirs = times[0]
        detail = f"{figure(1e6 * ours / surface.size)} µs a node; FMM {figure(theirs)} s, asked for 1e-{digits}; "
        detail += f"errors {rule_error:.0e} and {fmm_error(digits):.0e} over all nodes"
        job = f"`zt_weights_dlp`, {SIDE}², order {order}: % of one sum by FMM3D with FAST_KER"
        row(job, [100 * own / peer for own, peer in times], detail)


def weights() -> None:
    """The weights beside one FMM sum, and several kernels together."""
    surface = zetatrap.Surface(torus(SIDE, SIDE))
    table()
    weights_beside_fmm(surface)
    for order in 5, 9:
        set_up = partial(zetatrap.Operator, surface, order=order)
        times = each_level(partial(best, partial(set_up, "dlp"), partial(set_up, {"slp": 1, "dlp": 1, "slpn": 1})))
        job = f"set-up of S + D + S′ in one operator over D alone, order {order}"
        row(job, [three / one for one, three in times], f"{SIDE}²")


def correction() -> None:
    """Adding the correction beside a pass over the same bytes."""
    side, order = LARGE_SIDE, 5
    random = np.random.default_rng(1)
    weights = random.random(binding.stencil_size("dlp", order) * side**2)
    density, punctured, other = (random.random(side**2) for _ in range(3))
    rule = binding.kernel("dlp"), side, side, None, order, None, weights, weights.size
    table()
    for name, out in ("in place", punctured), ("into another buffer", other):
        ours = partial(binding.call, "apply_corrected", *rule, density, punctured, out)
        plain = partial(yardstick, "plain_pass", side**2, weights, density, punctured, out)
        times = each_level(partial(best, ours, plain, runs=40))
        detail = f"{side}², order {order}; {figure(1e3 * times[0][0])} ms"
        row(f"adding the correction {name}: time over a plain pass", [own / least for own, least in times], detail)


def side_by_side(*jobs: Callable[[], object]) -> None:
    """Runs jobs at once, each on a thread of its own."""
    with ThreadPoolExecutor(len(jobs)) as pool:
        list(pool.map(lambda job: job(), jobs))


def threads() -> None:
    """Two threads beside one. Two separate calls at once show how much of a second core the host leaves."""
    surface = zetatrap.Surface(torus(*THREADED_GRID))
    operator = zetatrap.Operator(surface, "dlp", order=5, sum="direct")
    makers: dict[str, Callable[[], Callable[[], object]]] = {
        f"weights, {MIDDLE_SIDE}², order {order}": partial(weights_job, MIDDLE_SIDE, MIDDLE_SIDE, order)
        for order in (5, 9)
    }
    makers[f"direct sum, {surface.size:,} nodes"] = lambda: partial(operator.dot, smooth_density(surface.points))
    table(LEVELS[:1])
    for name, make in makers.items():
        job = make()
        ways = (1, job), (2, job), (1, partial(side_by_side, job, make()))
        one, two, apart = best(*(partial(on_threads, *way) for way in ways), runs=25)
        detail = f"{figure(one)} s on one; two separate calls at once reach {figure(2 * one / apart)}"
        row(f"speed of two threads over one: {name}", [one / two], detail)


def weights_memory(side: int, order: int) -> float:
    """The bytes a node of a call."""
    job = weights_job(side, side, order)
    peak = Peak()
    job()
    return peak.bytes() / side**2


def scaling() -> None:
    """Time and memory for each node."""
    table(LEVELS[:1])
    for nu, nv in (LARGE_SIDE, LARGE_SIDE), PRIME_SIDES:
        small, large = np.divide(best(weights_job(SIDE, SIDE, 5), weights_job(nu, nv, 5)), [SIDE**2, nu * nv])
        detail = f"order 5; {figure(1e6 * large)} and {figure(1e6 * small)} µs"
        row(f"time a node for weights, {nu} × {nv} over {SIDE}²", [large / small], detail)
    peak = in_child(weights_memory, MIDDLE_SIDE, 11)
    row("peak bytes a node of a weights call, beyond the caller's", [peak], f"{MIDDLE_SIDE}², order 11")
