"""The C interface from Python, for the project's own tests, benchmarks and figures."""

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
LIBRARY.zt_last_error.restype = LIBRARY.zt_last_warning.restype = LIBRARY.zt_simd_level.restype = ctypes.c_char_p
for _function in HEADER.functions:
    _types = [ctypes.c_void_p if p.stars else SCALARS.get(p.base, ctypes.c_void_p) for p in _function.parameters]
    getattr(LIBRARY, _function.name).argtypes = _types
SLP, DLP, SLPN, DLPN, GRADIENT, STOKES_SLP, STOKES_DLP, TRACTION, BIOT_SAVART, CASING = range(1, 11)
CURL_CURL, ELASTIC_SLP, ELASTIC_DLP, ELASTIC_TRACTION = range(11, 15)
AUTOMATIC, DIRECT, TREE = range(1, 4)
INSIDE = np.array([[0.3, -0.9, 0.0], [0.5, 1.0, 0.0], [-1.0, -0.1, 0.0]])
OUTSIDE = np.array([[1.92, -0.88, 0.56]])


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


def nodes(shape: Handle) -> tuple[Array, Array, Array]:
    """Points, normals and areas."""
    count = np.zeros(1, np.int64)
    call("surface_size", shape, count)
    points, normals, areas = np.zeros((count[0], 3)), np.zeros((count[0], 3)), np.zeros(count[0])
    call("surface_nodes", shape, points, normals, areas)
    return points, normals, areas


def operator(shape: Handle, kernels: Sequence[int], kappa: complex | None = None, **settings: Any) -> Handle:
    """The sum of the kernels."""
    ones = np.ones(len(kernels), float if kappa is None else complex)
    terms = len(kernels), np.array(kernels, np.int32), ones
    return Handle("operator", "operator_create_combination", shape, *terms, wavenumber(kappa), options(**settings))


def apply(op: Handle, density: Array) -> Array:
    """One density through an operator."""
    rows = np.zeros(1, np.int64)
    call("operator_size", op, rows, None, None, None, None)
    out = np.zeros(rows[0], density.dtype)
    call("operator_apply", op, 1, np.ascontiguousarray(density), out)
    return out


def potential(
    shape: Handle, kernel: int, density: Array, targets: Array, normals: Array, side: int, **settings: Any
) -> Array:
    """A real layer potential at targets[count][3]."""
    outputs = np.zeros(1, np.int32)
    call("kernel_size", kernel, None, outputs)
    values = np.zeros(outputs[0] * len(targets))
    call("potential", shape, kernel, None, options(**settings), density, side, len(targets), targets, normals, values)
    return values


def torus(nu: int, nv: int) -> Array:
    """The test torus, as xyz[nv][nu][3]."""
    u, v = np.meshgrid(2 * np.pi * np.arange(nu) / nu, 2 * np.pi * np.arange(nv) / nv)
    f = (1 + 0.2 * np.cos(v + 5 * u)) / 2
    return np.stack([(1 + f * np.cos(v)) * np.cos(u), (1 + f * np.cos(v)) * np.sin(u), f * np.sin(v)], axis=-1)


def from_blocks(values: Sequence[float], toroidal: int, poloidal: int) -> Array:
    """The layout of the package virtual-casing as [toroidal][poloidal][3]."""
    return np.ascontiguousarray(np.reshape(values, (3, toroidal, poloidal)).transpose(1, 2, 0))


def w7x(toroidal: int, poloidal: int, periods: int = 1, half: bool = False) -> Array:
    """The W7-X boundary, which the package virtual-casing holds."""
    import virtual_casing as vc

    blocks = vc.VirtualCasingTestData.surface_coordinates(periods, half, toroidal, poloidal, vc.SurfType.W7X_)
    return from_blocks(blocks, toroidal, poloidal)


def period(xyz: Array, periods: int, half: bool = False) -> Handle:
    """A torus from one field period, or half of one, as xyz[toroidal][poloidal][3]."""
    nv, nu, flat = xyz.shape[0], xyz.shape[1], xyz.ravel()
    lines = flat, flat[1:], flat[2:]
    return Handle("surface", "surface_create_period", nu, nv, *lines, 3, 3 * nu, periods, 3 if half else 2)


def ellipsoid(degree: int, axes: Sequence[float]) -> Handle:
    """An ellipsoid on the usual Gauss grid of a degree."""
    nu, nv = 2 * degree + 2, degree + 1
    phi, z = np.meshgrid(2 * np.pi * np.arange(nu) / nu, np.polynomial.legendre.leggauss(nv)[0])
    xyz = np.stack([np.sqrt(1 - z**2) * np.cos(phi), np.sqrt(1 - z**2) * np.sin(phi), z], axis=-1) * axes
    return Handle("surface", "surface_create_sphere", nu, nv, xyz, 1)
