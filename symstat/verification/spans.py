"""The `range` of a claim."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

import sympy
from sympy import Expr, Symbol

from symstat.core.algebra.field import Field
from symstat.core.algebra.formula import Condition
from symstat.core.errors import InputError
from symstat.core.text.document import Item
from symstat.core.text.expression import parse
from symstat.model.values import find_symbol

MOST_SPANS = 4


class Span(NamedTuple):
    """low <= measure <= high, where the measure is `symbol` times an expression in other symbols."""

    measure: Expr
    symbol: Symbol
    low: Expr
    high: Expr

    @property
    def conditions(self) -> tuple[Condition, ...]:
        otherwise = f"{self.measure} must lie between {self.low} and {self.high}"
        return tuple(
            Condition(gap, ">=", otherwise) for gap in (self.measure - self.low, self.high - self.measure)
        )


def read_spans(
    table: Mapping[str, Item], symbols: Collection[Symbol] | None, signed: Collection[Symbol]
) -> list[Span]:
    """`range = { a = [0, "l/2"] }`, or `{ "a/l" = [0, 0.5] }`. Without `symbols`, any name will do."""
    spans: list[Span] = []
    for name, item in table.items():
        low, high = (bound.expr() for bound in item.items(2, "[from, to]"))
        with item.place.blame():
            measure = parse(name)
            for symbol in measure.free_symbols | low.free_symbols | high.free_symbols:
                find_symbol(symbol.name, [symbol] if symbols is None else symbols)
        taken = {span.symbol for span in spans} | low.free_symbols | high.free_symbols
        free = [s for s in sorted(measure.free_symbols - taken, key=str) if not (measure / s).has(s)]
        if not free or len(spans) == MOST_SPANS:
            raise item.error(f'a range has up to {MOST_SPANS} keys, each a symbol or a ratio such as "a/l"')
        field = Field(signed=signed)
        if field.sign(field(high - low)) in (0, -1):
            raise item.error("the range is empty: its first bound must be the smaller")
        spans.append(Span(measure, free[0], low, high))
    return spans


def in_order(spans: Sequence[Span]) -> list[Span]:
    """Each span after those whose symbols it uses."""
    waiting, ordered = list(spans), []
    while waiting:
        later = {span.symbol for span in waiting}
        ready = [
            s for s in waiting if not sympy.Tuple(s.measure / s.symbol, s.low, s.high).free_symbols & later
        ]
        if not ready:
            raise InputError("the ranges are given in terms of each other")
        ordered += ready
        waiting = [span for span in waiting if span not in ready]
    return ordered
