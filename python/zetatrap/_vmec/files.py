"""Tells the kind of a file, and gives its boundary and the magnetic field on it."""

from __future__ import annotations

import codecs
import dataclasses
import os
import stat
from typing import TYPE_CHECKING

import numpy as np

from .._calls import warn
from .._errors import FileError, InputError
from .._grids import Domain
from .contents import Contents, Contravariant, Floats, Series
from .input import read_input
from .namelist import has_group
from .netcdf import NETCDF3_SIGNATURES, NETCDF4_SIGNATURE, read_netcdf3, read_netcdf4
from .wout import VARIABLES, read_wout

if TYPE_CHECKING:
    from .._surface import Surface

# A surface within this share of its height is the file's, to the accuracy of VMEC's field.
SAME_BOUNDARY = 1e-4
# Far above any wout file, so a larger file is some other file.
LARGEST_FILE = 10**9
# Only so many bytes are searched for a namelist. One with every coefficient that VMEC can hold takes half of them.
LARGEST_NAMELIST = 8 * 10**6
# How the files begin that are most often given by mistake.
OTHER_KINDS = {
    b"CDF\x05": "this is netCDF's CDF-5 format: convert it with `nccopy -k nc4`",
    b"\x1f\x8b": "this is a gzip archive: unpack it first",
    b"PK\x03\x04": "this is a zip archive: unpack it first",
    b"VMEC VERSION": "this is a wout file in text form: run VMEC with LWOUTTXT = F for netCDF, or give its input file",
    b"version https://git-lfs": "this is a pointer of Git LFS: fetch the file with `git lfs pull`",
    b"{": "this seems to be JSON, such as an input of VMEC++: give a namelist, or the run's wout file",
    b"<": "this seems to be a web page or XML: download the raw file",
}


@dataclasses.dataclass(frozen=True, eq=False)
class Vmec:
    """The outermost surface of a VMEC file, from `read_vmec`.

    With the angle a = xm theta - xn phi, the surface is the sum over the modes of

        R = rmnc cos a + rmns sin a,    Z = zmns sin a + zmnc cos a.

    The six arrays have one length, and are read-only. theta is as the file has it.
    """

    periods: int
    """The number of field periods."""
    lasym: bool
    """Whether the file goes without stellarator symmetry."""
    xm: Floats = dataclasses.field(repr=False)
    """The poloidal mode numbers."""
    xn: Floats = dataclasses.field(repr=False)
    """The toroidal mode numbers, which include the number of periods."""
    rmnc: Floats = dataclasses.field(repr=False)
    """The cosine coefficients of R."""
    zmns: Floats = dataclasses.field(repr=False)
    """The sine coefficients of Z."""
    rmns: Floats = dataclasses.field(repr=False)
    """The sine coefficients of R: zeros with stellarator symmetry."""
    zmnc: Floats = dataclasses.field(repr=False)
    """The cosine coefficients of Z: zeros with stellarator symmetry."""
    _field: Contravariant | None = dataclasses.field(default=None, repr=False)

    @property
    def domain(self) -> Domain:
        """The least domain that the file's symmetry allows: "half_period", or with lasym "period"."""
        return "period" if self.lasym else "half_period"

    def field(self, surface: Surface) -> Floats:
        """The magnetic field in tesla, shaped as `surface.points`, on this file's boundary from `Surface.from_vmec`.

        The field is extrapolated linearly from the last two surfaces of VMEC's half mesh, so it is only as accurate as
        the run's radial grid. Only a wout file holds it: for an input file this raises InputError.
        """
        if self._field is None:
            raise InputError(
                "this file holds no field: that needs a wout file, with bsupumnc and bsupvmnc on three surfaces or more"
            )
        if len(getattr(surface, "bodies", ())) != 1 or len(surface.shape) != 2:
            raise InputError("the field needs one torus; pass Surface.from_vmec(path, nu, nv)")
        x, y, height = np.moveaxis(surface.points, -1, 0)
        theta = np.linspace(0, 2 * np.pi, surface.shape[1], endpoint=False)
        phi = np.arctan2(y[:, 0], x[:, 0])
        r = Series(self.xm, self.xn, self.rmnc, self.rmns)
        z = Series(self.xm, self.xn, self.zmnc, self.zmns)
        miss = np.hypot(np.hypot(x, y) - r.on_grid(theta, phi), height - z.on_grid(theta, phi)).max()
        if miss > SAME_BOUNDARY * np.ptp(height):
            raise InputError(
                f"the surface lies {miss:.1e} from this file's boundary; pass Surface.from_vmec(path, nu, nv)"
            )
        return _cartesian(self._field, r, z, theta, phi)


def read_vmec(path: str | os.PathLike[str]) -> Vmec:
    """Read a VMEC input namelist, or a wout file in netCDF 3 or 4. The content tells which, and not the name.

    Of an input file it keeps what VMEC keeps: the modes with m < MPOL and |n| <= NTOR, and RBS and ZBC only with LASYM.

    A file that cannot be opened raises OSError, and one that is truncated, of another kind, over 1 GB or from a failed
    run raises FileError. An AccuracyWarning tells of a run that did not converge, of a boundary that is only the first
    guess of a free one, and of coefficients that are lost to a default or a misspelt name.
    """
    name = os.fsdecode(path)
    try:
        contents = _read_contents(name)
        _check_contents(contents)
    except FileError as error:
        raise FileError(f"{name}: {error}") from error.__cause__
    for doubt in contents.doubts:
        warn(f"{name}: {doubt}")
    r, z = contents.r, contents.z
    arrays = {"xm": r.xm, "xn": r.xn, "rmnc": r.cosines, "zmns": z.sines, "rmns": r.sines, "zmnc": z.cosines}
    for array in arrays.values():
        array.setflags(write=False)
    return Vmec(periods=contents.periods, lasym=contents.lasym, _field=contents.field, **arrays)


def _read_contents(path: str) -> Contents:
    head = _read_head(path)
    if head.startswith(NETCDF3_SIGNATURES):
        return read_wout(read_netcdf3(path, VARIABLES))
    if head.startswith(NETCDF4_SIGNATURE):
        return read_wout(read_netcdf4(path, VARIABLES))
    text = _decode(head)
    if has_group(text):
        return read_input(text)
    for start, cause in OTHER_KINDS.items():
        if head.lstrip().startswith(start):
            raise FileError(cause)
    raise FileError(
        "this is neither a VMEC input file, which has a line that starts with &INDATA, nor a netCDF wout file"
    )


def _read_head(path: str) -> bytes:
    status = os.stat(path)
    # Opening a pipe could wait for ever. For a folder, open raises the usual error.
    if not (stat.S_ISREG(status.st_mode) or stat.S_ISDIR(status.st_mode)):
        raise FileError("this is a pipe or a device: save its content to a file")
    if status.st_size > LARGEST_FILE:
        raise FileError(f"the file has {status.st_size:,} bytes, which is over the limit of 1 GB")
    with open(path, "rb") as file:
        head = file.read(LARGEST_NAMELIST)
    if not head:
        raise FileError("the file is empty")
    return head


def _decode(head: bytes) -> str:
    """The text, with plain line ends. All that matters in it is ASCII, so the code page of a comment does no harm."""
    is_utf16 = head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = head.decode("utf-16" if is_utf16 else "utf-8-sig", errors="replace")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _check_contents(contents: Contents) -> None:
    """Coefficients that were never given or written are zeros."""
    r, z = contents.r, contents.z
    if r.cosines[(r.xm == 0) & (r.xn == 0)].sum() <= 0:
        raise FileError("there is no boundary: the major radius, RBC(0,0) or rmnc, is missing or not positive")
    for name, series in (("R", r), ("Z", z)):
        if not np.any((series.xm != 0) & ((series.cosines != 0) | (series.sines != 0))):
            raise FileError(f"the boundary is flat: {name} has no mode with m > 0. An input's indices are (n, m)")
    if contents.field is not None and not np.any(contents.field.toroidal.cosines):
        raise FileError("bsupvmnc holds only zeros, so the run was cut short: run it again")


def _cartesian(field: Contravariant, r: Series, z: Series, theta: Floats, phi: Floats) -> Floats:
    """B = B^theta dx/dtheta + B^phi dx/dphi, where x = (R cos phi, R sin phi, Z)."""
    poloidal = field.poloidal.on_grid(theta, phi)
    toroidal = field.toroidal.on_grid(theta, phi)
    b_r = poloidal * r.d_theta().on_grid(theta, phi) + toroidal * r.d_phi().on_grid(theta, phi)
    b_z = poloidal * z.d_theta().on_grid(theta, phi) + toroidal * z.d_phi().on_grid(theta, phi)
    b_phi = toroidal * r.on_grid(theta, phi)
    cos = np.cos(phi)[:, None]
    sin = np.sin(phi)[:, None]
    return np.stack([b_r * cos - b_phi * sin, b_r * sin + b_phi * cos, b_z], axis=-1)
