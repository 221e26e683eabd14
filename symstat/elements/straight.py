"""A member on its straight chord, in one plane: how its ends move with the freedoms, and load them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Generic

from symstat.core.algebra.linear import Linear
from symstat.core.algebra.rational import Rat
from symstat.core.calculus.brackets import Brackets
from symstat.core.text.expression import X
from symstat.elements.arch import ArchLaw
from symstat.elements.beam import AXIAL, BASIC, END, START, MemberLaw
from symstat.elements.bed import BED_END, BED_START
from symstat.elements.element import Basic, Element, Motion
from symstat.model.members import Member
from symstat.model.spaces import PLANE, ROT, SPACE, Axis, Dof, Number, Triad


@dataclass(frozen=True)
class Chord(Generic[Number]):
    """The line between a member's own ends, in any kind of number. `one` is the unit of that kind."""

    member: Member
    axis: Axis[Number] | Triad[Number]
    one: Number
    plane: int = field(default=0, kw_only=True)

    @property
    def freedoms(self) -> range:
        return (SPACE if self.member.lateral else PLANE).freedoms

    def with_node(self, end: int) -> list[Linear]:
        """How far an end's node moves along the member and across it, and how far it turns."""
        node = self.member.nodes[end]
        local = self.axis.local([Linear.of(self.one, (node, freedom)) for freedom in self.freedoms])
        return local[3 * self.plane : 3 * self.plane + 3]

    def end(self, end: int) -> tuple[Linear, Linear]:
        """How far an end moves along the member and across it: with its node, unless it slides."""
        own = self.member.own(end, self.plane)
        along, across = (
            Linear.of(self.one, dof) if dof else form
            for dof, form in zip(own, self.with_node(end), strict=False)
        )
        return along, across

    def gap(self) -> Linear:
        """How much longer its sliding ends let it be than the distance between its nodes."""
        return self.movement()[0] - (self.with_node(1)[0] - self.with_node(0)[0])

    def movement(self) -> tuple[Linear, Linear]:
        """Its elongation and its counter-clockwise rotation."""
        (u_i, v_i), (u_j, v_j) = self.end(0), self.end(1)
        return u_j - u_i, (v_j - v_i) * (self.one / self.axis.length)


@dataclass(frozen=True)
class Straight(Chord[Rat], Element):
    law: MemberLaw

    @property
    def dofs(self) -> list[Dof]:
        return [(node, k) for node in self.member.nodes for k in self.freedoms] + self.member.own_dofs

    @property
    def names(self) -> list[tuple[str, str, str]]:
        i, j = self.member.nodes
        return [("N", j, i), ("M", i, j), ("M", j, i)]

    def deformations(self) -> dict[int, Linear]:
        return self.deformed(*self.movement(), [self.with_node(end)[ROT] for end in (0, 1)])

    def deformed(self, elongation: Linear, psi: Linear, turns: list[Linear]) -> dict[int, Linear]:
        """The `deformations`, from the movement of the chord and the rotations of the nodes."""
        forms = (elongation, *(turn - psi for turn in turns))
        return {b: forms[b] for b in self.law.carried if b in BASIC}

    def handed_on(self) -> Linear:
        (N_i, V_i), (N_j, V_j) = self.law.from_loads
        return Linear.combine(zip((N_i, -V_i, -N_j, V_j), (*self.end(0), *self.end(1)), strict=True))

    def _total(self, along: Linear, across: Linear, couple: Linear) -> list[Linear]:
        planes = ([along, across, couple] if k == self.plane else [Linear()] * 3 for k in self.member.planes)
        return self.axis.total([part for plane in planes for part in plane])

    def resultant(self, basic: Basic) -> list[Linear]:
        loading, L = self.law.loading, self.axis.length
        about_j = loading.couples.end(L) - loading.across.integral(self.law.quadrature).end(L)
        return self._total(*map(Linear.of, (loading.along.end(L), loading.across.end(L), about_j)))

    def on_chord(self, end: int, basic: Basic) -> tuple[Linear, Linear, Linear]:
        """M, N and V at an end, in the axes of the chord."""
        N, V = self.law.from_loads[end]
        of_moments = (basic[START] + basic[END]) * (1 / self.law.length)
        return basic[START + end], basic[AXIAL] + Linear.of(N), of_moments + Linear.of(V)

    def end_forces(self, end: int, basic: Basic) -> dict[str, Linear]:
        M, N, V = self.on_chord(end, basic)
        if tangents := self.law.tangents:
            tangent, sense = Axis(self.law.length, *tangents[end]), 1 if end else -1
            if self.plane:
                N, M = tangent.to_local(N, M * sense)
                M *= sense
            else:
                N, V = tangent.to_global(N, V)
        return {"M": M, "N": N, "V": V}

    def on_end(self, end: int, basic: Basic) -> list[Linear]:
        M, N, V = self.on_chord(end, basic)
        return self._total(*((N, -V) if end else (-N, V)), M)

    def released(self, basic: Basic) -> Iterator[Linear]:
        for end in (0, 1):
            if any(own := self.member.own(end, self.plane)):
                yield from (
                    force for dof, force in zip(own, self.on_chord(end, basic)[1:], strict=True) if dof
                )

    def end_rotation(self, end: int, basic: Basic, motion: Motion) -> Linear:
        return self.law.deformation(START + end).substitute(basic) + self.movement()[1].substitute(motion)

    def shapes(self, kind: str, basic: Basic, motion: Motion) -> list[tuple[Linear, Brackets]]:
        law = self.law
        shapes = [(basic[b], getattr(law.units[b], kind)) for b in law.carried]
        shapes.append((Linear.of(self.one), getattr(law.loaded, kind)))
        shapes += [(form.substitute(motion), Brackets.of(weight)) for form, weight in self.rigid(kind)]
        return [(form, shape) for form, shape in shapes if form and shape]

    def rigid(self, kind: str) -> list[tuple[Linear, Rat]]:
        """The law gives the movements from the chord. This is what the chord's own movement adds to them."""
        one, psi, (u_i, v_i) = self.one, self.movement()[1], self.end(0)
        x, y = self.law.course.point if isinstance(self.law, ArchLaw) else (one.field(X), one.field.zero)
        if kind == "deflection":
            return [(v_i, one), (psi, x), *([(u_i, -y)] if self.plane and y else [])]
        return {"stretch": [(u_i, one), (psi, -y)], "turn": [(psi, one)]}.get(kind, [])


@dataclass(frozen=True)
class Bedded(Straight):
    """On a bed: see `elements.bed`."""

    @property
    def names(self) -> list[tuple[str, str, str]]:
        i, j = self.member.nodes
        return [*super().names, ("R", i, j), ("R", j, i)]

    def deformations(self) -> dict[int, Linear]:
        return super().deformations() | {BED_START: self.end(0)[1], BED_END: self.end(1)[1]}

    def resultant(self, basic: Basic) -> list[Linear]:
        along, L = self.law.loading.along.end(self.axis.length), self.axis.length
        return self._total(Linear.of(along), -basic[BED_START] - basic[BED_END], basic[BED_START] * L)

    def on_chord(self, end: int, basic: Basic) -> tuple[Linear, Linear, Linear]:
        M, N, V = super().on_chord(end, basic)
        return M, N, V - basic[BED_END] if end else V + basic[BED_START]

    def rigid(self, kind: str) -> list[tuple[Linear, Rat]]:
        return super().rigid(kind) if kind == "stretch" else []
