"""From the factors of the determinant to those of the characteristic equation."""

from __future__ import annotations

from collections.abc import Iterator

from symstat.analysis.buckling.symbolic.angles import Angle, degree, expanded
from symstat.analysis.buckling.symbolic.arguments import Force
from symstat.analysis.buckling.symbolic.determinant import TooLong
from symstat.core.algebra.rational import Poly, Rat
from symstat.core.limits import checkpoint

MOST_TERMS = 5000
MOST_DIGITS = 900  # in one coefficient: the reader of expressions takes little more

Factors = list[tuple[Poly, int]]  # each with its multiplicity


def entire(polys: Factors, forces: list[Force], angles: list[Angle], factor: Rat) -> Factors:
    """The factors that can vanish, in sines and cosines or as polynomials in the load factor.

    Each segment's clamped equation brings sin²(u/2). What the poles do not use up of it stays as a factor.
    """
    field, found, reduced = factor.field, [], []
    for poly, times in polys:
        _limit(poly)
        plain = field.reduce(field.lift(poly))  # the relations of roots may split it further
        parts = [(plain, 1)] if plain == field.lift(poly) else plain.factor()[1]
        reduced += [(part, times * int(more)) for part, more in parts]
    for poly, times in reduced:
        if not field.sign(field.ratio(poly)):
            found += [(part, times * more) for part, more in _cleared(poly, forces, angles, factor)]
    for angle in angles:
        used = sum(degree(poly, angle.argument.generator) * times for poly, times in reduced)
        sines = 0 if angle.argument.tension else 2 * len(angle.argument.parts) - used
        cosines = sum(times for poly, times in found if field.ratio(poly) == angle.C)
        both = min(sines, cosines)
        found += [(angle.sin.parts[0], both), (angle.S.parts[0], sines - both), (angle.C.parts[0], -both)]
    totals: dict[str, tuple[Poly, int]] = {}
    for poly, times in found:
        key = str(field.lift(poly))
        totals[key] = poly, times + totals.get(key, (poly, 0))[1]
    return [(poly, times) for poly, times in totals.values() if times]


def _cleared(poly: Poly, forces: list[Force], angles: list[Angle], factor: Rat) -> Iterator[tuple[Poly, int]]:
    """One factor in g as factors in u, less those without a positive root."""
    field = factor.field
    involved = [angle for angle in angles if degree(poly, angle.argument.generator)]
    for angle in involved:
        checkpoint("writing the characteristic equation in sines and cosines")
        _limit(poly := angle.cleared(poly), 8)
    for angle in angles:
        poly = angle.lowered(poly)
    for angle in [*involved, *angles] if involved else ():
        poly = angle.base.raised(poly)
    for force in forces:
        poly = expanded(poly, force.generator, force.value.__pow__)
    _limit(poly, 2)
    for part, times in poly.factor()[1]:
        if (degree(part, factor) or any(a.occurs(part) for a in angles)) and not field.sign(
            field.ratio(part)
        ):
            _limit(part)
            yield part, int(times)


def _limit(poly: Poly, allowance: int = 1) -> None:
    if len(poly) > MOST_TERMS * allowance:
        raise TooLong(f"it would have more than {MOST_TERMS} terms")
    if max(c.height_bits() for c in poly.coeffs()) > 3 * MOST_DIGITS * allowance:
        raise TooLong(f"its numbers would have more than {MOST_DIGITS} digits")
