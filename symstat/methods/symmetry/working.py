"""The working of a frame that was solved by halves, around the working of the method that solved them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import Any

from symstat.core.algebra.tidy import tidy
from symstat.core.errors import listing
from symstat.methods.symmetry.halves import NAMES, Halves
from symstat.methods.symmetry.loads import anchor_force, load_part
from symstat.methods.symmetry.solver import Superposed
from symstat.model.quantity import Quantity
from symstat.working import layout
from symstat.working.figures import FrameDrawing
from symstat.working.forms import cells
from symstat.working.steps import Heading, Step, figure, label, table, text

Inner = Callable[[Any], Iterable[Step]]
"""Gives the steps of a half from its results."""

_MOST_MEMBERS = 60


def summary(results: Superposed, inner: Inner) -> list[Step]:
    steps: list[Step] = [text(_axis(results.halves), " ", _verdict(results))]
    for sign, part in results.parts.items():
        if own := list(inner(part)):
            steps += [Heading(f"The {NAMES[sign]} half", 2), *own]
    return steps


def working(results: Superposed, inner: Inner) -> list[Step]:
    halves = results.halves
    values = layout.drawing_values(halves.frame)
    columns = layout.columns(halves.frame, values)
    steps: list[Step] = [Heading("Symmetry"), text(_axis(halves)), *_evening(halves)]
    steps.append(
        text(
            "Half the sum of the load and its mirror image is symmetric, and half their difference is "
            "antisymmetric. ",
            _verdict(results),
        )
    )
    if len(results.parts) > 1:
        parts = {sign: replace(halves.frame, loads=load_part(halves.mirror, sign)) for sign in NAMES}
        drawings = [FrameDrawing(f, values, f"The {NAMES[s]} load", loads=True) for s, f in parts.items()]
        steps.append(figure(*drawings, columns=columns))
    steps += _cutting(halves)
    if frames := [results.frames[sign] for sign in results.parts]:
        steps.append(figure(*(FrameDrawing(f, values, f.title, loads=True, dimensions=True) for f in frames)))
    for sign, part in results.parts.items():
        steps.append(Heading(f"The {NAMES[sign]} half"))
        steps += [replace(step, level=2) if isinstance(step, Heading) else step for step in inner(part)]
    return [*steps, Heading("Superposition of the halves"), *_superposition(results)]


def _axis(halves: Halves) -> str:
    mirror = halves.mirror
    nodes = [node for node, image in mirror.images.items() if node == image]
    middles = [halves.frame.members[m].name for m in halves.cuts if mirror.image(m)[0] == m]
    through = f"{'node' if len(nodes) == 1 else 'nodes'} {listing(nodes)}" if nodes else ""
    through += " and " * bool(nodes and middles) + f"the middle of {listing(middles)}" * bool(middles)
    return f"The frame is symmetric about a {mirror.line.name} axis{' through ' * bool(through)}{through}."


def _verdict(results: Superposed) -> str:
    if len(results.parts) == 1:
        return f"The load is {NAMES[next(iter(results.parts))]}, so one half is solved."
    return "Each part of the load is solved on a half." if results.parts else "No load is left for a half."


def _evening(halves: Halves) -> Iterator[Step]:
    """What had to be rewritten before the two sides were alike."""
    mirror = halves.mirror
    for i, j in mirror.evened:
        yield text(f"At {i} only member {i}-{j} could carry a moment, so that end counts as hinged.")
    if mirror.anchor:
        yield text(
            f"Only the support at {mirror.anchor.node} holds the frame across the axis. Equilibrium gives "
            "that reaction as ",
            tidy(anchor_force(mirror)),
            ", and it is counted among the loads. At the end the frame is slid back onto that support.",
        )


def _cutting(halves: Halves) -> Iterator[Step]:
    members = halves.frame.members
    cuts = [f"{members[index].name} at {cut.node}" for index, cut in halves.cuts.items()]
    lying = [member.name for index, member in enumerate(members) if halves.on_axis(index)]
    yield text(
        f"The axis cuts {listing(cuts)}. " if cuts else "",
        "Under the symmetric load a point of the axis can move only along it, and does not turn. Under the "
        "antisymmetric load it can turn, and move only across the axis. A force or a spring on the axis is "
        "shared between the sides",
        f", and so is the stiffness of {listing(lying)}." if lying else ".",
    )


def _superposition(results: Superposed) -> Iterator[Step]:
    yield text(
        "Across the axis the symmetric half gives the opposite end moments and the same axial forces; the "
        "antisymmetric half gives the same end moments and the opposite axial forces. The sum was checked to "
        "be in equilibrium with the whole load."
    )
    members = results.frame.members
    if len(results.parts) < 2 or len(members) > _MOST_MEMBERS:
        return
    ends = [nodes for member in members for nodes in (member.nodes, member.nodes[::-1])]
    moments = {end: [share.end_force("M", *end) for share in results.shares.values()] for end in ends}
    rows = [
        [label("M", *end), *parts, results.value(Quantity("M", end))]
        for end, parts in moments.items()
        if any(parts)
    ]
    if written := cells(rows, results):
        yield table(["End moment", "Symmetric", "Antisymmetric", "Sum"], written)
