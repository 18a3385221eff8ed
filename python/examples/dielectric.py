"""Light, E = (1, 0, 0) exp(ikz) and H = (0, 1, 0) exp(ikz), meets a unit sphere of glass. miepython checks it.

The unknowns are a = n x E and b = n x H on the surface. With K = curl S and T = curl curl S, at the wavenumber outside
(0) and inside (1), and with the permittivity eps,

    outside   E = E_in + K0 a + (i/k) T0 b,      H = H_in + K0 b - (i/k) T0 a,
    inside    E = -K1 a - (i/k) T1 b/eps,        H = -K1 b + (i/k) T1 a.

Muller's equations add the two sides so that the hypersingular parts of T cancel, and are of the second kind.
"""

import argparse
from typing import Literal

import miepython
import numpy as np
import zetatrap
from matplotlib import pyplot
from miepython.field import e_near_cartesian
from numpy.typing import NDArray
from scipy.sparse.linalg import LinearOperator, gmres

INDEX = 1.5
EPS = INDEX**2
TOLERANCE = 1e-5
# Relative to the largest value.
ALLOWED = 1e-4
ANGLES = np.radians(np.arange(181))
# Where the near field is checked: on a slanted line through the sphere.
PROBES = np.outer(np.linspace(-2, 2, 20), [0.48, 0.36, 0.8])


def unit_sphere(degree: int) -> zetatrap.Surface:
    """On a grid that holds the harmonics up to a degree."""
    theta, phi = zetatrap.sphere_grid(nu=2 * degree + 2, nv=degree + 1)
    points = np.stack([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)], axis=-1)
    return zetatrap.Surface.sphere(points)


def incident(k: float, points: NDArray) -> NDArray:
    """E and H, along a first axis."""
    wave = np.exp(1j * k * points[..., 2:])
    return np.stack([wave * [1, 0, 0], wave * [0, 1, 0]])


def find_currents(ball: zetatrap.Surface, k: float) -> NDArray:
    """a and b, along a first axis."""
    # [begin]
    k0, k1, t0, t1 = (
        zetatrap.Operator(ball, kernel, kappa=kappa, tolerance=TOLERANCE, flux=True)
        for kernel in ("biot_savart", "curl_curl")
        for kappa in (k, INDEX * k)
    )
    known = np.cross(ball.normals, incident(k, ball.points))

    def muller(flat: NDArray) -> NDArray:
        a, b = both = flat.reshape(known.shape)
        outer, inner, difference = k0 @ both, k1 @ both, 1j / k * (t0 @ both - t1 @ both)
        electric = (1 + EPS) / 2 * a - np.cross(ball.normals, outer[0] - EPS * inner[0] + difference[1])
        magnetic = b - np.cross(ball.normals, outer[1] - inner[1] - difference[0])
        return np.ravel([electric, magnetic])

    system = LinearOperator((known.size, known.size), muller, dtype=complex)
    currents, failure = gmres(system, known.ravel(), rtol=TOLERANCE, restart=200, maxiter=1)
    # [end]
    if failure:
        raise SystemExit("GMRES did not converge")
    return currents.reshape(known.shape)


def amplitudes(ball: zetatrap.Surface, k: float, currents: NDArray) -> NDArray:
    """S1 and S2 at the angles: far away in the planes of H and of E, the field is S exp(ikr)/(-ikr)."""
    zero, cos, sin = 0 * ANGLES, np.cos(ANGLES), np.sin(ANGLES)
    directions = np.array([[zero, sin, cos], [sin, zero, cos]]).swapaxes(1, 2)
    polarisations = np.array([[zero + 1, zero, zero], [cos, zero, -sin]]).swapaxes(1, 2)
    weights = np.exp(-1j * k * directions @ ball.points.reshape(-1, 3).T) * ball.areas.ravel()
    a, b = (weights @ current.reshape(-1, 3) for current in currents)
    return k**2 / (4 * np.pi) * np.sum((np.cross(directions, a) + b) * polarisations, axis=-1)


def electric_field(ball: zetatrap.Surface, k: float, currents: NDArray, points: NDArray) -> NDArray:
    """The total field at points on either side."""

    def layers(index: float, where: NDArray, side: Literal["outside", "inside"]) -> NDArray:
        curl, curl_curl = (
            zetatrap.potential(ball, kernel, current, where, kappa=index * k, side=side, tolerance=TOLERANCE, flux=True)
            for kernel, current in zip(("biot_savart", "curl_curl"), currents, strict=True)
        )
        return curl + 1j / (k * index**2) * curl_curl

    is_inside = np.linalg.norm(points, axis=-1) < 1
    field = incident(k, points)[0]
    field[~is_inside] += layers(1, points[~is_inside], "outside")
    field[is_inside] = -layers(INDEX, points[is_inside], "inside")
    return field


def draw(ball: zetatrap.Surface, k: float, currents: NDArray, mie: NDArray, pixels: int, path: str) -> None:
    """The field in the plane of E, and the scattered intensity beside Mie's."""
    figure, (left, right) = pyplot.subplots(1, 2, figsize=(9, 3.5), width_ratios=(5, 4), layout="constrained")
    z, x = np.meshgrid(np.linspace(-2.2, 2.8, pixels), np.linspace(-2, 2, pixels * 4 // 5))
    field = electric_field(ball, k, currents, np.stack([x, 0 * x, z], axis=-1))
    figure.colorbar(left.pcolormesh(z, x, np.linalg.norm(field, axis=-1), cmap="magma", vmin=0), label="|E|")
    left.add_patch(pyplot.Circle((0, 0), 1, fill=False, color="white", linewidth=0.8))
    left.set(aspect="equal", xlabel="z", ylabel="x")

    degrees = np.degrees(ANGLES)
    for ours, name in zip(amplitudes(ball, k, currents), ("H", "E"), strict=True):
        right.semilogy(degrees, np.abs(ours) ** 2, label=f"in the plane of {name}")
    right.semilogy(np.tile(degrees[::5], 2), np.abs(mie[:, ::5].ravel()) ** 2, "k.", markersize=4, label="miepython")
    right.set(xlabel="scattering angle (degrees)", ylabel="|S|²", xlim=(0, 180), xticks=range(0, 181, 30))
    right.legend(frameon=False)
    figure.savefig(path, dpi=100)


def relative_error(got: NDArray, want: NDArray) -> float:
    """The max error over the max value."""
    return np.abs(got - want).max() / np.abs(want).max()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("picture", help="the file to save")
    parser.add_argument("--quick", action="store_true", help="take a longer wave, and draw a coarse picture")
    arguments = parser.parse_args()

    k, degree, pixels = (1.0, 8, 8) if arguments.quick else (5.0, 18, 200)
    ball = unit_sphere(degree)
    currents = find_currents(ball, k)
    # miepython's amplitudes have the other sign of i.
    mie = np.conj(miepython.S1_S2(INDEX, k, np.cos(ANGLES), norm="wiscombe"))
    draw(ball, k, currents, mie, pixels, arguments.picture)
    far = relative_error(amplitudes(ball, k, currents), mie)
    mie_near = e_near_cartesian(2 * np.pi / k, 2, INDEX, 1, *PROBES.T).T
    near = relative_error(electric_field(ball, k, currents, PROBES), mie_near)
    print(f"against miepython, the far field has the error {far:.1e}, and the near field the error {near:.1e}")
    if not (far < ALLOWED and near < ALLOWED):
        raise SystemExit(f"the error is above {ALLOWED}")


if __name__ == "__main__":
    main()
