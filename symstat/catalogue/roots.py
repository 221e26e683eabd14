"""The lowest root of a characteristic equation, for given numbers.

Each entry states a range in which no factor of its equation has more than one root, unless that factor
is a polynomial. So the factors are taken one at a time, and a double root of their product is not missed.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

import mpmath
import sympy
from sympy import Expr, Symbol

from symstat.algebra.formula import DIGITS, Formula
from symstat.catalogue.entry import Entry, Root
from symstat.catalogue.symbolic import zero_factors
from symstat.errors import InputError, LimitError, SingularError, listing
from symstat.limits import checkpoint

MAX_DECADES = 600  # the given numbers' distances from 1, summed; the working precision grows with it


def lowest_root(entry: Entry, values: Mapping[Symbol, Expr]) -> Expr:
    """The root as a rational number where it is a polynomial's, or else to 30 digits. `values` are exact."""
    root = entry.root
    if root is None:
        raise InputError(f"{entry.name} is not an equation.")
    Formula(entry.name, sympy.S.Zero, entry.conditions).value(values)
    if missing := entry.expr.free_symbols - values.keys() - {root.unknown}:
        raise InputError(f"The root of {entry.name} needs a number for {listing(sorted(missing, key=str))}.")
    found = first_root(entry.expr, root, values)
    if found is None:
        raise SingularError(f"{entry.name} has no root at these values.")
    return found


def first_root(expr: Expr, root: Root, values: Mapping[Symbol, Expr]) -> Expr | None:
    given = {symbol: values[symbol] for symbol in expr.free_symbols - {root.unknown}}
    decades = sum(abs(int(sympy.log(abs(value), 10).evalf(5))) for value in given.values() if value != 0)
    if decades > MAX_DECADES:
        raise LimitError(f"The numbers span more than the limit of {MAX_DECADES} powers of ten.")
    low, high = (bound.xreplace(values) for bound in (root.low, root.high))
    found = [
        _of_polynomial(sympy.Poly(factor.xreplace(given), root.unknown), low, high, decades)
        if factor.is_polynomial(root.unknown)
        else _by_bisection(factor, root.unknown, given, (low, high), decades)
        for factor in zero_factors(expr, root.unknown)
    ]
    return min((value for value in found if value is not None), default=None)


def _of_polynomial(poly: sympy.Poly, low: Expr, high: Expr, decades: int) -> Expr | None:
    """Exact isolation. Irrational coefficients are first rounded, so finely that no root moves."""
    digits = 4 * DIGITS + 3 * decades
    if not poly.domain.is_QQ and not poly.domain.is_ZZ:
        poly = sympy.Poly([sympy.Rational(c.evalf(digits)) for c in poly.all_coeffs()], poly.gen)
        low, high = (bound.evalf(digits) for bound in (low, high * (1 + sympy.Rational(1, 10**DIGITS))))
    roots = (
        r if r.is_Rational else r.evalf(DIGITS) for r in poly.real_roots(radicals=False) if low < r <= high
    )
    return next(roots, None)


@cache
def _compiled(factor: Expr, symbols: tuple[Symbol, ...]) -> Callable[..., Any]:
    return sympy.lambdify(symbols, factor, "mpmath")


def _by_bisection(
    factor: Expr, unknown: Symbol, given: Mapping[Symbol, Expr], bounds: tuple[Expr, Expr], decades: int
) -> Expr | None:
    """The ends of the range are approached so closely that a root between would be the end itself."""
    depth = DIGITS + decades
    with mpmath.workdps(6 * depth):  # near zero the terms cancel up to the fourth power
        low, high, *numbers = (mpmath.mpf(value.evalf(6 * depth)) for value in (*bounds, *given.values()))
        function = _compiled(factor, (unknown, *given))
        margin = (high - low) * mpmath.mpf(10) ** -depth
        below, above = low + margin, high - margin
        sign = mpmath.sign(function(below, *numbers))
        if sign == mpmath.sign(function(above, *numbers)):
            at_the_end = sign != mpmath.sign(function(high + margin, *numbers))
            return sympy.Float(high, DIGITS) if at_the_end else None
        for _ in range(math.ceil(math.log2(10) * DIGITS + math.log2(4 * depth)) + 2):
            checkpoint("finding the lowest root")
            middle = mpmath.sqrt(below * above)
            if mpmath.sign(function(middle, *numbers)) == sign:
                below = middle
            else:
                above = middle
        return sympy.Float(above, DIGITS)
