"""Integrate functions of x inside a field: by undetermined coefficients, by parts, or by SymPy's rules."""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache

import sympy
from sympy import Expr

from symstat.core.algebra import irrational
from symstat.core.algebra.elimination import solve
from symstat.core.algebra.linear import ONE, Linear
from symstat.core.algebra.rational import Fractions, Poly, Rat
from symstat.core.algebra.ring import Generator
from symstat.core.algebra.tidy import factored
from symstat.core.calculus.arcs import along_arc
from symstat.core.calculus.evaluation import NoClosedForm, at, quoted, varying, with_signs
from symstat.core.calculus.quadrature import T
from symstat.core.errors import MethodError, OrderError, unless_given
from symstat.core.limits import checkpoint
from symstat.core.text.arithmetic import FUNCTIONS
from symstat.core.text.expression import X

_BY_PARTS = (sympy.log, sympy.asin, sympy.acos, sympy.atan, sympy.asinh, sympy.acosh, sympy.atanh)
_WAVES = {sympy.sin: "circular", sympy.cos: "circular", sympy.sinh: "hyperbolic", sympy.cosh: "hyperbolic"}
_ONE_OF_THEM = "On one member, either the load or the stiffness must have a closed-form integral."


def antiderivative(function: Rat, quadrature: bool = False, whole: bool = False) -> Rat:
    """A continuous antiderivative in x.

    With `quadrature`, a part without closed form stays an `Integral`, which `at` evaluates numerically.
    With `whole` that part is not split by powers of x, which might diverge where their sum does not.
    """
    field, variable = function.field, _variable(function.field)
    numerator, denominator = function.parts
    if not varying(field, denominator) and not _irrational(field, numerator):
        return field.ratio(numerator.integral(variable.name), denominator)
    checkpoint("integrating along a member")
    if (found := along_arc(function)) is not None:
        return found
    if (found := _of_waves(function)) is not None:
        return found
    groups = field.collect(numerator, _irrational(field, numerator))
    parts = [field.ratio(monomial * rest, denominator) for monomial, rest in groups]
    return field.sum(_of_product(part, quadrature, whole) for part in parts)


def _of_product(function: Rat, quadrature: bool, whole: bool) -> Rat:
    """The integral of a polynomial in x times powers of other generators, over any denominator."""
    field = function.field
    others = _irrational(field, *function.parts)
    if not others:
        try:
            return _stretched(function) or _rational(function)
        except NoClosedForm:
            if not quadrature:
                raise
    elif all(generator.atom.is_Pow and not generator.atom.exp.has(X) for generator in others):
        if found := _with_powers(function):
            return found
    elif len(others) == 1 and others[0].atom.func in _BY_PARTS and not varying(field, function.parts[1]):
        with suppress(NoClosedForm):
            return _by_parts(function, others[0].atom)
    if quadrature and whole and function.expr().free_symbols == {X}:
        return _elementary(function, quadrature)
    numerator, denominator = function.parts
    factors = [factor**power for factor, power in denominator.factor()[1] if varying(field, factor)]
    moving = math.prod(factors, start=denominator**0)
    terms = [
        (field.ratio(coefficient, field.lift(denominator / moving)), field.ratio(monomial, moving))
        for monomial, coefficient in field.collect(numerator, varying(field, numerator))
    ]
    return field.dot((constant, _elementary(part, quadrature)) for constant, part in terms)


def _variable(field: Fractions) -> Generator:
    return field.used(field(X).parts[0])[0]


def _irrational(field: Fractions, *polys: Poly) -> list[Generator]:
    """The generators that depend on x, but for x itself."""
    return [generator for generator in varying(field, *polys) if generator.atom != X]


def _degree(field: Fractions, poly: Poly) -> int:
    return int(field.lift(poly).degrees()[field.position(_variable(field))])


def derivative(rational: Rat) -> Rat:
    """In x, of a rational function of it."""
    name = _variable(rational.field).name
    a, b = rational.parts
    return rational.field.ratio(a.derivative(name) * b - a * b.derivative(name), b * b)


def _matched(trials: Sequence[tuple[Rat, Rat]], target: Rat) -> Rat | None:
    """Each trial is a pair of functions. The sum of the first whose second make `target`."""
    field = target.field
    sides = [*enumerate(slope for _, slope in trials), (ONE, -target)]
    common = field.ratio(field.lcm(side.parts[1] for _, side in sides))
    rows: dict[str, Linear] = {}
    for key, side in sides:
        numerator, denominator = (side * common).parts
        for monomial, coefficient in field.collect(numerator, varying(field, numerator)):
            rows.setdefault(str(monomial), Linear())[key] = field.ratio(coefficient, denominator)
    solved = solve(field, list(rows.values()), range(len(trials)))
    if solved.contradictory:
        return None
    return field.dot((solved.unknown(index), primitive) for index, (primitive, _) in enumerate(trials))


def _of_waves(function: Rat) -> Rat | None:
    """The integral of a polynomial in x and in sines and hyperbolic sines of it, as on a bed, is another."""
    field, (numerator, denominator) = function.field, function.parts
    atoms = [generator.atom for generator in _irrational(field, numerator)]
    straight = all(atom.func in _WAVES and not atom.args[0].diff(X).has(X) for atom in atoms)
    if varying(field, denominator) or not straight or len({_WAVES[atom.func] for atom in atoms}) < 2:
        return None

    def monomials(value: Rat) -> list[Rat]:
        above = value.parts[0]
        return [field.ratio(monomial) for monomial, _ in field.collect(above, varying(field, above))]

    waiting = monomials(function)
    waiting += [shape * field(X) for shape in waiting if not _irrational(field, shape.parts[0])]
    trials: dict[Expr, tuple[Rat, Rat]] = {}
    while waiting:
        shape = waiting.pop()
        if shape.expr() not in trials:
            checkpoint("integrating along a member")
            slope = field(shape.expr().diff(X))
            trials[shape.expr()] = shape, slope
            waiting += monomials(slope)
    return _matched(list(trials.values()), function)


def _rational(function: Rat) -> Rat:
    """A rational part plus logarithms and arctangents (Ostrogradsky)."""
    field, x = function.field, function.field(X)
    factors = [
        (field.ratio(f), int(power)) for f, power in function.parts[1].factor()[1] if varying(field, f)
    ]
    repeated = math.prod((factor ** (power - 1) for factor, power in factors), start=field.one)
    above, below = (_degree(field, part) for part in function.parts)
    rational = [x**n / repeated for n in range(_degree(field, repeated.parts[0]))]
    rational += [x**n for n in range(1, above - below + 2)]
    trials = [(primitive, derivative(primitive)) for primitive in rational]
    for factor, _ in factors:
        degree, start = _degree(field, factor.parts[0]), at(factor, field.zero) or field.one
        if degree > 2:
            raise _not_found(function)
        trials.append((irrational.log(field, factor / start), derivative(factor) / factor))
        if degree == 2:
            trials.append((_reciprocal_quadratic(factor), 1 / factor))
    found = _matched(trials, function)
    if found is None:
        raise _not_found(function)
    return found


def _stretched(function: Rat) -> Rat | None:
    """The integral of a rational function of x/s, with s an irrational length, which hides its factors."""
    field, x = function.field, function.field(X)
    roots = [g for g in field.used(function.parts[1]) if g.square is not None]
    if not roots or _degree(field, function.parts[1]) < 2:
        return None
    s = math.prod((field.ratio(field.poly(root)) for root in roots), start=field.one)
    plain = at(function, s * x) * s
    if any(root in roots for root in field.used(plain.parts[1])):
        return None
    return at(_rational(plain), x / s)


def _discriminant(quadratic: Rat) -> Rat:
    return derivative(quadratic) ** 2 - 2 * derivative(derivative(quadratic)) * quadratic


def _reciprocal_quadratic(quadratic: Rat) -> Rat:
    """The integral of 1/quadratic: an arctangent or a logarithm."""
    field, slope, discriminant = quadratic.field, derivative(quadratic), _discriminant(quadratic)
    sign = _sign(discriminant, 1 / quadratic)
    root = irrational.sqrt(field, sign * discriminant)
    if sign < 0:
        return 2 * field(sympy.atan(factored(slope / root))) / root
    ratio = (slope - root) / (slope + root)
    return irrational.log(field, ratio / at(ratio, field.zero)) / root


def _sign(value: Rat, integrand: Rat) -> int:
    """A sign on which the form of an integral depends."""
    try:
        sign = value.field.orders.sign(value, "an integral along the member")
    except OrderError as error:  # a method may still turn to quadrature
        raise NoClosedForm(error.cause, error.place, error.advice) from None
    if not sign:
        raise _not_found(integrand)
    return sign


def _with_powers(function: Rat) -> Rat | None:
    """The integral of a rational function times powers w: another such, perhaps with an arcsine."""
    field, x = function.field, function.field(X)
    w, rate = field.one, field.zero  # the rate is w'/w
    for generator in _irrational(field, *function.parts):
        base, exponent = map(field, generator.atom.args)
        above, below = (int(part.degrees()[field.position(generator)]) for part in function.parts)
        if _irrational(field, *base.parts):
            return None
        power = above - below if generator.square is None else 1
        w *= field.ratio(field.poly(generator)) ** power
        rate += power * exponent * derivative(base) / base
    rational = function / w
    if _irrational(field, *rational.parts):
        return None
    degree = max(_degree(field, part) for part in rational.parts)
    shapes = [x**n / field.ratio(rational.parts[1]) for n in range(degree + 2)]
    trials = [(shape * w, derivative(shape) + shape * rate) for shape in shapes]
    if found := _matched(trials, rational):
        return found
    square = w * w
    quadratic = not _irrational(field, *square.parts) and [_degree(field, p) for p in square.parts] == [2, 0]
    arc = _reciprocal_root(w) if quadratic else None
    return arc and _matched([*trials, (arc, 1 / square)], rational)


def _reciprocal_root(root: Rat) -> Rat | None:
    """The integral of 1/root, where the square of `root` is a quadratic."""
    field, quadratic = root.field, root * root
    slope, discriminant = derivative(quadratic), _discriminant(quadratic)
    leading = derivative(slope) / 2
    if _sign(leading, 1 / root) < 0:
        angle = sympy.asin(factored(-slope / irrational.sqrt(field, discriminant)))
        return field(angle) / irrational.sqrt(field, -leading)
    sign = _sign(discriminant, 1 / root)
    if sign > 0 and field.sign(slope) != 1:
        return None
    argument = factored(slope / irrational.sqrt(field, sign * discriminant))
    return field((sympy.acosh if sign > 0 else sympy.asinh)(argument)) / irrational.sqrt(field, leading)


def _by_parts(function: Rat, inner: Expr, quadrature: bool = False) -> Rat:
    """The integral of a product with `inner`, whose derivative is simpler than itself."""
    field = function.field
    factor = field.adjoin(inner)
    outer = function / factor
    if not quadrature and _irrational(field, *outer.parts):
        raise _not_found(function)
    primitive = antiderivative(outer, quadrature)
    if primitive.expr().has(sympy.Integral):
        raise MethodError(_ONE_OF_THEM)
    return primitive * factor - antiderivative(primitive * field(inner.diff(X)), quadrature)


def _elementary(function: Rat, quadrature: bool) -> Rat:
    """SymPy's table of rules, whose answer is used only if it is real, continuous and differentiates back."""
    field, integrand = function.field, factored(function)
    signed, back = with_signs(field, integrand)
    if integrand.has(sympy.Integral):
        inner, *others = integrand.atoms(sympy.Integral)
        if others:
            raise MethodError(_ONE_OF_THEM)
        return _by_parts(function, inner, quadrature=True)
    by_quadrature = quadrature and varying(field, function.parts[1])
    if not by_quadrature and not integrand.has(sympy.Piecewise, sympy.Abs):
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


@lru_cache(maxsize=256)
def _by_rules(integrand: Expr, x: Expr) -> Expr:
    """A member asks for the same few integrals in each of its states, and SymPy is slow to find them."""
    from sympy.integrals.manualintegrate import manualintegrate

    return manualintegrate(integrand, x).replace(_has_special_case, lambda pieces: pieces.args[0].expr)


def _has_special_case(expr: Expr) -> bool:
    """A result such as exp(k*x)/k for k != 0, whose exception shows as a pole later."""
    return isinstance(expr, sympy.Piecewise) and isinstance(expr.args[0].cond, sympy.Ne)


def _not_found(function: Rat) -> NoClosedForm:
    advice = "With numbers in [values], use --quadrature (quadrature=True in Python) to integrate it"
    return NoClosedForm(
        f"no closed form was found for the integral of {quoted(function)}",
        advice=unless_given("quadrature", f"{advice} numerically"),
    )
