"""Exact values, their tables, and linear forms in a method's unknowns, as they are written in the working."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence

import sympy
from sympy import Expr

from symstat.assembly.structure import Structure
from symstat.core.algebra.formula import Formula
from symstat.core.algebra.linear import ONE, Key, Linear
from symstat.core.algebra.rational import Rat
from symstat.core.algebra.tidy import tidy
from symstat.core.text.digits import ALONE, IN_FORMULA, rounded
from symstat.model.frame import Frame
from symstat.model.quantity import Quantity
from symstat.model.spaces import PLANE, Dof, Space
from symstat.results.base import Results
from symstat.results.state import State
from symstat.working.results import size, stated, valued
from symstat.working.steps import Cell, Label, Step, in_order, label, sentence, times

_MOST_TERMS = 40
_MOST_NODES = 60
_ON_CHORD = {"N": "H", "T": "T'", "My": "My'"}


def dof_label(dof: Dof, space: Space = PLANE) -> Label:
    node, freedom = dof
    if not space.turns(freedom):
        return label("uvw"[freedom], node)
    return label("varphi", *space.movements[freedom].removeprefix("rot"), node)


def movement(dof: Dof, space: Space = PLANE) -> Quantity:
    return Quantity(space.movements[dof[1]], dof[:1])


def force_labels(structure: Structure, index: int) -> list[Label]:
    """A member's basic forces. Those of a curved one act in the axes of its chord: see `basic_forces`."""
    renamed = _ON_CHORD if structure.frame.members[index].bend else {}
    return [label(renamed.get(letter, letter), i, j) for letter, i, j in structure.element(index).names]


def basic_forces(frame: Frame) -> list[Step]:
    """What those of the `force_labels` are that are no end forces."""
    steps: list[Step] = []
    if any(member.bend for member in frame.members):
        said = "On a curved member, {} is the end force along the chord, positive where it pulls."
        steps.append(sentence(said, label("H", "j", "i")))
        if frame.space is not PLANE:
            said = "Its end moments {} and {} are about the chord and about the chord's local y."
            steps.append(sentence(said, label("T'", "j", "i"), label("My'", "i", "j")))
    if any(member.foundation is not None for member in frame.members):
        said = "On a bed, {} is the force on the end i along local y, beyond the shear of the end moments."
        steps.append(sentence(said, label("R", "i", "j")))
    return steps


def written(value: Rat) -> Expr:
    """A coefficient: in closed form, or as a decimal where it is a number with a long fraction."""
    expr = tidy(value)
    return rounded(expr, ALONE if expr.is_Rational else IN_FORMULA)


def linear(form: Linear, names: Mapping[Key, Expr], write: Callable[[Rat], Expr] = written) -> Expr:
    """The form with its unknowns in the order of `names`, and its constant last."""
    terms = [times(write(form[key]), name) for key, name in names.items() if key in form]
    return in_order([*terms, *(sympy.Add.make_args(write(form[ONE])) if ONE in form else ())])


def results(state: Results, quantities: Mapping[Expr, Quantity]) -> list[Step]:
    """Quantities under the working's own names, in the form in which the results are shown."""
    return named(quantities, state.whole.shown(list(quantities.values())), state)


def movements(state: Results, dofs: Iterable[Dof]) -> list[Step]:
    space = state.frame.space
    return results(state, {dof_label(dof, space): movement(dof, space) for dof in dofs})


def named(names: Iterable[Expr], formulas: Sequence[Formula], state: Results) -> list[Step]:
    pairs = zip(names, valued(formulas, state.frame.values), strict=True)
    return stated(((name, expr, number, "") for name, (expr, number) in pairs), state.notation)


def cells(rows: Iterable[Sequence[Cell | Rat]], state: State, brief: int = _MOST_NODES) -> list[list[Cell]]:
    """The rows with each `Rat` written out: as a number, if the model has numbers and a closed form has more
    than `brief` nodes. Empty if neither fits a table."""
    rows = list(rows)
    values = [cell for row in rows for cell in row if isinstance(cell, Rat)]
    short = state.exact and all(value.size <= _MOST_TERMS for value in values)
    exprs: list[Cell] = [written(value) for value in values] if short else []
    longest = max(map(size, exprs), default=math.inf)
    if longest > brief:
        numbers = [state.field.evaluate(value, state.frame.values).evalf(20) for value in values]
        if all(number.is_Number and number.is_finite for number in numbers):
            exprs = [float(number) for number in numbers]
        elif longest > _MOST_NODES:
            return []
    queue = iter(exprs)
    return [[next(queue) if isinstance(cell, Rat) else cell for cell in row] for row in rows]
