"""FMM3D as the far sum, beside the built-in direct sum."""

import pickle
import sys

import numpy as np
import pytest
import zetatrap
from shapes import ellipsoid, noise, torus, torus_points, wave, worst
from zetatrap import FMM3D, _fmm3d

fmm3dpy = pytest.importorskip("fmm3dpy")

ROUTINES = "lfmm3d", "hfmm3d", "l3ddir", "h3ddir"
WITH_WAVES = ["slp", "dlp", "slpn", "dlpn", "slp_gradient", "biot_savart", "curl_curl"]
WITHOUT_WAVES = ["stokes_slp", "stokes_dlp", "stokes_traction", "virtual_casing"]
ELASTIC = ["elastic_slp", "elastic_dlp", "elastic_traction"]
SCALARS = {"slp": -2j, "dlp": 1, "slpn": 0.5, "dlpn": 0.1j}
FLOWS = {"stokes_slp": -2, "stokes_dlp": 3, "stokes_traction": 0.5}
MAGNETIC = {"biot_savart": 2, "virtual_casing": -1}
# At this precision FMM3D's leaves hold 300 sources, so the 1,440 of SURFACE make a tree with expansions.
PRECISION = 1e-3
SURFACE = torus(48, 30)
# FMM3D's error is larger for derivatives.
BOUND = 3 * PRECISION


@pytest.fixture
def calls(monkeypatch):
    """The names of FMM3D's routines, as they are called."""
    _fmm3d._scale()
    names = []

    def spy(name, routine):
        return lambda **arguments: names.append(name) or routine(**arguments)

    for name in ROUTINES:
        monkeypatch.setattr(fmm3dpy, name, spy(name, getattr(fmm3dpy, name)))
    return names


def far_error(kernel, kappa=None, precision=PRECISION, surface=SURFACE, **options):
    """That of FMM3D's sum of noise, over the size of the far sum."""
    direct, fast = (
        zetatrap.Operator(surface, kernel, kappa=kappa, order=3, sum=sum, **options)
        for sum in ("direct", FMM3D(precision))
    )
    density = noise(direct.shape[1], kappa is not None)
    want = direct @ density
    return np.abs(fast @ density - want).max() / np.abs(want - direct.correction(density)).max()


def test_the_table_has_every_kernel():
    assert sorted(WITH_WAVES + WITHOUT_WAVES + ELASTIC) == sorted(zetatrap.KERNELS)


@pytest.mark.parametrize(
    ("kernel", "kappa"),
    [(kernel, kappa) for kernel in WITH_WAVES for kappa in (None, 0, 2 + 0.3j)]
    + [(kernel, None) for kernel in WITHOUT_WAVES]
    + [(SCALARS, 0), (SCALARS, 2), (FLOWS, None), (MAGNETIC, None)],
    ids=str,
)
def test_kernels_and_combinations_take_one_call(kernel, kappa, calls):
    # An error far above round-off shows that expansions were used.
    assert 1e-11 < far_error(kernel, kappa) < BOUND
    assert far_error(kernel, kappa, surface=torus(24, 16)) < 1e-13
    assert calls == (["hfmm3d", "h3ddir"] if kappa else ["lfmm3d", "l3ddir"])


@pytest.mark.parametrize(
    ("kernel", "kappa"), [("stokes_traction", None), (MAGNETIC, None), ({"slp": -2j, "dlp": 1}, 2)], ids=str
)
def test_the_default_precision(kernel, kappa):
    assert far_error(kernel, kappa, FMM3D().precision) < 1e-11


@pytest.mark.filterwarnings("ignore::zetatrap.AccuracyWarning")
@pytest.mark.parametrize(
    ("kappa", "routine"),
    [(-2 + 0.3j, "hfmm3d"), (3j, "hfmm3d"), (1e-20, "lfmm3d"), (1e-11, "h3ddir"), (200j, "h3ddir"), (1 - 3j, "h3ddir")],
)
def test_wavenumbers_that_the_tree_does_not_take(kappa, routine, calls):
    assert far_error({"slp": 1j, "dlp": 1}, kappa, 1e-12, torus(32, 20)) < 1e-12
    assert calls == [routine]


@pytest.mark.parametrize(("size", "shift"), [(1e-9, 0), (1e9, 0), (1, 1e4)])
def test_any_unit_and_origin(size, shift):
    surface = zetatrap.Surface(size * torus_points(48, 30) + shift)
    assert far_error("stokes_dlp", surface=surface) < BOUND
    assert far_error("dlp", 2 / size, surface=surface) < BOUND


def test_a_grid_with_poles():
    sphere = ellipsoid(9, (1, 0.9, 1.2), "both_poles")
    assert np.ptp(sphere.points[0], axis=0).max() == 0
    density = wave(sphere.points, 2)[0]
    got, want = (
        zetatrap.Operator(sphere, SCALARS, kappa=2, tolerance=1e-3, sum=s) @ density for s in (FMM3D(), "direct")
    )
    assert worst(got, want) < 1e-11


@pytest.mark.parametrize("targets", [{"target_shape": (5, 7)}, {"rows": range(7, 8)}, {"rows": range(0)}], ids=str)
def test_other_targets(targets):
    surface = torus()
    density = wave(surface.points)[0]
    got, want = (zetatrap.Operator(surface, "dlpn", tolerance=1e-4, sum=s, **targets) for s in (FMM3D(), "direct"))
    np.testing.assert_allclose(got @ density, want @ density, rtol=0, atol=1e-11)


@pytest.mark.parametrize(("kappa", "far"), [(None, 1e15), (2, 1e4)])
def test_a_potential_on_near_and_far_from_the_surface(kappa, far, calls):
    surface = torus()
    density = wave(surface.points, kappa)[0]
    near = surface.points[3, :4] + [[0], [1e-9], [-1e-3], [0.1]] * surface.normals[3, :4]
    points = np.concatenate([near, noise((450, 3)) + [0, 0, 2], [[far, 0, 0]]])
    got, want = (
        zetatrap.potential(surface, "slp", density, points, kappa=kappa, tolerance=1e-5, sum=s)
        for s in (FMM3D(), "direct")
    )
    np.testing.assert_allclose(got, want, rtol=1e-9)
    assert calls[:2] == (["hfmm3d", "h3ddir"] if kappa else ["lfmm3d", "l3ddir"])


def test_a_solve(calls):
    surface, inner, outer = torus(), np.array([1.0, 0, 0]), np.array([[3.0, 1, 1]])
    data = wave(surface.points, 1, inner)[0]
    got, want = (
        zetatrap.solve(surface, "exterior_dirichlet", data, kappa=1, tolerance=1e-3, sum=s)(outer)
        for s in (FMM3D(1e-6), "direct")
    )
    assert worst(got, want) < 1e-5
    assert worst(got, wave(outer, 1, inner)[0]) < 1e-2
    assert "hfmm3d" in calls


def test_densities_that_vanish():
    fast, direct = (zetatrap.Operator(torus(), "stokes_slp", order=3, sum=sum) for sum in (FMM3D(), "direct"))
    density = np.zeros(fast.shape[1])
    assert not (fast @ density).any()
    density[40] = 1
    assert worst(fast @ density, direct @ density) < 1e-13


@pytest.mark.parametrize("kernel", ELASTIC)
def test_elastic_kernels_are_refused_by_name(kernel):
    operator = zetatrap.Operator(torus(), kernel, order=3, poisson=0.3, sum=FMM3D())
    with pytest.raises(zetatrap.InputError, match=kernel):
        operator @ np.zeros(operator.shape[1])


@pytest.mark.parametrize("precision", [0, 1e-15, 0.1, np.nan])
def test_a_precision_out_of_range(precision):
    with pytest.raises(zetatrap.InputError, match="precision"):
        FMM3D(precision)


def test_it_can_be_pickled():
    assert pickle.loads(pickle.dumps(FMM3D(1e-6))) == FMM3D(1e-6)


def test_a_missing_package(monkeypatch):
    monkeypatch.setitem(sys.modules, "fmm3dpy", None)
    with pytest.raises(ImportError, match="pip install fmm3dpy"):
        FMM3D()


@pytest.fixture
def alter(monkeypatch):
    """Makes FMM3D's routines scale their values, and report a status."""

    def altered(routine, factor, status):
        def call(**arguments):
            output = routine(**arguments)
            output.pottarg, output.ier = factor * output.pottarg, status
            return output

        return call

    def change(names, factor=1, status=0):
        for name in names:
            monkeypatch.setattr(fmm3dpy, name, altered(getattr(fmm3dpy, name), factor, status))

    _fmm3d._scale.cache_clear()
    yield change
    _fmm3d._scale.cache_clear()


def test_a_version_that_sums_one_over_r(alter):
    alter(ROUTINES, 4 * np.pi)
    assert far_error("slp", surface=torus()) < BOUND


def test_a_version_whose_routines_disagree(alter):
    alter(["hfmm3d"], 4 * np.pi)
    with pytest.raises(zetatrap.Error, match="unknown scaling"):
        far_error("slp", surface=torus())


def test_a_failure_of_fmm3d(alter):
    alter(["lfmm3d"], status=4)
    with pytest.raises(MemoryError, match="ier = 4"):
        far_error("slp", surface=torus())
