"""Each member of a frame as a small structure of its own, so that its cost does not grow with the frame."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import replace

from sympy import Expr, S

from symstat.assembly.freedoms import loads_of
from symstat.assembly.structure import Structure
from symstat.core.algebra.rational import Rat
from symstat.core.text.expression import X
from symstat.elements.tip import free_tips
from symstat.model.frame import FIXED, Frame, Member, Support
from symstat.model.loads import Load, OnNode


class Alone:
    def __init__(self, frame: Frame, quadrature: bool) -> None:
        self.frame, self.quadrature = frame, quadrature
        self._loads, self._origin = loads_of(frame), (S.Zero,) * len(frame.space.coordinates)
        self.loads: dict[int, list[Load]] = {}
        for load in self._loads.on_members:
            self.loads.setdefault(load.member, []).append(load.changed(member=0))
        tips = ((index, frame.members[index], end) for index, end in free_tips(frame).items())
        self._tips = {n: m.nodes[end] for n, m, end in tips if any(k.has(X) for k in (m.EI, m.EA, m.GAs))}
        """The free tips at which a stiffness might vanish, by member. Their law depends on their loads."""

    def key(self, index: int) -> Hashable:
        """What members share that behave alike."""
        member = self.frame.members[index]
        loads = [load.changed(case=None) for load in self.loads.get(index, ())]
        return replace(member, i="", j=""), self._tips.get(index), *self.frame.chord(index), *loads

    def structure(self, index: int) -> Structure:
        """One member with its loads, in exact arithmetic. Its ends are fixed, but for a tapered tip."""
        member, tip = self.frame.members[index], self._tips.get(index)
        return self._part(
            nodes={member.i: self._origin, member.j: self.frame.chord(index)},
            members=(member,),
            supports={
                node: Support((FIXED,) * len(self.frame.space.freedoms))
                for node in member.nodes
                if node != tip
            },
            loads=(*self.loads.get(index, ()), *self._on_tip(index)),
        )

    def support(self, node: str) -> Structure:
        """One support with its settlements."""
        settlements = (load for load in self._loads.settlements if load.node == node)
        return self._part({node: self._origin}, (), {node: self.frame.supports[node]}, tuple(settlements))

    def _part(
        self,
        nodes: dict[str, tuple[Expr, ...]],
        members: tuple[Member, ...],
        supports: dict[str, Support],
        loads: tuple[Load, ...],
    ) -> Structure:
        frame = self.frame
        part = Frame(
            nodes, members, supports, loads, frame.assume, frame.values, place=frame.place, space=frame.space
        )
        return Structure(replace(part, inherited=part.symbols & frame.positive), self.quadrature)

    def _on_tip(self, index: int) -> list[OnNode]:
        return (
            [load for load in self._loads.forces if load.node == self._tips[index]]
            if index in self._tips
            else []
        )

    def on_nodes(self, index: int, structure: Structure) -> list[Rat]:
        """What the loads on the member's very ends put on its nodes: Fx, Fy and M at each."""
        field, nodes = structure.field, self.frame.members[index].nodes
        loads = {
            (n, axis): structure.node_loads.get((n, axis), field.zero)
            for n in nodes
            for axis in self.frame.space.freedoms
        }
        for load in self._on_tip(index):
            for axis, size in enumerate(load.vector):
                loads[load.node, axis] -= field(size)
        return list(loads.values())
