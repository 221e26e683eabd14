"""Solve sparse linear equations exactly, by fraction-free elimination (Bareiss, 1968).

Every entry stays a minor of the matrix, so each division is exact and no gcd is taken inside the loop.
A row that a step does not touch is not rescaled: it remembers the pivot it was last divided by.
Roots are treated as free generators, which keeps the divisions exact; only the test that a pivot is
not zero uses their relations. A matrix of numbers is the exception: there reducing keeps entries short.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any

from symstat.core.algebra.linear import ONE, Linear
from symstat.core.algebra.rational import Fractions, Poly, Rat
from symstat.core.algebra.surds import inverse_number

Row = dict[Any, Poly]


@dataclass(frozen=True)
class Solved:
    """Unknowns over one common denominator.

    Every key of the equations that was not solved for is a column of the right side: `ONE`, any
    other key that was not listed as unknown, and the `free` unknowns of a singular system.
    """

    denominator: Rat
    numerators: Mapping[Any, Linear]
    free: tuple[Any, ...] = ()
    contradictory: bool = False

    def scaled(self, form: Mapping[Any, Rat], column: Hashable = ONE) -> Rat:
        """The value of a form times the denominator. Cheap: no large gcd is needed."""
        known = self.numerators
        pairs = [(c, known[key][column]) for key, c in form.items() if column in known.get(key, ())]
        if column in form:
            pairs.append((form[column], self.denominator))
        return self.denominator.field.dot(pairs)

    def value(self, form: Mapping[Any, Rat], column: Hashable = ONE) -> Rat:
        return self.scaled(form, column) / self.denominator

    def unknown(self, key: Hashable) -> Rat:
        return self.value({key: self.denominator.field.one})


def solve(field: Fractions, equations: Sequence[Linear], unknowns: Sequence[Hashable]) -> Solved:
    """Solve `equation = 0` for the unknowns. Check `free` and `contradictory` where they can occur."""
    rows, scales = _polynomial(field, equations, unknowns)
    used = field.used(field.unit, *(row[key] for row in rows for key in unknowns if key in row))
    numbers = bool(used) and all(g.is_root and g.square.is_constant() for g in used)
    divider = (lambda divisor: _number_divider(field, divisor)) if numbers else _exact_divider
    pivots, rest, last = _eliminate(field, rows, unknowns, divider)
    scaled: dict[Hashable, Row] = {}
    for key, row in reversed(pivots.items()):
        totals: Row = {}
        for other, entry in row.items():
            if other != key:
                for column, numerator in scaled.get(other, {other: last}).items():
                    field.afford_product(entry, numerator, "substituting back")
                    totals[column] = totals.get(column, 0) - entry * numerator
        divide = divider(row[key])
        scaled[key] = {column: divide(total) for column, total in totals.items()}
    numerators = {
        key: Linear.combine((scales[c] / scales[key], Linear.of(field.ratio(p), c)) for c, p in row.items())
        for key, row in scaled.items()
    }
    return Solved(
        field.ratio(last),
        numerators,
        free=tuple(key for key in unknowns if key not in pivots),
        contradictory=not all(field.vanishes(entry) for row in rest for entry in row.values()),
    )


def determinant(field: Fractions, rows: list[Row], unknowns: Sequence[Hashable]) -> Poly:
    """The determinant of a square matrix of polynomials, up to its sign. Roots in it are left unreduced."""
    pivots, _, last = _eliminate(field, list(rows), unknowns, _exact_divider)
    return last if len(pivots) == len(unknowns) else field.ring.constant(0)


def _polynomial(
    field: Fractions, equations: Sequence[Linear], unknowns: Sequence[Hashable]
) -> tuple[list[Row], dict[Hashable, Rat]]:
    """Rows of polynomials with no needless common factor, and the factor taken out of each column."""

    def content(entries: list[Rat]) -> Rat:
        numerators, denominators = zip(*(entry.parts for entry in entries), strict=True)
        return Rat(field, reduce(lambda a, b: a.gcd(b), numerators), field.lcm(denominators))

    def divided(entry: Rat, factor: Rat) -> Rat:
        """entry/factor for a content, with the generators taken as free."""
        (a, b), (c, d) = entry.parts, factor.parts
        return Rat(field, a / c * (d / b), field.unit)

    wanted = set(unknowns)
    rows: list[dict[Hashable, Rat]] = []
    for equation in equations:
        left = [c for key, c in equation.items() if key in wanted]
        factor = content(left) if left else field.one
        rows.append({key: divided(c, factor) if key in wanted else c / factor for key, c in equation.items()})
    columns: dict[Hashable, list[Rat]] = {}
    for row in rows:
        for key, entry in row.items():
            columns.setdefault(key, []).append(entry)
    scales = {key: content(entries) for key, entries in columns.items()}
    return [{key: divided(c, scales[key]).parts[0] for key, c in row.items()} for row in rows], scales


def _exact_divider(divisor: Poly) -> Callable[[Poly], Poly]:
    return lambda poly: poly / divisor


def _number_divider(field: Fractions, divisor: Poly) -> Callable[[Poly], Poly]:
    multiplier, norm = inverse_number(field, divisor)
    return lambda poly: field.reduce(field.reduce(poly) * multiplier) / norm


def _eliminate(
    field: Fractions,
    rows: list[Row],
    unknowns: Sequence[Hashable],
    divider: Callable[[Poly], Callable[[Poly], Poly]],
) -> tuple[dict[Hashable, Row], list[Row], Poly]:
    """The pivot rows by their unknown, the rows left over, and the last pivot."""
    holders: dict[Hashable, set[int]] = {key: set() for key in unknowns}
    for index, row in enumerate(rows):
        for key in holders.keys() & row.keys():
            holders[key].add(index)
    last = field.unit
    latest = divider(last)
    divides = dict.fromkeys(range(len(rows)), latest)
    pivots: dict[Hashable, Row] = {}
    while holders:
        key = min(holders, key=lambda key: len(holders[key]))
        indices = holders.pop(key)
        candidates = sorted(indices, key=lambda index: (len(rows[index]), len(rows[index][key]), index))
        chosen = next((index for index in candidates if not field.vanishes(rows[index][key])), None)
        if chosen is None:
            continue
        doing = f"eliminating unknown {len(pivots) + 1} of {len(unknowns)}"
        top, divide = rows[chosen], divides.pop(chosen)
        if divide is not latest:
            field.afford_product(top[key], last, doing)
            top = {column: divide(entry * last) for column, entry in top.items()}
        pivots[key], last = top, top[key]
        latest = divider(last)
        for index in indices - {chosen}:
            row, updated = rows[index], {}
            for column in (row | top).keys() - {key}:
                field.afford_product(last, row.get(column, last), doing)
                if entry := divides[index](last * row.get(column, 0) - row[key] * top.get(column, 0)):
                    updated[column] = entry
                if column in holders:
                    (holders[column].add if entry else holders[column].discard)(index)
            rows[index], divides[index] = updated, latest
        for column in holders.keys() & top.keys():
            holders[column].discard(chosen)
    return pivots, [rows[index] for index in divides], last
