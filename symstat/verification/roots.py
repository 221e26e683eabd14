"""Characteristic equations, which are the same when they have the same positive roots, whatever their scaling.

Both are cleared of denominators and factored. Equal factors prove it; a root that one has and the other
lacks refutes it.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import pairwise

import mpmath
import sympy
from sympy import Expr, Symbol

from symstat.algebra.formula import Condition
from symstat.errors import InputError
from symstat.limits import checkpoint
from symstat.verification import numeric
from symstat.verification.domain import SMALL_POINTS, Domain
from symstat.verification.findings import Outcome, listed, shown
from symstat.verification.numeric import Point, Real

_WAVES = (sympy.sin, sympy.cos, sympy.tan, sympy.cot)
_CELLS = 240
_PROVED_POINTS = 2


@dataclass(frozen=True)
class Characteristic:
    unknown: Symbol
    expr: Expr  # = 0; None where the roots can only be found by subdividing
    lowest: Expr  # its lowest root
    reach: Expr  # roots are compared up to here
    names: Mapping[Symbol, Expr] = field(default_factory=dict)  # such as u, in the unknown
    conditions: tuple[Condition, ...] = ()
    complete: bool = True  # False where a claim need give only the family of the lowest root


def judge_equation(claimed: Expr, equation: Characteristic, domain: Domain) -> Outcome:
    unknown = equation.unknown
    theirs, ours = _factors([claimed, equation.expr], unknown, domain, halve=True)
    if theirs is None:
        return Outcome("refuted", (("It holds for every ", unknown, ", so it singles out no root."),))
    proved = ours is not None and (theirs == ours or (not equation.complete and theirs < ours))
    inexact = numeric.is_inexact(claimed) or numeric.is_inexact(equation.expr)
    cleared = _factors([claimed, equation.expr], unknown, domain, halve=False)
    pair = [
        _Zeros(expr, parts or set(), unknown)
        for expr, parts in zip((claimed, equation.expr), cleared, strict=True)
    ]
    tried = set()
    for drawn in domain.points(_PROVED_POINTS if theirs == ours else SMALL_POINTS + 2):
        point = {s: v for s, v in drawn.items() if s != unknown and (claimed.has(s) or equation.expr.has(s))}
        if (key := tuple(point.values())) not in tried:
            tried.add(key)
            with mpmath.workdps(40):
                if refutation := _at_point(*pair, equation, drawn, point):
                    return refutation
    if proved and not inexact:
        family = "It is a factor of the characteristic equation, with the lowest root at every point tried."
        return Outcome(
            "proved", (("Cleared of poles, both have the same factors." if theirs == ours else family,),)
        )
    return Outcome("agrees", (("Its first roots are right at every point tried, but no proof was found.",),))


def _at_point(
    theirs: _Zeros, ours: _Zeros, equation: Characteristic, drawn: Point, point: Point
) -> Outcome | None:
    reach = numeric.at(equation.reach, drawn)
    if reach is None:
        return None
    found, right = theirs.roots(point, reach), ours.roots(point, reach)
    where = ("At ", *listed(point), " it") if point else ("It",)
    extra = [root for root in found if not ours.vanishes(point, root)]
    missed = [root for root in right[: None if equation.complete else 1] if not theirs.vanishes(point, root)]
    if not extra and not missed:
        return None
    if right and right[0] in missed:
        own, lowest = shown(found[0], right[0]) if found else ("", shown(right[0])[0])
        has = (" has its lowest root at ", equation.unknown, f" = {own}") if found else (" has no root",)
        finding = (*where, *has, f"; the true one is {lowest}.")
    else:
        fault, root = (" has the false root ", extra[0]) if extra else (" misses the root ", missed[0])
        finding = (*where, fault, equation.unknown, f" = {shown(root)[0]}.")
    partial = {"branch": ("It gives one family of modes only: its roots are true, but not all.",)}
    return Outcome("refuted", (finding,), partial if found and not extra else {}, point)


def _factors(exprs: list[Expr], unknown: Symbol, domain: Domain, halve: bool) -> list[set[Expr] | None]:
    """The irreducible factors of each numerator that can vanish with the unknown; None for a zero."""
    field = domain.field()
    if halve:
        exprs = _in_one_angle(exprs, unknown, domain)
    values = [field(expr) for expr in exprs]
    found: list[set[Expr] | None] = []
    for value in values:
        checkpoint("factoring an equation")
        polys = [poly for poly, _ in value.parts[0].factor()[1] if field.expr(poly).has(unknown)]
        parts = {field.expr(poly) for poly in polys if not field.sign(field.ratio(poly))}
        found.append(None if value.proved_zero else parts)
    return found


def _in_one_angle(exprs: list[Expr], unknown: Symbol, domain: Domain) -> list[Expr]:
    """The equations with the unknown rescaled to half of the angle of which the others are multiples.

    Then sin u and tan(u/2) are polynomials in one sine and one cosine, and 1 - cos u shows its square.
    """
    angles = sorted({wave.args[0] for e in exprs for wave in e.atoms(*_WAVES) if wave.has(unknown)}, key=str)
    if not angles:
        return exprs
    field = domain.field()
    ratios = [(field(angle) / field(angles[0])).expr() for angle in angles]
    parts = 2 * math.lcm(*(ratio.q for ratio in ratios if ratio.is_Rational))
    for power in (1, 2):
        scale = (field(angles[0]) ** power / field(unknown)).expr()
        if not scale.has(unknown) and field.sign(field(scale)) == 1:
            return [expr.xreplace({unknown: (parts * unknown) ** power / scale}) for expr in exprs]
    return exprs


class _Zeros:
    """The roots of an equation, which are sought in its factors, since those have no poles."""

    def __init__(self, expr: Expr, factors: set[Expr], unknown: Symbol) -> None:
        self.expr, self.factors, self.unknown = expr, factors, unknown

    def vanishes(self, point: Point, root: Real) -> bool:
        """Whether it falls to zero towards a place. That holds at a double root, and not at a pole."""
        near, far = (
            [numeric.at(self.expr, {**point, self.unknown: root * (1 + side * step)}) for side in (-1, 1)]
            for step in (mpmath.mpf(10) ** -14, mpmath.mpf(10) ** -9)
        )
        return any(
            a is not None and b is not None and abs(a) < abs(b) / 100 for a, b in zip(near, far, strict=True)
        )

    def roots(self, point: Point, reach: Real) -> list[Real]:
        numbers = {symbol: numeric.at(value, {}) for symbol, value in point.items()}
        found = []
        for factor in self.factors:
            checkpoint("finding the roots of an equation")
            if factor.is_polynomial(self.unknown):
                found += _of_polynomial(
                    [numeric.at(c, numbers) for c in sympy.Poly(factor, self.unknown).all_coeffs()]
                )
            else:
                found += _scan(lambda x, f=factor: numeric.at(f, {**numbers, self.unknown: x}), reach)
        return sorted(root for root in found if self.vanishes(numbers, root))


def _of_polynomial(coefficients: list[Real]) -> list[Real]:
    while coefficients and not coefficients[0]:
        coefficients = coefficients[1:]
    if len(coefficients) < 2 or None in coefficients:
        return []
    try:
        roots = mpmath.polyroots(coefficients, maxsteps=300, extraprec=300)
    except mpmath.libmp.NoConvergence:
        raise InputError("the roots of its polynomial were not found") from None
    return [root.real for root in roots if root.real > 0 and abs(root.imag) < 1e-18 * root.real]


def _scan(function: Callable[..., Real | None], reach: Real) -> Iterator[Real]:
    """The places where it changes sign, and its dips towards zero, on a grid that is finer near zero."""
    places = [reach * ((k + mpmath.euler) / _CELLS) ** 2 for k in range(_CELLS)]
    samples = [(x, y) for x in places if (y := function(x)) is not None]
    cells = [(a, b) for (a, ya), (b, yb) in pairwise(samples) if ya * yb <= 0]
    for (a, ya), (_, yb), (c, yc) in zip(samples, samples[1:], samples[2:], strict=False):
        if ya * yb > 0 and yb * yc > 0 and abs(yb) < min(abs(ya), abs(yc)):
            side = mpmath.sign(yb)
            dip = _lowest(lambda x, side=side: side * (function(x) or 0), a, c)
            cells += [(a, dip), (dip, c)] if side * (function(dip) or 0) < 0 else []
            yield dip
    for low, high in cells:
        rising = (function(low) or 0) < 0
        for _ in range(64):
            middle = (low + high) / 2
            low, high = (middle, high) if ((function(middle) or 0) < 0) == rising else (low, middle)
        yield low


def _lowest(function: Callable[..., Real], low: Real, high: Real) -> Real:
    """The place of a minimum, by trisection."""
    for _ in range(95):
        left, right = (2 * low + high) / 3, (low + 2 * high) / 3
        low, high = (low, right) if function(left) < function(right) else (left, high)
    return low
