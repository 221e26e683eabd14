"""A frame's unknown movements: their marks, the hinged scheme, and the displacement plan of each sway."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from sympy import Expr

from symstat.assembly.freedoms import is_own
from symstat.assembly.kinematics import Kinematics
from symstat.core.algebra.linear import ONE
from symstat.core.algebra.rational import Rat
from symstat.model.frame import FIXED, FREE, Frame
from symstat.model.spaces import ROT, SPACE, Dof
from symstat.working import layout
from symstat.working.figures import FrameDrawing, Mark
from symstat.working.forms import dof_label, linear
from symstat.working.plans import plan_drawing
from symstat.working.poles import DisplacementPlan
from symstat.working.steps import Step, equation, figure, label, sentence, text

_MOST_PLANS = 12
_MOST_IN_SPACE = 12  # marks
_MOST_DISCS = 4  # whose poles a small drawing has room for


def marked(frame: Frame, names: Mapping[Dof, Expr]) -> Step:
    """The frame with an arrow for each of these movements, unless an axonometric view lacks the room."""
    if frame.space is SPACE and len(names) > _MOST_IN_SPACE:
        return text("They are too many to mark on the drawing.")
    marks = [Mark(*dof, name) for dof, name in names.items()]
    return figure(FrameDrawing(frame, layout.drawing_values(frame), marks=marks))


def sliding(names: Mapping[Dof, Expr]) -> list[Step]:
    """What those of the movements are that belong to no node."""
    said = "{} is the movement of the sliding end {} itself, {} its member's local {}."
    ways = (("along", "x"), ("along", "y"), ("against", "z"), ("about", "x"))
    return [sentence(said, name, dof[0], *ways[dof[1]]) for dof, name in names.items() if is_own(dof)]


def hinged(frame: Frame) -> Frame:
    """The frame with a hinge at every end of a member that can bend."""
    members = tuple(m if m.EI is FIXED else replace(m, joints=(FREE, FREE)) for m in frame.members)
    supports = {node: replace(s, stiffness=(*s.stiffness[:2], FREE)) for node, s in frame.supports.items()}
    return replace(frame, members=members, supports=supports, loads=())


def imposed_movement(kinematics: Kinematics) -> dict[Dof, Rat]:
    """The translations that settlements and strains force on the scheme while its sways are held."""
    return {dof: form[ONE] for dof, form in kinematics.motion.items() if ONE in form and dof[1] != ROT}


def sway_figures(kinematics: Kinematics) -> list[Step]:
    """The scheme with its independent translations, their plans, and the chord rotations that they give."""
    frame, sways = kinematics.structure.frame, [dof for dof in kinematics.unknowns if dof[1] != ROT]
    values, scheme = layout.drawing_values(frame), hinged(frame)
    names = {dof: dof_label(dof) for dof in kinematics.unknowns}
    marks = [Mark(*dof, names[dof]) for dof in sways[:_MOST_PLANS]]
    drawings = [FrameDrawing(scheme, values, "Hinged scheme", marks=marks)]
    for dof in sways[:_MOST_PLANS]:
        plan = DisplacementPlan(kinematics.structure, kinematics.modes[dof])
        title = ("Plan for ", names[dof], " = 1")
        drawings.append(plan_drawing(plan, scheme, values, title, 0 if plan.stretches else _MOST_DISCS))
    counts = {0: "cannot move", 1: "has one independent translation"}
    freedom = counts.get(len(sways), f"has {len(sways)} independent translations")
    steps: list[Step] = [
        text(f"With hinges at its joints, the frame {freedom}."),
        *sliding(names),
        figure(*drawings, columns=min(len(drawings), layout.columns(frame, values))),
    ]
    if len(sways) > _MOST_PLANS:
        steps.append(text(f"The plans of the first {_MOST_PLANS} translations are drawn."))
    if chords := {m.nodes: psi for n, m in enumerate(frame.members) if (psi := kinematics.chord_rotation(n))}:
        steps.append(text("The plans give the rotations of the chords, counter-clockwise positive:"))
        steps += [equation(label("psi", *nodes), linear(psi, names)) for nodes, psi in chords.items()]
    return steps
