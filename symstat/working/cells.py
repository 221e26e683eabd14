"""Tables of exact values: in closed form while that stays short, and otherwise in numbers."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

from symstat.core.algebra.rational import Rat
from symstat.results.state import State
from symstat.working import forms
from symstat.working.results import size
from symstat.working.steps import Cell

_MOST_TERMS = 40
_MOST_NODES = 60


def cells(rows: Iterable[Sequence[Cell | Rat]], state: State, brief: int = _MOST_NODES) -> list[list[Cell]]:
    """The rows with each `Rat` written out: as a number, if the model has numbers and a closed form has more
    than `brief` nodes. Empty if neither fits a table."""
    rows = list(rows)
    values = [cell for row in rows for cell in row if isinstance(cell, Rat)]
    short = state.exact and all(value.size <= _MOST_TERMS for value in values)
    written: list[Cell] = [forms.written(value) for value in values] if short else []
    longest = max(map(size, written), default=math.inf)
    if longest > brief:
        numbers = [state.field.evaluate(value, state.frame.values).evalf(20) for value in values]
        if all(number.is_Number and number.is_finite for number in numbers):
            written = [float(number) for number in numbers]
        elif longest > _MOST_NODES:
            return []
    queue = iter(written)
    return [[next(queue) if isinstance(cell, Rat) else cell for cell in row] for row in rows]
