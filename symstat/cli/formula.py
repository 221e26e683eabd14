"""List or search the catalogue, or derive one of its formulas."""

from __future__ import annotations

import textwrap
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Sequence
from typing import Any

from sympy import Expr

from symstat.api.catalogue import CatalogueFormula
from symstat.catalogue import index, presentation
from symstat.catalogue.entry import Entry
from symstat.catalogue.evaluation import Evaluation, evaluate
from symstat.cli.options import add_common, assignments, print_json
from symstat.core.errors import InputError
from symstat.core.text.plain import plain
from symstat.report import terminal
from symstat.report.writer import check_target
from symstat.working.steps import Heading

EXAMPLES = (
    "symstat formula",
    "symstat formula carry-over pinned",
    "symstat formula strut.alpha --set a=2 --set l=4 --report alpha.pdf",
    "symstat formula fixed_end.table --report table.pdf",
    "symstat formula fixed_end.table --set 'q=q_0*sin(pi*x/l)'",
    "symstat formula alignment.sway --set G_A=1 --set G_B=2",
)
_WIDTH = 110


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("words", nargs="*", metavar="NAME", help="an entry's name, or words to search for")
    add_common(parser, "set", "json", "report")
    parser.add_argument("--working", action="store_true", help="print the whole derivation")


def run(arguments: Namespace) -> int:
    words = " ".join(arguments.words).strip()
    if not index.knows(words) and (found := index.search(words)):
        if arguments.set or arguments.report or arguments.working:
            raise InputError(
                f"--set, --report and --working need one entry's full name, such as {found[0].name}."
            )
        _list(found, arguments.json)
        return 0
    if arguments.report:
        check_target(arguments.report)
    case = evaluate(index.find(words), assignments(arguments.set))
    output = _as_json(case) if arguments.json else _as_steps(case, arguments.working)
    if arguments.report:
        CatalogueFormula(case).report(arguments.report)
    if isinstance(output, dict):
        print_json(output)
    else:
        terminal.show(output)
    return 0


def _list(entries: Sequence[Entry], as_json: bool) -> None:
    if as_json:
        print_json({"formulas": [{"name": entry.name, "title": entry.title} for entry in entries]})
        return
    for heading, rows in index.groups(entries):
        print(heading)
        width = max(len(name) for name, _ in rows) + 4
        for name, title in rows:
            first = f"  {name}".ljust(width)
            print(textwrap.fill(title, _WIDTH, initial_indent=first, subsequent_indent=" " * (width + 2)))
        print()
    print("'symstat formula NAME' derives one; 'symstat formula WORDS' searches.")


def _as_steps(case: Evaluation, working: bool) -> list[Any]:
    entry = case.entry
    derivation = [*entry.working, Heading("Result", 2)] if working else []
    return [Heading(entry.title), *derivation, *presentation.result(case), *presentation.description(entry)]


def _each(write: Callable[[Expr], str], expr: Any) -> Any:
    return [[write(element) for element in row] for row in expr.tolist()] if expr.is_Matrix else write(expr)


def _as_json(case: Evaluation) -> dict[str, Any]:
    entry, public = case.entry, CatalogueFormula(case)
    content = {
        "name": entry.name,
        "expr": _each(plain, case.expr),
        "latex": public.latex,
        "value": case.value,
    }
    if entry.root:
        content["unknown"] = entry.root.unknown.name
        content["outcomes"] = {name.name: plain(value) for name, value in case.outcomes}
    if entry.tabular:
        content |= {"rows": entry.tabular.rows, "columns": entry.tabular.columns}
    described = {key: getattr(public, key) for key in ("title", "symbols", "assumptions", "signs", "source")}
    return content | {"kind": entry.kind, "exact": not entry.approximate, **described, "notes": case.notes}
