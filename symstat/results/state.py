"""A solved linear frame: every quantity follows from the node displacements and the basic forces."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property

import sympy
from sympy import Expr, Symbol

from symstat.assembly import messages
from symstat.assembly.statics import Forces
from symstat.assembly.structure import Structure
from symstat.core.algebra.elimination import Solved
from symstat.core.algebra.formula import Condition, Formula
from symstat.core.algebra.linear import Linear
from symstat.core.algebra.rational import Rat
from symstat.core.algebra.tidy import tidy
from symstat.core.calculus.brackets import Brackets
from symstat.core.text.expression import X
from symstat.model.frame import FIXED
from symstat.model.quantity import Quantity
from symstat.model.spaces import Dof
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

    @cached_property
    def reactions(self) -> dict[Dof, Linear]:
        """What each node needs from the ground to balance its members' ends and its loads."""
        loads, zero = self.structure.node_loads, self.field.zero
        dofs = [(node, freedom) for node in self.frame.nodes for freedom in self.frame.space.freedoms]
        terms = {dof: [Linear.of(-loads.get(dof, zero))] for dof in dofs}
        for index, member in enumerate(self.frame.members):
            for end, node in enumerate(member.nodes):
                for freedom, force in enumerate(
                    self.structure.element(index).on_end(end, self.forces[index])
                ):
                    terms[node, freedom].append(force)
        return {dof: Linear.combine((1, part) for part in parts) for dof, parts in terms.items()}

    def form(self, quantity: Quantity) -> Linear:
        """A quantity at a node or a member's end, as a form in the unknowns."""
        kind, nodes, space = quantity.kind, quantity.nodes, self.frame.space
        if kind in space.reactions:
            return self.reactions[nodes[0], space.reactions.index(kind)]
        if len(nodes) == 1:
            dof = (nodes[0], space.movements.index(kind))
            if dof not in self.motion:
                raise messages.no_rotation(nodes[0])
            return self.motion[dof]
        index, reverse = self.frame.find_member(*nodes)
        if kind == "gap":
            return self.structure.in_plane(index).gap().substitute(self.motion)
        if kind != "rot":
            return self.structure.element(index).end_forces(reverse, self.forces[index])[kind]
        self._check_bends(index)
        return self.structure.element(index).end_rotation(reverse, self.forces[index], self.motion)

    def value(self, quantity: Quantity) -> Rat:
        """A quantity at one place, in the field."""
        if quantity.at is None:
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
        return self.structure.element(index).shapes(kind, self.forces[index], self.motion)

    def _check_bends(self, index: int) -> None:
        member = self.frame.members[index]
        laws = (self.structure.laws[index], *self.structure.lateral[index : index + 1])
        if member.bar and member.EI is FIXED and any(law.loaded.moment for law in laws):
            raise member.place.error(
                f"bar {member.name} is loaded across its axis. Give its EI to find how it bends"
            )

    def formula(self, quantity: Quantity) -> Formula:
        self.require_finite(quantity)
        if quantity not in self._formulas:
            conditions = self.conditions
            if quantity.at is not None:
                index, reverse = self.frame.find_member(*quantity.nodes)
                length = self.structure.axes[index].length
                conditions += along.within(quantity, length)
                if quantity.kind.startswith("deflection"):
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


class Known(State):
    """A part of a frame, with the forces and movements that a checked solution of the whole gave it."""

    def check(self, tolerance: float | None) -> None:
        """Its numbers are rounded, or are unrelated names, so its balance would not show."""

    @cached_property
    def conditions(self) -> tuple[Condition, ...]:
        return tuple(self.structure.geometry.conditions)
