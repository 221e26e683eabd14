"""Evaluate expressions in ball arithmetic, so that the digits which come out are certain."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import reduce
from operator import add, mul

import sympy
from flint import arb, ctx, fmpq
from sympy import Basic, Expr, Symbol

_FUNCTIONS: dict[type, Callable[..., arb]] = {
    getattr(sympy, name): getattr(arb, name)
    for name in "exp log sin cos tan cot asin acos atan sinh cosh tanh coth asinh acosh atanh".split()  # noqa: SIM905
} | {
    sympy.Abs: abs,
    sympy.re: lambda value: value,  # SymPy's Abs brings it in, not knowing that symbols are real
    sympy.besselj: lambda order, value: value.bessel_j(order),
    sympy.Min: lambda *balls: reduce(arb.min, balls),
    sympy.Max: lambda *balls: reduce(arb.max, balls),
}


def ball(expr: Expr, values: Mapping[Symbol, arb]) -> arb:
    """A ball that holds the value, at flint's present precision.

    It is not finite where the value is not, or cannot be told to be, a finite real number.
    Besides the symbols, `values` may give any part that is known already.
    """
    if expr.is_Symbol or expr in values:
        return values[expr]
    if expr.is_Rational:
        return arb(fmpq(expr.p, expr.q))
    if expr.is_Mul or expr.is_Add:
        return reduce(mul if expr.is_Mul else add, [ball(part, values) for part in expr.args])
    if expr.is_Pow:
        return _power(ball(expr.base, values), expr.exp, values)
    if expr.is_Float:
        return ball(sympy.Rational(expr), values)
    if expr in (sympy.pi, sympy.E):
        return arb.pi() if expr is sympy.pi else arb.const_e()
    if isinstance(expr, sympy.Piecewise):
        return _piece(expr, values)
    function = _FUNCTIONS.get(type(expr)) or getattr(expr, "_eval_ball", None)
    if function is None:
        return arb.nan()
    return function(*(ball(part, values) for part in getattr(expr, "arguments", expr.args)))


def _power(base: arb, exponent: Expr, values: Mapping[Symbol, arb]) -> arb:
    if exponent.is_Integer:  # arb's own power gives up on a ball that holds zero
        result, square, count = arb(1), base, abs(exponent.p)
        while count:
            result, square, count = result * square if count % 2 else result, square * square, count // 2
        return result if exponent.p > 0 else 1 / result
    if exponent.is_Rational and exponent.q == 2:
        return _power(base.sqrt(), sympy.Integer(exponent.p), values)
    return base ** ball(exponent, values)


def _piece(expr: Expr, values: Mapping[Symbol, arb]) -> arb:
    """The union of all the pieces that may apply."""
    possible = []
    for piece, condition in expr.args:
        certain = holds(condition, values)
        if certain is not False:
            possible.append(ball(piece, values))
        if certain:
            return reduce(arb.union, possible)
    return arb.nan()


def holds(condition: Basic, values: Mapping[Symbol, arb]) -> bool | None:
    """Whether a comparison, or an And or Or of them, holds. None where the balls cannot tell."""
    if condition in (sympy.true, sympy.false):
        return bool(condition)
    if isinstance(condition, sympy.And | sympy.Or):
        deciding, parts = isinstance(condition, sympy.Or), {holds(part, values) for part in condition.args}
        return deciding if deciding in parts else None if None in parts else not deciding
    gap = ball(condition.lhs, values) - ball(condition.rhs, values)
    if gap.is_zero():
        return condition.rel_op in ("==", "<=", ">=")
    if gap > 0 or gap < 0:
        return condition.rel_op in (("!=", ">", ">=") if gap > 0 else ("!=", "<", "<="))
    return None


def refined(evaluate: Callable[[], arb], bits: int, start: int = 0) -> arb:
    """Evaluate at rising precision until the ball has `bits` right.

    A ball that only shrinks round zero is zero, and one that never becomes finite stays as it is.
    `start` is a guess at the bits that will be lost.
    """
    for growth in (1, 2, 4, 16):
        with ctx.workprec(precision := (bits + start + 64) * growth):
            result = evaluate()
        if result.is_finite() and result.rel_accuracy_bits() >= bits:
            return result
    return arb(0) if result.contains(0) and result.rad() < arb(2) ** (-precision // 2) else result


def middle(value: arb) -> Expr:
    """The middle of a finite ball, exactly."""
    mantissa, exponent = value.mid().man_exp()
    return sympy.Integer(int(mantissa)) * sympy.Integer(2) ** int(exponent)
