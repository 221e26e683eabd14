"""Arithmetic on users' numbers, refused where it would be infinite, complex or take unbounded time."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import lru_cache

import sympy
from sympy import Expr, Symbol

from symstat.core.errors import InputError
from symstat.core.text.infinity import INFINITE, as_words, limit, split_infinite
from symstat.core.text.plain import readable

MAX_EXPONENT = 200
MAX_DIGITS = 1000

_NAMES = "sqrt exp log sin cos tan cot asin acos atan sinh cosh tanh asinh acosh atanh Abs"
FUNCTIONS: dict[str, Callable[..., Expr]] = {name: getattr(sympy, name) for name in _NAMES.split()} | {
    "ln": sympy.log,
    "abs": sympy.Abs,
    "tg": sympy.tan,
    "ctg": sympy.cot,
    "arcsin": sympy.asin,
    "arccos": sympy.acos,
    "arctan": sympy.atan,
}


@lru_cache(maxsize=4096)
def decimal(text: str) -> Expr:
    digits, _, exponent = text.lower().partition("e")
    if not re.search("[0-9]", digits):
        raise InputError(f"{text} is not a finite number")
    if len(digits) > MAX_DIGITS or len(exponent) > 6 or abs(int(exponent or 0)) > MAX_DIGITS:
        raise InputError(f"a number has more than the limit of {MAX_DIGITS} digits")
    return sympy.Rational(*Fraction(text).as_integer_ratio())


def _digits(expr: Expr) -> float:
    """The decimal digits of the largest rational in an expression."""
    return max((math.log10(max(abs(r.p), r.q)) for r in expr.atoms(sympy.Rational)), default=0.0)


def bounded(expr: Expr) -> Expr:
    coefficient = expr.as_coeff_Mul()[0]
    if coefficient.is_Rational and max(abs(coefficient.p), coefficient.q).bit_length() > 6.7 * MAX_DIGITS:
        raise InputError(f"a number has more than the limit of {MAX_DIGITS} digits")
    return expr


def finite(expr: Expr) -> Expr:
    if expr.has(sympy.zoo, sympy.nan, sympy.oo, -sympy.oo):
        raise InputError("it divides by zero or is infinite")
    try:
        real = not expr.has(sympy.I) and (expr.is_Rational or not expr.is_number or expr.evalf(20).is_real)
    except ArithmeticError:
        real = False
    if not real:
        raise InputError("it is not a real number")
    return expr


def _degree(expr: Expr) -> float:
    """A bound on the power that expanding `expr` would reach."""
    if expr.is_Pow and expr.exp.is_Rational:
        return _degree(expr.base) * abs(float(expr.exp))
    return max(map(_degree, expr.args), default=1.0)


def power(base: Expr, exponent: Expr) -> Expr:
    """base**exponent, refused where it would take unbounded time or memory."""
    constant = exponent if exponent.is_number else exponent.as_coeff_Add()[0]
    size = float(min(abs(constant.evalf(5)), 1e300))
    too_high = not base.is_Rational and size * _degree(base) > MAX_EXPONENT
    if too_high or size * _digits(base) > MAX_DIGITS:
        raise InputError(
            f"a power passes the limit (exponents to {MAX_EXPONENT}, numbers to {MAX_DIGITS} digits)"
        )
    if exponent.is_Rational and exponent.q > 1 and min(exponent.q, 10**9) * _digits(base) > 5 * MAX_DIGITS:
        raise InputError("a root of so high a degree passes the limit; round the exponent to three decimals")
    if exponent.is_number:
        return finite(base**exponent)
    if base.is_number and not base.is_positive:
        raise InputError("a symbolic exponent needs a positive base")
    return sympy.Pow(base, exponent, evaluate=base.is_Atom)  # else SymPy expands it as if it were complex


def apply(name: str, argument: Expr) -> Expr:
    """The function `name` of `argument`, within the same limits as `power`."""
    sizes = (term.as_independent(*term.free_symbols)[0] for term in sympy.Add.make_args(argument))
    if name in ("exp", "sinh", "cosh") and any(abs(size.evalf(5)) > 2000 for size in sizes):
        raise InputError(f"{name} of so large a number passes the limit of {MAX_DIGITS} digits")
    is_angle = name in ("sin", "cos", "tan", "cot", "tg", "ctg")
    if is_angle and argument.is_number and abs(argument.evalf(5)) > 1e15:
        raise InputError(f"{name} of an angle past the limit of 1e15 has no meaning")
    intricate = argument.has(sympy.Function) or _degree(argument) > 20 or _digits(argument) > 100
    if intricate and not argument.is_number:  # SymPy could search long for a simpler form
        return FUNCTIONS[name](argument, evaluate=False)
    return finite(FUNCTIONS[name](argument))


def substitute(expr: Expr, mapping: Mapping[Symbol, Expr]) -> Expr:
    """`expr` with symbols replaced, refused where the result is infinite, complex or beyond the limits.

    For the symbols that are set to infinity the limit is taken, once the others are in.
    """
    if not any(value is sympy.oo for value in mapping.values()):
        return _replaced(expr, mapping)
    settings, growing = split_infinite(mapping)
    expr = _replaced(expr, settings)
    result = limit(expr, growing)
    if result in INFINITE and expr not in INFINITE:
        at = as_words(expr.free_symbols.intersection(growing))
        raise InputError(f"{readable(expr)[:60]} has no finite limit at {at}")
    return result


def _replaced(expr: Expr, mapping: Mapping[Symbol, Expr]) -> Expr:
    if expr.is_Atom or isinstance(expr, sympy.Piecewise):
        return expr.xreplace(mapping)
    arguments = [_replaced(argument, mapping) for argument in expr.args]
    if expr.is_Pow:
        return power(*arguments)
    name = type(expr).__name__
    return apply(name, *arguments) if name in FUNCTIONS else expr.func(*arguments)
