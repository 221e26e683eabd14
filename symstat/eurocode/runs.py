"""The members in the standard's sense: straight runs between the points that hold them.

A node put on a column to carry a load, a bracket or a change of section does not shorten its bow.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from symstat.stability.nonlinear.beams import Beams
from symstat.stability.nonlinear.chebyshev import Array

_STRAIGHT = 2e-3  # a smaller kink is the rounding of coordinates


@dataclass(frozen=True)
class Run:
    members: tuple[int, ...]
    nodes: tuple[str, ...]  # in order along it

    @property
    def name(self) -> str:
        return "-".join(self.nodes)

    def chord(self, model: Beams) -> Array:
        return model.points[self.nodes[-1]] - model.points[self.nodes[0]]

    def length(self, model: Beams) -> float:
        return float(np.hypot(*self.chord(model)))


def find_runs(model: Beams) -> list[Run]:
    members, through = model.frame.members, _continuations(model)
    runs: list[Run] = []
    taken: set[int] = set()
    for index, member in enumerate(members):
        if index in taken:
            continue
        row, nodes = [index], list(member.nodes)
        for _ in ("forwards", "backwards"):
            while (following := through.get((row[-1], nodes[-1]), index)) != index:
                row.append(following)
                nodes += set(members[following].nodes) - {nodes[-1]}
            row, nodes = row[::-1], nodes[::-1]
        taken.update(row)
        runs.append(Run(tuple(row), tuple(nodes)))
    return runs


def _continuations(model: Beams) -> dict[tuple[int, str], int]:
    """For a member and one of its nodes, the member that carries it straight on with nothing to hold them."""
    frame, meeting = model.frame, defaultdict(list)
    for index, member in enumerate(frame.members):
        for node in member.nodes:
            meeting[node].append(index)
    held = {node for node, support in frame.supports.items() if any(k != 0 for k in support.stiffness[:2])}
    tips = {members[0] for node, members in meeting.items() if len(members) == 1 and node not in held}
    through = {}
    for node, members in meeting.items():
        away = {
            k: model.chord(k) / model.length(k) * (1 if frame.members[k].i == node else -1) for k in members
        }
        for a, b in ((a, b) for a in members for b in members if a != b):
            straight = np.hypot(*(away[a] + away[b])) < _STRAIGHT
            jointed = all(frame.members[k].joints[frame.members[k].nodes.index(node)] != 0 for k in (a, b))
            if straight and jointed and node not in held and tips.issuperset(set(members) - {a, b}):
                through[a, node] = b
    return through
