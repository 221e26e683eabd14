"""Which bars are slack, in a frame of numbers.

The gaps minimise the potential energy among those that are not negative. They are found by the active-set
iteration of Lawson and Hanson, with the step of Goldfarb and Idnani where one more slack bar would make a
mechanism. Every round lowers the energy, so no set comes twice.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Set
from dataclasses import replace

import sympy
from sympy import Rational, S

from symstat.analysis.slack.bars import Margins, bars_of, margins, mechanism, sense
from symstat.core.errors import MechanismError, MethodError, SymstatError
from symstat.core.text.expression import X
from symstat.model.frame import FIXED, Frame
from symstat.model.loads import NodeLoad, SpreadLoad

Gaps = dict[int, float]
"""The margins of the slack bars."""

_STIFFER = 10**6  # than all else: what stands for a rigid bar


def slack_set(frame: Frame) -> frozenset[int]:
    """Bars without EA are taken as very stiff, so the set is then to be confirmed."""
    elastic = _elastic(frame)
    gaps, found = _Search(elastic, set(bars_of(frame))).run()
    if elastic is not frame:
        true = margins(frame, gaps)  # in a frame that is all rigid, its movements are nothing but rounding
        found = true._replace(least_gap=max(true.least_gap, 1e3 * found.least_gap))
    _refuse_play(elastic, gaps, found)
    return frozenset(gaps)


def undecided(frame: Frame) -> SymstatError:
    rigid = any(frame.members[index].EA is FIXED for index in bars_of(frame))
    advice = "Give the bars their EA" if rigid else 'Write "rigid" in place of a very large stiffness'
    return frame.place.error("these numbers do not decide which bars are slack", MethodError, advice)


class _Search:
    """Of the `bars`, those in `_gaps` are slack. No gap is ever negative, and the frame never a mechanism.

    Any other bar stays as it is: slack if it is `loose`, and taut if not.
    """

    def __init__(self, frame: Frame, bars: Set[int], loose: Set[int] = frozenset()) -> None:
        self._frame, self._bars, self._loose = frame, bars, loose
        self._gaps: Gaps = {}

    @property
    def _slack(self) -> frozenset[int]:
        return frozenset(self._loose).union(self._gaps)

    def run(self) -> tuple[Gaps, Margins]:
        seen, found = set[frozenset[int]](), margins(self._frame, self._slack)
        while wrong := [
            bar for bar in sorted(self._bars - self._slack) if found.of[bar] < -found.least_force
        ]:
            if self._slack in seen:  # only rounding can bring that about
                raise undecided(self._frame)
            seen.add(self._slack)
            found = self._settle(self._release(sorted(wrong, key=found.of.__getitem__)))
        return self._gaps, found

    def _release(self, wrong: list[int]) -> Margins:
        """Let many of these bars go slack, the first of them at least."""
        while True:
            try:
                found = margins(self._frame, self._slack.union(wrong))
            except MechanismError as error:
                if len(wrong) == 1:
                    self._exchange(wrong[0], error)
                    return margins(self._frame, self._slack)
                wrong = wrong[: len(wrong) // 2]
            else:
                self._gaps |= dict.fromkeys(wrong, 0.0)
                return found

    def _exchange(self, bar: int, error: MechanismError) -> None:
        """Follow the mechanism that this bar sets free, until a slack bar comes back and stops it."""
        opening = SpreadLoad(bar, "misfit", (sympy.Integer(-sense(self._frame.members[bar])),) * 2)
        found = margins(replace(self._frame, loads=(opening,)), self._slack)
        rates = {other: found.of[other] for other in self._slack if abs(found.of[other]) > found.least_gap}
        if not (closing := [other for other in self._gaps if rates.get(other, 0.0) < 0]):
            raise mechanism(self._frame, [bar, *rates], error)
        step = self._advance(rates, closing)
        self._gaps[bar] = step

    def _settle(self, found: Margins) -> Margins:
        """Move the gaps towards those `found`. A bar whose gap closes on the way is taut again."""
        while closing := [bar for bar in self._gaps if found.of[bar] < -found.least_gap]:
            self._advance({bar: found.of[bar] - gap for bar, gap in self._gaps.items()}, closing)
            found = margins(self._frame, self._slack)
        self._gaps = {bar: max(found.of[bar], 0.0) for bar in self._gaps}
        return found

    def _advance(self, rates: Gaps, closing: list[int]) -> float:
        """Change the gaps at these rates until the first of those `closing` has closed. How far that is."""
        step, closed = min((self._gaps[bar] / -rates[bar], bar) for bar in closing)
        gaps = self._gaps.items()
        self._gaps = {bar: max(gap + step * rates.get(bar, 0.0), 0.0) for bar, gap in gaps if bar != closed}
        return step


def _refuse_play(frame: Frame, gaps: Gaps, found: Margins) -> None:
    """Refuse a frame that is in balance, but can move by slackening bars that have neither force nor gap.

    It can if it gives way to forces that would slacken each of them.
    """
    idle = {b for b, m in found.of.items() if abs(m) <= (found.least_gap if b in gaps else found.least_force)}
    if idle <= gaps.keys():
        return
    try:
        _Search(replace(frame, loads=tuple(_slackening(frame, idle))), idle, gaps.keys() - idle).run()
    except MechanismError as error:
        advice = "The loads are in balance, but do not hold it in place: prestress would"
        raise MechanismError(error.cause, error.place, advice) from None


def _slackening(frame: Frame, bars: set[int]) -> Iterator[NodeLoad]:
    moments = (S.Zero,) * (len(frame.space.freedoms) - len(frame.space.coordinates))
    for index in sorted(bars):
        member = frame.members[index]
        for node, inwards in zip(member.nodes, (sense(member), -sense(member)), strict=True):
            yield NodeLoad(node, (*(inwards * side for side in frame.chord(index)), *moments))


def _elastic(frame: Frame) -> Frame:
    """Where a bar that can go slack is rigid, the frame with one large EA for all members that lack it."""
    if all(frame.members[index].EA is not FIXED for index in bars_of(frame)):
        return frame
    lengths = [math.hypot(*map(float, frame.chord(index))) for index in range(len(frame.members))]
    typical = sorted(lengths)[len(lengths) // 2]
    forces = [  # each stiffness in the dimension of EA
        float(k.xreplace({X: Rational(length / 2)})) / (length**2 if key.startswith(("EI", "GJ")) else 1)
        for member, length in zip(frame.members, lengths, strict=True)
        for plane in member.planes
        for key, k in member.sections(plane).items()
        if k is not FIXED
    ]
    forces += [
        float(k) * (1 / typical if frame.space.turns(freedom) else typical)
        for support in frame.supports.values()
        for freedom, k in enumerate(support.stiffness)
        if k is not FIXED
    ]
    EA = Rational(_STIFFER * (max(forces, default=0.0) or 1.0))
    return replace(frame, members=tuple(replace(m, EA=EA) if m.EA is FIXED else m for m in frame.members))
