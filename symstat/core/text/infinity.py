"""A symbol that is set to infinity: how that is written, and the limit that it stands for."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping

import sympy
from sympy import Expr, Symbol

from symstat.core.errors import InputError, listing
from symstat.core.text.plain import readable

WORDS = ("oo", "inf", "infinity", "∞")
INFINITE = (sympy.oo, -sympy.oo, sympy.zoo)


def is_infinity(value: object) -> bool:
    if isinstance(value, str):
        return value.strip().casefold().removeprefix("+") in WORDS
    return value is sympy.oo or (isinstance(value, float) and value == math.inf)


def split_infinite(mapping: Mapping[Symbol, Expr]) -> tuple[dict[Symbol, Expr], list[Symbol]]:
    """The finite settings, and the symbols that are set to infinity."""
    growing = [symbol for symbol, value in mapping.items() if value is sympy.oo]
    return {symbol: value for symbol, value in mapping.items() if symbol not in growing}, growing


def as_words(symbols: Collection[Symbol]) -> str:
    return listing(f"{symbol} = oo" for symbol in sorted(symbols, key=str))


def limit(expr: Expr, symbols: Collection[Symbol]) -> Expr:
    """The limit as the symbols grow, the others being positive. An infinite one of unknown sign is zoo."""
    growing = sorted(expr.free_symbols.intersection(symbols), key=str)
    if not growing:
        return expr
    positive = {symbol: sympy.Dummy(positive=True) for symbol in expr.free_symbols}
    first, *others = (
        _in_turn(expr.xreplace(positive), [positive[symbol] for symbol in order])
        for order in ([growing, growing[::-1]] if len(growing) > 1 else [growing])
    )
    if first is None or None in others:
        raise InputError(f"no limit of {readable(expr)[:60]} was found")
    if any(other != first and sympy.cancel(other - first) != 0 for other in others):
        raise InputError(f"the limit depends on which of {listing(growing)} grows faster")
    return first.xreplace({dummy: symbol for symbol, dummy in positive.items()})


def _in_turn(expr: Expr, symbols: list[Symbol]) -> Expr | None:
    for symbol in symbols:
        try:
            expr = sympy.limit(expr, symbol, sympy.oo) if expr.has(symbol) else expr
        except (NotImplementedError, ValueError, TypeError, sympy.PoleError):
            return None
        if expr.has(sympy.Limit, sympy.AccumBounds, sympy.nan):
            return None
        if expr.has(*INFINITE):
            return expr if expr in (sympy.oo, -sympy.oo) else sympy.zoo
    return expr
