"""Runs the benchmarks that are named, or all of them, and prints the tables of docs/performance.md.

The time that each took goes to the standard error.
"""

import sys
from collections.abc import Callable

import memory
import plain
import solver
import spheres
import stellarator
import sums
import tree
import vectors
from timing import timed

JOBS: list[Callable[[], None]] = [
    plain.epstein,
    plain.weights,
    plain.correction,
    plain.threads,
    plain.scaling,
    sums.direct,
    sums.densities,
    vectors.vectors,
    stellarator.tolerance,
    stellarator.plot,
    stellarator.casing,
    memory.memory,
    solver.solver,
    spheres.ellipsoid,
    spheres.packings,
    tree.tree,
    tree.tree_scaling,
    tree.crossover,
    tree.crowd,
]


def main(names: list[str]) -> None:
    """Runs the jobs in the order given."""
    by_name = {job.__name__: job for job in JOBS}
    if not set(names) <= set(by_name):
        sys.exit("usage: bench.sh [" + " | ".join(by_name) + "]...")
    for name in names or by_name:
        print(f"{name} took {timed(by_name[name])[0]:.0f} s", file=sys.stderr, flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
