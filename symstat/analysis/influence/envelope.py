"""The least and greatest section force or deflection that traffic can cause, all along its path.

Each member's influence line is derived once, for a section in symbols, and searched at many sections.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from itertools import pairwise
from types import MappingProxyType
from typing import NamedTuple

from scipy.optimize import minimize_scalar
from sympy import Dummy, Expr, Rational, S

from symstat.analysis.influence.curve import NEAR, NumericLine, curve
from symstat.analysis.influence.line import ExactLine
from symstat.analysis.influence.release import SECTION_FORCES, release, solve
from symstat.analysis.influence.traffic import Traffic, Worst, coincident, worst
from symstat.assembly.structure import Structure
from symstat.core.errors import InputError, listing
from symstat.core.limits import checkpoint
from symstat.core.text.expression import X
from symstat.model.frame import Frame
from symstat.model.quantity import Quantity
from symstat.results.base import Piece
from symstat.results.extremes import evaluator

INTERVALS = 20
FORCES = ("moment", "shear", "axial")
_SHARE = Dummy("share")  # of the member's length, up to the section


Forces = Mapping[str, float]


class _Row(NamedTuple):
    i: str
    j: str
    at: float
    x: float
    least: float
    greatest: float


class Bounds(_Row):
    """The extremes at one section: `at` from node i of member i-j, and `x` along the path.

    `with_least` and `with_greatest` are no items of the tuple. They hold the moment, shear and axial force
    at the section under the loading that gives each extreme.
    """

    with_least: Forces = MappingProxyType({})
    with_greatest: Forces = MappingProxyType({})


def enveloped(quantity: Quantity) -> str:
    """The function along the members of which the quantity is one value."""
    if quantity.kind not in (*SECTION_FORCES, "deflection"):
        raise InputError(
            f"An envelope is of a moment, shear, axial force or deflection, and {quantity} is none."
        )
    return SECTION_FORCES.get(quantity.kind, quantity.kind)


def envelope(
    frame: Frame, kind: str, path: Sequence[str], angle: Expr, traffic: Traffic, quadrature: bool = False
) -> list[Bounds]:
    """At even steps along each member, at the model's point loads, and where either bound peaks.

    The frame's loads are permanent. It may keep symbols that cancel, as a common EI does from its forces.
    """
    structure = Structure(frame, quadrature)
    state, _ = solve(structure).as_state(structure)
    bounds, offset = [], 0.0
    for i, j in pairwise(path):
        index, reverse = frame.find_member(i, j)
        length = state.structure.axes[index].length.expr()
        found = {}
        for name in dict.fromkeys((kind, *FORCES)):
            cut = release(frame, Quantity(name, (i, j), _SHARE * length), quadrature)
            line = ExactLine(cut, path, angle)
            permanent = (term.expr().free_symbols for _, term in state.function(name, index).terms)
            if not (missing := line.symbols.union(*permanent, length.free_symbols) - {_SHARE, X}):
                pieces = state.pieces(name, index, dict.fromkeys(frame.symbols, S.One))
                found[name] = _Sections(line, traffic, pieces, reverse)
            elif name == kind:
                raise InputError(f"An envelope needs a number for {listing(sorted(missing, key=str))}.")
        L, forces = float(length), {name: found[name] for name in FORCES if name in found}
        for share, pair in found[kind].search():
            row = Bounds(i, j, share * L, offset + share * L, *pair)
            row.with_least, row.with_greatest = found[kind].together(share, forces)
            bounds.append(row)
        offset += L
    return bounds


class _Sections:
    """The bounds along one member, by the section's share of its length."""

    def __init__(self, line: ExactLine, traffic: Traffic, permanent: list[Piece], reverse: bool) -> None:
        self._line, self._traffic, length = line, traffic, permanent[-1].end
        self._pieces = [(p.start / length, p.end / length, evaluator(p.expr)) for p in permanent]
        self._length, self._reverse = length, reverse
        self._curve, self._worst = cache(self._curve_at), cache(self._worst_at)

    def _curve_at(self, share: float) -> NumericLine:
        checkpoint(f"finding the envelope of member {'-'.join(self._line.release.quantity.nodes)}")
        return curve(self._line, {_SHARE: Rational(repr(float(share)))})

    def _worst_at(self, share: float) -> tuple[Worst, Worst]:
        return worst(self._curve(share), self._traffic)

    def _permanent(self, share: float) -> tuple[float, float]:
        """Just before the section and just past it, seen from node i."""
        own = 1 - share if self._reverse else share
        sides = [f(own * self._length) for start, end, f in self._pieces if start - NEAR <= own <= end + NEAR]
        return (sides[-1], sides[0]) if self._reverse else (sides[0], sides[-1])

    def bounds(self, share: float) -> tuple[float, float]:
        (least, greatest), sides = self._worst(share), self._permanent(share)
        return least.value + min(sides), greatest.value + max(sides)

    def together(self, share: float, forces: Mapping[str, _Sections]) -> Iterator[Forces]:
        """The `forces` under the loading of the least value, and under that of the greatest."""
        before, past = self._permanent(share)
        for sense, loading in zip((-1, 1), self._worst(share), strict=True):
            side = sense * (past - before) > NEAR * max(abs(before), abs(past))
            yield {
                name: coincident(force._curve(share), self._traffic, loading) + force._permanent(share)[side]
                for name, force in forces.items()
            }

    def search(self) -> list[tuple[float, tuple[float, float]]]:
        jumps = [1 - start if self._reverse else start for start, _, _ in self._pieces]
        shares = sorted({round(s, 12) for s in (*(k / INTERVALS for k in range(INTERVALS + 1)), *jumps)})
        found = {share: self.bounds(share) for share in shares}
        for side, sense in enumerate((1, -1)):
            depths = [sense * found[share][side] for share in shares]
            noise = 1e-9 * max(map(abs, depths))
            for k in range(1, len(shares) - 1):
                neighbours = (depths[k - 1], depths[k + 1])
                if depths[k] <= min(neighbours) + noise and depths[k] < min(max(neighbours), 0) - noise:
                    share, pair = self._peak(side, sense, shares[k - 1], shares[k + 1])
                    found |= {share: pair} if sense * pair[side] < depths[k] - noise else {}
        return sorted(found.items())

    def _peak(self, side: int, sense: int, start: float, end: float) -> tuple[float, tuple[float, float]]:
        peak = minimize_scalar(lambda s: sense * self.bounds(s)[side], bounds=(start, end), method="bounded")
        share = round(float(peak.x), 6)
        return share, self.bounds(share)
