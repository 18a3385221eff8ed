"""Compact rows, fluxes and refined weights on W7-X and on li383, as whole tori."""

import os
from pathlib import Path

import binding as zt
import numpy as np
import pytest

LI383 = Path(os.environ.get("ZT_BOUNDARIES", "")) / "li383.csv"


def shape_of(name):
    if name == "li383":
        if not LI383.exists():
            pytest.skip("ZT_BOUNDARIES names no folder")
        periods, *columns = np.loadtxt(LI383, delimiter=",", skiprows=1).T.copy()
        shape = zt.Handle("surface", "surface_create_fourier", 48, 150, len(periods), *columns, 3, 1)
        return zt.nodes(shape)[0].reshape(150, 48, 3)
    return zt.w7x(*name)


def cauchy_data(shape):
    points, normals, _ = zt.nodes(shape)
    offsets = points - np.abs(points).max() * np.array([1.5, 0.2, 0.6])
    r = np.linalg.norm(offsets, axis=1)
    return r.min() / r, -r.min() * (offsets * normals).sum(axis=1) / r**3


def warning():
    return zt.LIBRARY.zt_last_warning().decode()


def truth(shape, tolerance):
    """D[u] by Green's identity, from the single layer of a flux, which shares no weights with the double layer."""
    values, fluxes = cauchy_data(shape)
    return zt.apply(zt.operator(shape, [zt.SLP], tolerance=tolerance, compact=1, flux=1), fluxes) - values / 2


@pytest.mark.parametrize("name, allowed", [((225, 45), 2e-5), ((420, 84), 3e-7), ("li383", 1e-7)])
def test_the_two_calls(name, allowed):
    xyz = shape_of(name)
    shape, (nv, nu, _) = zt.surface(xyz), xyz.shape
    values, weights, out = cauchy_data(shape)[0], np.zeros(37 * nu * nv), np.zeros(nu * nv)
    zt.call("weights_dlp", nu, nv, xyz, 9, None, weights, weights.size)
    assert "zt_weights_refined" in warning()
    zt.call("weights_refined", zt.DLP, nu, nv, xyz, 9, None, 1e-8, weights, weights.size)
    likely = float(warning().split("likely error is ")[1].split(";")[0])
    zt.call("apply_corrected", zt.DLP, nu, nv, xyz, 9, None, weights, weights.size, values, None, out)
    error = np.abs(out - truth(shape, 1e-8)).max()
    assert error <= allowed
    assert error / 5 <= likely <= 20 * error


@pytest.mark.parametrize("name, tolerance, most", [((225, 45), 1e-6, 60), ((420, 84), 1e-10, 200)])
def test_compact_rows_are_small_and_on_the_nodes(name, tolerance, most):
    shape = zt.surface(shape_of(name))
    values = cauchy_data(shape)[0]
    op = zt.operator(shape, [zt.DLP], tolerance=tolerance, compact=1)
    entries, sources = np.zeros(1, np.int64), np.zeros(1, np.int64)
    zt.call("operator_csr_size", op, entries)
    zt.call("operator_size", op, None, None, None, None, sources)
    assert entries[0] <= most * len(values) and sources[0] == len(values)
    assert np.abs(zt.apply(op, values) - truth(shape, tolerance)).max() <= tolerance


@pytest.mark.parametrize("compact", [0, 1])
@pytest.mark.parametrize("name", [(225, 45), "li383"])
def test_greens_identity_with_a_flux(name, compact):
    shape = zt.surface(shape_of(name))
    values, fluxes = cauchy_data(shape)
    single = zt.apply(zt.operator(shape, [zt.SLP], tolerance=1e-8, compact=compact, flux=1), fluxes)
    double = zt.apply(zt.operator(shape, [zt.DLP], tolerance=1e-8, compact=compact), values)
    assert np.abs(single - double - values / 2).max() <= 3e-8
