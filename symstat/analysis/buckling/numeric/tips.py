"""A member that tapers to a point at a free end, read by the distance d from that tip.

Near the tip EI falls as d^m and the compression as d^n. The slope of a mode then changes as d^p, with
p = n - m + 2. For p > 0 the modes are ordinary, and segments that shorten as a power of d resolve them.
Otherwise ever shorter pieces of the tip buckle, and there is no lowest mode.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import mpmath
import sympy
from sympy import Expr

from symstat.core.errors import MethodError
from symstat.core.text.expression import X
from symstat.elements.tip import free_tips
from symstat.model.frame import FIXED, Frame, Member

Function = Callable[[float], float]

_SLENDER = 1e-4  # of the stiffness at the middle: a tip below this is read as a pointed one
_NOTHING = 1e-40
_NEAR = 1e-12  # of the length: where the powers are measured
_MOST_POWER = 24  # of d in a section or a force, for which enough digits are carried


class Taper(NamedTuple):
    """A tip's section and force as functions of d, and the power by which its segments shorten."""

    first: bool  # the tip is the member's first node
    EI: Function
    shearing: Function
    compression: Function
    grading: float


@dataclass(frozen=True)
class Tip:
    member: Member
    node: str
    length: Expr

    def function(self, expr: Expr) -> Function:
        """An expression in x as a function of d, with the digits that cancel towards the tip to spare."""
        d, length = sympy.Dummy(), float(self.length)
        x = d if self.node == self.member.i else self.length - d
        compiled = sympy.lambdify(d, expr.xreplace({X: x}), "mpmath")

        def precise(distance: float) -> float:
            with mpmath.workdps(60 + int(_MOST_POWER * math.log10(length / (distance or length)))):
                return float(mpmath.re(compiled(mpmath.mpf(distance))))

        return precise

    @property
    def share(self) -> float:
        """The least that is left of a stiffness at the tip, as a share of that at the middle."""
        sections = [k for k in (self.member.EI, self.member.EA, self.member.GAs) if k.has(X)]
        return min(abs(k(0) / k(float(self.length) / 2)) for k in map(self.function, sections))

    @property
    def pointed(self) -> bool:
        return self.share < _NOTHING

    def taper(self, axial: Expr, at_tip: float) -> Taper:
        """`axial` is the force next to the tip, but for a constant; `at_tip` is the compression there."""
        member, rise = self.member, self._rise(-axial)
        EI = self.function(member.EI)
        shearing = self.function(sympy.S.Zero if member.GAs is FIXED else 1 / member.GAs)

        def compression(distance: float) -> float:
            return at_tip + rise(distance)

        if compression(_NEAR * float(self.length)) <= 0:
            return Taper(self.node == member.i, EI, shearing, compression, 2.0)
        n = self._power(compression)
        p = n - self._power(EI) + 2
        if p < 1e-3 or (member.GAs is not FIXED and n + self._power(shearing) < -1e-3):
            raise member.place.error(
                f"member {member.name} is too slender at its tip {self.node} for the compression there: ever "
                "shorter pieces of the tip buckle, so there is no lowest mode. Give the tip some stiffness",
                MethodError,
            )
        # The outermost segment's u² falls as d^p, and its share of the error as d^(n + p + 1).
        return Taper(self.node == member.i, EI, shearing, compression, max(2 / p, 6 / (n + p + 1), 2.0))

    def _rise(self, force: Expr) -> Function:
        """What a force gains from the tip onwards."""
        if not force.has(sympy.Integral):
            place = sympy.S.Zero if self.node == self.member.i else self.length
            return self.function(force - force.xreplace({X: place}))
        from scipy.integrate import quad

        load = self.function(force.diff(X) * (1 if self.node == self.member.i else -1))
        return lambda distance: float(quad(load, 0, distance, epsabs=0, epsrel=1e-10)[0])

    def _power(self, function: Function) -> float:
        near = _NEAR * float(self.length)
        return math.log2(function(2 * near) / function(near))


def slender_tips(frame: Frame) -> Iterator[tuple[int, Tip]]:
    """The free ends of a frame of numbers where a stiffness all but vanishes, with their members' indices."""
    for index, end in free_tips(frame).items():
        member = frame.members[index]
        if member.EI.has(X) or member.EA.has(X) or member.GAs.has(X):
            (x1, y1), (x2, y2) = (frame.nodes[node] for node in member.nodes)
            tip = Tip(member, member.nodes[end], sympy.sqrt((x2 - x1) ** 2 + (y2 - y1) ** 2))
            if tip.share < _SLENDER:
                yield index, tip
