"""Steps as plain text. Figures are left out; formulas are in the model file's syntax."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable, Iterator
from itertools import zip_longest

import sympy
from sympy import Basic, Symbol

from symstat.core.text.digits import DIGITS, number
from symstat.core.text.plain import plain
from symstat.report import tables
from symstat.report.letters import GREEK
from symstat.working.steps import Cell, Equation, Heading, Label, Step, Table, Text

_GAP = 2


def render(steps: Iterable[Step], width: int = 100, fold: bool = True) -> str:
    lines: list[str] = []
    last: Step | None = None
    for step in steps:
        if new := list(_lines(step, width, fold)):
            together = isinstance(step, Equation) and isinstance(last, Equation | Text)
            lines += new if together or last is None else ["", *new]
            last = step
    return "\n".join(line.rstrip() for line in lines)


def inline(cell: Cell) -> str:
    """A cell or a sentence on one line, with no control characters."""
    text = "".join(_part(part) for part in tables.parts(cell))
    return text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)


def _part(part: str | float | Basic) -> str:
    if isinstance(part, str | int):
        return str(part)
    if isinstance(part, float):
        return number(part)
    if isinstance(part, sympy.MatrixBase):
        return "[" + "; ".join(", ".join(map(_part, row)) for row in part.tolist()) + "]"
    return plain(part, DIGITS, rename=_lettered).replace("**", "^")


def _lettered(symbol: Symbol) -> str:
    base, mark, index = symbol.name.partition("_")
    letter = base.removesuffix("bar")
    lettered = GREEK.get(letter, letter) + base[len(letter) :] + mark + index
    return lettered if isinstance(symbol, Label) else str(symbol.name)


def _lines(step: Step, width: int, fold: bool) -> Iterator[str]:
    if isinstance(step, Heading):
        title = textwrap.wrap(inline(step.text), width) or [""]
        yield from (*title, "=-"[step.level > 1] * max(map(len, title)))
    elif isinstance(step, Text):
        yield from textwrap.wrap(inline(step.parts), width, break_on_hyphens=False)
    elif isinstance(step, Equation):
        yield from _equation(step, width, fold)
    elif isinstance(step, Table):
        yield from _table(step, width)


def _equation(step: Equation, width: int, fold: bool) -> Iterator[str]:
    *first, last = step.sides
    if first and isinstance(last, sympy.MatrixBase) and last.cols > 1:
        yield from _equation(Equation((*first, Symbol("")), step.relation, step.note), width, fold)
        rows = tuple((index + 1, *row) for index, row in enumerate(last.tolist()))
        yield from _table(Table(("", *range(1, last.cols + 1)), rows), width)
        return
    line = f" {step.relation} ".join(inline(side) for side in step.sides)
    line += f" {inline(step.note)}" if step.note else ""
    if not fold or len(line) <= width:
        yield line
        return
    pieces = line.replace(" + ", " +\0").replace(" - ", " -\0").replace(" = ", " =\0")
    folded = textwrap.wrap(pieces, width, subsequent_indent="    ", break_on_hyphens=False)
    yield from (piece.replace("\0", " ") for piece in folded)


def _table(table: Table, width: int) -> Iterator[str]:
    cells = [[inline(cell) for cell in row] for row in (table.header, *table.rows)]
    for index, column in table.underlined:
        cells[index + 1][column] = f"[{cells[index + 1][column]}]"
    natural = [min(max(map(len, column)), width * 2 // 3) for column in zip(*cells, strict=True)]
    widths = [max(1, int(size)) for size in tables.narrowed(table, natural, width + _GAP, _GAP, 16)]
    align = [str.rjust if tables.is_numeric(table, column) else str.ljust for column in range(len(widths))]
    yield from textwrap.wrap(inline(table.caption), width)
    for count, columns in enumerate(tables.blocks(table, widths, width + _GAP, _GAP)):
        rule = "-" * (sum(widths[column] + _GAP for column in columns) - _GAP)
        yield from [""] * (count > 0)
        if table.groups:
            sizes = iter(widths[column] + _GAP for column in columns)
            titles = [
                (inline(t), sum(next(sizes) for _ in range(n))) for t, n in tables.spans(table, columns)
            ]
            yield "".join(title.center(size - _GAP) + " " * _GAP for title, size in titles)
        for index, row in enumerate(cells):
            yield from [rule] * (index == 1 or index - 1 in table.rules)
            folded = [_folded(row[c], widths[c]) for c in columns]
            for line in zip_longest(*folded, fillvalue=""):
                padded = (align[c](text, widths[c]) for c, text in zip(columns, line, strict=True))
                yield (" " * _GAP).join(padded)


def _folded(text: str, width: int) -> list[str]:
    return [text] if len(text) <= width else textwrap.wrap(text, width)
