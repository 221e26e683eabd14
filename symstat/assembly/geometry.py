"""A frame's field with its assumptions, and each member's length and direction in it."""

from __future__ import annotations

import sympy

from symstat.core.algebra import irrational
from symstat.core.algebra.field import Field
from symstat.core.algebra.formula import Condition
from symstat.core.algebra.rational import Rat
from symstat.core.algebra.tidy import factored
from symstat.core.errors import InputError
from symstat.core.text.expression import X
from symstat.model.frame import Frame, Member
from symstat.model.spaces import Axis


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
        self.points: dict[str, tuple[Rat, Rat]] = {}
        for name, (x, y) in frame.nodes.items():
            with (frame.place / "nodes" / name).blame():
                self.points[name] = field(x), field(y)
        self.axes = [self._axis(member) for member in frame.members]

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

    def _axis(self, member: Member) -> Axis[Rat]:
        what = f"the length of member {member.name}"
        with member.place.blame():
            dx, dy = (
                self._without_abs(end - start, what)
                for start, end in zip(self.points[member.i], self.points[member.j], strict=True)
            )
            if not dx and not dy:
                raise InputError(f"member {member.name} has zero length: its nodes are at the same point")
            if dx and dy:
                common = self.field.ratio(
                    dx.parts[0].gcd(dy.parts[0]), self.field.lcm((dx.parts[1], dy.parts[1]))
                )
                self.magnitude(common, what)  # the root then finds its sign known
                length = self._without_abs(irrational.sqrt(self.field, dx * dx + dy * dy), what)
            else:
                length = self.magnitude(dx or dy, what)
        return Axis(length, dx / length, dy / length)
