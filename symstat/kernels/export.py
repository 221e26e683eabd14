"""What every export shares: the inputs under safe names, the program, and its tests."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from sympy import Symbol

from symstat.algebra.formula import Formula
from symstat.errors import MethodError
from symstat.kernels.blocks import rounded
from symstat.kernels.plan import Plan
from symstat.kernels.program import Program
from symstat.kernels.roots import Equation
from symstat.kernels.spelling import identifiers, remark
from symstat.kernels.subject import Subject
from symstat.text.plain import plain


class Test(NamedTuple):
    """`program relation 0` must hold."""

    program: Program
    relation: str
    otherwise: str
    formulas: list[int]  # which results it guards


class Search(NamedTuple):
    """A root that the program takes as its last input."""

    equation: Equation
    names: list[str]  # of the equation's symbols
    bounds: Program


@dataclass(frozen=True)
class Routine:
    """All its text is safe in a comment, a string or a cell."""

    name: str
    notes: list[str]
    inputs: list[str]
    defaults: list[float | None]
    results: list[str]
    program: Program
    tests: list[Test]
    search: Search | None


def routine(subject: Subject, name: str) -> Routine:
    symbols = sorted(subject.needed, key=str)
    function, *names = identifiers([name, *map(str, symbols)])
    plan = Plan(subject.formulas, (*symbols, *subject.implicit))
    lowering = plan.lowering()
    builder = lowering.builder
    values = [lowering.value(expr) for expr in plan.exprs]
    tests: dict[tuple[int, str], Test] = {}
    pairs = zip(plan.conditions.items(), plan.margins(lowering), strict=True)
    for (condition, formulas), margins in sorted(pairs, key=lambda pair: not pair[0][0].expr.is_Symbol):
        relation = ">=" if condition.relation == ">=" else ">"
        used = ", ".join(sorted(map(str, condition.expr.free_symbols - subject.implicit.keys())))
        otherwise = (
            f"singular at this {used or 'root'}" if "singular" in condition.otherwise else condition.otherwise
        )
        for margin in (margin for margin in margins if margin.number is None):
            test = Test(builder.program([margin]), relation, remark(otherwise), [])
            tests.setdefault((margin.index, relation), test).formulas.extend(formulas)
    notes = [
        subject.title,
        *(f"With {symbol} = {plain(value)}." for symbol, value in subject.settings.items()),
    ]
    return Routine(
        function,
        [remark(note) for note in notes if note.strip()],
        names,
        [float(rounded(subject.values[s])) if s in subject.values else None for s in symbols],
        [remark(formula.name) for formula in subject.formulas],
        builder.program(values),
        list(tests.values()),
        _search(subject, dict(zip(symbols, names, strict=True))),
    )


def _search(subject: Subject, names: dict[Symbol, str]) -> Search | None:
    if not subject.implicit:
        return None
    (solver, _, _, wrt), *others = subject.implicit.values()
    if not isinstance(solver, Equation):
        raise MethodError(
            "This frame's critical factor has no closed form to export. 'symstat sweep' tabulates it, and "
            "the catalogue's characteristic equations can be exported."
        )
    if others or wrt is not None:
        raise MethodError("One export holds one root of a characteristic equation. Export them one by one.")
    bounds = Plan([Formula("", solver.low), Formula("", solver.high)], solver.symbols).literal
    return Search(
        solver, [names[symbol] for symbol in solver.symbols], Program(bounds.steps, bounds.outputs[:2])
    )
