"""The real W7-X boundary, and agreement with other libraries."""

import epsteinlib
import fmm3dpy
import numpy as np
import pytest
import virtual_casing as vc
import zetatrap
from geometries import W7X_PERIODS, from_blocks, torus, w7x

plain_rule_diverges = pytest.mark.filterwarnings("ignore:the paper's series diverges")


def gauss(xyz, **settings):
    return np.abs(zetatrap.Operator(zetatrap.Surface(xyz), "dlp", **settings) @ np.ones(xyz.shape[:2]) + 0.5)


def half_period(xyz):
    return zetatrap.Surface(xyz, periods=W7X_PERIODS, domain="half_period")


@plain_rule_diverges
def test_the_plain_rule_converges_on_w7x():
    def errors(toroidal, poloidal, order):
        surface = zetatrap.Surface(w7x(toroidal, poloidal))
        weights = zetatrap.Weights(surface, "dlp", order=order, refined=False)
        return np.abs(weights.apply(np.ones(surface.shape)) + 0.5)

    coarse, fine, ninth = errors(225, 45, 5), errors(450, 90, 5), errors(450, 90, 9)
    assert np.median(fine) < np.median(coarse) / 20 and fine.max() < coarse.max() / 3
    # A good median and a poor max: the reason for the tolerance option.
    assert np.median(ninth) < 3e-8 and ninth.max() > 1e-2


@pytest.mark.parametrize("tolerance", [1e-3, 1e-6, 1e-9, 1e-12])
def test_the_tolerance_holds_at_every_node_of_w7x(tolerance):
    assert gauss(w7x(135, 32), tolerance=tolerance).max() <= tolerance


@pytest.mark.parametrize("tolerance", [1e-3, 1e-7, 1e-11])
def test_greens_identity_on_w7x(tolerance):
    # u = z has the flux n_z, which only a fine grid resolves; one period of targets stands for all five.
    toroidal, poloidal = {1e-3: (30, 40), 1e-7: (80, 140), 1e-11: (128, 240)}[tolerance]
    surface = half_period(w7x(toroidal, poloidal, W7X_PERIODS, half=True))
    heights, fluxes = surface.points[..., 2].ravel(), surface.normals[..., 2].ravel()
    first = surface.size // 50
    rows = range(surface.size) if tolerance > 1e-10 else range(first, first + 3 * poloidal)
    single, double = (
        zetatrap.Operator(surface, kernel, tolerance=tolerance, parity="odd", rows=rows) for kernel in ("slp", "dlp")
    )
    residual = single @ fluxes - double @ heights - heights[rows] / 2
    assert np.abs(residual).max() <= 2 * tolerance


@plain_rule_diverges
def test_the_estimate_finds_the_worst_nodes_of_w7x():
    xyz = w7x(225, 45)
    truths = {order: gauss(xyz, order=order) for order in (3, 5, 7, 9, 11)}
    for order, truth in truths.items():
        estimate = zetatrap.estimate(zetatrap.Surface(xyz), "dlp", np.ones(truth.shape), order=order)
        ratios = (estimate.errors / truth).ravel()[np.argsort(truth, axis=None)[-30:]]
        assert ratios.min() > 0.1 and ratios.max() < 10
        assert estimate.best_order == min(truths, key=lambda q: truths[q].max())


def test_virtual_casing_on_the_packages_own_fields():
    data = vc.VirtualCasingTestData
    blocks = data.surface_coordinates(W7X_PERIODS, True, 16, 32, vc.SurfType.W7X_)
    total = from_blocks(np.add(*data.magnetic_field_data(W7X_PERIODS, True, 16, 32, blocks, 36, 192)), 36, 192)
    external = from_blocks(data.magnetic_field_data(W7X_PERIODS, True, 16, 32, blocks, 9, 14)[0], 9, 14)
    surface = half_period(from_blocks(blocks, 16, 32)).resample(nu=192, nv=36)
    result = zetatrap.Operator(surface, "virtual_casing", tolerance=1e-6, target_shape=(9, 14)) @ total
    assert np.abs(result - external).max() < 1e-6 * np.abs(total).max()


@plain_rule_diverges
def test_stokes_conventions_beside_fmm3d():
    surface = zetatrap.Surface(torus(24, 16))
    points, normals = surface.points.reshape(-1, 3), surface.normals.reshape(-1, 3)
    density, targets = np.random.default_rng(1).random(points.shape), points[::7] + 1e-30
    strengths = (density * surface.areas.reshape(-1, 1)).T

    def punctured(kernel):
        operator = zetatrap.Operator(surface, kernel, order=5)
        return (operator @ density - operator.correction(density))[::7].T

    common = {"eps": 1e-12, "sources": points.T, "targets": targets.T, "ifppregtarg": 3}
    single = fmm3dpy.stfmm3d(stoklet=strengths, **common)
    double = fmm3dpy.stfmm3d(strslet=strengths, strsvec=normals.T, **common)
    gradient, n = single.gradtarg.reshape(3, 3, -1), normals[::7].T
    traction = ((gradient + gradient.transpose(1, 0, 2)) * n).sum(axis=1) - single.pretarg.ravel() * n
    sums = {"stokes_slp": single.pottarg, "stokes_dlp": double.pottarg, "stokes_traction": traction}
    for kernel, theirs in sums.items():
        assert np.abs(punctured(kernel) - theirs.reshape(3, -1)).max() < 1e-10, kernel


def test_epstein_beside_epsteinlib():
    random = np.random.default_rng(2)
    for s, basis in zip(random.uniform(-8, 12, 200), random.normal(size=(200, 2, 2)) + 3 * np.eye(2), strict=True):
        form = (basis.T @ basis).ravel()[[0, 1, 3]]
        assert zetatrap.epstein(s, form) == pytest.approx(
            epsteinlib.epstein_zeta(s, basis, np.zeros(2), np.zeros(2)).real, rel=1e-11, abs=1e-12
        )
