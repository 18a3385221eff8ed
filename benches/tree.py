"""The tree sum: beside FMM3D, on two threads, on a million nodes, on a share of the rows, and in a large solve."""

import subprocess
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import binding as zt
import numpy as np
from binding import TREE, Array
from spheres import packing
from timing import LEVELS, best, error, peak_megabytes, row, timed

SIDE = 512
# The test torus is 3.2 across, so this is five wavelengths.
WAVES = 5 * 2 * np.pi / 3.2
# Errors are measured at every so many nodes. A prime falls on no line of the grid.
STRIDE = 463
# What FMM3D is asked for, in digits. It gives two or three more.
DIGITS = 2, 4, 7, 10
# Our error is about the first of these times the tolerance. While it is above FMM3D's, the tolerance is cut by
# the ratio of the two and by the second.
ERROR_PER_TOLERANCE, CUT = 0.02, 0.7


class Job(NamedTuple):
    """A sum, and the least speed over FMM3D's that it should have."""

    name: str
    kernel: int
    kappa: float | None
    target: int


JOBS = [
    Job("Laplace charges", zt.SLP, None, 3),
    Job("Laplace dipoles", zt.DLP, None, 3),
    Job("Helmholtz dipoles", zt.DLP, WAVES, 2),
    Job("Stokeslets", zt.STOKES_SLP, None, 2),
]


def density(job: Job, points: Array) -> Array:
    """A smooth one that is not constant."""
    fields = np.cos(points + 2 * np.roll(points, 1, axis=1)) + 0.5
    if job.kernel == zt.STOKES_SLP:
        return fields.ravel()
    return fields[:, 0].copy() if job.kappa is None else fields[:, 0] + 1j * fields[:, 1]


def truth(job: Job, points: Array, normals: Array, strengths: Array) -> Array:
    """The punctured sum at a sample of the nodes, by NumPy."""
    values = []
    for node in range(0, len(points), STRIDE):
        d = points[node] - points
        r = np.sqrt(np.einsum("ij,ij->i", d, d))
        r[node] = np.inf
        if job.kernel == zt.STOKES_SLP:
            forces = strengths.reshape(-1, 3)
            values.append((forces.T @ (1 / r) + d.T @ (np.einsum("ij,ij->i", d, forces) / r**3)) / 2)
            continue
        phase = 0 if job.kappa is None else 1j * job.kappa * np.where(r < np.inf, r, 0)
        slope = 1 if job.kernel == zt.SLP else (1 - phase) * np.einsum("ij,ij->i", d, normals) / r**2
        values.append([(np.exp(phase) * slope / r) @ strengths])
    return np.array(values) / (4 * np.pi)


def fmm3d(job: Job, precision: float, points: Array, normals: Array, strengths: Array) -> Array:
    """The same sum at all nodes."""
    from fmm3d import fortran

    out, status, count = np.zeros_like(strengths), np.zeros(1, np.int64), len(points)
    if job.kernel == zt.STOKES_SLP:
        unused = np.zeros(9 * count)
        # The other three kinds of source are off, and so are the targets.
        layers, targets = (1, strengths, *(0, unused, unused) * 3), (0, unused, 0, unused, unused, unused)
        fortran("stfmm3d", 1, precision, count, points, *layers, 1, out, unused, unused, *targets, status)
        return out
    head = ("lfmm3d", precision) if job.kappa is None else ("hfmm3d", precision, complex(job.kappa))
    kind, layer = ("c", strengths) if job.kernel == zt.SLP else ("d", strengths[:, None] * normals)
    fortran(f"{head[0]}_s_{kind}_p", *head[1:], count, points, layer, out, status)
    return out


def correction(op: zt.Handle, values: Array) -> Array:
    """What an operator adds to its far sum."""
    out = np.zeros_like(values)
    zt.call("operator_apply_correction", op, 1, values, out)
    return out


class Run(NamedTuple):
    """The seconds of a first call and of a later one, and the error."""

    first: float
    later: float
    error: float


def beside_fmm3d(job: Job) -> None:
    """Our times are those of an operator's product less those of its correction."""
    xyz = zt.torus(SIDE, SIDE)
    points, normals, areas = zt.nodes(zt.surface(xyz))
    values = density(job, points)
    strengths = values * np.repeat(areas, len(values) // len(areas))
    want = truth(job, points, normals, strengths)

    def sample_error(sums: Array) -> float:
        return error(sums.reshape(len(points), -1)[::STRIDE], want)

    def ours(tolerance: float) -> Run:
        zt.call("set_threads", 2)
        op = zt.operator(zt.surface(xyz), [job.kernel], job.kappa, tolerance=tolerance, compact=1, sum=TREE)
        zt.call("set_threads", 1)
        local_time, local = timed(partial(correction, op, values))
        (first, sums), (later, _) = (timed(partial(zt.apply, op, values)) for _ in "ab")
        return Run(first - local_time, later - local_time, sample_error(sums - local))

    for digits in DIGITS:
        seconds, sums = timed(partial(fmm3d, job, 10.0**-digits, points, normals, strengths))
        goal = sample_error(sums)
        own = ours(tolerance := float(np.clip(goal / ERROR_PER_TOLERANCE, 1e-12, 1e-3)))
        while own.error > goal and tolerance > 1e-12:
            own = ours(tolerance := max(tolerance * CUT * goal / own.error, 1e-12))
        detail = f"{own.later:.2f} s, {own.first:.2f} s with planning, against {seconds:.1f} s"
        detail += f"; errors {own.error:.0e} and {goal:.0e}"
        row(f"tree, {job.name}: speed over FMM3D's", f">= {job.target}", [seconds / own.later], detail)
    zt.call("set_threads", 0)


def tree() -> None:
    """On one thread, with the best instruction set."""
    for job in JOBS:
        beside_fmm3d(job)


def far_sum(side: int, share: int = 1, threads: int = 1) -> tuple[Callable[[], Any], Callable[[], Any]]:
    """A product with one in `share` of the double layer's rows, and its correction alone."""
    settings = {"tolerance": 1e-6, "compact": 1, "sum": TREE, "threads": threads, "rows": (0, side**2 // share)}
    shape = zt.surface(zt.torus(side, side))
    op, values = zt.operator(shape, [zt.DLP], None, **settings), density(JOBS[1], zt.nodes(shape)[0])
    return partial(zt.apply, op, values), partial(correction, op, values)


def measure_share(side: int, share: int) -> None:
    """Prints the seconds of set-up, of a product and of its far sum, and the megabytes in all and of the tree."""
    set_up, (product, local) = timed(partial(far_sum, side, share))
    local()
    Path("/proc/self/clear_refs").write_text("5")
    before = peak_megabytes()
    whole, correction_alone = best(product, local, runs=3)
    print(set_up, whole, whole - correction_alone, peak_megabytes(), peak_megabytes() - before)


def in_child(*arguments: Any) -> Array:
    """The figures that a job prints in a process of its own."""
    return np.array(subprocess.check_output([sys.executable, __file__, *map(str, arguments)]).split(), float)


def tree_scaling() -> None:
    """The double layer at 1e-6."""
    one, two = np.reshape(best(*far_sum(SIDE), *far_sum(SIDE, threads=2)), (2, 2)) @ [1, -1]
    row("tree: two threads over one", ">= 1.8", [one / two], f"{SIDE}², {LEVELS[0]}")
    small, large = in_child("share", 316, 1), in_child("share", 1000, 1)
    detail = f"{1e6 * small[2] / 316**2:.1f} and {large[2]:.1f} µs"
    row("tree: time a node, a million nodes over 100,000", "<= 1.3", [large[2] / small[2] * 0.316**2], detail)
    row("tree: peak bytes a node", "<= 1000", [large[4] * 1.048576], "a million nodes")
    for ranks in 2, 64:
        own = in_child("share", 1000, ranks)
        detail = f"set-up {own[0] / large[0]:.3f}, memory {own[3] / large[3]:.2f}"
        detail += f"; {large[1]:.1f} s and {large[3]:.0f} MB for all"
        row(f"one of {ranks} ranks: its product's time over that of all rows", "<= 1", [own[1] / large[1]], detail)


def measure_crowd(count: int) -> None:
    """Prints the seconds, the megabytes and the error of an exterior Dirichlet problem, with a charge in each body."""

    def field(targets: Array) -> Array:
        return np.asarray(
            sum(q / np.linalg.norm(targets - centre, axis=1) for q, centre in zip(charges, centres, strict=True))
        )

    seconds, (shape, centres) = timed(partial(packing, count, 12))
    charges = np.random.default_rng(2).uniform(0, 1, count)
    data, settings = field(zt.nodes(shape)[0]), zt.options(tolerance=1e-5, threads=2)
    solving, solution = timed(partial(zt.Handle, "solution", "solve", shape, 1, None, settings, data))
    between, values = centres[::10] + 1.05, np.zeros(len(centres[::10]))
    zt.call("solution_evaluate", solution, len(between), between, values)
    print(seconds + solving, peak_megabytes(), error(values, field(between)))


def crowd() -> None:
    """On two threads."""
    seconds, megabytes, miss = in_child("crowd", 1000)
    detail = f"{megabytes:.0f} MB; error {miss:.0e} between the bodies"
    row("Dirichlet problem outside 1,000 packed ellipsoids of degree 12, 1e-5: seconds", "<= 300", [seconds], detail)


if __name__ == "__main__":
    numbers = [int(word) for word in sys.argv[2:]]
    measure_share(*numbers) if sys.argv[1] == "share" else measure_crowd(*numbers)
