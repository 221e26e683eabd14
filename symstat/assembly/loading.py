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
from symstat.core.errors import InputError, MechanismError
from symstat.core.text.expression import X
from symstat.core.text.plain import readable
from symstat.elements.arch import Course
from symstat.elements.beam import Loading, intensity
from symstat.model.frame import FIXED, Frame, Member
from symstat.model.loads import FORCES, LATERAL, Action, OnMember, SpreadLoad, plane_of
from symstat.model.spaces import SPACE, Axis


class ExactSite:
    """A `Site` in a frame's field. What it cannot decide becomes one of the geometry's conditions."""

    def __init__(self, geometry: Geometry, index: int, sense: int = 1) -> None:
        """`sense` is the sign of a curved member's projection, on the stretch that is lowered."""
        self.geometry, self.field, self.sense = geometry, geometry.field, sense
        self.member, self.course = geometry.frame.members[index], geometry.courses[index]
        chord, course = geometry.chords[index], self.course
        self.axis = chord.turned(course.tangent.cos, course.tangent.sin) if course else chord

    @property
    def run(self) -> Rat:
        return self.course.run if self.course else self.axis.length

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

    def projection(self, coordinate: int) -> Rat:
        what = f"the projection of member {self.member.name}"
        along, *across = self.axis.shares(coordinate)
        if self.course and any(across[1:]):
            if along or across[0]:
                raise InputError(f"{what} has no closed form, since its plane is oblique to the load")
            return self.field.one
        if self.course:
            return across[0] * self.sense
        if len(across) == 1:
            return self.geometry.magnitude(self.axis.shares(1 - coordinate)[0], what, tie=1)
        return self.geometry.root(1 - along * along, what)

    def section(self, key: str, positive: bool = False) -> Rat:
        value = self.field(getattr(self.member, key))
        if positive and self.field.sign(value) in (0, -1):
            raise InputError(f"the {key} of member {self.member.name} must be positive")
        return value


def exact_actions(geometry: Geometry, load: OnMember) -> Iterator[Action[Rat]]:
    """Those that are not zero. On a curved member they are per length of its chord, and in its axes."""
    course = geometry.courses[load.member]
    for sense, stretch in _one_sided(geometry, load):
        for action in load.actions(ExactSite(geometry, load.member, sense)):
            if action.end is not None:
                otherwise = "the load ends before it starts: from must not be past to"
                geometry.require(action.end - action.start, otherwise)
            if (action.first or action.last) and (action.end is None or action.start != action.end):
                for part in _clipped(
                    action, stretch, f"which side of its crown the {load.title(geometry.frame.members)} is on"
                ):
                    yield from _in_chord_axes(part, course) if course else [part]


def _one_sided(geometry: Geometry, load: OnMember) -> list[tuple[int, tuple[Rat, Rat] | None]]:
    """A projected load on a curve has two stretches, if the curve turns back across its direction."""
    course, chord, field = geometry.courses[load.member], geometry.chords[load.member], geometry.field
    if not (course and isinstance(load, SpreadLoad) and load.projected):
        return [(1, None)]
    along, across, *_ = chord.shares(SPACE.coordinates.index(load.kind.effect))
    L, share = chord.length, course.tangent.to_local(along, across)[1]
    what = f"the projection of member {geometry.frame.members[load.member].name}"
    first, last = (field.orders.sign(at(share, x), what, 1) for x in (field.zero, L))
    if first * last >= 0:
        return [(first or last or field.orders.sign(at(share, L / 2), what), None)]
    crown = course.parallel(along, across)
    return [(first, (field.zero, crown)), (last, (crown, L))]


def _clipped(action: Action[Rat], stretch: tuple[Rat, Rat] | None, what: str) -> list[Action[Rat]]:
    if stretch is None or action.end is None:
        return [action]
    (low, high), orders = stretch, action.start.field.orders
    start = action.start if not low or orders.sign(action.start - low, what, 1) > 0 else low
    end = action.end if orders.sign(high - action.end, what, 1) >= 0 else high
    ((_, q), *_) = intensity(action, action.end).terms
    return [Action(action.effect, start, end, q, q)] if orders.sign(end - start, what, -1) > 0 else []


def _in_chord_axes(action: Action[Rat], course: Course) -> Iterator[Action[Rat]]:
    tangent, rate = course.tangent, course.rate if action.end is not None else course.rate.field.one
    shares = {action.effect: rate}
    for first, second in (("along", "across"), ("torque", "side_couples")):
        if action.effect in (first, second):
            unit = (tangent.cos, tangent.sin) if action.effect == first else (-tangent.sin, tangent.cos)
            shares = {first: unit[0] * rate, second: unit[1] * rate}
    for effect, share in shares.items():
        yield from _times(action, effect, share)


def _times(action: Action[Rat], effect: str, share: Rat) -> list[Action[Rat]]:
    first, last = action.first * share, action.last * share
    if action.end is None:
        first = last = at(first, action.start)
    return [Action(effect, action.start, action.end, first, last)] if first or last else []


def _moved_to_chord(action: Action[Rat], course: Course) -> list[Action[Rat]]:
    """The couples that a force on a curve has about the chord."""
    ahead, above = course.offset
    arms = {
        "along": {"couples": -above},
        "across": {"couples": ahead},
        "sideways": {"torque": -above, "side_couples": ahead},
    }
    return [
        part for effect, arm in arms.get(action.effect, {}).items() for part in _times(action, effect, arm)
    ]


def passes_to_node(member: Member, effect: str, end: int) -> bool:
    """Whether what is concentrated at the very end of a member acts on its node.

    It stays on the member where a hinge, a spring or a sliding connection lies between the two.
    """
    plane, effect = plane_of(effect)
    return (
        member.joints[end] is FIXED
        if effect == "couples"
        else not member.own(end, plane)[FORCES.index(effect)]
    )


def on_node(geometry: Geometry, index: int, action: Action[Rat]) -> Linear:
    """The force of an action that acts on a node, by dof. Nothing for one that stays on its member."""
    member, axis, end = geometry.frame.members[index], geometry.chords[index], 1 if action.start else 0
    at_end = action.end is None and (not end or action.start == axis.length)
    if not (at_end and passes_to_node(member, action.effect, end)):
        return Linear()
    effects = (FORCES + LATERAL)[: 3 * len(member.planes)]
    force = axis.total([action.first * int(effect == action.effect) for effect in effects])
    return Linear({(member.nodes[end], freedom): size for freedom, size in enumerate(force) if size})


def lowered(geometry: Geometry, load: OnMember, quadrature: bool) -> tuple[list[Loading], Linear]:
    """The part of a load that acts on each plane of its member, and the forces that it puts on nodes."""
    member, course = geometry.frame.members[load.member], geometry.courses[load.member]
    loadings, on_nodes = [Loading() for _ in member.planes], Linear()
    for action in exact_actions(geometry, load):
        if forces := on_node(geometry, load.member, action):
            on_nodes += forces
            continue
        for part in (action, *(_moved_to_chord(action, course) if course else ())):
            if part.effect == "torque" and member.spins:
                raise MechanismError(
                    f"the structure is a mechanism: member {member.name} spins under its torque"
                )
            plane, effect = plane_of(part.effect)
            loadings[plane] += Loading.of(
                part._replace(effect=effect), geometry.chords[load.member].length, quadrature
            )
    return loadings, on_nodes


class FloatSite:
    """A `Site` in floats, for loads that a linear solver has accepted. What varies stays an expression."""

    def __init__(self, frame: Frame, index: int) -> None:
        dx, dy = map(float, frame.chord(index))
        length = math.hypot(dx, dy)
        self.member, self.axis = frame.members[index], Axis(length, dx / length, dy / length)
        self.run = length

    def number(self, expr: Expr, reverse: bool = False) -> Expr | float:
        if expr.is_number:
            return float(expr)
        return expr.xreplace({X: self.axis.length - X}) if reverse else expr

    def position(self, expr: Expr) -> float:
        return min(max(float(expr), 0.0), self.axis.length)  # rounding may pass an end

    def projection(self, coordinate: int) -> float:
        return abs(self.axis.shares(coordinate)[1])

    def section(self, key: str, positive: bool = False) -> Expr | float:
        return self.number(getattr(self.member, key))


def float_actions(frame: Frame, load: OnMember) -> Iterator[Action[Expr]]:
    """Those that are not zero."""
    for action in load.actions(FloatSite(frame, load.member)):
        if (action.first != 0 or action.last != 0) and action.start != action.end:
            yield action
