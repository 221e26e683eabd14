"""The working and the results of an influence line."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from sympy import Expr

from symstat.analysis.influence import figures
from symstat.analysis.influence.envelope import FORCES, Bounds, Forces, enveloped
from symstat.analysis.influence.mohr_working import mohr_steps
from symstat.analysis.influence.study import Study
from symstat.analysis.influence.traffic import Worst
from symstat.analysis.linear import displacement_working as displacement
from symstat.analysis.linear import staged_working as staged
from symstat.analysis.linear.displacement import DisplacementState
from symstat.analysis.linear.exact import Exact
from symstat.analysis.linear.staged import StagedState
from symstat.core.algebra.formula import Formula
from symstat.core.algebra.rational import Rat
from symstat.core.algebra.tidy import factored, tidy
from symstat.core.errors import MethodError, OrderError
from symstat.core.text.digits import number, rounded
from symstat.core.text.expression import X
from symstat.model.quantity import REACTIONS, unit
from symstat.working import forms, layout
from symstat.working import results as shown
from symstat.working.figures import FrameDrawing
from symstat.working.scheme import sliding
from symstat.working.steps import (
    Derivation,
    Equation,
    Heading,
    Inline,
    Step,
    Words,
    figure,
    label,
    sentence,
    table,
    text,
)
from symstat.working.structure import describe, illustrated

_MOST_UNKNOWNS = 12
_MOST_MEMBERS = 12  # for the end moments
_MOST_NODES = 80
_DIRECTIONS = {-90: "downwards", 90: "upwards", 0: "to the right", 180: "to the left"}
_LETTERS = dict(zip(FORCES, "MVN", strict=True))
_CUTS = {"axial": "a gap", "shear": "a slip", "moment": "a kink"}


def document(study: Study, working: Iterable[Step], with_envelope: bool) -> Derivation:
    steps = [*describe(study.line.release.frame), *working]
    steps += [Heading("Influence line"), *glance(study)]
    if study.frame.loads:
        steps += [Heading("The model's loads"), *effect_steps(study, itemised=True)]
    if study.traffic.moves:
        steps += [Heading("Worst loading"), *worst_steps(study)]
        steps += [figure(figures.worst_plot(study, side)) for side in (0, 1)]
    if with_envelope:
        steps += [Heading("Envelope"), figure(figures.envelope_plot(study)), envelope_table(study)]
    return Derivation(study.frame.title or "Plane frame", tuple(steps), f"Influence line of {study.quantity}")


def glance(study: Study) -> list[Step]:
    """What a notebook shows."""
    values = figures.drawing_numbers(study)
    remark = illustrated(figures.made_up(study, values))
    return [*line_steps(study), *remark, figure(figures.line_plot(study, values))]


def principle(study: Study, method: str) -> Iterator[Step]:
    yield Heading("Müller-Breslau's principle")
    yield sentence(
        "By Betti's theorem, the influence line of {} is the movement of the unloaded structure, measured in "
        "the direction of the travelling force, when {}. {} finds that movement.",
        Words(str(study.quantity)),
        _cause(study),
        method,
    )


def displacement_steps(solution: Exact) -> Iterator[Step]:
    worked = solution.worked
    if isinstance(worked, StagedState):
        yield from staged.working(worked)
    elif isinstance(worked, DisplacementState):
        yield from shown.with_lengths(list(_equations(worked)), worked.notation)


def movement(study: Study, values: layout.Values | None) -> Iterator[Step]:
    """From the end moments to the line. With `values`, it is drawn too."""
    state = study.line.release.state
    solution = study.line.release.solution
    brief = state.frame.is_plain and len(state.frame.members) <= _MOST_MEMBERS
    if brief and isinstance(solution.worked, DisplacementState):
        moments = {
            label("M", *q.nodes): q for q in solution.quantities if q.kind == "M" and solution.worked.value(q)
        }
        yield from (
            (text("The movement calls up the end moments"), *forms.results(solution, moments))
            if moments
            else ()
        )
    yield text("Each member's differential equations, integrated between its moved ends, give its shape.")
    if values is not None:
        shape = layout.deflected(state, values)
        yield figure(FrameDrawing(state.frame, values, "The movement, not to scale", shape=shape))
    yield from mohr_steps(study, values or figures.drawing_numbers(study), drawn=values is not None)


def _equations(state: DisplacementState) -> Iterator[Step]:
    equations = state.equations
    names = {dof: forms.dof_label(dof) for dof in equations.kinematics.unknowns}
    if len(names) > _MOST_UNKNOWNS:
        yield text(f"With {len(names)} unknowns, its equations are too many to print.")
        return
    yield from sliding(names)
    yield from displacement.fixed_end_table(equations)
    yield from displacement.member_equations(equations, names)
    yield from displacement.equilibrium_equations(equations, names)
    if names:
        yield from (text("The solution is"), *forms.movements(state, names))


def _cause(study: Study) -> str:
    cut, quantity = study.line.release.cut, study.quantity
    if cut:
        name = study.frame.members[cut.member].name
        return f"member {name} is cut at the section and given {_CUTS[cut.kind]} of one, against that force"
    if quantity.kind in REACTIONS:
        verb = "turns" if quantity.kind == "Rm" else "moves"
        return f"support {quantity.nodes[0]} {verb} by one against that reaction"
    load = "couple" if quantity.kind == "rot" else "force"
    return f"a unit {load} acts at the place and in the direction of that displacement (Maxwell's theorem)"


def line_steps(study: Study) -> list[Step]:
    line, eta, stretches = study.line, label("eta"), iter(study.line.stretches)
    direction = _DIRECTIONS.get(line.angle) or ("at ", line.angle, " degrees to the x axis")
    said = "{} for a unit force that acts {} on member i-j, at the distance {} from i:"
    steps: list[Step] = [sentence(said, Words(str(study.quantity)), direction, X)]
    rows = [(eta, _readable(line.written(stretch.function)), None, "") for stretch in line.stretches]
    for step in shown.stated(rows, line.release.solution.notation):
        if isinstance(step, Equation) and step.sides[0] == eta:
            on = next(stretches)
            span = _place(study, on.start), _place(study, on.end)
            steps.append(sentence("On {}-{}, {} from {} to {}:", on.i, on.j, X, *span))
        steps.append(step)
    return [*steps, *_jumps(study), *(text(note) for note in line.release.notes)]


def _place(study: Study, position: Rat) -> Inline:
    expr = factored(position)
    return float(expr) if expr.is_number and not study.line.release.state.exact else expr


def _readable(expr: Expr) -> Expr:
    """Where long fractions give way to decimals, a polynomial is multiplied out."""
    brief = rounded(expr)
    return brief.expand() if brief is not expr and expr.free_symbols == {X} else brief


def _jumps(study: Study) -> Iterator[Step]:
    for border, ordinate, before, after in study.line.jumps:
        sides: list[Inline] = []
        for value, words in ((before, " just before, "), (after, " just past, ")):
            sides += [] if value is None else [_ordinate(study, value), words]
        said = "The line jumps at {} along the path. It is {}and {} for a force exactly there."
        yield sentence(said, _place(study, border), sides, _ordinate(study, ordinate))


def _ordinate(study: Study, value: Rat) -> Inline:
    """A value in a sentence or a table, where no definitions can follow: its number, if it is long."""
    expr = rounded(study.line.release.write(tidy(value)))
    notation = study.line.release.solution.notation
    if study.line.release.state.exact and not notation.is_staged(expr) and shown.size(expr) <= _MOST_NODES:
        return expr
    number = Formula("eta", expr).value(study.frame.values)
    return notation.opened(expr) if number is None else number


def ordinates_table(ordinates: dict[str, float]) -> Step:
    return table(["Along the path", label("eta")], ordinates.items())


def effect_steps(study: Study, itemised: bool = False) -> list[Step]:
    frame = study.frame
    try:
        effect = study.effect
    except (OrderError, MethodError) as error:
        return [text(f"The model's loads were not evaluated. {error}")]
    notation, line = study.line.release.solution.notation, study.line
    given = notation.shorten([_readable(line.written(s.function)) for s in line.stretches]).where
    steps: list[Step] = []
    if itemised:
        said = (
            "A force counts with the movement under it, a couple with the turn, and a spread load with the "
            "integral. Temperature, misfit and settlement count with the forces that the movement calls up."
        )
        shares = [_ordinate(study, share) for share in effect.shares]
        rows = [[load.title(frame.members), share] for load, share in zip(frame.loads, shares, strict=True)]
        steps += [text(said), table(["Load", "Share"], rows)] if len(rows) > 1 else [text(said)]
    steps.append(text("Under the model's loads:"))
    return steps + shown.closed_forms([effect.formula], frame, notation, given)


def worst_steps(study: Study) -> Iterator[Step]:
    name, suffix = Words(str(study.quantity)), f" {unit(study.quantity.kind, study.frame)}".rstrip()
    for title, found in zip(("Least", "Greatest"), study.worst, strict=True):
        yield sentence("{} {}: {}{}.{}", title, name, found.value, suffix, list(_parts(study, found)))


def _parts(study: Study, found: Worst) -> Iterator[Inline]:
    traffic = study.traffic
    if traffic.axles:
        places = ", ".join(number(round(x, 12)) for x in found.axles)
        where = ("just before", "at", "just past")[found.side + 1]
        placed = (" The axles give ", found.of_axles, f", {where} {places} along the path.")
        yield from placed if found.axles else (" The axles stay off the path.",)
    if traffic.uniform:
        stretches = " and ".join(f"from {number(start)} to {number(end)}" for start, end in found.loaded)
        placed = (" The uniform load gives ", found.of_uniform, f", {stretches}.")
        yield from placed if found.loaded else (" The uniform load stays off the path.",)
    if traffic.permanent:
        yield from (" The model's loads give ", found.of_permanent, ".")


def envelope_table(study: Study) -> Step:
    kind = enveloped(study.quantity)
    noise = 1e-11 * max(max(-bounds.least, bounds.greatest) for bounds in study.envelope)
    together = [forces for bounds in study.envelope for forces in (bounds.with_least, bounds.with_greatest)]
    faint = 1e-11 * max((abs(force) for forces in together for force in forces.values()), default=0)
    others = [name for name in FORCES if name != kind and any(abs(f.get(name, 0)) > faint for f in together)]

    def cells(extreme: float, forces: Forces) -> Iterator[Inline]:
        yield extreme if abs(extreme) > noise else 0.0
        for force in map(forces.get, others):
            yield "" if force is None else force if abs(force) > faint else 0.0

    def row(bounds: Bounds) -> list[Inline]:
        sides = (*cells(bounds.least, bounds.with_least), *cells(bounds.greatest, bounds.with_greatest))
        return [f"{bounds.i}-{bounds.j}", bounds.at, bounds.x, *sides]

    beside = [f"with {_LETTERS[name]}" for name in others]
    header = ["Member i-j", "From i", "Along the path", "Least", *beside, "Greatest", *beside]
    caption = f"Envelope of {kind}{shown.in_units(kind, study.frame)}"
    caption += ", and the forces that coincide with each extreme" if others else ""
    return table(header, map(row, study.envelope), caption)
