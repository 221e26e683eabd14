"""Linear forms in a method's unknowns, as they are written in the working."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import sympy
from sympy import Expr

from symstat.core.algebra.formula import Formula
from symstat.core.algebra.linear import ONE, Key, Linear
from symstat.core.algebra.rational import Rat
from symstat.core.algebra.tidy import tidy
from symstat.core.text.digits import ALONE, IN_FORMULA, rounded
from symstat.model.quantity import DISPLACEMENTS, Quantity
from symstat.model.spaces import Dof
from symstat.results.base import Results
from symstat.results.state import State
from symstat.working.results import stated, valued
from symstat.working.steps import Label, Step, in_order, label, times


def dof_label(dof: Dof) -> Label:
    node, axis = dof
    return label(("u", "v", "varphi")[axis], node)


def movement(dof: Dof) -> Quantity:
    return Quantity(DISPLACEMENTS[dof[1]], dof[:1])


def written(value: Rat) -> Expr:
    """A coefficient: in closed form, or as a decimal where it is a number with a long fraction."""
    expr = tidy(value)
    return rounded(expr, ALONE if expr.is_Rational else IN_FORMULA)


def linear(form: Linear, names: Mapping[Any, Expr]) -> Expr:
    """The form with its unknowns in the order of `names`, and its constant last."""
    terms = [times(written(form[key]), name) for key, name in names.items() if key in form]
    constant = written(form[ONE]) if ONE in form else sympy.S.Zero
    return in_order([*terms, *sympy.Add.make_args(constant)])


def results(state: Results, quantities: Mapping[Expr, Quantity]) -> Sequence[Step]:
    """Quantities under the working's own names, in the form in which the results are shown."""
    formulas = state.whole.shown(list(quantities.values()))
    return _named(quantities, formulas, state)


def solution(state: State, names: Mapping[Key, Expr]) -> Sequence[Step]:
    """The value of each unknown that is no quantity."""
    formulas = [Formula(name.name, state.write(state.solved.unknown(key))) for key, name in names.items()]
    return _named(names.values(), formulas, state)


def _named(names: Iterable[Expr], formulas: Sequence[Formula], state: Results) -> Sequence[Step]:
    pairs = zip(names, valued(formulas, state.frame.values), strict=True)
    return stated(((name, expr, number, "") for name, (expr, number) in pairs), state.notation)
