"""The course of a curved member in a frame's field, from its rise or its centre."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Protocol

import sympy

from symstat.core.algebra.rational import Fractions, Rat
from symstat.core.algebra.tidy import factored
from symstat.core.calculus.arcs import adjoin_arc
from symstat.core.errors import InputError
from symstat.core.text.expression import X
from symstat.elements.arch import Course
from symstat.model.members import Member
from symstat.model.spaces import Axis, Triad, dot

_ROUNDED = 2e-3  # of the chord: so far may a typed centre lie beside the line that halves it


class Assumptions(Protocol):
    """What a `Geometry` does with signs."""

    @property
    def field(self) -> Fractions: ...

    def require(self, excess: Rat, otherwise: str) -> None: ...

    def root(self, square: Rat, what: str) -> Rat: ...


def course(geometry: Assumptions, member: Member, axis: Axis[Rat] | Triad[Rat]) -> Course | None:
    field, bend, L = geometry.field, member.bend, axis.length
    if bend is None:
        return None
    if bend.centre:
        side, below = _centred(geometry, member, axis, [field(part) for part in bend.centre])
        return _circle(geometry, L, side, below)
    rise = field(bend.rise)
    if not rise:
        raise InputError(f"member {member.name} has no rise. Leave its {bend.shape} out to make it straight")
    if bend.shape == "parabola":
        assert isinstance(axis, Axis)  # the reader refuses one in space
        if not axis.cos:
            raise InputError(f"the chord of member {member.name} is vertical, and so is its parabola's axis")
        return _parabola(axis, rise, field.orders.sign(axis.cos, f"the span of member {member.name}"))
    side = field.orders.sign(rise, f"the side to which member {member.name} bulges")
    rise *= side
    geometry.require(L / 2 - rise, f"the rise of member {member.name} is more than half its chord. Divide it")
    return _circle(geometry, L, side, (L * L / 4 - rise * rise) / (2 * rise))


def _centred(
    geometry: Assumptions, member: Member, axis: Axis[Rat] | Triad[Rat], centre: Sequence[Rat]
) -> tuple[int, Rat]:
    """The side of local y that the arc is on, and how far its centre lies on the other."""
    field = geometry.field
    along, across = (
        axis.to_local(*centre) if isinstance(axis, Axis) else (dot(centre, e) for e in (axis.x, axis.y))
    )
    beside = field.evaluate(along / axis.length, field.orders.values) - sympy.S.Half
    if along * 2 != axis.length and not (beside.is_number and abs(beside) < _ROUNDED):
        raise InputError(f"the nodes of member {member.name} are not equally far from its centre")
    if not across:
        raise InputError(
            f"member {member.name} is half a circle, on either side. Give its rise, not its centre"
        )
    side = field.orders.sign(-across, f"the side to which member {member.name} bulges")
    return side, -across * side


def _circle(geometry: Assumptions, L: Rat, side: int, below: Rat) -> Course:
    field = geometry.field
    radius, from_middle = geometry.root(below * below + L * L / 4, "the radius"), field(X) - L / 2
    _name_angle(geometry, L / (2 * radius))
    angle = sympy.asin(factored(from_middle / radius))
    height = adjoin_arc(radius * radius - from_middle * from_middle, L / 2, angle, field.one, below)
    tangent = Axis(L, height / radius, -from_middle * side / radius)
    return Course((field.zero, (height - below) * side), tangent, radius / height, radius * side)


def _name_angle(geometry: Assumptions, sine: Rat) -> None:
    """Where the model gives the arc's angle or half of it, let the results have that and no arcsine."""
    field = geometry.field
    angles = {g.atom.args[0] for g in field.generators if g.atom.func in (sympy.sin, sympy.cos)}
    cosine = 1 - 2 * sine * sine
    candidates = [*angles, *(2 * a for a in angles), *(sympy.pi - k * a for a in angles for k in (1, 2))]
    for whole in sympy.ordered(angle for angle in candidates if not angle.has(X)):
        at_values = whole.xreplace(field.orders.values)
        possible = not at_values.is_number or 0 < at_values.evalf() <= sympy.pi.evalf()
        if possible and field(sympy.cos(whole)) == cosine:
            for margin in (field(whole), field(sympy.pi - whole)):
                geometry.require(margin, "the angle of an arc must lie between 0 and pi")
            field.arcsines.append((sine, field(whole) / 2))
            return


def _parabola(axis: Axis[Rat], rise: Rat, sense: int) -> Course:
    """Each point lies straight above that of the chord. `sense` is 1 if that runs to the right."""
    field, L = rise.field, axis.length
    share = field(X) / L
    offset = axis.to_local(field.zero, 4 * rise * share * (1 - share))
    ahead, above = axis.to_local(field.zero, 4 * rise * (1 - 2 * share) / L)
    slope = (axis.sin + 4 * rise * (1 - 2 * share) / L) / axis.cos
    rate = adjoin_arc(
        (1 + ahead) ** 2 + above**2, L / 2, sympy.asinh(factored(slope)), -8 * sense * rise / L**2
    )
    return Course(offset, Axis(L, (1 + ahead) / rate, above / rate), rate)
