"""Prove that two characteristic equations have the same roots: all of them, by their factors.

Since sin² + cos² = 1, factors in sines and cosines are not unique. In t = tan(θ/2) they are. The roots at
θ = π, where t is infinite, count as one more family.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator
from fractions import Fraction
from typing import NamedTuple

import sympy
from sympy import Expr, Symbol

from symstat.core.algebra.rational import Fractions, Poly, Rat
from symstat.core.algebra.ring import Generator
from symstat.core.limits import checkpoint
from symstat.verification import numeric
from symstat.verification.proving import pieces, zeros
from symstat.verification.proving.domain import SMALL_POINTS, Domain

_WAVES = (sympy.sin, sympy.cos, sympy.tan, sympy.cot)


class _Factored(NamedTuple):
    families: dict[Expr, int]  # each with its multiplicity
    above: list[Poly]
    below: list[Poly]
    at_pi: bool  # whether it has the roots at which a tangent is infinite


def relation(claimed: Expr, derived: Expr, unknown: Symbol, domain: Domain) -> str | None:
    """Whether the claim's roots are the "same" as the true ones, or "some" of them. None if not shown."""
    if numeric.is_inexact(claimed - derived) or numeric.is_opaque(claimed - derived):
        return None
    (claimed, derived), finer = _in_one_angle([_without_cosh(claimed, unknown), derived], unknown, domain)
    field = domain.field()
    true = field(derived)
    own, facts = set(field.generators), len(field.facts)
    value = field(claimed)
    foreign = [g for g in field.generators if g not in own and g.atom.free_symbols and not g.atom.is_Symbol]
    waves = [g.atom.args[0] for g in field.generators if g.atom.func is sympy.cos and g.atom.has(unknown)]
    if len(field.facts) > facts or not all(_is_tame(g, field, unknown) for g in foreign) or value.proved_zero:
        return None
    tangents = {angle: sympy.Dummy() for angle in waves}
    theirs, ours = (_factored(side, unknown, tangents) for side in (value, true))
    theirs = theirs._replace(
        families=_renamed(theirs.families, ours.families, field, [unknown, *tangents.values()])
    )
    if not theirs.families or not theirs.families.keys() <= ours.families.keys():
        return None
    shares = {Fraction(times, ours.families[family]) for family, times in theirs.families.items()}
    if finer and len(shares) > 1 and len(set(theirs.families.values())) > 1:
        return None  # it may repeat some roots of a family and not others
    strange = {tangents[g.atom.args[0]] for g in foreign if g.atom.func is sympy.cos and g.atom.has(unknown)}
    if any(field.expr(pole).has(*strange) for pole in theirs.below):
        return None
    point = list(domain.points(SMALL_POINTS + 2))[-1]
    for meeting in _meetings(theirs, field, unknown, list(tangents.values())):
        places = None if meeting is None else zeros.of_quotient(meeting, unknown, point)
        if places is None or any(
            zeros.order(derived, unknown, point, place) and not zeros.order(claimed, unknown, point, place)
            for place in places
            if place > 0
        ):
            return None
    return "same" if theirs.families.keys() == ours.families.keys() else "some"


def _without_cosh(expr: Expr, unknown: Symbol) -> Expr:
    """A factor cosh u has no root, which its expansion in a finer angle would no longer show."""
    if not expr.has(sympy.cosh):
        return expr
    rest, wave = sympy.factor_terms(expr).as_independent(sympy.cosh, as_Add=False)
    return rest if wave in (sympy.cosh(unknown), 1 / sympy.cosh(unknown)) else expr


def _renamed(
    families: dict[Expr, int], true: Collection[Expr], field: Fractions, moving: list[Symbol]
) -> dict[Expr, int]:
    """The families, spelled as the true ones that they are multiples of. Roots can hide that."""

    def is_multiple(one: Expr, other: Expr) -> bool:
        if any(one.has(symbol) != other.has(symbol) for symbol in moving):
            return False
        a, b = (field.lift(rat.parts[0]) for rat in [field(one), field(other)])
        generators = [g for g in field.generators if g.atom.has(*moving)]
        first, second = (
            max(field.collect(p, generators), key=lambda pair: pair[0].monoms())[1] for p in (a, b)
        )
        return field.vanishes(a * second - b * first)

    renamed: dict[Expr, int] = {}
    for family, times in families.items():
        name = family if family in true else next((f for f in true if is_multiple(family, f)), family)
        renamed[name] = renamed.get(name, 0) + times
    return renamed


def _is_tame(generator: Generator, field: Fractions, unknown: Symbol) -> bool:
    """Whether the field knows where a function is zero. It counts a root as positive, which may vanish."""
    atom = generator.atom
    if atom.is_Pow:
        return atom.exp.is_polynomial(unknown) and _is_definite(field(atom.base).parts[0], field)
    argument = atom.args[0]
    is_entire = argument.is_polynomial(unknown) and not any(d.has(unknown) for d in numeric.demands(argument))
    if atom.func is sympy.sinh:
        return is_entire and _is_definite(field(argument).parts[0], field)
    return is_entire and atom.func in (sympy.sin, sympy.cos, sympy.exp, sympy.cosh)


def _is_definite(poly: Poly, field: Fractions) -> bool:
    """Whether all its terms have one sign, and one of them is never zero."""
    terms = [
        [(g, n) for g, n in zip(field.generators, m, strict=True) if n and not g.positive]
        for m in field.lift(poly).monoms()
    ]
    is_even = all(power % 2 == 0 for term in terms for _, power in term)
    return is_even and not all(terms) and len({c > 0 for c in poly.coeffs()}) == 1


def _factored(value: Rat, unknown: Symbol, tangents: dict[Expr, Symbol]) -> _Factored:
    checkpoint("factoring an equation")
    field = value.field
    rational: dict[Expr, Expr] = {}
    for angle, t in tangents.items():
        field.adjoin(t)
        rational |= {sympy.sin(angle): 2 * t / (1 + t**2), sympy.cos(angle): (1 - t**2) / (1 + t**2)}
    top, bottom = field(value.expr().xreplace(rational)).parts
    above, below = (
        [(f, int(n)) for f, n in poly.factor()[1] if _may_vanish(f, field, unknown, list(tangents.values()))]
        for poly in (top, bottom)
    )
    families = {field.expr(factor): times for factor, times in above}
    for angle, t in tangents.items():
        if (times := _degree(bottom, field, t) - _degree(top, field, t)) > 0:
            families[sympy.cos(angle / 2)] = times
    return _Factored(
        families, [factor for factor, _ in above], [factor for factor, _ in below], len(families) > len(above)
    )


def _generator(field: Fractions, atom: Expr) -> Generator:
    return next(generator for generator in field.generators if generator.atom == atom)


def _degree(poly: Poly, field: Fractions, atom: Expr) -> int:
    return int(field.lift(poly).degrees()[field.position(_generator(field, atom))])


def _may_vanish(factor: Poly, field: Fractions, unknown: Symbol, tangents: list[Symbol]) -> bool:
    moving = [g for g in field.used(factor) if g.atom.has(unknown, *tangents)]
    if len(moving) == 1 and moving[0].atom.is_Symbol:
        expr, symbol = field.expr(factor), moving[0].atom
        if expr.free_symbols == {symbol} and (places := zeros.of_quotient(expr, symbol, {})) is not None:
            return any(place > 0 or symbol != unknown for place in places)
        return not pieces.sign_of(factor, field)
    return bool(moving) and not _is_definite(factor, field)


def _meetings(
    claim: _Factored, field: Fractions, unknown: Symbol, tangents: list[Symbol]
) -> Iterator[Expr | None]:
    """Polynomials that vanish wherever a pole could hide a root; None for one that cannot be had.

    With algebraic coefficients there are none: by Lindemann's theorem an angle and its tangent are not both
    algebraic. It takes a constant such as π, as in sin u/(u - 10π).
    """

    def constants(*polys: Poly) -> list[Expr]:
        return [g.atom for g in field.used(*polys) if g.atom.is_number]

    def is_algebraic(*polys: Poly) -> bool:
        return all(constant.is_algebraic for constant in constants(*polys))

    def in_unknown(poly: Poly) -> Expr | None:
        return None if field.expr(poly).has(*tangents) else field.expr(poly)

    for pole in map(field.lift, claim.below):
        for t in tangents if claim.at_pi and not is_algebraic(pole) else ():
            terms = field.collect(pole, [_generator(field, t)])
            yield in_unknown(max(terms, key=lambda pair: pair[0].total_degree())[1])
        for family in (field.lift(f) for f in claim.above if constants(f, pole)):
            shared = [s for s in (*tangents, unknown) if all(field.expr(p).has(s) for p in (pole, family))]
            plain = [p for p in (pole, family) if in_unknown(p) is not None]
            if len(plain) != 1 and shared:
                plain = [field.reduce(pole.resultant(family, _generator(field, shared[0]).name))]
            if plain and not plain[0]:
                yield None  # a common factor that the constants hid
            elif not is_algebraic(pole, family):
                yield in_unknown(plain[0]) if plain else None


def _in_one_angle(exprs: list[Expr], unknown: Symbol, domain: Domain) -> tuple[list[Expr], bool]:
    """The equations with the unknown rescaled to the angle of which the others are multiples.

    Also whether the first has a finer angle than the last.
    """
    each = [sorted({w.args[0] for w in e.atoms(*_WAVES) if w.has(unknown)}, key=str) for e in exprs]
    if not each[-1]:
        return exprs, False
    field, first = domain.field(), each[-1][0]
    ratios = [[(field(angle) / field(first)).expr() for angle in angles] for angles in each]
    theirs, ours = (math.lcm(*(ratio.q for ratio in some if ratio.is_Rational)) for some in ratios)
    parts = math.lcm(theirs, ours)
    for power in (1, 2):
        scale = (field(first) ** power / field(unknown)).expr()
        if not scale.has(unknown) and field.sign(field(scale)) == 1:
            rescaled = {unknown: (parts * unknown) ** power / scale}
            return [expr.xreplace(rescaled) for expr in exprs], parts > ours
    return exprs, parts > ours
