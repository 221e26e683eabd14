"""Results as JSON: each in a form that stands alone, and in its short form."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from sympy import Expr

from symstat.core.staging.notation import Notation
from symstat.core.text.plain import plain
from symstat.report.mathematics import latex
from symstat.report.standalone import standalone
from symstat.working.results import short_forms


def written(
    exprs: Sequence[Expr], shown: Sequence[tuple[Expr, float | None]], notation: Notation, exact: bool = False
) -> tuple[list[dict[str, Any]], list[dict[str, str]]]:
    """An entry for each expression, and those of `where`. `shown` has each as shown, with its value."""
    short = short_forms(shown, notation, exact)
    entries = [
        {"expr": text, "latex": source, "value": value, "short": plain(brief)}
        for (text, source), (_, value), brief in zip(
            standalone(exprs, notation), shown, short.exprs, strict=True
        )
    ]
    return entries, [
        {"name": n.name, "expr": plain(expr), "latex": latex(expr)} for n, expr in short.where.items()
    ]
