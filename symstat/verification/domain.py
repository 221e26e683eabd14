"""Where a formula is claimed to hold: the signs of its symbols, its assumptions, and points inside them."""

from __future__ import annotations

import random
from collections.abc import Collection, Iterable, Iterator

import mpmath
import sympy
from sympy import Expr, Rational, Symbol

from symstat.algebra.field import Field
from symstat.algebra.formula import Condition
from symstat.errors import InputError
from symstat.limits import checkpoint
from symstat.verification import numeric

Values = dict[Symbol, Expr]

SMALL_POINTS = 8
_TRIES = 600
_BLIND_TRIES = 60


class Domain:
    """Symbols are positive unless they are `signed`; the `whole` ones are counts."""

    def __init__(
        self,
        symbols: Iterable[Symbol],
        signed: Collection[Symbol] = (),
        whole: Collection[Symbol] = (),
        conditions: Iterable[Condition] = (),
    ) -> None:
        self.signed, self.whole = frozenset(signed), frozenset(whole)
        self.conditions = [c for c in dict.fromkeys(conditions) if c.expr.free_symbols]
        self.symbols = sorted(set(symbols).union(*(c.expr.free_symbols for c in self.conditions)), key=str)
        self._points: list[Values] = []

    def field(self, ordered: bool = True) -> Field:
        """A new field, since a root that one formula takes would add to the assumptions of the next."""
        field = Field(self.symbols, self.signed)
        for condition in self.conditions if ordered else ():
            if condition.relation == ">=":
                field.assume(field(condition.expr))
        return field

    def settle(self, expr: Expr) -> Expr:
        """A function along a member, reduced to the one piece that the assumptions leave."""
        for function in expr.atoms(sympy.Piecewise):
            field = self.field()
            for piece, holds in function.args:
                ordering = holds.is_Relational and holds.rel_op not in ("==", "!=")
                sign = field.sign(field(holds.gts - holds.lts)) if ordering else None
                if sign == 1 or holds is sympy.true:
                    expr = expr.xreplace({function: piece})
                if sign != -1:
                    break
        return expr

    def points(self, most: int) -> Iterator[Values]:
        """Points strictly inside, the same at each call: small whole numbers first, then all magnitudes."""
        for index in range(most if self.symbols else 1):
            if index == len(self._points):
                self._points.append(self._draw(index))
            yield self._points[index]

    def broken(self, point: numeric.Point, strictly: bool = True) -> list[Condition]:
        """The conditions that a point breaks. One on the border of an ordering does so only `strictly`."""
        found = []
        with mpmath.workdps(40):
            for condition in self.conditions:
                value = numeric.at(condition.expr, point)
                ordering = condition.relation == ">="
                if value is None or abs(value) < 1e-30:
                    found += [condition] if strictly or not ordering else []
                elif ordering and value < 0:
                    found.append(condition)
        return found

    def _draw(self, index: int) -> Values:
        chance = random.Random(index)
        point = {symbol: self._number(symbol, index, 0, chance) for symbol in self.symbols}
        for attempt in range(_TRIES):
            checkpoint("looking for numbers within the assumptions")
            if not (broken := self.broken(point)):
                return point
            margin = chance.choice(broken).expr
            symbol = chance.choice(sorted(margin.free_symbols, key=str))
            aimed = (
                self._across(margin, symbol, point, chance)
                if attempt > _BLIND_TRIES and attempt % 8
                else None
            )
            point[symbol] = self._number(symbol, index, attempt, chance) if aimed is None else aimed
        if self._points:
            return self._points[0]
        raise InputError(f"no numbers were found that keep all the assumptions: {broken[0].otherwise}")

    def _number(self, symbol: Symbol, index: int, attempt: int, chance: random.Random) -> Expr:
        sign = chance.choice((1, -1)) if symbol in self.signed and (index > 2 or attempt) else 1
        if symbol in self.whole:
            return sympy.Integer(sign * chance.randint(1, 4 + index))
        if index < SMALL_POINTS:
            return Rational(
                sign * chance.randint(1, 3 + index + attempt // 5), 1 + (attempt > 15) * chance.randrange(5)
            )
        decades = 1 if index % 2 else 2 if index % 4 else 6
        return sign * Rational(f"{10 ** chance.uniform(-decades, decades):.2e}")

    def _across(self, margin: Expr, symbol: Symbol, point: Values, chance: random.Random) -> Expr | None:
        """A value just past the border of a broken assumption, by one secant step. Narrow ranges need it."""
        here, there = (numeric.at(margin, {**point, symbol: point[symbol] * k}) for k in (1, Rational(9, 8)))
        if here is None or there is None or here == there or symbol in self.whole:
            return None
        step = float(point[symbol] / 8) * here / (here - there)
        value = float(point[symbol]) + float(step) * (1 + 10 ** chance.uniform(-3, 0))
        return (
            Rational(f"{value:.9g}")
            if 0 < abs(value) < 1e100 and (value > 0 or symbol in self.signed)
            else None
        )
