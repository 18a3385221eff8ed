"""The keywords that operators, potentials and the solver share."""

from typing import Literal, TypeAlias

from . import _core
from ._arguments import count, reals
from ._errors import InputError
from ._sums import Sum

# Safe on any shape, and within the reach of every kernel on usual grids.
DEFAULT_TOLERANCE = 1e-8

Parity: TypeAlias = Literal["even", "odd"]


def make_options(
    *,
    tolerance: float | None = None,
    order: int | None = None,
    compact: bool = False,
    flux: bool = False,
    poisson: float | None = None,
    sum: Sum = "automatic",
    threads: int | None = None,
    rows: range | None = None,
    target_shape: tuple[int, int] | None = None,
    parity: Parity | None = None,
    memory: int | None = None,
    residual: float | None = None,
    iterations: int | None = None,
) -> _core.Options:
    """The library's options. Unlike its own default, the plain rule must be asked for, by its order."""
    if order is not None and tolerance is not None:
        raise InputError("an order means the plain rule, which has no tolerance; pass one or the other")
    if rows is not None and not (isinstance(rows, range) and rows.step == 1):
        raise InputError(f"rows = {rows!r}; pass range(first, end)")
    if target_shape is not None and len(target_shape) != 2:
        raise InputError(f"target_shape = {target_shape!r}; pass (nv, nu)")
    if not (isinstance(sum, str) or callable(sum)):
        raise TypeError(f"sum = {sum!r}; pass 'automatic', 'direct', 'tree' or a function")
    if tolerance is None and order is None:
        tolerance = DEFAULT_TOLERANCE
    numbers = {"tolerance": tolerance, "poisson": poisson, "residual": residual}
    counts = {"order": order, "threads": threads, "memory": memory, "iterations": iterations}
    return _core.Options(
        {name: None if value is None else count(name, value) for name, value in counts.items()}
        | {name: None if value is None else float(reals(name, value)) for name, value in numbers.items()}
        | {
            "compact": bool(compact),
            "flux": bool(flux),
            "sum": "automatic" if callable(sum) else sum,
            "rows": None if rows is None else [count("rows", end) for end in (rows.start, rows.stop)],
            "target_grid": None
            if target_shape is None
            else [count("target_shape", side) for side in target_shape[::-1]],
            "parity": parity,
        }
    )
