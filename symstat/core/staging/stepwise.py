"""Solve sparse linear equations in drafts: Gauss's elimination, with a name for every entry that it makes.

The row with the fewest unknowns goes first, which keeps the fill small, and the definitions grow with
the fill. In a symmetric system the entries below the diagonal take the names of those above: LDLᵀ.
"""

from __future__ import annotations

import heapq
from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

from symstat.core.algebra.linear import ONE, Key, Linear, Reducer
from symstat.core.algebra.rational import Rat
from symstat.core.limits import checkpoint
from symstat.core.staging.drafts import Draft, Workbook

COEFFICIENTS, ELIMINATION, SOLUTION = "Coefficients", "Elimination", "Solution"

Row = TypeVar("Row", bound=Hashable)  # the key of an equation, where it is not that of an unknown

_STRONG = 0.8
_MOST_INDEXED = 30  # with more unknowns, entries are just numbered, which is shorter


@dataclass(frozen=True)
class Steps:
    """`values` solves `rows`: each unknown as a form in the right sides and the `free` unknowns."""

    rows: Mapping[Any, Linear]
    values: dict[Any, Linear]
    free: tuple[Any, ...]
    contradictory: bool
    order: tuple[Any, ...]  # the unknowns as they were eliminated
    last_pivots: tuple[Draft, ...]  # of each part that hangs together; each rests on all pivots of its part


def strong(coefficients: Mapping[Key, Rat]) -> list[Key]:
    """The keys whose coefficient is nearly the largest at the workbook's point.

    Dividing by one of those loses no digits, and avoids what vanishes nearby, such as a gable's rise.
    """
    sizes = {key: abs(float(c.value)) for key, c in coefficients.items() if isinstance(c, Draft)}
    largest = max(sizes.values())
    return [key for key, size in sizes.items() if size >= _STRONG * largest]


class PivotingReducer(Reducer):
    def pivot(self, candidates: Mapping[Key, Rat]) -> Key:
        return max(strong(candidates), key=self.rank)


def solve_symmetric(
    book: Workbook, rows: Mapping[Key, Linear], names: Mapping[Key, str], letter: str = "K"
) -> Steps:
    """Solve `row = 0`, with one row for each unknown and a symmetric matrix.

    The coefficients are named by `letter` and the unknowns' numbers.
    """
    numbers: dict[Hashable, str] = {key: str(number + 1) for number, key in enumerate(names)}
    serials: dict[str, int] = defaultdict(lambda: 1)
    joint = "" if len(names) < 10 else "_"

    def entry(letter: str, *keys: Hashable) -> str:
        if len(names) > _MOST_INDEXED:
            while not book.stages.is_free(spelling := f"{letter}{serials[letter]}"):
                serials[letter] += 1
            return spelling
        return f"{letter}_{joint.join(numbers.get(key, '0' if key == ONE else str(key)) for key in keys)}"

    book.section = COEFFICIENTS
    named = {}
    for key in names:
        checkpoint("naming the coefficients")
        columns = sorted(rows[key], key=lambda column: int(numbers.get(column, len(names) + 1)))
        named[key] = Linear({c: book.name(rows[key][c], entry(letter, key, c)) for c in columns})
    return _Elimination(book, named, names, entry).run()


def solve_joints(book: Workbook, rows: Mapping[Row, Linear], names: Mapping[Key, str]) -> Steps:
    """Solve `row = 0` where rows and unknowns do not pair off, as in the method of joints."""
    return _Elimination(book, rows, names, None).run()


class _Elimination:
    """With `entry`, which spells the name of an entry, the pivots stay on the diagonal."""

    def __init__(
        self,
        book: Workbook,
        rows: Mapping[Row, Linear],
        names: Mapping[Key, str],
        entry: Callable[..., str] | None,
    ) -> None:
        self.book, self.symmetric = book, entry is not None
        self.names = dict[Hashable, str](names.items())
        self.entry = entry or (lambda *place: "c_")
        self.given = dict[Hashable, Linear](rows.items())
        self.rows = {key: Linear(row) for key, row in self.given.items()}
        self.places = {key: place for place, key in enumerate(self.rows)}
        self.holders: dict[Hashable, dict[Hashable, None]] = {unknown: {} for unknown in names}
        self.queue: list[tuple[int, int]] = []
        for key in rows:
            self._enter(key)

    def _unknowns(self, key: Hashable) -> dict[Hashable, Rat]:
        return {unknown: c for unknown, c in self.rows[key].items() if unknown in self.names}

    def _enter(self, key: Hashable) -> None:
        unknowns = self._unknowns(key)
        for unknown in unknowns:
            self.holders[unknown][key] = None
        if unknowns:
            heapq.heappush(self.queue, (self._size(key), self.places[key]))

    def _size(self, key: Hashable) -> int:
        """How many unknowns a row has. One that has none on the diagonal waits for the others."""
        count = len(self._unknowns(key))
        return count + len(self.names) * (self.symmetric and count > 0 and key not in self.rows[key])

    def _column(self, unknown: Hashable) -> dict[Hashable, Rat]:
        holders = (key for key in self.holders[unknown] if unknown in self.rows.get(key, ()))
        return {key: self.rows[key][unknown] for key in holders}

    def _pivot(self, key: Hashable) -> tuple[Hashable, Hashable]:
        if self.symmetric and key in self.rows[key]:
            return key, key
        unknown = strong(self._unknowns(key))[0]
        rows = strong(self._column(unknown))
        return key if key in rows else min(rows, key=lambda other: len(self.rows[other])), unknown

    def run(self) -> Steps:
        book, keys = self.book, list(self.rows)
        forms: dict[Hashable, Linear] = {}
        last = []
        book.section = ELIMINATION if self.symmetric else book.section
        while self.queue:
            size, place = heapq.heappop(self.queue)
            if keys[place] in self.rows and self._size(keys[place]) == size:
                checkpoint(f"eliminating unknown {len(forms) + 1} of {len(self.names)}")
                key, unknown = self._pivot(keys[place])
                pivot, forms[unknown] = self._eliminate(key, unknown)
                last += [] if forms[unknown].keys() & self.names.keys() else [pivot]
        book.section = SOLUTION if self.symmetric else book.section
        values: dict[Hashable, Linear] = {}
        for unknown, form in reversed(forms.items()):
            found = form.substitute(values)
            values[unknown] = Linear({k: book.name(c, self._spelling(unknown, k)) for k, c in found.items()})
        free = tuple(unknown for unknown in self.names if unknown not in forms)
        return Steps(self.given, values, free, any(self.rows.values()), tuple(forms), tuple(last))

    def _spelling(self, unknown: Hashable, column: Hashable) -> str:
        if column == ONE:
            return self.names[unknown]
        return f"{column}_{self.names[unknown]}" if isinstance(column, str) else "c_"

    def _eliminate(self, key: Hashable, unknown: Hashable) -> tuple[Draft, Linear]:
        """Solve a row for an unknown, and put that into the others. Returns the pivot and the solution."""
        book, entry = self.book, self.entry
        alone = len(self._unknowns(key)) == 1
        row = self.rows.pop(key)
        pivot = book.coerce(row.pop(unknown))
        pivot = book.name(pivot, entry("D", unknown)) if self.symmetric else pivot
        form = Linear()
        for other, coefficient in row.items():
            if self.symmetric and other in self.names:
                coefficient = book.name(coefficient, entry("G", unknown, other))
            name = self._spelling(unknown, other) if alone else entry("m", unknown, other)
            form[other] = book.quotient(-coefficient, pivot, name)
        for other in self._column(unknown):
            factor = self.rows[other].pop(unknown)
            factor = book.name(factor, entry("G", other, unknown)) if self.symmetric else factor
            self.rows[other] = Linear.combine(((1, self.rows[other]), (factor, form)))
            self._enter(other)
        return pivot, form
