"""The words and mathematics on a chart, and the section of a report that holds one."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress

import sympy
from sympy import Expr

from symstat.core.errors import SingularError
from symstat.core.staging.notation import abbreviate
from symstat.core.text.digits import rounded
from symstat.kernels.roots import RootEquation
from symstat.kernels.subject import Subject, is_staged
from symstat.kernels.substitution import settled
from symstat.report.mathematics import latex
from symstat.report.measure import math_width
from symstat.studies.axes import SweptAxis
from symstat.working.figures import ChartDrawing
from symstat.working.results import size, stated
from symstat.working.steps import Heading, Step, Words, assigned, equation, figure, joined, text

Parts = tuple[str | float | Expr, ...]

_WIDTH = 52  # ems of a line under the chart, in its smallest type
_TOO_LONG = ("The formula is too long to show here; a report of the chart gives it.",)
_STAGED = ("The formula is a sequence of definitions; a report of the chart gives them.",)
_MOST_VALUES = 28
_MOST_LINES = 8
_MOST_NODES = 400
_MOST_NODES_IN_REPORT = 3000


def axis(along: SweptAxis) -> Parts:
    return (along.name, " = ", along.expr) if along.name else (along.expr,)


def name(subject: Subject, labels: Sequence[str], index: int) -> Parts:
    return (labels[index] if labels else subject.labels[index],)


def result(subject: Subject, labels: Sequence[str]) -> Parts:
    """The title of the result's axis."""
    if len(subject.formulas) == 1:
        parts = name(subject, labels, 0)
    else:
        parts = tuple(joined(dict.fromkeys(subject.labels), ",  "))
    return (*parts, f" [{subject.unit}]") if subject.unit else parts


def fixed(subject: Subject, axes: Sequence[SweptAxis]) -> list[Parts]:
    """Lines with the values on which the chart rests."""
    varied = {along.variable for along in axes}
    held = {s: subject.values[s] for s in sorted(subject.needed - varied, key=str)} | dict(subject.settings)
    unnamed = held.keys() - subject.held - subject.settings.keys() if len(held) > _MOST_VALUES else set()
    held = {s: value for s, value in held.items() if s not in unnamed}
    pairs = [(s, float(value) if value.is_number else value) for s, value in held.items()]
    lines = [tuple(assigned(pairs[start : start + 7])) for start in range(0, len(pairs), 7)]
    if unnamed:
        lines.append((f"{'and ' if held else ''}the model's values for {len(unnamed)} symbols",))
    lines += [axis(along) for along in axes[1:] if along.name]
    return [("with ", *lines[0]), *lines[1:]] if lines else []


def _statements(subject: Subject) -> Iterator[tuple[int, Expr, Expr]]:
    """Each result's number, name and formula, with a root under its own letter."""
    letters = {
        stand_in: solver.unknown if isinstance(solver, RootEquation) else Words("factor")
        for stand_in, (solver, *_) in subject.implicit.items()
    }
    for index, (label, formula) in enumerate(zip(subject.labels, subject.formulas, strict=True)):
        if is_staged(formula.expr):  # the derivation has defined it
            continue
        expr = rounded(formula.expr.xreplace(letters))
        if latex(expr) != latex(label):
            yield index, label, expr


def formulas(subject: Subject, labels: Sequence[str], axes: Sequence[SweptAxis]) -> list[Parts]:
    """The formulas under the chart: in symbols if they fit, or else with the fixed values put in."""
    if any(is_staged(formula.expr) for formula in subject.formulas):
        return [_STAGED]
    lines = _lines(subject, labels)
    if lines is None:
        varied = {symbol for along in axes for symbol in along.order}
        numbers = {s: value for s, value in subject.values.items() if s not in varied}
        with suppress(SingularError):  # the chart itself has said so, or has the limit there
            lines = _lines(settled(subject, numbers), labels)
    return [_TOO_LONG] if lines is None else lines


def _lines(subject: Subject, labels: Sequence[str]) -> list[Parts] | None:
    """Side by side if they are short, and broken at their terms if they are wide. None if too long."""
    names = [name + ":  " for name in labels] if len(labels) > 1 else [""] * len(subject.formulas)
    sides = [((names[index], label, " = "), expr) for index, label, expr in _statements(subject)]
    if sum(size(expr) for _, expr in sides) > _MOST_NODES:
        return None
    lines = [line for start, expr in sides for line in _broken(start, expr)]
    if not all(map(_fits, lines)):
        parts, exprs = abbreviate([expr for _, expr in sides], [s.name for s in subject.symbols])
        sides = [(start, expr) for (start, _), expr in zip(sides, exprs, strict=True)]
        sides += [(("", letter, " = "), part) for letter, part in parts.items()]
        lines = [line for start, expr in sides for line in _broken(start, expr)]
    if len(lines) == len(sides):
        lines = _packed(lines)
    for root, (solver, *_) in subject.implicit.items():
        owners = [name for name, f in zip(names, subject.formulas, strict=True) if f.expr.has(root)]
        start = owners[0] if len(owners) == 1 else ""
        if isinstance(solver, RootEquation):
            lines += _broken((start, solver.unknown, " is the lowest root of  0 = "), solver.expr)
        else:
            lines.append((start, "factor is the frame's lowest critical load factor"))
    return lines if len(lines) <= _MOST_LINES and all(map(_fits, lines)) else None


def _packed(lines: list[Parts]) -> list[Parts]:
    packed: list[Parts] = []
    for line in lines:
        if packed and _fits(both := (*packed[-1], " " * 8, *line)):
            packed[-1] = both
        else:
            packed.append(line)
    return packed


def _fits(line: Parts) -> bool:
    if any(isinstance(part, sympy.Basic) and part.has(sympy.Piecewise) for part in line):
        return False
    return sum(len(part) / 2 if isinstance(part, str) else math_width(latex(part)) for part in line) < _WIDTH


def _broken(start: Parts, expr: Expr) -> list[Parts]:
    if isinstance(expr, sympy.Piecewise):
        return [
            (*start, piece, *(("  otherwise",) if where is sympy.true else ("  for ", where)))
            for piece, where in expr.args
        ]
    if _fits((*start, expr)) or not expr.is_Add:
        return [(*start, expr)]
    lines = [start]
    for index, term in enumerate(expr.as_ordered_terms()):
        negative = term.could_extract_minus_sign()
        piece = (" − ", -term) if negative else (" + " if index else "", term)
        if index and not _fits((*lines[-1], *piece)):
            lines.append(())
        lines[-1] += piece
    return lines


def section(drawing: ChartDrawing, subject: Subject) -> list[Step]:
    """The chart in a report, with its formulas set in full above it."""
    pairs = [(label, expr) for _, label, expr in _statements(subject) if size(expr) <= _MOST_NODES_IN_REPORT]
    steps: list[Step] = [Heading("Design chart")]
    steps += stated([(label, expr, None, "") for label, expr in pairs], subject.symbols)
    for solver, *_ in subject.implicit.values():
        if isinstance(solver, RootEquation):
            steps += [text("Here ", solver.unknown, " is the lowest root of"), equation(solver.expr, 0)]
    return [*steps, figure(drawing)]
