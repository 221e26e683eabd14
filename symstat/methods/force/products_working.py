"""Vereshchagin products as they are listed in the working."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from sympy import Add, Expr

from symstat.assembly.structure import Structure
from symstat.core.algebra.rational import Rat
from symstat.core.calculus.evaluation import varying
from symstat.methods.force.primary import Forces
from symstat.methods.force.products import FLEXIBILITIES, Area
from symstat.methods.force.solver import ForceState
from symstat.methods.force.statics import MEMBER
from symstat.working import forms
from symstat.working.forms import cells
from symstat.working.steps import Step, Table, in_order, label

Integral = tuple[Expr, Sequence[Area], Forces]
"""A name, the areas of one state, and the unit state whose ordinates multiply them."""

LETTERS = {"moment": "M", "axial": "N", "shear": "V"}
_MOST_TERMS = 6


def products(structure: Structure, areas: Iterable[Area], unit: Forces) -> list[list[Any]]:
    """Rows of the place, the diagram, its area, the ordinate, the stiffness and the product."""
    rows = []
    for area in areas:
        if product := area.times(unit):
            kind, index = area.place
            place = structure.frame.members[index].name if kind == MEMBER else f"support {area.shape}"
            stiffness = _stiffness(structure, area)
            factors = (
                [area.size * (stiffness or 1), product / area.size] if area.size else [area.size, "none"]
            )
            rows.append([place, _described(area, stiffness), *factors, stiffness or "", product])
    return rows


def product_table(state: ForceState, integrals: Iterable[Integral], brief: int) -> list[Step]:
    rows: list[list[Any]] = []
    rules = []
    for name, areas, unit in integrals:
        own = products(state.structure, areas, unit)
        rules += [len(rows)] if rows and own else []
        rows += [[name if number == 0 else "", *row] for number, row in enumerate(own)]
    header = ("", "Place", "Diagram", "Area", "Ordinate", "Stiffness", "Product")
    written = tuple(map(tuple, cells(rows, state, brief)))
    return [Table(header, written, rules=tuple(rules), keys=2)] if written else []


def total(structure: Structure, areas: Iterable[Area], unit: Forces) -> Expr:
    """The sum of the products, with a term for each stiffness and for each other kind of strain."""
    groups: dict[tuple[str, Expr], list[Rat]] = {}
    for area in areas:
        stiffness = _stiffness(structure, area) or structure.field.one
        kind = area.shape if area.shape == "temperature" else area.diagram
        groups.setdefault((kind, stiffness.expr().as_coeff_Mul()[1]), []).append(area.times(unit))
    sums = [forms.written(structure.field.sum(group)) for group in groups.values()]
    if len(groups) > _MOST_TERMS or all(part.is_number for part in sums):
        return forms.written(structure.field.sum(part for group in groups.values() for part in group))
    return in_order(term for part in sums for term in Add.make_args(part))


def _stiffness(structure: Structure, area: Area) -> Rat | None:
    """The constant EI, EA or GAs that a person takes out of the area."""
    if area.diagram not in FLEXIBILITIES or area.shape == "temperature":
        return None
    flexibility: Rat = getattr(structure.laws[area.place[1]], FLEXIBILITIES[area.diagram])
    return None if varying(structure.field, *flexibility.parts) else 1 / flexibility


def _described(area: Area, stiffness: Rat | None) -> Any:
    if area.diagram == "spring":
        return f"spring at {area.shape}"
    if area.diagram == "movement":
        return "movement"
    if area.shape == "temperature":
        return label("kappa" if area.diagram == "moment" else "varepsilon", "t")
    shape = "of the load" if area.shape == "load" else area.shape
    return (label(LETTERS[area.diagram]), f" {shape}", "" if stiffness else ", over the stiffness")
