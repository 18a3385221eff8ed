"""The package's surfaces: their constructors, their arrays and their pickles."""

import os
import pickle
from pathlib import Path

import numpy as np
import pytest
import zetatrap
from scipy.spatial.transform import Rotation
from shapes import dot, ellipsoid, torus, torus_points, worst
from zetatrap import Surface

VMEC = sorted(Path(os.environ["ZT_VMEC"]).iterdir()) if "ZT_VMEC" in os.environ else []
MODES = {"xm": [0, 1, 1], "xn": [0, 0, 3], "rmnc": [3, 1, 0.2], "zmns": [0, 1, -0.2], "periods": 3, "domain": "whole"}


def volume(surface):
    return (dot(surface.points, surface.normals) * surface.areas).sum() / 3


def ring_derivatives(nu, nv):
    """Of a circular torus with the radii 2 and 1, to degree 2."""
    u, v = np.meshgrid(2 * np.pi * np.arange(nu) / nu, 2 * np.pi * np.arange(nv) / nv)

    def derivative(a, b):
        plane = (2 * (b == 0) + np.cos(v + b * np.pi / 2)) * np.exp(1j * (u + a * np.pi / 2))
        return np.stack([plane.real, plane.imag, (a == 0) * np.sin(v + b * np.pi / 2)], -1)

    return np.stack([derivative(degree - b, b) for degree in range(3) for b in range(degree + 1)], 2)


def one_of_each():
    x, y = np.meshgrid(np.arange(16) / 16, np.arange(17) / 16)
    cilm = np.zeros((2, 3, 3))
    cilm[0, 0, 0], cilm[1, 2, 1] = 1, 0.05
    ball = ellipsoid(4, (0.2, 0.15, 0.1))
    return [
        torus(12, 9),
        Surface.from_fourier(nu=9, nv=5, **MODES | {"domain": "half_period"}).resample(nu=11, nv=6),
        Surface.open(np.stack([x, y, 0.1 * np.sin(2 * np.pi * x)], -1), ([1, 0, 0], "open")),
        Surface.from_derivatives(ring_derivatives(8, 6), (np.pi / 4, np.pi / 3)),
        Surface.from_harmonics(cilm, nu=12, nv=7, latitudes="both_poles"),
        Surface.join([ball, ball.copies([[1, 0, 0], [0, 2, 0]], rotations=[np.eye(3), np.roll(np.eye(3), 1, 0)])]),
    ]


def test_any_layout_and_real_dtype():
    xyz = torus_points(17, 12)
    want = Surface(xyz)
    padded = np.zeros((12, 34, 4))
    padded[:, ::2, 1:] = xyz
    unaligned = np.frombuffer(b" " + xyz.tobytes(), offset=1).reshape(xyz.shape)
    for given in np.asfortranarray(xyz), padded[:, ::2, 1:], xyz.tolist(), xyz.astype(">f8"), unaligned:
        assert np.array_equal(Surface(given).normals, want.normals)
    assert worst(Surface(xyz.astype(np.float32)).areas, want.areas) < 1e-5
    assert worst(Surface((xyz * 1e12).astype(np.int64)).normals, want.normals) < 1e-9
    assert want.points.shape == want.normals.shape == (12, 17, 3) and want.areas.shape == want.shape == (12, 17)


def test_a_surface_does_not_change():
    xyz = torus_points(12, 9)
    surface, before = Surface(xyz), xyz.copy()
    xyz *= 2
    assert np.array_equal(pickle.loads(pickle.dumps(surface)).points, before)
    with pytest.raises(ValueError, match="read-only"):
        surface.points[0] = 0


@pytest.mark.parametrize("latitudes", ["gauss", "midpoint", "both_poles", "one_pole"])
def test_the_volume_of_an_ellipsoid(latitudes):
    assert volume(ellipsoid(7, (1, 2, 3), latitudes)) == pytest.approx(8 * np.pi, rel=1e-13)


def test_volumes_from_derivatives_modes_and_harmonics():
    assert volume(Surface.from_derivatives(ring_derivatives(9, 7), 2 * np.pi / np.array([9, 7]))) == pytest.approx(
        4 * np.pi**2
    )
    for domain, copies in ("whole", 1), ("period", 3), ("half_period", 6):
        assert copies * volume(Surface.from_fourier(nu=12, nv=24, **MODES | {"domain": domain})) == pytest.approx(
            6 * 0.96 * np.pi**2
        )
    shtns = [2 * np.sqrt(4 * np.pi), 0, 0]
    assert volume(Surface.from_harmonics(shtns, nu=10, nv=6, convention="shtns")) == pytest.approx(32 * np.pi / 3)


def test_copies_and_joins():
    body, rotations = ellipsoid(5, (1, 0.7, 0.4)), Rotation.random(3, 5).as_matrix()
    shifts = 3 * np.eye(3)
    copies = body.copies(shifts, rotations=rotations)
    assert worst(copies.points, np.einsum("kab,ijb->kija", rotations, body.points) + shifts[:, None, None]) < 1e-15
    scene = Surface.join([torus(12, 9), copies])
    parts = scene.split(scene.normals)
    assert scene.shape == (108 + 3 * 84,) and [part.shape for part in parts] == [(9, 12, 3)] + 3 * [(7, 12, 3)]
    assert np.array_equal(parts[2], copies.normals[1])


def test_pickles_of_today_and_of_format_1():
    # The file holds one_of_each(), and must load in every later release.
    stored = pickle.loads((Path(__file__).parents[1] / "abi/surfaces_1.pickle").read_bytes())
    for surface, old in zip(one_of_each(), stored, strict=True):
        for loaded in pickle.loads(pickle.dumps(surface)), old:
            assert (loaded.shape, loaded.bodies, loaded.domain) == (surface.shape, surface.bodies, surface.domain)
            assert worst(loaded.points, surface.points) < 1e-13 and worst(loaded.areas, surface.areas) < 1e-12


@pytest.mark.filterwarnings("ignore:.*cannot hold all the modes")
@pytest.mark.parametrize("path", VMEC, ids=lambda path: path.name)
def test_gauss_on_real_files(path):
    surface = Surface.from_vmec(path, 24, 17)
    assert surface.domain == ("period" if zetatrap.read_vmec(path).lasym else "half_period")
    values = zetatrap.Operator(surface, "dlp", tolerance=1e-7) @ np.ones_like(surface.areas)
    assert values.shape == (17, 24) and np.abs(values + 0.5).max() < 1e-7


@pytest.mark.parametrize(
    "make, kind, words",
    [
        (lambda xyz: Surface(xyz.T), zetatrap.InputError, r"np.moveaxis\(xyz, 0, -1\)"),
        (lambda xyz: Surface(xyz.reshape(-1, 3)), ValueError, r"\(nv, nu, 3\)"),
        (lambda xyz: Surface(xyz + 0j), TypeError, "complex"),
        (lambda xyz: Surface("input.qa"), TypeError, "array of numbers"),
        (lambda xyz: Surface(np.ma.masked_greater(xyz, 1)), ValueError, "masked"),
        (lambda xyz: Surface(xyz * np.nan), ValueError, "finite"),
        (lambda xyz: Surface(np.vstack([xyz, xyz[:1]])), zetatrap.GeometryError, "repeats"),
        (lambda xyz: Surface(xyz, periods=3), ValueError, "needs a domain"),
        (lambda xyz: setattr(Surface(xyz), "periods", 3), AttributeError, "immutable"),
        (lambda xyz: Surface(xyz, domain="half"), ValueError, "'half_period'"),
        (lambda xyz: Surface(ellipsoid(8).points), zetatrap.GeometryError, "Surface.sphere"),
        (lambda xyz: Surface.sphere(ellipsoid(8, latitudes="both_poles").points), ValueError, "'both_poles'"),
        (lambda xyz: Surface.open(xyz, ("open", "shut")), ValueError, "'shut'"),
        (lambda xyz: Surface.from_fourier(nu=8, nv=-8, **MODES), ValueError, "nv = -8"),
        (lambda xyz: Surface.from_fourier(nu=8.0, nv=8, **MODES), TypeError, "integer"),
        (lambda xyz: Surface.from_fourier(nu=8, nv=8, **MODES | {"xm": [0, 1, 1.5]}), ValueError, "whole numbers"),
        (
            lambda xyz: Surface.from_fourier(nu=8, nv=8, **MODES | {"rmnc": np.ones((2, 3))}),
            ValueError,
            "one flux surface",
        ),
        (lambda xyz: Surface.from_fourier(nu=8, nv=8, **MODES | {"periods": 0}), ValueError, "periods"),
        (lambda xyz: Surface.from_harmonics(np.ones((3, 3)), nu=10, nv=6), ValueError, r"\(2, L \+ 1, L \+ 1\)"),
        (lambda xyz: Surface.join([]), ValueError, "at least one"),
        (lambda xyz: Surface.join([xyz]), TypeError, "zetatrap.Surface"),
        (lambda xyz: Surface(xyz).copies([[0, 0, 0]], rotations=np.eye(3)), ValueError, "a matrix for each shift"),
    ],
)
def test_refusals_name_their_cause(make, kind, words):
    with pytest.raises(kind, match=words):
        make(torus_points(16, 12))
