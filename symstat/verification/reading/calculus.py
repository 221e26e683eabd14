"""The derivatives, definite integrals and sums of a printed formula, worked out or refused."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import lru_cache

import sympy
from sympy import Dummy, Expr, Symbol

from symstat.core.algebra.field import Field
from symstat.core.algebra.tidy import factored
from symstat.core.calculus.evaluation import at
from symstat.core.calculus.integrals import antiderivative
from symstat.core.errors import InputError, MethodError
from symstat.core.limits import checkpoint
from symstat.core.text.expression import X
from symstat.verification import numeric
from symstat.verification.proving import pieces
from symstat.verification.proving.growth import degree, is_affordable

_MOST_OPERATIONS = 1000
_MOST_KINKS = 5
_MOST_TERMS = 20_000
_HIGHEST_DEGREE = 40
_SMOOTH = (sympy.sin, sympy.cos, sympy.sinh, sympy.cosh, sympy.exp)


def absolute(value: Expr) -> Expr:
    """SymPy would take the symbols for complex numbers."""
    return sympy.Abs(value, evaluate=value.is_number)


def derivative(value: Expr, variable: Expr, order: int) -> Expr:
    signs = {part: Dummy() for part in value.atoms(sympy.Abs)}
    if not variable.is_Symbol or any(part.args[0].has(sympy.Abs) for part in signs):
        raise InputError("this derivative cannot be taken")
    value = value.xreplace({part: sign * part.args[0] for part, sign in signs.items()})
    for _ in range(order):
        if sympy.count_ops(value) > _MOST_OPERATIONS:
            raise InputError(f"a derivative passes the limit of {_MOST_OPERATIONS} operations")
        value = value.diff(variable)
    return value.xreplace({sign: part / part.args[0] for part, sign in signs.items()})


def total(term: Expr, counter: Symbol, first: Expr, last: Expr) -> Expr:
    """The sum of a polynomial up to a count that is a symbol."""
    if not term.is_polynomial(counter) or degree(term) > _HIGHEST_DEGREE or not is_affordable(term, 1000):
        raise InputError("a sum up to a symbol is read only if its term is a short polynomial. Use set")
    terms = sympy.Poly(term, counter).terms()
    ends = [[sympy.bernoulli(n + 1, end) / (n + 1) for end in (first, last + 1)] for (n,), _ in terms]
    return sympy.Add(*(size * (high - low) for (_, size), (low, high) in zip(terms, ends, strict=True)))


@lru_cache(maxsize=256)
def integral(function: Expr, variable: Symbol, low: Expr, high: Expr) -> Expr:
    """The integral from `low` to `high`, in whichever order they and the kinks between them lie."""
    inner = Dummy()
    try:
        return _over_kinks(function.xreplace({variable: inner}), inner, low, high, {})
    except MethodError:
        raise InputError("no closed form was found for its integral") from None


def taken_as_positive(function: Expr, variable: Symbol, low: Expr, high: Expr) -> set[Symbol]:
    """The symbols on whose signs the result of `integral` rests."""
    bases = [base for base, _ in _singular(function, variable)]
    return sympy.Tuple(*bases, low, high).free_symbols - {variable} if bases else set()


def _over_kinks(function: Expr, variable: Symbol, low: Expr, high: Expr, beyond: Mapping[Expr, bool]) -> Expr:
    """`beyond` tells of each kink that is dealt with whether the variable lies past it."""
    checkpoint("integrating a formula")
    kinks = (
        part for part in numeric.parts(function) if isinstance(part, pieces.KINKS) and part.has(variable)
    )
    if (kink := next(kinks, None)) is None:
        return _smooth(function, variable, low, high)
    margin, above, below = pieces.branches(kink)
    slope = margin.diff(variable)
    if not (slope.is_number and slope != 0) or len(beyond) > _MOST_KINKS:
        raise InputError(f"an integral is read over at most {_MOST_KINKS} breakpoints, each as in x - a")
    place = sympy.expand(-margin.xreplace({variable: sympy.S.Zero}) / slope)
    sides = {
        past: function.xreplace({kink: above if past == (slope > 0) else below}) for past in (False, True)
    }
    if place in beyond:
        return _over_kinks(sides[beyond[place]], variable, low, high, beyond)
    parts = []
    for past, piece in sides.items():
        start, end = ((e + place + (1 if past else -1) * absolute(e - place)) / 2 for e in (low, high))
        parts.append(_over_kinks(piece, variable, start, end, {**beyond, place: past}))
    return sympy.Add(*parts)


def _singular(function: Expr, variable: Symbol) -> Iterator[tuple[Expr, Expr]]:
    """Each base that must keep its sign for the function to be smooth, with its power. A logarithm has ½."""
    for part in (part for part in numeric.parts(function) if part.has(variable)):
        if part.is_Pow and not (part.exp.is_Integer and part.exp > 0):
            yield part.base, part.exp
        elif part.func is sympy.log:
            yield part.args[0], sympy.S.Half


def _smooth(function: Expr, variable: Symbol, low: Expr, high: Expr) -> Expr:
    if low == high:
        return sympy.S.Zero
    given = (part for part in numeric.parts(sympy.Tuple(function, low, high)) if not part.has(variable))
    masks = {p: Dummy() for p in given if p.is_Function or (p.is_Pow and not p.exp.is_Integer)}
    signed = set(masks.values())
    masks[X] = Dummy()
    function, low, high = (expr.xreplace(masks | {variable: X}) for expr in (function, low, high))
    if not is_affordable(function, _MOST_TERMS) or degree(function) > 2 * _HIGHEST_DEGREE:
        raise InputError("what it integrates is too large")
    if any(call.func not in (*_SMOOTH, sympy.log) for call in function.atoms(sympy.Function)):
        raise InputError("an integral may hold powers, roots, sin, cos, sinh, cosh, exp and ln")
    field = Field(sympy.Tuple(function, low, high, X).free_symbols, signed)
    if any(_singular(function, X)):
        function = factored(field(function))  # a bracket to the power 0 is a quotient that cancels
    if any(_singular(function, X)):
        value = _between_poles(function, low, high, field)
    else:
        primitive = factored(antiderivative(field(function)))
        value = primitive.xreplace({X: high}) - primitive.xreplace({X: low})
    return value.xreplace({mask: part for part, mask in masks.items()})


def _between_poles(function: Expr, low: Expr, high: Expr, field: Field) -> Expr:
    """x/(1 + x) runs through all of 0 to 1, so that a sign for any positive x is one between the limits."""
    for base, power in _singular(function, X):
        sign = field.sign(field(base.xreplace({X: low + (high - low) * X / (1 + X)})))
        is_bounded = power.is_Rational or field.sign(field(power)) == 1
        if not sign or (sign < 0 and not power.is_Integer) or not is_bounded:
            raise InputError("what it integrates may have a pole or no real value between the limits")
    field.assume(field(1 - X))
    primitive = antiderivative(field(function.xreplace({X: low + (high - low) * X}) * (high - low)))
    return factored(at(primitive, field.one) - at(primitive, field.zero))
