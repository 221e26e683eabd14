"""The working of the force method."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence

from sympy import Add, Expr

from symstat.assembly.freedoms import is_own
from symstat.core.algebra.formula import Formula
from symstat.core.algebra.linear import ONE, Linear
from symstat.core.algebra.rational import Rat
from symstat.elements.beam import END, START
from symstat.methods.force.figures import Drawings, redundant
from symstat.methods.force.primary import MEMBER, Forces, Primary
from symstat.methods.force.products import LETTERS, Area, listed, total
from symstat.methods.force.solver import ForceState
from symstat.model.quantity import REACTIONS, Quantity
from symstat.model.spaces import Dof
from symstat.working import forms
from symstat.working.figures import Caption, FrameDrawing
from symstat.working.results import stated
from symstat.working.steps import (
    Cell,
    Heading,
    Step,
    Table,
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
_MOST_TERMS = 150  # in a final force whose products are worked out
_BRIEF_COEFFICIENT, _BRIEF_RESULT = 45, 16  # a table with longer closed forms is given in numbers

Integral = tuple[Expr, Sequence[Area], Forces]
"""A name, the areas of one state, and the unit state whose ordinates multiply them."""


def summary(state: ForceState) -> list[Step]:
    return [degree_in_brief(state.primary)]


def degree_in_brief(primary: Primary) -> Step:
    degree, names = primary.degree, ", ".join(map(str, primary.redundants))
    if not degree:
        return text("The frame is statically determinate: equilibrium gives every force.")
    return text(f"Degree of indeterminacy {degree}, with the redundant{'s' * (degree > 1)} {names}.")


def working(state: ForceState) -> list[Step]:
    primary = state.primary
    if primary.degree > _MOST_REDUNDANTS:
        too_many = text("Their equations are too many to print.")
        return [*primary_system(primary, []), *summary(state), too_many]
    drawings = Drawings(primary)
    names = {number: redundant(number) for number in range(primary.degree)}
    steps = list(primary_system(primary, list(names.values())))
    if names:
        steps += [Heading("Diagrams of the primary system"), *_unit_diagrams(state, drawings)]
        steps += [Heading("Coefficients"), *_coefficients(state, drawings)]
        steps += [Heading("Compatibility"), *_compatibility(state, names)]
    steps += [Heading("End moments"), *_end_moments(state, names)]
    steps += [Heading("Deformation check"), *_check(state, names)] if names else []
    return [*steps, Heading("Displacements by unit loads"), *_displacements(state, drawings, names)]


def primary_system(primary: Primary, names: Sequence[Expr]) -> Iterator[Step]:
    """The degree of indeterminacy; and given their `names`, the redundants and the released frame."""
    forces, dofs, degree = primary.forces, primary.structure.dofs, primary.degree
    slides, reactions = sum(map(is_own, dofs)), sum(force[0] != MEMBER for force in forces)
    inner, equations = len(forces) - reactions - slides, len(dofs) - slides
    released = "hinge and each shear or axial release" if slides else "hinge"
    yield Heading("Primary system")
    yield text(
        f"The members have {inner} independent end forces: three each, less one for each {released}. "
        f"The supports have {reactions} reactions, and the nodes give {equations} equations of equilibrium. "
        f"The degree of indeterminacy is {inner} + {reactions} - {equations} = {degree}.",
        "" if degree else " The frame is its own primary system.",
    )
    if not names:
        return
    yield text("Releasing these forces leaves a system that is statically determinate and no mechanism:")
    yield from (equation(name, Words(str(q))) for name, q in zip(names, primary.redundants, strict=True))
    if any(quantity.kind not in REACTIONS for quantity in primary.redundants):
        yield text("A redundant inside the frame acts on both sides of its hinge or cut, in opposite senses.")
    yield figure(Drawings(primary).system())


def _diagrams(state: ForceState, drawings: Drawings, cause: Hashable) -> list[FrameDrawing]:
    """The moment diagram, and the others where they enter a product."""
    areas = [area for areas in state.compatibility.areas.values() for area in areas]
    kinds = [kind for kind in LETTERS if kind == "moment" or any(area.diagram == kind for area in areas)]
    drawn = kinds if drawings.regular(drawings.values) else []
    return [found for kind in drawn for found in drawings.diagram(cause, kind, _title(LETTERS[kind], cause))]


def _title(letter: str, cause: Hashable) -> Caption:
    if isinstance(cause, tuple):
        return label(letter.lower() + "bar"), " for ", forms.dof_label(cause)
    return label(letter.lower(), cause + 1) if isinstance(cause, int) else label(letter, 0)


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
    yield from drawings.figure([d for cause in (ONE, *shown) for d in _diagrams(state, drawings, cause)])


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
    yield from _product_table(state, integrals, _BRIEF_COEFFICIENT)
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


def _product_table(state: ForceState, integrals: Iterable[Integral], brief: int) -> list[Step]:
    rows: list[list[Cell | Rat]] = []
    rules = []
    for name, areas, unit in integrals:
        own = list(listed(state.structure, areas, unit))
        rules += [len(rows)] if rows and own else []
        rows += [[name if number == 0 else "", *row] for number, row in enumerate(own)]
    header = ("", "Place", "Diagram", "Area", "Ordinate", "Stiffness", "Product")
    written = tuple(map(tuple, forms.cells(rows, state, brief)))
    return [Table(header, written, rules=tuple(rules), keys=2)] if written else []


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


def _check(state: ForceState, names: Mapping[int, Expr]) -> Iterator[Step]:
    yield text(
        "The members are now deformed by the final forces, through their differential equations. The work of "
        "each unit state on those deformations is the gap at its redundant, and every gap is zero."
    )
    shown = list(names)[:_MOST_LISTED]
    gaps = [state.gaps(number) for number in shown]
    rows: dict[str, list[Linear]] = {}
    for kind, index in sorted({place for gap in gaps for place in gap}):
        support = kind != MEMBER and f"support {state.structure.restraints[index].node}"
        row = rows.setdefault(support or state.frame.members[index].name, [Linear()] * len(shown))
        row[:] = (form + gap.get((kind, index), Linear()) for form, gap in zip(row, gaps, strict=True))
    rows["Sum"] = [Linear.combine((1, form) for form in gap.values()) for gap in gaps]
    values = [[place, *map(state.solved.value, row)] for place, row in rows.items()]
    written = forms.cells([row for row in values if any(row[1:]) or row is values[-1]], state, _BRIEF_RESULT)
    if len(written) > 1:
        header = ("Place", *(("Gap at ", names[number]) for number in shown))
        yield Table(header, tuple(map(tuple, written)), rules=(len(written) - 1,))


def _examples(state: ForceState) -> list[Dof]:
    """The first free movement along x, along y and by turning that is not zero."""
    held = {dof for r in state.structure.restraints if r.stiffness is None for dof in r.direction}
    moving = [dof for dof in state.structure.dofs if state.motion[dof] and not (dof in held or is_own(dof))]
    return sorted({dof[1]: dof for dof in reversed(moving)}.values(), key=lambda dof: dof[1])


def _displacements(state: ForceState, drawings: Drawings, names: Mapping[int, Expr]) -> Iterator[Step]:
    dofs, compatibility = _examples(state), state.compatibility
    yield text(
        "A displacement is the product of the final diagrams with those of a unit load in its direction. "
        "By the reduction theorem, the unit load may act on the primary system. ",
        "Every node's movement is found like these." if dofs else "Here no free node moves or turns.",
    )
    yield from drawings.figure([drawing for dof in dofs for drawing in _diagrams(state, drawings, dof)])
    final = {force: state.solved.value(form) for force, form in state.final.items()}
    if all(value.size <= _MOST_TERMS for value in final.values()):
        areas = compatibility.measure.of_forces({f: v for f, v in final.items() if v})
        areas += compatibility.measure.of_loads
        integrals = [(forms.dof_label(dof), areas, state.primary.state(dof)) for dof in dofs]
        yield from _product_table(state, integrals, _BRIEF_RESULT)
    if names and dofs:
        yield text("The final diagrams are those of the loads plus those of the redundants, so")
        for dof in dofs:
            yield equation(forms.dof_label(dof), forms.linear(compatibility.displacement(dof), names))
        yield text("and with the redundants put in,")
    yield from forms.movements(state, dofs)
