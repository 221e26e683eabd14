"""What a person does to a frame before the displacement method or a relaxation.

An overhang is statically determinate, so it is cut off and its end forces are put on the joint.
A joint with one moment-carrying member and nothing else to hold it has a known moment, so its rotation
is condensed: the member gets a hinge there, and a moment on the joint becomes a couple on its end.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, replace

from sympy import S

from symstat.analysis.linear.displacement import solve
from symstat.core.algebra.tidy import tidy
from symstat.model.frame import FIXED, FREE, Frame, Member, Support
from symstat.model.loads import Load, NodeLoad, OnMember, OnNode, PointLoad
from symstat.model.quantity import REACTIONS, Quantity


@dataclass(frozen=True)
class Overhang:
    members: tuple[Member, ...]
    load: NodeLoad  # what the overhang puts on the joint that it hangs from


@dataclass(frozen=True)
class Reduction:
    frame: Frame  # its members are named as in the whole frame, but numbered anew
    overhangs: tuple[Overhang, ...]
    pinned: tuple[tuple[str, str], ...]  # (i, j): the rotation at end i of member i-j is condensed


def reduce_frame(frame: Frame) -> Reduction:
    """Reduce a frame that is no mechanism. The remaining members carry the same forces as before."""
    branches = _branches(frame)
    overhangs = tuple(_overhang(frame, root, members) for root, members in branches.items())
    cut = {index for members in branches.values() for index in members}
    core = part(frame, [index for index in range(len(frame.members)) if index not in cut])
    core = replace(core, loads=(*core.loads, *(overhang.load for overhang in overhangs)))
    pinned = pinned_ends(core)
    for i, j in pinned:
        core = hinge(core, i, j)
    return Reduction(core, overhangs, pinned)


def part(frame: Frame, members: list[int]) -> Frame:
    """Some members of a frame, with the nodes, supports and loads that belong to them."""
    numbers = {old: new for new, old in enumerate(members)}
    nodes = {node for index in members for node in frame.members[index].nodes}
    loads: list[Load] = []
    for load in frame.loads:
        if isinstance(load, OnNode):
            loads += [load] if load.node in nodes else []
        elif isinstance(load, OnMember) and load.member in numbers:
            loads.append(load.changed(member=numbers[load.member]))
    return replace(
        frame,
        nodes={name: point for name, point in frame.nodes.items() if name in nodes},
        members=tuple(frame.members[index] for index in members),
        supports={name: support for name, support in frame.supports.items() if name in nodes},
        loads=tuple(loads),
        inherited=frame.positive,
    )


def _branches(frame: Frame) -> dict[str, list[int]]:
    """The members of each overhang, by the joint that it hangs from. One member is always left."""
    left = dict(enumerate(frame.members))
    branches: dict[str, list[int]] = {}
    while len(left) > 1:
        degree = Counter(node for member in left.values() for node in member.nodes)
        tips = [(m, n) for m in left for n in left[m].nodes if degree[n] == 1 and n not in frame.supports]
        if not tips:
            break
        index, tip = tips[0]
        (root,) = set(left.pop(index).nodes) - {tip}
        branches.setdefault(root, []).extend([index, *branches.pop(tip, [])])
    return branches


def _overhang(frame: Frame, root: str, members: list[int]) -> Overhang:
    branch = part(frame, members)
    loads = [load for load in branch.loads if getattr(load, "node", None) != root]
    state = solve(replace(branch, supports={root: Support((FIXED, FIXED, FIXED))}, loads=tuple(loads)))
    Fx, Fy, M = (tidy(-state.value(Quantity(kind, (root,)))) for kind in REACTIONS)
    return Overhang(branch.members, NodeLoad(root, (Fx, Fy, M)))


def pinned_ends(frame: Frame) -> tuple[tuple[str, str], ...]:
    ends: dict[str, list[tuple[str, str]]] = {}
    for member in frame.members:
        for nodes, joint in zip((member.nodes, member.nodes[::-1]), member.joints, strict=True):
            if joint is not FREE:
                ends.setdefault(nodes[0], []).append(nodes)
    held = {node for node, support in frame.supports.items() if support.stiffness[2] is not FREE}
    return tuple(found[0] for node, found in ends.items() if len(found) == 1 and node not in held)


def hinge(frame: Frame, i: str, j: str) -> Frame:
    index, reverse = frame.find_member(i, j)
    members = list(frame.members)
    first, second = members[index].joints
    members[index] = replace(members[index], joints=(first, FREE) if reverse else (FREE, second))
    loads: list[Load] = []
    for load in frame.loads:
        if isinstance(load, NodeLoad) and load.node == i and load.force[2] != 0:
            Fx, Fy, M = load.force
            loads.append(PointLoad(index, S.Zero, (S.Zero, S.Zero, M), reverse, load.case, load.place))
            load = load.resized((Fx, Fy, S.Zero))
        loads.append(load)
    return replace(frame, members=tuple(members), loads=tuple(loads))
