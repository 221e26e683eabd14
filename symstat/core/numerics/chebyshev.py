"""Smooth functions on [0, 1], each held as its values at the Chebyshev points, along the last axis.

Interpolation and integration through these points converge faster than any power of their number
(Trefethen, Approximation Theory and Approximation Practice). No point lies on an end, where a load may jump.
"""

from __future__ import annotations

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import ArrayLike

from symstat.core.numerics.arrays import Array

COUNT = 20
POINTS = (chebyshev.chebpts1(COUNT) + 1) / 2

_TO_SERIES = np.linalg.inv(chebyshev.chebvander(2 * POINTS - 1, COUNT - 1))
_PRIMITIVES = chebyshev.chebint(_TO_SERIES, lbnd=-1, scl=0.5)
_DERIVATIVE = chebyshev.chebder(np.eye(COUNT))

INTEGRAL = chebyshev.chebvander(2 * POINTS - 1, COUNT) @ _PRIMITIVES
"""Times the values: the integral from 0 to each point."""
WEIGHTS = _PRIMITIVES.sum(axis=0)
"""Times the values: the integral from 0 to 1."""
ENDS = (chebyshev.chebvander([-1, 1], COUNT - 1) @ _TO_SERIES).T
"""The values times this: the function at 0 and at 1."""


def series(values: Array) -> Array:
    """The coefficients of the Chebyshev polynomials in 2 t - 1."""
    return values @ _TO_SERIES.T


def interpolate(values: Array, t: ArrayLike) -> Array:
    """Each row of `values` at its own t."""
    return (series(values) * chebyshev.chebvander(2 * np.asarray(t) - 1, COUNT - 1)).sum(axis=-1)


def running(values: Array) -> Array:
    """The integral from 0 to each point."""
    return values @ INTEGRAL.T


def degree(values: Array, negligible: float) -> int:
    """The degree of the polynomial that is left when negligible terms are dropped."""
    return int(np.flatnonzero(abs(series(values)) > negligible).max(initial=0))


def peaks(values: Array) -> Array:
    """Where one function may be extreme: the ends, and the zeros of its slope."""
    kept = series(values)[: degree(values, 1e-13 * abs(values).max()) + 1]
    if len(kept) <= 2:
        return np.array([0.0, 1.0])
    roots = chebyshev.chebroots(_DERIVATIVE[: len(kept) - 1, : len(kept)] @ kept).real
    return np.concatenate([[0.0, 1.0], (roots[abs(roots) < 1] + 1) / 2])
