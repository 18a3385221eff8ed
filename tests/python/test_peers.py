"""The real W7-X boundary through the C interface, and agreement with other libraries."""

import binding as zt
import epsteinlib
import fmm3dpy
import numpy as np
import pytest
import virtual_casing as vc


def gauss(xyz, **settings):
    return np.abs(zt.apply(zt.operator(zt.surface(xyz), [zt.DLP], **settings), np.ones(xyz.size // 3)) + 0.5)


def test_the_plain_rule_converges_on_w7x():
    def raw(toroidal, poloidal, order, size):
        xyz, n = zt.w7x(toroidal, poloidal), toroidal * poloidal
        weights, out = np.zeros(size * n), np.zeros(n)
        zt.call("weights_dlp", poloidal, toroidal, xyz, order, None, weights, weights.size)
        zt.call(
            "apply_corrected",
            zt.DLP,
            poloidal,
            toroidal,
            xyz,
            order,
            None,
            weights,
            weights.size,
            np.ones(n),
            None,
            out,
        )
        return np.abs(out + 0.5)

    coarse, fine, ninth = raw(225, 45, 5, 9), raw(450, 90, 5, 9), raw(450, 90, 9, 37)
    assert np.median(fine) < np.median(coarse) / 20 and fine.max() < coarse.max() / 3
    # A good median and a poor max: the reason for the tolerance option.
    assert np.median(ninth) < 3e-8 and ninth.max() > 1e-2


@pytest.mark.parametrize("tolerance", [1e-3, 1e-6, 1e-9, 1e-12])
def test_the_tolerance_holds_at_every_node_of_w7x(tolerance):
    assert gauss(zt.w7x(135, 32), tolerance=tolerance).max() <= tolerance


@pytest.mark.parametrize("tolerance", [1e-3, 1e-7, 1e-11])
def test_greens_identity_on_w7x(tolerance):
    # u = z has the flux n_z, which only a fine grid resolves; one period of targets stands for all five.
    toroidal, poloidal = {1e-3: (30, 40), 1e-7: (80, 140), 1e-11: (128, 240)}[tolerance]
    shape = zt.period(zt.w7x(toroidal, poloidal, 5, half=True)[:, :, :], 5, half=True)
    points, normals, _ = zt.nodes(shape)
    rows = (0, len(points)) if tolerance > 1e-10 else (len(points) // 50, 3 * poloidal)
    single, double = (zt.operator(shape, [k], tolerance=tolerance, parity=2, rows=rows) for k in (zt.SLP, zt.DLP))
    residual = zt.apply(single, normals[:, 2]) - zt.apply(double, points[:, 2]) - points[rows[0] : sum(rows), 2] / 2
    assert np.abs(residual).max() <= 2 * tolerance


def test_the_estimate_finds_the_worst_nodes_of_w7x():
    xyz = zt.w7x(225, 45)
    truths = {order: gauss(xyz, order=order) for order in (3, 5, 7, 9, 11)}
    for order, truth in truths.items():
        errors, best = np.zeros(truth.size), np.zeros(1, np.int32)
        zt.call(
            "estimate",
            zt.surface(xyz),
            zt.DLP,
            None,
            zt.options(order=order),
            np.ones(truth.size),
            errors,
            best,
            None,
            None,
        )
        ratios = (errors / truth)[np.argsort(truth)[-30:]]
        assert ratios.min() > 0.1 and ratios.max() < 10
        assert best[0] == min(truths, key=lambda q: truths[q].max())


def test_virtual_casing_on_the_packages_own_fields():
    data = vc.VirtualCasingTestData
    blocks = data.surface_coordinates(5, True, 16, 32, vc.SurfType.W7X_)
    total = zt.from_blocks(np.add(*data.magnetic_field_data(5, True, 16, 32, blocks, 36, 192)), 36, 192)
    external = zt.from_blocks(data.magnetic_field_data(5, True, 16, 32, blocks, 9, 14)[0], 9, 14)
    shape = zt.Handle("surface", "surface_resample", zt.period(zt.from_blocks(blocks, 16, 32), 5, half=True), 192, 36)
    result = zt.apply(zt.operator(shape, [zt.CASING], tolerance=1e-6, target_grid=(14, 9)), total)
    assert np.abs(result - external.ravel()).max() < 1e-6 * np.abs(total).max()


def test_stokes_conventions_beside_fmm3d():
    shape = zt.surface(zt.torus(24, 16))
    points, normals, areas = zt.nodes(shape)
    density, targets = np.random.default_rng(1).random(points.shape), points[::7] + 1e-30
    strengths = (density * areas[:, None]).T

    def punctured(kernel):
        op, local = zt.operator(shape, [kernel]), np.zeros(density.size)
        zt.call("operator_apply_correction", op, 1, density, local)
        return (zt.apply(op, density) - local).reshape(-1, 3)[::7].T

    common = {"eps": 1e-12, "sources": points.T, "targets": targets.T, "ifppregtarg": 3}
    single = fmm3dpy.stfmm3d(stoklet=strengths, **common)
    double = fmm3dpy.stfmm3d(strslet=strengths, strsvec=normals.T, **common)
    gradient, n = single.gradtarg.reshape(3, 3, -1), normals[::7].T
    traction = ((gradient + gradient.transpose(1, 0, 2)) * n).sum(axis=1) - single.pretarg.ravel() * n
    for kernel, theirs in (zt.STOKES_SLP, single.pottarg), (zt.STOKES_DLP, double.pottarg), (zt.TRACTION, traction):
        assert np.abs(punctured(kernel) - theirs.reshape(3, -1)).max() < 1e-10, kernel


def test_epstein_beside_epsteinlib():
    random = np.random.default_rng(2)
    for s, basis in zip(random.uniform(-8, 12, 200), random.normal(size=(200, 2, 2)) + 3 * np.eye(2), strict=True):
        form, value = (basis.T @ basis).ravel()[[0, 1, 3]], np.zeros(1)
        zt.call("epstein", s, 1, form, value)
        assert value[0] == pytest.approx(
            epsteinlib.epstein_zeta(s, basis, np.zeros(2), np.zeros(2)).real, rel=1e-11, abs=1e-12
        )
