"""Stokes flow through a cluster of ellipsoids that are held in a uniform stream, with unit speed and viscosity.

The flow is the stream less the single layer of the traction f, so no slip means S[f] = stream. The check is the slip
that is left between the nodes, where the equation was not imposed.
"""

import argparse
from typing import Any

import numpy as np
import zetatrap
from matplotlib import pyplot
from matplotlib.axes import Axes
from mpl_toolkits.mplot3d import Axes3D
from numpy.typing import NDArray
from scipy.sparse.linalg import gmres
from scipy.spatial.transform import Rotation
from zetatrap import plot

STREAM = np.array([1.0, 0, 0])
AXES = np.array([1, 0.7, 0.6])
CENTRES = np.array([[0, 0, 0], [-2.4, 0, 1.9], [-2.6, 0, -1.7], [1.5, 0, 2.7], [1.2, 0, -2.7], [3.6, 0, -0.2]])
# About the y axis, so that no flow crosses the plane of the picture.
TURNS = Rotation.from_rotvec(np.outer([60, -25, 35, 15, -50, 100], [0, 1, 0]), degrees=True).as_matrix()
TOLERANCE = 1e-5
# GMRES bounds the root mean square of the slip at the nodes, and the check is on its max between them.
ALLOWED = 10 * TOLERANCE


def ellipsoids(count: int, degree: int) -> zetatrap.Surface:
    """The first bodies of the cluster, on grids that hold the harmonics up to a degree."""
    theta, phi = zetatrap.sphere_grid(nu=2 * degree + 2, nv=degree + 1)
    unit = np.stack([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)], axis=-1)
    return zetatrap.Surface.sphere(unit * AXES).copies(CENTRES[:count], rotations=TURNS[:count])


def find_traction(cluster: zetatrap.Surface) -> NDArray:
    """The fluid's traction. S[n] = 0 leaves a constant pressure free on each body, which exerts no drag or shear."""
    # [begin]
    layer = zetatrap.Operator(cluster, "stokes_slp", tolerance=TOLERANCE, flux=True)
    stream = np.broadcast_to(STREAM, cluster.points.shape)
    solved, failure = gmres(layer, stream.ravel(), rtol=TOLERANCE, restart=200, maxiter=1)
    if failure:
        raise SystemExit("GMRES did not converge")
    traction = solved.reshape(stream.shape)
    # [end]
    return traction


def velocity(cluster: zetatrap.Surface, traction: NDArray, points: NDArray) -> NDArray:
    """The flow at any points, however near the bodies."""
    # [begin]
    flow = STREAM - zetatrap.potential(cluster, "stokes_slp", traction, points, tolerance=TOLERANCE, flux=True)
    # [end]
    return flow


def draw_shear(ax: Axes3D, cluster: zetatrap.Surface, traction: NDArray) -> None:
    """The shear stress on the bodies."""
    shear = plot.surface(cluster, np.cross(cluster.normals, traction), ax=ax, cmap="magma", vmin=0, colorbar=False)
    pyplot.colorbar(shear, location="left", shrink=0.85, label="shear stress")
    ax.set_box_aspect(ax.get_box_aspect(), zoom=1.3)
    ax.set_axis_off()
    shear.set_clip_on(False)


def draw_flow(ax: Axes, cluster: zetatrap.Surface, traction: NDArray, pixels: int) -> None:
    """The speed and the streamlines in the plane through the bodies' centres."""
    x, z = np.meshgrid(np.linspace(-6, 6.5, pixels), np.linspace(-5, 5, pixels))
    flow = velocity(cluster, traction, np.stack([x, 0 * x, z], axis=-1))
    speed = ax.contourf(x, z, np.linalg.norm(flow, axis=-1), levels=14, cmap="viridis")
    pyplot.colorbar(speed, shrink=0.85, label="speed")
    starts = np.linspace([x.min(), -4.2], [x.min(), 4.2], 25)
    lines: dict[str, Any] = dict(color="white", linewidth=0.6, arrowsize=0.6, broken_streamlines=False)
    ax.streamplot(x, z, flow[..., 0], flow[..., 2], start_points=starts, density=4, **lines)
    angles = np.linspace(0, 2 * np.pi, 100)
    outline = AXES * np.stack([np.cos(angles), 0 * angles, np.sin(angles)], axis=-1)
    for body in range(len(cluster.bodies)):
        section = CENTRES[body] + outline @ TURNS[body].T
        ax.fill(section[:, 0], section[:, 2], color="0.9", zorder=3)
    ax.set(aspect="equal", xlabel="x", ylabel="z")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("picture", help="the file to save")
    parser.add_argument("--quick", action="store_true", help="take two bodies on coarse grids, and a coarse picture")
    arguments = parser.parse_args()

    count, degree, pixels = (2, 10, 12) if arguments.quick else (len(CENTRES), 22, 120)
    cluster = ellipsoids(count, degree)
    traction = find_traction(cluster)
    figure = pyplot.figure(figsize=(9, 3.5), layout="constrained")
    columns = figure.add_gridspec(1, 2, width_ratios=(4, 5))
    draw_shear(figure.add_subplot(columns[0], projection="3d", elev=12, azim=-112), cluster, traction)
    draw_flow(figure.add_subplot(columns[1]), cluster, traction, pixels)
    figure.savefig(arguments.picture, dpi=100)

    drag = np.sum(traction @ STREAM * cluster.areas)
    between = ellipsoids(count, degree - 3).points
    error = np.linalg.norm(velocity(cluster, traction, between), axis=-1).max()
    print(f"the drag is {drag:.4f}; between the nodes, no slip holds with the error {error:.1e}")
    if not error < ALLOWED:
        raise SystemExit(f"the slip is above {ALLOWED}")


if __name__ == "__main__":
    main()
