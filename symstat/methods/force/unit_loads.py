"""Displacements by unit loads in the working (Gidak and Šamec, 1.8)."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from sympy import Add, Expr, S

from symstat.analysis.influence.release import unit_loads
from symstat.assembly.freedoms import is_own
from symstat.core.algebra.linear import Linear
from symstat.core.algebra.rational import Rat
from symstat.core.calculus.brackets import Brackets
from symstat.core.text.expression import X
from symstat.elements.beam import Loading, Response
from symstat.elements.tip import TipLaw
from symstat.methods.force.figures import Drawings
from symstat.methods.force.primary import MEMBER, Forces, Primary
from symstat.methods.force.products import FLEXIBILITIES, Area, total
from symstat.methods.force.tables import Integral, product_table
from symstat.model.quantity import DISPLACEMENTS, Quantity
from symstat.model.spaces import Dof
from symstat.results import along
from symstat.results.state import State
from symstat.working import forms
from symstat.working.figures import FrameDrawing
from symstat.working.results import size
from symstat.working.steps import Step, Words, equation, text

REDUCTION = (
    "A displacement is the product of the final diagrams with those of a unit load in its direction. "
    "By the reduction theorem, the unit load may act on the primary system."
)
_ITSELF = -1  # in place of a basic force: the unit load on its own member, as a simple beam
_MOST_NODES = 60  # in a sum that is printed term by term


class UnitLoad(NamedTuple):
    """The primary system under the unit load that works on `quantity`."""

    quantity: Quantity
    name: Expr
    forces: Forces
    own: dict[int, Response]  # of the member that carries it, as a simple beam


def dof_of(quantity: Quantity) -> Dof | None:
    """That of a node's movement."""
    return (quantity.nodes[0], DISPLACEMENTS.index(quantity.kind)) if len(quantity.nodes) == 1 else None


def workable(state: State, asked: Sequence[Quantity]) -> list[Quantity]:
    """The displacements at one place, of those that were asked for."""

    def suits(quantity: Quantity) -> bool:
        if (
            quantity.kind not in (*DISPLACEMENTS, "deflection")
            or quantity.at == X
            or quantity in state.infinite
        ):
            return False
        if dof := dof_of(quantity):
            return dof in state.motion
        index = state.frame.find_member(*quantity.nodes)[0]
        return not isinstance(state.structure.laws[index], TipLaw)

    return list(filter(suits, dict.fromkeys(asked))) if state.frame.is_plain else []


def examples(state: State) -> list[Quantity]:
    """The first free movement along x, along y and by turning that is not zero."""
    held = {dof for r in state.structure.restraints if r.stiffness is None for dof in r.direction}
    moving = [dof for dof in state.structure.dofs if state.motion[dof] and not (dof in held or is_own(dof))]
    return [forms.movement(dof) for _, dof in sorted({dof[1]: dof for dof in reversed(moving)}.items())]


def unit_load(primary: Primary, quantity: Quantity) -> UnitLoad:
    if dof := dof_of(quantity):
        return UnitLoad(quantity, forms.dof_label(dof), primary.state(dof), {})
    structure, field = primary.structure, primary.structure.field
    index, step = (
        structure.frame.find_member(*quantity.nodes)[0],
        Brackets.of(field.one, _position(primary, quantity)),
    )
    loading = Loading(couples=step) if quantity.at is None else Loading(across=step)
    law = replace(structure.laws[index], loading=loading)
    on_nodes = replace(structure.in_plane(index), law=law).handed_on()
    forces = Linear.combine((share, primary.state(dof)) for dof, share in on_nodes.items())
    return UnitLoad(
        quantity, Words(str(quantity)), {**forces, (MEMBER, index, _ITSELF): field.one}, {index: law.loaded}
    )


def _position(primary: Primary, quantity: Quantity) -> Rat:
    """Of a unit load on a member, from its first node."""
    index, reverse = primary.structure.frame.find_member(*quantity.nodes)
    length = primary.structure.axes[index].length
    distance = length.field.zero if quantity.at is None else along.section(quantity, length)
    return length - distance if reverse else distance


def _own_areas(state: State, unit: UnitLoad, index: int) -> Iterator[Area]:
    """The final strains of the loaded member on either side of the load, where its diagram is straight."""
    law, field, quantity = state.structure.laws[index], state.field, unit.quantity
    reverse = state.frame.find_member(*quantity.nodes)[1]
    section = replace(quantity, at=S.Zero) if quantity.at is None else quantity

    def split(function: Brackets) -> tuple[Rat, Rat]:
        integral = function.integral(law.quadrature)
        before = along.value(integral, section, law.length, reverse)
        return before, integral.end(law.length) - before

    strains = [
        (d, "", state.function(d, index) * getattr(law, FLEXIBILITIES[d])) for d in ("moment", "shear")
    ]
    for diagram, shape, strain in (*strains, ("moment", "temperature", law.loading.curvature)):
        terms = getattr(unit.own[index], diagram).terms
        lines = field.sum(f for start, f in terms if not start), field.sum(f for _, f in terms)
        for side, words in enumerate(("before the unit load", "past the unit load")):
            product = Linear.of(split(strain * lines[side])[side], (MEMBER, index, _ITSELF))
            yield Area((MEMBER, index), diagram, shape or words, split(strain)[side], product)


def integral(state: State, unit: UnitLoad, areas: Sequence[Area]) -> Integral:
    """The products that add up to a displacement. `areas` are those of the final diagrams."""
    own = [area for index in unit.own for area in _own_areas(state, unit, index) if area.products]
    return unit.name, [*areas, *own], unit.forces


def unit_diagrams(drawings: Drawings, units: Sequence[UnitLoad], kinds: Sequence[str]) -> list[Step]:
    found: list[FrameDrawing] = []
    for unit in units:
        if dof := dof_of(unit.quantity):
            found += drawings.of_cause(dof, kinds)
        elif unit.quantity.at is None or unit.quantity.at.free_symbols <= drawings.values.keys():
            frame = replace(drawings.frame, loads=unit_loads(drawings.structure.frame, unit.quantity))
            diagrams = drawings.of_unit_load(unit.name, unit.forces, unit.own, kinds)
            found += [replace(drawing, frame=frame, loads=True) for drawing in diagrams]
    return drawings.figure(found)


def unit_products(
    state: State, units: Sequence[UnitLoad], areas: Sequence[Area], numbers: bool = False
) -> Iterator[Step]:
    """`areas` are those of the final diagrams. With `numbers`, no closed form is printed."""
    if any(unit.own for unit in units):
        yield text(
            "A unit load on a member adds the diagram of a simple beam to the straight ones. It multiplies "
            "the final diagram on either side of the load."
        )
    integrals = [integral(state, unit, areas) for unit in units]
    yield from product_table(state, integrals, 0) if numbers else product_table(state, integrals)
    for name, own, forces in () if numbers else integrals:
        parts = total(state.structure, own, forces)
        if isinstance(parts, Add) and size(parts) <= _MOST_NODES:
            yield equation(name, parts)
