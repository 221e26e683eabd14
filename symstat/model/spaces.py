"""The freedoms of a node under their names, and the direction of a member."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from sympy import Expr

Number = TypeVar("Number", bound=Expr)
"""Whatever has arithmetic: an expression, a fraction, a draft, a float or an array of floats."""
Force = TypeVar("Force", bound=Expr)
"""Whatever such a number multiplies, as a linear form or a function along a member."""

Dimension = tuple[int, int]
"""The powers of force and length."""
PURE, LENGTH, FORCE, MOMENT = (0, 0), (0, 1), (1, 0), (1, 1)


@dataclass(frozen=True)
class Space:
    """A freedom of a node is an index into each tuple. The translations come first, one for a coordinate."""

    coordinates: tuple[str, ...]
    movements: tuple[str, ...]
    forces: tuple[str, ...]
    reactions: tuple[str, ...]

    @property
    def freedoms(self) -> range:
        return range(len(self.movements))

    def turns(self, freedom: int) -> bool:
        return freedom >= len(self.coordinates)

    def moved(self, force: Sequence[Force], arm: Sequence[Number]) -> list[Force]:
        """A force and a couple that act at the end of an arm, as they act at its start."""
        (Fx, Fy, M), (x, y) = force, arm
        return [Fx, Fy, M + Fy * x - Fx * y]


PLANE = Space(("x", "y"), ("ux", "uy", "rot"), ("Fx", "Fy", "M"), ("Rx", "Ry", "Rm"))
UX, UY, ROT = PLANE.freedoms

Dof = tuple[str, int]
"""A node and one of its freedoms. A member's end that slides has freedoms of its own: see `Member.own`."""


@dataclass(frozen=True)
class Axis(Generic[Number]):
    """The chord of a member in the plane."""

    length: Number
    cos: Number
    sin: Number

    def to_local(self, x: Force, y: Force) -> tuple[Force, Force]:
        return x * self.cos + y * self.sin, y * self.cos - x * self.sin

    def to_global(self, along: Force, across: Force) -> tuple[Force, Force]:
        return along * self.cos - across * self.sin, along * self.sin + across * self.cos
