"""Layer potentials on a surface, as SciPy's linear operators."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.sparse.linalg import LinearOperator

from . import _core
from ._algebra import FieldMap
from ._arguments import Array, numbers, typed, wavenumber
from ._errors import InputError
from ._fields import Space, components, linear
from ._options import Parity, make_options
from ._sums import Sum, native_sum
from ._surface import Surface, native_surface


class Sources(NamedTuple):
    """What an operator's far sum runs over: the nodes of the whole surface, or the finer ones that a tolerance needs.

    Attributes:
        points, normals: As (n, 3).
        targets: The index of the source that each of the operator's targets is.
    """

    points: Array
    normals: Array
    targets: Array


class Operator(FieldMap):
    """A layer potential on a surface, set up once for many densities: `values = operator @ density`.

    Values are direct values, with no jump term, so the double layer of 1 is -1/2. A density is shaped as
    `surface.areas`, or as `surface.points` if it is a vector, and several may be stacked along first axes. It may also
    be flat, or the columns of a matrix, as SciPy's solvers pass it. The result comes in the same manner.
    Multiples, sums and products of operators, and sums with sparse matrices, take the same densities.

    Args:
        surface: Where the sources and the targets lie.
        kernel: One of `KERNELS`, or a sum of them by their coefficients, such as {"dlp": 1, "slp": -2j}.
        kappa: The wavenumber in exp(i kappa r)/(4 pi r). Without it the operator is real.
        tolerance: The largest error, from 1e-12 to 1e-3, over the larger of max |density| and max |result|. The
            default is 1e-8.
        order: In place of a tolerance, the plain rule of order 3, 5, 7, 9 or 11. It is for gentle shapes.
        compact: Promises that the grid resolves the densities, which makes the correction small and sparse. A
            density's highest modes then add to the error, with no warning.
        flux: Says that densities are fluxes or currents, which are smooth when times the area.
        poisson: Poisson's ratio, which the elastic kernels need.
        sum: The far sum: "direct", "tree", the faster of them, or a function of a `SumRequest`, such as an `FMM3D`.
            The transpose always takes a built-in one.
        threads: The most threads to use.
        rows: The range of the targets that are wanted, as on one rank of many. Results are then not on a grid.
        target_shape: (nv, nu) of another grid for the targets, over the same domain.
        parity: How densities behave under stellarator symmetry. The default is "odd" for the magnetic kernels and
            "curl_curl", and otherwise "even".
        memory: The most bytes of rows to keep, unless they are compact. The rest are remade at each product.
    """

    def __init__(
        self,
        surface: Surface,
        kernel: str | Mapping[str, complex],
        *,
        kappa: complex | None = None,
        tolerance: float | None = None,
        order: int | None = None,
        compact: bool = False,
        flux: bool = False,
        poisson: float | None = None,
        sum: Sum = "automatic",
        threads: int | None = None,
        rows: range | None = None,
        target_shape: tuple[int, int] | None = None,
        parity: Parity | None = None,
        memory: int | None = None,
    ) -> None:
        if not isinstance(kernel, str | Mapping):
            raise TypeError(f"kernel = {kernel!r}; pass a name, or a dict of coefficients by name")
        terms = dict(kernel) if isinstance(kernel, Mapping) else {kernel: 1}
        if not terms:
            raise InputError("kernel is empty; pass at least one")
        inputs, outputs = [components(name) for name in terms][0]
        options = make_options(
            tolerance=tolerance,
            order=order,
            compact=compact,
            flux=flux,
            poisson=poisson,
            sum=sum,
            threads=threads,
            rows=rows,
            target_shape=target_shape,
            parity=parity,
            memory=memory,
        )
        self.surface = surface
        self.kernel = kernel
        self.kappa = wavenumber(kappa)
        listed = [(name, complex(coefficient)) for name, coefficient in terms.items()]
        self._native = _core.Operator(native_surface(surface), listed, self.kappa, options)
        nodes = surface.shape if target_shape is None else tuple(target_shape)
        takes, makes = Space(surface.shape, inputs), Space(nodes if rows is None else (len(rows),), outputs)
        is_complex = kappa is not None
        product = _on_columns(partial(self._native.apply, sum=native_sum(sum, surface)), makes.size, is_complex)
        transposed = _on_columns(self._native.apply_transpose, takes.size, is_complex)

        def adjoint(columns: Array) -> Array:
            return transposed(np.conj(columns)).conj()

        flat = LinearOperator(
            (makes.size, takes.size), product, adjoint, product, complex if is_complex else float, adjoint
        )
        super().__init__(flat, takes, makes)

    def correction(self, density: ArrayLike) -> Array:
        """What the operator adds to its far sum, which is over the other `sources` with their `strengths`."""
        return self._map(_on_columns(self._native.apply_correction, self.shape[0], self.kappa is not None), density)

    def sources(self) -> Sources:
        """The sources of the far sum."""
        points, normals, targets = self._native.sources()
        return Sources(points.reshape(-1, 3), normals.reshape(-1, 3), targets)

    def strengths(self, density: ArrayLike) -> Array:
        """One density at the `sources`, times their areas, as (n,) or (n, 3)."""
        space = self._takes
        values = linear(self._native.strengths, space.one("the density", density)[0], self.kappa is not None)
        return values.reshape(Space((-1,), space.components).shape)

    def correction_matrix(self) -> sparse.csr_array:
        """`correction` as a sparse matrix on flat densities. It needs `compact=True` or an order."""
        values, columns, starts = self._native.correction_matrix()
        return sparse.csr_array((typed(values, self.kappa is not None), columns, starts), shape=self.shape)

    def entries(self, rows: ArrayLike | slice = slice(None), columns: ArrayLike | slice = slice(None)) -> Array:
        """The dense block at some rows and columns, by default all. It needs `compact=True` or an order."""
        down, across = _indices("rows", rows, self.shape[0]), _indices("columns", columns, self.shape[1])
        return typed(self._native.entries(down, across), self.kappa is not None).reshape(len(across), len(down)).T


def _on_columns(job: Callable[[Array], Array], rows: int, is_complex: bool) -> Callable[[Array], Array]:
    """A native product, whose results have so many rows, for a vector or for the columns of a matrix."""

    def product(columns: Array) -> Array:
        vectors = np.atleast_2d(numbers("the density", columns).T)
        # Without rows, the library could not tell how many vectors a transpose was given.
        if vectors.size == 0:
            return np.zeros((rows, len(vectors)), complex if is_complex else float)
        return linear(job, vectors, is_complex).reshape(len(vectors), rows).T

    return product


def _indices(name: str, chosen: Any, length: int) -> Array:
    """The numbers that a slice, a mask or a list picks, as NumPy would."""
    if isinstance(chosen, slice):
        return np.arange(*chosen.indices(length), dtype=np.int64)
    array = np.atleast_1d(chosen)
    if array.dtype == bool and array.shape == (length,):
        array = np.flatnonzero(array)
    is_within = array.size == 0 or (array.dtype.kind in "iu" and -length <= array.min() and array.max() < length)
    if array.ndim != 1 or not is_within:
        raise InputError(f"{name} must be a slice, a mask, or a list of integers within the {length} that there are")
    return array.astype(np.int64) % max(length, 1)
