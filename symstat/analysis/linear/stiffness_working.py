"""The working of the matrix stiffness method."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from sympy import Expr, ImmutableMatrix

from symstat.analysis.linear.stiffness import StiffnessState, member_matrix
from symstat.assembly.freedoms import is_own
from symstat.core.algebra.linear import ONE
from symstat.elements.beam import AXIAL
from symstat.model.quantity import Quantity
from symstat.model.spaces import Dof
from symstat.working import forms, layout
from symstat.working.figures import FrameDrawing, Mark
from symstat.working.steps import Heading, Step, equation, figure, joined, label, text

_MOST_UNKNOWNS = 60
_MOST_MATRICES = 12
_WIDEST_MATRIX = 8


def working(state: StiffnessState) -> list[Step]:
    if len(state.system) > _MOST_UNKNOWNS:
        return [
            Heading("Solution"),
            text(f"With {len(state.system)} unknowns, the equations are too many to print."),
        ]
    dofs: dict[Dof, Expr] = {key: forms.dof_label(key) for key in state.system if not isinstance(key, int)}
    multipliers = [key for key in state.system if isinstance(key, int)]
    names: dict[Any, Expr] = {**dofs, **{key: label("lambda", n + 1) for n, key in enumerate(multipliers)}}
    marks = [Mark(*dof, name) for dof, name in dofs.items()]
    steps: list[Step] = [
        Heading("Unknowns"),
        figure(FrameDrawing(state.frame, layout.drawing_values(state.frame), marks=marks)),
    ]
    steps.append(
        text("The free displacements are ", *joined(dofs.values()), ".")
        if dofs
        else text("No node can move.")
    )
    for key in multipliers:
        held = state.kinematics.constraints[key]
        what = (
            "a turned support"
            if held.member is None
            else f"the rigid member {state.frame.members[held.member].name}"
        )
        steps.append(
            text(
                names[key],
                f" is the force with which {what} keeps ",
                forms.linear(state.system[key], names),
                " = 0.",
            )
        )
    steps += [Heading("Member equations"), *_members(state)]
    if names:
        steps += [Heading("Equilibrium"), *_system(state, names)]
        known = {name: forms.movement(dof) for dof, name in dofs.items() if not is_own(dof)}
        known |= {names[key]: force for key in multipliers if (force := _axial_force(state, key))}
        others = {key: name for key, name in names.items() if name not in known}
        steps += [Heading("Solution"), *forms.results(state, known)]
        steps += forms.solution(state, others)
    return [
        *steps,
        text("The member equations now give the end forces, which were checked to be in equilibrium."),
    ]


def _axial_force(state: StiffnessState, key: int) -> Quantity | None:
    """The result that a multiplier is, if it is the force that keeps a member's length."""
    held = state.kinematics.constraints[key]
    if held.member is None or held.pattern != {AXIAL: 1} or state.kinematics.self_stresses:
        return None
    return Quantity("N", state.frame.members[held.member].nodes[::-1])


def _members(state: StiffnessState) -> Iterator[Step]:
    zero = state.field.zero
    yield text(
        "In global axes, a member's end forces are its stiffness matrix times the displacements of its ends, "
        "plus its fixed-end forces. Both come from its differential equation."
    )
    for index, member in enumerate(state.frame.members[:_MOST_MATRICES]):
        rows = member_matrix(state.structure, index)
        matrix = ImmutableMatrix(
            [[forms.written(row.get(dof, zero)) for dof in rows] for row in rows.values()]
        )
        yield text(f"Member {member.name}, for ", *joined(map(forms.dof_label, rows)), ":")
        yield equation(label("K", *member.nodes), matrix)
        handed = state.structure.handed_on(index)
        fixed = [row.get(ONE, zero) - handed.get(dof, zero) for dof, row in rows.items()]
        if any(fixed):
            yield equation(
                label("fbar", *member.nodes), ImmutableMatrix([forms.written(force) for force in fixed])
            )
    if len(state.frame.members) > _MOST_MATRICES:
        yield text("The other members' matrices are formed in the same way.")


def _system(state: StiffnessState, names: dict[Any, Expr]) -> Iterator[Step]:
    zero, rows = state.field.zero, state.system
    yield text(
        "Adding up the members, the springs and the loads at the nodes gives ",
        label("K"),
        label("u"),
        " = ",
        label("F"),
        ":",
    )
    if len(names) > _WIDEST_MATRIX:
        yield from (equation(forms.linear(rows[key], names), 0) for key in names)
        return
    yield equation(
        label("K"), ImmutableMatrix([[forms.written(rows[i].get(j, zero)) for j in names] for i in names])
    )
    yield equation(label("u"), ImmutableMatrix(list(names.values())))
    yield equation(label("F"), ImmutableMatrix([forms.written(-rows[i].get(ONE, zero)) for i in names]))
