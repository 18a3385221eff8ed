"""Tolerances on sharp shapes, and on the real boundaries in the folder that ZT_BOUNDARIES names."""

import random

import numpy as np
import pytest
import sweep
import zetatrap
from geometries import boundaries, boundary_modes

REAL = boundaries()
real = pytest.mark.skipif(not REAL, reason="ZT_BOUNDARIES names no folder")
coarse = pytest.mark.filterwarnings("ignore:a grid of .* cannot hold all the modes")
SAMPLE = random.Random(11).sample(sweep.cases(list(sweep.FORMULAS), list(sweep.KERNELS)), 30)
REPORTED = [
    sweep.Case("li383", (32, 32), "dlpn", 1e-6),
    sweep.Case("qi_nfp3", (24, 24), "dlpn", 1e-6),
    sweep.Case("qi_nfp3", (24, 24), "dlpn", 1e-8),
    sweep.Case("cth", (20, 20), "virtual_casing", 1e-4),
]


def half_period_from_points(table, nu, nv):
    periods, xm, xn, rmnc, zmns = table.T[:5]
    theta, phi = 2 * np.pi * np.arange(nu) / nu, np.pi * (np.arange(nv)[:, None] + 0.5) / (periods[0] * nv)
    poloidal, toroidal = np.exp(1j * np.outer(xm, theta)), np.exp(-1j * phi * xn)
    r, z = (toroidal * rmnc @ poloidal).real, (toroidal * zmns @ poloidal).imag
    xyz = np.stack([r * np.cos(phi), r * np.sin(phi), z], axis=-1)
    return zetatrap.Surface(xyz, periods=int(periods[0]), domain="half_period")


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
    for kernel in "slp", "dlp", "dlpn", "virtual_casing":
        for tolerance in 1e-6, 1e-8:
            assert sweep.margin(sweep.Case(name, (20, 16), kernel, tolerance))[0] <= 1, (kernel, tolerance)


@real
@coarse
@pytest.mark.filterwarnings("ignore:the grid bends within a cell or two")
@pytest.mark.parametrize("name", REAL)
def test_every_grid_of_a_smooth_boundary_is_accepted(name):
    table = boundary_modes()[name]
    for size in range(8, 70):
        REAL[name](size, size)
        half_period_from_points(table, size, size)


@real
@coarse
@pytest.mark.filterwarnings("ignore:the paper's series diverges")
@pytest.mark.parametrize("name", REAL)
def test_parity_is_told_on_usual_grids(name):
    for size in 16, 24, 32, 64:
        surface = REAL[name](size, size)
        points, normals = surface.points, surface.normals
        operator = zetatrap.Operator(surface, "slp", order=3)
        for odd in normals[..., 2], points[..., 2]:
            with pytest.warns(zetatrap.AccuracyWarning, match="parity option to odd"):
                operator.correction(odd)
        # Any warning here is an error.
        for even in (points * normals)[..., :2].sum(axis=-1), points[..., 2] ** 2:
            operator.correction(even)


@real
def test_a_plasma_joins_its_winding_surface():
    both = zetatrap.Surface.join([REAL["li383"](20, 12), REAL["li383_winding"](24, 14)])
    values = zetatrap.Operator(both, "dlp", tolerance=1e-7) @ np.ones(576)
    assert np.abs(values + np.repeat([1.5, 0.5], [240, 336])).max() <= 1.5e-7
