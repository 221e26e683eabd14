"""What supports and rigid members leave free to move.

With axially rigid members, the constraints on the translations are those of the hinged scheme, and the
translations that stay free are its independent sways. Each constraint is reduced with a gap of its own:
opening that gap alone is the virtual displacement that finds the constraint's force.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from symstat.assembly import messages
from symstat.assembly.freedoms import is_own, preference
from symstat.assembly.structure import Structure
from symstat.core.algebra.linear import ONE, Linear, Reducer
from symstat.core.algebra.rational import Rat
from symstat.core.algebra.tidy import factored
from symstat.core.errors import SymstatError
from symstat.core.staging.drafts import Draft
from symstat.core.text.plain import readable
from symstat.elements.beam import AXIAL, END, START
from symstat.elements.spatial import SIDE_END, SIDE_START, TORSION
from symstat.model.spaces import Dof

RESISTED = {"EI": (START, END, SIDE_START, SIDE_END), "GJ": (TORSION,), "EA": (AXIAL,)}
"""The basic forces that each stiffness resists, in the order in which rigid members are taken to give."""


@dataclass(frozen=True)
class Constraint:
    form: Linear  # in the dofs; it is kept at zero
    member: int | None = None  # None for a support
    pattern: Mapping[int, Rat] | None = None  # the member's basic forces for a unit force in the constraint


class Kinematics:
    """`motion` gives every dof as a form in the `unknowns`; its constant term is the imposed movement.

    Without `gaps`, only the keys of `self_stresses` are found, and no misfit is refused.
    """

    def __init__(self, structure: Structure, reduction: type[Reducer] = Reducer, gaps: bool = True) -> None:
        self.structure = structure
        self.constraints = [Constraint(r.stretch) for r in structure.restraints if r.stiffness is None]
        for index in range(len(structure.laws)):
            for form in structure.law(index).constraints:
                pattern = {b: coefficient for b, coefficient in form.items() if b != ONE}
                self.constraints.append(
                    Constraint(form.substitute(structure.deformations(index)), index, pattern)
                )
        self.ranks = {dof: (preference(structure.frame, dof), n) for n, dof in enumerate(structure.dofs)}
        reducer, one = reduction(self.ranks.get), structure.field.one
        self.self_stresses: dict[int, Linear] = {}
        """For each constraint that repeats others: forces in the constraints that balance with no load."""
        misfits: list[Linear] = []
        for gap, constraint in enumerate(self.constraints):
            rest = reducer.add(constraint.form - Linear.of(one, gap) if gaps else constraint.form)
            if rest is not None:
                self.self_stresses[gap] = Linear({key: c for key, c in rest.items() if key != ONE})
                misfits += [rest] if ONE in rest else []
        self.unknowns: list[Dof] = sorted(
            (dof for dof in structure.dofs if dof not in reducer.solved),
            key=lambda dof: not structure.frame.space.turns(dof[1]),
        )
        self.motion: dict[Dof, Linear] = {}
        self.modes: dict[Any, dict[Dof, Rat]] = {
            key: {} for key in (*self.unknowns, *range(len(self.constraints)))
        }
        """How the dofs move for a unit value of each unknown, and of each constraint's gap."""
        for dof in structure.dofs:
            form = reducer.solved.get(dof, Linear.of(one, dof))
            self.motion[dof] = Linear({key: c for key, c in form.items() if not isinstance(key, int)})
            for key in form.keys() - {ONE}:
                self.modes[key][dof] = form[key]
        if misfits and gaps:
            raise self._misfit(misfits[0])

    @property
    def sways(self) -> list[Dof]:
        """The independent translations of the nodes."""
        return [dof for dof in self.unknowns if not (self.structure.frame.space.turns(dof[1]) or is_own(dof))]

    def chord_rotation(self, index: int) -> Linear:
        """The counter-clockwise rotation of a member's chord, as a form in the unknowns."""
        return self.structure.chord(index)[1].substitute(self.motion)

    def _misfit(self, state: Linear) -> SymstatError:
        held = [self.constraints[gap] for gap in state if gap != ONE]
        members = [(self.structure.frame.members[c.member], c.pattern) for c in held if c.member is not None]
        strained = {
            key: [m for m, pattern in members if pattern and min(pattern) in b] for key, b in RESISTED.items()
        }
        key = next(key for key in RESISTED if strained[key])
        return messages.misfit(list(dict.fromkeys(strained[key])), key)


def mechanism(structure: Structure, movement: Mapping[Dof, Rat], count: int) -> SymstatError:
    """The refusal of a mechanism, given one of its `count` independent movements."""

    def ratio(size: Rat, unit: Rat) -> str | None:
        return None if isinstance(unit, Draft) else readable(factored(size / unit))

    zero, axes = structure.field.zero, range(len(structure.frame.space.coordinates))
    groups: dict[str, list[str]] = {}
    for node in structure.frame.nodes:
        if any(moved := [movement.get((node, axis), zero) for axis in axes]):
            groups.setdefault(messages.direction(moved, ratio), []).append(node)
    if not groups:
        groups["by turning"] = list(
            dict.fromkeys(node for (node, _), size in movement.items() if size and not is_own((node, 0)))
        )
    return messages.mechanism_error(structure.frame, groups, count)
