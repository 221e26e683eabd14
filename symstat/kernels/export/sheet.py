"""A routine as a spreadsheet in CSV: names in column A, inputs and formulas in column B."""

from __future__ import annotations

import csv
import io
from dataclasses import replace
from functools import cache

from symstat.core.errors import MethodError
from symstat.kernels.compiler.program import FUNCTIONS
from symstat.kernels.export.routine import Routine
from symstat.kernels.export.spelling import Language, numbered, spell

SHEET = Language(
    "A spreadsheet",
    {name: function.sheet + "({})" for name, function in FUNCTIONS.items() if function.sheet}
    | {"log1p": "LN(1 + {})"},
    pick="IF({0} >= 0, {1}, {2})",
    define="{1}",  # its row is its name
    whole="{}",
    width=900,  # far within a cell's 8192 characters and 64 levels of functions
    shares=False,
)
_MOST_TESTS = 6  # in one cell


def write(routine: Routine) -> str:
    """A formula of ordinary length stands in one cell and refers to the inputs alone. A gap is #N/A."""
    if routine.search:
        raise MethodError(
            "A spreadsheet formula cannot find the root of an equation. Export it to Python or C, "
            "or tabulate it with 'symstat sweep'."
        )
    cells = [f"B{row}" for row in range(1, len(routine.inputs) + 1)]
    first_part = len(cells) + len(routine.results) + 1
    language = replace(SHEET, shares=routine.staged)
    parts, outputs, _ = spell(routine.program, language, cells, numbered("B", first_part))

    def part(text: str) -> str:
        parts.append(text)
        return f"B{first_part + len(parts) - 1}"

    @cache
    def all_of(tests: tuple[str, ...]) -> str:
        while sum(map(len, tests)) > _MOST_TESTS * SHEET.width or len(tests) > 250:
            tests = (*tests[_MOST_TESTS:], part(f"AND({', '.join(tests[:_MOST_TESTS])})"))
        text = f"AND({', '.join(tests)})"
        return part(text) if routine.staged else text

    defaults = ("" if value is None else repr(value) for value in routine.defaults)
    rows = [list(pair) for pair in zip(routine.inputs, defaults, strict=True)]
    margins = [(f"{text} {t.relation} 0", t) for text, t in zip(outputs, routine.tests, strict=False)]
    for place, (name, value) in enumerate(zip(routine.results, outputs[len(margins) :], strict=True)):
        tests = tuple(margin for margin, test in margins if place in test.formulas)
        rows.append([name, f"=IF({all_of(tests)}, {value}, NA())" if tests else f"={value}"])
    rows += [[f"part {index}", f"={text}"] for index, text in enumerate(parts, 1)]
    content = io.StringIO()
    csv.writer(content, lineterminator="\n").writerows([*rows, *([note, ""] for note in routine.notes)])
    return content.getvalue()
