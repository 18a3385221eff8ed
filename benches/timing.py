"""Clocks and the report of the benchmarks."""

import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from binding import LIBRARY, Array

T = TypeVar("T")
# The best instruction set of this machine, and AVX2 if that is another.
LEVELS: list[str] = [LIBRARY.zt_simd_level().decode()]
LEVELS += ["avx2"] if LEVELS == ["avx512"] else []


def timed(job: Callable[[], T]) -> tuple[float, T]:
    """The seconds of one run, and its result."""
    start = time.perf_counter()
    result = job()
    return time.perf_counter() - start, result


def best(*jobs: Callable[[], Any], runs: int = 7) -> list[float]:
    """The shortest time of each job. They take turns, so that a busy machine slows all alike."""
    return list(np.min([[timed(job)[0] for job in jobs] for _ in range(runs)], axis=0))


@contextmanager
def setting(name: str, value: str) -> Iterator[None]:
    """Sets an environment variable for a while."""
    before = os.environ.get(name, "")
    os.environ[name] = value
    try:
        yield
    finally:
        os.environ[name] = before


def each_level(job: Callable[[], T]) -> list[T]:
    """The results of a job at each of LEVELS."""
    results = []
    for level in LEVELS:
        with setting("ZT_SIMD", level):
            results.append(job())
    return results


def resident(field: str) -> int:
    """A figure of this process's memory, in bytes."""
    lines = Path("/proc/self/status").read_text().splitlines()
    return next(1024 * int(line.split()[1]) for line in lines if line.startswith(field))


def peak_megabytes() -> float:
    """The most memory that this process has held. Unlike getrusage, it does not count its parent's."""
    return resident("VmHWM") / 2**20


def error(got: Array, want: Array) -> float:
    """The max error over the max value."""
    return float(np.abs(got - want).max() / np.abs(want).max())


def row(job: str, target: str, figures: list[float], detail: str) -> None:
    """One line of the table. The target is '>= x' or '<= x'; a figure that misses it is marked."""
    met = [f >= float(target[3:]) if target[0] == ">" else f <= float(target[3:]) for f in figures]
    cells = [f"{f:.3g}" + ("" if ok else " (short)") for f, ok in zip(figures, met, strict=True)]
    cells += [""] * (len(LEVELS) - len(cells))
    print(f"| {job} | {target.replace('>=', '≥').replace('<=', '≤')} | {' | '.join(cells)} | {detail} |", flush=True)
