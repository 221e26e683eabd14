"""What the parts of the force method's working share: tables of products, and the final diagrams' areas."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from sympy import Expr

from symstat.core.algebra.rational import Rat
from symstat.methods.force.primary import Forces, Primary, force_in
from symstat.methods.force.products import LETTERS, Area, Areas, listed
from symstat.results.state import State
from symstat.working import forms
from symstat.working.steps import Cell, Step, Table

BRIEF_RESULT = 16  # a table with longer closed forms is given in numbers
_MOST_TERMS = 150  # in a final force whose products are worked out

Integral = tuple[Expr, Sequence[Area], Forces]
"""A name, the areas of one state, and the unit state whose ordinates multiply them."""


def product_table(state: State, integrals: Iterable[Integral], brief: int = BRIEF_RESULT) -> list[Step]:
    rows: list[list[Cell | Rat]] = []
    rules = []
    for name, areas, unit in integrals:
        own = list(listed(state.structure, areas, unit))
        rules += [len(rows)] if rows and own else []
        rows += [[name if number == 0 else "", *row] for number, row in enumerate(own)]
    header = ("", "Place", "Diagram", "Area", "Ordinate", "Stiffness", "Product")
    written = tuple(map(tuple, forms.cells(rows, state, brief)))
    return [Table(header, written, rules=tuple(rules), keys=2)] if written else []


def final_areas(state: State, primary: Primary, measure: Areas) -> list[Area] | None:
    """Those of the solved frame, unless its forces are too long to be multiplied."""
    final = {force: state.solved.value(force_in(state, force)) for force in primary.forces}
    if any(value.size > _MOST_TERMS for value in final.values()):
        return None
    return [*measure.of_forces({force: value for force, value in final.items() if value}), *measure.of_loads]


def kinds_in(areas: Iterable[Area]) -> list[str]:
    """The diagrams to draw: the moment, and the others where they enter a product."""
    entering = {area.diagram for area in areas}
    return [kind for kind in LETTERS if kind == "moment" or kind in entering]
