"""A characteristic equation in stages as steps: forces, member stiffnesses, the matrix, its determinant."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection

from sympy import Symbol

from symstat.analysis.buckling.staged.equation import (
    ELIMINATION,
    FORCES,
    GROUPS,
    LINEAR,
    MATRIX,
    MEMBERS,
    SECTIONS,
    Determinant,
)
from symstat.analysis.buckling.symbolic import working as buckling_stiffness
from symstat.core.algebra.formula import Formula
from symstat.core.errors import listing
from symstat.core.staging.stages import values_of
from symstat.core.text.digits import ALONE, rounded
from symstat.working.steps import Heading, Step, equation, label, sentence, text

_MOST_SEGMENTS = 40  # up to these the terminal shows the members and the matrix
_MOST_ENTRIES = 200
_MOST_ASIDE = 40  # lines of the linear solution, or of the elimination, that the terminal shows
_ELSEWHERE = "--json and --report give"


def summary(found: Determinant) -> list[Step]:
    """What the terminal shows: as much as can be read there."""
    counts = Counter(found.names.groups[name] for name in found.where) if _small(found) else None
    if not counts or counts[MATRIX] > _MOST_ENTRIES:
        order = len(found.layout.dofs)
        return [
            text(f"It is a determinant of order {order} in the functions s and c. {_ELSEWHERE} it in full.")
        ]
    shown = [group for group in GROUPS if group not in (LINEAR, ELIMINATION) or counts[group] <= _MOST_ASIDE]
    return [*_forces(found, shown), *_members(found), *_matrix(found), *_determinant(found, shown)]


def working(found: Determinant) -> list[Step]:
    """What the report shows: everything."""
    bent = [part for part in found.layout.parts if part.segment.EI is not None and part.sign != 0]
    senses, sheared = {part.sign != 1 for part in bent}, any(part.segment.shearing for part in bent)
    sections = {
        "Axial forces": _forces(found, GROUPS),
        "Member stiffnesses": _members(found),
        "Stiffness matrix": _matrix(found),
        "Characteristic equation": _determinant(found, GROUPS),
    }
    steps = buckling_stiffness.stability_functions(senses, sheared) if bent else []
    return steps + [step for title, part in sections.items() if part for step in (Heading(title), *part)]


def _small(found: Determinant) -> bool:
    return len(found.layout.parts) <= _MOST_SEGMENTS


def _lines(found: Determinant, *groups: int) -> list[Step]:
    chosen = (pair for pair in found.where.items() if found.names.groups[pair[0]] in groups)
    return [equation(name, rounded(expr, ALONE), note=_owners(found, name)) for name, expr in chosen]


def _owners(found: Determinant, name: Symbol) -> str:
    return f"for {listing(found.names.owners[name])}" if name in found.names.owners else ""


def _forces(found: Determinant, shown: Collection[int]) -> list[Step]:
    sections = _lines(found, SECTIONS)
    steps: list[Step] = [text("The members' lengths and sections are"), *sections] if sections else []
    lead = "The linear solution gives each member's compression P under the loads; tension is negative."
    if LINEAR in shown:
        return [*steps, text(lead), *_lines(found, LINEAR, FORCES)]
    names = [name for name in found.where if found.names.groups[name] == FORCES]
    forces = [Formula(name.name, found.names.stages.close(name)) for name in names]
    numbers = [
        equation(name, value, note=_owners(found, name))
        for name, value in zip(names, values_of(forces, found.layout.frame.values), strict=True)
        if value is not None
    ]
    given = " For the values given," if numbers else ""
    return [*steps, text(f"{lead} {_ELSEWHERE} its stages.{given}"), *numbers]


def _members(found: Determinant) -> list[Step]:
    lines = _lines(found, MEMBERS)
    meaning = sentence(
        "With {} multiplying all the loads, s and c are a member's stability functions and k is EI over its "
        "length. Turning one end takes the moment a there and b at the other. Turning the chord takes e at "
        "each end and t in all.",
        found.unknown,
    )
    return [meaning, *lines] if lines else []


def _matrix(found: Determinant) -> list[Step]:
    layout = found.layout
    rows = buckling_stiffness.unknowns(layout.frame, layout.dofs, Counter(p.member for p in layout.parts))
    said = "{} In that order, the entries of the symmetric matrix {} that are not zero are"
    entries = sentence(said, rows, label("K"))
    return [entries, *_lines(found, MATRIX)] if layout.dofs else []


def _determinant(found: Determinant, shown: Collection[int]) -> list[Step]:
    steps, lines = list[Step](), _lines(found, ELIMINATION)
    if lines and ELIMINATION in shown:
        steps += [text("Gauss's elimination gives its determinant as the product of the pivots:"), *lines]
    elif lines:
        last = [name for name in found.where if found.names.groups[name] == ELIMINATION][-1]
        steps.append(text(last, f" is its determinant. {_ELSEWHERE} the elimination."))
    cleared = any(found.names.groups.get(name) == MEMBERS for name in found.short.free_symbols)
    lead = f"{buckling_stiffness.CLEARING} " if cleared and found.layout.dofs else ""
    return [*steps, text(lead, "The structure buckles where"), equation(found.short, 0)]
