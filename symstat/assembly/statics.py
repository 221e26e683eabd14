"""Equilibrium by virtual work, and the forces in rigid members, which only equilibrium can give."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from symstat.assembly import messages
from symstat.assembly.kinematics import RESISTED, Kinematics
from symstat.assembly.structure import Structure
from symstat.core.algebra.linear import Linear, Reducer
from symstat.core.algebra.rational import Rat
from symstat.elements.beam import BASIC
from symstat.model.spaces import Dof

Forces = list[dict[int, Linear]]
"""For each member its basic forces, as forms in whatever a method solves for."""


def elastic_forces(structure: Structure, motion: Mapping[Dof, Linear]) -> Forces:
    """The member equations: the basic forces that a motion of the nodes and the loads call up."""
    forces = []
    for index, law in enumerate(map(structure.law, range(len(structure.laws)))):
        deformations = {b: form.substitute(motion) for b, form in structure.deformations(index).items()}
        forces.append({b: form.substitute(deformations) for b, form in law.stiffness.items()})
    return forces


def unbalance(structure: Structure, motion: Mapping[Dof, Linear], forces: Forces) -> dict[Dof, Linear]:
    """At each dof: what the members and springs resist with, less the loads."""
    terms: dict[Dof, list[tuple[Rat | int, Linear]]] = {dof: [] for dof in structure.dofs}
    for dof, load in structure.equivalent_loads().items():
        terms[dof].append((-1, Linear.of(load)))
    working = [
        (form, forces[m][b]) for m in range(len(forces)) for b, form in structure.deformations(m).items()
    ]
    working += [
        (r.direction, r.stretch.substitute(motion) * r.stiffness) for r in structure.restraints if r.stiffness
    ]
    for deformation, force in working:
        for dof, coefficient in deformation.items():
            terms[dof].append((coefficient, force))
    return {dof: Linear.combine(parts) for dof, parts in terms.items()}


def fitted(structure: Structure, motion: Mapping[Dof, Linear], forces: Forces) -> dict[Dof, Linear]:
    """The motion, with each freedom that it lacks found from how the forces deform the members."""
    reducer = Reducer({dof: n for n, dof in enumerate(structure.dofs) if dof not in motion}.get)
    for index, basic in enumerate(forces):
        for b, form in structure.deformations(index).items():
            if not form.keys() <= motion.keys():
                reducer.add(form.substitute(motion) - structure.law(index).between_nodes(b).substitute(basic))
    return {**motion, **reducer.solved}


def virtual_work(mode: Mapping[Dof, Rat], residual: Mapping[Dof, Linear]) -> Linear:
    """The work of the unbalanced forces on a virtual displacement."""
    return Linear.combine((size, residual[dof]) for dof, size in mode.items())


def complete(
    kinematics: Kinematics, forces: Forces, residual: Mapping[Dof, Linear]
) -> tuple[Forces, list[str]]:
    """Add the forces that the constraints carry, given the `unbalance` of the others. Returns notes too."""
    carried = {
        gap: -virtual_work(kinematics.modes[gap], residual)
        for gap, constraint in enumerate(kinematics.constraints)
        if constraint.member is not None
    }
    return with_constraints(kinematics, forces, carried)


def with_constraints(
    kinematics: Kinematics, forces: Forces, carried: Mapping[int, Linear]
) -> tuple[Forces, list[str]]:
    """Add given constraint forces, and settle the self-stresses that rigid members leave open.

    They take the values that they would have if the rigid members were all equally stiff, however stiff:
    those of least complementary energy. Bending comes first, since EA is taken to grow faster than EI.
    """
    structure = kinematics.structure
    forces = [dict(member) for member in forces]
    for gap, constraint in enumerate(kinematics.constraints):
        if constraint.member is not None and constraint.pattern:
            states = kinematics.self_stresses.items()
            force = carried.get(gap, Linear()) + Linear({("open", k): s[gap] for k, s in states if gap in s})
            for b, share in constraint.pattern.items():
                forces[constraint.member][b] += force * share
    ranks, notes = {("open", k): k for k in kinematics.self_stresses}, []
    for key, resisted in RESISTED.items():
        basics = [b for b in resisted if structure.lateral or b in BASIC]
        involved = [m for m, member in enumerate(forces) if any(ranks.keys() & member[b] for b in basics)]
        if involved:
            settled = _least_energy(structure, forces, involved, basics, ranks)
            forces = [{b: form.substitute(settled) for b, form in member.items()} for member in forces]
            members = [structure.frame.members[m] for m in involved]
            notes.append(messages.undetermined(members, key))
    return forces, notes


def _least_energy(
    structure: Structure,
    forces: Forces,
    members: Sequence[int],
    basics: Sequence[int],
    ranks: Mapping[Any, int],
) -> dict[Any, Linear]:
    twins = {m: structure.law(m).twin() for m in members}
    pairs = [(forces[m][b], twins[m].deformation(b).substitute(forces[m])) for m in members for b in basics]
    reducer = Reducer(ranks.get)
    for key in ranks:
        reducer.add(Linear.combine((force[key], deformation) for force, deformation in pairs if key in force))
    return reducer.solved
