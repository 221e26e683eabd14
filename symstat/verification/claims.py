"""Read a claims file. Formulas stay text here, so that one that cannot be read does not stop the others."""

from __future__ import annotations

import os
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

import sympy
from sympy import Expr, Symbol

from symstat.core.algebra.field import Field
from symstat.core.algebra.formula import Condition
from symstat.core.errors import InputError
from symstat.core.text.digits import number
from symstat.core.text.document import Item, Place, read_document
from symstat.core.text.expression import parse
from symstat.model.values import find_symbol
from symstat.verification.findings import HOLDING, VERDICTS

KEYS = (
    "name", "source", "comment", "latex", "value", "model", "quantity", "case", "formula", "equals", "rename",
    "set", "values", "assume", "symbols", "dofs", "range", "tolerance", "expect",
)  # fmt: skip
MOST_SPANS = 4
_TARGETS = ("model", "formula", "equals")
_NEEDS = {"quantity": ("model", "formula"), "case": ("model",), "dofs": ("formula",)}


class Tolerance(NamedTuple):
    size: Expr
    relative: bool

    def __str__(self) -> str:
        return f"{number(float(100 * self.size))}%" if self.relative else f"±{number(float(self.size))}"


class ClaimRange(NamedTuple):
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


@dataclass(frozen=True)
class Claim:
    name: str
    source: str
    comment: str
    tolerance: Tolerance | None
    expect: str | None
    keys: Mapping[str, Item]
    place: Place
    folder: Path  # where the path of a model starts

    @property
    def printed(self) -> Item:
        return self.keys["latex" if "latex" in self.keys else "value"]

    def table(self, key: str) -> dict[str, Item]:
        return self.keys[key].entries() if key in self.keys else {}

    def texts(self, key: str) -> list[Item]:
        """A list of strings, of which one alone needs no brackets."""
        if key not in self.keys:
            return []
        return self.keys[key].items() if self.keys[key].is_list else [self.keys[key]]

    def met_by(self, verdict: str) -> bool:
        return verdict == self.expect if self.expect else verdict in HOLDING


class ClaimsFile(NamedTuple):
    title: str
    claims: list[Claim]


def read_claims(path: str | os.PathLike[str]) -> ClaimsFile:
    document = read_document(path)
    if "claims" not in (entries := document.entries()) and "nodes" in entries:
        raise document.error(
            "this is a model, not a claims file. Check one formula with --model and --quantity"
        )
    keys = document.table(("format", "title", "claims"), required=["claims"])
    items = keys["claims"].items(shape="a list of claims, each under [[claims]]")
    if not items:
        raise keys["claims"].error("there is no claim to check")
    claims = [read_claim(item, f"Claim {count}", Path(path).parent) for count, item in enumerate(items, 1)]
    return ClaimsFile(keys["title"].text() if "title" in keys else str(path), claims)


def read_claim(item: Item, default_name: str, folder: Path = Path()) -> Claim:
    keys = item.table(KEYS)
    if ("latex" in keys) == ("value" in keys):
        raise item.error("a claim needs either latex = '...' or value = \"...\"")
    if len(targets := [key for key in _TARGETS if key in keys]) > 1:
        raise item.error(f"a claim is judged against one thing, but this has {' and '.join(targets)}")
    for key, needed in _NEEDS.items():
        if key in keys and not any(target in keys for target in needed):
            raise keys[key].error(f"'{key}' needs {' or '.join(needed)}")
    for key in ("latex", "value", "equals"):
        if key in keys and (isinstance(keys[key].value, bool) or not isinstance(keys[key].value, _PRINTABLE)):
            raise keys[key].error("expected a formula in single quotes, or a number")
    name, source, comment = (
        _words(keys[key]) if key in keys else "" for key in ("name", "source", "comment")
    )
    tolerance = _tolerance(keys["tolerance"]) if "tolerance" in keys else None
    expect = keys["expect"].choice(VERDICTS) if "expect" in keys else None
    return Claim(name or default_name, source, comment, tolerance, expect, keys, item.place, folder)


_PRINTABLE = (str, int, float, Decimal)


def printed_text(item: Item) -> str:
    """A formula's text. A bare TOML number keeps the digits that it was written with."""
    return Item(item.value).text() if isinstance(item.value, str) else str(item.value)


def _words(item: Item) -> str:
    numeric = isinstance(item.value, int | Decimal) and not isinstance(item.value, bool)
    return str(item.value) if numeric else item.text().strip()


def _tolerance(item: Item) -> Tolerance:
    share = re.fullmatch(r"(.*?)\s*\\?%\s*", item.value, re.DOTALL) if isinstance(item.value, str) else None
    size = Item(share[1], item.place).expr() / 100 if share else item.expr()
    if not size.is_Rational or size <= 0:
        raise item.error('expected a share such as "1%", or a positive number for an absolute tolerance')
    return Tolerance(size, bool(share))


def read_spans(
    table: Mapping[str, Item], symbols: Collection[Symbol] | None, signed: Collection[Symbol]
) -> list[ClaimRange]:
    """`range = { a = [0, "l/2"] }`, or `{ "a/l" = [0, 0.5] }`. Without `symbols`, any name will do."""
    spans: list[ClaimRange] = []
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
        spans.append(ClaimRange(measure, free[0], low, high))
    return spans


def in_order(spans: Sequence[ClaimRange]) -> list[ClaimRange]:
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
