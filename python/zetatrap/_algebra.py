"""Linear operators that take shaped fields, as do their sums, products and transposes."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, aslinearoperator

from ._arguments import Array
from ._errors import InputError
from ._fields import Space


class FieldMap(LinearOperator):
    """One of SciPy's operators, `flat`, from the fields of one space to those of another."""

    def __init__(self, flat: LinearOperator, takes: Space, makes: Space) -> None:
        super().__init__(flat.dtype, flat.shape)
        self._flat = flat
        self._takes = takes
        self._makes = makes

    def _map(self, product: Callable[[Array], Array], fields: ArrayLike) -> Array:
        """A product that takes columns, on fields in any manner."""
        vectors, manner = self._takes.many("the density", fields)
        return manner(self._makes, product(vectors.T).T)

    def _matmat(self, x: Array) -> Any:
        return self._flat.matmat(x)

    def _transpose(self) -> FieldMap:
        return FieldMap(self._flat.T, self._makes, self._takes)

    def _adjoint(self) -> FieldMap:
        return FieldMap(self._flat.H, self._makes, self._takes)

    def _like(self, flat: LinearOperator) -> FieldMap:
        return FieldMap(flat, self._takes, self._makes)

    def dot(self, x: Any) -> Any:
        """The product with fields, a number or another operator."""
        if isinstance(x, FieldMap):
            return FieldMap(self._flat @ x._flat, x._takes, self._makes)
        if isinstance(x, LinearOperator):
            return FieldMap(self._flat @ x, self._takes, self._makes) if x.shape[0] == x.shape[1] else self._flat @ x
        if np.isscalar(x):
            return self._like(self._flat * x)
        return self._map(self._flat.matmat, x.toarray() if sparse.issparse(x) else x)

    def __matmul__(self, x: Any) -> Any:
        return super().__matmul__(x) if np.isscalar(x) else self.dot(x)

    def __rmul__(self, x: Any) -> Any:
        return self.dot(x) if np.isscalar(x) else super().__rmul__(x)

    def __truediv__(self, x: complex) -> FieldMap:
        return self._like(self._flat / x)

    def __neg__(self) -> FieldMap:
        return self._like(-self._flat)

    def __add__(self, x: Any) -> FieldMap:
        if np.isscalar(x):
            raise InputError(
                "a number cannot be added to an operator; add it times scipy.sparse.eye(operator.shape[0])"
            )
        return self._like(self._flat + aslinearoperator(x))

    __radd__ = __add__

    def __sub__(self, x: Any) -> FieldMap:
        return self + -x

    def __rsub__(self, x: Any) -> FieldMap:
        return -self + x

    def __reduce__(self) -> tuple[Any, ...]:
        raise TypeError("an operator cannot be pickled; pickle its surface, and make the operator anew")
