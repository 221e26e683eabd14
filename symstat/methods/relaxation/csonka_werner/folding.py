"""Csonka and Werner's substitute half-frame: the joints of each floor folded into one."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from symstat.core.algebra.linear import Linear
from symstat.methods.relaxation.locked import Locked, Unsuitable
from symstat.methods.relaxation.numbers import number
from symstat.methods.relaxation.storeys import Storeys
from symstat.methods.relaxation.system import End, System, varying
from symstat.model.spaces import ROT, UX, Dof

SHEAR = 4
"""(name, SHEAR) is the load of a storey of the half-frame: its shear times its height."""
BEAM = "b"
"""The far end of a floor's folded beams."""

_NUMERALS = (
    ("C", 100),
    ("XC", 90),
    ("L", 50),
    ("XL", 40),
    ("X", 10),
    ("IX", 9),
    ("V", 5),
    ("IV", 4),
    ("I", 1),
)


@dataclass(frozen=True)
class Folded:
    system: System  # its joints are the floors, and its storeys sway freely
    floors: dict[Dof, Dof]  # the half-frame's joint for each of the frame's
    ends: dict[End, End]  # the half-frame's end for each of the frame's


def fold(locked: Locked, storeys: Storeys) -> Folded:
    whole, one = storeys.system, locked.field.one
    _check(locked, storeys)
    names = _floor_names(locked)
    floors = {joint: (names[joint[0]], ROT) for joint in whole.joints}
    turned = {joint: Linear.of(one, floor) for joint, floor in floors.items()}
    ends: dict[End, End] = {}
    forms: dict[Any, Linear] = {}
    for end in whole.ends:
        if form := varying(whole.forms[end]).substitute(turned):
            near, far = names[end.joint], names.get(end.far, names[end.joint])
            clamped = (end.joint, ROT) not in floors and (near, ROT) in floors.values()
            ends[end] = End(near + "'" * clamped, BEAM if far == near else far)
            forms[ends[end]] = forms.get(ends[end], Linear()) + form
    forms = dict(sorted(forms.items(), key=lambda item: list(names.values()).index(item[0].joint.strip("'"))))
    balances = {
        floor: Linear({end: one for end in ends.values() if end.joint == floor[0]})
        for floor in floors.values()
    }
    for storey in whole.sways:
        balances[storey] = varying(whole.equation(storey)).substitute(turned) + Linear.of(
            one, (storey[0], SHEAR)
        )
    forms |= {movement: Linear.of(one, movement) for movement in balances}
    return Folded(System(forms, balances).freed(whole.sways), floors, ends)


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
    points, values = locked.structure.geometry.points, locked.frame.values
    sways, names = [Linear()], {}
    for node in sorted(locked.reduction.frame.nodes, key=lambda node: number(points[node][1], values)):
        sway = varying(locked.kinematics.motion[node, UX].substitute(locked.condensed))
        sways += [] if sway in sways else [sway]
        names[node] = _roman(sways.index(sway)) or "0"
    return names


def _roman(count: int) -> str:
    for letters, size in _NUMERALS:
        if count >= size:
            return letters + _roman(count - size)
    return ""
