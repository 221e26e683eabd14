"""A frame's field with its assumptions, and each member's length and direction in it."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property, reduce

import sympy

from symstat.assembly.courses import course
from symstat.core.algebra import irrational
from symstat.core.algebra.field import Field
from symstat.core.algebra.formula import Condition
from symstat.core.algebra.rational import Rat
from symstat.core.algebra.tidy import factored
from symstat.core.errors import InputError
from symstat.core.text.expression import X
from symstat.elements.arch import Course
from symstat.model.frame import Frame, Member
from symstat.model.spaces import Axis, Triad, cross


class Geometry:
    """`conditions` gathers what was taken for granted, so that numbers can be checked against it later."""

    def __init__(self, frame: Frame) -> None:
        self.frame = frame
        self.field = field = Field([*frame.symbols, X], frame.signed, frame.values)
        self.conditions = field.orders.conditions
        self.conditions += [
            Condition(symbol, ">=", f"{symbol} must not be negative")
            for symbol in sorted(frame.positive, key=str)
        ]
        for ordering in frame.assume:
            with ordering.place.blame():
                excess = field(ordering.excess)
                if ordering.strict and not excess and ordering.excess.free_symbols:
                    raise InputError(f"the assumption {ordering.text} cannot hold")
                self.require(excess, f"the assumption {ordering.text} does not hold")
        self.points: dict[str, tuple[Rat, ...]] = {}
        for name, point in frame.nodes.items():
            with (frame.place / "nodes" / name).blame():
                self.points[name] = tuple(map(field, point))
        self.chords: list[Axis[Rat] | Triad[Rat]] = []
        self.courses: list[Course | None] = []
        for member in frame.members:
            with member.place.blame():
                self.chords.append(self._chord(member))
                self.courses.append(course(self, member, self.chords[-1]))

    @cached_property
    def axes(self) -> list[Axis[Rat]]:
        """The `chords` of a plane frame. In space only their lengths mean anything."""
        return [c if isinstance(c, Axis) else Axis(c.length, c.x[0], c.x[1]) for c in self.chords]

    def require(self, excess: Rat, otherwise: str) -> None:
        """Take `excess` not to be negative; raise `otherwise` if it is."""
        sign = self.field.sign(excess)
        if sign == -1:
            raise InputError(otherwise)
        if sign is None:
            self.conditions.append(Condition(factored(excess), ">=", otherwise))
            self.field.assume(excess)

    def magnitude(self, value: Rat, what: str, tie: int | None = None) -> Rat:
        """|value|, with no `Abs` in it."""
        value = self._without_abs(value, what)
        return value * self.field.orders.sign(value, what, tie)

    def _without_abs(self, value: Rat, what: str) -> Rat:
        field = self.field
        found = [generator.atom for generator in field.used(*value.parts) if generator.atom.func is sympy.Abs]
        plainly = {atom: self.magnitude(field(atom.args[0]), what, 1).expr() for atom in found}
        return field(value.expr().xreplace(plainly)) if found else value

    def root(self, square: Rat, what: str) -> Rat:
        return self._without_abs(irrational.sqrt(self.field, square), what)

    def size(self, vector: Sequence[Rat], what: str) -> Rat:
        """The length of a vector."""
        field, parts = self.field, [part for part in vector if part]
        if len(parts) < 2:
            return self.magnitude(parts[0], what) if parts else field.zero
        above = reduce(lambda a, b: a.gcd(b), (part.parts[0] for part in parts))
        self.magnitude(field.ratio(above, field.lcm(p.parts[1] for p in parts)), what)  # for the root's sign
        return self.root(field.sum(part * part for part in parts), what)

    def _chord(self, member: Member) -> Axis[Rat] | Triad[Rat]:
        what = f"the length of member {member.name}"
        ends = zip(self.points[member.i], self.points[member.j], strict=True)
        chord = [self._without_abs(end - start, what) for start, end in ends]
        if not (length := self.size(chord, what)):
            raise InputError(f"member {member.name} has zero length: its nodes are at the same point")
        x = [part / length for part in chord]
        if not member.lateral:
            return Axis(length, *x)
        what = f"the local y of member {member.name}"
        normal = cross(chord, self._up(member, chord, what))
        if not (size := self.size(normal, what)):
            raise InputError(f"{what} is not defined, since its up or its centre lies along it")
        z = [part / size for part in normal]
        return Triad(length, x, cross(z, x), z)

    def _up(self, member: Member, chord: Sequence[Rat], what: str) -> list[Rat]:
        """A vector in the local x-y plane, on the side of +y. Unless given, it suits a plane model too."""
        field, (dx, dy, dz) = self.field, chord
        if member.lateral and member.lateral.up:
            return [field(part) for part in member.lateral.up]
        if member.bend and member.bend.centre:
            inwards = [field(part) for part in member.bend.centre]
            facing = next((part for part in reversed(cross(chord, inwards)) if part), field.one)
            return [part * field.orders.sign(facing, what) for part in inwards]
        if not dx and not dz:
            return [-dy, field.zero, field.zero]
        return [field.zero, field(field.orders.sign(dx, what, 1) or 1), field.zero]
