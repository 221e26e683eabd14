"""The force method's working where product tables do not apply: in space, and on curved members."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping

from sympy import Expr

from symstat.core.algebra.formula import Formula
from symstat.core.algebra.linear import ONE, Linear
from symstat.core.calculus.brackets import Brackets
from symstat.methods.force.figures import Drawings
from symstat.methods.force.primary import MEMBER
from symstat.methods.force.solver import ForceState
from symstat.model.frame import FIXED
from symstat.results import along
from symstat.working import forms, layout
from symstat.working.figures import FrameDrawing, Points
from symstat.working.results import section_letters, stated
from symstat.working.steps import Heading, Step, equation, joined, label, sentence, text
from symstat.working.structure import illustrated, numbers_for
from symstat.working.tracks import tracks

_MOST_DRAWN = 3  # unit states
_MOST_LISTED = 6  # redundants whose coefficients are given one by one


def by_integrals(state: ForceState, drawings: Drawings, names: Mapping[int, Expr]) -> Iterator[Step]:
    """All that follows the primary system."""
    if names:
        if drawings.regular(drawings.values):
            yield from (Heading("Diagrams of the primary system"), *_diagrams(state, drawings, len(names)))
        yield from (Heading("Compatibility"), *_compatibility(state, drawings, names))
    yield from (Heading("End forces"), *_end_forces(state, names))
    if names:
        yield text("Deformed by these forces, the members were checked to leave no gap at any redundant.")
    yield text("Each displacement is the work of a unit load on the primary system, on the final strains.")


def _diagrams(state: ForceState, drawings: Drawings, degree: int) -> Iterator[Step]:
    frame, values = state.frame, drawings.values
    yield sentence(
        "Equilibrium gives the diagrams under the loads (index 0) and under each {} = 1. Bending moments are "
        "drawn on the tension side. A diagram that is zero, or that strains nothing, is left out.{}",
        label("X", "i"),
        f" The first {_MOST_DRAWN} unit states are shown." if degree > _MOST_DRAWN else "",
    )
    yield from illustrated(numbers_for({s: v for s, v in values.items() if s not in frame.values}))
    yielding = {"axial": any(m.EA is not FIXED for m in frame.members)}
    yielding |= dict.fromkeys(("shear", "shear_z"), any(m.GAs is not FIXED for m in frame.members))
    found = []
    for cause in (ONE, *range(min(degree, _MOST_DRAWN))):
        marks = [drawings.marks[cause]] if cause in drawings.marks else []
        for kind, letter in section_letters(frame).items():
            if yielding.get(kind, True) and (curves := dict(_curves(state, kind, cause, values))):
                base, *axis = letter.split("_")
                name = (
                    label(base.lower(), *axis, cause + 1) if isinstance(cause, int) else label(base, *axis, 0)
                )
                data = layout.drawn_as(kind, curves)
                found.append(
                    FrameDrawing(drawings.frame, values, name, names=False, marks=marks, diagram=data)
                )
    yield from drawings.figure(found)


def _curves(
    state: ForceState, kind: str, cause: Hashable, values: layout.Values
) -> Iterator[tuple[int, Points]]:
    structure, field = state.structure, state.field
    for index, track in enumerate(tracks(state.frame, values)):
        basic = {
            b: state.primary.forces.get((MEMBER, index, b), Linear()) for b in structure.law(index).basics
        }
        shapes = structure.element(index).shapes(kind, basic, {})
        function = sum((shape * form[cause] for form, shape in shapes if cause in form), Brackets())
        terms = [(float(field.evaluate(at, values)), field.evaluate(f, values)) for at, f in function.terms]
        if terms:
            yield index, layout.sampled(along.pieces(terms, track.length), state.frame.members[index], track)


def _compatibility(state: ForceState, drawings: Drawings, names: Mapping[int, Expr]) -> Iterator[Step]:
    equations = state.compatibility.equations
    yield sentence(
        "{} = {} is the gap that state j opens at redundant i: the integral, along the members, of each "
        "section force of state i times that of state j over its stiffness. Springs, imposed strains and "
        "the movements of supports add their work.",
        label("delta", "i", "j"),
        label("delta", "j", "i"),
    )
    if len(names) <= _MOST_LISTED:
        values = state.frame.values if drawings.regular(state.frame.values) else {}
        deltas = {
            label("delta", i + 1, j + 1 if isinstance(j, int) else 0): forms.written(equations[i][j])
            for i in names
            for j in (*range(i, len(names)), ONE)
            if j in equations[i]
        }
        rows = ((name, expr, Formula(name.name, expr).value(values), "") for name, expr in deltas.items())
        yield from (text("These are not zero:"), *stated(rows, state.notation)) if deltas else ()
    yield text("No gap is left at any redundant:")
    yield from (equation(forms.linear(gap, names), 0) for gap in equations if gap)
    if state.open:
        said = (
            "Only rigid members resist {}, which the equations leave open. They are taken as equally stiff."
        )
        yield sentence(said, joined(names[number] for number in state.open))
    yield text("The solution is")
    yield from forms.results(state, dict(zip(names.values(), state.primary.redundants, strict=True)))


def _end_forces(state: ForceState, names: Mapping[int, Expr]) -> Iterator[Step]:
    superposed = "Each force is that of the loaded primary system, plus each redundant times its unit value."
    yield text(superposed if names else "Equilibrium gives each force.", " The shears follow from these.")
    yield from forms.basic_forces(state.frame)
    for index in range(len(state.frame.members)):
        for b, name in enumerate(forms.force_labels(state.structure, index)):
            form = state.primary.forces.get((MEMBER, index, b), Linear())
            if form.keys() & {ONE, *names}:
                yield equation(name, forms.linear(form, names))
