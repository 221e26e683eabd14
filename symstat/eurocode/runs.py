"""The members in the standard's sense: straight runs between the points that hold them.

A node put on a column to carry a load, a bracket or a change of section does not shorten its bow.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from itertools import permutations
from typing import NamedTuple

import numpy as np

from symstat.analysis.nonlinear.beams import Beams
from symstat.core.numerics.arrays import Array
from symstat.model.frame import Member

_STRAIGHT = 2e-3  # a smaller kink is the rounding of coordinates
_CRANKED = 0.1  # a line with a smaller kink still needs an imperfect one, which may undo its own
_ONWARDS = np.array([0.3, 1.0])  # upwards, or else to the right


class StraightRun(NamedTuple):
    members: tuple[int, ...]
    nodes: tuple[str, ...]  # in order along it

    def chord(self, model: Beams) -> Array:
        return model.points[self.nodes[-1]] - model.points[self.nodes[0]]

    def length(self, model: Beams) -> float:
        return float(np.hypot(*self.chord(model)))

    def direction(self, model: Beams) -> Array:
        return self.chord(model) / self.length(model)

    def parallel(self, other: StraightRun, model: Beams) -> bool:
        return bool(np.hypot(*(self.direction(model) - other.direction(model))) < _CRANKED)


def is_hinged(member: Member, node: str) -> bool:
    return bool(member.joints[member.nodes.index(node)] == 0)


def find_runs(model: Beams) -> list[StraightRun]:
    members, through = model.frame.members, _continuations(model)
    runs: list[StraightRun] = []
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
        runs.append(StraightRun(tuple(row), tuple(nodes)))
    return runs


def find_lines(model: Beams, runs: Iterable[StraightRun]) -> list[list[StraightRun]]:
    """The runs that carry one another straight on, in order, as a column does from floor to floor."""
    senses = {run: 1 if run.chord(model) @ _ONWARDS > 0 else -1 for run in runs}
    onwards = [StraightRun(run.members[::sense], run.nodes[::sense]) for run, sense in senses.items()]
    lines: list[list[StraightRun]] = []
    for run in sorted(onwards, key=lambda run: model.points[run.nodes[0]] @ _ONWARDS):
        reaching = (line for line in lines if line[-1].nodes[-1] == run.nodes[0])
        if line := next((line for line in reaching if line[-1].parallel(run, model)), None):
            line.append(run)
        else:
            lines.append([run])
    return [line for line in lines if len(line) > 1]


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
        senses = {k: 1 if frame.members[k].i == node else -1 for k in members}
        away = {k: model.chord(k) / model.length(k) * senses[k] for k in members}
        for a, b in permutations(members, 2):
            straight = np.hypot(*(away[a] + away[b])) < _STRAIGHT
            jointed = not any(is_hinged(frame.members[k], node) for k in (a, b))
            if straight and jointed and node not in held and tips.issuperset(set(members) - {a, b}):
                through[a, node] = b
    return through
