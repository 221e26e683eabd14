"""From the field to the form a person would write: grouped by load, and factored."""

from __future__ import annotations

from collections.abc import Collection
from functools import partial

import sympy
from sympy import Expr, Symbol

from symstat.core.algebra.rational import Fractions, Poly, Rat
from symstat.core.algebra.surds import conjugate
from symstat.core.limits import checkpoint
from symstat.core.text.expression import X

FACTORED_TERMS = 3000  # longer polynomials are left expanded: nobody reads them
_SHORTENED_TERMS = 400
_CLEARED_PAIRS = 2_000_000


def tidy(value: Rat, loads: Collection[Symbol] | None = None) -> Expr:
    """One factored term for each load. By default the loads are the field's signed symbols.

    Beside a sloping length s, each power of x gets a term too: x**2/s**2 + x/s would multiply s**2 out.
    """
    field = value.field
    loads = field.signed if loads is None else loads
    numerator, denominator = value.parts
    used = field.used(numerator)
    sloping = any(g.is_root and not g.atom.is_number and not g.atom.has(X) for g in used)
    if sloping and all(generator.atom != X for generator in field.used(denominator)):
        loads = {*loads, X}
    sizes = [generator for generator in used if generator.atom in loads]
    if not sizes or any(generator.atom in loads for generator in field.used(denominator)):
        return factored(value)
    groups = field.collect(numerator, sizes)
    # Where both parts are factored anyway, equal factors cancel in SymPy, at half the cost of a gcd.
    by_factors = not field.related and max(len(numerator), len(denominator)) <= FACTORED_TERMS
    quotient = partial(Rat, field) if by_factors else field.ratio
    return sympy.Add(*(factored(quotient(load * rest, denominator)) for load, rest in groups))


def factored(value: Rat) -> Expr:
    """The value as one product of powers of irreducible polynomials."""
    field = value.field
    numerator, denominator = shortest(value).parts
    if not numerator:
        return sympy.S.Zero
    checkpoint("writing out the results", seconds=value.size * 5e-5, megabytes=value.size * 1e-3)
    lowered = []
    for root in [generator for generator in field.used(numerator) if generator.is_root]:
        square = field.lift(root.square)  # (a*s**2 + b*s)/s**2 is written (a*s + b)/s
        if square.is_constant() or denominator % square or numerator.subs({root.name: 0}) % square:
            continue
        numerator, denominator = field.reduce(numerator * field.poly(root)) / square, denominator / square
        lowered.append(root.atom)
    (top, above), (bottom, below) = _factors(field, numerator), _factors(field, denominator)
    product = sympy.Mul(*above, *(1 / factor for factor in (*below, *lowered)))
    if product.is_Add and abs(top / bottom) != 1 and not product.is_number:
        return sympy.Mul(top / bottom, product, evaluate=False)  # SymPy would multiply it out
    return top / bottom * product


def _factors(field: Fractions, poly: Poly) -> tuple[Expr, list[Expr]]:
    poly = field.lift(poly)
    key = (field.ring, len(field.facts), len(poly), str(poly.leading_coefficient()), poly.degrees())
    for seen, result in field.factorisations.get(key, ()):
        if seen == poly:
            return result
    rest, parts = poly, []
    for sine in (g for g in field.related if g.atom.func in (sympy.sin, sympy.sinh)):
        while not rest % (square := field.lift(sine.square)):
            rest /= square
            parts.append(sine.atom**2)
    content, factors = (
        rest.factor() if len(rest) <= FACTORED_TERMS else (rest.context().constant(1), [(rest, 1)])
    )
    coefficient = sympy.Rational(str(content))
    for factor, multiplicity in factors:
        expr = field.expr(factor)
        sign = field.sign(field.ratio(factor)) if 1 < len(factor) <= 4 else None
        if sign == -1 or (sign is None and 2 * sum(c < 0 for c in factor.coeffs()) > len(factor)):
            expr, coefficient = field.expr(-factor), coefficient * (-1) ** int(multiplicity)
        parts.append(expr ** int(multiplicity))
    field.factorisations.setdefault(key, []).append((poly, (coefficient, parts)))
    return coefficient, parts


def shortest(value: Rat) -> Rat:
    """Cancel what a root hides, as in (a + s)/(s*(a + s)) once s**2 has been multiplied out."""
    field = value.field
    if any(g.atom.func in (sympy.sinh, sympy.cosh) for g in field.used(value.parts[1])):
        return _without_hidden_factors(value)
    if not field.related or field.suspects or value.size > _SHORTENED_TERMS:
        return value
    for root in [generator for generator in field.used(value.parts[1]) if generator.square is not None]:
        above, below = value.parts
        for multiplier in (field.poly(root), conjugate(below, root), conjugate(above, root)):
            other = field.ratio(above * multiplier, below * multiplier)
            value = other if other.size < value.size else value
    return value


def _without_hidden_factors(value: Rat) -> Rat:
    """With no sine below the line, every common factor shows. Sines go back there where that is shorter."""
    field, cleared = value.field, value
    sines = [g for g in field.related if g.atom.func in (sympy.sin, sympy.sinh) and not g.atom.has(X)]
    for sine in sines:
        above, below = cleared.parts
        if len(above) * len(below) > _CLEARED_PAIRS:
            return value
        if sine in field.used(below):
            cleared = field.ratio(above * conjugate(below, sine), below * conjugate(below, sine))
    for sine in sines if cleared.size <= _SHORTENED_TERMS else ():
        for factor, _ in cleared.parts[0].factor()[1]:
            (above, below), other = cleared.parts, conjugate(factor, sine)
            cleared = min(cleared, field.ratio(above * other, below * other), key=lambda found: found.size)
    return min(value, cleared, key=lambda found: found.size)
