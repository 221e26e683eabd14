"""Sway and bow imperfections by EN 1993-1-1, 5.3.2, put into the geometry or replaced by loads."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Polynomial

from symstat.analysis.nonlinear.beams import Beams, Smooth
from symstat.analysis.nonlinear.results import MeshResults
from symstat.core.numerics.arrays import Array
from symstat.core.numerics.chebyshev import WEIGHTS
from symstat.eurocode import rules
from symstat.eurocode.runs import StraightRun, find_lines, is_hinged
from symstat.model.quantity import Quantity

_UPRIGHT = math.cos(math.radians(15))  # a member that leans more is a brace or a rafter


@dataclass(frozen=True)
class Sway:
    """5.3.2(3)a."""

    h: float  # in metres
    m: int
    H: float  # the resultants of the design loads, V downwards
    V: float
    alpha_h: float
    alpha_m: float
    phi: float
    negligible: bool  # by 5.3.2(4)B


class Bow(NamedTuple):
    run: StraightRun
    curve: str
    ratio: int  # L/e0
    rise: float  # e0


@dataclass(frozen=True)
class DesignImperfection:
    """How far each node is out of place, and each member's bow from its own chord along local y."""

    shifts: Mapping[str, Array]
    rises: Mapping[int, float]
    turns: Mapping[int, float] = field(default_factory=dict)  # of chords besides, which only loads stand for


def compression(results: MeshResults, member: int) -> float:
    """The largest compression in a member, or zero."""
    return max(0.0, -results.bounds("axial", member)[0])


def find_sway(perfect: MeshResults, metres: float) -> Sway | None:
    """The sway of a frame, given its first-order solution; None if it has no height.

    The height is that of its compressed columns. m is counted in each storey and the least is taken.
    """
    model = perfect.model
    heights = [point[1] for point in model.points.values()]
    if np.ptp(heights) == 0:
        return None
    columns = [
        (*sorted(model.points[node][1] for node in member.nodes), compression(perfect, index))
        for index, member in enumerate(model.frame.members)
        if abs(model.normal(index)[0]) >= _UPRIGHT
    ]
    loaded = [(foot, top) for foot, top, force in columns if force]
    counts = []
    for level in {(foot + top) / 2 for foot, top in loaded}:
        forces = np.array([force for foot, top, force in columns if foot <= level < top])
        counts.append(int((forces >= 0.5 * forces.mean() * (1 - 1e-9)).sum()))
    Rx, Ry = ([perfect.value(Quantity(R, (n,))) for n in model.frame.supports] for R in ("Rx", "Ry"))
    H, V = (F if abs(F) > 1e-10 * max(map(abs, Rx + Ry)) else 0.0 for F in (-sum(Rx), sum(Ry)))
    h, m = float(np.ptp(loaded or heights)) * metres, min(counts, default=1)
    alpha_h, alpha_m = rules.height_factor(h=h), rules.column_factor(m=m)
    phi = rules.sway(alpha_h=alpha_h, alpha_m=alpha_m)
    return Sway(h, m, H, V, alpha_h, alpha_m, phi, abs(H) >= rules.NEGLIGIBLE_SWAY * V)


def has_storeys(model: Beams, runs: Sequence[StraightRun]) -> bool:
    """Whether one column stands on another."""
    columns = [run for run in runs if abs(model.normal(run.members[0])[0]) >= _UPRIGHT]
    ends = [sorted((run.nodes[0], run.nodes[-1]), key=lambda node: model.points[node][1]) for run in columns]
    return not {foot for foot, _ in ends}.isdisjoint(top for _, top in ends)


def bow_of(run: StraightRun, model: Beams, curves: Sequence[str], plastic: bool) -> Bow:
    """5.3.2(3)b, for the worst buckling curve in the run."""
    curve = min(curves, key=rules.BOWS.__getitem__)
    return Bow(run, curve, rules.BOWS[curve][plastic], run.length(model) / rules.BOWS[curve][plastic])


def find_kinks(perfect: MeshResults, runs: Sequence[StraightRun], sway: Sway | None) -> dict[int, float]:
    """The turn of each member when every compressed line zigzags from joint to joint, loading what holds it.

    It is as steep as the sway, 5.3.2(5)B, and beside a hinge steep enough for the force of 5.3.3(4).
    Parallel lines kink to the same side at the same level.
    """
    model, members = perfect.model, perfect.frame.members
    turns: dict[int, float] = {}
    lines = find_lines(model, (run for run in runs if any(compression(perfect, k) for k in run.members)))
    for line in lines:
        along, first = line[0].direction(model) / line[0].length(model), model.points[line[1].nodes[0]]
        joints = (run.nodes[0] for other in lines if other[0].parallel(line[0], model) for run in other[1:])
        below = sum(level < 0 for level in {round((model.points[n] - first) @ along, 1) for n in joints})
        spliced = set[StraightRun]()
        for a, b in pairwise(line):
            if any(is_hinged(members[k], b.nodes[0]) for k in (a.members[-1], b.members[0])):
                spliced |= {a, b}
        for level, run in enumerate(line, below):
            slope = sway.phi if sway and run not in spliced else 0.5 / rules.SPLICE
            turns |= dict.fromkeys(run.members, (-1) ** level * slope)
    return turns


def imperfection(model: Beams, phi: float, bows: Sequence[tuple[Bow, int]] = ()) -> DesignImperfection:
    """A sway towards +x, and parabolic bows, each with a sign that is positive to the left of its run."""
    base = min(y for _, y in model.points.values())
    shifts = {node: np.array([phi * (y - base), 0.0]) for node, (_, y) in model.points.items()}
    rises = {}
    for bow, sign in bows:
        run, L = bow.run, bow.run.length(model)
        along = run.chord(model) / L
        left = np.array([-along[1], along[0]]) * sign * bow.rise
        for node in run.nodes[1:-1]:
            t = (model.points[node] - model.points[run.nodes[0]]) @ along / L
            shifts[node] += 4 * t * (1 - t) * left
        for index in run.members:
            rises[index] = float(left @ model.normal(index)) * (model.length(index) / L) ** 2
    return DesignImperfection(shifts, rises)


def in_geometry(forces: MeshResults, flaw: DesignImperfection) -> Beams:
    """The unstressed frame, leaning and bowed. Its loads stay as they are."""
    model = forces.start.model
    points = {node: point + flaw.shifts[node] for node, point in model.points.items()}
    beams = (replace(beam, bow=flaw.rises.get(index, 0.0)) for index, beam in enumerate(model.beams))
    return replace(model, points=points, beams=tuple(beams))


def as_loads(forces: MeshResults, flaw: DesignImperfection) -> Beams:
    """5.3.2(7): the straight frame, with loads made from the first-order `forces`.

    A member whose ends are out of line gets the couple of its force about that offset, as a pair of forces
    across it: phi N for a column. A bow gets 8 N e0/L² along the member and 4 N e0/L against it at each end.
    """
    model, mesh = forces.start.model, forces.mesh
    node_loads, beams = {node: load.copy() for node, load in model.node_loads.items()}, list(model.beams)
    for index, member in enumerate(model.frame.members):
        L, normal, lengths = model.length(index), model.normal(index), mesh.length[mesh.of(index)]
        N, V = (forces.curve(kind, index) @ WEIGHTS @ lengths / L for kind in ("axial", "shear"))
        offset, rise = flaw.shifts[member.j] - flaw.shifts[member.i], flaw.rises.get(index)
        offset += flaw.turns.get(index, 0.0) * L * normal
        pair = -(N * offset @ normal + V * offset @ model.chord(index) / L) / L
        total = L * rules.bow_load(N_Ed=compression(forces, index), e_0=rise, L=L) if rise else 0.0
        node_loads[member.i][:2] += (-pair - total / 2) * normal
        node_loads[member.j][:2] += (pair - total / 2) * normal
        if total:
            even = Smooth(0, 1, Polynomial([total]), model.direction(index, "across"))
            beams[index] = replace(beams[index], spread=(*beams[index].spread, even))
    return replace(model, node_loads=node_loads, beams=tuple(beams))
