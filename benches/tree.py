"""The tree sum: beside FMM3D and the direct sum, on two threads, on a million nodes, on ranks, and in a large solve.

Its matrix products pick their own instruction set, so there is no column for AVX2.
"""

from collections.abc import Callable
from functools import lru_cache, partial
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import zetatrap
from fmm3d import fortran
from geometries import Array, torus
from spheres import PACKED_DEGREE, PACKED_TOLERANCE, SPACING, packing
from sums import KAPPA
from timing import (
    FMM3D_DIGITS,
    LEVELS,
    OUR_DIGITS,
    Peak,
    best,
    cells,
    error,
    fewest_digits,
    figure,
    flat_nodes,
    heading,
    in_child,
    on_threads,
    row,
    setting,
    smooth_density,
    table,
    timed,
)

# On this grid a direct sum, which gives the error at every node, takes a minute or two.
SIDE = 512
# The sides for a hundred thousand nodes and for a million.
SMALL_SIDE, LARGE_SIDE = 316, 1000
CROSSOVER_SIDES = 100, 200
# The test torus is 3.2 across, so this is five wavelengths.
WAVES = 5 * 2 * np.pi / 3.2
# The errors near which the two sides are compared.
GOALS = 1e-4, 1e-7, 1e-10, 1e-12
# FMM3D has made a step when its error falls by this. Tighter settings on the same step cost it time and gain nothing.
STEP = 3
# A later call is the best of two, unless FMM3D takes more seconds than this.
LONG_CALL = 15
# Each of our trials holds an operator, and a search looks back at two.
KEPT_OPERATORS = 3
SCALING_TOLERANCE = 1e-6
RANKS = 2, 64
CROWD = 1000
# For the crowd, for the row on threads, and for set-up that is not timed.
THREADS = 2


class Job(NamedTuple):
    """A sum."""

    name: str
    kernel: str
    kappa: float | None


JOBS = [
    Job("Laplace charges", "slp", None),
    Job("Laplace dipoles", "dlp", None),
    Job("Helmholtz dipoles", "dlp", WAVES),
    Job("Stokeslets", "stokes_slp", None),
]


class Trial(NamedTuple):
    """The seconds and the error of a first sum, and what makes another and gives its seconds."""

    first: float
    error: float
    again: Callable[[], float]


def fmm3d(job: Job, precision: float, points: Array, strengths: Array) -> Array:
    """The punctured sum at all nodes. The strengths are charges, dipoles or forces."""
    count = len(points)
    if job.kernel == "stokes_slp":
        velocities, unused = np.zeros((count, 3)), np.zeros(9 * count)
        # The other three kinds of source are off, and so are the targets.
        layers, targets = (1, strengths, *(0, unused, unused) * 3), (0, unused, 0, unused, unused, unused)
        fortran("stfmm3d", 1, precision, count, points, *layers, 1, velocities, unused, unused, *targets, 0)
        return velocities
    routine = ("l" if job.kappa is None else "h") + "fmm3d_s_" + ("c_p" if job.kernel == "slp" else "d_p")
    wavenumber = [] if job.kappa is None else [complex(job.kappa)]
    sums = np.zeros(count, strengths.dtype)
    fortran(routine, precision, *wavenumber, count, points, strengths, sums, 0)
    return sums


def their_trial(job: Job, density: Array, truth: Array, digits: float) -> Trial:
    """FMM3D keeps nothing from one sum to the next."""
    points, normals, areas = flat_nodes(zetatrap.Surface(torus(SIDE, SIDE)))
    weighted = density * (areas[:, None] if density.ndim == 2 else areas)
    strengths = weighted[:, None] * normals if job.kernel == "dlp" else weighted
    far_sum = partial(fmm3d, job, 10.0**-digits, points, strengths)
    first, sums = timed(far_sum)
    return Trial(first, error(sums, truth), lambda: timed(far_sum)[0])


def our_trial(job: Job, density: Array, truth: Array, digits: float) -> Trial:
    """A sum is an operator's product less its correction. The first plans the tree."""
    surface = zetatrap.Surface(torus(SIDE, SIDE))
    # A single layer keeps its sources on the nodes only for a flux.
    rule: dict[str, Any] = {"tolerance": 10.0**-digits, "compact": True, "flux": job.kernel != "dlp"}
    with setting("ZT_NUM_THREADS", str(THREADS)):
        operator = zetatrap.Operator(surface, job.kernel, kappa=job.kappa, sum="tree", **rule)
    assert len(operator.sources().points) == surface.size, "both sides must sum over the same sources"
    local = operator.correction(density)
    local_time = timed(partial(operator.correction, density))[0]
    whole = partial(operator.dot, density)
    first, values = timed(whole)
    return Trial(first - local_time, error(values - local, truth), lambda: timed(whole)[0] - local_time)


def cheapest_steps(trial_at: Callable[[int], Trial]) -> dict[int, Trial]:
    """FMM3D at the loosest precision of each step of its error, down to the last goal."""
    steps, last_error = {}, np.inf
    for digits in FMM3D_DIGITS:
        trial = trial_at(digits)
        if trial.error < last_error / STEP:
            steps[digits], last_error = trial, trial.error
        if last_error <= GOALS[-1]:
            break
    return steps


def beside_fmm3d(job: Job) -> None:
    """FMM3D takes the step that is nearest to each goal, and we are tuned to its error, as far as our digits go."""
    surface = zetatrap.Surface(torus(SIDE, SIDE))
    density = smooth_density(flat_nodes(surface)[0], job.kernel == "stokes_slp", job.kappa is not None)
    direct = zetatrap.Operator(surface, job.kernel, kappa=job.kappa, order=3, sum="direct", threads=THREADS)
    truth = direct @ density - direct.correction(density)
    our_trials = lru_cache(KEPT_OPERATORS)(partial(our_trial, job, density, truth))
    steps = cheapest_steps(partial(their_trial, job, density, truth))
    for goal in GOALS:
        their_digits = min((abs(np.log(trial.error / goal)), digits) for digits, trial in steps.items())[1]
        theirs = steps.pop(their_digits)
        our_digits = fewest_digits(lambda digits: our_trials(digits).error, theirs.error, OUR_DIGITS)
        ours = our_trials(our_digits)
        runs = 1 if theirs.first > LONG_CALL else 2
        our_later, their_later = np.min([(ours.again(), theirs.again()) for _ in range(runs)], axis=0)
        cells(
            job.name,
            f"{ours.error:.1e}, {theirs.error:.1e}",
            f"{our_digits:g}, {their_digits}",
            f"{figure(our_later)}, {figure(their_later)}",
            figure(their_later / our_later),
            figure(theirs.first / ours.first),
        )


def tree() -> None:
    """Beside FMM3D with FAST_KER, on one thread."""
    heading("Sum", "Errors", "Digits asked for", "Seconds of a later call", "Speed over FMM3D's", "At the first call")
    for job in JOBS:
        beside_fmm3d(job)


def double_layer(xyz: Array, ranks: int = 1) -> zetatrap.Operator:
    """The rows of the first of some ranks."""
    surface = zetatrap.Surface(xyz)
    rows = range(surface.size // ranks)
    return zetatrap.Operator(surface, "dlp", tolerance=SCALING_TOLERANCE, compact=True, sum="tree", rows=rows)


def product_times(operator: zetatrap.Operator, density: Array) -> tuple[float, float]:
    """The seconds of a product once the tree is planned, and of its far sum alone."""
    whole, local = best(partial(operator.dot, density), partial(operator.correction, density), runs=2)
    return whole, whole - local


class Costs(NamedTuple):
    """Those of one process, in seconds and in peak bytes, for each node of the whole surface."""

    set_up: float
    product: float
    far_sum: float
    set_up_bytes: float
    product_bytes: float


def rank_costs(side: int, ranks: int) -> Costs:
    """The product's bytes are those beyond what the operator holds."""
    xyz = torus(side, side)
    density = smooth_density(xyz)
    peak = Peak()
    set_up, operator = timed(partial(double_layer, xyz, ranks))
    set_up_bytes = peak.bytes()
    peak = Peak()
    times = product_times(operator, density)
    return Costs(*(cost / side**2 for cost in (set_up, *times, set_up_bytes, peak.bytes())))


def threads_row() -> None:
    """The far sum on more threads than one."""
    xyz = torus(SMALL_SIDE, SMALL_SIDE)
    operator = double_layer(xyz)
    parts = [partial(part, smooth_density(xyz)) for part in (operator.dot, operator.correction)]
    times = best(*(partial(on_threads, count, part) for count in (1, THREADS) for part in parts), runs=10)
    alone, shared = (whole - local for whole, local in np.reshape(times, (2, 2)))
    row(f"tree: speed of {THREADS} threads over one", [alone / shared], f"{SMALL_SIDE}²; {figure(alone)} s on one")


def tree_scaling() -> None:
    """The double layer with compact rows. Each size and each rank has a process of its own."""
    table(LEVELS[:1])
    threads_row()
    small, large = (in_child(rank_costs, side, 1) for side in (SMALL_SIDE, LARGE_SIDE))
    grid = f"{LARGE_SIDE}²"
    detail = f"{figure(1e6 * large.far_sum)} and {figure(1e6 * small.far_sum)} µs"
    row(f"tree: time a node, {grid} over {SMALL_SIDE}²", [large.far_sum / small.far_sum], detail)
    detail = f"{grid}; {figure(1e6 * large.set_up)} µs a node"
    row("compact rows: peak bytes a node of the set-up, with the surface", [large.set_up_bytes], detail)
    detail = f"{grid}; {figure(1e6 * large.product)} µs a node"
    row("tree: peak bytes a node of a product, beyond the operator's", [large.product_bytes], detail)
    for ranks in RANKS:
        own = in_child(rank_costs, LARGE_SIDE, ranks)
        detail = f"{grid}; its set-up takes {figure(own.set_up / large.set_up)} of the time, "
        detail += f"and {figure(own.set_up_bytes)} bytes a node of the whole surface"
        row(f"one of {ranks} ranks: its product's time over that of all rows", [own.product / large.product], detail)


def crossover() -> None:
    """Where the tree overtakes the direct sum. Each time is of one product."""
    rules: dict[str, dict[str, Any]] = {"1e-6": {"tolerance": 1e-6, "compact": True}, "plain rule": {"order": 5}}
    heading("Double layer", "Accuracy", "Nodes", "Direct sum, s", "Tree, s", "With planning, s")
    for kappa, rule, side in product((None, KAPPA), rules, CROSSOVER_SIDES):
        surface = zetatrap.Surface(torus(side, side))
        density = smooth_density(surface.points, is_complex=kappa is not None)
        operator = partial(zetatrap.Operator, surface, "dlp", kappa=kappa, **rules[rule])
        by_pairs, by_tree = partial(operator(sum="direct").dot, density), partial(operator(sum="tree").dot, density)
        direct, first, later = best(by_pairs, by_tree, by_tree, runs=1)
        times = (f"{seconds:.2f}" for seconds in (direct, later, first))
        cells("Laplace" if kappa is None else "Helmholtz", rule, f"{surface.size:,}", *times)


def crowd_row() -> None:
    """An exterior Dirichlet problem with a charge in each body."""

    def field(targets: Array) -> Array:
        return np.asarray(
            sum(q / np.linalg.norm(targets - centre, axis=-1) for q, centre in zip(charges, centres, strict=True))
        )

    peak = Peak()
    placing, (surface, centres) = timed(partial(packing, CROWD))
    charges = np.random.default_rng(2).uniform(0, 1, CROWD)
    solve = partial(zetatrap.solve, surface, "exterior_dirichlet", field(surface.points))
    solving, solution = timed(partial(solve, tolerance=PACKED_TOLERANCE, threads=THREADS))
    between = centres[::10] + SPACING / 2
    miss = error(solution(between), field(between))
    job = f"Dirichlet problem outside {CROWD:,} packed ellipsoids of degree {PACKED_DEGREE}, {PACKED_TOLERANCE:g}"
    detail = f"{figure(peak.bytes() / surface.size)} bytes a node, of {surface.size:,}; "
    detail += f"error {miss:.0e} at {len(between)} points between the bodies"
    row(f"{job}: seconds on {THREADS} threads", [placing + solving], detail)


def crowd() -> None:
    """In a process of its own."""
    table(LEVELS[:1])
    in_child(crowd_row)
