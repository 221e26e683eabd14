"""The hinged scheme of a frame, and the displacement plan of each of its sways."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from symstat.assembly.kinematics import Kinematics
from symstat.assembly.typical import nearby
from symstat.core.algebra.linear import ONE
from symstat.core.algebra.rational import Rat
from symstat.model.frame import FIXED, FREE, Frame
from symstat.model.spaces import ROT, UX, UY, Dof
from symstat.working import layout
from symstat.working.figures import Caption, DisplacedShape, FrameDrawing, Mark
from symstat.working.forms import dof_label, linear
from symstat.working.steps import Step, equation, figure, label, text

_MOST_PLANS = 12


def hinged(frame: Frame) -> Frame:
    """The frame with a hinge at every end of a member that can bend."""
    members = tuple(m if m.EI is FIXED else replace(m, joints=(FREE, FREE)) for m in frame.members)
    supports = {node: replace(s, stiffness=(*s.stiffness[:2], FREE)) for node, s in frame.supports.items()}
    return replace(frame, members=members, supports=supports, loads=())


def sway_figures(kinematics: Kinematics) -> list[Step]:
    """The scheme with its independent translations, their plans, and the chord rotations that they give."""
    frame, sways = kinematics.structure.frame, kinematics.sways
    values, scheme = layout.drawing_values(frame), hinged(frame)
    names = {dof: dof_label(dof) for dof in kinematics.unknowns}
    marks = [Mark(*dof, names[dof]) for dof in sways[:_MOST_PLANS]]
    drawings = [FrameDrawing(scheme, values, "Hinged scheme", marks=marks)]
    plans: list[tuple[Caption, Mapping[Dof, Rat]]] = [
        (("Plan for ", names[dof], " = 1"), kinematics.modes[dof]) for dof in sways[:_MOST_PLANS]
    ]
    imposed = {dof: form[ONE] for dof, form in kinematics.motion.items() if ONE in form and dof[1] != ROT}
    if imposed:
        plans.append(("Plan for the imposed movement", imposed))
    for title, movement in plans:
        drawings.append(FrameDrawing(scheme, values, title, shape=_plan(kinematics, movement, values)))
    counts = {0: "cannot move", 1: "has one independent translation"}
    freedom = counts.get(len(sways), f"has {len(sways)} independent translations")
    steps: list[Step] = [
        text(f"With hinges at its joints, the frame {freedom}."),
        figure(*drawings, columns=min(len(drawings), layout.columns(frame, values))),
    ]
    if len(sways) > _MOST_PLANS:
        steps.append(text(f"The plans of the first {_MOST_PLANS} translations are drawn."))
    chords = {
        m.nodes: psi for index, m in enumerate(frame.members) if (psi := kinematics.chord_rotation(index))
    }
    if chords:
        steps.append(text("The plans give the rotations of the chords, counter-clockwise positive:"))
        steps += [equation(label("psi", *nodes), linear(psi, names)) for nodes, psi in chords.items()]
    return steps


def _plan(kinematics: Kinematics, movement: Mapping[Dof, Rat], values: layout.Values) -> DisplacedShape:
    structure = kinematics.structure
    if not all(structure.field.evaluate(value, values).is_finite for value in movement.values()):
        values = nearby(values)  # as for the ridge of a roof with no rise: the plan is drawn to any scale

    def number(value: Rat | None) -> float:
        return 0.0 if value is None else float(structure.field.evaluate(value, values))

    def moved(node: str) -> tuple[float, float]:
        return number(movement.get((node, UX))), number(movement.get((node, UY)))

    members = enumerate(zip(structure.frame.members, structure.axes, strict=True))
    return DisplacedShape(
        {n: [(0.0, *moved(m.i)), (number(axis.length), *moved(m.j))] for n, (m, axis) in members}
    )
