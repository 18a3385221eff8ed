"""Peak memory of compact operators. Each job runs in a process of its own, as `memory.py JOB ARGUMENT...`."""

import os
import resource
import subprocess
import sys
from pathlib import Path

import binding as zt
import numpy as np
from timing import LEVELS, row

SIDE = 64


def million() -> None:
    """The double layer's correction on a million nodes of the test torus."""
    op = zt.operator(zt.surface(zt.torus(1000, 1000)), [zt.DLP], tolerance=1e-6, compact=1)
    ones = np.ones(10**6)
    zt.call("operator_apply_correction", op, 1, ones, np.zeros_like(ones))


def casing(side: str, modes: str, digits: str) -> None:
    """Virtual casing of a toroidal field on half a period, by us or by the package."""
    periods, *columns = np.loadtxt(modes, delimiter=",", skiprows=1).T.copy()
    shape = zt.Handle("surface", "surface_create_fourier", SIDE, SIDE, len(periods), *columns, int(periods[0]), 3)
    points = zt.nodes(shape)[0]
    field = np.cross([0, 0, 1], points) / (points[:, :2] ** 2).sum(axis=1, keepdims=True)
    if side == "ours":
        zt.apply(zt.operator(shape, [zt.CASING], tolerance=10.0 ** -int(digits), compact=1), field.ravel())
        return
    import virtual_casing as vc

    peer = vc.VirtualCasing()
    peer.setup(int(digits), int(periods[0]), True, SIDE, SIDE, list(points.T.ravel()), SIDE, SIDE, SIDE, SIDE)
    peer.compute_external_B(list(field.T.ravel()))


def peak(*job: str) -> float:
    """In megabytes."""
    return float(subprocess.run([sys.executable, __file__, *job], capture_output=True, check=True).stdout.split()[-1])


def memory() -> None:
    """The rows of the table. Those on qa need its modes in the folder that ZT_BOUNDARIES names."""
    megabytes = peak("million")
    row("peak MB, a million nodes, compact, 1e-6", "<= 1500", [megabytes] * len(LEVELS), "the whole process")
    modes = Path(os.environ.get("ZT_BOUNDARIES", "")) / "qa.csv"
    for digits in ("6", "9") if modes.exists() else ():
        ours, theirs = (peak("casing", side, str(modes), digits) for side in ("ours", "theirs"))
        job = f"virtual casing on qa, 64 × 64, {digits} digits: peak memory over virtual-casing's"
        row(job, "<= 1", [ours / theirs] * len(LEVELS), f"{ours:.0f} MB against {theirs:.0f} MB")


if __name__ == "__main__":
    if sys.argv[1] == "million":
        million()
    else:
        casing(*sys.argv[2:])
    print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000)
