"""Numbers to draw with, and the diagrams of a solved frame."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import pairwise

from sympy import Expr, Symbol

from symstat.assembly.geometry import Geometry
from symstat.assembly.typical import typical
from symstat.core.errors import InputError
from symstat.core.staging.stages import values_of
from symstat.core.text.expression import X
from symstat.model.frame import Frame, Member
from symstat.model.loads import OnMember
from symstat.model.quantity import Quantity
from symstat.results.base import Piece, Results
from symstat.results.extremes import evaluator, extremes, samples
from symstat.working.figures import Diagram, DisplacedShape, Points
from symstat.working.tracks import Track, extent, node_points, on_paper, tracks
from symstat.working.waves import condensed

Values = Mapping[Symbol, Expr]
_ON_CURVES = 64  # steps in a stretch of a curved member or of one on a bed


def drawing_values(frame: Frame) -> dict[Symbol, Expr]:
    """The model's `[values]`, completed by made-up numbers that keep its assumptions and loads in place."""
    if frame.symbols <= frame.values.keys():
        return dict(frame.values)
    geometry = Geometry(frame)
    margins = [condition.expr for condition in geometry.conditions]
    margins += [axis.length.expr() for axis in geometry.axes]
    for load in frame.loads:
        if isinstance(load, OnMember):
            places = (0, *load.positions, geometry.axes[load.member].length.expr())
            margins += [later - earlier for earlier, later in pairwise(places)]
    values = typical(frame, margins)
    if values is None:
        raise InputError(
            "The model cannot be drawn without numbers for its dimensions. Give them in [values]."
        )
    return values


def points(frame: Frame, values: Values) -> dict[str, tuple[float, float]]:
    return {name: (point.real, point.imag) for name, point in node_points(frame, values).items()}


def in_numbers(results: Results, kind: str, index: int, values: Values) -> list[Piece]:
    """A function along a member, ready to be sampled and searched."""
    return [condensed(piece) for piece in results.pieces(kind, index, values)]


def sampled(pieces: Sequence[Piece], member: Member, track: Track, count: int = 32) -> Points:
    """Points (x, value) of a function along a member, close enough for its curve or its bed's waves."""
    if not member.bend:
        return samples(pieces, count if member.foundation is None else _ON_CURVES)
    functions = ((piece, evaluator(piece.expr, piece.start)) for piece in pieces)
    return [(x, f(x)) for piece, f in functions for x in track.evenly(piece.start, piece.end, _ON_CURVES)]


def drawn_as(kind: str, curves: Mapping[int, Points]) -> Diagram:
    """The diagram of that kind. A bending moment goes on the tension side, and needs no sign there."""
    bending, axis = kind.startswith("moment"), 2 if kind in ("moment_y", "shear_z") else 1
    return Diagram(curves, side=-1 if kind == "moment" else 1, signs=not bending, axis=axis)


def diagram(results: Results, kind: str, values: Values) -> Diagram:
    """A section force of every member, with its exact peaks."""
    frame, curves = results.frame, {}
    for index, track in enumerate(tracks(frame, values)):
        pieces = in_numbers(results, kind, index, values)
        peaks = [(at, value) for value, at in extremes(pieces) if any(p.start < at < p.end for p in pieces)]
        curves[index] = sorted([*sampled(pieces, frame.members[index], track), *peaks], key=lambda p: p[0])
    return drawn_as(kind, curves)


def deflected(results: Results, values: Values) -> DisplacedShape:
    """The deflected shape: exact across each member, and linear along one that is straight."""
    frame, kinds = results.frame, results.frame.space.movements[: len(results.frame.space.coordinates)]
    formulas = results.shown([Quantity(kind, (node,)) for node in frame.nodes for kind in kinds])
    numbers = (number or 0.0 for number in values_of(formulas, values))
    moved = {node: [next(numbers) for _ in kinds] for node in frame.nodes}
    curves = {}
    for index, (member, track) in enumerate(zip(frame.members, tracks(frame, values), strict=True)):
        across = ["deflection", *(["deflection_z"] if member.lateral else [])]
        parts = [in_numbers(results, kind, index, values) for kind in across]
        if member.bend:
            parts.insert(0, in_numbers(results, "stretch", index, values))
        else:
            chord = [float(side.xreplace(values)) / track.length for side in frame.chord(index)]
            first, last = (sum(u * c for u, c in zip(moved[n], chord, strict=True)) for n in member.nodes)
            first = last if "axial" in member.slides[0] else first  # an end that slides follows the other
            last = first if "axial" in member.slides[1] else last
            parts.insert(0, [Piece(0.0, track.length, first + (last - first) * X / track.length)])
        local = [sampled(pieces, member, track, 20) for pieces in _alike(parts)]
        seen = [
            (points[0][0], on_paper((u for _, u in points), track.axes))
            for points in zip(*local, strict=True)
        ]
        curves[index] = [(s, u.real, u.imag) for s, u in seen]
    return DisplacedShape(curves)


def _alike(functions: Sequence[Sequence[Piece]]) -> list[list[Piece]]:
    """Functions along one member, all divided at the same places."""
    starts = sorted({piece.start for pieces in functions for piece in pieces})
    spans = list(pairwise([*starts, functions[-1][-1].end]))
    return [
        [Piece(start, end, [p for p in pieces if p.start <= start][-1].expr) for start, end in spans]
        for pieces in functions
    ]


def columns(frame: Frame, values: Values) -> int:
    """How many drawings of the frame stand side by side on a page."""
    width, height = extent(tracks(frame, values))
    return 1 if width > 3 * height or (len(frame.members) > 7 and 5 * width > height) else 2
