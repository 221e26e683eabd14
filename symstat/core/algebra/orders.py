"""Signs that a result needs and the assumptions leave open: `[values]` settles them, or the user must."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Protocol

import sympy
from sympy import Expr, Symbol

from symstat.core.algebra import signs
from symstat.core.algebra.formula import Condition
from symstat.core.algebra.ring import Poly, Ring
from symstat.core.errors import OrderError, unless_given
from symstat.core.text.plain import readable


class PolyQuotient(Protocol):
    @property
    def parts(self) -> tuple[Poly, Poly]: ...


class Orders:
    """What was taken from the values, as conditions for other numbers to meet and as notes for the reader.

    `what` names the thing that depends on a sign. `tie` is the sign to take where the values make the
    difference zero; without one, that is an error.
    """

    def __init__(self, field: Ring, values: Mapping[Symbol, Expr]) -> None:
        self.field, self.values = field, values
        self.conditions: list[Condition] = []
        """Those of every result."""
        self._own: dict[str, list[Condition]] = {}
        self._notes: dict[str, str] = {}

    @property
    def notes(self) -> list[str]:
        """They grow as quantities are asked for."""
        return list(self._notes.values())

    def conditions_of(self, what: str) -> tuple[Condition, ...]:
        """Those that `compare` took for one result."""
        return tuple(dict.fromkeys(self._own.get(what, ())))

    def sign(self, value: PolyQuotient, what: str, tie: int | None = None) -> int:
        """A sign on which every result depends. The field assumes it from now on."""
        sign, margins = self._settle(value, what, tie)
        for margin in margins:
            self.conditions.append(self._take(margin, what))
            signs.assume(self.field, self.field.reduce(self.field.lift(margin)), self.field.unit)
        return sign

    def compare(self, value: PolyQuotient, what: str, tie: int, jump: bool = False) -> int:
        """A sign on which `what` alone depends. With `jump`, only the side of `tie` holds on the border."""
        sign, margins = self._settle(value, what, tie)
        for margin in margins:
            taken = self._take(margin, what)
            border = [replace(taken, relation="!=")] if jump and sign != tie else []
            self._own.setdefault(what, []).extend([taken, *border])
        return sign

    def _settle(self, value: PolyQuotient, what: str, tie: int | None) -> tuple[int, list[Poly]]:
        """The sign, and the factors that must not be negative for it."""
        field = self.field
        if (known := signs.of_quotient(field, *value.parts)) is not None:
            return known, []
        content, factors = (value.parts[0] * value.parts[1]).factor()
        odd = [(factor, signs.sign(field, factor)) for factor, multiplicity in factors if multiplicity % 2]
        sign = math.prod((known for _, known in odd if known), start=1 if content > 0 else -1)
        at_values = [(factor, self._at_values(field.expr(factor))) for factor, known in odd if not known]
        margins = []
        for factor, side in sorted(at_values, key=lambda pair: not pair[1]):
            if side is None:
                raise order_error(field.expr(factor), what)
            if not side:
                if tie is None:
                    raise _border_error(field.expr(factor), what)
                side = tie * sign
            sign *= side
            margins.append(side * factor)
        return sign, margins

    def _at_values(self, expr: Expr) -> int | None:
        if not expr.free_symbols <= self.values.keys():
            return None
        below, above = (Condition(side, ">=", "").broken(self.values) for side in (expr, -expr))
        return None if below and above else above - below

    def _take(self, margin: Poly, what: str) -> Condition:
        expr = self.field.expr(margin)
        order = (" < " if self._at_values(expr) else " <= ").join(sides(expr))
        self._notes.setdefault(order, f"The order {order}, on which {what} depends, is taken from [values].")
        return Condition(expr, ">=", f"it was derived for {order}, the order in [values]", by_values=True)


def order_error(difference: Expr, what: str) -> OrderError:
    """The request to say whether a difference is positive."""
    smaller, larger = sides(difference)
    less, more = (f'assume = ["{a} < {b}"]' for a, b in ((smaller, larger), (larger, smaller)))
    return OrderError(f"{what} depends on an order that is not known. Add {less} or {more} to the model.")


def _border_error(difference: Expr, what: str) -> OrderError:
    smaller, larger = sides(difference)
    return OrderError(
        f"{what} depends on the order of {smaller} and {larger}, and [values] makes them equal.",
        advice="Change a value" + unless_given("numeric", ", or use --numeric"),
    )


def sides(difference: Expr) -> tuple[str, str]:
    """The smaller and the larger side of 0 < difference, scaled so that 0 < 10*L - 3 reads 0.3 < L."""
    terms = sympy.Add.make_args(sympy.expand(difference))
    scale = max((abs(term.as_coeff_Mul()[0]) for term in terms if not term.is_number), default=1)
    smaller = sympy.Add(*(-term / scale for term in terms if term.could_extract_minus_sign()))
    larger = sympy.Add(*(term / scale for term in terms if not term.could_extract_minus_sign()))
    return readable(smaller, exact=True), readable(larger, exact=True)
