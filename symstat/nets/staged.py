"""The force density method in stages, for a net whose closed forms would be too long."""

from __future__ import annotations

from typing import Any

import sympy

from symstat.assembly.typical import nearby
from symstat.core.algebra.formula import Condition, Formula
from symstat.core.algebra.linear import Linear
from symstat.core.staging.drafts import Draft, Workbook
from symstat.core.staging.notation import Notation
from symstat.core.staging.stages import tags
from symstat.core.staging.stepwise import solve_symmetric
from symstat.nets.exact import Equilibrium
from symstat.nets.net import CableNet
from symstat.nets.quantity import COORDINATES, REACTIONS, NetQuantity


class StagedForm(Equilibrium):
    def __init__(self, net: CableNet, notation: Notation) -> None:
        self.book = book = Workbook(
            notation.stages, nearby(dict.fromkeys(net.symbols, sympy.S.One) | dict(net.values))
        )
        super().__init__(net, book)
        self._tags = list(tags(net.names).values())
        free = net.free.tolist()
        rows = {node: -self.pulls[node] for node in free}
        self.steps = solve_symmetric(book, rows, {node: self._tags[node] for node in free})
        self._check(free, bool(self.steps.free))
        pivots = (notation.stages.close(pivot.expr()) for pivot in self.steps.last_pivots)
        self._regular = tuple(Condition(pivot, "!=", "the densities cancel there") for pivot in pivots)
        self._conditions = self.conditions + self._regular

    def _scaled(self, form: Linear) -> list[Any]:
        found = form.substitute(self.steps.values)
        return [found.get(axis, self.book.zero) for axis in COORDINATES]

    def formula(self, quantity: NetQuantity) -> Formula:
        kind, number, book = quantity.kind, quantity.number, self.book
        value: Draft
        if kind in COORDINATES:
            value = self._scaled(self._places[number])[COORDINATES.index(kind)]
        elif kind in REACTIONS:
            value = book.name(
                -self._scaled(self.pulls[number])[REACTIONS.index(kind)], f"{kind}_{self._tags[number]}"
            )
        else:
            value = book.coerce(self.densities[number])
        if kind in ("length", "force"):
            squares = sympy.Add(*(side.expr() ** 2 for side in self._scaled(self._chords[number])))
            length = book.given(
                sympy.sqrt(squares), "l_" + "_".join(self._tags[n] for n in self.net.ends[number])
            )
            value = length * value if kind == "force" else length
        return Formula(str(quantity), book.stages.close(value.expr()), self._conditions)
