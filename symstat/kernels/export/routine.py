"""What every export shares: the inputs under safe names, the program, and its tests."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from sympy import Symbol

from symstat.core.algebra.formula import Formula
from symstat.core.errors import MethodError
from symstat.core.text.plain import plain
from symstat.kernels.backends.blocks import rounded
from symstat.kernels.compiler.plan import Plan
from symstat.kernels.compiler.program import Program, Value
from symstat.kernels.export.spelling import Language, Spelled, identifiers, numbered, remark, spell
from symstat.kernels.roots import RootEquation
from symstat.kernels.subject import Subject, is_staged

HALVINGS = 60
"""Of the logarithm of a bracket in exported code, so that a small root has as many digits as a large one."""
_LEAST_PIVOT = 1e-9  # of its size: about six digits are left
_VANISHED = "a pivot vanishes: singular at these values, or too near it for double precision"


class Test(NamedTuple):
    """`margin relation 0` must hold."""

    relation: str
    otherwise: str
    formulas: set[int]  # which results it guards


class Search(NamedTuple):
    """A root that the program takes as its last input."""

    equation: RootEquation
    names: list[str]  # of the equation's symbols
    bounds: Program

    def links(self, language: Language, inputs: Sequence[str]) -> Iterator[tuple[list[str], str]]:
        """The definitions and the value of each program in the equation's chains."""
        for chain in self.equation.chains:
            for program in chain:
                spelled = spell(program, language, [*inputs, "root"], numbered())
                yield spelled.definitions, spelled.outputs[0]


@dataclass(frozen=True)
class Routine:
    """All its text is safe in a comment, a string or a cell."""

    name: str
    notes: list[str]
    inputs: list[str]
    defaults: list[float | None]
    results: list[str]
    program: Program  # the margin of each test, and then the results
    tests: list[Test]
    search: Search | None
    staged: bool


def statements(routine: Routine, spelled: Spelled, check: Callable[[str, Test], list[str]]) -> Iterator[str]:
    """The definitions, with each test as soon as it can be made."""
    done = 0
    for test, margin, needs in zip(routine.tests, spelled.outputs, spelled.needs, strict=False):
        yield from spelled.definitions[done:needs]
        yield from check(margin, test)
        done = max(done, needs)
    yield from spelled.definitions[done:]


def routine(subject: Subject, name: str) -> Routine:
    symbols = sorted(subject.needed, key=str)
    function, *names = identifiers([name, *map(str, symbols)])
    plan = Plan(subject.formulas, (*symbols, *subject.implicit))
    lowering = plan.lowering()
    builder = lowering.builder
    values = [lowering.value(expr) for expr in plan.exprs]
    tests: dict[tuple[Value, str], Test] = {}
    pairs = zip(plan.conditions.items(), plan.margins(lowering), strict=True)
    for (condition, formulas), margins in sorted(pairs, key=lambda pair: not pair[0][0].expr.is_Symbol):
        relation = ">=" if condition.relation == ">=" else ">"
        used = ", ".join(sorted(map(str, condition.expr.free_symbols - subject.implicit.keys())))
        singular = _VANISHED if is_staged(condition.expr) else f"singular at this {used or 'root'}"
        otherwise = singular if "singular" in condition.otherwise else condition.otherwise
        for margin in (margin for margin in margins if margin.number is None):
            test = tests.setdefault((margin, relation), Test(relation, remark(otherwise), set()))
            test.formulas.update(formulas)
    if plan.definitions:
        margin = plan.losses(lowering).kept - builder.constant(_LEAST_PIVOT)
        tests[margin, ">"] = Test(">", _VANISHED, set(range(len(values))))
    notes = [subject.title, *(f"With {s} = {plain(value)}." for s, value in subject.settings.items())]
    return Routine(
        function,
        [remark(note) for note in notes if note.strip()],
        names,
        [float(rounded(subject.values[s])) if s in subject.values else None for s in symbols],
        [remark(formula.name) for formula in subject.formulas],
        builder.program([*(margin for margin, _ in tests), *values]),
        list(tests.values()),
        _search(subject, dict(zip(symbols, names, strict=True))),
        bool(plan.definitions),
    )


def _search(subject: Subject, names: dict[Symbol, str]) -> Search | None:
    if not subject.implicit:
        return None
    (solver, _, _, wrt), *others = subject.implicit.values()
    if not isinstance(solver, RootEquation):
        raise MethodError(
            "This frame's critical factor has no closed form to export. 'symstat sweep' tabulates it, and "
            "the catalogue's characteristic equations can be exported."
        )
    if others or wrt is not None:
        raise MethodError("One export holds one root of a characteristic equation. Export them one by one.")
    bounds = Plan([Formula("", solver.low), Formula("", solver.high)], solver.symbols).literal
    return Search(solver, [names[s] for s in solver.symbols], Program(bounds.steps, bounds.outputs[:2]))
