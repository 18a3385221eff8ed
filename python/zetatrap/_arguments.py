"""The caller's numbers and arrays, checked and converted for the native module."""

import operator
import sys
from typing import Any, SupportsIndex, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import InputError

Array: TypeAlias = NDArray[Any]


def count(name: str, value: SupportsIndex) -> int:
    """A whole number that is not negative."""
    try:
        whole = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} = {value!r}; pass an integer") from None
    if not 0 <= whole <= sys.maxsize:
        raise InputError(f"{name} = {whole}; it must not be {'negative' if whole < 0 else 'so large'}")
    return whole


def wavenumber(kappa: complex | None) -> complex | None:
    """None means Laplace, and real arrays."""
    return None if kappa is None else complex(kappa)


def numbers(name: str, values: ArrayLike) -> Array:
    """An array of float64 or complex128, from any layout and any numeric type."""
    if np.ma.is_masked(values):
        raise InputError(f"{name} has masked entries; fill them")
    array = np.asarray(values)
    if array.dtype.kind not in "biufc":
        raise TypeError(f"{name} has the dtype {array.dtype}; pass an array of numbers")
    return array.astype(complex if array.dtype.kind == "c" else float, copy=False)


def reals(name: str, values: ArrayLike) -> Array:
    """The same, where complex numbers have no meaning."""
    array = numbers(name, values)
    if array.dtype == complex:
        raise TypeError(f"{name} is complex; pass real numbers")
    return array


def triples(name: str, values: ArrayLike, axes: tuple[str, ...] | None = None) -> Array:
    """Real vectors along the last axis. `axes` names the others, unless they are free."""
    array = reals(name, values)
    if array.shape[-1:] != (3,) or (axes is not None and array.ndim != len(axes) + 1):
        wanted = ", ".join((*(("...",) if axes is None else axes), "3"))
        mend = f", as np.moveaxis({name}, 0, -1) is" if array.ndim > 1 and len(array) == 3 else ""
        raise InputError(f"{name} has the shape {array.shape}; pass one that is ({wanted}){mend}")
    return array


def doubles(array: Array, is_complex: bool = False) -> Array:
    """An array as the native module takes it."""
    return np.require(array, complex if is_complex else float, ["C", "A"]).reshape(-1).view(float)


def typed(values: Array, is_complex: bool) -> Array:
    """The reverse of `doubles`, but flat."""
    return values.view(complex) if is_complex else values
