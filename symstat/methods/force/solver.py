"""The force method (Gidak and Šamec, Statički neodređeni sistemi, chapter 1).

    sum over j of delta_ij X_j + delta_i0 = 0

closes each released connection of the primary system. Every delta is a sum of Vereshchagin products. So is
every displacement: by the reduction theorem, the final diagrams times those of a unit load on the primary
system. No stiffness matrix is formed.
"""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from symstat.assembly import statics
from symstat.assembly.kinematics import Kinematics
from symstat.assembly.structure import Structure
from symstat.core.algebra.elimination import Solved
from symstat.core.algebra.elimination import solve as solve_equations
from symstat.core.algebra.linear import ONE, Linear
from symstat.core.algebra.rational import Rat
from symstat.core.errors import MethodError, listing
from symstat.core.limits import checkpoint
from symstat.elements.beam import BASIC
from symstat.methods.force.primary import Primary
from symstat.methods.force.products import Area, Areas
from symstat.methods.force.statics import MEMBER, Force
from symstat.model.frame import Frame
from symstat.model.quantity import read_quantity
from symstat.results.base import Options
from symstat.results.state import State


def solve(frame: Frame, options: Options | None = None) -> ForceState:
    primary, notes = primary_system(frame, options or Options())
    return ForceState(Compatibility(primary), notes)


def primary_system(frame: Frame, options: Options) -> tuple[Primary, list[str]]:
    """The frame with the redundants released, and a note if more had to be released than were named."""
    structure = Structure(frame, options.quadrature)
    chosen = [read_quantity(name, frame) for name in options.redundants]
    if options.quadrature:
        chosen = [replace(q, at=q.at and q.at.xreplace(frame.values)) for q in chosen]
    primary = Primary(structure, chosen)
    added = primary.redundants[len(chosen) :] if chosen else []
    notes = [f"The degree of indeterminacy is {primary.degree}, so {listing(added)} had to be released too."]
    return primary, notes if added else []


def details(primary: Primary) -> dict[str, Any]:
    return {"degree": primary.degree, "redundants": [str(quantity) for quantity in primary.redundants]}


class Compatibility:
    """`equations[i]` is the gap at redundant i: a form in the redundants, with the deltas as coefficients."""

    def __init__(self, primary: Primary) -> None:
        self.primary, self.structure, self.measure = primary, primary.structure, Areas(primary.structure)
        self.numbers = range(primary.degree)
        self.areas: dict[Hashable, list[Area]] = {
            cause: self.measure.of_forces(primary.state(cause)) for cause in (*self.numbers, ONE)
        }
        """The areas of each unit state, by its number, and of the loaded primary system (ONE)."""
        self.areas[ONE] += self.measure.of_loads
        self._products: dict[Force, Linear] = {force: Linear() for force in primary.forces}
        for cause, areas in self.areas.items():
            for force, product in Linear.combine((1, area.products) for area in areas).items():
                self._products[force][cause] = product
        self.equations = [self.displacement(number) for number in self.numbers]

    def displacement(self, unit: Hashable) -> Linear:
        """The movement along a redundant or a dof, as a form in the redundants."""
        checkpoint("multiplying the diagrams")
        return Linear.combine((size, self._products[f]) for f, size in self.primary.state(unit).items())


class ForceState(State):
    def __init__(self, compatibility: Compatibility, notes: Sequence[str] = ()) -> None:
        self.compatibility, self.primary = compatibility, compatibility.primary
        structure, causes = compatibility.structure, compatibility.areas.keys()
        solved = solve_equations(structure.field, compatibility.equations, compatibility.numbers)
        self.open: tuple[int, ...] = solved.free
        """The redundants that compatibility cannot find, since only rigid members resist them."""
        final = {
            force: Linear({cause: size for cause, size in form.items() if cause in causes})
            for force, form in self.primary.forces.items()
        }
        forces = [{b: final.get((MEMBER, m, b), Linear()) for b in BASIC} for m in range(len(structure.laws))]
        if self.open:  # Kinematics refuses a gap that rigid members cannot close
            forces, limits = statics.with_constraints(Kinematics(structure), forces, {})
            notes = [*notes, *limits]
        results = _Results(solved)
        motion = {dof: results.name(compatibility.displacement(dof)) for dof in structure.dofs}
        forces = [{b: results.name(form) for b, form in member.items()} for member in forces]
        super().__init__(structure, motion, forces, Solved(solved.denominator, results.numerators), notes)
        for number in compatibility.numbers:
            if self.solved.scaled(Linear.combine((1, gap) for gap in self.gaps(number).values())):
                name = self.primary.redundants[number]
                raise MethodError(
                    f"The solution fails its deformation check at {name}, so it is not returned."
                )

    def gaps(self, number: int) -> dict[tuple[str, int], Linear]:
        """The deformation check: what each member and support adds to the gap at a redundant.

        The members deform by their differential equations here, not by the products that found the forces.
        """
        checkpoint("checking the deformations")
        gaps: dict[tuple[str, int], Linear] = {}
        for force, size in self.primary.state(number).items():
            gaps[force[:2]] = gaps.get(force[:2], Linear()) + self._deformation(force) * size
        return gaps

    def force(self, force: Force) -> Linear:
        """The final value of a member's basic force or a support's reaction, as a form for `solved`."""
        kind, index, basic = force
        if kind == MEMBER:
            return self.forces[index][basic]
        return self.structure.restraints[index].direction.substitute(self.reactions)

    def _deformation(self, force: Force) -> Linear:
        kind, index, basic = force
        if kind == MEMBER:
            return self.structure.laws[index].between_nodes(basic).substitute(self.forces[index])
        restraint = self.structure.restraints[index]
        flexibility = 1 / restraint.stiffness if restraint.stiffness else 0
        return self.force(force) * flexibility - Linear.of(restraint.imposed)

    def details(self) -> dict[str, Any]:
        return details(self.primary)


class _Results:
    """Puts the redundants into each result once. That cancels the poles which only the primary system has."""

    def __init__(self, solved: Solved) -> None:
        self.solved = solved
        self.numerators: dict[int, Linear] = {}

    def name(self, form: Mapping[Any, Rat]) -> Linear:
        checkpoint("superposing the unit states")
        numerator = self.solved.scaled(form)
        if numerator.proved_zero:  # a numerical test of a long numerator would take seconds
            return Linear()
        self.numerators[key := len(self.numerators)] = Linear({ONE: numerator})
        return Linear.of(numerator.field.one, key)
