"""The freedoms of a node under their names, and the direction of a member."""

from __future__ import annotations

from collections.abc import Sequence, Sized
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
    same: tuple[tuple[str, str], ...] = ()  # names from the plane, with those that they stand for here

    def __reduce__(self) -> str:
        return "SPACE" if self.same else "PLANE"  # each stays the only one of its kind

    @property
    def freedoms(self) -> range:
        return range(len(self.movements))

    def turns(self, freedom: int) -> bool:
        return freedom >= len(self.coordinates)

    def moved(self, force: Sequence[Force], arm: Sequence[Number]) -> list[Force]:
        """A force and a couple that act at the end of an arm, as they act at its start."""
        if len(arm) == 2:
            (Fx, Fy, M), (x, y) = force, arm
            return [Fx, Fy, M + Fy * x - Fx * y]
        return [
            *force[:3],
            *(M - turning for M, turning in zip(force[3:], cross(force[:3], arm), strict=True)),
        ]

    def dimensions(self, moving: Dimension, turning: Dimension) -> list[Dimension]:
        return [turning if self.turns(freedom) else moving for freedom in self.freedoms]


PLANE = Space(("x", "y"), ("ux", "uy", "rot"), ("Fx", "Fy", "M"), ("Rx", "Ry", "Rm"))
SPACE = Space(
    ("x", "y", "z"),
    ("ux", "uy", "uz", "rotx", "roty", "rotz"),
    ("Fx", "Fy", "Fz", "Mx", "My", "Mz"),
    ("Rx", "Ry", "Rz", "Rmx", "Rmy", "Rmz"),
    (("rot", "rotz"), ("M", "Mz"), ("Rm", "Rmz")),
)
UX, UY, ROT = PLANE.freedoms


def space_of(vector: Sized) -> Space:
    """The space in which a node has so many freedoms."""
    return PLANE if len(vector) == len(PLANE.movements) else SPACE


def cross(a: Sequence[Force], b: Sequence[Number]) -> list[Force]:
    return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]


def dot(a: Sequence[Force], b: Sequence[Number]) -> Force:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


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

    def local(self, vector: Sequence[Force]) -> list[Force]:
        """A vector with a part for each freedom, in the member's axes: along it, across it and turning."""
        return [*self.to_local(vector[UX], vector[UY]), vector[ROT]]

    def total(self, local: Sequence[Force]) -> list[Force]:
        """The inverse of `local`."""
        return [*self.to_global(local[0], local[1]), local[2]]

    def shares(self, coordinate: int) -> list[Number]:
        """What a unit vector along a global axis has along the member and across it."""
        return [self.cos, -self.sin] if coordinate == UX else [self.sin, self.cos]

    def turned(self, cos: Number, sin: Number) -> Axis[Number]:
        """The axes turned counter-clockwise, as those of a tangent are from its chord's."""
        return Axis(self.length, *self.to_global(cos, sin))


@dataclass(frozen=True)
class Triad(Generic[Number]):
    """The chord of a member in space, with the unit vectors of its own axes.

    The member acts as two plane ones. The first lies in its x-y plane. The second bends about its y axis, has
    -z for its direction across, and twists where the first stretches. A `local` vector has both in turn.
    """

    length: Number
    x: Sequence[Number]
    y: Sequence[Number]
    z: Sequence[Number]

    def local(self, vector: Sequence[Force]) -> list[Force]:
        moving, turning = vector[:3], vector[3:]
        first = [dot(moving, self.x), dot(moving, self.y), dot(turning, self.z)]
        return [*first, dot(turning, self.x), -dot(moving, self.z), dot(turning, self.y)]

    def total(self, local: Sequence[Force]) -> list[Force]:
        along, across, about_z, about_x, sideways, about_y = local
        parts = ((along, across, -sideways), (about_x, about_y, about_z))
        return [dot(part, units) for part in parts for units in zip(self.x, self.y, self.z, strict=True)]

    def shares(self, coordinate: int) -> list[Number]:
        return [self.x[coordinate], self.y[coordinate], -self.z[coordinate]]

    def turned(self, cos: Number, sin: Number) -> Triad[Number]:
        x = [a * cos + b * sin for a, b in zip(self.x, self.y, strict=True)]
        return Triad(self.length, x, cross(self.z, x), self.z)
