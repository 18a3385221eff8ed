"""VTK files of surfaces and their fields, for ParaView, VisIt or PyVista. It needs meshio.

from zetatrap import vtk
vtk.write("boundary.vtu", surface, pressure=pressure, velocity=velocity)
"""

import os
import re
from collections.abc import Mapping
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import Array
from ._errors import InputError
from ._mesh import Mesh
from ._options import Parity
from ._surface import Surface

try:
    import meshio
except ImportError as missing:
    raise ImportError("zetatrap.vtk needs meshio: pip install meshio", name="meshio") from missing

__all__ = ["write"]

# meshio knows other formats, but many of them drop the fields.
_SUFFIXES = (".vtu", ".vtk")


def write(
    path: str | os.PathLike[str],
    surface: Surface,
    /,
    *,
    whole: bool = False,
    parity: Parity | Mapping[str, Parity] | None = None,
    **fields: ArrayLike,
) -> None:
    """Writes a surface's cells, with "normals", "areas" and the fields as point data.

    The points are the nodes, and one at each pole. A pole that is no node has the mean of the nearest ring, and no
    area. One plane of a tokamak is swept round the axis. In every case the areas add up to that of what is written.

    Args:
        path: A file that ends in .vtu, or for the legacy format in .vtk.
        surface: Of any kind.
        whole: Writes all field periods, and turns vectors with them.
        parity: That of all fields, or of each by its name. A half period needs it to be made whole.
        fields: Scalars or vectors at the nodes. A complex field f becomes "f_real" and "f_imag".
    """
    if Path(path).suffix not in _SUFFIXES:
        raise InputError(f"path = {os.fspath(path)!r}; pass one that ends in {' or '.join(_SUFFIXES)}")
    mesh = Mesh(surface, whole)
    arrays = {"normals": mesh.normals, "areas": mesh.areas}
    for name, field in fields.items():
        if not re.fullmatch(r"[\w.+-]+", name):
            raise InputError(f"a VTK file cannot hold the name {name!r}; keep to letters, digits and _ . + -")
        values = mesh.carry(name, field, parity.get(name) if isinstance(parity, Mapping) else parity)
        for label, part in _real_parts(name, values).items():
            if label in arrays:
                raise InputError(f"the file would have two arrays named {label!r}; rename the field {name!r}")
            arrays[label] = part
    cells = [(kind, block) for kind, block in [("quad", mesh.quads), ("triangle", mesh.triangles)] if len(block)]
    meshio.write(path, meshio.Mesh(mesh.points, cells, point_data=arrays))


def _real_parts(name: str, values: Array) -> dict[str, Array]:
    return {f"{name}_real": values.real, f"{name}_imag": values.imag} if np.iscomplexobj(values) else {name: values}
