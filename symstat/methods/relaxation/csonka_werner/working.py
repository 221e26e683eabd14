"""The working of Csonka and Werner's procedure."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

from sympy import Expr, S

from symstat.core.errors import listing
from symstat.core.text.digits import number
from symstat.methods.relaxation import coefficients
from symstat.methods.relaxation.csonka_werner.folding import BEAM
from symstat.methods.relaxation.csonka_werner.solver import CsonkaWerner, Cycle
from symstat.methods.relaxation.distribution import (
    SHOWN_ROUNDS,
    Row,
    completion,
    distribution,
    end_table,
    filled,
    legend,
    outcome,
)
from symstat.methods.relaxation.numbers import combine
from symstat.methods.relaxation.relaxed import Relaxed
from symstat.model.frame import FIXED, FREE, Frame, Member, Support
from symstat.model.spaces import UX
from symstat.working import layout
from symstat.working.figures import FrameDrawing, Mark
from symstat.working.steps import Heading, Step, equation, figure, label, table, text


def working(results: Relaxed) -> list[Step]:
    procedure = results.procedure
    assert isinstance(procedure, CsonkaWerner)
    system = procedure.storeys.system
    steps = [Heading("The locked frame"), *coefficients.locked_frame(results)]
    steps += coefficients.storey_equations(procedure.storeys, results)
    steps += [Heading("Coefficients of the restrained frame"), *coefficients.factors(system, results)]
    steps += coefficients.fixed_ends(system, results)
    if system.sways and system.joints:
        steps += [Heading("The substitute half-frame"), *_half_frame(procedure, results)]
    return [*steps, Heading("Relaxation"), *summary(results), completion()]


def _half_frame(procedure: CsonkaWerner, results: Relaxed) -> Iterator[Step]:
    folded = procedure.folded
    yield text(
        "If all joints of a floor turn alike, the frame folds into a half-frame. Each of its members has the "
        f"summed stiffness of those that it stands for, and its storeys sway freely. {BEAM} marks the beams."
    )
    yield from _sketch(procedure, results)
    rows = [
        [",".join(half), listing((f"({','.join(end)})" for end, to in folded.ends.items() if to == half), 40)]
        for half in folded.system.ends
    ]
    yield table(["Half-frame", "Ends of the frame"], rows)
    yield from coefficients.factors(folded.system, results)


def _sketch(procedure: CsonkaWerner, results: Relaxed) -> Iterator[Step]:
    """The half-frame with its loads, where its floors stand one above the other."""
    where = layout.points(results.frame, layout.drawing_values(results.frame))
    levels = {
        floor: where[joint][1] for (joint, _), (floor, _) in procedure.folded.floors.items() if floor != "0"
    }
    levels = {
        "0": min(y for _, y in where.values()),
        **dict(sorted(levels.items(), key=lambda item: item[1])),
    }
    if len(set(levels.values())) != len(procedure.storeys.columns) + 1:
        return
    floors = list(levels)
    span = (max(levels.values()) - levels["0"]) / (len(floors) - 1)
    nodes: dict[str, tuple[Expr, Expr]] = {floor: (S.Zero, S(y)) for floor, y in levels.items()}
    nodes |= {f"{BEAM} {floor}": (S(span), S(levels[floor])) for floor in floors[1:]}
    members = [Member(below, floor, S.One) for below, floor in pairwise(floors)]
    members += [Member(floor, f"{BEAM} {floor}", S.One) for floor in floors[1:]]
    clamped = any(end.joint == "0" for end in procedure.folded.system.ends)
    supports = {"0": Support((FIXED, FIXED, FIXED if clamped else FREE))}
    supports |= {f"{BEAM} {floor}": Support((FREE, FIXED, FREE)) for floor in floors[1:]}
    marks = [Mark(floor, UX, -label("R", floor)) for floor in floors[1:]]
    drawing = FrameDrawing(Frame(nodes, tuple(members), supports), {}, marks=marks)
    yield figure(drawing, caption="The half-frame carries the forces of the restraints, reversed.")


def summary(results: Relaxed) -> list[Step]:
    procedure = results.procedure
    assert isinstance(procedure, CsonkaWerner)
    steps = [legend(results), *distribution(procedure.first, "Cross's method with the storeys restrained")]
    if procedure.cycles:
        steps += [*_first_cycle(procedure.cycles[0]), *_cycles(procedure)]
    else:
        steps.append(text("No restraint carries a force, so the half-frame is not needed."))
    return [*steps, outcome(results)]


def _first_cycle(cycle: Cycle) -> Iterator[Step]:
    yield text(
        "The restraints keep a shear T from each storey. On the half-frame, locked against rotation, "
        "the two ends of the storey's column share the moment T h."
    )
    yield from distribution(cycle.half, "The half-frame, free to sway")
    yield text(
        "Unfolding gives each end of the frame its moment at the half-frame's rotations and sways: "
        "like members share in the ratio of their stiffnesses. That leaves the joints out of balance."
    )
    yield from distribution(cycle.cross, "Cross's method on the unfolded moments")
    rows = [[storey[0], wanted, cycle.carried[storey]] for storey, wanted in cycle.wanted.items()]
    yield table(["Storey", "T h to be carried", "T h now carried"], rows)
    ratio = "the ratio of the areas of the two shear diagrams"
    if not cycle.by_areas:
        ratio = "the ratio of their work on the sways, since the two shear diagrams are unlike"
    yield text(f"The correction factor is {ratio}:")
    yield equation(label("alpha"), cycle.factor)


def _cycles(procedure: CsonkaWerner) -> Iterator[Step]:
    ends, cycles = procedure.storeys.system.ends, procedure.cycles
    if len(cycles) > 1:
        yield text(f"The shear that is still left goes round again, in {len(cycles)} cycles in all.")
    rows: list[Row] = [(["Restrained"], filled(procedure.first.final, ends))]
    rows += [
        (
            [f"Cycle {count} × {number(cycle.factor)}"],
            filled(combine((cycle.factor, cycle.cross.final)), ends),
        )
        for count, cycle in enumerate(cycles[:SHOWN_ROUNDS], 1)
    ]
    if later := combine(*((cycle.factor, cycle.cross.final) for cycle in cycles[SHOWN_ROUNDS:])):
        rows.append(([f"On to cycle {len(cycles)}"], later))
    rows.append(([label("M")], filled(procedure.final, ends)))
    yield end_table(ends, rows, "Sum of the cycles, each times its correction factor", [len(rows) - 1])
