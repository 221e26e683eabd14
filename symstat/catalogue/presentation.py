"""The steps that present an entry: its symbols, assumptions, working and result."""

from __future__ import annotations

from collections.abc import Iterator

import sympy

from symstat.catalogue.entry import Dimension, Entry
from symstat.catalogue.evaluation import Evaluation
from symstat.catalogue.setting import matrix_steps
from symstat.core.text.plain import plain
from symstat.working.steps import Derivation, Heading, Step, assigned, equation, table, text

_LONGEST_NUMBER = 40  # characters
_POWERS = {1: "", 2: "²", 3: "³", 4: "⁴", 6: "⁶"}


def dimension_words(dimension: Dimension | None) -> str:
    """Such as force·length², or 1 for a number."""
    if dimension is None:
        return ""
    above, below = (
        [name + _POWERS[sign * power] for name, power in dimension._asdict().items() if sign * power > 0]
        for sign in (1, -1)
    )
    divisor = "/(" + "·".join(below) + ")" if len(below) > 1 else "".join(f"/{name}" for name in below)
    return ("·".join(above) or "1") + divisor


def description(entry: Entry) -> Iterator[Step]:
    rows = [(v.symbol, v.meaning, dimension_words(v.dimension)) for v in entry.variables]
    if entry.kind == "scalar":
        rows.insert(0, (entry.symbol, "the result", dimension_words(entry.dimension)))
    yield table(("Symbol", "Meaning", "Dimension"), rows)
    yield text("Assumptions: ", " ".join(entry.assumptions))
    if limits := dict.fromkeys(limit.otherwise for limit in (*entry.limits, *entry.derived.limits)):
        yield text("Limits: ", "; ".join(limits), ".")
    yield text("Signs: ", entry.signs)
    yield text("Source: ", entry.source, ".")


def result(case: Evaluation) -> Iterator[Step]:
    """The formula, and what the settings make of it."""
    entry = case.entry
    if not (case.settings and entry.tabular):
        yield from _statement(entry, entry.expr)
    if entry.root:
        root = entry.root
        yield text("Its lowest root lies above ", root.low, " and not above ", root.high, ".")
    if case.settings:
        yield text("With ", *assigned(case.settings.items()), ":")
        if entry.kind == "scalar" or (case.unknown in case.settings):
            yield _number(entry.symbol if entry.kind == "scalar" else entry.expr, case)
        else:
            yield from _statement(entry, case.expr)
    elif entry.kind == "scalar" and case.value is not None and not entry.expr.is_Number:
        yield equation(entry.symbol, case.value, relation="≈")
    if case.root is not None:
        yield equation(entry.symbol, case.root, note="(the lowest root)")
    yield from (equation(name, value) for name, value in case.outcomes)
    yield from (text("Note: ", note) for note in case.notes)


def _number(name: sympy.Expr, case: Evaluation) -> Step:
    """A number is given exactly while that is short, and as a decimal."""
    if case.value is None or case.expr.is_Integer:
        sides = [case.expr]
    elif case.expr.is_Float or len(plain(case.expr)) > _LONGEST_NUMBER:
        sides = [case.value]
    else:
        sides = [case.expr, case.value]
    return equation(name, *sides, relation=_relation(case.entry))


def _relation(entry: Entry) -> str:
    return "≈" if entry.approximate else "="


def _statement(entry: Entry, expr: sympy.Expr) -> Iterator[Step]:
    if entry.tabular:
        yield from entry.tabular.steps(expr)
    elif entry.kind == "matrix":
        yield from matrix_steps(entry.symbol, expr)
    else:
        yield equation(expr, 0) if entry.root else equation(entry.symbol, expr, relation=_relation(entry))


def document(case: Evaluation) -> Derivation:
    """A table is for looking things up, so it stands before its working."""
    entry = case.entry
    problem = (Heading("The problem"), entry.sketch(), *description(entry))
    working, found = (Heading("Derivation"), *entry.working), (Heading("Result"), *result(case))
    steps = (*problem, *found, *working) if entry.tabular else (*problem, *working, *found)
    return Derivation(entry.title, steps, entry.name)
