"""The vacuum-field job on the real boundaries in the folder that ZT_BOUNDARIES names."""

import numpy as np
import pytest
import zetatrap
from geometries import boundaries

REAL = boundaries()
pytestmark = pytest.mark.skipif(not REAL, reason="ZT_BOUNDARIES names no folder")


def gradient_error(surface, problem, gradients, tolerance):
    data = (gradients * surface.normals).sum(axis=-1)
    got = zetatrap.solve(surface, problem, data, tolerance=tolerance).boundary().gradients
    return np.abs(got - gradients).max() / np.abs(gradients).max()


@pytest.mark.filterwarnings("ignore:the grid does not resolve the data")
@pytest.mark.parametrize("name", ["li383", "qa", "qi_nfp3"])
def test_the_gradient_on_the_boundary(name):
    surface = REAL[name](32, 32)
    assert gradient_error(surface, "interior_neumann", surface.points * [1, 1, -2], 1e-8) <= 1e-5


def test_the_field_of_sources_inside():
    # Sources along the centres of the sections are a few cells from the flat sides, which takes a fine poloidal grid.
    centres = REAL["li383"](64, 100).points
    half = (centres[:, 0] + centres[:, 32]) / 2
    period = np.vstack([half, half * [1, -1, -1]])
    turned = [(period[:, 0] + 1j * period[:, 1]) * np.exp(2j * np.pi * k / 3) for k in range(3)]
    sources = np.vstack([np.stack([plane.real, plane.imag, period[:, 2]], axis=1) for plane in turned])
    surface = REAL["li383"](128, 32)
    offsets = surface.points[..., None, :] - sources
    gradients = -(offsets / np.linalg.norm(offsets, axis=-1, keepdims=True) ** 3).sum(axis=-2)
    assert gradient_error(surface, "exterior_neumann", gradients, 1e-6) <= 1e-3
