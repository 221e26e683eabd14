"""The members in the standard's sense: straight runs between the points that hold them.

A node put on a column to carry a load, a bracket or a change of section does not shorten its bow.
"""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from symstat.mechanics.sparse_rank import Rank
from symstat.model.frame import FIXED
from symstat.stability.nonlinear.beams import Beams
from symstat.stability.nonlinear.chebyshev import Array

_STRAIGHT = 2e-3  # a smaller kink is the rounding of coordinates


@dataclass(frozen=True)
class Run:
    members: tuple[int, ...]
    nodes: tuple[str, ...]  # in order along it
    held: bool = False  # its chord cannot turn in the hinged scheme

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
    return [replace(run, held=held) for run, held in zip(runs, _held(model, runs), strict=True)]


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


def _held(model: Beams, runs: list[Run]) -> list[bool]:
    """Move the hinged scheme in all its sways at once, and see which chords turn. A spring holds nothing."""
    number = {node: 2 * k for k, node in enumerate(model.points)}
    supports = [
        (node, math.radians(support.angle) + axis * math.pi / 2)
        for node, support in model.frame.supports.items()
        for axis in (0, 1)
        if support.stiffness[axis] is FIXED
    ]
    rows = sparse.lil_array((len(runs) + len(supports), 2 * len(number)))
    for row, run in enumerate(runs):
        for node, sign in ((run.nodes[0], -1), (run.nodes[-1], 1)):
            rows[row, number[node] : number[node] + 2] = sign * run.chord(model) / run.length(model)
    for row, (node, angle) in enumerate(supports, len(runs)):
        rows[row, number[node] : number[node] + 2] = [math.cos(angle), math.sin(angle)]
    rank = Rank(rows.tocsr())
    moved = rank.null_vector(np.random.default_rng(0).uniform(1, 2, len(rank.dependent))).reshape(-1, 2)
    shifts = (moved[number[run.nodes[-1]] // 2] - moved[number[run.nodes[0]] // 2] for run in runs)
    return [bool(np.hypot(*shift) < 1e-8) for shift in shifts]
