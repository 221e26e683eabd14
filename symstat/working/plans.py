"""A displacement plan in the working: its drawing, and the tables of its discs and poles."""

from __future__ import annotations

from collections.abc import Iterator

from symstat.assembly.typical import nearby
from symstat.core.algebra.rational import Rat
from symstat.core.errors import listing
from symstat.model.frame import Frame
from symstat.results.base import Results
from symstat.working import forms, layout
from symstat.working.cells import cell, equations, fit_cells
from symstat.working.figures import Caption, DisplacedShape, PlanDrawing, PoleMark
from symstat.working.poles import DiscPart, DisplacementPlan, Pole
from symstat.working.steps import Cell, Step, label, table, text

_MOST_DRAWN, _MOST_LISTED = 8, 20  # discs


def plan_drawing(
    plan: DisplacementPlan, scheme: Frame, values: layout.Values, title: Caption, most: int = _MOST_DRAWN
) -> PlanDrawing:
    """`scheme` is the plan's frame with the hinges to draw. Up to `most` discs are shown with their poles."""
    structure, field, at = plan.structure, plan.structure.field, values
    if not all(field.evaluate(value, values).is_finite for value in plan.movement.values()):
        at = nearby(values)  # as for the ridge of a roof with no rise: the plan is drawn to any scale

    def number(value: Rat) -> float:
        return float(field.evaluate(value, at))

    def mark(name: str, pole: Pole) -> PoleMark:
        """A pole that only these numbers put at infinity is drawn from numbers nearby."""
        finite = all(field.evaluate(part, at).is_finite for part in (pole.x, pole.y))
        x, y = (float(field.evaluate(part, at if finite else nearby(at))) for part in (pole.x, pole.y))
        return PoleMark(name, x, y, pole.at_infinity)

    def moved(index: int) -> list[tuple[float, float, float]]:
        places = zip((0.0, number(structure.axes[index].length)), plan.ends[index], strict=True)
        return [(s, number(ux), number(uy)) for s, (ux, uy) in places]

    shape = DisplacedShape({index: moved(index) for index in range(len(plan.ends))})
    if len(plan.discs) > most:
        return PlanDrawing(scheme, values, title, shape=shape)
    discs = {disc.name: [_place(link, scheme) for link in disc.links] for disc in plan.discs}
    poles = [mark(name, pole) for name, pole in plan.poles().items()]
    return PlanDrawing(scheme, values, title, shape=shape, discs=discs, poles=poles)


def _place(link: DiscPart, frame: Frame) -> tuple[int, float]:
    """The middle of a link, as a share of its member."""
    nodes = frame.members[link.member].nodes
    return link.member, 0.5 if link.nodes == nodes else 0.25 if link.nodes[0] == nodes[0] else 0.75


def plan_tables(plan: DisplacementPlan, results: Results) -> Iterator[Step]:
    """The members that change their length, each disc with its rotation, and the poles."""
    members = plan.structure.frame.members
    if len(plan.discs) > _MOST_LISTED:
        yield text(f"The plan has {len(plan.discs)} discs, which are too many to list.")
        return
    if plan.stretches:
        yield text("A member that changes its length is cut, and its two parts slide along each other:")
        yield from equations(
            {label("Deltal", *members[m].nodes): e for m, e in plan.stretches.items()}, results
        )
    turns = {disc.name: forms.written(disc.movement.turn) for disc in plan.discs}
    brief, poles = fit_cells(turns.values()), plan.poles()
    rows = [
        [
            disc.name,
            listing((_called(link, plan) for link in disc.links), 20),
            _located(poles.pop(f"({disc.name})"), plan),
            cell(turns[disc.name], results) if brief else label("psi", disc.name),
        ]
        for disc in plan.discs
    ]
    yield table(["Disc", "Members", "Pole", ("Rotation ", label("psi"))], rows, "The discs that move")
    if not brief:
        yield from equations({label("psi", disc.name): disc.movement.turn for disc in plan.discs}, results)
    if poles:
        yield table(
            ["Relative pole", "Place"], [[name, _located(pole, plan)] for name, pole in poles.items()]
        )


def _called(link: DiscPart, plan: DisplacementPlan) -> str:
    name = plan.structure.frame.members[link.member].name
    return f"{name} at {link.nodes[0]}" if link.member in plan.stretches else name


def _located(pole: Pole, plan: DisplacementPlan) -> Cell:
    if pole.at_infinity and pole.x and pole.y:
        return "at infinity, along (1, ", forms.written(pole.y / pole.x), ")"
    if pole.at_infinity:
        return f"at infinity, along {'x' if pole.x else 'y'}"
    nodes = [node for node, point in plan.structure.geometry.points.items() if point == (pole.x, pole.y)]
    return f"node {nodes[0]}" if nodes else ("(", forms.written(pole.x), ", ", forms.written(pole.y), ")")
