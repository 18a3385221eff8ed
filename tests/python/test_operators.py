"""The package's operators, potentials and weights, in NumPy's and SciPy's habits."""

import numpy as np
import pytest
import zetatrap
from scipy.sparse import eye
from scipy.sparse.linalg import LinearOperator, gmres
from shapes import SOURCE, dot, ellipsoid, noise, torus, wave, worst
from zetatrap import Operator, Surface

RING = torus(13, 10)
pytestmark = pytest.mark.filterwarnings("ignore:.*series diverges")
STATIC = "stokes", "elastic", "virtual"
TABLE = [(k, kappa) for k in zetatrap.KERNELS for kappa in (None, 1 + 0.5j) if not (kappa and k.startswith(STATIC))]


def by_numpy(request):
    """The single and the double layer as a far sum."""
    offsets = request.points[request.targets, None] - request.points
    r = np.linalg.norm(offsets, axis=-1)
    safe = np.where(r > 0, r, 1)
    phase = 0 if request.kappa is None else 1j * request.kappa * safe
    factor = (
        request.terms.get("slp", 0)
        + request.terms.get("dlp", 0) * (1 - phase) * dot(offsets, request.normals) / safe**2
    )
    return ((r > 0) * factor * np.exp(phase) / (4 * np.pi * safe)) @ request.strengths


@pytest.mark.parametrize("kappa", [None, 1.5 + 0.2j])
def test_greens_identity_with_no_options(kappa):
    surface = ellipsoid(18, (0.5, 0.4, 0.3))
    values, gradients = wave(surface.points, kappa)
    single = Operator(surface, "slp", kappa=kappa, flux=True) @ dot(gradients, surface.normals)
    assert worst(single - Operator(surface, "dlp", kappa=kappa) @ values, values / 2) < 4e-8


def test_the_default_is_safe_where_the_plain_rule_is_not():
    sharp = Surface.from_fourier(nu=16, nv=12, xm=[0, 1], xn=[0, 0], rmnc=[2, 1], zmns=[0, 0.1])
    ones = np.ones(sharp.shape)
    assert np.abs(Operator(sharp, "dlp") @ ones + 0.5).max() < 1e-8
    with pytest.warns(zetatrap.AccuracyWarning, match="a tolerance") as heard:
        assert np.abs(Operator(sharp, "dlp", order=5) @ ones + 0.5).max() > 1e-2
    assert heard[0].filename == __file__


@pytest.mark.parametrize("kernel, kappa", TABLE)
def test_every_kernel_is_its_matrix(kernel, kappa):
    op = Operator(RING, kernel, kappa=kappa, order=3, poisson=0.3)
    matrix = op.entries()
    x, y = noise((op.shape[1], 2), True), noise((op.shape[0], 2), True, seed=2)
    assert isinstance(op, LinearOperator) and op.dtype == matrix.dtype == (complex if kappa else float)
    assert worst(op @ x, matrix @ x) < 1e-13 and worst(op.matvec(x[:, 0].real), matrix @ x[:, 0].real) < 1e-13
    assert worst(op.T @ y, matrix.T @ y) < 1e-13 and worst(y[:, 0] @ op, y[:, 0] @ matrix) < 1e-13
    assert (
        worst(op.H @ y, matrix.conj().T @ y) < 1e-13 and worst(op.rmatvec(y[:, 1]), matrix.conj().T @ y[:, 1]) < 1e-13
    )
    assert worst(op.correction_matrix() @ x, op.correction(x)) < 1e-13
    assert np.array_equal(op.entries([-1, 3], slice(2, 9, 3)), matrix[[-1, 3], 2:9:3])


@pytest.mark.parametrize(
    "kernel, inputs, outputs", [("slp", (), ()), ("slp_gradient", (), (3,)), ("stokes_dlp", (3,), (3,))]
)
def test_results_are_shaped_as_the_input(kernel, inputs, outputs):
    op = Operator(RING, kernel, order=3)
    stack = noise((2, 4, 10, 13, *inputs))
    results = op @ stack
    assert results.shape == (2, 4, 10, 13, *outputs)
    one, want = stack[1, 2], results[1, 2]
    assert worst(op @ np.asfortranarray(one), want) < 1e-14 and worst(op @ one.ravel().tolist(), want.ravel()) < 1e-14
    assert worst(op @ one.astype(np.float32), want) < 1e-6 and worst(op @ (1j * one), 1j * want) < 1e-14
    assert (op.T @ want).shape == one.shape and (op @ stack[:0]).shape == (0, *results.shape[1:])
    if inputs:
        assert worst(op @ one.reshape(-1, 3), want.reshape(-1, 3)) < 1e-14


def test_algebra_keeps_shapes():
    single, gradient = Operator(RING, "slp", order=3), Operator(RING, "slp_gradient", kappa=1, order=3)
    field = noise(RING.shape)
    once = single @ field
    assert worst((eye(130) / 2 - 3 * single + single / 2) @ field, field / 2 - 2.5 * once) < 1e-14
    assert worst((gradient @ -single * 1j) @ field, -1j * (gradient @ once)) < 1e-14
    assert worst((single.entries() - single.T.T + single) @ field, once) < 1e-14


def test_a_sheet_needs_a_sum_with_its_images():
    x, y = np.meshgrid(np.arange(16) / 16, np.arange(12) / 12)
    sheet = Surface.open(np.stack([x, 2 * y, 0.05 * np.sin(2 * np.pi * x)], -1), ([1, 0, 0], [0, 2, 0]))
    heard = []
    Operator(sheet, "slp", order=3, sum=lambda request: heard.append(request.shifts) or np.zeros(192)) @ sheet.areas
    assert heard[0].tolist() == [[1, 0, 0], [0, 2, 0]]
    for way in "direct", zetatrap.FMM3D():
        with pytest.raises(ValueError, match="periodic images"):
            Operator(sheet, "slp", order=3, sum=way) @ sheet.areas


def test_rows_and_target_grids():
    heights = RING.points[..., 2]
    whole = Operator(RING, "dlp", tolerance=1e-6) @ heights
    assert worst(Operator(RING, "dlp", tolerance=1e-6, rows=range(7, 30)) @ heights, whole.ravel()[7:30]) < 1e-10
    assert worst((Operator(RING, "dlp", tolerance=1e-6, target_shape=(30, 26)) @ heights)[::3, ::2], whole) < 1e-5
    empty = Operator(RING, "dlp", order=3, rows=range(4, 4))
    assert (empty @ heights).shape == (0,) and not (empty.T @ np.zeros(0)).any()


def test_scipy_solves_with_it():
    # The double layer of -2 times this density is the field of a source, inside.
    surface = ellipsoid(12, (0.6, 0.5, 0.4))
    double = Operator(surface, "dlp")
    identity = LinearOperator(double.shape, lambda x: x)
    density, status = gmres(identity - 2 * double, wave(surface.points)[0].ravel(), rtol=1e-10)
    inside = 0.99 * surface.points[::3, ::4]
    assert status == 0 and worst(-2 * zetatrap.potential(surface, "dlp", density, inside), wave(inside)[0]) < 1e-6


@pytest.mark.parametrize("kappa", [None, 2j + 1])
def test_a_function_as_the_far_sum(kappa):
    terms, density = {"dlp": 1, "slp": -2j if kappa else 2}, noise(RING.shape, bool(kappa))
    built_in = Operator(RING, terms, kappa=kappa, tolerance=1e-4)
    want = built_in @ density
    assert worst(Operator(RING, terms, kappa=kappa, tolerance=1e-4, sum=by_numpy) @ density, want) < 1e-12
    points, normals, targets = built_in.sources()
    request = zetatrap.SumRequest(terms, kappa, 0.5, points, normals, built_in.strengths(density), targets)
    assert worst(by_numpy(request).reshape(RING.shape) + built_in.correction(density), want) < 1e-12
    ours, theirs = (
        zetatrap.potential(RING, "dlp", density, SOURCE, kappa=kappa, sum=way) for way in ("direct", by_numpy)
    )
    assert ours.shape == () and worst(theirs, ours) < 1e-10


@pytest.mark.parametrize(
    "function, kind, words",
    [
        (lambda request: 1 / 0, ZeroDivisionError, "division"),
        (lambda request: np.zeros(5), ValueError, r"the result of the sum has the shape \(5,\)"),
        (lambda request: np.full(130, np.nan), ValueError, "finite"),
        (lambda request: np.ones(130, complex), TypeError, "complex"),
        (lambda request: None, TypeError, "array of numbers"),
    ],
)
def test_a_faulty_sum(function, kind, words):
    with pytest.raises(kind, match=words):
        Operator(RING, "slp", order=3, sum=function) @ RING.areas


def test_potentials_on_either_side():
    ones = np.ones(RING.shape)
    points = RING.points[::4, ::5]
    for side, want in ("outside", 0), ("inside", -1 - 1j):
        assert np.abs(zetatrap.potential(RING, "dlp", ones * (1 + 1j), points, side=side) - want).max() < 2e-8
    ball, outside = ellipsoid(5), np.array([[0, 0, 2.0], [0, -4, 0]])
    assert (
        worst(zetatrap.potential(ball, "slp_gradient", np.ones(ball.size), outside), wave(outside, source=0)[1]) < 1e-8
    )
    assert worst(zetatrap.potential(ball, "slpn", np.ones(ball.size), outside, normals=[0, 0, 1]), [-0.25, 0]) < 1e-8


@pytest.mark.filterwarnings("ignore:.*likely error")
def test_the_two_calls():
    surface = torus(61, 40)
    density = wave(surface.points)[0]
    weights = zetatrap.Weights(surface, "dlp")
    assert weights.values.shape == (40, 61, 37)
    assert worst(weights.apply(1j * density), Operator(surface, "dlp") @ (1j * density)) < 1e-6
    forces = noise((10, 13, 3))
    weights = zetatrap.Weights(RING, "stokes_dlp", order=5, refined=False)
    neighbours = np.stack([np.roll(forces, (-dv, -du), (0, 1)) for du, dv in weights.stencil], 2)
    got = zetatrap.Weights.from_values(RING, "stokes_dlp", weights.values.ravel()).apply(forces, punctured=forces)
    assert worst(got, forces + np.einsum("vukab,vukb->vua", weights.values, neighbours)) < 1e-14


def test_the_estimate():
    surface = torus()
    found = zetatrap.estimate(surface, "dlp", np.ones(surface.shape), order=3)
    errors = np.abs(Operator(surface, "dlp", order=3) @ np.ones(surface.shape) + 0.5)
    assert found.errors.shape == surface.shape and 0.1 < found.errors.max() / errors.max() < 10


def test_the_zeta_function():
    # The square lattice has 4 zeta(s/2) beta(s/2), and Z is homogeneous in its form.
    catalan = 0.915965594177219
    assert worst(zetatrap.epstein(4, [[[1, 0, 1], [2, 0, 2]]]), np.array([[4, 1]]) * np.pi**2 / 6 * catalan) < 1e-14
    assert zetatrap.epstein(4 + 0j, [1, 0, 1]) == pytest.approx(4 * np.pi**2 / 6 * catalan + 0j)
    form = np.array([1.3, 0.2, 0.9])
    assert zetatrap.epstein_derivatives(1, 1, form) @ (form * [1, 2, 1]) == pytest.approx(
        -zetatrap.epstein(1, form) / 2
    )


@pytest.mark.parametrize(
    "call, kind, words",
    [
        (lambda: Operator(RING, "double"), ValueError, "'dlp', 'slpn'"),
        (lambda: Operator(RING.points, "dlp"), TypeError, r"Surface\(xyz\)"),
        (lambda: Operator(RING, "dlp", tolerance=1e-6, order=5), ValueError, "one or the other"),
        (lambda: Operator(RING, "dlp", tolerance=1e-15), zetatrap.ToleranceError, "1e-12 can be reached"),
        (lambda: Operator(RING, "dlp", sum="fmm"), ValueError, "'tree'"),
        (lambda: Operator(RING, "dlp", rows=(0, 5)), ValueError, "range"),
        (lambda: Operator(RING, "elastic_slp"), ValueError, "poisson option$"),
        (lambda: Operator(RING, "stokes_slp", kappa=1.0), ValueError, "'stokes_slp' has no wavenumber"),
        (lambda: Operator(RING, "dlp", order=3) @ RING.areas.T, ValueError, "exchanged"),
        (lambda: Operator(RING, "dlp", order=3) @ RING.points, ValueError, r"pass \(10, 13\) or \(130,\)"),
        (lambda: Operator(RING, "dlp", order=3).entries([130]), ValueError, "within the 130"),
        (lambda: Operator(RING, "dlp", tolerance=1e-3).correction_matrix(), ValueError, "compact"),
        (lambda: zetatrap.potential(RING, "slpn", RING.areas, SOURCE), ValueError, "normals"),
        (lambda: zetatrap.Weights.from_values(RING, "dlp", np.ones((13, 10, 9))), ValueError, "no order"),
        (lambda: zetatrap.Weights.from_values(RING, "dlp", np.ones((10, 13, 9)), kappa=1), ValueError, "made with"),
        (lambda: Operator(RING, "dlp", order=3) + 0.5, ValueError, "eye"),
        (lambda: Operator(RING, ["dlp", "slp"]), TypeError, "dict"),
        (lambda: Operator(RING, "dlp", sum=zetatrap.FMM3D), TypeError, "instance"),
        (lambda: Operator(RING, "dlp", tolerance="1e-3"), TypeError, "tolerance"),
    ],
)
def test_refusals_name_their_cause(call, kind, words):
    with pytest.raises(kind, match=words):
        call()
