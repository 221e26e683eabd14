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

    if symbols:
        return implemented_function(name, call)(*symbols)
    with mpmath.workdps(30):
        return sympy.Float(call(), 30)


def is_inexact(expr: Expr) -> bool:
    """Whether it holds a number that was found numerically, so that nothing can be proved of it."""
    return bool(expr.has(sympy.Float, AppliedUndef, sympy.Integral))


def at(expr: Expr, point: Point) -> Real:
    """The value at a point, or None where it is infinite or not real."""
    try:
        return real(_value(expr, dict(point)))
    except (ZeroDivisionError, OverflowError):
        return None


def is_complex(expr: Expr, point: Point) -> bool:
    """Whether it has a finite value here that is not real."""
    try:
        value = _value(expr, dict(point))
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


def _value(expr: Expr, known: dict[Expr, Any]) -> Any:
    """`known` starts as the point, and keeps each part that has been evaluated."""
    value = known.get(expr)
    if value is None:
        value = known[expr] = _from_parts(expr, known)
    return _from_parts(value, {}) if isinstance(value, Expr) else value


def _from_parts(expr: Expr, known: dict[Expr, Any]) -> Any:
    if expr.is_Rational:
        return mpmath.mpf(expr.p) / expr.q
    if expr.is_Add or expr.is_Mul:
        return (mpmath.fsum if expr.is_Add else mpmath.fprod)([_value(part, known) for part in expr.args])
    if expr.is_Pow:
        return power(_value(expr.base, known), _value(expr.exp, known))
    if type(expr).__name__ in _FUNCTIONS:
        return call(type(expr).__name__, _value(expr.args[0], known))
    if hasattr(expr, "_imp_"):
        return expr._imp_(*(_value(part, known) for part in expr.args))
    point = {s: known[s] if isinstance(known[s], Expr) else exact(known[s]) for s in expr.free_symbols}
    if isinstance(expr, sympy.Piecewise):
        return _value(next(piece for piece, holds in expr.args if holds.xreplace(point) is sympy.true), known)
    value = expr.xreplace(point).evalf(mpmath.mp.dps)
    return mpmath.mpmathify(value) if value.is_Number else mpmath.nan
