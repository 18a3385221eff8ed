"""Shapes and exact fields that the tests of the package share."""

import numpy as np
import zetatrap

SOURCE = np.array([1.92, -0.88, 0.56])


def torus_points(nu, nv):
    """A wobbly torus on a sheared grid."""
    u, v = np.meshgrid(2 * np.pi * np.arange(nu) / nu, 2 * np.pi * np.arange(nv) / nv)
    v = v + 0.2 * np.sin(u)
    minor = 0.45 + 0.04 * np.cos(v + 2 * u)
    return np.stack([(1 + minor * np.cos(v)) * np.cos(u), (1 + minor * np.cos(v)) * np.sin(u), minor * np.sin(v)], -1)


def torus(nu=31, nv=18):
    return zetatrap.Surface(torus_points(nu, nv))


def ellipsoid(degree, axes=(1, 1, 1), latitudes="gauss"):
    theta, phi = zetatrap.sphere_grid(nu=2 * degree + 2, nv=degree + 2, latitudes=latitudes)
    unit = np.stack([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)], -1)
    return zetatrap.Surface.sphere(unit * axes, latitudes)


def wave(points, kappa=None, source=SOURCE):
    """The field of a point source, and its gradient."""
    offsets = points - source
    r = np.linalg.norm(offsets, axis=-1)
    phase = 0 if kappa is None else 1j * kappa * r
    values = np.exp(phase) / r
    return values, (values * (phase - 1) / r**2)[..., None] * offsets


def dot(a, b):
    return (a * b).sum(-1)


def noise(shape, is_complex=False, seed=1):
    parts = np.random.default_rng(seed).uniform(-1, 1, (2, *np.atleast_1d(shape)))
    return parts[0] + 1j * parts[1] if is_complex else parts[0]


def worst(got, want):
    """The max error over the max value."""
    assert np.shape(got) == np.shape(want) or np.ndim(want) == 0
    return np.abs(got - want).max() / np.abs(want).max()
