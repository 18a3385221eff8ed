"""FMM3D's vectorised build, which `scripts/setup.sh` makes, and the callback that hands it zetatrap's sums."""

import ctypes
from typing import Any

import numpy as np
from binding import DLP, SLP, SLPN, Array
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


def view(address: int, count: int, kind: Any) -> Array:
    """The caller's memory as an array."""
    size = count * np.dtype(kind).itemsize
    return np.frombuffer((ctypes.c_char * size).from_address(address), kind)


def callback(precision: float) -> Any:
    """A zt_sum_callback for the single layer, the double layer, their combinations, and slpn."""

    def fast_sum(_: int, terms: int, kernels: int, coefficients: int, kappa: int | None, count: int, *rest: int) -> int:
        kind = complex if kappa else float
        points, normals = (view(address, 3 * count, float).reshape(count, 3) for address in rest[:2])
        strengths, targets = view(rest[2], count, kind), view(rest[4], rest[3], np.int64)
        share = dict(zip(view(kernels, terms, np.int32), view(coefficients, terms, kind), strict=True))
        head = ("hfmm3d", precision, view(kappa, 1, complex)) if kappa else ("lfmm3d", precision)
        values, gradients, status = np.zeros(count, kind), np.zeros((count, 3), kind), np.zeros(1, np.int64)
        if set(share) == {SLPN}:
            fortran(head[0] + "_s_c_g", *head[1:], count, points, share[SLPN] * strengths, values, gradients, status)
            values = (gradients * normals).sum(axis=1)
        elif set(share) <= {SLP, DLP}:
            layers = share.get(SLP, 0.0) * strengths, share.get(DLP, 0.0) * strengths[:, None] * normals
            fortran(head[0] + "_s_cd_p", *head[1:], count, points, *layers, values, status)
        else:
            return -1
        view(rest[5], rest[3], kind)[:] = values[targets]
        return int(status[0])

    return SUM(fast_sum)
