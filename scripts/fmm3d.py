"""FMM3D's vectorised build, which `scripts/setup.sh` makes, and the callback that hands it zetatrap's sums."""

import ctypes
from typing import Any

import numpy as np
from header import ROOT

FAST = ctypes.CDLL(str(ROOT / ".peers/fmm3dpy-2.1.0/lib/libfmm3d.so"))
POINTER, INDEX = ctypes.c_void_p, ctypes.c_int64
SUM = ctypes.CFUNCTYPE(
    ctypes.c_int32, POINTER, ctypes.c_int32, *[POINTER] * 3, INDEX, *[POINTER] * 3, INDEX, POINTER, POINTER
)


def fortran(name: str, *arguments: Any) -> None:
    """Calls a routine, with every argument by address; Python's int is FMM3D 2's 64-bit integer."""
    arrays = [a if isinstance(a, np.ndarray) else np.array([a]) for a in arguments]
    getattr(FAST, name + "_")(*(POINTER(a.ctypes.data) for a in arrays))


class Context(ctypes.Structure):
    """zt_fmm3d."""

    _fields_ = [("precision", ctypes.c_double), ("scale", ctypes.c_double), ("integer_bits", ctypes.c_int32)]


def callback(precision: float) -> Any:
    """zt_fmm3d_sum as a zt_sum_callback that brings its own context."""
    fast_sum = SUM(("zt_fmm3d_sum", ctypes.CDLL(str(ROOT / ".peers/zetatrap_fmm3d.so"))))
    context = Context(precision)
    return SUM(lambda _, *request: fast_sum(ctypes.addressof(context), *request))
