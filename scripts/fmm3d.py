"""FMM3D's vectorised builds, which `scripts/setup.sh` makes, and the C callback that hands it zetatrap's sums."""

import ctypes
import os
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import zetatrap
from geometries import Array
from header import ROOT, read_header

PEERS = ROOT / ".peers"
CONSTANTS = read_header().constants


def is_held_to_avx2() -> bool:
    """Whether zetatrap is, so that its peers must be too."""
    return os.environ.get("ZT_SIMD") == "avx2"


def peers_folder() -> Path:
    """Where the peers lie that are built for the instruction set that zetatrap now uses."""
    return PEERS / "avx2" if is_held_to_avx2() else PEERS


@cache
def library(path: Path) -> ctypes.CDLL:
    """A shared library that keeps its symbols to itself, so that two builds of it can serve one process."""
    return ctypes.CDLL(str(path), ctypes.RTLD_LOCAL)


def fortran(name: str, *arguments: Any) -> None:
    """Calls a routine, with every argument by address; Python's int is FMM3D 2's 64-bit integer."""
    arrays = [a if isinstance(a, np.ndarray) else np.array([a]) for a in arguments]
    routine = getattr(library(peers_folder() / "fmm3dpy-2.1.0/lib/libfmm3d.so"), name + "_")
    routine(*map(address, arrays))


def address(array: Array) -> ctypes.c_void_p:
    """A pointer to the numbers of a contiguous array, which keeps it alive."""
    assert array.flags.c_contiguous
    return array.ctypes.data_as(ctypes.c_void_p)


class Context(ctypes.Structure):
    """zt_fmm3d."""

    _fields_ = [("precision", ctypes.c_double), ("scale", ctypes.c_double), ("integer_bits", ctypes.c_int32)]


def callback(precision: float) -> Callable[[zetatrap.SumRequest], Array]:
    """zt_fmm3d_sum, on the native build, as the `sum` of a scalar operator or of a solver."""
    context = Context(precision)

    def far_sum(request: zetatrap.SumRequest) -> Array:
        numbers = request.strengths.dtype
        kernels = np.array([CONSTANTS["ZT_KERNEL_" + name.upper()] for name in request.terms], np.int32)
        coefficients = np.array(list(request.terms.values()), numbers)
        kappa = None if request.kappa is None else address(np.array([request.kappa], complex))
        sources = map(address, (request.points, request.normals, request.strengths))
        out = np.zeros(len(request.targets), numbers)
        status = library(PEERS / "zetatrap_fmm3d.so").zt_fmm3d_sum(
            ctypes.byref(context),
            *(len(kernels), address(kernels), address(coefficients), kappa),
            *(ctypes.c_int64(len(request.points)), *sources),
            *(ctypes.c_int64(len(out)), address(request.targets.astype(np.int64)), address(out)),
        )
        if status:
            raise RuntimeError(f"zt_fmm3d_sum failed with the status {status}")
        return out

    return far_sum
