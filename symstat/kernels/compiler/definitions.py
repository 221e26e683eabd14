"""Staged results in a program: each definition is compiled once, in order, for all that rest on it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import sympy
from sympy import Expr, Symbol

from symstat.core.staging.stages import Stages, staged_parts
from symstat.kernels.compiler.lowering import Lowering
from symstat.kernels.compiler.program import Value
from symstat.kernels.compiler.terms import with_plain_functions


@dataclass
class BoundStages:
    """The stages of a solution, at one set of arguments."""

    stages: Stages
    bindings: dict[Symbol, Expr] = field(default_factory=dict)
    stand_ins: dict[Symbol, Symbol] = field(default_factory=dict)  # for names in formulas and closed forms

    @cached_property
    def needed(self) -> dict[Symbol, Expr]:
        return self.stages.needed(self.stand_ins)

    @cached_property
    def closed_forms(self) -> dict[Symbol, Expr]:
        """The definitions with functions or roots, such as a haunch's. They may need series."""
        found = {}
        for name, expr in self.needed.items():
            if not _is_rational(expr):
                names = [symbol for symbol in sympy.ordered(expr.free_symbols) if symbol in self.needed]
                replaced = {symbol: self.stand_in(symbol) for symbol in names}
                found[name] = with_plain_functions(expr.xreplace(self.bindings | replaced))
        return found

    def stand_in(self, name: Symbol) -> Symbol:
        return self.stand_ins.setdefault(name, sympy.Dummy())

    def lower(self, lowering: Lowering, shifts: Mapping[Symbol, Symbol]) -> None:
        """Compile the definitions, and tell the lowering what the stand-ins are, with any `shifts` added."""
        closed_forms, arithmetic = self.closed_forms, _Arithmetic(lowering)
        for parameter, value in self.bindings.items():
            arithmetic.known[parameter] = _Signed(lowering.value(with_plain_functions(value)))
        for name, expr in self.needed.items():
            closed = closed_forms.get(name)
            found = arithmetic.value(expr) if closed is None else _Signed(lowering.value(closed))
            if (shift := shifts.get(self.stand_ins.get(name))) is not None:
                found = _Signed(found.signed + lowering.value(shift))
            arithmetic.known[name] = found
            if name in self.stand_ins:
                lowering.define(self.stand_ins[name], found.signed)
            if any(part.is_Pow and part.base in self.needed for part in sympy.Mul.make_args(expr)):
                lowering.builder.in_turn.append(found.node)  # a row is finished while it is in the cache


def _is_rational(expr: Expr) -> bool:
    """Whether it takes only the four operations on symbols and constants."""
    if expr.is_Add or expr.is_Mul or expr.is_Pow and expr.exp.is_Integer:
        return all(map(_is_rational, expr.args))
    return bool(expr.is_Symbol or expr.is_number)


def opened(exprs: Sequence[Expr]) -> tuple[list[Expr], list[BoundStages]]:
    """The expressions with a symbol in place of each `Staged`, and the definitions of those symbols."""
    groups: list[BoundStages] = []
    stand_ins: dict[Expr, Symbol] = {}
    for staged in (staged for expr in exprs for staged in staged_parts(expr) if staged not in stand_ins):
        bindings = staged.bindings
        for group in groups:
            if group.stages is staged.stages and (bindings | group.bindings) == (group.bindings | bindings):
                break
        else:
            groups.append(group := BoundStages(staged.stages))
        group.bindings |= bindings
        stand_ins[staged] = group.stand_in(staged.name)
    return [expr.xreplace(stand_ins) for expr in exprs], groups


class _Signed(NamedTuple):
    """A value whose sign is kept apart, since the sum that it ends up in can subtract it for nothing."""

    node: Value
    negative: bool = False

    @property
    def signed(self) -> Value:
        return -self.node if self.negative else self.node


class _Arithmetic:
    """Sums and products as they are written. A definition is too short to gain from Horner's rule."""

    def __init__(self, lowering: Lowering) -> None:
        self.lowering, self.builder = lowering, lowering.builder
        self.known: dict[Expr, _Signed] = {}
        self._one = self.builder.constant(1)

    def value(self, expr: Expr) -> _Signed:
        if expr not in self.known:
            if expr.is_Rational:
                value = _Signed(self.builder.constant(abs(expr)), expr.p < 0)
            elif expr.is_Add:
                value = self._sum([self.value(term) for term in expr.args])
            elif expr.is_Mul:
                value = self._product([self.value(factor) for factor in expr.args])
            elif expr.is_Pow and expr.exp.is_Integer:
                value = self._power(self.value(expr.base), expr.exp.p)
            else:
                value = _Signed(self.builder.constant(expr))
            self.known[expr] = value
        return self.known[expr]

    def _sum(self, terms: list[_Signed]) -> _Signed:
        added = self.builder.total(term.node for term in terms if not term.negative)
        taken = self.builder.total(term.node for term in terms if term.negative)
        return _Signed(taken, True) if all(term.negative for term in terms) else _Signed(added - taken)

    def _product(self, factors: list[_Signed]) -> _Signed:
        """Numbers first and the latest values last, so that products share their first steps."""
        product = self._one
        for node, _ in sorted(factors, key=lambda factor: (factor.node.number is None, factor.node.index)):
            product *= node
        return _Signed(product, sum(factor.negative for factor in factors) % 2 == 1)

    def _power(self, base: _Signed, exponent: int) -> _Signed:
        """A pivot divides a whole row, so it is inverted once."""
        node = base.node
        if exponent < 0:
            self.lowering.pivots[node] = None
            node = self._one / node
        return _Signed(node ** abs(exponent), base.negative and exponent % 2 == 1)
