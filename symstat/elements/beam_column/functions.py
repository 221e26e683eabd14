"""The stability functions for arrays of numbers, compiled from their closed forms in `closed_forms`.

Their argument is rho = P L²/EI: u² in compression and -u² in tension. Near zero the closed forms cancel,
so their Taylor series stand in. Elsewhere they are written in tan(u/2) or tanh(u/2), which cannot overflow.
A complex rho is taken as a small step off the real axis, so that the imaginary part gives the derivative.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cache

import mpmath
import numpy as np
import sympy
from flint import fmpq, fmpq_poly
from numpy.typing import ArrayLike
from sympy import Expr

from symstat.core.numerics.arrays import Array
from symstat.elements.beam_column.closed_forms import XI, U, bending, end_moments, in_tangent
from symstat.model.spaces import Number

SERIES_BELOW = 4.0  # of |rho|. The nearest pole is at 4 pi², so each term gains a digit
_TERMS = 18
_CUBIC_BELOW = 1e-4  # of |rho|: below it a deflection is that of no force, to five digits


def modal(rho: ArrayLike) -> tuple[Array, Array]:
    """The symmetric and the antisymmetric stiffness, s (1 - c) and s (1 + c), in units of EI/L.

    >>> [float(k) for k in modal(0.0)]
    [2.0, 6.0]
    """
    rho = np.asarray(rho) + 0.0
    flat = rho.reshape(-1)
    result = np.full((2, flat.size), np.nan, flat.dtype)
    branches = (
        (np.abs(flat.real) < SERIES_BELOW, _by_series),
        (flat.real >= SERIES_BELOW, lambda part: _closed(False)(u := np.sqrt(part), np.tan(u / 2))),
        (flat.real <= -SERIES_BELOW, lambda part: _closed(True)(u := np.sqrt(-part), np.tanh(u / 2))),
    )
    for chosen, function in branches:
        if len(places := np.flatnonzero(chosen)):
            result[0, places], result[1, places] = function(flat[places])
    return result[0].reshape(rho.shape), result[1].reshape(rho.shape)


def stiffness(rho: ArrayLike) -> tuple[Array, Array]:
    """s and s c: the near and the far end moment for a unit end rotation, in units of EI/L."""
    return end_moments(*modal(rho))


def precise_modal(rho: mpmath.mpf) -> tuple[mpmath.mpf, ...]:
    """`modal` for one mpmath number, to the working precision."""
    if not rho:
        return tuple(mpmath.mpf(k.p) / k.q for k in at_rest())
    with mpmath.extraprec(20 + max(0, -mpmath.mag(rho))):
        u = mpmath.sqrt(abs(rho))
        symmetric, antisymmetric = _closed(bool(rho < 0))(u, (mpmath.tanh if rho < 0 else mpmath.tan)(u / 2))
    return +symmetric, +antisymmetric


def deflections(rho: float, xi: Array) -> tuple[Array, Array]:
    """The symmetric and the antisymmetric deflection from the chord, over L, to five digits or more."""
    u = math.sqrt(max(abs(rho), _CUBIC_BELOW))
    if rho < 0 and u > 1000:  # a string, whose cosh would overflow
        return np.zeros_like(xi), np.zeros_like(xi)
    return _deflections(bool(rho < 0))(u, xi)


@cache
def series() -> tuple[list[Expr], ...]:
    """The coefficients of 1, rho, rho², ... in the symmetric and the antisymmetric stiffness."""
    return tuple(_taylor(state.stiffness, 2 * _TERMS)[::2] for state in bending())


def at_rest() -> list[Expr]:
    """The symmetric and the antisymmetric stiffness under no axial force."""
    return [coefficients[0] for coefficients in series()]


def _taylor(expr: Expr, count: int) -> list[Expr]:
    """The first Taylor coefficients in U of a quotient of polynomials in U, sin(U/2) and cos(U/2)."""
    above, below = (_polynomial(part, count + 8) for part in sympy.fraction(expr))
    shift = next(power for power, c in enumerate(below.coeffs()) if c)
    terms: list[fmpq] = []
    for n in range(count):
        known = sum(term * below[shift + n - power] for power, term in enumerate(terms))
        terms.append((above[shift + n] - known) / below[shift])
    return [sympy.Rational(int(term.p), int(term.q)) for term in terms]


def _polynomial(expr: Expr, count: int) -> fmpq_poly:
    if expr.is_Add or expr.is_Mul:
        parts = [_polynomial(part, count) for part in expr.args]
        return sum(parts) if expr.is_Add else math.prod(parts)
    if expr.is_Pow:
        return _polynomial(expr.base, count) ** int(expr.exp)
    if expr.is_Atom:
        return fmpq_poly([0, 1] if expr == U else [fmpq(expr.p, expr.q)])
    cycle = (0, 1, 0, -1) if expr.func is sympy.sin else (1, 0, -1, 0)  # the derivatives at zero
    taylor = fmpq_poly([fmpq(cycle[n % 4], math.factorial(n)) for n in range(count)])
    return taylor(_polynomial(expr.args[0], count))


@cache
def _coefficients() -> Array:
    return np.array(series(), dtype=float).T[::-1, :, None]


def _by_series(rho: Array) -> Array:
    total = np.zeros((2, rho.size), rho.dtype)
    for pair in _coefficients():
        total *= rho
        total += pair
    return total


@cache
def _closed(tension: bool) -> Callable[[Number, Number], list[Number]]:
    T = sympy.Symbol("T")
    return sympy.lambdify((U, T), [in_tangent(s.stiffness, T, tension) for s in bending(tension)], "math")


@cache
def _deflections(tension: bool) -> Callable[[float, Array], tuple[Array, Array]]:
    functions = {name: getattr(np, name) for name in ("sin", "cos", "sinh", "cosh")}
    return sympy.lambdify((U, XI), tuple(s.deflection for s in bending(tension)), [functions, "math"])
