"""Several densities in one product, against NumPy's dense sums, on each instruction set."""

import numpy as np
import pytest
import zetatrap
from shapes import dot, noise, torus, worst
from zetatrap import Operator

pytestmark = pytest.mark.filterwarnings("ignore:.*series diverges")
# Three blocks, of which the last fills no tile.
RING = torus(17, 13)
TERMS = [
    *({kernel: 1} for kernel in ("slp", "dlp", "slpn", "dlpn")),
    {"dlp": 1, "slp": -2},
    {"slp": 0.5, "slpn": 3, "dlpn": -1},
]
# Less than a vector, an odd number of them, and one or three beyond what a pass takes.
COUNTS = 2, 3, 5, 16, 19, 33, 35


@pytest.fixture(params=["scalar", "avx2", "avx512", "neon"])
def level(request, monkeypatch):
    monkeypatch.setenv("ZT_SIMD", request.param)
    try:
        zetatrap.simd_level()
    except ValueError:
        pytest.skip("this processor lacks it")


def punctured_matrix(surface, terms, kappa):
    points, normals = surface.points.reshape(-1, 3), surface.normals.reshape(-1, 3)
    offsets = points[:, None] - points
    r = np.linalg.norm(offsets, axis=-1) + np.eye(len(points))
    phase = 0 if kappa is None else 1j * kappa * r
    at_source, at_target = dot(offsets, normals), dot(offsets, normals[:, None])
    over_green = {
        "slp": 1,
        "dlp": (1 - phase) * at_source / r**2,
        "slpn": (phase - 1) * at_target / r**2,
        "dlpn": (1 - phase) * (normals @ normals.T) / r**2 - (3 - 3 * phase + phase**2) * at_source * at_target / r**4,
    }
    green = (1 - np.eye(len(points))) * np.exp(phase) / (4 * np.pi * r)
    return green * sum(factor * over_green[kernel] for kernel, factor in terms.items()) * surface.areas.ravel()


@pytest.mark.parametrize("kappa", [None, 2.5, 1 + 0.5j])
@pytest.mark.parametrize("rows", [range(RING.size), range(7, 150)])
def test_a_stack_is_the_dense_sum(level, kappa, rows):
    for terms in TERMS:
        if kappa is not None:
            terms = {kernel: factor * np.exp(1j * turn) for turn, (kernel, factor) in enumerate(terms.items(), 1)}
        operator = Operator(RING, terms, kappa=kappa, order=3, sum="direct", rows=rows)
        matrix = punctured_matrix(RING, terms, kappa)[rows]
        for count in COUNTS:
            stack = noise((RING.size, count), kappa is not None)
            assert worst(operator @ stack - operator.correction(stack), matrix @ stack) < 2e-14


@pytest.mark.parametrize("way", ["direct", "tree"])
def test_a_stack_is_its_densities_on_any_threads(way):
    surface = torus(83, 61)
    stack = noise((surface.size, 5), True)
    one, three = (
        Operator(surface, {"dlp": 1, "slp": -3j}, kappa=3, tolerance=1e-3, compact=True, sum=way, threads=threads)
        for threads in (1, 3)
    )
    together = one @ stack
    assert np.array_equal(together, three @ stack)
    assert worst(together, np.stack([one @ density for density in stack.T], -1)) < 1e-13


def test_a_stack_keeps_the_small_imaginary_part_of_a_low_frequency():
    stack = noise((RING.size, 3))
    operator = Operator(RING, "slp", kappa=1e-10, order=3, sum="direct")
    want = punctured_matrix(RING, {"slp": 1}, 1e-10) @ stack
    assert worst((operator @ stack - operator.correction(stack)).imag, want.imag) < 1e-13


def test_a_stack_of_short_waves_whose_tree_streams_most_of_the_surface():
    surface = torus(97, 71)
    stack = noise((surface.size, 3), True)
    tree, direct = (Operator(surface, "slp", kappa=400, order=3, sum=way) @ stack for way in ("tree", "direct"))
    assert worst(tree, direct) < 1e-12
