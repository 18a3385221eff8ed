"""Runs the benchmarks that are named, or all of them, and prints the tables of docs/performance.md."""

import sys
from collections.abc import Callable

import memory
import plain
import solver
import spheres
import stellarator
import tree
import vectors
from timing import LEVELS

JOBS: list[Callable[[], None]] = [plain.epstein, plain.weights, plain.correction, plain.direct, plain.threads]
JOBS += [
    plain.scaling,
    vectors.vectors,
    stellarator.tolerance,
    stellarator.casing,
    memory.memory,
    solver.solver,
    spheres.ellipsoid,
    spheres.packings,
    tree.tree,
    tree.tree_scaling,
    tree.crowd,
    plain.crossover,
    stellarator.plot,
]

if __name__ == "__main__":
    by_name = {job.__name__: job for job in JOBS}
    if not set(sys.argv[1:]) <= set(by_name):
        sys.exit("usage: bench.sh [" + " | ".join(by_name) + "]...")
    print(f"| Job | Target | {' | '.join(LEVELS)} | At {LEVELS[0]} |\n|---|---|{'---|' * len(LEVELS)}---|")
    for name in sys.argv[1:] or by_name:
        by_name[name]()
