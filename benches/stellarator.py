"""The tolerance on W7-X, beside BIEST and the package virtual-casing.

Both sides are asked for the same tolerance on the same grid. Both sum directly: our tree would not keep to AVX2.
"""

import os
import subprocess
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import virtual_casing as vc
import zetatrap
from fmm3d import is_held_to_avx2, peers_folder
from geometries import W7X_PERIODS, Array, from_blocks, w7x
from header import ROOT
from timing import Calls, best, call_rows, each_level, error, in_child, setting, table, timed

# Each side has one first call, and the quickest of so many later ones.
LATER_CALLS = 2
# The sides of the grids, on one period, of the points that define the surface and of the targets.
SHAPE_SIDE, TARGET_SIDE = 32, 40
PICTURE = ROOT / "docs/figures/error_time.png"
LARGEST_PLOTTED_ERROR = 1e-3


class Case(NamedTuple):
    """A grid, and the digits that are asked for on it."""

    toroidal: int
    poloidal: int
    digits: int

    @property
    def tolerance(self) -> float:
        """The same digits, as a number."""
        return 10.0**-self.digits


LAYER_CASES = [Case(225, 45, 6), Case(420, 84, 10)]
PLOTTED_CASES = [Case(225, 45, 3), LAYER_CASES[0], Case(320, 64, 8), LAYER_CASES[1]]
CASING_CASES = [Case(72, 192, 6), Case(108, 288, 9)]


def measure(set_up: Callable[[], Callable[[Any], Any]], density: Any, error_of: Callable[[Any], float]) -> Calls:
    """Times a set-up, and calls of what it returns."""
    set_up_time, apply = timed(set_up)
    first, values = timed(partial(apply, density))
    return Calls(set_up_time + first, best(partial(apply, density), runs=LATER_CALLS)[0], error_of(values))


@cache
def layer_problem(case: Case) -> tuple[Array, Array, Array]:
    """The points, the density of biest.cpp, and its double layer by full rows at a hundredth of the tolerance."""
    xyz = w7x(case.toroidal, case.poloidal)
    density = (xyz[..., 0] * xyz[..., 2] / 7).ravel()
    return xyz, density, zetatrap.Operator(zetatrap.Surface(xyz), "dlp", tolerance=case.tolerance / 100) @ density


def biest_calls(case: Case, folder: Path, truth: Array) -> Calls:
    """Runs the build of biest.cpp in a folder."""
    command = [str(part) for part in (folder / "biest", case.toroidal, case.poloidal, case.tolerance, LATER_CALLS)]
    # OpenBLAS picks its kernels as it loads, and Haswell's are for AVX2.
    environment = os.environ | ({"OPENBLAS_CORETYPE": "Haswell"} if is_held_to_avx2() else {})
    *values, first, later = map(float, subprocess.check_output(command, env=environment).split())
    return Calls(first, later, error(np.array(values), truth))


@cache
def double_layers_in(folder: Path, case: Case) -> tuple[Calls, Calls]:
    """Ours, and that of the BIEST in a folder."""
    xyz, density, truth = layer_problem(case)

    def set_up() -> Any:
        return zetatrap.Operator(zetatrap.Surface(xyz), "dlp", tolerance=case.tolerance, compact=True, sum="direct").dot

    return measure(set_up, density, partial(error, want=truth)), biest_calls(case, folder, truth)


def double_layers(case: Case) -> tuple[Calls, Calls]:
    """Those at the present level. The table and the picture share these runs."""
    return double_layers_in(peers_folder(), case)


def tolerance() -> None:
    """The double layer beside BIEST's."""
    table()
    for case in LAYER_CASES:
        runs = each_level(partial(double_layers, case))
        job = f"W7-X double layer, 1e-{case.digits}, compact: speed over BIEST's"
        call_rows(job, runs, f"over all {case.toroidal} × {case.poloidal} nodes")


class CasingProblem(NamedTuple):
    """The package's test on one period, in its own layout."""

    points: Array
    total_field: Array
    external_field: Array


def casing_problem(case: Case) -> CasingProblem:
    """The total field is at the sources, and the external one at the targets."""
    shape = W7X_PERIODS, False, SHAPE_SIDE, SHAPE_SIDE
    points = vc.VirtualCasingTestData.surface_coordinates(*shape, vc.SurfType.W7X_)
    fields = partial(vc.VirtualCasingTestData.magnetic_field_data, *shape, points)
    total = np.add(*fields(case.toroidal, case.poloidal))
    return CasingProblem(np.array(points), total, np.array(fields(TARGET_SIDE, TARGET_SIDE)[0]))


def their_casing(case: Case, problem: CasingProblem) -> Calls:
    """By the package."""
    shape = W7X_PERIODS, False, SHAPE_SIDE, SHAPE_SIDE, list(problem.points)

    def set_up() -> Any:
        peer = vc.VirtualCasing()
        peer.setup(case.digits, *shape, case.toroidal, case.poloidal, TARGET_SIDE, TARGET_SIDE)
        return peer.compute_external_B

    return measure(set_up, list(problem.total_field), lambda values: error(np.array(values), problem.external_field))


def our_casing(case: Case, problem: CasingProblem) -> Calls:
    """By an operator."""
    xyz = from_blocks(problem.points, SHAPE_SIDE, SHAPE_SIDE)
    truth = from_blocks(problem.external_field, TARGET_SIDE, TARGET_SIDE)

    def set_up() -> Any:
        surface = zetatrap.Surface(xyz, periods=W7X_PERIODS, domain="period").resample(
            nu=case.poloidal, nv=case.toroidal
        )
        grid = TARGET_SIDE, TARGET_SIDE
        return zetatrap.Operator(
            surface, "virtual_casing", tolerance=case.tolerance, target_shape=grid, sum="direct"
        ).dot

    return measure(set_up, from_blocks(problem.total_field, case.toroidal, case.poloidal), partial(error, want=truth))


def casings(case: Case, problem: CasingProblem) -> tuple[Calls, Calls]:
    """Ours and the package's. Its wheel has a build for each instruction set, and picks one when it is imported."""
    with setting("VIRTUAL_CASING_ISA", "v3" if is_held_to_avx2() else ""):
        return our_casing(case, problem), in_child(their_casing, case, problem)


def casing() -> None:
    """Virtual casing beside the package of that name."""
    table()
    for case in CASING_CASES:
        runs = each_level(partial(casings, case, casing_problem(case)))
        job = f"virtual casing on W7-X, {case.digits} digits: speed over virtual-casing's"
        call_rows(job, runs, f"over all {TARGET_SIDE} × {TARGET_SIDE} targets")


def draw_curve(axes: Any, name: str, colour: str, seconds: Array, errors: Array) -> None:
    """One library's runs, with its name under the last."""
    is_shown = errors < LARGEST_PLOTTED_ERROR
    axes.loglog(seconds[is_shown], errors[is_shown], "o-", color=colour, linewidth=2)
    style = {"color": colour, "fontweight": "bold", "fontsize": 12, "ha": "center", "va": "top"}
    axes.annotate(name, (seconds[-1], errors[-1]), xytext=(0, -8), textcoords="offset points", **style)


def plot() -> None:
    """The README's picture: error against time, for a first call and for a later one."""
    import matplotlib.pyplot as plt

    ours, theirs = np.array([double_layers(case) for case in PLOTTED_CASES]).transpose(1, 2, 0)
    picture, panels = plt.subplots(1, 2, figsize=(8.4, 4), sharex=True, sharey=True, layout="constrained")
    for name, colour, (first, later, errors) in ("zetatrap", "C0", ours), ("BIEST", "C1", theirs):
        draw_curve(panels[0], name, colour, first, errors)
        draw_curve(panels[1], name, colour, later, errors)
    for axes, title in zip(panels, ("First call, with all set-up", "Each later call"), strict=True):
        axes.set(title=title, xlabel="seconds on one core (left is faster)")
        axes.xaxis.set_major_formatter("{x:g}")
        axes.xaxis.set_minor_formatter("")
        axes.margins(x=0.12)
        axes.grid(alpha=0.3)
    # A decade and a half under the last point leaves room for its name.
    panels[0].set(ylabel="largest relative error", ylim=(min(*ours[2], *theirs[2]) / 30, LARGEST_PLOTTED_ERROR))
    picture.suptitle("A singular integral (the Laplace double layer) over the stellarator W7-X")
    picture.savefig(PICTURE, dpi=110)
    print(f"\n![Error against time on W7-X](figures/{PICTURE.name})", flush=True)
