"""A solved member's functions, stretch by stretch, in a field of their own for further algebra."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import sympy
from sympy import Expr

from symstat.assembly.geometry import Geometry
from symstat.core.algebra.formula import Condition, Formula
from symstat.core.algebra.rational import Rat
from symstat.core.staging.stages import staged_parts
from symstat.core.text.expression import X
from symstat.model.frame import Frame
from symstat.model.quantity import Quantity

Reader = Callable[[Quantity], Formula]


class SmoothPart(NamedTuple):
    start: Rat
    end: Rat
    function: Rat


class Functions:
    """What is assumed in its field touches no other result. `conditions` are those of all that was read."""

    def __init__(self, frame: Frame, members: Sequence[int], read: Reader) -> None:
        self._read, self._members = read, {index: frame.members[index] for index in members}
        nodes = {node: frame.nodes[node] for member in self._members.values() for node in member.nodes}
        part = replace(frame, nodes=nodes, members=tuple(self._members.values()), inherited=frame.positive)
        self.geometry = Geometry(part)
        self.field = self.geometry.field
        self.axes = dict(zip(members, self.geometry.axes, strict=True))
        self.courses = dict(zip(members, self.geometry.courses, strict=True))
        self.conditions: dict[Condition, None] = {}

    def _expr(self, quantity: Quantity) -> Expr:
        formula = self._read(quantity)
        for condition in formula.conditions:
            usable = not condition.expr.has(X) and not any(staged_parts(condition.expr))
            if condition not in self.conditions and condition.relation == ">=" and usable:
                self.field.assume(self.field(condition.expr))
            if not condition.expr.has(X):
                self.conditions[condition] = None
        for staged in staged_parts(formula.expr):
            self.field.adjoin(staged)
        return formula.expr

    def value(self, quantity: Quantity) -> Rat:
        return self.field(self._expr(quantity))

    def stretches(self, kind: str, index: int) -> list[SmoothPart]:
        """From the member's first node."""
        expr, field = self._expr(Quantity(kind, self._members[index].nodes, X)), self.field
        found, start = [], field.zero
        for piece, where in expr.args if isinstance(expr, sympy.Piecewise) else [(expr, sympy.true)]:
            end = self.axes[index].length if where is sympy.true else field(where.gts)
            found.append(SmoothPart(start, end, field(piece)))
            start = end
        return found
