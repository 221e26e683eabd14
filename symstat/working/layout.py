"""Numbers to draw with, and the diagrams of a solved frame."""

from __future__ import annotations

import math
from collections.abc import Mapping
from itertools import pairwise

from sympy import Expr, Symbol

from symstat.assembly.geometry import Geometry
from symstat.assembly.typical import typical
from symstat.core.errors import InputError
from symstat.core.staging.stages import values_of
from symstat.model.frame import Frame
from symstat.model.loads import OnMember
from symstat.model.quantity import Quantity
from symstat.results.base import Results
from symstat.results.extremes import extremes, samples
from symstat.working.figures import Diagram, DisplacedShape

Values = Mapping[Symbol, Expr]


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
    return {
        name: (float(x.xreplace(values)), float(y.xreplace(values))) for name, (x, y) in frame.nodes.items()
    }


def diagram(results: Results, kind: str, values: Values) -> Diagram:
    """The moment (on the tension side), shear or axial force of every member, with its exact peaks."""
    curves = {}
    for index in range(len(results.frame.members)):
        pieces = results.pieces(kind, index, values)
        peaks = [(at, value) for value, at in extremes(pieces) if any(p.start < at < p.end for p in pieces)]
        curves[index] = sorted([*samples(pieces), *peaks], key=lambda point: point[0])
    return Diagram(curves, side=-1 if kind == "moment" else 1, signs=kind != "moment")


def deflected(results: Results, values: Values) -> DisplacedShape:
    """The deflected shape: exact across each member, and linear along it."""
    frame, where = results.frame, points(results.frame, values)
    formulas = results.shown([Quantity(kind, (node,)) for node in frame.nodes for kind in ("ux", "uy")])
    numbers = [number or 0.0 for number in values_of(formulas, values)]
    moved = {node: numbers[2 * index : 2 * index + 2] for index, node in enumerate(frame.nodes)}
    curves = {}
    for index, member in enumerate(frame.members):
        dx, dy = (b - a for a, b in zip(where[member.i], where[member.j], strict=True))
        length = math.hypot(dx, dy)
        cos, sin = dx / length, dy / length
        first, last = (moved[node][0] * cos + moved[node][1] * sin for node in member.nodes)
        first = last if "axial" in member.slides[0] else first  # an end that slides follows the other
        last = first if "axial" in member.slides[1] else last
        across = samples(results.pieces("deflection", index, values), 20)
        local = [(s, first + (last - first) * s / length, v) for s, v in across]
        curves[index] = [(s, u * cos - v * sin, u * sin + v * cos) for s, u, v in local]
    return DisplacedShape(curves)


def columns(frame: Frame, values: Values) -> int:
    """How many drawings of the frame stand side by side on a page."""
    xs, ys = zip(*points(frame, values).values(), strict=True)
    width, height = max(xs) - min(xs), max(ys) - min(ys)
    return 1 if width > 3 * height or (len(frame.members) > 7 and 5 * width > height) else 2
