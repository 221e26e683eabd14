"""The force method (Gidak and Šamec, Statički neodređeni sistemi, chapter 1).

    sum over j of delta_ij X_j + delta_i0 = 0

closes each released connection of the primary system. Every delta is a sum of Vereshchagin products. So is
every displacement: by the reduction theorem, the final diagrams times those of a unit load on the primary
system. No stiffness matrix is formed.
"""

from __future__ import annotations

from collections.abc import Hashable

from symstat.assembly import statics
from symstat.assembly.kinematics import Kinematics
from symstat.core.algebra import elimination
from symstat.core.algebra.elimination import Solved
from symstat.core.algebra.linear import ONE, Linear
from symstat.core.errors import MethodError
from symstat.core.limits import checkpoint
from symstat.methods.force.primary import MEMBER, Force, Primary, flexibility, force_in
from symstat.methods.force.products import Area, Areas
from symstat.model.frame import Frame
from symstat.results.base import Options
from symstat.results.state import State


def solve(frame: Frame, options: Options | None = None) -> ForceState:
    return ForceState(Compatibility(Primary(frame, options or Options())))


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
                self._products.setdefault(force, Linear())[cause] = product
        self.equations = [self.displacement(number) for number in self.numbers]

    def displacement(self, unit: Hashable) -> Linear:
        """The movement along a redundant or a dof, as a form in the redundants."""
        checkpoint("multiplying the diagrams")
        return Linear.combine((size, self._products[f]) for f, size in self.primary.state(unit).items())


class ForceState(State):
    def __init__(self, compatibility: Compatibility) -> None:
        self.compatibility, self.primary = compatibility, compatibility.primary
        structure, causes, notes = compatibility.structure, compatibility.areas.keys(), self.primary.notes
        solved = elimination.solve(structure.field, compatibility.equations, compatibility.numbers)
        self.open: tuple[int, ...] = solved.free
        """The redundants that compatibility cannot find, since only rigid members resist them."""
        final = {
            force: Linear({cause: size for cause, size in form.items() if cause in causes})
            for force, form in self.primary.forces.items()
        }
        forces = [
            {b: final.get((MEMBER, m, b), Linear()) for b in structure.law(m).basics}
            for m in range(len(structure.laws))
        ]
        if self.open:  # Kinematics refuses a gap that rigid members cannot close
            forces, limits = statics.with_constraints(Kinematics(structure), forces, {})
            notes = [*notes, *limits]
        numerators: dict[int, Linear] = {}

        def superposed(form: Linear) -> Linear:
            """With the redundants put in once, which cancels the poles that only the primary system has."""
            checkpoint("superposing the unit states")
            numerator = solved.scaled(form)
            if numerator.proved_zero:  # a numerical test of a long numerator would take seconds
                return Linear()
            numerators[key := len(numerators)] = Linear({ONE: numerator})
            return Linear.of(structure.field.one, key)

        motion = {dof: superposed(compatibility.displacement(dof)) for dof in structure.dofs}
        forces = [{b: superposed(form) for b, form in member.items()} for member in forces]
        super().__init__(structure, motion, forces, Solved(solved.denominator, numerators), notes)
        self.final = {force: force_in(self, force) for force in self.primary.forces}
        """Each basic force and each reaction, as a form for `solved`."""
        for number, at in enumerate(self.primary.redundants):
            if self.solved.scaled(Linear.combine((1, gap) for gap in self.gaps(number).values())):
                raise MethodError(f"The solution fails its deformation check at {at}, so it is not returned.")

    def gaps(self, number: int) -> dict[tuple[str, int], Linear]:
        """The deformation check: what each member and support adds to the gap at a redundant.

        The members deform by their differential equations here, not by the products that found the forces.
        """
        checkpoint("checking the deformations")
        gaps: dict[tuple[str, int], Linear] = {}
        for force, size in self.primary.state(number).items():
            deformation = flexibility(self.structure, force).substitute(self.final)
            gaps[force[:2]] = gaps.get(force[:2], Linear()) + deformation * size
        return gaps

    def details(self) -> dict[str, object]:
        return self.primary.details()
