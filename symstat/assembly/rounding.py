"""Positions that lie past an end of their member by rounding alone, as 4.243 does 3*sqrt(2)."""

from __future__ import annotations

import sympy
from sympy import Expr, Rational

from symstat.core.algebra.formula import with_numbers
from symstat.core.algebra.rational import Rat

_CLOSE = Rational(1, 10**6)  # of the length
_DIGITS = range(4, 7)  # a length may be typed with so few


def snapped(position: Rat, length: Rat) -> Rat:
    """The position, or the end of the member that it misses by rounding."""
    share = (position / length).expr()
    if not share.is_number:
        return position
    if -_CLOSE <= share < 0:
        return position.field.zero
    return length if rounded_up(position.expr().as_coeff_Mul()[0], share) else position


def reach(position: Rat, length: Rat) -> Rat:
    """The length, with room for a position that only `[values]` puts past its end by rounding."""
    field = length.field
    if field.sign(length - position) is not None:
        return length
    given, whole = (with_numbers(part.expr(), field.orders.values) for part in (position, length))
    if not (given.is_comparable and whole.is_comparable and whole != 0 and rounded_up(given, given / whole)):
        return length
    return length * field(sympy.ceiling(given / whole / _CLOSE) * _CLOSE)


def rounded_up(given: Expr, share: Expr) -> bool:
    """Whether `given`, which is `share` times the length, is more than the length only by its rounding."""
    excess = (share - 1).evalf(20)
    if not 0 < excess < 1e-3:
        return False
    length = float(given / share)
    return bool(excess <= _CLOSE) or any(given == Rational(f"{length:.{n}g}") for n in _DIGITS)
