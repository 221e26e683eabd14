"""The one rule for showing a number: how many digits a decimal has, and when a fraction becomes one."""

from __future__ import annotations

from sympy import Basic, Expr, Float, Pow, Rational

# The significant digits of a decimal.
DIGITS = 6
DRAWN = 4  # in a figure
ROUGH = 3  # of an error or a difference
CLOSE = 10  # in a message or on an axis, where near numbers must differ

# The most digits above or below the line of a fraction. A whole number may have twice as many.
ALONE = 3
IN_FORMULA = 9
IN_RESULT = 14  # a result is shown beside its decimal if it takes no more letters than such a fraction
ON_A_LINE = 60  # whatever was asked for

MOST_PLACES = 20  # of a decimal that a user may have typed


def number(value: float, digits: int = DIGITS) -> str:
    """`value` to so many significant digits, with no negative zero."""
    return f"{value + 0.0:.{digits}g}"


def as_print(value: float, digits: int = DIGITS) -> str | None:
    """The same with a true minus sign. None if it needs a power of ten, and so is set as mathematics."""
    text = number(value, digits)
    return None if "e" in text else text.replace("-", "−")


def rough(error: float) -> float:
    return float(number(error, ROUGH))


def percent(share: float) -> str:
    return f"{number(100 * abs(share), ROUGH)}%" if abs(share) < 10 else "more than 1000%"


def is_long(fraction: Rational, most: int) -> bool:
    return bool(max(abs(fraction.p), fraction.q) >= 10 ** (2 * most if fraction.q == 1 else most))


def rounded(expr: Basic, most: int = IN_FORMULA) -> Basic:
    """What was derived: the expression itself, or in decimals if it holds a long fraction."""
    if not any(is_long(fraction, most) for fraction in expr.atoms(Rational)):
        return expr
    expr = expr.evalf(15)
    return expr.xreplace({n: n.evalf(15) for n in expr.atoms(Rational) if is_long(n, most)})  # in functions


def as_typed(expr: Expr, exact: bool = False, factor: bool = False) -> Expr:
    """What was given: a decimal is one again, but for a `factor` such as that of L/2 or 3*L/8.

    Every other number is rounded if it is long, unless it must stay `exact`.
    """
    if expr.is_Rational:
        ends = 10**MOST_PLACES % expr.q == 0 and abs(expr.p) // expr.q < 10**MOST_PLACES
        if ends and expr.q not in ((1, 2, 4, 8) if factor else (1,)):
            return Float(expr, 2 * MOST_PLACES if exact else 16)
        return Float(expr, 16 if ends else CLOSE) if is_long(expr, ALONE) and not exact else expr
    if expr.is_number and not exact and any(is_long(fraction, ALONE) for fraction in expr.atoms(Rational)):
        return expr.evalf(CLOSE)  # as a length between measured points is
    if expr.is_Pow:
        return Pow(as_typed(expr.base, exact), expr.exp, evaluate=False)
    if expr.is_Add or expr.is_Mul or (expr.is_Function and len(expr.args) == 1 and not expr.is_Piecewise):
        return expr.func(*(as_typed(part, exact, expr.is_Mul) for part in expr.args), evaluate=False)
    return expr
