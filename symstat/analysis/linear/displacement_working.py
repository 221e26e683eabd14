"""The working of the displacement method, on the frame as a person would reduce it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from sympy import Expr

from symstat.analysis.linear.displacement import DisplacementState, Equations
from symstat.analysis.linear.reduction import Reduction, reduce_frame
from symstat.assembly import statics
from symstat.assembly.freedoms import is_own
from symstat.assembly.structure import Structure
from symstat.core.algebra.linear import ONE, Linear
from symstat.core.errors import MethodError, listing
from symstat.elements.beam import AXIAL, END, START
from symstat.model.frame import FIXED, Frame
from symstat.model.spaces import Dof
from symstat.working import forms
from symstat.working.causes import LockedState, by_cause, cause_steps
from symstat.working.scheme import marked, sliding, sway_figures
from symstat.working.steps import Heading, Step, equation, joined, label, sentence, table, text

_MOST_UNKNOWNS = 60
_CHECKED = "Every node, and the structure as a whole, was checked to be in equilibrium."


def working(state: DisplacementState) -> list[Step]:
    count = len(state.equations.kinematics.unknowns)
    if count > _MOST_UNKNOWNS:
        return [Heading("Solution"), text(f"With {count} unknowns, the equations are too many to print.")]
    if not state.frame.is_plain:
        return list(_general(state))
    reduction = reduce_frame(state.frame)
    equations = Equations(Structure(reduction.frame, state.structure.quadrature))
    names = {dof: forms.dof_label(dof) for dof in equations.kinematics.unknowns}
    steps = [Heading("Unknowns"), *reduced(reduction), *_unknowns(equations, names)]
    steps += [Heading("Fixed-end moments"), *_causes(equations, state), *fixed_end_table(equations)]
    steps += [Heading("Member equations"), *member_equations(equations, names)]
    if names:
        _confirm(state, equations)
        steps += [Heading("Equilibrium"), *equilibrium_equations(equations, names)]
        steps += [Heading("Solution"), *forms.movements(state, names)]
    closing = "The member equations now give the end moments. Shears and axial forces follow from statics."
    return [*steps, text(closing, " " + _CHECKED)]


def _general(state: DisplacementState) -> Iterator[Step]:
    """In space, on curves and on beds there is no hinged scheme, and nothing is cut off or condensed."""
    equations, frame = state.equations, state.frame
    names = {dof: forms.dof_label(dof, frame.space) for dof in equations.kinematics.unknowns}
    yield Heading("Unknowns")
    if any(member.EA is FIXED and not member.bend for member in frame.members):
        yield text("Straight members without EA keep their length.")
    yield from (*_named(frame, names), *sliding(names))
    tied = {dof: f for dof, f in equations.kinematics.motion.items() if f and dof not in names}
    if tied:
        yield text("The supports and what is rigid fix these other movements, and hold the rest at zero:")
        yield from (
            equation(forms.dof_label(d, frame.space), forms.linear(f, names)) for d, f in tied.items()
        )
    yield from (Heading("Member equations"), *member_equations(equations, names))
    if names:
        yield from (Heading("Equilibrium"), *equilibrium_equations(equations, names))
        yield from (Heading("Solution"), *forms.movements(state, names))
    yield text("The member equations and statics now give the end forces. ", _CHECKED)


def reduced(reduction: Reduction) -> Iterator[Step]:
    """What was cut off and condensed."""
    for overhang in reduction.overhangs:
        said = "The overhang {} is statically determinate. Its end forces on joint {} replace it:"
        yield sentence(said, listing(member.name for member in overhang.members), overhang.load.node)
        forces = zip((label("F", "x"), label("F", "y"), label("M")), overhang.load.force, strict=True)
        yield from (equation(name, size) for name, size in forces if size != 0)
    if reduction.pinned:
        yield sentence(
            "The moment is known at the pinned ends, so the rotations {} are condensed out of their "
            "members' equations.",
            joined(label("varphi", i) for i, _ in reduction.pinned),
        )


def _confirm(state: DisplacementState, equations: Equations) -> None:
    """The reduced frame is solved anew, so make sure that the working shown leads to the results given."""
    solved = equations.solve()
    for dof in equations.kinematics.unknowns if state.exact else ():
        if state.field(solved.unknown(dof).expr()) != state.solved.value(state.motion[dof]):
            disagrees = f"The working disagrees with the solution at node {dof[0]}"
            raise MethodError(f"{disagrees}, so it is not written.")


def _unknowns(equations: Equations, names: Mapping[Dof, Expr]) -> Iterator[Step]:
    frame = equations.structure.frame
    rigid = [member.EA is FIXED for member in frame.members]
    if any(rigid):
        yield text("The members" if all(rigid) else "Members without EA", " keep their length.")
    yield from sway_figures(equations.kinematics)
    yield from _named(frame, names)


def _named(frame: Frame, names: Mapping[Dof, Expr]) -> Iterator[Step]:
    if names:
        opening = "The unknowns are" if len(names) > 1 else "The only unknown is"
        yield from (sentence("{} {}.", opening, joined(names.values())), marked(frame, names))
    else:
        yield text("No joint can move or turn, so there are no unknowns.")


def _causes(equations: Equations, state: DisplacementState) -> Iterator[Step]:
    def lock(frame: Frame) -> LockedState:
        part = Equations(Structure(frame, equations.structure.quadrature))
        moments = {
            ",".join(nodes): forces[b][ONE]
            for member, forces in zip(frame.members, part.members, strict=True)
            for b, nodes in ((START, member.nodes), (END, member.nodes[::-1]))
            if ONE in forces[b]
        }
        return LockedState(part.kinematics, moments)

    return cause_steps(by_cause(equations.structure.frame, lock), state)


def fixed_end_table(equations: Equations) -> Iterator[Step]:
    if not equations.structure.frame.is_plain:
        return  # end moments would be only some of the fixed-end forces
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
    structure, names = equations.structure, dict[tuple[int, int], Expr]()
    for index in range(len(structure.laws)):
        labels, stiffness = forms.force_labels(structure, index), structure.law(index).stiffness
        names |= {(index, b): labels[b] for b in sorted(stiffness, key=lambda b: b == AXIAL) if stiffness[b]}
    return names


def member_equations(equations: Equations, names: Mapping[Dof, Expr]) -> Iterator[Step]:
    yield text("Each end force is its fixed-end value plus what the movements of the member's ends call up.")
    yield from forms.basic_forces(equations.structure.frame)
    for (index, b), name in _force_names(equations).items():
        yield equation(name, forms.linear(equations.members[index][b], names))


def equilibrium_equations(equations: Equations, names: Mapping[Dof, Expr]) -> Iterator[Step]:
    """Each equation first in the end forces, then in the unknowns."""
    structure, kinematics, forces = equations.structure, equations.kinematics, _force_names(equations)
    units = {key: Linear.of(structure.field.one, key) for key in forces}
    unknown = [{b: units.get((m, b), Linear()) for b in own} for m, own in enumerate(equations.members)]
    space = structure.frame.space
    residual = statics.unbalance(structure, kinematics.motion, unknown)
    for dof, name in names.items():
        if space.turns(dof[1]) and len(kinematics.modes[dof]) == 1 and not is_own(dof):
            axis = space.movements[dof[1]].removeprefix("rot")
            yield text(f"Moments {axis and f'about {axis} '}at joint {dof[0]}:")
        else:
            said = "Virtual work on the movement {} = 1, of the end forces less that of the loads:"
            yield sentence(said, name)
        work = statics.virtual_work(kinematics.modes[dof], residual)
        yield equation(forms.linear(work, dict([*forces.items(), *names.items()])), 0)
        yield equation(forms.linear(equations.equilibrium[dof], names), 0)
