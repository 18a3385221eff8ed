"""What the solver costs beside one operator, and its gradient beside its values."""

from functools import partial
from typing import Any

import numpy as np
import zetatrap
from geometries import Boundary, boundaries, torus
from timing import LEVELS, best, figure, flat_nodes, row, table

HALF_PERIOD_GRID = 32, 32
TORUS_GRID = 96, 48
TOLERANCE = 1e-8


def boundary_row(name: str, boundary: Boundary) -> None:
    """A solve and the gradient on the boundary beside one compact double layer. A new surface remembers no set-up."""
    surface = boundary(*HALF_PERIOD_GRID)
    data = (surface.points * [1, 1, -2] * surface.normals).sum(axis=-1)

    def solve() -> None:
        zetatrap.solve(boundary(*HALF_PERIOD_GRID), "interior_neumann", data, tolerance=TOLERANCE).boundary()

    def double_layer() -> None:
        zetatrap.Operator(boundary(*HALF_PERIOD_GRID), "dlp", tolerance=TOLERANCE, compact=True).dot(data)

    whole, one = best(solve, double_layer, runs=2)
    job = f"Neumann solve and boundary gradient on {name}: time over one compact double layer"
    row(job, [whole / one], f"{figure(whole)} s; {surface.size} nodes on half a period, {TOLERANCE:g}")


def gradient_row(name: str, problem: Any, kappa: complex | None) -> None:
    """The gradient beside the values, at points from a fifth of a cell inside the test torus on."""
    surface = zetatrap.Surface(torus(*TORUS_GRID))
    points, normals, _ = flat_nodes(surface)
    solution = zetatrap.solve(surface, problem, normals[:, 2], kappa=kappa, order=7)
    targets = (points - np.linspace(0.01, 0.3, len(points))[:, None] * normals)[::3]
    values, gradient = best(partial(solution, targets), partial(solution.gradient, targets), runs=2)
    detail = f"{figure(gradient)} s; {len(targets)} points inside {surface.size} nodes"
    row(f"time of a solution's gradient over its values, {name}", [gradient / values], detail)


def solver() -> None:
    """The rows on real shapes need their modes in the folder that ZT_BOUNDARIES names."""
    table(LEVELS[:1])
    for name, boundary in boundaries().items():
        if name in ("li383", "qa", "qi_nfp3"):
            boundary_row(name, boundary)
    gradient_row("Neumann", "interior_neumann", None)
    gradient_row("Dirichlet", "interior_dirichlet", None)
    gradient_row("Helmholtz Dirichlet", "interior_dirichlet", 2 + 0.5j)
