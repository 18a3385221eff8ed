"""The C interface from Python, for the tests and benchmarks that are about C. All others use the package."""

import ctypes
import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from header import ROOT, read_header
from numpy.typing import NDArray

Array = NDArray[Any]
LIBRARY = ctypes.CDLL(os.environ.get("ZT_LIBRARY", str(Path(ROOT) / "target/release/libzetatrap.so")))
HEADER = read_header()
SCALARS = {"double": ctypes.c_double, "int32_t": ctypes.c_int32, "int64_t": ctypes.c_int64}
LIBRARY.zt_last_error.restype = ctypes.c_char_p
for _function in HEADER.functions:
    _types = [ctypes.c_void_p if p.stars else SCALARS.get(p.base, ctypes.c_void_p) for p in _function.parameters]
    getattr(LIBRARY, _function.name).argtypes = _types


def kernel(name: str) -> int:
    """The constant of the kernel that has this name in the package."""
    return HEADER.constants["ZT_KERNEL_" + name.upper()]


def call(name: str, *arguments: Any) -> None:
    """Calls zt_<name>, passing arrays and handles by address, and raises its message if it fails."""
    raw = [a.ctypes.data if isinstance(a, np.ndarray) else a.address if isinstance(a, Handle) else a for a in arguments]
    if getattr(LIBRARY, "zt_" + name)(*raw):
        raise RuntimeError(LIBRARY.zt_last_error().decode())


class Handle:
    """Owns what zt_<kind>_create, or another constructor, returns in its last argument."""

    def __init__(self, kind: str, constructor: str, *arguments: Any) -> None:
        self.destroy: Callable[[Any], None] = getattr(LIBRARY, f"zt_{kind}_destroy")
        self.address = ctypes.c_void_p()
        call(constructor, *arguments, ctypes.byref(self.address))

    def __del__(self) -> None:
        self.destroy(self.address)


def wavenumber(kappa: complex | None) -> Array | None:
    """The kappa argument."""
    return None if kappa is None else np.array([kappa], dtype=complex)


def options(**settings: Any) -> Handle:
    """Options from the names of their setters."""
    handle = Handle("options", "options_create")
    for name, value in settings.items():
        call("options_set_" + name, handle, *(value if isinstance(value, tuple) else (value,)))
    return handle


def surface(xyz: Array) -> Handle:
    """A closed surface from xyz[nv][nu][3]."""
    return Handle("surface", "surface_create", xyz.shape[1], xyz.shape[0], np.ascontiguousarray(xyz))


def operator(shape: Handle, kernels: Sequence[int], kappa: complex | None = None, **settings: Any) -> Handle:
    """The sum of the kernels."""
    ones = np.ones(len(kernels), float if kappa is None else complex)
    terms = len(kernels), np.array(kernels, np.int32), ones
    return Handle("operator", "operator_create_combination", shape, *terms, wavenumber(kappa), options(**settings))


def stencil_size(name: str, order: int) -> int:
    """The neighbours that have weights."""
    size = np.zeros(1, np.int32)
    call("stencil", kernel(name), order, size, None)
    return int(size[0])
