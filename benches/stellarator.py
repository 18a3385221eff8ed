"""Benchmarks of the tolerance option on W7-X, beside BIEST and the package virtual-casing."""

import subprocess
from collections.abc import Callable
from functools import partial
from typing import Any

import binding as zt
import numpy as np
import virtual_casing as vc
from header import ROOT
from timing import best, each_level, error, row, timed

Run = tuple[float, float, float]


def run_biest(toroidal: int, poloidal: int, tolerance: float) -> tuple[zt.Array, Run]:
    """D[x z/7]; and set-up plus first apply, next apply, and the error of D[1]."""
    command = [str(ROOT / ".peers/biest"), str(toroidal), str(poloidal), str(tolerance)]
    *values, first, later, wrong = map(float, subprocess.run(command, capture_output=True, check=True).stdout.split())
    return np.array(values), (first, later, wrong)


def double_layer(xyz: zt.Array, **settings: Any) -> Run:
    """The same three figures of ours, from points."""
    ones = np.ones(xyz.size // 3)
    setup, op = timed(lambda: zt.operator(zt.surface(xyz), [zt.DLP], **settings))
    first, values = timed(lambda: zt.apply(op, ones))
    return setup + first, best(lambda: zt.apply(op, ones), runs=2)[0], float(np.abs(values + 0.5).max())


def compare(job: str, theirs: Run, eps: float, ours: Callable[[float], Run], later_target: str) -> None:
    """Two rows of the table, at the loosest of a few tolerances whose error is no larger than the peer's."""
    same = ours(eps)
    ladder = [factor * eps for factor in (20, 10, 5, 2, 1, 0.5, 0.2)]
    chosen = next(asked for asked in ladder if ours(asked)[2] <= 0.95 * theirs[2])
    runs = each_level(partial(ours, chosen))
    for k, (name, target) in enumerate([("first call", ">= 5"), ("later call", later_target)]):
        detail = f"{runs[0][k]:.2f} s against {theirs[k]:.2f} s; errors {runs[0][2]:.1e} and {theirs[2]:.1e}, asking "
        detail += f"for {chosen:g}. Asking for {eps:g}: {theirs[k] / same[k]:.1f} times, error {same[2]:.0e}"
        row(f"{job}, {name}", target, [theirs[k] / run[k] for run in runs], detail)


def tolerance_case(toroidal: int, poloidal: int, eps: float) -> None:
    """Both sides are asked for the same tolerance. The errors are on one field period, against a tighter one."""
    xyz = zt.w7x(toroidal, poloidal)
    density = (xyz[..., 0] * xyz[..., 2] / 7).ravel()
    checked = len(density) // 5
    truth = zt.apply(zt.operator(zt.surface(xyz), [zt.DLP], tolerance=eps / 100, rows=(0, checked)), density)

    def ours() -> Run:
        setup, op = timed(lambda: zt.operator(zt.surface(xyz), [zt.DLP], tolerance=eps, compact=1))
        first, values = timed(lambda: zt.apply(op, density))
        return setup + first, best(lambda: zt.apply(op, density), runs=2)[0], np.abs(values[:checked] - truth).max()

    values, theirs = run_biest(toroidal, poloidal, eps)
    runs = each_level(ours)
    errors = f"errors {runs[0][2]:.1e} and {np.abs(values[:checked] - truth).max():.1e}"
    for k, (name, target) in enumerate([("first call", ">= 10"), ("later call", ">= 4")]):
        job = f"W7-X double layer, {eps:g}, compact: speed over BIEST's, {name}"
        row(
            job, target, [theirs[k] / run[k] for run in runs], f"{runs[0][k]:.2f} s against {theirs[k]:.2f} s; {errors}"
        )


def tolerance() -> None:
    """The double layer beside BIEST's, on the same grid."""
    tolerance_case(225, 45, 1e-6)
    tolerance_case(420, 84, 1e-10)


def casing_case(digits: int, toroidal: int, poloidal: int) -> None:
    """One field period of sources, and 40 x 40 targets."""
    data = vc.VirtualCasingTestData
    blocks = data.surface_coordinates(5, False, 32, 32, vc.SurfType.W7X_)
    field = np.add(*data.magnetic_field_data(5, False, 32, 32, blocks, toroidal, poloidal))
    truth = np.array(data.magnetic_field_data(5, False, 32, 32, blocks, 40, 40)[0])
    peer, listed = vc.VirtualCasing(), list(field)
    setup = timed(lambda: peer.setup(digits, 5, False, 32, 32, blocks, toroidal, poloidal, 40, 40))[0]
    (first, values), (later, _) = (timed(lambda: peer.compute_external_B(listed)) for _ in range(2))
    xyz, total = zt.from_blocks(blocks, 32, 32), zt.from_blocks(list(field), toroidal, poloidal)

    def build(asked: float) -> zt.Handle:
        shape = zt.Handle("surface", "surface_resample", zt.period(xyz, 5), poloidal, toroidal)
        return zt.operator(shape, [zt.CASING], tolerance=asked, target_grid=(40, 40))

    def ours(asked: float) -> Run:
        setup, op = timed(partial(build, asked))
        first, values = timed(lambda: zt.apply(op, total))
        return (
            setup + first,
            best(lambda: zt.apply(op, total), runs=2)[0],
            error(values, zt.from_blocks(list(truth), 40, 40).ravel()),
        )

    theirs = setup + first, later, error(np.array(values), truth)
    compare(f"virtual casing, {digits} digits: speed over virtual-casing's", theirs, 10.0**-digits, ours, ">= 5")


def casing() -> None:
    """Virtual casing beside the package of that name."""
    casing_case(6, 72, 192)
    casing_case(9, 108, 288)


def plot() -> None:
    """Error against time, for each order, for the tolerance option and for BIEST."""
    import matplotlib.pyplot as plt

    _, axes = plt.subplots(figsize=(7, 4.6), layout="constrained")
    curves = {
        f"order {q}": [double_layer(zt.w7x(5 * n, n), order=q) for n in (32, 45, 64, 90, 128)] for q in (3, 5, 7, 9, 11)
    }
    cases = (225, 45, 1e-3), (225, 45, 1e-6), (320, 64, 1e-8), (420, 84, 1e-10)
    curves["tolerance"] = [double_layer(zt.w7x(t, p), tolerance=eps) for t, p, eps in cases]
    curves["BIEST"] = [run_biest(*case)[1] for case in cases]
    for name, runs in curves.items():
        style = {"tolerance": "ko-", "BIEST": "ko--"}.get(name, "o-")
        axes.loglog([run[0] for run in runs], [run[2] for run in runs], style, ms=4, label=name)
    axes.set(
        xlabel="set-up and first apply, s (one thread)", ylabel="max error of D[1]", title="The double layer on W7-X"
    )
    axes.grid(alpha=0.3)
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    plt.savefig(ROOT / "docs/figures/error_time.png", dpi=110)
