"""Lower a load on a member: to its exact `Loading`, or to its actions in floating point."""

from __future__ import annotations

import math
from collections.abc import Iterator

from sympy import Expr

from symstat.assembly.geometry import Geometry
from symstat.assembly.rounding import reach, snapped
from symstat.core.algebra.linear import Linear
from symstat.core.algebra.rational import Rat
from symstat.core.calculus.evaluation import at
from symstat.core.errors import InputError
from symstat.core.text.expression import X
from symstat.core.text.plain import readable
from symstat.elements.beam import Loading
from symstat.model.frame import FIXED, Frame, Member
from symstat.model.loads import FORCES, Action, OnMember
from symstat.model.spaces import Axis


class ExactSite:
    """A `Site` in a frame's field. What it cannot decide becomes one of the geometry's conditions."""

    def __init__(self, geometry: Geometry, index: int) -> None:
        self.geometry, self.field = geometry, geometry.field
        self.member, self.axis = geometry.frame.members[index], geometry.axes[index]

    def number(self, expr: Expr, reverse: bool = False) -> Rat:
        value = self.field(expr)
        return at(value, self.axis.length - self.field(X)) if reverse and expr.has(X) else value

    def position(self, expr: Expr) -> Rat:
        position, length = self.field(expr), self.axis.length
        position = position and snapped(position, length)
        if position:
            where, long = readable(position.expr()), readable(length.expr())
            off = f"the load at {where} is off member {self.member.name}, of length {long}"
            self.geometry.require(position, off)
            self.geometry.require(reach(position, length) - position, off)
        return position

    def magnitude(self, share: Rat) -> Rat:
        return self.geometry.magnitude(share, f"the projection of member {self.member.name}", tie=1)

    def section(self, key: str, positive: bool = False) -> Rat:
        value = self.field(getattr(self.member, key))
        if positive and self.field.sign(value) in (0, -1):
            raise InputError(f"the {key} of member {self.member.name} must be positive")
        return value


def exact_actions(geometry: Geometry, load: OnMember) -> Iterator[Action[Rat]]:
    """Those that are not zero."""
    for action in load.actions(ExactSite(geometry, load.member)):
        if action.end is not None:
            geometry.require(
                action.end - action.start, "the load ends before it starts: from must not be past to"
            )
        if (action.first or action.last) and (action.end is None or action.start != action.end):
            yield action


def passes_to_node(member: Member, effect: str, end: int) -> bool:
    """Whether what is concentrated at the very end of a member acts on its node.

    It stays on the member where a hinge, a spring or a sliding connection lies between the two.
    """
    if effect == "couples":
        return member.joints[end] is FIXED
    return ("axial" if effect == "along" else "shear") not in member.slides[end]


def on_node(geometry: Geometry, index: int, action: Action[Rat]) -> Linear:
    """The force of an action that acts on a node, by dof. Nothing for one that stays on its member."""
    member, axis, end = geometry.frame.members[index], geometry.axes[index], 1 if action.start else 0
    at_end = action.end is None and (not end or action.start == axis.length)
    if not (at_end and passes_to_node(member, action.effect, end)):
        return Linear()
    along, across, couple = (action.first * int(effect == action.effect) for effect in FORCES)
    force = (*axis.to_global(along, across), couple)
    return Linear({(member.nodes[end], freedom): size for freedom, size in enumerate(force) if size})


def lowered(geometry: Geometry, load: OnMember, quadrature: bool) -> tuple[Loading, Linear]:
    """The part of a load that acts on its member, and the forces that it puts on nodes."""
    loading, on_nodes = Loading(), Linear()
    for action in exact_actions(geometry, load):
        if forces := on_node(geometry, load.member, action):
            on_nodes += forces
        else:
            loading += Loading.of(action, geometry.axes[load.member].length, quadrature)
    return loading, on_nodes


class FloatSite:
    """A `Site` in floats, for loads that a linear solver has accepted. What varies stays an expression."""

    def __init__(self, frame: Frame, index: int) -> None:
        dx, dy = map(float, frame.chord(index))
        length = math.hypot(dx, dy)
        self.member, self.axis = frame.members[index], Axis(length, dx / length, dy / length)

    def number(self, expr: Expr, reverse: bool = False) -> Expr | float:
        if expr.is_number:
            return float(expr)
        return expr.xreplace({X: self.axis.length - X}) if reverse else expr

    def position(self, expr: Expr) -> float:
        return min(max(float(expr), 0.0), self.axis.length)  # rounding may pass an end

    def magnitude(self, share: float) -> float:
        return abs(share)

    def section(self, key: str, positive: bool = False) -> Expr | float:
        return self.number(getattr(self.member, key))


def float_actions(frame: Frame, load: OnMember) -> Iterator[Action[Expr]]:
    """Those that are not zero."""
    for action in load.actions(FloatSite(frame, load.member)):
        if (action.first != 0 or action.last != 0) and action.start != action.end:
            yield action
