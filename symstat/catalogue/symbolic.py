"""The exact algebra of `core.algebra`, for the small SymPy expressions of a derivation."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Sequence

import sympy
from sympy import Expr, S, Symbol

from symstat.core.algebra import elimination
from symstat.core.algebra.field import Field
from symstat.core.algebra.linear import ONE, Linear
from symstat.core.algebra.tidy import factored
from symstat.core.calculus.evaluation import at
from symstat.core.calculus.integrals import antiderivative
from symstat.working.steps import in_order, times


def field_of(exprs: Iterable[Expr], positive: Sequence[Expr] = (), signed: Collection[Symbol] = ()) -> Field:
    """A field for the expressions, in which those in `positive` are known to be so."""
    field = Field(set().union(*(expr.free_symbols for expr in (*exprs, *positive))), signed)
    for excess in positive:
        field.assume(field(excess))
    return field


def neat(expr: Expr, *positive: Expr) -> Expr:
    """Cancelled and factored. A factor is turned so that it is `positive`: l - a, not a - l."""
    return factored(field_of([expr], positive)(expr))


def elementwise(expr: Expr, change: Callable[[Expr], Expr]) -> Expr:
    """A scalar changed, or each element of a matrix."""
    return expr.applyfunc(change) if expr.is_Matrix else change(expr)


def coefficients(expr: Expr, unknowns: Sequence[Symbol]) -> list[Expr]:
    """The coefficients of an expression that is linear in the unknowns, and last its constant term."""
    nothing = dict.fromkeys(unknowns, S.Zero)
    constant = expr.xreplace(nothing)
    return [*(expr.xreplace(nothing | {unknown: S.One}) - constant for unknown in unknowns), constant]


def collected(expr: Expr, unknowns: Sequence[Symbol], *positive: Expr) -> Expr:
    """A linear expression with one term for each unknown, in their order."""
    *factors, constant = (neat(part, *positive) for part in coefficients(expr, unknowns))
    return in_order([*map(times, factors, unknowns), constant])


def solved(equations: Sequence[Expr], unknowns: Sequence[Symbol], *positive: Expr) -> dict[Symbol, Expr]:
    """The one solution of linear equations, each `expression = 0`."""
    field = field_of(equations, positive)
    rows = [
        Linear.combine(
            (1, Linear.of(field(coefficient), key))
            for key, coefficient in zip((*unknowns, ONE), coefficients(equation, unknowns), strict=True)
        )
        for equation in equations
    ]
    solution = elimination.solve(field, rows, unknowns)
    if solution.free or solution.contradictory:
        raise ArithmeticError(f"the equations for {unknowns} have no single solution")
    return {unknown: factored(solution.unknown(unknown)) for unknown in unknowns}


def solved_for(equation: Expr, unknown: Symbol, *positive: Expr) -> Expr:
    return solved([equation], [unknown], *positive)[unknown]


def integrated(integrand: Expr, start: Expr, end: Expr, *positive: Expr) -> Expr:
    """The integral over x from start to end."""
    field = field_of([integrand, start, end], positive)
    primitive = antiderivative(field(integrand))
    return factored(at(primitive, field(end)) - at(primitive, field(start)))


def agreed(first: Expr, second: Expr) -> Expr:
    """The result of two routes, which must be identical."""
    if field_of([first, second])(first - second):
        raise ArithmeticError(f"two routes disagree: {first} and {second}")
    return first


def zero_factors(expr: Expr, unknown: Symbol) -> list[Expr]:
    """The factors of a product that can vanish for a positive value of the unknown."""
    powers = (factor.as_base_exp() for factor in sympy.Mul.make_args(expr))
    return [base for base, power in powers if power.is_positive and base.has(unknown) and base != unknown]
