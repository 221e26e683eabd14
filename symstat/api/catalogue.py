"""`formula` and `formulas`: the catalogue from Python."""

from __future__ import annotations

import textwrap
from typing import Any

from sympy import Expr, ImmutableMatrix, Symbol

from symstat.api.result import Result, Settings, Value, budgeted, json_data, spelled, terminal_text
from symstat.catalogue import index, presentation
from symstat.catalogue.evaluation import Evaluation, evaluate
from symstat.core import limits
from symstat.core.errors import InputError
from symstat.core.text.plain import plain
from symstat.report.mathematics import latex
from symstat.working.steps import Derivation, Heading, Step

_WIDTH = 110  # of the index

is_formula = index.knows


@limits.locked()
def formulas(search: str = "") -> dict[str, str]:
    """The titles by name: of every entry, or of those that hold each word of `search`.

    >>> formulas("strut carry-over foot")
    {'strut.chi': "Carry-over χ from the strut's head to its foot"}
    """
    return {entry.name: entry.title for entry in index.search(_words(search))}


def formula(name: str, settings: Settings | None = None, /, **named: Value) -> CatalogueFormula:
    """Derive the entry of that `name`. `settings` and `named` set its symbols, as `--set` does.

    >>> formula("strut.alpha").expr
    2*l/(a + 2*l)
    >>> formula("strut.alpha", a=2, l=4).value
    0.8
    """
    with limits.budget():
        entry = index.find(_words(name))
        return CatalogueFormula(evaluate(entry, {**(settings or {}), **named}, spelled("set")))


def index_text(search: str) -> str:
    """The entries that `formulas` finds, family by family."""
    lines = []
    for heading, rows in index.groups(index.search(search)):
        width = max(len(name) for name, _ in rows) + 4
        lines.append(heading)
        for name, title in rows:
            first = f"  {name}".ljust(width)
            lines += textwrap.wrap(title, _WIDTH, initial_indent=first, subsequent_indent=" " * (width + 2))
        lines.append("")
    return "\n".join(lines)


def _words(given: object) -> str:
    if not isinstance(given, str):
        raise InputError(f"Expected a formula's name or words to search for, found {given!r}.")
    return given


@budgeted
class CatalogueFormula(Result):
    """Made by `formula`: a scalar, a matrix, or a characteristic equation `expr = 0` in `unknown`."""

    def __init__(self, case: Evaluation) -> None:
        self._case, self._entry = case, case.entry

    @property
    def name(self) -> str:
        """Its name in the catalogue."""
        return self._entry.name

    @property
    def title(self) -> str:
        """What it is, in a line."""
        return self._entry.title

    @property
    def expr(self) -> Expr | ImmutableMatrix:
        """The result, after the settings."""
        return self._case.expr

    @property
    def latex(self) -> str:
        """`expr` as LaTeX."""
        return latex(self.expr)

    @property
    def unknown(self) -> Symbol | None:
        """That of a characteristic equation; None for any other entry."""
        return self._case.unknown

    @property
    def value(self) -> float | list[list[float | None]] | None:
        """The number, a matrix's rows of them, or an equation's lowest root. None where a symbol is left."""
        return self._case.value

    @property
    def symbols(self) -> dict[str, dict[str, str]]:
        """For each symbol's name, its "meaning" and its "dimension"."""
        return {
            v.symbol.name: {"meaning": v.meaning, "dimension": presentation.dimension_words(v.dimension)}
            for v in self._entry.variables
        }

    @property
    def assumptions(self) -> list[str]:
        """Where it holds, a sentence each."""
        return list(self._entry.assumptions)

    @property
    def signs(self) -> str:
        """Its convention of signs."""
        return self._entry.signs

    @property
    def source(self) -> str:
        """The publication that states it."""
        return self._entry.source

    def to_dict(self) -> dict[str, Any]:
        """What `symstat formula NAME --json` prints."""
        case, entry, expr = self._case, self._entry, self.expr
        text = [list(map(plain, row)) for row in expr.tolist()] if expr.is_Matrix else plain(expr)
        content: dict[str, object] = {"name": self.name, "expr": text}
        content |= {"latex": self.latex, "value": self.value}
        if entry.root:
            content["unknown"] = entry.root.unknown.name
            content["outcomes"] = {name.name: plain(value) for name, value in case.outcomes}
        if entry.tabular:
            content |= {"rows": entry.tabular.rows, "columns": entry.tabular.columns}
        content |= {"kind": entry.kind, "exact": not entry.approximate}
        content |= {key: getattr(self, key) for key in ("title", "symbols", "assumptions", "signs", "source")}
        return json_data(content | {"notes": case.notes})

    def to_text(self, *, working: bool = False) -> str:
        """What `symstat formula NAME` prints; with `working`, the whole derivation."""
        derivation = [*self._entry.working, Heading("Result", 2)] if working else []
        return terminal_text([Heading(self.title), *derivation, *self._glance()])

    def _derivation(self) -> Derivation:
        return presentation.document(self._case)

    def _glance(self) -> list[Step]:
        return [*presentation.result(self._case), *presentation.description(self._entry)]

    def __repr__(self) -> str:
        if self._entry.tabular:
            return f"<Formula {self.name}: {self.expr.rows} × {self.expr.cols} results>"
        return f"<Formula {self.name}: {plain(self.expr)}{' = 0' if self._entry.root else ''}>"
