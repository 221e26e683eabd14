"""Bring roots, trigonometric functions and logarithms into a field, in as few generators as possible."""

from __future__ import annotations

import math

import sympy
from flint import fmpz
from sympy import Expr

from symstat.core.algebra import signs
from symstat.core.algebra.rational import Fractions, Rat
from symstat.core.algebra.ring import Poly
from symstat.core.errors import InputError
from symstat.core.text.expression import X
from symstat.core.text.plain import readable

_QUOTIENTS = {
    sympy.tan: (sympy.sin, sympy.cos),
    sympy.cot: (sympy.cos, sympy.sin),
    sympy.tanh: (sympy.sinh, sympy.cosh),
    sympy.coth: (sympy.cosh, sympy.sinh),
}
_FACTORABLE_BITS = 128  # a larger integer under a root is left whole
_LARGEST_MULTIPLE = 12  # sin(n*u) is expanded in sin(u) and cos(u) up to this n


def convert(field: Fractions, expr: Expr) -> Rat:
    """An expression that is no sum, product or whole power."""
    if expr.is_Symbol:
        return field.adjoin(expr, positive=expr not in field.signed)
    if expr.is_Float:
        return field(sympy.Rational(expr))
    if expr.has(sympy.zoo, sympy.nan, sympy.I) or expr.is_infinite:
        raise InputError(f"{expr} is not a finite real number")
    if expr.is_Pow and expr.exp.is_Rational and expr.exp.q == 2:
        return sqrt(field, field(expr.base)) ** int(expr.exp.p)
    if expr.is_Pow or expr.func is sympy.exp:
        return _power(field, *expr.as_base_exp())
    if expr.func is sympy.Abs:
        return absolute(field, field(expr.args[0]))
    if expr.func in _QUOTIENTS:
        above, below = (field(function(*expr.args)) for function in _QUOTIENTS[expr.func])
        return above / below
    if expr.func in (sympy.sin, sympy.cos, sympy.sinh, sympy.cosh):
        return _trigonometric(field, expr)
    if expr.func is sympy.log:
        return log(field, field(expr.args[0]))
    for sine, angle in field.arcsines if expr.func is sympy.asin else ():
        if (argument := field(expr.args[0])) in (sine, -sine):
            return angle if argument == sine else -angle
    positive = expr.is_number and bool(expr.is_positive)
    return field.adjoin(expr, positive=positive or expr is sympy.pi, suspect=expr is not sympy.pi)


def _power(field: Fractions, base: Expr, exponent: Expr) -> Rat:
    result = field.one
    positive = field.sign(field(base)) == 1 if base is not sympy.E else True
    for term in sympy.Add.make_args(sympy.expand(exponent)):
        multiple, rest = term.as_coeff_Mul(rational=True)
        if abs(multiple.p) > 200:
            multiple, rest = sympy.S.One, term
        atom = base ** (rest / multiple.q)
        if term.is_Integer and base is not sympy.E or atom.as_base_exp() != (base, rest / multiple.q):
            result *= field(atom) ** int(multiple.p)
        else:
            result *= field.adjoin(atom, positive=positive, suspect=True) ** int(multiple.p)
    return result


def absolute(field: Fractions, value: Rat) -> Rat:
    """|value|. Where its sign is unknown, the result holds an `Abs`."""
    sign = field.sign(value)
    if sign is not None:
        return sign * value
    value = -value if value.expr().could_extract_minus_sign() else value
    numerator, denominator = value.parts
    if not denominator.is_one():
        return absolute(field, field.ratio(numerator)) / absolute(field, field.ratio(denominator))
    atom = sympy.Abs(value.expr(), evaluate=False)
    return field.adjoin(atom, field.reduce(numerator**2), positive=True, suspect=True)


def sqrt(field: Fractions, value: Rat) -> Rat:
    """The square root, as a product of roots of primes and of irreducible positive polynomials."""
    if not value:
        return field.zero
    for square, root in field.roots:
        if value == square:
            return root
    numerator, denominator = value.parts
    radicand = field.ratio(numerator * denominator).parts[0]
    result = 1 / absolute(field, field.ratio(denominator))
    for sine in [generator for generator in field.related if generator.atom.func in (sympy.sin, sympy.sinh)]:
        while not field.lift(radicand) % (square := field.lift(sine.square)):
            radicand = field.lift(radicand) / square
            result *= absolute(field, field(sine.atom))
    content, factors = radicand.factor()
    undecided = []
    for factor, multiplicity in factors:
        if multiplicity > 1:
            result *= absolute(field, field.ratio(factor)) ** (int(multiplicity) // 2)
        if multiplicity % 2 and (sign := signs.sign(field, factor)):
            content *= sign
            result *= _root(field, sign * factor, alone=True)
        elif multiplicity % 2:
            undecided.append(factor)
    if undecided:
        product = math.prod(undecided, start=1 if content > 0 else -1)
        result *= _root(field, product, alone=len(undecided) == 1)
        if not field.expr(product).has(X):  # what holds of x under one load need not hold under the next
            field.assume(field.ratio(product))
    elif content < 0:
        raise InputError(f"sqrt({readable(value.expr())}) is not a real number")
    whole = fmpz(abs(content.p * content.q))
    for prime, count in whole.factor() if whole.bit_length() <= _FACTORABLE_BITS else [(whole, 1)]:
        result *= int(prime) ** (int(count) // 2)
        if count % 2:
            result *= _root(field, field.ring.constant(prime), alone=prime.bit_length() <= _FACTORABLE_BITS)
    return result / int(content.q)


def _root(field: Fractions, radicand: Poly, alone: bool) -> Rat:
    plain = all(generator.atom.is_Symbol or generator.atom is sympy.pi for generator in field.used(radicand))
    atom = sympy.Pow(field.expr(radicand), sympy.S.Half, evaluate=False)
    return field.adjoin(atom, radicand, positive=True, suspect=not (alone and plain))


def log(field: Fractions, value: Rat) -> Rat:
    """The logarithm; that of a reciprocal shares its generator."""
    if field.sign(value) in (0, -1):
        raise InputError(f"log({readable(value.expr())}) is not a real number")
    if value == 1:
        return field.zero
    above_one = field.sign(value - 1) or field.sign(1 - 1 / value)
    direct, inverse = (sympy.factor_terms(side.expr()) for side in (value, 1 / value))
    shorter = min(direct, inverse, key=lambda side: (sympy.count_ops(side), sympy.default_sort_key(side)))
    flip = above_one == -1 if above_one else shorter is inverse
    atom = sympy.log(inverse if flip else direct)
    generator = (
        field.adjoin(atom, positive=bool(above_one), suspect=True) if atom.func is sympy.log else field(atom)
    )
    return -generator if flip else generator


def _trigonometric(field: Fractions, expr: Expr) -> Rat:
    angle = sympy.expand(field(expr.args[0]).expr())
    multiples = [term.as_coeff_Mul()[0] for term in sympy.Add.make_args(angle) if not term.is_number]
    simpler = expr.func(angle)
    simple = multiples and len(multiples) <= 4 and not angle.has(sympy.Function)
    if simple and all(abs(n) <= _LARGEST_MULTIPLE for n in multiples):
        simpler = sympy.expand_trig(simpler, deep=False)
    if simpler.func is not expr.func or simpler.args[0] != angle:
        return field(simpler)
    suspect, circular = not angle.is_Symbol, expr.func in (sympy.sin, sympy.cos)
    even, odd = (sympy.cos, sympy.sin) if circular else (sympy.cosh, sympy.sinh)
    cosine = field.adjoin(even(angle, evaluate=False), positive=not circular, suspect=suspect)
    if expr.func is even:
        return cosine
    square = (1 - cosine**2 if circular else cosine**2 - 1).parts[0]
    positive = not circular and field.sign(field(angle)) == 1
    return field.adjoin(odd(angle, evaluate=False), square, positive=positive, suspect=suspect)
