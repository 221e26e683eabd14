"""The straight member in the plane: how its ends move with the freedoms, and what it does to them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Generic

from symstat.core.algebra.linear import Linear
from symstat.core.algebra.rational import Rat
from symstat.core.calculus.brackets import Brackets
from symstat.core.text.expression import X
from symstat.elements.beam import AXIAL, BASIC, END, START, MemberLaw
from symstat.elements.element import Basic, Element, Motion
from symstat.model.members import SLIDES, Member
from symstat.model.spaces import PLANE, ROT, UX, UY, Axis, Dof, Number


@dataclass(frozen=True)
class Chord(Generic[Number]):
    """The line between a member's own ends, in any kind of number. `one` is the unit of that kind."""

    member: Member
    axis: Axis[Number]
    one: Number

    def end(self, end: int) -> tuple[Linear, Linear]:
        """How far an end moves along the member and across it: with its node, unless it slides."""
        member = self.member
        ux, uy = (Linear.of(self.one, (member.nodes[end], freedom)) for freedom in (UX, UY))
        along, across = (
            Linear.of(self.one, member.own(end, slide)) if slide in member.slides[end] else with_node
            for slide, with_node in zip(SLIDES, self.axis.to_local(ux, uy), strict=True)
        )
        return along, across

    def movement(self) -> tuple[Linear, Linear]:
        """Its elongation and its counter-clockwise rotation."""
        (u_i, v_i), (u_j, v_j) = self.end(0), self.end(1)
        return u_j - u_i, (v_j - v_i) * (self.one / self.axis.length)


@dataclass(frozen=True)
class Straight(Chord[Rat], Element):
    law: MemberLaw

    @property
    def dofs(self) -> list[Dof]:
        return [(node, k) for node in self.member.nodes for k in PLANE.freedoms] + self.member.own_dofs

    def deformations(self) -> dict[int, Linear]:
        turns = [Linear.of(self.one, (node, ROT)) for node in self.member.nodes]
        return self.deformed(*self.movement(), turns)

    def deformed(self, elongation: Linear, psi: Linear, turns: list[Linear]) -> dict[int, Linear]:
        """The `deformations`, from the movement of the chord and the rotations of the nodes."""
        forms = (elongation, *(turn - psi for turn in turns))
        return {b: forms[b] for b in self.law.carried}

    def handed_on(self) -> Linear:
        (N_i, V_i), (N_j, V_j) = self.law.from_loads
        return Linear.combine(zip((N_i, -V_i, -N_j, V_j), (*self.end(0), *self.end(1)), strict=True))

    def resultant(self) -> list[Rat]:
        loading, L = self.law.loading, self.axis.length
        about_j = loading.couples.end(L) - loading.across.integral(self.law.quadrature).end(L)
        return [*self.axis.to_global(loading.along.end(L), loading.across.end(L)), about_j]

    def end_forces(self, end: int, basic: Basic) -> dict[str, Linear]:
        N, V = self.law.from_loads[end]
        return {
            "M": basic[START + end],
            "N": basic[AXIAL] + Linear.of(N),
            "V": (basic[START] + basic[END]) * (1 / self.law.length) + Linear.of(V),
        }

    def on_end(self, end: int, basic: Basic) -> list[Linear]:
        M, N, V = self.end_forces(end, basic).values()
        return [*self.axis.to_global(*((N, -V) if end else (-N, V))), M]

    def released(self, basic: Basic) -> Iterator[Linear]:
        for end, slides in enumerate(self.member.slides):
            yield from (self.end_forces(end, basic)["N" if slide == "axial" else "V"] for slide in slides)

    def end_rotation(self, end: int, basic: Basic, motion: Motion) -> Linear:
        return self.law.deformation(START + end).substitute(basic) + self.movement()[1].substitute(motion)

    def shapes(self, kind: str, basic: Basic, motion: Motion) -> list[tuple[Linear, Brackets]]:
        """The law gives the movements from the chord, and the chord's own are added to them here."""
        law, one = self.law, self.one
        shapes = [(basic[b], getattr(law.units[b], kind)) for b in BASIC]
        shapes.append((Linear.of(one), getattr(law.loaded, kind)))
        rigid = []
        if kind == "deflection":
            share = one.field(X) / law.length
            rigid = [(self.end(0)[1], 1 - share), (self.end(1)[1], share)]
        elif kind in ("stretch", "turn"):
            rigid = [(self.end(0)[0] if kind == "stretch" else self.movement()[1], one)]
        shapes += [(form.substitute(motion), Brackets.of(weight)) for form, weight in rigid]
        return [(form, shape) for form, shape in shapes if form and shape]
