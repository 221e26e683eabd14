"""A frame laid out on a canvas: what the parts of the frame painter share."""

from __future__ import annotations

import sympy
from sympy import Expr

from symstat.report.canvas import Canvas
from symstat.working.figures import FrameDrawing
from symstat.working.layout import points


class Scene:
    def __init__(self, drawing: FrameDrawing, canvas: Canvas) -> None:
        self.drawing, self.frame, self.canvas = drawing, drawing.frame, canvas
        where = {name: complex(*point) for name, point in points(self.frame, drawing.values).items()}
        xs, ys = [p.real for p in where.values()], [p.imag for p in where.values()]
        sheet = canvas.figure.get_figwidth() * 72
        margins = 76 + 28 * drawing.loads + 25 * drawing.dimensions
        levels = len({round(y, 6) for y in ys})
        tallest = min(max(0.42 * sheet, 100), 150) if levels <= 2 else min(60 * levels, 400, sheet)
        room = max(sheet - margins, 0.5 * sheet)
        self.scale = 1 / max(
            (max(xs) - min(xs)) / min(room, 90 * len(xs) + 60), (max(ys) - min(ys)) / tallest
        )
        """Points for a unit of length."""
        self.nodes = {name: point * self.scale for name, point in where.items()}
        lengths = sorted(self.axis(index)[2] for index in range(len(self.frame.members)))
        self.typical = lengths[len(lengths) // 2]
        """The median length of a member, in points."""
        self.dense = self.typical < 30 and len(lengths) > 20
        """Whether the members are too short to carry labels."""

    def number(self, expr: Expr) -> float:
        return float(sympy.S.One * expr.xreplace(self.drawing.values))

    def axis(self, index: int) -> tuple[complex, complex, float]:
        """A member's first point, its direction and its length in points."""
        start, end = (self.nodes[node] for node in self.frame.members[index].nodes)
        return start, (end - start) / (abs(end - start) or 1), abs(end - start)

    def place(self, name: str) -> tuple[complex, complex]:
        """The point of a node or of a member's own end, and the direction of its first freedom."""
        if name in self.nodes:
            return self.nodes[name], 1
        index, reverse = self.frame.find_member(*name.split(","))
        start, unit, length = self.axis(index)
        return start + unit * (length - 18 if reverse else 18), unit

    def towards(self, node: str) -> list[complex]:
        """The directions in which members leave a node."""
        return [
            self.axis(index)[1] * (1 if member.i == node else -1)
            for index, member in enumerate(self.frame.members)
            if node in member.nodes
        ]


def readable(expr: Expr) -> Expr:
    """Fractions that were typed as decimals, as decimals again."""
    if expr.is_Rational and expr.q > 1 and 10**12 % expr.q == 0:
        return sympy.Float(expr)
    return expr
