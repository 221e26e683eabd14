"""Where a formula is claimed to hold: the signs of its symbols, its assumptions, and points inside them."""

from __future__ import annotations

import random
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import islice, pairwise

import sympy
from flint import ctx, fmpq
from sympy import Expr, Rational, Symbol

from symstat.core.algebra.field import Field
from symstat.core.algebra.formula import Condition
from symstat.core.algebra.rational import Poly, Rat
from symstat.core.errors import InputError
from symstat.core.limits import checkpoint
from symstat.verification import numeric
from symstat.verification.numeric import Point, Values
from symstat.verification.proving import zeros
from symstat.verification.proving.growth import homogeneity

SMALL_POINTS = 8
_BLIND_TRIES = 40
_AIMED_TRIES = 60
_MOST_CROSSINGS = 12  # of a condition that is no polynomial, which may have any number
_STEPS = 500
Cell = tuple[fmpq | None, fmpq | None]  # a stretch of one symbol; None where it has no end


def _general(chance: random.Random) -> Expr:
    """A fraction of no round kind. At every short decimal, sin(10⁹πu) would be zero."""
    return Rational(chance.randrange(10**9), chance.randrange(10**9, 2 * 10**9))


class ExactField(Field):
    """A field in which only algebra says what is zero, never a few sampled points."""

    def vanishes(self, poly: Poly) -> bool:
        return not self.reduce(self.lift(poly))

    def adjoin(self, atom: Expr, square: Poly | None = None, **kinds: bool) -> Rat:
        if atom.is_Pow and atom.base.is_number and atom.base.is_negative:
            raise InputError(f"{atom} is not a real number")
        return super().adjoin(atom, square, **kinds)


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
        given = [c for c in dict.fromkeys(conditions) if c.expr.free_symbols]
        self.symbols = sorted(set(symbols).union(*(c.expr.free_symbols for c in given)), key=str)
        self.conditions = [
            c
            for c in given
            if (not c.expr.is_Symbol or c.expr in self.signed)
            and (c.relation == ">=" or not numeric.is_opaque(c.expr))  # at such a pole there is no value
        ]
        self.margins = [c.expr for c in self.conditions if c.relation == ">="]
        self._points: list[Values | None] = []

    def narrowed(self, margin: Expr) -> Domain:
        """The part in which `margin` is positive."""
        condition = Condition(margin, ">=", f"{margin} must be positive")
        return Domain(self.symbols, self.signed, self.whole, [*self.conditions, condition])

    def including(self, symbols: Iterable[Symbol]) -> Domain:
        """The same with further positive symbols, such as the unknown of an equation."""
        more = set(symbols).difference(self.symbols)
        return Domain([*self.symbols, *more], self.signed, self.whole, self.conditions) if more else self

    def field(self, ordered: bool = True) -> Field:
        """A new field, since a root that one formula takes would add to the assumptions of the next."""
        field = ExactField(self.symbols, self.signed)
        for margin in self.margins if ordered else ():
            if not margin.has(sympy.Piecewise):
                field.assume(field(margin))
        return field

    def points(self, most: int) -> Iterator[Values]:
        """Points strictly inside, the same at each call: small whole numbers first, then all magnitudes.

        There are none if the first is not found.
        """
        for index in range(most if self.symbols else 1):
            if index == len(self._points):
                self._points.append(self._draw(index))
            if (point := self._points[index]) is not None:
                yield point
            elif not index:
                return

    @property
    def has_points(self) -> bool:
        return next(self.points(1), None) is not None

    def broken(self, point: Point, strictly: bool = True) -> list[Condition]:
        """The conditions that a point breaks. One on the border of an ordering does so only `strictly`."""
        found = []
        for condition in self.conditions:
            value = numeric.sharp(condition.expr, point, 1)
            sign, ordering = numeric.sign(value), condition.relation == ">="
            if (sign < 0 and ordering) or (not sign and (strictly or not ordering)):
                found.append(condition)
        return found

    def along(self, symbol: Symbol, point: Values, seams: Sequence[Expr] = ()) -> Iterator[Values]:
        """The point moved along one symbol into each stretch between borders and seams, and to its ends."""
        chance = random.Random(0)
        for cell in self.cells(symbol, point, [*self.margins, *seams])[0]:
            for share in (chance.uniform(0.3, 0.7), 1e-4, 1 - 1e-4):
                moved = {**point, symbol: self._within(symbol, cell, share, 2)}
                if not self.broken(moved):
                    yield moved

    def is_empty(self) -> bool:
        """Whether the last ordering certainly contradicts those on its one symbol or ratio."""
        linked = {self.margins[-1]}
        for _ in self.margins:
            symbols = set().union(*(margin.free_symbols for margin in linked))
            linked |= {margin for margin in self.margins if margin.free_symbols & symbols}
        symbol, *others = sorted(symbols, key=lambda s: (s not in self.signed, s.name))
        is_ratio = len(others) == 1 and others[0] not in self.signed
        if others and not (is_ratio and all(homogeneity(margin) is not None for margin in linked)):
            return False
        point = dict.fromkeys(others, sympy.S.One)
        cells, complete = self.cells(symbol, point, sorted(linked, key=str))
        places = (self._within(symbol if not others else None, cell, 0.5, 0) for cell in cells)
        return complete and all(
            any(numeric.sharp(margin, {**point, symbol: place}, 1) <= 0 for margin in linked)
            for place in places
        )

    def cells(
        self, symbol: Symbol, point: Values, exprs: Iterable[Expr], near: bool = False
    ) -> tuple[list[Cell], bool]:
        """The stretches of a symbol in which no expression changes sign, and whether that is certain."""
        places, waves = {fmpq(0)}, []
        for expr in (expr for expr in exprs if expr.has(symbol)):
            found = zeros.of_quotient(expr, symbol, point, near)
            places.update(found or ())
            waves += [expr] if found is None else []
        complete = not any(map(numeric.is_opaque, waves))
        for expr in (expr for expr in waves if not numeric.is_opaque(expr)):
            for low, high in self._reach(symbol, point, expr):
                try:
                    count = len(places)
                    places.update(
                        islice(zeros.between(expr, symbol, point, low, high, _STEPS), _MOST_CROSSINGS)
                    )
                    complete &= len(places) - count < _MOST_CROSSINGS - 2
                except zeros.Unresolved:
                    complete = False
        ordered = sorted(place for place in places if place >= 0 or symbol in self.signed)
        return list(pairwise([*[None] * (symbol in self.signed), *ordered, None])), complete

    def _reach(self, symbol: Symbol, point: Values, expr: Expr) -> Iterator[tuple[fmpq, fmpq]]:
        """Where to look for zeros: within the plain bounds on the symbol, or far beyond every number."""
        numbers = [*expr.atoms(Rational), *(v for s, v in point.items() if expr.has(s) and v.is_Rational)]
        far = fmpq(2) ** min(100 + 2 * sum(max(abs(n.p), n.q).bit_length() for n in numbers), 4000)
        low, high = -far, far
        for margin in self.margins:
            if margin.has(symbol) and (slope := margin.diff(symbol)).is_number and slope != 0:
                for border in zeros.of_quotient(margin, symbol, point) or ():
                    low, high = (max(low, border), high) if slope > 0 else (low, min(high, border))
        sides = [(max(low, 1 / far), high), *([(low, min(high, -1 / far))] if symbol in self.signed else [])]
        return ((a, b) for a, b in sides if a < b)

    def _draw(self, index: int) -> Values | None:
        chance = random.Random(index)
        point = {symbol: self._number(symbol, index, 0, chance) for symbol in self.symbols}
        blind = _BLIND_TRIES if index < SMALL_POINTS else 4
        for attempt in range(blind + _AIMED_TRIES):
            checkpoint("looking for numbers within the assumptions")
            if not (broken := self.broken(point)):
                return point
            margin = chance.choice(broken).expr
            symbol = chance.choice(sorted(margin.free_symbols, key=str))
            if attempt < blind or attempt % 16 == 15:
                point[symbol] = self._number(symbol, index, attempt, chance)
            elif attempt < blind + 8 or margin.is_rational_function():
                point[symbol] = self._aimed(symbol, point, margin, chance, 2 * (index >= SMALL_POINTS))
        return None

    def _number(self, symbol: Symbol, index: int, attempt: int, chance: random.Random) -> Expr:
        sign = chance.choice((1, -1)) if symbol in self.signed and (index > 2 or attempt) else 1
        if symbol in self.whole:
            return sympy.Integer(sign * chance.randint(1, 4 + index))
        if index < SMALL_POINTS:
            return Rational(
                sign * chance.randint(1, 3 + index + attempt // 5), 1 + (attempt > 15) * chance.randrange(5)
            )
        decades = 1 if index % 2 else 2 if index % 4 else 6
        return (
            sign * Rational(f"{10 ** chance.uniform(-decades, decades):.2e}") * (1 + _general(chance) / 10**7)
        )

    def _aimed(self, symbol: Symbol, point: Values, margin: Expr, chance: random.Random, spare: int) -> Expr:
        """The value of one symbol that mends a broken margin, or comes nearest, and breaks the fewest."""
        cells = self.cells(symbol, point, self.margins)[0]
        values = [self._within(symbol, cell, chance.uniform(0.1, 0.9), spare) for cell in cells]
        near = zeros.of_quotient(margin, symbol, point, near=True) or ()
        if symbol not in self.whole:
            values += [numeric.exact(numeric.arb(p), 15) for p in near if p > 0 or symbol in self.signed]
        chance.shuffle(values)

        def faults(value: Expr) -> tuple[float, int]:
            moved = {**point, symbol: value}
            size = numeric.sharp(margin, moved, 1)
            return 0 if size > 0 else 1 + float(abs(size)) if size < 0 else 1e308, len(self.broken(moved))

        with ctx.workprec(numeric.BITS):
            return min(values, key=faults)

    def _within(self, symbol: Symbol | None, cell: Cell, share: float, spare: int) -> Expr:
        """A number about so far along a stretch, with `spare` digits more than it needs to stay there."""
        low, high = cell
        part = fmpq(round(share * 10**9), 10**9)
        if low is None or high is None:
            end = high if low is None else low
            assert end is not None
            width = (abs(end) or 1) * part / (1 - part)
            goal = end - width if low is None else end + width
        else:
            goal = low + (high - low) * part
        room = min(abs(goal - end) for end in cell if end is not None)
        if symbol in self.whole:
            return sympy.Integer(
                int(goal.ceil() if high is None or goal.ceil() < high else goal.floor()) or 1
            )
        unit = fmpq(10) ** ((room.p.bit_length() - room.q.bit_length() - 1) * 30103 // 100000 - spare)
        rest = _general(random.Random(share)) / 10**4 if spare else 0
        return (int((goal / unit + fmpq(1, 2)).floor()) + rest) * numeric.rational(unit)
