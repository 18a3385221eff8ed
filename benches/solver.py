"""What the solver costs beside one operator, and its gradient beside its values."""

import os
from functools import partial
from pathlib import Path

import binding as zt
import numpy as np
from timing import each_level, row, timed

INTERIOR_NEUMANN = 4


def boundary_job(modes: Path) -> float:
    """The time of a solve and of the gradient on the boundary, over that of one compact double layer."""
    periods, *columns = np.loadtxt(modes, delimiter=",", skiprows=1).T.copy()
    shapes = [
        zt.Handle("surface", "surface_create_fourier", 32, 32, len(periods), *columns, int(periods[0]), 3) for _ in "ab"
    ]
    points, normals, _ = zt.nodes(shapes[0])
    data = (points * [1, 1, -2] * normals).sum(axis=1)

    def job() -> None:
        solution = zt.Handle("solution", "solve", shapes[0], INTERIOR_NEUMANN, None, zt.options(tolerance=1e-8), data)
        zt.call("solution_boundary", solution, None, None, np.zeros_like(points))

    return timed(job)[0] / timed(lambda: zt.apply(zt.operator(shapes[1], [zt.DLP], tolerance=1e-8, compact=1), data))[0]


def gradient_job(problem: int, kappa: complex | None) -> float:
    """The time of the gradient over that of the values, at points from a fifth of a cell inside the test torus on."""
    shape = zt.surface(zt.torus(96, 48))
    points, normals, _ = zt.nodes(shape)
    data = normals[:, 2].astype(float if kappa is None else complex)
    solution = zt.Handle("solution", "solve", shape, problem, zt.wavenumber(kappa), zt.options(order=7), data)
    targets = (points - np.linspace(0.01, 0.3, len(points))[:, None] * normals)[::3].copy()
    out = np.zeros(targets.size, data.dtype)
    values, gradient = (
        timed(partial(zt.call, name, solution, len(targets), targets, out))[0]
        for name in ("solution_evaluate", "solution_gradient")
    )
    return gradient / values


def solver() -> None:
    """The rows of the table. Those on real shapes need their modes in the folder that ZT_BOUNDARIES names."""
    for name in "li383", "qa", "qi_nfp3":
        modes = Path(os.environ.get("ZT_BOUNDARIES", "")) / f"{name}.csv"
        if modes.exists():
            job = f"Neumann solve and boundary gradient on {name}: time over one compact double layer"
            row(job, "<= 10", each_level(partial(boundary_job, modes)), "32 × 32 a half period, 1e-8")
    for name, problem, kappa in ("Neumann", 4, None), ("Dirichlet", 3, None), ("Helmholtz Dirichlet", 3, 2 + 0.5j):
        job = f"a solution's gradient over its values, {name}"
        row(job, "<= 2", each_level(partial(gradient_job, problem, kappa)), "1536 points inside 96 × 48 nodes")
