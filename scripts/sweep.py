"""Measures the margin that each kernel has under a tolerance, on sharp shapes and coarse grids.

Usage: sweep.py [--sample COUNT] [KERNEL...]. It prints each kernel's largest error over its tolerance, and every case
above a half; it fails if any is above 1. With ZT_BOUNDARIES naming a folder of Fourier modes, those shapes join in.

An error is the max over all nodes, and the larger of two: that of an identity which holds exactly on the interpolated
surface, where the kernel has one; and for a random density, the difference from a tolerance a hundred times tighter.
"""

import argparse
import random
import re
import sys
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import Any

import numpy as np
import zetatrap
from geometries import Array, Boundary, boundaries, from_modes

TOLERANCES = [1e-3, 1e-4, 1e-6, 1e-7, 1e-8, 1e-10]
GRIDS = [(16, 16), (20, 20), (24, 32), (32, 23)]
# Each kernel and its wavenumber, by the name of the case.
KERNELS: dict[str, tuple[str, complex | None]] = {kernel: (kernel, None) for kernel in zetatrap.KERNELS} | {
    "curl_curl": ("curl_curl", 2 + 0.5j),
    "helmholtz_dlp": ("dlp", 2 + 0.5j),
    "helmholtz_dlpn": ("dlpn", 2 + 0.5j),
    "damped_slp": ("slp", 40 + 100j),
    "damped_dlpn": ("dlpn", 100j),
}
WITH_SCALAR_DENSITY = {"slp", "dlp", "slpn", "dlpn", "slp_gradient"}
# The limit from inside less the direct value, over the density, where the kernel has an identity and they differ.
JUMPS = {"dlp": -0.5, "stokes_dlp": -0.5, "elastic_dlp": -0.5}
# The words of the warnings that the sweep brings on by design: its grids are coarse, and noise has no parity.
EXPECTED_WARNINGS = ["cannot hold all the modes", "neither even nor odd"]
# The targets of the potential on the surface, which takes a dozen rows for each.
POTENTIAL_TARGETS = 150


def turning_ellipse(axes: tuple[float, float], half_turns: int, nu: int, nv: int) -> zetatrap.Surface:
    """An ellipse that turns as it goes round the unit circle; nv counts the rows of half a period."""
    mean, half_difference = (axes[0] + axes[1]) / 2, (axes[0] - axes[1]) / 2
    # R - 1 + iZ = (a cos θ + i b sin θ) exp(i half_turns φ/2), with θ counted from the horizontal.
    modes: list[list[float]] = [[0, 0, 1, 0], [1, 0, mean, mean], [1, half_turns, half_difference, -half_difference]]
    return from_modes(np.array([[half_turns, *mode, 0, 0] for mode in modes], float), nu, nv)


FORMULAS: dict[str, Boundary] = {
    "ribbon": partial(turning_ellipse, (0.3, 0.02), 2),
    "screw": partial(turning_ellipse, (0.35, 0.08), 5),
    "narrow_hole": partial(turning_ellipse, (0.9, 0.5), 3),
    "hoop": partial(turning_ellipse, (0.03, 0.01), 3),
}


@dataclass(frozen=True)
class Case:
    """One operator."""

    shape: str
    grid: tuple[int, int]
    kernel: str
    tolerance: float


def cases(shapes: list[str], kernels: list[str]) -> list[Case]:
    """The whole table."""
    return [Case(*values) for values in product(shapes, GRIDS, kernels, TOLERANCES)]


def identities(kernel: str, points: Array) -> Iterator[tuple[Array, float]]:
    """Densities that any grid holds exactly at points[n, 3], with the multiple of each that is its direct value."""
    x, y, _ = points.T
    if kernel in ("dlp", "dlpn"):
        yield np.ones(len(points)), -0.5 if kernel == "dlp" else 0.0
    if kernel in ("stokes_dlp", "elastic_dlp"):
        yield np.stack([-y, x, np.ones_like(x)], axis=1), -0.5
    if kernel == "virtual_casing":
        yield np.tile([0.0, 0.0, 1.0], (len(points), 1)), 1.0


def rough_density(kernel: str, kappa: complex | None, nodes: int) -> Array:
    """Seeded noise."""
    shape = (nodes,) if kernel in WITH_SCALAR_DENSITY else (nodes, 3)
    parts = np.random.default_rng(1).uniform(-1, 1, (*shape, 2))
    return parts[..., 0] if kappa is None else parts @ [1, 1j]


def settings(kernel: str) -> dict[str, Any]:
    """The options besides the tolerance. The rigid motion and the field along z are odd."""
    return {"parity": "even" if kernel in WITH_SCALAR_DENSITY else "odd", "poisson": 0.3}


def held(job: Callable[..., Array], tolerance: float, limits: int = 1) -> tuple[Array, float]:
    """A result and its tolerance: the one given, or else the one that a refusal names, for so many limits in turn."""
    try:
        return job(tolerance=tolerance), tolerance
    except zetatrap.ToleranceError as refusal:
        named = re.search(r"(\S+) can be reached", str(refusal))
        if not named or named[1] == "tolerance" or limits == 0:
            raise
        return held(job, float(named[1]), limits - 1)


def operator_margin(surface: zetatrap.Surface, case: Case) -> tuple[float, float]:
    """The operator's largest error over its tolerance, and that tolerance."""
    kernel, kappa = KERNELS[case.kernel]
    exact = list(identities(kernel, surface.points.reshape(-1, 3))) if kappa is None else []
    densities = [rough_density(kernel, kappa, surface.size)] + [density for density, _ in exact]

    def apply(tolerance: float) -> Array:
        operator = zetatrap.Operator(surface, kernel, kappa=kappa, tolerance=tolerance, **settings(kernel))
        return np.array([operator @ density for density in densities])

    results, tolerance = held(apply, case.tolerance)
    reference, tighter = held(apply, max(tolerance / 100, 1e-12))
    truths = [reference[0] if tighter <= tolerance / 10 else results[0]] + [factor * d for d, factor in exact]
    return max(error(*triple) for triple in zip(results, truths, densities, strict=True)) / tolerance, tolerance


def potential_margins(surface: zetatrap.Surface, case: Case) -> Iterator[float]:
    """For each identity, the error of the potential's limit from inside over its tolerance."""
    kernel, kappa = KERNELS[case.kernel]
    points = surface.points.reshape(-1, 3)
    chosen = np.random.default_rng(2).permutation(surface.size)[:POTENTIAL_TARGETS]
    options: dict[str, Any] = settings(kernel) | {"normals": surface.normals.reshape(-1, 3)[chosen], "side": "inside"}
    for density, factor in identities(kernel, points) if kappa is None else ():
        limit = partial(zetatrap.potential, surface, kernel, density, points[chosen], **options)
        # Round-off limits a potential twice: in the surface's points, and at its targets.
        inside, allowed = held(limit, case.tolerance, limits=2)
        yield error(inside, (factor + JUMPS.get(kernel, 0.0)) * density[chosen], density) / allowed


def margin(case: Case) -> tuple[float, float]:
    """The largest error over the tolerance, and that tolerance, which a refusal may have raised."""
    with warnings.catch_warnings():
        for words in EXPECTED_WARNINGS:
            warnings.filterwarnings("ignore", f".*{words}", zetatrap.AccuracyWarning)
        surface = (FORMULAS | boundaries())[case.shape](*case.grid)
        worst, tolerance = operator_margin(surface, case)
        return max([worst, *potential_margins(surface, case)]), tolerance


def error(result: Array, truth: Array, density: Array) -> float:
    """The error as a tolerance measures it."""
    return float(np.abs(result - truth).max() / max(np.abs(truth).max(), np.abs(density).max()))


def main() -> None:
    """Runs the sweep, or a seeded sample of it."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sample", type=int)
    parser.add_argument("kernels", nargs="*", default=list(KERNELS))
    arguments = parser.parse_args()
    table = cases(list(FORMULAS | boundaries()), arguments.kernels)
    worst = dict.fromkeys(arguments.kernels, 0.0)
    for case in random.Random(1).sample(table, arguments.sample) if arguments.sample else table:
        ratio, tolerance = margin(case)
        worst[case.kernel] = max(worst[case.kernel], ratio)
        if ratio > 0.5 or tolerance != case.tolerance:
            print(f"{case}: {ratio:.2f} of {tolerance:g}", flush=True)
    print("| Kernel | Largest error over its tolerance |\n|---|---|")
    print("\n".join(f"| {kernel} | {ratio:.2f} |" for kernel, ratio in worst.items()))
    sys.exit(max(worst.values()) > 1)


if __name__ == "__main__":
    main()
