"""Integrate and evaluate functions of x, the distance along a member, inside a field."""

from __future__ import annotations

import math
from functools import lru_cache

import sympy
from sympy import Expr

from symstat.algebra import irrational
from symstat.algebra.elimination import solve
from symstat.algebra.field import Field, Generator
from symstat.algebra.linear import ONE, Linear
from symstat.algebra.quadrature import T, integrator
from symstat.algebra.rational import Poly, Rat
from symstat.algebra.tidy import factored
from symstat.errors import InputError, MethodError
from symstat.text.arithmetic import FUNCTIONS
from symstat.text.expression import X
from symstat.text.plain import plain


class NoClosedForm(MethodError):
    """An integral along a member was not found."""


def varying(field: Field, *polys: Poly) -> list[Generator]:
    """The generators in the polynomials that depend on x."""
    return [generator for generator in field.used(*polys) if generator.atom.has(X)]


def at(function: Rat, position: Rat) -> Rat:
    """The function's value at x = position."""
    field = function.field
    found = varying(field, *function.parts)
    if not found:
        return function
    if all(generator.atom == X for generator in found):
        above, below = (_horner(field, poly, position) for poly in function.parts)
        if not below:
            raise InputError(f"{plain(factored(function))} is infinite at x = {plain(position.expr())}")
        return above / below
    signed, back = _with_signs(field, function.expr(), position.expr())
    value = function.expr().xreplace(signed).subs(signed[X], position.expr().xreplace(signed)).xreplace(back)
    integrals = {part: _quadrature(part) for part in value.atoms(sympy.Integral) if not part.has(X)}
    return field(value.xreplace(integrals))


def _horner(field: Field, poly: Poly, position: Rat) -> Rat:
    groups = field.collect(poly, varying(field, poly))
    return field.dot((position ** int(power.total_degree()), field.ratio(c)) for power, c in groups)


def _with_signs(field: Field, *exprs: Expr) -> tuple[dict[Expr, Expr], dict[Expr, Expr]]:
    """Stand-ins that tell SymPy what the field knows of each symbol, and the way back."""
    symbols = {X}.union(*(expr.free_symbols for expr in exprs))
    signed = {symbol: _stand_in(symbol, symbol in field.signed) for symbol in symbols}
    return signed, {dummy: symbol for symbol, dummy in signed.items()}


@lru_cache(maxsize=1024)
def _stand_in(symbol: Expr, signed: bool) -> Expr:
    return sympy.Dummy(nonzero=True) if signed else sympy.Dummy(positive=True)


@lru_cache(maxsize=256)
def _by_rules(integrand: Expr, x: Expr) -> Expr:
    """A member asks for the same few integrals in each of its states, and SymPy is slow to find them."""
    from sympy.integrals.manualintegrate import manualintegrate

    return manualintegrate(integrand, x).replace(_has_special_case, lambda pieces: pieces.args[0].expr)


def antiderivative(function: Rat, quadrature: bool = False) -> Rat:
    """A continuous antiderivative in x.

    With `quadrature`, a part without closed form stays an `Integral`, which `at` evaluates numerically.
    """
    field = function.field
    (variable,) = field.used(field(X).parts[0])
    numerator, denominator = function.parts
    if not varying(field, denominator) and varying(field, numerator) in ([], [variable]):
        return field.ratio(numerator.integral(variable.name), denominator)
    try:
        if varying(field, numerator, denominator) == [variable]:
            return _rational(function, variable)
    except NoClosedForm:
        if not quadrature:
            raise
    factors = [factor**power for factor, power in denominator.factor()[1] if varying(field, factor)]
    moving = math.prod(factors, start=denominator**0)
    terms = [
        (field.ratio(coefficient, field.lift(denominator / moving)), field.ratio(monomial, moving))
        for monomial, coefficient in field.collect(numerator, varying(field, numerator))
    ]
    return field.dot((constant, _elementary(part, quadrature)) for constant, part in terms)


def _rational(function: Rat, variable: Generator) -> Rat:
    """A rational part plus logarithms and arctangents (Ostrogradsky), by undetermined coefficients."""
    field, x = function.field, function.field(X)

    def degree(value: Rat) -> int:
        return int(value.parts[0].degrees()[field.position(variable)])

    def slope(value: Rat) -> Rat:
        a, b = value.parts
        return field.ratio(a.derivative(variable.name) * b - a * b.derivative(variable.name), b * b)

    factors = [
        (field.ratio(f), int(power)) for f, power in function.parts[1].factor()[1] if varying(field, f)
    ]
    repeated = math.prod((factor ** (power - 1) for factor, power in factors), start=field.one)
    whole = math.prod((factor for factor, _ in factors), start=repeated)
    excess = max(degree(function * whole) - degree(whole) + 1, 0)
    rational = [*(x**n / repeated for n in range(degree(repeated))), *(x**n for n in range(1, excess + 1))]
    trials = [(primitive, slope(primitive)) for primitive in rational]
    for factor, _ in factors:
        start = at(factor, field.zero)
        if degree(factor) > 2 or not start:
            raise _not_found(function)
        trials.append((irrational.log(field, factor / start), slope(factor) / factor))
        if degree(factor) == 2:
            trials.append((_reciprocal_quadratic(factor, slope(factor), slope(slope(factor))), 1 / factor))
    rows: dict[str, Linear] = {}
    for key, derivative in [*enumerate(derivative for _, derivative in trials), (ONE, -function)]:
        numerator, denominator = (derivative * whole).parts
        for monomial, coefficient in field.collect(numerator, [variable]):
            rows.setdefault(str(monomial), Linear())[key] = field.ratio(coefficient, denominator)
    solved = solve(field, list(rows.values()), range(len(trials)))
    if solved.contradictory:
        raise _not_found(function)
    return field.dot((solved.unknown(index), primitive) for index, (primitive, _) in enumerate(trials))


def _reciprocal_quadratic(quadratic: Rat, slope: Rat, curvature: Rat) -> Rat:
    """The integral of 1/quadratic. Whether it is an arctangent or a logarithm must be known."""
    field = quadratic.field
    discriminant = slope**2 - 2 * curvature * quadratic
    sign = field.sign(discriminant)
    if not sign:
        raise _not_found(1 / quadratic)
    root = irrational.sqrt(field, sign * discriminant)
    if sign < 0:
        return 2 * field(sympy.atan(factored(slope / root))) / root
    ratio = (slope - root) / (slope + root)
    return irrational.log(field, ratio / at(ratio, field.zero)) / root


def _elementary(function: Rat, quadrature: bool) -> Rat:
    """SymPy's table of rules, whose answer is used only if it is real, continuous and differentiates back."""
    field, integrand = function.field, factored(function)
    signed, back = _with_signs(field, integrand)
    if integrand.has(sympy.Integral):
        return _by_parts(function, *integrand.atoms(sympy.Integral))
    if not integrand.has(sympy.Piecewise, sympy.Abs) and not (
        quadrature and varying(field, function.parts[1])
    ):
        found = _by_rules(integrand.xreplace(signed), signed[X])
        usual = all(type(f).__name__ in FUNCTIONS for f in found.atoms(sympy.Function))
        if usual and not found.has(sympy.Integral, sympy.I, sympy.tan, sympy.cot):
            starts = {f: f.args[0].subs(signed[X], 0) for f in found.atoms(sympy.log) if f.has(signed[X])}
            found = found.xreplace(
                {f: sympy.log(f.args[0] / start) for f, start in starts.items() if start != 0}
            )
            if field(found.diff(signed[X]).xreplace(back)) == function:
                return field(found.xreplace(back))
    if not quadrature:
        raise _not_found(function)
    if unknown := integrand.free_symbols - {X}:
        raise MethodError(f"To integrate numerically, {min(map(str, unknown))} needs a number in [values].")
    return field(sympy.Integral(integrand.xreplace({X: T}), (T, 0, X)))


def _has_special_case(expr: Expr) -> bool:
    """A result such as exp(k*x)/k for k != 0, whose exception shows as a pole later."""
    return isinstance(expr, sympy.Piecewise) and isinstance(expr.args[0].cond, sympy.Ne)


def _by_parts(function: Rat, inner: Expr, *others: Expr) -> Rat:
    """The integral of a function times an integral that has no closed form."""
    field = function.field
    primitive = antiderivative(function / field(inner), quadrature=True)
    if others or primitive.expr().has(sympy.Integral):
        raise MethodError("On one member, either the load or the stiffness must have a closed-form integral.")
    slope = field(inner.function.xreplace({T: X}))
    return primitive * field(inner) - antiderivative(primitive * slope, quadrature=True)


def _not_found(function: Rat) -> NoClosedForm:
    return NoClosedForm(
        f"no closed form was found for the integral of {plain(factored(function))[:150]}. "
        "With numbers in [values], --quadrature (quadrature=True in Python) integrates it numerically"
    )


def _quadrature(integral: Expr) -> Expr:
    ((_, _, end),) = integral.limits
    if not end.is_number:
        raise MethodError("Numerical integration needs a number for every position along a member.")
    return sympy.Rational(integrator(integral.function)(float(end)))
