"""The boundary of a wout file, and the field on it."""

from __future__ import annotations

import numpy as np

from .._errors import FileError
from .contents import Contents, Contravariant, Floats, Series
from .netcdf import Dataset

LASYM = "lasym__logical__"
VARIABLES = (
    *("ier_flag", "nfp", "ns", LASYM),
    *("xm", "xn", "rmnc", "zmns", "rmns", "zmnc"),
    *("xm_nyq", "xn_nyq", "bsupumnc", "bsupvmnc", "bsupumns", "bsupvmns"),
)
# A variable that marks each of the files that lie beside a wout file.
OTHER_KINDS = {
    "br_001": "an mgrid file, which holds the field of coils",
    "ixm_b": "a boozmn file, which is in Boozer's angles",
}
# Values of ier_flag. Only with these does VMEC write the equilibrium.
CONVERGED = (0, 11)
NEEDS_MORE_ITERATIONS = 2
# The first row of a table on the half mesh is padding, and extrapolation needs two more.
LEAST_SURFACES_FOR_FIELD = 3


def read_wout(file: Dataset) -> Contents:
    _check_kind(file)
    doubts = _check_run(file)
    periods = _integer(file, "nfp")
    if periods < 1:
        raise FileError(f"nfp is {periods}, but the number of field periods must be at least 1")
    lasym = _integer(file, LASYM) != 0 if LASYM in file.names else "rmns" in file.names

    xm, xn = _modes(file, "xm", "xn", periods)
    zeros = np.zeros_like(xm)
    r = Series(xm, xn, _outermost(file, "rmnc", xm), _outermost(file, "rmns", xm) if lasym else zeros)
    z = Series(xm, xn, _outermost(file, "zmnc", xm) if lasym else zeros, _outermost(file, "zmns", xm))
    return Contents(periods, lasym, r, z, _field(file, periods, lasym), doubts)


def _check_kind(file: Dataset) -> None:
    if "rmnc" in file.names:
        return
    for mark, kind in OTHER_KINDS.items():
        if mark in file.names:
            raise FileError(f"this is {kind}: give the run's wout file")
    if "ier_flag" not in file.names:
        raise FileError("this netCDF or HDF5 file has no variable rmnc, so it is no wout file of VMEC")


def _check_run(file: Dataset) -> list[str]:
    flag = _integer(file, "ier_flag") if "ier_flag" in file.names else CONVERGED[0]
    if flag in CONVERGED:
        return []
    if flag == NEEDS_MORE_ITERATIONS:
        return [f"the run did not converge (ier_flag = {flag}): run VMEC with more iterations"]
    raise FileError(f"the run failed (ier_flag = {flag}): run VMEC again, or read the boundary from its input file")


def _field(file: Dataset, periods: int, lasym: bool) -> Contravariant | None:
    if "bsupumnc" not in file.names or _integer(file, "ns") < LEAST_SURFACES_FOR_FIELD:
        return None
    # Old files hold the field in the modes of the geometry.
    suffix = "_nyq" if "xm_nyq" in file.names else ""
    xm, xn = _modes(file, f"xm{suffix}", f"xn{suffix}", periods)

    def component(stem: str) -> Series:
        sines = _extrapolated(file, f"{stem}mns", xm) if lasym else np.zeros_like(xm)
        return Series(xm, xn, _extrapolated(file, f"{stem}mnc", xm), sines)

    return Contravariant(component("bsupu"), component("bsupv"))


def _outermost(file: Dataset, name: str, xm: Floats) -> Floats:
    return _values(file, name, (_integer(file, "ns"), len(xm)))[-1]


def _extrapolated(file: Dataset, name: str, xm: Floats) -> Floats:
    """Linear in the flux: the last two rows of the half mesh lie 3/2 and 1/2 of a step inside the boundary."""
    rows = _values(file, name, (_integer(file, "ns"), len(xm)))
    return 1.5 * rows[-1] - 0.5 * rows[-2]


def _modes(file: Dataset, m_name: str, n_name: str, periods: int) -> tuple[Floats, Floats]:
    count = file.variables[m_name].values.size if m_name in file.variables else 0
    xm = _values(file, m_name, (count,))
    xn = _values(file, n_name, (count,))
    if np.any(xm % 1) or np.any(xn % periods):
        raise FileError(f"{m_name} must hold integers, and {n_name} multiples of nfp = {periods}")
    return xm, xn


def _integer(file: Dataset, name: str) -> int:
    """A scalar, which some writers store as an array of length 1."""
    is_array = name in file.variables and file.variables[name].shape == (1,)
    value = _values(file, name, (1,) if is_array else ()).item()
    if value % 1:
        raise FileError(f"{name} is {value}, but must be an integer")
    return int(value)


def _values(file: Dataset, name: str, shape: tuple[int, ...]) -> Floats:
    if name not in file.names:
        raise FileError(f"the wout file lacks the variable {name}")
    if name not in file.variables:
        raise FileError(f"{name} holds no numbers, or far more than VMEC writes")
    variable = file.variables[name]
    if variable.shape != shape:
        raise FileError(f"{name} has the shape {variable.shape}, but should have {shape}")
    if variable.values.size == 0 or not np.all(np.isfinite(variable.values)):
        raise FileError(f"{name} is empty, or holds NaN or fill values, so the run failed: run VMEC again")
    return variable.values
