"""A frame's field with its assumptions, and each member's length and direction in it."""

from __future__ import annotations

from dataclasses import dataclass

import sympy
from sympy import Expr

from symstat.algebra import irrational
from symstat.algebra.field import Field
from symstat.algebra.formula import Condition
from symstat.algebra.rational import Rat
from symstat.algebra.tidy import factored
from symstat.errors import InputError, OrderError
from symstat.model.frame import Frame, Member
from symstat.text.expression import X
from symstat.text.plain import plain


@dataclass(frozen=True)
class Axis:
    length: Rat
    cos: Rat
    sin: Rat

    def to_local(self, x: Rat, y: Rat) -> tuple[Rat, Rat]:
        return self.cos * x + self.sin * y, self.cos * y - self.sin * x


class Geometry:
    """`conditions` gathers what was taken for granted, so that numbers can be checked against it later."""

    def __init__(self, frame: Frame) -> None:
        self.frame = frame
        self.field = field = Field([*frame.symbols, X], frame.signed)
        self.conditions = [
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

    def definite(self, value: Rat, what: str) -> Rat:
        """A value that must hold no `Abs`: an open sign asks for `assume`."""
        for generator in self.field.used(*value.parts):
            if generator.atom.func is sympy.Abs:
                raise order_error(generator.atom.args[0], what)
        return value

    def _axis(self, member: Member) -> Axis:
        dx, dy = (
            end - start for start, end in zip(self.points[member.i], self.points[member.j], strict=True)
        )
        with member.place.blame():
            if not dx and not dy:
                raise InputError(f"member {member.name} has zero length: its nodes are at the same point")
            if dx and dy:
                length = irrational.sqrt(self.field, dx * dx + dy * dy)
            else:
                length = irrational.absolute(self.field, dx or dy)
            self.definite(length, f"the length of member {member.name}")
        return Axis(length, dx / length, dy / length)


def order_error(difference: Expr, what: str) -> OrderError:
    """The request to say whether a difference is positive."""
    terms = sympy.Add.make_args(sympy.expand(difference))
    smaller = -sympy.Add(*(term for term in terms if term.could_extract_minus_sign()))
    larger = sympy.expand(difference + smaller)
    less, more = (f'assume = ["{plain(a)} < {plain(b)}"]' for a, b in ((smaller, larger), (larger, smaller)))
    return OrderError(f"{what} depends on an order that is not known. Add {less} or {more} to the model.")
