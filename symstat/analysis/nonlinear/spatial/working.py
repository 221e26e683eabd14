"""The working of second-order analysis in space. That of a plane frame is handed on."""

from __future__ import annotations

from collections.abc import Iterator

from symstat.analysis.amplified.solver import Amplified
from symstat.analysis.nonlinear import second_order_working as plane
from symstat.analysis.nonlinear.second_order import SecondOrder
from symstat.analysis.nonlinear.spatial.solver import SpaceSecondOrder
from symstat.core.text.digits import ROUGH, number
from symstat.model.quantity import Quantity, unit
from symstat.working.steps import Cell, Step, table, text


def summary(results: SpaceSecondOrder | SecondOrder | Amplified) -> list[Step]:
    if not isinstance(results, SpaceSecondOrder):
        return plane.summary(results)
    return [*plane.summary(results.strips), *_against_first_order(results)]


def working(results: SpaceSecondOrder | SecondOrder | Amplified) -> list[Step]:
    if not isinstance(results, SpaceSecondOrder):
        return plane.working(results)
    unbalance = number(results.strips.unbalance, ROUGH)
    return [
        *plane.theory(),
        text(
            "In space this holds in each of a member's two planes, with the EI of that plane and the same "
            "axial force. Torsion stays of first order. A member is cut where its load changes, and where u "
            "would be large. Each stretch is exact, or is solved by Chebyshev collocation, to rounding."
        ),
        *plane.iteration(results.strips),
        text(f"In each plane the deflected members balance to {unbalance} of the largest force."),
        *_against_first_order(results),
    ]


def _against_first_order(results: SpaceSecondOrder) -> Iterator[Step]:
    """The bending moments at each member's ends, beside those of the linear solution."""
    frame, first_order = results.frame, results.strips.start.first_order
    if len(frame.members) > plane.MOST_ROWS:
        return
    rows: list[list[Cell]] = []
    for nodes in (nodes for member in frame.members for nodes in (member.nodes, member.nodes[::-1])):
        ends = [Quantity(kind, nodes) for kind in ("M", "My")]
        pairs = ((first_order(end), float(results.formula(end).expr)) for end in ends)
        rows.append([",".join(nodes), *(moment for pair in pairs for moment in pair)])
    in_units = unit("M", frame)
    header = ["End", "Mz, first order", "Mz", "My, first order", "My"]
    yield table(header, rows, f"Moments in {in_units}" if in_units else "Moments")
