"""Read a claims file. Formulas stay text here, so that one that cannot be read does not stop the others."""

from __future__ import annotations

import os
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

import sympy
from sympy import Expr, Symbol

from symstat.core.algebra.field import Field
from symstat.core.algebra.formula import Condition
from symstat.core.errors import InputError
from symstat.core.text.digits import number
from symstat.core.text.document import Item, Place, check_top_level, read_document
from symstat.core.text.expression import parse, parse_ordering
from symstat.model.values import find_symbol
from symstat.verification.defaults import MERGED, STRUCTURE, TARGETS, Assembled, inherit
from symstat.verification.findings import HOLDING, VERDICTS

KEYS = (
    "name", "source", "comment", "latex", "value", "model", "quantity", "case", "formula", "equals", "rename",
    "set", "values", "assume", "symbols", "dofs", "range", "tolerance", "expect", "beam", *STRUCTURE,
    "method", "axial",
)  # fmt: skip
MOST_SPANS = 4
METHODS = ("linear", "second-order", "large-displacement")
SIGNS = re.compile(r"(\\pm(?![A-Za-z])|±)|\\mp(?![A-Za-z])|∓")
_MODELS = ("model", "beam", "nodes")
_NEEDS = {"quantity": (*_MODELS, "formula"), "dofs": ("formula",), "axial": ("method",)} | dict.fromkeys(
    ("case", "members", "supports", "loads", "method"), _MODELS
)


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
    inherited: frozenset[tuple[str, str]] = frozenset()  # each key with "", and each name in a merged table
    file: str = ""
    known_line: int = 0  # of its formula
    is_marked: bool = False  # whether it stands in a manuscript
    fault: str = ""  # why its formula was not found whole there
    notes: tuple[str, ...] = ()

    @property
    def line(self) -> int | None:
        return self.known_line or (self.printed.place.line() if self.printed.place.text else None)

    @property
    def citation(self) -> str:
        """Its source, and where a manuscript has it."""
        return ", ".join(filter(None, (self.source, f"{self.file}:{self.known_line}" * self.is_marked)))

    @property
    def has_model(self) -> bool:
        return any(key in self.keys for key in _MODELS)

    def written(self, keys: Iterable[str]) -> tuple[str, ...]:
        """What tells two claims apart in these keys."""
        return tuple(repr(self.keys[key].value) if key in self.keys else "" for key in keys)

    def fitting(self, key: str, symbols: Collection[Symbol]) -> Item:
        """A table of symbols, without the inherited entries for symbols that this claim does not have."""
        own = {
            n: item
            for n, item in self.table(key).items()
            if (key, n) not in self.inherited or Symbol(n) in symbols
        }
        return Assembled(own, self.keys[key].place if key in self.keys else self.place)

    def assumptions(self, symbols: Collection[Symbol]) -> list[Item]:
        """Likewise its `assume`."""
        items = []
        for item in self.texts("assume"):
            with item.place.blame():
                used = set().union(*(gap.free_symbols for gap, _ in parse_ordering(item.text())))
            items += [item] * (("assume", "") not in self.inherited or used.issubset(symbols))
        return items

    def alternatives(self) -> list[Claim]:
        """The claim itself. One with ± or two quantities is two: with the upper signs, and the lower."""
        texts = {
            k: item
            for k, item in self.keys.items()
            if k in ("latex", "equals") and isinstance(item.value, str)
        }
        quantities = self.texts("quantity")
        if len(quantities) < 2 and not any(SIGNS.search(item.value) for item in texts.values()):
            return [replace(self, keys={**self.keys, "quantity": quantities[0]}) if quantities else self]
        both = []
        for signs, quantity in (("+-", quantities[:1]), ("-+", quantities[-1:])):
            keys = {key: Item(_with_signs(item.value, signs), item.place) for key, item in texts.items()}
            both.append(
                replace(self, keys={**self.keys, **keys, **dict(zip(["quantity"], quantity, strict=False))})
            )
        return both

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


def _with_signs(text: str, signs: str) -> str:
    return SIGNS.sub(lambda sign: signs[not sign[1]], text)


class ClaimsFile(NamedTuple):
    title: str
    claims: list[Claim]
    unmarked: int = 0  # the other formulas of a manuscript


def read_claims(path: str | os.PathLike[str]) -> ClaimsFile:
    document = read_document(path)
    if "claims" not in (entries := document.entries()) and "nodes" in entries:
        raise document.error(
            "this is a model, not a claims file. Check one formula with --model and --quantity"
        )
    check_top_level(document, ("claims", "title"))
    keys = document.table(("format", "title", "defaults", "claims"), required=["claims"])
    items = keys["claims"].items(shape="a list of claims, each under [[claims]]")
    if not items:
        raise keys["claims"].error("there is no claim to check")
    defaults = keys["defaults"].table(KEYS) if "defaults" in keys else {}
    lines = [n for n, line in enumerate(document.place.text.split("\n"), 1) if _FORMULA_LINE.match(line)]
    is_plain = len(lines) == len(items) and not defaults.keys() & {"latex", "value"}
    claims = []
    for count, item in enumerate(items):  # `Place.line` is too slow for hundreds of claims
        claim = read_claim(item, f"Claim {count + 1}", Path(path).parent, defaults)
        claims.append(replace(claim, file=str(path), known_line=lines[count] if is_plain else 0))
    return ClaimsFile(keys["title"].text() if "title" in keys else str(path), claims)


def read_claim(
    item: Item, default_name: str, folder: Path = Path(), defaults: Mapping[str, Item] | None = None
) -> Claim:
    own = item.table(KEYS)
    keys = inherit(defaults or {}, own)
    if ("latex" in keys) == ("value" in keys):
        raise item.error("a claim needs either latex = '...' or value = \"...\"")
    targets = [key for key in TARGETS if key in keys]
    targets += ["nodes"] * ("nodes" in keys and targets in (["formula"], ["equals"]))
    if len(targets) > 1:
        raise item.error(f"a claim is judged against one thing, but this has {' and '.join(targets)}")
    for key, needed in _NEEDS.items():
        if key in keys and not any(target in keys for target in needed):
            raise keys[key].error(f"'{key}' needs {' or '.join(n for n in needed if n != 'nodes')}")
    method = keys["method"].choice(METHODS) if "method" in keys else ""
    if "axial" in keys and keys["axial"].choice(("first-order",)) and method != "second-order":
        raise keys["axial"].error("'axial' needs method = \"second-order\"")
    if "quantity" in keys and keys["quantity"].is_list and len(keys["quantity"].items()) not in (1, 2):
        raise keys["quantity"].error("expected one quantity, or two: for the upper signs and the lower ones")
    for key in ("latex", "value", "equals"):
        if key in keys and (isinstance(keys[key].value, bool) or not isinstance(keys[key].value, _PRINTABLE)):
            raise keys[key].error("expected a formula in single quotes, or a number")
    name, source, comment = (
        _words(keys[key]) if key in keys else "" for key in ("name", "source", "comment")
    )
    tolerance = _tolerance(keys["tolerance"]) if "tolerance" in keys else None
    expect = keys["expect"].choice(VERDICTS) if "expect" in keys else None
    inherited = {(key, "") for key in keys.keys() - own.keys()}
    for key in (key for key in MERGED if key in keys):
        inherited |= {(key, n) for n in keys[key].entries() if key not in own or n not in own[key].entries()}
    return Claim(
        name or default_name,
        source,
        comment,
        tolerance,
        expect,
        keys,
        item.place,
        folder,
        frozenset(inherited),
    )


_FORMULA_LINE = re.compile(r"\s*(?:\{.*?(?<![\w'\"]))?(?:latex|value)\s*=")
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
