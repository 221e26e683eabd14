"""Characteristic equations are the same when they have the same positive roots, whatever their scaling.

Both are cleared of denominators and factored. Equal factors prove it; a root that one has and the other
lacks refutes it.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from itertools import pairwise

import mpmath
import sympy
from sympy import Expr, S, Symbol

from symstat.algebra.formula import Condition
from symstat.algebra.rational import Rat
from symstat.errors import InputError
from symstat.limits import checkpoint
from symstat.verification import numeric
from symstat.verification.domain import Domain
from symstat.verification.findings import Outcome, listed, shown
from symstat.verification.growth import degree, is_affordable
from symstat.verification.numeric import Point, Real

_WAVES = (sympy.sin, sympy.cos, sympy.tan, sympy.cot)
_CELLS = 160
_POINTS = 6
MOST_DEGREE = 40
_MOST_TERMS = 20_000


@dataclass(frozen=True)
class Characteristic:
    unknown: Symbol
    expr: Expr  # = 0; None where the roots can only be found by subdividing
    lowest: Expr  # its lowest root
    reach: Expr  # roots are compared up to here
    names: tuple[tuple[Symbol, Expr], ...] = ()  # such as u, in the unknown
    conditions: tuple[Condition, ...] = ()
    complete: bool = True  # False where a claim need give only the family of the lowest root


def judge_equation(claimed: Expr, equation: Characteristic, domain: Domain) -> Outcome:
    unknown = equation.unknown
    if degree(claimed) > MOST_DEGREE or not is_affordable(claimed, _MOST_TERMS):
        raise InputError(f"an equation is limited to degree {MOST_DEGREE} and {_MOST_TERMS} terms")
    theirs, ours = _families([claimed, equation.expr], unknown, domain)
    if theirs is None:
        return Outcome("refuted", (("It holds for every ", unknown, ", so it singles out no root."),))
    proved = ours is not None and (theirs == ours or (not equation.complete and theirs < ours))
    first, second = (_Zeros(expr, unknown, domain) for expr in (claimed, equation.expr))
    tried = set()
    for drawn in domain.points(1 if theirs == ours else _POINTS):
        point = {s: v for s, v in drawn.items() if s != unknown and (claimed.has(s) or equation.expr.has(s))}
        if (key := tuple(point.values())) not in tried:
            tried.add(key)
            with mpmath.workdps(40):
                if refutation := _at_point(first, second, equation, drawn, point):
                    return refutation
    if proved and first.is_smooth and not numeric.is_inexact(claimed - equation.expr):
        family = "It is a factor of the characteristic equation, with the lowest root at every point tried."
        finding = "Cleared of poles, both have the same factors." if theirs == ours else family
        return Outcome("proved", ((finding,),))
    return Outcome("agrees", (("Its first roots are right at every point tried, but no proof was found.",),))


def _at_point(
    theirs: _Zeros, ours: _Zeros, equation: Characteristic, drawn: Point, point: Point
) -> Outcome | None:
    reach = numeric.at(equation.reach, drawn)
    if reach is None or not (right := ours.roots(point, reach)):
        raise InputError("the derived equation has no root at the numbers tried. Narrow them with assume")
    found = theirs.roots(point, reach)
    where = ("At ", *listed(point), " it") if point else ("It",)
    extra = [root for root in found if not ours.vanishes(point, root)]
    missed = [root for root in right[: None if equation.complete else 1] if not theirs.vanishes(point, root)]
    if not extra and not missed:
        return None
    if right[0] in missed:
        own, lowest = shown(found[0], right[0]) if found else ("", shown(right[0])[0])
        has = (" has its lowest root at ", equation.unknown, f" = {own}") if found else (" has no root",)
        finding = (*where, *has, f"; the true one is {lowest}.")
    else:
        fault, root = (" has the false root ", extra[0]) if extra else (" misses the root ", missed[0])
        finding = (*where, fault, equation.unknown, f" = {shown(root)[0]}.")
    partial = {"branch": ("it gives one family of modes only: its roots are true, but not all.",)}
    return Outcome("refuted", (finding,), partial if found and not extra else {}, point)


def _factors(value: Rat, variables: Collection[Symbol]) -> list[Rat]:
    """The irreducible factors of a numerator that hold any of the variables."""
    checkpoint("factoring an equation")
    factors = (value.field.ratio(poly) for poly, _ in value.parts[0].factor()[1])
    return [factor for factor in factors if factor.expr().has(*variables)]


def _families(exprs: list[Expr], unknown: Symbol, domain: Domain) -> list[set[Expr] | None]:
    """For each equation its families of roots, in a form that can be compared; None for an identity.

    Since sin² + cos² = 1, factors in sines and cosines are not unique. In t = tan(θ/2) they are.
    The roots at θ = π, where t is infinite, count as one more family.
    """
    field = domain.field()
    values = [field(expr) for expr in _in_one_angle(exprs, unknown, domain)]
    waves = [g.atom for g in field.generators if g.atom.func is sympy.cos and g.atom.has(unknown)]
    tangents = {wave.args[0]: sympy.Dummy() for wave in waves}
    rational: dict[Expr, Expr] = {}
    for angle, t in tangents.items():
        field.adjoin(t)
        rational |= {sympy.sin(angle): 2 * t / (1 + t**2), sympy.cos(angle): (1 - t**2) / (1 + t**2)}
    found: list[set[Expr] | None] = []
    for value in values:
        numerator = field.expr(value.parts[0])
        at_pi = {
            a
            for a in tangents
            if field(numerator.xreplace({sympy.sin(a): S.Zero, sympy.cos(a): -S.One})).proved_zero
        }
        parts = _factors(field(numerator.xreplace(rational)), [unknown, *tangents.values()])
        factors = {part.expr() for part in parts if not field.sign(part)}
        found.append(None if value.proved_zero else factors | {sympy.cos(angle / 2) for angle in at_pi})
    return found


def _in_one_angle(exprs: list[Expr], unknown: Symbol, domain: Domain) -> list[Expr]:
    """The equations with the unknown rescaled to the angle of which all the others are multiples."""
    angles = sorted({wave.args[0] for e in exprs for wave in e.atoms(*_WAVES) if wave.has(unknown)}, key=str)
    if not angles:
        return exprs
    field = domain.field()
    ratios = [(field(angle) / field(angles[0])).expr() for angle in angles]
    parts = math.lcm(*(ratio.q for ratio in ratios if ratio.is_Rational))
    for power in (1, 2):
        scale = (field(angles[0]) ** power / field(unknown)).expr()
        if not scale.has(unknown) and field.sign(field(scale)) == 1:
            return [expr.xreplace({unknown: (parts * unknown) ** power / scale}) for expr in exprs]
    return exprs


class _Zeros:
    """The roots of an equation, which are sought in its factors, since those have no poles."""

    def __init__(self, expr: Expr, unknown: Symbol, domain: Domain) -> None:
        self.expr, self.unknown, field = expr, unknown, domain.field()
        known = len(field.facts)
        self.factors = [factor.expr() for factor in _factors(field(expr), [unknown])]
        kinks = any(g.atom.func is sympy.Abs and g.atom.has(unknown) for g in field.generators)
        self.is_smooth = len(field.facts) == known and not kinks
        """False with a root or an absolute value, which counts as positive though it may vanish."""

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
    """The places where it changes sign, and its dips to zero, on a grid that is finer near zero."""

    def value(x: Real) -> Real:
        return function(x) or mpmath.mpf(0)

    places = [reach * ((k + mpmath.euler) / _CELLS) ** 2 for k in range(_CELLS)]
    samples = [(x, y) for x in places if (y := function(x)) is not None]
    cells = [(a, b) for (a, ya), (b, yb) in pairwise(samples) if ya * yb < 0]
    for (a, ya), (_, yb), (c, yc) in zip(samples, samples[1:], samples[2:], strict=False):
        if ya * yb > 0 and yb * yc > 0 and abs(yb) < min(abs(ya), abs(yc), abs(ya + yc) / 4):
            dip = _least(lambda x, side=yb: side * value(x), a, c)
            cells += [(a, dip), (dip, c)] if yb * value(dip) < 0 else []
            yield dip
    yield from (_crossing(value, *cell) for cell in cells)


def _crossing(function: Callable[..., Real], a: Real, b: Real) -> Real:
    """A root between two places of opposite sign, by the Illinois form of false position."""
    ya, yb = function(a), function(b)
    for _ in range(200):
        if not yb or abs(b - a) < b * 1e-20:
            break
        c = b - yb * (b - a) / (yb - ya)
        yc = function(c)
        a, ya = (b, yb) if yc * yb < 0 else (a, ya / 2)
        b, yb = c, yc
    return b


def _least(function: Callable[..., Real], low: Real, high: Real) -> Real:
    """The place of a minimum, by trisection."""
    for _ in range(95):
        left, right = (2 * low + high) / 3, (low + 2 * high) / 3
        low, high = (low, right) if function(left) < function(right) else (left, high)
    return low
