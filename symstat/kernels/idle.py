"""The symbols that drop out of a staged result, as q and L do from M/(q*L**2), found by evaluating it."""

from __future__ import annotations

import random
from collections.abc import Collection

import sympy
from flint import arb
from sympy import Dummy, Expr, Symbol

from symstat.core.algebra.balls import ball, refined
from symstat.core.limits import checkpoint
from symstat.core.staging.stages import staged_parts

_BITS = 160


def without_idle_symbols(expr: Expr, signed: Collection[Symbol]) -> Expr:
    """The expression with 1 for each symbol that makes no difference at a random point, to 45 digits.

    Only a symbol that the user's expression or a substitution has brought in is tried. One point says
    nothing of a function in pieces, which stays as it is.
    """
    parts = set(staged_parts(expr))
    outer = expr.xreplace(dict.fromkeys(parts, Dummy()))
    changed = {value for part in parts for symbol, value in part.bindings.items() if value != symbol}
    symbols = expr.free_symbols
    tried = sorted(symbols & outer.free_symbols.union(*(value.free_symbols for value in changed)), key=str)
    if not tried or any(e.has(sympy.Piecewise, sympy.Abs, sympy.Min, sympy.Max) for e in (outer, *changed)):
        return expr
    point = {s: arb((1 + random.Random(s.name).random()) * (-1 if s in signed else 1)) for s in symbols}
    lost = max(part.stages.lost_bits for part in parts)

    def value(ones: Collection[Symbol]) -> arb:
        checkpoint("looking for symbols that cancel")
        return refined(lambda: ball(expr, point | dict.fromkeys(ones, arb(1))), _BITS, lost)

    general, idle = value(()), list[Symbol]()
    for symbol in tried if general.rel_accuracy_bits() >= _BITS else ():
        if abs(value([*idle, symbol]) - general) <= abs(general) * 2.0 ** (10 - _BITS):
            idle.append(symbol)
    return expr.xreplace(dict.fromkeys(idle, sympy.S.One))
