"""A member in space: two plane ones on the same chord, as `Triad` says. The second's basic forces follow."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from symstat.core.algebra.linear import ONE, Linear
from symstat.core.algebra.rational import Rat
from symstat.core.calculus.brackets import Brackets
from symstat.elements.element import Basic, Element, Law, Motion
from symstat.elements.straight import Straight
from symstat.model.quantity import ALONG, LATERAL_ALONG, LATERAL_FORCES
from symstat.model.spaces import Dof

TORSION, SIDE_START, SIDE_END = range(3, 6)


def _shifted(form: Linear) -> Linear:
    return Linear({key if key == ONE else key + TORSION: c for key, c in form.items()})


def _second(basic: Basic) -> Basic:
    return {b - TORSION: basic[b] for b in (TORSION, SIDE_START, SIDE_END)}


@dataclass(frozen=True)
class Pair:
    """The `Law` of both planes. A member that `spins` carries no torsion."""

    first: Law
    second: Law
    spins: bool

    @property
    def basics(self) -> range:
        return range(6)

    @property
    def carried(self) -> list[int]:
        return self.first.carried + [b + TORSION for b in self.second.carried if b or not self.spins]

    @cached_property
    def stiffness(self) -> dict[int, Linear]:
        second = {b + TORSION: _shifted(form) for b, form in self.second.stiffness.items()}
        return self.first.stiffness | second | ({TORSION: Linear()} if self.spins else {})

    @property
    def constraints(self) -> list[Linear]:
        second = map(_shifted, self.second.constraints)
        return self.first.constraints + [form for form in second if not (self.spins and TORSION in form)]

    def deformation(self, index: int) -> Linear:
        return (
            self.first.deformation(index)
            if index < TORSION
            else _shifted(self.second.deformation(index - TORSION))
        )

    def between_nodes(self, index: int) -> Linear:
        return (
            self.first.between_nodes(index)
            if index < TORSION
            else _shifted(self.second.between_nodes(index - TORSION))
        )

    def twin(self) -> Pair:
        return Pair(self.first.twin(), self.second.twin(), self.spins)


@dataclass(frozen=True)
class Spatial(Element):
    first: Straight
    second: Straight

    @property
    def law(self) -> Pair:
        return Pair(self.first.law, self.second.law, self.first.member.spins)

    @property
    def dofs(self) -> list[Dof]:
        return self.first.dofs

    @property
    def names(self) -> list[tuple[str, str, str]]:
        i, j = self.first.member.nodes
        return [("N", j, i), ("Mz", i, j), ("Mz", j, i), ("T", j, i), ("My", i, j), ("My", j, i)]

    def deformations(self) -> dict[int, Linear]:
        both = self.first.deformations() | {b + TORSION: f for b, f in self.second.deformations().items()}
        return {b: both[b] for b in self.law.carried}

    def handed_on(self) -> Linear:
        return self.first.handed_on() + self.second.handed_on()

    def resultant(self, basic: Basic) -> list[Linear]:
        parts = zip(self.first.resultant(basic), self.second.resultant(_second(basic)), strict=True)
        return [first + second for first, second in parts]

    def end_forces(self, end: int, basic: Basic) -> dict[str, Linear]:
        M, T, V = self.second.end_forces(end, _second(basic)).values()
        return self.first.end_forces(end, basic) | dict(zip(LATERAL_FORCES, (M, T, -V), strict=True))

    def on_end(self, end: int, basic: Basic) -> list[Linear]:
        parts = zip(self.first.on_end(end, basic), self.second.on_end(end, _second(basic)), strict=True)
        return [first + second for first, second in parts]

    def released(self, basic: Basic) -> Iterator[Linear]:
        yield from self.first.released(basic)
        yield from self.second.released(_second(basic))

    def end_rotation(self, end: int, basic: Basic, motion: Motion) -> Linear:
        return self.first.end_rotation(end, basic, motion)

    def shapes(self, kind: str, basic: Basic, motion: Motion) -> list[tuple[Linear, Brackets]]:
        if kind not in LATERAL_ALONG:
            return self.first.shapes(kind, basic, motion)
        sense: Rat | int = -1 if kind.endswith("_z") else 1  # the second plane runs across towards -z
        shapes = self.second.shapes(ALONG[LATERAL_ALONG.index(kind)], _second(basic), motion)
        return [(size * sense, shape) for size, shape in shapes]
