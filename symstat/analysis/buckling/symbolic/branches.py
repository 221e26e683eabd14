"""One factor of a characteristic equation: its closed-form roots, and the form a textbook gives it."""

from __future__ import annotations

import operator
from collections.abc import Sequence
from dataclasses import dataclass

import sympy
from sympy import Expr, Mul, S, Symbol

from symstat.analysis.buckling.symbolic.angles import Angle, degree, generator_of, powers
from symstat.core.algebra import irrational
from symstat.core.algebra.rational import Fractions, Poly, Rat
from symstat.core.algebra.tidy import factored
from symstat.elements.beam_column.closed_forms import upright

SHORT = 40  # terms, up to which a factor is rearranged for the reader
_SUMMED = 8


@dataclass(frozen=True)
class Branch:
    """A family of modes. `in_u` is zero at their factors."""

    in_u: Expr
    sides: tuple[Expr, Expr]  # the same equation as a textbook has it, with poles
    multiplicity: int
    terms: int
    roots: tuple[Expr, ...] = ()  # in closed form, ascending; of a periodic branch the first
    series: Expr | None = None  # all the roots of a periodic branch, for counter = 1, 2, ...
    scale: Expr | None = None  # if every root is a pure number times this


def branch(poly: Poly, multiplicity: int, factor: Rat, angles: Sequence[Angle], counter: Symbol) -> Branch:
    field, symbols = factor.field, {angle.symbol for angle in angles}
    inside = [angle for angle in angles if angle.occurs(poly)]
    if not inside:
        expr, roots = _grouped(poly, [factor]), polynomial_roots(poly, factor)
        scale = _polynomial_scale(poly, factor)
        return Branch(expr, (expr, S.Zero), multiplicity, len(poly), roots, None, scale)
    in_u = _grouped(poly, [wave for angle in inside for wave in angle.waves])
    if 1 < len(inside) <= 4 and len(poly) <= _SUMMED:
        summed = _summed_angles(field.expr(poly))
        in_u = summed.primitive()[1] if len(sympy.Add.make_args(summed)) < len(poly) else in_u
    in_u = -in_u if in_u.is_Mul and in_u.could_extract_minus_sign() else in_u
    sides = _sides(field, in_u, symbols) if len(poly) <= SHORT else (in_u, S.Zero)
    named = [angle for angle in angles if in_u.has(angle.symbol)]
    series = _series(in_u, named, counter)
    roots = () if series is None else (series.subs(counter, 1),)
    scale = _scale(named, factor) if in_u.free_symbols <= symbols else None
    return Branch(in_u, sides, multiplicity, len(poly), roots, series, scale)


def _grouped(poly: Poly, by: Sequence[Rat]) -> Expr:
    """A term for each product of these generators, most of them with a plus sign."""
    field = by[0].field
    sign = -1 if 2 * sum(c < 0 for c in poly.coeffs()) > len(poly) else 1
    groups = field.collect(sign * poly, [generator_of(value) for value in by])
    write = factored if len(poly) <= 10 * SHORT else Rat.expr
    return sympy.Add(*(field.expr(monomial) * write(field.ratio(c)) for monomial, c in groups))


def polynomial_roots(poly: Poly, factor: Rat) -> tuple[Expr, ...]:
    """The roots of a linear or a quadratic factor, less those known to be negative."""
    field = factor.field
    if degree(poly, factor) > 2 or len(poly) > 10 * SHORT:
        return ()
    c, b, a = (powers(poly, factor).get(n, field.zero) for n in range(3))
    if not a:
        return (factored(-c / b),)
    spread = irrational.sqrt(field, b * b - 4 * a * c) * (field.sign(a) or 1)
    roots = [(-b + side * spread) / (2 * a) for side in (-1, 1)]
    return tuple(map(factored, roots[1:] if field.sign(a * c) == -1 else roots))


def _symbolic_part(value: Rat) -> Expr:
    symbols = value.expr().free_symbols
    return factored(value).as_independent(*symbols, as_Add=False)[1] if symbols else S.One


def _polynomial_scale(poly: Poly, factor: Rat) -> Expr | None:
    c = powers(poly, factor)
    if 1 not in c or len(poly) > 10 * SHORT:
        return None
    ratio = -c[0] / c[1]
    numbers = all((c[n] * ratio**n / c[0]).expr().is_number for n in c)
    return _symbolic_part(ratio) if numbers else None


def _scale(angles: Sequence[Angle], factor: Rat) -> Expr | None:
    unit = factor / angles[0].squared(factor)
    alike = all((angle.squared(factor) * unit / factor).expr().is_number for angle in angles)
    return _symbolic_part(unit) if alike and not unit.expr().has(factor.expr()) else None


def _series(in_u: Expr, angles: Sequence[Angle], n: Symbol) -> Expr | None:
    """The roots of a lone sine or cosine."""
    first, field = angles[0], angles[0].u.field
    if in_u.func not in (sympy.sin, sympy.cos) or any(angle.base is not first.base for angle in angles):
        return None
    zero = sympy.pi * n if in_u.func is sympy.sin else Mul(sympy.pi / 2, 2 * n - 1, evaluate=False)
    share = field.sum(field(in_u.args[0].coeff(angle.symbol)) * angle.u / first.u for angle in angles)
    return factored(first.segment.factor_at((field(zero) / share) ** 2))


def _sides(field: Fractions, in_u: Expr, arguments: set[Symbol]) -> tuple[Expr, Expr]:
    """Tangents on the left where two terms allow it; else the functions of u apart from the symbols."""
    terms = sympy.Add.make_args(sympy.expand(in_u))
    waves = in_u.atoms(sympy.sin, sympy.cos, sympy.sinh, sympy.cosh)
    by_wave, by_symbols = _split(terms, waves), _split(terms, in_u.free_symbols - arguments)
    if len(by_wave) == 2 and (tangents := _tangents(operator.truediv(*by_wave))):
        first, second = by_wave.values()
        left, right = tangents, -second / first
        if all(factor.as_base_exp()[1] < 0 for factor in Mul.make_args(left)):
            left, right = 1 / left, 1 / right
        right = factored(field(right))
        if left.is_Function and right != left.args[0]:
            u = left.args[0].as_coeff_Mul()[1]
            for side, other in ((u / left, u / right), (u * left, u * right)):
                if not other.free_symbols & arguments:
                    return side, other
        return left, right
    if len(by_symbols) == 2:
        (p, A), (q, B) = sorted(by_symbols.items(), key=lambda pair: -_height(pair[1], waves, arguments))
        number, left = upright(A / B, arguments).as_coeff_Mul()
        return left, -q / (p * number)
    return in_u, S.Zero


def _height(expr: Expr, waves: set[Expr], arguments: set[Symbol]) -> int:
    """The degree in the u that stand outside the sines and cosines."""
    bare = expr.xreplace({wave: sympy.Dummy() for wave in waves})
    return int(sympy.total_degree(bare, *sorted(arguments, key=str)))


def _split(terms: Sequence[Expr], by: set[Expr]) -> dict[Expr, Expr]:
    """The coefficient of each product of these atoms."""
    groups: dict[Expr, Expr] = {}
    for term in terms:
        rest, product = term.as_independent(*by, as_Add=False) if by else (term, S.One)
        groups[product] = groups.get(product, S.Zero) + rest
    return groups


def _tangents(quotient: Expr) -> Expr | None:
    """A quotient of sines and cosines as a product of tangents, if it is one."""
    for odd, even, tangent in ((sympy.sin, sympy.cos, sympy.tan), (sympy.sinh, sympy.cosh, sympy.tanh)):
        quotient = quotient.xreplace({f: tangent(*f.args) * even(*f.args) for f in quotient.atoms(odd)})
    return None if quotient.has(sympy.cos, sympy.cosh) else quotient


def _summed_angles(expr: Expr) -> Expr:
    """Products of sines and cosines as functions of sums of angles, where that makes fewer terms."""
    from sympy.simplify.fu import TR8

    start = expr = sympy.expand(expr)
    for _ in range(3):
        expr = sympy.expand(TR8(expr))
    return expr if len(sympy.Add.make_args(expr)) < len(sympy.Add.make_args(start)) else start
