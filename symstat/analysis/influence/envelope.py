"""The least and greatest section force or deflection that traffic can cause, all along its path.

Each member's influence line is derived once, for a section in symbols, and searched at many sections.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from scipy.optimize import minimize_scalar
from sympy import Dummy, Expr, Rational, S

from symstat.analysis.influence.curve import NEAR, curve
from symstat.analysis.influence.line import ExactLine
from symstat.analysis.influence.release import SECTION_FORCES, release, solve
from symstat.analysis.influence.traffic import Traffic, worst
from symstat.assembly.structure import Structure
from symstat.core.errors import InputError, listing
from symstat.core.limits import checkpoint
from symstat.core.text.expression import X
from symstat.model.frame import Frame
from symstat.model.quantity import Quantity
from symstat.results.base import Piece
from symstat.results.extremes import evaluator

INTERVALS = 20
_SHARE = Dummy("share")  # of the member's length, up to the section


class Bounds(NamedTuple):
    """The extremes at one section: `at` from node i of member i-j, and `x` along the path."""

    i: str
    j: str
    at: float
    x: float
    least: float
    greatest: float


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
        line = ExactLine(release(frame, Quantity(kind, (i, j), _SHARE * length), quadrature), path, angle)
        permanent = (term.expr().free_symbols for _, term in state.function(kind, index).terms)
        if missing := line.symbols.union(*permanent, length.free_symbols) - {_SHARE, X}:
            raise InputError(f"An envelope needs a number for {listing(sorted(missing, key=str))}.")
        pieces = state.pieces(kind, index, dict.fromkeys(frame.symbols, S.One))
        sections = _Sections(line, traffic, pieces, reverse)
        L = float(length)
        bounds += [Bounds(i, j, s * L, offset + s * L, *pair) for s, pair in sections.search()]
        offset += L
    return bounds


class _Sections:
    """The bounds along one member, by the section's share of its length."""

    def __init__(self, line: ExactLine, traffic: Traffic, permanent: list[Piece], reverse: bool) -> None:
        self._line, self._traffic, length = line, traffic, permanent[-1].end
        self._pieces = [(p.start / length, p.end / length, evaluator(p.expr)) for p in permanent]
        self._length, self._reverse = length, reverse

    def bounds(self, share: float) -> tuple[float, float]:
        checkpoint(f"finding the envelope of member {'-'.join(self._line.release.quantity.nodes)}")
        least, greatest = worst(curve(self._line, {_SHARE: Rational(repr(float(share)))}), self._traffic)
        own = 1 - share if self._reverse else share
        sides = [f(own * self._length) for start, end, f in self._pieces if start - NEAR <= own <= end + NEAR]
        return least.value + min(sides), greatest.value + max(sides)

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
