"""Virtual casing: the part of a stellarator's boundary field that is due to the currents in its plasma.

There are two checks. By Ampere's law, that part must circulate round the sections as the file's net current demands.
And the field of a wire along the z axis, which is outside the plasma, must be put down to the coils alone.
"""

import argparse

import netCDF4
import numpy as np
import zetatrap
from matplotlib import pyplot
from mpl_toolkits.mplot3d import Axes3D
from numpy.typing import NDArray
from scipy.constants import mu_0
from zetatrap import plot

TOLERANCE = 1e-6
# VMEC's own resolution limits the field on the boundary, long before the quadrature does.
ALLOWED_IN_CURRENT = 1e-2


def split_field(wout: str, nu: int, nv: int) -> tuple[zetatrap.Operator, NDArray]:
    """The operator on half a period, and the field of the plasma there."""
    # [begin]
    boundary = zetatrap.Surface.from_vmec(wout, nu, nv)
    total = zetatrap.read_vmec(wout).field(boundary)
    casing = zetatrap.Operator(boundary, "virtual_casing", tolerance=TOLERANCE, compact=True)
    from_plasma = total - casing @ total
    # [end]
    return casing, from_plasma


def net_current(boundary: zetatrap.Surface, field: NDArray) -> float:
    """The current in the direction of phi, from a field's mean circulation round the sections."""
    nu = boundary.shape[1]
    modes = np.arange(nu // 2 + 1)[:, None]
    steps = np.fft.irfft(1j * modes * np.fft.rfft(boundary.points, axis=1), nu, axis=1) * 2 * np.pi / nu
    toroidal = np.cross([0, 0, 1], boundary.points)
    sense = np.sign(np.sum(np.cross(boundary.normals, steps) * toroidal))
    return sense * np.sum(field * steps, axis=(1, 2)).mean() / mu_0


def error_for_a_wire(casing: zetatrap.Operator) -> float:
    """The max error over the max value, for the field that falls as 1/R."""
    toroidal = np.cross([0, 0, 1], casing.surface.points)
    field = toroidal / np.sum(toroidal**2, axis=-1, keepdims=True)
    return np.abs(casing @ field - field).max() / np.abs(field).max()


def draw(boundary: zetatrap.Surface, from_plasma: NDArray, path: str) -> None:
    """The normal field of the plasma, which the coils must cancel."""
    figure = pyplot.figure(figsize=(7, 4))
    ax: Axes3D = figure.add_axes((0, 0, 0.82, 1), projection="3d", elev=42, azim=-75)
    # [begin]
    normal_field = np.sum(from_plasma * boundary.normals, axis=-1)
    cells = plot.surface(boundary, normal_field, whole=True, parity="odd", ax=ax, colorbar=False)
    # [end]
    figure.colorbar(cells, figure.add_axes((0.83, 0.15, 0.022, 0.7)), label="B·n of the plasma (T)")
    ax.set_box_aspect(ax.get_box_aspect(), zoom=1.5)
    ax.set_axis_off()
    cells.set_clip_on(False)
    figure.savefig(path, dpi=105)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("wout", help="VMEC's output, for a plasma with a net current and stellarator symmetry")
    parser.add_argument("picture", help="the file to save")
    parser.add_argument("--quick", action="store_true", help="take a coarse grid")
    arguments = parser.parse_args()

    nu, nv = (32, 16) if arguments.quick else (128, 64)
    casing, from_plasma = split_field(arguments.wout, nu, nv)
    draw(casing.surface, from_plasma, arguments.picture)
    with netCDF4.Dataset(arguments.wout) as file:
        wanted = float(file["ctor"][...])
    current = net_current(casing.surface, from_plasma)
    in_current = abs(current / wanted - 1)
    in_wire = error_for_a_wire(casing)
    print(f"the net current is {current / 1e3:.2f} kA, and in the file {wanted / 1e3:.2f} kA; error {in_current:.1e}")
    print(f"the field of a wire outside comes back with the error {in_wire:.1e}")
    if not (in_current < ALLOWED_IN_CURRENT and in_wire < TOLERANCE):
        raise SystemExit(f"the errors should be below {ALLOWED_IN_CURRENT} and {TOLERANCE}")


if __name__ == "__main__":
    main()
