"""Tolerances on sharp shapes, and on the real boundaries in the folder that ZT_BOUNDARIES names."""

import os
import random
from pathlib import Path

import binding as zt
import numpy as np
import pytest
import sweep

REAL = sweep.boundaries()
real = pytest.mark.skipif(not REAL, reason="ZT_BOUNDARIES names no folder")
SAMPLE = random.Random(11).sample(sweep.cases(list(sweep.FORMULAS), list(sweep.KERNELS)), 30)
REPORTED = [
    sweep.Case("li383", (32, 32), "dlpn", 1e-6),
    sweep.Case("qi_nfp3", (24, 24), "dlpn", 1e-6),
    sweep.Case("qi_nfp3", (24, 24), "dlpn", 1e-8),
    sweep.Case("cth", (20, 20), "casing", 1e-4),
]


def warning():
    return zt.LIBRARY.zt_last_warning().decode()


def half_period_points(name, nu, nv):
    periods, xm, xn, rmnc, zmns = np.loadtxt(
        Path(os.environ["ZT_BOUNDARIES"]) / f"{name}.csv", delimiter=",", skiprows=1, usecols=range(5), unpack=True
    )
    theta, phi = 2 * np.pi * np.arange(nu) / nu, np.pi * (np.arange(nv)[:, None] + 0.5) / (periods[0] * nv)
    poloidal, toroidal = np.exp(1j * np.outer(xm, theta)), np.exp(-1j * phi * xn)
    r, z = (toroidal * rmnc @ poloidal).real, (toroidal * zmns @ poloidal).imag
    return np.stack([r * np.cos(phi), r * np.sin(phi), z], axis=-1), int(periods[0])


@pytest.mark.parametrize("case", SAMPLE, ids=str)
def test_a_sample_of_the_sweep(case):
    assert sweep.margin(case)[0] <= 1


@real
@pytest.mark.parametrize("case", REPORTED, ids=str)
def test_the_hardest_known_cases_are_met_unrefused(case):
    ratio, tolerance = sweep.margin(case)
    assert ratio <= 1 and tolerance == case.tolerance


@real
@pytest.mark.parametrize("name", REAL)
def test_the_main_kernels_on_every_boundary(name):
    for kernel in "slp", "dlp", "dlpn", "casing":
        for tolerance in 1e-6, 1e-8:
            assert sweep.margin(sweep.Case(name, (20, 16), kernel, tolerance))[0] <= 1, (kernel, tolerance)


@real
@pytest.mark.parametrize("name", REAL)
def test_every_grid_of_a_smooth_boundary_is_accepted(name):
    for size in range(8, 70):
        REAL[name](size, size)
        zt.period(*half_period_points(name, size, size), half=True)


@real
@pytest.mark.parametrize("name", REAL)
def test_parity_is_told_on_usual_grids(name):
    for size in 16, 24, 32, 64:
        shape = REAL[name](size, size)
        points, normals, _ = zt.nodes(shape)
        op, radial = zt.operator(shape, [zt.SLP], order=3), (points * normals)[:, :2].sum(axis=1)
        for density, odd in (normals[:, 2], True), (points[:, 2], True), (radial, False), (points[:, 2] ** 2, False):
            zt.call("operator_apply_correction", op, 1, density.copy(), np.zeros(size * size))
            assert ("parity option to odd" in warning()) if odd else not warning(), (size, odd, warning())


@real
def test_a_plasma_joins_its_winding_surface():
    both = zt.Handle("surface", "surface_join", REAL["li383"](20, 12), REAL["li383_winding"](24, 14))
    values = zt.apply(zt.operator(both, [zt.DLP], tolerance=1e-7), np.ones(576))
    assert np.abs(values + np.repeat([1.5, 0.5], [240, 336])).max() <= 1.5e-7
