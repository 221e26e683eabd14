"""The values that a kernel is called with, as arrays of floats or of exact numbers."""

from __future__ import annotations

from collections.abc import Mapping

import mpmath
import numpy as np
import sympy
from sympy import Expr, Symbol

from symstat.core.errors import InputError, listing
from symstat.core.limits import locked
from symstat.core.numerics.arrays import Array
from symstat.core.text.expression import to_expr
from symstat.kernels.backends.blocks import rounded


def exact(value: object) -> Expr:
    """One number. A float is the decimal that it prints as, and an mpf keeps all its bits."""
    if isinstance(value, mpmath.mpf) and mpmath.isfinite(value):
        return sympy.Rational(*mpmath.libmp.to_rational(value._mpf_))
    number = value if isinstance(value, sympy.Rational) else to_expr(value)
    if not number.is_number:
        raise InputError(f"expected a number, found {number}")
    return number


@locked()
def exact_array(symbol: Symbol, values: object) -> Array:
    try:
        array = np.array(values, object)
        return np.array([exact(value) for value in array.flat], object).reshape(array.shape)
    except (InputError, ValueError) as error:
        raise InputError(str(error), f"The value of {symbol}") from None


def float_array(symbol: Symbol, values: object) -> Array:
    if isinstance(values, Expr) and values.is_number:
        return np.asarray(rounded(values))
    try:
        array = np.asarray(np.ma.asarray(values, float).filled(np.nan) if np.ma.isMA(values) else values)
    except ValueError:
        raise InputError(f"The value of {symbol}: its rows differ in length.") from None
    if array.dtype.kind in "fiu":
        return array.astype(float, copy=False)
    return np.vectorize(rounded, otypes=[float])(exact_array(symbol, values))


def shape_of(arrays: Mapping[Symbol, Array]) -> tuple[int, ...]:
    """The shape to which the arrays broadcast."""
    try:
        return np.broadcast_shapes(*(array.shape for array in arrays.values()))
    except ValueError:
        shapes = listing(f"{symbol} {array.shape}" for symbol, array in arrays.items() if array.ndim)
        raise InputError(
            f"These shapes do not broadcast together: {shapes}. "
            "For every pair, write one as a column: h[:, None]."
        ) from None
