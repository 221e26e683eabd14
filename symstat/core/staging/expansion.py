"""Multiply stages out into one fraction, with a sloping length kept as a name in the stiffnesses.

There it enters only through EI/s and EA/s. Reducing s**2 to L**2/4 + f**2 in their products would hide common
factors and multiply the terms, so 1/s is a free generator there. Everywhere else s is the root that it is.
The elimination is done anew, free of fractions, which is far cheaper than multiplying out its steps.
"""

from __future__ import annotations

import math
from collections.abc import Collection

from sympy import Add, Expr, Mul, Piecewise, Symbol, sift

from symstat.core.algebra import elimination
from symstat.core.algebra.field import Field
from symstat.core.algebra.linear import ONE, Linear
from symstat.core.algebra.rational import Rat
from symstat.core.algebra.tidy import tidy
from symstat.core.limits import checkpoint
from symstat.core.staging.notation import Notation
from symstat.core.staging.stepwise import Steps

_MOST_UNGROUPED = 12


class Expansion:
    """In the definitions of the names `stiffnesses`, the names `lengths` are not multiplied out."""

    def __init__(
        self,
        notation: Notation,
        steps: Steps,
        stiffnesses: Collection[Symbol],
        lengths: Collection[Symbol],
        signed: Collection[Symbol],
    ) -> None:
        self.notation, self.stages, self.stiffnesses = notation, notation.stages, stiffnesses
        self._reciprocals = {Symbol(f"1/{length}"): 1 / length for length in lengths}
        self.field = field = Field([*self.stages.parameters, *self._reciprocals], signed)
        self._done: set[Symbol] = set()
        self._values: dict[Expr, Rat] = {}
        equations = [
            Linear({key: self._plain(c.expr()) for key, c in row.items()}) for row in steps.rows.values()
        ]
        self.solved = elimination.solve(field, equations, list(steps.rows))
        self._unknowns: dict[Symbol, Linear] = {}
        for key, form in steps.values.items():
            sign, name = form[ONE].expr().as_coeff_Mul() if ONE in form else (1, None)
            if name in self.stages.definitions and name not in self._done:
                self._unknowns[name] = Linear({key: 1 / field(sign)})
                self._done.add(name)

    def _plain(self, expr: Expr) -> Rat:
        """An expression in names, multiplied out as far as the unknowns."""
        freed = {1 / length: 1 / symbol for symbol, length in self._reciprocals.items()}
        for name, definition in self.stages.needed([expr], self._done).items():
            checkpoint("multiplying out the stages")
            value = definition.xreplace(freed) if name in self.stiffnesses else definition
            self.field.define(name, self.field(value))
            self._done.add(name)
        return self.field(expr)

    def value(self, expr: Expr) -> Rat:
        if expr not in self._values:
            field = self.field
            above, below = self._plain(self.notation.opened(expr)).parts
            unknowns = [generator for generator in field.used(above) if generator.atom in self._unknowns]
            terms = [
                (field.ratio(c, below), self._form(field.expr(m))) for m, c in field.collect(above, unknowns)
            ]
            self._values[expr] = self.solved.value(Linear.combine(terms))
        return self._values[expr]

    def _form(self, monomial: Expr) -> Linear:
        if monomial in self._unknowns:
            return self._unknowns[monomial]
        powers = monomial.as_powers_dict().items() if monomial != 1 else ()
        return Linear.of(math.prod((self.value(name) ** int(n) for name, n in powers), start=self.field.one))

    def expr(self, expr: Expr) -> Expr:
        """In the model's own symbols, with one factored term for each load."""
        if isinstance(expr, Piecewise):
            return Piecewise(*((self.expr(piece), where) for piece, where in expr.args))
        named = self.notation.with_lengths(tidy(self.value(expr))).xreplace(self._reciprocals)
        lengths = named.free_symbols & self.stages.definitions.keys()
        long = (total for total in named.atoms(Add) if len(total.args) > _MOST_UNGROUPED)
        return self.stages.written_out(named.xreplace({total: _grouped(total, lengths) for total in long}))


def _grouped(total: Expr, lengths: Collection[Symbol]) -> Expr:
    """A sum by its powers of the lengths, so that each root is written a few times only."""
    groups: dict[Expr, list[Expr]] = {}
    for factors in map(Mul.make_args, total.args):
        roots, rest = sift(factors, lambda factor: factor.as_base_exp()[0] in lengths, binary=True)
        groups.setdefault(Mul(*roots), []).append(Mul(*rest))
    return Add(*(roots * Add(*terms) for roots, terms in groups.items()))
