"""The signs on which an extreme depends. Each that the assumptions leave open becomes a condition."""

from __future__ import annotations

import random
from collections.abc import Iterable

from sympy import Expr, Rational, Symbol

from symstat.core.algebra.formula import Condition
from symstat.core.algebra.orders import order_error, sides
from symstat.core.algebra.rational import Fractions, Poly, Rat
from symstat.core.errors import OrderError, listing
from symstat.core.limits import checkpoint
from symstat.core.staging.stages import staged_parts
from symstat.core.text.plain import readable
from symstat.model.frame import Frame
from symstat.results.stretches import Functions

_NUDGE = Rational(1, 10**18)
_MOST_TERMS = 6  # in an order that is spelt out


class Decider:
    """`[values]` decide. A load that has no value is taken to be positive, as books take it."""

    def __init__(self, frame: Frame, reading: Functions, what: str) -> None:
        self.field, self.what = reading.field, what
        self.conditions: list[Condition] = []
        self._frame, self._point = frame, _beside(frame, reading.conditions)
        self._orders: dict[str, None] = {}

    @property
    def notes(self) -> tuple[str, ...]:
        return (f"{self.what} holds for {' and '.join(self._orders)}.",) if self._orders else ()

    def take_loads(self, values: Iterable[Rat]) -> None:
        """Settle the sign of each load in these values."""
        used = set().union(*(g.atom.free_symbols for value in values for g in self.field.used(*value.parts)))
        for load in sorted(used & self._frame.signed, key=str):
            if self.known(size := self.field(load)) is None:
                self._take(size * (self._side(load) or 1 if load in self._point else 1))

    def known(self, value: Rat) -> int | None:
        """The sign, if it follows from what is assumed and what was taken."""
        if (sign := self.field.sign(value)) is not None:
            return sign
        gaps, positive = _in_gaps(self.field)
        total = 1
        for part in value.parts:
            written = part.compose(*gaps)
            signs = {coefficient > 0 for coefficient in written.coeffs()}
            if len(signs) != 1 or any(n and k not in positive for k, n in enumerate(written.degrees())):
                return None
            total *= 1 if signs.pop() else -1
        return total

    def likely(self, value: Rat) -> int:
        """The sign that `sign` would give, or 0 if it is open. Nothing is taken."""
        known = self.known(value)
        return self._side(value.expr()) or 0 if known is None else known

    def sign(self, value: Rat) -> int:
        checkpoint(f"finding {self.what}")
        if (known := self.known(value)) is not None:
            return known
        total = 1
        for content, factors in (part.factor() for part in value.parts):
            total *= 1 if content > 0 else -1
            for factor in (self.field.ratio(factor) for factor, count in factors if count % 2):
                total *= self.known(factor) or self._decided(factor)
        return total

    def _decided(self, factor: Rat) -> int:
        if (side := self._side(expr := factor.expr())) is None:
            if _is_short(factor):
                raise order_error(expr, self.what)
            missing = listing(sorted(expr.free_symbols - self._point.keys(), key=str))
            raise OrderError(f"{self.what} depends on the sizes of the symbols. Give [values] for {missing}.")
        self._take(factor * (side or 1))
        return side or 1

    def _side(self, expr: Expr) -> int | None:
        if not expr.free_symbols <= self._point.keys():
            return None
        below, above = (Condition(side, ">=", "").broken(self._point) for side in (expr, -expr))
        return None if below and above else above - below

    def _take(self, margin: Rat) -> None:
        expr = margin.expr()
        if not expr.is_number:
            order = " <= ".join(sides(expr)) if _is_short(margin) else "proportions near those in [values]"
            self._orders[order] = None
            self.conditions.append(Condition(expr, ">=", f"it was derived for {order}", by_values=True))
        self.field.assume(margin)

    def require_some(self, width: Rat) -> None:
        """A stretch that shrinks to nothing takes its values with it."""
        why = f"it was derived for a stretch of length {readable(width.expr())}, which vanishes"
        self.conditions.append(Condition(width.expr(), "!=", why))


def _in_gaps(field: Fractions) -> tuple[list[Poly], set[int]]:
    """The generators in new ones, and which of those are positive: for a < L, L becomes a + L.

    A polynomial whose terms then have one sign has that sign.
    """
    own = list(field.ring.gens())
    gaps, positive = own, {k for k, generator in enumerate(field.generators) if generator.positive}
    for fact in (field.lift(fact) for fact in field.facts if fact.total_degree() == 1):
        terms = {powers.index(1) if any(powers) else -1: c for powers, c in fact.compose(*gaps).terms()}
        free = [k for k in terms if k >= 0 and k not in positive]
        chosen = free or [k for k, c in terms.items() if c > 0]
        if len(chosen) == 1 and (k := chosen[0]) >= 0:
            solved = own[k] + (own[k] - fact.compose(*gaps)) / terms[k]
            gaps = [gap.compose(*own[:k], solved, *own[k + 1 :]) for gap in gaps]
            positive.add(k)
    return gaps, positive


def _is_short(value: Rat) -> bool:
    return value.size <= _MOST_TERMS + 1 and not any(staged_parts(value.expr()))


def _beside(frame: Frame, conditions: Iterable[Condition]) -> dict[Symbol, Expr]:
    """A point next to `[values]`. Where those tie, as at a = L/2, all signs must be those of one side."""
    for seed in range(16):
        chance = random.Random(seed)
        point = {
            symbol: value + (abs(value) or 1) * _NUDGE * chance.randint(1, 999)
            for symbol, value in sorted(frame.values.items(), key=str)
        }
        if not any(condition.broken(point) for condition in conditions):
            return point
    return dict(frame.values)
