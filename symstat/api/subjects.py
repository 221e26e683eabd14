"""Whatever a kernel can be made of, as one `Subject`: a solved frame, a catalogue entry or a solved net."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from symstat.algebra.formula import Formula
from symstat.api.solution import Solution
from symstat.kernels.subject import Subject, normalised
from symstat.model.quantity import read_combination


def subject_of(source: Solution, quantities: str | Sequence[str]) -> Subject:
    formulas = []
    for text in [quantities] if isinstance(quantities, str) else quantities:
        expr, found = read_combination(text, source._frame)
        parts = {dummy: source._formula(quantity) for dummy, quantity in found.items()}
        conditions = tuple(dict.fromkeys(c for part in parts.values() for c in part.conditions))
        whole = Formula(text.strip(), expr.xreplace({d: part.expr for d, part in parts.items()}), conditions)
        formulas.append(whole if expr in parts else normalised(whole))
    symbols = source._frame.symbols.union(*(formula.expr.free_symbols for formula in formulas))
    return Subject(tuple(formulas), symbols, source._frame.values)
