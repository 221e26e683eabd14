"""The general matrix method: every freedom of every node, and K u = F assembled from the members.

A rigid member or a turned support has no finite stiffness. Each adds its constraint as an equation and
the force in it as an unknown (a Lagrange multiplier).
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from sympy import Expr, ImmutableMatrix

from symstat.analysis.linear.displacement import solve_stable
from symstat.assembly import statics
from symstat.assembly.kinematics import Kinematics
from symstat.assembly.structure import Structure
from symstat.core.algebra.formula import Formula
from symstat.core.algebra.linear import ONE, Key, Linear
from symstat.core.algebra.rational import Rat
from symstat.elements.beam import AXIAL
from symstat.model.frame import Frame
from symstat.model.quantity import Quantity
from symstat.model.spaces import SPACE, Dof
from symstat.results.base import Options
from symstat.results.state import State
from symstat.working import forms
from symstat.working.scheme import marked, sliding
from symstat.working.steps import Heading, Step, equation, joined, label, sentence, text

_MOST_UNKNOWNS = 60
_MOST_MATRICES = 12
_WIDEST_MATRIX = 8


def member_matrix(structure: Structure, index: int) -> dict[Dof, Linear]:
    """The rows of a member's stiffness matrix in global axes, by dof.

    The constant term of a row is the end force that the basic forces of the fixed member give.
    """
    deformations, law = structure.deformations(index), structure.law(index)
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
        rows = statics.unbalance(structure, motion, statics.elastic_forces(structure, motion))
        system: dict[Dof | int, Linear] = dict(rows.items())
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
        solved = solve_stable(structure, self.system, motion)
        carried = {key: Linear.of(structure.field.one, key) for key in system if isinstance(key, int)}
        elastic = statics.elastic_forces(structure, motion)
        forces, notes = statics.with_constraints(kinematics, elastic, carried)
        super().__init__(structure, motion, forces, solved, notes)


def solve(frame: Frame, options: Options | None = None) -> StiffnessState:
    return StiffnessState(Structure(frame, bool(options and options.quadrature)))


def working(state: StiffnessState) -> list[Step]:
    if (count := len(state.system)) > _MOST_UNKNOWNS:
        return [Heading("Solution"), text(f"With {count} unknowns, the equations are too many to print.")]
    space = state.frame.space
    dofs = {key: forms.dof_label(key, space) for key in state.system if not isinstance(key, int)}
    multipliers = [key for key in state.system if isinstance(key, int)]
    names: dict[Dof | int, Expr] = dict(dofs.items())
    names |= {key: label("lambda", number) for number, key in enumerate(multipliers, 1)}
    free = sentence("The free displacements are {}.", joined(dofs.values()))
    steps = [Heading("Unknowns"), marked(state.frame, dofs), free if dofs else text("No node can move.")]
    steps += sliding(dofs)
    for key in multipliers:
        index, kept = state.kinematics.constraints[key].member, forms.linear(state.system[key], names)
        what = "a turned support" if index is None else f"the rigid member {state.frame.members[index].name}"
        steps.append(sentence("{} is the force with which {} keeps {} = 0.", names[key], what, kept))
    steps += [Heading("Member equations"), *_members(state)]
    if names:
        known = {name: forms.movement(dof, space) for dof, name in dofs.items()}
        known |= {names[key]: force for key in multipliers if (force := _axial_force(state, key))}
        others = {name: key for key, name in names.items() if name not in known}
        sizes = [Formula(name.name, state.write(state.solved.unknown(key))) for name, key in others.items()]
        steps += [Heading("Equilibrium"), *_system(state, names)]
        steps += [Heading("Solution"), *forms.results(state, known), *forms.named(others, sizes, state)]
    closing = text("The member equations now give the end forces, which were checked to be in equilibrium.")
    return [*steps, closing]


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
    space = state.frame.space
    if space is SPACE:
        yield text("The rows and columns of the freedoms that are held at zero are left out.")
    for index, member in enumerate(state.frame.members[:_MOST_MATRICES]):
        rows = member_matrix(state.structure, index)
        if space is SPACE:
            rows = {dof: row for dof, row in rows.items() if state.motion.get(dof)}
        if not rows:
            continue
        yield sentence("Member {}, for {}:", member.name, joined(forms.dof_label(d, space) for d in rows))
        matrix, half = _matrix(rows, zero), len(rows) // 2
        if space is SPACE and len(rows) > _WIDEST_MATRIX:
            left, right = label("K'", *member.nodes), label("K''", *member.nodes)
            yield sentence(
                "{} holds the first {} columns of its matrix, and {} the rest.", left, str(half), right
            )
            yield from (equation(left, matrix[:, :half]), equation(right, matrix[:, half:]))
        else:
            yield equation(label("K", *member.nodes), matrix)
        handed = state.structure.handed_on(index)
        fixed = [row.get(ONE, zero) - handed.get(dof, zero) for dof, row in rows.items()]
        if any(fixed):
            yield equation(label("fbar", *member.nodes), ImmutableMatrix(list(map(forms.written, fixed))))
    if len(state.frame.members) > _MOST_MATRICES:
        yield text("The other members' matrices are formed in the same way.")


def _system(state: StiffnessState, names: Mapping[Dof | int, Expr]) -> Iterator[Step]:
    zero, (K, u, F) = state.field.zero, map(label, "KuF")
    rows = {key: state.system[key] for key in names}
    yield sentence("Adding up the members, the springs and the loads at the nodes gives {}{} = {}:", K, u, F)
    if len(names) > _WIDEST_MATRIX:
        yield from (equation(forms.linear(row, names), 0) for row in rows.values())
        return
    yield equation(K, _matrix(rows, zero))
    yield equation(u, ImmutableMatrix(list(names.values())))
    yield equation(F, ImmutableMatrix([forms.written(-row.get(ONE, zero)) for row in rows.values()]))


def _matrix(rows: Mapping[Key, Linear], zero: Rat) -> ImmutableMatrix:
    return ImmutableMatrix([[forms.written(row.get(key, zero)) for key in rows] for row in rows.values()])
