"""Multiply stages out into one fraction, with the lengths kept as names.

Reducing s**2 to L**2/4 + f**2 would hide common factors and multiply the terms.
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
    """`kept` are the names that are not multiplied out."""

    def __init__(self, notation: Notation, kept: Collection[Symbol], signed: Collection[Symbol]) -> None:
        self.notation, self.stages, self.kept = notation, notation.stages, frozenset(kept)
        self.field = Field([*self.stages.parameters, *kept], signed)
        self._done = set(kept)

    def reach(self, exprs: Iterable[Expr], most_terms: int | None = None) -> bool:
        """Multiply out what the expressions rest on. False if one definition passes `most_terms`."""
        for name, definition in self.stages.needed(map(self.notation.opened, exprs)).items():
            if name not in self._done:
                checkpoint("multiplying out the stages")
                value = self.field(definition)
                if most_terms is not None and value.size > most_terms:
                    return False
                self.field.define(name, value)
                self._done.add(name)
        return True

    def value(self, expr: Expr) -> Rat:
        self.reach([expr])
        return self.field(self.notation.opened(expr))

    def expr(self, expr: Expr) -> Expr:
        """In the model's own symbols, with one factored term for each load."""
        if isinstance(expr, Piecewise):
            return Piecewise(*((self.expr(piece), where) for piece, where in expr.args))
        return self.stages.written_out(self.notation.with_lengths(tidy(self.value(expr))))
