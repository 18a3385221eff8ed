"""High-order singular surface integrals, by the corrected trapezoidal rules of Wu and Martinsson.

    surface = zetatrap.Surface(xyz)  # xyz[nv, nu, 3]; or Surface.from_vmec, or Surface.sphere
    values = zetatrap.Operator(surface, "dlp") @ density  # to 1e-8, on any shape

`potential` gives values off the surface, and `solve` boundary value problems. `Weights` correct a
sum of your own. Calls release the interpreter's lock, and Ctrl-C stops them. A doubtful result gets an
`AccuracyWarning`.
"""

import importlib
from types import ModuleType

from . import _arguments, _core, _fields, virtual_casing
from ._calls import progress_bar
from ._epstein import epstein, epstein_derivatives
from ._errors import (
    AccuracyWarning,
    ConvergenceError,
    Error,
    FileError,
    GeometryError,
    InputError,
    OutOfMemoryError,
    ToleranceError,
)
from ._fmm3d import FMM3D
from ._grids import Body, sphere_grid
from ._operator import Operator, Sources
from ._potential import Estimate, estimate, potential
from ._solver import BoundaryValues, Solution, Solver, solve
from ._sums import SumRequest
from ._surface import Surface
from ._vmec import Vmec, read_vmec
from ._weights import Weights
from .virtual_casing import VirtualCasing

__version__ = _core.version()
KERNELS = tuple(_fields.KERNELS)


def set_threads(count: int) -> None:
    """Sets the threads of calls that are given none. 0 leaves it to ZT_NUM_THREADS, OMP_NUM_THREADS or the CPUs."""
    _core.set_threads(_arguments.count("count", count))


def simd_level() -> str:
    """The instruction set in use: "avx512", "avx2", "neon" or "scalar". The variable ZT_SIMD forces one."""
    return _core.simd_level()


def __getattr__(name: str) -> ModuleType:
    """The modules that need an extra are imported when they are first used."""
    if name in ("plot", "vtk"):
        return importlib.import_module(f".{name}", __name__)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


__all__ = [
    "FMM3D",
    "KERNELS",
    "AccuracyWarning",
    "Body",
    "BoundaryValues",
    "ConvergenceError",
    "Error",
    "Estimate",
    "FileError",
    "GeometryError",
    "InputError",
    "Operator",
    "OutOfMemoryError",
    "Solution",
    "Solver",
    "Sources",
    "SumRequest",
    "Surface",
    "ToleranceError",
    "VirtualCasing",
    "Vmec",
    "Weights",
    "epstein",
    "epstein_derivatives",
    "estimate",
    "potential",
    "progress_bar",
    "read_vmec",
    "set_threads",
    "simd_level",
    "solve",
    "sphere_grid",
    "virtual_casing",
]
