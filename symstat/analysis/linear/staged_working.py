"""The working of a solution in stages: the unknowns, the equations, and every definition in its order."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import partial
from itertools import groupby

from sympy import Expr, Symbol

from symstat.analysis.linear.staged import FORCES, GEOMETRY, StagedState
from symstat.assembly.drafted import MEMBERS
from symstat.core.algebra.formula import Formula
from symstat.core.staging.stages import values_of
from symstat.core.staging.stepwise import COEFFICIENTS, ELIMINATION, SOLUTION
from symstat.model.frame import Frame
from symstat.model.spaces import Dof
from symstat.working.forms import linear
from symstat.working.scheme import marked, sliding
from symstat.working.steps import Heading, Label, Step, equation, joined, sentence, text

_MOST_EQUATIONS = 60
_MOST_MARKS = 24
_INTRODUCTIONS = {
    MEMBERS: "Lengths and directions, the stiffnesses k = EI/l and n = EA/l or their reciprocals f and g, "
    "and what the loads on each member give. All come from the member's differential equations.",
    GEOMETRY: "The supports and the members that keep their length tie the other movements to the unknowns. "
    "These factors express them, and the members' deformations:",
    COEFFICIENTS: "These are the coefficients of the unknowns in the equations, and their constant terms. "
    "One that equals an earlier name keeps that name.",
    ELIMINATION: "Each equation in turn is solved for its own unknown, which is then put into those that "
    "remain. D is its pivot, G another of its coefficients, and m = -G/D.",
    SOLUTION: "Substituting back gives the unknowns.",
    FORCES: "The end forces follow, and from the balance of the joints the forces in what does not deform.",
}
_linear = partial(linear, write=lambda draft: draft.expr())


def _definitions(state: StagedState) -> dict[Symbol, Expr]:
    """Those that the working gives."""
    results = state.notation.shorten([formula.expr for formula in state.shown(state.quantities)])
    forms = [*state.steps.rows.values(), *state.steps.values.values()]
    return state.stages.needed([*results.where, *(c.expr() for form in forms for c in form.values())])


def working(state: StagedState) -> list[Step]:
    return [Heading("Unknowns"), *_unknowns(state), *sections(state, {})]


def labels(state: StagedState) -> dict[Dof | int, Expr]:
    return {key: Label(name) for key, name in state.names.items()}


def sections(state: StagedState, introductions: Mapping[str, str]) -> list[Step]:
    """Every definition under its heading. A method gives the `introductions` to headings of its own."""
    names, given, steps = labels(state), _definitions(state), list[Step]()
    formulas = [Formula(name.name, state.stages.close(name)) for name in given]
    numbers = dict(zip(given, values_of(formulas, state.frame.values), strict=True))
    for section, group in groupby(given, key=lambda name: state.book.sections.get(name, MEMBERS)):
        steps += [Heading(section), text({**_INTRODUCTIONS, **introductions}[section])]
        steps += _in_general(state.frame, section)
        for name in group:
            number = [] if numbers[name] is None or given[name].is_Integer else [numbers[name]]
            steps.append(equation(name, given[name], *number))
        if section == COEFFICIENTS and len(names) <= _MOST_EQUATIONS:
            rows, order = state.steps.rows.values(), joined(names[key] for key in state.steps.order)
            steps += [text("The equations are"), *(equation(_linear(row, names), 0) for row in rows)]
            steps.append(sentence("They are eliminated in the order {}.", order))
        if section == SOLUTION:
            found = {names[key]: _linear(form, {}) for key, form in state.steps.values.items()}
            steps += [equation(name, value) for name, value in found.items() if str(value) != name.name]
    return [*steps, text("Every node was checked to be in equilibrium.")]


def _in_general(frame: Frame, section: str) -> Iterator[Step]:
    """What the introduction to a section leaves unsaid of curved members and beds."""
    curved = any(member.bend for member in frame.members)
    if section == MEMBERS and (curved or any(member.foundation is not None for member in frame.members)):
        yield text("A member that is curved or lies on a bed has the coefficients of its own equations.")
    if section == FORCES and curved:
        yield text(
            "Those of a curved member are first found in the axes of its chord. For the results they are "
            "turned to its tangent."
        )


def _unknowns(state: StagedState) -> Iterator[Step]:
    names = labels(state)
    if not names:
        yield text("No joint can move or turn, so there are no unknowns.")
        return
    yield sentence(
        "The solution is worked in stages, each of which is a short definition. "
        "The unknowns, numbered from 1 in this order, are {}. Each has one equation of virtual work.",
        joined(names.values()),
    )
    if forces := [name for key, name in names.items() if isinstance(key, int)]:
        yield sentence(
            "Of these, {} are forces in what does not deform, whose equations say just that. "
            "Keeping them as unknowns keeps the other equations short.",
            joined(forces),
        )
    movements = {key: name for key, name in names.items() if not isinstance(key, int)}
    yield from sliding(movements)
    if len(names) <= _MOST_MARKS:
        yield marked(state.frame, movements)
