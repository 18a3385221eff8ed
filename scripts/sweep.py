"""Measures the margin that each kernel has under a tolerance, on sharp shapes and coarse grids.

Usage: sweep.py [--sample COUNT] [KERNEL...]. It prints each kernel's largest error over its tolerance, and every case
above a half; it fails if any is above 1. With ZT_BOUNDARIES naming a folder of Fourier modes, those shapes join in.

An error is the max over all nodes, and the larger of two: that of an identity which holds exactly on the interpolated
surface, where the kernel has one; and for a random density, the difference from a tolerance a hundred times tighter.
"""

import argparse
import os
import random
import re
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import product
from pathlib import Path

import binding as zt
import numpy as np

TOLERANCES = [1e-3, 1e-4, 1e-6, 1e-7, 1e-8, 1e-10]
GRIDS = [(16, 16), (20, 20), (24, 32), (32, 23)]
KERNELS: dict[str, tuple[int, complex | None]] = {
    "slp": (zt.SLP, None),
    "dlp": (zt.DLP, None),
    "slpn": (zt.SLPN, None),
    "dlpn": (zt.DLPN, None),
    "gradient": (zt.GRADIENT, None),
    "stokes_slp": (zt.STOKES_SLP, None),
    "stokes_dlp": (zt.STOKES_DLP, None),
    "traction": (zt.TRACTION, None),
    "biot_savart": (zt.BIOT_SAVART, None),
    "casing": (zt.CASING, None),
    "curl_curl": (zt.CURL_CURL, 2 + 0.5j),
    "elastic_slp": (zt.ELASTIC_SLP, None),
    "elastic_dlp": (zt.ELASTIC_DLP, None),
    "elastic_traction": (zt.ELASTIC_TRACTION, None),
    "helmholtz_dlp": (zt.DLP, 2 + 0.5j),
    "helmholtz_dlpn": (zt.DLPN, 2 + 0.5j),
    "damped_slp": (zt.SLP, 40 + 100j),
    "damped_dlpn": (zt.DLPN, 100j),
}
# The targets of the potential on the surface, which takes a dozen rows for each.
POTENTIAL_TARGETS = 150


def turning_ellipse(axes: tuple[float, float], half_turns: int, nu: int, nv: int) -> zt.Handle:
    """An ellipse that turns as it goes round the unit circle; nv counts the rows of half a period."""
    mean, half_difference = (axes[0] + axes[1]) / 2, (axes[0] - axes[1]) / 2
    # R - 1 + iZ = (a cos θ + i b sin θ) exp(i half_turns φ/2), with θ counted from the horizontal.
    modes: list[list[float]] = [[0, 0, 1, 0], [1, 0, mean, mean], [1, half_turns, half_difference, -half_difference]]
    return from_modes(np.array([[half_turns, *mode, 0, 0] for mode in modes], float), nu, nv)


def from_modes(table: zt.Array, nu: int, nv: int) -> zt.Handle:
    """Half a period, or a whole one if there is no symmetry, from rows of periods, xm, xn, rmnc, zmns, rmns, zmnc."""
    periods, *columns = table.T.copy()
    domain = 2 if table[:, 5:].any() else 3
    return zt.Handle("surface", "surface_create_fourier", nu, nv, len(table), *columns, int(periods[0]), domain)


def boundaries() -> dict[str, Callable[[int, int], zt.Handle]]:
    """The real shapes, if there is a folder of them."""
    files = sorted(Path(os.environ["ZT_BOUNDARIES"]).glob("*.csv")) if os.environ.get("ZT_BOUNDARIES") else []
    return {file.stem: partial(from_modes, np.loadtxt(file, delimiter=",", skiprows=1)) for file in files}


FORMULAS: dict[str, Callable[[int, int], zt.Handle]] = {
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


def identities(kernel: int, points: zt.Array) -> Iterator[tuple[zt.Array, float]]:
    """Densities that any grid holds exactly, with the multiple of each that is its direct value."""
    x, y, _ = points.T
    if kernel in (zt.DLP, zt.DLPN):
        yield np.ones(len(points)), -0.5 if kernel == zt.DLP else 0.0
    if kernel in (zt.STOKES_DLP, zt.ELASTIC_DLP):
        yield np.stack([-y, x, np.ones_like(x)], axis=1).ravel(), -0.5
    if kernel == zt.CASING:
        yield np.tile([0.0, 0.0, 1.0], len(points)), 1.0


def held(job: Callable[[float], zt.Array], tolerance: float, limits: int = 1) -> tuple[zt.Array, float]:
    """A result and its tolerance: the one given, or else the one that a refusal names, for so many limits in turn."""
    try:
        return job(tolerance), tolerance
    except RuntimeError as refusal:
        named = re.search(r"(\S+) can be reached", str(refusal))
        if not named or named[1] == "tolerance" or limits == 0:
            raise
        return held(job, float(named[1]), limits - 1)


def margin(case: Case) -> tuple[float, float]:
    """The largest error over the tolerance, and that tolerance, which a refusal may have raised."""
    shape = (FORMULAS | boundaries())[case.shape](*case.grid)
    kernel, kappa = KERNELS[case.kernel]
    points, normals, _ = zt.nodes(shape)
    exact = list(identities(kernel, points)) if kappa is None else []
    vector = kernel >= zt.STOKES_SLP
    rough = np.random.default_rng(1).uniform(-1, 1, (points.size if vector else len(points), 2)) @ [1, 1j * bool(kappa)]
    densities = [rough if kappa else rough.real] + [density for density, _ in exact]
    # The rigid motion and the field along z are odd.
    settings = {"parity": 2 if vector else 1, "poisson": 0.3}

    def apply(tolerance: float) -> zt.Array:
        op = zt.operator(shape, [kernel], kappa, tolerance=tolerance, **settings)
        return np.array([zt.apply(op, density) for density in densities])

    results, tolerance = held(apply, case.tolerance)
    reference, tighter = held(apply, max(tolerance / 100, 1e-12))
    truths = [reference[0] if tighter <= tolerance / 10 else results[0]] + [factor * d for d, factor in exact]
    worst = max(error(*triple) / tolerance for triple in zip(results, truths, densities, strict=True))

    chosen = np.random.default_rng(2).permutation(len(points))[:POTENTIAL_TARGETS]
    for density, factor in exact:
        at = partial(zt.potential, shape, kernel, density, points[chosen], normals[chosen], side=2, **settings)
        # Round-off limits a potential twice: in the surface's points, and at its targets.
        inside, allowed = held(lambda asked, at=at: at(tolerance=asked), case.tolerance, 2)  # type: ignore[misc]
        jump = {zt.DLP: -0.5, zt.STOKES_DLP: -0.5, zt.ELASTIC_DLP: -0.5}.get(kernel, 0.0)
        truth = (factor + jump) * density.reshape(len(points), -1)[chosen].ravel()
        worst = max(worst, error(inside, truth, density) / allowed)
    return worst, tolerance


def error(result: zt.Array, truth: zt.Array, density: zt.Array) -> float:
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
