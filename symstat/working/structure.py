"""The opening of a report: the structure, its members and its numbers."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping

from sympy import Expr, Symbol

from symstat.assembly.geometry import Geometry
from symstat.core.algebra.tidy import factored
from symstat.core.text.digits import as_typed
from symstat.model.frame import FIXED, FREE, Frame, Member
from symstat.model.members import SLIDES
from symstat.model.spaces import SPACE, Triad
from symstat.working.figures import FrameDrawing
from symstat.working.layout import drawing_values
from symstat.working.steps import (
    Cell,
    Heading,
    Inline,
    Step,
    assigned,
    figure,
    joined,
    label,
    sentence,
    table,
    text,
)

_MOST_LABELLED = 12
_MOST_LISTED = 80


def sketch(frame: Frame) -> Step:
    """The frame with its supports, loads and dimensions."""
    few = len(frame.members) <= _MOST_LABELLED
    stiffnesses = {index: as_typed(m.EI) for index, m in enumerate(frame.members) if few and m.EI.is_Symbol}
    stiffnesses = {} if frame.space is SPACE else stiffnesses  # a member has several there
    values = drawing_values(frame)
    return figure(FrameDrawing(frame, values, loads=True, dimensions=True, member_labels=stiffnesses))


def title_of(frame: Frame) -> str:
    return frame.title or ("Space frame" if frame.space is SPACE else "Plane frame")


def _signs(frame: Frame) -> Iterator[Step]:
    if frame.space is SPACE:
        yield sentence(
            "y points up. Rotations and moments follow the right-hand rule, and are drawn with two "
            "arrowheads. A member's local x runs from i to j. The bending moments {} and {} act on its end "
            "i, about its local z and y. Axial force is positive in tension, and torque when its vector "
            "points out of the section. A positive shear acts along local y or z on the end i.{}",
            label("Mz", "i", "j"),
            label("My", "i", "j"),
            units_named(frame.units),
        )
    else:
        yield sentence(
            "x points right and y up. Rotations and moments are positive counter-clockwise. {} acts on "
            "member i-j at its end i; axial force is positive in tension, and shear when it turns the member "
            "clockwise.{}",
            label("M", "i", "j"),
            units_named(frame.units),
        )
    if any(member.bend for member in frame.members):
        yield text(
            "On a curved member the section forces follow the tangent. Its length, the places on it and "
            "the direction of its deflection are those of its chord."
        )


def describe(frame: Frame) -> list[Step]:
    steps: list[Step] = [Heading("The structure"), sketch(frame), *_signs(frame)]
    if len(frame.members) <= _MOST_LISTED:
        steps += [_nodes(frame), _members(frame)] if frame.space is SPACE else [_members(frame)]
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


def _nodes(frame: Frame) -> Step:
    """What an axonometric view leaves unclear."""

    def held(node: str) -> Cell:
        stiffnesses = frame.supports[node].stiffness if node in frame.supports else ()
        parts: list[Inline] = []
        for name, k in zip(SPACE.movements, stiffnesses, strict=False):
            parts += [] if k is FREE else [", ", name] if k is FIXED else [", ", f"{name} by ", as_typed(k)]
        angle = frame.supports[node].angle if parts else 0
        return (*parts[1:], *([", turned by ", as_typed(angle), "°"] if angle != 0 else [])) or ""

    rows = ([node, *map(as_typed, point), held(node)] for node, point in frame.nodes.items())
    return table(["Node", *map(label, SPACE.coordinates), "The support holds"], rows)


def _members(frame: Frame) -> Step:
    chords, members = Geometry(frame).chords, frame.members
    columns: dict[Cell, list[Cell]] = {
        "Member": [member.name for member in members],
        "Length": [as_typed(factored(chord.length)) for chord in chords],
    }
    if triads := [chord for chord in chords if isinstance(chord, Triad)]:
        columns["Local y"] = [_vector(_brief(factored(part)) for part in triad.y) for triad in triads]
    keys = [("EI_z", 0, "EI"), ("EI_y", 1, "EI_y"), ("GJ", 1, "GJ")] if triads else [("EI", 0, "EI")]
    for name, plane, key in keys:
        stiffnesses = ((m.bar, m.sections(plane)[key]) for m in members)
        columns[label(name)] = ["" if bar and k is FIXED else _stiffness(k) for bar, k in stiffnesses]
    columns[label("EA")] = [_stiffness(member.EA) for member in members]
    optional: dict[Cell, list[Cell]] = {
        "Shape": [_shape(member, frame) for member in members],
        "Bed": ["" if m.foundation is None else as_typed(m.foundation) for m in members],
        label("GA", "s"): ["" if m.GAs is FIXED else as_typed(m.GAs) for m in members],
        "Ends": [_ends(member) for member in members],
        label("alpha", "t"): ["" if m.alpha_t is None else as_typed(m.alpha_t) for m in members],
        "Depth": ["" if m.depth is None else as_typed(m.depth) for m in members],
    }
    columns |= {name: cells for name, cells in optional.items() if any(cell != "" for cell in cells)}
    return table(columns, zip(*columns.values(), strict=True))


def _brief(part: Expr) -> Inline:
    return round(float(part), 4) if part.is_number and not part.is_Integer else part


def _vector(parts: Iterable[Inline]) -> tuple[Inline, ...]:
    return ("(", *joined(parts), ")")


def _shape(member: Member, frame: Frame) -> Cell:
    if not (bend := member.bend):
        return ""
    if bend.centre:
        centre = (as_typed(a + b) for a, b in zip(frame.nodes[member.i], bend.centre, strict=True))
        return ("arc about ", *_vector(centre))
    return f"{bend.shape}, rise ", as_typed(bend.rise), ", secant law" * bend.secant


def _stiffness(expr: Expr) -> Cell:
    return "rigid" if expr is FIXED else as_typed(expr)


def _ends(member: Member) -> Cell:
    if member.bar:
        slides = any(slide in SLIDES for end in member.slides for slide in end)  # every bar is free to spin
        return f"bar, {member.releases}" if slides else "bar"
    parts: list[Inline] = []
    for node, joint in zip(member.nodes, member.joints, strict=True):
        if joint is not FIXED:
            parts += [", ", *(["hinge"] if joint is FREE else ["spring ", as_typed(joint)]), f" at {node}"]
    parts += [", ", member.releases] if member.releases else []
    return tuple(parts[1:]) or ""
