"""A member that tapers to a point at a free end, read by the distance d from that tip.

Near the tip EI falls as d^m and the compression as d^n. The slope of a mode then changes as d^p, with
p = n - m + 2. For p > 0 the modes are ordinary, and segments that shorten as a power of d resolve them.
Otherwise ever shorter pieces of the tip buckle, and there is no lowest mode.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator

import mpmath
import sympy
from sympy import Expr

from symstat.core.errors import MethodError
from symstat.core.text.expression import X
from symstat.elements.tip import free_tips
from symstat.model.frame import FIXED, Frame

Function = Callable[[float], float]

_SLENDER = 1e-4  # of the stiffness at the middle: a tip below this is read as a pointed one
_NOTHING = 1e-40
_NEAR = 1e-12  # of the length: where the powers are measured
_MOST_POWER = 24  # of d in a section or a force, for which enough digits are carried


class Tip:
    """`EI` and `shearing` are functions of d. It is `first` if it is the member's first node."""

    def __init__(self, frame: Frame, index: int, end: int) -> None:
        self.member = member = frame.members[index]
        self.node, self.first = member.nodes[end], end == 0
        self.length = sympy.sqrt(sum(part**2 for part in frame.chord(index)))
        self._near = _NEAR * float(self.length)
        sections = map(self.function, (k for k in (member.EI, member.EA, member.GAs) if k.has(X)))
        self.share = min(abs(k(0) / k(float(self.length) / 2)) for k in sections)
        """The least that is left of a stiffness at the tip, as a share of that at the middle."""
        self.pointed = self.share < _NOTHING
        self.EI, self.shearing = self.function(member.EI), self.function(1 / member.GAs)

    def function(self, expr: Expr) -> Function:
        """An expression in x as a function of d, with the digits that cancel towards the tip to spare."""
        d, length = sympy.Dummy(), float(self.length)
        compiled = sympy.lambdify(d, expr.xreplace({X: d if self.first else self.length - d}), "mpmath")

        def precise(distance: float) -> float:
            with mpmath.workdps(60 + int(_MOST_POWER * math.log10(length / (distance or length)))):
                return float(mpmath.re(compiled(mpmath.mpf(distance))))

        return precise

    def compression(self, axial: Expr, at_tip: float) -> Function:
        """`axial` is the force next to the tip, but for a constant; `at_tip` is the compression there."""
        if not axial.has(sympy.Integral):
            rise = self.function(axial.xreplace({X: sympy.S.Zero if self.first else self.length}) - axial)
            return lambda distance: at_tip + rise(distance)
        from scipy.integrate import quad

        load = self.function(axial.diff(X) * (-1 if self.first else 1))
        return lambda distance: at_tip + float(quad(load, 0, distance, epsabs=0, epsrel=1e-10)[0])

    def grading(self, compression: Function) -> float:
        """The power by which the segments shorten towards the tip."""
        if compression(self._near) <= 0:
            return 2.0
        member, n = self.member, self._power(compression)
        p = n - self._power(self.EI) + 2
        if p < 1e-3 or (member.GAs is not FIXED and n + self._power(self.shearing) < -1e-3):
            raise member.place.error(
                f"member {member.name} is too slender at its tip {self.node} for the compression there: ever "
                "shorter pieces of the tip buckle, so there is no lowest mode. Give the tip some stiffness",
                MethodError,
            )
        # The outermost segment's u² falls as d^p, and its share of the error as d^(n + p + 1).
        return max(2 / p, 6 / (n + p + 1), 2.0)

    def _power(self, function: Function) -> float:
        return math.log2(function(2 * self._near) / function(self._near))


def slender_tips(frame: Frame) -> Iterator[tuple[int, Tip]]:
    """The free ends of a frame of numbers where a stiffness all but vanishes, with their members' indices."""
    for index, end in free_tips(frame).items():
        member = frame.members[index]
        varies = member.EI.has(X) or member.EA.has(X) or member.GAs.has(X)
        if varies and (tip := Tip(frame, index, end)).share < _SLENDER:
            yield index, tip
