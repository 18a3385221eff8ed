"""Compact rows, fluxes and refined weights on W7-X and on li383, as whole tori."""

import numpy as np
import pytest
import zetatrap
from geometries import boundary_modes, from_modes, w7x


def surface_of(name):
    if name != "li383":
        return zetatrap.Surface(w7x(*name))
    tables = boundary_modes()
    if name not in tables:
        pytest.skip("ZT_BOUNDARIES names no folder")
    return zetatrap.Surface(from_modes(tables[name], 48, 150, whole=True).points)


def cauchy_data(surface):
    offsets = surface.points - np.abs(surface.points).max() * np.array([1.5, 0.2, 0.6])
    r = np.linalg.norm(offsets, axis=-1)
    return r.min() / r, -r.min() * (offsets * surface.normals).sum(axis=-1) / r**3


def truth(surface, tolerance):
    """D[u] by Green's identity, from the single layer of a flux, which shares no weights with the double layer."""
    values, fluxes = cauchy_data(surface)
    return zetatrap.Operator(surface, "slp", tolerance=tolerance, compact=True, flux=True) @ fluxes - values / 2


@pytest.mark.parametrize("name, allowed", [((225, 45), 2e-5), ((420, 84), 3e-7), ("li383", 1e-7)])
def test_the_two_calls(name, allowed):
    surface = surface_of(name)
    with pytest.warns(zetatrap.AccuracyWarning, match="series diverges .* use refined weights"):
        zetatrap.Weights(surface, "dlp", order=9, refined=False)
    with pytest.warns(zetatrap.AccuracyWarning, match="likely error is ") as caught:
        weights = zetatrap.Weights(surface, "dlp", order=9, tolerance=1e-8)
    likely = float(str(caught[0].message).split("likely error is ")[1].split(";")[0])
    values = weights.apply(cauchy_data(surface)[0])
    error = np.abs(values - truth(surface, 1e-8)).max()
    assert error <= allowed
    assert error / 5 <= likely <= 20 * error


@pytest.mark.parametrize("name, tolerance, most", [((225, 45), 1e-6, 60), ((420, 84), 1e-10, 200)])
def test_compact_rows_are_small_and_on_the_nodes(name, tolerance, most):
    surface = surface_of(name)
    operator = zetatrap.Operator(surface, "dlp", tolerance=tolerance, compact=True)
    assert operator.correction_matrix().nnz <= most * surface.size
    assert len(operator.sources().points) == surface.size
    assert np.abs(operator @ cauchy_data(surface)[0] - truth(surface, tolerance)).max() <= tolerance


@pytest.mark.parametrize("compact", [False, True])
@pytest.mark.parametrize("name", [(225, 45), "li383"])
def test_greens_identity_with_a_flux(name, compact):
    surface = surface_of(name)
    values, fluxes = cauchy_data(surface)
    single = zetatrap.Operator(surface, "slp", tolerance=1e-8, compact=compact, flux=True) @ fluxes
    double = zetatrap.Operator(surface, "dlp", tolerance=1e-8, compact=compact) @ values
    assert np.abs(single - double - values / 2).max() <= 3e-8
