"""The shapes that a field may have, and results in the same manner."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arguments import Array, doubles, numbers, typed
from ._errors import InputError

KERNELS = {name: (inputs, outputs) for name, inputs, outputs in _core.kernels()}


def components(kernel: str) -> tuple[int, int]:
    """Those of a kernel's density and of its result."""
    if not isinstance(kernel, str) or kernel not in KERNELS:
        raise InputError(f"kernel = {kernel!r}; pass one of {', '.join(map(repr, KERNELS))}")
    return KERNELS[kernel]


@dataclass(frozen=True)
class Space:
    """The fields with so many components at nodes that have a shape."""

    nodes: tuple[int, ...]
    components: int

    @property
    def size(self) -> int:
        return math.prod(self.nodes) * self.components

    @property
    def shape(self) -> tuple[int, ...]:
        return self.nodes if self.components == 1 else (*self.nodes, self.components)

    @property
    def listed(self) -> tuple[int, ...]:
        """The shape with all nodes along one axis."""
        return Space((math.prod(self.nodes),), self.components).shape

    def one(self, name: str, field: ArrayLike) -> tuple[Array, "Manner"]:
        """A single field as a flat vector, and the manner in which it came. One number is a constant field."""
        array = numbers(name, field)
        if array.ndim == 0 and self.components == 1:
            array = np.full(self.shape, array)
        if array.shape not in ((self.size,), self.shape, self.listed):
            raise self._refusal(name, array)
        vectors, manner = self.many(name, array)
        return vectors[0], manner

    def many(self, name: str, fields: ArrayLike) -> tuple[Array, "Manner"]:
        """Any number of fields as the rows of a matrix, and the manner in which they came."""
        array = numbers(name, fields)
        stack = array.shape[: max(array.ndim - len(self.shape), 0)]
        if array.shape == (self.size,):
            return array[None], lambda space, rows: rows[0]
        if array.shape == self.listed:
            return array.reshape(1, self.size), lambda space, rows: rows.reshape(space.listed)
        # Without a grid, a stack could not be told from SciPy's columns.
        if len(self.nodes) > 1 and array.shape == stack + self.shape:
            return array.reshape(math.prod(stack), self.size), lambda space, rows: rows.reshape(stack + space.shape)
        if array.ndim == 2 and len(array) == self.size:
            return array.T, lambda space, rows: rows.T
        raise self._refusal(name, array)

    def _refusal(self, name: str, array: Array) -> InputError:
        shapes = " or ".join(map(str, dict.fromkeys([self.shape, (self.size,)])))
        is_exchanged = array.size == self.size and array.shape[:2] == self.nodes[::-1]
        mend = "; its first two axes seem exchanged, for a grid is [nv, nu]" if is_exchanged else ""
        return InputError(f"{name} has the shape {array.shape}; pass {shapes}{mend}")


# Shapes the rows of a matrix, which are fields of a space, as some other fields came.
Manner = Callable[[Space, Array], Array]


def linear(job: Callable[[Array], Array], vectors: Array, is_complex: bool) -> Array:
    """The flat result of a native, linear job. A real one takes complex vectors part by part."""
    if vectors.dtype == complex and not is_complex:
        return job(doubles(vectors.real)) + 1j * job(doubles(vectors.imag))
    return typed(job(doubles(vectors, is_complex)), is_complex)


def of_one_kind(name: str, array: Array, is_complex: bool) -> Array:
    """An array for a native job that cannot take complex numbers part by part."""
    if np.iscomplexobj(array) and not is_complex:
        raise InputError(f"{name} is complex, but there is no kappa; pass kappa=0 for Laplace in complex numbers")
    return doubles(array, is_complex)
