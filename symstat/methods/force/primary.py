"""The primary system: the frame with its redundants released, solved by equilibrium alone.

The equilibrium of the nodes leaves as many forces open as the frame is indeterminate. Each redundant, a
quantity such as Rm(A), fixes one of them. A quantity that is fixed already cannot be released: what
remained would be a mechanism.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import Any

from symstat.assembly.structure import Structure
from symstat.core.algebra.elimination import solve
from symstat.core.algebra.linear import ONE, Linear, Reducer
from symstat.core.algebra.rational import Rat
from symstat.core.errors import InputError, MechanismError, listing
from symstat.core.text.expression import X
from symstat.elements.beam import AXIAL, START
from symstat.methods.force.statics import MEMBER, SUPPORT, Force, deformations, require_stable
from symstat.model.frame import Frame
from symstat.model.quantity import REACTIONS, Quantity
from symstat.results import along

_DIAGRAMS = {"N": "axial", "V": "shear", "moment": "moment", "shear": "shear", "axial": "axial"}

Forces = dict[Force, Rat]
"""One state of equilibrium. Forces that are zero are left out."""


class Primary:
    """`forces` gives each force as a form in the loads (ONE), the redundants (0, 1, ...) and a unit load
    at each dof."""

    def __init__(self, structure: Structure, chosen: Sequence[Quantity] = ()) -> None:
        require_stable(structure)
        self.structure, works, one = structure, deformations(structure), structure.field.one
        self.degree = len(works) - len(structure.dofs)
        # Moments are left open for as long as possible, which keeps the forms short.
        ranks = {force: (force[0] == SUPPORT, force[2] == AXIAL, order) for order, force in enumerate(works)}
        self._reducer = Reducer(ranks.get)
        resisting = {
            dof: Linear({force: form[dof] for force, form in works.items() if dof in form})
            for dof in structure.dofs
        }
        for form in resisting.values():
            self._reducer.add(form)
        self._known = works.keys()
        self.redundants: list[Quantity] = []
        for quantity in chosen:
            if not self._release(quantity):
                raise self._refusal(quantity, len(chosen))
        for quantity in _candidates(structure.frame):
            if len(self.redundants) < self.degree:
                self._release(quantity)
        loads = structure.equivalent_loads()
        equations = [
            form - Linear.of(loads.get(d, one * 0)) - Linear.of(one, d) for d, form in resisting.items()
        ]
        equations += [self._form(q) - Linear.of(one, number) for number, q in enumerate(self.redundants)]
        self.forces = _solved(structure, equations, ranks)

    def state(self, cause: Hashable) -> Forces:
        """The forces under the loads (ONE), a unit redundant (its number) or a unit load (its dof)."""
        return {force: form[cause] for force, form in self.forces.items() if cause in form}

    def _release(self, quantity: Quantity) -> bool:
        """Make the quantity the next redundant, unless equilibrium gives it already."""
        redundant = Linear.of(self.structure.field.one, len(self.redundants))
        released = self._reducer.add(self._form(quantity) - redundant) is None
        if released:
            self.redundants.append(quantity)
        return released

    def _form(self, quantity: Quantity) -> Linear:
        """A quantity in the forces of the frame."""
        structure, kind = self.structure, quantity.kind
        if kind in REACTIONS:
            dof = (quantity.nodes[0], REACTIONS.index(kind))
            restraints = enumerate(structure.restraints)
            form = {(SUPPORT, n, r.axis): r.direction[dof] for n, r in restraints if dof in r.direction}
            return Linear({force: share for force, share in form.items() if force in self._known})
        if (kind != "M" and kind not in _DIAGRAMS) or quantity.at == X:
            raise InputError(
                f"{quantity} cannot be a redundant. Name a reaction, or a moment, shear or axial force "
                "at one section, such as Rm(A), M(B,A), N(B,D) or moment(B,C,L/2)."
            )
        index, reverse = structure.frame.find_member(*quantity.nodes)
        law = structure.laws[index]
        if kind == "M":
            force = (MEMBER, index, START + reverse)
            return Linear.of(structure.field.one, force) if force in self._known else Linear()
        section = Quantity(kind, quantity.nodes, quantity.at or structure.field.zero.expr())
        if strangers := quantity.at.free_symbols - structure.frame.symbols if quantity.at else ():
            raise InputError(f"The redundant {quantity}: the model has no symbol {min(map(str, strangers))}.")
        along.within(section, law.length)
        states = [(ONE, law.loaded), *(((MEMBER, index, b), law.units[b]) for b in law.carried)]
        values = {
            key: along.value(getattr(state, _DIAGRAMS[kind]), section, law.length, reverse)
            for key, state in states
        }
        return Linear({key: value for key, value in values.items() if value})

    def _refusal(self, quantity: Quantity, count: int) -> Exception:
        if quantity in self.redundants:
            return InputError(f"The redundant {quantity} is named twice.")
        form = self._form(quantity)
        if not form.keys() - {ONE}:
            return InputError(f"{quantity} cannot be a redundant: the model has released it already.")
        others = [q for n, q in enumerate(self.redundants) if n in form.substitute(self._reducer.solved)]
        if not self.degree:
            cause, remedy = "the frame is statically determinate", "Leave out the redundants"
        elif count > self.degree:
            cause = f"the degree of indeterminacy is {self.degree}, but {count} redundants are named"
            remedy = "Name fewer"
        else:
            cause = f"equilibrium gives it {f'from {listing(others)}' if others else 'by itself'}"
            remedy = f"{next(filter(self._release, _candidates(self.structure.frame)))} would do in its place"
        return MechanismError(
            f"With {quantity} released the primary system is a mechanism: {cause}. {remedy}."
        )


def _solved(structure: Structure, equations: list[Linear], ranks: Mapping[Force, Any]) -> dict[Force, Linear]:
    """Free of fractions where the geometry is rational. Elsewhere that would multiply all the lengths."""
    if not structure.field.related:
        solved = solve(structure.field, equations, list(ranks))
        return {force: solved.numerators[force] * (1 / solved.denominator) for force in ranks}
    # In axial forces per length the coefficients hold no root, so that their fractions cancel.
    lengths = {
        (MEMBER, m, AXIAL): Linear.of(axis.length, (MEMBER, m, AXIAL))
        for m, axis in enumerate(structure.axes)
    }
    reducer = Reducer(ranks.get)
    for equation in sorted(equations, key=len):
        reducer.add(equation.substitute(lengths))
    return {
        force: lengths.get(force, Linear.of(structure.field.one, force)).substitute(reducer.solved)
        for force in ranks
    }


def _candidates(frame: Frame) -> Iterator[Quantity]:
    """What a person would release first: ties, then moments, since hinges keep the unit diagrams short."""
    yield from (Quantity("N", member.nodes) for member in reversed(frame.members) if member.bar)
    yield from (Quantity("Rm", (node,)) for node in frame.supports)
    for member in frame.members:
        yield from (Quantity("M", nodes) for nodes in (member.nodes, member.nodes[::-1]))
    for node in reversed(list(frame.supports)):
        yield from (Quantity(kind, (node,)) for kind in ("Rx", "Ry"))
    yield from (Quantity("N", member.nodes) for member in frame.members)
