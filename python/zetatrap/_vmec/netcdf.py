"""Numbers from a netCDF file: format 3 through SciPy, and format 4 through netCDF4.

The netCDF C library, which netCDF4 wraps, reads zeros beyond the end of a truncated file of format 3. SciPy refuses it.
"""

from __future__ import annotations

import math
import os
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._errors import FileError
from .contents import Floats

NETCDF3_SIGNATURES = (b"CDF\x01", b"CDF\x02")
NETCDF4_SIGNATURE = b"\x89HDF\r\n\x1a\n"
# The boundary needs the last row of a table, and extrapolation the one before it.
KEPT_ROWS = 2
# Well above the 90,000 modes of VMEC's finest field. A small compressed file can declare rows of any length.
LONGEST_ROW = 1_000_000
# What netCDF puts where nothing was written: 9.97e36 in reals, and this in 32-bit integers.
LEAST_REAL_FILL = 9e36
INTEGER_FILL = -2147483647


@dataclass(frozen=True, eq=False)
class Variable:
    """The shape in the file, and the values: of a table, the last KEPT_ROWS rows. Fill values have become NaN."""

    shape: tuple[int, ...]
    values: Floats


@dataclass(frozen=True, eq=False)
class Dataset:
    """The names of all the file's variables, and those of them that were asked for and hold numbers."""

    names: frozenset[str]
    variables: dict[str, Variable]


def read_netcdf3(path: str, wanted: Collection[str]) -> Dataset:
    from scipy.io import netcdf_file

    with open(path, "rb") as stream:
        try:
            with netcdf_file(stream, mmap=True) as file:
                return _extract(file.variables, wanted)
        except (ValueError, TypeError, LookupError, OverflowError, MemoryError):
            pass  # Raising outside the handler frees the traceback's views of the mapped file.
    raise FileError("the netCDF 3 file is truncated or damaged: copy it again")


def read_netcdf4(path: str, wanted: Collection[str]) -> Dataset:
    import netCDF4

    try:
        # The library would take some relative paths for URLs.
        with netCDF4.Dataset(os.path.abspath(path)) as file:
            return _extract(file.variables, wanted)
    except (OSError, RuntimeError, ValueError, LookupError, AttributeError) as error:
        raise FileError("the HDF5 file is truncated or damaged, or is not netCDF 4: copy it again") from error


def _extract(stored: dict[str, Any], wanted: Collection[str]) -> Dataset:
    copies = {name: _copy(stored[name]) for name in wanted if name in stored}
    return Dataset(frozenset(stored), {name: copy for name, copy in copies.items() if copy is not None})


def _copy(stored: Any) -> Variable | None:
    shape = tuple(stored.shape)
    is_table = len(shape) > 1
    if math.prod(shape[1:] if is_table else shape) > LONGEST_ROW:
        return None
    numbers = np.ma.asarray(stored[-KEPT_ROWS:] if is_table else stored[...])
    if numbers.dtype.kind not in "iuf":
        return None
    values = np.array(numbers.data, dtype=float)
    fills = (np.abs(values) >= LEAST_REAL_FILL) | np.isin(values, [INTEGER_FILL, getattr(stored, "_FillValue", np.nan)])
    return Variable(shape, np.where(fills | np.ma.getmaskarray(numbers), np.nan, values))
