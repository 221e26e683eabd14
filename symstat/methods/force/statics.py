"""The statics of the force method: which forces a frame has, and what equilibrium says of them."""

from __future__ import annotations

from symstat.assembly.kinematics import mechanism
from symstat.assembly.structure import Structure
from symstat.core.algebra.linear import Linear, Reducer

MEMBER, SUPPORT = "member", "support"
Force = tuple[str, int, int]
"""(MEMBER, its index, a basic force), or (SUPPORT, the index of a restraint, its axis)."""


def deformations(structure: Structure) -> dict[Force, Linear]:
    """Every force of the frame, with the deformation that it works on as a form in the dofs."""
    found = {
        (MEMBER, index, basic): form
        for index in range(len(structure.laws))
        for basic, form in structure.deformations(index).items()
    }
    return found | {
        (SUPPORT, index, restraint.axis): -restraint.direction
        for index, restraint in enumerate(structure.restraints)
        if restraint.stiffness != 0
    }


def require_stable(structure: Structure) -> None:
    """Refuse a frame that can move while nothing deforms."""
    order = {dof: number for number, dof in enumerate(structure.dofs)}
    reducer, one = Reducer(order.get), structure.field.one
    for form in reversed(deformations(structure).values()):
        reducer.add(form)
    if free := [dof for dof in structure.dofs if dof not in reducer.solved]:
        forms = {dof: reducer.solved.get(dof, Linear.of(one, dof)) for dof in structure.dofs}
        raise mechanism(structure, {dof: f[free[0]] for dof, f in forms.items() if free[0] in f}, len(free))
