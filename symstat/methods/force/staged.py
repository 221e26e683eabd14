"""The force method in stages: flexibilities, the deltas, elimination, and unit loads for the movements."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

from symstat.analysis.linear.staged import FORCES, StagedState, congruent, kinematics_of, named_forces
from symstat.assembly import statics
from symstat.assembly.drafted import StagedStructure
from symstat.core.algebra.linear import ONE, Linear
from symstat.core.limits import checkpoint
from symstat.core.staging.notation import Notation
from symstat.core.staging.stepwise import solve_symmetric
from symstat.elements.beam import BASIC
from symstat.methods.force.primary import Primary
from symstat.methods.force.solver import details, primary_system
from symstat.methods.force.statics import MEMBER, Force
from symstat.model.frame import Frame
from symstat.results.base import Options

UNIT_STATES, MOVEMENTS = "Forces in the primary system", "Displacements by unit loads"


def solve(frame: Frame, options: Options, notation: Notation) -> StagedForces:
    primary, notes = primary_system(frame, options)
    return StagedForces(StagedStructure(frame, notation, options.quadrature), primary, notes)


class StagedForces(StagedState):
    def __init__(self, structure: StagedStructure, primary: Primary, notes: list[str]) -> None:
        self.primary, book = primary, structure.book
        self.names = {number: f"X_{number + 1}" for number in range(primary.degree)}
        flexibilities = {force: _flexibility(structure, force) for force in primary.forces}
        book.section = UNIT_STATES
        states = {force: _drafted(structure, primary, force, (*self.names, ONE)) for force in primary.forces}
        pairs = [(states[force], form.substitute(states)) for force, form in flexibilities.items()]
        divisors = [book.atoms[atom] for atom in book.divisors]
        self.steps = solve_symmetric(book, congruent(pairs, self.names), self.names, "delta")
        book.section = FORCES
        redundants = dict.fromkeys(self.steps.free, Linear())
        redundants |= {number: form.substitute(redundants) for number, form in self.steps.values.items()}
        final = {force: form.substitute(redundants) for force, form in states.items()}
        forces = [{b: final.get((MEMBER, m, b), Linear()) for b in BASIC} for m in range(len(structure.laws))]
        forces = named_forces(structure, forces)
        final |= {force: forces[force[1]][force[2]] for force in final if force[0] == MEMBER}
        book.section = MOVEMENTS
        work = [
            (
                _drafted(structure, primary, force, structure.dofs),
                self._named(book, form.substitute(final), "e_"),
            )
            for force, form in flexibilities.items()
        ]
        if (
            self.steps.free
        ):  # only rigid members resist those; Kinematics refuses a gap that they cannot close
            forces, limits = statics.with_constraints(kinematics_of(structure), forces, {})
            notes = [*notes, *limits]
        divisors += [pivot.expr() for pivot in self.steps.last_pivots]
        super().__init__(structure, congruent(work, structure.dofs), forces, notes, divisors)

    def details(self) -> dict[str, Any]:
        return details(self.primary)


def _drafted(structure: StagedStructure, primary: Primary, force: Force, causes: Any) -> Linear:
    """A force of the primary system under each of the causes."""
    checkpoint("naming the forces of the primary system")
    form: dict[Hashable, Any] = primary.forces[force]
    return Linear({cause: structure.draft(form[cause]) for cause in causes if cause in form})


def _flexibility(structure: StagedStructure, force: Force) -> Linear:
    """The deformation on which a force works, as a form in the forces."""
    kind, index, basic = force
    one = structure.book.one
    if kind == MEMBER:
        law = structure.members[index].law
        own = {b: Linear.of(one, (MEMBER, index, b)) for b in law.carried}
        return law.between_nodes(basic).substitute(own)
    restraint = structure.restraints[index]
    return Linear.of(one, force) * (1 / restraint.stiffness if restraint.stiffness else 0) - Linear.of(
        restraint.imposed
    )
