"""The clocks, the gauge of memory and the tables of the benchmarks."""

import ctypes
import multiprocessing
import os
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import numpy as np
import zetatrap
from fmm3d import address, library, peers_folder
from geometries import Array

T = TypeVar("T")
# The best instruction set of this machine, and AVX2 if that is another.
LEVELS: list[str] = [zetatrap.simd_level()]
LEVELS += ["avx2"] if LEVELS == ["avx512"] else []
LEVEL_NAMES = {"avx512": "AVX-512", "avx2": "AVX2", "neon": "NEON", "scalar": "Scalar"}
# The digits that may be asked of each side when both are tuned. FMM3D's error moves in steps of several decades.
OUR_DIGITS = [halves / 2 for halves in range(6, 25)]
FMM3D_DIGITS = range(1, 15)


class Calls(NamedTuple):
    """The seconds of a first call with all its set-up, those of a later one, and the error."""

    first: float
    later: float
    error: float


def timed(job: Callable[[], T]) -> tuple[float, T]:
    """The seconds of one run, and its result."""
    start = time.perf_counter()
    result = job()
    return time.perf_counter() - start, result


def best(*jobs: Callable[[], Any], runs: int = 5) -> list[float]:
    """The shortest time of each job. They take turns, so that a busy machine slows all alike."""
    return list(np.min([[timed(job)[0] for job in jobs] for _ in range(runs)], axis=0))


def fewest_digits(error_at: Callable[[float], float], goal: float, allowed: Sequence[float]) -> float:
    """The fewest digits to ask for that bring the error down to a goal. `error_at` should remember its results."""
    # Both our tree and FMM3D give about a digit and a half more than they are asked for.
    place = int(np.abs(np.array(allowed) + np.log10(goal) + 1.5).argmin())
    while error_at(allowed[place]) > goal and place + 1 < len(allowed):
        place += 1
    while place > 0 and error_at(allowed[place - 1]) <= goal:
        place -= 1
    return allowed[place]


@contextmanager
def setting(name: str, value: str) -> Iterator[None]:
    """Sets an environment variable for a while."""
    before = os.environ.get(name)
    os.environ[name] = value
    try:
        yield
    finally:
        if before is None:
            del os.environ[name]
        else:
            os.environ[name] = before


def on_threads(count: int, job: Callable[[], object]) -> None:
    """Runs a job of the package or of the C library."""
    with setting("ZT_NUM_THREADS", str(count)):
        job()


def each_level(job: Callable[[], T]) -> list[T]:
    """The results of a job at each of LEVELS. The peers follow ZT_SIMD too, by `fmm3d.peers_folder`."""
    results = [job()]
    for level in LEVELS[1:]:
        with setting("ZT_SIMD", level):
            results.append(job())
    return results


def yardstick(name: str, count: int, *arrays: Array) -> None:
    """Calls a function of yardsticks.c, in the build for the present level."""
    getattr(library(peers_folder() / "yardsticks.so"), name)(ctypes.c_int64(count), *map(address, arrays))


def in_child(job: Callable[..., T], *arguments: Any) -> T:
    """The result of a job in a new process, which has this one's environment and none of its memory."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as child:
        return child.submit(job, *arguments).result()


class Peak:
    """The most memory that the process holds beyond what it held when this was made. A new one resets the others."""

    def __init__(self) -> None:
        ctypes.CDLL(None).malloc_trim(0)
        # This sets VmHWM back to VmRSS.
        Path("/proc/self/clear_refs").write_text("5")
        self._start = self._high_water()

    def bytes(self) -> int:
        """The peak so far."""
        return self._high_water() - self._start

    @staticmethod
    def _high_water() -> int:
        lines = Path("/proc/self/status").read_text().splitlines()
        return next(1024 * int(line.split()[1]) for line in lines if line.startswith("VmHWM"))


def smooth_density(points: Array, is_vector: bool = False, is_complex: bool = False) -> Array:
    """A density at points[..., 3] that is smooth and not constant."""
    fields = np.cos(points + 2 * np.roll(points, 1, axis=-1)) + 0.5
    if is_complex:
        fields = fields + 1j * np.roll(fields, -1, axis=-1)
    return fields if is_vector else fields[..., 0].copy()


def flat_nodes(surface: zetatrap.Surface) -> tuple[Array, Array, Array]:
    """Points, normals and areas, with all nodes along the first axis."""
    return surface.points.reshape(-1, 3), surface.normals.reshape(-1, 3), surface.areas.ravel()


def error(got: Array, want: Array) -> float:
    """The max error over the max value."""
    assert got.shape == want.shape
    return float(np.abs(got - want).max() / np.abs(want).max())


def figure(value: float) -> str:
    """Three digits, with no exponent."""
    return np.format_float_positional(value, precision=3, fractional=False, trim="-")


def cells(*texts: str) -> None:
    """Prints a line of a table."""
    print(f"| {' | '.join(texts)} |", flush=True)


def heading(*titles: str) -> None:
    """Starts a table."""
    print()
    cells(*titles)
    print("|---" * len(titles) + "|", flush=True)


def table(levels: Sequence[str] = LEVELS) -> None:
    """Starts a table of `row`s, with a column for each of some levels."""
    names = [LEVEL_NAMES[level] for level in levels]
    heading("Job", *names, f"With {names[0]}" if len(names) > 1 else "Detail")


def row(job: str, figures: Sequence[float | None], detail: str) -> None:
    """A line with a figure, or None, for each level of its table."""
    cells(job, *("" if value is None else figure(value) for value in figures), detail)


def call_rows(job: str, runs: Sequence[tuple[Calls, Calls]], note: str) -> None:
    """Our speed over a peer's at a first and at a later call, from our run and the peer's at each level."""
    ours, theirs = runs[0]
    errors = f"errors {ours.error:.1e} and {theirs.error:.1e} {note}"
    firsts = [peer.first / own.first for own, peer in runs]
    laters = [peer.later / own.later for own, peer in runs]
    row(f"{job}, first call", firsts, f"{figure(ours.first)} s against {figure(theirs.first)} s; {errors}")
    row(f"{job}, later call", laters, f"{figure(ours.later)} s against {figure(theirs.later)} s")
