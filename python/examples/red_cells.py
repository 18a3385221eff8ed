"""A plane wave of sound meets rigid bodies with the shape of red blood cells.

The optical theorem checks it: the power that they scatter is what the wave loses straight ahead.
"""

import argparse
from typing import Any

import numpy as np
import zetatrap
from matplotlib import pyplot
from numpy.typing import NDArray
from scipy.spatial.transform import Rotation
from zetatrap import plot

KAPPA = 5.0
CENTRES = np.array([[0, 0, 1.25], [0.3, 0, -1.25], [2.2, 0, 0.1]])
# About the y axis, in degrees.
TILTS = np.array([60, 115, 70])
# The far field's harmonics die out beyond kappa times the radius of the scene, which is about 15.
FAR_DEGREE = 30


def unit_sphere(degree: int) -> NDArray:
    """The points of a grid that holds the harmonics up to a degree."""
    theta, phi = zetatrap.sphere_grid(nu=2 * degree + 2, nv=degree + 1)
    return np.stack([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)], axis=-1)


def incident(points: NDArray) -> NDArray:
    """The wave runs along x."""
    return np.exp(1j * KAPPA * points[..., 0])


def scatter(count: int, degree: int, tolerance: float) -> zetatrap.Solution:
    """The scattered wave of some cells, which have Evans and Fung's shape."""
    turns = Rotation.from_rotvec(np.outer(TILTS[:count], [0, 1, 0]), degrees=True).as_matrix()
    # [begin]
    points = unit_sphere(degree)
    square = points[..., 0] ** 2 + points[..., 1] ** 2
    points[..., 2] *= (0.207 + 2.003 * square - 1.123 * square**2) / 2
    cells = zetatrap.Surface.sphere(points).copies(CENTRES[:count], rotations=turns)

    slope = 1j * KAPPA * cells.normals[..., 0] * incident(cells.points)
    scattered = zetatrap.solve(cells, "exterior_neumann", -slope, kappa=KAPPA, tolerance=tolerance)
    # [end]
    return scattered


def cross_sections(scattered: zetatrap.Solution) -> tuple[float, float]:
    """The integral of |F|^2 over all directions, and 4 pi Im F/kappa straight ahead."""
    directions = zetatrap.Surface.sphere(unit_sphere(FAR_DEGREE))
    power = np.sum(np.abs(scattered.far_field(directions.points)) ** 2 * directions.areas)
    return power, 4 * np.pi / KAPPA * float(scattered.far_field([1, 0, 0]).imag)


def draw(scattered: zetatrap.Solution, pixels: int, path: str) -> None:
    """The amplitude of the total wave on the cells, and in the plane through their centres."""
    figure = pyplot.figure(figsize=(8.4, 3.5), layout="constrained")
    columns = figure.add_gridspec(1, 2, width_ratios=(2, 3))
    left = figure.add_subplot(columns[0], projection="3d", elev=12, azim=-129)
    right = figure.add_subplot(columns[1])
    style: dict[str, Any] = dict(part="abs", cmap="magma", vmin=0, vmax=4)
    cells = scattered.surface
    # [begin]
    plot.surface(cells, scattered.boundary().values + incident(cells.points), ax=left, colorbar=False, **style)
    plot.slice(scattered, "xz", size=(9, 7), pixels=pixels, incident=incident, ax=right, label="|u|", **style)
    # [end]
    left.set_box_aspect(left.get_box_aspect(), zoom=1.3)
    left.set_axis_off()
    left.collections[0].set_clip_on(False)
    figure.savefig(path, dpi=100)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("picture", help="the file to save")
    parser.add_argument("--quick", action="store_true", help="take two cells, and draw a coarse picture")
    arguments = parser.parse_args()

    count, degree, tolerance, pixels = (2, 14, 1e-3, 16) if arguments.quick else (len(CENTRES), 36, 1e-4, 400)
    scattered = scatter(count, degree, tolerance)
    draw(scattered, pixels, arguments.picture)
    power, loss = cross_sections(scattered)
    error = abs(power / loss - 1)
    print(f"the cross-section is {power:.6f}, and by the optical theorem {loss:.6f}; error {error:.1e}")
    if not error < tolerance:
        raise SystemExit(f"the error is above {tolerance}")


if __name__ == "__main__":
    main()
