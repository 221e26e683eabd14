"""A coefficient of the working in closed form with its number: as a table's cell, or as an equation."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from contextlib import suppress

from sympy import Expr

from symstat.core.algebra.formula import Formula
from symstat.core.algebra.rational import Rat
from symstat.core.errors import SingularError
from symstat.results.base import Results
from symstat.working import forms
from symstat.working.results import size, stated
from symstat.working.steps import Cell, Step

_CELL_NODES = 30  # longer closed forms are set as equations


def fit_cells(exprs: Iterable[Expr]) -> bool:
    return all(size(expr) <= _CELL_NODES for expr in exprs)


def value_of(expr: Expr, results: Results) -> float | None:
    with suppress(SingularError):
        return Formula("", expr).value(results.frame.values)
    return None


def cell(expr: Expr, results: Results) -> Cell:
    """A closed form and its number, or the number alone."""
    value = value_of(expr, results)
    if value is None:
        return expr
    return (expr, " = ", value) if expr.free_symbols else value


def equations(named: Mapping[Expr, Rat], results: Results) -> list[Step]:
    exprs = {key: forms.written(value) for key, value in named.items()}
    rows = ((key, expr, value_of(expr, results), "") for key, expr in exprs.items())
    return stated(rows, results.notation, ratios=False)
