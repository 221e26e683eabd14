"""The numbers on which an iteration runs.

A symbol needs no value if it is a common factor, as EI is when every member has a multiple of it.
The iteration then runs with 1 in its place, and each result is multiplied by its unit.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import sympy
from sympy import Expr, S, Symbol

from symstat.core.algebra.linear import ONE
from symstat.core.algebra.rational import Rat
from symstat.core.errors import InputError, SingularError, listing
from symstat.methods.relaxation.locked import Locked
from symstat.methods.relaxation.system import End, varying
from symstat.model.frame import Frame

Vector = dict[Any, float]


class NeedsValues(InputError):
    """A symbol has no number and is no common factor."""


def trial_values(frame: Frame) -> dict[Symbol, Expr]:
    """The model's `[values]`, and 1 for every other symbol."""
    return dict.fromkeys(frame.symbols, S.One) | dict(frame.values)


def number(value: Rat, values: Mapping[Symbol, Expr]) -> float:
    try:
        result = float(value.field.evaluate(value, values))
    except (TypeError, ZeroDivisionError):
        result = math.nan
    if not math.isfinite(result):
        raise SingularError(
            "A coefficient of the iteration has no finite value.", advice="Use --method displacement."
        )
    return result


def numbers(form: Mapping[Any, Rat], values: Mapping[Symbol, Expr]) -> Vector:
    return {key: number(coefficient, values) for key, coefficient in form.items()}


def dot(form: Vector, state: Vector) -> float:
    return math.fsum(coefficient * state.get(key, 0.0) for key, coefficient in form.items())


def combine(*terms: tuple[float, Vector]) -> Vector:
    """The sum of factor * vector."""
    total: Vector = {}
    for factor, vector in terms:
        for key, value in vector.items():
            total[key] = total.get(key, 0.0) + factor * value
    return total


def moments(state: Vector) -> dict[End, float]:
    return {key: value for key, value in state.items() if isinstance(key, End)}


def largest_moment(state: Vector) -> float:
    return max(map(abs, moments(state).values()), default=0.0)


def units(locked: Locked) -> tuple[Expr, dict[Any, Expr]]:
    """The common factor of the moments and that of each movement, for a frame with its values put in."""
    system, missing = locked.system, sorted(locked.frame.symbols, key=str)
    if not missing:
        return S.One, dict.fromkeys(system.balances, S.One)

    def only(found: set[Expr]) -> Expr:
        if len(found) > 1 or any(unit.has(sympy.Add, sympy.Function) for unit in found):
            raise NeedsValues(
                f"The iteration runs on numbers, but there is none for {listing(missing, 12)}. Give them in "
                "[values] or with --set; only a common factor may stay a symbol. "
                "For a closed form use --method displacement."
            )
        return found.pop() if found else S.One

    def factor(value: Rat) -> Expr:
        return only({sympy.factor_terms(value.expr()).as_independent(*missing, as_Add=False)[1]})

    forms = [system.forms[end] for end in system.ends]
    stiffness = {key: only({factor(form[key]) for form in forms if key in form}) for key in system.balances}
    loads = {factor(form[ONE]) for form in forms if ONE in form}
    for equation in map(system.equation, system.balances):
        lever = only({factor(c) / stiffness[key] for key, c in varying(equation).items()})
        loads |= {factor(equation[ONE]) / lever} if ONE in equation else set()
    moment = only(loads)
    return moment, {key: moment / unit for key, unit in stiffness.items()}
