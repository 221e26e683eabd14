"""Numbers for symbols: the `[values]` table and `--set`, for frames, nets and formulas alike."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import Any

from sympy import Expr, Symbol, oo

from symstat.core.errors import InputError, suggestion
from symstat.core.text.arithmetic import substitute
from symstat.core.text.document import Item, Place
from symstat.core.text.infinity import WORDS, is_infinity
from symstat.core.text.tokens import normalize


def find_symbol(name: str, symbols: Collection[Symbol]) -> Symbol:
    """The symbol of that name, or an error with the nearest one."""
    symbol = Symbol(normalize(name).strip())
    if symbol not in symbols:
        raise InputError(f"there is no symbol '{name}'. {suggestion(name, sorted(map(str, symbols)))}")
    return symbol


def read_values(table: Item, symbols: Collection[Symbol]) -> dict[Symbol, Expr]:
    """The numbers of a `[values]` table. One value may be written in terms of others."""
    values = _assignments(table, symbols, False)
    for name, item in table.entries().items():
        if unknown := values[find_symbol(name, values)].free_symbols:
            raise item.error(f"a value must be a number, but {min(map(str, unknown))} has none")
    return {symbol: value for symbol, value in values.items() if symbol in symbols}


def read_settings(
    settings: Mapping[Any, Any], symbols: Collection[Symbol], option: str = "--set"
) -> dict[Symbol, Expr]:
    """Substitutions by name, each a number or an expression, which may bring in new symbols.

    Any option but "values" takes oo, for which `substitute` gives the limit.
    """
    return _assignments(Item(settings, Place(option)), symbols, option != "values")


def _setting(item: Item, symbols: Collection[Symbol], infinite: bool) -> Expr:
    """A word for infinity is a symbol only where the model has one of that name."""
    if is_infinity(item.value) and Symbol(str(item.value).strip()) not in symbols:
        if not infinite:
            raise item.error("a value must be finite. For a limit, set the symbol to oo with --set")
        return oo
    expr = item.expr()
    if infinite and any(Symbol(word) in expr.free_symbols.difference(symbols) for word in WORDS):
        raise item.error("infinity must stand alone, as in EA=oo")
    return expr


def _assignments(table: Item, symbols: Collection[Symbol], infinite: bool) -> dict[Symbol, Expr]:
    entries = [(name, item, _setting(item, symbols, infinite)) for name, item in table.entries().items()]
    known = set(symbols).union(*(expr.free_symbols - {Symbol(name)} for name, _, expr in entries))
    given, items = {}, {}
    for name, item, expr in entries:
        with item.place.blame():
            symbol = find_symbol(name, known)
        given[symbol], items[symbol] = expr, item
    growing = {symbol: given.pop(symbol) for symbol in list(given) if given[symbol] is oo}
    resolved: dict[Symbol, Expr] = {}  # they keep the growing symbols, and so their ratios to each other
    while given:
        ready = [symbol for symbol, expr in given.items() if not expr.free_symbols & given.keys()]
        if not ready:
            raise items[next(iter(given))].error("it is defined in terms of itself")
        for symbol in ready:
            with items[symbol].place.blame():
                resolved[symbol] = substitute(given.pop(symbol), resolved)
    return resolved | growing
