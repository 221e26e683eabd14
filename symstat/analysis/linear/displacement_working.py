"""The working of the displacement method, on the frame as a person would reduce it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace

from sympy import Expr

from symstat.analysis.linear.displacement import DisplacementState, Equations
from symstat.analysis.linear.reduction import Reduction, reduce_frame
from symstat.assembly import statics
from symstat.assembly.freedoms import is_own
from symstat.assembly.structure import Structure
from symstat.core.algebra.linear import ONE, Linear
from symstat.core.errors import MethodError, listing
from symstat.elements.beam import AXIAL, END, START
from symstat.model.frame import FIXED
from symstat.model.spaces import ROT, Dof
from symstat.working import forms, layout
from symstat.working.figures import FrameDrawing, Mark
from symstat.working.scheme import sway_figures
from symstat.working.steps import Heading, Step, equation, figure, joined, label, table, text

_MOST_UNKNOWNS = 60


def working(state: DisplacementState) -> list[Step]:
    count = len(state.equations.kinematics.unknowns)
    if count > _MOST_UNKNOWNS:
        return [Heading("Solution"), text(f"With {count} unknowns, the equations are too many to print.")]
    reduction = reduce_frame(state.frame)
    equations = Equations(Structure(reduction.frame, state.structure.quadrature))
    names = {dof: forms.dof_label(dof) for dof in equations.kinematics.unknowns}
    steps = [Heading("Unknowns"), *reduced(reduction), *_unknowns(equations, names)]
    steps += [Heading("Fixed-end moments"), *fixed_end_table(equations)]
    steps += [Heading("Member equations"), *member_equations(equations, names)]
    if names:
        solved = equations.solve()
        _confirm(state, {dof: solved.unknown(dof).expr() for dof in names})
        steps += [Heading("Equilibrium"), *equilibrium_equations(equations, names)]
        steps += [
            Heading("Solution"),
            *forms.results(
                state, {name: forms.movement(dof) for dof, name in names.items() if not is_own(dof)}
            ),
            *forms.solution(state, {dof: name for dof, name in names.items() if is_own(dof)}),
        ]
    closing = "The member equations now give the end moments. Shears and axial forces follow from statics."
    return [
        *steps,
        text(closing, " Every node, and the structure as a whole, was checked to be in equilibrium."),
    ]


def reduced(reduction: Reduction) -> Iterator[Step]:
    """What was cut off and condensed."""
    for overhang in reduction.overhangs:
        node, members = overhang.load.node, listing(member.name for member in overhang.members)
        yield text(
            f"The overhang {members} is statically determinate. Its end forces on joint {node} replace it:"
        )
        for name, size in zip(
            (label("F", "x"), label("F", "y"), label("M")), overhang.load.force, strict=True
        ):
            yield from [equation(name, size)] if size != 0 else []
    if reduction.pinned:
        yield text(
            "The moment is known at the pinned ends, so the rotations ",
            *joined(label("varphi", i) for i, _ in reduction.pinned),
            " are condensed out of their members' equations.",
        )


def _confirm(state: DisplacementState, unknowns: Mapping[Dof, Expr]) -> None:
    """The reduced frame is solved anew, so make sure that the working shown leads to the results given."""
    for dof, expr in unknowns.items():
        if state.exact and state.field(expr) != state.solved.value(state.motion[dof]):
            raise MethodError(
                f"The working disagrees with the solution at node {dof[0]}, so it is not written."
            )


def _unknowns(equations: Equations, names: Mapping[Dof, Expr]) -> Iterator[Step]:
    frame = equations.structure.frame
    rigid = [member.EA is FIXED for member in frame.members]
    if any(rigid):
        yield text(
            "The members keep their length." if all(rigid) else "Members without EA keep their length."
        )
    yield from sway_figures(equations.kinematics)
    if not names:
        yield text("No joint can move or turn, so there are no unknowns.")
        return
    yield text(
        "The unknowns are " if len(names) > 1 else "The only unknown is ", *joined(names.values()), "."
    )
    if any(map(is_own, names)):
        yield text("One with two indices belongs to a member's end that slides, and follows its local axes.")
    marks = [Mark(*dof, name) for dof, name in names.items()]
    yield figure(FrameDrawing(replace(frame, loads=()), layout.drawing_values(frame), marks=marks))


def fixed_end_table(equations: Equations) -> Iterator[Step]:
    zero = equations.structure.field.zero
    rows = [
        [member.name, *(forms.written(forces[end].get(ONE, zero)) for end in (START, END))]
        for member, forces in zip(equations.structure.frame.members, equations.members, strict=True)
        if ONE in forces[START] or ONE in forces[END]
    ]
    if not rows:
        yield text("With the unknowns held at zero, no member is bent: there are no fixed-end moments.")
        return
    yield text("With the unknowns held at zero, each member's differential equation gives these end moments.")
    yield table(["Member i-j", label("Mbar", "i", "j"), label("Mbar", "j", "i")], rows)


def _force_names(equations: Equations) -> dict[tuple[int, int], Expr]:
    """The basic forces that the member equations give, by member and index."""
    return {
        (index, b): name
        for index, (i, j) in enumerate(member.nodes for member in equations.structure.frame.members)
        for b, name in ((START, label("M", i, j)), (END, label("M", j, i)), (AXIAL, label("N", j, i)))
        if equations.structure.laws[index].stiffness[b]
    }


def member_equations(equations: Equations, names: Mapping[Dof, Expr]) -> Iterator[Step]:
    yield text("Each end force is its fixed-end value plus what the movements of the member's ends call up.")
    for (index, b), name in _force_names(equations).items():
        yield equation(name, forms.linear(equations.members[index][b], names))


def equilibrium_equations(equations: Equations, names: Mapping[Dof, Expr]) -> Iterator[Step]:
    """Each equation first in the end forces, then in the unknowns."""
    structure, kinematics = equations.structure, equations.kinematics
    forces = _force_names(equations)
    one = structure.field.one
    unknown = [
        {b: Linear.of(one, (index, b)) if (index, b) in forces else Linear() for b in (AXIAL, START, END)}
        for index in range(len(structure.laws))
    ]
    residual = statics.unbalance(structure, kinematics.motion, unknown)
    for dof, name in names.items():
        if dof[1] == ROT and len(kinematics.modes[dof]) == 1:
            yield text(f"Moments at joint {dof[0]}:")
        else:
            yield text(
                "Virtual work on the movement ", name, " = 1, of the end forces less that of the loads:"
            )
        work = statics.virtual_work(kinematics.modes[dof], residual)
        yield equation(forms.linear(work, {**forces, **names}), 0)
        yield equation(forms.linear(equations.equilibrium[dof], names), 0)
