"""The direct sums of the scalar kernels on the test torus: beside FMM3D's, and for many densities at once.

With all nodes as targets, each pair of nodes serves both of its ends. With a part of the rows it cannot. Our times
include the correction of order 3, which is next to nothing.
"""

from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np
import zetatrap
from fmm3d import fortran
from geometries import Array, torus
from timing import LEVELS, best, each_level, error, flat_nodes, row, smooth_density, table

GRID = 128, 96
KAPPA = 1.42 + 1.11j
# FMM3D leaves out the pairs that are nearer than this.
THRESHOLD = 1e-14
DENSITIES = 16
# Each side has so many runs, in turns, and its best counts.
RUNS = 5
# The turns of two instruction sets, whose jobs last some hundredths of a second.
TURNS = 20
# A part of the rows is one in so many.
PARTS = 4


class Case(NamedTuple):
    """A direct sum."""

    kappa: complex | None
    kernel: str
    has_all_rows: bool

    def __str__(self) -> str:
        equation = "Laplace" if self.kappa is None else "damped Helmholtz" if self.kappa.imag else "Helmholtz"
        layer = "single" if self.kernel == "slp" else "double"
        return f"direct {equation} {layer} layer, {'all' if self.has_all_rows else f'1/{PARTS} of the'} rows"

    def operator(self) -> zetatrap.Operator:
        """Ours."""
        surface = zetatrap.Surface(torus(*GRID))
        rows = None if self.has_all_rows else range(surface.size // PARTS)
        return zetatrap.Operator(surface, self.kernel, kappa=self.kappa, order=3, sum="direct", rows=rows)


def cases(*kappas: complex | None) -> list[Case]:
    """Both layers, both ways."""
    return [Case(*values) for values in product(kappas, ("slp", "dlp"), (True, False))]


def beside_fast_ker(case: Case) -> None:
    """The row of a case, and for Laplace that of our two instruction sets."""
    operator = case.operator()
    targets, sources = operator.shape
    points, normals, areas = flat_nodes(operator.surface)
    density = smooth_density(points, is_complex=case.kappa is not None)
    strengths = density * areas if case.kernel == "slp" else (density * areas)[:, None] * normals
    routine = ("l" if case.kappa is None else "h") + "3ddirect" + ("cp" if case.kernel == "slp" else "dp")
    wavenumber = [] if case.kappa is None else [complex(case.kappa)]

    def peer() -> Array:
        sums = np.zeros(targets, density.dtype)
        fortran(routine, 1, *wavenumber, points, strengths, sources, points, targets, sums, THRESHOLD)
        return sums

    ours, theirs = np.transpose(each_level(partial(best, partial(operator.dot, density), peer, runs=RUNS)))
    difference = error(operator @ density - operator.correction(density), peer())
    detail = f"{targets * sources / ours[0]:.2g} pairs/s; they agree to {difference:.0e}"
    row(f"{case}: speed over FAST_KER's", theirs / ours, detail)
    if case.kappa is None and len(LEVELS) > 1:
        # The instruction sets take turns, so that a busy machine slows both alike.
        ours = np.min([each_level(partial(best, partial(operator.dot, density), runs=2)) for _ in range(TURNS)], (0, 2))
        row(f"{case}: our time over ours with AVX-512", ours / ours[0], "")


def direct() -> None:
    """One density, beside FMM3D's vectorised kernels."""
    table()
    for case in cases(None, KAPPA, KAPPA.real):
        beside_fast_ker(case)


def densities() -> None:
    """Many Helmholtz densities in one product, beside one."""
    table()
    for case in cases(KAPPA, KAPPA.real):
        operator = case.operator()
        shifts = np.arange(DENSITIES).reshape(-1, 1, 1, 1)
        stack = smooth_density(operator.surface.points + shifts, is_complex=True)
        times = each_level(partial(best, partial(operator.dot, stack[0]), partial(operator.dot, stack), runs=RUNS))
        detail = f"{times[0][1]:.2f} s against {times[0][0]:.3f} s"
        row(f"{case}: time for {DENSITIES} densities over one", [many / one for one, many in times], detail)
