"""The opening of a report: the structure, its members and its numbers."""

from __future__ import annotations

from collections.abc import Mapping

from sympy import Expr, Symbol

from symstat.assembly.geometry import Geometry
from symstat.core.algebra.tidy import factored
from symstat.core.text.digits import as_typed
from symstat.model.frame import FIXED, FREE, Frame, Member
from symstat.working.figures import FrameDrawing
from symstat.working.layout import drawing_values
from symstat.working.steps import Cell, Heading, Inline, Step, assigned, figure, label, sentence, table, text

_MOST_LABELLED = 12
_MOST_LISTED = 80


def sketch(frame: Frame) -> Step:
    """The frame with its supports, loads and dimensions."""
    few = len(frame.members) <= _MOST_LABELLED
    stiffnesses = {index: as_typed(m.EI) for index, m in enumerate(frame.members) if few and m.EI.is_Symbol}
    values = drawing_values(frame)
    return figure(FrameDrawing(frame, values, loads=True, dimensions=True, member_labels=stiffnesses))


def describe(frame: Frame) -> list[Step]:
    signs = sentence(
        "x points right and y up. Rotations and moments are positive counter-clockwise. {} acts on member "
        "i-j at its end i; axial force is positive in tension, and shear when it turns the member "
        "clockwise.{}",
        label("M", "i", "j"),
        units_named(frame.units),
    )
    steps: list[Step] = [Heading("The structure"), sketch(frame), signs]
    if len(frame.members) <= _MOST_LISTED:
        steps.append(_members(frame))
    else:
        steps.append(text(f"It has {len(frame.nodes)} nodes and {len(frame.members)} members."))
    if frame.assume:
        steps.append(text(f"Assumed: {', '.join(dict.fromkeys(o.text for o in frame.assume))}."))
    if frame.values:
        steps.append(sentence("Numbers are for {}.", numbers_for(frame.values)))
    return steps


def units_named(units: Mapping[str, str]) -> str:
    return "".join(f" The unit of {kind} is {name}." for kind, name in units.items())


def numbers_for(values: Mapping[Symbol, Expr]) -> list[Inline]:
    """Symbols with their numbers as they were probably typed, for `text`."""
    return assigned((symbol, as_typed(value)) for symbol, value in values.items())


def illustrated(made_up: list[Inline]) -> list[Step]:
    """The remark on a drawing for which numbers had to be made up."""
    return [sentence("Drawn, for illustration, with {}.", made_up)] if made_up else []


def _members(frame: Frame) -> Step:
    axes = Geometry(frame).axes
    columns: dict[Cell, list[Cell]] = {
        "Member": [member.name for member in frame.members],
        "Length": [as_typed(factored(axis.length)) for axis in axes],
        label("EI"): ["" if m.bar and m.EI is FIXED else _stiffness(m.EI) for m in frame.members],
        label("EA"): [_stiffness(member.EA) for member in frame.members],
    }
    optional: dict[Cell, list[Cell]] = {
        label("GA", "s"): ["" if m.GAs is FIXED else as_typed(m.GAs) for m in frame.members],
        "Ends": [_ends(member) for member in frame.members],
        label("alpha", "t"): ["" if m.alpha_t is None else as_typed(m.alpha_t) for m in frame.members],
        "Depth": ["" if m.depth is None else as_typed(m.depth) for m in frame.members],
    }
    columns |= {name: cells for name, cells in optional.items() if any(cell != "" for cell in cells)}
    return table(columns, zip(*columns.values(), strict=True))


def _stiffness(expr: Expr) -> Cell:
    return "rigid" if expr is FIXED else as_typed(expr)


def _ends(member: Member) -> Cell:
    if member.bar:
        return f"bar, {member.releases}" if member.releases else "bar"
    parts: list[Inline] = []
    for node, joint in zip(member.nodes, member.joints, strict=True):
        if joint is not FIXED:
            parts += [", ", *(["hinge"] if joint is FREE else ["spring ", as_typed(joint)]), f" at {node}"]
    parts += [", ", member.releases] if member.releases else []
    return tuple(parts[1:]) or ""
