"""Set sketches and results on the page."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

import sympy
from sympy import Expr, ImmutableMatrix, Symbol

from symstat.core.staging.notation import abbreviate
from symstat.model.frame import Frame
from symstat.working.figures import FrameDrawing
from symstat.working.layout import drawing_values
from symstat.working.steps import Step, equation, label, text


def drawing(frame: Frame, values: Mapping[Symbol, Expr | int] | None = None, **options: Any) -> FrameDrawing:
    """The frame with its loads and dimensions, at `values` or at numbers that suit it."""
    numbers = {symbol: sympy.Rational(value) for symbol, value in (values or {}).items()}
    known = drawing_values(frame) | {symbol: numbers[symbol] for symbol in numbers.keys() & frame.symbols}
    return FrameDrawing(frame, known, **{"loads": True, "dimensions": True, **options})


def matrix_steps(name: Symbol, matrix: ImmutableMatrix) -> Iterator[Step]:
    """A matrix. Elements that hold sums would make it too wide, so they are named and listed below it."""
    named: dict[Expr, Expr] = {}
    cells = []
    for index, element in enumerate(matrix):
        if element.atoms(sympy.Add) and element not in named:
            row, column = divmod(index, matrix.cols)
            named[element] = label(name.name, f"{row + 1}{column + 1}")
            named.setdefault(-element, -named[element])
        cells.append(named.get(element, element))
    yield equation(name, ImmutableMatrix(matrix.rows, matrix.cols, cells))
    elements = {short: element for element, short in named.items() if short.is_Symbol}
    if elements:
        names, shortened = abbreviate(list(elements.values()))
        yield text("with")
        for short, element in [*zip(elements, shortened, strict=True), *names.items()]:
            yield equation(short, element)
