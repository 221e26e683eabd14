"""Integrals along a circle or a parabola: of polynomials in x, in the root w of a quadratic, and in an angle.

The angle is an arcsine, or its hyperbolic kin, whose slope is a constant over w. Such functions integrate to
their own kind.
"""

from __future__ import annotations

from functools import reduce

from sympy import Expr, Pow, S

from symstat.core.algebra.irrational import sqrt
from symstat.core.algebra.rational import Arc, Fractions, Rat
from symstat.core.algebra.ring import Generator
from symstat.core.algebra.surds import conjugate
from symstat.core.calculus.evaluation import at, varying
from symstat.core.text.expression import X


def adjoin_arc(square: Rat, inside: Rat, angle: Expr, rate: Rat, at_zero: Rat | None = None) -> Rat:
    """The root of a quadratic that is positive at x = `inside`. The slope of `angle` is `rate` over it.

    `at_zero` is its value at x = 0, where that is known in a simpler form than a new root would be.
    """
    field, x = square.field, _generator(square.field(X))
    coefficients = [coefficient for _, coefficient in field.collect(square.parts[0], [x])]
    primitive = field.ratio(square.parts[0] / reduce(lambda a, b: a.gcd(b), coefficients))
    primitive *= field.orders.sign(at(primitive, inside), "the course of a curved member")
    root = field.adjoin(Pow(primitive.expr(), S.Half, evaluate=False), primitive.parts[0], positive=True)
    _generator(root).stays = True
    field.roots.append((primitive, root))
    scale, turned = sqrt(field, square / primitive), field(angle)
    generator = _generator(turned)
    field.arcs.append(Arc(_generator(root), generator, rate / scale * turned / field.adjoin(generator.atom)))
    if at_zero is not None:
        field.roots.append((at(primitive, field.zero), at_zero / scale))
    return root * scale


def along_arc(function: Rat) -> Rat | None:
    """An antiderivative, if the function is of that kind."""
    field = function.field
    used = [generator for generator in varying(field, *function.parts) if generator.atom != X]
    arc = next((arc for arc in field.arcs if used and all(g in (arc.root, arc.angle) for g in used)), None)
    if arc is None:
        return None
    other, w = (
        field.ratio(*(conjugate(part, arc.root) for part in function.parts)),
        field.adjoin(arc.root.atom),
    )
    total = field.zero
    for over_root, part in enumerate(((function + other) / 2, (function - other) * w / 2)):
        if varying(field, part.parts[1]):
            return None
        for monomial, rest in field.collect(part.parts[0], [arc.angle]):
            power = int(monomial.degrees()[field.position(arc.angle)])
            total += _integral(field.ratio(rest, part.parts[1]), power, bool(over_root), arc)
    return total


def _integral(polynomial: Rat, power: int, over_root: bool, arc: Arc) -> Rat:
    """Of a polynomial times a power of the angle, perhaps over w. By parts, the power falls."""
    field = polynomial.field
    angle, name = field.adjoin(arc.angle.atom), _generator(field(X)).name
    if over_root:
        factor, constant = _reduced(field, polynomial, field.ratio(arc.root.square))
        found = (
            factor * field.adjoin(arc.root.atom) + constant * angle / arc.rate / (power + 1)
        ) * angle**power
    else:
        factor = field.ratio(polynomial.parts[0].integral(name), polynomial.parts[1])
        found = factor * angle**power
    return found - _integral(factor * arc.rate * power, power - 1, not over_root, arc) if power else found


def _reduced(field: Fractions, polynomial: Rat, square: Rat) -> tuple[Rat, Rat]:
    """r and c, with polynomial/w = (r w)' + c/w."""
    x, factor = _generator(field(X)), field.zero

    def leading(value: Rat) -> tuple[int, Rat]:
        terms = ((int(m.degrees()[field.position(x)]), c) for m, c in field.collect(value.parts[0], [x]))
        degree, coefficient = max(terms, key=lambda term: term[0])
        return degree, field.ratio(coefficient, value.parts[1])

    slope = field.ratio(square.parts[0].derivative(x.name))
    while varying(field, polynomial.parts[0]):
        degree, coefficient = leading(polynomial)
        term = field(X) ** (degree - 1) * coefficient / leading(square)[1] / degree
        factor += term
        polynomial -= term * (slope / 2 + square * (degree - 1) / field(X))
    return factor, polynomial


def _generator(value: Rat) -> Generator:
    (generator,) = value.field.used(*value.parts)
    return generator
