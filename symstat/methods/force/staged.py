"""The force method in stages: flexibilities, the deltas, elimination, and unit loads for the movements."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence

from symstat.analysis.linear.staged import FORCES, StagedState, congruent, kinematics_of, named, named_forces
from symstat.analysis.linear.staged_working import labels, sections
from symstat.assembly import statics
from symstat.assembly.drafted import StagedStructure
from symstat.core.algebra.linear import ONE, Linear
from symstat.core.limits import checkpoint
from symstat.core.staging.notation import Notation
from symstat.core.staging.stepwise import solve_symmetric
from symstat.methods.force.figures import Drawings
from symstat.methods.force.plans import plan_steps
from symstat.methods.force.primary import MEMBER, Primary, flexibility
from symstat.methods.force.products import Areas
from symstat.methods.force.tables import final_areas, kinds_in
from symstat.methods.force.unit_loads import REDUCTION, unit_diagrams, unit_load, unit_products, workable
from symstat.methods.force.working import degree_in_brief, primary_system
from symstat.model.frame import Frame
from symstat.model.quantity import Quantity
from symstat.results.base import Options
from symstat.working.steps import Heading, Step, text

UNIT_STATES, MOVEMENTS = "Forces in the primary system", "Displacements by unit loads"
_INTRODUCTIONS = {
    UNIT_STATES: "Equilibrium gives the forces under the loads and each unit redundant, with these factors:",
    MOVEMENTS: "A displacement is the work of a unit load's forces in the primary system on these "
    "deformations.",
}


def solve(frame: Frame, options: Options, notation: Notation) -> StagedForces:
    primary = Primary(frame, options)
    return StagedForces(StagedStructure(frame, notation, options.quadrature), primary)


class StagedForces(StagedState):
    def __init__(self, structure: StagedStructure, primary: Primary) -> None:
        self.primary, book, notes = primary, structure.book, primary.notes
        self.names = {number: f"X_{number + 1}" for number in range(primary.degree)}
        flexibilities = {force: flexibility(structure, force) for force in primary.forces}
        book.section = UNIT_STATES
        states = {force: _drafted(structure, f, (*self.names, ONE)) for force, f in primary.forces.items()}
        pairs = [(states[force], form.substitute(states)) for force, form in flexibilities.items()]
        divisors = [book.atoms[atom] for atom in book.divisors]
        self.steps = solve_symmetric(book, congruent(pairs, self.names), self.names, "delta")
        book.section = FORCES
        redundants = dict.fromkeys(self.steps.free, Linear())
        redundants |= {number: form.substitute(redundants) for number, form in self.steps.values.items()}
        final = {force: form.substitute(redundants) for force, form in states.items()}
        forces = [
            {b: final.get((MEMBER, m, b), Linear()) for b in structure.law(m).basics}
            for m in range(len(structure.laws))
        ]
        forces = named_forces(structure, forces)
        final |= {force: forces[force[1]][force[2]] for force in final if force[0] == MEMBER}
        book.section = MOVEMENTS
        work = []
        for force, form in flexibilities.items():
            under_unit_loads = _drafted(structure, primary.forces[force], structure.dofs)
            work.append((under_unit_loads, named(book, form.substitute(final), "e_")))
        if self.steps.free:  # only rigid members resist those; Kinematics refuses a gap that they leave open
            forces, limits = statics.with_constraints(kinematics_of(structure), forces, {})
            notes = [*notes, *limits]
        super().__init__(structure, congruent(work, structure.dofs), forces, notes, divisors)

    def details(self) -> dict[str, object]:
        return self.primary.details()


def _drafted(structure: StagedStructure, force: Linear, causes: Iterable[Hashable]) -> Linear:
    """A force of the primary system under each of the causes."""
    checkpoint("naming the forces of the primary system")
    return Linear({cause: structure.draft(force[cause]) for cause in causes if cause in force})


def working(state: StagedForces, asked: Sequence[Quantity] = ()) -> list[Step]:
    steps = list(primary_system(state.primary, list(labels(state).values())))
    return [
        *steps,
        *plan_steps(state.primary, state),
        *sections(state, _INTRODUCTIONS),
        *_asked(state, asked),
    ]


def _asked(staged: StagedForces, asked: Sequence[Quantity]) -> Iterator[Step]:
    """The unit loads for the displacements that were asked for. Their products need numbers."""
    primary, frame = staged.primary, staged.frame
    if not asked:
        return
    state = staged.put_into(primary.structure, range(len(frame.members)))
    if units := [unit_load(primary, quantity) for quantity in workable(state, asked)]:
        areas = final_areas(state, primary, Areas(primary.structure))
        yield from (Heading("The displacements that were asked for"), text(REDUCTION))
        yield from unit_diagrams(Drawings(primary), units, kinds_in(areas or ()))
        sections = (unit.quantity.at.free_symbols for unit in units if unit.quantity.at is not None)
        if areas and frame.symbols.union(*sections) <= frame.values.keys():
            yield from unit_products(state, units, areas, numbers=True)


def summary(state: StagedForces) -> list[Step]:
    return [degree_in_brief(state.primary)]
