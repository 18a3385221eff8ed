"""What the native module reports from a call: its failure, its warning and its progress."""

import atexit
import inspect
import os
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from . import _core, _errors
from ._fields import KERNELS

# By the library's status. Any other is about the input.
_EXCEPTIONS = {
    "Geometry": _errors.GeometryError,
    "OutOfMemory": _errors.OutOfMemoryError,
    "Tolerance": _errors.ToleranceError,
    "NoConvergence": _errors.ConvergenceError,
    "Cancelled": _errors.Error,
    "Internal": _errors.Error,
}
# The terms of C in the library's messages, and this package's.
_TERMS = {
    " (zt_options_set_poisson)": "",
    "zt_weights_refined": "refined weights",
    "zt_surface_create_sphere": "Surface.sphere",
    "zt_surface_create": "Surface(xyz)",
    "zt_solution_contains": "Solution.contains",
    "xyz(3, nu, nv)": "xyz[nv, nu, 3]",
    "target_grid": "target_shape",
    "ExteriorDirichlet": "'exterior_dirichlet'",
    "ExteriorNeumann": "'exterior_neumann'",
    "InteriorDirichlet": "'interior_dirichlet'",
    "InteriorNeumann": "'interior_neumann'",
}
_bar: ContextVar[Any] = ContextVar("bar", default=None)

atexit.register(_core.prepare_exit)
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_core.forget_visits)


def _reworded(message: str) -> str:
    for theirs, ours in _TERMS.items():
        message = message.replace(theirs, ours)
    for kernel in KERNELS:
        message = re.sub(rf"\b{kernel.title().replace('_', '')}\b", repr(kernel), message)
    return re.sub(r"ZT_LATITUDES_(\w+)", lambda found: repr(found[1].lower()), message)


def exception(status: str, message: str) -> _errors.Error:
    """The exception for a failure."""
    return _EXCEPTIONS.get(status, _errors.InputError)(_reworded(message))


def warn(message: str) -> None:
    """Issues a warning for each doubt of a call, which points at the nearest line outside this package."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__name__", "").partition(".")[0] == __package__:
        frame, level = frame.f_back, level + 1
    for doubt in message.split(". Also, "):
        warnings.warn(_reworded(doubt), _errors.AccuracyWarning, stacklevel=level)


def show(share: float) -> None:
    """Moves the bar, if there is one, to a share of the current step."""
    if (bar := _bar.get()) is not None:
        bar.n = share
        bar.refresh()


def show_iteration(iteration: int, residual: float) -> None:
    """Puts the state of GMRES beside the bar, if there is one."""
    if (bar := _bar.get()) is not None:
        bar.set_postfix_str(f"iteration {iteration}, residual {residual:.1e}", refresh=False)


@contextmanager
def progress_bar(description: str = "zetatrap", **settings: Any) -> Iterator[None]:
    """Shows a tqdm bar for the calls that this thread makes within a `with` block.

    The bar is that of the current step, such as making an operator's rows, and starts anew with the next. A solve also
    shows its iteration and residual. `settings` go to tqdm.
    """
    try:
        from tqdm.auto import tqdm
    except ImportError as missing:
        raise ImportError("a progress bar needs tqdm; run: pip install tqdm") from missing
    layout = {"bar_format": "{l_bar}{bar}| {elapsed}{postfix}"}
    with tqdm(total=1.0, desc=description, **layout | settings) as bar:
        earlier = _bar.set(bar)
        try:
            yield
            show(1.0)
        finally:
            _bar.reset(earlier)
