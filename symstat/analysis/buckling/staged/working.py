"""A characteristic equation in stages as steps: forces, member stiffnesses, the matrix, its determinant."""

from __future__ import annotations

from collections import Counter

from sympy import Expr, Symbol

from symstat.analysis.buckling.staged.definitions import NameGroup
from symstat.analysis.buckling.staged.equation import Determinant
from symstat.analysis.buckling.symbolic.working import CLEARING, as_matrix, stability_functions, unknowns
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
    small = len(found.layout.parts) <= _MOST_SEGMENTS
    counts = Counter(found.names.groups[name] for name in found.where) if small else None
    if not counts or counts[NameGroup.MATRIX] > _MOST_ENTRIES:
        said = f"It is a determinant of order {len(found.dofs)} in the functions s and c."
        return [text(f"{said} {_ELSEWHERE} it in full.")]
    stages, pivots = (counts[g] <= _MOST_ASIDE for g in (NameGroup.LINEAR, NameGroup.ELIMINATION))
    return [*_forces(found, stages), *_members(found), *_matrix(found), *_determinant(found, pivots)]


def working(found: Determinant) -> list[Step]:
    """What the report shows: everything."""
    bent = [part for part in found.layout.parts if part.segment.EI is not None and part.sign != 0]
    tension, sheared = any(part.sign != 1 for part in bent), any(part.segment.shearing for part in bent)
    sections = {
        "Axial forces": _forces(found),
        "Member stiffnesses": _members(found),
        "Stiffness matrix": _matrix(found),
        "Characteristic equation": _determinant(found),
    }
    steps = list(stability_functions(tension, sheared)) if bent else []
    return steps + [step for title, part in sections.items() if part for step in (Heading(title), *part)]


def _names(found: Determinant, *groups: int) -> list[Symbol]:
    return [name for name in found.where if found.names.groups[name] in groups]


def _lines(found: Determinant, *groups: int) -> list[Step]:
    return [_line(found, name, rounded(found.where[name], ALONE)) for name in _names(found, *groups)]


def _line(found: Determinant, name: Symbol, value: Expr | float) -> Step:
    owners = found.names.owners.get(name)
    return equation(name, value, note=f"for {listing(owners)}" if owners else "")


def _forces(found: Determinant, in_full: bool = True) -> list[Step]:
    sections = _lines(found, NameGroup.SECTIONS)
    steps: list[Step] = [text("The members' lengths and sections are"), *sections] if sections else []
    lead = "The linear solution gives each member's compression P under the loads; tension is negative."
    if in_full:
        return [*steps, text(lead), *_lines(found, NameGroup.LINEAR, NameGroup.FORCES)]
    names = _names(found, NameGroup.FORCES)
    forces = [Formula(name.name, found.names.stages.close(name)) for name in names]
    values = zip(names, values_of(forces, found.layout.frame.values), strict=True)
    numbers = [_line(found, name, value) for name, value in values if value is not None]
    given = " For the values given," if numbers else ""
    return [*steps, text(f"{lead} {_ELSEWHERE} its stages.{given}"), *numbers]


def _members(found: Determinant) -> list[Step]:
    lines = _lines(found, NameGroup.MEMBERS)
    said = (
        "With {} multiplying all the loads, s and c are a member's stability functions and k is EI over its "
        "length. Turning one end takes the moment a there and b at the other. Turning the chord takes e at "
        "each end and t in all."
    )
    return [sentence(said, found.unknown), *lines] if lines else []


def _matrix(found: Determinant) -> list[Step]:
    layout = found.layout
    rows = unknowns(layout.frame, found.dofs, Counter(p.member for p in layout.parts))
    said = "{} In that order, the symmetric stiffness matrix {} has these entries:"
    entries = sentence(said, rows, label("K"))
    matrix = as_matrix(found.entries, len(found.dofs))
    return [entries, *matrix, *_lines(found, NameGroup.MATRIX)] if found.dofs else []


def _determinant(found: Determinant, in_full: bool = True) -> list[Step]:
    steps, lines = list[Step](), _lines(found, NameGroup.ELIMINATION)
    if lines and in_full:
        steps += [text("Gauss's elimination gives its determinant as the product of the pivots:"), *lines]
    elif lines:
        last = _names(found, NameGroup.ELIMINATION)[-1]
        steps.append(text(last, f" is its determinant. {_ELSEWHERE} the elimination."))
    cleared = any(found.names.groups.get(name) == NameGroup.MEMBERS for name in found.short.free_symbols)
    lead = f"{CLEARING} " if cleared and found.dofs else ""
    return [*steps, text(lead, "The structure buckles where"), equation(found.short, 0)]
