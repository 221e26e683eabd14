"""The lowest root of a characteristic equation, for given numbers.

Each entry states a range in which no factor of its equation has more than one root, unless that factor
is a polynomial. So the factors are taken one at a time, and a double root of their product is not missed.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cache

import mpmath
import sympy
from sympy import Expr, Symbol

from symstat.catalogue.entry import Entry, RootRange
from symstat.catalogue.symbolic import zero_factors
from symstat.core.algebra.formula import DIGITS, Formula
from symstat.core.errors import InputError, LimitError, SingularError, listing
from symstat.core.numerics import roots

MAX_DECADES = 600  # the given numbers' distances from 1, summed; the working precision grows with it

Values = Mapping[Symbol, Expr]


def lowest_root(entry: Entry, values: Values) -> Expr:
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


def first_root(expr: Expr, root: RootRange, values: Values, digits: int = DIGITS) -> Expr | None:
    given = (values[symbol] for symbol in expr.free_symbols - {root.unknown})
    decades = sum(abs(int(sympy.log(abs(value), 10).evalf(5))) for value in given if value != 0)
    if decades > MAX_DECADES:
        raise LimitError(f"The numbers span more than the limit of {MAX_DECADES} powers of ten.")
    found = [
        _of_polynomial(factor, root, values, digits, decades)
        if factor.is_polynomial(root.unknown) and not factor.has(sympy.pi)
        else _of_function(factor, root, values, digits, decades)
        for factor in zero_factors(expr, root.unknown)
    ]
    return min((value for value in found if value is not None), default=None)


def _of_polynomial(factor: Expr, root: RootRange, values: Values, digits: int, decades: int) -> Expr | None:
    """Exact isolation. Irrational data are rounded, not the coefficients, so a double root stays real."""
    spare = 2 * digits + decades
    rounded = {s: v if v.is_Rational else sympy.Rational(v.evalf(spare)) for s, v in values.items()}
    rounded.pop(root.unknown, None)
    low, high = root.low.xreplace(rounded), root.high.xreplace(rounded)
    for found in sympy.Poly(factor.xreplace(rounded), root.unknown).real_roots(radicals=False):
        if low < found <= high:
            exact = found.is_Rational and all(value.is_Rational for value in values.values())
            return found if exact else found.evalf(digits)
    return None


@cache
def _compiled(factor: Expr, symbols: tuple[Symbol, ...]) -> Callable[..., mpmath.mpf]:
    return sympy.lambdify(symbols, factor, "mpmath")


def _of_function(factor: Expr, root: RootRange, values: Values, digits: int, decades: int) -> Expr | None:
    """The ends of the range are approached so closely that a root between would be the end itself."""
    symbols, depth = tuple(sympy.ordered(factor.free_symbols - {root.unknown})), DIGITS + decades
    compiled = _compiled(factor, (root.unknown, *symbols))
    with mpmath.workdps(5 * depth + digits + decades):  # near zero, terms cancel up to the fourth power
        exprs = (expr.xreplace(values) for expr in (root.low, root.high, *symbols))
        low, high, *numbers = (mpmath.mpf(expr.evalf(mpmath.mp.dps)) for expr in exprs)
        tolerance = mpmath.mpf(10) ** -(digits + 2)
        start, margin = low + (high - low) / 10**depth, (high - low) / 10 ** (digits + decades)
        first, last, beyond = (compiled(at, *numbers) > 0 for at in (start, high - margin, high + margin))
        if first == last:
            return None if first == beyond else sympy.Float(high, digits)
        found = roots.root(lambda at: compiled(at, *numbers), start, high - margin, tolerance)
        return sympy.Float(found, digits)
