"""The letters of a second-order solution, whose closed forms are shown in their arguments u."""

from __future__ import annotations

from collections.abc import Sequence

from sympy import Expr, Symbol

from symstat.core.staging.notation import Notation, Short
from symstat.working.steps import Label


class WaveNotation(Notation):
    """It goes on with the letters of the first-order solution. `forms` has each closed form in the u.

    While a form is shortened, each u is a symbol of the model, and so does not make it one of stages.
    """

    def __init__(self, letters: Notation, arguments: Sequence[Symbol]) -> None:
        vars(self).update(vars(letters))
        self.forms: dict[Expr, Expr] = {}
        self._twins = {u: Label(u.name) for u in arguments}
        self._parameters |= set(self._twins.values())
        self._shortened = {}

    def _shorten(self, exprs: Sequence[Expr], ratios: bool) -> Short:
        forms = [self.forms[expr].xreplace(self._twins) if expr in self.forms else expr for expr in exprs]
        short, back = super()._shorten(forms, ratios), {twin: u for u, twin in self._twins.items()}
        shown = [expr.xreplace(back) for expr in short.exprs]
        where = {name: expr.xreplace(back) for name, expr in short.where.items()}
        used = [u for u in self._twins if any(expr.has(u) for expr in (*shown, *where.values()))]
        return Short(shown, {**self.stages.needed(used), **where}, short.staged)
