"""The displacement method: the joint rotations and independent sways are the unknowns."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence

from symstat.assembly import statics
from symstat.assembly.kinematics import Kinematics, mechanism
from symstat.assembly.structure import Structure
from symstat.core.algebra import elimination
from symstat.core.algebra.elimination import Solved
from symstat.core.algebra.linear import Key, Linear
from symstat.model.frame import Frame
from symstat.model.spaces import Dof
from symstat.results.base import Options
from symstat.results.state import State


class Equations:
    """The member equations in the unknowns, and one equation of virtual work for each unknown."""

    def __init__(self, structure: Structure) -> None:
        self.structure, self.kinematics = structure, Kinematics(structure)
        self.members = statics.elastic_forces(structure, self.kinematics.motion)
        self.residual = statics.unbalance(structure, self.kinematics.motion, self.members)
        modes, unknowns = self.kinematics.modes, self.kinematics.unknowns
        self.equilibrium = {dof: statics.virtual_work(modes[dof], self.residual) for dof in unknowns}

    def solve(self) -> Solved:
        return solve_stable(self.structure, self.equilibrium, self.kinematics.motion)


class DisplacementState(State):
    def __init__(self, equations: Equations) -> None:
        self.equations, kinematics = equations, equations.kinematics
        solved = equations.solve()
        forces, notes = statics.complete(kinematics, equations.members, equations.residual)
        super().__init__(equations.structure, kinematics.motion, forces, solved, notes)


def solve(frame: Frame, options: Options | None = None) -> DisplacementState:
    return DisplacementState(Equations(Structure(frame, bool(options and options.quadrature))))


def solve_stable(structure: Structure, rows: Mapping[Key, Linear], motion: Mapping[Dof, Linear]) -> Solved:
    """Solve one equation for each unknown, or refuse a mechanism with the movement that they leave open."""
    solved = elimination.solve(structure.field, list(rows.values()), list(rows))
    if solved.free:
        movement = {dof: solved.scaled(form, solved.free[0]) for dof, form in motion.items()}
        raise mechanism(structure, movement, len(solved.free))
    return solved


def refuse_free(structure: Structure, motion: Mapping[Dof, Linear], free: Sequence[Hashable]) -> None:
    """Refuse a mechanism, if the motion holds unknowns that nothing has fixed."""
    if free:
        raise mechanism(structure, {dof: f[free[0]] for dof, f in motion.items() if free[0] in f}, len(free))
