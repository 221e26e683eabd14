"""Polynomials by Horner's rule, in as few variables as their dimensions allow.

A frame's polynomials are homogeneous: EI_b**20*h**20 + ... + EI_c**20*L**20 is a monomial times a
polynomial in the one ratio EI_b*h/(EI_c*L). The monomials of a numerator and a denominator cancel before
any number goes in, so nothing overflows, whatever the units. The ratios are the reduced row echelon
form of the differences between the terms' exponents (Buckingham's theorem).
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Sequence
from fractions import Fraction

from flint import fmpz_mat
from sympy import Expr

from symstat.kernels.compiler.program import Builder, Value
from symstat.kernels.compiler.terms import Base, Powers, Term, times

Monomials = list[tuple[Expr, dict[int, int]]]
"""Rational coefficients, each with the whole exponents of numbered variables."""


def in_variables(terms: Sequence[Term], bases: Sequence[Base]) -> tuple[list[Powers], Monomials]:
    """Terms with no negative power as a polynomial. Each variable is a base or a root of one."""
    roots = [math.lcm(*(term.powers.get(base, 0).denominator for term in terms)) for base in bases]
    places = {base: place for place, base in enumerate(bases)}
    monomials = [
        (coefficient, {places[base]: int(power * roots[places[base]]) for base, power in powers.items()})
        for coefficient, powers in terms
    ]
    return [{base: Fraction(1, root)} for base, root in zip(bases, roots, strict=True)], monomials


def in_ratios(
    terms: Sequence[Term], bases: Sequence[Base], may_divide: Callable[[Base], bool]
) -> tuple[Powers, list[Powers], Monomials] | None:
    """The terms as a factor times a polynomial in fewer variables, or None if there is no such form.

    The later `bases` are the ones by which the ratios divide.
    """
    variables, monomials = in_variables(terms, bases)
    places = range(len(bases))
    first = monomials[0][1]
    differences = [[exponents.get(p, 0) - first.get(p, 0) for p in places] for _, exponents in monomials]
    echelon, divisor, rank = fmpz_mat(differences).rref()
    rows = [[Fraction(int(echelon[row, p]), int(divisor)) for p in places] for row in range(rank)]
    if rank == len(bases) or any(entry.denominator != 1 for row in rows for entry in row):
        return None
    pivots = [row.index(Fraction(1)) for row in rows]
    if not all(may_divide(bases[p]) for p in places if p not in pivots):
        return None
    ratios = [times({}, {bases[p]: variables[p][bases[p]] * row[p] for p in places}) for row in rows]
    reduced = [
        (coefficient, {row: exponents[p] for row, p in enumerate(pivots) if p in exponents})
        for coefficient, exponents in monomials
    ]
    factor = terms[0].powers
    for row, exponent in reduced[0][1].items():
        factor = times(factor, ratios[row], -exponent)
    return factor, ratios, reduced


def horner(builder: Builder, monomials: Monomials, variables: Sequence[Value]) -> Value:
    """The polynomial, nested in its most frequent variable first."""
    parts = []
    while counts := Counter(place for _, exponents in monomials for place in exponents):
        place = min(counts, key=lambda p: (-counts[p], p))
        groups: dict[int, Monomials] = {}
        for coefficient, exponents in monomials:
            rest = {p: exponent for p, exponent in exponents.items() if p != place}
            groups.setdefault(exponents.get(place, 0), []).append((coefficient, rest))
        monomials = groups.pop(0, [])
        degrees = sorted(groups, reverse=True)
        value = builder.constant(0)
        for degree, lower in zip(degrees, [*degrees[1:], 0], strict=True):
            value += horner(builder, groups[degree], variables)
            value *= variables[place] ** (degree - lower)
        parts.append(value)
    return builder.total([*parts, builder.constant(sum(coefficient for coefficient, _ in monomials))])
