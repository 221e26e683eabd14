"""Cut a symmetric frame along its axis, and hold the cut as the other half would hold it.

Under a symmetric load a point of the axis neither leaves it nor turns; under an antisymmetric load it does
not move along it. What lies on the axis (a member, a spring, a force) is shared between the two sides.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import count

from sympy import Expr, S

from symstat.assembly.freedoms import loads_of
from symstat.assembly.loading import exact_actions
from symstat.core.algebra.orders import order_error
from symstat.core.algebra.rational import Rat
from symstat.core.algebra.tidy import tidy
from symstat.core.text.expression import X
from symstat.methods.symmetry.axis import Mirror, NotSymmetric
from symstat.methods.symmetry.loads import load_part, merged, turned
from symstat.model.frame import FIXED, FREE, Frame, Member, Support
from symstat.model.loads import STRAINS, Load, NodeLoad, PointLoad, Settlement, SpreadLoad
from symstat.model.quantity import turning_nodes
from symstat.model.spaces import ROT

SYMMETRIC, ANTISYMMETRIC = 1, -1
NAMES = {SYMMETRIC: "symmetric", ANTISYMMETRIC: "antisymmetric"}
KEPT, AXIS, DROPPED = -1, 0, 1


@dataclass(frozen=True)
class Crossing:
    """Where a member crosses the axis, and the stretch of it that is kept."""

    node: str  # a new node on the axis
    start: Rat
    end: Rat
    pinned: bool  # the member carries no moment, so it may be hinged at the cut


class Halves:
    """`half(sign)` is the kept side as a frame of its own, under its part of the load."""

    def __init__(self, mirror: Mirror) -> None:
        self.mirror, self.frame, self.field = mirror, mirror.frame, mirror.structure.field
        self.sides = _sides(mirror)
        self.cuts = self._cuts()
        self.numbers: dict[int, int] = {}  # of the members in the half, by their number in the whole
        for index, member in enumerate(self.frame.members):
            if index in self.cuts or DROPPED not in (self.sides[member.i], self.sides[member.j]):
                self.numbers[index] = len(self.numbers)

    def on_axis(self, index: int) -> bool:
        return all(self.sides[node] == AXIS for node in self.frame.members[index].nodes)

    def half(self, sign: int) -> Frame:
        nodes = {node: point for node, point in self.frame.nodes.items() if self.sides[node] != DROPPED}
        nodes |= {cut.node: self._crossing(index) for index, cut in self.cuts.items()}
        half = replace(
            self.frame,
            nodes=nodes,
            members=tuple(map(self._member, self.numbers)),
            supports={n: support for n, support in self.frame.supports.items() if self.sides[n] == KEPT},
            combinations={},
            title=f"The {NAMES[sign]} half",
            inherited=self.frame.positive,
        )
        half = replace(half, supports={**half.supports, **self._supports(sign, half)})
        loads = (part for load in load_part(self.mirror, sign) for part in self._loads(load, half))
        return replace(half, loads=merged(self.field, loads))

    def _cuts(self) -> dict[int, Crossing]:
        names = (name for number in count(1) if (name := f"s{number}") not in self.frame.nodes)
        cuts: dict[int, Crossing] = {}
        geometry = self.mirror.structure.geometry
        for index, member in enumerate(self.frame.members):
            if self.sides[member.i] * self.sides[member.j] != -1:
                continue
            law, image = self.mirror.structure.laws[index], self.mirror.image(index)[0]
            loads = (load for load in loads_of(self.frame).on_members if load.member == index)
            couples = any(a.effect == "couples" for load in loads for a in exact_actions(geometry, load))
            pinned = member.joints == (FREE, FREE) and not law.loaded.moment and not couples
            if member.releases or image != index and not pinned:
                both = f"members {member.name} and {self.frame.members[image].name}"
                cause = f"{both} bend and cross on the axis without a joint"
                if member.releases:
                    cause = f"member {member.name} crosses the axis with its {member.releases}"
                advice = "Solve it without --symmetry"
                raise member.place.error(f"{cause}, so no half can stand for the frame", NotSymmetric, advice)
            first, second = map(self.mirror.distance, member.nodes)
            crossing = f"whether member {member.name} crosses the axis"
            if self.field.orders.sign(first * second, crossing) != -1:
                raise order_error(first.expr(), crossing)
            middle = law.length * first / (first - second)
            stretch = (self.field.zero, middle) if self.sides[member.i] == KEPT else (middle, law.length)
            # Two bars that cross may share a pin there: it moves so that neither feels the other.
            cuts[index] = Crossing(cuts[image].node if image in cuts else next(names), *stretch, pinned)
        return cuts

    def _crossing(self, index: int) -> tuple[Expr, Expr]:
        cut, axis = self.cuts[index], self.mirror.structure.axes[index]
        x, y = self.mirror.structure.geometry.points[self.frame.members[index].i]
        distance = cut.start or cut.end
        return tidy(x + axis.cos * distance), tidy(y + axis.sin * distance)

    def _member(self, index: int) -> Member:
        member = self.frame.members[index]
        if self.on_axis(index):
            joints = member.joints[0] / 2, member.joints[1] / 2
            return replace(member, EI=member.EI / 2, EA=member.EA / 2, GAs=member.GAs / 2, joints=joints)
        if index not in self.cuts:
            return member
        cut = self.cuts[index]
        joint, bar = FREE if cut.pinned else FIXED, member.bar and cut.pinned
        if not cut.start:
            return replace(member, j=cut.node, joints=(member.joints[0], joint), bar=bar)
        sections = {name: getattr(member, name) for name in ("EI", "EA", "GAs", "alpha_t", "depth")}
        shifted = {name: k and k.xreplace({X: X + tidy(cut.start)}) for name, k in sections.items()}
        return replace(member, i=cut.node, joints=(joint, member.joints[1]), bar=bar, **shifted)

    def _supports(self, sign: int, half: Frame) -> dict[str, Support]:
        """The supports on the axis, and the one that stands for the anchor."""
        line, turning = self.mirror.line, turning_nodes(half) | turning_nodes(self.frame)
        ties = {cut.node for m, cut in self.cuts.items() if cut.pinned and self.mirror.image(m)[0] == m}
        held = {}
        for node in half.nodes:
            if self.sides.get(node, AXIS) == AXIS:
                across, along, rot = (stiffness / 2 for stiffness in self._stiffnesses(node))
                if sign == ANTISYMMETRIC:
                    held[node] = across, FIXED, rot
                else:
                    held[node] = FIXED, FIXED if node in ties else along, FIXED if node in turning else FREE
        if anchor := self.mirror.anchor:
            node = anchor.node if self.sides[anchor.node] == KEPT else self.mirror.images[anchor.node]
            _, along, rot = self._stiffnesses(node)
            held[node] = FIXED if sign == ANTISYMMETRIC else FREE, along, rot
        return {
            node: Support((along, across, rot) if line.across else (across, along, rot), S(line.angle))
            for node, (across, along, rot) in held.items()
        }

    def _stiffnesses(self, node: str) -> list[Expr]:
        """Of the node's own support: across the axis, along it and against turning."""
        line = self.mirror.line
        found = (self.mirror.resistance(node, direction) for direction in (line.normal, line.tangent, None))
        return [FIXED if fixed else tidy(spring) for fixed, spring in found]

    def _loads(self, load: Load, half: Frame) -> Iterator[Load]:
        """What the half carries of one load on the whole."""
        if isinstance(load, NodeLoad | Settlement):
            if self.sides[load.node] == DROPPED:
                return
            if isinstance(load, NodeLoad):
                yield load.scaled(S.Half) if self.sides[load.node] == AXIS else load
                return
            support = half.supports[load.node]
            movement = turned(load.movement, self.frame.supports[load.node].angle - support.angle)
            x, y, rot = (S.Zero if support.stiffness[k] is FREE else movement[k] for k in range(ROT + 1))
            yield replace(load, movement=(x, y, rot))
        elif isinstance(load, PointLoad | SpreadLoad) and load.member in self.numbers:
            moved = replace(load, member=self.numbers[load.member])
            strains = isinstance(load, SpreadLoad) and load.kind.effect in STRAINS  # each side has all of it
            if load.member in self.cuts:
                yield from self._clipped(moved, load.member)
            else:
                yield moved.scaled(S.Half) if self.on_axis(load.member) and not strains else moved

    def _clipped(self, load: PointLoad | SpreadLoad, index: int) -> Iterator[Load]:
        """The share of a load that lies on the kept stretch of a cut member."""
        cut, field, name = self.cuts[index], self.field, self.frame.members[index].name
        middle, outwards = (cut.start, -1) if cut.start else (cut.end, 1)
        question = f"which half of member {name} carries a load"

        def side(position: Rat) -> int:
            return field.orders.sign((position - middle) * outwards, question)

        if isinstance(load, PointLoad):
            position = field(load.at)
            if side(position) == AXIS:
                yield NodeLoad(cut.node, load.force, place=load.place).scaled(S.Half)
            elif side(position) == KEPT:
                yield replace(load, at=tidy(position - cut.start))
            return
        first, last = field(load.start), field(load.end)
        start, end = (middle if side(position) == DROPPED else position for position in (first, last))
        if start != end:
            shares = (tidy((position - first) / (last - first)) for position in (start, end))
            sizes = (load.q[0] + (load.q[1] - load.q[0]) * share for share in shares)
            kept = tidy((end - start) / (last - first)) if load.kind.total else S.One
            shifted = tuple(kept * q.xreplace({X: X + tidy(cut.start)}) for q in sizes)
            yield replace(load, q=shifted, start=tidy(start - cut.start), end=tidy(end - cut.start))


def _sides(mirror: Mirror) -> dict[str, int]:
    """The side of each node. Where the assumptions leave it open, a node goes with its neighbours."""
    signs = {node: mirror.structure.field.sign(mirror.distance(node)) for node in mirror.frame.nodes}
    sides = {node: sign for node, sign in signs.items() if sign is not None}
    links = [nodes for member in mirror.frame.members for nodes in (member.nodes, member.nodes[::-1])]
    while open_nodes := [node for node in signs if node not in sides]:
        attached = ((j, sides[i]) for i, j in links if sides.get(i) and j not in sides)
        node, side = next(attached, (open_nodes[0], KEPT))
        sides[node], sides[mirror.images[node]] = side, -side
    return sides
