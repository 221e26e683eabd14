"""Expressions as mpmath numbers at the working precision. `evalf` is some thirty times slower."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import mpmath
import sympy
from sympy import Expr, Symbol
from sympy.core.function import AppliedUndef
from sympy.utilities.lambdify import implemented_function

Real = Any  # mpmath.mpf
Point = Mapping[Symbol, Any]  # exact or mpmath numbers

_LARGEST_ARGUMENT = 10**9  # mpmath would work for ever on the sine or the exponential of far more
_FUNCTIONS = {"Abs": abs} | {
    name: getattr(mpmath, name)
    for stem in ("sin", "cos", "tan", "cot")
    for name in (stem, f"a{stem}", f"{stem}h", f"a{stem}h")
} | {"exp": mpmath.exp, "log": mpmath.log}  # fmt: skip


def computed(name: str, symbols: Sequence[Symbol], function: Callable[[Point], Real]) -> Expr:
    """A quantity with no closed form, as a function of the symbols that `at` can evaluate."""

    def call(*values: Real) -> Real:
        return function(dict(zip(symbols, values, strict=True)))

    return implemented_function(name, call)(*symbols)


def is_inexact(expr: Expr) -> bool:
    """Whether it holds a number that was found numerically, so that nothing can be proved of it."""
    return bool(expr.has(sympy.Float, AppliedUndef, sympy.Integral))


def at(expr: Expr, point: Point) -> Real | None:
    """The value at a point, or None where it is infinite or not real."""
    try:
        return real(_value(expr, point))
    except (ZeroDivisionError, OverflowError):
        return None


def is_complex(expr: Expr, point: Point) -> bool:
    """Whether it has a finite value here that is not real."""
    try:
        value = _value(expr, point)
    except (ZeroDivisionError, OverflowError):
        return False
    return bool(mpmath.isfinite(value)) and real(value) is None


def real(value: Any) -> Real | None:
    """A result of mpmath, if it is finite and real but for rounding."""
    if not mpmath.isfinite(value) or abs(value.imag) > abs(value.real) * mpmath.sqrt(mpmath.eps):
        return None
    return value.real


def exact(value: Real) -> Expr:
    """A number as the fraction of its first 25 digits."""
    return sympy.Rational(mpmath.nstr(value, 25))


def power(base: Real, exponent: Real) -> Real:
    if abs(exponent) > _LARGEST_ARGUMENT or abs(mpmath.mag(base) if base else 0) > _LARGEST_ARGUMENT:
        raise OverflowError
    return base**exponent


def call(name: str, argument: Real) -> Real:
    if abs(argument) > _LARGEST_ARGUMENT and name not in ("Abs", "log") and not name.startswith("a"):
        raise OverflowError
    return _FUNCTIONS[name](argument)


def _value(expr: Expr, point: Point) -> Any:
    if expr.is_Symbol:
        value = point[expr]
        return _value(value, {}) if isinstance(value, Expr) else value
    if expr.is_Rational:
        return mpmath.mpf(expr.p) / expr.q
    if expr.is_Atom:
        return mpmath.mpmathify(expr.evalf(mpmath.mp.dps))
    if isinstance(expr, sympy.Piecewise):
        holding = (piece for piece, holds in expr.args if holds.xreplace(_exact_point(point)) is sympy.true)
        return _value(next(holding), point)
    name = type(expr).__name__
    if not (expr.is_Add or expr.is_Mul or expr.is_Pow or name in _FUNCTIONS or hasattr(expr, "_imp_")):
        value = expr.xreplace(_exact_point(point)).evalf(mpmath.mp.dps)
        return mpmath.mpmathify(value) if value.is_Number else mpmath.nan
    parts = [_value(part, point) for part in expr.args]
    if expr.is_Add or expr.is_Mul:
        return mpmath.fsum(parts) if expr.is_Add else mpmath.fprod(parts)
    if expr.is_Pow:
        return power(*parts)
    return expr._imp_(*parts) if hasattr(expr, "_imp_") else call(name, *parts)


def _exact_point(point: Point) -> dict[Symbol, Expr]:
    return {symbol: value if isinstance(value, Expr) else exact(value) for symbol, value in point.items()}
