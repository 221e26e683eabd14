"""`formula` and `formulas`: the catalogue from Python."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import Any

from sympy import Expr, ImmutableMatrix, Symbol

from symstat.catalogue import index, presentation
from symstat.catalogue.evaluation import Evaluation, evaluate
from symstat.core import limits
from symstat.core.errors import InputError
from symstat.core.text.plain import plain


@limits.locked()
def formulas(search: str = "") -> dict[str, str]:
    """The titles by name: of every entry, or of those that hold each word of `search`.

    >>> formulas("strut carry-over foot")
    {'strut.chi': "Carry-over χ from the strut's head to its foot"}
    """
    return {entry.name: entry.title for entry in index.search(_words(search))}


def formula(name: str, settings: Mapping[Any, Any] | None = None, /, **named: Any) -> CatalogueFormula:
    """Derive one entry. Symbols may be set to numbers or expressions, as `--set` does.

    >>> formula("strut.alpha").expr
    2*l/(a + 2*l)
    >>> formula("strut.alpha", a=2, l=4).value
    0.8
    """
    with limits.budget():
        return CatalogueFormula(evaluate(index.find(_words(name)), {**(settings or {}), **named}, "set"))


def _words(given: object) -> str:
    if not isinstance(given, str):
        raise InputError(f"Expected a formula's name or words to search for, found {given!r}.")
    return given


@limits.locked_methods
class CatalogueFormula:
    """Made by `formula`: a scalar, a matrix, or a characteristic equation `expr = 0` in `unknown`."""

    def __init__(self, case: Evaluation) -> None:
        self._case, self._entry = case, case.entry

    @property
    def name(self) -> str:
        return self._entry.name

    @property
    def title(self) -> str:
        return self._entry.title

    @property
    def expr(self) -> Expr | ImmutableMatrix:
        return self._case.expr

    @property
    def latex(self) -> str:
        from symstat.report.mathematics import latex

        return latex(self.expr)

    @property
    def unknown(self) -> Symbol | None:
        """That of a characteristic equation; None for any other entry."""
        return self._case.unknown

    @property
    def value(self) -> Any:
        """The number, a matrix's rows of them, or an equation's lowest root. None where a symbol is left."""
        with limits.budget():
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
        return list(self._entry.assumptions)

    @property
    def signs(self) -> str:
        return self._entry.signs

    @property
    def source(self) -> str:
        return self._entry.source

    def report(self, path: str | os.PathLike[str]) -> None:
        """Write the sketch, the symbols and the whole working as .tex, .pdf or .html."""
        from symstat.report.writer import check_target, write_report

        check_target(path)
        with limits.budget():
            write_report(presentation.document(self._case), path)

    def __repr__(self) -> str:
        if self._entry.tabular:
            return f"<Formula {self.name}: {self.expr.rows} × {self.expr.cols} results>"
        return f"<Formula {self.name}: {plain(self.expr)}{' = 0' if self._entry.root else ''}>"

    def _repr_html_(self) -> str:
        from symstat.report.html import fragment

        with limits.budget():
            return fragment([*presentation.result(self._case), *presentation.description(self._entry)])
