"""Decide the sign of a polynomial from positive symbols and assumed orderings. Unknown is None."""

from __future__ import annotations

import math
from fractions import Fraction

import sympy

from symstat.core.algebra.ring import Generator, Poly, Ring

Monomial = tuple[int, ...]
Row = dict[Monomial, Fraction]  # the sum of coefficient * monomial is positive

_MOST_ROWS = 600
_MOST_TERMS = 60


def sign(field: Ring, poly: Poly) -> int | None:
    """The sign of a polynomial that is not zero, away from the borders of the assumptions."""
    poly = field.lift(poly)
    if poly.is_constant():
        return 1 if poly.leading_coefficient() > 0 else -1
    if all(generator.atom.is_number for generator in field.used(poly)):
        return 1 if field.expr(poly).evalf(20, maxn=4000) > 0 else -1
    if known := _by_terms(field, poly):
        return known
    content, factors = poly.factor()
    result = 1 if content > 0 else -1
    for factor, multiplicity in factors:
        if multiplicity % 2:
            known = sign(field, factor) if factor != poly and factor != -poly else _irreducible(field, factor)
            if not known:
                return None
            result *= known
    return result


def of_quotient(field: Ring, numerator: Poly, denominator: Poly) -> int | None:
    if not numerator or (field.suspects and field.vanishes(numerator)):
        return 0
    above, below = sign(field, numerator), sign(field, denominator)
    return above and below and above * below


def assume(field: Ring, numerator: Poly, denominator: Poly) -> bool:
    """Take a quotient not to be negative. False, and nothing changes, if it is known to be."""
    known = of_quotient(field, numerator, denominator)
    if known is None:
        field.facts.append(_essence(field, field.lift(numerator), field.lift(denominator)))
    return known != -1


def _essence(field: Ring, numerator: Poly, denominator: Poly) -> Poly:
    """A polynomial with the sign of the quotient, less the factors whose sign is known."""
    content, factors = (numerator * denominator).factor()
    result = numerator**0 * (1 if content > 0 else -1)
    for factor, multiplicity in factors:
        if multiplicity % 2:
            result *= sign(field, factor) or factor
    return result


def _positive(field: Ring, powers: Monomial) -> bool:
    return all(g.positive or power % 2 == 0 for g, power in zip(field.generators, powers, strict=True))


def _by_terms(field: Ring, poly: Poly) -> int | None:
    found = {coefficient > 0 for coefficient in poly.coeffs()}
    if len(found) == 1 and all(_positive(field, powers) for powers in poly.monoms()):
        return 1 if found.pop() else -1
    return None


def _irreducible(field: Ring, poly: Poly) -> int | None:
    if len(poly) > _MOST_TERMS:
        return None
    for candidate in (1, -1):
        if _impossible(field, -candidate * poly):
            return candidate
    used = field.used(poly)
    if len(poly) == 1 and (known := _of_angle(field, used[0])):
        return known * (1 if poly.leading_coefficient() > 0 else -1)
    root = next((g for g in used if g.square is not None and g.positive), None)
    return _by_squaring(field, poly, root) if root else None


def _of_angle(field: Ring, generator: Generator) -> int | None:
    """A sine is positive from 0 to pi, a cosine within pi/2 of 0."""
    if generator.atom.func not in (sympy.sin, sympy.cos):
        return None
    angle = generator.atom.args[0] + (sympy.pi / 2 if generator.atom.func is sympy.cos else 0)
    return 1 if field.is_positive(angle) and field.is_positive(sympy.pi - angle) else None


def _by_squaring(field: Ring, poly: Poly, root: Generator) -> int | None:
    """In a + b*root the larger term decides."""
    poly = field.lift(poly)
    a = poly.subs({root.name: 0})
    b = (poly - a) / field.poly(root)
    gap = field.reduce(a**2 - b**2 * field.lift(root.square))
    if field.vanishes(a) or field.vanishes(gap):
        return sign(field, b)
    if (of_b := sign(field, b)) and of_b == sign(field, a):
        return of_b
    larger = sign(field, gap)
    return larger and (sign(field, a) if larger > 0 else of_b)


def _row(field: Ring, poly: Poly) -> Row:
    """The terms of a polynomial, with constants such as sqrt(2) taken into the coefficients."""
    constants = [Fraction(str(g.atom.evalf(40))) if g.atom.is_number else None for g in field.generators]
    row: Row = {}
    for powers, coefficient in field.lift(poly).terms():
        pairs = list(zip(constants, map(int, powers), strict=True))
        monomial = tuple(power if constant is None else 0 for constant, power in pairs)
        size = math.prod(constant**power for constant, power in pairs if constant is not None)
        row[monomial] = row.get(monomial, 0) + size * Fraction(int(coefficient.p), int(coefficient.q))
    return {monomial: size for monomial, size in row.items() if size}


def _impossible(field: Ring, poly: Poly) -> bool:
    """Whether poly > 0 contradicts the facts, by Fourier-Motzkin with each monomial as one unknown."""
    rows, waiting = [_row(field, poly)], [_row(field, fact) for fact in field.facts]
    monomials = set(rows[0])
    while linked := [row for row in waiting if monomials & row.keys()]:
        waiting = [row for row in waiting if row not in linked]
        rows += linked
        monomials.update(*linked)
    rows += [{monomial: Fraction(1)} for monomial in monomials if _positive(field, monomial)]
    while monomials and all(rows) and len(rows) <= _MOST_ROWS:
        sides = {
            m: ([r for r in rows if r.get(m, 0) > 0], [r for r in rows if r.get(m, 0) < 0]) for m in monomials
        }
        chosen = min(sides, key=lambda m: (len(sides[m][0]) * len(sides[m][1]), m))
        monomials.remove(chosen)
        rows = [row for row in rows if chosen not in row]
        for up in sides[chosen][0]:
            for down in sides[chosen][1]:
                summed = {m: up.get(m, 0) / up[chosen] - down.get(m, 0) / down[chosen] for m in up | down}
                rows.append({m: size for m, size in summed.items() if size})
    return not all(rows)
