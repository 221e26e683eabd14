"""The characteristic equation of a frame of prismatic or rigid members, cleared of poles and factored.

It is det K(factor) times the equation of each segment with its ends clamped. That product is an entire
function, and its positive roots are the critical factors, each as often as it has modes.
"""

from __future__ import annotations

from collections.abc import Iterator

import sympy
from sympy import Expr, Symbol

from symstat.analysis.buckling.symbolic.angles import Angle, Force, angles_of, axial_forces, degree, expanded
from symstat.analysis.buckling.symbolic.branches import branch
from symstat.analysis.buckling.symbolic.determinant import TooLong, affordable, determinant
from symstat.analysis.buckling.symbolic.setting import Setting, free_names
from symstat.assembly.sizing import MOST_EXACT_NODES, needs_floats
from symstat.core.algebra.formula import Condition
from symstat.core.algebra.rational import Poly, Rat
from symstat.core.algebra.tidy import factored
from symstat.core.errors import listing
from symstat.core.limits import checkpoint
from symstat.model.frame import Frame

_MOST_FORCE_TERMS = 200
MOST_TERMS = 5000
MOST_DIGITS = 900  # in one coefficient: the reader of expressions takes little more
_LARGE = "the frame is too large for one formula"

Factors = list[tuple[Poly, int]]  # each with its multiplicity


class Characteristic:
    """`arguments` has each u in the unknown. `branches` has the shortest first; none if nothing buckles."""

    def __init__(self, reduced: Setting) -> None:
        self.reduced, self.unknown, field = reduced, reduced.unknown, reduced.field
        self.counter = next(free_names({symbol.name for symbol in reduced.frame.symbols}, "n", "m", "k"))
        factor = field.adjoin(self.unknown, positive=True)
        for _, segment, *_ in reduced.parts:  # no critical force reaches GAs
            field.assume(segment.elasticity.softening(-factor * segment.compression))
        forces = axial_forces(reduced, factor)
        self.angles = angles = angles_of(reduced, factor, forces)
        factors = _entire(reduced, forces, angles, factor) if reduced.compressed else []
        self.arguments = {angle.symbol: _written_out(angle, factor) for angle in angles}
        branches = (branch(poly, times, factor, angles, self.counter) for poly, times in factors)
        self.branches = tuple(sorted(branches, key=lambda b: (b.terms, sympy.default_sort_key(b.in_u))))

    @property
    def expr(self) -> Expr:
        """The left side, in the unknown and the model's symbols."""
        return self.short.xreplace(self.arguments)

    @property
    def short(self) -> Expr:
        """The left side, in the names of `where`."""
        return sympy.Mul(*(branch.in_u**branch.multiplicity for branch in self.branches))

    @property
    def where(self) -> dict[Symbol, Expr]:
        return {u: value for u, value in self.arguments.items() if any(b.in_u.has(u) for b in self.branches)}

    @property
    def conditions(self) -> tuple[Condition, ...]:
        """That the forces have the signs which were taken."""
        found = []
        for part, sign in zip(self.reduced.parts, self.reduced.signs, strict=True):
            if sign != 0 and not (force := part.segment.compression * (sign or 1)).expr().is_number:
                name = self.reduced.frame.members[part.member].name
                state = "tension" if sign == -1 else "compression"
                found.append(Condition(factored(force), ">=", f"member {name} is not in {state}"))
        return tuple(found)

    @property
    def notes(self) -> list[str]:
        reduced, pairs = self.reduced, zip(self.reduced.parts, self.reduced.signs, strict=True)
        unsigned = (part.member for part, sign in pairs if sign is None and part.segment.EI is not None)
        names = listing(dict.fromkeys(reduced.frame.members[index].name for index in unsigned))
        either = "may have either sign. It is written as compression; in tension u is imaginary"
        return reduced.notes + ([f"The axial force in {names} {either}."] if names else [])


def characteristic(frame: Frame) -> Characteristic:
    """Raises `Varying` or `TooLong`, which are MethodErrors, where it cannot be multiplied out."""
    frame = frame.perfect()
    if len(frame.nodes) > MOST_EXACT_NODES or needs_floats(frame, True):
        raise TooLong(_LARGE)
    return expand(Setting(frame))


def expand(reduced: Setting) -> Characteristic:
    """Raises `TooLong` as soon as any step passes its limit of size."""
    if reduced.in_stages or len(reduced.frame.nodes) > MOST_EXACT_NODES:
        raise TooLong(_LARGE)
    if any(part.segment.compression.size > _MOST_FORCE_TERMS for part in reduced.parts):
        raise TooLong(f"an axial force has more than {_MOST_FORCE_TERMS} terms")
    return affordable(lambda: Characteristic(reduced))


def _written_out(angle: Angle, factor: Rat) -> Expr:
    length = angle.segment.length
    return factored(length) * sympy.sqrt(factored(angle.squared(factor) / length**2))


def _entire(given: Setting, forces: list[Force], angles: list[Angle], factor: Rat) -> Factors:
    """The factors that can vanish, in sines and cosines or as polynomials in the load factor.

    Each segment's clamped equation brings sin²(u/2). What the poles do not use up of it stays as a factor.
    """
    field, found, reduced = factor.field, [], []
    for poly, times in determinant(given, forces, angles):
        _limit(poly)
        plain = field.reduce(field.lift(poly))  # the relations of roots may split it further
        parts = [(plain, 1)] if plain == field.lift(poly) else plain.factor()[1]
        reduced += [(part, times * int(more)) for part, more in parts]
    for poly, times in reduced:
        if not field.sign(field.ratio(poly)):
            found += [(part, times * more) for part, more in _cleared(poly, forces, angles, factor)]
    for angle in angles:
        used = sum(degree(poly, angle.generator) * times for poly, times in reduced)
        sines = 0 if angle.tension else 2 * len(angle.parts) - used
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
    involved = [angle for angle in angles if degree(poly, angle.generator)]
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
        varies = degree(part, factor) or any(angle.occurs(part) for angle in angles)
        if varies and not field.sign(field.ratio(part)):
            _limit(part)
            yield part, int(times)


def _limit(poly: Poly, allowance: int = 1) -> None:
    if len(poly) > MOST_TERMS * allowance:
        raise TooLong(f"it would have more than {MOST_TERMS} terms")
    if max(c.height_bits() for c in poly.coeffs()) > 3 * MOST_DIGITS * allowance:
        raise TooLong(f"its numbers would have more than {MOST_DIGITS} digits")
