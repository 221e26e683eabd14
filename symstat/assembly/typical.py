"""Numbers for the symbols that have none, to draw with and to test at."""

from __future__ import annotations

import random
from collections.abc import Iterable, Mapping

from sympy import Expr, Rational, Symbol

from symstat.model.frame import Frame

_USUAL = {
    "L": 6,
    "l": 6,
    "h": 4,
    "H": 4,
    "a": 2,
    "b": 3,
    "c": 1,
    "f": Rational(3, 2),
    "alpha": Rational(1, 2),
}
_TRIES = 400


def guessed(frame: Frame) -> dict[Symbol, Expr]:
    """The model's `[values]`, and for each other symbol what its letter suggests."""
    usual = {
        symbol: Rational(_USUAL.get(symbol.name.split("_")[0], 1))
        for symbol in sorted(frame.symbols, key=str)
    }
    return {**usual, **frame.values}


def typical(frame: Frame, margins: Iterable[Expr]) -> dict[Symbol, Expr] | None:
    """The `[values]`, completed by made-up numbers that keep the margins positive, if such are found."""
    values, missing = guessed(frame), frame.symbols - frame.values.keys()
    margins = [margin for margin in set(margins) if margin.free_symbols & missing]
    chance = random.Random(0)
    for attempt in range(_TRIES):
        broken = [margin for margin in margins if not margin.xreplace(values).evalf().is_positive]
        if not broken:
            return values
        symbol = chance.choice(sorted(chance.choice(sorted(broken, key=str)).free_symbols & missing, key=str))
        values[symbol] = Rational(chance.randint(2, 16), 2) * Rational(10) ** (
            chance.randint(-2, 3) * (attempt > 200)
        )
    return None


def nearby(values: Mapping[Symbol, Expr]) -> dict[Symbol, Expr]:
    """A seeded random point within a thousandth of the values, where no coincidence holds."""
    chance = random.Random(1)
    return {
        symbol: value + (value or 1) * Rational(chance.getrandbits(100), 2**110)
        for symbol, value in sorted(values.items(), key=lambda pair: pair[0].name)
    }
