"""The one map of a frame's freedoms, with what holds and loads them, in any kind of number.

Each function that takes `number` turns the model's expressions into numbers with it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Generic, NamedTuple

import sympy
from sympy import Expr

from symstat.assembly import messages
from symstat.core.algebra.linear import Linear
from symstat.core.errors import MechanismError, MethodError
from symstat.model.frame import FIXED, FREE, Frame, Member
from symstat.model.imperfections import Imperfection
from symstat.model.loads import NodeLoad, OnMember, OnNode, Settlement
from symstat.model.quantity import turning_nodes
from symstat.model.spaces import Axis, Dof, Number


class Loads(NamedTuple):
    """A frame's loads by what they act on."""

    forces: list[OnNode]
    settlements: list[OnNode]
    on_members: list[OnMember]


def loads_of(frame: Frame) -> Loads:
    loads = Loads([], [], [])
    for load in frame.loads:
        if isinstance(load, OnMember):
            loads.on_members.append(load)
        elif isinstance(load, NodeLoad):
            loads.forces.append(load)
        elif isinstance(load, Settlement):
            loads.settlements.append(load)
        else:
            advice = (
                "Use --method second-order or large-displacement" if isinstance(load, Imperfection) else ""
            )
            raise load.place.error(
                f"this analysis cannot take the {load.title(frame.members)}", MethodError, advice
            )
    return loads


def dofs_of(frame: Frame) -> list[Dof]:
    """Node by node, without the rotations of those where all is hinged; then those of sliding ends."""
    space, turning = frame.space, turning_nodes(frame)
    at_nodes = [(n, k) for n in frame.nodes for k in space.freedoms if n in turning or not space.turns(k)]
    return at_nodes + [dof for member in frame.members for dof in own_dofs(member)]


def own_dofs(member: Member) -> list[Dof]:
    """Those of its sliding ends. A member that they let move while its nodes stand still is refused."""
    holding = {"torsion"} if member.foundation is None else {"shear"}  # a bed holds it; spinning does no harm
    first, second = (set(slides) - holding for slides in member.slides)
    if first or second:
        swings = "shear" in first | second and member.joints == (FREE, FREE)
        if swings or first & second:
            cause = f"its {member.releases}" + (" and its hinges" if swings else "")
            raise member.place.error(
                f"the structure is a mechanism: member {member.name} can move by itself, with {cause}",
                MechanismError,
            )
    return member.own_dofs


def is_own(dof: Dof) -> bool:
    return "," in dof[0]


def preference(frame: Frame, dof: Dof) -> int:
    """Where constraints tie freedoms together, the one that is lowest in this stays an unknown.

    As a person would, that keeps rotations first, and then horizontal movements.
    """
    return 4 if is_own(dof) else 0 if frame.space.turns(dof[1]) else 1 + dof[1]


def summed(loads: Iterable[OnNode], number: Callable[[Expr], Number]) -> dict[Dof, Number]:
    """The loads' vectors, added up at each freedom."""
    totals: dict[Dof, Number] = {}
    for load in loads:
        with load.place.blame():
            add(totals, load.node, map(number, load.vector))
    return totals


def add(totals: dict[Dof, Number], node: str, vector: Iterable[Number]) -> None:
    for freedom, size in enumerate(vector):
        totals[node, freedom] = totals[node, freedom] + size if (node, freedom) in totals else size


def require_held(frame: Frame, dofs: Iterable[Dof], loads: dict[Dof, Number]) -> None:
    """Refuse a moment on a node that has no rotation."""
    present = set(dofs)
    for dof, size in loads.items():
        if size and dof not in present:
            raise messages.moment_on_hinge(frame, dof[0])


@dataclass(frozen=True)
class Restraint(Generic[Number]):
    """One direction of a support."""

    node: str
    axis: int  # a freedom, in the support's own axes
    direction: Linear  # the movement in that direction, as a form in the node's dofs
    stiffness: Number | None  # None when fixed, zero when free
    imposed: Number  # the movement of the ground

    @property
    def stretch(self) -> Linear:
        return self.direction - Linear.of(self.imposed)


def restraints_of(frame: Frame, number: Callable[[Expr], Number]) -> list[Restraint[Number]]:
    """One for each freedom of each support. Its `angle` turns it about z."""
    imposed, restraints = summed(loads_of(frame).settlements, number), []
    zero, one = number(sympy.S.Zero), number(sympy.S.One)
    for node, support in frame.supports.items():
        with support.place.blame():
            turn = Axis(one, *(number(f(support.angle * sympy.pi / 180)) for f in (sympy.cos, sympy.sin)))
            springs = [None if k is FIXED else number(k) for k in support.stiffness]
        ux, uy, *others = (Linear.of(one, (node, freedom)) for freedom in frame.space.freedoms)
        if len(others) > 1:
            others[1:3] = turn.to_local(*others[1:3])
        for axis, direction in enumerate((*turn.to_local(ux, uy), *others)):
            restraints.append(
                Restraint(node, axis, direction, springs[axis], imposed.get((node, axis), zero))
            )
    return restraints
