"""Csonka and Werner's substitute half-frame: the joints of each floor folded into one."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from itertools import pairwise

from sympy import Expr, S

from symstat.core.algebra.linear import Linear
from symstat.core.errors import listing
from symstat.methods.relaxation.locked import Locked, Unsuitable
from symstat.methods.relaxation.storeys import Storeys
from symstat.methods.relaxation.system import End, MomentForms, varying
from symstat.model.frame import FIXED, FREE, Frame, Member, Support
from symstat.model.spaces import ROT, UX, Dof
from symstat.working import layout
from symstat.working.figures import FrameDrawing, Mark
from symstat.working.poles import roman
from symstat.working.steps import Step, figure, label, table, text

SHEAR = 4
"""(name, SHEAR) is the load of a storey of the half-frame: its shear times its height."""
BEAM = "b"
"""The far end of a floor's folded beams."""


@dataclass(frozen=True)
class Folded:
    system: MomentForms  # its joints are the floors, and its storeys sway freely
    floors: dict[Dof, Dof]  # the half-frame's joint for each of the frame's
    ends: dict[End, End]  # the half-frame's end for each of the frame's
    storeys: int

    def steps(self, frame: Frame) -> Iterator[Step]:
        yield text(
            "If all joints of a floor turn alike, the frame folds into a half-frame. Each of its members has "
            "the summed stiffness of those that it stands for, and its storeys sway freely. "
            f"{BEAM} marks the beams."
        )
        yield from _sketch(self, frame)
        rows = [
            [half.title, listing((f"({','.join(end)})" for end, to in self.ends.items() if to == half), 40)]
            for half in self.system.ends
        ]
        yield table(["Half-frame", "Ends of the frame"], rows)


def fold(locked: Locked, storeys: Storeys) -> Folded:
    whole, one = storeys.system, locked.field.one
    _check(locked, storeys)
    names = _floor_names(locked)
    floors = {joint: (names[joint[0]], ROT) for joint in whole.joints}
    turned = {joint: Linear.of(one, floor) for joint, floor in floors.items()}
    ends: dict[End, End] = {}
    moments: dict[End, Linear] = {}
    for end in whole.ends:
        if form := varying(whole.forms[end]).substitute(turned):
            near, far = names[end.joint], names.get(end.far, names[end.joint])
            clamped = (end.joint, ROT) not in floors and (near, ROT) in floors.values()
            ends[end] = End(near + "'" * clamped, BEAM if far == near else far)
            moments[ends[end]] = moments.get(ends[end], Linear()) + form
    upwards = sorted(moments, key=lambda end: list(names.values()).index(end.joint.strip("'")))
    forms: dict[Hashable, Linear] = {end: moments[end] for end in upwards}
    balances = {f: Linear({end: one for end in moments if end.joint == f[0]}) for f in floors.values()}
    for storey in whole.sways:
        shear = Linear.of(one, (storey[0], SHEAR))
        balances[storey] = varying(whole.equation(storey)).substitute(turned) + shear
    forms |= {movement: Linear.of(one, movement) for movement in balances}
    return Folded(MomentForms(forms, balances).freed(whole.sways), floors, ends, len(whole.sways))


def _check(locked: Locked, storeys: Storeys) -> None:
    turning = [m for columns in storeys.columns.values() for m in columns]
    for m in turning:
        name = locked.frame.members[m].name
        if not locked.structure.axes[m].sin:
            raise Unsuitable(f"beam {name} has an end that moves up and down, so its floor cannot be folded")
        if turning.count(m) > 1:
            raise Unsuitable(f"column {name} passes through more than one storey")


def _floor_names(locked: Locked) -> dict[str, str]:
    """Nodes that sway together are a floor: 0 if they do not sway, then I, II, ... from the lowest."""
    sways, names = [Linear()], {}
    for node in sorted(locked.reduction.frame.nodes, key=locked.level):
        sway = varying(locked.kinematics.motion[node, UX].substitute(locked.condensed))
        sways += [] if sway in sways else [sway]
        names[node] = roman(sways.index(sway)) or "0"
    return names


def _sketch(folded: Folded, frame: Frame) -> Iterator[Step]:
    """The half-frame with its loads, where its floors stand one above the other."""
    where = layout.points(frame, layout.drawing_values(frame))
    raised = {floor: where[joint][1] for (joint, _), (floor, _) in folded.floors.items() if floor != "0"}
    levels = {
        "0": min(y for _, y in where.values()),
        **dict(sorted(raised.items(), key=lambda item: item[1])),
    }
    if len(set(levels.values())) != folded.storeys + 1:
        return
    floors = list(levels)
    span = (max(levels.values()) - levels["0"]) / (len(floors) - 1)
    nodes: dict[str, tuple[Expr, Expr]] = {floor: (S.Zero, S(y)) for floor, y in levels.items()}
    nodes |= {f"{BEAM} {floor}": (S(span), S(levels[floor])) for floor in floors[1:]}
    members = [Member(below, floor, S.One) for below, floor in pairwise(floors)]
    members += [Member(floor, f"{BEAM} {floor}", S.One) for floor in floors[1:]]
    clamped = any(end.joint == "0" for end in folded.system.ends)
    supports = {"0": Support((FIXED, FIXED, FIXED if clamped else FREE))}
    supports |= {f"{BEAM} {floor}": Support((FREE, FIXED, FREE)) for floor in floors[1:]}
    marks = [Mark(floor, UX, -label("R", floor)) for floor in floors[1:]]
    drawing = FrameDrawing(Frame(nodes, tuple(members), supports), {}, marks=marks)
    yield figure(drawing, caption="The half-frame carries the forces of the restraints, reversed.")
