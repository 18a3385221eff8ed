"""Boundary value problems for Laplace's and Helmholtz's equations."""

from collections.abc import Callable
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arguments import Array, doubles, triples, typed, wavenumber
from ._calls import show_iteration
from ._fields import Space, of_one_kind
from ._options import Parity, make_options
from ._sums import Sum, native_sum
from ._surface import Surface, native_surface

Problem: TypeAlias = Literal["exterior_dirichlet", "exterior_neumann", "interior_dirichlet", "interior_neumann"]
Callback: TypeAlias = Callable[[int, float], object]


class BoundaryValues(NamedTuple):
    """A solution at the nodes: the field, its derivative along each body's outward normal, and its gradient."""

    values: Array
    normal_derivatives: Array
    gradients: Array


class Solution:
    """The solution of a boundary value problem, from `solve` or a `Solver`. Call it with points[..., 3] for its field.

    Attributes:
        surface, kappa: Those of the problem.
        iterations: Those of GMRES, on all grids.
        residual: That of the integral equation, over its right-hand side.
        density_tail: The size of the density's highest modes, which limits the field next to the surface.
    """

    def __init__(self, native: _core.Solution, surface: Surface, kappa: complex | None) -> None:
        self._native = native
        self.surface = surface
        self.kappa = kappa
        self.iterations, self.residual, self.density_tail = native.report()

    def __call__(self, points: ArrayLike) -> Array:
        """The field at points of the problem's domain, however near the surface, and on it. See `contains`."""
        places = triples("points", points)
        return self._shaped(self._native.evaluate(doubles(places)), places.shape[:-1])

    def gradient(self, points: ArrayLike) -> Array:
        """The gradient at such points, as [..., 3]. At the nodes, `boundary` is faster."""
        places = triples("points", points)
        return self._shaped(self._native.gradient(doubles(places)), places.shape)

    def contains(self, points: ArrayLike) -> Array:
        """Whether each point lies in the problem's domain or on its boundary."""
        places = triples("points", points)
        return self._native.contains(doubles(places)).reshape(places.shape[:-1])

    def far_field(self, directions: ArrayLike) -> Array:
        """F, where an exterior field tends to F exp(i kappa r)/r along directions[..., 3] of any length."""
        given = triples("directions", directions)
        return self._shaped(self._native.far_field(doubles(given)), given.shape[:-1])

    def boundary(self) -> BoundaryValues:
        """The field and its derivatives at the nodes."""
        shape = self.surface.shape
        return BoundaryValues(*map(self._shaped, self._native.boundary(), (shape, shape, (*shape, 3))))

    def fluxes(self) -> Array:
        """The integral of the outward normal derivative over each whole body."""
        return self._shaped(self._native.fluxes(), (-1,))

    def _shaped(self, values: Array, shape: tuple[int, ...]) -> Array:
        return typed(values, self.kappa is not None).reshape(shape)

    def __repr__(self) -> str:
        return f"<zetatrap.Solution after {self.iterations} iterations, with the residual {self.residual:.1e}>"

    def __reduce__(self) -> tuple[Any, ...]:
        raise TypeError("a solution cannot be pickled; store its values")


class Solver:
    """A boundary value problem, set up once for many data.

    With a tolerance it refines its own grid until that resolves the density, and keeps the finest so far. Neumann data
    is the derivative along each body's outward normal. A point is inside if an odd number of surfaces surround it.

    Args:
        surface: Closed bodies.
        problem: "exterior_dirichlet", "exterior_neumann", "interior_dirichlet" or "interior_neumann".
        kappa: The wavenumber. Without it the equation is Laplace's, and real.
        parity: That of the data under stellarator symmetry. By default it is told from them.
        residual: Where GMRES stops. The default is a tenth of the tolerance.
        iterations: When GMRES gives up. The default is 500.

    The other arguments are as for `Operator`.
    """

    def __init__(
        self,
        surface: Surface,
        problem: Problem,
        *,
        kappa: complex | None = None,
        tolerance: float | None = None,
        order: int | None = None,
        sum: Sum = "automatic",
        threads: int | None = None,
        parity: Parity | None = None,
        memory: int | None = None,
        residual: float | None = None,
        iterations: int | None = None,
    ) -> None:
        options = make_options(
            tolerance=tolerance,
            order=order,
            sum=sum,
            threads=threads,
            parity=parity,
            memory=memory,
            residual=residual,
            iterations=iterations,
        )
        self.surface = surface
        self.kappa = wavenumber(kappa)
        self._sum = native_sum(sum, surface)
        self._native = _core.Solver(native_surface(surface), problem, self.kappa, options)

    def solve(self, data: ArrayLike, *, guess: Solution | None = None, callback: Callback | None = None) -> Solution:
        """The solution for data that is shaped as `surface.areas`, or flat, or one number.

        GMRES starts from a `guess`, which may be of a slightly different shape, grid or kappa. `callback` gets the
        iteration and the residual after each step, and stops the solve by raising an exception.
        """
        if guess is not None and not isinstance(guess, Solution):
            raise TypeError(f"guess is a {type(guess).__name__}; pass an earlier Solution")
        values = of_one_kind("data", Space(self.surface.shape, 1).one("data", data)[0], self.kappa is not None)
        start = None if guess is None else guess._native
        native = self._native.solve(values, start, self._sum, _Listener(callback))
        return Solution(native, self.surface, self.kappa)

    def __reduce__(self) -> tuple[Any, ...]:
        raise TypeError("a solver cannot be pickled; pickle its surface, and make the solver anew")


class _Listener:
    """Passes on the steps of GMRES. The library repeats the last during a long wait, and these before the first."""

    def __init__(self, callback: Callback | None) -> None:
        self._callback = callback
        self._last = 1, 1.0

    def __call__(self, iteration: int, residual: float) -> None:
        if (iteration, residual) != self._last:
            self._last = iteration, residual
            show_iteration(iteration, residual)
            if self._callback is not None:
                self._callback(iteration, residual)


def solve(
    surface: Surface,
    problem: Problem,
    data: ArrayLike,
    *,
    kappa: complex | None = None,
    guess: Solution | None = None,
    callback: Callback | None = None,
    **options: Any,
) -> Solution:
    """Solves one problem, with the arguments of `Solver` and of its `solve`. Complex data need no kappa."""
    if kappa is None and np.iscomplexobj(data):
        kappa = 0
    return Solver(surface, problem, kappa=kappa, **options).solve(data, guess=guess, callback=callback)
