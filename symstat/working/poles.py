"""A small movement of a mechanism as rigid discs, each turning about its pole.

A disc that turns by psi, while its point at the origin moves by (u, v), leaves the point (-v, u)/psi in
place. That is its pole. The relative pole of two discs is that of the difference of their movements.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

from symstat.assembly.structure import Structure
from symstat.core.algebra.rational import Rat
from symstat.core.limits import checkpoint
from symstat.model.spaces import Dof

_NUMERALS = {"C": 100, "XC": 90, "L": 50, "XL": 40, "X": 10, "IX": 9, "V": 5, "IV": 4, "I": 1}


def roman(count: int) -> str:
    for letters, size in _NUMERALS.items():
        if count >= size:
            return letters + roman(count - size)
    return ""


class Pole(NamedTuple):
    """A point; or, `at_infinity`, the direction in which it lies, square to a translation."""

    x: Rat
    y: Rat
    at_infinity: bool = False


class RigidMovement(NamedTuple):
    u: Rat  # of the point at the origin
    v: Rat
    turn: Rat  # counter-clockwise

    @property
    def pole(self) -> Pole:
        if self.turn:
            return Pole(-self.v / self.turn, self.u / self.turn)
        return Pole(-self.v, self.u, at_infinity=True)

    def less(self, other: RigidMovement) -> RigidMovement:
        return RigidMovement(*(mine - theirs for mine, theirs in zip(self, other, strict=True)))


class DiscPart(NamedTuple):
    """A member, or one of the two parts of a member that changes its length and so is cut by a slide."""

    member: int
    nodes: tuple[str, ...]  # both of the member's, or the one at which the part lies

    def touches(self, other: DiscPart) -> bool:
        return self.member == other.member or not set(self.nodes).isdisjoint(other.nodes)


@dataclass(frozen=True)
class Disc:
    name: str
    links: list[DiscPart]
    movement: RigidMovement


class DisplacementPlan:
    """The plan of a `movement` of the dofs, in which every member stays straight.

    All that moves alike is one of the `discs`. What stands still is in none.
    """

    def __init__(self, structure: Structure, movement: Mapping[Dof, Rat]) -> None:
        self.structure, self.movement = structure, movement
        self.ends = [(self._moved(m, 0), self._moved(m, 1)) for m in range(len(structure.axes))]
        """How far the two ends of each member move, along x and y."""
        self.stretches: dict[int, Rat] = {}
        """The elongations of the members that do not keep their length."""
        self.discs: list[Disc] = []
        for index in range(len(self.ends)):
            checkpoint("finding the poles")
            for link, rigid in self._links(index):
                if disc := next((disc for disc in self.discs if not any(disc.movement.less(rigid))), None):
                    disc.links.append(link)
                elif any(rigid):
                    self.discs.append(Disc(roman(len(self.discs) + 1), [link], rigid))

    def poles(self) -> dict[str, Pole]:
        """By name: that of each disc, "(I)", then the relative ones of discs that are joined, "(I,II)"."""
        found = {f"({disc.name})": disc.movement.pole for disc in self.discs}
        for first, second in combinations(self.discs, 2):
            if any(link.touches(other) for link in first.links for other in second.links):
                found[f"({first.name},{second.name})"] = first.movement.less(second.movement).pole
        return found

    def _value(self, form: Mapping[Dof, Rat]) -> Rat:
        return self.structure.field.dot((c, self.movement[d]) for d, c in form.items() if d in self.movement)

    def _moved(self, index: int, end: int) -> tuple[Rat, Rat]:
        """An end that slides does not stay with its node."""
        ux, uy = self.structure.axes[index].to_global(*self.structure.in_plane(index).end(end))
        return self._value(ux), self._value(uy)

    def _links(self, index: int) -> Iterator[tuple[DiscPart, RigidMovement]]:
        nodes = self.structure.frame.members[index].nodes
        stretch, turn = map(self._value, self.structure.chord(index))
        if stretch:
            self.stretches[index] = stretch
        for end in (0, 1) if stretch else (0,):
            (x, y), (ux, uy) = self.structure.geometry.points[nodes[end]], self.ends[index][end]
            link = DiscPart(index, (nodes[end],) if stretch else nodes)
            yield link, RigidMovement(ux + turn * y, uy - turn * x, turn)
