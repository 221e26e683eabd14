"""The characteristic equation of any frame as a determinant in s and c, in short definitions.

They are the axial forces, each member's u, s, c and stiffnesses, the coefficients of K, and the pivots of
its elimination. The left side is det K times the equation of each compressed segment with its nodes held.
That clears the poles, so that the positive roots are the critical factors, each as often as it has modes.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from itertools import permutations
from typing import Generic

import sympy
from sympy import Expr, Symbol

from symstat.analysis.buckling.energy import Segment
from symstat.analysis.buckling.numeric.coordinates import Coordinate
from symstat.analysis.buckling.staged.definitions import Definitions, NameGroup
from symstat.analysis.buckling.staged.layout import Form, Layout
from symstat.analysis.buckling.staged.slope_deflection import Laws
from symstat.analysis.buckling.symbolic.determinant import TooLong
from symstat.core.limits import checkpoint
from symstat.model.spaces import Number

MOST_OPERATIONS = 30_000  # products in the elimination

Entries = dict[tuple[int, int], Expr]  # by row and column, the lesser first


class Determinant(Generic[Number]):
    """Making one only plans the elimination. Its definitions are written when they are first asked for."""

    def __init__(self, layout: Layout[Number]) -> None:
        self.layout, self.unknown = layout, layout.unknown
        couplings = [set(form) for k, form in layout.springs if k]
        couplings += [set(part.chord).union(*part.turns) for part in layout.parts]
        used = set[Coordinate]().union(*couplings)
        self.dofs = [dof for dof in layout.candidates if dof in used]
        self._rows: dict[Coordinate, int] = {dof: row for row, dof in enumerate(self.dofs)}
        self._order = self._plan(couplings)

    @property
    def expr(self) -> Expr:
        """The left side, in the unknown and the model's symbols."""
        return self.names.stages.close(self.short)

    @property
    def short(self) -> Expr:
        """The left side, in the names of `where`."""
        return self._written[0]

    @property
    def names(self) -> Definitions:
        return self._written[1]

    @property
    def entries(self) -> Entries:
        """The names of those entries of K that are not zero."""
        return self._written[2]

    @cached_property
    def where(self) -> dict[Symbol, Expr]:
        return self.names.stages.needed([self.short])

    @cached_property
    def _written(self) -> tuple[Expr, Definitions, Entries]:
        return _Writer(self.layout, self._rows).equation(self._order)

    def _plan(self, couplings: list[set[Coordinate]]) -> list[int]:
        """An order that keeps the matrix sparse: always the unknown with the fewest neighbours."""
        linked: dict[int, set[int]] = {row: set() for row in self._rows.values()}
        for dofs in couplings:
            rows = {self._rows[dof] for dof in dofs}
            for row in rows:
                linked[row] |= rows - {row}
        order, operations = [], 0
        while linked:
            checkpoint("ordering the unknowns")
            order.append(min(linked, key=lambda row: len(linked[row])))
            neighbours = linked.pop(order[-1])
            operations += len(neighbours) * (len(neighbours) + 1) // 2
            if operations + 3 * len(linked) > MOST_OPERATIONS:
                size = len(self.dofs)
                raise TooLong(f"its determinant, of order {size}, would take over {MOST_OPERATIONS:,} steps")
            for row in neighbours:
                linked[row] = (linked[row] | neighbours) - {row, order[-1]}
        return order


class _Writer(Generic[Number]):
    def __init__(self, layout: Layout[Number], rows: dict[Coordinate, int]) -> None:
        self.layout, self.rows = layout, rows
        self.names = Definitions([*layout.frame.symbols, layout.unknown], layout.notation)
        self.terms: dict[tuple[int, int], list[Expr]] = defaultdict(list)

    def equation(self, order: list[int]) -> tuple[Expr, Definitions, Entries]:
        names = self.names
        held = self._members(self._segments())
        for k, stretch in self.layout.springs:
            if k:
                form = self._form(stretch)
                self._add(names.brief("C", "", self._write(k)), form, form)
        names.group = NameGroup.MATRIX
        sums = {place: sympy.Add(*self.terms[place]) for place in sorted(self.terms)}
        entries = {place: names.define("K", self._index(*place), K) for place, K in sums.items() if K != 0}
        names.group = NameGroup.ELIMINATION
        pivots = list(self._pivots(entries, order))
        if len(pivots) > 1:
            pivots = [names.define("Delta", "K", names.product("Delta", pivots))]
        names.group = NameGroup.MEMBERS
        left = names.product("H", [factor for factor in held if factor != 1]) * sympy.Mul(*pivots)
        return left, names, entries

    def _segments(self) -> list[Segment[Expr]]:
        """Each segment in short expressions, with a name for its force."""
        names, layout, segments = self.names, self.layout, []
        for number, part in enumerate(layout.parts, 1):
            checkpoint(f"writing the axial force of segment {number} of {len(layout.parts)}")
            P, names.group = names.adopted(part.force, NameGroup.LINEAR), NameGroup.FORCES
            if part.sign != 0:
                P = names.name("P", number, P)
                names.owners[P][layout.frame.members[part.member].name] = None
            names.group = NameGroup.SECTIONS
            length, EI, shearing = (None if n is None else self._write(n) for n in part.segment[:3])
            if EI is not None and not EI.is_Symbol:
                EI = names.name("EI", number, EI)
            segments.append(Segment(names.brief("l", number, length), EI, shearing, P))
        return segments

    def _members(self, segments: list[Segment[Expr]]) -> list[Expr]:
        """Add each segment's stiffness. Returns the equations of the segments with their nodes held."""
        self.names.group = NameGroup.MEMBERS
        laws, held = Laws(self.names, self.layout.unknown), []
        for number, (part, segment) in enumerate(zip(self.layout.parts, segments, strict=True), 1):
            checkpoint(f"writing the stiffness of segment {number} of {len(segments)}")
            law = laws.law(number, segment, part.sign, len(part.turns))
            turns, chord = [self._form(form) for form in part.turns], self._form(part.chord)
            self._add(law.t, chord, chord)
            for first, second in permutations(turns, 2):
                self._add(law.b, first, second)
            for turn in turns:
                self._add(law.a, turn, turn)
                self._add(-law.e, turn, chord)
                self._add(-law.e, chord, turn)
            held.append(law.held)
        return held

    def _write(self, number: Number) -> Expr:
        return self.names.adopted(self.layout.write(number), NameGroup.SECTIONS)

    def _form(self, form: Form[Number]) -> dict[int, Expr]:
        return {self.rows[dof]: self.names.brief("psi", "", self._write(c)) for dof, c in form.items()}

    def _add(self, k: Expr, left: dict[int, Expr], right: dict[int, Expr]) -> None:
        for row, first in left.items():
            for column, second in right.items():
                if row <= column:
                    self.terms[row, column].append(k * first * second)

    def _index(self, row: int, column: int) -> str:
        return f"{row + 1}{'_' * (len(self.rows) > 9)}{column + 1}"

    def _pivots(self, entries: Entries, order: list[int]) -> Iterator[Expr]:
        """Gauss's elimination. An entry is named when its row comes up, less all that was taken from it."""
        rows: dict[int, dict[int, list[Expr]]] = {row: defaultdict(list) for row in order}
        rank = {row: place for place, row in enumerate(order)}
        for place, entry in entries.items():
            row, column = sorted(place, key=rank.__getitem__)
            rows[row][column].append(entry)
        for row in order:
            checkpoint(f"eliminating unknown {rank[row] + 1} of {len(order)}")
            reduced = {}
            for column in sorted(rows[row], key=rank.__getitem__):
                entry = sympy.Add(*rows[row][column])
                stem, index = ("d", row + 1) if column == row else ("R", self._index(row, column))
                reduced[column] = entry if entry.is_Atom else self.names.define(stem, index, entry)
            pivot, later = reduced.pop(row), list(reduced)
            for start, first in enumerate(later):
                for second in later[start:]:
                    rows[first][second].append(-reduced[first] * reduced[second] / pivot)
            yield pivot
