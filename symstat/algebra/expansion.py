"""Multiply stages out into one fraction, with a sloping length kept as a name in the stiffnesses.

There it enters only through EI/s and EA/s. Reducing s**2 to L**2/4 + f**2 in their products would hide common
factors and multiply the terms, so 1/s is a free generator there. Everywhere else s is the root that it is.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable

from sympy import Expr, Piecewise, Symbol

from symstat.algebra.field import Field
from symstat.algebra.notation import Notation
from symstat.algebra.rational import Rat
from symstat.algebra.tidy import tidy
from symstat.limits import checkpoint


class Expansion:
    """In the definitions of the names `stiffnesses`, the names `lengths` are not multiplied out."""

    def __init__(
        self,
        notation: Notation,
        stiffnesses: Collection[Symbol],
        lengths: Collection[Symbol],
        signed: Collection[Symbol],
    ) -> None:
        self.notation, self.stages, self.stiffnesses = notation, notation.stages, stiffnesses
        self._reciprocals = {Symbol(f"1/{length}"): 1 / length for length in lengths}
        self.field = Field([*self.stages.parameters, *self._reciprocals], signed)
        self._done: set[Symbol] = set()

    def reach(self, exprs: Iterable[Expr]) -> Expansion:
        """Multiply out what the expressions rest on."""
        freed = {1 / length: 1 / symbol for symbol, length in self._reciprocals.items()}
        for name, definition in self.stages.needed(map(self.notation.opened, exprs)).items():
            if name not in self._done:
                checkpoint("multiplying out the stages")
                definition = definition.xreplace(freed) if name in self.stiffnesses else definition
                self.field.define(name, self.field(definition))
                self._done.add(name)
        return self

    def value(self, expr: Expr) -> Rat:
        self.reach([expr])
        return self.field(self.notation.opened(expr))

    def expr(self, expr: Expr) -> Expr:
        """In the model's own symbols, with one factored term for each load."""
        if isinstance(expr, Piecewise):
            return Piecewise(*((self.expr(piece), where) for piece, where in expr.args))
        named = self.notation.with_lengths(tidy(self.value(expr))).xreplace(self._reciprocals)
        return self.stages.written_out(named)
