"""A frame laid out on a canvas: what the parts of the frame painter share."""

from __future__ import annotations

import math
from collections.abc import Sequence

import sympy
from sympy import Expr

from symstat.core.text.digits import rounded
from symstat.model.frame import Support
from symstat.model.spaces import SPACE
from symstat.report.canvas import Canvas
from symstat.working.figures import FrameDrawing
from symstat.working.tracks import extent, node_points, tracks, view


class Scene:
    def __init__(self, drawing: FrameDrawing, canvas: Canvas) -> None:
        self.drawing, self.frame, self.canvas = drawing, drawing.frame, canvas
        self.in_space = self.frame.space is SPACE
        self.directions = view(self.frame, drawing.values)
        """The unit vectors of the global axes, as they are seen."""
        self.tracks, where = tracks(self.frame, drawing.values), node_points(self.frame, drawing.values)
        width, height = extent(self.tracks)
        sheet = canvas.figure.get_figwidth() * 72
        margins = 76 + 28 * drawing.loads + 25 * drawing.dimensions
        levels = len({round(point.imag, 6) for point in where.values()})
        tallest = min(max(0.42 * sheet, 100), 150) if levels <= 2 else min(60 * levels, 400, sheet)
        if self.in_space:
            tallest = min(max(0.6 * sheet, 130), 100 + 25 * levels, 330)
        room = max(sheet - margins, 0.5 * sheet)
        widest = 90 * len(where) + 60 + (0 if self.frame.is_plain else 60)
        self.scale = 1 / max(width / min(room, widest), height / tallest)
        """Points for a unit of length."""
        self.nodes = {name: point * self.scale for name, point in where.items()}
        lengths = sorted(self.axis(index)[2] for index in range(len(self.frame.members)))
        self.typical = lengths[len(lengths) // 2]
        """The median length of a member, in points."""
        self.dense = self.typical < 30 and len(lengths) > 20 or self.in_space and len(lengths) > 40
        """Whether the members are too short to carry labels, or too many lie behind each other."""

    def number(self, expr: Expr) -> float:
        return float(sympy.S.One * expr.xreplace(self.drawing.values))

    def axis(self, index: int) -> tuple[complex, complex, float]:
        """A member's first point, and the direction of its chord and its length in points."""
        start, end = (self.nodes[node] for node in self.frame.members[index].nodes)
        return start, (end - start) / (abs(end - start) or 1), abs(end - start)

    def point(self, index: int, s: float) -> complex:
        """The point of a member at a distance along its chord."""
        return self.tracks[index].point(s) * self.scale

    def section(self, index: int, s: float) -> list[complex]:
        """The directions of a member's own x, y and z there."""
        return [unit_of(seen) for seen in self.tracks[index].directions(s)]

    def inward(self, index: int, end: int) -> complex:
        """The direction in which a member leaves one of its ends."""
        return self.section(index, self.tracks[index].length * end)[0] * (-1 if end else 1)

    def place(self, name: str) -> tuple[complex, Sequence[complex]]:
        """The point of a node or of a member's own end, and the directions of its axes."""
        if name in self.nodes:
            return self.nodes[name], self.directions
        index, reverse = self.frame.find_member(*name.split(","))
        start, unit, length = self.axis(index)
        x, y, z = self.tracks[index].axes
        return start + unit * (length - 18 if reverse else 18), (x, y, -z)

    def turned(self, support: Support) -> list[complex]:
        """The directions of a support's own axes."""
        angle, (x, y, *z) = math.radians(self.number(support.angle)), self.directions
        return [x * math.cos(angle) + y * math.sin(angle), y * math.cos(angle) - x * math.sin(angle), *z]

    def towards(self, node: str) -> list[complex]:
        """The directions in which members leave a node."""
        members = enumerate(self.frame.members)
        return [self.inward(index, m.nodes.index(node)) for index, m in members if node in m.nodes]


def unit_of(vector: complex) -> complex:
    return vector / abs(vector) if vector else 1


def readable(expr: Expr) -> Expr:
    """Fractions that were typed as decimals, and those that are too long to read, as decimals."""
    if expr.is_Rational and expr.q > 1 and 10**12 % expr.q == 0:
        return sympy.Float(expr)
    return rounded(expr) if expr.is_Rational else expr
