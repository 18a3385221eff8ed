"""The package's solver, against point sources and closed forms."""

import numpy as np
import pytest
import zetatrap
from scipy.special import elliprf
from shapes import SOURCE, dot, ellipsoid, wave, worst
from test_operators import by_numpy

BODY = ellipsoid(17, (0.8, 0.7, 0.6))
CENTRE = np.array([0.05, -0.03, 0.04])


@pytest.mark.parametrize("kappa", [None, 1.2])
@pytest.mark.parametrize(
    "problem", ["exterior_dirichlet", "exterior_neumann", "interior_dirichlet", "interior_neumann"]
)
def test_every_problem(problem, kappa):
    is_outside = problem.startswith("exterior")
    source = CENTRE if is_outside else SOURCE
    values, gradients = wave(BODY.points, kappa, source)
    data = values if problem.endswith("dirichlet") else dot(gradients, BODY.normals)
    solution = zetatrap.solve(BODY, problem, data, kappa=kappa, tolerance=1e-6)
    points = BODY.points[::5, ::7] * (1.01 if is_outside else 0.99)
    # The interior Neumann problem leaves a constant free.
    mean = np.average(values, weights=BODY.areas) if (problem, kappa) == ("interior_neumann", None) else 0
    assert worst(solution(points) + mean, wave(points, kappa, source)[0]) < 1e-5
    assert worst(solution.gradient(points), wave(points, kappa, source)[1]) < 1e-4
    assert worst(solution.boundary().gradients, gradients) < 1e-4
    assert solution.contains([[SOURCE, CENTRE]]).tolist() == [[is_outside, not is_outside]]


def test_a_conductor_with_one_number_as_its_data():
    steps = []
    solver = zetatrap.Solver(BODY, "exterior_dirichlet")
    solution = solver.solve(1, callback=lambda *step: steps.append(step))
    capacitance = 1 / elliprf(0.64, 0.49, 0.36)
    assert worst(solution.fluxes(), [-4 * np.pi * capacitance]) < 1e-8
    assert worst(solution.far_field([[0, 0, 3]]), [capacitance]) < 1e-8
    assert [step[0] for step in steps] == list(range(1, solution.iterations + 1))
    assert solver.solve(1, guess=solution).iterations <= 1
    with pytest.raises(ValueError, match="kappa=0"):
        solver.solve(1j)


def test_complex_data_and_a_function_as_the_sum():
    solution = zetatrap.solve(ellipsoid(5), "exterior_dirichlet", 2j, tolerance=1e-4, sum=by_numpy)
    assert solution([0, 4, 0]) == pytest.approx(0.5j, abs=1e-4)


def test_failures():
    ball = ellipsoid(10, (1, 0.8, 0.7))
    data = ball.points[..., 0] ** 2

    def stop(iteration, residual):
        raise TimeoutError

    with pytest.raises(TimeoutError):
        zetatrap.solve(ball, "exterior_neumann", data, callback=stop)
    with pytest.raises(zetatrap.ConvergenceError):
        zetatrap.solve(ball, "exterior_neumann", data, iterations=1)
    with pytest.raises(ValueError, match="flux"):
        zetatrap.solve(ball, "interior_neumann", data)
