"""The quantity `factor`: the lowest critical factor as a formula, in closed form where it has one."""

from __future__ import annotations

import random
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial

import sympy
from sympy import Expr, Symbol

from symstat.analysis.buckling.numeric.critical import critical, nothing_buckles, refuse_slack, scope_notes
from symstat.analysis.buckling.symbolic.branches import Branch
from symstat.analysis.buckling.symbolic.characteristic import Characteristic, characteristic
from symstat.analysis.buckling.symbolic.determinant import TooLong
from symstat.core import limits
from symstat.core.algebra.formula import Condition, Formula
from symstat.core.algebra.rational import Fractions
from symstat.core.errors import InputError, MechanismError, MethodError, SingularError
from symstat.model.frame import Frame

_TRIES = 40

Sample = tuple[dict[Symbol, Expr], float]


@dataclass(frozen=True)
class Factor(Formula):
    """Unless it is `closed`, `expr` is a rounded number times symbols, or the function factor(symbols)."""

    frame: Frame = field(kw_only=True)
    closed: bool = False
    note: str = ""  # why it is not, and what it leaves out

    def value(self, values: Mapping[Symbol, Expr]) -> float | None:
        if self.closed and not any(condition.broken(values) for condition in self.conditions):
            return super().value(values)
        if not self.frame.symbols <= values.keys():
            broken = any(condition.broken(values) for condition in self.conditions)
            return None if broken or self.expr.is_Function else super().value(values)
        with limits.budget():
            return _number(self.frame.substitute({symbol: values[symbol] for symbol in self.frame.symbols}))


def _number(frame: Frame) -> float:
    found = critical(frame)
    if not found.factors:
        raise MethodError(f"There is no critical factor. {found.notes[0]}")
    return found.factors[0]


def lowest_factor(frame: Frame) -> Factor:
    """That of the perfect frame."""
    refuse_slack(frame)
    found = _of_perfect(frame.perfect())
    return replace(found, note=" ".join([found.note, *scope_notes(frame)]).strip())


def _of_perfect(frame: Frame) -> Factor:
    equation, cause = None, "no closed form of it was found"
    try:
        equation = characteristic(frame)
    except TooLong:
        cause = "its equation is too large to search for a closed form"
    except (MethodError, SingularError):
        cause = "the frame has no characteristic equation in closed form"
    if equation and not equation.branches:
        reason = nothing_buckles(equation.reduced.compressed)
        raise MethodError(" ".join(["There is no critical factor.", reason, *equation.notes]))
    if equation and (expr := closed_form(frame, equation)) is not None:
        conditions = (*equation.reduced.conditions, *equation.conditions)
        conditions += (Condition(expr, ">=", "the loads do not buckle the structure"),)
        if not expr.has(sympy.Float):
            return Factor("factor", expr, conditions, frame=frame, closed=True)
        given = "a rounded number times symbols" if expr.free_symbols else "a number"
    elif frame.symbols:
        expr, conditions = sympy.Function("factor")(*sorted(frame.symbols, key=str)), ()
        given = "a number for the values given"
    else:
        expr, conditions, given = sympy.Float(_number(frame), 15), (), "a number"
    return Factor("factor", expr, conditions, frame=frame, note=f"The factor is {given}, since {cause}.")


def closed_form(frame: Frame, equation: Characteristic) -> Expr | None:
    """The critical factor that is the lowest for all values of the symbols, if one is."""
    return lowest_root(equation.branches, equation.reduced.field, partial(_sample, frame, equation))


def lowest_root(
    branches: Sequence[Branch], field: Fractions, sampled: Callable[[], Sample | None]
) -> Expr | None:
    """The root that is the lowest for all values of the symbols, if one is.

    The lowest at one set of numbers says which it must be. It is the lowest everywhere if all roots are
    multiples of one scale, or if all are in closed form and the assumptions order them.
    """
    scales = [branch.scale for branch in branches]
    similar = all(scale is not None and (scale / scales[0]).is_number for scale in scales)
    if not branches or not (similar or all(branch.roots for branch in branches)):
        return None
    if (sample := sampled()) is None:
        return None
    values, number = sample
    roots = [root for branch in branches for root in branch.roots]
    for root in roots:
        found = abs(root.xreplace(values).evalf(30) / number - 1) < 1e-11
        if found and (similar or all(field.sign(field(other) - field(root)) in (0, 1) for other in roots)):
            return root
    scale = scales[0]
    return sympy.Float(number / float(scale.xreplace(values)), 15) * scale if similar and scale else None


def _sample(frame: Frame, equation: Characteristic) -> Sample | None:
    """Numbers for which the equation holds, and the lowest factor at them."""
    chance, symbols = random.Random(0), sorted(frame.symbols, key=str)
    for attempt in range(_TRIES):
        values = {symbol: sympy.Rational(chance.randint(10, 99), 10) for symbol in symbols}
        values |= frame.values if attempt < _TRIES / 2 else {}
        if all((condition.expr.xreplace(values)).is_positive for condition in equation.conditions):
            with suppress(InputError, MechanismError, MethodError):
                return values, _number(frame.substitute(values))
    return None
