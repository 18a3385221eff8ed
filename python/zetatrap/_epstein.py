"""The Epstein zeta function."""

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arguments import Array, count, doubles, triples, typed


def epstein(s: complex, forms: ArrayLike) -> Array:
    """Z(s), the sum over (i, j) != 0 of (E i^2 + 2 F i j + G j^2)^(-s/2), continued analytically.

    forms[..., 3] holds E, F and G. The result is [...], and is complex if s is.
    """
    given = triples("forms", forms)
    if np.iscomplexobj(s):
        return typed(_core.epstein_complex(complex(s), doubles(given)), True).reshape(given.shape[:-1])
    return _core.epstein(float(s.real), doubles(given)).reshape(given.shape[:-1])


def epstein_derivatives(s: float, degree: int, forms: ArrayLike) -> Array:
    """The derivatives of `epstein` of a degree d <= 10 with respect to each form, as [..., 2d + 1], for s >= -12.

    Number l is (d/dE)^(d - l) (d/dF / 2)^l Z for l <= d, and then (d/dF / 2)^(2d - l) (d/dG)^(l - d) Z.
    """
    given = triples("forms", forms)
    values = _core.epstein_derivatives(s, count("degree", degree), doubles(given))
    return values.reshape(*given.shape[:-1], 2 * degree + 1)
