"""A segment's stiffnesses as short definitions in its stability functions s and c.

With its ends turned by theta_i and theta_j and its chord by psi, twice its energy is

    a (theta_i² + theta_j²) + 2 b theta_i theta_j - 2 e (theta_i + theta_j) psi + t psi²

where a = k s, b = k s c, e = a + b, t = 2 e - factor P l and k = EI/l. A hinged end is condensed.
"""

from __future__ import annotations

from typing import NamedTuple

import sympy
from sympy import Expr, S, Symbol

from symstat.analysis.buckling.energy import Segment
from symstat.analysis.buckling.staged.definitions import Definitions
from symstat.elements.beam_column.closed_forms import U, end_moments, s_and_c
from symstat.elements.beam_column.functions import at_rest


class StagedLaw(NamedTuple):
    a: Expr
    b: Expr
    e: Expr
    t: Expr
    held: Expr  # zero where it buckles with its nodes held, which is where the others have their poles


class Laws:
    """`number` is the index of the names that a segment brings in."""

    def __init__(self, names: Definitions, factor: Symbol) -> None:
        self.names, self.factor = names, factor

    def law(self, number: int, segment: Segment[Expr], sign: int | None, ends: int) -> StagedLaw:
        """Of a segment with so many `ends` that carry a moment."""
        P, l, name = segment.compression, segment.length, self.names.name
        if not ends:  # it is rigid, or it buckles by itself as Euler's column
            held = S.One
            if segment.EI is not None and sign in (1, None):
                held = _by_sign(P, sign, sympy.sin(self._argument(number, segment, sign)), S.One, S.One)
            return StagedLaw(S.Zero, S.Zero, S.Zero, -self.factor * P * l, held)
        k = name("k", number, segment.EI / l)
        s, c, held = self._functions(number, segment, sign)
        if segment.shearing:
            s, c, held = self._sheared(number, s, c, held, segment.elasticity.slip(k / l))
        a, b = (k * s, k * s * c) if ends == 2 else (k * s * (1 - c**2), S.Zero)
        held = (held if ends == 2 else held * s) if sign in (1, None) else S.One
        if sign == 0 and not segment.shearing:
            return StagedLaw(a, b, a + b, ends * (a + b), held)
        a, b = name("a", number, a), name("b", number, b) if ends == 2 else b
        e = name("e", number, a + b) if ends == 2 else a
        return StagedLaw(a, b, e, name("t", number, ends * e - self.factor * P * l), held)

    def _argument(self, number: int, segment: Segment[Expr], sign: int | None) -> Symbol:
        l, EI, _, P = segment
        size = self.factor * (sympy.Abs(P) if sign is None else sign * P)
        softening = segment.elasticity.softening(-self.factor * P)
        return self.names.name("u", number, l * sympy.sqrt(size / EI / softening))

    def _functions(self, number: int, segment: Segment[Expr], sign: int | None) -> tuple[Expr, Expr, Expr]:
        """s, c, and the denominator of s."""
        s_0, sc_0 = end_moments(*at_rest())
        if sign == 0:
            return s_0, sc_0 / s_0, S.One
        u = self._argument(number, segment, sign)
        pressed, pulled = ((*sympy.fraction(s), c) for s, c in map(s_and_c, (False, sign != 1)))
        above, below, c = (
            _by_sign(segment.compression, sign, first.xreplace({U: u}), second.xreplace({U: u}), unloaded)
            for first, second, unloaded in zip(pressed, pulled, (s_0, S.One, sc_0 / s_0), strict=True)
        )
        D = self.names.name("D", number, below)
        return self.names.name("s", number, above / D), self.names.name("c", number, c), D

    def _sheared(self, number: int, s: Expr, c: Expr, held: Expr, softness: Expr) -> tuple[Expr, Expr, Expr]:
        """Shear softens the antisymmetric bending, as in `Segment.stiffness`, and so moves its poles."""
        name = self.names.name
        g = name("g", number, 1 + 2 * softness * s * (1 + c))
        near, far = end_moments(s * (1 - c), s * (1 + c) / g)
        near = name("sigma", number, near)
        return near, name("gamma", number, far / near), held * g


def _by_sign(P: Expr, sign: int | None, pressed: Expr, pulled: Expr, unloaded: Expr) -> Expr:
    if sign is None:
        return sympy.Piecewise((pressed, P > 0), (pulled, P < 0), (unloaded, True))
    return pressed if sign == 1 else pulled
