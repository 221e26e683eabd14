"""Read a function along a member at one section, as a whole, or in numeric pieces."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cmp_to_key, partial
from itertools import pairwise

import sympy
from sympy import Expr

from symstat.assembly.rounding import reach, snapped
from symstat.core.algebra.formula import Condition
from symstat.core.algebra.rational import Rat
from symstat.core.algebra.tidy import factored
from symstat.core.calculus.brackets import Brackets
from symstat.core.calculus.evaluation import at
from symstat.core.errors import InfiniteError, InputError, MethodError
from symstat.core.text.expression import X
from symstat.core.text.plain import readable
from symstat.model.quantity import Quantity
from symstat.results.base import Piece


def section(quantity: Quantity, length: Rat) -> Rat:
    """The distance of the quantity's section from the node that it names first."""
    return snapped(length.field(quantity.at), length)


def within(quantity: Quantity, length: Rat) -> tuple[Condition, ...]:
    """The conditions under which the quantity's section lies on its member."""
    field = length.field
    position = section(quantity, length)
    off = f"the section is off member {'-'.join(quantity.nodes)}, of length {readable(length.expr())}"
    margins = (position, reach(position, length) - position)
    if any(field.sign(margin) == -1 for margin in margins):
        raise InputError(f"Quantity {quantity}: {off}.")
    return tuple(Condition(factored(margin), ">=", off) for margin in margins if not margin.expr().is_number)


def _compare(first: Rat, second: Rat, length: Rat, what: str, tie: int = 1, jump: bool = False) -> int:
    """The sign of first - second, for two positions that lie on the member."""
    if first == second:
        return 0
    if not first or second == length:
        return -1
    if not second or first == length:
        return 1
    return length.field.orders.compare(first - second, what, tie, jump)


def _reached(function: Brackets, position: Rat, length: Rat, what: str, inclusive: bool) -> Rat:
    """The sum of the terms that start before a position, or with `inclusive` exactly at it."""
    field, terms = length.field, []
    for start, term in function.terms:
        jump = field.sign(position - start) is None and bool(at(term, start))
        if _compare(position, start, length, what, 1 if inclusive else -1, jump) > -inclusive:
            terms.append(term)
    return field.sum(terms)


def value(function: Brackets, quantity: Quantity, length: Rat, reverse: bool) -> Rat:
    """The value at the quantity's section.

    At a jump it is the value on the side of the node named first; at an end, the one inside the member.
    """
    position = length - section(quantity, length) if reverse else section(quantity, length)
    past_jump = not position or (reverse and position != length)
    try:
        return at(_reached(function, position, length, str(quantity), past_jump), position)
    except InfiniteError:
        raise InfiniteError(f"{quantity} is infinite.") from None


def whole(
    function: Brackets, quantity: Quantity, length: Rat, reverse: bool, write: Callable[[Rat], Expr]
) -> Expr:
    """The function of x, the distance from the node named first: a Piecewise where loads divide it."""
    field = length.field
    terms = [term for term in function.terms if term[0] != length]
    position = cmp_to_key(partial(_compare, length=length, what=str(quantity)))
    terms.sort(key=lambda term: position(term[0]))
    borders = [start for start, _ in terms if start]
    stretches = [
        field.sum(term for _, term in terms[: len(terms) - later]) for later in range(len(borders), -1, -1)
    ]
    if reverse:
        borders = [length - border for border in reversed(borders)]
        stretches = [at(stretch, length - field(X)) for stretch in reversed(stretches)]
    exprs = [write(stretch) for stretch in stretches]
    if any(expr.has(sympy.Integral) for expr in exprs):
        raise MethodError(f"{quantity} has no closed form. Ask for it at a numeric position.")
    conditions = [sympy.Le(X, factored(border)) for border in borders]
    return sympy.Piecewise(*zip(exprs, [*conditions, True], strict=True))


def pieces(terms: Sequence[tuple[float, Expr]], length: float) -> list[Piece]:
    """Macaulay terms with numeric starts, summed up between one start and the next."""
    borders = sorted({0.0, length, *(start for start, _ in terms)})
    return [
        Piece(start, end, sympy.Add(*(term for begin, term in terms if begin <= start)))
        for start, end in pairwise(borders)
    ]
