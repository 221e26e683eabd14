"""The working of the force method."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping, Sequence

from sympy import Add, Expr

from symstat.assembly.freedoms import is_own
from symstat.core.algebra.formula import Formula
from symstat.core.algebra.linear import ONE, Linear
from symstat.elements.beam import END, START
from symstat.methods.force.check import other_check, own_check
from symstat.methods.force.figures import Drawings, redundant
from symstat.methods.force.integrals_working import by_integrals
from symstat.methods.force.plans import plan_steps
from symstat.methods.force.primary import MEMBER, Primary
from symstat.methods.force.products import Area, total
from symstat.methods.force.solver import ForceState
from symstat.methods.force.tables import final_areas, kinds_in, product_table
from symstat.methods.force.unit_loads import (
    REDUCTION,
    dof_of,
    examples,
    unit_diagrams,
    unit_load,
    unit_products,
    workable,
)
from symstat.model.quantity import Quantity
from symstat.working import forms
from symstat.working.results import stated
from symstat.working.steps import (
    Heading,
    Step,
    Words,
    equation,
    figure,
    in_order,
    joined,
    label,
    sentence,
    text,
    times,
)

_MOST_REDUNDANTS = 30  # for the equations
_MOST_DRAWN = 12
_MOST_LISTED = 6  # for the products of every coefficient
_BRIEF_COEFFICIENT = 45  # a table with longer closed forms is given in numbers


def summary(state: ForceState) -> list[Step]:
    return [degree_in_brief(state.primary)]


def degree_in_brief(primary: Primary) -> Step:
    degree, names = primary.degree, ", ".join(map(str, primary.redundants))
    if not degree:
        return text("The frame is statically determinate: equilibrium gives every force.")
    return text(f"Degree of indeterminacy {degree}, with the redundant{'s' * (degree > 1)} {names}.")


def working(state: ForceState, asked: Sequence[Quantity] = ()) -> list[Step]:
    """The displacements among the quantities that were `asked` for are worked out."""
    primary = state.primary
    if primary.degree > _MOST_REDUNDANTS:
        too_many = text("Their equations are too many to print.")
        return [*primary_system(primary, []), *summary(state), too_many]
    drawings = Drawings(primary)
    names = {number: redundant(number) for number in range(primary.degree)}
    steps = list(primary_system(primary, list(names.values())))
    if not state.frame.is_plain:
        return [*steps, *by_integrals(state, drawings, names)]
    if names:
        steps += [Heading("Diagrams of the primary system"), *_unit_diagrams(state, drawings)]
        steps += [Heading("Coefficients"), *_coefficients(state, drawings), *plan_steps(primary, state)]
        steps += [Heading("Compatibility"), *_compatibility(state, names)]
    steps += [Heading("End moments"), *_end_moments(state, names)]
    areas = final_areas(state, primary, state.compatibility.measure)
    if names:
        steps += [Heading("Deformation check"), *own_check(state)]
        if areas and len(names) <= _MOST_DRAWN:
            steps += other_check(state, areas)
    return [*steps, Heading("Displacements by unit loads"), *_displacements(state, drawings, areas, asked)]


def primary_system(primary: Primary, names: Sequence[Expr]) -> Iterator[Step]:
    """The degree of indeterminacy; and given their `names`, the redundants and the released frame."""
    forces, dofs, degree = primary.forces, primary.structure.dofs, primary.degree
    slides, reactions = sum(map(is_own, dofs)), sum(force[0] != MEMBER for force in forces)
    inner, equations = len(forces) - reactions - slides, len(dofs) - slides
    released = "hinge and each shear or axial release" if slides else "hinge"
    each = f"three each, less one for each {released}"
    if primary.structure.lateral:
        each = "six each, less two for each hinge and those that are released"
    yield Heading("Primary system")
    yield text(
        f"The members have {inner} independent end forces: {each}. "
        f"The supports have {reactions} reactions, and the nodes give {equations} equations of equilibrium. "
        f"The degree of indeterminacy is {inner} + {reactions} - {equations} = {degree}.",
        "" if degree else " The frame is its own primary system.",
    )
    if not names:
        return
    yield text("Releasing these forces leaves a system that is statically determinate and no mechanism:")
    yield from (equation(name, Words(str(q))) for name, q in zip(names, primary.redundants, strict=True))
    if any(len(quantity.nodes) == 2 for quantity in primary.redundants):
        yield text("A redundant inside the frame acts on both sides of its hinge or cut, in opposite senses.")
    yield figure(Drawings(primary).system())


def _kinds(state: ForceState) -> list[str]:
    return kinds_in(area for areas in state.compatibility.areas.values() for area in areas)


def _unit_diagrams(state: ForceState, drawings: Drawings) -> Iterator[Step]:
    shown = range(min(state.primary.degree, _MOST_DRAWN))
    if not drawings.regular(drawings.values):
        yield text("At the numbers for the drawings this primary system is a mechanism, so none is drawn.")
        return
    yield sentence(
        "Equilibrium gives the diagrams under the loads (index 0) and under each {} = 1. Moments are drawn "
        "on the tension side, and a diagram that is zero is left out.{}",
        label("X", "i"),
        f" The first {_MOST_DRAWN} unit states are shown." if state.primary.degree > _MOST_DRAWN else "",
    )
    yield from drawings.figure(
        [d for cause in (ONE, *shown) for d in drawings.of_cause(cause, _kinds(state))]
    )


def _delta(i: int, j: Hashable) -> Expr:
    return label("delta", i + 1, j + 1 if isinstance(j, int) else 0)


def _coefficients(state: ForceState, drawings: Drawings) -> Iterator[Step]:
    areas, degree = state.compatibility.areas, state.primary.degree
    yield sentence(
        "{} = {} is the gap that state j opens at redundant i. By Vereshchagin's rule, each area of state j "
        "is multiplied by the ordinate of state i under its centroid, and divided by the stiffness. A moment "
        "diagram is taken as a triangle for each end and a simple beam's diagram for each load; it is "
        "positive with tension on the member's local -y side. {}{}",
        label("delta", "i", "j"),
        label("delta", "j", "i"),
        "".join(_other_strains(state)),
        "The products of the first equation are listed." if degree > _MOST_LISTED else "",
    )
    integrals = [
        (_delta(i, j), areas[j], state.primary.state(i))
        for i in range(degree if degree <= _MOST_LISTED else 1)
        for j in (*range(i, degree), ONE)
    ]
    yield from product_table(state, integrals, _BRIEF_COEFFICIENT)
    values = state.frame.values if drawings.regular(state.frame.values) else {}
    sums = [(name, total(state.structure, own, unit)) for name, own, unit in integrals]
    numbers = [Formula(str(name), Add(*Add.make_args(expr))).value(values) for name, expr in sums]
    yield from stated(((*pair, n, "") for pair, n in zip(sums, numbers, strict=True)), state.notation)


def _other_strains(state: ForceState) -> Iterator[str]:
    areas = [area for areas in state.compatibility.areas.values() for area in areas]
    if any(area.shape == "temperature" for area in areas):
        yield "Temperature enters with the area of its curvature or strain. "
    if any(area.shape == "misfit" for area in areas):
        yield "A misfit is the area of a strain with the index 0, which includes that of any temperature. "
    if any(area.shape == "cut" for area in areas):
        yield "The cut enters as a curvature or a strain with the index c, whose area is its kink or gap. "
    if any(area.diagram == "spring" for area in areas):
        yield "A spring enters with its deformation, times its force in state i. "
    if any(area.diagram == "movement" for area in areas):
        yield "A support enters with the negative of its movement, times its reaction in state i. "
    if any(not area.size for area in areas):
        yield "A diagram of zero area has no centroid: its static moment is multiplied by the other's slope. "


def _compatibility(state: ForceState, names: Mapping[int, Expr]) -> Iterator[Step]:
    yield text("No gap is left at any redundant:")
    for i in names:
        unit = state.primary.state(i)
        deltas = {j: total(state.structure, areas, unit) for j, areas in state.compatibility.areas.items()}
        terms = [times(deltas[j], name) for j, name in names.items()]
        yield equation(in_order([*terms, *Add.make_args(deltas[ONE])]), 0)
    if state.open:
        yield sentence(
            "The equations leave {} open, since only rigid members resist there. They are taken as equally "
            "stiff.",
            joined(names[number] for number in state.open),
        )
    yield text("The solution is")
    yield from forms.results(state, dict(zip(names.values(), state.primary.redundants, strict=True)))


def _end_moments(state: ForceState, names: Mapping[int, Expr]) -> Iterator[Step]:
    superposed = "Each force is that of the loaded primary system, plus each redundant times its unit value."
    yield text(superposed if names else "Equilibrium gives each force.", " End moments not listed are zero.")
    values = state.frame.values
    numbers = state.frame.symbols <= values.keys()
    for index, member in enumerate(state.frame.members):
        for end, nodes in ((START, member.nodes), (END, member.nodes[::-1])):
            form = state.primary.forces.get((MEMBER, index, end), Linear())
            if form.keys() & {ONE, *names}:
                value = state.formula(Quantity("M", nodes)).value(values) if numbers else None
                expr = forms.linear(form, names)
                number = [] if value is None or expr.is_Integer else [value]
                yield equation(label("M", *nodes), expr, *number)


def _displacements(
    state: ForceState, drawings: Drawings, areas: list[Area] | None, asked: Sequence[Quantity]
) -> Iterator[Step]:
    """Those that were `asked` for, or else some examples. `areas` are those of the final diagrams."""
    primary, wanted = state.primary, workable(state, asked)
    units = [unit_load(primary, quantity) for quantity in wanted or examples(state)]
    others = "Every node's movement is found like these." if units else "Here no free node moves or turns."
    yield text(REDUCTION, "" if wanted else f" {others}")
    yield from unit_diagrams(drawings, units, _kinds(state))
    yield from () if areas is None else unit_products(state, units, areas)
    names = {number: redundant(number) for number in range(primary.degree)}
    dofs = [dof for unit in units if (dof := dof_of(unit.quantity))]
    if names and dofs:
        yield text("The final diagrams are those of the loads plus those of the redundants, so")
        for dof in dofs:
            yield equation(forms.dof_label(dof), forms.linear(state.compatibility.displacement(dof), names))
        yield text("and with the redundants put in,")
    yield from forms.results(state, {unit.name: unit.quantity for unit in units})
