"""Cancel what square roots hide in a quotient of polynomials, and clear them from its denominator."""

from __future__ import annotations

from symstat.core.algebra.ring import Generator, Poly, Ring
from symstat.core.text.expression import X


def conjugate(poly: Poly, root: Generator) -> Poly:
    """A reduced polynomial with the sign of one related generator turned."""
    return 2 * poly.subs({root.name: 0}) - poly


def cancel(field: Ring, numerator: Poly, denominator: Poly) -> tuple[Poly, Poly]:
    """Cancel the common factors that a root such as s = sqrt(n - 1) hides. With s**2 + 1 for n they show."""
    roots = [g for g in field.related if g.is_root and 1 in g.square.degrees()]
    if not roots or len(denominator) == 1:
        return numerator, denominator
    images = list(field.ring.gens())
    for root in (g for g in field.used(numerator, denominator) if g in roots and not g.atom.has(X)):
        square = field.lift(root.square).compose(*images)
        for symbol in (g for g in field.used(square) if g.atom.is_Symbol):
            if (slope := square.derivative(symbol.name)).is_constant():
                step = list(field.ring.gens())
                step[field.position(symbol)] += (field.poly(root) ** 2 - square) / slope
                images = [image.compose(*step) for image in images]
                break
    if images == list(field.ring.gens()):
        return numerator, denominator
    above, below = numerator.compose(*images), denominator.compose(*images)
    common = above.gcd(below)
    if len(common) == 1:
        return numerator, denominator
    return field.reduce(above / common), field.reduce(below / common)


def rationalize(field: Ring, numerator: Poly, denominator: Poly) -> tuple[Poly, Poly]:
    """Clear a reduced denominator of the roots that cost nothing to clear.

    Those are a root that is a factor of it, and a factor made of numbers only. Clearing a sum
    such as a + sqrt(a**2 + h**2) would double the degree and hide the form a person writes.
    """
    roots = [generator for generator in field.used(denominator) if generator.is_root]
    for root in roots:
        if not denominator.subs({root.name: 0}):
            numerator, denominator = (field.reduce(p * field.poly(root)) for p in (numerator, denominator))
    numbers = [root for root in roots if root.atom.is_number and root.square.is_constant()]
    if not numbers:
        return numerator, denominator
    coefficients = [coefficient for _, coefficient in field.collect(denominator, numbers)]
    plain = coefficients[0] / coefficients[0].leading_coefficient()
    if any(coefficient != plain * coefficient.leading_coefficient() for coefficient in coefficients):
        return numerator, denominator
    multiplier, norm = inverse_number(field, denominator / plain)
    return field.reduce(numerator * multiplier), plain * norm


def inverse_number(field: Ring, number: Poly) -> tuple[Poly, Poly]:
    """For a polynomial in roots of primes alone: a multiplier that makes it rational, and that product."""
    multiplier = field.unit
    while roots := field.used(number):
        other = conjugate(number, roots[0])
        field.afford_product(number, other, "clearing roots from a denominator")
        multiplier, number = field.reduce(multiplier * other), field.reduce(number * other)
    return multiplier, number
