"""The general matrix method: every freedom of every node, and K u = F assembled from the members.

A rigid member or a turned support has no finite stiffness. Each adds its constraint as an equation and
the force in it as an unknown (a Lagrange multiplier).
"""

from __future__ import annotations

from typing import Any

from symstat.analysis.linear.displacement import solve_stable
from symstat.assembly import statics
from symstat.assembly.kinematics import Kinematics
from symstat.assembly.structure import Structure
from symstat.core.algebra.linear import ONE, Linear
from symstat.model.frame import Frame
from symstat.model.spaces import Dof
from symstat.results.base import Options
from symstat.results.state import State


def member_matrix(structure: Structure, index: int) -> dict[Dof, Linear]:
    """The rows of a member's stiffness matrix in global axes, by dof.

    The constant term of a row is the end force that the basic forces of the fixed member give.
    """
    deformations, law = structure.deformations(index), structure.laws[index]
    forces = {b: law.stiffness[b].substitute(deformations) for b in deformations}
    return {
        dof: Linear.combine((form.get(dof, 0), forces[b]) for b, form in deformations.items())
        for dof in structure.element(index).dofs
    }


class StiffnessState(State):
    """`system` holds the rows of K u - F = 0 by unknown: a dof, or the number of a constraint."""

    def __init__(self, structure: Structure) -> None:
        self.kinematics = kinematics = Kinematics(structure)
        motion = {dof: Linear.of(structure.field.one, dof) for dof in structure.dofs}
        rows = {dof: Linear() for dof in structure.dofs}
        for dof, load in structure.equivalent_loads().items():
            rows[dof] -= Linear.of(load)
        for index in range(len(structure.laws)):
            for dof, row in member_matrix(structure, index).items():
                if row:
                    rows[dof] += row
        for spring in structure.restraints:
            if spring.stiffness:
                for dof, share in spring.direction.items():
                    rows[dof] += spring.stretch * (share * spring.stiffness)
        system: dict[Any, Linear] = dict(rows)
        for number, constraint in enumerate(kinematics.constraints):
            shares = {dof: share for dof, share in constraint.form.items() if dof != ONE}
            if constraint.member is None and len(shares) == 1:
                ((dof, share),) = shares.items()
                motion[dof] = Linear.of(-constraint.form.get(ONE, 0) / share)
                del system[dof]
            elif number not in kinematics.self_stresses:
                system[number] = constraint.form
                for dof in shares.keys() & system.keys():
                    system[dof] += Linear.of(shares[dof], number)
        self.system = {key: row.substitute(motion) for key, row in system.items()}
        solved = solve_stable(structure, list(self.system.values()), list(self.system), motion)
        carried = {key: Linear.of(structure.field.one, key) for key in system if isinstance(key, int)}
        forces, notes = statics.with_constraints(
            kinematics, statics.elastic_forces(structure, motion), carried
        )
        super().__init__(structure, motion, forces, solved, notes)


def solve(frame: Frame, options: Options | None = None) -> StiffnessState:
    return StiffnessState(Structure(frame, bool(options and options.quadrature)))
