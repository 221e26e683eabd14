"""The linear frame that stands for a set of slack bars, and its margins in numbers.

A slack bar slides at its second node. It then has no force, and its gap is how much longer it is than the
distance between its nodes. A bar's margin is its force while it is taut and its gap while it is slack, with
the sign turned for a bar that takes only compression. The right set is one that leaves no margin negative.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable
from dataclasses import replace
from typing import NamedTuple

from symstat.analysis.linear import staged
from symstat.core.errors import MechanismError, MethodError, SymstatError, listing
from symstat.core.limits import checkpoint
from symstat.core.staging.stages import values_of
from symstat.elements.beam import AXIAL
from symstat.model.frame import Frame, Member
from symstat.model.quantity import Quantity
from symstat.results import naming
from symstat.results.base import Options

NOISE = 1e-9  # of the largest force, or movement


def bars_of(frame: Frame) -> list[int]:
    """The members that can go slack."""
    return [index for index, member in frame.unusual if member.only]


def sense(member: Member) -> int:
    """The sign of the force that it can take."""
    return 1 if member.only == "tension" else -1


def measure(member: Member, slack: bool) -> Quantity:
    """What gives a bar's margin."""
    return Quantity("gap" if slack else "N", member.nodes)


def released(frame: Frame, slack: Collection[int]) -> Frame:
    """The frame in which these bars slide, and all others take any force."""
    members = list(frame.members)
    for index in bars_of(frame):
        first, second = members[index].slides  # in space they may be released in torsion
        slides = (first, ("axial", *second) if index in slack else second)
        members[index] = replace(members[index], only="", slides=slides)
    return replace(frame, members=tuple(members))


def named(frame: Frame, bars: Iterable[int]) -> str:
    """Such as "bars A-C, B-D"."""
    names = [frame.members[index].name for index in sorted(bars)]
    return f"bar{'s' * (len(names) > 1)} {listing(names, 12)}"


def mechanism(frame: Frame, slack: Iterable[int], found: SymstatError) -> SymstatError:
    """The refusal that was `found` for a released frame, with the bars that bring it about."""
    return MechanismError(f"with {named(frame, slack)} slack, {found.cause}", found.place, found.advice)


class Margins(NamedTuple):
    """By bar, with the sizes below which a force and a gap are mere rounding."""

    of: dict[int, float]
    least_force: float
    least_gap: float


def margins(frame: Frame, slack: Collection[int]) -> Margins:
    """Those of a frame of numbers: in floating point, or in stages where that cannot solve it."""
    checkpoint("deciding which bars are slack")
    linear, bars = released(frame, slack), bars_of(frame)
    try:
        forces, gaps, force, movement = _in_floats(linear, bars)
    except MethodError:
        forces, gaps, force, movement = _in_stages(linear, bars)
    found = {
        index: sense(frame.members[index]) * (gap if index in slack else N)
        for index, N, gap in zip(bars, forces, gaps, strict=True)
    }
    return Margins(found, NOISE * force, NOISE * max(movement, *map(abs, gaps)))


_Sizes = tuple[list[float], list[float], float, float]
"""The bars' forces and gaps, and the largest force and movement in the frame."""


def _in_floats(frame: Frame, bars: list[int]) -> _Sizes:
    from symstat.analysis.linear.sparse import solver as sparse

    results = sparse.solve(frame)
    assembly, members = results.assembly, results.assembly.members
    moved = results.displacements[:, ~assembly.turns]
    first, second = members.ends[bars].T
    chords = members.points[second] - members.points[first]
    apart = ((moved[second] - moved[first]) * chords).sum(axis=1) / members.length[bars]
    gaps = members.initial[bars, AXIAL] - apart
    movement = float(abs(results.displacements / assembly.dof_scale).max()) * assembly.length
    force = results.equations.largest / assembly.length
    return results.end_forces[bars, 1, 1].tolist(), gaps.tolist(), force, movement


def _in_stages(frame: Frame, bars: list[int]) -> _Sizes:
    results = staged.solve(frame, Options(), naming.notation(frame))

    def numbers(kinds: Iterable[str], places: list[tuple[str, ...]]) -> list[float]:
        formulas = [results.formula(Quantity(kind, nodes)) for kind in kinds for nodes in places]
        return [value or 0.0 for value in values_of(formulas, {})]

    ends: list[tuple[str, ...]] = [frame.members[index].nodes for index in bars]
    forces = numbers(["N"], ends)
    movements = numbers(frame.space.movements[: len(frame.space.coordinates)], [(n,) for n in frame.nodes])
    return forces, numbers(["gap"], ends), max(map(abs, forces)), max(map(abs, movements))
