"""A space frame as loose plane members, its strips, and the links that tie them to its nodes.

A member has three strips, each lying along x. The first stretches, and bends about local z. The second bends
about local y. It is rigid along its axis and lies in series with the first, so both have the member's axial
force. The third stands for torsion: it stretches by the twist times an arm, under the torque over that arm.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import cast

import numpy as np
from sympy import Expr, Float, Rational, S

from symstat.analysis.nonlinear.beams import Beams, read_beams
from symstat.analysis.nonlinear.mesh import Link, Mesh
from symstat.assembly.freedoms import loads_of, restraints_of, summed
from symstat.assembly.loading import FloatSite
from symstat.core.numerics.arrays import Array
from symstat.core.numerics.chebyshev import WEIGHTS
from symstat.model.frame import FIXED, FREE, Frame, Member
from symstat.model.loads import FORCES, Action, Load, PointLoad, SpreadLoad, plane_of
from symstat.model.quantity import turning_nodes
from symstat.model.spaces import ROT, SPACE, UX, UY, Triad

ABOUT_Z, ABOUT_Y, TORSION = STRIPS = range(3)
_NAMES = ("about z", "about y", "in torsion")
_KEYS = {"along": "qt", "across": "qn", "couples": "m", "strain": "T", "curvature": "dT"}


class _Site(FloatSite):
    def __init__(self, member: Member, axes: Triad[float]) -> None:
        self.member, self.axis, self.run = member, axes, axes.length  # type: ignore[assignment]

    def projection(self, coordinate: int) -> float:
        return math.hypot(*self.axis.shares(coordinate)[1:])


class Strips:
    """Strip s of member m is member 3 m + s of the `model`."""

    def __init__(self, frame: Frame, axes: Sequence[Triad[float]]) -> None:
        self.frame, self.axes = frame, axes
        self.arm = float(np.median([triad.length for triad in axes]))
        members = tuple(strip for member in frame.members for strip in self._strips(member))
        nodes: dict[str, tuple[Expr, ...]] = {}
        for index, strip in enumerate(members):
            nodes |= {strip.i: (S.Zero, S.Zero), strip.j: (Rational(axes[index // 3].length), S.Zero)}
        self.model = read_beams(Frame(nodes, members, {}, tuple(self._loads()), place=frame.place))

    def _strips(self, member: Member) -> Iterator[Member]:
        EI_y, GJ, GAs = member.sections(1).values()
        parts = (
            (member.EI, member.EA, GAs, member.joints),
            (EI_y, FIXED, GAs, member.joints),
            (FIXED, GJ / Rational(self.arm) ** 2, FIXED, (FREE, FREE)),
        )
        for name, part in zip(_NAMES, parts, strict=True):
            i, j = (f"{node} (of {member.i},{member.j} {name})" for node in member.nodes)
            yield Member(i, j, *part, alpha_t=S.One, depth=S.One, place=member.place)

    def _loads(self) -> Iterator[Load]:
        for load in loads_of(self.frame).on_members:
            first = 3 * load.member
            for action in load.actions(_Site(self.frame.members[load.member], self.axes[load.member])):
                if action.first == action.last == 0 or action.start == action.end:
                    continue
                plane, effect = plane_of(action.effect)
                if action.effect == "torque":
                    yield _load(first + TORSION, effect, action, 1 / self.arm)
                    continue
                yield _load(first + plane, effect, action)
                if effect == "along":
                    yield _load(first + ABOUT_Y, effect, action)


def _load(strip: int, effect: str, action: Action[Expr], factor: float = 1.0) -> Load:
    first, last = (Float(factor, 17) * size for size in (action.first, action.last))
    if action.end is None:
        force = tuple(first if other == effect else S.Zero for other in FORCES)
        return PointLoad(strip, Rational(action.start), force)
    return SpreadLoad(strip, _KEYS[effect], (first, last), Rational(action.start), Rational(action.end))


class TiedMesh(Mesh):
    """The mesh of the strips, with the six `freedoms` of each node of the space frame.

    The last of the `links` are its `supports`.
    """

    def __init__(self, strips: Strips, model: Beams, counts: Sequence[Sequence[int]]) -> None:
        super().__init__(model, counts)
        self.strips, frame = strips, strips.frame
        self.freedoms = {node: self._new(*map(SPACE.turns, SPACE.freedoms)) for node in frame.nodes}
        self.turns = np.array(self._turns)
        self.node_loads = np.pad(self.node_loads, (0, 6 * len(frame.nodes)))
        for (node, freedom), size in summed(loads_of(frame).forces, float).items():
            self.node_loads[self.freedoms[node][freedom]] += size
        for index in range(len(frame.members)):
            self._tie(index)
        turning = turning_nodes(frame)
        for dofs in (dofs for node, dofs in self.freedoms.items() if node not in turning):
            self.links += [Link({dof: 1.0}, 0.0, 0.0, True) for dof in dofs[3:].tolist()]
        self.supports = [held for held in restraints_of(frame, float) if held.stiffness != 0]
        for held in self.supports:
            shares = {int(self.freedoms[node][k]): cast(float, c) for (node, k), c in held.direction.items()}
            flexibility = 0.0 if held.stiffness is None else 1 / held.stiffness
            self.links.append(Link(shares, flexibility, held.imposed, SPACE.turns(held.axis)))

    def _tie(self, index: int) -> None:
        member, strips = self.strips.frame.members[index], self.model.frame.members[3 * index : 3 * index + 3]
        along, across, about_z, twist, sideways, about_y = self.strips.axes[index].local(list(np.eye(6)))
        first, second, third = ([self.nodes[node] for node in strip.nodes] for strip in strips)
        for end, node in enumerate(member.nodes):
            ties = [(first[end][UY], across), (second[end][UY], sideways), (third[end][UY], np.zeros(6))]
            ties.append(((first, second)[end][end][UX], along))
            if member.joints[end] is not FREE:
                ties += [(first[end][ROT], about_z), (second[end][ROT], about_y)]
            if "torsion" not in member.slides[end]:
                ties.append((third[end][UX], twist * self.strips.arm))
            elif member.spins and not end:
                ties.append((third[end][UX], np.zeros(6)))
            for dof, direction in ties:
                self._follow(dof, self.freedoms[node], direction)
        self._follow(second[0][UX], first[1], np.eye(3)[UX])
        elements = self.of(3 * index + ABOUT_Y)  # its axial loads act on the first strip too: take them back
        at_points = self.node_loads[np.unique(self.dofs[elements][:, [UX, 3 + UX]])].sum()
        self.node_loads[second[0][UX]] -= at_points + (self.p[elements] @ WEIGHTS) @ self.length[elements]

    def _follow(self, dof: int, leaders: Array, direction: Array) -> None:
        shares = {k: -c for k, c in zip(leaders.tolist(), direction.tolist(), strict=True) if c}
        self.links.append(Link({int(dof): 1.0, **shares}, 0.0, 0.0, bool(self.turns[dof])))
