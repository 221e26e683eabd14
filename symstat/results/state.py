"""A solved linear frame: every quantity follows from the node displacements and the basic forces."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property

import sympy
from sympy import Expr, Symbol

from symstat.assembly import messages
from symstat.assembly.statics import Forces
from symstat.assembly.structure import ROT, UX, UY, Dof, Structure
from symstat.core.algebra.elimination import Solved
from symstat.core.algebra.formula import Condition, Formula
from symstat.core.algebra.linear import Linear
from symstat.core.algebra.rational import Rat
from symstat.core.algebra.tidy import tidy
from symstat.core.calculus.brackets import Brackets
from symstat.core.text.expression import X
from symstat.elements.beam import AXIAL, BASIC, END, START
from symstat.model.frame import FIXED
from symstat.model.quantity import ALONG, DISPLACEMENTS, END_FORCES, REACTIONS, Quantity
from symstat.results import along, checks
from symstat.results.base import Piece, Results


class State(Results):
    """`motion` and `forces` are forms in the unknowns of `solved`; without it they are constants.

    The state is checked for equilibrium as it is made: exactly, or, for the results of an iteration,
    to `tolerance` times the largest force.
    """

    def __init__(
        self,
        structure: Structure,
        motion: Mapping[Dof, Linear],
        forces: Forces,
        solved: Solved | None = None,
        notes: Sequence[str] = (),
        tolerance: float | None = None,
    ) -> None:
        self.structure, self.frame, self.field = structure, structure.frame, structure.field
        self.motion, self.forces = motion, forces
        self.solved = solved or Solved(self.field.one, {})
        self._notes = list(notes)
        self.infinite = structure.infinite
        self.exact = tolerance is None and not structure.approximate
        self._formulas: dict[Quantity, Formula] = {}
        self.check(tolerance)

    def check(self, tolerance: float | None) -> None:
        checks.equilibrium(self, tolerance)

    @property
    def notes(self) -> list[str]:  # type: ignore[override]
        return [*self.structure.notes, *self._notes]

    def remark(self, note: str) -> None:
        self._notes.append(note)

    def end_forces(self, index: int, end: int) -> dict[str, Linear]:
        """M, N and V at the first (0) or second (1) end of a member."""
        law, basic = self.structure.laws[index], self.forces[index]
        N, V = law.from_loads[end]
        return {
            "M": basic[START + end],
            "N": basic[AXIAL] + Linear.of(N),
            "V": (basic[START] + basic[END]) * (1 / law.length) + Linear.of(V),
        }

    @cached_property
    def reactions(self) -> dict[Dof, Linear]:
        """What each node needs from the ground to balance its members' ends and its loads."""
        terms: dict[Dof, list[tuple[Rat | int, Linear]]] = {
            (node, axis): [(-1, Linear.of(self.structure.node_loads.get((node, axis), self.field.zero)))]
            for node in self.frame.nodes
            for axis in (UX, UY, ROT)
        }
        for index, (member, axis) in enumerate(zip(self.frame.members, self.structure.axes, strict=True)):
            for end, (node, outward) in enumerate(zip(member.nodes, (-1, 1), strict=True)):
                M, N, V = self.end_forces(index, end).values()
                terms[node, UX] += [(outward * axis.cos, N), (outward * axis.sin, V)]
                terms[node, UY] += [(outward * axis.sin, N), (-outward * axis.cos, V)]
                terms[node, ROT] += [(1, M)]
        return {dof: Linear.combine(parts) for dof, parts in terms.items()}

    def form(self, quantity: Quantity) -> Linear:
        """A quantity at a node or a member's end, as a form in the unknowns."""
        kind, nodes = quantity.kind, quantity.nodes
        if kind in REACTIONS:
            return self.reactions[nodes[0], REACTIONS.index(kind)]
        if len(nodes) == 1:
            dof = (nodes[0], DISPLACEMENTS.index(kind))
            if dof not in self.motion:
                raise messages.no_rotation(nodes[0])
            return self.motion[dof]
        index, reverse = self.frame.find_member(*nodes)
        if kind in END_FORCES:
            return self.end_forces(index, reverse)[kind]
        self._check_bends(index)
        own = self.structure.laws[index].deformation(START + reverse).substitute(self.forces[index])
        return own + self.structure.chord(index)[1].substitute(self.motion)

    def value(self, quantity: Quantity) -> Rat:
        """A quantity at one place, in the field."""
        if quantity.kind not in ALONG:
            return self.solved.value(self.form(quantity))
        index, reverse = self.frame.find_member(*quantity.nodes)
        length = self.structure.axes[index].length
        return along.value(self.function(quantity.kind, index), quantity, length, reverse)

    def function(self, kind: str, index: int) -> Brackets:
        """The moment, shear, axial force or deflection along a member."""
        return Brackets.sum(
            term
            for form, shape in self._shapes(kind, index)
            for term in (shape * self.solved.value(form)).terms
        )

    def _shapes(self, kind: str, index: int) -> list[tuple[Linear, Brackets]]:
        law, axis = self.structure.laws[index], self.structure.axes[index]
        shapes = [(self.forces[index][b], getattr(law.units[b], kind)) for b in BASIC]
        shapes.append((Linear.of(self.field.one), getattr(law.loaded, kind)))
        if kind == "deflection":
            share = self.field(X) / law.length
            for node, weight in zip(self.frame.members[index].nodes, (1 - share, share), strict=True):
                across = self.motion[node, UY] * axis.cos - self.motion[node, UX] * axis.sin
                shapes.append((across, Brackets.of(weight)))
        return [(form, shape) for form, shape in shapes if form and shape]

    def _check_bends(self, index: int) -> None:
        member = self.frame.members[index]
        if member.bar and member.EI is FIXED and self.structure.laws[index].loaded.moment:
            raise member.place.error(
                f"bar {member.name} is loaded across its axis. Give its EI to find how it bends"
            )

    def formula(self, quantity: Quantity) -> Formula:
        self.require_finite(quantity)
        if quantity not in self._formulas:
            conditions = self.conditions
            if quantity.kind in ALONG:
                index, reverse = self.frame.find_member(*quantity.nodes)
                length = self.structure.axes[index].length
                conditions += along.within(quantity, length)
                if quantity.kind == "deflection":
                    self._check_bends(index)
            if quantity.at == X:
                expr = along.whole(self.function(quantity.kind, index), quantity, length, reverse, self.write)
            else:
                expr = self.write(self.value(quantity))
            conditions += self.field.orders.conditions_of(str(quantity))
            self._formulas[quantity] = Formula(str(quantity), expr, conditions)
        return self._formulas[quantity]

    def write(self, value: Rat) -> Expr:
        """A result as it is shown: in closed form, or in decimals where it is not exact."""
        return tidy(value) if self.exact else sympy.expand_mul(value.expr()).evalf(15)

    @cached_property
    def conditions(self) -> tuple[Condition, ...]:
        return (*self.structure.geometry.conditions, *checks.regularity(self))

    def pieces(self, kind: str, member: int, values: Mapping[Symbol, Expr]) -> list[Piece]:
        def number(value: Rat) -> Expr:
            return self.field.evaluate(value, values)

        denominator = number(self.solved.denominator)
        terms = []
        for form, shape in self._shapes(kind, member):
            scaled = self.solved.scaled(form)
            size = number(scaled) / denominator if denominator != 0 else number(self.solved.value(form))
            terms += [(float(number(start)), size * number(function)) for start, function in shape.terms]
        return along.pieces(terms, float(number(self.structure.axes[member].length)))
