"""The deformation check in the working (Gidak and Šamec, 1.9): on the primary system, and on another."""

from __future__ import annotations

from collections.abc import Iterator

from sympy import Add

from symstat.core.algebra.linear import Linear
from symstat.core.errors import MethodError
from symstat.methods.force.figures import Drawings, redundant
from symstat.methods.force.primary import MEMBER, Primary
from symstat.methods.force.products import Area, total
from symstat.methods.force.solver import ForceState
from symstat.methods.force.tables import BRIEF_RESULT, kinds_in, product_table
from symstat.results.base import Options
from symstat.working import forms
from symstat.working.results import size
from symstat.working.steps import (
    Heading,
    Step,
    Table,
    Words,
    assigned,
    equation,
    figure,
    label,
    sentence,
    text,
)

_MOST_GAPS = 6
_MOST_OTHERS = 3  # unit states of the other primary system
_MOST_NODES = 60  # in a sum that is printed term by term


def own_check(state: ForceState) -> Iterator[Step]:
    yield text(
        "The members are now deformed by the final forces, through their differential equations. The work of "
        "each unit state on those deformations is the gap at its redundant, and every gap is zero."
    )
    shown = range(min(state.primary.degree, _MOST_GAPS))
    gaps = [state.gaps(number) for number in shown]
    rows: dict[str, list[Linear]] = {}
    for kind, index in sorted({place for gap in gaps for place in gap}):
        support = kind != MEMBER and f"support {state.structure.restraints[index].node}"
        row = rows.setdefault(support or state.frame.members[index].name, [Linear()] * len(shown))
        row[:] = (form + gap.get((kind, index), Linear()) for form, gap in zip(row, gaps, strict=True))
    rows["Sum"] = [Linear.combine((1, form) for form in gap.values()) for gap in gaps]
    values = [[place, *map(state.solved.value, row)] for place, row in rows.items()]
    written = forms.cells([row for row in values if any(row[1:]) or row is values[-1]], state, BRIEF_RESULT)
    if len(written) > 1:
        header = ("Place", *(("Gap at ", redundant(number)) for number in shown))
        yield Table(header, tuple(map(tuple, written)), rules=(len(written) - 1,))


def other_check(state: ForceState, areas: list[Area]) -> Iterator[Step]:
    """`areas` are those of the final diagrams."""
    other = Primary(state.frame, Options(), unlike=state.primary)
    if set(other.redundants) == set(state.primary.redundants):
        return
    names = [redundant(number, "Y") for number in range(other.degree)]
    drawings, shown = Drawings(other, "Y"), range(min(other.degree, _MOST_OTHERS))
    yield Heading("On another primary system", 2)
    yield sentence(
        "By the reduction theorem any primary system serves. One that was not used for the solution also "
        "tests the first one's unit diagrams. This one releases {}.",
        assigned(zip(names, (Words(str(quantity)) for quantity in other.redundants), strict=True)),
    )
    yield figure(drawings.system(loads=False))
    yield from drawings.figure([d for number in shown for d in drawings.of_cause(number, kinds_in(areas))])
    yield sentence(
        "The final diagrams times those of {} = 1 give the gap {} at that release, which must vanish.{}",
        label("Y", "i"),
        label("Delta", "i"),
        f" The first {_MOST_OTHERS} are checked." if other.degree > _MOST_OTHERS else "",
    )
    integrals = [(label("Delta", number + 1), areas, other.state(number)) for number in shown]
    yield from product_table(state, integrals)
    for name, _, unit in integrals:
        if state.field.sum(area.times(unit) for area in areas):
            raise MethodError("The solution fails its deformation check on another primary system.")
        parts = total(state.structure, areas, unit)
        yield equation(name, *([parts] if isinstance(parts, Add) and size(parts) <= _MOST_NODES else []), 0)
