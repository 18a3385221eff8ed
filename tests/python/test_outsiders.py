"""Targets off a body: beside a bend, on an axis, and on another body just across a gap."""

import re

import numpy as np
import pytest
import zetatrap
from shapes import ellipsoid

TOLERANCES = [10.0**-digits for digits in range(3, 11)]
UP = np.array([0, 0, 1.0])


def angles(nu, nv):
    return np.meshgrid(2 * np.pi * np.arange(nu) / nu, 2 * np.pi * np.arange(nv) / nv)


def ring(u, v, minor=0.4):
    return np.stack([(1 + minor * np.cos(v)) * np.cos(u), (1 + minor * np.cos(v)) * np.sin(u), minor * np.sin(v)], -1)


def ball(radius=1, centre=0, latitudes="gauss", degree=7):
    return zetatrap.Surface.sphere(centre + radius * ellipsoid(degree, latitudes=latitudes).points, latitudes)


@pytest.mark.parametrize("kernel", ["slp", "dlp"])
def test_the_highest_modes_seen_from_off_a_bend(kernel):
    """The truth is the trapezoidal rule on a grid whose cells are a sixth of the least height."""

    def density(u, v):
        return np.cos(5 * v + 0.3) * (1 + np.cos(15 * u)) / 2

    targets = np.concatenate([ring(*angles(3, 7), 0.4 + height).reshape(-1, 3) for height in (0.1, 0.2, 0.3, 0.45)])
    u, v = (angle.ravel() for angle in angles(512, 192))
    points, normals = ring(u, v), ring(u, v, 1) - ring(u, v, 0)
    charges = density(u, v) * 0.4 * (1 + 0.4 * np.cos(v)) * np.pi / u.size

    def truth(target):
        r = np.linalg.norm(target - points, axis=1)
        return charges @ (1 / r if kernel == "slp" else np.einsum("ij,ij->i", target - points, normals) / r**3)

    want = np.array([truth(target) for target in targets])
    surface = zetatrap.Surface(ring(*angles(32, 12)))
    for tolerance in TOLERANCES:
        got = zetatrap.potential(surface, kernel, density(*angles(32, 12)), targets, tolerance=tolerance)
        assert abs(got - want).max() <= tolerance


@pytest.mark.parametrize("latitudes", ["gauss", "both_poles"])
def test_the_double_layer_on_the_axis(latitudes):
    sphere = ball(latitudes=latitudes)
    heights = np.geomspace(1e-4, 0.3, 20)
    z = np.concatenate([1 - heights, 1 + heights])
    want = np.where(z < 1, -1 - 2 * z / 3, 1 / (3 * z**2))
    for tolerance in TOLERANCES:
        got = zetatrap.potential(sphere, "dlp", 1 + sphere.points[..., 2], np.outer(z, UP), tolerance=tolerance)
        assert abs(got - want).max() <= 2 * tolerance


def gauss_error(bodies, **options):
    """The density is 1 on the first of two bodies that lie side by side, and -1 on the second."""
    density = np.repeat([1.0, -1.0], [body.size for body in bodies])
    return abs(zetatrap.Operator(zetatrap.Surface.join(bodies), "dlp", **options) @ density + density / 2).max()


@pytest.mark.parametrize("height", [0.3, 0.1, 1e-2, 1e-3])
def test_compact_rows_of_a_speck_over_a_node(height):
    torus = zetatrap.Surface(ring(*angles(32, 12)))
    speck = ball(height / 4, torus.points[3, 0] + height * UP, degree=4)
    for tolerance in 1e-4, 1e-6, 1e-8:
        assert gauss_error([torus, speck], tolerance=tolerance, compact=True) <= tolerance


@pytest.mark.parametrize("compact", [False, True])
@pytest.mark.parametrize("gap", [1e-1, 1e-2, 1e-3])
def test_a_pole_over_a_pole(gap, compact):
    bodies = [ball(centre=z * UP, latitudes="both_poles") for z in (0, 2 + gap)]
    for tolerance in 1e-4, 1e-6, 1e-8:
        assert gauss_error(bodies, tolerance=tolerance, compact=compact) <= tolerance


def error_on_concentric_spheres(gap, **options):
    """The density is 1 + x on the outer sphere, and z on the inner."""
    radius = 1 - gap
    x, _, z = ball().points.reshape(-1, 3).T
    outer, inner = -1 / 2 - x / 6 + radius**2 * z / 3, -1 - 2 * radius * x / 3 - z / 6
    operator = zetatrap.Operator(zetatrap.Surface.join([ball(), ball(radius)]), "dlp", **options)
    return abs(operator @ np.concatenate([1 + x, z]) - np.concatenate([outer, inner])).max() / 2


@pytest.mark.parametrize("compact", [False, True])
@pytest.mark.parametrize("gap, tolerance", [(1e-2, 1e-10), (1e-3, 1e-4), (1e-3, 1e-8), (1e-4, 1e-6)])
def test_nodes_that_face_each_other(gap, tolerance, compact):
    assert error_on_concentric_spheres(gap, tolerance=tolerance, compact=compact) <= tolerance


def test_round_off_between_such_nodes_gets_a_warning():
    with pytest.warns(zetatrap.AccuracyWarning, match="two nodes face") as caught:
        error = error_on_concentric_spheres(1e-4, tolerance=1e-11, compact=True)
    warned = float(re.search(r"error of (\S+)", str(caught[0].message))[1])
    assert warned / 30 <= error <= warned


def test_there_is_none_where_finer_sources_avoid_the_nodes():
    assert error_on_concentric_spheres(1e-4, tolerance=1e-11) <= 1e-11


def test_nodes_that_face_each_other_across_a_film():
    """Green's identity for a harmonic polynomial, which differs on the two faces."""
    film = zetatrap.Surface(ring(*angles(24, 14)) * [1, 1, 3e-4])
    slope, rows = [1, 0, 1500], range(72, 75)
    values, fluxes = (film.points @ slope + 0.3).ravel(), (film.normals @ slope).ravel()
    single = zetatrap.Operator(film, "slp", tolerance=1e-10, flux=True, rows=rows) @ fluxes
    for tolerance in 1e-4, 1e-6:
        double = zetatrap.Operator(film, "dlp", tolerance=tolerance, rows=rows) @ values
        assert abs(single - double - values[rows] / 2).max() <= tolerance
    with pytest.warns(zetatrap.AccuracyWarning, match="two nodes face"):
        zetatrap.Operator(film, "dlp", tolerance=1e-10, rows=rows)


def test_a_node_that_faces_a_finer_source_of_another_body():
    """Finer sources start half a step on, so with an odd number of longitudes one lies at the angle π."""
    theta, phi = zetatrap.sphere_grid(nu=43, nv=21, latitudes="midpoint")
    grid = np.stack([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)], -1)
    centre = np.array([2 + 1e-5, 0, 0])
    both = zetatrap.Surface.join([zetatrap.Surface.sphere(points, "midpoint") for points in (grid, grid + centre)])
    rows = range(425, 435)
    x, y, z = grid.reshape(-1, 3).T
    got = zetatrap.Operator(both, "dlp", tolerance=1e-7, rows=rows) @ np.concatenate([0 * x, x * (y + z) + x])
    x, y, z = (both.points[rows] - centre).T
    r = np.sqrt(x**2 + y**2 + z**2)
    assert abs(got - 2 * x * (y + z) / (5 * r**5) - x / (3 * r**3)).max() <= 1e-7


@pytest.mark.parametrize("gap", [1e-6, 1e-7, 1e-9, 1e-12])
def test_points_in_too_narrow_a_gap_are_refused(gap):
    tubes = [zetatrap.Surface(ring(*angles(16, 12), minor)) for minor in (0.4, 0.4 - gap)]
    both = zetatrap.Surface.join(tubes)
    for share in 0, 0.5:
        target = ring(0.3, 0.7, 0.4 - share * gap)
        with pytest.raises(zetatrap.ToleranceError, match="gap too narrow|touches"):
            zetatrap.potential(both, "dlp", np.ones(both.size), target, side="inside", tolerance=1e-5)


def test_the_faces_of_a_thin_disc():
    disc = ellipsoid(7, (1, 1, 1e-3), "both_poles")
    targets = np.outer([1e-3, -1e-3], UP)
    for side, want in ("inside", -1), ("outside", 0):
        got = zetatrap.potential(disc, "dlp", np.ones(disc.shape), targets, side=side, tolerance=1e-6)
        assert abs(got - want).max() <= 1e-6
