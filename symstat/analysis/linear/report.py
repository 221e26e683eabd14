"""The report of a solved frame: the structure, a method's working, and the results."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from sympy import Symbol

from symstat.analysis.linear.staged import StagedState
from symstat.core.algebra.formula import Formula
from symstat.core.errors import SingularError
from symstat.model.quantity import ALONG, LATERAL_ALONG, standard_quantities
from symstat.model.spaces import SPACE
from symstat.results.base import Results
from symstat.results.extremes import extremes
from symstat.working import results as shown
from symstat.working.layout import drawing_values, in_numbers
from symstat.working.steps import Derivation, Equation, Heading, Step, text
from symstat.working.structure import describe, illustrated, numbers_for, sketch, title_of

_MOST_MEMBERS = 60  # a larger frame's report has diagrams and extremes of moment, but no other tables


def document(
    results: Results,
    method: str,
    working: Sequence[Step],
    difference: Sequence[Step],
    asked: Sequence[Formula],
    exact: bool = False,
) -> Derivation:
    frame, staged = results.frame, isinstance(results.worked, StagedState)
    steps = [*describe(frame), *working, Heading("Results")]
    steps += [*(text(note) for note in results.notes), *difference]
    given = {step.sides[0] for step in working if isinstance(step, Equation)} if staged else set()
    steps += shown.closed_forms(asked, frame, results.notation, given, exact)
    numbers = frame.symbols <= frame.values.keys()
    if len(frame.members) <= _MOST_MEMBERS:
        steps += _closed_forms(results, given, exact)
        steps += [Heading("Numbers", 2), *shown.number_tables(results)] if numbers else []
    else:
        steps.append(text("The frame is too large to list every result. Use --get or --json."))
    steps += [Heading("Diagrams"), *_diagrams(results)]
    if numbers:
        kinds = ALONG + LATERAL_ALONG if frame.space is SPACE else ALONG
        peaks: shown.Peaks = {
            (kind, member.nodes): extremes(in_numbers(results, kind, index, frame.values))
            for index, member in enumerate(frame.members)
            for kind in kinds
            if results.has_finite(kind) and (len(frame.members) <= _MOST_MEMBERS or kind.startswith("moment"))
        }
        steps.append(shown.extremes_table(peaks, frame))
    return Derivation(title_of(frame), tuple(steps), method)


def glance(results: Results) -> list[Step]:
    """What a notebook shows of a solution."""
    steps: list[Step] = [sketch(results.frame)]
    if len(results.frame.members) <= _MOST_MEMBERS:
        moments = results.shown(
            [quantity for quantity in results.quantities if quantity.kind in ("M", "My", "T")]
        )
        steps += shown.closed_forms(moments, results.frame, results.notation)
    return [*steps, *_diagrams(results), *(text(note) for note in results.notes)]


def _closed_forms(results: Results, given: Collection[Symbol], exact: bool) -> list[Step]:
    frame = results.frame
    formulas = results.shown(results.quantities)
    in_symbols = results.exact and not all(formula.expr.is_number for formula in formulas)
    if frame.symbols <= frame.values.keys() and not (in_symbols or exact):
        return []
    formulas = [f for f in formulas if f.expr != 0 or f.name.startswith("M(")]
    return [
        Heading("Closed forms", 2),
        *shown.closed_forms(formulas, frame, results.notation, given, exact),
        text("Any other end force, reaction or displacement is zero."),
    ]


def _diagrams(results: Results) -> list[Step]:
    frame = results.frame
    values = drawing_values(frame)
    made_up = numbers_for({symbol: value for symbol, value in values.items() if symbol not in frame.values})
    try:
        results.shown(standard_quantities(frame)[:1])[0].value(values)
    except SingularError:
        if not made_up:
            raise
        return [text("Diagrams need numbers for ", made_up[0], " and the other symbols in [values].")]
    return [*illustrated(made_up), shown.diagrams(results, values)]
