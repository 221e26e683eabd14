"""A sweep as CSV or as a LaTeX table, written a chunk at a time."""

from __future__ import annotations

import csv
import io
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from sympy import Expr

from symstat.core.numerics.arrays import Array
from symstat.report.letters import note_missing
from symstat.report.mathematics import decimal, latex
from symstat.studies.sweeps import Grid

_MOST_COLUMNS = 9  # of a table with a column for each value of the second axis


class TableForm(NamedTuple):
    head: str
    body: Callable[[Array], str]  # it is pickled, so that workers can format their own chunks
    foot: str = ""


def as_csv(grid: Grid, digits: int | None) -> TableForm:
    """A row for each design. A gap is an empty cell."""
    head = io.StringIO()
    names = (" ".join(name.split()) for name in grid.columns)
    # A spreadsheet would take a heading such as -M(A,B) for a formula.
    safe = (f"({name})" if name[0] in "=+-@" else name for name in names)
    csv.writer(head, lineterminator="\n").writerow(safe)
    cells = ["%.15g"] * len(grid.axes) + [f"%.{digits or 15}g"] * len(grid.kernel.names)
    return TableForm(head.getvalue(), partial(_csv_rows, ",".join(cells) + "\n"))


def _csv_rows(template: str, rows: Array) -> str:
    return ((template * len(rows)) % tuple((rows + 0.0).ravel().tolist())).replace("nan", "")


def as_latex(grid: Grid, labels: Sequence[Expr], digits: int | None) -> TableForm:
    """A longtable to `\\input`. One quantity over two axes, the second short, is set as rows by columns."""
    titles = [f"${latex(axis.name or axis.expr)}$" for axis in grid.axes]
    results = [f"${latex(label)}$" for label in labels]
    across = grid.axes[-1]
    if len(grid.axes) == 2 and len(labels) == 1 and across.size <= _MOST_COLUMNS:
        keys, run = 1, across.size
        above = [rf" & \multicolumn{{{run}}}{{c}}{{{results[0]} for {titles[1]} =}} \\"]
        header = [titles[0], *(f"${decimal(value)}$" for value in across.values.tolist())]
    else:
        keys, run, above, header = len(titles), 0, [], [*titles, *results]
    head = [
        r"% Needs \usepackage{amsmath,longtable}",
        rf"\begin{{longtable}}{{{'r' * keys}|{'r' * (len(header) - keys)}}}",
        r"\hline",
        *above,
        " & ".join(header) + r" \\[1ex] \hline",
        r"\endhead",
    ]
    note_missing("".join(head))
    body = partial(_latex_rows, keys, run, digits or 4)
    return TableForm("\n".join(head) + "\n", body, "\\hline\n\\end{longtable}\n")


def _latex_rows(keys: int, run: int, digits: int, rows: Array) -> str:
    if run:
        rows = np.column_stack([rows[::run, 0], rows[:, -1].reshape(-1, run)])
    cells = (
        [*(f"${decimal(key)}$" for key in row[:keys]), *(_cell(value, digits) for value in row[keys:])]
        for row in rows.tolist()
    )
    return "".join(" & ".join(row) + " \\\\\n" for row in cells)


def _cell(value: float, digits: int) -> str:
    """So many significant digits, zeros included, so that a column lines up."""
    if value != value:
        return "--"
    mantissa, _, exponent = f"{value + 0.0:#.{digits}g}".partition("e")
    return f"${mantissa.rstrip('.')}" + (rf" \cdot 10^{{{int(exponent)}}}$" if exponent else "$")
