"""The vacuum-field job on the real boundaries in the folder that ZT_BOUNDARIES names."""

import binding as zt
import numpy as np
import pytest
import sweep

REAL = sweep.boundaries()
pytestmark = pytest.mark.skipif(not REAL, reason="ZT_BOUNDARIES names no folder")
EXTERIOR_NEUMANN, INTERIOR_NEUMANN = 2, 4


def gradient_error(shape, problem, gradients, tolerance):
    data = (gradients * zt.nodes(shape)[1]).sum(axis=1)
    solution = zt.Handle("solution", "solve", shape, problem, None, zt.options(tolerance=tolerance), data)
    got = np.zeros_like(gradients)
    zt.call("solution_boundary", solution, None, None, got)
    return np.abs(got - gradients).max() / np.abs(gradients).max()


@pytest.mark.parametrize("name", ["li383", "qa", "qi_nfp3"])
def test_the_gradient_on_the_boundary(name):
    shape = REAL[name](32, 32)
    assert gradient_error(shape, INTERIOR_NEUMANN, zt.nodes(shape)[0] * [1, 1, -2], 1e-8) <= 1e-5


def test_the_field_of_sources_inside():
    # Sources along the centres of the sections are a few cells from the flat sides, which takes a fine poloidal grid.
    centres = zt.nodes(REAL["li383"](64, 100))[0].reshape(100, 64, 3)
    half = (centres[:, 0] + centres[:, 32]) / 2
    period = np.vstack([half, half * [1, -1, -1]])
    turned = [(period[:, 0] + 1j * period[:, 1]) * np.exp(2j * np.pi * k / 3) for k in range(3)]
    sources = np.vstack([np.stack([plane.real, plane.imag, period[:, 2]], axis=1) for plane in turned])
    shape = REAL["li383"](128, 32)
    offsets = zt.nodes(shape)[0][:, None] - sources
    gradients = -(offsets / np.linalg.norm(offsets, axis=2, keepdims=True) ** 3).sum(axis=1)
    assert gradient_error(shape, EXTERIOR_NEUMANN, gradients, 1e-6) <= 1e-3
