"""Evaluate functions of x, the distance along a member, inside a field."""

from __future__ import annotations

import math
from collections.abc import Mapping
from functools import lru_cache

import sympy
from sympy import Expr

from symstat.core.algebra import irrational
from symstat.core.algebra.rational import Fractions, Poly, Rat
from symstat.core.algebra.ring import Generator
from symstat.core.algebra.tidy import factored
from symstat.core.calculus.quadrature import integrated
from symstat.core.errors import InfiniteError, InputError, MethodError
from symstat.core.text.expression import X
from symstat.core.text.plain import readable

_GAP = sympy.Dummy("gap")  # the distance from the point at which a limit is taken
_UNDEFINED = (sympy.oo, -sympy.oo, sympy.zoo, sympy.nan, sympy.AccumBounds)


class NoClosedForm(MethodError):
    """An integral along a member was not found."""


def varying(field: Fractions, *polys: Poly) -> list[Generator]:
    """The generators in the polynomials that depend on x."""
    return [generator for generator in field.used(*polys) if generator.atom.has(X)]


def at(function: Rat, position: Rat) -> Rat:
    """The function's value at x = position, or else its limit: from above at 0, elsewhere from below."""
    value = defined_at(function, position)
    return _limit(function, position) if value is None else value


def defined_at(function: Rat, position: Rat) -> Rat | None:
    """The function's value at x = position; None where its formula breaks down, as 0*log(0) does."""
    field = function.field
    found = varying(field, *function.parts)
    if not found:
        return function
    try:
        values = {generator: _generator_at(generator, position) for generator in found}
        above, below = (_substituted(field, poly, values) for poly in function.parts)
        return above / below
    except (ZeroDivisionError, InfiniteError):
        return None


def _generator_at(generator: Generator, position: Rat) -> Rat:
    """Arguments are evaluated in the field, which sees a zero where SymPy might not."""
    field, atom = position.field, generator.atom
    if atom == X:
        return position
    if atom.is_Pow and generator.square is not None:
        return irrational.sqrt(field, at(field.ratio(generator.square), position))
    if isinstance(atom, sympy.Integral):
        return field(_integral_to(atom, position.expr()))
    signed, back = with_signs(field, atom, position.expr())
    if isinstance(atom, sympy.Piecewise):
        value = atom.xreplace(signed).subs(signed[X], position.expr().xreplace(signed))
    else:
        value = atom.func(*(factored(at(field(part), position)).xreplace(signed) for part in atom.args))
    if value.has(*_UNDEFINED):
        raise ZeroDivisionError
    if value.has(sympy.I):
        raise InputError(f"{readable(atom)[:150]} is not a real number at x = {readable(position.expr())}")
    return field(value.xreplace(back))


def _integral_to(integral: Expr, position: Expr) -> Expr:
    ((variable, start, end),) = integral.limits
    end = end.xreplace({X: position})
    if not all(symbol == X or symbol.is_Dummy for symbol in end.free_symbols):  # those get numbers later
        raise MethodError("Numerical integration needs a number for every position along a member.")
    return integrated(sympy.Integral(integral.function, (variable, start, end)))


def _substituted(field: Fractions, poly: Poly, values: Mapping[Generator, Rat]) -> Rat:
    groups = [
        ([(values[g], int(n)) for g, n in zip(field.generators, monomial.degrees(), strict=True) if n], rest)
        for monomial, rest in field.collect(poly, values)
    ]
    return field.dot(
        (math.prod((value**n for value, n in powers), start=field.one), field.ratio(rest))
        for powers, rest in groups
    )


def _limit(function: Rat, position: Rat) -> Rat:
    field = function.field
    found = varying(field, *function.parts)
    if all(generator.atom == X for generator in found):
        raise _infinite(function, position)
    near = position - field(_GAP) if position else field(_GAP)
    known = {g: _generator_at(g, position) for g in found if isinstance(g.atom, sympy.Integral)}
    known |= {g: near for g in found if g.atom == X}
    above, below = (_substituted(field, poly, known).expr() for poly in function.parts)
    arguments = {part for g in found if g not in known for part in g.atom.args if isinstance(part, Expr)}
    rational = [part for part in arguments if part.has(X) and part.is_rational_function(X)]
    shifted = {part: factored(at(field(part), near)) for part in rational}
    expr = (above / below).xreplace(shifted | {X: near.expr()})
    signed, back = with_signs(field, expr, _GAP)
    expr, gap = expr.xreplace(signed), signed[_GAP]
    if any(power.base.has(gap) and not power.exp.is_number for power in expr.atoms(sympy.Pow)):
        expr = _decided_powers(field, expr, gap, back)
    try:
        value = sympy.limit(expr, gap, 0)
    except (NotImplementedError, ValueError, sympy.PoleError):
        value = None
    if value is None or value.has(sympy.Limit):
        raise NoClosedForm(f"no limit was found for {quoted(function)} at x = {readable(position.expr())}")
    if value.has(*_UNDEFINED):
        raise _infinite(function, position)
    return field(value.xreplace(back))


def _decided_powers(field: Fractions, expr: Expr, gap: Expr, back: Mapping[Expr, Expr]) -> Expr:
    """A sum of terms in gap**n, with each symbolic n replaced by its sign, which alone decides the limit."""
    terms = []
    for term in sympy.Add.make_args(sympy.expand(expr, power_exp=False)):
        size, power = sympy.powsimp(sympy.factor_terms(term)).as_coeff_exponent(gap)
        if not power.is_number:
            power = field.orders.sign(field(power.xreplace(back)), "the movement of the tip")
        terms.append(size * gap**power)
    return sympy.Add(*terms)


def _infinite(function: Rat, position: Rat) -> InfiniteError:
    return InfiniteError(f"{quoted(function)} is infinite at x = {readable(position.expr())}")


def quoted(function: Rat) -> str:
    """As much of a function as a message can hold."""
    return readable(factored(function))[:150]


def with_signs(field: Fractions, *exprs: Expr) -> tuple[dict[Expr, Expr], dict[Expr, Expr]]:
    """Stand-ins that tell SymPy what the field knows of each symbol, and the way back."""
    symbols = {X}.union(*(expr.free_symbols for expr in exprs))
    signed = {symbol: _stand_in(symbol, symbol in field.signed) for symbol in symbols}
    return signed, {dummy: symbol for symbol, dummy in signed.items()}


@lru_cache(maxsize=1024)
def _stand_in(symbol: Expr, signed: bool) -> Expr:
    return sympy.Dummy(nonzero=True) if signed else sympy.Dummy(positive=True)
